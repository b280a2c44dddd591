/* The truth by brute force. */
#ifndef TESTS_ENUMERATION_H
#define TESTS_ENUMERATION_H

#include <chimera/model.h>

/* Gives the free spins their best values by trying all, one connected group of them at a time.
 * Returns false if a group is too large for that. */
bool enumerate_free_spins(const chimera_model *model, const bool *is_free, int8_t *state);

#endif
