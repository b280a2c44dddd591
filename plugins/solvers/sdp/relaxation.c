#include "relaxation.h"

#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "live_rows.h"

#include <math.h>
#include <string.h>

/* With fewer numbers than this to add up, waking another thread takes longer than it saves. */
enum { LEAST_WORK_IN_SLICE = 1 << 20 };
enum { NODES_IN_CACHE = 16 };

/* The largest cost is about 1, so that floats hold any weights. */
static void scale_costs(struct relaxation *relaxation)
{
    enum { LEAST_EXPONENT = -1000 }; /* so that the scale is finite */
    /* Added to each row norm, since steps are divided by it. */
    const float least_norm = 1e-9F;
    struct subproblem *subproblem = relaxation->subproblem;
    /* Rows tie spins together that have few costs of their own. */
    const double share_of_mean_norm = subproblem->rows ? 0.2 : 0.01;
    const struct sparse *graph = &relaxation->merged->couplings;
    double largest = 0, norm_sum = 0;
    for (int32_t i = 0; i < graph->row_start[graph->size]; i++)
        largest = fabs(graph->values[i]) > largest ? fabs(graph->values[i]) : largest;
    int exponent = largest > 0 ? ilogb(largest) : 0;
    exponent = exponent > LEAST_EXPONENT ? exponent : LEAST_EXPONENT;
    double scale = ldexp(0.5, -exponent);
    for (int32_t node = 0; node < graph->size; node++) {
        float square_sum = 0;
        for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++) {
            float cost = (float)(scale * graph->values[i]);
            relaxation->costs[i] = (struct cost_entry){graph->columns[i], cost};
            square_sum += cost * cost;
        }
        norm_sum += relaxation->row_norms[node] = sqrtf(square_sum);
    }
    if (subproblem->rows && largest == 0)
        norm_sum = graph->size;
    for (int32_t node = 0; node < graph->size; node++)
        relaxation->row_norms[node] +=
            least_norm + (float)(share_of_mean_norm * norm_sum / graph->size);
    subproblem_set_exponent(subproblem, exponent);
    relaxation->total_norm = ldexp(norm_sum, exponent);
}

struct relaxation relaxation_start(struct bnb *bnb, struct team *team,
                                   struct subproblem *subproblem, const struct merged_graph *merged)
{
    size_t size = (size_t)subproblem->node_count;
    struct cost_entry *costs = allocate((size_t)merged->couplings.row_start[size], sizeof *costs);
    struct relaxation relaxation = {
        bnb,
        team,
        subproblem,
        merged,
        costs,
        floats_allocate(size),
        .deadline = INFINITY,
        .lagrangian = {subproblem->node_count, 0, merged->couplings.row_start, costs,
                       &subproblem->cliques, .base_steps = floats_allocate(size),
                       .step_gains = subproblem->step_gains, .node_duals = floats_allocate(size)}};
    scale_costs(&relaxation);
    relaxation.row_terms = row_terms_of(subproblem);
    const int32_t equation_count = relaxation.row_terms.equation_count;
    relaxation.equations =
        (struct equations){relaxation.row_terms.rows, equation_count,
                           .mobilities = allocate(2 * (size_t)equation_count, sizeof(float))};
    return relaxation;
}

/* The arrays that have the factor's shape. */
static void free_rows(struct relaxation *relaxation)
{
    free(relaxation->lagrangian.motion);
    free(relaxation->equations.space);
    relaxation->lagrangian.motion = relaxation->equations.space = NULL;
    free(relaxation->short_rows.factor);
    relaxation->short_rows.factor = NULL;
    for (int slice = 0; slice < MAX_SLICES; slice++) {
        free(relaxation->short_slices[slice].gradient);
        relaxation->short_slices[slice].gradient = NULL;
        free(relaxation->gradients[slice]);
        relaxation->gradients[slice] = NULL;
    }
}

void relaxation_free(struct relaxation *relaxation)
{
    free_rows(relaxation);
    row_terms_free(&relaxation->row_terms);
    free(relaxation->equations.mobilities);
    free(relaxation->short_rows.hub_factors);
    free(relaxation->costs);
    free(relaxation->row_norms);
    free(relaxation->lagrangian.base_steps);
    free(relaxation->lagrangian.node_duals);
    free(relaxation->lagrangian.clique_duals);
}

