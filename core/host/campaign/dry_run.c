#include "host/campaign/dry_run.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "host/engine/pipeline.h"
#include "host/engine/route.h"
#include "host/process/output.h"
#include "lib/text/quantity_text.h"
#include "lib/text/table.h"

#include <math.h>

/* One solver on one set. Times cover the runs that are still to do. */
struct forecast {
    size_t runs, stored;
    double seconds;           /* NAN once a run has neither a limit nor an estimate */
    double seconds_of_limits; /* the part of them for which only a time limit is known */
    double memory_bytes, paid_seconds;
    size_t estimate_count;
    double estimated_seconds; /* the sum of the solver's own estimates */
};

/* Generating can take longer than solving, so the first few instances of a set stand for all. */
enum { SAMPLED_INSTANCES = 3 };

bool estimate_run(const struct run *run, const chimera_model *model, struct registry *registry,
                  chimera_estimate *estimate, struct error *error)
{
    const struct step *solver = &run->step->solver;
    struct chain chain;
    struct pool pool = {0};
    const struct reader reader = {&pool, registry, "", error};
    struct route route = {run->step};
    struct steps leg = {0};
    chain_start(&chain, model);
    bool is_known = true;
    do
        is_known = route_advance(&route, chain.result, &reader, &leg) &&
                   chain_extend(&chain, &leg, registry, run->seed, error) == CHIMERA_OK;
    while (is_known && leg.count > 0);
    if (is_known) {
        struct frame frame;
        frame_start(&frame, NULL, NULL, chain.result);
        pipeline_configure(&frame, run->step, NAN);
        frame.task.seed = run->seed;
        frame.task.journal = "";
        frame.task.instance = run->instance->name;
        frame.task.time_limit = solve_step_time_limit(run->step);
        frame.task.has_target = solve_step_key(run->step, "target")->is_set;
        struct call call;
        call_start(&call, solver, registry);
        is_known = call_succeeded(
            &call, solver->plugin->descriptor.estimate(&call.host, &frame.task, estimate), error);
        call_finish(&call);
    }
    chain_free(&chain);
    pool_free(&pool);
    return is_known;
}

static chimera_estimate ask_solver(struct job *job, struct experiment *experiment,
                                   const struct run *run, struct forecast *forecast)
{
    chimera_estimate estimate = {sizeof estimate};
    struct error error;
    bool costs_money = run->step->solver.plugin->descriptor.flags & CHIMERA_REMOTE;
    if (!job->instance->path && !costs_money && forecast->estimate_count == SAMPLED_INSTANCES) {
        estimate.seconds = forecast->estimated_seconds / SAMPLED_INSTANCES;
        return estimate;
    }
    if (run->step->solver.plugin->descriptor.estimate &&
        problem_load(job->problem, experiment, job->instance) == CHIMERA_OK &&
        !estimate_run(run, job->problem->model, &experiment->registry, &estimate, &error))
        log_message(LOG_NOTE, "%s, %s: %s", job->instance->name, run->step->label, error.message);
    forecast->estimate_count++;
    forecast->estimated_seconds += estimate.seconds;
    return estimate;
}

static void forecast_instance(struct campaign *campaign, const struct instance *instance,
                              struct forecast *by_solver)
{
    struct job job;
    job_open(&job, campaign, instance);
    /* A run that waits for one that is not stored has no key yet, and counts as to do. */
    for (const struct run *run = NULL; (run = job_take_run(&job, campaign));)
        job_resume_run(&job, campaign, run);
    chimera_estimate estimate = {0};
    const struct solve_step *estimated = NULL;
    for (size_t i = 0; i < job.run_count; i++) {
        const struct run *run = &job.runs[i];
        struct forecast *forecast = &by_solver[run->solver];
        forecast->runs++;
        forecast->stored += job.records[i] != NULL;
        if (job.records[i])
            continue;
        if (estimated != run->step)
            estimate = ask_solver(&job, campaign->experiment, run, forecast);
        estimated = run->step;
        double seconds = fmin(solve_step_time_limit(run->step),
                              estimate.seconds > 0 ? estimate.seconds : INFINITY);
        forecast->seconds += isfinite(seconds) ? seconds : NAN;
        forecast->seconds_of_limits += estimate.seconds > 0 || !isfinite(seconds) ? 0 : seconds;
        forecast->memory_bytes = fmax(forecast->memory_bytes, estimate.memory_bytes);
        forecast->paid_seconds += estimate.paid_seconds;
    }
    job_free(&job);
}

