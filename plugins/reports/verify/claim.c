/* The head of a certificate, and its tree of branches. */
#include "claim.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"

#include <math.h>
#include <string.h>

enum { MAX_DEPTH = 20000, MAX_SCALE = 1100 };

bool take_bound(struct claim *claim, cost_t bound, const char *item)
{
    if (!claim->state)
        return bound > claim->state_cost ||
               reject(&claim->tokens, "the %s that ends here leaves room for a state", item);
    long double distance =
        ldexpl((long double)(claim->state_cost - bound), claim->scale - COST_PLACES);
    wide_t gap = exact_gap(&claim->weights, claim->energy, distance);
    claim->gap = wide_max(claim->gap, gap);
    return gap_as_energy(claim->weights.model, gap) <= claim->tolerance ||
           reject(&claim->tokens, "the %s that ends here proves too little", item);
}

static struct tie leader_of(const struct tie *ties, int32_t spin)
{
    struct tie tie = {spin, 1};
    while (ties[tie.leader].leader != tie.leader)
        tie = (struct tie){ties[tie.leader].leader, tie.sign * ties[tie.leader].sign};
    return tie;
}

/* Ties the spin, and all on its way, straight to their last leader. */
static struct tie shorten_ties(struct tie *ties, int32_t spin)
{
    struct tie last = leader_of(ties, spin);
    for (int sign = last.sign; spin != last.leader;) {
        struct tie next = ties[spin];
        ties[spin] = (struct tie){last.leader, sign};
        sign *= next.sign;
        spin = next.leader;
    }
    return last;
}

/* Gives the claim a copy of its ties in which none takes two steps. Returns the old ones. */
static struct tie *flatten_ties(struct claim *claim)
{
    struct tie *ties = claim->ties;
    claim->ties = duplicate(ties, (size_t)claim->constant_spin + 1, sizeof *ties);
    for (int32_t spin = 0; spin <= claim->constant_spin; spin++)
        shorten_ties(claim->ties, spin);
    return ties;
}

static int32_t next_spin(struct claim *claim)
{
    return (int32_t)next_number(&claim->tokens, 0, claim->constant_spin);
}

static void check_tree(struct claim *claim, int depth);

/* The two subtrees cover the states in which two spins are equal, and those in which they differ.
 */
static void check_branch(struct claim *claim, int depth)
{
    struct tie first = leader_of(claim->ties, next_spin(claim));
    struct tie second = leader_of(claim->ties, next_spin(claim));
    if (first.leader == second.leader)
        reject(&claim->tokens, "the branches above have decided this already");
    for (int sign = 1; sign >= -1 && !claim->tokens.has_failed; sign -= 2) {
        claim->ties[first.leader] = (struct tie){second.leader, sign * first.sign * second.sign};
        check_tree(claim, depth + 1);
    }
    claim->ties[first.leader] = (struct tie){first.leader, 1};
}

/* The matrix covers the states that break one of the pairs, and the subtree those that keep all. */
static void check_fix(struct claim *claim, int depth)
{
    struct tokens *tokens = &claim->tokens;
    size_t count = (size_t)next_number(tokens, 1, claim->constant_spin);
    struct fixed_pair *pairs = allocate(count, sizeof *pairs);
    for (size_t i = 0; i < count && !tokens->has_failed; i++) {
        pairs[i].u = next_spin(claim);
        pairs[i].v = next_spin(claim);
        pairs[i].sign = next_number(tokens, 0, 1) ? -1 : 1;
    }
    int64_t multiplier = number_after(tokens, "multiplier", 0, INT64_MAX - 1);
    expect_word(tokens, "matrix");
    check_matrix(claim, pairs, count, multiplier);
    for (size_t i = 0; i < count && !tokens->has_failed; i++) {
        struct tie first = shorten_ties(claim->ties, pairs[i].u);
        struct tie second = shorten_ties(claim->ties, pairs[i].v);
        if (first.leader == second.leader)
            reject(tokens, "spins %d and %d are tied already", pairs[i].u, pairs[i].v);
        else
            claim->ties[first.leader] =
                (struct tie){second.leader, pairs[i].sign * first.sign * second.sign};
    }
    free(pairs);
    if (!tokens->has_failed)
        check_tree(claim, depth + 1);
}

static void check_tree(struct claim *claim, int depth)
{
    struct tokens *tokens = &claim->tokens;
    const char *word = next_word(tokens);
    if (depth > MAX_DEPTH) {
        reject(tokens, "the tree is too deep");
        return;
    }
    if (strcmp(word, "branch") == 0) {
        check_branch(claim, depth);
        return;
    }
    struct tie *ties = flatten_ties(claim);
    if (strcmp(word, "leaf") == 0)
        check_leaf(claim);
    else if (strcmp(word, "matrix") == 0)
        check_matrix(claim, NULL, 0, 0);
    else if (strcmp(word, "fix") == 0)
        check_fix(claim, depth);
    else if (strcmp(word, "broken") == 0 && claim->has_constraints)
        check_broken(claim);
    else
        reject(tokens, "expected 'leaf', 'matrix', 'branch' or 'fix'");
    free(claim->ties);
    claim->ties = ties;
}

