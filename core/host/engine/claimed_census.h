/* What a solver claims of the lowest states, for the keys `lowest` and `degeneracy`. */
#ifndef HOST_CLAIMED_CENSUS_H
#define HOST_CLAIMED_CENSUS_H

#include "lib/base/error.h"

#include <chimera/model.h>

/* Starts zeroed, but for what is wanted. */
struct claimed_census {
    size_t wanted_count;
    bool wants_degeneracy;
    int8_t **states;
    size_t state_count;
    bool has_list; /* all of it has come */
    char *degeneracy;
};

/* Holds the claims against each other, and against the run's best state, which is feasible. */
bool claimed_census_check(const struct claimed_census *census, const chimera_model *model,
                          const int8_t *best, struct error *error);
/* The keys that were asked for and not answered, as words for a message; or NULL. */
const char *claimed_census_lack(const struct claimed_census *census);
void claimed_census_free(struct claimed_census *census);

#endif
