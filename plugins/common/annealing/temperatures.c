#include "common/annealing/temperatures.h"

#include "common/annealing/merging.h"
#include "lib/base/memory.h"
#include "lib/base/order.h"
#include "lib/base/random.h"

#include <math.h>

/* As shares of the cost of a flip, which is then taken once in 7 tries, and once in 22,000. */
#define HOT_PER_COST 0.5
#define COLD_PER_COST 0.1
/* The high bits of a slack are too few for a decile, but must not start frozen. */
#define HOT_PER_LARGEST_COST 0.3
/* On a spin glass, the measured `hot` is about that from the sizes, or higher. */
#define MISLEADING_RATIO 1.8

/* A spin is one-sided if its field, or the sum of its couplings, is this many times √ΣJ². */
#define ONE_SIDED_RATIO 2.5
enum { INSPECTED_SPINS = 64 };

enum { WANTED_COSTS = 128, MOST_MINIMA = 9, MOST_DESCENT_SWEEPS = 20 };

/* Quantiles, so that a few spins with odd weights do not decide. */
static struct temperatures from_deciles(double *values, size_t count, double hot_share,
                                        double cold_share)
{
    double upper = count > 0 ? select_rank(values, count, count * 9 / 10) : 1;
    double lower = count > 0 ? select_rank(values, count, count / 10) : 1;
    return (struct temperatures){hot_share * upper, cold_share * lower};
}

struct temperatures temperatures_of_sizes(double *sizes, size_t count)
{
    return from_deciles(sizes, count, HOT_SHARE, COLD_SHARE);
}

bool may_have_penalties(const struct spin_graph *graph)
{
    struct random random = random_seeded(0);
    int one_sided_count = 0;
    for (int i = 0; graph->spin_count > 0 && i < INSPECTED_SPINS; i++) {
        uint32_t spin = random_below(&random, (uint32_t)graph->spin_count);
        double sum = 0, square_sum = 0;
        for (int32_t end = graph->row_start[spin]; end < graph->row_start[spin + 1]; end++) {
            sum += graph->couplings[end];
            square_sum += graph->couplings[end] * graph->couplings[end];
        }
        one_sided_count += square_sum > 0 && fmax(fabs(sum), fabs(graph->fields[spin])) >
                                                 ONE_SIDED_RATIO * sqrt(square_sum);
    }
    return one_sided_count >= INSPECTED_SPINS / 4;
}

struct minimum {
    int8_t *spins;
    double *local_fields;
};

static double flip_cost(const struct minimum *minimum, int32_t spin)
{
    return -2 * minimum->spins[spin] * minimum->local_fields[spin];
}

static void add_to_neighbours(const struct spin_graph *graph, struct minimum *minimum, int32_t spin,
                              double change)
{
    for (int32_t end = graph->row_start[spin]; end < graph->row_start[spin + 1]; end++)
        minimum->local_fields[graph->neighbours[end]] += change * graph->couplings[end];
}

/* From a random state, and in a random order, since a fixed one favours the last spins of a row. */
static void find_minimum(const struct spin_graph *graph, struct random *random,
                         struct minimum *minimum)
{
    int32_t *order = allocate((size_t)graph->spin_count, sizeof *order);
    for (int32_t spin = 0; spin < graph->spin_count; spin++) {
        uint32_t other = random_below(random, (uint32_t)spin + 1);
        order[spin] = order[other];
        order[other] = spin;
        minimum->spins[spin] = random_bits(random) & 1 ? 1 : -1;
        minimum->local_fields[spin] = graph->fields[spin];
    }
    for (int32_t spin = 0; spin < graph->spin_count; spin++)
        add_to_neighbours(graph, minimum, spin, minimum->spins[spin]);
    bool has_moved = true;
    for (int sweep = 0; has_moved && sweep < MOST_DESCENT_SWEEPS; sweep++) {
        has_moved = false;
        for (int32_t i = 0; i < graph->spin_count; i++) {
            int32_t spin = order[i];
            if (flip_cost(minimum, spin) >= 0)
                continue;
            minimum->spins[spin] = (int8_t)-minimum->spins[spin];
            add_to_neighbours(graph, minimum, spin, 2 * minimum->spins[spin]);
            has_moved = true;
        }
    }
    free(order);
}

/* The way from one minimum to another flips the spins in which they differ. Each counts with the
 * cheaper of its two flips, unless that is free. Returns how many costs it has written. */
static size_t list_costs(const struct spin_graph *graph, const struct minimum pair[2],
                         double least_cost, double *costs)
{
    size_t count = 0;
    for (int32_t spin = 0; spin < graph->spin_count; spin++) {
        costs[count] = fmin(flip_cost(&pair[0], spin), flip_cost(&pair[1], spin));
        count += pair[0].spins[spin] != pair[1].spins[spin] && costs[count] > least_cost;
    }
    return count;
}

struct measurement measure_temperatures(const struct spin_graph *graph, double hot)
{
    if (!may_have_penalties(graph))
        return (struct measurement){0};
    const size_t size = (size_t)graph->spin_count;
    const double rounding_error = graph->is_whole ? 0 : 1e-9 * hot;
    struct random random = random_seeded(1);
    struct minimum pair[2];
    for (int i = 0; i < 2; i++)
        pair[i] = (struct minimum){allocate(size, 1), allocate(size, sizeof(double))};
    double *costs = allocate(WANTED_COSTS + size, sizeof *costs), distance_sum = 0;
    size_t cost_count = 0;
    int found = 1;
    find_minimum(graph, &random, &pair[0]);
    for (; found < MOST_MINIMA && cost_count < WANTED_COSTS; found++) {
        find_minimum(graph, &random, &pair[found % 2]);
        cost_count += list_costs(graph, pair, rounding_error, costs + cost_count);
        distance_sum += state_distance(graph, pair[0].spins, pair[1].spins);
    }
    struct temperatures measured = from_deciles(costs, cost_count, HOT_PER_COST, COLD_PER_COST);
    const bool weights_mislead = cost_count > 0 && MISLEADING_RATIO * measured.hot < hot;
    for (size_t i = 0; i < cost_count; i++)
        measured.hot = fmax(measured.hot, fmin(HOT_PER_LARGEST_COST * costs[i], hot));
    free(costs);
    for (int i = 0; i < 2; i++) {
        free(pair[i].spins);
        free(pair[i].local_fields);
    }
    return (struct measurement){weights_mislead, measured, distance_sum / (found - 1)};
}
