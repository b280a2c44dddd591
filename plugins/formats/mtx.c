/* Matrix Market's matrices: a graph whose cut is maximised, or on request a QUBO. */
#include "common/formats/index_writer.h"
#include "common/formats/square_matrix.h"
#include "lib/base/bundled.h"

#include <string.h>
#include <strings.h>

#define BANNER "%%MatrixMarket"

static const struct dialect graph = {"mtx", CHIMERA_MAXCUT, CHIMERA_MAXIMISE, .first_index = 1,
                                     .pair_factor = 1};

static const char *find_banner(const chimera_source *source)
{
    const char *start = source->text + strspn(source->text, " \t\n");
    return strncasecmp(start, BANNER, strlen(BANNER)) == 0 ? start + strlen(BANNER) : NULL;
}

static int detect(const chimera_source *source)
{
    return find_banner(source) ? 95 : 0;
}

enum symmetry { GENERAL, SYMMETRIC, SKEW };

struct banner {
    bool is_array, has_weights;
    enum symmetry symmetry;
};

static bool read_banner(const chimera_source *source, struct banner *banner, struct error *error)
{
    const char *text = find_banner(source);
    struct scanner scanner =
        scanner_start(source->path, text ? text : "", text ? strcspn(text, "\n") : 0);
    const struct field *words = scanner.row.fields;
    if (!scanner_next_data(&scanner) || scanner.row.field_count != 4 ||
        !field_is_one_of(words[0], "matrix") || !field_is_one_of(words[1], "coordinate array") ||
        !field_is_one_of(words[2], "real double integer unsigned-integer pattern") ||
        !field_is_one_of(words[3], "general symmetric skew-symmetric"))
        return FAIL(error,
                    "%s:1:1: expected '%s matrix', then coordinate or array, then real, integer or "
                    "pattern, and general, symmetric or skew-symmetric",
                    source->path, BANNER);
    *banner =
        (struct banner){field_is_one_of(words[1], "array"), !field_is_one_of(words[2], "pattern")};
    if (!field_is_one_of(words[3], "general"))
        banner->symmetry = field_is_one_of(words[3], "symmetric") ? SYMMETRIC : SKEW;
    return banner->symmetry != SKEW || source->problem == CHIMERA_QUBO ||
           FAIL(error, "%s:1:1: a skew-symmetric matrix is no graph; --problem qubo reads x'Qx",
                source->path);
}

static bool read_sizes(struct index_list *list, bool is_array)
{
    struct term_file *file = &list->file;
    int64_t columns = 0;
    comments_read_to_data(file);
    return scanner_expect(&file->scanner, is_array ? 2 : 3,
                          is_array ? "the numbers of rows and columns"
                                   : "the numbers of rows, columns and entries",
                          &file->error) &&
           index_list_read_counts(list, 0, 2) &&
           ((field_to_integer(file->scanner.row.fields[1], &columns) &&
             columns == list->index_count) ||
            SCANNER_FAIL(&file->scanner, 1, &file->error, "the matrix must be square"));
}

/* Weights on the diagonal speak against a graph. */
static void ask_for_problem(struct index_list *list)
{
    if (!list->file.source->problem)
        term_file_refuse(&list->file, &list->header,
                         "the matrix has a diagonal; give --problem maxcut to cut its graph, or "
                         "--problem qubo for x'Qx");
}

/* Column by column, and with a symmetry only from the diagonal down, or from below it. */
static bool read_array(struct index_list *list, enum symmetry symmetry)
{
    struct term_file *file = &list->file;
    const struct dialect *dialect = list->dialect;
    int32_t size = (int32_t)list->index_count;
    for (int32_t column = 0; column < size; column++) {
        for (int32_t row = symmetry == GENERAL ? 0 : column + (symmetry == SKEW); row < size;
             row++) {
            double value = 0;
            if (!comments_read_to_data(file))
                return SCANNER_FAIL(&list->header, 0, &file->error,
                                    "the file ends before row %d of column %d", row + 1,
                                    column + 1);
            if (!scanner_expect(&file->scanner, 1, "an entry of the matrix", &file->error) ||
                !scanner_real(&file->scanner, 0, &value, &file->error))
                return false;
            if (row == column && value != 0)
                ask_for_problem(list);
            if (!square_matrix_add_text(file, (chimera_term){row, column, value},
                                        file->scanner.row.fields[0],
                                        row == column ? 1 : dialect->pair_factor, dialect->problem))
                return SCANNER_FAIL(&file->scanner, 0, &file->error, TOO_LARGE);
        }
    }
    return index_list_read_end(list) && square_matrix_finish(file, size, dialect->problem);
}

static bool read_coordinates(struct index_list *list, bool has_weights)
{
    if (!index_list_read_terms(list, has_weights) || !index_list_read_end(list))
        return false;
    if (has_weights && term_file_has_loop(&list->file))
        ask_for_problem(list);
    return list->dialect != &graph || index_list_drop_mirrored(list);
}

static chimera_result read_mtx(chimera_host *host, const chimera_source *source)
{
    static const double pair_factors[] = {[GENERAL] = 1, [SYMMETRIC] = 2, [SKEW] = 0};
    struct banner banner;
    struct error error;
    if (!read_banner(source, &banner, &error))
        return host->fail(host, "%s", error.message);
    const struct dialect qubo = {"mtx", CHIMERA_QUBO, CHIMERA_MINIMISE, .first_index = 1,
                                 .pair_factor = pair_factors[banner.symmetry]};
    struct index_list list =
        index_list_start(host, source, source->problem == CHIMERA_QUBO ? &qubo : &graph);
    bool is_read = read_sizes(&list, banner.is_array) &&
                   (banner.is_array ? read_array(&list, banner.symmetry)
                                    : read_coordinates(&list, banner.has_weights));
    return index_list_emit(&list, is_read);
}

static void write_header(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "%s matrix coordinate real symmetric\n%d %d %zu\n", BANNER, counts.indices,
            counts.indices, counts.pair_lines);
}

static chimera_result write_mtx(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return index_list_write(host, model, stream, &graph,
                            (struct index_style){write_header, .has_higher_index_first = true});
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "mtx"),    .summary = "Matrix Market matrices, as graphs or as QUBOs",
    .aliases = "matrixmarket", .results_revision = 2,
    .extensions = "mtx",       .detect = detect,
    .read = read_mtx,          .write = write_mtx};
