#include "formats/lp/lp.h"

#include "common/formats/long_number.h"
#include "common/formats/written_terms.h"
#include "common/programs/written_rows.h"
#include "lib/model/limits.h"

#include <math.h>

/* Some readers limit the length of a line. */
enum { LINE_WIDTH = 80 };

/* Gurobi and SCIP do not read "1 <= x + y <= 2". So a range is an equation with a variable whose
 * bounds are its sides. */
static bool holds_range(const chimera_constraint *constraint, struct sides sides)
{
    return constraint->entry_count > 0 && long_number_is_double(sides.lower) &&
           long_number_is_double(sides.upper);
}

static struct row_rules rules_of(const char *format)
{
    return (struct row_rules){
        {format, '\\', "_.,()!#$%&;?@'{}~",
         "min minimize minimise minimum max maximize maximise maximum obj multi st st. s.t s.t. "
         "subject "
         "such lazy user bound bounds free bin bins binary binaries gen gens general generals int "
         "ints "
         "integer integers semi semis sos sos1 sos2 pwl pwlobj scenario scenarios end"},
        holds_range,
        .has_range_variables = true};
}

struct lp_writer {
    FILE *stream;
    const chimera_model *model;
    bool is_polynomial;
    struct written_terms terms;
    struct written_rows rows;
    int column;
};

static void make_room(struct lp_writer *writer)
{
    if (writer->column < LINE_WIDTH)
        return;
    fputc('\n', writer->stream);
    writer->column = 0;
}

static void write_number(struct lp_writer *writer, const char *text)
{
    make_room(writer);
    const bool is_negative = *text == '-';
    writer->column +=
        fprintf(writer->stream, " %c %s", is_negative ? '-' : '+', text + is_negative);
}

static void write_name(struct lp_writer *writer, const char *before, const char *name)
{
    if (writer->column > 2 * LINE_WIDTH)
        make_room(writer);
    writer->column += fprintf(writer->stream, " %s%s", before, name);
}

/* A product of spins is one of the factors 2 x - 1, and so has a term for each subset of them. */
static struct long_decimal weight_of_subset(struct long_decimal weight, int32_t degree,
                                            uint32_t subset)
{
    const int size = __builtin_popcount(subset);
    return long_decimal_product(
        weight, (struct long_decimal){((degree - size) % 2 ? -1 : 1) * ((__int128_t)1 << size)});
}

/* Adds the terms of the empty subsets to the constant. */
static chimera_result prepare_spin_products(chimera_host *host, struct lp_writer *writer)
{
    const chimera_model *model = writer->model;
    double factor_count = 0;
    for (int32_t i = 0; model->problem == CHIMERA_ISING && i < model->product_count; i++) {
        const int32_t degree = model->products[i].degree;
        factor_count += ldexp(degree, degree - 1);
        if (factor_count > MODEL_MAX_TERMS)
            return host->fail(
                host,
                "the format pip has no spins, and in bits the products would have over %d factors",
                MODEL_MAX_TERMS);
        if (!long_decimal_add(&writer->terms.constant,
                              weight_of_subset(writer->terms.products[i], degree, 0)))
            return host->fail(host, "the format pip would lose digits of the constant");
    }
    return CHIMERA_OK;
}

static void write_product(struct lp_writer *writer, chimera_product product,
                          struct long_decimal weight)
{
    if (writer->model->problem != CHIMERA_ISING) {
        write_number(writer, long_number_text(weight, false).text);
        for (int32_t i = 0; i < product.degree; i++)
            write_name(writer, "", writer->rows.names[product.variables[i]]);
        return;
    }
    for (uint32_t subset = 1; subset < 1U << product.degree; subset++) {
        write_number(
            writer, long_number_text(weight_of_subset(weight, product.degree, subset), false).text);
        for (int32_t i = 0; i < product.degree; i++)
            if (subset >> i & 1)
                write_name(writer, "", writer->rows.names[product.variables[i]]);
    }
}

/* Linear terms are written even if they are 0, as some readers know no other variables. Gurobi
 * would take a bare constant for the name of a variable. */
