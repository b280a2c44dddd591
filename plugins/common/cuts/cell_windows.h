/* The cells of a Chimera graph as windows, each with the root, and the pairs of adjacent cells. */
#ifndef CUTS_CELL_WINDOWS_H
#define CUTS_CELL_WINDOWS_H

#include "common/cuts/window.h"

/* The owner frees `items`. */
struct windows {
    struct window *items;
    size_t count;
};

/* None if the model does not lie on a Chimera graph. */
struct windows cell_windows(const chimera_model *model, const struct cut_graph *graph,
                            bool of_pairs);

#endif
