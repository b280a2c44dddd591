#include "branching.h"

#include "lib/memory.h"
#include "marginals.h"
#include "terms.h"

#include <math.h>

/* Past this, a second child starts from the first child's shares, not from a copy of its parent's.
 */
#define MAX_BYTES_IN_COPIES 0x1p31

struct choice {
    int32_t first, second; /* spins; the model's spin_count stands for +1 */
    double score;
};

static int32_t state_of_half(const struct variable *half, const int8_t *spins, int upward)
{
    int32_t state = 0;
    for (int32_t i = 0; i < half->spin_count; i++)
        state |= (spins[half->spins[i]] != (i == 0 ? upward : spins[half->spins[0]])) << i;
    return state;
}

/* How much of the gap lies on this edge: the incumbent's entry above the best. */
static double local_gap(const struct prover *prover, const struct edge *edge)
{
    const struct relaxation *relaxation = prover->ascent.relaxation;
    const int8_t *spins = prover->incumbent.state;
    int32_t field_spin = relaxation->model->layout->field_spin;
    int upward = field_spin == CHIMERA_NONE ? 1 : spins[field_spin];
    int32_t row = state_of_half(&relaxation->variables[edge->ends[0]], spins, upward);
    int32_t column = state_of_half(&relaxation->variables[edge->ends[1]], spins, upward);
    return fmax(edge->table[row * edge_states(relaxation, edge, 1)->width + column] -
                    edge->table[edge->best_entry],
                0);
}

/* CHIMERA_NONE for a bit of struct disagreement that is no spin. */
static int32_t spin_of_bit(const struct relaxation *relaxation, const struct edge *edge, int bit)
{
    if (bit == EDGE_SPINS - 1)
        return relaxation->is_mirrored ? CHIMERA_NONE : relaxation->model->spin_count;
    const struct variable *half = &relaxation->variables[edge->ends[bit / CELL_QUBITS]];
    return bit % CELL_QUBITS < half->spin_count ? half->spins[bit % CELL_QUBITS] : CHIMERA_NONE;
}

/* Doubt alone is not enough: between two ground states it costs nothing. */
static void consider_edge(const struct prover *prover, const struct edge *edge, struct choice *best)
{
    const struct relaxation *relaxation = prover->ascent.relaxation;
    struct disagreement differ;
    edge_disagreement(relaxation, edge, prover->ascent.temperature, &differ);
    double weight = local_gap(prover, edge) + prover->ascent.temperature;
    for (int i = 0; i < EDGE_SPINS; i++) {
        for (int j = 0; j < i; j++) {
            struct choice choice = {
                spin_of_bit(relaxation, edge, j), spin_of_bit(relaxation, edge, i),
                weight * (1e-3 + fmax(differ.of[i][j] * (1 - differ.of[i][j]), 0))};
            if (choice.first != CHIMERA_NONE && choice.second != CHIMERA_NONE &&
                relaxation->ties[choice.first].leader != relaxation->ties[choice.second].leader &&
                (best->first == CHIMERA_NONE || choice.score > best->score))
                *best = choice;
        }
    }
}

/* Its first spin is CHIMERA_NONE if the branches have decided every term. */
static struct choice choose_branch(const struct prover *prover)
{
    const struct relaxation *relaxation = prover->ascent.relaxation;
    struct choice best = {CHIMERA_NONE};
    for (size_t i = 0; i < relaxation->edge_count; i++)
        if (!is_group_variable(relaxation->edges[i].ends[0]))
            consider_edge(prover, &relaxation->edges[i], &best);
    return best;
}

/* All its states have one energy, and the edges prove that without any cycle. */
static void close_decided_node(struct tree *tree)
{
    struct relaxation bare = *tree->prover->ascent.relaxation;
    const struct tie *constant = &bare.ties[bare.model->spin_count];
    int8_t *state = allocate((size_t)bare.model->spin_count, 1);
    for (int32_t spin = 0; spin < bare.model->spin_count; spin++)
        state[spin] = (int8_t)(bare.ties[spin].sign * constant->sign);
    if (bare.model->layout->field_spin != CHIMERA_NONE) /* it is the constant */
        state[bare.model->layout->field_spin] = 1;
    incumbent_offer(&tree->prover->incumbent, state);
    free(state);
    bare.cycle_count = 0;
    certificate_add_leaf(tree->certificate, &bare);
}

static bool search_node(struct tree *tree, int depth, double copied_bytes);

static bool search_children(struct tree *tree, struct choice choice, int depth, double copied_bytes)
{
    struct prover *prover = tree->prover;
    struct relaxation *relaxation = prover->ascent.relaxation, copy = {0};
    size_t tie_count = (size_t)relaxation->model->spin_count + 1;
    struct tie *ties = duplicate(relaxation->ties, tie_count, sizeof *ties);
    copied_bytes += relaxation_bytes(relaxation);
    if (copied_bytes <= (prover->task->memory_limit > 0
                             ? fmin(MAX_BYTES_IN_COPIES, 0.4 * (double)prover->task->memory_limit)
                             : MAX_BYTES_IN_COPIES))
        copy = relaxation_copy(relaxation);
    long double bound = prover->bound, elsewhere = prover->elsewhere;
    certificate_add_branch(tree->certificate, choice.first, choice.second);
    tie_spins(relaxation, ties, choice.first, choice.second, 1);
    prover->elsewhere = fminl(elsewhere, bound);
    bool is_closed = search_node(tree, depth + 1, copied_bytes);
    if (copy.model) {
        relaxation_free(relaxation);
        *relaxation = copy;
    }
    if (is_closed) {
        tie_spins(relaxation, ties, choice.first, choice.second, -1);
        prover->bound = bound;
        prover->elsewhere = elsewhere;
        is_closed = search_node(tree, depth + 1, copied_bytes - relaxation_bytes(relaxation));
    }
    free(ties);
    return is_closed;
}

static bool search_node(struct tree *tree, int depth, double copied_bytes)
{
    struct prover *prover = tree->prover;
    tree->node_count++;
    enum outcome outcome = depth == 0 ? tighten_root(prover) : tighten_branch(prover);
    if (outcome == NODE_CLOSED)
        certificate_add_leaf(tree->certificate, prover->ascent.relaxation);
    if (outcome != NODE_OPEN || !tree->may_branch)
        return outcome == NODE_CLOSED;
    struct choice choice = choose_branch(prover);
    if (choice.first != CHIMERA_NONE)
        return search_children(tree, choice, depth, copied_bytes);
    close_decided_node(tree);
    return true;
}

bool search_tree(struct tree *tree)
{
    return search_node(tree, 0, 0);
}
