#include "formats/lp/lexer.h"

#include "lib/base/decimal.h"
#include "lib/base/digits.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>

#define NO_BREAK_SPACE "\xC2\xA0"

static const char *const keywords[] = {[KEYWORD_MINIMISE] = "min minimize minimise minimum",
                                       [KEYWORD_MAXIMISE] = "max maximize maximise maximum",
                                       [KEYWORD_CONSTRAINTS] = "st st. s.t. s.t",
                                       [KEYWORD_SOS] = "sos",
                                       [KEYWORD_GENERAL_CONSTRAINTS] = "pwlobj",
                                       [KEYWORD_BOUNDS] = "bounds bound",
                                       [KEYWORD_BINARIES] = "binaries binary bin",
                                       [KEYWORD_GENERALS] = "generals general gen integers integer",
                                       [KEYWORD_SEMI_CONTINUOUS] = "semi semis",
                                       [KEYWORD_END] = "end"};

static const struct {
    const char *first, *second;
    enum keyword keyword;
} keyword_pairs[] = {{"subject", "to", KEYWORD_CONSTRAINTS},
                     {"such", "that", KEYWORD_CONSTRAINTS},
                     {"lazy", "constraints", KEYWORD_CONSTRAINTS},
                     {"user", "cuts", KEYWORD_CONSTRAINTS},
                     {"general", "constraints", KEYWORD_GENERAL_CONSTRAINTS},
                     {"semi", "continuous", KEYWORD_SEMI_CONTINUOUS}};

static bool starts_with(const char *at, const char *prefix)
{
    return *at == *prefix && strncmp(at, prefix, strlen(prefix)) == 0;
}

static bool is_symbol(char character)
{
    return !isalnum((unsigned char)character) && strchr("+-*^[]:<>=\\", character);
}

/* Passes comments too. Returns whether a line ended. */
static bool skip_space(struct lexer *lexer)
{
    bool has_line_end = false;
    for (const char *at = lexer->next;; lexer->next = at) {
        has_line_end |= *at == '\n';
        if (*at == '\\')
            at = strchrnul(at, '\n');
        else if (*at != '\0' && (unsigned char)*at <= ' ')
            at++;
        else if (starts_with(at, NO_BREAK_SPACE))
            at += strlen(NO_BREAK_SPACE);
        else
            return has_line_end;
    }
}

/* Gurobi and others write subscripts, as in x[1,2]. */
static struct field word_at(const char *start)
{
    const char *at = start;
    while ((unsigned char)*at > ' ' && !starts_with(at, NO_BREAK_SPACE) &&
           !starts_with(at, UNICODE_MINUS)) {
        size_t subscript = *at == '[' && at > start ? 1 + strcspn(at + 1, "[] \t\n*^\\") : 0;
        if (subscript > 0 && at[subscript] == ']')
            at += subscript;
        else if (is_symbol(*at))
            break;
        at++;
    }
    return (struct field){start, (size_t)(at - start)};
}

enum keyword keyword_of(struct field word)
{
    enum keyword keyword = 0;
    while (keyword < NO_KEYWORD && !field_is_one_of(word, keywords[keyword]))
        keyword++;
    return keyword;
}

/* As in "max: a + b <= 1". A heading may have a colon too, but no relation after it. */
static bool names_a_row(const struct token *token)
{
    const char *after = token->text.text + token->text.length;
    after += strspn(after, " \t");
    if (*after != ':' || field_is_one_of(token->text, "bounds st st. s.t. s.t"))
        return false;
    const char stop = after[strcspn(after, "<>=\\\n")];
    return stop == '<' || stop == '>' || stop == '=';
}

/* Lengthens the token by a keyword's second word. */
static void find_keyword(struct token *token)
{
    enum { LONGEST_KEYWORD = sizeof "generals" - 1 };
    const char *end = token->text.text + token->text.length;
    /* This spares most names the search. */
    if (token->text.length > LONGEST_KEYWORD || is_digit(end[-1]) || names_a_row(token))
        return;
    const struct field second = word_at(end + strspn(end, " \t-"));
    token->keyword = keyword_of(token->text);
    for (size_t i = 0; i < COUNT_OF(keyword_pairs); i++) {
        if (field_is_one_of(token->text, keyword_pairs[i].first) &&
            field_is_one_of(second, keyword_pairs[i].second)) {
            token->keyword = keyword_pairs[i].keyword;
            token->text.length = (size_t)(second.text - token->text.text) + second.length;
            break;
        }
    }
    if (token->keyword != NO_KEYWORD)
        token->kind = TOKEN_KEYWORD;
}

static struct token symbol_at(const char *at)
{
    struct token token = {TOKEN_SYMBOL, {at, 1}, .symbol = *at, NO_KEYWORD};
    if (starts_with(at, UNICODE_MINUS)) {
        token.symbol = '-';
        token.text.length = strlen(UNICODE_MINUS);
    } else if (*at == '=' && (at[1] == '<' || at[1] == '>')) {
        token.symbol = at[token.text.length++];
    } else if ((*at == '<' || *at == '>' || *at == '=') && at[1] == '=') {
        token.text.length++;
    }
    return token;
}

static void read_token(struct lexer *lexer, bool starts_line)
{
    const char *at = lexer->next;
    struct token *token = &lexer->token;
    *token = (struct token){TOKEN_EOF, {at, 0}, .keyword = NO_KEYWORD};
    const char *after =
        is_digit(*at) || *at == '.' ? decimal_scan(at, lexer->end, '.', &token->number) : NULL;
    if (after) {
        token->kind = TOKEN_NUMBER;
        token->text.length = (size_t)(after - at);
    } else if (at < lexer->end && *at != '/' && (token->text = word_at(at)).length > 0) {
        token->kind = TOKEN_NAME;
        if (starts_line)
            find_keyword(token);
    } else if (at < lexer->end) {
        *token = symbol_at(at);
    }
    token->starts_line = starts_line;
    lexer->next = at + token->text.length;
}

struct lexer lexer_start(const chimera_source *source)
{
    struct lexer lexer = {source->text, source->text + source->text_length};
    /* Before the first keyword, these marks can start no name. */
    for (skip_space(&lexer); *lexer.next && strchr("#%!/", *lexer.next); skip_space(&lexer))
        lexer.next = strchrnul(lexer.next, '\n');
    read_token(&lexer, true);
    return lexer;
}

void lexer_advance(struct lexer *lexer)
{
    read_token(lexer, skip_space(lexer));
}

bool lexer_take(struct lexer *lexer, char symbol)
{
    bool is_there = lexer->token.symbol == symbol;
    if (is_there)
        lexer_advance(lexer);
    return is_there;
}

/* Labels such as 1st or max-load are several tokens. */
struct field lexer_take_label(struct lexer *lexer)
{
    const char *start = lexer->token.text.text;
    struct lexer ahead = {start, lexer->end};
    if (lexer->token.kind == TOKEN_NAME || lexer->token.kind == TOKEN_NUMBER)
        while ((unsigned char)*ahead.next > ' ' && !strchr(":\\<>=", *ahead.next) &&
               !starts_with(ahead.next, NO_BREAK_SPACE))
            ahead.next++;
    const struct field label = {start, (size_t)(ahead.next - start)};
    skip_space(&ahead);
    if (label.length == 0 || *ahead.next != ':')
        return (struct field){start, 0};
    lexer->next = ahead.next + 1;
    lexer_advance(lexer);
    return label;
}
