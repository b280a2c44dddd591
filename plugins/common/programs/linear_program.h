/* A file from mathematical programming, such as LP or MPS, that is being read. The readers only
 * note what it says. Whether that is a problem in binary variables is settled at the end. */
#ifndef COMMON_LINEAR_PROGRAM_H
#define COMMON_LINEAR_PROGRAM_H

#include "common/formats/slack.h"
#include "common/formats/source_error.h"
#include "common/formats/term_file.h"

enum variable_kind { CONTINUOUS, INTEGER, BINARY };

/* Only bits are variables of the model. One that is FOR_OBJECTIVE stands for the rest of its row,
 * which is how a nonlinear objective is often written. */
enum variable_role { BIT, FIXED, SLACK, FOR_OBJECTIVE };

struct range {
    double lower, upper;
};

struct variable {
    struct range bounds;
    const char *place; /* of its last bound, or else of its first use */
    enum variable_kind kind;
    int32_t position; /* among those that were declared whole numbers; at the end, among bits */
    enum variable_role role;
    int32_t row_count, last_row; /* without the rows that count as bounds */
    bool has_bounding_row, has_cost, is_in_product;
};

struct program_row {
    struct field name; /* empty if it has none */
    const char *place;
    struct sides sides;
    bool is_nonlinear;
    bool is_left_out; /* it binds nothing, is a bound, or holds the objective */
    bool holds_objective;
    double share; /* of its terms in the objective */
};

/* Stands for the row of a term of the objective. */
#define IN_OBJECTIVE CHIMERA_NONE

struct linear_program {
    const chimera_source *source;
    struct term_file file;      /* has the objective's terms of up to two variables */
    struct variable *variables; /* numbered like the file's labels, if it has any */
    const struct field *names;  /* otherwise these, with the numbers from 1 for empty ones */
    struct long_decimal *costs; /* by variable, if any is continuous */
    int32_t variable_count, declared_count;
    struct program_row *rows;
    int32_t row_count;
    /* Long numbers take several items of these lists, in which v is the row. */
    struct terms entries;  /* u is the variable, or CHIMERA_NONE for a constant */
    struct terms products; /* u is a place in `factors`, whose run ends with CHIMERA_NONE */
    int32_t *factors;
    size_t factor_count;
};

/* Fails at a place in the source's text. */
#define PROGRAM_FAIL(program, place, ...)                                                          \
    SOURCE_FAIL((program)->source, place, &(program)->file.error, __VA_ARGS__)

/* A number as it is written in the source's text, and the nearest double. That has the sign that
 * counts. Where no number is written, the text is empty. */
struct written_number {
    struct field text;
    double value;
};

#define INFINITY_WORDS "inf +inf -inf infinity +infinity -infinity"

void linear_program_add_variable(struct linear_program *program, const char *place);
/* Finds or adds the variable. Its name must lie in the source's text. */
bool linear_program_find_variable(struct linear_program *program, struct field name,
                                  int32_t *index);
/* Binary wins over integer. Variables are ordered as they are declared. */
void linear_program_declare(struct linear_program *program, int32_t index, enum variable_kind kind);
/* For a variable's bound, which counts as a double. Fails if it would lose digits. */
bool linear_program_check_bound(struct linear_program *program, struct written_number bound);

/* Its sides are open. */
bool linear_program_add_row(struct linear_program *program, struct field name, const char *place);
/* Says that the row is at most (<), at least (>) or equal to (=) the number, which may be infinite.
 */
bool linear_program_set_side(struct linear_program *program, int32_t row, char relation,
                             struct written_number side);
/* Adds the product of the variables, if any, times the weight and a factor of 1 or 1/2. */
bool linear_program_add_term(struct linear_program *program, int32_t row, const int32_t *variables,
                             size_t degree, struct written_number weight, double factor);

/* Applies or refuses the comments that state an offset, a scale or a sense. The sense goes to the
 * file's settings. */
bool linear_program_read_comments(struct linear_program *program, char mark);

/* The values that its bounds and its kind leave. */
struct range variable_values(const struct variable *variable);
/* These set the error "the variable 'NAME' FAULT" or "the constraint 'NAME' FAULT", and return
 * false. */
bool linear_program_refuse_variable(struct linear_program *program, int32_t index,
                                    const char *fault);
bool linear_program_refuse_row(struct linear_program *program, int32_t row, const char *fault);
/* The caller frees it. */
char *linear_program_variable_name(const struct linear_program *program, int32_t index);

#define ONLY_LINEAR "; only linear constraints can be read"
#define IS_NONLINEAR "has a product of variables" ONLY_LINEAR
#define IS_SOS "is a special ordered set" ONLY_LINEAR
#define IS_INDICATOR "is an indicator constraint" ONLY_LINEAR
#define IS_GENERAL "is not linear" ONLY_LINEAR
#define IS_SEMI_CONTINUOUS "is semi-continuous; only binary variables can be read"

#endif
