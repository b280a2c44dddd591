/* qbsolv's QUBOs: "p qubo 0 indices linear-lines pair-lines", and then "i j weight". */
#include "common/formats/index_writer.h"
#include "lib/base/bundled.h"

#define HEADER_SHAPE "p qubo 0, and the numbers of variables, linear terms and pairs"

static const struct dialect dialect = {"qbsolv",           CHIMERA_QUBO,     CHIMERA_MINIMISE,
                                       .has_gaps = true,   .pair_factor = 1, .takes_pairs = true,
                                       .has_scaling = true};

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    return find_problem_line(&file, "qubo") ? 85 : 0;
}

static bool read_header(struct index_list *list)
{
    struct term_file *file = &list->file;
    if (!find_problem_line(file, "qubo"))
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "expected " HEADER_SHAPE);
    return scanner_expect(&file->scanner, 6, HEADER_SHAPE, &file->error) &&
           index_list_read_counts(list, 3, 4);
}

static chimera_result read_qbsolv(chimera_host *host, const chimera_source *source)
{
    struct index_list list = index_list_start(host, source, &dialect);
    bool is_read = read_header(&list);
    while (is_read && comments_read_to_data(&list.file)) {
        is_read = index_list_read_term(&list, 0, true);
        if (is_read)
            index_list_read_plain(&list, 0, WEIGHT_REQUIRED);
    }
    return index_list_emit(&list, is_read && index_list_check_count(&list, list.file.terms.count));
}

static void write_header(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "p qubo 0 %d %zu %zu\n", counts.indices, counts.linear_lines,
            counts.pair_lines);
}

static chimera_result write_qbsolv(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return index_list_write(host, model, stream, &dialect, (struct index_style){write_header});
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "qbsolv"),    .summary = "QUBOs for D-Wave's qbsolv",
                  .flags = CHIMERA_TAKES_PAIRS, .results_revision = 2,
                  .extensions = "qubo",         .detect = detect,
                  .read = read_qbsolv,          .write = write_qbsolv};
