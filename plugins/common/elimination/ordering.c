#include "common/elimination/ordering.h"

#include "common/elimination/greedy_order.h"
#include "lib/base/memory.h"
#include "lib/layout/chimera_graph.h"

#include <math.h>
#include <string.h>

#define SHARE_OF_TIME 0.1
#define SECONDS_PER_VISIT 2e-9
/* What each order costs besides, for each variable and entry of a term. */
enum { VISITS_PER_ENTRY = 20, MOST_TRIES = 1000 };
/* Such tables take less time than any search for a better order. */
enum { NEGLIGIBLE_WIDTH = 8 };

struct search {
    const struct view *view;
    struct term_graph graph;
    int32_t *order, most_width;
    struct buckets best;
};

static void try_order(struct search *self)
{
    struct buckets buckets =
        buckets_of(self->view, self->order, self->most_width, self->best.additions);
    buckets_free(buckets.items ? &self->best : &buckets);
    self->best = buckets.items ? buckets : self->best;
}

/* People number a lattice or a sequence as they would sweep it. */
static bool order_as_numbered(struct search *self)
{
    for (int32_t variable = 0; variable < self->graph.size; variable++)
        self->order[variable] = variable;
    return true;
}

/* Appends the component to the order, and returns the new end. */
static int32_t spread_from(struct search *self, int32_t first, int32_t start, bool *is_listed)
{
    int32_t end = start;
    is_listed[self->order[end++] = first] = true;
    for (int32_t next = start; next < end; next++) {
        const struct neighbours *list = &self->graph.lists[self->order[next]];
        for (int32_t i = 0; i < list->count; i++)
            if (!is_listed[list->items[i]])
                is_listed[self->order[end++] = list->items[i]] = true;
    }
    return end;
}

/* Breadth first, from a variable at the rim. On a square lattice that goes by diagonals. */
static bool order_by_distance(struct search *self)
{
    bool *is_listed = duplicate(self->graph.is_hub, (size_t)self->graph.size, sizeof *is_listed);
    for (int32_t variable = 0, start = 0, hubs = 0; variable < self->graph.size; variable++) {
        if (self->graph.is_hub[variable])
            self->order[self->graph.size - ++hubs] = variable;
        if (is_listed[variable])
            continue;
        const int32_t end = spread_from(self, variable, start, is_listed);
        for (int32_t i = start; i < end; i++)
            is_listed[self->order[i]] = false;
        start = spread_from(self, self->order[end - 1], start, is_listed);
    }
    free(is_listed);
    return true;
}

struct keyed_variable {
    int64_t key;
    int32_t variable;
};

static int compare_keys(const void *first, const void *second)
{
    const struct keyed_variable *left = first, *right = second;
    return (left->key > right->key) - (left->key < right->key);
}

/* Selby's order: strip by strip along the grid's longer side. The qubits that run across go first,
 * line by line, and then those that lead to the next strip. */
static bool order_by_strips(struct search *self)
{
    const chimera_model *model = self->view->model;
    const chimera_layout *layout = model->layout;
    if (layout->topology != CHIMERA_TOPOLOGY_CHIMERA || self->graph.size != model->spin_count)
        return false;
    const bool goes_by_columns = layout->rows <= layout->columns;
    struct keyed_variable *keyed = allocate((size_t)model->spin_count, sizeof *keyed);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        keyed[spin] = (struct keyed_variable){INT64_MAX, self->view->places[spin].variable};
        if (spin == layout->field_spin)
            continue;
        const struct qubit_place place = qubit_place_of(layout->columns, layout->qubits[spin]);
        const int line = layout->qubits[spin] % CELL_QUBITS ^ (goes_by_columns ? 0 : SIDE_QUBITS);
        keyed[spin].key =
            ((int64_t)(goes_by_columns ? place.column : place.row) * CELL_QUBITS + line) << 32 |
            (goes_by_columns ? place.row : place.column);
    }
    qsort(keyed, (size_t)model->spin_count, sizeof *keyed, compare_keys);
    for (int32_t i = 0; i < model->spin_count; i++)
        self->order[i] = keyed[i].variable;
    free(keyed);
    return true;
}

struct buckets find_buckets(const struct view *view, int32_t most_width,
                            double seconds_per_addition, double most_seconds)
{
    static bool (*const sweeps[])(struct search *) = {order_by_distance, order_as_numbered,
                                                      order_by_strips};
    static const struct greedy_rule rules[] = {{false, false}, {true, false}, {false, true}};
    struct search self = {view,
                          {.size = view->variable_count},
                          allocate((size_t)view->variable_count, sizeof *self.order),
                          most_width < NEGLIGIBLE_WIDTH ? most_width : NEGLIGIBLE_WIDTH,
                          {.additions = INFINITY}};
    order_as_numbered(&self);
    try_order(&self);
    if (self.best.items) {
        free(self.order);
        return self.best;
    }
    self.graph = term_graph_of(view);
    self.most_width = most_width;
    struct random random = random_seeded(0);
    for (size_t attempt = 0; attempt < MOST_TRIES; attempt++) {
        /* The first greedy order and the sweeps take little, and decide whether to go on. */
        const bool is_sweep = attempt > 0 && attempt <= COUNT_OF(sweeps);
        const double spent = SECONDS_PER_VISIT * self.graph.visits;
        if (spent > SHARE_OF_TIME * seconds_per_addition * self.best.additions ||
            (attempt > COUNT_OF(sweeps) && spent > most_seconds))
            break;
        const size_t turn = attempt > COUNT_OF(sweeps) ? attempt - COUNT_OF(sweeps) : 0;
        if (is_sweep
                ? sweeps[attempt - 1](&self)
                : order_greedily(&self.graph, rules[turn % COUNT_OF(rules)], &random,
                                 self.best.items ? self.best.width + 1 : most_width, self.order))
            try_order(&self);
        self.graph.visits +=
            VISITS_PER_ENTRY * (double)(view->entry_count + (size_t)self.graph.size);
    }
    free(self.order);
    term_graph_free(&self.graph);
    return self.best;
}

struct buckets buckets_restricted(const struct buckets *buckets, const int8_t *values,
                                  const struct view *restricted)
{
    int32_t *numbers = allocate((size_t)buckets->count, sizeof *numbers),
            *order = allocate((size_t)buckets->count, sizeof *order);
    for (int32_t variable = 0, count = 0; variable < buckets->count; variable++)
        numbers[variable] = values[variable] < 0 ? count++ : CHIMERA_NONE;
    for (int32_t position = 0, count = 0; position < buckets->count; position++)
        if (values[buckets->items[position].variable] < 0)
            order[count++] = numbers[buckets->items[position].variable];
    const struct buckets result = buckets_of(restricted, order, MOST_WIDTH, INFINITY);
    free(numbers);
    free(order);
    return result;
}
