#include "fixing.h"

#include "certificate.h"
#include "lib/base/memory.h"
#include "ordering.h"
#include "rounding.h"
#include "ties.h"

#include <math.h>
#include <string.h>

enum { ROUNDS_IN_TRIAL = 4, MOST_TRIALS = 3, TRIAL_POLISH_STEPS = 80, MOST_ROUNDS_AT_STATE = 20 };
/* There no branch closes without fixing, and each trial drops ties that a tied state breaks. */
enum { MOST_TRIALS_IN_CENSUS = 24, MOST_POLISH_STEPS = 8 * TRIAL_POLISH_STEPS };
/* Fewer ties for each node do not pay for a trial. */
#define LEAST_SHARE 0.1
/* If fewer than this stay, they have broken in a crowd. */
#define SHARE_AFTER_CROWD 0.6
/* Of the mean row norm. With more, nearly all ties break. */
#define MOST_LOOSENING 0.05
#define MOST_LOOSENING_IN_CENSUS 0.2

/* The loosening with which breaking a tie gains the bound at least this much. It has few digits, to
 * fit a certificate. */
static double loosening_for(const struct relaxation *relaxation, double gain)
{
    enum { PLACES = 5 };     /* binary ones, below the gain's first digit */
    enum { GRID_STEPS = 4 }; /* so that the loosened costs stay on the dual's grid */
    enum { BROKEN_TIE = 4 }; /* (first - second)^2 */
    if (!isnormal(gain / (2 << PLACES)))
        return INFINITY;
    double unit = fmax(ldexp(1, ilogb(gain) - PLACES), dual_grid(relaxation) * GRID_STEPS);
    return unit * ceil(gain / BROKEN_TIE / unit);
}

static struct cut_rounds *loosened_rounds(const struct cut_rounds *rounds, struct subproblem *trial,
                                          const struct tie *ties, size_t count, double loosening)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    struct merged_graph merged = merged_graph_of(trial, bnb->weight_error);
    merged_graph_loosen(&merged, ties, count, loosening);
    return rounds_start(bnb, rounds->relaxation.team, trial, merged);
}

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
    if (!(loosening < most * rounds->relaxation.total_norm / subproblem->node_count))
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

bool holds_incumbent(const struct cut_rounds *rounds)
{
    bool is_held = false;
    free(incumbent_by_node(rounds->relaxation.bnb, rounds->relaxation.subproblem, &is_held));
    return is_held;
}

/* Moves each row most of the way to where the state has it. The factor would get there slowly if
 * another state is nearly as good. */
static void draw_to_state(struct subproblem *subproblem, const float *state)
{
    const float state_to_row = 20; /* their weights in the new row */
    float axis[MAX_RANK] = {0}, square = TINY_SQUARE;
    for (int32_t node = 0; node < subproblem->node_count; node++)
        for (int32_t i = 0; i < subproblem->rank; i++)
            axis[i] += state[node] * subproblem_row(subproblem, node)[i];
    for (int32_t i = 0; i < subproblem->rank; i++)
        square += axis[i] * axis[i];
    float scale = state_to_row / sqrtf(square);
    for (int32_t node = 0; node < subproblem->node_count; node++)
        for (int32_t i = 0; i < subproblem->rank; i++)
            subproblem_row(subproblem, node)[i] += scale * state[node] * axis[i];
    subproblem_perturb(subproblem, 0);
}

static float *duals_of_tight_cliques(const struct lagrangian *lagrangian, const float *state)
{
    const struct clique_list *list = lagrangian->cliques;
    float *clique_duals = floats_allocate(list->count);
    for (size_t index = 0; index < list->count; index++)
        clique_duals[index] =
            fabsf(clique_sum_at(list, index, state)) == 1 ? lagrangian->clique_duals[index] : 0;
    return clique_duals;
}

static bool is_zero_at(const struct row_terms *terms, const float *heights, const float *state,
                       int32_t slack)
{
    const int32_t own = node_of(slack);
    const float height = own < terms->slot_count ? heights[own] : state[own - terms->slot_count];
    return sign_of(slack) * height == -sign_of(terms->constant) * state[node_of(terms->constant)];
}

static struct product_cut *tight_products(const struct row_terms *terms, const float *state)
{
    float *heights = floats_allocate((size_t)terms->slot_count);
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++) {
        if (!is_multiplied(row))
            continue;
        for (int32_t i = row->first; i < row->first + row->count; i++)
            heights[row->slot] += terms->entries[i].cost * state[terms->entries[i].column];
        heights[row->slot] /= (float)row->half_range;
    }
    struct product_cut *cuts = duplicate(terms->cuts, terms->cut_count, sizeof *cuts);
    for (struct product_cut *cut = cuts; cut < cuts + terms->cut_count; cut++)
        if (!is_zero_at(terms, heights, state, cut->first) &&
            !is_zero_at(terms, heights, state, cut->second))
            cut->dual = 0;
    free(heights);
    return cuts;
}

