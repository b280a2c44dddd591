/* Transforms applied one after another, with the way back. A generator may come first. */
#ifndef HOST_CHAIN_H
#define HOST_CHAIN_H

#include "host/engine/call.h"
#include "host/engine/tally.h"

struct stage {
    struct call call; /* first, so that services find the stage from it */
    chimera_mapping mapping;
    const chimera_model *input, *result; /* a generator owns its input, the original, if any */
};

/* Starts zeroed. */
struct chain {
    struct stage *stages;
    size_t count;
    const chimera_model *input, *result; /* of the transforms; the same if there are none */
    const chimera_model *original; /* where the way back ends; NULL if there is no way to go */
    struct tally *tally;           /* for a chain that serves a single run */
    double deadline;               /* for making the chain; set it after the start */
    FILE *attachments;             /* likewise; NULL unless a supervising solver takes them */
    /* As in chimera_mapping, for the whole chain. */
    bool keeps_optimum, keeps_every_digit, is_relaxation, split_components;
    double energy_scale, energy_shift;
};

/* The input must outlive the chain, which is to be freed whatever the result. */
chimera_result chain_apply(struct chain *chain, const struct steps *steps,
                           struct registry *registry, const chimera_model *input, uint64_t seed,
                           struct error *error);
/* The same in two parts: a start from a model or from a generator, and then the transforms. */
void chain_start(struct chain *chain, const chimera_model *input);
bool chain_generate(struct chain *chain, const struct step *generator, struct registry *registry,
                    const chimera_draw *draw, struct error *error);
chimera_result chain_extend(struct chain *chain, const struct steps *steps,
                            struct registry *registry, uint64_t seed, struct error *error);
/* Takes the model out of a chain that holds a generator and nothing else to tell; or gives NULL. */
const chimera_model *chain_take_generated(struct chain *chain);
void chain_free(struct chain *chain);

/* The chance that may have a part in restoring one read of a sampler. */
struct chance {
    uint64_t seed;
    bool is_used;
};

/* The caller frees the state that these return. chain_project gives NULL if a transform has no
 * way forward, and is not for a chain with a generator. */
int8_t *chain_restore(const struct chain *chain, const int8_t *result_state, struct tally *tally);
/* Without `chance`, it is the same as chain_restore. */
int8_t *chain_restore_sample(const struct chain *chain, const int8_t *result_state,
                             struct tally *tally, struct chance *chance);
int8_t *chain_project(const struct chain *chain, const int8_t *input_state);

/* The result's energy that matches one of the input, if the chain keeps the optimum. */
double chain_result_energy(const struct chain *chain, double input_energy);

/* Appends each step, with its statistics, to a JSON array. */
void chain_describe(const struct chain *chain, json_t *array);
void chain_describe_run(const struct chain *chain, const struct tally *tally, json_t *array);

#endif
