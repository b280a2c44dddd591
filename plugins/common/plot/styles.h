/* How each solver looks, and what the legend calls it. A solver has one colour in all figures, and
 * the settings of its grid are shades of that, from light to dark. */
#ifndef COMMON_PLOT_STYLES_H
#define COMMON_PLOT_STYLES_H

#include <chimera/results.h>

struct style {
    size_t shape;
    int colour;
    double shade;
    char *group; /* the solver and its grid's keys, which the legend gives once; or NULL */
    char *label;
};

/* By solver. Settings that differ only in the number for `key` look the same; it may be NULL. */
struct style *solver_styles(const chimera_results *results, const char *key);
/* Takes the label over. Each of the first dozen numbers has a colour of its own. */
struct style numbered_style(size_t number, char *label);
void styles_free(struct style *styles, size_t count);

/* By solver: the number of its stem, from 0. The caller frees them. */
size_t *stem_numbers(const chimera_results *results);

#endif
