/* The records that other releases have stored. A raised revision changes a run's key, so these are
 * found by what they say of themselves. */
#ifndef HOST_EARLIER_H
#define HOST_EARLIER_H

#include "host/store/record.h"

/* Starts zeroed, and reads the store when it is first asked. */
struct earlier_records {
    json_t *keys; /* by set, instance, solver, repeat and seed: an array */
    size_t served_count;
};

/* A complete one with the run's names, seed and options; or NULL. It keeps its own key. */
struct record *earlier_record(struct earlier_records *records, const struct store *store,
                              const struct run *run, const struct experiment *experiment);
/* Whether it is of this very problem: its state has the objective and energy that it had then. */
bool record_fits_model(const struct record *record, const struct store *store,
                       const chimera_model *model);

#endif
