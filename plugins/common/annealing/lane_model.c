#include "common/annealing/lane_model.h"

#include "common/annealing/temperatures.h"
#include "common/annealing/whole_weights.h"
#include "lib/base/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A local field plus the spin's own field must fit 32 bits, also after rounding. */
#define WIDEST_FIELD 0x1p29

/* Room for the rounding of each term. With this many counts, weak spins still keep two digits. */
#define WIDEST_SHORT_FIELD 30000
enum { MOST_SHORT_DEGREE = 5000, LEAST_SHORT_SIZE = 100 };

/* The loop over a spin's terms is predicted well if the spins before it have as many. */
enum { SORTED_RUN = 512, SORTED_DEGREES = 64 };

static uint32_t repeated(int32_t number, int lane_bytes)
{
    if (lane_bytes == 1)
        return (uint8_t)number * 0x01010101U;
    return lane_bytes == 2 ? (uint16_t)number * 0x00010001U : (uint32_t)number;
}

static int32_t degree_of(const struct spin_graph *graph, int32_t spin)
{
    return graph->row_start[spin + 1] - graph->row_start[spin];
}

/* Returns the root mean square of what the spin's neighbours add to its field. */
static double fill_spin(struct lane_graph *lanes, int32_t place, const struct spin_graph *graph,
                        int32_t spin, double divisor)
{
    int32_t field = WHOLE_WEIGHT(int32_t, graph->fields[spin] / divisor, WIDEST_FIELD);
    int32_t all_up = field;
    uint32_t term = lanes->spins[place - 1].term_end, block_bytes = (uint32_t)lanes->block_bytes;
    double square_sum = 0;
    for (int32_t i = graph->row_start[spin]; i < graph->row_start[spin + 1]; i++) {
        double weight = 0;
        memcpy(&weight, &graph->couplings[i], sizeof weight); /* the term may take its place */
        int32_t coupling = WHOLE_WEIGHT(int32_t, weight / divisor, WIDEST_FIELD);
        lanes->terms[term++] = (struct lane_term){(uint32_t)graph->neighbours[i] * block_bytes,
                                                  repeated(-2 * coupling, lanes->lane_bytes)};
        all_up += coupling;
        square_sum += (double)coupling * coupling;
    }
    lanes->spins[place] = (struct lane_spin){term, repeated(all_up, lanes->lane_bytes), field,
                                             (uint32_t)spin * block_bytes};
    return sqrt(square_sum);
}

static struct lane_term *room_for_terms(const struct spin_graph *graph)
{
    return reallocate(NULL, (size_t)graph->row_start[graph->spin_count], sizeof(struct lane_term));
}

/* It takes over the room for the terms. `order` may be NULL. */
static struct lane_model fill_lanes(const struct spin_graph *graph, const int32_t *order,
                                    struct lane_term *terms, int lane_bytes, int block_bytes,
                                    double divisor)
{
    struct lane_spin *spins = allocate((size_t)graph->spin_count + 1, sizeof *spins);
    struct lane_model lanes = {{graph->spin_count, lane_bytes, block_bytes, spins + 1, terms},
                               block_bytes / lane_bytes,
                               divisor,
                               !graph->is_whole || divisor != 1};
    double *sizes = allocate((size_t)graph->spin_count, sizeof *sizes);
    size_t coupled_count = 0;
    for (int32_t place = 0; place < graph->spin_count; place++) {
        sizes[coupled_count] =
            fill_spin(&lanes.graph, place, graph, order ? order[place] : place, divisor);
        coupled_count += sizes[coupled_count] > 0;
    }
    struct temperatures temperatures = temperatures_of_sizes(sizes, coupled_count);
    lanes.hot = temperatures.hot;
    lanes.cold = temperatures.cold;
    free(sizes);
    return lanes;
}

/* The most that the local field of any spin can be. */
static double largest_strength(const struct spin_graph *graph)
{
    double largest = 0;
    for (int32_t spin = 0; spin < graph->spin_count; spin++) {
        double strength = fabs(graph->fields[spin]);
        for (int32_t i = graph->row_start[spin]; i < graph->row_start[spin + 1]; i++)
            strength += fabs(graph->couplings[i]);
        largest = strength > largest ? strength : largest;
    }
    return largest;
}

static struct lane_model fill_closely(const struct spin_graph *graph, const int32_t *order,
                                      struct lane_term *terms, int block_bytes, double strength)
{
    if (!graph->is_whole || strength > WIDEST_FIELD)
        return fill_lanes(graph, order, terms, 4, block_bytes,
                          fmax(strength / WIDEST_FIELD, DBL_MIN));
    return fill_lanes(graph, order, terms,
                      strength <= INT8_MAX    ? 1
                      : strength <= INT16_MAX ? 2
                                              : 4,
                      block_bytes, 1);
}

