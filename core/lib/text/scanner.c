#include "lib/text/scanner.h"

#include "lib/base/memory.h"
#include "lib/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

struct scanner scanner_start(const char *path, const char *text, size_t length)
{
    return (struct scanner){.path = path, .text = text, .end = text + length, .next = text};
}

/* Counts the no-break spaces that come with pasted text. */
static size_t blank_length(const char *at, const char *end)
{
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v')
        return 1;
    return *at == '\xC2' && at + 1 < end && at[1] == '\xA0' ? 2 : 0;
}

static size_t comment_mark_length(const char *at, const char *end)
{
    if (*at == '#' || *at == '%')
        return 1;
    return *at == '/' && at + 1 < end && at[1] == '/' ? 2 : 0;
}

static bool is_delimiter(const struct splitter *splitter, char character)
{
    if (splitter->delimiter)
        return character == splitter->delimiter;
    return character == ';' || (character == ',' && splitter->commas_separate);
}

/* Returns how many delimiters it passed. */
static int skip_separator(struct splitter *splitter, bool *has_comma)
{
    int delimiters = 0;
    while (splitter->at < splitter->end) {
        size_t length = 1;
        if (is_delimiter(splitter, *splitter->at))
            delimiters++;
        else if ((length = blank_length(splitter->at, splitter->end)) == 0)
            break;
        *has_comma |= *splitter->at == ',';
        splitter->at += length;
    }
    return delimiters;
}

static const char *closing_quote(const char *at, const char *end)
{
    while ((at = memchr(at + 1, '"', (size_t)(end - at - 1))) && at + 1 < end && at[1] == '"')
        at++;
    return at;
}

/* The bracket that closes the one at `at`, or NULL. */
static const char *closing_bracket(const char *at, const char *end)
{
    char quote = 0;
    for (size_t depth = 0; at < end; at++) {
        if (quote)
            quote = (char)(*at == quote ? 0 : quote);
        else if ((*at == '\'' || *at == '"') && strchr("([{,: ", at[-1]))
            quote = *at;
        else if (*at == '(' || *at == '[' || *at == '{')
            depth++;
        else if ((*at == ')' || *at == ']' || *at == '}') && --depth == 0)
            return at;
    }
    return NULL;
}

/* Where the character at `at` ends, or the brackets that it opens if those are kept whole. */
static const char *pass_character(struct splitter *splitter, const char *at)
{
    if (!splitter->keeps_brackets || (*at != '(' && *at != '[' && *at != '{'))
        return at + 1;
    const char *closing = closing_bracket(at, splitter->end);
    splitter->keeps_brackets = closing != NULL; /* or each further one would search again */
    return (closing ? closing : at) + 1;
}

static struct field take_field(struct splitter *splitter)
{
    const char *start = splitter->at, *at = start, *end = splitter->end;
    const char *quote = *start == '"' ? closing_quote(start, end) : NULL;
    if (quote) {
        splitter->at = quote + 1;
        return (struct field){start + 1, (size_t)(quote - start - 1)};
    }
    while (at < end &&
           ((*at >= '-' && *at <= '9') ||
            (!is_delimiter(splitter, *at) && (splitter->delimiter || blank_length(at, end) == 0))))
        at = pass_character(splitter, at);
    splitter->at = at;
    while (at[-1] == ' ')
        at--;
    return (struct field){start, (size_t)(at - start)};
}

struct splitter splitter_start(const struct row *row, char delimiter)
{
    return (struct splitter){row->start, row->end, delimiter, true, .keeps_brackets = true};
}

bool splitter_next(struct splitter *splitter, struct field *field)
{
    do {
        bool has_comma = false;
        int delimiters = skip_separator(splitter, &has_comma);
        if (splitter->at == splitter->end || comment_mark_length(splitter->at, splitter->end) > 0)
            return false;
        if (splitter->taken == 1)
            splitter->commas_separate = has_comma;
        splitter->has_gap |= delimiters > 1 && splitter->taken > 0 && splitter->delimiter != '\t';
        *field = take_field(splitter);
        splitter->has_gap |= field->length == 0 && splitter->taken > 0;
    } while (field->length == 0);
    splitter->taken++;
    return true;
}

char row_delimiter(const struct row *row)
{
    const char *end = row->comment.text ? row->comment.text : row->end;
    struct splitter splitter = {row->start, end, .keeps_brackets = true};
    char delimiter = 0;
    for (const char *at = row->start; at < end;) {
        if (*at == ';' || (*at == '\t' && delimiter != ';') || (*at == ',' && !delimiter))
            delimiter = *at;
        const char *quote = *at == '"' ? closing_quote(at, end) : NULL;
        at = quote ? quote + 1 : pass_character(&splitter, at);
    }
    return delimiter;
}

