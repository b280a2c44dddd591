/* The OR-Library's QUBOs: a count, and then that many matrices as in biqmac, but maximised. */
#include "common/formats/index_writer.h"
#include "lib/base/bundled.h"

enum { MOST_INSTANCES = 100000 };

static const struct dialect dialect = {"orlib",          CHIMERA_QUBO,     CHIMERA_MAXIMISE,
                                       .first_index = 1, .pair_factor = 2, .takes_pairs = true};

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    const struct row *row = &file.scanner.row;
    bool has_count = comments_read_past_titles(&file) && row->field_count == 1;
    return has_count && scanner_next_data(&file.scanner) && row->field_count == 2 ? 60 : 0;
}

static bool read_matrix(struct index_list *list, bool is_last)
{
    struct term_file *file = &list->file;
    if (!comments_read_to_data(file))
        return SCANNER_FAIL(&file->scanner, 0, &file->error,
                            "there are fewer instances than the first line announces");
    return scanner_expect(&file->scanner, 2, "the numbers of variables and of lines",
                          &file->error) &&
           index_list_read_counts(list, 0, 1) && index_list_read_terms(list, true) &&
           (!is_last || index_list_read_end(list));
}

static chimera_result read_orlib(chimera_host *host, const chimera_source *source)
{
    struct index_list list = index_list_start(host, source, &dialect);
    struct term_file *file = &list.file;
    int64_t count = 0;
    comments_read_past_titles(file);
    if (!scanner_expect(&file->scanner, 1, "the number of instances", &file->error) ||
        !scanner_integer(&file->scanner, 0, "the number of instances", 1, MOST_INSTANCES, &count,
                         &file->error))
        return index_list_emit(&list, false);
    chimera_result result = CHIMERA_OK;
    while (result == CHIMERA_OK && count-- > 0)
        result = index_list_emit(&list, read_matrix(&list, count == 0));
    return result;
}

static void write_header(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "1\n%d %zu\n", counts.indices, counts.linear_lines + counts.pair_lines);
}

static chimera_result write_orlib(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return index_list_write(host, model, stream, &dialect, (struct index_style){write_header});
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "orlib"),     .summary = "the OR-Library's files of QUBOs, which are maximised",
    .flags = CHIMERA_TAKES_PAIRS, .results_revision = 2,
    .extensions = "orlib",        .detect = detect,
    .read = read_orlib,           .write = write_orlib};
