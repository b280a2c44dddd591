#include "formats/dimod/cqm.h"
#include "formats/dimod/dimod.h"
#include "formats/dimod/sections.h"
#include "lib/base/bundled.h"

static int detect(const chimera_source *source)
{
    return dimod_is_binary(source) && source_starts_with(source, CQM_MAGIC) ? 100 : 0;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "dimod-cqm"),
                  .summary = "dimod's constrained quadratic models",
                  .flags = CHIMERA_TAKES_CONSTRAINTS,
                  .results_revision = 1,
                  .extensions = "cqm",
                  .detect = detect,
                  .read = dimod_read,
                  .write = cqm_write};
