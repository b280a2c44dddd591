/* It keeps to what every solver of the competitions reads: whole numbers, the variables x1 to xN,
 * and the relations >= and =. Only a problem that is maximised needs more, namely max:. */
#include "common/formats/long_number.h"
#include "common/formats/writing.h"
#include "formats/opb/opb.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"

#include <math.h>
#include <string.h>

/* A product of k spins is written as 2^k products of literals, and read as 3^k parts. */
enum { MOST_SPINS_IN_PRODUCT = 8 };

struct opb_writer {
    const chimera_model *model;
    FILE *stream;
    size_t product_count, literal_count; /* for the header */
    size_t constraint_count;
    bool has_fraction;
};

static void write_number(struct opb_writer *writer, struct number_text number)
{
    writer->has_fraction |= strchr(number.text, '.') != NULL;
    fprintf(writer->stream, " %s%s", *number.text == '-' ? "" : "+", number.text);
}

/* Bit i of `negations` negates variable i. */
static void write_term(struct opb_writer *writer, struct number_text weight,
                       const int32_t *variables, int32_t degree, uint32_t negations)
{
    if (strcmp(weight.text, "0") == 0)
        return;
    write_number(writer, weight);
    for (int32_t i = 0; i < degree; i++, negations >>= 1)
        fprintf(writer->stream, " %sx%d", negations & 1 ? "~" : "", variables[i] + 1);
    writer->product_count += degree > 1;
    writer->literal_count += degree > 1 ? (size_t)degree : 0;
}

/* A constant is c x + c ~x, and a spin is x - ~x. */
static void write_objective(struct opb_writer *writer, const struct written_terms *terms)
{
    const chimera_model *model = writer->model;
    fputs(model->sense == CHIMERA_MAXIMISE ? "max:" : "min:", writer->stream);
    for (size_t i = 0; i < terms->count; i++) {
        const chimera_term term = terms->items[i];
        const struct number_text weight = written_weight(terms, i, 1, true);
        /* Other programs know only the variables that stand in a term. */
        if (term.weight == 0 && !term_is_needless(model, term))
            fprintf(writer->stream, " +0 x%d", term.u + 1);
        write_term(writer, weight, (int32_t[]){term.u, term.v}, term.v == CHIMERA_NONE ? 1 : 2, 0);
    }
    for (int32_t i = 0; i < model->product_count; i++) {
        const chimera_product product = model->products[i];
        const uint32_t part_count = model->problem == CHIMERA_ISING ? 1U << product.degree : 1;
        for (uint32_t negations = 0; negations < part_count; negations++) {
            struct long_decimal weight = terms->products[i];
            weight.mantissa *= __builtin_parity(negations) ? -1 : 1;
            write_term(writer, long_number_text(weight, true), product.variables, product.degree,
                       negations);
        }
    }
    for (uint32_t negations = 0; negations <= 1; negations++)
        write_term(writer, long_number_text(terms->constant, true), (int32_t[]){0}, 1, negations);
    fputs(" ;\n", writer->stream);
}

/* sign * the sum >= sign * limit, or =. A row with decimals is multiplied by a power of ten. */
static void write_row(struct opb_writer *writer, int32_t index, int sign, const char *relation)
{
    const chimera_constraint *constraint = &writer->model->constraints[index];
    const struct whole_row *row = whole_row_of(writer->model, index);
    const int place = row->place > 0 ? row->place : 0;
    for (int32_t i = 0; i < constraint->entry_count; i++)
        write_term(writer, long_decimal_text((struct long_decimal){sign * row->factors[i], place}),
                   &constraint->entries[i].variable, 1, 0);
    fprintf(
        writer->stream, "%s %s %s ;\n", constraint->entry_count == 0 ? " +0 x1" : "", relation,
        long_decimal_text((struct long_decimal){sign > 0 ? row->lower : -row->upper, place}).text);
    writer->constraint_count++;
}

static void write_constraint(struct opb_writer *writer, int32_t index)
{
    const chimera_constraint *constraint = &writer->model->constraints[index];
    const struct whole_row *row = whole_row_of(writer->model, index);
    const bool has_lower = isfinite(constraint->lower), has_upper = isfinite(constraint->upper);
    const bool is_equation = has_lower && has_upper && row->lower == row->upper;
    if (has_lower)
        write_row(writer, index, 1, is_equation ? "=" : ">=");
    if (has_upper && !is_equation)
        write_row(writer, index, -1, ">=");
}

static chimera_result check_model(chimera_host *host, const chimera_model *model)
{
    if (model->spin_count == 0)
        return host->fail(host, "the format opb needs a variable");
    if (soft_constraint_count(model) > 0)
        return host->fail(host,
                          "the format opb would lose the soft constraint '%s'; choose dimod-cqm, "
                          "or apply the transform penalize first",
                          model->constraints[model->exact_objective->soft_constraints[0]].name);
    for (int32_t i = 0; model->problem == CHIMERA_ISING && i < model->product_count; i++)
        if (model->products[i].degree > MOST_SPINS_IN_PRODUCT)
            return host->fail(host,
                              "the format opb takes products of at most %d spins; choose dict",
                              MOST_SPINS_IN_PRODUCT);
    return CHIMERA_OK;
}

static void warn_of_names(chimera_host *host, const struct opb_writer *writer)
{
    const chimera_model *model = writer->model;
    bool keeps_labels = true,
         keeps_names = writer->constraint_count == (size_t)model->constraint_count;
    for (int32_t i = 0; i < model->spin_count; i++)
        keeps_labels &= *model->labels[i] == 'x' && label_is_number(model->labels[i] + 1, i + 1);
    for (int32_t i = 0; i < model->constraint_count; i++)
        keeps_names &= *model->constraints[i].name == 'c' &&
                       label_is_number(model->constraints[i].name + 1, i + 1);
    if (!keeps_labels)
        writing_warn_of_positions(host, "opb", 1);
    if (!keeps_names)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the format opb cannot hold the names of the constraints");
}

chimera_result opb_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (check_model(host, model) != CHIMERA_OK ||
        written_terms_of(host, model, CHIMERA_QUBO, "opb", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct text_builder body;
    struct opb_writer writer = {model, text_builder_open(&body)};
    write_objective(&writer, &terms);
    written_terms_free(&terms);
    for (int32_t i = 0; i < model->constraint_count; i++)
        write_constraint(&writer, i);
    char *text = text_builder_close(&body);
    if (!writer.has_fraction) {
        warn_of_names(host, &writer);
        fprintf(stream, "* #variable= %d #constraint= %zu", model->spin_count,
                writer.constraint_count);
        if (writer.product_count > 0)
            fprintf(stream, " #product= %zu sizeproduct= %zu", writer.product_count,
                    writer.literal_count);
        fprintf(stream, "\n%s", text);
    }
    free(text);
    return writer.has_fraction
               ? host->fail(host, "the format opb holds whole numbers, and would lose the "
                                  "objective's decimals; choose another format, such as pip")
               : CHIMERA_OK;
}
