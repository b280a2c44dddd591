/* The QUBO files of Alex Selby's QUBO-Chimera: the grid's size, then "x y o i  x y o i  weight".
 * The variables are labelled with their D-Wave qubit numbers. */
#include "common/formats/comments.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/layout/chimera_graph.h"
#include "lib/layout/layout.h"
#include "lib/model/unit.h"

#include <inttypes.h>
#include <math.h>

#define SHAPE "x y side index, x y side index, weight"

enum { VERTEX_FIELDS = 4, TERM_FIELDS = 2 * VERTEX_FIELDS + 1 };

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    const struct row *row = &file.scanner.row;
    bool has_header =
        comments_read_past_titles(&file) && (row->field_count == 2 || row->field_count == 3);
    return has_header && scanner_next_data(&file.scanner) && row->field_count == TERM_FIELDS ? 80
                                                                                             : 0;
}

/* A third number, which Selby's program ignores too, may follow the two sizes. */
static bool read_header(struct term_file *file, chimera_layout *layout)
{
    struct scanner *scanner = &file->scanner;
    int64_t columns = 0, rows = 0;
    if ((scanner->row.field_count != 3 &&
         !scanner_expect(scanner, 2, "the grid's width and height", &file->error)) ||
        !scanner_integer(scanner, 0, "the width", 1, MAX_CHIMERA_SIZE, &columns, &file->error) ||
        !scanner_integer(scanner, 1, "the height", 1, MAX_CHIMERA_SIZE, &rows, &file->error))
        return false;
    layout->rows = (int32_t)rows;
    layout->columns = (int32_t)columns;
    term_file_reserve(file, 0, (size_t)(CELL_QUBITS * rows * columns));
    return true;
}

/* Selby's side 0 is the horizontal one. */
static bool read_vertex(struct term_file *file, const chimera_layout *layout, size_t first_field,
                        int32_t *qubit)
{
    static const char *const names[VERTEX_FIELDS] = {"x", "y", "the side", "the index"};
    const int64_t limits[VERTEX_FIELDS] = {layout->columns, layout->rows, 2, SIDE_QUBITS};
    int64_t values[VERTEX_FIELDS];
    for (size_t i = 0; i < VERTEX_FIELDS; i++)
        if (!scanner_integer(&file->scanner, first_field + i, names[i], 0, limits[i] - 1,
                             &values[i], &file->error))
            return false;
    struct qubit_place place = {(int32_t)values[1], (int32_t)values[0],
                                values[2] == 0 ? HORIZONTAL : VERTICAL, (int32_t)values[3]};
    *qubit = qubit_number(layout->columns, place);
    return true;
}

static bool read_term(struct term_file *file, const chimera_layout *layout)
{
    int32_t first = 0, second = 0;
    if (!scanner_expect(&file->scanner, TERM_FIELDS, SHAPE, &file->error) ||
        !read_vertex(file, layout, 0, &first) || !read_vertex(file, layout, VERTEX_FIELDS, &second))
        return false;
    if (first != second && !chimera_has_coupler(layout->columns, first, second))
        return SCANNER_FAIL(&file->scanner, VERTEX_FIELDS, &file->error,
                            "no coupler joins these vertices: side 0 runs along x, side 1 along y, "
                            "and the two sides of a cell are joined");
    int32_t first_variable = labels_intern_number(&file->labels, first);
    return term_file_add(file, first_variable, labels_intern_number(&file->labels, second),
                         TERM_FIELDS - 1, CHIMERA_QUBO);
}

static chimera_result read_selby(chimera_host *host, const chimera_source *source)
{
    struct term_file file = term_file_start(host, source);
    chimera_layout layout = {sizeof layout, CHIMERA_TOPOLOGY_CHIMERA, .field_spin = CHIMERA_NONE};
    bool is_read = true;
    while (is_read && scanner_next(&file.scanner)) {
        if (file.scanner.row.field_count == 0)
            is_read = comment_read(&file);
        else if (layout.rows > 0)
            is_read = read_term(&file, &layout);
        else if (!term_file_pass_title(&file))
            is_read = read_header(&file, &layout);
    }
    if (is_read && layout.rows == 0)
        is_read =
            SCANNER_FAIL(&file.scanner, 0, &file.error, "expected the grid's width and height");
    chimera_draft draft = term_file_draft(&file, CHIMERA_QUBO);
    int32_t *qubits = allocate((size_t)draft.variable_count, sizeof *qubits);
    for (int32_t i = 0; i < draft.variable_count; i++)
        qubits[i] = (int32_t)strtol(draft.labels[i], NULL, 10);
    layout.qubits = qubits;
    draft.layout = &layout;
    chimera_result result = term_file_finish(&file, is_read ? &draft : NULL);
    free(qubits);
    return result;
}

