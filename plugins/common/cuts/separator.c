#include "common/cuts/separator.h"

#include "common/cuts/forest.h"
#include "lib/base/json_statistic.h"
#include "lib/model/descent.h"

#include <math.h>

/* Breaks ties in favour of short cycles. */
#define HOP_COST 1e-6

enum { DENSE_EDGES_PER_NODE = 12, ROUNDS_OF_HEAVY_CYCLES = 3 };
enum { MAX_FOUND_ENTRIES = 1 << 20 };
/* On a large graph the searches first stay among so many nodes. The unlimited ones then end, once
 * they have found something, after reaching each node about so many times. */
enum { NEARBY_NODES = 300, FLOODS_IN_ROUND = 50 };

static bool is_dense(const struct cut_graph *graph)
{
    return graph->edge_count > DENSE_EDGES_PER_NODE * (int64_t)graph->node_count;
}

void separator_start(struct separator *separator, struct incumbent *incumbent)
{
    *separator = (struct separator){incumbent, cut_graph_of_model(incumbent->model)};
    const chimera_value *classes = incumbent->host->option(incumbent->host, "cuts");
    for (size_t i = 0; i < classes->item_count; i++)
        separator->is_used[classes->items[i]->choice] = true;
    if (separator->is_used[CUT_K44])
        separator->cells = cell_windows(incumbent->model, &separator->graph, false);
    if (separator->is_used[CUT_PAIR])
        separator->cell_pairs = cell_windows(incumbent->model, &separator->graph, true);
    separator->short_cycles = short_cycles_list(&separator->graph);
    separator->search = odd_cycle_search_make(&separator->graph);
}

void separator_free(struct separator *separator)
{
    odd_cycle_search_free(&separator->search);
    free(separator->short_cycles.items);
    free(separator->cells.items);
    free(separator->cell_pairs.items);
    cut_graph_free(&separator->graph);
}

void separator_reindex(struct separator *separator)
{
    cut_graph_index(&separator->graph);
    free(separator->short_cycles.items);
    separator->short_cycles = short_cycles_list(&separator->graph);
}

void separator_round(struct separator *separator, const double *x)
{
    const chimera_model *model = separator->incumbent->model;
    struct forest_node *forest = forest_grow(&separator->graph, x, is_dense(&separator->graph));
    int8_t *state = allocate((size_t)model->spin_count, 1);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        state[spin] = forest[spin].side;
    descend(model, state);
    incumbent_merge(separator->incumbent, state);
    free(state);
    free(forest);
}

struct harvest {
    struct separator *separator;
    struct inequalities found;
    struct entry *entries; /* room for one cycle */
};

/* x(F) - x(the others) <= |F| - 1 */
static void take_cycle(void *context, const struct cycle_step *steps, int32_t length)
{
    struct harvest *harvest = context;
    enum cut_class class = length == 3 ? CUT_TRIANGLE : length == 4 ? CUT_SQUARE : CUT_CYCLE;
    if (!harvest->separator->is_used[class] && !harvest->separator->is_used[CUT_CYCLE])
        return;
    if (harvest->found.entry_count > MAX_FOUND_ENTRIES)
        return;
    int32_t limit = -1;
    for (int32_t i = 0; i < length; i++) {
        harvest->entries[i] = (struct entry){steps[i].edge, steps[i].is_crossed ? 1 : -1};
        limit += steps[i].is_crossed;
    }
    /* Whatever the searches do, no row that could cut off a state gets past here. */
    if (limit % 2 == 0)
        inequalities_add(&harvest->found, harvest->entries, length, limit, class);
}

/* Where most edges are whole, a search floods the graph, and those from all nodes take n^2 steps.
 */
static bool is_large(const struct cut_graph *graph)
{
    return graph->node_count > LARGE_CUT_GRAPH;
}

/* Neighbours find the same cycles. It is a prime, so that every node gets its turn. */
static int64_t stride_of(const struct cut_graph *graph)
{
    return is_large(graph) ? 2147483647 : 1;
}

/* A violated cycle without such an edge is found along the forest. */
static bool has_fractional_edge(const struct cut_graph *graph, const double *x, int32_t node)
{
    for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++)
        if (fabs(x[graph->adjacent[i].edge] - 0.5) < 0.5 - HOP_COST)
            return true;
    return false;
}

/* If the root has an edge to every node, the cycles through it come down to triangles, and the
 * other searches avoid it. Each call goes on from the source at which the last one had enough. */
