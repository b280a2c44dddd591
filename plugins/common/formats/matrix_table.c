#include "common/formats/matrix_table.h"

#include "common/formats/comments.h"
#include "lib/text/files.h"

#include <string.h>

/* A list of edges has up to four columns: a row number, two labels and a weight. */
enum { WIDEST_EDGES = 4 };

struct splitter matrix_row_cells(const struct row *row)
{
    for (size_t i = 0; i < row->field_count && i < ROW_MAX_FIELDS; i++)
        if (!field_is_number(row->fields[i]))
            return splitter_start(row, row_delimiter(row));
    return splitter_start(row, 0);
}

struct line {
    size_t width, names; /* those that are no numbers, but for the first cell */
    size_t points;       /* cells with a decimal point or an exponent */
    struct field cells[WIDEST_EDGES + 1];
    bool starts_with_name, starts_empty, is_indented, is_delimited;
    bool counts_up; /* it holds the whole numbers from 0 or 1, in any order */
};

static bool has_point(struct field number)
{
    return memchr(number.text, '.', number.length) || memchr(number.text, 'e', number.length);
}

/* Tells whether numbers are 0 to n - 1, or 1 to n. */
struct tally {
    uint64_t count, sum, squares, highest;
    bool is_spoilt;
};

static void tally_add(struct tally *tally, struct field cell)
{
    int64_t number = 0;
    tally->is_spoilt |= !field_to_integer(cell, &number) || number < 0 || has_point(cell);
    tally->count++;
    tally->sum += (uint64_t)number;
    tally->squares += (uint64_t)number * (uint64_t)number;
    tally->highest = (uint64_t)number > tally->highest ? (uint64_t)number : tally->highest;
}

/* The reader makes sure that no label is repeated. */
static bool counts_up(struct tally tally)
{
    uint64_t n = tally.highest;
    return !tally.is_spoilt && (n == tally.count || n + 1 == tally.count) &&
           tally.sum == n * (n + 1) / 2 && tally.squares == n * (n + 1) * (2 * n + 1) / 6;
}

static struct line describe(const struct row *row)
{
    struct line line = {.starts_empty = row_starts_empty(row), .is_delimited = row_delimiter(row)};
    line.is_indented = *row->start == ' ';
    struct splitter cells = matrix_row_cells(row);
    struct tally tally = {0};
    for (struct field cell; splitter_next(&cells, &cell); line.width++) {
        bool is_number = field_is_number(cell);
        if (line.width <= WIDEST_EDGES)
            line.cells[line.width] = cell;
        line.starts_with_name |= !is_number && line.width == 0;
        line.names += !is_number && line.width > 0;
        line.points += is_number && has_point(cell);
        tally_add(&tally, cell);
    }
    line.counts_up = counts_up(tally);
    return line;
}

/* What is known of a table from one of its rows on. */
struct outline {
    struct line lines[WIDEST_EDGES + 1]; /* of a wide table, only the first two */
    size_t row_count;
    size_t named_rows; /* after the first */
    bool first_column_counts;
};

static struct outline outline_of(struct scanner scanner)
{
    struct outline outline = {{describe(&scanner.row)}, 1};
    struct tally first_column = {0};
    tally_add(&first_column, scanner.row.fields[0]);
    size_t width = outline.lines[0].width;
    const struct line *second = &outline.lines[1];
    for (; outline.row_count <= width + 1 && scanner_next_data(&scanner); outline.row_count++) {
        if (outline.row_count > 1 && (second->names > 0 || second->width - width > 1))
            break;
        if (outline.row_count < (width <= WIDEST_EDGES ? WIDEST_EDGES + 1 : 2))
            outline.lines[outline.row_count] = describe(&scanner.row);
        struct splitter cells = matrix_row_cells(&scanner.row);
        struct field first = scanner.row.fields[0];
        splitter_next(&cells, &first);
        outline.named_rows += !field_is_number(first);
        tally_add(&first_column, first);
    }
    outline.first_column_counts = counts_up(first_column);
    return outline;
}

