#include "formats/dimod/dimod.h"

#include "formats/dimod/binary.h"
#include "formats/dimod/cqm.h"
#include "formats/dimod/json.h"
#include "formats/dimod/sections.h"

bool dimod_is_binary(const chimera_source *source)
{
    const size_t longest_magic = sizeof BQM_MAGIC;
    /* The version follows the letters, and is no character of a title. */
    return source->byte_count > longest_magic && source_starts_with(source, "DIMOD") &&
           (source_starts_with(source, BQM_MAGIC) || source->bytes[longest_magic - 1] < '\t');
}

static bool read_bytes(struct json_file *json)
{
    if (source_starts_with(json->source, BQM_MAGIC))
        return dimod_read_binary(json);
    if (!source_starts_with(json->source, CQM_MAGIC))
        return BINARY_FAIL(json, 0,
                           "this is another of dimod's models; save a BinaryQuadraticModel or a "
                           "ConstrainedQuadraticModel");
    struct cqm cqm = {0};
    const bool is_read = cqm_read(json, &cqm) && cqm_convert(&cqm, json);
    cqm_free(&cqm);
    return is_read;
}

chimera_result dimod_read(chimera_host *host, const chimera_source *source)
{
    struct json_file json = json_file_start(host, source);
    bool is_read = dimod_is_binary(source) ? read_bytes(&json) : dimod_read_json(&json);
    return json_file_finish(&json, is_read);
}
