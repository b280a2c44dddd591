#include "branch_choice.h"

#include <math.h>

/* Above 1, so that a decided pair still has a score. */
#define MOST_FRACTIONALITY 1.01F

enum { MOST_CANDIDATES = 24 };

/* The best first. */
struct candidates {
    int count, room;
    struct branch branches[MOST_CANDIDATES + 1];
    float scores[MOST_CANDIDATES + 1];
};

static float least_score(const struct candidates *list)
{
    return list->count < list->room ? 0 : list->scores[list->room - 1];
}

static void add_candidate(struct candidates *list, struct branch branch, float score)
{
    int place = list->count;
    for (; place > 0 && score > list->scores[place - 1]; place--) {
        list->branches[place] = list->branches[place - 1];
        list->scores[place] = list->scores[place - 1];
    }
    list->branches[place] = branch;
    list->scores[place] = score;
    list->count += list->count < list->room;
}

/* Pairs of nodes that carry much of the bound, and whose product is far from 1 and -1. Without a
 * window's view of all pairs, they are the ends of an edge. On a large graph a branch gains twice
 * as much if it lies where the gap does. */
static struct candidates best_pairs(const struct cut_rounds *rounds, int room)
{
    const float most_weight = 1.03F; /* above the square of the most fractionality */
    const float least_gap = 0.04F;   /* of the largest local one */
    const struct sparse *graph = &rounds->merged.couplings;
    const float *duals = rounds->relaxation.lagrangian.node_duals, *gaps = rounds->focus.local_gaps;
    struct candidates list = {0, room, {{0, 1}}};
    float largest_gap = 0;
    for (int32_t other = 0; gaps && other < graph->size; other++)
        largest_gap = fmaxf(largest_gap, gaps[other]);
    for (int32_t second = 0; second < graph->size; second++) {
        int32_t count = rounds->is_windowed ? sparse_degree(graph, second) : second;
        for (int32_t i = 0; i < count; i++) {
            int32_t first = rounds->is_windowed ? graph->columns[graph->row_start[second] + i] : i;
            float weight = duals[first] * duals[second];
            if (gaps && largest_gap > 0)
                weight *= weight * (least_gap + (gaps[first] + gaps[second]) / largest_gap);
            if (first > second || weight * most_weight < least_score(&list))
                continue;
            const float product = subproblem_product(rounds->relaxation.subproblem, first, second),
                        fractionality = MOST_FRACTIONALITY - fabsf(product),
                        score = weight * fractionality * fractionality;
            if (score > least_score(&list))
                add_candidate(&list, (struct branch){first, second}, score);
        }
    }
    return list;
}

struct probing {
    const struct cut_rounds *rounds;
    const struct branch *branches;
    double gains[2 * MOST_CANDIDATES]; /* by child */
};

/* One descent without new cliques already ranks the children as several rounds would. */
static void probe_child(void *context, size_t child, int32_t member)
{
    (void)member;
    struct probing *probing = context;
    const struct cut_rounds *rounds = probing->rounds;
    struct bnb *bnb = rounds->relaxation.bnb;
    if (bnb_must_stop(bnb))
        return;
    const struct branch branch = probing->branches[child / 2];
    struct subproblem parent = *rounds->relaxation.subproblem; /* for random numbers of its own */
    struct subproblem merged =
        subproblem_merge(&parent, branch.second, 2 * branch.first + (literal)(child % 2));
    struct team alone = TEAM_OF_ONE;
    struct cut_rounds *trial =
        rounds_start(bnb, &alone, &merged, merged_graph_of(&merged, bnb->weight_error));
    probing->gains[child] = value_after_descent(trial) - rounds->value;
    rounds_free(trial);
    subproblem_free(&merged);
}

/* Strong branching, by the product of the children's gains. */
static struct branch choose_pair(const struct cut_rounds *rounds, double affordable)
{
    enum { LEAST_PROBED = 3 };
    const struct candidates list =
        best_pairs(rounds, affordable >= LEAST_PROBED ? (int)fmin(affordable, MOST_CANDIDATES) : 1);
    if (list.count < 2)
        return list.branches[0];
    struct probing probing = {rounds, list.branches};
    team_for(rounds->relaxation.team, 2 * (size_t)list.count, probe_child, &probing);
    ptrdiff_t best = 0;
    double best_product = 0;
    for (ptrdiff_t i = 0; i < list.count; i++) {
        const double product = fmax(probing.gains[2 * i], 0) * probing.gains[2 * i + 1];
        if (product > best_product) {
            best_product = product;
            best = i;
        }
    }
    return list.branches[best];
}

/* False if negating all spins keeps the energy and the rows. */
static bool has_values_to_choose(const struct cut_rounds *rounds)
{
    const struct row_terms *terms = &rounds->relaxation.row_terms;
    if (!rounds->relaxation.subproblem->rows)
        return false;
    bool has_values = sparse_degree(&rounds->merged.couplings, node_of(terms->constant)) > 0;
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++)
        for (int32_t i = row->first; i < row->first + row->count; i++)
            has_values |= terms->entries[i].column == node_of(terms->constant);
    return has_values;
}

/* Rows propagate the value of a variable, and seldom the relation of two. */
static struct branch choose_variable(const struct cut_rounds *rounds)
{
    const struct relaxation *relaxation = &rounds->relaxation;
    const int32_t constant = node_of(relaxation->row_terms.constant);
    struct branch branch = {0, 1};
    float best = -1;
    for (int32_t other = 0; other < relaxation->subproblem->node_count; other++) {
        const float product = subproblem_product(relaxation->subproblem, constant, other),
                    weight = relaxation->row_norms[other] +
                             fabsf(relaxation->lagrangian.node_duals[other]),
                    score = weight * (MOST_FRACTIONALITY - product * product);
        if (other == constant || (best >= 0 && !(score > best)))
            continue;
        best = fmaxf(score, 0);
        branch =
            other < constant ? (struct branch){other, constant} : (struct branch){constant, other};
    }
    return branch;
}

struct branch choose_branch(const struct cut_rounds *rounds, double affordable)
{
    return has_values_to_choose(rounds) ? choose_variable(rounds) : choose_pair(rounds, affordable);
}
