/* The key `grid`, by which one map stands for a map for each combination of some values. */
#ifndef HOST_GRID_H
#define HOST_GRID_H

#include "host/options/reader.h"

#include <chimera/results.h>

enum { MAX_COMBINATIONS = 10000 };

struct grid {
    const struct node *owner;  /* the map that has it */
    const struct node *values; /* NULL if there is no grid */
    /* Where each key's value goes in the owner: at first the key, and NULL for only the label. */
    const struct node **paths;
    size_t combination_count;
};

/* `values` is the owner's key `grid`, or NULL. */
bool grid_read(const struct reader *reader, const struct node *owner, const struct node *values,
               struct grid *grid);

/* Whether a key's values are numbers that each come with keys, as in {20us: {file: a.json}}. */
bool grid_values_bring_keys(const struct node *values);

/* The owner with one combination in place of the grid, or NULL. The last key varies fastest. */
const struct node *grid_combine(const struct reader *reader, const struct grid *grid, size_t index,
                                chimera_combination *combination);

/* STEM[KEY=VALUE,...], or the stem alone. */
const char *combination_label(struct pool *pool, const chimera_combination *combination);

#endif