/* The diagonal follows exactly from the state, with the multipliers that are tight there. Returns
 * whether that rules out the states of the rounds, which get the proof. */
static bool close_at_state(struct cut_rounds *rounds, struct relaxation relaxation,
                           const float *state, double loss)
{
    relaxation.merged = &rounds->merged;
    relaxation.lagrangian.clique_duals = duals_of_tight_cliques(&relaxation.lagrangian, state);
    relaxation.row_terms.cuts = tight_products(&relaxation.row_terms, state);
    struct dual dual = dual_of(&relaxation);
    dual_align(&dual, state);
    if (dual_prove(&dual, loss))
        publish_bound(rounds, &dual);
    dual_free(&dual);
    free(relaxation.lagrangian.clique_duals);
    free(relaxation.row_terms.cuts);
    return rounds->is_closed;
}

/* If the multipliers have room to spare, the slightest loosening that outweighs rounding will do.
 */
static bool rule_out_other_states(struct cut_rounds *rounds, const struct relaxation *source,
                                  const float *state, const struct tie *ties, size_t count)
{
    const double roundings = 4; /* half is spent on the diagonal, and half is the margin */
    double gain = roundings * dual_rounding(source), loosening = loosening_for(source, gain);
    if (!(loosening < source->total_norm))
        return false;
    struct cut_rounds loose = {merged_graph_of(source->subproblem, source->bnb->weight_error),
                               *source, .proof = rounds->proof};
    merged_graph_loosen(&loose.merged, ties, count, loosening);
    const bool is_closed = close_at_state(&loose, *source, state, gain / 2);
    rounds->proof = loose.proof;
    merged_graph_free(&loose.merged);
    return is_closed;
}

/* Multipliers that have only crept up to what the state needs have no room to spare. Rounds with
 * loosened ties take them further. */
static bool rule_out_after_rounds(struct cut_rounds *rounds, struct subproblem *trial,
                                  const float *state, const struct tie *ties, size_t count)
{
    /* Too little to make another state the best, which on a large graph may break many ties. */
    const double resolutions = rounds->is_windowed ? 0.005 : 0.05;
    double loosening = loosening_for(&rounds->relaxation, resolutions * rounds_resolution(rounds));
    if (!(loosening < rounds->relaxation.total_norm))
        return false;
    struct cut_rounds *loose = loosened_rounds(rounds, trial, ties, count, loosening);
    bool is_closed = false;
    while (!is_closed && loose->count < MOST_ROUNDS_AT_STATE && !rounds_are_over(loose)) {
        run_round(loose);
        if (loose->value < bnb_cutoff(rounds->relaxation.bnb) - rounds_resolution(rounds))
            break;
        is_closed = rule_out_other_states(rounds, &loose->relaxation, state, ties, count);
    }
    rounds_free(loose);
    return is_closed;
}

bool fix_all_edges(struct cut_rounds *rounds, struct subproblem *smaller)
{
    enum { HYPERPLANES = 4 }; /* the factor may be near a better state than the incumbent */
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    round_by_hyperplanes(rounds->relaxation.bnb, subproblem, HYPERPLANES);
    bool is_held = false;
    float *state = incumbent_by_node(rounds->relaxation.bnb, subproblem, &is_held);
    if (!is_held) {
        free(state);
        return false;
    }
    /* A convex objective may have many states that are as good within the tolerance. */
    const struct incumbent *incumbent = &rounds->relaxation.bnb->incumbent;
    pthread_mutex_lock(&rounds->relaxation.bnb->lock);
    const double margin = incumbent->slack + incumbent->step;
    pthread_mutex_unlock(&rounds->relaxation.bnb->lock);
    if (subproblem->rows && margin > 2 * dual_rounding(&rounds->relaxation) &&
        close_at_state(rounds, rounds->relaxation, state, margin / 2)) {
        free(state);
        return false;
    }
    struct subproblem trial = subproblem_copy(subproblem);
    draw_to_state(&trial, state);
    struct tie *ties = allocate((size_t)subproblem->node_count, sizeof *ties);
    size_t count = choose_ties(&rounds->merged.couplings, &trial, ties);
    bool is_fixed = count > 0 && rule_out_after_rounds(rounds, &trial, state, ties, count);
    if (is_fixed)
        *smaller = with_ties_merged(subproblem, ties, count);
    subproblem_free(&trial);
    free(ties);
    free(state);
    return is_fixed;
}
