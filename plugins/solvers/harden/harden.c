/* Proves a problem whose soft constraints are so stiff that breaking one never pays. That is shown,
 * and not assumed. With smaller weights a state costs no more, and one that breaks a constraint
 * costs at least a surplus less. So a rough bound for the smaller weights, plus the surplus, holds
 * for all such states. The others are the feasible states of the problem with hard constraints. */
#include "argument.h"
#include "common/penalties/restatement.h"
#include "common/search/incumbent.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"
#include "lib/model/wide_form.h"
#include "lib/text/gzip.h"

#include <math.h>
#include <string.h>

/* Of the energies' sizes. It covers the rounding of a few sums in doubles. */
#define MARGIN 1e-12
#define FIRST_STATE_SWEEPS_PER_SPIN 20.0
/* For each bound, of the time limit. */
#define SHARE_OF_TIME 0.2

/* The smaller weights, as shares. The first is easier to bound, and the second holds more. */
static const double weakenings[] = {0.1, 0.5};

static const chimera_option options[] = {
    {"solver", CHIMERA_OPTION_CHOICE, "auto", "what proves the problem with hard constraints",
     .choices = "auto sdp"},
    {"certificate", CHIMERA_OPTION_BOOLEAN, "false",
     "for auto: use sdp alone, and hand the argument on for verify"},
    {0}};

struct run {
    chimera_host *host;
    const chimera_task *task;
    const chimera_model *hard;
    bool certifies, uses_only_sdp;
};

/* What an inner solver has proved, in the energies of the task. */
struct lemma {
    double bound;     /* for all states, or for those that meet the soft constraints */
    double if_broken; /* for those that break one further than all states do */
    double share;     /* of the weights */
    struct text_builder certificate;
};

/* The two least violations that a sum can have, which is a multiple of the factors' divisor. The
 * first is 0 unless the range holds no such multiple. */
struct violations {
    wide_t least, next;
};

static struct violations violations_of(const chimera_model *model, int32_t index)
{
    const struct whole_row *row = whole_row_of(model, index);
    wide_t divisor = 0;
    for (int32_t i = 0; i < model->constraints[index].entry_count; i++)
        divisor = wide_common_divisor(divisor, row->factors[i]);
    divisor = divisor > 0 ? divisor : 1;
    const wide_t under = ((row->lower - 1) % divisor + divisor) % divisor + 1,
                 over = ((-row->upper - 1) % divisor + divisor) % divisor + 1;
    if (row->lower - under + divisor <= row->upper)
        return (struct violations){0, wide_min(under, over)};
    return (struct violations){wide_min(under, over),
                               under == over ? under + divisor : wide_max(under, over)};
}

/* With a share of 0, each soft constraint becomes a hard one that allows its least violation. */
static const chimera_model *with_share_of_weights(chimera_host *host, const chimera_model *model,
                                                  double share)
{
    struct restatement restatement;
    chimera_mapping mapping = {0};
    restatement_start(&restatement, model, "", &mapping);
    for (int32_t index = 0; index < model->constraint_count; index++) {
        chimera_constraint heading = model->constraints[index];
        const struct whole_row *row = whole_row_of(model, index);
        const wide_t widening =
            heading.softness != CHIMERA_HARD && share == 0 ? violations_of(model, index).least : 0;
        heading.softness = share == 0 ? CHIMERA_HARD : heading.softness;
        heading.weight = decimal_product(heading.weight, share);
        for (int32_t i = 0; i < heading.entry_count; i++)
            constraint_list_add_exactly(&restatement.constraints, heading.entries[i].variable,
                                        (struct long_decimal){row->factors[i], row->place});
        constraint_list_end_exactly(&restatement.constraints, heading,
                                    (struct long_decimal){row->lower - widening, row->place},
                                    (struct long_decimal){row->upper + widening, row->place});
    }
    const chimera_draft draft = restatement_draft(&restatement, model->labels);
    const chimera_model *made =
        restatement_keeps_every_digit(&restatement) ? host->make_model(host, &draft) : NULL;
    restatement_free(&restatement);
    restatement_release(mapping.context);
    return made;
}

static double energy_of_violation(const chimera_model *model, int32_t index, wide_t violation)
{
    const struct long_decimal amount = {violation, whole_row_of(model, index)->place};
    return long_decimal_value(constraint_penalty(&model->constraints[index], amount)) /
           fabs(model->objective_scale);
}

