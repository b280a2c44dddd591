#include "narrow_nodes.h"

#include "common/elimination/elimination.h"
#include "lib/base/memory.h"

/* For each node: what bounds would take to close the subproblem, and to count its ties. */
#define SECONDS_FOR_PROOF 1e-4
#define SECONDS_FOR_CENSUS 5e-3
#define PLANNING_SHARE 0.05

/* Some variable has to go first, and a graph of width w has fewer than w edges for each node. */
static bool may_be_narrow(const struct sparse *graph, int32_t most_width)
{
    bool has_first = false;
    for (int32_t node = 0; node < graph->size && !has_first; node++)
        has_first = sparse_degree(graph, node) <= most_width + 1;
    return has_first &&
           graph->row_start[graph->size] <= 2 * (int64_t)graph->size * (most_width + 1);
}

/* The node of the constant, if there is one, is no variable. */
static struct view view_of_subproblem(const chimera_model *model,
                                      const struct subproblem *subproblem)
{
    const bool has_constant = subproblem->graph->node_count > model->spin_count;
    const literal constant =
        has_constant ? subproblem_constant(subproblem) : 2 * subproblem->node_count;
    struct place *places = allocate((size_t)model->spin_count, sizeof *places);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        const literal own = subproblem->places[spin];
        const int32_t node = node_of(own);
        places[spin] = node == node_of(constant)
                           ? (struct place){CHIMERA_NONE, own == constant ? 1 : -1}
                           : (struct place){node - (node > node_of(constant)), own & 1 ? -1 : 1};
    }
    return view_of(model, places, subproblem->node_count - has_constant);
}

bool eliminate_node(struct bnb *bnb, const struct subproblem *subproblem,
                    const struct merged_graph *merged, bool is_last_resort)
{
    const double seconds = subproblem->node_count *
                           (bnb->incumbent.takes_census ? SECONDS_FOR_CENSUS : SECONDS_FOR_PROOF);
    if (!is_last_resort && !may_be_narrow(&merged->couplings, bnb->most_width))
        return false;
    struct view view = view_of_subproblem(bnb->task->model, subproblem);
    const struct elimination_limits limits = {is_last_resort ? MOST_WIDTH : bnb->most_width,
                                              PLANNING_SHARE * seconds};
    const bool is_done =
        eliminate_if_cheap(&view, &bnb->census, bnb->host, limits,
                           is_last_resort ? INFINITY : seconds, bnb->bytes_for_tables);
    view_free(&view);
    pthread_mutex_lock(&bnb->lock);
    census_exchange(&bnb->census, &bnb->incumbent);
    bnb->statistics.eliminated_count += is_done;
    pthread_mutex_unlock(&bnb->lock);
    return is_done;
}
