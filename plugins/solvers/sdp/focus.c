#include "focus.h"

#include <math.h>

float *incumbent_by_node(struct bnb *bnb, const struct subproblem *subproblem, bool *is_held)
{
    float *state = floats_allocate((size_t)subproblem->node_count);
    pthread_mutex_lock(&bnb->lock);
    *is_held = incumbent_is_feasible(&bnb->incumbent);
    for (int32_t member = 0; member < subproblem->graph->node_count; member++) {
        literal place = subproblem->places[member];
        bool is_down = member < bnb->task->model->spin_count && bnb->incumbent.state[member] < 0;
        float side = sign_of(place ^ is_down);
        *is_held &= state[node_of(place)] != -side;
        state[node_of(place)] = side;
    }
    pthread_mutex_unlock(&bnb->lock);
    return state;
}

/* By node. The caller frees it. */
static float *slack_of_cliques(const struct relaxation *relaxation)
{
    const struct clique_list *list = &relaxation->subproblem->cliques;
    float *state = incumbent_by_node(relaxation->bnb, relaxation->subproblem, &(bool){false});
    float *slacks = floats_allocate((size_t)relaxation->subproblem->node_count);
    for (size_t index = 0; index < list->count; index++) {
        const struct clique clique = list->cliques[index];
        const float sum = clique_sum_at(list, index, state);
        for (int32_t i = 0; sum * sum > 1 && i < clique.size; i++)
            slacks[node_of(literals_of(list, index)[i])] +=
                clique.multiplier * (sum * sum - 1) / (float)clique.size;
    }
    free(state);
    return slacks;
}

/* Frees the values, and returns their means over each node and its neighbours. A hub counts for
 * nothing. */
static float *smoothed(const struct sparse *graph, int32_t hub, float *values)
{
    float *means = floats_allocate((size_t)graph->size);
    for (int32_t node = 0; node < graph->size; node++) {
        if (node == hub)
            continue;
        float sum = values[node], count = 1;
        for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++) {
            sum += graph->columns[i] == hub ? 0 : values[graph->columns[i]];
            count += (float)(graph->columns[i] != hub);
        }
        means[node] = sum / count;
    }
    free(values);
    return means;
}

void focus_update(struct focus *focus, const struct relaxation *relaxation)
{
    const float memory = 0.85F;
    const float full_weight_at = 0.12F; /* of the local gap that is typical where the gap lies */
    /* A region without a gap still needs some cliques, the fewer the longer it has settled. */
    const float age_of_even_weights = 15, least_floor = 0.08F;
    const struct sparse *graph = &relaxation->merged->couplings;
    const int32_t hub = hub_of(graph);
    if (!focus->weights)
        *focus = (struct focus){floats_allocate((size_t)graph->size),
                                floats_allocate((size_t)graph->size)};
    float *gaps = smoothed(graph, hub, smoothed(graph, hub, slack_of_cliques(relaxation)));
    double sum = 0, squares = 0, total_weight = 0;
    for (int32_t node = 0; node < graph->size; node++) {
        const double gap = focus->local_gaps[node] =
            memory * focus->local_gaps[node] + (1 - memory) * gaps[node];
        sum += gap;
        squares += gap * gap;
    }
    free(gaps);
    const double age = relaxation->subproblem->age,
                 floor = squares > 0 ? fmin(fmax(age_of_even_weights / age, least_floor), 1) : 1,
                 full = squares > 0 ? full_weight_at * squares / sum : 1;
    for (int32_t node = 0; node < graph->size; node++)
        total_weight += focus->weights[node] =
            (float)(floor + (1 - floor) * fmin(focus->local_gaps[node] / full, 1));
    focus->mean_weight = (float)(total_weight / graph->size);
}

void focus_free(struct focus *focus)
{
    free(focus->local_gaps);
    free(focus->weights);
}
