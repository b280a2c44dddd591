/* "n m", and then the edges of a graph whose cut is maximised. */
#include "common/formats/sized_list.h"
#include "lib/base/bundled.h"

static const struct dialect dialect = {"rudy",           CHIMERA_MAXCUT,   CHIMERA_MAXIMISE,
                                       .first_index = 1, .pair_factor = 1, .takes_pairs = true};

SIZED_LIST_FUNCTIONS(&dialect)

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "rudy"),
                  .summary = "MaxCut edge lists, as in Gset and the Biq Mac Library",
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "mc rudy",
                  .detect = detect,
                  .read = read_list,
                  .write = write_list};
