/* Finds cliques that X = V V' violates. */
#ifndef SDP_SEPARATION_H
#define SDP_SEPARATION_H

#include "focus.h"
#include "round_settings.h"

/* Drops the idle cliques, and adds violated ones. Counts those by size in `added`.
 * The relaxation has to be refreshed afterwards. */
void renew_cliques(const struct relaxation *relaxation, const struct round_settings *settings,
                   const struct focus *focus, double added[MAX_CLIQUE + 1]);

#endif