/* A clique's penalty is penalty_scale / (the sum of 1 / row norm over its nodes). */
static void set_penalties(struct relaxation *relaxation, float penalty_scale)
{
    const struct clique_list *list = &relaxation->subproblem->cliques;
    size_t size = (size_t)relaxation->subproblem->node_count;
    float *base_steps = relaxation->lagrangian.base_steps;
    float *curvatures = duplicate(relaxation->row_norms, size, sizeof *curvatures);
    /* The constant stays where it is, for rows may have it many times over. */
    if (relaxation->subproblem->rows)
        curvatures[node_of(relaxation->row_terms.constant)] = INFINITY;
    for (size_t node = 0; node < size; node++)
        base_steps[node] = 1 / curvatures[node];
    if (relaxation->subproblem->rows)
        row_terms_refresh(&relaxation->row_terms, relaxation->subproblem, penalty_scale, base_steps,
                          curvatures);
    for (size_t index = 0; index < list->count; index++) {
        struct clique *clique = &list->cliques[index];
        const literal *literals = literals_of(list, index);
        float sum = 0;
        for (int32_t i = 0; i < clique->size; i++)
            sum += base_steps[node_of(literals[i])];
        clique->penalty = penalty_scale / sum;
        for (int32_t i = 0; i < clique->size; i++)
            curvatures[node_of(literals[i])] += PENALTY_CURVATURE * clique->penalty;
    }
    for (size_t node = 0; node < size; node++)
        base_steps[node] = 1 / curvatures[node];
    free(curvatures);
}

/* Each slice gets about as many literals. */
static void cut_into_slices(struct relaxation *relaxation)
{
    const struct lagrangian *lagrangian = &relaxation->lagrangian;
    const struct clique_list *list = lagrangian->cliques;
    size_t work = (list->literal_count + (size_t)lagrangian->row_start[lagrangian->node_count]) *
                  (size_t)lagrangian->rank;
    size_t count = 1, end = 0;
    const size_t most = relaxation->equations.count > 0 ? 1 : MAX_SLICES; /* they need the sum */
    while (count < most && count < (size_t)relaxation->team->size &&
           count < work / LEAST_WORK_IN_SLICE)
        count++;
    relaxation->slice_count = (int32_t)count;
    for (size_t slice = 0; slice < count; slice++) {
        while (end < list->count &&
               list->cliques[end].start < list->literal_count * (slice + 1) / count)
            end++;
        relaxation->slice_ends[slice] = end;
        if (!relaxation->gradients[slice])
            relaxation->gradients[slice] =
                floats_allocate((size_t)lagrangian->node_count * (size_t)lagrangian->rank);
    }
}

double relaxation_mean_norm(const struct relaxation *relaxation)
{
    return relaxation->total_norm / relaxation->lagrangian.node_count;
}

/* In the scale of the costs. */
static float mean_row_norm(const struct relaxation *relaxation)
{
    return (float)ldexp(relaxation_mean_norm(relaxation), -relaxation->subproblem->cost_exponent);
}

/* Returns whether the rows of the costs are alike enough to share one scale, but for a few hubs. */
static bool find_hubs(struct relaxation *relaxation)
{
    const float hub_in_mean_norms = 4, first_range_in_norms = 4;
    struct short_rows *rows = &relaxation->short_rows;
    const int32_t size = relaxation->lagrangian.node_count;
    const float mean = mean_row_norm(relaxation);
    rows->hub_count = 0;
    for (int32_t node = 0; node < size; node++) {
        if (relaxation->row_norms[node] <= hub_in_mean_norms * mean)
            continue;
        if (rows->hub_count == MOST_HUBS)
            return false;
        rows->hubs[rows->hub_count++] = node;
    }
    rows->range = first_range_in_norms * mean;
    return true;
}

static int16_t *short_rows_allocate(const struct relaxation *relaxation)
{
    return allocate_aligned((size_t)relaxation->lagrangian.node_count *
                                (size_t)relaxation->short_rows.rank,
                            sizeof(int16_t));
}

