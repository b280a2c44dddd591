/* The sides of a row that is being read, and how its slack variables turn it into a range. */
#ifndef COMMON_SLACK_H
#define COMMON_SLACK_H

#include "lib/model/draft_lists.h"
#include "lib/model/limits.h"

/* Zeroed, both are open. */
struct sides {
    struct long_decimal lower, upper;
    bool has_lower, has_upper;
};

/* These two return false if the result has no room for all its digits. */
bool exact_add(struct long_decimal *sum, struct long_decimal number);
bool exact_multiply(struct long_decimal *product, struct long_decimal factor);
#define ROW_TOO_LONG "has numbers that span more than 36 digits"

/* Moves a constant from the row's sum to its sides. False as above. */
bool sides_subtract(struct sides *sides, struct long_decimal constant);
/* Takes the width of a range, with its sign, off one side to give the other. Writers find widths in
 * doubles, so this gives the short number that they started from: 0.3 - 0.19999999999999998 is 0.1.
 * False as above. */
bool side_subtract_width(struct long_decimal *side, struct long_decimal width);

/* An integer or continuous variable that has no cost, and stands in one hard constraint only. */
struct slack {
    struct long_decimal factor; /* not 0 */
    double lower, upper;        /* infinite if there is none */
    bool is_integer;
    int32_t variable; /* for the caller */
};

/* Of the row's binary variables, and its slacks. Its constant has been moved to the sides. */
struct slack_row {
    struct long_decimal *factors;
    struct slack *slacks;
    size_t factor_count, slack_count;
};

/* Widens the sides, so that just those states meet them for which the slacks have fitting values.
 * Returns NULL. If no range does that, it returns a slack, and `fault` goes on after its name. */
const struct slack *slacks_take_out(const struct slack_row *row, struct sides *sides,
                                    const char **fault);

/* Ends the list's constraint with these sides in place of the heading's. */
void constraint_list_end_with_sides(struct constraint_list *list, chimera_constraint heading,
                                    struct sides sides);

#endif
