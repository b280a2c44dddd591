#include "reports/html/sweeps.h"

#include "common/report/feasibility.h"
#include "common/report/t99.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

enum { SHARES, QUALITY, PANEL_COUNT };

/* One step of the grid. */
struct setting {
    size_t solver;
    size_t curve; /* the first solver with the same name in the legend */
    double value;
    struct feasibility feasibility;
};

struct sweep {
    const char *key;
    char **names; /* by solver; NULL if it has no setting */
    struct setting *settings;
    size_t count;
};

/* NAN unless one of the run's own transforms has it. */
static double transform_statistic(struct page *page, const chimera_record *record, const char *name)
{
    json_t *json = page_load_record(page, record, false), *transform = NULL;
    size_t index = 0;
    double value = NAN;
    json_array_foreach (json_object_get(json, "transforms"), index, transform)
        if (isnan(value) && json_is_true(json_object_get(transform, "private")))
            value = json_number_at(json_object_get(transform, "statistics"), name);
    json_decref(json);
    return value;
}

/* The number that a word such as `auto` stood for, in the median over the instances. A transform
 * gives it as a statistic with its option's name. */
static double number_of_word(struct page *page, struct result_set set, size_t solver,
                             const char *key)
{
    const char *dot = strrchr(key, '.');
    double *values = allocate(set.count, sizeof *values);
    size_t count = 0;
    for (size_t i = 0; dot && i < set.count; i++) {
        struct repeats repeats = repeats_of(set.instances[i], solver);
        double value = NAN;
        for (size_t run = 0; run < repeats.count && isnan(value); run++)
            value = transform_statistic(page, repeats.records[run], dot + 1);
        if (!isnan(value))
            values[count++] = value;
    }
    double median = count > 0 ? median_of(values, count) : NAN;
    free(values);
    return median;
}

static void add_setting(struct sweep *sweep, struct page *page, struct result_set set,
                        size_t solver)
{
    const chimera_combination *combination = page->results->combinations[solver];
    const chimera_grid_value *value = grid_value_of(combination, sweep->key);
    if (!value || page->has_failed)
        return;
    const bool is_word = isnan(value->number);
    const struct t99_method method = t99_method_of(page->host, page->results);
    struct setting setting = {
        solver, 0, is_word ? number_of_word(page, set, solver, sweep->key) : value->number};
    page->has_failed =
        page->has_failed || !feasibility_read(&setting.feasibility, &method, set, solver);
    if (!isfinite(setting.value) || setting.feasibility.instances == 0)
        return;
    /* A word stands apart from the curve, since it may mean more than its number. */
    const char *const left_out[] = {sweep->key};
    sweep->names[solver] = label_without(combination, left_out, is_word ? 0 : 1);
    while (!sweep->names[setting.curve] ||
           strcmp(sweep->names[setting.curve], sweep->names[solver]) != 0)
        setting.curve++;
    *APPEND(sweep->settings, sweep->count) = setting;
}

static int compare_settings(const void *first, const void *second)
{
    const struct setting *left = first, *right = second;
    if (left->value != right->value)
        return left->value < right->value ? -1 : 1;
    return (left->solver > right->solver) - (left->solver < right->solver);
}

static void add_points(struct plot *plots, const struct setting *setting, const char *label)
{
    const struct feasibility *measured = &setting->feasibility;
    struct point point = {setting->value, measured->feasible_percent, measured->is_proved, label};
    plot_add(&plots[SHARES], setting->curve, LOOK_JOINED_MARKS, point);
    point.y = measured->hit_percent;
    plot_add(&plots[SHARES], setting->curve, LOOK_DASHED_MARKS, point);
    /* A mean over the easier instances alone would flatter the setting. */
    point.y =
        measured->with_feasible == measured->instances ? measured->deviation_percent : INFINITY;
    plot_add(&plots[QUALITY], setting->curve, LOOK_JOINED_MARKS, point);
}

/* Its settings ascend. */
static void draw(const struct sweep *sweep, struct page *page, const char *set)
{
    struct plot plots[PANEL_COUNT];
    struct style *styles = solver_styles(page->results, sweep->key);
    const double within = t99_method_of(page->host, page->results).within_percent;
    char *hits = within > 0 ? format_text("hits within %g%%", within) : copy_text("hits");
    plots[SHARES] = plots[QUALITY] = (struct plot){
        {sweep->key, "value", sweep->settings->value > 0 ? SCALE_LOG : SCALE_SIGNED_LOG},
        {"share of all attempts, %", "percent", SCALE_LINEAR},
        {[LOOK_JOINED_MARKS] = "feasible", [LOOK_DASHED_MARKS] = hits},
        "setting",
        .solvers = (const char *const *)sweep->names,
        .styles = styles,
        .solver_count = page->results->solver_count};
    axis_include(&plots[SHARES].y, 100);
    plots[QUALITY].y.label = "mean deviation if feasible, %";
    plots[QUALITY].meanings[LOOK_JOINED_MARKS] = "deviation if feasible";
    for (size_t i = 0; i < sweep->count; i++)
        add_points(plots, &sweep->settings[i], page->results->solvers[sweep->settings[i].solver]);
    char *file = format_text("feasibility-%s", sweep->key);
    char *caption = format_text(
        "Against %s: how many reads or runs were feasible, how many hit the best value, and how "
        "far from it the feasible ones were. Each is a mean over the instances. The deviation is ∞ "
        "if some instance had no feasible attempt.",
        sweep->key);
    page_figure(page,
                figure_of_plots(plots, PANEL_COUNT, (struct figure_layout){PANEL_COUNT, caption}),
                (struct figure_name){set, file, caption, .is_wide = true});
    styles_free(styles, page->results->solver_count);
    free(hits);
    free(file);
    free(caption);
}

static void add_sweep_plot(struct page *page, struct result_set set, const char *key)
{
    const size_t solver_count = page->results->solver_count;
    struct sweep sweep = {key, allocate(solver_count, sizeof *sweep.names)};
    for (size_t solver = 0; solver < solver_count; solver++)
        add_setting(&sweep, page, set, solver);
    if (sweep.count > 1) {
        qsort(sweep.settings, sweep.count, sizeof *sweep.settings, compare_settings);
        if (sweep.settings[0].value < sweep.settings[sweep.count - 1].value)
            draw(&sweep, page, set.name);
    }
    for (size_t solver = 0; solver < solver_count; solver++)
        free(sweep.names[solver]);
    free(sweep.names);
    free(sweep.settings);
}

void add_sweep_plots(struct page *page, struct result_set set)
{
    struct grid_keys keys = solver_grid_keys(page->results);
    for (size_t i = 0; i < keys.count; i++)
        if (strcmp(keys.items[i], "seed") != 0)
            add_sweep_plot(page, set, keys.items[i]);
    free(keys.items);
}
