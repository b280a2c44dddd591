/* Sums of constants, linear terms and groups [ a x^2 + b x*y ], and in PIP of any products. */
#include "formats/lp/reader.h"

#include "lib/base/memory.h"

#include <math.h>

enum { HIGHEST_POWER = 100 };

static bool take_two(struct lexer *lexer)
{
    bool is_two = lexer->token.kind == TOKEN_NUMBER && lexer->token.number == 2;
    if (is_two)
        lexer_advance(lexer);
    return is_two;
}

/* Only the first term may lack a sign. */
static bool take_sign(struct lp_reader *reader, bool is_first, double *sign)
{
    int signs = lp_take_signs(reader);
    const struct token *token = &reader->lexer.token;
    *sign = signs < 0 ? -1 : 1;
    if (signs != 0 || is_first)
        return true;
    if (!reader->is_polynomial && (token->symbol == '*' || token->symbol == '^'))
        return LP_FAIL(reader, "a product must have two variables, and stand within [ ... ]/2; for "
                               "other products, give --format pip");
    return LP_EXPECTED(reader, "+ or -");
}

/* The sign times a number, if one is there. */
static bool take_coefficient(struct lp_reader *reader, double sign, struct written_number *weight)
{
    struct lexer *lexer = &reader->lexer;
    *weight = (struct written_number){{lexer->token.text.text, 0}, sign};
    if (lexer->token.kind != TOKEN_NUMBER)
        return true;
    if (isinf(lexer->token.number))
        return LP_FAIL(reader, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(lexer->token.text));
    *weight = (struct written_number){lexer->token.text, sign * lexer->token.number};
    lexer_advance(lexer);
    return !lexer_take(lexer, '*') || lexer->token.kind == TOKEN_NAME ||
           LP_EXPECTED(reader, "a variable");
}

static bool take_pair(struct lp_reader *reader, int32_t pair[2])
{
    if (!lp_take_variable(reader, &pair[0]))
        return false;
    pair[1] = pair[0];
    if (lexer_take(&reader->lexer, '^'))
        return take_two(&reader->lexer) || LP_EXPECTED(reader, "the power 2");
    if (!lexer_take(&reader->lexer, '*'))
        return LP_EXPECTED(reader, "* or ^2, as the terms in brackets are quadratic");
    return lp_take_variable(reader, &pair[1]);
}

/* Only in the objective do its terms count half. */
static bool read_group(struct lp_reader *reader, int32_t row, double group_sign)
{
    struct lexer *lexer = &reader->lexer;
    const bool is_halved = row == IN_OBJECTIVE;
    double sign = 1;
    for (bool is_first = true; !lexer_take(lexer, ']'); is_first = false) {
        struct written_number weight;
        int32_t pair[2];
        if (!lp_section_goes_on(reader))
            return LP_EXPECTED(reader, is_halved ? "]/2" : "]");
        if (!take_sign(reader, is_first, &sign) ||
            !take_coefficient(reader, group_sign * sign, &weight) || !take_pair(reader, pair) ||
            !linear_program_add_term(&reader->program, row, pair, 2, weight, is_halved ? 0.5 : 1))
            return false;
    }
    if (!is_halved)
        return lexer->token.symbol != '/' ||
               linear_program_refuse_row(&reader->program, row, IS_NONLINEAR);
    return (lexer_take(lexer, '/') && take_two(lexer)) ||
           LP_EXPECTED(reader, "/2 after the bracket, whose terms count half");
}

static bool take_power(struct lp_reader *reader, size_t *power)
{
    const struct token *token = &reader->lexer.token;
    if (!reader->is_polynomial || !lexer_take(&reader->lexer, '^'))
        return true;
    if (token->kind != TOKEN_NUMBER || token->number > HIGHEST_POWER ||
        token->number != trunc(token->number))
        return LP_FAIL(reader, "a power must be a whole number from 0 to %d", HIGHEST_POWER);
    *power = (size_t)token->number;
    lexer_advance(&reader->lexer);
    return true;
}

/* One variable, or in PIP any number, with or without stars between them. */
static bool take_factors(struct lp_reader *reader, size_t *degree)
{
    struct lexer *lexer = &reader->lexer;
    do {
        int32_t variable = 0;
        size_t power = 1;
        if (!lp_take_variable(reader, &variable) || !take_power(reader, &power))
            return false;
        if (*degree > MODEL_MAX_TERMS)
            return LP_FAIL(reader, TOO_LARGE);
        if (*degree + power > reader->factor_capacity) {
            reader->factor_capacity = 2 * (*degree + power);
            reader->factors =
                reallocate(reader->factors, reader->factor_capacity, sizeof *reader->factors);
        }
        while (power-- > 0)
            reader->factors[(*degree)++] = variable;
    } while (reader->is_polynomial && (lexer_take(lexer, '*') || lexer->token.kind == TOKEN_NAME));
    return true;
}

static bool read_term(struct lp_reader *reader, int32_t row, double sign)
{
    struct lexer *lexer = &reader->lexer;
    if (lexer_take(lexer, '['))
        return read_group(reader, row, sign);
    struct written_number weight;
    size_t degree = 0;
    if (!take_coefficient(reader, sign, &weight))
        return false;
    const bool is_constant = weight.text.length > 0 && lexer->token.kind != TOKEN_NAME;
    return (is_constant || take_factors(reader, &degree)) &&
           linear_program_add_term(&reader->program, row, reader->factors, degree, weight, 1);
}

bool lp_read_sum(struct lp_reader *reader, int32_t row)
{
    double sign = 1;
    for (bool is_first = true; lp_section_goes_on(reader) && !lp_is_at_relation(&reader->lexer);
         is_first = false)
        if (!take_sign(reader, is_first, &sign) || !read_term(reader, row, sign))
            return false;
    return true;
}
