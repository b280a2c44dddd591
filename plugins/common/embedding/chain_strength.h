/* How strongly the qubits of a chain are tied together. */
#ifndef COMMON_EMBEDDING_CHAIN_STRENGTH_H
#define COMMON_EMBEDDING_CHAIN_STRENGTH_H

#include "common/embedding/embedding.h"

#include <chimera/plugin.h>

// clang-format off
#define CHAIN_STRENGTH_OPTION(default_rule)                                                        \
    {"chain_strength", CHIMERA_OPTION_REAL, default_rule,                                          \
     "safe provably keeps the optimum, torque is Ocean's default; a number is an Ising coupling",  \
     1e-300, 1e300, "safe torque"}
// clang-format on

/* As the choice of that option. */
enum strength_rule { STRENGTH_GIVEN = CHIMERA_NONE, STRENGTH_SAFE, STRENGTH_TORQUE };

struct chain_strength {
    enum strength_rule rule;
    double value; /* if it is given */
};

struct chain_strength chain_strength_option(chimera_host *host);

/* Ocean's uniform torque compensation. */
double torque_strength(const chimera_model *model);

/* A strength at which every state with a broken chain can be improved; doc/transforms.md has the
 * proof. By qubit, it takes the field and the sum of the sizes of the couplings to other chains.
 * If those are whole numbers, so is the result. */
double safe_strength(const struct forest *chains, int32_t qubit_count, const double *fields,
                     const double *loads, bool is_whole);

#endif
