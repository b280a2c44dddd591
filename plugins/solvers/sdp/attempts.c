#include "attempts.h"

#include "lib/base/clock.h"
#include "rank.h"
#include "rounding.h"

#include <math.h>

/* From this size on, even a root's first dozen rounds are worth a bound. */
enum { HUGE_NODE_COUNT = 2500 };
enum { EARLY_REPORT = 13, USUAL_REPORT = 39, REPORT_SPACING = 3 };
/* From this round on, a polish would upset the rounds that follow, and works on a copy. */
enum { SETTLED_ROUND = 25 };
/* What a polish loses falls as a power of the rounds so far, plus a head start. */
#define HEAD_START 12.0
#define DECAY_IN_WINDOWS 1.5
#define FIRST_DECAYING_ROUND 40.0
/* After a branch the multipliers lag behind the value, by a power of the rounds since. */
#define LAG_DECAY 0.4
#define LAG_HEAD_START 2.0
enum { FIRST_CALM_ROUND = 4, ROUND_WITHOUT_LAG = 10, LAST_LAGGING_ROUND = 30 };
/* The last polish gets this share of the time so far, and so many rounds' time besides. */
#define LAST_POLISH_SHARE_OF_TIME 0.15
#define LAST_POLISH_SPARE_ROUNDS 2

void attempts_start(struct cut_loop *loop)
{
    const double in_one_window = 20, in_windows = 12; /* resolutions, until a polish has shown it */
    const struct cut_rounds *rounds = loop->rounds;
    const double usual = rounds->is_windowed ? loop->bnb->usual_shortfall : 0;
    loop->shortfall =
        usual > 0 ? usual
                  : (rounds->is_windowed ? in_windows : in_one_window) * rounds_resolution(rounds);
    loop->next_report = rounds->relaxation.subproblem->age == 0 ? 1 : USUAL_REPORT;
}

static double settling_rounds(const struct cut_rounds *rounds)
{
    return settling_rounds_of(rounds->relaxation.subproblem, rounds->count);
}

static bool is_lagging(const struct cut_rounds *rounds)
{
    return rounds->count < rounds->relaxation.subproblem->age;
}

static double decay_in_windows(const struct cut_rounds *rounds)
{
    const double age = fmax(rounds->relaxation.subproblem->age, FIRST_DECAYING_ROUND),
                 count = is_lagging(rounds) ? fmin(rounds->count, LAST_LAGGING_ROUND)
                                            : ROUND_WITHOUT_LAG;
    return pow((FIRST_DECAYING_ROUND + HEAD_START) / (age + HEAD_START), DECAY_IN_WINDOWS) *
           pow((ROUND_WITHOUT_LAG + LAG_HEAD_START) / (count + LAG_HEAD_START), LAG_DECAY);
}

double expected_shortfall(const struct cut_loop *loop)
{
    const double hoped_share = loop->rounds->is_root ? 0.85 : 1;
    return loop->shortfall *
           (loop->rounds->is_windowed ? hoped_share * decay_in_windows(loop->rounds) : 1);
}

double shortfall_saved_by_round(const struct cut_loop *loop)
{
    const struct cut_rounds *rounds = loop->rounds;
    const bool is_catching_up = is_lagging(rounds) && rounds->count < LAST_LAGGING_ROUND;
    return expected_shortfall(loop) *
           (DECAY_IN_WINDOWS / (rounds->relaxation.subproblem->age + HEAD_START) +
            (is_catching_up ? LAG_DECAY / (rounds->count + LAG_HEAD_START) : 0));
}

/* A longer polish loses less, so it gets a share of the work so far. In windows it is dear, and may
 * get only a part of that. */
static int polish_steps_of(const struct cut_rounds *rounds, double part)
{
    enum { LEAST_STEPS = 44 };
    const double at_root = 4.5, in_one_window = 2.25; /* steps for each round so far */
    const double after_branch = 110, in_tree = 2.2;
    const double in_windows = rounds->is_root ? at_root * settling_rounds(rounds)
                                              : after_branch + in_tree * settling_rounds(rounds);
    return (int)fmax(LEAST_STEPS,
                     rounds->is_windowed ? part * in_windows : in_one_window * rounds->count);
}

