/* The distributions give the probability that two spins differ, for all pairs on an edge. A
 * violated odd cycle in that graph of spins lies within a cycle of variables that will raise the
 * bound. */
#include "separation.h"

#include "common/cuts/odd_cycles.h"
#include "marginals.h"

#include <math.h>

/* A spin that is this sure of its sign lies on no violated cycle worth having. */
#define SURE_SPIN 0.02
/* Every leg of a cycle costs time in every later sweep. */
#define HOP_COST 0.003
#define LEAST_WORTHWHILE_VIOLATION 0.02
#define LEAST_FRESH_SHARE 0.1
enum { SOURCES_PER_CELL = 2 };

struct candidate {
    int32_t *variables, length;
    double violation;
};

struct searcher {
    struct separation *separation;
    struct odd_cycle_search search;
    bool *is_settled;
    size_t turn;
};

/* A cell has the nodes CELL_QUBITS * cell + bit, as variable_spins numbers the bits of a group. */
struct separation {
    struct ascent *ascent;
    bool of_groups;
    struct cut_graph graph;
    double *x;
    int32_t *sources;
    struct searcher *searchers;   /* by member */
    struct candidate *candidates; /* by source */
};

static int32_t variable_of_node(const struct separation *separation, int32_t node)
{
    int32_t side = node % CELL_QUBITS < SIDE_QUBITS ? HORIZONTAL : VERTICAL;
    return node / CELL_QUBITS * CELL_VARIABLES + (separation->of_groups ? GROUP : side);
}

/* CHIMERA_NONE if that spin of the edge is absent or sure. */
static int32_t node_of_bit(const struct relaxation *relaxation, const struct edge *edge,
                           const struct disagreement *differ, int bit)
{
    int32_t variable = edge->ends[bit / CELL_QUBITS], cell = variable / CELL_VARIABLES,
            own = bit % CELL_QUBITS;
    if (!is_group_variable(variable) && own >= SIDE_QUBITS)
        return CHIMERA_NONE;
    own += variable % CELL_VARIABLES == VERTICAL ? SIDE_QUBITS : 0;
    const struct variable *half =
        &relaxation->variables[CELL_VARIABLES * cell + (own < SIDE_QUBITS ? HORIZONTAL : VERTICAL)];
    bool is_open = fabs(differ->of[bit][EDGE_SPINS - 1] - 0.5) < 0.5 - SURE_SPIN;
    return own % SIDE_QUBITS < half->spin_count && is_open ? CELL_QUBITS * cell + own
                                                           : CHIMERA_NONE;
}

/* Each pair of spins enters the graph from one edge alone. An edge between cells gives the pairs
 * with a spin at either end. An edge within a cell gives the pairs in that cell: all of them lie on
 * the first end if that is a group variable, and the second end would only repeat some. */
static bool gives_pair(const struct separation *separation, const struct edge *edge, int low_bit,
                       int high_bit)
{
    bool low_is_on_first_end = low_bit < CELL_QUBITS, high_is_on_first_end = high_bit < CELL_QUBITS;
    if (edge->ends[0] / CELL_VARIABLES != edge->ends[1] / CELL_VARIABLES)
        return low_is_on_first_end && !high_is_on_first_end;
    return !separation->of_groups || high_is_on_first_end;
}

/* A pair's weight in the graph is the probability that its spins differ. */
static void add_pairs_of_edge(struct separation *separation, int32_t index)
{
    const struct relaxation *relaxation = separation->ascent->relaxation;
    const struct edge *edge = &relaxation->edges[index];
    struct disagreement differ;
    edge_disagreement(relaxation, edge, separation->ascent->temperature, &differ);
    int32_t nodes[EDGE_SPINS - 1];
    for (int bit = 0; bit < EDGE_SPINS - 1; bit++)
        nodes[bit] = node_of_bit(relaxation, edge, &differ, bit);
    for (int i = 0; i < EDGE_SPINS - 1; i++)
        for (int j = 0; j < i; j++)
            if (nodes[i] != CHIMERA_NONE && nodes[j] != CHIMERA_NONE &&
                gives_pair(separation, edge, j, i))
                cut_graph_append(&separation->graph, nodes[i], nodes[j], fmin(differ.of[i][j], 1));
}

static void build_graph(struct separation *separation)
{
    const struct relaxation *relaxation = separation->ascent->relaxation;
    separation->graph =
        (struct cut_graph){CELL_QUBITS * (int32_t)relaxation->cell_count, .root = CHIMERA_NONE};
    for (size_t i = 0; i < relaxation->edge_count; i++) {
        const int32_t *ends = relaxation->edges[i].ends;
        /* A group variable has an edge to either half of its cell, and one of them is enough. */
        if (is_group_variable(ends[0]) == separation->of_groups &&
            (!separation->of_groups || ends[1] % CELL_VARIABLES != VERTICAL))
            add_pairs_of_edge(separation, (int32_t)i);
    }
    cut_graph_index(&separation->graph);
    separation->x = allocate((size_t)separation->graph.edge_count, sizeof *separation->x);
    for (int32_t edge = 0; edge < separation->graph.edge_count; edge++)
        separation->x[edge] = separation->graph.edges[edge].coupling;
}