static bool are_same(struct field first, struct field second)
{
    return first.length == second.length && memcmp(first.text, second.text, first.length) == 0;
}

static bool is_styled_as_header(const struct outline *outline)
{
    return outline->lines[0].points == 0 && outline->lines[1].points == outline->lines[1].width;
}

/* Two numbers may be "n m", which starts other formats, or an edge without a weight. */
static bool may_be_header_of_index(const struct line *first)
{
    return first->starts_empty || first->width > 2 || first->starts_with_name ||
           (first->is_indented && field_is_one_of(first->cells[0], "0"));
}

static bool find_layout(const struct outline *outline, struct matrix_table *table)
{
    const struct line *first = &outline->lines[0];
    size_t rows = outline->row_count, width = first->width;
    const struct line *body = &outline->lines[rows > 1];
    bool has_names = first->starts_with_name || first->names > 0;
    /* With the same name above and in front it is a matrix, and the reader finds any fault. */
    if (first->starts_empty && first->starts_with_name && rows > 1 && body->width > 0 &&
        are_same(first->cells[0], body->cells[0])) {
        *table = (struct matrix_table){SURELY_MATRIX, .size = width, .has_header = true,
                                       .has_index = true};
        return true;
    }
    if (body->names > 0 || width == 0)
        return false;
    if (body->width == width + 1) {
        *table = (struct matrix_table){.size = width, .has_header = true, .has_index = true};
        return rows == width + 1 && may_be_header_of_index(first);
    }
    if (body->width != width)
        return false;
    if (rows == width && first->starts_with_name) {
        *table = (struct matrix_table){
            .size = width - 1, .has_header = true, .has_index = true, .has_corner = true};
        return width > 1 && are_same(first->cells[1], body->cells[0]);
    }
    if (rows + 1 == width) {
        *table = (struct matrix_table){.size = rows, .has_index = true};
        return first->names == 0 && (outline->first_column_counts ||
                                     (first->starts_with_name && outline->named_rows + 1 == rows));
    }
    *table = (struct matrix_table){.size = width, .has_header = rows > width};
    if (outline->named_rows > 0)
        return false;
    if (rows == width)
        return !has_names;
    return rows == width + 1 && (has_names || first->counts_up || is_styled_as_header(outline));
}

/* The rest is about tables that are small enough to be lists of edges. */

static struct field cell_at(const struct outline *outline, const struct matrix_table *table,
                            size_t row, size_t column)
{
    return outline->lines[row + table->has_header].cells[column + table->has_index];
}

static double value_at(const struct outline *outline, const struct matrix_table *table, size_t row,
                       size_t column)
{
    double value = 0;
    struct field cell = cell_at(outline, table, row, column);
    if (!field_to_real(cell, '.', &value))
        field_to_real(cell, ',', &value);
    return value;
}

static bool is_all_numbers(const struct outline *outline, const struct matrix_table *table)
{
    for (size_t row = table->has_header; row < outline->row_count; row++)
        if (outline->lines[row].names > 0 ||
            outline->lines[row].width != table->size + table->has_index)
            return false;
    return true;
}

struct edge_evidence {
    bool is_possible;
    bool has_float_labels;
    bool has_own_weights; /* they are printed as 2.0, and the labels as 2 */
};

static struct edge_evidence evidence_for_edges(const struct outline *outline,
                                               const struct matrix_table *table)
{
    size_t width = table->size + table->has_index;
    size_t first = width == WIDEST_EDGES || (table->has_index && table->has_header);
    struct edge_evidence evidence = {width >= first + 2};
    const struct line *lines = outline->lines + table->has_header;
    for (size_t row = 0; evidence.is_possible && row < table->size; row++) {
        const struct field *cells = lines[row].cells;
        int64_t number = 0;
        evidence.is_possible = first == 0 || (field_to_integer(cells[0], &number) &&
                                              (table->has_index || number == (int64_t)row));
        for (size_t end = first; end < first + 2; end++) {
            bool is_label = field_to_integer(cells[end], &number) && number >= 0;
            evidence.is_possible &= is_label || !field_is_number(cells[end]);
            evidence.has_float_labels |= is_label && has_point(cells[end]);
        }
        struct field weight = cells[width - 1];
        evidence.has_own_weights |= width == first + 3 && has_point(weight) &&
                                    weight.text[weight.length - 1] == '0' &&
                                    !memchr(weight.text, 'e', weight.length);
    }
    evidence.has_own_weights &= !evidence.has_float_labels;
    return evidence;
}