static void write_objective(struct lp_writer *writer)
{
    const chimera_model *model = writer->model;
    const struct written_terms *terms = &writer->terms;
    const size_t spin_count = (size_t)model->spin_count;
    fprintf(writer->stream,
            "%s\n obj:", model->sense == CHIMERA_MINIMISE ? "Minimize" : "Maximize");
    if (terms->constant.mantissa != 0) {
        write_number(writer, written_constant(terms).text);
        write_name(writer, "", CONSTANT_NAME);
    }
    const bool has_brackets = !writer->is_polynomial && terms->count > spin_count;
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term term = terms->items[i];
        if (has_brackets && i == spin_count)
            writer->column = fprintf(writer->stream, "\n + [");
        write_number(writer,
                     written_weight(terms, i, has_brackets && i >= spin_count ? 2 : 1, false).text);
        write_name(writer, "", writer->rows.names[term.u]);
        if (i >= spin_count)
            write_name(writer, has_brackets ? "* " : "", writer->rows.names[term.v]);
    }
    for (int32_t i = 0; i < model->product_count; i++)
        write_product(writer, model->products[i], terms->products[i]);
    fputs(has_brackets ? " ]/2\n" : "\n", writer->stream);
}

static void write_row(struct lp_writer *writer, const struct written_row *row)
{
    const chimera_constraint *constraint = &writer->model->constraints[row->constraint];
    writer->column = fprintf(writer->stream, " %s:", row->name);
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        write_number(writer, constraint_factor_text(writer->model, row->constraint, i).text);
        write_name(writer, "", writer->rows.names[constraint->entries[i].variable]);
    }
    if (constraint->entry_count == 0 && writer->model->spin_count > 0)
        write_name(writer, "0 ", writer->rows.names[0]);
    if (row->range_name) {
        write_name(writer, "- ", row->range_name);
        fputs(" = 0\n", writer->stream);
        return;
    }
    fprintf(
        writer->stream, " %s %s\n",
        row->relation == '='   ? "="
        : row->relation == '<' ? "<="
                               : ">=",
        long_number_text(row->relation == '<' ? row->sides.upper : row->sides.lower, false).text);
}

static void write_bounds(struct lp_writer *writer)
{
    const char *heading = "Bounds\n";
    if (writer->terms.constant.mantissa != 0) {
        fprintf(writer->stream, "%s " CONSTANT_NAME " = 1\n", heading);
        heading = "";
    }
    for (size_t i = 0; i < writer->rows.count; i++) {
        const struct written_row *row = &writer->rows.items[i];
        if (!row->range_name)
            continue;
        fprintf(writer->stream, "%s %s <= %s <= %s\n", heading,
                long_number_text(row->sides.lower, false).text, row->range_name,
                long_number_text(row->sides.upper, false).text);
        heading = "";
    }
}

static void write_sections(struct lp_writer *writer)
{
    write_objective(writer);
    fputs("Subject To\n", writer->stream);
    for (size_t i = 0; i < writer->rows.count; i++)
        write_row(writer, &writer->rows.items[i]);
    write_bounds(writer);
    fputs("Binaries\n", writer->stream);
    writer->column = 0;
    for (int32_t spin = 0; spin < writer->model->spin_count; spin++) {
        make_room(writer);
        write_name(writer, "", writer->rows.names[spin]);
    }
    fputs("\nEnd\n", writer->stream);
}

chimera_result lp_write(chimera_host *host, const chimera_model *model, FILE *stream,
                        bool is_polynomial)
{
    const struct row_rules rules = rules_of(is_polynomial ? "pip" : "lp");
    struct lp_writer writer = {stream, model, is_polynomial};
    if (writing_check_hard(host, model, rules.names.format) != CHIMERA_OK ||
        written_terms_of(host, model, CHIMERA_QUBO, rules.names.format, &writer.terms) !=
            CHIMERA_OK)
        return CHIMERA_FAILED;
    const chimera_result result = prepare_spin_products(host, &writer);
    if (result == CHIMERA_OK) {
        writer.rows = written_rows_of(host, model, &rules, stream);
        write_sections(&writer);
        written_rows_free(&writer.rows);
    }
    written_terms_free(&writer.terms);
    return result;
}
