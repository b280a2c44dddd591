#include "filter.h"

#include "lib/base/json_values.h"
#include "lib/base/memory.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <string.h>

static bool is_none(const json_t *value)
{
    return !value || json_is_null(value);
}

static double number_of(const json_t *value)
{
    return json_is_boolean(value) ? json_is_true(value) : json_number_or(value, NAN);
}

double feature_order(const json_t *first, const json_t *second)
{
    if (json_is_string(first) && json_is_string(second))
        return (double)strcmp(json_string_value(first), json_string_value(second));
    if (json_is_array(first) && json_is_array(second)) {
        for (size_t i = 0; i < json_array_size(first) && i < json_array_size(second); i++) {
            double order = feature_order(json_array_get(first, i), json_array_get(second, i));
            if (order != 0)
                return order;
        }
        return (double)json_array_size(first) - (double)json_array_size(second);
    }
    if ((is_none(first) && is_none(second)) || json_equal(first, second))
        return 0;
    return number_of(first) - number_of(second);
}

static bool contains(const json_t *collection, const json_t *item)
{
    for (size_t i = 0; i < json_array_size(collection); i++)
        if (feature_order(json_array_get(collection, i), item) == 0)
            return true;
    const char *text = json_string_value(item);
    return text && (json_object_get(collection, text) ||
                    (json_is_string(collection) && strstr(json_string_value(collection), text)));
}

static bool contains_all(const json_t *collection, const json_t *items)
{
    for (size_t i = 0; i < json_array_size(items); i++)
        if (!contains(collection, json_array_get(items, i)))
            return false;
    return json_is_array(items) && !is_none(collection);
}

/* The inner one is a range too, or a number. */
static bool covers(const json_t *range, const json_t *inner)
{
    double first = number_of(json_array_get(range, 0)),
           second = number_of(json_array_get(range, 1));
    for (size_t end = 0; end < 2; end++) {
        double point = number_of(json_array_size(inner) == 2 ? json_array_get(inner, end) : inner);
        if (!(fmin(first, second) <= point && point <= fmax(first, second)))
            return false;
    }
    return json_array_size(range) == 2;
}

/* Ocean puts no brackets between the anchors, so the first of `a|b` need not reach the end. */
static pcre2_code *compile(const json_t *pattern, struct error *error)
{
    if (!json_is_string(pattern)) {
        error_format(error, "the regular expression must be a text");
        return NULL;
    }
    char *anchored = format_text("^%s$", json_string_value(pattern));
    int cause = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)anchored, PCRE2_ZERO_TERMINATED,
                                     PCRE2_ANCHORED | PCRE2_UTF | PCRE2_UCP, &cause, &offset, NULL);
    free(anchored);
    if (!code) {
        PCRE2_UCHAR reason[sizeof error->message];
        pcre2_get_error_message(cause, reason, sizeof reason);
        error_format(error, "the regular expression '%s' is wrong: %s", json_string_value(pattern),
                     (const char *)reason);
    }
    return code;
}

static bool matches(const json_t *text, const json_t *pattern)
{
    struct error ignored;
    pcre2_code *code = json_is_string(text) ? compile(pattern, &ignored) : NULL;
    pcre2_match_data *match = allocated(pcre2_match_data_create(1, NULL));
    bool is_match = code && pcre2_match(code, (PCRE2_SPTR)json_string_value(text),
                                        json_string_length(text), 0, 0, match, NULL) >= 0;
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    return is_match;
}

bool filter_check_pattern(const json_t *value, struct error *error)
{
    pcre2_code *code = compile(value, error);
    bool is_valid = code != NULL;
    pcre2_code_free(code);
    return is_valid;
}

bool filter_holds(const json_t *feature, enum comparison how, const json_t *value)
{
    double order = feature_order(feature, value);
    switch (how) {
    case COMPARE_EQ:
        return order == 0;
    case COMPARE_LT:
        return order < 0;
    case COMPARE_LTE:
        return order <= 0;
    case COMPARE_GT:
        return order > 0;
    case COMPARE_GTE:
        return order >= 0;
    case COMPARE_IN:
        return contains(value, feature);
    case COMPARE_CONTAINS:
        return contains(feature, value);
    case COMPARE_REGEX:
        return matches(feature, value);
    case COMPARE_AVAILABLE:
        return is_none(feature) == (is_none(value) || number_of(value) == 0);
    case COMPARE_COVERS:
        return covers(feature, value);
    case COMPARE_WITHIN:
        return covers(value, feature);
    case COMPARE_ISSUBSET:
        return contains_all(value, feature);
    case COMPARE_ISSUPERSET:
        return contains_all(feature, value);
    }
    return false;
}
