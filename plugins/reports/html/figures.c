#include "reports/html/figures.h"

#include "common/report/run_times.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"

static const struct axis deviation_axis = {"deviation from the best value, %", "deviation_percent",
                                           SCALE_LINEAR};

static struct axis size_axis(const struct page *page)
{
    return (struct axis){page->results->solver_count > 1 ? "variables (solvers side by side)"
                                                         : "variables",
                         "variables", SCALE_LOG};
}

static struct plot plot_of_solvers(const struct page *page, struct axis x, struct axis y)
{
    return (struct plot){x, y, .solvers = page->results->solvers, .styles = page->styles,
                         .solver_count = page->results->solver_count};
}

static void add_plot(struct page *page, struct plot *plot, struct figure_name name)
{
    page_figure(page, figure_of_plots(plot, 1, (struct figure_layout){1, name.caption}), name);
}

/* Solvers stand side by side, so that equal values do not hide each other. */
static double place_of_run(const chimera_instance *instance, size_t index, size_t run)
{
    size_t rank = 0, others = 0;
    for (size_t i = 1; i < instance->record_count; i++) {
        bool is_new = instance->records[i]->solver != instance->records[i - 1]->solver;
        others += is_new;
        rank += is_new && i <= run;
    }
    return (double)index + 1 + 0.7 * ((double)rank - (double)others / 2) / (double)(others + 1);
}

/* Gives a run's point its y, and any remark. */
typedef void run_measure(const struct page *page, struct point *point,
                         const struct standing *standing, const chimera_record *record);

static struct plot plot_of_runs(const struct page *page, struct result_set set, struct axis y,
                                run_measure *measure)
{
    struct plot plot =
        plot_of_solvers(page, (struct axis){"instance", "number", SCALE_NUMBERED}, y);
    plot.meanings[LOOK_MARKS] = "a run";
    plot.name_column = "instance";
    for (size_t i = 0; i < set.count; i++) {
        const chimera_instance *instance = set.instances[i];
        struct standing standing = standing_of(instance, page->basis);
        for (size_t run = 0; run < instance->record_count; run++) {
            const chimera_record *record = instance->records[run];
            if (!has_result(record))
                continue;
            struct point point = {place_of_run(instance, i, run), NAN,
                                  standing.is_proved || standing.is_infeasible, instance->name};
            measure(page, &point, &standing, record);
            plot_add(&plot, record->solver, LOOK_MARKS, point);
        }
    }
    return plot;
}

static void measure_deviation(const struct page *page, struct point *point,
                              const struct standing *standing, const chimera_record *record)
{
    (void)page;
    point->y = run_deviation_percent(standing, record);
}

void add_deviation_plot(struct page *page, struct result_set set)
{
    struct plot plot = plot_of_runs(page, set, deviation_axis, measure_deviation);
    const char *caption = set_has_constraints(set) ? "How far each run ended from the best value. "
                                                     "One without a feasible state stands at ∞."
                                                   : "How far each run ended from the best value.";
    add_plot(page, &plot, (struct figure_name){set.name, "deviation", caption});
}

static void measure_time(const struct page *page, struct point *point,
                         const struct standing *standing, const chimera_record *record)
{
    point->y = run_times_of(page->results, record).seconds;
    point->remark =
        found_best(standing, record) || standing->is_infeasible ? REMARK_NONE : REMARK_MISSED;
}

void add_running_time_plot(struct page *page, struct result_set set)
{
    struct plot plot = plot_of_runs(
        page, set, (struct axis){"running time", "seconds", SCALE_SECONDS}, measure_time);
    add_plot(page, &plot,
             (struct figure_name){
                 set.name, "running-time",
                 "The wall-clock time of each run, or the access time of a replayed one."});
}

struct success {
    double seconds, share;
};

static int compare_successes(const void *first, const void *second)
{
    const struct success *left = first, *right = second;
    return (left->seconds > right->seconds) - (left->seconds < right->seconds);
}