static void count_hub_factors(struct short_rows *rows, const struct clique_list *list)
{
    free(rows->hub_factors);
    int8_t *factor = rows->hub_factors = allocate((size_t)rows->hub_count * list->count, 1);
    for (const int32_t *hub = rows->hubs; hub < rows->hubs + rows->hub_count; hub++)
        for (size_t index = 0; index < list->count; index++, factor++) {
            const literal *member = literals_of(list, index);
            int sum = 0;
            for (const literal *end = member + list->cliques[index].size; member < end; member++)
                sum += (*member == 2 * *hub) - (*member == 2 * *hub + 1);
            *factor = (int8_t)sum;
        }
}

static void prepare_short_rows(struct relaxation *relaxation)
{
    struct short_rows *rows = &relaxation->short_rows;
    if (!relaxation->may_round) {
        free(rows->factor);
        rows->factor = NULL;
        return;
    }
    if (!rows->factor && !find_hubs(relaxation))
        return;
    count_hub_factors(rows, &relaxation->subproblem->cliques);
    rows->rank = (relaxation->lagrangian.rank + SHORT_CHUNK - 1) / SHORT_CHUNK * SHORT_CHUNK;
    rows->factor = rows->factor ? rows->factor : short_rows_allocate(relaxation);
    for (int32_t slice = 0; slice < relaxation->slice_count; slice++)
        if (!relaxation->short_slices[slice].gradient)
            relaxation->short_slices[slice].gradient = short_rows_allocate(relaxation);
    relaxation->bnb->short_row_kernels->round_rows(
        &relaxation->lagrangian, rows,
        (struct range){0, (size_t)relaxation->lagrangian.node_count});
}

void relaxation_refresh(struct relaxation *relaxation, float penalty_scale)
{
    const struct subproblem *subproblem = relaxation->subproblem;
    struct lagrangian *lagrangian = &relaxation->lagrangian;
    if (lagrangian->factor != subproblem->factor || lagrangian->rank != subproblem->rank) {
        free_rows(relaxation);
        lagrangian->motion =
            floats_allocate(2 * (size_t)subproblem->node_count * (size_t)subproblem->rank);
        if (relaxation->equations.count > 0)
            relaxation->equations.space =
                floats_allocate(((size_t)relaxation->equations.count * EQUATION_ARRAYS +
                                 (size_t)subproblem->node_count) *
                                (size_t)subproblem->rank);
    }
    lagrangian->factor = subproblem->factor;
    lagrangian->rank = subproblem->rank;
    free(lagrangian->clique_duals);
    lagrangian->clique_duals = floats_allocate(subproblem->cliques.count);
    set_penalties(relaxation, penalty_scale);
    cut_into_slices(relaxation);
    prepare_short_rows(relaxation);
}

void relaxation_forget_motion(struct relaxation *relaxation, float penalty_scale)
{
    relaxation->lagrangian.factor = NULL;
    relaxation_refresh(relaxation, penalty_scale);
}

static struct range nodes_in(const struct relaxation *relaxation, size_t slice)
{
    size_t size = (size_t)relaxation->lagrangian.node_count;
    size_t count = (size_t)relaxation->slice_count;
    return (struct range){size * slice / count, size * (slice + 1) / count};
}

static void find_gradient(void *context, size_t slice, int32_t member)
{
    (void)member;
    struct relaxation *relaxation = context;
    struct range cliques = {slice > 0 ? relaxation->slice_ends[slice - 1] : 0,
                            relaxation->slice_ends[slice]};
    const bool is_short = relaxation->short_rows.factor;
    relaxation->values[slice] = relaxation->bnb->row_kernels->add_gradient(
        &relaxation->lagrangian, nodes_in(relaxation, slice),
        is_short ? (struct range){0} : cliques, relaxation->rule->multiplier_rate,
        relaxation->gradients[slice]);
    if (is_short)
        relaxation->values[slice] += relaxation->bnb->short_row_kernels->add_cliques(
            &relaxation->lagrangian, &relaxation->short_rows, cliques,
            relaxation->rule->multiplier_rate, &relaxation->short_slices[slice],
            relaxation->gradients[slice]);
    if (slice == 0 && relaxation->row_terms.count > relaxation->equations.count)
        relaxation->values[0] += relaxation->bnb->row_term_kernels->add_gradient(
            &relaxation->lagrangian, &relaxation->row_terms, relaxation->rule,
            relaxation->gradients[0]);
    if (relaxation->equations.count > 0)
        relaxation->values[0] += relaxation->bnb->equation_kernels->add_gradient(
            &relaxation->lagrangian, &relaxation->row_terms, &relaxation->equations,
            relaxation->rule, relaxation->gradients[0]);
}

