#include "formats/lp/lp.h"

#include "lib/base/bundled.h"

static chimera_result read_lp(chimera_host *host, const chimera_source *source)
{
    return lp_read(host, source, false);
}

static chimera_result write_lp(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return lp_write(host, model, stream, false);
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "lp"),
                  .summary = "CPLEX's LP files, with binary variables and linear constraints",
                  .flags = CHIMERA_TAKES_CONSTRAINTS,
                  .results_revision = 2,
                  .extensions = "lp",
                  .detect = lp_detect,
                  .read = read_lp,
                  .write = write_lp};
