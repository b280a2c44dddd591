#include "relaxation.h"

#include "lib/memory.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum { MAX_SHORTENINGS = 6 };
/* A penalty bends the Lagrangian in one of a row's many directions. */
#define PENALTY_CURVATURE 0.2F

static int factor_size(const struct relaxation *relaxation)
{
    return relaxation->lagrangian.node_count * relaxation->lagrangian.rank;
}

/* The largest cost is about 1, so that floats hold any weights. */
static void scale_costs(struct relaxation *relaxation)
{
    struct subproblem *subproblem = relaxation->subproblem;
    const struct merged_graph *merged = &relaxation->merged;
    int32_t count = merged->row_start[subproblem->node_count];
    double largest = 0, strength_sum = 0;
    for (int32_t i = 0; i < count; i++)
        largest = fabs(merged->couplings[i]) > largest ? fabs(merged->couplings[i]) : largest;
    int exponent = largest > 0 ? ilogb(largest) : 0;
    double scale = ldexp(0.5, exponent > -1000 ? -exponent : 1000);
    for (int32_t node = 0; node < subproblem->node_count; node++) {
        float square_sum = 0;
        for (int32_t i = merged->row_start[node]; i < merged->row_start[node + 1]; i++) {
            float cost = (float)(scale * merged->couplings[i]);
            relaxation->costs[i] = (struct cost_entry){merged->neighbours[i], cost};
            square_sum += cost * cost;
        }
        strength_sum += relaxation->strengths[node] = sqrtf(square_sum);
    }
    for (int32_t node = 0; node < subproblem->node_count; node++)
        relaxation->strengths[node] +=
            1e-9F + (float)(0.01 * strength_sum / subproblem->node_count);
    for (size_t i = 0; i < subproblem->clique_count; i++)
        subproblem->cliques[i].multiplier = fminf(
            ldexpf(subproblem->cliques[i].multiplier, subproblem->cost_exponent - exponent), 2);
    subproblem->cost_exponent = exponent;
}

struct relaxation relaxation_start(chimera_host *host, const struct row_kernels *kernels,
                                   struct subproblem *subproblem)
{
    size_t node_count = (size_t)subproblem->node_count;
    struct merged_graph merged = merged_graph_of(subproblem);
    struct cost_entry *costs = allocate((size_t)merged.row_start[node_count], sizeof *costs);
    struct relaxation relaxation = {
        host,
        kernels,
        subproblem,
        merged,
        costs,
        floats_allocate(node_count),
        floats_allocate(node_count),
        .lagrangian = {subproblem->node_count, 0, merged.row_start, costs},
        .now.normals = floats_allocate(node_count),
        .trial.normals = floats_allocate(node_count),
        .step_scale = 0.3F};
    scale_costs(&relaxation);
    return relaxation;
}

/* All the arrays that have the factor's shape. */
static void set_rank(struct relaxation *relaxation, int32_t rank)
{
    size_t size = (size_t)relaxation->lagrangian.node_count * (size_t)rank;
    float **arrays[4 + 2 * HISTORY] = {&relaxation->now.gradient, &relaxation->trial.gradient,
                                       &relaxation->trial_factor, &relaxation->direction};
    for (int i = 0; i < HISTORY; i++) {
        arrays[4 + 2 * i] = &relaxation->history[i].move;
        arrays[5 + 2 * i] = &relaxation->history[i].change;
    }
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(*arrays[i]);
        *arrays[i] = rank > 0 ? floats_allocate(size) : NULL;
    }
    relaxation->lagrangian.rank = rank;
}

void relaxation_free(struct relaxation *relaxation)
{
    set_rank(relaxation, 0);
    merged_graph_free(&relaxation->merged);
    free(relaxation->costs);
    free(relaxation->strengths);
    free(relaxation->softness);
    free(relaxation->now.normals);
    free(relaxation->now.multipliers);
    free(relaxation->trial.normals);
    free(relaxation->trial.multipliers);
}

static void evaluate(struct relaxation *relaxation, const float *factor, struct evaluation *result)
{
    relaxation->kernels->evaluate(&relaxation->lagrangian, factor, result);
    relaxation->evaluation_count++;
}

/* A clique's penalty is as stiff as its nodes' springs in series. */
static void set_penalties(struct relaxation *relaxation)
{
    struct subproblem *subproblem = relaxation->subproblem;
    float *curvatures = relaxation->softness;
    memcpy(curvatures, relaxation->strengths, (size_t)subproblem->node_count * sizeof *curvatures);
    for (size_t index = 0; index < subproblem->clique_count; index++) {
        struct clique *clique = &subproblem->cliques[index];
        float softness = 0;
        for (int i = 0; i < clique->size; i++)
            softness += 1 / relaxation->strengths[node_of(clique->literals[i])];
        clique->penalty = relaxation->stiffness / softness;
        for (int i = 0; i < clique->size; i++)
            curvatures[node_of(clique->literals[i])] += PENALTY_CURVATURE * clique->penalty;
    }
    for (int32_t node = 0; node < subproblem->node_count; node++)
        relaxation->softness[node] = 1 / curvatures[node];
}

