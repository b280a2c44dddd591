#include "ordering.h"

#include "lib/base/memory.h"
#include "merged_graph.h"

enum { SMALLEST_PART = 16, UNREACHED = -1, OUTSIDE = -2 };

struct ranked_node {
    int32_t key, node;
};

struct bisection {
    const struct sparse *graph;
    struct ranked_node *order;
    int32_t *distances; /* by node; OUTSIDE between searches */
    int32_t *queue;
};

/* Breadth first within a part, and around hubs. What cannot be reached follows at growing
 * distances. Returns the farthest node. */
static int32_t measure_from(const struct bisection *bisection, const struct ranked_node *part,
                            int32_t count, int32_t source)
{
    const struct sparse *graph = bisection->graph;
    int32_t *distances = bisection->distances, *queue = bisection->queue, farthest = source;
    for (int32_t i = 0; i < count; i++)
        distances[part[i].node] = is_hub(graph, part[i].node) ? 0 : UNREACHED;
    int32_t reached = 0, done = 0, largest = 0;
    for (int32_t i = -1; i < count; i++) {
        int32_t start = i < 0 ? source : part[i].node, first = reached;
        if (distances[start] != UNREACHED)
            continue;
        distances[start] = reached > 0 ? distances[queue[reached - 1]] + 1 : 0;
        for (queue[reached++] = start; done < reached; done++) {
            int32_t node = queue[done];
            for (int32_t j = graph->row_start[node]; j < graph->row_start[node + 1]; j++)
                if (distances[graph->columns[j]] == UNREACHED)
                    distances[queue[reached++] = graph->columns[j]] = distances[node] + 1;
        }
        if (reached - first > largest) {
            largest = reached - first;
            farthest = queue[reached - 1];
        }
    }
    return farthest;
}

static int compare_keys(const void *first, const void *second)
{
    const struct ranked_node *left = first, *right = second;
    return left->key != right->key ? (left->key > right->key) - (left->key < right->key)
                                   : left->node - right->node;
}

/* The halves are the nodes nearer to one, and to the other, of two that lie far apart. */
static void bisect(const struct bisection *bisection, struct ranked_node *part, int32_t count)
{
    enum { NEAR_WEIGHT = 3, FAR_WEIGHT = 2 }; /* unequal, so that fewer keys are the same */
    if (count <= SMALLEST_PART)
        return;
    int32_t end = measure_from(bisection, part, count, part[0].node);
    end = measure_from(bisection, part, count, end);
    for (int32_t i = 0; i < count; i++)
        part[i].key = NEAR_WEIGHT * bisection->distances[part[i].node];
    measure_from(bisection, part, count, end);
    for (int32_t i = 0; i < count; i++) {
        int32_t node = part[i].node;
        part[i].key -= FAR_WEIGHT * bisection->distances[node];
        part[i].key = is_hub(bisection->graph, node) ? INT32_MAX : part[i].key;
        bisection->distances[node] = OUTSIDE;
    }
    qsort(part, (size_t)count, sizeof *part, compare_keys);
    bisect(bisection, part, count / 2);
    bisect(bisection, part + count / 2, count - count / 2);
}

void order_by_place(struct subproblem *subproblem)
{
    size_t size = (size_t)subproblem->node_count;
    struct merged_graph merged = merged_graph_of(subproblem, 0);
    struct bisection bisection = {&merged.couplings, allocate(size, sizeof(struct ranked_node)),
                                  allocate(size, sizeof(int32_t)), allocate(size, sizeof(int32_t))};
    for (int32_t node = 0; node < subproblem->node_count; node++)
        bisection.order[node].node = node;
    bisect(&bisection, bisection.order, subproblem->node_count);
    literal *places = bisection.queue;
    for (int32_t i = 0; i < subproblem->node_count; i++)
        places[bisection.order[i].node] = 2 * i;
    struct subproblem ordered = subproblem_moved(subproblem, places, subproblem->node_count);
    subproblem_free(subproblem);
    *subproblem = ordered;
    free(bisection.order);
    free(bisection.distances);
    free(bisection.queue);
    merged_graph_free(&merged);
}
