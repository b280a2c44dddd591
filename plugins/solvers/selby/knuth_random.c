#include "knuth_random.h"

enum { SHORT_LAG = 24, SEEDING_STRIDE = 21, WARM_UP_BATCHES = 5 };
#define MODULUS 0x80000000U

static uint32_t difference(uint32_t first, uint32_t second)
{
    return (first - second) % MODULUS;
}

static void refill(struct knuth_random *random)
{
    for (int i = 0; i < KNUTH_LONG_LAG; i++)
        random->batch[i] = difference(
            random->batch[i], random->batch[(i + KNUTH_LONG_LAG - SHORT_LAG) % KNUTH_LONG_LAG]);
    random->remaining = KNUTH_LONG_LAG;
}

/* A Fibonacci-like sequence, stirred with the rotating seed, fills the batch in strides. */
struct knuth_random knuth_seeded(uint64_t seed)
{
    struct knuth_random random = {{0}};
    uint32_t rotating = (uint32_t)(seed % MODULUS), older = rotating, newer = 1;
    random.batch[KNUTH_LONG_LAG - 1] = older;
    for (int i = 1; i < KNUTH_LONG_LAG; i++) {
        random.batch[i * SEEDING_STRIDE % KNUTH_LONG_LAG - 1] = newer;
        rotating = rotating >> 1 | (rotating & 1) << 30;
        uint32_t following = difference(difference(older, newer), rotating);
        older = newer;
        newer = following;
    }
    for (int i = 0; i < WARM_UP_BATCHES; i++)
        refill(&random);
    random.remaining--; /* gb_flip's seeding uses up the first number */
    return random;
}

uint32_t knuth_next(struct knuth_random *random)
{
    if (random->remaining == 0)
        refill(random);
    return random->batch[--random->remaining];
}

uint32_t knuth_below(struct knuth_random *random, uint32_t limit)
{
    for (;;) {
        uint32_t number = knuth_next(random);
        if (number < MODULUS - MODULUS % limit)
            return number % limit;
    }
}