void relaxation_refresh(struct relaxation *relaxation)
{
    struct subproblem *subproblem = relaxation->subproblem;
    size_t count = relaxation->lagrangian.clique_count = subproblem->clique_count;
    relaxation->lagrangian.cliques = subproblem->cliques;
    relaxation->now.multipliers = reallocate(relaxation->now.multipliers, count, sizeof(float));
    relaxation->trial.multipliers = reallocate(relaxation->trial.multipliers, count, sizeof(float));
    if (relaxation->lagrangian.rank != subproblem->rank)
        set_rank(relaxation, subproblem->rank);
    set_penalties(relaxation);
    relaxation->kernels->step(&relaxation->lagrangian, subproblem->factor, 0, subproblem->factor,
                              subproblem->factor);
    evaluate(relaxation, subproblem->factor, &relaxation->now);
    relaxation->history_count = 0;
}

void relaxation_update_multipliers(struct relaxation *relaxation)
{
    struct subproblem *subproblem = relaxation->subproblem;
    for (size_t i = 0; i < subproblem->clique_count; i++)
        subproblem->cliques[i].multiplier = relaxation->now.multipliers[i];
    evaluate(relaxation, subproblem->factor, &relaxation->now);
}

static void precondition(const struct relaxation *relaxation, float scale, const float *rows,
                         float *result)
{
    ptrdiff_t rank = relaxation->lagrangian.rank;
    for (int32_t node = 0; node < relaxation->lagrangian.node_count; node++) {
        float factor = scale * relaxation->softness[node];
        for (ptrdiff_t i = node * rank; i < (node + 1) * rank; i++)
            result[i] = factor * rows[i];
    }
}

/* The two loops of L-BFGS. The direction points uphill. */
static void find_direction(struct relaxation *relaxation)
{
    int size = factor_size(relaxation);
    float *direction = relaxation->direction, shares[HISTORY];
    cblas_scopy(size, relaxation->now.gradient, 1, direction, 1);
    for (int i = 0; i < relaxation->history_count; i++) {
        const struct secant *secant = &relaxation->history[i];
        shares[i] = cblas_sdot(size, secant->move, 1, direction, 1) / secant->curvature;
        cblas_saxpy(size, -shares[i], secant->change, 1, direction, 1);
    }
    precondition(relaxation, relaxation->step_scale, direction, direction);
    for (int i = relaxation->history_count; i-- > 0;) {
        const struct secant *secant = &relaxation->history[i];
        float share = cblas_sdot(size, secant->change, 1, direction, 1) / secant->curvature;
        cblas_saxpy(size, shares[i] - share, secant->move, 1, direction, 1);
    }
}

static void accept_trial(struct relaxation *relaxation)
{
    int size = factor_size(relaxation);
    struct secant secant = relaxation->history[HISTORY - 1];
    float *factor = relaxation->subproblem->factor;
    for (int i = 0; i < size; i++) {
        secant.move[i] = relaxation->trial_factor[i] - factor[i];
        secant.change[i] = relaxation->trial.gradient[i] - relaxation->now.gradient[i];
    }
    secant.curvature = cblas_sdot(size, secant.move, 1, secant.change, 1);
    memmove(relaxation->history + 1, relaxation->history, (HISTORY - 1) * sizeof secant);
    relaxation->history[0] = secant;
    precondition(relaxation, 1, secant.change, relaxation->direction);
    float scale = secant.curvature / cblas_sdot(size, secant.change, 1, relaxation->direction, 1);
    bool is_convex = secant.curvature > 1e-20F && scale < 1e3F;
    relaxation->step_scale = is_convex ? scale : fminf(2 * relaxation->step_scale, 1);
    relaxation->history_count += relaxation->history_count < HISTORY;
    relaxation->history_count *= is_convex;
    struct evaluation earlier = relaxation->now;
    relaxation->now = relaxation->trial;
    relaxation->trial = earlier;
    relaxation->subproblem->factor = relaxation->trial_factor;
    relaxation->trial_factor = factor;
}

/* Near the minimum the values differ by rounding alone, and the gradient must lead. */
static bool try_direction(struct relaxation *relaxation)
{
    double highest = relaxation->now.value + 1e-7 * fabs(relaxation->now.value);
    float length = 1;
    for (int attempt = 0; attempt < MAX_SHORTENINGS; attempt++, length *= 0.3F) {
        relaxation->kernels->step(&relaxation->lagrangian, relaxation->subproblem->factor, -length,
                                  relaxation->direction, relaxation->trial_factor);
        evaluate(relaxation, relaxation->trial_factor, &relaxation->trial);
        if (relaxation->trial.value <= highest)
            return true;
    }
    return false;
}

void relaxation_descend(struct relaxation *relaxation, int step_count)
{
    for (int step = 0; step < step_count && !relaxation->host->should_stop(relaxation->host);
         step++) {
        find_direction(relaxation);
        if (try_direction(relaxation))
            accept_trial(relaxation);
        else if (relaxation->history_count > 0)
            relaxation->history_count = 0;
        else
            break;
    }
}

static double as_energy(const struct relaxation *relaxation, double value)
{
    return (double)relaxation->merged.constant +
           ldexp(value, relaxation->subproblem->cost_exponent);
}

double relaxation_value(const struct relaxation *relaxation)
{
    return as_energy(relaxation, relaxation->now.value);
}

double relaxation_dual_estimate(const struct relaxation *relaxation)
{
    double sum = 0;
    for (int32_t node = 0; node < relaxation->lagrangian.node_count; node++)
        sum += relaxation->now.normals[node];
    for (size_t i = 0; i < relaxation->lagrangian.clique_count; i++)
        sum += relaxation->now.multipliers[i];
    return as_energy(relaxation, sum);
}
