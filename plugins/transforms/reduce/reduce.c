/* Takes out the spins whose values follow from the others', and keeps the optimum. */
#include "remainder.h"
#include "rules.h"

#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/exact_terms.h"
#include "lib/model/model.h"
#include "lib/text/gzip.h"

#include <math.h>
#include <string.h>

/* The later passes over the whole graph find little, and each costs as much as the first. */
enum { MAX_PASSES = 16 };

static const char *const rule_names[RULE_COUNT] = {"degree", "dominating", "triangle", "similar",
                                                   "roof"};

static const chimera_option options[] = {
    {"rules", CHIMERA_OPTION_CHOICE, "[degree, dominating, triangle, similar, roof]",
     "the rules to apply", .choices = "degree dominating triangle similar roof", .is_list = true},
    {"keep_graph", CHIMERA_OPTION_BOOLEAN, "false",
     "add no coupler, so that an annealer's graph stays one"},
    {"split", CHIMERA_OPTION_BOOLEAN, "true",
     "in a solve step: hand the solver the connected components one by one"},
    {"certificate", CHIMERA_OPTION_BOOLEAN, "false",
     "for auto: keep to the rules degree and dominating, and hand their steps on for verify"},
    {0}};

/* The row rules come first, and the graph is that of the variables that they leave free. */
struct reduction {
    struct row_reduction *by_rows;        /* NULL for a plain input */
    int32_t spin_count, node_count, root; /* of the graph */
    struct removal *removals;
    size_t removal_count;
    int32_t *kept; /* by spin of the result: the graph's node; NULL if no plain problem was left */
    int32_t kept_count;
};

struct tally {
    bool is_used[RULE_COUNT];
    size_t removed[RULE_COUNT];
};

static void apply_local_rules(struct shrinking_graph *graph, struct tally *tally)
{
    static bool (*const rules[])(struct shrinking_graph *,
                                 int32_t) = {[RULE_DEGREE] = apply_low_degree,
                                             [RULE_DOMINATING] = apply_dominating_edge,
                                             [RULE_TRIANGLE] = apply_triangle};
    for (int32_t node; (node = next_changed_node(graph)) != CHIMERA_NONE;) {
        for (size_t rule = 0; node != graph->root && rule < COUNT_OF(rules); rule++) {
            if (tally->is_used[rule] && rules[rule](graph, node)) {
                tally->removed[rule]++;
                break;
            }
        }
    }
}

static bool apply_global_rule(struct shrinking_graph *graph, struct tally *tally, enum rule rule)
{
    size_t before = graph->removal_count;
    if (tally->is_used[rule])
        (rule == RULE_SIMILAR ? merge_similar_nodes : fix_by_roof_duality)(graph);
    tally->removed[rule] += graph->removal_count - before;
    apply_local_rules(graph, tally);
    return graph->removal_count > before;
}

static void shrink(chimera_host *host, struct shrinking_graph *graph)
{
    struct tally tally = {{false}};
    const chimera_value *rules = host->option(host, "rules");
    for (size_t i = 0; i < rules->item_count; i++)
        tally.is_used[rules->items[i]->choice] = !host->option(host, "certificate")->integer ||
                                                 rules->items[i]->choice <= RULE_DOMINATING;
    apply_local_rules(graph, &tally);
    bool has_shrunk = true;
    for (int pass = 0; has_shrunk && pass < MAX_PASSES; pass++) {
        has_shrunk = apply_global_rule(graph, &tally, RULE_SIMILAR);
        has_shrunk |= apply_global_rule(graph, &tally, RULE_ROOF);
    }
    for (int rule = 0; rule < RULE_COUNT; rule++)
        host->statistic(host, rule_names[rule], (double)tally.removed[rule]);
}