/* For a bound that cannot close the node. */
static double part_for_report(const struct cut_rounds *rounds)
{
    const double once_settled = 0.5;
    return settling_rounds(rounds) > SETTLED_ROUND ? once_settled : 1;
}

/* A branch may have taken the value far past the cutoff, and then a first attempt needs less. */
static double part_for_closing(const struct cut_loop *loop)
{
    const double power = 0.6;
    return loop->rounds->is_windowed && loop->proof_round == 0
               ? pow(expected_shortfall(loop) / -cut_loop_gap(loop), power)
               : 1;
}

/* What a proof and its certificate may take, after the polish. Both grow with the cliques. */
static double seconds_to_prove(const struct cut_loop *loop)
{
    enum { LAST_PROOFS = 2, LAST_ROUNDS = 5 }; /* as long as so many of either */
    return loop->is_long
               ? fmax(LAST_PROOFS * loop->proof_seconds, LAST_ROUNDS * loop->round_seconds)
               : 0;
}

/* Returns how far the value has to pass a bound for such a proof of it. */
static double polish_and_prove(struct cut_loop *loop)
{
    enum { STEPS_FOR_EACH_HYPERPLANE = 4 }; /* so that rounding costs a share of the polish */
    const double share_for_factoring = 0.7; /* of the reserve; the rest settles the diagonal */
    const double lost_in_windows = 0.6;     /* resolutions, by the factorisation */
    struct cut_rounds *rounds = loop->rounds;
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    struct attempt *attempt = &loop->attempt;
    const int step_count = attempt->polish.step_count;
    const double deadline = loop->bnb->incumbent.deadline, reserve = seconds_to_prove(loop);
    const double estimate = polish(rounds, &attempt->polish, deadline - reserve),
                 start = wall_seconds();
    double settled = estimate;
    if (loop->is_long && subproblem->age > 1 && !attempt->polish.is_extension)
        round_by_hyperplanes(loop->bnb, subproblem,
                             (int)fmin(step_count, STEPS_FOR_EACH_HYPERPLANE * rounds->count) /
                                 STEPS_FOR_EACH_HYPERPLANE);
    if (attempt->aim != ONLY_TO_CLOSE || estimate > bnb_cutoff(loop->bnb)) {
        settled =
            prove_bound(rounds, attempt->aim, step_count,
                        subproblem->age > 1 ? deadline - share_for_factoring * reserve : deadline);
        loop->proof_seconds = wall_seconds() - start;
    }
    const double resolution = rounds_resolution(rounds);
    return rounds->is_windowed
               ? fmax(rounds->value - fmin(estimate, settled) + lost_in_windows * resolution,
                      resolution)
               : fmax(rounds->value - estimate, 0) + resolution;
}

/* The nodes of a tree lose about alike, so each tells the next ones what to expect. A short or
 * early polish says little about that, nor does one of a root that has fallen into a single state.
 * Threads may overwrite each other's news. */
static void note_usual_shortfall(const struct cut_loop *loop, double shortfall)
{
    const double least_part = 0.8, memory_in_tree = 0.7;
    const struct cut_rounds *rounds = loop->rounds;
    const struct polish *polish = &loop->attempt.polish;
    if (!loop->attempt.unpolished.factor || polish->is_extension || bnb_must_stop(loop->bnb) ||
        polish->step_count < polish_steps_of(rounds, least_part) ||
        rounds->count < FIRST_CALM_ROUND || (rounds->is_root && has_fine_steps(rounds)))
        return;
    const double usual = loop->bnb->usual_shortfall,
                 memory = rounds->is_root || usual == 0 ? 0 : memory_in_tree;
    loop->bnb->usual_shortfall =
        memory * usual + (1 - memory) * shortfall / decay_in_windows(rounds);
}

