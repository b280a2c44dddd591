#include "formats/matrix/matrix.h"

#include "common/formats/comments.h"
#include "common/formats/pairs.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <string.h>

/* It is then 8192 x 8192 = 2^26 entries. */
enum { MOST_WRITTEN_ROWS = 8192 };

static int detect(const chimera_source *source)
{
    enum { ABOVE_LISTS = 70, ABOVE_VARTYPE = 91 };
    if (matrix_is_npy(source) || matrix_is_npz(source))
        return 100;
    if (matrix_is_nested(source))
        return ABOVE_LISTS;
    struct matrix_table table = matrix_table_survey(source);
    if (table.verdict == BROKEN_MATRIX)
        return CHIMERA_SURE_DETECTION;
    if (table.verdict == NO_MATRIX)
        return 0;
    /* Three columns below a vartype are dimod's list, even with a fault in it. */
    bool is_distinct = table.has_corner || table.size > 3;
    return table.verdict == SURELY_MATRIX && is_distinct ? ABOVE_VARTYPE : ABOVE_LISTS;
}

static bool read_text(struct matrix_reader *reader)
{
    const chimera_source *source = reader->source;
    const struct matrix_table table = matrix_table_survey(source);
    if (source->format_name || table.verdict != MATRIX_OR_EDGES)
        return matrix_read_table(reader, &table);
    return FAIL(&reader->file.error,
                "%s:%zu:1: this may be a %zu x %zu matrix or a list of terms or edges; give "
                "--format matrix or --format coo%s",
                source->path, table.first_line, table.size, table.size,
                table.has_header != table.has_index
                    ? ", or --format coo-header for a list below a header"
                    : "");
}

/* x'Qx is what a QUBO's matrix means, and a graph's has each edge twice. But the energy of a
 * symmetric J may be s'Js, or the sum over i < j. */
static bool count_pairs(struct matrix_reader *reader)
{
    struct term_file *file = &reader->file;
    const chimera_source *source = reader->source;
    bool is_ising = source->problem == CHIMERA_ISING || file->problem == CHIMERA_ISING;
    if ((is_ising || source->pairs) && !pairs_settle(file, reader->size, source->problem))
        return false;
    pairs_double_if_asked(file);
    return true;
}

static bool read_entries(struct matrix_reader *reader)
{
    if (matrix_is_npy(reader->source))
        return matrix_read_npy(reader);
    if (matrix_is_npz(reader->source))
        return matrix_read_npz(reader);
    return matrix_is_nested(reader->source) ? matrix_read_nested(reader) : read_text(reader);
}

static chimera_result read_matrix(chimera_host *host, const chimera_source *source)
{
    struct matrix_reader reader = {source, term_file_start(host, source)};
    struct term_file *file = &reader.file;
    if (!read_entries(&reader) || !square_matrix_finish(file, reader.size, source->problem) ||
        !count_pairs(&reader))
        return term_file_finish(file, NULL);
    for (int32_t row = file->labels.count; row < reader.size; row++)
        labels_intern_number(&file->labels, row);
    chimera_draft draft = term_file_draft(file, file->problem);
    return term_file_finish(file, &draft);
}

/* The upper triangle. A spin's neighbours ascend. */
static void write_row(FILE *stream, const chimera_model *model, const struct written_terms *terms,
                      int32_t row)
{
    writing_label(stream, model->labels[row], ',');
    int32_t next = model->row_start[row];
    for (int32_t column = 0; column < model->spin_count; column++) {
        int32_t term = column == row ? row : CHIMERA_NONE;
        if (next < model->row_start[row + 1] && model->neighbours[next] == column)
            term = model->spin_count + model->neighbour_edges[next++];
        fprintf(stream, "%s%c",
                term == CHIMERA_NONE || column < row
                    ? "0"
                    : written_weight(terms, (size_t)term, 1, false).text,
                column + 1 < model->spin_count ? ',' : '\n');
    }
}

static chimera_result write_matrix(chimera_host *host, const chimera_model *model, FILE *stream)
{
    bool has_names = false;
    if (writing_check_minimised(host, model, "matrix") != CHIMERA_OK ||
        writing_check_labels(host, model, "matrix", &has_names) != CHIMERA_OK)
        return CHIMERA_FAILED;
    if (model->spin_count == 0 || model->spin_count > MOST_WRITTEN_ROWS)
        return host->fail(
            host, "matrix is written for 1 to %d variables; choose another format, such as coo",
            MOST_WRITTEN_ROWS);
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "matrix", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    comment_write_vartype(stream, model->problem);
    comments_write(host, stream, terms.constant, 1);
    fputs("variable,", stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        writing_label(stream, model->labels[spin], spin + 1 < model->spin_count ? ',' : '\n');
    for (int32_t row = 0; row < model->spin_count; row++)
        write_row(stream, model, &terms, row);
    written_terms_free(&terms);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "matrix"),
                  .summary = "a square matrix as text, CSV, .npy or .npz, dense or SciPy's sparse",
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "csv npy npz",
                  .detect = detect,
                  .read = read_matrix,
                  .write = write_matrix};