/* The two entries of each edge are equal, or one of them is 0. */
static bool may_be_graph(const struct outline *outline, const struct matrix_table *table)
{
    for (size_t row = 0; row < table->size; row++) {
        for (size_t column = 0; column < row; column++) {
            double below = value_at(outline, table, row, column);
            double above = value_at(outline, table, column, row);
            if (below != above && below != 0 && above != 0)
                return false;
        }
    }
    return true;
}

static bool names_columns_of_edges(const struct line *header)
{
    bool names_first = false, names_second = false;
    for (size_t i = 0; i < header->width && i <= WIDEST_EDGES; i++) {
        names_first |= field_is_one_of(header->cells[i], FIRST_COLUMN_NAMES);
        names_second |= field_is_one_of(header->cells[i], SECOND_COLUMN_NAMES);
    }
    return names_first && names_second;
}

static enum matrix_verdict weigh(const struct outline *outline, const struct matrix_table *table,
                                 chimera_problem problem)
{
    const struct line *top = &outline->lines[0];
    size_t width = table->size + table->has_index;
    bool is_labelled = table->has_header && table->has_index;
    if (table->verdict == SURELY_MATRIX || table->has_corner ||
        (is_labelled && outline->named_rows > 0))
        return SURELY_MATRIX;
    /* u, v and w are also usual names for variables. */
    bool may_name_variables = width == 3 && !table->has_index &&
                              field_is_one_of(top->cells[2], "w") &&
                              field_is_one_of(top->cells[0], "u");
    if (table->has_header && names_columns_of_edges(top) && !may_name_variables)
        return NO_MATRIX;
    if (width > WIDEST_EDGES)
        return SURELY_MATRIX;
    /* pandas sets its labels apart with commas, unless it is told otherwise. */
    bool has_bare_labels = !top->is_delimited && !is_labelled &&
                           (table->has_index || (table->has_header && !top->starts_with_name));
    if (!is_all_numbers(outline, table) || (has_bare_labels && table->has_index && width <= 3))
        return NO_MATRIX;
    struct edge_evidence edges = evidence_for_edges(outline, table);
    if (!edges.is_possible)
        return SURELY_MATRIX;
    bool has_sure_header = table->has_header && is_styled_as_header(outline);
    if (edges.has_own_weights || (has_bare_labels && table->has_header && !has_sure_header))
        return NO_MATRIX;
    return problem != CHIMERA_MAXCUT || may_be_graph(outline, table) ? MATRIX_OR_EDGES : NO_MATRIX;
}

struct matrix_table matrix_table_survey(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    struct matrix_table table = {NO_MATRIX};
    while (source_may_be_table(source) && scanner_next_data(&file.scanner)) {
        const struct outline outline = outline_of(file.scanner);
        const struct line *first = &outline.lines[0];
        /* A number after some text is too little to be a matrix. */
        if (find_layout(&outline, &table) && (table.size > 1 || file.title_count == 0)) {
            table.verdict = weigh(&outline, &table, source->problem);
            if (table.verdict == MATRIX_OR_EDGES &&
                field_is_one_of(path_extension(source->path), "coo"))
                table.verdict = NO_MATRIX;
            table.first_line = file.scanner.row.line;
            return table;
        }
        if (names_columns_of_edges(first))
            break;
        bool is_numbers = first->width > 2 && first->names == 0;
        if (is_numbers || !term_file_pass_title(&file)) {
            bool is_wide = is_numbers && first->width >= WIDEST_EDGES && outline.row_count > 1;
            return (struct matrix_table){is_wide ? BROKEN_MATRIX : NO_MATRIX, first->width,
                                         file.scanner.row.line};
        }
    }
    return (struct matrix_table){NO_MATRIX};
}
