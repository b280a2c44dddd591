/* The tokens of CPLEX's LP format. */
#ifndef LP_LEXER_H
#define LP_LEXER_H

#include "lib/text/field.h"

#include <chimera/plugin.h>

enum token_kind { TOKEN_EOF, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SYMBOL, TOKEN_KEYWORD };

enum keyword {
    KEYWORD_MINIMISE,
    KEYWORD_MAXIMISE,
    KEYWORD_CONSTRAINTS,
    KEYWORD_SOS,
    KEYWORD_GENERAL_CONSTRAINTS,
    KEYWORD_BOUNDS,
    KEYWORD_BINARIES,
    KEYWORD_GENERALS,
    KEYWORD_SEMI_CONTINUOUS,
    KEYWORD_END,
    NO_KEYWORD
};

struct token {
    enum token_kind kind;
    struct field text;
    double number;
    char symbol; /* 0 for other kinds; < and > stand for all their spellings */
    enum keyword keyword;
    bool starts_line;
};

/* A word is a keyword only at the start of a line. */
struct lexer {
    const char *next, *end;
    struct token token;
};

/* Is at the first token. */
struct lexer lexer_start(const chimera_source *source);
void lexer_advance(struct lexer *lexer);
/* Advances if the token is this symbol. */
bool lexer_take(struct lexer *lexer, char symbol);
/* Advances past a label and its colon, and returns the label. It is empty if none is there. */
struct field lexer_take_label(struct lexer *lexer);

enum keyword keyword_of(struct field word);

#endif