static void shrink_and_attach_steps(chimera_host *host, struct shrinking_graph *graph)
{
    struct text_builder steps, packed;
    graph->steps = text_builder_open(&steps);
    fprintf(graph->steps, "reduction root %d\n",
            graph->root == CHIMERA_NONE ? graph->node_count : graph->root);
    shrink(host, graph);
    text_builder_close(&steps);
    gzip_write_quickly(text_builder_open(&packed), steps.text, steps.length);
    text_builder_close(&packed);
    host->attach_file(host, "reduction.txt.gz", packed.text, packed.length);
    free(steps.text);
    free(packed.text);
}

/* Whether the host can take the result's weights as whole numbers of half units. */
static bool has_room_for_halves(const chimera_model *model)
{
    return !model->integers || model->total_weight <= 0x1p49 * model->integers->unit;
}

static double in_energy(const chimera_model *model, wide_t halves)
{
    return unit_times(wide_unit(model), halves) / 2;
}

/* How the result is written. If it can, it has the input's objectives and sense. Where the host
 * would lose digits of those, it is H in the graph's own numbers, or in multiples of them. */
struct scaling {
    bool keeps_objective;
    struct unit unit; /* of the result, for one of the input's wide units */
    double energy_scale;
};

static struct scaling choose_scaling(const chimera_model *input, chimera_draft *draft)
{
    enum { LEAST_EXPONENT = -300, LIFT = 100 }; /* clear of subnormal numbers */
    struct unit unit = wide_unit(input);
    draft_inherit_unit(draft, input);
    /* Halved once by the rules, and once more on the way from MaxCut. */
    draft->unit_denominator *= 2;
    if (input->integers
            ? draft->unit_numerator > 0 && draft->unit_denominator <= MODEL_MAX_UNIT_PART
            : unit.exponent >= LEAST_EXPONENT)
        return (struct scaling){true, unit, 1 / fabs(input->objective_scale)};
    draft->unit_numerator = draft->unit_denominator = draft->unit_exponent = 0;
    if (!input->integers)
        return (struct scaling){false, {unit.numerator, 1, unit.exponent + LIFT}, pow(10, -LIFT)};
    int64_t factor = has_room_for_halves(input) ? 2 : 1;
    return (struct scaling){false, {factor, 1, 0}, input->integers->unit / (double)factor};
}

/* What is left of the graph. */
static struct terms remaining_terms(const chimera_model *input, const struct shrinking_graph *graph,
                                    struct scaling scaling, struct reduction *reduction)
{
    int32_t *spins = allocate((size_t)graph->node_count, sizeof *spins);
    for (int32_t node = 0; node < graph->node_count; node++) {
        bool is_kept = node != graph->root && !graph->nodes[node].is_gone;
        spins[node] = is_kept ? reduction->kept_count : CHIMERA_NONE;
        if (is_kept)
            reduction->kept[reduction->kept_count++] = node;
    }
    struct terms terms = {0};
    const double factor = (scaling.keeps_objective ? input->objective_scale : 1) / 2;
    for (int32_t spin = 0; spin < reduction->kept_count; spin++) {
        const struct node *node = &graph->nodes[reduction->kept[spin]];
        for (const struct link *link = node->links; link < node->links + node->degree; link++) {
            int32_t other = spins[link->neighbour];
            if (other < spin && input->integers)
                terms_add(&terms, spin, other, factor * unit_times(scaling.unit, link->weight));
            else if (other < spin)
                terms_add_exactly(&terms, spin, other, link->weight, scaling.unit, factor);
        }
    }
    free(spins);
    if (scaling.keeps_objective)
        terms_set_constant_at(&terms, input, graph->offset);
    return terms;
}

static chimera_result emit_result(chimera_host *host, const chimera_model *input,
                                  const struct reduction *reduction, chimera_draft draft)
{
    const char **labels = allocate((size_t)reduction->kept_count, sizeof *labels);
    int32_t *qubits = allocate((size_t)reduction->kept_count, sizeof *qubits);
    chimera_layout layout = *input->layout;
    layout.qubits = qubits;
    layout.field_spin = CHIMERA_NONE;
    for (int32_t spin = 0; spin < reduction->kept_count; spin++) {
        labels[spin] = input->labels[reduction->kept[spin]];
        if (input->layout->qubits)
            qubits[spin] = input->layout->qubits[reduction->kept[spin]];
        if (reduction->kept[spin] == input->layout->field_spin)
            layout.field_spin = spin;
    }
    draft.variable_count = reduction->kept_count;
    draft.labels = labels;
    draft.layout = &layout;
    chimera_result result = host->emit(host, &draft);
    free(labels);
    free(qubits);
    return result;
}

