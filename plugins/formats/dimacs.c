/* DIMACS graphs, taken as MaxCut problems: "p edge n m", and then "e i j" with an optional weight.
 */
#include "common/formats/index_writer.h"
#include "lib/base/bundled.h"

#define HEADER_SHAPE "p edge, and the numbers of nodes and edges"

static const struct dialect dialect = {"dimacs", CHIMERA_MAXCUT, CHIMERA_MAXIMISE, .first_index = 1,
                                       .pair_factor = 1};

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    return find_problem_line(&file, "edge edges col") ? 85 : 0;
}

static bool read_edge(struct index_list *list)
{
    const struct row *row = &list->file.scanner.row;
    if (!field_is_one_of(row->fields[0], "e"))
        return SCANNER_FAIL(&list->file.scanner, 0, &list->file.error,
                            "expected an edge: e, index, index");
    if (!index_list_read_term(list, 1, row->field_count > 3))
        return false;
    index_list_read_plain(list, 'e', WEIGHT_OPTIONAL);
    return true;
}

static chimera_result read_dimacs(chimera_host *host, const chimera_source *source)
{
    struct index_list list = index_list_start(host, source, &dialect);
    struct term_file *file = &list.file;
    bool is_read = (find_problem_line(file, "edge edges col") ||
                    SCANNER_FAIL(&file->scanner, 0, &file->error, "expected " HEADER_SHAPE)) &&
                   scanner_expect(&file->scanner, 4, HEADER_SHAPE, &file->error) &&
                   index_list_read_counts(&list, 2, 3);
    while (is_read && comments_read_to_data(file))
        is_read = read_edge(&list);
    /* Files that list both directions count either the lines or the edges. */
    size_t lines = file->terms.count;
    is_read = is_read && index_list_drop_mirrored(&list) &&
              (list.edge_count == list.line_count || index_list_check_count(&list, lines));
    return index_list_emit(&list, is_read);
}

static void write_header(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "p edge %d %zu\n", counts.indices, counts.pair_lines);
}

static chimera_result write_dimacs(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return index_list_write(host, model, stream, &dialect,
                            (struct index_style){write_header, "e ", .omits_weights = true});
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "dimacs"), .summary = "DIMACS graphs, whose cut is maximised",
                  .results_revision = 2,     .extensions = "col clq dimacs",
                  .detect = detect,          .read = read_dimacs,
                  .write = write_dimacs};
