/* The problem as plugins see it, and the form in which they hand a new one to the host.
 *
 * Structs only ever grow at the end, so a compiled plugin keeps working with a newer host.
 * Those without a struct_size are array elements, and never change. */
#ifndef CHIMERA_MODEL_H
#define CHIMERA_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum chimera_problem {
    CHIMERA_PROBLEM_UNSTATED = 0,
    CHIMERA_ISING = 1,
    CHIMERA_QUBO = 2,
    CHIMERA_MAXCUT = 3
} chimera_problem;

/* Unstated means the usual sense: MaxCut is maximised, the others are minimised. */
typedef enum chimera_sense {
    CHIMERA_SENSE_UNSTATED = 0,
    CHIMERA_MINIMISE = 1,
    CHIMERA_MAXIMISE = 2
} chimera_sense;

/* Later releases add topologies: treat one that you do not know as none. */
typedef enum chimera_topology {
    CHIMERA_NO_TOPOLOGY = 0,
    CHIMERA_TOPOLOGY_CHIMERA = 1,
    CHIMERA_TOPOLOGY_PEGASUS = 2, /* since ABI 2 */
    CHIMERA_TOPOLOGY_ZEPHYR = 3   /* since ABI 2 */
} chimera_topology;

/* Stands for no spin, no edge or no qubit. */
#define CHIMERA_NONE (-1)

typedef struct chimera_edge {
    int32_t u, v; /* u < v */
    double coupling;
} chimera_edge;

/* Adds weight * u * v to the objective, or weight * u if v is CHIMERA_NONE. For MaxCut it is an
 * edge. Repeats add up, in either order. With u = v it is a constant in an Ising problem, a linear
 * term in a QUBO, and never cut. */
typedef struct chimera_term {
    int32_t u, v;
    double weight;
} chimera_term;

/* Since ABI 3. Adds weight times the product of the variables: of the spins in an Ising problem,
 * and of x = (1 + s) / 2 in a QUBO. MaxCut has none. */
typedef struct chimera_product {
    const int32_t *variables;
    int32_t degree; /* how many */
    double weight;
} chimera_product;

/* Since ABI 3. */
typedef struct chimera_entry {
    int32_t variable;
    double factor;
} chimera_entry;

/* Since ABI 3. A soft constraint may be broken. That worsens the objective by its weight times the
 * violation, or times the square of it. */
typedef enum chimera_softness {
    CHIMERA_HARD = 0,
    CHIMERA_SOFT_LINEAR = 1,
    CHIMERA_SOFT_QUADRATIC = 2
} chimera_softness;

/* Since ABI 3. lower <= sum of factor * x[variable] <= upper, where x = (1 + s) / 2 in every kind
 * of problem. The host decides it exactly, on the shortest decimals of the draft's numbers. */
typedef struct chimera_constraint {
    const char *name; /* distinct; in a draft, NULL gives it its position, from 0 */
    const chimera_entry *entries;
    int32_t entry_count;
    double lower, upper; /* -INFINITY or INFINITY for an open side */
    chimera_softness softness;
    double weight; /* of a soft one: positive, in terms of the objective */
} chimera_constraint;

/* Where the spins lie on an annealer's graph.
 *
 * Chimera qubit t of the cell at (row, column) has the number 8 * (columns * row + column) + t.
 * Qubits 0 to 3 of a cell are coupled to its qubits 4 to 7 and to the cells above and below;
 * qubits 4 to 7 are also coupled to the cells on the left and right.
 *
 * Pegasus and Zephyr have rows = columns = m, and D-Wave's numbers and coordinates. A qubit with
 * u = 0 is vertical. Below, / rounds down, and a comparison counts as 1 or 0.
 *
 * Pegasus qubit (u, w, k, z), with w < m, k < 12 and z < m - 1, has the number
 * ((u * m + w) * 12 + k) * (m - 1) + z. It is coupled to (u, w, k, z + 1) and (u, w, k ^ 1, z).
 * For each l < 12, (0, w, k, z) is coupled to (1, z + (l < A[k / 4]), l, w - (k < B[l / 4])), where
 * A = {2, 10, 6} and B = {6, 2, 10}. Chips lack the qubits that cross no other, but a spin may lie
 * on one.
 *
 * Zephyr qubit (u, w, k, j, z), with w <= 2 * m, k < 4, j < 2 and z < m, has the number
 * (((u * (2 * m + 1) + w) * 4 + k) * 2 + j) * m + z, and the position p = 2 * z + j. Qubits with
 * the same u, w and k are coupled if their positions differ by 1 or 2. Qubits with different u are
 * coupled if the w of each is the p or the p + 1 of the other.
 *
 * A graph that the host can also place on Chimera has that topology. A model with constraints or
 * products has none. */
typedef struct chimera_layout {
    uint32_t struct_size;
    chimera_topology topology;
    int32_t rows, columns;
    const int32_t *qubits; /* by spin; CHIMERA_NONE for the field spin */
    /* In a model without fields, a spin that lies on no qubit and whose couplings act as fields.
     * Negating all spins keeps the energy, so a solver may hold it at +1. Or CHIMERA_NONE. */
    int32_t field_spin;
    int32_t offending_edge; /* unless the topology is Chimera: an edge that does not fit Chimera */
} chimera_layout;

