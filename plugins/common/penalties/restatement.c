#include "common/penalties/restatement.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* Sums and products of long decimals are exact up to here. */
enum { EXACT_DIGITS = 36 };

/* How the new variables follow from the input's. */
struct auxiliaries {
    int32_t input_count;
    struct linear_form *forms;
    size_t count;
};

static struct long_decimal halved(struct long_decimal number, int how_often)
{
    for (int i = 0; i < how_often; i++) {
        number = number.mantissa % 2 == 0
                     ? (struct long_decimal){number.mantissa / 2, number.exponent}
                     : long_decimal_product(number, (struct long_decimal){5, -1});
    }
    return number;
}

static struct long_decimal in_sense(const chimera_model *model, struct long_decimal number)
{
    return long_decimal_times(number, model->sense == CHIMERA_MAXIMISE ? -1 : 1);
}

static void count_digits(struct restatement *restatement, double size, struct long_decimal weight)
{
    restatement->total += fabs(size);
    if (weight.mantissa != 0 && weight.exponent < restatement->finest_place)
        restatement->finest_place = weight.exponent;
}

/* A label of the input's that began with the prefix could be made a second time. */
static char *unused_prefix(const chimera_model *input, const char *word)
{
    size_t underscores = 1, length = strlen(word);
    for (int32_t spin = 0; spin < input->spin_count; spin++) {
        if (strncmp(input->labels[spin], word, length) != 0)
            continue;
        size_t own = strspn(input->labels[spin] + length, "_");
        underscores = own >= underscores ? own + 1 : underscores;
    }
    char *prefix = memset(allocate(length + underscores + 1, 1), '_', length + underscores);
    for (size_t i = 0; i < length; i++)
        prefix[i] = word[i];
    return prefix;
}

/* Numbers stay numbers, since many programs take no other labels. CHIMERA_NONE if one is not. */
static int64_t first_unused_number(const chimera_model *input)
{
    int64_t unused = 0;
    for (int32_t spin = 0; spin < input->spin_count; spin++) {
        struct long_decimal number;
        if (!long_decimal_parse_whole(input->labels[spin], &number) ||
            long_decimal_value(number) > INT32_MAX)
            return CHIMERA_NONE;
        unused = (int64_t)fmax((double)unused, long_decimal_value(number) + 1);
    }
    return unused;
}

void restatement_start(struct restatement *restatement, const chimera_model *input,
                       const char *prefix, chimera_mapping *mapping)
{
    const chimera_problem problem =
        input->problem == CHIMERA_MAXCUT && !model_is_plain(input) ? CHIMERA_QUBO : input->problem;
    const bool is_decimal = wide_unit(input).denominator == 1; /* else the input is plain */
    *restatement = (struct restatement){
        .input = input,
        .problem = problem,
        .variable_count = input->spin_count,
        .terms = is_decimal                  ? terms_of_wide_form(input, problem, true)
                 : problem == CHIMERA_MAXCUT ? terms_of_cut(input, -2 * input->objective_scale)
                                             : terms_of_objective(input, problem),
        .prefix = unused_prefix(input, prefix),
        .next_number = first_unused_number(input),
        .auxiliaries = allocate(1, sizeof(struct auxiliaries)),
        .finest_place = INT_MAX};
    restatement->auxiliaries->input_count = input->spin_count;
    mapping->context = restatement->auxiliaries;
    count_digits(restatement, restatement->terms.constant, terms_constant(&restatement->terms));
    count_digits(restatement, input->total_weight,
                 (struct long_decimal){1, wide_unit(input).exponent});
}

struct long_decimal product_cost(const chimera_model *input, int32_t product)
{
    const struct unit unit = wide_unit(input);
    return long_decimal_times((struct long_decimal){unit.numerator, unit.exponent},
                              wide_product_weight(input, product));
}

/* On the result's own variables: spins, or x. */
static void add_term(struct restatement *restatement, int32_t u, int32_t v,
                     struct long_decimal cost)
{
    restatement->is_too_large |= restatement->terms.count > MODEL_MAX_TERMS;
    if (cost.mantissa == 0 || restatement->is_too_large)
        return;
    const struct long_decimal weight = in_sense(restatement->input, cost);
    count_digits(restatement, long_decimal_value(weight), weight);
    const int degree = (u != CHIMERA_NONE) + (v != CHIMERA_NONE);
    if (degree == 0 || restatement->problem == CHIMERA_QUBO)
        restatement->added_mean = long_decimal_sum(restatement->added_mean, halved(cost, degree));
    if (degree == 0)
        terms_add_constant(&restatement->terms, weight);
    else
        terms_add_in_parts(&restatement->terms, u > v ? u : v, u > v ? v : u, weight);
}

