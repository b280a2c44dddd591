#include "host/plan/reading_keys.h"

#include "host/base/quantity.h"

/* The choices are in the order of the enumerations, which start with "unstated". */
static int chosen(const struct settings *keys, const char *name, int otherwise)
{
    const chimera_value *value = settings_value(keys, name);
    return value->is_set ? value->choice + 1 : otherwise;
}

bool reading_keys_apply(const struct reader *reader, const struct settings *keys,
                        struct file_reading *reading)
{
    const chimera_value *format = settings_value(keys, "format");
    const struct setting *unit = settings_get(keys, "unit");
    reading->problem = chosen(keys, "problem", (int)reading->problem);
    reading->sense = chosen(keys, "sense", (int)reading->sense);
    reading->pairs = chosen(keys, "pairs", (int)reading->pairs);
    const char *encoding = settings_value(keys, "encoding")->text;
    if (*encoding) /* to iconv, "" is the locale's */
        reading->encoding = encoding;
    if (format->is_set) {
        reading->format_name = format->text;
        reading->format =
            registry_find(reader->registry, CHIMERA_FORMAT, format->text, reader->error);
    }
    return !unit->node ||
           parse_fraction(unit->value.text, &reading->unit_numerator, &reading->unit_denominator) ||
           NODE_FAIL(unit->node, reader->error,
                     "unit must be a positive number or fraction, such as 0.1 or 1/75, not '%s'",
                     unit->value.text);
}
