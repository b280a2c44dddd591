/* Quick looks at a model, from which solvers judge how well it suits them. */
#ifndef COMMON_TRAITS_H
#define COMMON_TRAITS_H

#include <chimera/model.h>

/* Whether each of a few spins has at most so many others within so many hops. */
bool has_few_within(const chimera_model *model, int hops, int32_t most);
/* Its neighbourhoods grow as those of a lattice in the plane. */
bool is_flat(const chimera_model *model);
/* Past this size, a flat lattice's cycles are cheaper than its semidefinite bound. */
enum { LARGE_FLAT_SPINS = 1200 };

/* Bounds in floating point are then slow to close a gap, or cannot. */
bool has_many_digits(const chimera_model *model);
/* In terms of variables that are 0 or 1, its couplings are few or weak. */
bool is_nearly_linear(const chimera_model *model);

/* The spins, the couplings, and the variables in each product and constraint. */
double term_count_of(const chimera_model *model);

#endif
