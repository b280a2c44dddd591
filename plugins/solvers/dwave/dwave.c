/* Samples on one of D-Wave's annealers, through the Solver API. */
#include "catalogue.h"
#include "collection.h"
#include "common/hardware/qubit_list.h"
#include "config.h"
#include "lib/base/bundled.h"
#include "lib/base/clock.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "scale.h"
#include "selection.h"
#include "submission.h"

#include <math.h>
#include <string.h>

/* After the host says to stop: for cancelling, and for the answers of jobs that are running. */
#define WINDING_DOWN_SECONDS 4

static const chimera_option options[] = {
    {"reads", CHIMERA_OPTION_INTEGER, "10000", "how many states to sample", 1, 1e9},
    {"anneal_time", CHIMERA_OPTION_DURATION, "20us", "of each read", 1e-9, 1},
    {"gauges", CHIMERA_OPTION_INTEGER, "0", "how many random gauges share the reads", 0, 1e6},
    {"machine", CHIMERA_OPTION_TEXT, NULL,
     "its name, or filters; by default the solver of dwave.conf, or else the one with the most "
     "qubits"},
    {"profile", CHIMERA_OPTION_TEXT, NULL, "a section of dwave.conf"},
    {"endpoint", CHIMERA_OPTION_TEXT, NULL,
     "the service's address: the account's own, or one on loopback"},
    CHAIN_STRENGTH_OPTION("torque"),
    TIES_OPTION,
    {"scale", CHIMERA_OPTION_REAL, "auto",
     "multiplies the weights; auto fills the machine's ranges, and plain leaves out the extended "
     "one",
     1e-300, 1e300, "auto plain"},
    {"max_qpu_time", CHIMERA_OPTION_DURATION, NULL,
     "no job is sent that would take the whole experiment's machine time past this", 0, INFINITY,
     .leaves_results_alone = true},
    {"description", CHIMERA_OPTION_FILE, NULL,
     "for --dry-run: a machine's description; by default the cached one",
     .leaves_results_alone = true},
    {0}};

struct run {
    chimera_host *host;
    const chimera_task *task;
    double deadline;
    struct api api;
    struct machine machine;
    struct error hindrance; /* why no new job can be sent, if that is so */
    struct placement placement;
    struct sampling sampling;
};

static size_t length_without_slash(const char *url)
{
    return strlen(url) - (*url && url[strlen(url) - 1] == '/');
}

/* An experiment may come from anyone, so its endpoint must not lead the token to another host. */
static json_t *load_account(chimera_host *host, struct error *error)
{
    json_t *config = config_load(host->option(host, "profile")->text, error);
    const chimera_value *named = host->option(host, "endpoint");
    if (!config || !named->is_set)
        return config;
    const char *own = config_endpoint(config) ? config_endpoint(config) : "";
    size_t length = length_without_slash(own);
    if (url_is_loopback(named->text) ||
        (length > 0 && length == length_without_slash(named->text) &&
         strncmp(own, named->text, length) == 0)) {
        json_object_set_new(config, "endpoint", json_string_nocheck(named->text));
        return config;
    }
    error_format(error,
                 "the endpoint %s is not the account's; set it in dwave.conf or DWAVE_API_ENDPOINT",
                 named->text);
    json_decref(config);
    return NULL;
}

static const char *wish_of(chimera_host *host, const json_t *config)
{
    const chimera_value *given = host->option(host, "machine");
    return given->is_set ? given->text : json_text_at(config, "solver");
}

/* Jobs that an earlier attempt left can be understood only on the working graph of that time. */
static json_t *machine_of_journal(struct run *run, const json_t *solvers, const char *name,
                                  const char *graph_id)
{
    for (size_t i = 0; i < json_array_size(solvers); i++) {
        json_t *solver = json_array_get(solvers, i);
        if (strcmp(solver_name(solver), name) == 0 &&
            strcmp(solver_graph_id(solver), graph_id) == 0)
            return json_incref(solver);
    }
    error_format(&run->hindrance,
                 "this run has jobs for a working graph that %s no longer has; to send them anew, "
                 "delete the run's file in records/*.journal",
                 name);
    run->api.error = run->hindrance;
    return catalogue_kept(name, graph_id);
}

static bool choose_machine(struct run *run)
{
    json_t *solvers = catalogue_fetch(&run->api), *solver = NULL;
    char name[MAX_NAME_BYTES], graph_id[MAX_NAME_BYTES];
    if (solvers && journal_machine(run->task->journal, name, graph_id))
        solver = machine_of_journal(run, solvers, name, graph_id);
    else if (solvers)
        solver = json_incref(
            select_solver(solvers, wish_of(run->host, run->api.config), &run->api.error));
    bool is_chosen = solver && machine_start(&run->machine, solver, &run->api.error);
    if (is_chosen)
        catalogue_keep(run->host, solver);
    if (is_chosen && !solver_is_online(solver))
        error_format(&run->hindrance, "the machine %s is offline", solver_name(solver));
    json_decref(solver);
    json_decref(solvers);
    return is_chosen;
}

static bool see_through(struct run *run, struct queue *queue)
{
    const int look_ups = 3;
    if (!look_up_jobs(queue, look_ups))
        return false;
    void_unconfirmed_jobs(queue);
    if (!check_jobs(queue))
        return false;
    if (queue_count(queue, JOB_UNSENT) > 0 && *run->hindrance.message)
        return FAIL(&run->api.error, "%s", run->hindrance.message);
    return (queue_count(queue, JOB_UNSENT) == 0 || submit_jobs(queue)) &&
           await_jobs(queue, queue->count);
}

