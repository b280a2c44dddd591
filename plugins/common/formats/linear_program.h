/* The variables of a file from mathematical programming, such as LP or MPS. It holds a QUBO if each
 * of them is binary, or fixed and so a constant. */
#ifndef COMMON_LINEAR_PROGRAM_H
#define COMMON_LINEAR_PROGRAM_H

#include "common/formats/term_file.h"

enum variable_kind { CONTINUOUS, INTEGER, BINARY };

struct range {
    double lower, upper;
};

struct variable {
    enum variable_kind kind;
    struct range bounds;
    struct range by_rows; /* what constraints on this variable alone allow */
    const char *place;    /* of its last bound, or else of its first use */
    int32_t position;     /* among those that were declared whole numbers */
};

struct linear_program {
    const chimera_source *source;
    struct term_file file;
    struct variable *variables; /* numbered like the file's labels */
    int32_t variable_count, declared_count;
};

/* Finds or adds the variable. Its name must lie in the source's text. */
bool linear_program_find_variable(struct linear_program *program, struct field name,
                                  int32_t *index);
/* Binary wins over integer. Variables are ordered as they are declared. */
void linear_program_declare(struct linear_program *program, int32_t index, enum variable_kind kind);

/* For a number in a bound or a constraint, where it counts as a double. If it would lose digits,
 * the file is refused. */
bool linear_program_check_limit(struct linear_program *program, struct field text, double value);

/* A constraint with at most one variable: factor * x RELATION limit, for <, > or =. */
struct simple_row {
    int32_t variable;
    double factor;
    char relation;
    double limit;
};

/* Its factor is 0 if it has no variable. False if the row would get a second one. */
bool simple_row_add(struct simple_row *row, int32_t variable, double factor);
/* False if it has no variable and does not hold. */
bool linear_program_restrict(struct linear_program *program, struct simple_row row);
#define NO_PLAIN_QUBO "this is a constraint, so the problem is no plain QUBO"

/* Applies or refuses the comments that state an offset, a scale or a sense. The sense goes to the
 * file's settings. */
bool linear_program_read_comments(struct linear_program *program, char mark);

/* Emits the problem, or fails with the file's error if it was not read or is no QUBO. Frees it. */
chimera_result linear_program_finish(struct linear_program *program, chimera_sense sense,
                                     bool is_read);

#endif
