#include "fixing.h"

#include "lib/base/memory.h"
#include "loosening.h"
#include "ordering.h"

#include <math.h>
#include <string.h>

enum { ROUNDS_IN_TRIAL = 4, MOST_TRIALS = 3, TRIAL_POLISH_STEPS = 80 };
/* There no branch closes without fixing, and each trial drops ties that a tied state breaks. */
enum { MOST_TRIALS_IN_CENSUS = 24, MOST_POLISH_STEPS = 8 * TRIAL_POLISH_STEPS };
/* Fewer ties for each node do not pay for a trial. */
#define LEAST_SHARE 0.1
/* If fewer than this stay, they have broken in a crowd. */
#define SHARE_AFTER_CROWD 0.6
/* Of the mean row norm. With more, nearly all ties break. */
#define MOST_LOOSENING 0.05
#define MOST_LOOSENING_IN_CENSUS 0.2

/* Returns whether the states that break one of the ties are ruled out. Otherwise it may leave fewer
 * ties. */
static bool rule_out(struct cut_rounds *rounds, struct subproblem *trial, struct tie *ties,
                     size_t *count, double loosening, int polish_steps)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    struct cut_rounds *loose = loosened_rounds(rounds, trial, ties, *count, loosening);
    loose->proof = rounds->proof;
    while (loose->count < ROUNDS_IN_TRIAL && !rounds_are_over(loose))
        run_round(loose);
    size_t before = *count;
    *count = keep_unbroken(trial, ties, before);
    if (*count == before && loose->value > bnb_cutoff(bnb)) {
        if (polish(loose, &(struct polish){polish_steps}, INFINITY) > bnb_cutoff(bnb))
            prove_bound(loose, ONLY_TO_CLOSE, polish_steps, INFINITY);
        *count = loose->is_closed ? before : keep_unbroken(trial, ties, before);
    }
    bool is_closed = loose->is_closed;
    rounds->proof = loose->proof;
    rounds_free(loose);
    return is_closed;
}

/* Returns how many ties are proved, at the start of the list. Many ties together can be worth a
 * state that is far away, and then break in a crowd. Half as many may still hold. */
static size_t prove_ties(struct cut_rounds *rounds, const struct tie *chosen, size_t chosen_count,
                         struct tie *ties, double loosening)
{
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    struct subproblem trial = {0};
    size_t count = 0, least_count = (size_t)(LEAST_SHARE * subproblem->node_count) + 1;
    bool is_proved = false;
    int polish_steps = TRIAL_POLISH_STEPS;
    const bool takes_census = rounds->relaxation.bnb->incumbent.takes_census;
    for (int left = takes_census ? MOST_TRIALS_IN_CENSUS : MOST_TRIALS;
         left > 0 && !is_proved && !rounds_are_over(rounds); left--) {
        if (!trial.factor || (double)count < SHARE_AFTER_CROWD * (double)chosen_count) {
            count = chosen_count /= trial.factor ? 2 : 1;
            if (count < least_count)
                break;
            memcpy(ties, chosen, count * sizeof *ties);
            subproblem_free(&trial);
            trial = subproblem_copy(subproblem);
        }
        const size_t before = count;
        is_proved = rule_out(rounds, &trial, ties, &count, loosening, polish_steps);
        /* All have held, so the proof has lost too much. */
        if (takes_census && count == before && polish_steps < MOST_POLISH_STEPS) {
            loosening *= polish_steps == 2 * TRIAL_POLISH_STEPS ? 2 : 1;
            polish_steps *= 2;
        }
    }
    subproblem_free(&trial);
    return is_proved ? count : 0;
}

bool fix_sure_edges(struct cut_rounds *rounds, struct subproblem *smaller)
{
    /* A broken tie has to make up for the gap, and for what the polish and the proof lose. */
    const double gaps = 1.5, resolutions = 2;
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    double gap = fmax((double)bnb_cutoff(rounds->relaxation.bnb) - rounds->value, 0);
    double loosening =
        loosening_for(&rounds->relaxation, gaps * gap + resolutions * rounds_resolution(rounds));
    const double most =
        rounds->relaxation.bnb->incumbent.takes_census ? MOST_LOOSENING_IN_CENSUS : MOST_LOOSENING;
    if (!(loosening < most * relaxation_mean_norm(&rounds->relaxation)))
        return false;
    struct tie *chosen = allocate((size_t)subproblem->node_count, sizeof *chosen);
    struct tie *ties = allocate((size_t)subproblem->node_count, sizeof *ties);
    size_t count =
        prove_ties(rounds, chosen, choose_ties(&rounds->merged.couplings, subproblem, chosen), ties,
                   loosening);
    if (count > 0) {
        *smaller = with_ties_merged(subproblem, ties, count);
        order_by_place(smaller);
    }
    free(chosen);
    free(ties);
    return count > 0;
}
