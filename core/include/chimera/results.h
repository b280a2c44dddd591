/* What a report sees of a finished experiment. Structs only ever grow at the end. */
#ifndef CHIMERA_RESULTS_H
#define CHIMERA_RESULTS_H

#include <chimera/model.h>
#include <stdio.h>

typedef enum chimera_status {
    CHIMERA_STATUS_OPTIMAL = 0,
    CHIMERA_STATUS_FEASIBLE = 1,
    CHIMERA_STATUS_SKIPPED = 2,
    CHIMERA_STATUS_FAILED = 3,
    /* Since ABI 3, with hard constraints. Neither has an objective. */
    CHIMERA_STATUS_INFEASIBLE = 4, /* proved to have no feasible state */
    CHIMERA_STATUS_UNKNOWN = 5     /* none was found */
} chimera_status;

/* The main fields of one run, in the user's terms. A number that the run lacks is NAN. */
typedef struct chimera_record {
    uint32_t struct_size;
    size_t solver; /* an index into the results' solvers */
    int64_t repeat;
    uint64_t seed;
    chimera_status status;
    const char *message; /* or NULL */
    const char *stopped_by;
    chimera_problem problem;
    chimera_sense sense;
    double objective, bound, energy, tolerance;
    double seconds, seconds_to_best, cpu_seconds;
    double original_objective; /* before the experiment's transforms */
    /* The problem's size, with the couplings and fields that are not 0; or CHIMERA_NONE. */
    int32_t variable_count, coupling_count, field_count;
    double reads; /* of a sampler */
    double
        bound_energy; /* compare this with `energy`: a large offset can round objectives to one */
    /* Since ABI 2. The graph of the problem's layout, such as "C8", "C4x8", "P16" or "Z12". NULL if
     * there is none, or if the record is of an earlier release. */
    const char *graph;
    /* Since ABI 3. */
    int32_t constraint_count, product_count;
    double feasible_reads; /* of a sampler: all its reads, unless there are hard constraints */
    double entropy;        /* the natural logarithm of its degeneracy */
} chimera_record;

/* Since ABI 2. The value that one key of a `grid` has. */
typedef struct chimera_grid_value {
    uint32_t struct_size;
    const char *key;  /* as written, with any dots */
    const char *text; /* as the label shows it */
    double number;    /* seconds for a duration, bytes for a size; NAN if it is no number */
} chimera_grid_value;

/* Since ABI 2. The place of a set or a solver in its `grid`. Without a grid there are no values. */
typedef struct chimera_combination {
    uint32_t struct_size;
    const char *stem; /* the name or label without the values; grids may share one */
    size_t value_count;
    const chimera_grid_value *const *values; /* in the order of the grid's keys */
} chimera_combination;

typedef struct chimera_instance {
    uint32_t struct_size;
    const char *set;
    const char *name;
    double known_objective; /* or NAN */
    bool known_is_proved;
    size_t record_count;
    const chimera_record *const *records;   /* by solver, then repeat */
    const chimera_combination *combination; /* of its set; since ABI 2 */
} chimera_instance;

typedef struct chimera_results chimera_results;

struct chimera_results {
    uint32_t struct_size;
    const char *experiment;
    size_t solver_count;
    const char *const *solvers; /* their labels */
    size_t instance_count;
    const chimera_instance *const *instances; /* set by set */
    FILE *text;                               /* shown on standard output when the report returns */

    /* On NULL, these keep the reason as host->fail does. */

    /* The whole record as JSON, with or without its states. It lives until the next call. */
    const char *(*record_json)(chimera_results *results, const chimera_record *record,
                               bool with_states);
    /* The problem that the solvers got. It lives until the next call. */
    const chimera_model *(*load_model)(chimera_results *results, const chimera_instance *instance);
    /* Opens a file below the output folder, and makes the folders on its way. The host closes it
     * at the next call or when the report returns. It appears whole or not at all. */
    FILE *(*create_file)(chimera_results *results, const char *relative_path);
    /* The path of a file that the solver attached to the run, or NULL if there is none. It lives
     * until the next call. */
    const char *(*attached_file)(chimera_results *results, const chimera_record *record,
                                 const char *name);

    const char *description;           /* or NULL */
    const char *file_name, *file_text; /* of the experiment; NULL if it has no file */
    uint64_t seed;
    const char *transforms;    /* the names of the top-level ones, with commas; or "" */
    const char *output_folder; /* for messages; NULL if there is none */
    const chimera_combination *const *combinations; /* of each solver; since ABI 2 */
    /* Since ABI 3. It has only the records, without their states, so load_model fails. */
    bool lacks_models;
};

#endif
