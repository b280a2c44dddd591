/* Whole numbers from 0, of any size. */
#ifndef COMMON_NATURAL_H
#define COMMON_NATURAL_H

#include <stddef.h>
#include <stdint.h>

/* The lowest limb comes first, and the highest may be 0. It starts zeroed, as 0, and the owner
 * frees the limbs. */
struct natural {
    uint64_t *limbs;
    size_t length, capacity;
};

void natural_set(struct natural *number, uint64_t value);
/* The second operand may be any limbs but the number's own. */
void natural_add(struct natural *number, const uint64_t *limbs, size_t length);
void natural_multiply(struct natural *number, const uint64_t *limbs, size_t length);
/* In decimal. The caller frees it. */
char *natural_text(const struct natural *number);

#endif
