#include "formats/mps/mps.h"

#include "common/formats/long_number.h"
#include "common/formats/written_terms.h"
#include "common/programs/written_rows.h"
#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

static struct long_decimal width_of(struct sides sides)
{
    return long_decimal_difference(sides.upper, sides.lower);
}

/* A reader would take a width with more digits for a rounded one. */
static bool holds_range(const chimera_constraint *constraint, struct sides sides)
{
    (void)constraint;
    const double width = long_decimal_value(width_of(sides));
    return width < OPEN_SIDE && long_number_is_double(width_of(sides)) &&
           (double)long_decimal_of(width).mantissa < decimal_exact_power(DBL_DIG);
}

/* HiGHS takes some of the sections' names for their start even where they are indented. */
static const struct row_rules rules = {
    {"mps", '*', "_.,()[]#",
     "name objsense objsens objname objective rows usercuts lazycons delayedrows modelcuts columns "
     "marker rhs ranges bound bounds sos sets quadobj qmatrix qsection qcmatrix csection "
     "indicators "
     "gencons pwlobj pwlnam pwlcon scenarios endata"},
    holds_range};

struct column_entry {
    int32_t row, entry;
};

/* The caller frees them. `ends` arrives zeroed, and then says where each column's entries end. */
static struct column_entry *list_by_column(const chimera_model *model,
                                           const struct written_rows *rows, size_t *ends)
{
    size_t total = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const chimera_constraint *constraint = &model->constraints[rows->items[row].constraint];
        for (int32_t i = 0; i < constraint->entry_count; i++)
            ends[constraint->entries[i].variable]++;
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        total += ends[spin];
        ends[spin] = total - ends[spin];
    }
    struct column_entry *entries = allocate(total, sizeof *entries);
    for (size_t row = 0; row < rows->count; row++) {
        const chimera_constraint *constraint = &model->constraints[rows->items[row].constraint];
        for (int32_t i = 0; i < constraint->entry_count; i++)
            entries[ends[constraint->entries[i].variable]++] =
                (struct column_entry){(int32_t)row, i};
    }
    return entries;
}

static void write_entry(FILE *stream, const char *first, const char *second,
                        struct number_text number)
{
    fprintf(stream, "    %-8s  %-8s  %s\n", first, second, number.text);
}

static void write_columns(const chimera_model *model, const struct written_terms *terms,
                          const struct written_rows *rows, FILE *stream)
{
    size_t *ends = allocate((size_t)model->spin_count, sizeof *ends), next = 0;
    struct column_entry *entries = list_by_column(model, rows, ends);
    fputs("COLUMNS\n", stream);
    for (size_t spin = 0; spin < (size_t)model->spin_count; spin++) {
        write_entry(stream, rows->names[spin], "objective", written_weight(terms, spin, 1, false));
        for (; next < ends[spin]; next++) {
            const struct written_row *row = &rows->items[entries[next].row];
            write_entry(stream, rows->names[spin], row->name,
                        constraint_factor_text(model, row->constraint, entries[next].entry));
        }
    }
    free(entries);
    free(ends);
}

/* A range is a G row. */
static void write_sides(const struct written_terms *terms, const struct written_rows *rows,
                        FILE *stream)
{
    fputs("RHS\n", stream);
    const struct long_decimal right_side = {-terms->constant.mantissa, terms->constant.exponent};
    if (right_side.mantissa != 0)
        write_entry(stream, "RHS", "objective", long_number_text(right_side, false));
    bool has_ranges = false;
    for (size_t i = 0; i < rows->count; i++) {
        const struct written_row *row = &rows->items[i];
        write_entry(
            stream, "RHS", row->name,
            long_number_text(row->relation == '<' ? row->sides.upper : row->sides.lower, false));
        has_ranges |= !row->relation;
    }
    fputs(has_ranges ? "RANGES\n" : "", stream);
    for (size_t i = 0; i < rows->count; i++)
        if (!rows->items[i].relation)
            write_entry(stream, "RANGES", rows->items[i].name,
                        long_number_text(width_of(rows->items[i].sides), false));
}

chimera_result mps_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (writing_check_hard(host, model, "mps") != CHIMERA_OK ||
        written_terms_of(host, model, CHIMERA_QUBO, "mps", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct written_rows rows = written_rows_of(host, model, &rules, stream);
    size_t count = (size_t)model->spin_count;
    fprintf(stream, "NAME\nOBJSENSE\n    %s\nROWS\n N  objective\n",
            model->sense == CHIMERA_MINIMISE ? "MIN" : "MAX");
    for (size_t i = 0; i < rows.count; i++) {
        const char relation = rows.items[i].relation;
        fprintf(stream, " %c  %s\n",
                relation == '='   ? 'E'
                : relation == '<' ? 'L'
                                  : 'G',
                rows.items[i].name);
    }
    write_columns(model, &terms, &rows, stream);
    write_sides(&terms, &rows, stream);
    fputs("BOUNDS\n", stream);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, " BV BOUND     %s\n", rows.names[i]);
    fputs(terms.count > count ? "QUADOBJ\n" : "", stream);
    for (size_t i = count; i < terms.count; i++)
        write_entry(stream, rows.names[terms.items[i].u], rows.names[terms.items[i].v],
                    written_weight(&terms, i, 1, false));
    fputs("ENDATA\n", stream);
    written_rows_free(&rows);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
