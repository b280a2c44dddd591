/* One page with the tables and the plots. It has no script and loads nothing. */
#include "common/plot/entropy_figure.h"
#include "common/report/degeneracy_tables.h"
#include "common/report/feasibility.h"
#include "common/report/run_table.h"
#include "common/report/run_times.h"
#include "common/report/size_table.h"
#include "common/report/summary_tables.h"
#include "common/report/t99_tables.h"
#include "common/scaling/scaling_figure.h"
#include "common/scaling/scaling_notes.h"
#include "common/scaling/scaling_tables.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/text/escape.h"
#include "lib/text/files.h"
#include "reports/html/broken.h"
#include "reports/html/drawing.h"
#include "reports/html/figures.h"
#include "reports/html/provenance.h"
#include "reports/html/sweeps.h"
#include "reports/html/winners.h"

#include <math.h>
#include <string.h>

enum { MOST_PLOTTED_SETS = 50, MOST_MISHAPS = 100 };

static const chimera_option options[] = {
    {"file", CHIMERA_OPTION_OUTPUT, "report.html", "the page to write"},
    {"plots", CHIMERA_OPTION_OUTPUT, "plots",
     "the folder that gets each plot as an SVG file, and its data as CSV"},
    {"draw", CHIMERA_OPTION_TEXT, NULL,
     "the instances whose graph and trace are shown; by default the hardest of each set",
     .is_list = true},
    {"draw_solvers", CHIMERA_OPTION_TEXT, NULL,
     "a drawing compares the best and the worst of these solvers; by default of all",
     .is_list = true},
    SUMMARY_OPTIONS,
    T99_OPTIONS,
    SCALING_OPTIONS,
    {0}};

static void add_heading(struct page *page, const char *anchor, size_t number, const char *text)
{
    fprintf(page->stream, "<h2 id=\"%s%.0zu\">", anchor, number);
    print_xml_text(page->stream, text);
    fputs("</h2>\n", page->stream);
}

static void add_opening(struct page *page, const struct t99_rows *rows,
                        const struct t99_method *method, bool has_scaling)
{
    const chimera_results *results = page->results;
    size_t proved = 0, infeasible = 0, number = 0;
    for (size_t i = 0; i < results->instance_count; i++) {
        struct standing standing = standing_of(results->instances[i], page->basis);
        proved += standing.is_proved;
        infeasible += standing.is_infeasible;
    }
    page_element(page, "h1", "%s", results->experiment);
    add_finding(page, rows, method);
    if (results->description)
        page_element(page, "p", "%s", results->description);
    page_element(page, "p", "Instances: %zu. With a proved optimum: %zu. Runs: %zu.",
                 results->instance_count, proved, count_runs(all_sets(results)));
    if (infeasible > 0)
        page_element(page, "p",
                     "Proved infeasible: %zu. These count in no share, deviation or T99.",
                     infeasible);
    if (*results->transforms)
        page_element(page, "p", TRANSFORM_NOTE, results->transforms);
    fputs("<nav><a href=\"#overview\">Overview</a>\n", page->stream);
    if (has_scaling)
        fputs("<a href=\"#scaling\">Scaling</a>\n", page->stream);
    FOR_EACH_SET (set, results) {
        if (++number > MOST_PLOTTED_SETS || count_runs(set) == 0)
            continue;
        fprintf(page->stream, "<a href=\"#set%zu\">", number);
        print_xml_text(page->stream, set.name);
        fputs("</a>\n", page->stream);
    }
    fputs("<a href=\"#repeat\">To repeat it</a></nav>\n", page->stream);
}

static void add_feasibility(struct page *page, const struct t99_method *method)
{
    struct table table = {0};
    page->has_failed |= !fill_feasibility_table(&table, method);
    page_table(page, with_winners(table, "set", "+hits %|+feasible %|dev % if feasible"),
               "Feasibility",
               "An attempt is a sampler's read, or another solver's run. The shares are of all "
               "attempts, and the deviation is that of the feasible ones. Each is a mean over the "
               "instances, and the deviation leaves out those that were never feasible. Bold marks "
               "the most hits.");
}

static void add_degeneracies(struct page *page)
{
    page_table(page, entropy_table(page->results), "Ground states", ENTROPY_NOTE);
    struct table table = {0};
    page->has_failed |= !fill_fairness_table(&table, page->results);
    page_table(page, with_winners(table, "set", "+found %|+evenness"), "Fair sampling",
               FAIRNESS_NOTE " Bold marks the most found.");
}

