/* A CQM of spins alone is an Ising problem, and any other a QUBO. Its fixed variables become
 * constants, and its slacks widen their constraints. */

#include "common/formats/slack.h"
#include "formats/dimod/cqm.h"
#include "formats/dimod/sections.h"
#include "lib/base/memory.h"
#include "lib/model/exact_terms.h"

#include <math.h>

enum role { BIT, SPIN, FIXED, SLACK };

struct conversion {
    const struct cqm *cqm;
    struct json_file *json;
    int32_t *indices; /* of the bits and spins in the result */
    bool *is_used;    /* of the slacks */
};

static enum role role_of(struct cqm_variable variable)
{
    const bool is_whole = variable.type != VARTYPE_REAL;
    const double lower = is_whole ? ceil(variable.lower) : variable.lower,
                 upper = is_whole ? floor(variable.upper) : variable.upper;
    if (lower == upper && isfinite(lower))
        return FIXED;
    if (variable.type == VARTYPE_SPIN)
        return SPIN;
    return variable.type == VARTYPE_BINARY || (is_whole && lower == 0 && upper == 1) ? BIT : SLACK;
}

/* A variable of the file is factor * (the result's variable) + constant. A slack keeps its index.
 */
struct form {
    int32_t index;
    int factor;
    double constant;
    bool is_slack;
};

static struct form form_of(const struct conversion *conversion, int32_t position, bool keeps_spins)
{
    if (position == CHIMERA_NONE)
        return (struct form){CHIMERA_NONE, 0, 1};
    const struct cqm_variable variable = conversion->cqm->variables[position];
    const enum role role = role_of(variable);
    if (role == FIXED)
        return (struct form){CHIMERA_NONE, 0,
                             variable.type == VARTYPE_REAL ? variable.lower : ceil(variable.lower)};
    if (role == SLACK)
        return (struct form){position, 1, 0, true};
    const int32_t index = conversion->indices[position];
    return role == SPIN && !keeps_spins ? (struct form){index, 2, -1} : (struct form){index, 1};
}

/* The weights of (a u + b)(c v + d) times that of a term. */
struct expansion {
    struct long_decimal pair, linear[2], constant;
};

static bool multiply(double weight, double first, double second, struct long_decimal *product)
{
    *product = long_decimal_of(first == 0 || second == 0 ? 0 : weight);
    return exact_multiply(product, long_decimal_of(first)) &&
           exact_multiply(product, long_decimal_of(second)) &&
           isfinite(long_decimal_value(*product));
}

static bool expand(double weight, const struct form forms[2], struct expansion *expansion)
{
    return multiply(weight, forms[0].factor, forms[1].factor, &expansion->pair) &&
           multiply(weight, forms[0].factor, forms[1].constant, &expansion->linear[0]) &&
           multiply(weight, forms[0].constant, forms[1].factor, &expansion->linear[1]) &&
           multiply(weight, forms[0].constant, forms[1].constant, &expansion->constant);
}

static bool refuse_variable(const struct conversion *conversion, int32_t position, size_t place,
                            const char *fault)
{
    const struct cqm *cqm = conversion->cqm;
    return BINARY_FAIL(conversion->json, place,
                       "the %s variable '%.60s' %s; a variable must be binary, a spin, fixed, or "
                       "the slack of one hard constraint",
                       cqm->variables[position].type == VARTYPE_REAL ? "real" : "integer",
                       cqm->labels.texts[position], fault);
}

static void choose_variables(struct conversion *conversion)
{
    const struct cqm *cqm = conversion->cqm;
    struct json_file *json = conversion->json;
    int32_t spin_count = 0;
    for (size_t i = 0; i < cqm->variable_count; i++) {
        const enum role role = role_of(cqm->variables[i]);
        conversion->indices[i] = json->labels.count;
        spin_count += role == SPIN;
        if (role == SPIN || role == BIT)
            label_list_add(&json->labels, copy_text(cqm->labels.texts[i]));
    }
    json->problem =
        spin_count > 0 && spin_count == json->labels.count ? CHIMERA_ISING : CHIMERA_QUBO;
    if (spin_count > 0 && json->problem == CHIMERA_QUBO && json->source->problem != CHIMERA_QUBO)
        json->file.host->log(
            json->file.host, CHIMERA_LOG_WARNING,
            "%s:1:1: the model mixes spins and binary variables; its spins become x = (1 + s) / 2",
            json->source->path);
}

static bool convert_term(const struct conversion *conversion, chimera_term term)
{
    struct json_file *json = conversion->json;
    const bool keeps_spins = json->problem == CHIMERA_ISING;
    const struct form forms[] = {form_of(conversion, term.u, keeps_spins),
                                 form_of(conversion, term.v, keeps_spins)};
    for (int i = 0; i < 2; i++)
        if (forms[i].is_slack)
            return refuse_variable(conversion, forms[i].index, 0, "stands in the objective");
    if (forms[0].factor == 1 && (forms[1].factor == 1 || term.v == CHIMERA_NONE))
        return term_file_append(&json->file,
                                (chimera_term){forms[0].index, forms[1].index, term.weight}) ||
               BINARY_FAIL(json, 0, TOO_LARGE);
    struct expansion expansion;
    struct terms *parts = &json->file.remainders;
    if (!expand(term.weight, forms, &expansion))
        return BINARY_FAIL(json, 0, "the objective " ROW_TOO_LONG);
    terms_add_in_parts(parts, forms[0].index, forms[1].index, expansion.pair);
    for (int i = 0; i < 2; i++)
        terms_add_in_parts(parts, forms[i].index, CHIMERA_NONE, expansion.linear[i]);
    terms_add_constant(&json->file.terms, expansion.constant);
    return parts->count <= MODEL_MAX_TERMS || BINARY_FAIL(json, 0, TOO_LARGE);
}