static void take_cycle(void *context, const struct cycle_step *steps, int32_t length)
{
    struct searcher *searcher = context;
    struct separation *separation = searcher->separation;
    struct candidate found = {allocate((size_t)length, sizeof(int32_t)), .violation = 1};
    for (int32_t i = 0; i < length; i++) {
        int32_t variable = variable_of_node(separation, steps[i].node);
        if (variable != variable_of_node(separation, steps[(i + 1) % length].node))
            found.variables[found.length++] = variable;
        found.violation -= step_length(separation->x, steps[i].edge, steps[i].is_crossed);
    }
    separation->candidates[searcher->turn] = found;
}

static void search_from_source(void *context, size_t turn, int32_t member)
{
    struct separation *separation = context;
    struct searcher *searcher = &separation->searchers[member];
    if (searcher->is_settled[separation->sources[turn]] ||
        separation->ascent->host->should_stop(separation->ascent->host))
        return;
    searcher->turn = turn;
    struct cycle_query query = {
        separation->x, HOP_COST, CHIMERA_NONE, searcher->is_settled, {take_cycle, searcher}};
    search_odd_cycle(&searcher->search, separation->sources[turn], &query);
}

static size_t draw_sources(struct separation *separation, size_t limit, struct random *random)
{
    separation->sources =
        allocate((size_t)separation->graph.node_count, sizeof *separation->sources);
    size_t count = 0;
    for (int32_t node = 0; node < separation->graph.node_count; node++) {
        if (cut_graph_degree(&separation->graph, node) == 0)
            continue;
        size_t other = random_below(random, (uint32_t)count + 1);
        separation->sources[count++] = separation->sources[other];
        separation->sources[other] = node;
    }
    return count < limit ? count : limit;
}

static int compare_candidates(const void *first, const void *second)
{
    const struct candidate *left = first, *right = second;
    double difference =
        left->violation * sqrt(right->length + 1) - right->violation * sqrt(left->length + 1);
    return (difference < 0) - (difference > 0);
}

/* Cycles that mostly run along each other mend the same fault, so one of them is taken. */
static size_t add_best(struct separation *separation, size_t count, size_t limit)
{
    struct relaxation *relaxation = separation->ascent->relaxation;
    bool *is_taken = allocate(CELL_VARIABLES * relaxation->cell_count, sizeof *is_taken);
    qsort(separation->candidates, count, sizeof *separation->candidates, compare_candidates);
    size_t added = 0;
    for (struct candidate *cycle = separation->candidates; cycle < separation->candidates + count;
         cycle++) {
        int32_t fresh = 0;
        for (int32_t i = 0; i < cycle->length; i++)
            fresh += !is_taken[cycle->variables[i]];
        bool is_worthwhile = added < limit && cycle->length > 3 &&
                             cycle->length <= MAX_CYCLE_LENGTH &&
                             cycle->violation > LEAST_WORTHWHILE_VIOLATION &&
                             fresh >= LEAST_FRESH_SHARE * cycle->length;
        if (is_worthwhile && add_cycle(relaxation, cycle->variables, cycle->length)) {
            added++;
            for (int32_t i = 0; i < cycle->length; i++)
                is_taken[cycle->variables[i]] = true;
        }
        free(cycle->variables);
    }
    free(is_taken);
    return added;
}

size_t add_violated_cycles(struct ascent *ascent, bool of_groups, size_t limit,
                           struct random *random)
{
    struct separation separation = {ascent, of_groups};
    build_graph(&separation);
    size_t source_count =
        draw_sources(&separation, SOURCES_PER_CELL * ascent->relaxation->cell_count, random);
    separation.candidates = allocate(source_count, sizeof *separation.candidates);
    separation.searchers = allocate((size_t)ascent->team->size, sizeof *separation.searchers);
    for (int32_t i = 0; i < ascent->team->size; i++)
        separation.searchers[i] =
            (struct searcher){&separation, odd_cycle_search_make(&separation.graph),
                              allocate((size_t)separation.graph.node_count, sizeof(bool))};
    team_for(ascent->team, source_count, search_from_source, &separation);
    size_t added = add_best(&separation, source_count, limit);
    for (int32_t i = 0; i < ascent->team->size; i++) {
        odd_cycle_search_free(&separation.searchers[i].search);
        free(separation.searchers[i].is_settled);
    }
    free(separation.searchers);
    free(separation.candidates);
    free(separation.sources);
    free(separation.x);
    cut_graph_free(&separation.graph);
    return added;
}
