#include "formats/lp/lp.h"

#include "formats/lp/lexer.h"
#include "lib/base/bundled.h"

#include <string.h>

/* A title such as "Max cut of G1" starts like an LP file, but does not go on like one. */
static int detect(const chimera_source *source)
{
    struct lexer lexer = lexer_start(source);
    if (lexer.token.keyword != KEYWORD_MINIMISE && lexer.token.keyword != KEYWORD_MAXIMISE)
        return 0;
    const char *after_sense = lexer.next + strspn(lexer.next, " \t");
    bool looks_like_lp = *after_sense == '\n' || *after_sense == ':';
    for (const char *line = lexer.next; (line = strchr(line, '\n'));) {
        lexer.next = line;
        lexer_advance(&lexer);
        if (lexer.token.keyword == KEYWORD_END || lexer.token.keyword == KEYWORD_CONSTRAINTS)
            return 92;
        line = lexer.next;
    }
    return looks_like_lp ? CHIMERA_SURE_DETECTION + 1 : 0;
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "lp"), .summary = "CPLEX's LP files, with binary variables and no constraints",
    .results_revision = 2, .extensions = "lp",
    .detect = detect,      .read = lp_read,
    .write = lp_write};
