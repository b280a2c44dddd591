#include "cut_rounds.h"

#include "certificate.h"
#include "checkpoint.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "product_separation.h"
#include "rank.h"
#include "separation.h"

#include <math.h>
#include <string.h>

#define MOST_STEP_GAIN 10
/* Of the sum of the row norms: about what single precision and a short descent can resolve. */
#define RELATIVE_RESOLUTION 1e-4

struct cut_rounds *rounds_start(struct bnb *bnb, struct team *team, struct subproblem *subproblem,
                                struct merged_graph merged)
{
    struct cut_rounds *rounds = allocate(1, sizeof *rounds);
    rounds->merged = merged;
    rounds->relaxation = relaxation_start(bnb, team, subproblem, &rounds->merged);
    rounds->settings = round_settings_for(bnb, subproblem, &merged.couplings, 0);
    rounds->needs_floats = merged.loosened_count > 0;
    rounds->is_windowed = rounds->settings.window < subproblem->node_count;
    return rounds;
}

void rounds_resume(struct cut_rounds *rounds, int count, double value)
{
    rounds->count = count;
    rounds->value = value;
    rounds->settings = round_settings_for(rounds->relaxation.bnb, rounds->relaxation.subproblem,
                                          &rounds->merged.couplings, count);
}

/* Adds this work to the run's statistics, and the steps since the last call. */
static void note_work(struct cut_rounds *rounds, const struct bnb_statistics *work)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    struct bnb_statistics *sums = &bnb->statistics;
    pthread_mutex_lock(&bnb->lock);
    sums->round_count += work->round_count;
    sums->round_seconds += work->round_seconds;
    sums->evaluation_count += rounds->relaxation.evaluation_count - rounds->noted_evaluations;
    sums->largest_rank = fmax(sums->largest_rank, rounds->relaxation.subproblem->rank);
    for (int size = 0; size <= MAX_CLIQUE; size++)
        sums->added_cliques[size] += work->added_cliques[size];
    sums->added_products += work->added_products;
    pthread_mutex_unlock(&bnb->lock);
    rounds->noted_evaluations = rounds->relaxation.evaluation_count;
}

void rounds_free(struct cut_rounds *rounds)
{
    note_work(rounds, &(struct bnb_statistics){0});
    focus_free(&rounds->focus);
    relaxation_free(&rounds->relaxation);
    merged_graph_free(&rounds->merged);
    free(rounds);
}

bool rounds_are_over(const struct cut_rounds *rounds)
{
    return rounds->is_closed || bnb_must_stop(rounds->relaxation.bnb);
}

double rounds_resolution(const struct cut_rounds *rounds)
{
    return RELATIVE_RESOLUTION * rounds->relaxation.total_norm;
}

bool has_fine_steps(const struct cut_rounds *rounds)
{
    const double fine_step = 0.05; /* in mean row norms */
    return rounds->relaxation.bnb->incumbent.step <
           fine_step * relaxation_mean_norm(&rounds->relaxation);
}

static void choose_rank(const struct cut_rounds *rounds)
{
    enum { ROUNDS_BETWEEN_SPECTRA = 3 }; /* each takes an eigendecomposition */
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    if (!rounds->is_windowed && rounds->count % ROUNDS_BETWEEN_SPECTRA == 1)
        adapt_rank(subproblem);
    if (subproblem->rank < rounds->settings.rank && subproblem->rank < subproblem->node_count)
        widen_factor(subproblem, (subproblem->rank / SHORT_CHUNK + 1) * SHORT_CHUNK);
}

bool is_large_and_plain(const struct cut_rounds *rounds)
{
    return rounds->is_windowed && !rounds->relaxation.subproblem->rows;
}

static bool may_round(const struct cut_rounds *rounds)
{
    return is_large_and_plain(rounds) && !rounds->needs_floats;
}

