#include "common/search/incumbent.h"

#include "common/annealing/merging.h"
#include "common/search/traits.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "lib/model/unit.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Leaves room for the rounding of the host's own sums. */
#define SHARE_OF_TOLERANCE 0.9
#define HEURISTIC_SHARE_OF_TIME 0.25
#define SWEEPS_PER_SPIN 4

/* The allowed gap follows the best state. The cutoff must never rise with it, for what a search has
 * dropped is gone. */
static void set_energy(struct incumbent *incumbent, long double energy)
{
    const chimera_integers *integers = incumbent->model->integers;
    double slack = SHARE_OF_TOLERANCE * incumbent->host->allowed_gap(incumbent->host);
    if (integers)
        slack = incumbent->step * fmin(floor(slack / integers->unit / incumbent->step),
                                       ceil(2 * incumbent->total_weight));
    if (!incumbent->takes_census)
        incumbent->slack = fmax(slack, incumbent->slack - (double)(incumbent->energy - energy));
    incumbent->energy = energy;
}

bool incumbent_offer(struct incumbent *incumbent, const int8_t *state)
{
    long double energy = energy_in_units(incumbent->model, state);
    /* The host keeps the least broken state, and tells apart energies that doubles do not. */
    if (energy >= incumbent->energy && model_is_plain(incumbent->model))
        return false;
    if (incumbent->host->report_state(incumbent->host, state) == INFINITY ||
        energy >= incumbent->energy)
        return false;
    memcpy(incumbent->state, state, (size_t)incumbent->model->spin_count);
    set_energy(incumbent, energy);
    return true;
}

const struct spin_graph *incumbent_graph(struct incumbent *incumbent)
{
    if (!incumbent->graph.row_start)
        incumbent->graph = spin_graph_of_model(incumbent->model);
    return &incumbent->graph;
}

void incumbent_merge(struct incumbent *incumbent, int8_t *state)
{
    incumbent_offer(incumbent, state); /* merging adds in doubles, and may err */
    struct merger merger = merger_make(incumbent->model->spin_count);
    merge_into(&merger, incumbent_graph(incumbent), state, incumbent->state);
    merger_free(&merger);
    incumbent_offer(incumbent, state);
}

struct incumbent incumbent_start(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    struct incumbent incumbent = {host,
                                  model,
                                  allocate((size_t)model->spin_count, 1),
                                  INFINITY,
                                  model->total_weight,
                                  .deadline = wall_seconds() + task->time_limit,
                                  .takes_census = task_wants_census(task),
                                  .needs_ties = task->wants_degeneracy ||
                                                (task->lowest > 0 && !model->integers),
                                  .level = task->lowest > 1 ? INFINITY : -INFINITY};
    if (model->integers) {
        incumbent.total_weight = 0;
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            incumbent.total_weight += fabs(field_in_units(model, spin));
        for (int32_t edge = 0; edge < model->edge_count; edge++)
            incumbent.total_weight += fabs(coupling_in_units(model, edge));
        if (!model_is_plain(model))
            incumbent.total_weight =
                ceil((1 + 4 * DBL_EPSILON) * model->total_weight / model->integers->unit);
        incumbent.step = fmax((double)model->integers->step, 1);
    }
    int8_t *along_fields = allocate((size_t)model->spin_count, 1);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        along_fields[spin] = model->fields[spin] > 0 ? -1 : 1;
    incumbent_offer(&incumbent, task->start ? task->start : along_fields);
    for (int value = -1; value <= 1 && !incumbent_is_feasible(&incumbent); value += 2)
        incumbent_offer(&incumbent, memset(along_fields, value, (size_t)model->spin_count));
    free(along_fields);
    host->report_bound(host, -model->total_weight);
    return incumbent;
}

void incumbent_free(struct incumbent *incumbent)
{
    free(incumbent->state);
    spin_graph_free(&incumbent->graph);
}

