#include "windows.h"

#include "lib/base/memory.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Of a node with more, a window looks at this many neighbours. */
enum { MOST_NEIGHBOURS = 32 };

struct window_source window_source_of(const struct subproblem *subproblem,
                                      const struct sparse *graph, int32_t width)
{
    return (struct window_source){subproblem, graph,
                                  clique_index_of(&subproblem->cliques, graph->size),
                                  width < graph->size ? width : graph->size, hub_of(graph)};
}

void window_source_free(struct window_source *source)
{
    clique_index_free(&source->tight);
}

struct window window_start(const struct window_source *source)
{
    size_t width = (size_t)(source->width + CHUNK - 1) / CHUNK * CHUNK;
    return (struct window){source,
                           allocate(width, sizeof(int32_t)),
                           allocate((size_t)source->graph->size, sizeof(int32_t)),
                           allocate(width * MOST_NEIGHBOURS, sizeof(int32_t)),
                           0,
                           floats_allocate(width * (size_t)source->subproblem->rank),
                           {0, (int32_t)width, floats_allocate(width * width),
                            floats_allocate(width), floats_allocate(width)}};
}

void window_free(struct window *window)
{
    free(window->nodes);
    free(window->positions);
    free(window->outside);
    free(window->rows);
    free(window->gram.entries);
    free(window->gram.sums);
    free(window->gram.counts);
}

/* Each takes three loads that miss the cache, and those of several can overlap. */
void draw_tight_cliques(const struct window_source *source, int32_t node, struct clique *drawn,
                        int count, struct random *random)
{
    const struct clique_list *list = &source->subproblem->cliques;
    const uint32_t *start = source->tight.start + node, *entries = source->tight.entries + *start,
                   choices = start[1] - start[0];
    for (int i = 0; i < count; i++) {
        drawn[i] = choices > 0 ? list->cliques[entries[random_below(random, choices)] / 2]
                               : (struct clique){0};
        if (choices > 0)
            __builtin_prefetch(list->literals + drawn[i].start);
    }
}

int32_t frustrated_clique_at(const struct window *window, int32_t position, literal *literals,
                             struct random *random)
{
    const struct sparse *graph = window->source->graph;
    float *votes = memset(window->gram.sums, 0, (size_t)window->gram.width * sizeof *votes);
    int32_t size = 0;
    for (literal next = 2 * position; next >= 0 && size < MAX_CLIQUE;) {
        literal member = literals[size++] = next;
        int32_t node = window->nodes[node_of(member)];
        uint32_t candidate_count = 0;
        next = -1;
        for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++) {
            int32_t other = window->positions[graph->columns[i]] - 1;
            if (other < 0 || graph->values[i] == 0)
                continue;
            votes[other] += sign_of(member ^ (graph->values[i] < 0));
            if (fabsf(votes[other]) == (float)size && random_below(random, ++candidate_count) == 0)
                next = 2 * other + (votes[other] < 0);
        }
    }
    return size;
}

static void take_node(struct window *window, int32_t node)
{
    if (window->positions[node] <= 0 && window->gram.size < window->source->width) {
        window->nodes[window->gram.size++] = node;
        window->positions[node] = window->gram.size;
    }
}

static void count_edges_of(struct window *window, int32_t node, struct random *random)
{
    const struct sparse *graph = window->source->graph;
    int32_t degree = sparse_degree(graph, node);
    if (degree == 0 || node == window->source->hub)
        return;
    const int32_t *neighbours = graph->columns + graph->row_start[node];
    int32_t next = (int32_t)random_below(random, (uint32_t)degree);
    for (int32_t i = 0; i < degree && i < MOST_NEIGHBOURS; i++) {
        int32_t other = neighbours[next];
        next = next + 1 < degree ? next + 1 : 0;
        window->outside[window->outside_count] = other;
        window->outside_count += window->positions[other] == 0;
        window->positions[other] -= window->positions[other] <= 0;
    }
}

/* Those with the most edges into the window, and among equals those that were seen first. */
static void take_best_connected(struct window *window, int32_t count)
{
    enum { MANY_EDGES = 15 };
    int32_t tallies[MANY_EDGES + 1] = {0}, least = MANY_EDGES;
    for (int32_t i = 0; i < window->outside_count; i++) {
        int32_t edges = -window->positions[window->outside[i]];
        tallies[edges < 0 ? 0 : edges < MANY_EDGES ? edges : MANY_EDGES]++;
    }
    for (; least > 1 && tallies[least] < count; least--)
        count -= tallies[least];
    for (int32_t i = 0; i < window->outside_count; i++) {
        int32_t edges = -window->positions[window->outside[i]];
        if (edges > least || (edges == least && count-- > 0))
            take_node(window, window->outside[i]);
    }
}

static void gather_nodes(struct window *window, int32_t centre, struct random *random)
{
    enum { LEAST_BATCH = 4 }; /* the window grows by half, and by this, between two counts */
    const struct window_source *source = window->source;
    take_node(window, centre);
    if (source->hub != CHIMERA_NONE)
        take_node(window, source->hub);
    for (int32_t counted = 0; counted < window->gram.size && window->gram.size < source->width;) {
        for (; counted < window->gram.size; counted++)
            count_edges_of(window, window->nodes[counted], random);
        int32_t room = source->width - counted, batch = counted / 2 + LEAST_BATCH;
        take_best_connected(window, batch < room ? batch : room);
    }
}

void window_move(struct window *window, int32_t centre, struct random *random)
{
    const struct subproblem *subproblem = window->source->subproblem;
    struct gram *gram = &window->gram;
    while (gram->size > 0)
        window->positions[window->nodes[--gram->size]] = 0;
    while (window->outside_count > 0)
        window->positions[window->outside[--window->outside_count]] = 0;
    if (window->source->width < subproblem->node_count)
        gather_nodes(window, centre, random);
    else
        for (int32_t node = 0; node < subproblem->node_count; node++)
            take_node(window, node);
    int32_t rank = subproblem->rank;
    for (int32_t i = 0; i < gram->size; i++)
        memcpy(window->rows + (ptrdiff_t)i * rank, subproblem_row(subproblem, window->nodes[i]),
               (size_t)rank * sizeof(float));
    if (gram->size < window->source->width) /* a wider one may have left entries in the padding */
        memset(gram->entries, 0, (size_t)gram->size * (size_t)gram->width * sizeof(float));
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, gram->size, gram->size, rank, 1,
                window->rows, rank, window->rows, rank, 0, gram->entries, gram->width);
}