static void add_summary(struct page *page, const struct t99_method *method)
{
    chimera_results *results = page->results;
    const bool has_constraints = set_has_constraints(all_sets(results));
    page_table(page, summary_of_sets(page->host, results), "What is proved",
               "An instance is open if its optimum is not proved. Its gap runs from the best known "
               "value to the best bound.");
    char *note =
        format_text("Counts are of runs: those that gave a proof, that found a proved "
                    "optimum, and that found the best known value of an open instance. "
                    "\"Own goal\" counts those whose value no other solver has found. "
                    "Deviations are from these values, in percent of the %s. Times are "
                    "means over the runs with a state. Bold marks the least mean deviation, and "
                    "then the least time to the best state.%s",
                    page->host->option(page->host, "percent_of")->text,
                    has_constraints ? " An unknown run found no feasible state. It counts with its "
                                      "whole time, and with an infinite deviation."
                                    : "");
    page_table(page,
               with_winners(summary_of_solvers(page->host, results), "set", "mean dev %|to best"),
               "The solvers", note);
    free(note);
    add_feasibility(page, method);
    add_degeneracies(page);
    if (count_runs(all_sets(results)) <= FEW_RUNS)
        page_table(page, table_of_runs(results), "The runs",
                   "Bold marks the first run to reach the best value.");
    else
        page_table(page, table_of_mishaps(results, MOST_MISHAPS),
                   has_constraints ? "Runs without a feasible state" : "Skipped and failed runs",
                   "At most the first hundred are listed.");
}

static void add_overview(struct page *page, const struct t99_rows *rows,
                         const struct t99_method *method)
{
    add_heading(page, "overview", 0, "Overview");
    add_solved_plot(page, all_sets(page->results), NULL);
    add_t99_plot(page, rows, method);
    if (has_several_sets(page->results))
        add_deviation_by_size(page);
    if (has_several_sets(page->results))
        page_figure(page, entropy_figure(page->results),
                    (struct figure_name){NULL, "ground-states", ENTROPY_CAPTION, true});
    page_table(page, with_winners(t99_by_set(rows, method), "set", "median T99"),
               "Time to solution",
               "T99 is the time in which repeated reads or runs reach the best value with a "
               "probability of 99%. Low and high give a 95% bootstrap interval for its median over "
               "the instances. Bold marks the least median.");
    add_summary(page, method);
    struct table sizes = {0};
    page->has_failed = page->has_failed ||
                       (!page->results->lacks_models && !fill_size_table(&sizes, page->results));
    if (page->has_failed)
        table_free(&sizes);
    else
        page_table(page, sizes, "Sizes", "Fields count as edges to one more node.");
}

static void add_scaling(struct page *page, const struct scaling *scaling)
{
    add_heading(page, "scaling", 0, "Scaling");
    for (size_t i = 0; i < scaling->count && i < MOST_PLOTTED_SETS; i++) {
        const struct scaling part = {scaling->method, .items = &scaling->items[i], .count = 1};
        char *caption = scaling_caption(&part);
        page_figure(page, scaling_figure(&part, 1),
                    (struct figure_name){part.items->family->name, "scaling", caption});
        free(caption);
    }
    char *notes = scaling_notes(scaling), *note = format_text("%sBold marks the least b.", notes);
    page_table(page, with_winners(scaling_fits(scaling), "family", "exponent b"), "The fits", note);
    page_table(page, with_winners(scaling_by_size(scaling), "family|variables", "median T99"),
               "The best setting at each size",
               "A time whose setting lies at the edge of the grid is only an upper bound. Bold "
               "marks the least median.");
    free(note);
    free(notes);
}

/* The one with the largest deviation, and among those the one with the longest run. */
static const chimera_instance *hardest_instance(const struct page *page, struct result_set set)
{
    const chimera_instance *hardest = set.instances[0];
    double most_deviation = -1, most_seconds = 0;
    for (size_t i = 0; i < set.count; i++) {
        struct standing standing = standing_of(set.instances[i], page->basis);
        double deviation = -1, seconds = 0;
        for (size_t run = 0; run < set.instances[i]->record_count; run++) {
            const chimera_record *record = set.instances[i]->records[run];
            deviation = fmax(deviation, run_deviation_percent(&standing, record));
            seconds = fmax(seconds, run_times_of(page->results, record).seconds);
        }
        if (deviation > most_deviation || (deviation == most_deviation && seconds > most_seconds)) {
            hardest = set.instances[i];
            most_deviation = deviation;
            most_seconds = seconds;
        }
    }
    return hardest;
}

