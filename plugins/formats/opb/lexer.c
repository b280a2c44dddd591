#include "formats/opb/lexer.h"

#include "lib/base/decimal.h"

#include <ctype.h>
#include <string.h>

#define NO_BREAK_SPACE "\xC2\xA0"

static bool pass(struct lexer *lexer, const char *text)
{
    const bool is_there = *lexer->at == *text && strncmp(lexer->at, text, strlen(text)) == 0;
    lexer->at += is_there ? strlen(text) : 0;
    return is_there;
}

char lexer_peek(struct lexer *lexer)
{
    for (;;) {
        if (*lexer->at == '*' && !lexer->is_in_line) {
            lexer->at += strcspn(lexer->at, "\n");
        } else if (isspace((unsigned char)*lexer->at)) {
            lexer->is_in_line &= *lexer->at++ != '\n';
        } else if (!pass(lexer, NO_BREAK_SPACE)) {
            return *lexer->at;
        }
    }
}

bool lexer_take(struct lexer *lexer, const char *symbol)
{
    lexer_peek(lexer);
    if (!pass(lexer, symbol))
        return false;
    lexer->is_in_line = *symbol != ';';
    return true;
}

static bool take_name(struct lexer *lexer, struct field *name)
{
    if (!isalpha((unsigned char)lexer_peek(lexer)) && *lexer->at != '_')
        return false;
    const char *start = lexer->at;
    while (isalnum((unsigned char)*lexer->at) || (*lexer->at && strchr("_[]{}", *lexer->at)))
        lexer->at++;
    *name = (struct field){start, (size_t)(lexer->at - start)};
    lexer->is_in_line = true;
    return true;
}

bool lexer_heading(struct lexer *lexer, const char *words)
{
    lexer_peek(lexer);
    struct lexer ahead = *lexer;
    struct field word;
    if (!take_name(&ahead, &word) || !field_is_one_of(word, words) || !lexer_take(&ahead, ":"))
        return false;
    *lexer = ahead;
    return true;
}

static bool take_number(struct lexer *lexer, bool may_be_sign_alone, struct number *number)
{
    lexer_peek(lexer);
    struct lexer ahead = *lexer;
    const bool is_negative = lexer_take(&ahead, "-") || lexer_take(&ahead, UNICODE_MINUS);
    const bool has_sign = is_negative || lexer_take(&ahead, "+");
    const bool has_digits = isdigit((unsigned char)lexer_peek(&ahead)) || *ahead.at == '.';
    number->value = 1;
    const char *after =
        has_digits ? decimal_scan(ahead.at, ahead.end, '.', &number->value) : ahead.at;
    if (!after || *after == '.' || !(has_digits || (has_sign && may_be_sign_alone)))
        return false;
    number->text = (struct field){ahead.at, (size_t)(after - ahead.at)};
    number->value = is_negative ? -number->value : number->value;
    *lexer = (struct lexer){after, ahead.end, true};
    return true;
}

bool lexer_number(struct lexer *lexer, struct number *number)
{
    return take_number(lexer, false, number);
}

bool lexer_coefficient(struct lexer *lexer, struct number *number)
{
    return take_number(lexer, true, number);
}

bool lexer_literal(struct lexer *lexer, struct literal *literal)
{
    lexer_peek(lexer);
    struct lexer ahead = *lexer;
    /* The first competition wrote 2*x1. With a blank, the star may be meant to start a comment. */
    ahead.at += *ahead.at == '*' && !isspace((unsigned char)ahead.at[-1]) &&
                !isspace((unsigned char)ahead.at[1]);
    literal->is_negated = lexer_take(&ahead, "~");
    if (!take_name(&ahead, &literal->name) || *ahead.at == ':')
        return false;
    *lexer = ahead;
    return true;
}
