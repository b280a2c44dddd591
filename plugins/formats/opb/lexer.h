/* The words of an OPB file. A function that does not find its word moves only past blanks and
 * comments. */
#ifndef OPB_LEXER_H
#define OPB_LEXER_H

#include "lib/text/field.h"

/* The text ends with a NUL. */
struct lexer {
    const char *at, *end;
    bool is_in_line; /* a star is no comment then */
};

struct number {
    struct field text; /* without its sign; empty for a 1 that is left out */
    double value;
};

struct literal {
    struct field name;
    bool is_negated;
};

/* Passes blanks and comments. Returns the next character, or 0 at the end. */
char lexer_peek(struct lexer *lexer);
bool lexer_take(struct lexer *lexer, const char *symbol);
/* Such as "min" with its colon. */
bool lexer_heading(struct lexer *lexer, const char *words);
bool lexer_number(struct lexer *lexer, struct number *number);
/* A number, or a sign alone for 1. */
bool lexer_coefficient(struct lexer *lexer, struct number *number);
bool lexer_literal(struct lexer *lexer, struct literal *literal);

#endif
