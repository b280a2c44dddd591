/* Ways to choose the variables that are searched while the others stay. */
#ifndef TABU_WINDOWS_H
#define TABU_WINDOWS_H

#include "lib/base/random.h"
#include "restriction.h"

/* About so many that are tied together by rows, as a whole if they fit, and by terms. */
void choose_neighbours(struct window *window, struct walker *walker, int32_t count,
                       struct random *random);

/* So many whose flips would change the objective least, with some chance in it. */
void choose_weakest(struct window *window, struct walker *walker, int32_t count,
                    struct random *random);

#endif