/* x = (1 + s) / 2 */
void restatement_add_cost(struct restatement *restatement, int32_t u, int32_t v,
                          struct long_decimal cost)
{
    const int degree = (u != CHIMERA_NONE) + (v != CHIMERA_NONE);
    if (restatement->problem == CHIMERA_ISING && degree > 0) {
        cost = halved(cost, degree);
        add_term(restatement, CHIMERA_NONE, CHIMERA_NONE, cost);
        if (degree == 2) {
            add_term(restatement, u, CHIMERA_NONE, cost);
            add_term(restatement, v, CHIMERA_NONE, cost);
        }
    }
    add_term(restatement, u, v, cost);
}

void restatement_keep_product(struct restatement *restatement, int32_t product)
{
    const chimera_model *input = restatement->input;
    product_list_add_exactly(&restatement->products, input->products[product].variables,
                             input->products[product].degree,
                             in_sense(input, product_cost(input, product)));
}

/* In spins the form is (c' + sum of a s) / 2, with c' = 2 c + sum of a. */
void restatement_add_square(struct restatement *restatement, const struct linear_form *form,
                            struct long_decimal cost)
{
    const bool is_in_spins = restatement->problem == CHIMERA_ISING;
    restatement->is_too_large |= form->count * form->count / 2 > MODEL_MAX_TERMS;
    if (restatement->is_too_large)
        return;
    wide_t constant = (is_in_spins ? 2 : 1) * form->constant;
    for (size_t i = 0; is_in_spins && i < form->count; i++)
        constant += form->terms[i].factor;
    cost = halved(cost, is_in_spins ? 2 : 0);
    struct long_decimal fixed = long_decimal_times(long_decimal_times(cost, constant), constant);
    for (size_t i = 0; i < form->count; i++) {
        const struct form_term term = form->terms[i];
        const struct long_decimal own = long_decimal_times(cost, term.factor);
        if (is_in_spins)
            fixed = long_decimal_sum(fixed, long_decimal_times(own, term.factor));
        add_term(restatement, term.variable, CHIMERA_NONE,
                 long_decimal_times(own, 2 * constant + (is_in_spins ? 0 : term.factor)));
        for (size_t k = 0; k < i; k++)
            add_term(restatement, term.variable, form->terms[k].variable,
                     long_decimal_times(own, 2 * form->terms[k].factor));
    }
    add_term(restatement, CHIMERA_NONE, CHIMERA_NONE, fixed);
}

/* d (d - 1) / 2 = ((2 d - 1)^2 - 1) / 8 */
void restatement_add_two_valued(struct restatement *restatement, const struct linear_form *form,
                                struct long_decimal cost)
{
    struct linear_form doubled = {.constant = 2 * form->constant - 1};
    for (size_t i = 0; i < form->count; i++)
        form_add(&doubled, form->terms[i].variable, 2 * form->terms[i].factor);
    restatement_add_square(restatement, &doubled, halved(cost, 3));
    add_term(restatement, CHIMERA_NONE, CHIMERA_NONE, long_decimal_times(halved(cost, 3), -1));
    free(doubled.terms);
}

void form_add(struct linear_form *form, int32_t variable, wide_t factor)
{
    *APPEND(form->terms, form->count) = (struct form_term){variable, factor};
}

/* The weights double, and the last makes up the rest of the range. */
void form_subtract_slack(struct restatement *restatement, struct linear_form *form, wide_t range,
                         wide_t spacing, const char *name)
{
    size_t label_count = (size_t)(restatement->variable_count - restatement->input->spin_count);
    for (wide_t left = wide_size(range); left > 0; left -= spacing, spacing *= 2) {
        restatement->is_too_large |= restatement->variable_count == MODEL_MAX_SPINS;
        if (restatement->is_too_large)
            return;
        *APPEND(restatement->new_labels, label_count) =
            restatement->next_number != CHIMERA_NONE
                ? format_text("%" PRId64, restatement->next_number++)
                : format_text("%s%s_%zu", restatement->prefix, name, form->new_count);
        form->new_count++;
        form_add(form, restatement->variable_count++,
                 (range > 0 ? -1 : 1) * wide_min(spacing, left));
    }
}

