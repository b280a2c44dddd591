#include "graph.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"

struct pair_slot {
    uint64_t key; /* 0 for an empty one */
    wide_t weight;
};

static uint64_t key_of(int32_t u, int32_t v)
{
    return u < v ? (uint64_t)v << 32 | (uint64_t)u : (uint64_t)u << 32 | (uint64_t)v;
}

static struct pair_slot *slot_of(const struct graph *graph, uint64_t key)
{
    size_t index = random_scramble(key) % graph->slot_count;
    while (graph->slots[index].key != 0 && graph->slots[index].key != key)
        index = (index + 1) % graph->slot_count;
    return &graph->slots[index];
}

static void make_room(struct graph *graph)
{
    struct pair_slot *earlier = graph->slots;
    const size_t earlier_count = graph->slot_count;
    graph->slot_count = 4 * (graph->pair_count + 1);
    graph->slots = allocate(graph->slot_count, sizeof *graph->slots);
    for (size_t i = 0; i < earlier_count; i++)
        if (earlier[i].key != 0)
            *slot_of(graph, earlier[i].key) = earlier[i];
    free(earlier);
}

wide_t graph_weight(const struct graph *graph, int32_t u, int32_t v)
{
    return u == v ? 0 : slot_of(graph, key_of(u, v))->weight;
}

void graph_add(struct graph *graph, int32_t u, int32_t v, wide_t weight)
{
    if (u == v || weight == 0) {
        graph->constant += weight;
        return;
    }
    if (2 * graph->pair_count >= graph->slot_count)
        make_room(graph);
    struct pair_slot *slot = slot_of(graph, key_of(u, v));
    if (slot->key == 0) {
        slot->key = key_of(u, v);
        graph->pair_count++;
        *APPEND(graph->nodes[u].neighbours, graph->nodes[u].count) = v;
        *APPEND(graph->nodes[v].neighbours, graph->nodes[v].count) = u;
    }
    const wide_t growth = wide_size(slot->weight + weight) - wide_size(slot->weight);
    slot->weight += weight;
    graph->nodes[u].strength += growth;
    graph->nodes[v].strength += growth;
}

struct graph graph_of_model(const chimera_model *model, wide_t factor)
{
    struct graph graph = {model->spin_count + 1,
                          allocate((size_t)model->spin_count + 1, sizeof *graph.nodes)};
    make_room(&graph);
    for (int32_t i = 0; i < model->edge_count; i++)
        graph_add(&graph, model->edges[i].u, model->edges[i].v, factor * wide_coupling(model, i));
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        graph_add(&graph, spin, model->spin_count, factor * wide_field(model, spin));
    return graph;
}

void graph_free(struct graph *graph)
{
    for (int32_t node = 0; node < graph->node_count; node++)
        free(graph->nodes[node].neighbours);
    free(graph->nodes);
    free(graph->slots);
}
