#include "tokens.h"

#include "lib/base/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool reject(struct tokens *tokens, const char *format, ...)
{
    if (tokens->has_failed)
        return false;
    ERROR_FROM_ARGUMENTS(&tokens->error, format);
    tokens->has_failed = true;
    return FAIL(&tokens->error, "line %ld: %s", tokens->line + 1, tokens->error.message);
}

const char *next_word(struct tokens *tokens)
{
    int next = tokens->has_failed ? -1 : gzgetc(tokens->file);
    for (; next >= 0 && next <= ' '; next = gzgetc(tokens->file))
        tokens->line += next == '\n';
    size_t length = 0;
    for (; next > ' ' && length + 1 < sizeof tokens->word; next = gzgetc(tokens->file))
        tokens->word[length++] = (char)(next < 127 ? next : '?');
    tokens->word[length] = '\0';
    if (next == '\n')
        gzungetc(next, tokens->file);
    else if (next > ' ')
        reject(tokens, "'%s...' is too long", tokens->word);
    return tokens->word;
}

bool expect_word(struct tokens *tokens, const char *word)
{
    return strcmp(next_word(tokens), word) == 0 ||
           reject(tokens, "expected '%s', not '%s'", word, tokens->word);
}

int64_t next_number(struct tokens *tokens, int64_t lowest, int64_t highest)
{
    char *end = NULL;
    int64_t number = strtoll(next_word(tokens), &end, 10);
    if (end > tokens->word && *end == '\0' && number >= lowest && number <= highest)
        return number;
    reject(tokens, "expected a number from %" PRId64 " to %" PRId64 ", not '%s'", lowest, highest,
           tokens->word);
    return lowest;
}

int64_t number_after(struct tokens *tokens, const char *word, int64_t lowest, int64_t highest)
{
    expect_word(tokens, word);
    return next_number(tokens, lowest, highest);
}

double decimal_after(struct tokens *tokens, const char *word)
{
    double value = 0;
    expect_word(tokens, word);
    next_word(tokens);
    if (decimal_parse(tokens->word, strlen(tokens->word), '.', &value) && isfinite(value))
        return value;
    reject(tokens, "expected a decimal number, not '%s'", tokens->word);
    return 0;
}
