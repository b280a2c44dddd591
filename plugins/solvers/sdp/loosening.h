/* The problem in which ties are weakened, which favours the states that break one. */
#ifndef SDP_LOOSENING_H
#define SDP_LOOSENING_H

#include "cut_rounds.h"
#include "ties.h"

/* The loosening with which breaking a tie gains the bound at least this much. It has few digits, to
 * fit a certificate. */
double loosening_for(const struct relaxation *relaxation, double gain);
/* They work on the trial, which is a copy of the rounds' subproblem. */
struct cut_rounds *loosened_rounds(const struct cut_rounds *rounds, struct subproblem *trial,
                                   const struct tie *ties, size_t count, double loosening);

#endif