static void move_rows(void *context, size_t slice, int32_t member)
{
    (void)member;
    struct relaxation *relaxation = context;
    const struct short_row_kernels *kernels = relaxation->bnb->short_row_kernels;
    const struct short_rows *rows = &relaxation->short_rows;
    const struct range all = nodes_in(relaxation, slice);
    float *needed_range = &relaxation->short_slices[slice].needed_range;
    for (size_t first = all.first; first < all.end; first += NODES_IN_CACHE) {
        const struct range nodes = {first, first + NODES_IN_CACHE < all.end ? first + NODES_IN_CACHE
                                                                            : all.end};
        if (rows->factor)
            *needed_range = fmaxf(*needed_range, kernels->collect(&relaxation->lagrangian, rows,
                                                                  nodes, relaxation->short_slices,
                                                                  relaxation->slice_count,
                                                                  relaxation->gradients[slice]));
        relaxation->bnb->row_kernels->move_rows(&relaxation->lagrangian, nodes, relaxation->rule,
                                                relaxation->gradients, relaxation->slice_count);
        if (rows->factor)
            kernels->round_rows(&relaxation->lagrangian, rows, nodes);
    }
}

/* The least range leaves room for the jumps that new cliques cause. */
static void adapt_range(struct relaxation *relaxation)
{
    const float headroom = 2, shrinking = 0.7F, least_range_in_norms = 0.06F;
    float *range = &relaxation->short_rows.range;
    *range = fmaxf(*range * shrinking, least_range_in_norms * mean_row_norm(relaxation));
    for (int32_t slice = 0; slice < relaxation->slice_count; slice++)
        *range = fmaxf(*range, headroom * relaxation->short_slices[slice].needed_range);
}

static void for_each_slice(struct relaxation *relaxation, team_task *task)
{
    if (relaxation->slice_count > 1)
        team_for(relaxation->team, (size_t)relaxation->slice_count, task, relaxation);
    else
        task(relaxation, 0, 0);
}

void relaxation_descend(struct relaxation *relaxation, struct step_rule rule, int step_count)
{
    chimera_host *host = relaxation->bnb->host;
    relaxation->rule = &rule;
    for (int step = 0; step < step_count && !host->should_stop(host); step++) {
        if (isfinite(relaxation->deadline) && step > 0 && wall_seconds() > relaxation->deadline)
            break;
        for_each_slice(relaxation, find_gradient);
        for_each_slice(relaxation, move_rows);
        adapt_range(relaxation);
        relaxation->evaluation_count++;
    }
    relaxation->rule = NULL;
}

static double as_energy(const struct relaxation *relaxation, double value)
{
    return (double)relaxation->merged->constant +
           ldexp(value, relaxation->subproblem->cost_exponent);
}

double relaxation_value(const struct relaxation *relaxation)
{
    double sum = 0;
    for (int32_t slice = 0; slice < relaxation->slice_count; slice++)
        sum += relaxation->values[slice];
    return as_energy(relaxation, sum);
}

double relaxation_dual_estimate(const struct relaxation *relaxation)
{
    double sum = 0;
    for (int32_t node = 0; node < relaxation->lagrangian.node_count; node++)
        sum += relaxation->lagrangian.node_duals[node];
    for (size_t i = 0; i < relaxation->subproblem->cliques.count; i++)
        sum += relaxation->lagrangian.clique_duals[i];
    for (int32_t i = 0; i < relaxation->row_terms.count; i++)
        sum +=
            relaxation->row_terms.rows[i].half_range == 1 ? relaxation->row_terms.rows[i].dual : 0;
    return as_energy(relaxation, sum);
}
