#include "common/formats/python_text.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST_TUPLE = 8, LONGEST_OPENING = 100 };

static bool take_text(struct python *python, const char *text)
{
    size_t length = strlen(text);
    bool is_there =
        (size_t)(python->end - python->at) >= length && memcmp(python->at, text, length) == 0;
    python->at += is_there ? length : 0;
    return is_there;
}

char python_peek(struct python *python)
{
    while (python->at < python->end) {
        if (*python->at == '#') {
            const char *line_end = memchr(python->at, '\n', (size_t)(python->end - python->at));
            python->at = line_end ? line_end : python->end;
        } else if (isspace((unsigned char)*python->at)) {
            python->at++;
        } else if (!take_text(python, "\xC2\xA0")) {
            return *python->at;
        }
    }
    return 0;
}

bool python_take(struct python *python, char symbol)
{
    bool is_there = python_peek(python) == symbol;
    python->at += is_there;
    return is_there;
}

bool python_find_opening(struct python *python, char bracket)
{
    if (isdigit((unsigned char)python_peek(python)))
        return false;
    const char *at = python->at;
    char last = '=';
    for (; at < python->end && at - python->at < LONGEST_OPENING && *at != bracket; at++) {
        if (!isalnum((unsigned char)*at) && (!*at || !strchr("_.:=(<>', \t", *at)))
            return false;
        if (!isblank((unsigned char)*at) && (*at != ',' || last == '>'))
            last = *at;
    }
    if (at == python->end || *at != bracket || !strchr("=(,:", last))
        return false;
    python->at = at;
    return true;
}

/* Since NumPy 2, a scalar is printed with its type. Returns whether a bracket must follow. */
static bool take_numpy_type(struct python *python)
{
    struct python ahead = *python;
    if (!take_text(&ahead, "np."))
        return false;
    while (ahead.at < ahead.end && (isalnum((unsigned char)*ahead.at) || *ahead.at == '_'))
        ahead.at++;
    bool is_call = take_text(&ahead, "(");
    if (is_call)
        *python = ahead;
    return is_call;
}

static bool take_number(struct python *python, struct field *digits, double *value)
{
    python_peek(python);
    struct python ahead = *python;
    bool is_wrapped = take_numpy_type(&ahead);
    const char *start = ahead.at;
    bool has_typeset_minus = take_text(&ahead, UNICODE_MINUS);
    ahead.at = ahead.at < ahead.end ? decimal_scan(ahead.at, ahead.end, '.', value) : NULL;
    if (!ahead.at ||
        (ahead.at < ahead.end && (isalnum((unsigned char)*ahead.at) || *ahead.at == '_' ||
                                  *ahead.at == '.' || *ahead.at == '-' || *ahead.at == '+')))
        return false;
    *digits = (struct field){start, (size_t)(ahead.at - start)};
    *value = has_typeset_minus ? -*value : *value;
    if (is_wrapped && !python_take(&ahead, ')'))
        return false;
    *python = ahead;
    return true;
}

bool python_number(struct python *python, double *value)
{
    struct field text;
    return python_number_with_text(python, &text, value);
}

bool python_number_with_text(struct python *python, struct field *text, double *value)
{
    if (take_number(python, text, value))
        return true;
    *text = field_of_text("");
    *value = take_text(python, "True");
    return *value != 0 || take_text(python, "False");
}

bool python_string(struct python *python, struct field *content)
{
    python_peek(python);
    struct python ahead = *python;
    bool is_wrapped = take_numpy_type(&ahead);
    char quote = python_peek(&ahead);
    if (quote != '\'' && quote != '"')
        return false;
    const char *start = ++ahead.at;
    for (; ahead.at < ahead.end && *ahead.at && *ahead.at != quote && *ahead.at != '\n'; ahead.at++)
        ahead.at += *ahead.at == '\\' && ahead.at + 1 < ahead.end && ahead.at[1] >= ' ';
    *content = (struct field){start, (size_t)(ahead.at - start)};
    if (!take_text(&ahead, quote == '"' ? "\"" : "'") || (is_wrapped && !python_take(&ahead, ')')))
        return false;
    *python = ahead;
    return true;
}

/* Within a tuple, strings keep their quotes. */
static bool print_label(struct python *python, FILE *stream, int depth)
{
    struct field text;
    double value = 0;
    if (take_number(python, &text, &value))
        return fprintf(stream, "%.*s", (int)text.length, text.text) > 0;
    if (python_string(python, &text))
        return fprintf(stream, depth > 0 ? "'%.*s'" : "%.*s", (int)text.length, text.text) > 0;
    if (depth == DEEPEST_TUPLE || !python_take(python, '('))
        return false;
    fputc('(', stream);
    for (bool is_first = true; !python_take(python, ')'); is_first = false) {
        fputs(is_first ? "" : ", ", stream);
        if (!print_label(python, stream, depth + 1) ||
            (!python_take(python, ',') && python_peek(python) != ')'))
            return false;
    }
    fputc(')', stream);
    return true;
}

char *python_label(struct python *python)
{
    struct field text;
    double value = 0;
    if (take_number(python, &text, &value))
        return copy_span(text.text, text.length);
    struct python ahead = *python;
    struct text_builder builder;
    bool is_label = print_label(&ahead, text_builder_open(&builder), 0);
    char *label = text_builder_close(&builder);
    if (is_label)
        *python = ahead;
    else
        free(label);
    return is_label ? label : NULL;
}

static bool is_closing(char mark)
{
    return mark == ')' || mark == ']' || mark == '}';
}

void python_skip_value(struct python *python)
{
    size_t depth = 0;
    struct field ignored;
    for (char next = 0;
         (next = python_peek(python)) && (depth > 0 || (next != ',' && !is_closing(next)));) {
        if ((next == '"' || next == '\'') && python_string(python, &ignored))
            continue;
        depth += next == '(' || next == '[' || next == '{';
        depth -= is_closing(next);
        python->at++;
    }
}