/* Selby's program reads weights as C ints. Whole weights stay as they are; others are divided by
 * their greatest common divisor, which becomes the scale. */
static bool make_whole(const chimera_model *model, struct written_terms *terms, double *scale)
{
    bool is_whole = true;
    for (size_t i = 0; i < terms->count; i++)
        is_whole &= terms->items[i].weight == trunc(terms->items[i].weight);
    *scale = 1;
    if (!is_whole && !model->integers)
        return false;
    if (!is_whole) {
        int64_t divisor = 0;
        for (size_t i = 0; i < terms->count; i++)
            divisor = greatest_common_divisor(
                divisor, llrint(terms->items[i].weight / model->integers->unit));
        *scale = unit_times(unit_of(model->integers), divisor);
    }
    for (size_t i = 0; i < terms->count; i++) {
        terms->items[i].weight = rint(terms->items[i].weight / *scale);
        if (fabs(terms->items[i].weight) > INT32_MAX)
            return false;
    }
    return true;
}

static void write_vertex(FILE *stream, const chimera_layout *layout, int32_t spin)
{
    struct qubit_place place = qubit_place_of(layout->columns, layout->qubits[spin]);
    fprintf(stream, "%d %d %d %d   ", place.column, place.row, place.side == VERTICAL, place.index);
}

static void write_terms(FILE *stream, const chimera_model *model, const struct written_terms *terms)
{
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term term = terms->items[i];
        if (term_is_needless(model, term))
            continue;
        write_vertex(stream, model->layout, term.u);
        write_vertex(stream, model->layout, term.v == CHIMERA_NONE ? term.u : term.v);
        fprintf(stream, "%" PRId64 "\n", (int64_t)term.weight);
    }
}

static void warn_of_new_labels(chimera_host *host, const chimera_model *model, int32_t columns)
{
    const chimera_layout *layout = model->layout;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        int64_t label = 0;
        if (!field_to_integer(field_of_text(model->labels[spin]), &label) ||
            label != qubit_number(columns, qubit_place_of(layout->columns, layout->qubits[spin]))) {
            host->log(host, CHIMERA_LOG_WARNING,
                      "the format selby cannot hold the labels; they become qubit numbers");
            return;
        }
    }
}

static chimera_result write_selby(chimera_host *host, const chimera_model *model, FILE *stream)
{
    const chimera_layout *layout = model->layout;
    struct error error;
    if (!layout_is_chimera(model, &error))
        return host->fail(host, "the format selby cannot hold it: %s", error.message);
    if (layout->field_spin != CHIMERA_NONE)
        return host->fail(host,
                          "the format selby would lose the variable '%s', which is on no qubit",
                          model->labels[layout->field_spin]);
    if (model->sense != CHIMERA_MINIMISE)
        return host->fail(host, "the format selby would lose that the problem is maximised");
    /* Selby's program takes squares only. */
    int32_t size = layout->rows > layout->columns ? layout->rows : layout->columns;
    if (size > MAX_CHIMERA_SIZE)
        return host->fail(host, "the format selby holds at most C%d", MAX_CHIMERA_SIZE);
    struct written_terms terms;
    if (written_terms_of(host, model, CHIMERA_QUBO, "selby", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    double scale = 1;
    bool is_whole = written_weights_are_doubles(&terms) && make_whole(model, &terms, &scale);
    if (is_whole) {
        warn_of_new_labels(host, model, size);
        comments_write(host, stream, terms.constant, scale);
        fprintf(stream, "%d %d\n", size, size);
        write_terms(stream, model, &terms);
    }
    written_terms_free(&terms);
    return is_whole ? CHIMERA_OK
                    : host->fail(host, "the format selby holds 32-bit integers, and would lose "
                                       "digits of the weights; give a unit, or quantize first");
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "selby"),
                  .summary = "QUBOs on Chimera coordinates, as Selby's QUBO-Chimera reads them",
                  .results_revision = 2,
                  .extensions = "selby",
                  .detect = detect,
                  .read = read_selby,
                  .write = write_selby};