static chimera_result reduce_graph(chimera_host *host, const chimera_model *input,
                                   chimera_mapping *mapping)
{
    struct shrinking_graph graph =
        shrinking_graph_make(input, !host->option(host, "keep_graph")->integer);
    if (host->option(host, "certificate")->integer && host->attach_file &&
        has_room_for_halves(input))
        shrink_and_attach_steps(host, &graph);
    else if (has_room_for_halves(input))
        shrink(host, &graph);
    else
        host->log(host, CHIMERA_LOG_WARNING,
                  "reduce takes out nothing: the weights have too many digits to be halved");
    struct reduction *reduction = mapping->context;
    *reduction = (struct reduction){reduction->by_rows,
                                    input->spin_count,
                                    graph.node_count,
                                    graph.root,
                                    graph.removals,
                                    graph.removal_count,
                                    allocate((size_t)graph.node_count, sizeof(int32_t))};
    chimera_draft draft = {sizeof draft, CHIMERA_ISING};
    struct scaling scaling = choose_scaling(input, &draft);
    struct terms terms = remaining_terms(input, &graph, scaling, reduction);
    draft.sense = scaling.keeps_objective ? input->sense : CHIMERA_MINIMISE;
    draft.terms = terms.items;
    draft.term_count = terms.count;
    draft_set_constant(&draft, terms_constant(&terms));
    mapping->keeps_optimum = true;
    mapping->keeps_every_digit = !input->integers && !terms.lost_digits;
    if (reduction->by_rows && scaling.keeps_objective) {
        mapping->keeps_every_digit = !terms.lost_digits;
        mapping->is_relaxation = true;
    }
    mapping->energy_scale = scaling.energy_scale;
    mapping->energy_shift = in_energy(input, graph.offset);
    mapping->split_components = host->option(host, "split")->integer;
    host->statistic(host, "spins_after", reduction->kept_count);
    chimera_result result = emit_result(host, input, reduction, draft);
    free(terms.items);
    shrinking_graph_free(&graph);
    return result;
}

static void count_row_rules(chimera_host *host, const struct row_reduction *by_rows,
                            const chimera_model *rest)
{
    int32_t slack_count = 0;
    for (int32_t spin = 0; spin < by_rows->input->spin_count; spin++)
        slack_count += by_rows->fates[spin] == SLACK;
    host->statistic(host, "fixed", by_rows->input->spin_count - rest->spin_count - slack_count);
    host->statistic(host, "slack", slack_count);
    host->statistic(host, "constraints_before", by_rows->input->constraint_count);
    host->statistic(host, "constraints_after", rest->constraint_count);
    host->statistic(host, "spins_after", rest->spin_count);
}

/* Makes a mapping from `rest` one from the input, which has the same objectives. */
static void extend_mapping(chimera_mapping *mapping, const chimera_model *input,
                           const chimera_model *rest, bool is_exact)
{
    const double scale = rest->objective_scale / input->objective_scale,
                 shift = -energy_over_objective(input, exact_objective_at(input, 0),
                                                exact_objective_at(rest, 0));
    mapping->energy_shift = decimal_sum(shift, scale * mapping->energy_shift);
    mapping->energy_scale *= scale;
    /* The costs of slack can make the weights so large that their rounding would spoil a bound on
     * H. Bounds then pass as objectives. */
    mapping->keeps_optimum = is_exact && scale * rest->total_weight <= 2 * input->total_weight;
    mapping->keeps_every_digit &= is_exact;
    mapping->is_relaxation &= is_exact;
}

