/* The energy as a sum of tables on the edges between variables, shared out among cycles.
 *
 * A cell has three variables: its two half-cells, and later the group that their pair of states
 * belongs to. An edge's own table and its cycles' shares always add up to the same, so the sum of
 * the edges' minima and the cycles' minima is a bound. Costs are divided by 2^scale_exponent. */
#ifndef LAGRANGE_RELAXATION_H
#define LAGRANGE_RELAXATION_H

#include "kernels/tables.h"
#include "lib/layout/chimera_graph.h"

#include <chimera/model.h>
#include <sched.h>
#include <stdatomic.h>

enum { HALF_STATES = 1 << SIDE_QUBITS, CELL_STATES = HALF_STATES * HALF_STATES };
enum { GROUP = 2, CELL_VARIABLES = 3 }; /* after VERTICAL and HORIZONTAL */
enum { MAX_VARIABLE_EDGES = 6, MAX_CYCLE_LENGTH = 128 };

/* Added to entries that cannot occur. Any amount is valid; weights are below 1. */
#define PENALTY 4.0F

struct variable {
    struct states states; /* none in a group variable that is not in use */
    /* Of a half-cell. In state s, spin 0 is negative if bit 0 is set, and spin i differs from it if
     * bit i is set. */
    int32_t spin_count, spins[SIDE_QUBITS];
    int32_t edge_count, edges[MAX_VARIABLE_EDGES];
};

struct edge {
    int32_t ends[2]; /* the variables of the rows and of the columns */
    float *table;
    int64_t *costs; /* between half-cells: see terms.h */
    int32_t best_entry;
    uint64_t
        likely[2][MAX_STATES]; /* by end and its state: a bit for each likely state of the other */
    atomic_flag is_busy;
    atomic_uint turn; /* rises with each exchange of a sweep, and falls again on the way back */
};

/* A part of an edge's table that is held elsewhere, laid out as that table. */
struct share {
    float *now;
    float *before; /* at the last step of momentum */
};

/* A state of a cell is HALF_STATES * its vertical state + its horizontal state. */
struct cell {
    int32_t row, column;
    int32_t edge; /* between its half-cells, the vertical one first */
    uint8_t groups[CELL_STATES];
    uint8_t centres[MAX_STATES]; /* by group: the state that it was made for */
    /* By side: the edge from the group variable to that half-cell, and what the cell's own edge
     * holds of its table. */
    int32_t group_edges[2];
    struct share group_shares[2];
};

struct cycle_leg {
    int32_t variable, edge; /* the edge leads to the next leg's variable */
    struct share share;
};

struct cycle {
    int32_t length;
    struct cycle_leg *legs;
    uint64_t hash; /* of its set of edges */
};

struct relaxation {
    const chimera_model *model;
    const struct table_kernels *kernels;
    bool is_mirrored, has_groups;
    int scale_exponent; /* costs are energies, in units if there are any, over 2 to this power */

    size_t cell_count, edge_count, cycle_count;
    struct cell *cells;
    struct variable *variables; /* CELL_VARIABLES for each cell */
    struct edge *edges;         /* those between half-cells first */
    struct cycle *cycles;
    int32_t *places; /* by spin: SIDE_QUBITS * its variable + its position; or CHIMERA_NONE */
};

/* With a cycle round each 2 x 2 block of cells, and no costs yet: see terms.h. The model must lie
 * on a Chimera graph. */
struct relaxation relaxation_make(const chimera_model *model, const struct table_kernels *kernels);
/* Nothing can be added to it. */
struct relaxation relaxation_copy(const struct relaxation *source);
double relaxation_bytes(const struct relaxation *relaxation);
void relaxation_free(struct relaxation *relaxation);

/* Zeroed and aligned, with whole blocks of rows. */
float *table_allocate(const struct states *rows, const struct states *columns);
struct share share_allocate(const struct relaxation *relaxation, int32_t edge);
struct states states_make(int32_t count);

int32_t add_edge(struct relaxation *relaxation, int32_t first, int32_t second);
/* CHIMERA_NONE if there is none. */
int32_t edge_between(const struct relaxation *relaxation, int32_t first, int32_t second);
/* Through these variables, with empty shares. False if that cycle is there already. */
bool add_cycle(struct relaxation *relaxation, const int32_t *variables, int32_t length);

static inline const struct states *edge_states(const struct relaxation *relaxation,
                                               const struct edge *edge, int end)
{
    return &relaxation->variables[edge->ends[end]].states;
}

static inline size_t edge_size(const struct relaxation *relaxation, const struct edge *edge)
{
    return (size_t)edge_states(relaxation, edge, 0)->count *
           (size_t)edge_states(relaxation, edge, 1)->width;
}

/* Threads hold an edge only for one pass over its table. */
static inline void edge_lock(struct edge *edge)
{
    while (atomic_flag_test_and_set_explicit(&edge->is_busy, memory_order_acquire))
        sched_yield();
}

static inline void edge_unlock(struct edge *edge)
{
    atomic_flag_clear_explicit(&edge->is_busy, memory_order_release);
}

static inline bool is_group_variable(int32_t variable)
{
    return variable % CELL_VARIABLES == GROUP;
}

/* Bit i is set if spin i of a half-cell is negative. */
static inline unsigned negative_spins(int32_t state)
{
    return state & 1 ? ((unsigned)state ^ (HALF_STATES - 2)) : (unsigned)state;
}

/* The same for a state of any variable. A group has its centre's, the horizontal ones first. */
unsigned variable_spins(const struct relaxation *relaxation, int32_t variable, int32_t state);

#endif