static const chimera_instance *find_instance(struct result_set set, const char *name)
{
    for (size_t i = 0; i < set.count; i++)
        if (strcmp(set.instances[i]->name, name) == 0)
            return set.instances[i];
    return NULL;
}

static void add_instance(struct page *page, const chimera_instance *instance)
{
    if (!instance)
        return;
    add_trace_plot(page, instance);
    add_drawing(page, instance);
}

static void add_set(struct page *page, struct result_set set, size_t number)
{
    const chimera_value *names = page->host->option(page->host, "draw");
    add_heading(page, "set", number, set.name);
    if (set_has_constraints(set)) {
        add_sweep_plots(page, set);
        add_broken_constraints(page, set);
    }
    add_deviation_plot(page, set);
    add_running_time_plot(page, set);
    if (has_several_sets(page->results))
        add_solved_plot(page, set, set.name);
    if (!names->is_set)
        add_instance(page, hardest_instance(page, set));
    for (size_t i = 0; i < names->item_count; i++)
        add_instance(page, find_instance(set, names->items[i]->text));
}

static void write_page(struct page *page)
{
    size_t number = 0;
    page_start(page);
    struct scaling scaling;
    const struct t99_method method = t99_method_of(page->host, page->results);
    struct t99_rows rows = {0};
    page->has_failed =
        !scaling_compute(&scaling, scaling_method_of(page->host, page->results), true) ||
        !t99_rows_compute(&rows, &method);
    if (!page->has_failed) {
        add_opening(page, &rows, &method, scaling.count > 0);
        add_overview(page, &rows, &method);
    }
    if (!page->has_failed && scaling.count > 0)
        add_scaling(page, &scaling);
    t99_rows_free(&rows);
    scaling_free(&scaling);
    FOR_EACH_SET (set, page->results)
        if (++number <= MOST_PLOTTED_SETS && count_runs(set) > 0 && !page->has_failed)
            add_set(page, set, number);
    if (number > MOST_PLOTTED_SETS)
        page_element(page, "p", "Only the first %d sets have plots of their own.",
                     MOST_PLOTTED_SETS);
    page_long_tables(page);
    add_heading(page, "repeat", 0, "To repeat it");
    add_provenance(page);
    page_end(page);
}

/* A slip here must not cost the page. */
static void warn_of_unknown_names(chimera_host *host, const chimera_results *results)
{
    const chimera_value *instances = host->option(host, "draw"),
                        *solvers = host->option(host, "draw_solvers");
    for (size_t i = 0; i < instances->item_count; i++)
        if (!find_instance(all_sets(results), instances->items[i]->text))
            host->log(host, CHIMERA_LOG_WARNING,
                      "draw: there is no instance '%s'; the first is '%s'",
                      instances->items[i]->text, results->instances[0]->name);
    for (size_t i = 0; i < solvers->item_count; i++) {
        bool is_known = false;
        for (size_t solver = 0; solver < results->solver_count; solver++)
            is_known |= strcmp(results->solvers[solver], solvers->items[i]->text) == 0;
        if (!is_known)
            host->log(host, CHIMERA_LOG_WARNING,
                      "draw_solvers: there is no solver '%s'; give a label as the summary shows it",
                      solvers->items[i]->text);
    }
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    warn_of_unknown_names(host, results);
    /* Only one file is open at a time, and the plots come first. */
    struct text_builder text;
    struct page page = {host, results, percent_basis_option(host), text_builder_open(&text),
                        .plots = {results}};
    write_page(&page);
    text_builder_close(&text);
    const char *name = host->option(host, "file")->text;
    bool has_plots = !page.has_failed && plot_files_finish(&page.plots, name);
    FILE *file = has_plots ? results->create_file(results, name) : NULL;
    plot_files_free(&page.plots);
    if (file) {
        fwrite(text.text, 1, text.length, file);
        char *path = path_join(results->output_folder, name);
        host->log(host, CHIMERA_LOG_NOTE, "the report is %s", path);
        free(path);
    }
    free(text.text);
    return file ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "html"),
                  .summary =
                      "writes one page with the tables and plots, and each plot as an SVG file",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 2,
                  .report = report};