bool row_starts_empty(const struct row *row)
{
    const char *at = row->start;
    at += row->end - at > 2 && at[0] == '"' && at[1] == '"' ? 2 : 0;
    return at < row->end && (*at == ',' || *at == ';' || *at == '\t');
}

static void split_row(struct row *row, const char *from, char delimiter,
                      const struct scanner *scanner)
{
    struct splitter splitter = {from, row->end, delimiter, true, scanner->keeps_brackets};
    row->field_count = 0;
    row->comment.text = NULL;
    row->has_gap = false;
    for (;;) {
        bool has_comma = false;
        int delimiters = skip_separator(&splitter, &has_comma);
        if (splitter.at == splitter.end)
            return;
        bool is_quoted_row = row->field_count == 0 && *splitter.at == '"';
        const char *mark = splitter.at + (is_quoted_row && splitter.at + 1 < splitter.end);
        size_t mark_length = comment_mark_length(mark, row->end);
        if (mark_length > 0 && !scanner->has_no_comments) {
            row->comment =
                (struct field){mark + mark_length, (size_t)(row->end - mark) - mark_length};
            return;
        }
        if (row->field_count > ROW_MAX_FIELDS)
            return;
        if (row->field_count == 1)
            splitter.commas_separate = has_comma;
        row->has_gap |= delimiters > 1 && row->field_count > 0;
        /* In a table, empty fields keep their column. */
        for (int empty = row->field_count > 0; delimiter && empty < delimiters; empty++)
            if (row->field_count < ROW_MAX_FIELDS)
                row->fields[row->field_count++] = (struct field){splitter.at, 0};
        struct field field = take_field(&splitter);
        if (row->field_count < ROW_MAX_FIELDS)
            row->fields[row->field_count] = field;
        row->field_count += field.length > 0 || delimiter;
    }
}

bool scanner_next(struct scanner *scanner)
{
    struct row *row = &scanner->row;
    while (scanner->next < scanner->end) {
        const char *newline = memchr(scanner->next, '\n', (size_t)(scanner->end - scanner->next));
        row->line++;
        row->start = scanner->next;
        row->end = newline ? newline : scanner->end;
        scanner->next = newline ? newline + 1 : scanner->end;
        /* Spreadsheets may name their separator on the first line. */
        if (row->line == 1 && row->end - row->start == 5 && memcmp(row->start, "sep=", 4) == 0)
            continue;
        split_row(row, row->start, scanner->delimiter, scanner);
        if (row->field_count > 0 || row->comment.text)
            return true;
    }
    return false;
}

bool scanner_next_data(struct scanner *scanner)
{
    while (scanner_next(scanner))
        if (scanner->row.field_count > 0)
            return true;
    return false;
}

void scanner_pass_lines(struct scanner *scanner, size_t count, const char *next)
{
    if (count == 0)
        return;
    scanner->next = scanner->row.start = scanner->row.end = next;
    scanner->row.line += count;
    scanner->row.field_count = 0;
}

bool scanner_more_fields(struct scanner *scanner)
{
    struct row *row = &scanner->row;
    if (row->field_count <= ROW_MAX_FIELDS)
        return false;
    struct field last = row->fields[ROW_MAX_FIELDS - 1];
    split_row(row, last.text + last.length + (last.text[-1] == '"'), scanner->delimiter, scanner);
    return true;
}

void scanner_error(const struct scanner *scanner, size_t field, struct error *error,
                   const char *format, ...)
{
    const struct row *row = &scanner->row;
    bool exists = field < row->field_count && field < ROW_MAX_FIELDS;
    const char *at = exists ? row->fields[field].text : row->end;
    ERROR_FROM_ARGUMENTS(error, format);
    error_format(error, "%s:%zu:%zu: %s", scanner->path, row->line ? row->line : 1,
                 1 + (row->start ? text_width(row->start, (size_t)(at - row->start)) : 0),
                 error->message);
}

struct row row_split_at(const struct scanner *scanner, char delimiter)
{
    struct row row = scanner->row;
    split_row(&row, row.start, delimiter, scanner);
    return row;
}

size_t row_column_named(const struct row *row, const char *names)
{
    for (size_t column = 0; column < row->field_count && column < ROW_MAX_FIELDS; column++)
        if (field_is_one_of(row->fields[column], names))
            return column;
    return ROW_MAX_FIELDS;
}

