/* Transforms applied one after another, with the way back. */
#ifndef HOST_CHAIN_H
#define HOST_CHAIN_H

#include "host/call.h"

struct stage {
    struct call call;
    chimera_mapping mapping;
    const chimera_model *input, *result;
};

/* Starts zeroed. */
struct chain {
    struct stage *stages;
    size_t count;
    const chimera_model *input, *result; /* the same if there are no steps */
    /* As in chimera_mapping, for the whole chain. */
    bool keeps_optimum, split_components;
    double energy_scale, energy_shift;
};

/* The input must outlive the chain, which is to be freed whatever the result. */
chimera_result chain_apply(struct chain *chain, const struct steps *steps,
                           struct registry *registry, const chimera_model *input, uint64_t seed,
                           struct error *error);
void chain_free(struct chain *chain);

/* The caller frees the state that these return. chain_project gives NULL if a transform has no
 * way forward. */
int8_t *chain_restore(const struct chain *chain, const int8_t *result_state);
int8_t *chain_project(const struct chain *chain, const int8_t *input_state);

/* The result's energy that matches one of the input, if the chain keeps the optimum. */
double chain_result_energy(const struct chain *chain, double input_energy);

/* Appends each step, with its statistics, to a JSON array. */
void chain_describe(const struct chain *chain, json_t *array);

#endif
