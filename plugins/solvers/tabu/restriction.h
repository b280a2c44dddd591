/* The problem that is left on some variables while the others keep their values. */
#ifndef TABU_RESTRICTION_H
#define TABU_RESTRICTION_H

#include "walker.h"

/* A set of variables, with scratch space for its rows and products. */
struct window {
    int32_t *variables, count;
    int32_t *places; /* of each variable in the list, or CHIMERA_NONE */
    bool *has_row, *has_product;
};

void window_start(struct window *window, const struct problem *problem);
void window_clear(struct window *window);
void window_free(struct window *window);

static inline void window_add(struct window *window, int32_t variable)
{
    if (window->places[variable] == CHIMERA_NONE)
        window->variables[window->places[variable] = window->count++] = variable;
}

/* Sorts the window, and gives `spins` the values of its variables. The walker has no row fields.
 * Returns the quality of that state in the part. */
struct quality restrict_problem(struct walker *whole, struct window *window, struct problem *part,
                                int8_t *spins);

#endif
