#include "rules.h"

#include "common/annealing/temperatures.h"
#include "common/penalties/conflicts.h"
#include "common/search/neighbourhoods.h"
#include "independent_sets.h"
#include "lib/base/memory.h"
#include "lib/layout/chimera_graph.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"

#include <math.h>
#include <string.h>

/* Up to the first, trying all states is faster than any solver. Up to the second it is quick enough
 * to be worth its exactness. */
enum { QUICKLY_ENUMERATED_SPINS = 14, EXACTLY_ENUMERATED_SPINS = 20 };
/* With more steps than this in the total weight, bounds in floating point are slow to close a gap.
 */
#define MANY_STEPS 1e9
/* Weights are fine if there are more steps than this for each coupling. */
#define FINE_WEIGHT_STEPS 1e4
/* Up to this many cells across, the dynamic program takes milliseconds, whatever the weights. */
enum { NARROW_GRID_CELLS = 5 };
/* A Chimera graph is given up only for parts that are this many times smaller. */
#define SHRINKING_FOR_CBC 6
#define SHRINKING_FOR_SDP 1.5
/* Up to the first, sdp is quick on any graph. Past the second, it is slower than lagrange, and the
 * linear programs are worth a try only on the sparsest graphs. */
enum { QUICK_SDP_SPINS = 120, LARGE_SPIN_COUNT = 1200 };
/* Up to this size, the linear programs prove a flat lattice in a fraction of a second. */
enum { QUICK_LP_SPINS = 500 };
#define SPARSE_EDGES_PER_SPIN 4.0
#define SPARSEST_EDGES_PER_SPIN 2.5
/* If a few rounds of cycles leave less than this of the total weight, more of them are likely to
 * do. */
#define NARROW_GAP 0.004

static bool is_built_in(const char *solver)
{
    return strcmp(solver, ENUMERATION) == 0 || strcmp(solver, INDEPENDENT_SETS) == 0;
}

static bool is_installed(chimera_host *host, const char *solver)
{
    return is_built_in(solver) || host->find_plugin(host, CHIMERA_SOLVER, solver);
}

static bool is_anything(chimera_host *host, const chimera_model *model)
{
    (void)host, (void)model;
    return true;
}

static bool is_chimera(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model_is_plain(model) && model->layout->topology == CHIMERA_TOPOLOGY_CHIMERA;
}

/* Where the cheap cycles of lagrange do not suffice, sdp is several times faster than its dear
 * ones. With fine weights, such as Gaussian ones, it is the other way round. */
static bool is_chimera_for_sdp(chimera_host *host, const chimera_model *model)
{
    const chimera_integers *integers = model->integers;
    return is_chimera(host, model) && is_installed(host, "sdp") && integers &&
           model->total_weight <=
               FINE_WEIGHT_STEPS * integers->unit * (double)integers->step * model->edge_count;
}

static bool is_narrow_chimera(chimera_host *host, const chimera_model *model)
{
    if (!is_chimera(host, model))
        return false;
    const chimera_layout *layout = model->layout;
    bool *is_used = allocate((size_t)layout->rows + (size_t)layout->columns, sizeof *is_used);
    int32_t rows = 0, columns = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        if (spin == layout->field_spin)
            continue;
        struct qubit_place place = qubit_place_of(layout->columns, layout->qubits[spin]);
        rows += !is_used[place.row];
        columns += !is_used[layout->rows + place.column];
        is_used[place.row] = is_used[layout->rows + place.column] = true;
    }
    free(is_used);
    return rows <= NARROW_GRID_CELLS || columns <= NARROW_GRID_CELLS;
}

static bool is_to_be_certified(chimera_host *host, const chimera_model *model)
{
    (void)model;
    return host->option(host, "certificate")->integer;
}

static bool is_chimera_to_be_certified(chimera_host *host, const chimera_model *model)
{
    return is_to_be_certified(host, model) && is_chimera(host, model);
}

static bool is_to_be_certified_with_sdp(chimera_host *host, const chimera_model *model)
{
    return is_to_be_certified(host, model) && is_chimera_for_sdp(host, model);
}

static bool has_many_digits(const chimera_model *model)
{
    const chimera_integers *integers = model->integers;
    return !integers || model->total_weight > MANY_STEPS * integers->unit * (double)integers->step;
}

