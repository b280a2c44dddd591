#include "flip_choice.h"

#include "lib/base/memory.h"

#include <math.h>

enum { WORK_PER_CHOICE = 30 };

void flip_choice_start(struct flip_choice *choice, const struct walker *walker)
{
    const int32_t size = walker->problem->size;
    *choice = (struct flip_choice){duplicate(walker->spins, (size_t)padded_count(size), 1),
                                   allocate_fields(size)};
}

void flip_choice_free(struct flip_choice *choice)
{
    free(choice->open_spins);
    free(choice->changes);
}

int32_t best_flip(struct flip_choice *choice, struct walker *walker, float multiplier,
                  struct random *random)
{
    const struct problem *problem = walker->problem;
    const int32_t count = padded_count(problem->size);
    const struct flip_fields fields = {walker->fields,
                                       problem->has_hard_rows ? walker->row_fields : NULL,
                                       walker->conflict_fields, multiplier};
    const float least =
        problem->kernels->score_flips(choice->changes, &fields, choice->open_spins, count);
    walker->work += WORK_PER_CHOICE + 3 * count / 2 / FIELD_LANES;
    if (!isfinite(least))
        return CHIMERA_NONE;
    uint32_t lanes = 0;
    const int32_t block = problem->kernels->find_block(
        choice->changes, least, (int32_t)random_below(random, (uint32_t)count / FIELD_LANES), count,
        &lanes);
    if (lanes & (lanes - 1))
        for (uint32_t k = random_below(random, (uint32_t)__builtin_popcount(lanes)); k > 0; k--)
            lanes &= lanes - 1;
    return block * FIELD_LANES + __builtin_ctz(lanes);
}
