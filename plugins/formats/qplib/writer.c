#include "formats/qplib/qplib.h"

#include "common/formats/long_number.h"
#include "common/formats/writing.h"
#include "common/programs/written_rows.h"

#include <string.h>

#define INFINITY_TEXT "1.79769313486232E+308"

static bool is_one_field(const char *label)
{
    for (const char *at = label; *at; at++)
        if ((unsigned char)*at <= ' ' || strchr(",;\"\xC2", *at))
            return false;
    return *label && !strchr("#%/!", *label);
}

static const char *name_of(const chimera_model *model, bool is_constraint, int32_t index)
{
    return is_constraint ? model->constraints[index].name : model->labels[index];
}

static void write_names(chimera_host *host, const chimera_model *model, bool of_constraints,
                        FILE *stream)
{
    const int32_t total = of_constraints ? model->constraint_count : model->spin_count;
    int32_t count = 0;
    bool are_writable = true;
    for (int32_t i = 0; i < total; i++) {
        count += of_constraints || !label_is_number(model->labels[i], i + 1);
        are_writable &= is_one_field(name_of(model, of_constraints, i));
    }
    if (!are_writable && of_constraints)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the format qplib cannot hold the names of the constraints");
    else if (!are_writable)
        writing_warn_of_positions(host, "qplib", 1);
    fprintf(stream, "%d # %s names\n", are_writable ? count : 0,
            of_constraints ? "constraint" : "variable");
    for (int32_t i = 0; are_writable && i < total; i++)
        if (of_constraints || !label_is_number(model->labels[i], i + 1))
            fprintf(stream, "%d %s\n", i + 1, name_of(model, of_constraints, i));
}

static void write_objective(const chimera_model *model, const struct written_terms *terms,
                            FILE *stream)
{
    fprintf(stream, "%d # quadratic terms\n", model->edge_count);
    for (size_t i = (size_t)model->spin_count; i < terms->count; i++)
        fprintf(stream, "%d %d %s\n", terms->items[i].v + 1, terms->items[i].u + 1,
                written_weight(terms, i, 2, false).text);
    fprintf(stream, "0 # default linear coefficient\n%d # linear coefficients\n",
            model->spin_count);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        fprintf(stream, "%d %s\n", spin + 1, written_weight(terms, (size_t)spin, 1, false).text);
    fprintf(stream, "%s # constant\n", written_constant(terms).text);
}

static void write_entries(const chimera_model *model, FILE *stream)
{
    int32_t count = 0;
    for (int32_t row = 0; row < model->constraint_count; row++)
        count += model->constraints[row].entry_count;
    fprintf(stream, "%d # linear terms in all constraints\n", count);
    for (int32_t row = 0; row < model->constraint_count; row++)
        for (int32_t i = 0; i < model->constraints[row].entry_count; i++)
            fprintf(stream, "%d %d %s\n", row + 1, model->constraints[row].entries[i].variable + 1,
                    constraint_factor_text(model, row, i).text);
}

static void write_sides(const chimera_model *model, bool are_lower, FILE *stream)
{
    const char *open = are_lower ? "-" INFINITY_TEXT : INFINITY_TEXT,
               *side = are_lower ? "left" : "right";
    fprintf(stream, "%s # default %s side\n%d # %s sides\n", open, side, model->constraint_count,
            side);
    for (int32_t row = 0; row < model->constraint_count; row++) {
        const struct sides sides = constraint_sides(model, row);
        const struct number_text value =
            long_number_text(are_lower ? sides.lower : sides.upper, false);
        fprintf(stream, "%d %s\n", row + 1,
                (are_lower ? sides.has_lower : sides.has_upper) ? value.text : open);
    }
}

chimera_result qplib_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (writing_check_hard(host, model, "qplib") != CHIMERA_OK ||
        written_terms_of(host, model, CHIMERA_QUBO, "qplib", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    const bool has_rows = model->constraint_count > 0;
    fprintf(stream, "%s\n%s\n%d # variables\n", has_rows ? "BQP\nQBL" : "QUBO\nQBB",
            model->sense == CHIMERA_MINIMISE ? "minimize" : "maximize", model->spin_count);
    if (has_rows)
        fprintf(stream, "%d # constraints\n", model->constraint_count);
    write_objective(model, &terms, stream);
    if (has_rows)
        write_entries(model, stream);
    fputs(INFINITY_TEXT " # infinity\n", stream);
    if (has_rows) {
        write_sides(model, true, stream);
        write_sides(model, false, stream);
    }
    fprintf(
        stream,
        "0 # default start value\n0 # start values\n%s0 # default dual value\n0 # dual values\n",
        has_rows ? "0 # default dual value of constraints\n0 # dual values of constraints\n" : "");
    write_names(host, model, false, stream);
    write_names(host, model, true, stream);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
