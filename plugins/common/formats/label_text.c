#include "common/formats/label_text.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <math.h>

/* False for what can be no label, or is a number that has lost digits. */
static bool print_label(FILE *stream, const json_t *label)
{
    if (json_is_string(label))
        return json_dumpf(label, stream, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) == 0;
    if (json_is_real(label)) {
        fputs(decimal_text(json_real_value(label)).text, stream);
        return fabs(json_real_value(label)) < EXACT_INTEGER_LIMIT;
    }
    bool is_label = json_is_array(label);
    fputc('[', stream);
    for (size_t i = 0; is_label && i < json_array_size(label); i++) {
        fputs(i > 0 ? ", " : "", stream);
        is_label = print_label(stream, json_array_get(label, i));
    }
    fputc(']', stream);
    return is_label;
}

char *label_text(const json_t *label)
{
    if (json_is_string(label))
        return copy_text(json_string_value(label));
    if (json_is_real(label) && fabs(json_real_value(label)) < EXACT_INTEGER_LIMIT)
        return copy_text(decimal_text(json_real_value(label)).text);
    struct text_builder builder;
    bool is_label = print_label(text_builder_open(&builder), label);
    char *text = text_builder_close(&builder);
    if (!is_label)
        free(text);
    return is_label ? text : NULL;
}