static void search_from_all_nodes(struct harvest *harvest, const double *x, size_t enough,
                                  size_t most_reached)
{
    struct separator *separator = harvest->separator;
    const struct cut_graph *graph = &separator->graph;
    chimera_host *host = separator->incumbent->host;
    struct cycle_query query = {x,
                                HOP_COST,
                                CHIMERA_NONE,
                                allocate((size_t)graph->node_count, sizeof(bool)),
                                {take_cycle, harvest},
                                most_reached};
    size_t first_count = harvest->found.count;
    double work_limit = separator->search.work + (double)FLOODS_IN_ROUND * graph->node_count;
    search_odd_cycle(&separator->search, graph->root, &query);
    if (cut_graph_degree(graph, graph->root) == graph->node_count - 1)
        query.avoided = graph->root;
    for (int32_t i = 0; i < graph->node_count && harvest->found.count < enough; i++) {
        int32_t source = separator->next_source =
            (int32_t)((separator->next_source + stride_of(graph)) % graph->node_count);
        if (source == graph->root || query.is_settled[source] ||
            (is_large(graph) && !has_fractional_edge(graph, x, source)))
            continue;
        if (host->should_stop(host) || (is_large(graph) && harvest->found.count > first_count &&
                                        separator->search.work > work_limit))
            break;
        search_odd_cycle(&separator->search, source, &query);
    }
    free(query.is_settled);
}

static void separate_windows(struct harvest *harvest, const struct windows *windows,
                             const double *x, enum cut_class class)
{
    chimera_host *host = harvest->separator->incumbent->host;
    for (size_t i = 0; i < windows->count && !host->should_stop(host); i++)
        separate_window(&windows->items[i], x, &harvest->found, class);
}

/* There are far too many short cycles to take them all. Cycles along the heaviest edges come first,
 * unsplit, since the LP mends each by moving its one light edge. */
static void gather_in_dense_graph(struct harvest *harvest, const double *x, struct cycle_sink sink)
{
    struct separator *separator = harvest->separator;
    if (separator->is_used[CUT_CYCLE]) {
        struct forest_node *forest = forest_grow(&separator->graph, x, true);
        separate_forest_cycles(&separator->graph, NULL, forest, x, sink);
        free(forest);
    }
    if (harvest->found.count == 0 || separator->round_count >= ROUNDS_OF_HEAVY_CYCLES)
        separate_one_cycle_per_edge(&separator->short_cycles, &separator->graph, x, sink);
}

/* The cheap classes come first, and the others join in when those fall short of the quota. */
static void gather(struct harvest *harvest, const double *x, size_t quota)
{
    struct separator *separator = harvest->separator;
    struct cycle_sink sink = {take_cycle, harvest};
    if (is_dense(&separator->graph))
        gather_in_dense_graph(harvest, x, sink);
    else
        separate_short_cycles(&separator->short_cycles, x, sink);
    if (harvest->found.count >= quota)
        return;
    separate_windows(harvest, &separator->cells, x, CUT_K44);
    if (harvest->found.count < quota / 2)
        separate_windows(harvest, &separator->cell_pairs, x, CUT_PAIR);
    if (!separator->is_used[CUT_CYCLE])
        return;
    struct forest_node *forest = forest_grow(&separator->graph, x, false);
    separate_forest_cycles(&separator->graph, &separator->search.trimmer, forest, x, sink);
    free(forest);
    if (is_large(&separator->graph))
        search_from_all_nodes(harvest, x, 2 * quota, NEARBY_NODES);
    search_from_all_nodes(harvest, x, 2 * quota, 0);
}

struct inequalities separate(struct separator *separator, const double *x)
{
    const struct cut_graph *graph = &separator->graph;
    size_t quota = 50 + 2 * (size_t)graph->node_count;
    struct harvest harvest = {separator,
                              .entries = allocate((size_t)graph->node_count, sizeof(struct entry))};
    double *point = allocate((size_t)graph->edge_count, sizeof *point);
    for (int32_t edge = 0; edge < graph->edge_count; edge++)
        point[edge] = fmin(fmax(x[edge], 0), 1);
    gather(&harvest, point, quota);
    size_t limit = is_dense(graph) ? quota + (size_t)graph->edge_count : quota;
    struct inequalities cuts = deepest_inequalities(&harvest.found, x, limit);
    separator->round_count++;
    for (size_t row = 0; row < cuts.count; row++)
        separator->cut_counts[cuts.rows[row].label]++;
    inequalities_free(&harvest.found);
    free(harvest.entries);
    free(point);
    return cuts;
}

void separator_describe(const struct separator *separator)
{
    chimera_host *host = separator->incumbent->host;
    static const char *const names[] = {[CUT_TRIANGLE] = "triangles",
                                        [CUT_SQUARE] = "squares",
                                        [CUT_CYCLE] = "cycles",
                                        [CUT_K44] = "k44",
                                        [CUT_PAIR] = "pairs"};
    json_t *cuts = json_object();
    for (size_t kind = 0; kind < COUNT_OF(names); kind++)
        json_object_set_new(cuts, names[kind],
                            json_integer((json_int_t)separator->cut_counts[kind]));
    host->statistic(host, "rounds", separator->round_count);
    json_statistic_new(host, "cuts", cuts);
}
