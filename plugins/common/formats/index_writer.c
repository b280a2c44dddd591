#include "common/formats/index_writer.h"

#include "common/formats/writing.h"
#include "lib/base/memory.h"
#include "lib/base/names.h"
#include "lib/model/unit.h"

#include <math.h>
#include <string.h>

static bool is_line(const chimera_model *model, const struct dialect *dialect, chimera_term term)
{
    return dialect->has_gaps ? !term_is_needless(model, term) : term.weight != 0;
}

/* Converting gives the usual sense, which not every format has. */
static struct error advice_for(const struct dialect *dialect)
{
    struct error advice;
    if ((dialect->sense == CHIMERA_MAXIMISE) == (dialect->problem == CHIMERA_MAXCUT))
        error_format(&advice,
                     "first apply the transform {use: convert, to: %s, keep_objective: false}",
                     problem_name(dialect->problem));
    else
        error_format(&advice, "choose another format, such as lp");
    return advice;
}

static chimera_result check_terms(chimera_host *host, const chimera_model *model,
                                  const struct written_terms *terms, const struct dialect *dialect,
                                  struct index_style style)
{
    /* Converting real weights there and back leaves rounding in the constant. */
    const bool is_exact =
        model->integers ? model->integers->denominator == 1 : model->exact_objective->is_whole;
    const double noise = is_exact ? 0 : 1e-15 * model->total_weight;
    if (fabs(long_decimal_value(terms->constant)) > noise && !style.has_constant)
        return host->fail(host, "the format %s would lose the constant %s; %s", dialect->name,
                          written_constant(terms).text, advice_for(dialect).message);
    for (size_t i = 0; style.omits_weights && i < terms->count; i++)
        if (terms->items[i].weight != 0 &&
            strcmp(written_weight(terms, i, 1, false).text, "1") != 0)
            return host->fail(host, "the format %s would lose the weights", dialect->name);
    return CHIMERA_OK;
}

static struct index_counts count_lines(const chimera_model *model, const struct dialect *dialect,
                                       const struct written_terms *terms, const int32_t *indices)
{
    struct index_counts counts = {.constant = written_constant(terms)};
    if (model->spin_count > 0)
        counts.indices = indices[model->spin_count - 1] - dialect->first_index + 1;
    for (size_t i = 0; i < terms->count; i++)
        *(terms->items[i].v == CHIMERA_NONE ? &counts.linear_lines : &counts.pair_lines) +=
            is_line(model, dialect, terms->items[i]);
    return counts;
}

/* A linear term is written as "i i". */
static void write_line(FILE *stream, const struct written_terms *terms, size_t index,
                       const int32_t *indices, const struct dialect *dialect,
                       struct index_style style)
{
    const chimera_term term = terms->items[index];
    const bool is_linear = term.v == CHIMERA_NONE;
    const int32_t lower = indices[term.u], higher = is_linear ? lower : indices[term.v];
    fprintf(stream, "%s%d %d", style.line_start ? style.line_start : "",
            style.has_higher_index_first ? higher : lower,
            style.has_higher_index_first ? lower : higher);
    if (!style.omits_weights)
        fprintf(stream, " %s",
                written_weight(terms, index, is_linear ? 1 : 1 / dialect->pair_factor, false).text);
    fputc('\n', stream);
}

chimera_result index_list_write(chimera_host *host, const chimera_model *model, FILE *stream,
                                const struct dialect *dialect, struct index_style style)
{
    if (model->problem != dialect->problem || model->sense != dialect->sense)
        return host->fail(host,
                          "the format %s holds %s with the sense %s, and would lose that this is "
                          "%s with the sense %s; %s",
                          dialect->name, problem_name(dialect->problem), sense_name(dialect->sense),
                          problem_name(model->problem), sense_name(model->sense),
                          advice_for(dialect).message);
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, dialect->name, &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    chimera_result result = check_terms(host, model, &terms, dialect, style);
    if (result == CHIMERA_OK) {
        int32_t *indices =
            writing_indices(host, model, dialect->name, dialect->first_index, dialect->has_gaps);
        style.write_header(stream, count_lines(model, dialect, &terms, indices));
        for (size_t i = 0; i < terms.count; i++)
            if (is_line(model, dialect, terms.items[i]))
                write_line(stream, &terms, i, indices, dialect, style);
        free(indices);
    }
    written_terms_free(&terms);
    return result;
}
