/* An experiment, checked whole and ready to run. */
#ifndef HOST_PLAN_H
#define HOST_PLAN_H

#include "host/engine/solve_step.h"
#include "host/plan/instance_file.h"

struct set {
    const char *name;
    chimera_combination combination;
    const struct node *node;
    struct settings keys;
    struct step generator; /* has no plugin in a set of files */
    uint64_t seed;
    bool has_known_optima;   /* its generator gives them */
    bool has_dependent_runs; /* a target comes from earlier steps */
    struct file_reading reading;
    const char *list_path; /* of a set of models, or NULL */
    size_t first_instance, instance_count;
};

struct instance {
    const struct set *set;
    const char *name;
    const char *path;           /* NULL if it is generated */
    size_t index;               /* in its file, or in its generated set */
    size_t offset;              /* in a list of models, in bytes */
    const char *fault;          /* why it cannot be read from there, or NULL */
    struct digest source;       /* of its file, or of its generator with options and seed */
    const chimera_model *model; /* if it was small enough to keep */
    double known_objective;     /* or NAN */
    bool known_is_proved;
    bool known_is_energy;   /* known_objective is yet to be converted, for want of a model */
    bool is_in_known_table; /* though perhaps for the other sense */
};

struct experiment {
    struct pool pool;
    struct registry registry;
    const char *name, *description;
    const char *path, *text; /* of its file; NULL for one from the command line */
    uint64_t seed;
    struct set *sets;
    size_t set_count;
    struct instance *instances; /* set by set */
    size_t instance_count;
    bool is_streamed;  /* it has one set of models, which are read while it runs */
    bool lacks_models; /* it was read from an outline */
    size_t kept_model_bytes;
    struct steps transforms;
    const char *transform_names; /* with commas */
    struct solve_step *solvers;
    size_t solver_count;
    struct steps reports;
    struct settings slurm;
};

#endif