/* No bound can then close the node, but these multipliers are what fixing needs. */
static bool has_ended_at_incumbent(const struct cut_loop *loop, double shortfall)
{
    const double resolutions = 1.1; /* a little more than a shortfall has for the factorisation */
    const struct cut_rounds *rounds = loop->rounds;
    return loop->bnb->may_branch && !rounds->relaxation.subproblem->rows &&
           has_fine_steps(rounds) && !rounds_are_over(rounds) &&
           cut_loop_gap(loop) + shortfall < resolutions * rounds_resolution(rounds);
}

static void finish_attempt(struct cut_loop *loop)
{
    const double saved_by_extension = 0.25; /* of the shortfall */
    struct cut_rounds *rounds = loop->rounds;
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    struct attempt *attempt = &loop->attempt;
    const double shortfall = polish_and_prove(loop);
    note_usual_shortfall(loop, shortfall);
    if (attempt->is_to_close || !rounds->is_windowed) {
        loop->proof_round = rounds->count;
        if (subproblem->age > 1 && !attempt->polish.is_extension)
            loop->shortfall = shortfall / (rounds->is_windowed ? decay_in_windows(rounds) : 1);
    }
    if (!attempt->unpolished.factor)
        return;
    if ((loop->is_at_incumbent = has_ended_at_incumbent(loop, shortfall))) {
        subproblem_free(&attempt->unpolished);
        attempt->unpolished = (struct subproblem){0};
        return;
    }
    if (attempt->is_to_close && !attempt->polish.is_extension && !rounds_are_over(rounds) &&
        cut_loop_gap(loop) + (1 - saved_by_extension) * shortfall < 0) {
        attempt->polish.is_extension = true;
        attempt->polish.stage = 0;
        polish_and_prove(loop);
    }
    subproblem_restore(subproblem, attempt->unpolished);
    attempt->unpolished = (struct subproblem){0};
    if (subproblem->rows) /* their sums have the factor's shape */
        relaxation_refresh(&rounds->relaxation, rounds->settings.penalty_scale);
}

static void attempt_proof(struct cut_loop *loop, enum aim aim, bool is_to_close, int step_count)
{
    enum { LEAST_STEPS_FOR_MORE_RANK = 500 };
    struct subproblem *subproblem = loop->rounds->relaxation.subproblem;
    loop->attempt = (struct attempt){aim, is_to_close, {step_count}};
    if (loop->rounds->is_windowed && settling_rounds(loop->rounds) > SETTLED_ROUND) {
        loop->attempt.unpolished = subproblem_copy(subproblem);
        loop->attempt.polish.is_on_copy = true;
        if (step_count >= LEAST_STEPS_FOR_MORE_RANK)
            widen_factor(subproblem,
                         subproblem->rank + (subproblem->rank < SHORT_CHUNK ? CHUNK : SHORT_CHUNK));
    }
    finish_attempt(loop);
}

void attempts_resume(struct cut_loop *loop)
{
    loop->has_met_deadline = false;
    if (loop->attempt.unpolished.factor)
        finish_attempt(loop);
}

/* In one window an attempt costs less than waiting, and the multipliers settle fast. */
static double shortfall_to_hope_for(const struct cut_loop *loop)
{
    const double hoped_share = 0.65;
    const struct cut_rounds *rounds = loop->rounds;
    const double settling = (loop->proof_round + HEAD_START) / (rounds->count + HEAD_START);
    const double before_calm = 1.6; /* the lag then grows with what the branch has gained */
    if (rounds->is_windowed)
        return expected_shortfall(loop) * (rounds->count < FIRST_CALM_ROUND ? before_calm : 1);
    return hoped_share * loop->shortfall *
           (rounds->is_root && loop->proof_round <= 1 ? 1 : settling * settling);
}

