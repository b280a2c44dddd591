#include "formats/qplib/qplib.h"
#include "lib/base/bundled.h"

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "qplib"),
                  .summary = "QPLIB's files, with binary variables and linear constraints",
                  .flags = CHIMERA_TAKES_CONSTRAINTS,
                  .results_revision = 2,
                  .extensions = "qplib",
                  .detect = qplib_detect,
                  .read = qplib_read,
                  .write = qplib_write};
