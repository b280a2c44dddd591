/* A state of a problem, with the fields that say what each flip would change.
 *
 * Work is counted in operations on a vector or on a sparse entry, each of roughly a nanosecond. It
 * stands in for the clock, so that a search can be repeated. */
#ifndef TABU_WALKER_H
#define TABU_WALKER_H

#include "problem.h"

enum { LONGEST_FOCUS = 512 };

struct quality {
    int64_t broken_count; /* of hard rows and conflicts */
    double cost;
};

static inline bool is_better(struct quality first, struct quality second)
{
    return first.broken_count != second.broken_count ? first.broken_count < second.broken_count
                                                     : first.cost < second.cost;
}

/* A field is what setting its variable to 1 adds, beside setting it to 0. */
struct walker {
    const struct problem *problem;
    int8_t *spins; /* padded with 0 */
    struct quality quality;
    int32_t one_count;
    float *fields, *conflict_fields;
    int64_t *sums; /* by row */
    /* For a product of spins its value. For one of 0/1 variables, how many of them are 0, and the
     * sum of their numbers, which names the last. */
    struct product_state {
        int32_t count;
        uint32_t sum;
    } * products;
    int32_t *broken_rows, *broken_places;
    int32_t broken_row_count;
    /* Only with row fields: the hard rows have these, by these weights, and the soft ones are part
     * of `fields`. */
    float *row_fields, *row_weights;
    int64_t work;
    /* The fields that a flip keeps up at once, and the flips that the others wait for. */
    struct span focus;
    int32_t deferred[LONGEST_FOCUS], deferred_count;

    /* The best state since the start, and the flips since then, unless they are too many. */
    int8_t *best_spins;
    struct quality best;
    int32_t *flips;
    int32_t flip_count;
};

void walker_start(struct walker *walker, const struct problem *problem, const int8_t *spins,
                  bool has_row_fields);
void walker_free(struct walker *walker);

void walker_flip(struct walker *walker, int32_t variable);
/* A large dense matrix comes from memory faster if several rows are read together. Between these
 * two, only some variables from `first` on may flip, each once, and only their fields are right.
 * Returns how many. `first` is a multiple of LONGEST_FOCUS. */
int32_t walker_focus(struct walker *walker, int32_t first);
void walker_catch_up(struct walker *walker);
void walker_set_row_weight(struct walker *walker, int32_t row, float weight);
void walker_keep_state(struct walker *walker);

/* Returns whether the state is the best so far. */
static inline bool walker_keep_if_best(struct walker *walker)
{
    if (!is_better(walker->quality, walker->best))
        return false;
    walker_keep_state(walker);
    return true;
}

/* The mean size of the objective's fields, or 1 if that is 0. */
float walker_mean_field(const struct walker *walker);

#endif
