/* Variables: their names, kinds and bounds. */
#include "formats/lp/reader.h"

#include "lib/memory.h"

#include <math.h>

bool lp_take_variable(struct lp_reader *reader, int32_t *variable)
{
    const struct token *token = &reader->lexer.token;
    if (token->kind != TOKEN_NAME)
        return LP_EXPECTED(reader, "a variable");
    if (*token->text.text == ',')
        return LP_FAIL(reader, "numbers in LP files have a decimal point and no comma");
    *variable = labels_intern(&reader->file.labels, token->text);
    if (*variable == MODEL_MAX_SPINS)
        return LP_FAIL(reader, TOO_LARGE);
    /* Where it starts a line, it would be taken for the keyword. */
    if (*variable == reader->variable_count && keyword_of(token->text) != NO_KEYWORD)
        return LP_FAIL(reader, "'%.*s' is a keyword; start a line with it, or rename the variable",
                       FIELD_ARGUMENTS(token->text));
    if (*variable == reader->variable_count)
        *APPEND(reader->variables, reader->variable_count) =
            (struct variable){CONTINUOUS, 0, INFINITY, token->text.text};
    lexer_advance(&reader->lexer);
    return true;
}

bool lp_read_declarations(struct lp_reader *reader, enum variable_kind kind)
{
    for (int32_t index = 0; lp_section_goes_on(reader);) {
        if (!lp_take_variable(reader, &index))
            return false;
        struct variable *variable = &reader->variables[index];
        if (variable->kind == CONTINUOUS)
            variable->position = reader->declared_count++;
        variable->kind = kind > variable->kind ? kind : variable->kind;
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
        variable->upper = limit;
    if (relation != upper_relation)
        variable->lower = limit;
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
    struct variable *variable = &reader->variables[index];
    variable->place = place;
    if (before)
        apply_bound(variable, before, '>', limit);
    if (!before && lexer->token.kind == TOKEN_NAME && field_is_one_of(lexer->token.text, "free")) {
        variable->lower = -INFINITY;
        variable->upper = INFINITY;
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

/* NULL if there is none. */
static const char *fault_of(const struct variable *variable)
{
    bool allows_zero = variable->lower <= 0 && variable->upper >= 0;
    bool allows_one = variable->lower <= 1 && variable->upper >= 1;
    if (variable->kind == CONTINUOUS)
        return "is continuous; list it under Binaries";
    if (variable->kind == INTEGER && (variable->lower <= -1 || variable->upper >= 2))
        return "is an integer with more values than 0 and 1; list it under Binaries";
    if (allows_zero != allows_one)
        return "is fixed by its bounds; put its value into the objective, or drop the bounds";
    return allows_zero ? NULL : "has bounds that allow neither 0 nor 1";
}

bool lp_check_variables(struct lp_reader *reader)
{
    for (int32_t i = 0; i < reader->variable_count; i++) {
        const char *fault = fault_of(&reader->variables[i]);
        if (fault)
            return SOURCE_FAIL(reader->source, reader->variables[i].place, &reader->file.error,
                               "this is no plain QUBO: '%.60s' %s",
                               reader->file.labels.entries[i].text, fault);
    }
    return true;
}
