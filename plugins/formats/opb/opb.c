#include "formats/opb/opb.h"

#include "lib/base/bundled.h"

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "opb"),
                  .summary = "pseudo-Boolean problems, with linear constraints and products",
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .extensions = "opb wbo",
                  .detect = opb_detect,
                  .read = opb_read,
                  .write = opb_write};
