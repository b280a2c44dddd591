#include "common/elimination/greedy_order.h"

#include "common/search/heap.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A hub has more neighbours than both of these. Its list would be scanned at each of their turns.
 */
enum { LEAST_HUB_DEGREE = 128, HUB_DEGREE_PER_ROOT = 8 };
/* Above any fill. */
#define OUTSIDE_SWEEP 1e9

static void add_neighbour(struct neighbours *list, int32_t variable)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        list->items = reallocate(list->items, (size_t)list->capacity, sizeof *list->items);
    }
    list->items[list->count++] = variable;
}

/* Drops repeats, and the hubs that are known. `marks` is by variable. */
static void clean_list(struct term_graph *graph, int32_t variable, int32_t *marks, int32_t mark)
{
    struct neighbours *list = &graph->lists[variable];
    int32_t count = 0;
    for (int32_t i = 0; i < list->count; i++) {
        if (marks[list->items[i]] != mark && !graph->is_hub[list->items[i]])
            list->items[count++] = list->items[i];
        marks[list->items[i]] = mark;
    }
    list->count = count;
}

struct term_graph term_graph_of(const struct view *view)
{
    const size_t size = (size_t)view->variable_count;
    struct term_graph graph = {view->variable_count, allocate(size, sizeof *graph.lists),
                               allocate(size, sizeof *graph.is_hub)};
    for (size_t index = 0; index < view->term_count; index++) {
        const struct view_term *term = &view->terms[index];
        const struct term_entry *entries = view->entries + term->first;
        for (int32_t i = 0; i < term->count; i++)
            for (int32_t k = 0; k < term->count; k++)
                if (k != i)
                    add_neighbour(&graph.lists[entries[i].variable], entries[k].variable);
    }
    int32_t *marks = allocate(size, sizeof *marks);
    const double most_degree = fmax(LEAST_HUB_DEGREE, HUB_DEGREE_PER_ROOT * sqrt(graph.size));
    for (int32_t variable = 0; variable < graph.size; variable++) {
        clean_list(&graph, variable, marks, 1 + variable);
        graph.is_hub[variable] = graph.lists[variable].count > most_degree;
    }
    for (int32_t variable = 0; variable < graph.size; variable++)
        clean_list(&graph, variable, marks, -1 - variable);
    free(marks);
    return graph;
}

void term_graph_free(struct term_graph *graph)
{
    for (int32_t variable = 0; variable < graph->size; variable++)
        free(graph->lists[variable].items);
    free(graph->lists);
    free(graph->is_hub);
}

struct greedy {
    struct term_graph *graph;
    struct greedy_rule rule;
    struct random *random;
    int32_t most_width;
    struct neighbours *lists; /* of what is left */
    double *keys; /* by variable: that of its latest entry in the heap, or NAN once gone */
    int64_t *marks, mark;
    struct heap heap;
};

static void mark_list(struct greedy *self, const struct neighbours *list)
{
    assert(list->items || list->count == 0);
    self->mark++;
    for (int32_t i = 0; i < list->count; i++)
        self->marks[list->items[i]] = self->mark;
    self->graph->visits += list->count;
}

static double fill_of(struct greedy *self, const struct neighbours *own)
{
    double missing = own->count * (own->count - 1.0);
    if (own->count > self->most_width)
        return missing;
    mark_list(self, own);
    for (int32_t i = 0; i < own->count; i++) {
        const struct neighbours *other = &self->lists[own->items[i]];
        int32_t shared = 0;
        for (int32_t k = 0; k < other->count; k++)
            shared += self->marks[other->items[k]] == self->mark;
        missing -= shared;
        self->graph->visits += other->count;
    }
    return missing / 2;
}

/* Chance breaks ties. A variable with two neighbours never makes a sweep wider. */
static void rate(struct greedy *self, int32_t variable, bool is_touched)
{
    const struct neighbours *own = &self->lists[variable];
    const double key = (self->rule.counts_fill ? fill_of(self, own) : own->count) +
                       (self->rule.is_sweep && !is_touched && own->count > 2 ? OUTSIDE_SWEEP : 0) +
                       random_fraction(self->random);
    heap_push(&self->heap, self->keys[variable] = key, variable);
}

static void take_out(struct greedy *self, int32_t variable)
{
    const struct neighbours own = self->lists[variable];
    self->keys[variable] = NAN;
    for (int32_t i = 0; i < own.count; i++) {
        struct neighbours *other = &self->lists[own.items[i]];
        mark_list(self, other);
        int32_t place = 0;
        while (other->items[place] != variable)
            place++;
        other->items[place] = other->items[--other->count];
        for (int32_t k = 0; k < own.count; k++)
            if (k != i && self->marks[own.items[k]] != self->mark)
                add_neighbour(other, own.items[k]);
    }
    for (int32_t i = 0; i < own.count; i++)
        rate(self, own.items[i], own.count > 2 || self->keys[own.items[i]] < OUTSIDE_SWEEP);
}

bool order_greedily(struct term_graph *graph, struct greedy_rule rule, struct random *random,
                    int32_t most_width, int32_t *order)
{
    const size_t size = (size_t)graph->size;
    struct greedy self = {graph,
                          rule,
                          random,
                          most_width,
                          duplicate(graph->lists, size, sizeof *self.lists),
                          allocate(size, sizeof *self.keys),
                          allocate(size, sizeof *self.marks)};
    int32_t count = 0, end = graph->size;
    for (struct neighbours *list = self.lists; list < self.lists + size; list++)
        list->items =
            list->items ? duplicate(list->items, (size_t)list->capacity, sizeof(int32_t)) : NULL;
    for (int32_t variable = 0; variable < graph->size; variable++) {
        if (graph->is_hub[variable])
            order[--end] = variable;
        else
            rate(&self, variable, false);
    }
    while (count < end) {
        const struct heap_entry top = heap_pop(&self.heap);
        if (top.key != self.keys[top.item])
            continue;
        if (self.lists[top.item].count > most_width)
            break;
        take_out(&self, order[count++] = top.item);
    }
    for (size_t variable = 0; variable < size; variable++)
        free(self.lists[variable].items);
    free(self.lists);
    free(self.keys);
    free(self.marks);
    free(self.heap.entries);
    return count == end;
}
