/* A model's weights as the whole numbers that the kernels take. */
#ifndef BIFURCATION_COUPLINGS_H
#define BIFURCATION_COUPLINGS_H

#include "kernels/motion.h"

#include <chimera/plugin.h>

/* The couplings of a spin sum to about this in size at most. */
enum { MOST_ROW_SUM = 1 << 25 };

struct couplings {
    const struct motion_kernels *kernels;
    struct matrix matrix;
    int32_t *fields; /* cut down to where they still outweigh all couplings of their spins */
    double *norms;   /* by spin: the root of the sum of its squared couplings, and at least 1 */
    double mean_scaled_sum; /* of the sizes of a spin's couplings, over its norm */
    int32_t most_level;     /* with which the fields still fit 32 bits */
    bool is_rounded;
};

/* The unit of the whole numbers, and the form of the matrix. */
struct couplings_plan {
    double unit;
    bool is_rounded, is_dense;
    int32_t plane_count, least, shift;
};

struct couplings_plan couplings_plan(const chimera_model *model);
double couplings_bytes(const chimera_model *model, struct couplings_plan plan);
/* Returns false if the host stopped it. Free the couplings in either case. */
bool couplings_make(chimera_host *host, const chimera_model *model, struct couplings_plan plan,
                    const struct motion_kernels *kernels, struct couplings *couplings);
void couplings_free(struct couplings *couplings);

/* Zeroed, with four bytes for each spin, and aligned and padded as the kernels need. */
void *allocate_by_spin(int32_t spin_count);

struct changes changes_make(int32_t spin_count);
void changes_free(struct changes *changes);

static inline void note_change(struct changes *changes, int32_t spin, int32_t amount)
{
    changes->spins[changes->count] = spin;
    changes->amounts[changes->count] = amount;
    changes->count += amount != 0;
}

/* Adds the couplings times the changes to the fields, and empties the list. */
static inline void apply_changes(const struct couplings *couplings, struct changes *changes,
                                 int32_t *fields)
{
    couplings->kernels->add_rows(&couplings->matrix, changes, fields);
    changes->count = 0;
}

#endif
