#include "common/elimination/natural.h"

#include "lib/base/memory.h"

#include <inttypes.h>

enum { LIMB_BITS = 64, DIGITS_IN_GROUP = 19 };
#define GROUP_LIMIT 10000000000000000000U

/* To this length, with zeros. */
static void lengthen(struct natural *number, size_t length)
{
    if (!number->limbs || length > number->capacity) {
        number->capacity = 2 * length;
        number->limbs = reallocate(number->limbs, number->capacity, sizeof *number->limbs);
    }
    while (number->length < length)
        number->limbs[number->length++] = 0;
}

static void trim(struct natural *number)
{
    while (number->length > 0 && number->limbs[number->length - 1] == 0)
        number->length--;
}

void natural_set(struct natural *number, uint64_t value)
{
    number->length = 0;
    natural_add(number, &value, 1);
}

/* Adds factor * limbs from this place on. The number has room for the carry. */
static void add_multiple(struct natural *number, size_t place, const uint64_t *limbs, size_t length,
                         uint64_t factor)
{
    __uint128_t carry = 0;
    for (size_t i = 0; i < length || carry > 0; i++, carry >>= LIMB_BITS) {
        carry += number->limbs[place + i] + (i < length ? (__uint128_t)limbs[i] * factor : 0);
        number->limbs[place + i] = (uint64_t)carry;
    }
}

void natural_add(struct natural *number, const uint64_t *limbs, size_t length)
{
    lengthen(number, (length > number->length ? length : number->length) + 1);
    add_multiple(number, 0, limbs, length, 1);
    trim(number);
}

/* From the highest limb down, so that each is read before a sum reaches its place. */
void natural_multiply(struct natural *number, const uint64_t *limbs, size_t length)
{
    size_t place = number->length;
    lengthen(number, place + length);
    while (place-- > 0) {
        const uint64_t factor = number->limbs[place];
        number->limbs[place] = 0;
        add_multiple(number, place, limbs, length, factor);
    }
    trim(number);
}

char *natural_text(const struct natural *number)
{
    struct natural rest = {0};
    natural_add(&rest, number->limbs, number->length);
    uint64_t *groups = allocate(2 * rest.length + 1, sizeof *groups);
    size_t count = 0;
    do {
        __uint128_t remainder = 0;
        for (size_t i = rest.length; i-- > 0;) {
            remainder = remainder << LIMB_BITS | rest.limbs[i];
            rest.limbs[i] = (uint64_t)(remainder / GROUP_LIMIT);
            remainder %= GROUP_LIMIT;
        }
        groups[count++] = (uint64_t)remainder;
        trim(&rest);
    } while (rest.length > 0);
    struct text_builder text;
    text_builder_open(&text);
    for (size_t i = count; i-- > 0;)
        fprintf(text.stream, "%0*" PRIu64, i + 1 < count ? DIGITS_IN_GROUP : 1, groups[i]);
    free(groups);
    free(rest.limbs);
    return text_builder_close(&text);
}
