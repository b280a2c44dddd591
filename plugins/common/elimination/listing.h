/* Lists a view's states in order of energy. */
#ifndef COMMON_LISTING_H
#define COMMON_LISTING_H

#include "common/elimination/census.h"
#include "common/elimination/tables.h"

/* For an exact pass that has kept all differences. It adds the states that the census's list still
 * takes. Returns false if the host says to stop. */
bool list_lowest_states(const struct pass *pass, struct census *census);

#endif
