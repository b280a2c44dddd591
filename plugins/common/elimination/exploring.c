#include "common/elimination/exploring.h"

#include "common/elimination/elimination.h"
#include "common/search/heap.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"

enum { ROUNDS = 8, FIRST_FREE_COUNT = 12, MOST_EXPLORED_WIDTH = 16 };
#define EXPLORING_SECONDS 0.01
#define EXPLORING_BYTES 0x1p26

/* The spins that are cheap to flip come first. With constraints, most moves need one that is up. */
static int32_t *order_by_softness(const struct incumbent *incumbent, struct random *random)
{
    const chimera_model *model = incumbent->model;
    struct heap heap = {0};
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double field = model->fields[spin];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++)
            field += model->edges[model->neighbour_edges[i]].coupling *
                     incumbent->state[model->neighbours[i]];
        const double size = model->constraint_count == 0 ? fabs(field)
                            : incumbent->state[spin] > 0 ? 1.0 / FIRST_FREE_COUNT
                                                         : 1;
        heap_push(&heap, (size + model->total_weight * 1e-9) * random_fraction(random), spin);
    }
    int32_t *order = allocate((size_t)model->spin_count, sizeof *order);
    for (int32_t i = 0; i < model->spin_count; i++)
        order[i] = heap_pop(&heap).item;
    free(heap.entries);
    return order;
}

static struct view view_around(const struct incumbent *incumbent, const int32_t *order,
                               int32_t count)
{
    struct place *places = allocate((size_t)incumbent->model->spin_count, sizeof *places);
    for (int32_t i = 0; i < incumbent->model->spin_count; i++)
        places[order[i]] = i < count ? (struct place){i, 1}
                                     : (struct place){CHIMERA_NONE, incumbent->state[order[i]]};
    return view_of(incumbent->model, places, count);
}

/* It frees ever more of those spins, until they are too wide. */
static void explore_once(struct census *census, struct incumbent *incumbent, struct random *random)
{
    const struct elimination_limits limits = {MOST_EXPLORED_WIDTH};
    const int32_t size = incumbent->model->spin_count;
    int32_t *order = order_by_softness(incumbent, random);
    bool goes_on = true;
    for (int64_t count = FIRST_FREE_COUNT; goes_on; count += count / 3) {
        struct view view = view_around(incumbent, order, (int32_t)(count < size ? count : size));
        goes_on = eliminate_if_cheap(&view, census, incumbent->host, limits, EXPLORING_SECONDS,
                                     EXPLORING_BYTES) &&
                  count < size;
        view_free(&view);
    }
    free(order);
}

void census_explore(struct census *census, struct incumbent *incumbent, uint64_t seed)
{
    const bool counts = census->counts;
    struct random random = random_seeded(seed);
    census->counts = false;
    census_exchange(census, incumbent);
    for (int round = 0; census->most > 1 && incumbent_is_feasible(incumbent) && round < ROUNDS;
         round++) {
        explore_once(census, incumbent, &random);
        census_exchange(census, incumbent);
    }
    census->counts = counts;
}