/* What the soft constraints cost: at least, and at least more in a state that breaks one further.
 */
struct soft_costs {
    double least, further;
};

static struct soft_costs soft_costs_of(const chimera_model *model)
{
    struct soft_costs costs = {0, INFINITY};
    long double least = 0;
    for (int32_t index = 0; index < model->constraint_count; index++) {
        if (model->constraints[index].softness == CHIMERA_HARD)
            continue;
        const struct violations violations = violations_of(model, index);
        const double own = energy_of_violation(model, index, violations.least);
        least += own;
        costs.further = fmin(
            costs.further, (1 - MARGIN) * energy_of_violation(model, index, violations.next) - own);
    }
    costs.least = (double)least;
    return costs;
}

/* Frees the step. The answer's state counts as the run's own, whose energy goes to `energy`. */
static const chimera_answer *run_on(const struct run *run, char *step, const chimera_model *model,
                                    const int8_t *start, struct text_builder *certificate,
                                    double *energy)
{
    chimera_host *host = run->host;
    const chimera_supervision supervision = {
        sizeof supervision,
        .attachments = certificate && run->certifies ? text_builder_open(certificate) : NULL};
    const chimera_answer *answer = host->supervise_solver(host, step, model, start, &supervision);
    *energy = answer->state ? host->report_state(host, answer->state) : INFINITY;
    if (supervision.attachments)
        text_builder_close(certificate);
    free(step);
    return answer;
}

/* A run that certifies can use no bound without a certificate. */
static bool has_bound(const struct run *run, const chimera_answer *answer,
                      const struct lemma *lemma)
{
    return answer->result == CHIMERA_OK && (!run->certifies || lemma->certificate.length > 0);
}

static double rounded_down(double energy, double size)
{
    return isfinite(energy) ? energy - MARGIN * (fabs(energy) + size) : energy;
}

static struct lemma bound_with_share(const struct run *run, double share)
{
    chimera_host *host = run->host;
    const chimera_model *model = run->task->model,
                        *weak = with_share_of_weights(host, model, share);
    struct lemma lemma = {-INFINITY, -INFINITY, share};
    if (!weak)
        return lemma;
    const struct soft_costs costs = soft_costs_of(model);
    const double least = (1 - share) * costs.least, surplus = (1 - share) * costs.further;
    const bool is_for_cbc = !run->uses_only_sdp && model->edge_count < model->spin_count &&
                            host->find_plugin(host, CHIMERA_SOLVER, "cbc");
    char *step = format_text(
        "{%s%s, tolerance: %.6g, time_limit: %.6g}",
        is_for_cbc ? "use: cbc, transform: reduce" : "use: sdp, transform: penalize, branch: false",
        run->certifies ? ", certificate: true" : "",
        fmax(surplus, 0) / 2 * fabs(model->objective_scale),
        fmin(fmax(SHARE_OF_TIME * run->task->time_limit, SHORTEST_TIME_LIMIT), 1e9));
    const chimera_answer *answer = run_on(run, step, weak, NULL, &lemma.certificate, &(double){0});
    if (has_bound(run, answer, &lemma)) {
        lemma.bound = rounded_down(answer->bound + least, least);
        lemma.if_broken = rounded_down(answer->bound + least + surplus, least + fabs(surplus));
    }
    host->free_model(host, weak);
    return lemma;
}

/* The energies of the task differ from the hard problem's by a constant. */
static struct lemma bound_of_hard(const struct run *run, const int8_t *start)
{
    const chimera_model *model = run->task->model;
    const double gap =
        fmax(run->host->allowed_gap(run->host), 0) * fabs(model->objective_scale) / 2;
    const char *solver = run->certifies       ? "use: sdp, certificate: true"
                         : run->uses_only_sdp ? "use: sdp"
                                              : "use: auto, search_share: 0";
    struct lemma lemma = {-INFINITY};
    double energy = INFINITY;
    const chimera_answer *answer =
        run_on(run,
               gap > 0 && !model->integers ? format_text("{%s, tolerance: %.6g}", solver, gap)
                                           : format_text("{%s}", solver),
               run->hard, start, &lemma.certificate, &energy);
    const double left = answer->energy - answer->bound;
    if (has_bound(run, answer, &lemma) && isfinite(answer->energy))
        lemma.bound = left == 0 && run->hard->integers && model->integers
                          ? energy
                          : rounded_down(energy - left, fabs(energy) + fabs(answer->energy) + left);
    return lemma;
}