static chimera_result reduce_rows(chimera_host *host, const chimera_model *input,
                                  chimera_mapping *mapping)
{
    struct reduction *reduction = mapping->context;
    reduction->by_rows = row_reduction_make(input);
    struct remainder remainder;
    remainder_make(&remainder, reduction->by_rows);
    struct error error = {BOUNDS_TOO_LONG};
    const chimera_model *rest = remainder.restatement.constraints.lost_digits
                                    ? NULL
                                    : model_build(&remainder.draft, &error);
    chimera_result result = rest ? CHIMERA_OK : host->fail(host, "%s", error.message);
    if (rest) {
        count_row_rules(host, reduction->by_rows, rest);
        mapping->energy_scale = 1;
        mapping->keeps_every_digit = mapping->is_relaxation = !model_is_plain(rest);
        result = model_is_plain(rest) ? reduce_graph(host, rest, mapping)
                                      : host->emit(host, &remainder.draft);
        extend_mapping(mapping, input, rest, remainder.keeps_every_digit);
    }
    model_free(rest);
    remainder_free(&remainder);
    return result;
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    mapping->context = allocate(1, sizeof(struct reduction));
    host->statistic(host, "spins_before", input->spin_count);
    return (model_is_plain(input) ? reduce_graph : reduce_rows)(host, input, mapping);
}

/* The caller frees the spins of all nodes. */
static int8_t *restore_graph(const struct reduction *reduction, const int8_t *result_state)
{
    int8_t *spins = allocate((size_t)reduction->node_count, 1);
    if (reduction->root != CHIMERA_NONE)
        spins[reduction->root] = 1;
    for (int32_t spin = 0; spin < reduction->kept_count; spin++)
        spins[reduction->kept[spin]] = result_state[spin];
    for (size_t i = reduction->removal_count; i-- > 0;) {
        const struct removal *removal = &reduction->removals[i];
        wide_t field = 0;
        for (int32_t j = 0; j < removal->link_count; j++)
            field += removal->links[j].weight * spins[removal->links[j].neighbour];
        spins[removal->node] = field > 0 ? -1 : 1;
    }
    return spins;
}

static void restore(chimera_host *host, void *context, const int8_t *result_state,
                    int8_t *input_state)
{
    (void)host;
    const struct reduction *reduction = context;
    int8_t *spins = reduction->kept ? restore_graph(reduction, result_state) : NULL;
    if (reduction->by_rows)
        row_reduction_restore(reduction->by_rows, spins ? spins : result_state, input_state);
    else if (spins)
        memcpy(input_state, spins, (size_t)reduction->spin_count);
    free(spins);
}

static void project_graph(const struct reduction *reduction, const int8_t *input_state,
                          int8_t *result_state)
{
    bool root_is_spin = reduction->root != CHIMERA_NONE && reduction->root < reduction->spin_count;
    int sign = root_is_spin ? input_state[reduction->root] : 1;
    for (int32_t spin = 0; spin < reduction->kept_count; spin++)
        result_state[spin] = (int8_t)(sign * input_state[reduction->kept[spin]]);
}

static void project(chimera_host *host, void *context, const int8_t *input_state,
                    int8_t *result_state)
{
    (void)host;
    const struct reduction *reduction = context;
    int8_t *spins = allocate((size_t)reduction->spin_count, 1);
    if (reduction->by_rows)
        row_reduction_project(reduction->by_rows, input_state,
                              reduction->kept ? spins : result_state);
    if (reduction->kept)
        project_graph(reduction, reduction->by_rows ? spins : input_state, result_state);
    free(spins);
}

static void release(void *context)
{
    struct reduction *reduction = context;
    row_reduction_free(reduction->by_rows);
    free(reduction->removals);
    free(reduction->kept);
    free(reduction);
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "reduce"),
                  .summary =
                      "takes out spins whose values follow from the others', and keeps the optimum",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 3,
                  .apply = apply,
                  .restore = restore,
                  .project = project,
                  .release = release};