void restatement_end_form(struct restatement *restatement, struct linear_form *form)
{
    if (form->new_count > 0)
        *APPEND(restatement->auxiliaries->forms, restatement->auxiliaries->count) = *form;
    else
        free(form->terms);
    *form = (struct linear_form){0};
}

bool restatement_keeps_every_digit(const struct restatement *restatement)
{
    return !restatement->terms.lost_digits && !restatement->products.lost_digits &&
           !restatement->constraints.lost_digits && wide_error(restatement->input) == 0 &&
           log10l(restatement->total) - restatement->finest_place <= EXACT_DIGITS;
}

chimera_draft restatement_draft(struct restatement *restatement, const char *const *labels)
{
    const chimera_model *input = restatement->input;
    chimera_draft draft = terms_draft(&restatement->terms, restatement->problem, input);
    draft.sense = input->sense;
    draft.variable_count = restatement->variable_count;
    draft.labels = labels;
    draft.layout = draft.variable_count == input->spin_count ? input->layout : NULL;
    draft.has_exact_weights = true;
    if (wide_unit(input).denominator > 1)
        draft_inherit_unit(&draft, input);
    draft_set_products(&draft, &restatement->products);
    draft_set_constraints(&draft, &restatement->constraints);
    return draft;
}

void restatement_free(struct restatement *restatement)
{
    free(restatement->new_labels);
    free(restatement->prefix);
    free(restatement->terms.items);
    product_list_free(&restatement->products);
    constraint_list_free(&restatement->constraints);
}

chimera_result restatement_emit(struct restatement *restatement, chimera_host *host,
                                chimera_mapping *mapping)
{
    const chimera_model *input = restatement->input;
    const char **labels = allocate((size_t)restatement->variable_count, sizeof *labels);
    for (int32_t i = 0; i < restatement->variable_count; i++)
        labels[i] = i < input->spin_count ? input->labels[i]
                                          : restatement->new_labels[i - input->spin_count];
    const chimera_draft draft = restatement_draft(restatement, labels);
    mapping->is_relaxation = mapping->keeps_every_digit =
        restatement_keeps_every_digit(restatement);
    mapping->keeps_optimum = restatement->is_exact && mapping->is_relaxation;
    mapping->energy_scale =
        objective_per_energy(draft.problem, draft.sense) / input->objective_scale;
    mapping->energy_shift =
        long_decimal_value(restatement->added_mean) / fabs(input->objective_scale);
    host->statistic(host, "new_variables", draft.variable_count - input->spin_count);
    chimera_result result =
        restatement->is_too_large
            ? host->skip(host, "the result would have more than %d terms or %d variables",
                         MODEL_MAX_TERMS, MODEL_MAX_SPINS)
        : restatement->constraints.lost_digits ? host->fail(host, BOUNDS_TOO_LONG)
                                               : host->emit(host, &draft);
    for (int32_t i = input->spin_count; i < restatement->variable_count; i++)
        free((void *)labels[i]);
    free(labels);
    restatement_free(restatement);
    return result;
}

void restatement_restore(chimera_host *host, void *context, const int8_t *result_state,
                         int8_t *input_state)
{
    (void)host;
    memcpy(input_state, result_state, (size_t)((const struct auxiliaries *)context)->input_count);
}

/* Taking the larger weights first reaches every sum that they can make. */
static void set_new_variables(const struct linear_form *form, int8_t *state)
{
    const size_t first_new = form->count - form->new_count;
    wide_t rest = form->constant;
    for (size_t i = 0; i < first_new; i++)
        rest += state[form->terms[i].variable] > 0 ? form->terms[i].factor : 0;
    for (size_t i = form->count; i-- > first_new;) {
        const wide_t factor = form->terms[i].factor;
        const bool helps = (factor < 0) == (rest > 0) && wide_size(factor) <= wide_size(rest);
        state[form->terms[i].variable] = helps ? 1 : -1;
        rest += helps ? factor : 0;
    }
}

void restatement_project(chimera_host *host, void *context, const int8_t *input_state,
                         int8_t *result_state)
{
    (void)host;
    const struct auxiliaries *auxiliaries = context;
    memcpy(result_state, input_state, (size_t)auxiliaries->input_count);
    for (size_t i = 0; i < auxiliaries->count; i++)
        set_new_variables(&auxiliaries->forms[i], result_state);
}

void restatement_release(void *context)
{
    struct auxiliaries *auxiliaries = context;
    for (size_t i = 0; i < auxiliaries->count; i++)
        free(auxiliaries->forms[i].terms);
    free(auxiliaries->forms);
    free(auxiliaries);
}
