/* The enumeration for a model without constraints or products. */
#ifndef ENUMERATION_RUSSIAN_DOLLS_H
#define ENUMERATION_RUSSIAN_DOLLS_H

#include "common/search/incumbent.h"

enum { MOST_DOLL_SPINS = 64 };

/* Reports its best state, and its proof if it comes to an end. */
void search_russian_dolls(struct incumbent *incumbent);

#endif