/* In a long double no weight underflows to 0, which would be rounded neither up nor down. */
static void add_term(struct claim *claim, int32_t u, int32_t v, double weight)
{
    long double scaled = ldexpl(weight, COST_PLACES - claim->scale);
    if (fabsl(scaled) > ldexpl(1, COST_PLACES))
        reject(&claim->tokens, "a weight is larger than 2^%d", claim->scale);
    else if (weight != 0)
        *APPEND(claim->terms, claim->term_count) =
            (struct product_term){u, v, (cost_t)floorl(scaled), (cost_t)floorl(-scaled)};
}

/* Without fields, negating all spins changes nothing, so one spin may be held at +1. */
static void list_terms(struct claim *claim, const chimera_model *model, int32_t held)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        if (model->fields[spin] != 0 && held != claim->constant_spin)
            reject(&claim->tokens, "a spin is held although the problem has fields");
        add_term(claim, spin, claim->constant_spin, field_in_units(model, spin));
    }
    for (int32_t i = 0; i < model->edge_count; i++) {
        chimera_edge edge = model->edges[i];
        add_term(claim, edge.u == held ? edge.v : edge.u,
                 edge.u == held || edge.v == held ? claim->constant_spin : edge.v,
                 coupling_in_units(model, i));
    }
}

void read_state(struct claim *claim, const chimera_model *model, int32_t held)
{
    int8_t *state = claim->state = allocate((size_t)claim->constant_spin + 1, 1);
    for (int32_t spin = 0; spin < claim->constant_spin; spin++)
        state[spin] = next_number(&claim->tokens, 0, 1) ? -1 : 1;
    state[claim->constant_spin] = held == claim->constant_spin || state[held] > 0 ? 1 : -1;
    for (size_t i = 0; i < claim->term_count; i++) {
        const struct product_term *term = &claim->terms[i];
        claim->state_cost -= state[term->u] == state[term->v] ? term->if_different : term->if_equal;
    }
    claim->energy = exact_energy(model, state);
    if (!state_is_feasible(model, state))
        reject(&claim->tokens, "its state breaks a constraint");
}

void read_energy(struct claim *claim, int64_t format)
{
    struct tokens *tokens = &claim->tokens;
    const double energy = model_energy(claim->weights.model, claim->state);
    if (decimal_after(tokens, "energy") != energy)
        reject(tokens, "it claims the energy %s, and on this problem its state has the energy %s",
               tokens->word, decimal_text(energy).text);
    claim->tolerance = format != 1 ? decimal_after(tokens, "tolerance") : claim->tolerance;
    if (claim->tolerance < 0)
        reject(tokens, "its tolerance is negative");
}

/* A bound has to pass what all terms together could cost. */
static void claim_infeasibility(struct claim *claim)
{
    for (const struct product_term *term = claim->terms; term < claim->terms + claim->term_count;
         term++)
        claim->state_cost -=
            term->if_equal < term->if_different ? term->if_equal : term->if_different;
}

void check_size(struct claim *claim)
{
    if (number_after(&claim->tokens, "spins", 0, INT32_MAX) != claim->constant_spin)
        reject(&claim->tokens, "it is for %s spins, and the problem has %d", claim->tokens.word,
               claim->constant_spin);
}

struct claim claim_on(const chimera_model *model, struct tokens tokens, double tolerance)
{
    return (struct claim){tokens, model->spin_count, .has_constraints = model->constraint_count > 0,
                          .weights = exact_weights_of(model), .tolerance = tolerance};
}

void check_head_and_tree(struct claim *claim, int64_t format)
{
    struct tokens *tokens = &claim->tokens;
    const chimera_model *model = claim->weights.model;
    claim->ties = allocate((size_t)model->spin_count + 1, sizeof *claim->ties);
    for (int32_t spin = 0; spin <= model->spin_count; spin++)
        claim->ties[spin] = (struct tie){spin, 1};
    check_size(claim);
    int32_t held = (int32_t)number_after(
        tokens, "held", claim->has_constraints ? claim->constant_spin : 0, claim->constant_spin);
    claim->scale =
        (int)number_after(tokens, "scale", -MAX_SCALE, model->integers ? COST_PLACES : MAX_SCALE);
    list_terms(claim, model, held);
    const char *word = next_word(tokens);
    if (strcmp(word, "infeasible") == 0 && claim->has_constraints)
        claim_infeasibility(claim);
    else if (strcmp(word, "state") == 0 || reject(tokens, "expected 'state'"))
        read_state(claim, model, held);
    if (claim->state && format != NO_FORMAT)
        read_energy(claim, format);
    if (claim->has_constraints) {
        read_ranges(claim);
        read_common_products(claim);
    }
    check_tree(claim, 0);
    expect_word(tokens, "end");
    free_ranges(claim);
    free_common_products(claim);
    free(claim->terms);
    free(claim->ties);
}
