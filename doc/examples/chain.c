/* A format: the word "chain", and then the couplings along a chain of spins. */
#include <chimera/plugin.h>
#include <stdlib.h>
#include <string.h>

#define HEADER "chain "
enum { MOST_COUPLINGS = 1000 };

static int detect(const chimera_source *source)
{
    return strncmp(source->text, HEADER, strlen(HEADER)) == 0 ? 100 : 0;
}

static chimera_result read_chain(chimera_host *host, const chimera_source *source)
{
    chimera_term terms[MOST_COUPLINGS];
    int32_t count = 0;
    const char *at = source->text + (detect(source) ? strlen(HEADER) : 0);
    for (char *end = NULL; at[strspn(at, " \n")]; at = end, count++) {
        double coupling = strtod(at, &end);
        if (end == at || count == MOST_COUPLINGS)
            return host->fail(host, "%s:1:%td: expected up to %d numbers", source->path,
                              at - source->text + 1, MOST_COUPLINGS);
        terms[count] = (chimera_term){count, count + 1, coupling};
    }
    const chimera_draft draft = {sizeof draft, CHIMERA_ISING, .variable_count = count + 1,
                                 .term_count = (size_t)count, .terms = terms};
    return host->emit(host, &draft);
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_FORMAT,
                  .name = "chain",
                  .version = "1.0",
                  .summary = "the couplings along a chain",
                  .extensions = "chain",
                  .detect = detect,
                  .read = read_chain};
