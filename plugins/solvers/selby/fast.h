/* Subgraph sampling on 32 replicas in SIMD lanes. doc/selby.md describes the method. */
#ifndef SELBY_FAST_H
#define SELBY_FAST_H

#include "rounding.h"
#include "search.h"

void fast_search(struct search *search, const struct rounding *rounding);

#endif
