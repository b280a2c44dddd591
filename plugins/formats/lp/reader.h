/* An LP or PIP file that is being read. */
#ifndef LP_READER_H
#define LP_READER_H

#include "common/programs/linear_program.h"
#include "formats/lp/lexer.h"

struct lp_reader {
    struct linear_program program;
    struct lexer lexer;
    bool is_polynomial; /* a PIP file */
    int32_t *factors;   /* of the term that is being read */
    size_t factor_capacity;
};

/* Fails at the token. */
#define LP_FAIL(reader, ...)                                                                       \
    PROGRAM_FAIL(&(reader)->program, (reader)->lexer.token.text.text, __VA_ARGS__)

/* Sets the error "expected WHAT", with the token that is there instead. */
void lp_expected(struct lp_reader *reader, const char *what);
#define LP_EXPECTED(reader, what) (lp_expected(reader, what), false)

bool lp_section_goes_on(const struct lp_reader *reader);
/* Takes any signs, and returns their product; 0 if there are none. */
int lp_take_signs(struct lp_reader *reader);
bool lp_take_variable(struct lp_reader *reader, int32_t *variable);
/* A number with its signs, or an infinity. `what` is expected otherwise. */
bool lp_take_limit(struct lp_reader *reader, const char *what, struct written_number *limit);
bool lp_is_infinity(const struct token *token);
bool lp_is_at_relation(const struct lexer *lexer);
/* <, > or =; or 0. */
char lp_take_relation(struct lexer *lexer);
/* Adds terms to a row or to the objective, up to a relation or the next section. */
bool lp_read_sum(struct lp_reader *reader, int32_t row);

/* These read from after a keyword up to the next one. */
bool lp_read_constraints(struct lp_reader *reader);
bool lp_read_bounds(struct lp_reader *reader);
bool lp_read_declarations(struct lp_reader *reader, enum variable_kind kind);

#endif