static bool can_be_enumerated(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model->spin_count <= MOST_ENUMERATED_SPINS;
}

/* Constraints that are written as penalties give large positive couplings. They also give large
 * fields, or an offset that cancels the energy. */
static bool is_small_with_penalties(chimera_host *host, const chimera_model *model)
{
    (void)host;
    if (model->spin_count > MOST_TRIED_SPINS || !has_many_digits(model))
        return false;
    double sum = 0, size = 0;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        sum += model->edges[edge].coupling;
        size += fabs(model->edges[edge].coupling);
    }
    const double least_positive_share = 0.9, least_field_share = 0.5, least_offset_share = 0.01;
    return sum >= least_positive_share * size &&
           (model->total_weight >= (1 + least_field_share) * size ||
            model->offset / model->objective_scale >= least_offset_share * size);
}

static bool is_best_enumerated(chimera_host *host, const chimera_model *model)
{
    int32_t quick = has_many_digits(model) ? EXACTLY_ENUMERATED_SPINS : QUICKLY_ENUMERATED_SPINS;
    return model->spin_count <= quick ||
           (can_be_enumerated(host, model) && is_small_with_penalties(host, model));
}

static bool may_be_reduced(chimera_host *host, const chimera_model *model)
{
    (void)model;
    return host->option(host, "reduce")->integer &&
           host->find_plugin(host, CHIMERA_TRANSFORM, "reduce");
}

static int32_t largest_worthwhile_part(chimera_host *host, const chimera_model *model)
{
    double size = model->spin_count;
    if (!is_chimera(host, model) || !is_installed(host, "lagrange"))
        return model->spin_count;
    double for_sdp = fmin(size / SHRINKING_FOR_SDP, LARGE_SPIN_COUNT);
    return (int32_t)fmax(size / SHRINKING_FOR_CBC, is_installed(host, "sdp") ? for_sdp : 0);
}

static bool is_large_beside_sdp(chimera_host *host, const chimera_model *model)
{
    return is_installed(host, "sdp") && model->spin_count > LARGE_SPIN_COUNT;
}

/* Within ten hops, a square lattice has 221 spins, a triangular one 331 and a cubic one 1561. */
static bool is_flat(chimera_host *host, const chimera_model *model)
{
    enum { HOPS = 10, MOST_SPINS = 350 };
    return !model->has_fields && !is_chimera(host, model) &&
           has_few_within(model, HOPS, MOST_SPINS);
}

/* There the cycles that matter are too long for sdp's windows. */
static bool is_large_and_flat(chimera_host *host, const chimera_model *model)
{
    return is_large_beside_sdp(host, model) && is_flat(host, model);
}

/* It comes before `reduce`, which would spoil the faces. */
static bool is_worth_matching(chimera_host *host, const chimera_model *model)
{
    return model->spin_count > QUICK_LP_SPINS && is_flat(host, model);
}

/* On such a graph a few rounds of the LP may suffice, and otherwise show how far it is off. Within
 * four hops, a triangular lattice has 61 spins and a cubic one 129. */
static bool may_be_nearly_planar(chimera_host *host, const chimera_model *model)
{
    enum { HOPS = 4, MOST_SPINS = 90 };
    double edges_per_spin = (double)model->edge_count / model->spin_count;
    if (!is_installed(host, "sdp") || model->spin_count <= QUICK_SDP_SPINS ||
        is_large_and_flat(host, model))
        return false;
    return edges_per_spin <= SPARSEST_EDGES_PER_SPIN ||
           (edges_per_spin <= SPARSE_EDGES_PER_SPIN && !is_large_beside_sdp(host, model) &&
            has_few_within(model, HOPS, MOST_SPINS));
}

static bool is_large_and_not_flat(chimera_host *host, const chimera_model *model)
{
    return is_large_beside_sdp(host, model) && !is_large_and_flat(host, model);
}

static bool has_soft_constraints(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return soft_constraint_count(model) > 0 && model->product_count == 0;
}

