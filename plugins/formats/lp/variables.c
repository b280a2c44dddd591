/* Variables: their names, kinds and bounds, and constraints that are no more than bounds. */
#include "formats/lp/reader.h"

#include "lib/base/decimal.h"

#include <math.h>

bool lp_take_variable(struct lp_reader *reader, int32_t *variable)
{
    const struct token *token = &reader->lexer.token;
    if (token->kind != TOKEN_NAME)
        return LP_EXPECTED(reader, "a variable");
    if (*token->text.text == ',')
        return LP_FAIL(reader, "numbers in LP files have a decimal point and no comma");
    int32_t known_count = reader->program.variable_count;
    if (!linear_program_find_variable(&reader->program, token->text, variable))
        return false;
    /* Where it starts a line, it would be taken for the keyword. */
    if (*variable == known_count && keyword_of(token->text) != NO_KEYWORD)
        return LP_FAIL(reader, "'%.*s' is a keyword; start a line with it, or rename the variable",
                       FIELD_ARGUMENTS(token->text));
    lexer_advance(&reader->lexer);
    return true;
}

bool lp_read_declarations(struct lp_reader *reader, enum variable_kind kind)
{
    for (int32_t index = 0; lp_section_goes_on(reader);) {
        if (!lp_take_variable(reader, &index))
            return false;
        linear_program_declare(&reader->program, index, kind);
    }
    return true;
}

static bool is_infinity(const struct token *token)
{
    return token->kind == TOKEN_NAME && field_is_one_of(token->text, "inf infinity");
}

static bool take_limit(struct lp_reader *reader, double *limit)
{
    const struct token *token = &reader->lexer.token;
    double sign = lp_take_signs(reader) < 0 ? -1 : 1;
    if (token->kind != TOKEN_NUMBER && !is_infinity(token))
        return LP_EXPECTED(reader, "a bound, such as 0 <= x <= 1");
    *limit = sign * (token->kind == TOKEN_NUMBER ? token->number : INFINITY);
    if (!linear_program_check_limit(&reader->program, token->text, *limit))
        return false;
    lexer_advance(&reader->lexer);
    return true;
}

/* <, > or =; or 0. */
static char take_relation(struct lexer *lexer)
{
    char symbol = lexer->token.symbol;
    return (char)(lexer_take(lexer, '<') || lexer_take(lexer, '>') || lexer_take(lexer, '=')
                      ? symbol
                      : 0);
}

static void apply_bound(struct variable *variable, char relation, char upper_relation, double limit)
{
    if (relation == '=' || relation == upper_relation)
        variable->bounds.upper = limit;
    if (relation != upper_relation)
        variable->bounds.lower = limit;
}

/* A variable with a relation on one side or both, or with the word free. */
static bool read_bound(struct lp_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    const char *place = lexer->token.text.text;
    bool starts_with_limit = lexer->token.kind != TOKEN_NAME || is_infinity(&lexer->token);
    double limit = 0;
    if (starts_with_limit && !take_limit(reader, &limit))
        return false;
    const char before = take_relation(lexer);
    int32_t index = 0;
    if (starts_with_limit && !before)
        return LP_EXPECTED(reader, "<=, >= or =");
    if (!lp_take_variable(reader, &index))
        return false;
    struct variable *variable = &reader->program.variables[index];
    variable->place = place;
    if (before)
        apply_bound(variable, before, '>', limit);
    if (!before && lexer->token.kind == TOKEN_NAME && field_is_one_of(lexer->token.text, "free")) {
        variable->bounds.lower = -INFINITY;
        variable->bounds.upper = INFINITY;
        lexer_advance(lexer);
        return true;
    }
    const char after = take_relation(lexer);
    if (!after)
        return before || LP_EXPECTED(reader, "<=, >=, = or free");
    if (!take_limit(reader, &limit))
        return false;
    apply_bound(variable, after, '<', limit);
    return true;
}

bool lp_read_bounds(struct lp_reader *reader)
{
    while (lp_section_goes_on(reader))
        if (!read_bound(reader))
            return false;
    return true;
}

/* Adds the terms up to the relation. False at anything that makes it a real constraint. */
static bool take_left_side(struct lp_reader *reader, struct simple_row *row)
{
    struct lexer *lexer = &reader->lexer;
    const struct token *token = &lexer->token;
    for (bool is_first = true; token->symbol != '<' && token->symbol != '>' && token->symbol != '=';
         is_first = false) {
        int signs = lp_take_signs(reader);
        double factor = signs < 0 ? -1 : 1;
        bool has_number = token->kind == TOKEN_NUMBER;
        if ((signs == 0 && !is_first) ||
            (has_number &&
             (isinf(token->number) ||
              !linear_program_check_limit(&reader->program, token->text, token->number))))
            return false;
        if (has_number) {
            factor *= token->number;
            lexer_advance(lexer);
        }
        int32_t variable = 0;
        if (has_number && token->kind != TOKEN_NAME)
            row->limit = decimal_sum(row->limit, -factor);
        else if (!lp_take_variable(reader, &variable) || !simple_row_add(row, variable, factor))
            return false;
    }
    return true;
}

/* Pyomo fixes the variable that stands for its constant by a row, and others write rows that hold
 * for every state because the section may not be empty. */
bool lp_read_constraints(struct lp_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    while (lp_section_goes_on(reader)) {
        const char *place = lexer->token.text.text;
        lexer_pass_label(lexer);
        struct simple_row row = {0};
        double right_side = 0;
        bool is_simple = take_left_side(reader, &row) && (row.relation = take_relation(lexer)) &&
                         take_limit(reader, &right_side);
        row.limit = decimal_sum(row.limit, right_side);
        /* More on the same line would belong to this row, as in x <= 1 - y. */
        const char *line_start = lexer->token.text.text;
        while (line_start > place && (line_start[-1] == ' ' || line_start[-1] == '\t'))
            line_start--;
        if (!is_simple || line_start[-1] != '\n' || !linear_program_restrict(&reader->program, row))
            return SOURCE_FAIL(reader->program.source, place, &reader->program.file.error,
                               NO_PLAIN_QUBO);
    }
    return true;
}
