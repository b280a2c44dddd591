#include "common/search/traits.h"

#include "lib/base/memory.h"

#include <math.h>

static int32_t count_within(const chimera_model *model, int32_t centre, int hops, int32_t most)
{
    int32_t *queue = allocate((size_t)model->spin_count, sizeof *queue), count = 1, done = 0;
    bool *is_reached = allocate((size_t)model->spin_count, sizeof *is_reached);
    is_reached[queue[0] = centre] = true;
    for (; hops > 0 && count <= most; hops--) {
        for (int32_t end = count; done < end; done++) {
            for (int32_t i = model->row_start[queue[done]]; i < model->row_start[queue[done] + 1];
                 i++) {
                if (!is_reached[model->neighbours[i]])
                    is_reached[queue[count++] = model->neighbours[i]] = true;
            }
        }
    }
    free(queue);
    free(is_reached);
    return count;
}

bool has_few_within(const chimera_model *model, int hops, int32_t most)
{
    enum { SAMPLES = 8 };
    bool has_few = true;
    for (int64_t i = 0; has_few && i < SAMPLES; i++)
        has_few =
            count_within(model, (int32_t)(i * model->spin_count / SAMPLES), hops, most) <= most;
    return has_few;
}

/* Within ten hops, a square lattice has 221 spins, a triangular one 331 and a cubic one 1561. */
bool is_flat(const chimera_model *model)
{
    enum { HOPS = 10, MOST_SPINS = 350 };
    return model->layout->topology != CHIMERA_TOPOLOGY_CHIMERA &&
           has_few_within(model, HOPS, MOST_SPINS);
}

bool has_many_digits(const chimera_model *model)
{
    const double many_steps = 1e9;
    const chimera_integers *integers = model->integers;
    return !integers || model->total_weight > many_steps * integers->unit * (double)integers->step;
}

/* On x = (1 + s) / 2, with h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. */
bool is_nearly_linear(const chimera_model *model)
{
    const double most_coupling_share = 0.3; /* beside the sizes of the linear terms */
    double couplings = 0, linear = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double own = 2 * model->fields[spin];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            own -= 2 * model->edges[model->neighbour_edges[i]].coupling;
            couplings += 2 * fabs(model->edges[model->neighbour_edges[i]].coupling);
        }
        linear += fabs(own);
    }
    return model->edge_count < model->spin_count || couplings < most_coupling_share * linear;
}

double term_count_of(const chimera_model *model)
{
    double count = (double)model->spin_count + model->edge_count;
    for (int32_t i = 0; i < model->product_count; i++)
        count += model->products[i].degree;
    for (int32_t i = 0; i < model->constraint_count; i++)
        count += model->constraints[i].entry_count;
    return count;
}
