/* Helps to put numbers in order. */
#ifndef LIB_ORDER_H
#define LIB_ORDER_H

#include <stddef.h>

/* For qsort and bsearch. */
int compare_int32(const void *first, const void *second);

/* The value that would stand at `rank` if they were sorted. Reorders them. */
double select_rank(double *values, size_t count, size_t rank);

#endif
