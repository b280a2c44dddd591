#include "host/base/json_text.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

json_t *json_of_number(double value)
{
    if (!isfinite(value))
        return json_null();
    bool is_whole = fabs(value) <= EXACT_INTEGER_LIMIT && value == trunc(value);
    return is_whole ? json_integer((json_int_t)value) : json_real(value);
}

json_t *json_of_text(const char *text)
{
    if (!text)
        return json_null();
    char *copy = text_replace_non_utf8(copy_text(text));
    json_t *string = json_string_nocheck(copy);
    free(copy);
    return string;
}

/* From an opening quote to past the closing one. */
static const char *skip_string(const char *at)
{
    for (at++; *at != '"'; at++)
        at += *at == '\\';
    return at + 1;
}

/* Jansson gives all reals one precision: with 17 digits -2368.2 is -2368.1999999999998, and with
 * fewer some change their value. So they are shortened afterwards. */
char *json_to_text(const json_t *value)
{
    char *text = allocated(json_dumps(value, JSON_ENCODE_ANY));
    const char *copied = text, *end = text + strlen(text);
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    for (const char *at = text; (at = strpbrk(at, "\"-0123456789"));) {
        const char *start = at;
        at = *at == '"' ? skip_string(at) : at + strspn(at, "-0123456789");
        if (*at != '.' && *at != 'e')
            continue;
        double real = 0;
        fwrite(copied, 1, (size_t)(start - copied), stream);
        copied = at = decimal_scan(start, end, '.', &real);
        fputs(decimal_text(real).text, stream);
    }
    fputs(copied, stream);
    free(text);
    return text_builder_close(&builder);
}

void json_print_line(FILE *stream, json_t *value)
{
    char *text = json_to_text(value);
    fprintf(stream, "%s\n", text);
    free(text);
    json_decref(value);
}