bool scanner_take_header(struct scanner *scanner, const char *const *names, size_t count,
                         size_t *columns)
{
    static const char delimiters[] = {'\t', ';', ',', '\0'};
    for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
        struct row header = row_split_at(scanner, delimiters[i]);
        size_t found = 0;
        while (found < count &&
               (columns[found] = row_column_named(&header, names[found])) < ROW_MAX_FIELDS)
            found++;
        if (found == count) {
            scanner->row = header;
            scanner->delimiter = delimiters[i];
            return true;
        }
    }
    return false;
}

bool scanner_expect_column(const struct scanner *scanner, size_t column, size_t width,
                           const char *what, struct error *error)
{
    const struct row *row = &scanner->row;
    if (row->field_count > width)
        return SCANNER_FAIL(scanner, width, error, "this row has more columns than the header");
    return (column < row->field_count && row->fields[column].length > 0) ||
           SCANNER_FAIL(scanner, column, error, "this row lacks its %s", what);
}

bool scanner_expect(const struct scanner *scanner, size_t count, const char *shape,
                    struct error *error)
{
    size_t found = scanner->row.field_count;
    if (found != count)
        return SCANNER_FAIL(scanner, count, error, "this line has %zu%s field%s; expected %zu: %s",
                            found, found > ROW_MAX_FIELDS ? " or more" : "", found == 1 ? "" : "s",
                            count, shape);
    return !scanner->row.has_gap ||
           SCANNER_FAIL(scanner, 0, error, "this line has an empty field; expected %s", shape);
}

static bool shows_decimal_comma(const struct scanner *scanner)
{
    struct scanner search =
        scanner_start("", scanner->text, (size_t)(scanner->end - scanner->text));
    search.delimiter = scanner->delimiter;
    while (scanner_next_data(&search)) {
        for (size_t i = 0; i < search.row.field_count && i < ROW_MAX_FIELDS; i++) {
            struct field field = search.row.fields[i];
            if (field.text && memchr(field.text, ',', field.length) && field_is_number(field) &&
                !field_may_group_thousands(field))
                return true;
        }
    }
    return false;
}

bool scanner_real(struct scanner *scanner, size_t field, double *value, struct error *error)
{
    struct field number = scanner->row.fields[field];
    char mark = '.';
    if (!field_to_real(number, mark, value) && !field_to_real(number, mark = ',', value))
        return SCANNER_FAIL(scanner, field, error,
                            "'%.*s' is not a number; write one such as -1, 0.25 or 3e-2",
                            FIELD_ARGUMENTS(number));
    if (isinf(*value))
        return SCANNER_FAIL(scanner, field, error, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(number));
    if (mark == scanner->decimal_mark || !memchr(number.text, mark, number.length))
        return true;
    if (scanner->decimal_mark)
        return SCANNER_FAIL(scanner, field, error,
                            "'%.*s' has another decimal mark than earlier numbers; use '%c' "
                            "throughout, and do not group thousands",
                            FIELD_ARGUMENTS(number), scanner->decimal_mark);
    if (mark == ',' && field_may_group_thousands(number) && !shows_decimal_comma(scanner))
        return SCANNER_FAIL(scanner, field, error,
                            "the comma in '%.*s' may mark decimals or thousands; write a decimal "
                            "point, or leave the comma out",
                            FIELD_ARGUMENTS(number));
    scanner->decimal_mark = mark;
    return true;
}

bool scanner_integer(const struct scanner *scanner, size_t field, const char *what, int64_t lowest,
                     int64_t highest, int64_t *value, struct error *error)
{
    struct field number = scanner->row.fields[field];
    return (field_to_integer(number, value) && *value >= lowest && *value <= highest) ||
           SCANNER_FAIL(scanner, field, error,
                        "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%.*s'",
                        what, lowest, highest, FIELD_ARGUMENTS(number));
}

static const char *skip_filler(const char *at, const char *end)
{
    while (at < end && (strchr(",;\"", *at) || blank_length(at, end) > 0))
        at += *at == '\xC2' ? 2 : 1;
    return at;
}

bool scanner_setting(struct scanner *scanner, const char *key)
{
    struct row *row = &scanner->row;
    size_t key_length = strlen(key);
    if (!row->comment.text || row->field_count > 0)
        return false;
    const char *at = skip_filler(row->comment.text, row->end);
    if ((size_t)(row->end - at) <= key_length || strncasecmp(at, key, key_length) != 0)
        return false;
    at = skip_filler(at + key_length, row->end);
    if (at == row->end || (*at != '=' && *at != ':'))
        return false;
    const char *start = at = skip_filler(at + 1, row->end);
    while (at < row->end && blank_length(at, row->end) == 0 && *at != ';' && *at != '"')
        at++;
    while (at > start && at[-1] == ',')
        at--;
    row->fields[row->field_count++] = (struct field){start, (size_t)(at - start)};
    return true;
}
