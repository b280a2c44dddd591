/* Rows: "name: sum <= side", and ranges "name: side <= sum <= side". */
#include "formats/lp/reader.h"

#include <string.h>

#define RELATIONS "<=, >= or ="
#define RIGHT_SIDE "a number, as all variables belong on the left"

/* Advances past a number or an infinity with its signs, if one is there. */
static bool pass_limit(struct lexer *lexer)
{
    while (lexer_take(lexer, '+') || lexer_take(lexer, '-'))
        continue;
    const bool is_there = lexer->token.kind == TOKEN_NUMBER || lp_is_infinity(&lexer->token);
    lexer_advance(lexer);
    return is_there;
}

static bool is_at_label_or_section(struct lexer lexer)
{
    return lexer.token.kind == TOKEN_KEYWORD || lexer.token.kind == TOKEN_EOF ||
           lexer_take_label(&lexer).length > 0;
}

enum row_shape { ONE_SIDED, RANGE, UNCLEAR };

/* "0 <= 1" is a whole row. If its line ends there, a row without a label could not be told from the
 * rest of a range. */
static enum row_shape shape_of_row(struct lexer ahead)
{
    if (!pass_limit(&ahead) || !lp_take_relation(&ahead))
        return ONE_SIDED;
    if (!pass_limit(&ahead))
        return RANGE;
    if (is_at_label_or_section(ahead))
        return ONE_SIDED;
    return ahead.token.starts_line ? UNCLEAR : RANGE;
}

/* More on the same line would belong to this row, as in x <= 1 - y. */
static bool check_row_end(struct lp_reader *reader, int32_t row)
{
    const struct token *token = &reader->lexer.token;
    const char *next = token->text.text;
    if (strncmp(next, "->", 2) == 0 || strncmp(next, "<->", 3) == 0 || strncmp(next, "<-", 2) == 0)
        return linear_program_refuse_row(&reader->program, row, IS_INDICATOR);
    return token->starts_line || is_at_label_or_section(reader->lexer) ||
           LP_FAIL(reader, "a constraint ends with one number on its right side; move the other "
                           "terms to the left");
}

static bool read_row(struct lp_reader *reader)
{
    struct linear_program *program = &reader->program;
    struct lexer *lexer = &reader->lexer;
    const int32_t row = program->row_count;
    const struct field name = lexer_take_label(lexer);
    if (!linear_program_add_row(program, name, name.text))
        return false;
    const enum row_shape shape = shape_of_row(*lexer);
    if (shape == UNCLEAR)
        return linear_program_refuse_row(program, row,
                                         "has no variable on its first line, and may or may not go "
                                         "on; give the next one a name");
    struct written_number side;
    char first = 0;
    if (shape == RANGE) {
        if (!lp_take_limit(reader, RIGHT_SIDE, &side))
            return false;
        first = lp_take_relation(lexer);
        if (!linear_program_set_side(program, row, first == '<' ? '>' : '<', side))
            return false;
    }
    if (!lp_read_sum(reader, row))
        return false;
    const char relation = lp_take_relation(lexer);
    if (first && (relation != first || first == '='))
        return linear_program_refuse_row(
            program, row, "starts with a number, so it must be a range such as 1 <= x + y <= 2");
    if (!relation)
        return LP_EXPECTED(reader, RELATIONS);
    return lp_take_limit(reader, RIGHT_SIDE, &side) &&
           linear_program_set_side(program, row, relation, side) && check_row_end(reader, row);
}

bool lp_read_constraints(struct lp_reader *reader)
{
    while (lp_section_goes_on(reader))
        if (!read_row(reader))
            return false;
    return true;
}
