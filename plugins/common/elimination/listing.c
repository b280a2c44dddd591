/* From the last bucket down, each variable takes its best value, or else deviates at the cost of
 * its difference. A state is its set of deviations, and follows from the one that lacks its latest.
 */
#include "common/elimination/listing.h"

#include "common/search/heap.h"

#include <string.h>

#define SECONDS_PER_VALUE 3e-8
enum { VALUES_BETWEEN_CHECKS = 1 << 16, SPARE_DEVIATIONS = 1024 };

struct deviation {
    wide_t cost;      /* of the state that it leads to */
    size_t earlier;   /* the listed state that it deviates from */
    int32_t position; /* CHIMERA_NONE once it has been listed */
};

struct lister {
    const struct pass *pass;
    struct census *census;
    int8_t **listed; /* their values */
    struct deviation *deviations;
    size_t listed_count, deviation_count;
    struct heap heap; /* its keys are rounded, so it decides only the order */
    wide_t most_cost;
    int8_t *spins;
};

static int compare_deviations(const void *first, const void *second)
{
    const struct deviation *left = first, *right = second;
    if (left->cost != right->cost)
        return left->cost < right->cost ? -1 : 1;
    if (left->earlier != right->earlier)
        return left->earlier < right->earlier ? -1 : 1;
    return left->position - right->position;
}

/* Each stands for a state of its own, so only as many as the list has places can matter. */
static void drop_costliest(struct lister *self)
{
    size_t count = 0;
    for (size_t i = 0; i < self->deviation_count; i++)
        if (self->deviations[i].position != CHIMERA_NONE)
            self->deviations[count++] = self->deviations[i];
    qsort(self->deviations, count, sizeof *self->deviations, compare_deviations);
    if (count > self->census->most) {
        count = self->census->most;
        self->most_cost = wide_min(self->most_cost, self->deviations[count - 1].cost - 1);
    }
    self->deviation_count = count;
    self->heap.count = 0;
    for (size_t i = 0; i < count; i++)
        heap_push(&self->heap, (double)self->deviations[i].cost, (int32_t)i);
}

/* The costliest that the census still takes. */
static wide_t cost_cutoff(const struct lister *self)
{
    const struct pass *pass = self->pass;
    return wide_min(
        divide_down(census_list_cutoff(self->census) - pass->view->constant, pass->scale.divisor),
        pass->scale.most_feasible);
}

/* Takes the values over. Those of the positions from `end` on are set. */
static void list_state(struct lister *self, int8_t *values, int32_t end, wide_t cost)
{
    const struct pass *pass = self->pass;
    self->most_cost = wide_min(self->most_cost, cost_cutoff(self));
    for (int32_t position = end; position-- > 0;) {
        const wide_t difference =
            difference_at(pass, position, index_in_bucket(pass->buckets, position, values));
        values[pass->buckets->items[position].variable] = (int8_t)(difference < 0);
        if (cost + wide_size(difference) > self->most_cost)
            continue;
        heap_push(&self->heap, (double)(cost + wide_size(difference)),
                  (int32_t)self->deviation_count);
        *APPEND(self->deviations, self->deviation_count) =
            (struct deviation){cost + wide_size(difference), self->listed_count, position};
    }
    *APPEND(self->listed, self->listed_count) = values;
    view_spins(pass->view, values, self->spins);
    census_add_state(self->census, self->spins, pass->view->constant + cost * pass->scale.divisor);
    if (self->deviation_count > 2 * self->census->most + SPARE_DEVIATIONS)
        drop_costliest(self);
}

bool list_lowest_states(const struct pass *pass, struct census *census)
{
    chimera_host *host = pass->host;
    const size_t size = (size_t)pass->buckets->count;
    struct lister self = {pass, census, .most_cost = NO_ENERGY,
                          .spins = allocate((size_t)pass->view->model->spin_count, 1)};
    list_state(&self, allocate(size, 1), pass->buckets->count, pass->least_cost);
    bool goes_on = true;
    for (size_t work = 0; goes_on && self.heap.count > 0;) {
        struct deviation *next = &self.deviations[heap_pop(&self.heap).item], own = *next;
        next->position = CHIMERA_NONE;
        if (own.cost > cost_cutoff(&self))
            continue;
        int8_t *values = duplicate(self.listed[own.earlier], size, 1);
        values[pass->buckets->items[own.position].variable] ^= 1;
        list_state(&self, values, own.position, own.cost);
        if ((work += size) < VALUES_BETWEEN_CHECKS)
            continue;
        host->count_work(host, SECONDS_PER_VALUE * (double)work);
        goes_on = !host->should_stop(host);
        work = 0;
    }
    for (size_t i = 0; i < self.listed_count; i++)
        free(self.listed[i]);
    free(self.listed);
    free(self.deviations);
    free(self.heap.entries);
    free(self.spins);
    return goes_on;
}
