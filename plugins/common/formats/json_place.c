#include "common/formats/json_place.h"

#include "lib/base/digits.h"

static const char *skip_space(const char *at, const char *end)
{
    while (at < end && (unsigned char)*at <= ' ')
        at++;
    return at;
}

const char *json_place_past(const char *at, const char *end, size_t count)
{
    for (bool is_in_string = false; at < end;) {
        char mark = *at++;
        if (mark == '"') {
            is_in_string = !is_in_string;
        } else if (is_in_string) {
            at += mark == '\\' && at < end;
        } else if (mark == ',' || mark == '[' || mark == '{') {
            at = skip_space(at, end);
            if (at < end && *at != ']' && *at != '}' && count-- == 0)
                return at;
        }
    }
    return NULL;
}

/* Counts the values that come before the wanted one. Jansson keeps keys in their order. */
static bool count_up_to(json_t *tree, const json_t *wanted, size_t *count)
{
    const size_t item_count = json_array_size(tree);
    void *member = json_object_iter(tree);
    for (size_t i = 0; member || i < item_count; i++) {
        json_t *child = member ? json_object_iter_value(member) : json_array_get(tree, i);
        if (child == wanted)
            return true;
        ++*count;
        if (count_up_to(child, wanted, count))
            return true;
        member = json_object_iter_next(tree, member);
    }
    return false;
}

const char *json_place_of(const char *start, const char *end, json_t *root, const json_t *value)
{
    size_t count = 0;
    const char *place =
        count_up_to(root, value, &count) ? json_place_past(start, end, count) : NULL;
    return place ? place : skip_space(start, end);
}

/* The text is valid, and has a key at this place. */
static const char *skip_key(const char *at, const char *end)
{
    for (at++; *at != '"'; at++)
        at += *at == '\\';
    return skip_space(skip_space(at + 1, end) + 1, end);
}

static bool is_in_number(char mark)
{
    return is_digit(mark) || mark == '-' || mark == '+' || mark == '.' || mark == 'e' ||
           mark == 'E';
}

static struct field number_at(const char *at, const char *end)
{
    struct field text = {at, 0};
    while (at + text.length < end && is_in_number(at[text.length]))
        text.length++;
    return text;
}

bool json_may_have_number(const char *start, const char *end, size_t length)
{
    /* Each window is read from its end, so that most of the text is passed over. */
    while ((size_t)(end - start) >= length) {
        const char *at = start + length;
        while (at > start && is_in_number(at[-1]))
            at--;
        if (at == start)
            return true;
        start = at;
    }
    return false;
}

/* Returns the place of the last value below the tree, or `at` if it has none. */
static const char *visit_below(const char *at, const char *end, json_t *tree,
                               json_number_visitor *visit, void *context)
{
    const size_t item_count = json_array_size(tree);
    void *member = json_object_iter(tree);
    for (size_t i = 0; member || i < item_count; i++) {
        json_t *child = member ? json_object_iter_value(member) : json_array_get(tree, i);
        const char *next = json_place_past(at, end, 0);
        if (!next)
            break;
        at = member ? skip_key(next, end) : next;
        if (json_is_number(child))
            visit(context, child, number_at(at, end));
        at = visit_below(at, end, child, visit, context);
        member = json_object_iter_next(tree, member);
    }
    return at;
}

void json_visit_numbers(const char *start, const char *end, json_t *root,
                        json_number_visitor *visit, void *context)
{
    visit_below(start, end, root, visit, context);
}