/* Returns false if the penalties cannot be written. */
static bool attach_argument(const struct run *run, const struct lemma *weak,
                            const struct lemma *hard)
{
    struct text_builder penalties, file;
    const bool is_written =
        write_penalties(text_builder_open(&penalties), run->task->model, run->hard, weak->share);
    text_builder_close(&penalties);
    if (is_written && weak->certificate.length > 0) {
        gzip_write_quickly(text_builder_open(&file), penalties.text, penalties.length);
        fwrite(weak->certificate.text, 1, weak->certificate.length, file.stream);
        if (hard->certificate.text)
            fwrite(hard->certificate.text, 1, hard->certificate.length, file.stream);
        text_builder_close(&file);
        run->host->attach_file(run->host, "penalties.txt.gz", file.text, file.length);
        free(file.text);
    }
    free(penalties.text);
    return is_written;
}

static struct lemma best_weak_bound(const struct run *run, double energy)
{
    chimera_host *host = run->host;
    struct lemma best = {-INFINITY, -INFINITY};
    for (size_t i = 0;
         i < COUNT_OF(weakenings) && best.if_broken < energy && !host->should_stop(host); i++) {
        const struct lemma lemma = bound_with_share(run, weakenings[i]);
        const bool is_better = lemma.if_broken >= energy || lemma.bound > best.bound;
        free((is_better ? &best : &lemma)->certificate.text);
        best = is_better ? lemma : best;
        /* A certificate has only the one that is kept in the end. */
        if (!run->certifies && lemma.bound > -INFINITY)
            host->report_bound(host, lemma.bound);
    }
    return best;
}

static chimera_result prove(const struct run *run)
{
    chimera_host *host = run->host;
    double energy = INFINITY;
    const double sweeps =
        FIRST_STATE_SWEEPS_PER_SPIN * fmin(run->hard->spin_count, LONGEST_HEURISTIC_SPINS);
    const chimera_answer *first = run_on(run, format_text("{use: search, sweeps: %.0f}", sweeps),
                                         run->hard, run->task->start, NULL, &energy);
    if (!isfinite(first->energy))
        return host->should_stop(host)
                   ? CHIMERA_OK
                   : host->skip(host, "it finds no state that meets the soft constraints");
    int8_t *state = duplicate(first->state, (size_t)run->hard->spin_count, 1);
    const struct lemma weak = best_weak_bound(run, energy);
    const bool is_stiff = weak.if_broken >= energy;
    const struct lemma hard = is_stiff && !host->should_stop(host) ? bound_of_hard(run, state)
                                                                   : (struct lemma){-INFINITY};
    const double bound = fmax(weak.bound, fmin(weak.if_broken, hard.bound));
    if (bound > -INFINITY && (!run->certifies || attach_argument(run, &weak, &hard)))
        host->report_bound(host, bound);
    free(weak.certificate.text);
    free(hard.certificate.text);
    free(state);
    return hard.bound > -INFINITY || host->should_stop(host)
               ? CHIMERA_OK
               : host->skip(host, "it cannot show that breaking a soft constraint never pays");
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (soft_constraint_count(model) == 0)
        return host->skip(
            host,
            "the problem has no soft constraints; the transform lift finds them in penalties");
    /* Other problems would be restated with another energy. */
    const chimera_model *hard =
        model->problem != CHIMERA_MAXCUT && wide_unit(model).denominator == 1
            ? with_share_of_weights(host, model, 0)
            : NULL;
    if (!hard)
        return host->skip(host, "the problem cannot be restated with all its digits");
    const bool certifies = host->option(host, "certificate")->integer && task->attaches_to_caller;
    const struct run run = {host, task, hard, certifies,
                            certifies || strcmp(host->option(host, "solver")->text, "sdp") == 0};
    const chimera_result result =
        certifies && !attach_argument(&run, &(struct lemma){.share = weakenings[0]}, NULL)
            ? host->skip(host, "a certificate cannot state these penalties")
            : prove(&run);
    host->free_model(host, hard);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "harden"),
                  .summary =
                      "proves a problem with stiff soft constraints, as one with hard constraints",
                  .options = options,
                  .flags = CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CONSTRAINTS,
                  .results_revision = 1,
                  .solve = solve};
