/* The objective: linear terms, constants, and groups [ a x^2 + b x*y ]/2. */
#include "formats/lp/reader.h"

#include "common/formats/long_number.h"

#include <math.h>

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
    if (token->symbol == '*' || token->symbol == '^')
        return LP_FAIL(reader, "a product must have two variables, and stand within [ ... ]/2");
    if (token->symbol == '<' || token->symbol == '>' || token->symbol == '=')
        return LP_FAIL(reader, NO_PLAIN_QUBO);
    return LP_EXPECTED(reader, "+ or -");
}

/* Multiplies the weight by a number, if one is there, and gives its text. */
static bool take_coefficient(struct lp_reader *reader, double *weight, struct field *text)
{
    struct lexer *lexer = &reader->lexer;
    if (lexer->token.kind != TOKEN_NUMBER)
        return true;
    if (isinf(lexer->token.number))
        return LP_FAIL(reader, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(lexer->token.text));
    *weight *= lexer->token.number;
    *text = lexer->token.text;
    lexer_advance(lexer);
    return !lexer_take(lexer, '*') || lexer->token.kind == TOKEN_NAME ||
           LP_EXPECTED(reader, "a variable");
}

static bool add_term(struct lp_reader *reader, chimera_term term, struct field text, double factor)
{
    return term_file_append_text(&reader->program.file, term, text, factor) ||
           LP_FAIL(reader, TOO_LARGE);
}

static bool read_product(struct lp_reader *reader, double sign)
{
    chimera_term term = {0, 0, sign};
    struct field text = {""};
    if (!take_coefficient(reader, &term.weight, &text) || !lp_take_variable(reader, &term.u))
        return false;
    term.v = term.u;
    if (lexer_take(&reader->lexer, '^'))
        return take_two(&reader->lexer) ? add_term(reader, term, text, 0.5)
                                        : LP_EXPECTED(reader, "the power 2");
    if (!lexer_take(&reader->lexer, '*'))
        return LP_EXPECTED(reader, "* or ^2, as the terms in brackets are quadratic");
    return lp_take_variable(reader, &term.v) && add_term(reader, term, text, 0.5);
}

static bool read_group(struct lp_reader *reader, double group_sign)
{
    struct lexer *lexer = &reader->lexer;
    double sign = 1;
    for (bool is_first = true; !lexer_take(lexer, ']'); is_first = false) {
        if (!lp_section_goes_on(reader))
            return LP_EXPECTED(reader, "]/2");
        if (!take_sign(reader, is_first, &sign) || !read_product(reader, group_sign * sign))
            return false;
    }
    return (lexer_take(lexer, '/') && take_two(lexer)) ||
           LP_EXPECTED(reader, "/2 after the bracket, whose terms count half");
}

static bool read_term(struct lp_reader *reader, double sign)
{
    struct lexer *lexer = &reader->lexer;
    if (lexer_take(lexer, '['))
        return read_group(reader, sign);
    chimera_term term = {0, CHIMERA_NONE, sign};
    struct field text = {""};
    if (!take_coefficient(reader, &term.weight, &text))
        return false;
    if (text.length == 0 || lexer->token.kind == TOKEN_NAME)
        return lp_take_variable(reader, &term.u) && add_term(reader, term, text, 1);
    return long_number_add_constant(&reader->program.file.terms, text, term.weight) ||
           SOURCE_FAIL(reader->program.source, text.text, &reader->program.file.error,
                       CONSTANT_TOO_LONG);
}

bool lp_read_objective(struct lp_reader *reader)
{
    lexer_pass_label(&reader->lexer);
    double sign = 1;
    for (bool is_first = true; lp_section_goes_on(reader); is_first = false)
        if (!take_sign(reader, is_first, &sign) || !read_term(reader, sign))
            return false;
    return true;
}
