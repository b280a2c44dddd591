/* Variables: their names, kinds and bounds. */
#include "formats/lp/reader.h"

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

bool lp_is_infinity(const struct token *token)
{
    return token->kind == TOKEN_NAME && field_is_one_of(token->text, "inf infinity");
}

bool lp_take_limit(struct lp_reader *reader, const char *what, struct written_number *limit)
{
    const struct token *token = &reader->lexer.token;
    double sign = lp_take_signs(reader) < 0 ? -1 : 1;
    if (token->kind != TOKEN_NUMBER && !lp_is_infinity(token))
        return LP_EXPECTED(reader, what);
    *limit = (struct written_number){
        token->text, sign * (token->kind == TOKEN_NUMBER ? token->number : INFINITY)};
    lexer_advance(&reader->lexer);
    return true;
}

static bool take_limit(struct lp_reader *reader, double *limit)
{
    struct written_number bound = {0};
    const bool is_read = lp_take_limit(reader, "a bound, such as 0 <= x <= 1", &bound) &&
                         linear_program_check_bound(&reader->program, bound);
    *limit = bound.value;
    return is_read;
}

bool lp_is_at_relation(const struct lexer *lexer)
{
    return lexer->token.symbol == '<' || lexer->token.symbol == '>' || lexer->token.symbol == '=';
}

char lp_take_relation(struct lexer *lexer)
{
    const char symbol = lexer->token.symbol;
    return (char)(lp_is_at_relation(lexer) && lexer_take(lexer, symbol) ? symbol : 0);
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
    bool starts_with_limit = lexer->token.kind != TOKEN_NAME || lp_is_infinity(&lexer->token);
    double limit = 0;
    if (starts_with_limit && !take_limit(reader, &limit))
        return false;
    const char before = lp_take_relation(lexer);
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
    const char after = lp_take_relation(lexer);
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