static bool may_close(const struct cut_loop *loop)
{
    enum { FIRST_ROUND_IN_WINDOWS = 2, LEAST_AGE_IN_WINDOWS = 12 };
    /* A failed attempt is followed by a pause, which grows so that attempts stay a small share. */
    enum { LEAST_PAUSE = 2, ROUNDS_FOR_LONGER_PAUSE = 5 };
    const struct cut_rounds *rounds = loop->rounds;
    int next_round = loop->proof_round > 0 ? loop->proof_round + LEAST_PAUSE +
                                                 loop->proof_round / ROUNDS_FOR_LONGER_PAUSE
                                           : 1;
    if (rounds->is_windowed && (rounds->count < FIRST_ROUND_IN_WINDOWS ||
                                rounds->relaxation.subproblem->age < LEAST_AGE_IN_WINDOWS))
        return false;
    return rounds->count >= next_round && cut_loop_gap(loop) + shortfall_to_hope_for(loop) < 0;
}

/* The last bound has to be proved, and its certificate written, before the time is up. Returns
 * whether that has been done now. */
static bool meet_deadline(struct cut_loop *loop)
{
    const double step_speedup = 1.5; /* of a polish over a round, which also separates */
    const double least_round_seconds = 1e-6;
    const struct cut_rounds *rounds = loop->rounds;
    double now = wall_seconds();
    double seconds_left = loop->bnb->incumbent.deadline - seconds_to_prove(loop) - now;
    if (!loop->is_long || loop->has_met_deadline || rounds->relaxation.subproblem->age <= 1 ||
        seconds_left > LAST_POLISH_SHARE_OF_TIME * (now - loop->start) +
                           LAST_POLISH_SPARE_ROUNDS * loop->round_seconds)
        return false;
    loop->has_met_deadline = true;
    double rounds_left =
        fmin(fmax(seconds_left / (loop->round_seconds + least_round_seconds), 1), rounds->count);
    attempt_proof(loop, ANY_BOUND, false,
                  (int)(step_speedup * rounds_left * rounds->settings.step_count));
    proof_close(rounds->proof);
    return true;
}

/* It waits for a while if a proof is in sight, since the attempt at that gives a bound too. */
static bool is_report_due(const struct cut_loop *loop)
{
    const struct cut_rounds *rounds = loop->rounds;
    const bool may_wait =
        rounds->is_windowed && rounds->count > 1 && cut_loop_gap(loop) < expected_shortfall(loop);
    return loop->is_long && !loop->has_met_deadline &&
           rounds->count >= loop->next_report * (may_wait ? REPORT_SPACING : 1);
}

void prove_if_due(struct cut_loop *loop)
{
    const struct cut_rounds *rounds = loop->rounds;
    if (meet_deadline(loop))
        return;
    const bool is_to_close = may_close(loop),
               reports = is_report_due(loop) ||
                         (is_to_close && loop->is_long && rounds->count > USUAL_REPORT);
    const int first = rounds->merged.couplings.size < HUGE_NODE_COUNT ? USUAL_REPORT : EARLY_REPORT;
    if (reports)
        loop->next_report = rounds->count == 1 ? first : REPORT_SPACING * rounds->count;
    loop->failed_proofs += is_to_close;
    if (reports || is_to_close)
        attempt_proof(loop, reports ? ANY_BOUND : ONLY_TO_CLOSE, is_to_close,
                      polish_steps_of(rounds, is_to_close ? part_for_closing(loop)
                                                          : part_for_report(rounds)));
}

void prove_last_bound(struct cut_loop *loop)
{
    enum { THOROUGH_STEPS = 1000 };
    const struct cut_rounds *rounds = loop->rounds;
    if (rounds_are_over(rounds) || loop->has_met_deadline)
        return;
    if (loop->bnb->may_branch)
        attempt_proof(loop, ANY_BOUND, false,
                      polish_steps_of(rounds, rounds->is_root ? 1 : part_for_report(rounds)));
    else
        attempt_proof(loop, CLOSE_BOUND, false,
                      (int)fmax(polish_steps_of(rounds, 1), THOROUGH_STEPS));
}
