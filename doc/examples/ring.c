/* A generator: a ring of spins with random couplings of -1 and 1. */
#include <chimera/plugin.h>

enum { MOST_SPINS = 1000 };

static const chimera_option options[] = {
    {"spins", CHIMERA_OPTION_INTEGER, "8", "the length of the ring", 3, MOST_SPINS}, {0}};

static chimera_result generate(chimera_host *host, const chimera_draw *draw)
{
    int32_t count = (int32_t)host->option(host, "spins")->integer;
    chimera_term terms[MOST_SPINS];
    uint64_t bits = draw->seed; /* not rand(), which differs between machines */
    for (int32_t spin = 0; spin < count; spin++) {
        bits = bits * 6364136223846793005U + 1;
        terms[spin] = (chimera_term){spin, (spin + 1) % count, bits >> 63 ? 1 : -1};
    }
    const chimera_draft draft = {sizeof draft, CHIMERA_ISING, .variable_count = count,
                                 .term_count = (size_t)count, .terms = terms};
    return host->emit(host, &draft);
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_GENERATOR,
                  .name = "ring",
                  .version = "1.0",
                  .summary = "a ring with random couplings",
                  .options = options,
                  .generate = generate};
