/* How large a model can be. */
#ifndef LIB_MODEL_LIMITS_H
#define LIB_MODEL_LIMITS_H

/* The fuzzers lower this, so that they reach the limit and do not spend their time near it. */
#ifndef MODEL_SPIN_BITS
#define MODEL_SPIN_BITS 24
#endif

enum {
    MODEL_MAX_SPINS = 1 << MODEL_SPIN_BITS,
    MODEL_MAX_CONSTRAINTS = 1 << 24,
    MODEL_MAX_TERMS = 1 << 26
};
/* Leaves room for sums and differences of energies. */
#define MODEL_MAX_TOTAL_WEIGHT 1e305
#define MODEL_TOO_HEAVY "the weights must be numbers whose sizes sum to at most %g"
#define MODEL_MAX_UNIT_PART 1000000000000000
/* A bound this far out that no state can pass is how files write an open side. */
#define OPEN_SIDE 1e20

#endif
