#include "formats/mps/mps.h"
#include "lib/base/bundled.h"

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "mps"),
                  .summary = "MPS files, with binary variables and linear constraints",
                  .flags = CHIMERA_TAKES_CONSTRAINTS,
                  .results_revision = 2,
                  .extensions = "mps qps",
                  .detect = mps_detect,
                  .read = mps_read,
                  .write = mps_write};
