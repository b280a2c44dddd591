/* A program that writes a cut as a QUBO adds up each node's edges for its linear term. Where they
 * cancel, rounding leaves something like 5.551115123125783e-17, which no unit divides. */
#ifndef LIB_RESIDUES_H
#define LIB_RESIDUES_H

#include <chimera/model.h>

/* A copy of a QUBO's terms in which those are 0, or NULL if it has none. The caller frees it. */
chimera_term *terms_without_residues(const chimera_draft *draft);

#endif
