/* The inner loops of simulated bifurcation. Lanes run across the spins of one read.
 *
 * The other spins feel a position only as a whole *level*. So the local fields are exact integers,
 * and a step need only add the rows of the spins whose levels have changed. */
#ifndef BIFURCATION_MOTION_H
#define BIFURCATION_MOTION_H

#include "common/parallel/kernel_build.h"

#include <stddef.h>
#include <stdint.h>

enum {
    TILE_WORDS = 16,
    TILE_SPINS = 32 * TILE_WORDS, /* arrays by spin are aligned, and padded to a multiple of this */
    LIST_SLACK = 2 * TILE_WORDS   /* how far a kernel may write past the end of a list */
};

/* One bit of TILE_SPINS entries of a row. Entry k is bit k / TILE_WORDS of word k % TILE_WORDS. */
struct tile {
    _Alignas(64) uint32_t words[TILE_WORDS];
};

/* A symmetric matrix of whole couplings, as sparse rows or as bit planes. */
struct matrix {
    int32_t spin_count;
    const int32_t *row_start, *neighbours; /* the model's */
    int32_t *weights;                      /* beside the neighbours; NULL for bit planes */
    /* Off the diagonal, an entry is least + (code << shift), and each plane has one bit of the
     * codes. The codes on the diagonal are 0, as are those of one more row after the last. */
    struct tile *tiles;
    int32_t plane_count, least, shift;
};

static inline int32_t tiles_in_a_row(int32_t spin_count)
{
    return (spin_count + TILE_SPINS - 1) / TILE_SPINS;
}

/* The tiles of all rows, for one plane of one stretch of columns. */
static inline struct tile *strip_of(const struct matrix *matrix, int32_t stretch, int32_t plane)
{
    return matrix->tiles +
           (size_t)(stretch * matrix->plane_count + plane) * ((size_t)matrix->spin_count + 1);
}

/* By how much some levels have changed. Each array is aligned, with LIST_SLACK to spare. */
struct changes {
    int32_t count;
    int32_t *spins, *amounts;
    int32_t *rows, *signs; /* scratch */
};

struct oscillators {
    float *positions; /* from -1 to 1 */
    float *speeds;    /* as the distance in one step */
    float *springs;   /* the restoring force at position 1, as the change of speed in one step */
    int32_t *levels;
    int32_t *fields; /* the spin's own field, and the matrix times the levels */
};

struct step {
    float *gains;     /* by spin: what one unit of its field takes from its speed */
    bool is_discrete; /* a level is then only the sign, times top_level */
    int32_t top_level;
    /* A spring loses the share relaxation * (1 - control * position^2). */
    float control, relaxation;
};

struct motion_kernels {
    /* Moves all oscillators by one step, and lists the changes of level. Leaves the fields. */
    void (*advance)(int32_t spin_count, const struct step *step,
                    const struct oscillators *oscillators, struct changes *changes);
    /* Adds the matrix times the changes to the fields. Their padding gets arbitrary values. */
    void (*add_rows)(const struct matrix *matrix, const struct changes *changes, int32_t *fields);
    /* Writes one row's tiles from its padded codes. */
    void (*pack_row)(const struct matrix *matrix, int32_t row, const uint32_t *codes);
};

DECLARE_BUILDS(struct motion_kernels, motion_kernels);

#endif