/* It comes before `reduce`, which would spoil the squares. */
static bool may_be_lifted(chimera_host *host, const chimera_model *model)
{
    if (!model->has_fields || model->layout->topology != CHIMERA_NO_TOPOLOGY ||
        model->spin_count > LARGE_SPIN_COUNT || !host->option(host, "lift")->integer ||
        has_only_conflicts(model))
        return false;
    struct spin_graph graph = spin_graph_of_model(model);
    const bool may_be = may_have_penalties(&graph);
    spin_graph_free(&graph);
    return may_be;
}

/* There no relaxation bounds an independent set as cheaply as cliques do. */
static bool has_dense_conflicts(chimera_host *host, const chimera_model *model)
{
    const double least_density = 0.25;
    (void)host;
    return conflict_density(model) >= least_density;
}

static bool has_many_conflicts(chimera_host *host, const chimera_model *model)
{
    const double least_density = 0.05;
    (void)host;
    return conflict_density(model) >= least_density;
}

/* In terms that the enumeration visits, some 10^8 in a second. Cbc has good bounds for a linear
 * objective, and weak ones for any other. */
#define BRIEF_WORK 2e6
#define LONG_WORK 2e8

enum { REDUCE_BYTES = 200, LP_BYTES = 400, MATCHING_BYTES = 600, LAGRANGE_BYTES = 1000 };

static const struct rule pairwise_rules[] = {
    {RULE_FINAL, "lagrange", is_to_be_certified_with_sdp, "certificate: true, patient: false"},
    {RULE_FINAL, "lagrange", is_chimera_to_be_certified, "certificate: true"},
    {RULE_FINAL, "sdp", is_to_be_certified, "certificate: true"},
    {RULE_FINAL, ENUMERATION, is_best_enumerated},
    {RULE_ATTEMPT, INDEPENDENT_SETS, has_dense_conflicts},
    {RULE_SHORTCUT, "matching", is_worth_matching, .time_share = 0.5,
     .bytes_per_term = MATCHING_BYTES},
    {RULE_SHORTCUT, "harden", may_be_lifted, "transform: lift", .bytes_per_term = LP_BYTES},
    {RULE_FINAL, "auto", may_be_reduced, "as: reduced, reduce: false, lift: false",
     .largest_part = largest_worthwhile_part, .bytes_per_term = REDUCE_BYTES},
    {RULE_SHORTCUT, ENUMERATION, is_small_with_penalties},
    {RULE_SHORTCUT, INDEPENDENT_SETS, has_many_conflicts, .most_work = LONG_WORK},
    {RULE_ATTEMPT, "selby-exact", is_narrow_chimera},
    {RULE_ATTEMPT, "lagrange", is_chimera_for_sdp, "patient: false, branch: false",
     .bytes_per_term = LAGRANGE_BYTES},
    {RULE_ATTEMPT, "sdp", is_chimera_for_sdp},
    {RULE_ATTEMPT, "lagrange", is_chimera, .bytes_per_term = LAGRANGE_BYTES},
    {RULE_SHORTCUT, "cbc", is_large_and_flat, .time_share = 0.75, .bytes_per_term = LP_BYTES},
    {RULE_SHORTCUT, "clp", may_be_nearly_planar, "rounds: 12", .time_share = 0.25,
     .bytes_per_term = LP_BYTES},
    {RULE_SHORTCUT, "cbc", is_large_and_not_flat, .time_share = 0.75, .widest_gap = NARROW_GAP,
     .bytes_per_term = LP_BYTES},
    {RULE_ATTEMPT, "sdp", is_anything},
    {RULE_ATTEMPT, "cbc", is_anything, .bytes_per_term = LP_BYTES},
    {RULE_ATTEMPT, ENUMERATION, can_be_enumerated},
};

static bool is_linear(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model->edge_count == 0 && model->product_count == 0;
}

static bool has_constraints(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model->constraint_count > 0;
}

static bool has_rows_to_be_certified(chimera_host *host, const chimera_model *model)
{
    return is_to_be_certified(host, model) && model_has_only_hard_rows(model);
}

/* On x = (1 + s) / 2, with h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. */
static bool is_nearly_linear(const chimera_model *model)
{
    const double most_coupling_share = 0.3; /* beside the sizes of the linear terms */
    double couplings = 0, linear = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double own = 2 * model->fields[spin];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            own -= 2 * model->edges[model->neighbour_edges[i]].coupling;
            couplings += 2 * fabs(model->edges[model->neighbour_edges[i]].coupling);
        }
        linear += fabs(own);
    }
    return model->edge_count < model->spin_count || couplings < most_coupling_share * linear;
}