/* Each repeat counts as its share of an instance. The curve ends with the longest run. */
static void add_solved_curve(const struct page *page, struct plot *plot, struct result_set set,
                             size_t solver, bool counts_proofs)
{
    struct success *successes = NULL;
    size_t count = 0;
    double longest = NAN;
    bool is_proved = true;
    for (size_t i = 0; i < set.count; i++) {
        struct standing standing = standing_of(set.instances[i], page->basis);
        struct repeats repeats = repeats_of(set.instances[i], solver);
        is_proved &=
            counts_proofs || standing.is_proved || standing.is_infeasible || repeats.count == 0;
        for (size_t run = 0; run < repeats.count; run++) {
            const chimera_record *record = repeats.records[run];
            struct run_times times = run_times_of(page->results, record);
            if (!has_result(record) || isnan(times.seconds))
                continue;
            longest = fmax(longest, times.seconds);
            if (counts_proofs ? is_proof(&standing, record) : found_best(&standing, record))
                *APPEND(successes, count) =
                    (struct success){counts_proofs ? times.seconds : times.seconds_to_best,
                                     1 / (double)repeats.count};
        }
    }
    enum look look = counts_proofs ? LOOK_DASHED_STEPS : LOOK_STEPS;
    double solved = 0;
    if (count > 0) {
        qsort(successes, count, sizeof *successes, compare_successes);
        plot_add(plot, solver, look, (struct point){successes[0].seconds, 0, is_proved});
    }
    for (size_t i = 0; i < count; i++) {
        solved += successes[i].share;
        plot_add(plot, solver, look, (struct point){successes[i].seconds, solved, is_proved});
    }
    if (count > 0 || !counts_proofs)
        plot_add(plot, solver, look, (struct point){longest, solved, is_proved});
    free(successes);
}

void add_solved_plot(struct page *page, struct result_set set, const char *folder)
{
    struct plot plot =
        plot_of_solvers(page, (struct axis){"time", "seconds", SCALE_SECONDS},
                        (struct axis){"instances at the best value", "instances", SCALE_COUNT});
    plot.meanings[LOOK_STEPS] = "best value found";
    plot.meanings[LOOK_DASHED_STEPS] =
        set_has_constraints(set) ? "proved optimal or infeasible" : "optimum proved";
    axis_include(&plot.y, (double)set.count);
    for (size_t solver = 0; solver < plot.solver_count; solver++) {
        add_solved_curve(page, &plot, set, solver, false);
        add_solved_curve(page, &plot, set, solver, true);
    }
    char *caption = format_text("How many of the %zu instances a solver had done by each time, in "
                                "the mean over its repeats.",
                                set.count);
    add_plot(page, &plot, (struct figure_name){folder, "solved", caption});
    free(caption);
}

static void add_trace_point(struct plot *plot, const struct standing *standing,
                            const chimera_record *record, double seconds, const json_t *entry)
{
    const chimera_record *scored = has_objective(record) ? record : standing->leader;
    double state = energy_at(scored, json_number_at(entry, "objective")),
           bound = energy_at(scored, json_number_at(entry, "bound"));
    plot_add(plot, record->solver, LOOK_STEPS,
             (struct point){seconds, percent_above(standing, state), standing->is_proved});
    plot_add(plot, record->solver, LOOK_DASHED_STEPS,
             (struct point){seconds, percent_above(standing, bound), standing->is_proved});
}

void add_trace_plot(struct page *page, const chimera_instance *instance)
{
    struct standing standing = standing_of(instance, page->basis);
    struct plot plot = plot_of_solvers(
        page, (struct axis){"time", "seconds", SCALE_SECONDS},
        (struct axis){"distance from the goal, %", "deviation_percent", SCALE_SIGNED_LOG});
    plot.meanings[LOOK_STEPS] = "state";
    plot.meanings[LOOK_DASHED_STEPS] = "bound";
    for (size_t run = 0; run < instance->record_count; run++) {
        const chimera_record *record = instance->records[run];
        if (record->repeat > 0 || !has_result(record) || !standing.leader)
            continue;
        json_t *json = page_load_record(page, record, false), *entry = NULL;
        struct run_times times = run_times_of(page->results, record);
        const json_t *trace = times.is_replayed ? NULL : json_object_get(json, "trace");
        size_t index = 0;
        json_array_foreach (trace, index, entry)
            add_trace_point(&plot, &standing, record, json_number_at(entry, "seconds"), entry);
        add_trace_point(&plot, &standing, record, times.seconds, json);
        json_decref(json);
    }
    char *file = format_text("%s-trace", instance->name);
    char *caption =
        format_text("%s: the state and the bound of each solver's first run.", instance->name);
    add_plot(page, &plot, (struct figure_name){instance->set, file, caption});
    free(file);
    free(caption);
}

