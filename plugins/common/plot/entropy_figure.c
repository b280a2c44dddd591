#include "common/plot/entropy_figure.h"

#include "common/report/degeneracy_tables.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

struct sample {
    struct thermodynamics figures;
    const char *set;
    size_t curve;
};

struct curves {
    char **names;
    size_t count;
    struct sample *samples;
    size_t sample_count;
};

/* Takes the name over. */
static size_t curve_named(struct curves *curves, char *name)
{
    for (size_t i = 0; i < curves->count; i++) {
        if (strcmp(curves->names[i], name) == 0) {
            free(name);
            return i;
        }
    }
    *APPEND(curves->names, curves->count) = name;
    return curves->count - 1;
}

static int compare_sizes(const void *first, const void *second)
{
    const struct sample *left = first, *right = second;
    if (left->figures.variables != right->figures.variables)
        return left->figures.variables < right->figures.variables ? -1 : 1;
    return strcmp(left->set, right->set);
}

static void add_point(struct plot *plot, const struct sample *sample, struct mean mean)
{
    plot_add(plot, sample->curve, LOOK_JOINED_MARKS,
             (struct point){sample->figures.variables, mean.value, true, sample->set, REMARK_NONE,
                            !isnan(mean.error), mean.value - mean.error, mean.value + mean.error});
}

struct figure entropy_figure(const chimera_results *results)
{
    struct curves curves = {0};
    FOR_EACH_SET (set, results) {
        const struct thermodynamics figures = thermodynamics_of(set);
        if (figures.count == 0)
            continue;
        const size_t curve = curve_named(
            &curves, label_without(set.instances[0]->combination, (const char *[]){"size"}, 1));
        *APPEND(curves.samples, curves.sample_count) = (struct sample){figures, set.name, curve};
    }
    if (curves.sample_count == 0)
        return (struct figure){0};
    qsort(curves.samples, curves.sample_count, sizeof *curves.samples, compare_sizes);
    struct style *styles = allocate(curves.count, sizeof *styles);
    for (size_t i = 0; i < curves.count; i++)
        styles[i] = numbered_style(i, curves.names[i]);
    struct plot plots[2];
    for (int i = 0; i < 2; i++)
        plots[i] = (struct plot){{"variables n", "variables", SCALE_LOG},
                                 {i == 0 ? "energy / n" : "entropy / n", "value", SCALE_RANGE},
                                 {[LOOK_JOINED_MARKS] = "mean"},
                                 "set",
                                 i == 0 ? "energy" : "entropy",
                                 (const char *const *)curves.names,
                                 styles,
                                 curves.count};
    for (const struct sample *at = curves.samples; at < curves.samples + curves.sample_count;
         at++) {
        add_point(&plots[0], at, at->figures.energy);
        add_point(&plots[1], at, at->figures.entropy);
    }
    struct figure figure = figure_of_plots(plots, 2, (struct figure_layout){2, ENTROPY_CAPTION});
    free(curves.names);
    free(curves.samples);
    styles_free(styles, curves.count);
    return figure;
}
