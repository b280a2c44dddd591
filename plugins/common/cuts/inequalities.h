/* A list of sparse rows, sum of coefficient * x[column] <= limit, all in whole numbers. */
#ifndef CUTS_INEQUALITIES_H
#define CUTS_INEQUALITIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct entry {
    int32_t column, coefficient;
};

struct inequality {
    size_t start;
    int32_t length, limit;
    int32_t label; /* for the list's owner */
};

/* Starts zeroed. */
struct inequalities {
    struct inequality *rows;
    size_t count;
    struct entry *entries;
    size_t entry_count;
};

void inequalities_free(struct inequalities *list);
void inequalities_add(struct inequalities *list, const struct entry *entries, int32_t length,
                      int32_t limit, int32_t label);
/* The four rows that make each of three columns the parity of the other two. */
void inequalities_add_triangle(struct inequalities *list, int32_t first, int32_t second,
                               int32_t third);
void inequalities_copy_row(struct inequalities *list, const struct inequalities *source,
                           size_t row);
/* `rows` is ascending. */
void inequalities_remove(struct inequalities *list, const int *rows, size_t count);

/* Positive if x violates the row. */
double inequality_excess(const struct inequalities *list, size_t row, const double *x);

/* Up to `limit` different rows that x violates, those that lie furthest from it first. */
struct inequalities deepest_inequalities(const struct inequalities *list, const double *x,
                                         size_t limit);

#endif