void incumbent_archive(struct archive *archive, struct incumbent *incumbent)
{
    struct incumbent saved = *incumbent;
    ARCHIVE_ARRAY(archive, saved.state, (size_t)incumbent->model->spin_count);
    ARCHIVE(archive, saved.energy);
    ARCHIVE(archive, saved.slack);
    if (!archive->is_reading)
        return;
    if (!archive->has_failed && incumbent_is_feasible(&saved)) {
        incumbent_offer(incumbent, saved.state);
        incumbent->slack =
            fmax(incumbent->slack, saved.slack - (double)(saved.energy - incumbent->energy));
    }
    free(saved.state);
}

static double sweeps_of(const chimera_model *model, double effort)
{
    return 1 + effort * fmin(model->spin_count, LONGEST_HEURISTIC_SPINS) * SWEEPS_PER_SPIN;
}

double heuristic_seconds(const chimera_model *model, double effort)
{
    const double per_spin = model->layout->topology == CHIMERA_TOPOLOGY_CHIMERA ? 2e-9 : 1.2e-8,
                 per_term = 3e-10;
    return sweeps_of(model, effort) *
           (per_spin * model->spin_count + per_term * term_count_of(model));
}

void incumbent_refresh(struct incumbent *incumbent)
{
    int8_t *state = allocate((size_t)incumbent->model->spin_count, 1);
    if (incumbent->host->take_better_state(incumbent->host, state))
        incumbent_offer(incumbent, state);
    free(state);
}

void incumbent_run_heuristic(struct incumbent *incumbent, const chimera_task *task, double effort)
{
    chimera_host *host = incumbent->host;
    const chimera_model *model = incumbent->model;
    if (host->should_stop(host) || !host->find_plugin(host, CHIMERA_SOLVER, "search"))
        return;
    char keys[128];
    int length = snprintf(keys, sizeof keys, "seed: %" PRIu64, task->seed);
    if (isfinite(task->time_limit))
        snprintf(keys + length, sizeof keys - (size_t)length, ", time_limit: %.6g",
                 fmax(HEURISTIC_SHARE_OF_TIME * task->time_limit, SHORTEST_TIME_LIMIT));
    char *step = format_text("{use: search, sweeps: %.0f, %s}", sweeps_of(model, effort), keys);
    const chimera_answer *answer = host->run_solver(host, step, model, task->start);
    if (answer->state)
        incumbent_offer(incumbent, answer->state);
    else if (answer->result != CHIMERA_OK)
        host->log(host, CHIMERA_LOG_WARNING, "no heuristic gave a first state: %s",
                  answer->message);
    free(step);
    host->count_work(host, heuristic_seconds(model, effort));
}

double incumbent_margin(const struct incumbent *incumbent)
{
    const chimera_model *model = incumbent->model;
    return model->integers
               ? 0
               : 2 * energy_rounding(model) + 2 * DBL_EPSILON * model->total_weight + DBL_MIN;
}

long double incumbent_cutoff(const struct incumbent *incumbent)
{
    return fmaxl(incumbent->needs_ties ? incumbent->energy + incumbent_margin(incumbent)
                                       : incumbent->energy - incumbent->slack - incumbent->step,
                 incumbent->level);
}

bool incumbent_is_proved_by(const struct incumbent *incumbent, long double bound)
{
    return incumbent->step > 0 ? bound > incumbent_cutoff(incumbent)
                               : bound >= incumbent_cutoff(incumbent);
}

bool incumbent_bound(const struct incumbent *incumbent, long double bound)
{
    const chimera_integers *integers = incumbent->model->integers;
    if (!incumbent_is_feasible(incumbent) && bound > incumbent_ceiling(incumbent)) {
        incumbent->host->report_bound(incumbent->host, INFINITY);
        return true;
    }
    bool is_closed = incumbent_is_proved_by(incumbent, bound);
    if (is_closed || bound > incumbent->energy)
        bound = incumbent->energy - incumbent->slack;
    if (!(bound >= -incumbent->total_weight))
        return is_closed;
    const double energy = integers ? unit_times(unit_of(integers), (__int128_t)ceill(bound))
                                   : (double)(bound - incumbent->checker_rounding);
    /* With more, the host would end the run as infeasible before the proof is complete. */
    incumbent->host->report_bound(incumbent->host, fmin(energy, incumbent->model->total_weight));
    return is_closed;
}