static void add_t99_row(struct plot *plot, const struct t99_row *row, bool shows_instances)
{
    double *sizes = NULL;
    size_t count = 0;
    bool is_proved = true;
    for (const struct attempts *attempts = row->attempts; attempts < row->attempts + row->set.count;
         attempts++) {
        double size = sized_record(attempts->instance)->variable_count;
        if (!attempts_are_timed(attempts) || size == CHIMERA_NONE)
            continue;
        *APPEND(sizes, count) = size;
        is_proved &= attempts->is_proved;
        if (shows_instances)
            plot_add(plot, row->solver, LOOK_FAINT_MARKS,
                     (struct point){size, attempts_t99(attempts), attempts->is_proved,
                                    attempts->instance->name});
    }
    if (count > 0)
        plot_add(plot, row->solver, LOOK_MARKS,
                 (struct point){median_of(sizes, count), row->median.estimate, is_proved,
                                row->set.name, REMARK_NONE, true, row->median.low,
                                row->median.high});
    free(sizes);
}

static int compare_numbers(const void *first, const void *second)
{
    const double left = *(const double *)first, right = *(const double *)second;
    return (left > right) - (left < right);
}

/* At the sizes of the sets, unless there are too many of those. */
static void add_size_ticks(struct plot *plot)
{
    double *sizes = NULL;
    size_t count = 0, distinct = 0;
    for (size_t solver = 0; solver < plot->solver_count; solver++) {
        const struct series series = plot_series(plot, solver, LOOK_MARKS);
        for (size_t i = 0; i < series.count; i++)
            *APPEND(sizes, count) = round(series.points[i].x);
    }
    if (count > 0)
        qsort(sizes, count, sizeof *sizes, compare_numbers);
    for (size_t i = 0; i < count; i++)
        if (distinct == 0 || sizes[i] != sizes[distinct - 1])
            sizes[distinct++] = sizes[i];
    for (size_t i = 0; i < distinct && distinct <= MOST_TICKS && sizes[0] > 0; i++) {
        axis_include(&plot->x, sizes[i]);
        axis_add_tick(&plot->x, sizes[i]);
    }
    free(sizes);
}

void add_t99_plot(struct page *page, const struct t99_rows *rows, const struct t99_method *method)
{
    enum { MOST_ROWS_WITH_INSTANCES = 24 };
    char *name = t99_name(method);
    struct plot plot =
        plot_of_solvers(page, size_axis(page), (struct axis){name, "T99", SCALE_SECONDS});
    plot.meanings[LOOK_FAINT_MARKS] = "an instance";
    plot.meanings[LOOK_MARKS] = "a set";
    plot.name_column = "name";
    plot.spreads_solvers = plot.joins_settings = true;
    const bool shows_instances = rows->count <= MOST_ROWS_WITH_INSTANCES;
    for (size_t i = 0; i < rows->count; i++)
        add_t99_row(&plot, &rows->items[i], shows_instances);
    add_size_ticks(&plot);
    char *caption =
        format_text("T99 against size. A set stands at its medians, with a 95%% interval.%s",
                    shows_instances ? " The faint marks are its instances." : "");
    add_plot(page, &plot, (struct figure_name){NULL, "t99", caption});
    free(caption);
    free(name);
}

static void add_deviations_of_set(const struct page *page, struct plot *plot, struct result_set set,
                                  size_t solver)
{
    double count = 0, sizes = 0, sum = 0, least = INFINITY, most = -INFINITY;
    bool is_proved = true;
    for (size_t i = 0; i < set.count; i++) {
        const struct standing standing = standing_of(set.instances[i], page->basis);
        const struct repeats repeats = repeats_of(set.instances[i], solver);
        for (size_t run = 0; run < repeats.count; run++) {
            const double deviation = run_deviation_percent(&standing, repeats.records[run]);
            if (isnan(deviation))
                continue;
            count++;
            sizes += repeats.records[run]->variable_count;
            sum += deviation;
            least = fmin(least, deviation);
            most = fmax(most, deviation);
            is_proved &= standing.is_proved;
        }
    }
    if (count > 0)
        plot_add(plot, solver, LOOK_MARKS,
                 (struct point){sizes / count, sum / count, is_proved, set.name, REMARK_NONE,
                                count > 1, least, most});
}

void add_deviation_by_size(struct page *page)
{
    struct plot plot = plot_of_solvers(page, size_axis(page), deviation_axis);
    plot.meanings[LOOK_MARKS] = "a set";
    plot.name_column = "set";
    plot.spreads_solvers = true;
    FOR_EACH_SET (set, page->results)
        for (size_t solver = 0; solver < plot.solver_count; solver++)
            add_deviations_of_set(page, &plot, set, solver);
    add_size_ticks(&plot);
    add_plot(page, &plot,
             (struct figure_name){NULL, "deviation-by-size",
                                  "How far the runs ended from the best value, against size. A set "
                                  "stands at its means, with the range of its runs."});
}
