#include "fixing.h"

#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "loosening.h"
#include "rounding.h"

#include <math.h>

enum { MOST_ROUNDS = 20, ROUNDS_BEFORE_POLISH = 2 };
enum { HYPERPLANES = 4 }; /* the factor may be near a better state than the incumbent */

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

/* The signs of the rows' products with the first. */
static float *state_of_factor(const struct subproblem *subproblem)
{
    float *state = floats_allocate((size_t)subproblem->node_count);
    for (int32_t node = 0; node < subproblem->node_count; node++)
        state[node] = subproblem_product(subproblem, 0, node) < 0 ? -1 : 1;
    return state;
}

/* The best one of the node, as far as is known. The caller frees it. */
static float *likely_state(struct bnb *bnb, const struct subproblem *subproblem)
{
    bool is_held = false;
    float *state = incumbent_by_node(bnb, subproblem, &is_held);
    if (is_held)
        return state;
    free(state);
    return state_of_factor(subproblem);
}

/* A large cluster whose flip costs little draws the factor away too slowly for the rounds to
 * notice. The long swings of a polish reach it, and full penalties keep the multipliers calm. */
static void polish_calmly(struct cut_rounds *loose, double deadline)
{
    const double first_steps = 100, growth_by_round = 1.12;
    loose->settings.polish.first_penalty_share = loose->settings.last_penalty_share = 1;
    const double steps = first_steps * pow(growth_by_round, loose->count - ROUNDS_BEFORE_POLISH);
    polish(loose, &(struct polish){(int)steps}, deadline);
}

/* Multipliers that have only crept up to what the state needs have no room to spare. Rounds with
 * loosened ties take them further. They end early if rounding finds a better state. */
static bool rule_out_after_rounds(struct cut_rounds *rounds, struct subproblem *trial,
                                  const float *state, const struct tie *ties, size_t count,
                                  double resolutions, double deadline)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    double loosening = loosening_for(&rounds->relaxation, resolutions * rounds_resolution(rounds));
    if (!(loosening < rounds->relaxation.total_norm))
        return false;
    const long double cutoff = bnb_cutoff(bnb);
    struct cut_rounds *loose = loosened_rounds(rounds, trial, ties, count, loosening);
    bool is_closed = false;
    while (!is_closed && loose->count < MOST_ROUNDS && !rounds_are_over(loose)) {
        run_round(loose);
        if (loose->value < cutoff - rounds_resolution(rounds))
            break;
        if (is_large_and_plain(loose) && loose->count % ROUNDS_BEFORE_POLISH == 0) {
            polish_calmly(loose, deadline);
            round_by_hyperplanes(bnb, trial, HYPERPLANES);
            if (bnb_cutoff(bnb) < cutoff || has_reversed_tie(trial, ties, count))
                break;
        }
        is_closed = rule_out_other_states(rounds, &loose->relaxation, state, ties, count);
        if (wall_seconds() > deadline)
            break;
    }
    rounds_free(loose);
    return is_closed;
}

/* A convex objective may have many states that are as good within the tolerance. */
static bool close_within_tolerance(struct cut_rounds *rounds)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    pthread_mutex_lock(&bnb->lock);
    const double margin = bnb->incumbent.slack + bnb->incumbent.step;
    pthread_mutex_unlock(&bnb->lock);
    if (!rounds->relaxation.subproblem->rows || !(margin > 2 * dual_rounding(&rounds->relaxation)))
        return false;
    float *state = likely_state(bnb, rounds->relaxation.subproblem);
    const bool is_closed = close_at_state(rounds, rounds->relaxation, state, margin / 2);
    free(state);
    return is_closed;
}

/* On a large graph the factor may leave for another state. That is a better one, or one that only
 * the loosening has made the best, and the next try takes it or loosens less. */
bool fix_all_edges(struct cut_rounds *rounds, struct subproblem *smaller)
{
    enum { MOST_TRIES = 4 };
    const double shrinking = 0.1;
    const double share_of_time_left = 0.7; /* the rest is for the node's own bound */
    /* Of the loosening. A large cluster breaks many ties, and gains that for each. */
    double resolutions = rounds->is_windowed ? 0.01 : 0.05;
    struct bnb *bnb = rounds->relaxation.bnb;
    struct subproblem *subproblem = rounds->relaxation.subproblem;
    round_by_hyperplanes(bnb, subproblem, HYPERPLANES);
    if (!(is_large_and_plain(rounds) || holds_incumbent(rounds)) || close_within_tolerance(rounds))
        return false;
    struct subproblem trial = subproblem_copy(subproblem);
    struct tie *ties = allocate((size_t)subproblem->node_count, sizeof *ties);
    size_t count = 0;
    bool is_fixed = false;
    const double start = wall_seconds(),
                 deadline = start + share_of_time_left * (bnb->incumbent.deadline - start);
    for (int left = is_large_and_plain(rounds) ? MOST_TRIES : 1; left > 0 && !is_fixed; left--) {
        const long double cutoff = bnb_cutoff(bnb);
        float *state = likely_state(bnb, &trial);
        draw_to_state(&trial, state);
        count = choose_ties(&rounds->merged.couplings, &trial, ties);
        is_fixed = count > 0 &&
                   rule_out_after_rounds(rounds, &trial, state, ties, count, resolutions, deadline);
        free(state);
        const bool has_improved = bnb_cutoff(bnb) < cutoff;
        if (wall_seconds() > deadline || !(has_improved || has_reversed_tie(&trial, ties, count)))
            break;
        resolutions *= has_improved ? 1 : shrinking;
    }
    if (is_fixed)
        *smaller = with_ties_merged(subproblem, ties, count);
    subproblem_free(&trial);
    free(ties);
    return is_fixed;
}
