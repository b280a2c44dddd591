/* "sites m", and then Ising fields and couplings by qubit number, from 0 or from 1. */
#include "common/formats/sized_list.h"
#include "lib/base/bundled.h"

static const struct dialect dialect = {"qubist",         CHIMERA_ISING,    CHIMERA_MINIMISE,
                                       .has_gaps = true, .pair_factor = 1, .takes_pairs = true};

SIZED_LIST_FUNCTIONS(&dialect)

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "qubist"),
                  .summary = "Ising problems as D-Wave's Qubist took them",
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "qh",
                  .detect = detect,
                  .read = read_list,
                  .write = write_list};
