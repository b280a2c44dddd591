#include "formats/dimod/dimod.h"
#include "formats/dimod/json.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"

static int detect(const chimera_source *source)
{
    static const char *const keys[] = {"\"variable_type\"", "\"variable_labels\"",
                                       "\"BinaryQuadraticModel\""};
    return json_file_detect(source, keys, COUNT_OF(keys));
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "dimod"), .summary = "dimod's binary quadratic models; written as JSON",
    .aliases = "dimod-json",  .results_revision = 2,
    .extensions = "json",     .detect = detect,
    .read = dimod_read,       .write = dimod_write_json};