/* Cbc's bounds are good if the couplings are few or weak. */
static bool is_for_sdp_with_rows(chimera_host *host, const chimera_model *model)
{
    return model_has_only_hard_rows(model) && model->spin_count <= LARGE_SPIN_COUNT &&
           !is_nearly_linear(model) && is_installed(host, "sdp");
}

static bool is_nonlinear_with_constraints(chimera_host *host, const chimera_model *model)
{
    return has_constraints(host, model) && !is_linear(host, model) &&
           !is_for_sdp_with_rows(host, model);
}

static bool has_constraints_to_reduce(chimera_host *host, const chimera_model *model)
{
    return has_constraints(host, model) && may_be_reduced(host, model);
}

static bool has_constraints_without_cbc(chimera_host *host, const chimera_model *model)
{
    return has_constraints(host, model) && !is_installed(host, "cbc");
}

/* The bounds of reduce and sdp on its pairwise form are far better than Cbc's on the products. */
static bool is_polynomial(chimera_host *host, const chimera_model *model)
{
    return !has_constraints(host, model);
}

static bool is_small(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model->spin_count <= EXACTLY_ENUMERATED_SPINS;
}

static bool may_be_enumerated(chimera_host *host, const chimera_model *model)
{
    (void)host;
    return model->spin_count <= MOST_TRIED_SPINS;
}

static const struct rule rules_for_constraints_and_products[] = {
    {RULE_FINAL, "sdp", has_rows_to_be_certified, "certificate: true"},
    {RULE_FINAL, ENUMERATION, is_small},
    {RULE_ATTEMPT, INDEPENDENT_SETS, has_dense_conflicts},
    {RULE_FINAL, "auto", has_constraints_to_reduce, "as: reduced, reduce: false, lift: false",
     .largest_part = largest_worthwhile_part, .bytes_per_term = REDUCE_BYTES},
    {RULE_SHORTCUT, INDEPENDENT_SETS, has_many_conflicts, .most_work = LONG_WORK},
    {RULE_SHORTCUT, ENUMERATION, is_linear, .most_work = BRIEF_WORK},
    {RULE_SHORTCUT, "harden", has_soft_constraints, .bytes_per_term = LP_BYTES},
    {RULE_SHORTCUT, ENUMERATION, is_for_sdp_with_rows, .most_work = BRIEF_WORK},
    {RULE_ATTEMPT, "sdp", is_for_sdp_with_rows},
    {RULE_SHORTCUT, ENUMERATION, is_nonlinear_with_constraints, .most_work = LONG_WORK},
    {RULE_SHORTCUT, "tabu", is_nonlinear_with_constraints, "sweeps: 20000", .time_share = 0.25},
    {RULE_ATTEMPT, "cbc", has_constraints, "heuristic: false", .bytes_per_term = LP_BYTES},
    {RULE_SHORTCUT, "auto", has_constraints_without_cbc,
     "as: penalized, lift: false, transform: penalize"},
    {RULE_ATTEMPT, "auto", is_polynomial, "as: quadratized, lift: false, transform: quadratize"},
    {RULE_ATTEMPT, ENUMERATION, can_be_enumerated},
    {RULE_ATTEMPT, ENUMERATION, may_be_enumerated, .most_work = LONG_WORK},
};

const struct rule *next_rule(chimera_host *host, const chimera_model *model, unsigned roles,
                             const struct rule *after)
{
    const bool is_plain = model_is_plain(model);
    const struct rule *rules = is_plain ? pairwise_rules : rules_for_constraints_and_products;
    const size_t count =
        is_plain ? COUNT_OF(pairwise_rules) : COUNT_OF(rules_for_constraints_and_products);
    for (const struct rule *rule = after ? after + 1 : rules; rule < rules + count; rule++)
        if (rule->role & roles && rule->suits(host, model) && is_installed(host, rule->solver))
            return rule;
    return NULL;
}

bool rule_is_built_in(const struct rule *rule)
{
    return is_built_in(rule->solver);
}

bool rule_certifies(const struct rule *rule)
{
    return rule->keys && strstr(rule->keys, "certificate: true");
}