static void take_measurement(struct lane_model *lanes, struct measurement measurement)
{
    if (!measurement.weights_mislead)
        return;
    lanes->is_measured = true;
    lanes->hot = measurement.temperatures.hot / lanes->unit;
    lanes->cold = measurement.temperatures.cold / lanes->unit;
    lanes->minima_distance = measurement.distance;
}

struct lane_model lane_model_make(const chimera_model *model, bool may_measure)
{
    struct spin_graph graph = spin_graph_of_model(model);
    const bool measures = may_measure && may_have_penalties(&graph);
    /* Otherwise the terms replace the couplings, which are much of a dense problem's memory. */
    _Static_assert(sizeof(struct lane_term) == sizeof *graph.couplings, "they share their room");
    struct lane_term *terms = measures ? room_for_terms(&graph) : (void *)graph.couplings;
    struct lane_model lanes =
        fill_closely(&graph, NULL, terms, BLOCK_BYTES, largest_strength(&graph));
    if (measures)
        take_measurement(&lanes, measure_temperatures(&graph, lanes.hot * lanes.unit));
    else
        graph.couplings = NULL;
    lanes.unit *= model->integers ? model->integers->unit : 1;
    spin_graph_free(&graph);
    return lanes;
}

/* Within runs of spins, so that a sweep stays as local as it was. Also finds the largest. */
static int32_t *order_by_degree(const struct spin_graph *graph, int32_t *largest_degree)
{
    int32_t *order = reallocate(NULL, (size_t)graph->spin_count, sizeof *order);
    for (int32_t first = 0; first < graph->spin_count; first += SORTED_RUN) {
        int32_t end =
            graph->spin_count - first < SORTED_RUN ? graph->spin_count : first + SORTED_RUN;
        int32_t next[SORTED_DEGREES + 1] = {first};
        for (int32_t spin = first; spin < end; spin++) {
            int32_t degree = degree_of(graph, spin);
            next[degree % SORTED_DEGREES + 1]++;
            *largest_degree = degree > *largest_degree ? degree : *largest_degree;
        }
        for (int degree = 0; degree < SORTED_DEGREES; degree++)
            next[degree + 1] += next[degree];
        for (int32_t spin = first; spin < end; spin++)
            order[next[degree_of(graph, spin) % SORTED_DEGREES]++] = spin;
    }
    return order;
}

struct lane_model lane_model_for_search(const struct spin_graph *graph, bool may_measure)
{
    int32_t degree = 0, *order = order_by_degree(graph, &degree);
    double strength = largest_strength(graph);
    bool may_round = (!graph->is_whole || strength > INT16_MAX) && degree <= MOST_SHORT_DEGREE;
    struct lane_model lanes =
        may_round ? fill_lanes(graph, order, room_for_terms(graph), 2, HALF_BLOCK_BYTES,
                               fmax(strength / WIDEST_SHORT_FIELD, DBL_MIN))
                  : fill_closely(graph, order, room_for_terms(graph), HALF_BLOCK_BYTES, strength);
    struct measurement measurement = {0};
    if (may_measure)
        measurement = measure_temperatures(graph, lanes.hot * lanes.unit);
    /* Beside penalties, 16 bits leave too little of the objective. */
    if (may_round && (measurement.weights_mislead || lanes.cold < COLD_SHARE * LEAST_SHORT_SIZE)) {
        lane_model_free(&lanes);
        lanes = fill_closely(graph, order, room_for_terms(graph), HALF_BLOCK_BYTES, strength);
    }
    take_measurement(&lanes, measurement);
    free(order);
    return lanes;
}

void lane_model_free(struct lane_model *lanes)
{
    free(lanes->graph.spins - 1);
    free(lanes->graph.terms);
}

struct block *blocks_allocate(size_t count)
{
    return allocated(aligned_alloc(BLOCK_BYTES, count * sizeof(struct block)));
}

void read_lane(const struct lane_model *lanes, const struct block *state, int lane, int8_t *spins)
{
    const uint8_t *byte = (const uint8_t *)state + (size_t)lane * (size_t)lanes->graph.lane_bytes;
    for (int32_t spin = 0; spin < lanes->graph.spin_count; spin++, byte += lanes->graph.block_bytes)
        spins[spin] = (int8_t)(*byte | 1);
}
