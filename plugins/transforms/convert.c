/* The same problem as an Ising problem, a QUBO or a MaxCut problem. In the last, fields become
 * edges to one more node. */
#include "common/penalties/carrying.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/exact_terms.h"
#include "lib/model/model.h"

#include <math.h>
#include <string.h>

/* The choices are in the order of chimera_problem. */
static const chimera_option options[] = {{"to", CHIMERA_OPTION_CHOICE, "ising",
                                          "the kind of problem to make",
                                          .choices = "ising qubo maxcut"},
                                         {"keep_objective", CHIMERA_OPTION_BOOLEAN, "true",
                                          "whether every state keeps its objective; if not, the "
                                          "result has its usual sense and no constant"},
                                         {0}};

struct conversion {
    int32_t spin_count; /* of the input */
    bool has_field_node;
    /* These extend the input's, while the draft is made. */
    const char **labels;
    int32_t *qubits;
    char field_label[32];
};

static bool has_label(const chimera_model *model, const char *label)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        if (strcmp(model->labels[spin], label) == 0)
            return true;
    return false;
}

/* The node comes last, and is named "field" unless that is taken. */
static void add_field_node(struct conversion *conversion, const chimera_model *input,
                           chimera_draft *draft, chimera_layout *layout)
{
    size_t count = (size_t)input->spin_count;
    snprintf(conversion->field_label, sizeof conversion->field_label, "field");
    for (int number = 2; has_label(input, conversion->field_label); number++)
        snprintf(conversion->field_label, sizeof conversion->field_label, "field%d", number);
    conversion->labels =
        memcpy(allocate(count + 1, sizeof(char *)), input->labels, count * sizeof(char *));
    conversion->labels[count] = conversion->field_label;
    draft->labels = conversion->labels;
    draft->variable_count++;
    if (!layout->qubits)
        return;
    conversion->qubits =
        memcpy(allocate(count + 1, sizeof(int32_t)), layout->qubits, count * sizeof(int32_t));
    conversion->qubits[count] = CHIMERA_NONE;
    layout->qubits = conversion->qubits;
    layout->field_spin = input->spin_count;
}

static struct terms restate(const chimera_model *input, chimera_problem problem,
                            bool keeps_objective)
{
    if (needs_exact_terms(input))
        return terms_of_wide_form(input, problem, keeps_objective);
    if (problem == CHIMERA_MAXCUT)
        return terms_of_cut(input, keeps_objective ? -2 * input->objective_scale : 1);
    /* As a plain Ising problem, the input's objective is its H. */
    chimera_model plain = *input;
    plain.objective_scale = 1;
    return terms_of_objective(keeps_objective ? input : &plain, problem);
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    chimera_problem problem = host->option(host, "to")->choice + CHIMERA_ISING;
    bool keeps_objective = host->option(host, "keep_objective")->integer;
    struct conversion *conversion = mapping->context = allocate(1, sizeof *conversion);
    conversion->spin_count = input->spin_count;
    if (!model_is_plain(input))
        return emit_with_constraints_and_products(host, input, problem, keeps_objective, NULL,
                                                  mapping);
    conversion->has_field_node = problem == CHIMERA_MAXCUT && input->has_fields;

    struct terms terms = restate(input, problem, keeps_objective);
    chimera_draft draft = terms_draft(&terms, problem, input);
    chimera_layout layout = *input->layout;
    draft.layout = &layout;
    draft.sense = keeps_objective ? input->sense : CHIMERA_SENSE_UNSTATED;
    if (!keeps_objective)
        draft_set_constant(&draft, (struct long_decimal){0});
    draft_inherit_unit(&draft, input);
    if (conversion->has_field_node)
        add_field_node(conversion, input, &draft, &layout);
    draft.has_no_unit = needs_exact_terms(input);
    mapping->keeps_optimum = draft.has_no_unit || unit_can_be_inherited(input);
    mapping->keeps_every_digit = draft.has_no_unit && !terms.lost_digits;
    mapping->energy_scale =
        keeps_objective ? (problem == CHIMERA_MAXCUT ? 0.5 : 1) / fabs(input->objective_scale) : 1;
    chimera_result result = host->emit(host, &draft);
    free(terms.items);
    free(conversion->labels);
    free(conversion->qubits);
    return result;
}

static void restore(chimera_host *host, void *context, const int8_t *result_state,
                    int8_t *input_state)
{
    (void)host;
    const struct conversion *conversion = context;
    int upward = conversion->has_field_node ? result_state[conversion->spin_count] : 1;
    for (int32_t spin = 0; spin < conversion->spin_count; spin++)
        input_state[spin] = (int8_t)(result_state[spin] * upward);
}

static void project(chimera_host *host, void *context, const int8_t *input_state,
                    int8_t *result_state)
{
    (void)host;
    const struct conversion *conversion = context;
    memcpy(result_state, input_state, (size_t)conversion->spin_count);
    if (conversion->has_field_node)
        result_state[conversion->spin_count] = 1;
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "convert"),
                  .summary = "restates the problem as Ising, QUBO or MaxCut",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 2,
                  .apply = apply,
                  .restore = restore,
                  .project = project,
                  .release = free};