static void describe(const struct run *run, const struct queue *queue)
{
    json_t *ids = json_array();
    for (size_t i = 0; i < queue->count; i++)
        if (*queue->jobs[i].id)
            json_array_append_new(ids, json_string(queue->jobs[i].id));
    json_statistic_new(run->host, "machine", json_string(solver_name(run->machine.solver)));
    json_statistic_new(run->host, "graph_id", json_string(solver_graph_id(run->machine.solver)));
    json_statistic_new(run->host, "topology",
                       json_string(topology_name(run->machine.lists.topology.family)));
    json_statistic_new(run->host, "jobs", ids);
    placement_describe(&run->placement, run->host, &run->machine);
}

static bool sample(struct run *run)
{
    struct queue queue = queue_start(&run->api, &run->sampling, run->task);
    bool is_done = see_through(run, &queue);
    bool may_be_interrupted = api_is_stopped(&run->api) && wall_seconds() < run->deadline;
    if (api_is_stopped(&run->api) && queue_count(&queue, JOB_ANSWERED) < queue.count) {
        run->api.last_moment = wall_seconds() + WINDING_DOWN_SECONDS;
        look_up_jobs(&queue, 2);
        cancel_jobs(&queue);
        await_jobs(&queue, queue.count);
        is_done = queue_count(&queue, JOB_ANSWERED) > 0 ||
                  FAIL(&run->api.error, "the run was stopped before the machine had answered");
    }
    if (queue.has_lost_job)
        run->api.error = queue.loss;
    is_done = is_done && !queue.has_lost_job && account_for_gone_jobs(&queue);
    if (is_done && !may_be_interrupted)
        forget_answers(&queue);
    describe(run, &queue);
    sampling_finish(&run->sampling);
    free(queue.jobs);
    return is_done;
}

static chimera_result place_and_sample(struct run *run)
{
    chimera_host *host = run->host;
    struct error *error = &run->api.error;
    bool is_placed = placement_find(&run->placement, host, run->task, &run->machine, error) &&
                     placement_scale(&run->placement, host, &run->machine,
                                     journal_has_plain_range(run->task->journal), error);
    /* A search that was cut short gives other chains than the next attempt at the run will. */
    if (host->should_stop(host))
        return host->fail(host, "the run was stopped before the problem was on the machine");
    if (!is_placed)
        return (run->placement.problem ? host->fail : host->skip)(host, "%s", error->message);
    run->sampling = (struct sampling){.placement = &run->placement, .seed = run->task->seed};
    if (sampling_plan(&run->sampling, host, &run->machine, run->placement.problem->spin_count,
                      error) &&
        sample(run))
        return CHIMERA_OK;
    return host->fail(host, "%s", error->message);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct run run = {host, task, wall_seconds() + task->time_limit};
    json_t *config = load_account(host, &run.api.error);
    chimera_result result = config && api_open(&run.api, host, config) && choose_machine(&run)
                                ? place_and_sample(&run)
                                : host->fail(host, "%s", run.api.error.message);
    placement_free(&run.placement, host);
    machine_free(&run.machine);
    api_close(&run.api);
    json_decref(config);
    return result;
}

static bool read_machine(struct machine *machine, const char *path, struct error *error)
{
    struct text_file file;
    if (!text_file_read(&file, path, MAX_GRAPH_FILE_BYTES, error))
        return false;
    const json_t *solver = NULL;
    json_t *root = solver_description_load(&file, &solver, error);
    bool is_read = root && machine_start(machine, (json_t *)solver, error);
    json_decref(root);
    text_file_free(&file);
    return is_read;
}

static bool recall_machine(struct machine *machine, chimera_host *host, struct error *error)
{
    json_t *config = load_account(host, error);
    json_t *solvers = config ? catalogue_cached(config) : NULL;
    json_t *solver = solvers ? select_solver(solvers, wish_of(host, config), error) : NULL;
    if (config && !solvers)
        error_format(error, "no machine's description is cached, so its time is unknown; give "
                            "description, or fetch it for nothing by a run with max_qpu_time: 0");
    bool is_known = solver && machine_start(machine, solver, error);
    json_decref(solvers);
    json_decref(config);
    return is_known;
}

/* A problem that may need chains is taken to fill the chip, whose readout is the slowest. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const chimera_value *file = host->option(host, "description");
    struct machine machine = {0};
    struct sampling sampling = {0};
    struct error error;
    bool is_known = file->is_set ? read_machine(&machine, file->text, &error)
                                 : recall_machine(&machine, host, &error);
    int32_t qubit_count = task->model->layout->topology == CHIMERA_TOPOLOGY_CHIMERA
                              ? task->model->spin_count
                              : machine.target.graph.node_count;
    is_known = is_known && sampling_plan(&sampling, host, &machine, qubit_count, &error);
    if (is_known)
        estimate->paid_seconds = sampling_seconds(&sampling);
    machine_free(&machine);
    return is_known ? CHIMERA_OK : host->fail(host, "%s", error.message);
}

/* No annealer is on this computer. */
static bool is_simulated(chimera_host *host)
{
    struct error ignored;
    json_t *config = load_account(host, &ignored);
    const char *endpoint = config ? config_endpoint(config) : "";
    bool is_local = url_is_loopback(endpoint ? endpoint : config_metadata_endpoint(config));
    json_decref(config);
    return is_local;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "dwave"),
                  .summary = "sampler: one of D-Wave's annealers, whose time costs money",
                  .options = options,
                  .flags = CHIMERA_SAMPLER | CHIMERA_REMOTE,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate,
                  .is_simulated = is_simulated};