static void print_json_row(const struct set *set, const char *solver, struct forecast forecast)
{
    json_t *row = json_pack(
        "{s:o, s:I, s:o, s:I, s:I, s:o, s:o, s:o, s:o}", "set", json_of_text(set->name),
        "instances", (json_int_t)set->instance_count, "solver", json_of_text(solver), "runs",
        (json_int_t)forecast.runs, "stored", (json_int_t)forecast.stored, "seconds",
        json_of_number(forecast.seconds), "memory_bytes", json_of_number(forecast.memory_bytes),
        "paid_seconds", json_of_number(forecast.paid_seconds), "seconds_of_limits",
        json_of_number(forecast.seconds_of_limits));
    char *line = json_to_text(row);
    fprintf(output(), "%s\n", line);
    free(line);
    json_decref(row);
}

static void add_table_row(struct table *table, const struct set *set, const char *solver,
                          struct forecast forecast)
{
    table_add_text(table, set->name);
    table_add_count(table, set->instance_count);
    table_add_text(table, solver);
    table_add_count(table, forecast.runs);
    table_add_count(table, forecast.stored);
    char *time = format_text("%s%s", forecast.seconds_of_limits > 0 ? "at most " : "",
                             duration_text(forecast.seconds).text);
    table_add_text(table, isnan(forecast.seconds) ? "unknown" : time);
    free(time);
    table_add_text(table, forecast.memory_bytes > 0 ? size_text(forecast.memory_bytes).text : "");
    table_add_text(table,
                   forecast.paid_seconds > 0 ? duration_text(forecast.paid_seconds).text : "");
}

static void print_steps(const char *heading, const struct steps *steps)
{
    char *names = steps_names(steps);
    if (*names)
        fprintf(output(), "%s%s\n", heading, names);
    free(names);
}

static void print_closing(const struct campaign *campaign, struct forecast total)
{
    fprintf(output(), "\n%zu of %zu runs to do", total.runs - total.stored, total.runs);
    double estimated_seconds = total.seconds - total.seconds_of_limits;
    if (estimated_seconds > 0)
        fprintf(output(), ", in about %s with --jobs 1%s", duration_text(estimated_seconds).text,
                total.seconds_of_limits > 0 ? " for those with an estimate" : "");
    if (total.paid_seconds > 0)
        fprintf(output(), ", with about %s of paid machine time",
                duration_text(total.paid_seconds).text);
    fputc('\n', output());
    if (total.seconds_of_limits > 0)
        fprintf(
            output(),
            "the time limits of runs without an estimate add up to %s; they may end far sooner\n",
            duration_text(total.seconds_of_limits).text);
    print_steps("transform: ", &campaign->experiment->transforms);
    print_steps("compare: ", &campaign->experiment->reports);
    if (campaign->store.folder)
        fprintf(output(), "results: %s\n", campaign->store.folder);
}

void dry_run_print(struct campaign *campaign, bool prints_json)
{
    const struct experiment *experiment = campaign->experiment;
    struct table table = {0};
    table_add_columns(&table, "set|#instances|solver|#runs|#stored|#time|#memory|#paid time");
    struct forecast total = {0};
    for (const struct set *set = experiment->sets; set < experiment->sets + experiment->set_count;
         set++) {
        struct forecast *by_solver = allocate(experiment->solver_count, sizeof *by_solver);
        for (size_t i = 0; i < set->instance_count; i++)
            forecast_instance(campaign, &experiment->instances[set->first_instance + i], by_solver);
        size_t runs_before = total.runs;
        for (size_t solver = 0; solver < experiment->solver_count; solver++) {
            if (by_solver[solver].runs == 0)
                continue;
            add_table_row(&table, set, experiment->solvers[solver].shown_label, by_solver[solver]);
            if (prints_json)
                print_json_row(set, experiment->solvers[solver].label, by_solver[solver]);
            total.runs += by_solver[solver].runs;
            total.stored += by_solver[solver].stored;
            total.paid_seconds += by_solver[solver].paid_seconds;
            total.seconds_of_limits += by_solver[solver].seconds_of_limits;
            total.seconds += by_solver[solver].seconds;
        }
        if (total.runs == runs_before)
            add_table_row(&table, set, "-", (struct forecast){0});
        free(by_solver);
    }
    if (prints_json) {
        table_free(&table);
        return;
    }
    table_print(&table, output());
    table_free(&table);
    print_closing(campaign, total);
}
