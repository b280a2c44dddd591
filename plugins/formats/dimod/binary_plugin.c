#include "formats/dimod/binary.h"
#include "formats/dimod/dimod.h"
#include "formats/dimod/sections.h"
#include "lib/base/bundled.h"

static int detect(const chimera_source *source)
{
    return dimod_is_binary(source) && !source_starts_with(source, CQM_MAGIC) ? 100 : 0;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "dimod-bqm"),
                  .summary = "dimod's binary quadratic models; written as bytes",
                  .results_revision = 2,
                  .extensions = "bqm",
                  .detect = detect,
                  .read = dimod_read,
                  .write = dimod_write_binary};