/* The weights as whole multiples of a unit. Their absolute values sum to at most 2^53. */
typedef struct chimera_integers {
    uint32_t struct_size;
    double unit; /* numerator / denominator * 10^exponent, rounded */
    int64_t numerator, denominator;
    int32_t exponent;
    const int64_t *couplings; /* by edge */
    const int64_t *fields;    /* by spin */
    int64_t step;             /* energies differ by multiples of this; 0 if all are equal */
    /* Since ABI 3, by product. What a soft constraint costs is a multiple of the unit too. */
    const int64_t *products;
} chimera_integers;

/* Minimise the energy H(s) = sum of coupling * s[u] * s[v] + sum of fields[i] * s[i].
 * A state is an int8_t array of -1 and +1. The model is immutable, and the host owns it. */
typedef struct chimera_model {
    uint32_t struct_size;
    int32_t spin_count;
    int32_t edge_count;
    const chimera_edge *edges; /* sorted by u, then v; no repeats and no zero couplings */
    const double *fields;
    bool has_fields;
    double total_weight; /* the sum of all absolute couplings and fields */

    /* Spin i has the neighbours at positions row_start[i] to row_start[i + 1] - 1, ascending. */
    const int32_t *row_start;
    const int32_t *neighbours;
    const int32_t *neighbour_edges; /* indices into edges */

    const chimera_integers *integers; /* NULL if the weights have no unit */
    const chimera_layout *layout;     /* never NULL */

    /* The user's terms: objective = offset + objective_scale * H, and x = (1 + s) / 2. */
    chimera_problem problem;
    chimera_sense sense;
    double offset;
    double objective_scale;
    const char *const *labels; /* by spin, in UTF-8 */
    double known_optimum;      /* the best objective, if the problem was built round it; or NAN */
    /* A QUBO or MaxCut problem without a unit loses digits in Ising form. It keeps its draft's
     * terms and constant, from which objectives are computed. Otherwise given_terms is NULL. */
    const chimera_term *given_terms;
    size_t given_term_count;
    double given_constant;
    /* The host's own: the problem before it was rounded to doubles. */
    const struct chimera_exact_objective *exact_objective;

    /* Since ABI 3. Only a plugin with CHIMERA_TAKES_CONSTRAINTS gets a model that has any. Their
     * entries ascend, and have no repeats, zeros or constants. A state is feasible if it meets the
     * hard ones. What the soft ones cost, over |objective_scale|, is part of H. */
    int32_t constraint_count, hard_constraint_count;
    const chimera_constraint *constraints;
    /* Since ABI 3. The same with CHIMERA_TAKES_PRODUCTS. Each has three or more variables, which
     * ascend, and no two have the same. With these weights they are part of H. total_weight then
     * includes them and the most that the soft constraints cost, so |H| never passes it. */
    int32_t product_count;
    const chimera_product *products;
} chimera_model;

/* A problem in its own terms, from which the host builds a model. The host copies all it needs.
 * Zero it, set struct_size to sizeof(chimera_draft), and fill in what applies. */
typedef struct chimera_draft {
    uint32_t struct_size;
    chimera_problem problem;
    chimera_sense sense;
    int32_t variable_count;    /* variable i becomes spin i */
    const char *const *labels; /* distinct; NULL numbers the variables from 0 */
    size_t term_count;
    const chimera_term *terms;
    double constant;
    /* If both are set, the weights are snapped to multiples of this fraction times
     * 10^unit_exponent. Otherwise the host looks for a decimal unit, and takes a few units in a
     * double's last place for printing noise: a transform that keeps the optimum must pass its unit
     * on. */
    int64_t unit_numerator, unit_denominator;
    int32_t unit_exponent;
    /* The host checks this layout against the edges. Without one it goes by the labels. */
    const chimera_layout *layout;
    /* For a generator that knows the best objective by construction. */
    bool has_known_optimum;
    double known_optimum;
    /* Takes the weights to their last digit, and looks for no unit. A transform that keeps the
     * optimum of a model without a unit must set it. */
    bool has_no_unit;
    /* Since ABI 2, for a format that reads the same file in more than one way, or has come to read
     * some files differently: runs are stored apart for each value. */
    int64_t reading_variant;
    /* Since ABI 3: the digits of the constant that a double does not hold. Each of the three counts
     * as its shortest decimal, so 10^17 + 1 is the constant 1e17 with the rest {1, 0}. */
    double constant_rest[2];
    /* Since ABI 3. Entries come in any order, repeats add up, and one whose variable is
     * CHIMERA_NONE is a constant. */
    size_t constraint_count;
    const chimera_constraint *constraints;
    /* Since ABI 3. They may have any degree and repeat a variable, and repeats add up. */
    size_t product_count;
    const chimera_product *products;
    /* Since ABI 3. The host looks for a unit, but takes no digit for printing noise. */
    bool has_exact_weights;
    /* Since ABI 3, or NULL. The host may free the terms as soon as it has read them, which lowers
     * the peak of memory. It then sets this pointer to them, which is from malloc, to NULL. */
    chimera_term **disposable_terms;
} chimera_draft;

#endif
