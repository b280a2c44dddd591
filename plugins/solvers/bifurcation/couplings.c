#include "couplings.h"

#include "common/annealing/whole_weights.h"
#include "lib/base/memory.h"

#include <float.h>

enum {
    ENTRIES_AS_SLOW_AS_A_TILE = 3, /* of a sparse row, when it is added to the fields */
    MOST_LEVEL = 1 << 10,
    ENTRIES_BETWEEN_CHECKS = 1 << 18
};

static void *allocate_tiles(size_t count)
{
    return allocate_aligned(count + 1, sizeof(struct tile));
}

void *allocate_by_spin(int32_t spin_count)
{
    return allocate_tiles((size_t)tiles_in_a_row(spin_count) * TILE_SPINS / TILE_WORDS);
}

struct changes changes_make(int32_t spin_count)
{
    const int32_t room = tiles_in_a_row(spin_count + LIST_SLACK) * TILE_SPINS;
    int32_t *lists = allocate_by_spin(4 * room);
    return (struct changes){0, lists, lists + room, lists + 2L * room, lists + 3L * room};
}

void changes_free(struct changes *changes)
{
    free(changes->spins);
}

static double largest_row_sum(const chimera_model *model)
{
    double *sums = allocate((size_t)model->spin_count, sizeof *sums), largest = 0;
    for (int32_t spin = 0, i = 0; spin < model->spin_count; spin++) {
        double sum = sums[spin];
        for (; i < model->edge_count && model->edges[i].u == spin; i++) {
            sum += fabs(model->edges[i].coupling);
            sums[model->edges[i].v] += fabs(model->edges[i].coupling);
        }
        largest = fmax(largest, sum);
    }
    free(sums);
    return largest;
}

static inline int32_t whole_coupling(const chimera_model *model, struct couplings_plan plan,
                                     int32_t edge)
{
    return plan.is_rounded
               ? WHOLE_WEIGHT(int32_t, model->edges[edge].coupling / plan.unit, MOST_ROW_SUM)
               : (int32_t)model->integers->couplings[edge];
}

/* The fewest planes that tell the entries apart. A complete graph needs no code for 0. */
static void plan_codes(const chimera_model *model, struct couplings_plan *plan)
{
    const int64_t pair_count = (int64_t)model->spin_count * (model->spin_count - 1) / 2;
    const int32_t some = model->edge_count < pair_count ? 0 : whole_coupling(model, *plan, 0);
    int32_t least = some, greatest = some;
    uint32_t differing_bits = 0;
    for (int32_t i = 0; i < model->edge_count; i++) {
        int32_t weight = whole_coupling(model, *plan, i);
        least = weight < least ? weight : least;
        greatest = weight > greatest ? weight : greatest;
        differing_bits |= (uint32_t)(weight ^ some);
    }
    plan->least = least;
    plan->shift = differing_bits ? __builtin_ctz(differing_bits) : 0;
    while ((greatest - least) >> plan->shift >> plan->plane_count)
        plan->plane_count++;
}

static size_t tile_count(const chimera_model *model, struct couplings_plan plan)
{
    return ((size_t)model->spin_count + 1) * (size_t)tiles_in_a_row(model->spin_count) *
           (size_t)plan.plane_count;
}

struct couplings_plan couplings_plan(const chimera_model *model)
{
    const double row_sum = largest_row_sum(model);
    struct couplings_plan plan = {fmax(row_sum / MOST_ROW_SUM, DBL_MIN), true};
    if (model->integers && model->integers->unit >= plan.unit)
        plan = (struct couplings_plan){model->integers->unit, false};
    if (model->edge_count > 0) {
        plan_codes(model, &plan);
        plan.is_dense =
            ENTRIES_AS_SLOW_AS_A_TILE * tile_count(model, plan) < 2 * (size_t)model->edge_count;
    }
    return plan;
}

double couplings_bytes(const chimera_model *model, struct couplings_plan plan)
{
    return plan.is_dense ? (double)(tile_count(model, plan) * sizeof(struct tile))
                         : 2.0 * model->edge_count * sizeof(int32_t);
}

/* Gives the row's weights in the order of its neighbours, and notes all else about the spin. */
static void take_row(const chimera_model *model, struct couplings_plan plan, int32_t spin,
                     int32_t *weights, struct couplings *couplings)
{
    const int32_t *edges = model->neighbour_edges + model->row_start[spin];
    const int32_t degree = model->row_start[spin + 1] - model->row_start[spin];
    int64_t sum = 0, squares = 0;
    for (int32_t i = 0; i < degree; i++) {
        const int32_t weight = weights[i] = whole_coupling(model, plan, edges[i]);
        sum += abs(weight);
        squares += (int64_t)weight * weight;
    }
    couplings->fields[spin] =
        WHOLE_WEIGHT(int32_t, model->fields[spin] / plan.unit, (double)sum + 1);
    couplings->norms[spin] = fmax(sqrt((double)squares), 1);
    couplings->mean_scaled_sum += (double)sum / couplings->norms[spin] / model->spin_count;
    while (couplings->most_level * (2 * sum + 1) > INT32_MAX)
        couplings->most_level /= 2;
}

static void pack_weights(const struct couplings *couplings, int32_t spin, const int32_t *weights,
                         uint32_t *codes)
{
    const struct matrix matrix = couplings->matrix;
    const int32_t *neighbours = matrix.neighbours + matrix.row_start[spin];
    const int32_t degree = matrix.row_start[spin + 1] - matrix.row_start[spin];
    if (degree < matrix.spin_count - 1)
        for (int32_t i = 0; i < matrix.spin_count; i++)
            codes[i] = (uint32_t)-matrix.least >> matrix.shift;
    for (int32_t i = 0; i < degree; i++)
        codes[neighbours[i]] = (uint32_t)(weights[i] - matrix.least) >> matrix.shift;
    codes[spin] = 0;
    couplings->kernels->pack_row(&matrix, spin, codes);
}

bool couplings_make(chimera_host *host, const chimera_model *model, struct couplings_plan plan,
                    const struct motion_kernels *kernels, struct couplings *couplings)
{
    const int32_t spin_count = model->spin_count;
    *couplings = (struct couplings){
        kernels,
        {spin_count, model->row_start, model->neighbours,
         plan.is_dense ? NULL : allocate(2 * (size_t)model->edge_count + 1, sizeof(int32_t)),
         plan.is_dense ? allocate_tiles(tile_count(model, plan)) : NULL, plan.plane_count,
         plan.least, plan.shift},
        allocate_by_spin(spin_count),
        allocate((size_t)spin_count, sizeof(double)),
        .most_level = MOST_LEVEL,
        .is_rounded = plan.is_rounded};
    int32_t *row = allocate_by_spin(spin_count), spin = 0;
    uint32_t *codes = allocate_by_spin(spin_count);
    for (int32_t checked = 0; spin < spin_count; spin++) {
        const int32_t start = model->row_start[spin];
        if (start - checked > ENTRIES_BETWEEN_CHECKS) {
            if (host->should_stop(host))
                break;
            checked = start;
        }
        take_row(model, plan, spin, plan.is_dense ? row : couplings->matrix.weights + start,
                 couplings);
        if (plan.is_dense)
            pack_weights(couplings, spin, row, codes);
    }
    free(row);
    free(codes);
    return spin == spin_count;
}

void couplings_free(struct couplings *couplings)
{
    free(couplings->matrix.weights);
    free(couplings->matrix.tiles);
    free(couplings->fields);
    free(couplings->norms);
}
