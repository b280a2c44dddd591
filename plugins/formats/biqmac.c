/* "n m", and then one triangle of a symmetric Q, where x Q x is minimised. */
#include "common/formats/sized_list.h"
#include "lib/base/bundled.h"

static const struct dialect dialect = {"biqmac",           CHIMERA_QUBO,     CHIMERA_MINIMISE,
                                       .first_index = 1,   .pair_factor = 2, .takes_pairs = true,
                                       .has_scaling = true};

SIZED_LIST_FUNCTIONS(&dialect)

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "biqmac"),  .summary = "sparse QUBO matrices of the Biq Mac Library",
    .aliases = "biqmac-sparse", .flags = CHIMERA_TAKES_PAIRS,
    .results_revision = 2,      .extensions = "sparse bq",
    .detect = detect,           .read = read_list,
    .write = write_list};
