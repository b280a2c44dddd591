/* A conflict is a coupling on x = (1 + s) / 2 that outweighs all that one of its variables can
 * gain. Some optimal state then has no conflict with both variables at 1. */
#ifndef COMMON_CONFLICTS_H
#define COMMON_CONFLICTS_H

#include <chimera/model.h>

static inline bool is_conflict_between(double coupling, double gain, double other_gain)
{
    return coupling > 0 && (coupling >= gain || coupling >= other_gain);
}

/* As the penalty form of an independent set has. */
bool has_only_conflicts(const chimera_model *model);

#endif
