#include "common/scaling/scaling_figure.h"

#include "common/scaling/scaling_notes.h"
#include "common/scaling/scaling_tables.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <math.h>

/* What the plots borrow. */
struct loans {
    void **items;
    size_t count;
};

static void *lend(struct loans *loans, void *memory)
{
    return *APPEND(loans->items, loans->count) = memory;
}

static struct number_text exponent_text(double value)
{
    struct number_text shown;
    snprintf(shown.text, sizeof shown.text, isinf(value) ? "%s∞" : "%s%.3g", value < 0 ? "−" : "",
             fabs(value));
    return shown;
}

/* The table of the fits has the intervals. */
static char *legend_label(const char *solver, double exponent)
{
    return isnan(exponent)
               ? copy_text(solver)
               : format_text("%s (b\u00a0=\u00a0%s)", solver, exponent_text(exponent).text);
}

/* It is spaced so that the fit is straight, and has its ticks at the sizes. */
static struct axis size_axis(const struct family_curves *item)
{
    static const struct axis axes[GROWTH_COUNT] = {
        {"variables n, spaced as √n", "variables", SCALE_SQUARE_ROOT},
        {"variables n", "variables", SCALE_LINEAR},
        {"variables n, spaced as log n", "variables", SCALE_LOG}};
    struct axis axis = axes[item->growth];
    size_t count = item->family->size_count, stride = (count + MOST_TICKS - 1) / MOST_TICKS;
    for (size_t i = (count - 1) % stride; i < count; i += stride) {
        axis_include(&axis, item->family->sizes[i].variables);
        axis_add_tick(&axis, round(item->family->sizes[i].variables));
    }
    return axis;
}

static void add_curve(struct plot *plot, const struct scaling *scaling,
                      const struct family_curves *item, size_t index, struct loans *loans)
{
    const struct curve *curve = &item->curves[index];
    for (size_t i = 0; i < curve->point_count; i++) {
        const struct curve_point *point = &curve->points[i];
        double variables = point->size->variables;
        bool is_proved = point->proved == point->instances;
        plot_add(plot, index, LOOK_JOINED_MARKS,
                 (struct point){variables, point->t99.estimate, is_proved,
                                lend(loans, setting_text(scaling, point)),
                                point->edge ? REMARK_UPPER_BOUND : REMARK_NONE, true,
                                point->t99.low, point->t99.high});
        if (point->is_fitted)
            plot_add(plot, index, LOOK_FIT,
                     (struct point){variables, curve_fitted_t99(curve, item->growth, variables),
                                    is_proved});
    }
}

static struct plot plot_of_family(const struct scaling *scaling, const struct family_curves *item,
                                  const size_t *stems, struct loans *loans)
{
    const char **names = lend(loans, allocate(item->count, sizeof *names));
    struct style *styles = lend(loans, allocate(item->count, sizeof *styles));
    const char *t99 = lend(loans, t99_name(&scaling->method.curves.t99));
    struct plot plot = {size_axis(item),
                        {lend(loans, format_text("median %s", t99)), "T99", SCALE_SECONDS},
                        {[LOOK_JOINED_MARKS] = "best setting", [LOOK_FIT] = "fit"},
                        "setting",
                        item->family->name,
                        names,
                        styles,
                        item->count,
                        true};
    for (size_t i = 0; i < item->count; i++) {
        names[i] = scaling_solver_name(scaling, &item->curves[i]);
        styles[i] =
            numbered_style(stems[item->curves[i].first_step],
                           lend(loans, legend_label(names[i], item->curves[i].exponent.estimate)));
        add_curve(&plot, scaling, item, i, loans);
    }
    return plot;
}

char *scaling_caption(const struct scaling *scaling)
{
    static const char *const terms[GROWTH_COUNT] = {"√n", "n", "log₁₀\u00a0n"};
    bool is_uniform = true;
    for (size_t i = 1; i < scaling->count; i++)
        is_uniform &= scaling->items[i].growth == scaling->items->growth;
    char *time_note = scaling_time_note(scaling);
    char *caption = format_text(
        "The median T99 of each solver's best setting against size, with 95%% intervals and the "
        "fit. "
        "b is the slope of log₁₀ T99 against %s. %s",
        is_uniform ? terms[scaling->items->growth] : "√n or n, as the axis is spaced", time_note);
    free(time_note);
    return caption;
}

struct figure scaling_figure(const struct scaling *scaling, size_t columns)
{
    if (scaling->count == 0)
        return (struct figure){0};
    struct loans loans = {0};
    const size_t *stems = lend(&loans, stem_numbers(scaling->method.curves.t99.results));
    struct plot *plots = lend(&loans, allocate(scaling->count, sizeof *plots));
    for (size_t i = 0; i < scaling->count; i++)
        plots[i] = plot_of_family(scaling, &scaling->items[i], stems, &loans);
    struct figure figure =
        figure_of_plots(plots, scaling->count,
                        (struct figure_layout){columns, lend(&loans, scaling_caption(scaling))});
    for (size_t i = 0; i < loans.count; i++)
        free(loans.items[i]);
    free(loans.items);
    return figure;
}