double value_after_descent(struct cut_rounds *rounds)
{
    enum { FIRST_DESCENT_LENGTH = 2 }; /* in usual ones, since it starts from noise */
    const float gain_growth = 1.025F;
    const struct round_settings *settings = &rounds->settings;
    struct relaxation *relaxation = &rounds->relaxation;
    relaxation->may_round = may_round(rounds);
    relaxation_refresh(relaxation, settings->penalty_scale);
    const struct step_rule rule = {1 - settings->damping, settings->multiplier_rate, gain_growth,
                                   MOST_STEP_GAIN};
    relaxation_descend(relaxation, rule,
                       settings->step_count *
                           (relaxation->subproblem->age == 0 ? FIRST_DESCENT_LENGTH : 1));
    return relaxation_value(relaxation);
}

void run_round(struct cut_rounds *rounds)
{
    struct relaxation *relaxation = &rounds->relaxation;
    struct subproblem *subproblem = relaxation->subproblem;
    struct round_settings settings = rounds->settings =
        round_settings_for(relaxation->bnb, subproblem, &rounds->merged.couplings, rounds->count);
    const double start = wall_seconds();
    struct bnb_statistics work = {.round_count = 1};
    if (rounds->count > 0) {
        work.added_products = (double)renew_products(relaxation);
        choose_rank(rounds);
        if (is_large_and_plain(rounds))
            focus_update(&rounds->focus, relaxation);
        renew_cliques(relaxation, &settings, &rounds->focus, work.added_cliques);
        subproblem_perturb(subproblem, settings.noise);
    }
    rounds->value = value_after_descent(rounds);
    rounds->count++;
    subproblem->age++;
    if (!isfinite(rounds->value)) { /* the multipliers of rows have diverged */
        subproblem_start_afresh(subproblem);
        relaxation_forget_motion(relaxation, settings.penalty_scale);
        rounds->value = -2 * relaxation->bnb->incumbent.total_weight;
    }
    work.round_seconds = wall_seconds() - start;
    note_work(rounds, &work);
}

/* The bound is that of the multipliers without any penalty. Softening the penalties little by
 * little leads there, and lets the steps grow. */
double polish(struct cut_rounds *rounds, struct polish *plan, double deadline)
{
    enum { MOST_STAGES = 10, LEAST_STEPS_IN_STAGE = 8 };
    const float most_damping = 0.2F, penalty_share_of_extension = 0.4F, idle_share = 0.006F;
    const float total_growth = 2, least_growth = 1.01F; /* as with the damping */
    const struct polish_settings settings = rounds->settings.polish;
    struct relaxation *relaxation = &rounds->relaxation;
    struct subproblem *subproblem = relaxation->subproblem;
    if (subproblem->cliques.count == 0 && relaxation->row_terms.count == 0)
        return rounds->value;
    const size_t size = (size_t)subproblem->node_count;
    float *step_gains = duplicate(subproblem->step_gains, size, sizeof *step_gains);
    const int stage_count =
                  (int)fmin(MOST_STAGES, 1 + (double)plan->step_count / LEAST_STEPS_IN_STAGE),
              first = plan->stage;
    const float steps = (float)plan->step_count,
                damping = fmaxf(fminf(settings.total_damping / steps, most_damping),
                                settings.least_damping),
                first_share =
                    plan->is_extension ? penalty_share_of_extension : settings.first_penalty_share;
    if (first == 0 && !plan->is_extension)
        subproblem_perturb(subproblem, rounds->settings.noise);
    const double start = wall_seconds();
    for (; plan->stage < stage_count; plan->stage++) {
        if (plan->is_on_copy) {
            checkpoint_release(relaxation->bnb);
            checkpoint_if_due(relaxation->bnb);
            checkpoint_hold(relaxation->bnb);
        }
        if (plan->is_on_copy && plan->stage > 0)
            cliques_drop_idle(&subproblem->cliques, 0, idle_share);
        /* The noise of short rows must not stay in the multipliers. */
        relaxation->may_round = may_round(rounds) && plan->stage + 1 < stage_count;
        const float progress = (float)(plan->stage + 1) / (float)stage_count;
        relaxation->deadline =
            start + (deadline - start) * (plan->stage + 1 - first) / (stage_count - first);
        relaxation_refresh(relaxation,
                           rounds->settings.penalty_scale * first_share *
                               powf(rounds->settings.last_penalty_share / first_share, progress));
        const struct step_rule rule = {
            1 - damping,
            settings.rate_to_damping * damping * powf(settings.last_rate_share, progress),
            fmaxf(least_growth, 1 + total_growth / steps), MOST_STEP_GAIN};
        relaxation_descend(relaxation, rule, plan->step_count / stage_count);
    }
    relaxation->deadline = INFINITY;
    memcpy(subproblem->step_gains, step_gains, size * sizeof *step_gains);
    free(step_gains);
    return relaxation_dual_estimate(relaxation);
}

