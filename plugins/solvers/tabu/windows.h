/* Ways to choose the variables that are searched while the others stay. */
#ifndef TABU_WINDOWS_H
#define TABU_WINDOWS_H

#include "lib/base/random.h"
#include "restriction.h"

/* So many that are tied together by rows and by terms, and up to `most` to take rows as a whole. */
void choose_neighbours(struct window *window, struct walker *walker, int32_t count, int32_t most,
                       struct random *random);

/* So many whose flips would change the objective least, with some chance in it. */
void choose_weakest(struct window *window, struct walker *walker, int32_t count,
                    struct random *random);

#endif