static bool refuse_row(const struct conversion *conversion, const struct cqm_row *row,
                       const char *fault)
{
    return BINARY_FAIL(conversion->json, row->place, "the constraint '%.60s' %s", row->heading.name,
                       fault);
}

static bool add_entry(const struct conversion *conversion, const struct cqm_row *row,
                      struct form form, struct long_decimal factor, struct slack_row *parts)
{
    if (!form.is_slack) {
        constraint_list_add_exactly(&conversion->json->file.constraints, form.index, factor);
        *APPEND(parts->factors, parts->factor_count) = factor;
        return true;
    }
    if (row->heading.softness != CHIMERA_HARD)
        return refuse_variable(conversion, form.index, row->place, "stands in a soft constraint");
    if (conversion->is_used[form.index])
        return refuse_variable(conversion, form.index, row->place, "stands in several constraints");
    conversion->is_used[form.index] = true;
    const struct cqm_variable variable = conversion->cqm->variables[form.index];
    *APPEND(parts->slacks, parts->slack_count) = (struct slack){
        factor, variable.lower, variable.upper, variable.type == VARTYPE_INTEGER, form.index};
    return true;
}

static bool add_entries(const struct conversion *conversion, const struct cqm_row *row,
                        struct sides *sides, struct slack_row *parts)
{
    for (size_t i = 0; i < row->lhs.count; i++) {
        const chimera_term term = row->lhs.items[i];
        const struct form forms[] = {form_of(conversion, term.u, false),
                                     form_of(conversion, term.v, false)};
        char *const *labels = conversion->cqm->labels.texts;
        struct expansion expansion;
        if (forms[0].factor != 0 && forms[1].factor != 0)
            return BINARY_FAIL(conversion->json, row->place,
                               "the constraint '%.60s' is quadratic, in '%.60s' and '%.60s'; only "
                               "linear constraints are read",
                               row->heading.name, labels[term.u], labels[term.v]);
        if (!expand(term.weight, forms, &expansion) || !sides_subtract(sides, expansion.constant))
            return refuse_row(conversion, row, ROW_TOO_LONG);
        for (int k = 0; k < 2; k++)
            if (expansion.linear[k].mantissa != 0 &&
                !add_entry(conversion, row, forms[k], expansion.linear[k], parts))
                return false;
    }
    return sides_subtract(sides, long_decimal_of(row->lhs.constant)) ||
           refuse_row(conversion, row, ROW_TOO_LONG);
}

static bool convert_row(const struct conversion *conversion, const struct cqm_row *row)
{
    const chimera_constraint heading = row->heading;
    if (heading.lower == INFINITY || heading.upper == -INFINITY)
        return refuse_row(conversion, row, "has an infinite right side, which no state meets");
    struct sides sides = {.has_lower = isfinite(heading.lower),
                          .has_upper = isfinite(heading.upper)};
    sides.lower = long_decimal_of(sides.has_lower ? heading.lower : 0);
    sides.upper = long_decimal_of(sides.has_upper ? heading.upper : 0);
    struct slack_row parts = {0};
    const char *fault = NULL;
    bool is_converted = add_entries(conversion, row, &sides, &parts);
    const struct slack *slack = is_converted ? slacks_take_out(&parts, &sides, &fault) : NULL;
    if (slack)
        is_converted = refuse_variable(conversion, slack->variable, row->place, fault);
    free(parts.factors);
    free(parts.slacks);
    if (!is_converted)
        return false;
    struct constraint_list *list = &conversion->json->file.constraints;
    constraint_list_end_with_sides(list, heading, sides);
    return !list->lost_digits || refuse_row(conversion, row, ROW_TOO_LONG);
}

bool cqm_convert(const struct cqm *cqm, struct json_file *json)
{
    struct conversion conversion = {cqm, json, allocate(cqm->variable_count, sizeof(int32_t)),
                                    allocate(cqm->variable_count, sizeof(bool))};
    choose_variables(&conversion);
    json->file.terms.constant = cqm->objective.constant;
    bool is_converted = true;
    for (size_t i = 0; is_converted && i < cqm->objective.count; i++)
        is_converted = convert_term(&conversion, cqm->objective.items[i]);
    for (size_t i = 0; is_converted && i < cqm->row_count; i++)
        is_converted = convert_row(&conversion, &cqm->rows[i]);
    for (int32_t i = 0; is_converted && i < cqm->labels.count; i++)
        if (role_of(cqm->variables[i]) == SLACK && !conversion.is_used[i])
            is_converted = refuse_variable(&conversion, i, 0, "stands in no constraint");
    free(conversion.indices);
    free(conversion.is_used);
    return is_converted;
}