void publish_bound(struct cut_rounds *rounds, const struct dual *dual)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    rounds->is_closed = bnb_is_closed_by(bnb, dual->bound);
    if (rounds->merged.loosened_count > 0) {
        if (rounds->is_closed && rounds->proof)
            rounds->proof = proof_fix(rounds->proof, piece_of(dual));
        return;
    }
    if (rounds->proof)
        proof_offer(rounds->proof, piece_of(dual));
    subproblem->bound = fmaxl(subproblem->bound, dual->bound);
    if (rounds->is_root) /* no other thread is in the tree yet */
        incumbent_bound(&bnb->incumbent, bnb->statistics.root_bound = subproblem->bound);
}

/* One factorisation tells whether all of the margin is enough. */
static bool try_to_close(const struct cut_rounds *rounds, struct dual *dual, int step_count,
                         double deadline)
{
    enum { MOST_ATTEMPTS = 3 };
    const double usable_share = 0.9; /* of the margin; the rest is for rounding */
    struct bnb *bnb = rounds->relaxation.bnb;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !rounds_are_over(rounds); attempt++) {
        dual_settle(dual, step_count << attempt, deadline);
        double margin = dual->estimate - (double)bnb_cutoff(bnb);
        if (!(margin > 0))
            return false;
        if (dual_prove(dual, usable_share * margin))
            return bnb_is_closed_by(bnb, dual->bound);
    }
    return false;
}

/* Each trial takes a factorisation, so it begins with a loss that is small beside the gap. */
static void find_least_loss(const struct cut_rounds *rounds, struct dual *dual, enum aim aim)
{
    enum { MOST_TRIALS = 16 };
    const double factor = 2.5, first_share_of_gap = 0.02, least_resolutions = 0.25;
    double gap = (double)bnb_cutoff(rounds->relaxation.bnb) - dual->estimate;
    double loss = fmax(least_resolutions * rounds_resolution(rounds), first_share_of_gap * gap);
    for (int left = MOST_TRIALS; !dual_prove(dual, loss); left--) {
        if (left == 0 || rounds_are_over(rounds))
            return;
        loss *= factor;
    }
    for (int left = aim == CLOSE_BOUND ? MOST_TRIALS : 0; left > 0; left--)
        if (!dual_prove(dual, loss /= factor))
            return;
}

double prove_bound(struct cut_rounds *rounds, enum aim aim, int polish_steps, double deadline)
{
    enum { MOST_SETTLING_STEPS = 400 };
    const double share_of_polish = 0.8;
    if (rounds_are_over(rounds))
        return rounds->value;
    struct dual dual = dual_of(&rounds->relaxation);
    int step_count = aim == CLOSE_BOUND
                         ? polish_steps
                         : (int)fmin(share_of_polish * polish_steps, MOST_SETTLING_STEPS);
    if (!try_to_close(rounds, &dual, step_count, deadline) && aim != ONLY_TO_CLOSE &&
        !rounds_are_over(rounds))
        find_least_loss(rounds, &dual, aim);
    if (dual.bound > -INFINITY)
        publish_bound(rounds, &dual);
    dual_free(&dual);
    return dual.estimate;
}
