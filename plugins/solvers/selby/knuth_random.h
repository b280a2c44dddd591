/* The generator of Knuth's Stanford GraphBase: a(n) = (a(n - 55) - a(n - 24)) mod 2^31. It gives
 * the same numbers as gb_flip for the same seed, of which it uses the low 31 bits. */
#ifndef SELBY_KNUTH_RANDOM_H
#define SELBY_KNUTH_RANDOM_H

#include <stdint.h>

enum { KNUTH_LONG_LAG = 55 };

struct knuth_random {
    uint32_t batch[KNUTH_LONG_LAG];
    int remaining; /* a batch is handed out from its end */
};

struct knuth_random knuth_seeded(uint64_t seed);
uint32_t knuth_next(struct knuth_random *random);
/* From 0 to limit - 1, without bias. */
uint32_t knuth_below(struct knuth_random *random, uint32_t limit);

#endif
