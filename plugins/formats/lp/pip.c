#include "formats/lp/lp.h"

#include "lib/base/bundled.h"
#include "lib/text/files.h"

/* Only the file's name tells: an LP file in which a plus sign is missing looks the same. */
static int detect(const chimera_source *source)
{
    const int score = field_is_one_of(path_extension(source->path), "pip") ? lp_detect(source) : 0;
    return score > 0 ? score + 1 : 0;
}

static chimera_result read_pip(chimera_host *host, const chimera_source *source)
{
    return lp_read(host, source, true);
}

static chimera_result write_pip(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return lp_write(host, model, stream, true);
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "pip"),
                  .summary =
                      "SCIP's PIP files: a polynomial in binary variables, and linear constraints",
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .extensions = "pip",
                  .detect = detect,
                  .read = read_pip,
                  .write = write_pip};
