/* Growing lists of constraints and of products, to fill a draft. Both start zeroed, and copy what
 * they are given. */
#ifndef LIB_DRAFT_LISTS_H
#define LIB_DRAFT_LISTS_H

#include "lib/base/decimal.h"

#include <chimera/model.h>

struct constraint_list {
    chimera_constraint *items;
    chimera_entry *entries;
    size_t count, entry_count, first_open_entry;
    bool lost_digits; /* of a number that was to be added exactly */
};

/* Adds to the constraint that is not yet ended. With CHIMERA_NONE the factor is a constant. */
void constraint_list_add_entry(struct constraint_list *list, int32_t variable, double factor);
void constraint_list_add_exactly(struct constraint_list *list, int32_t variable,
                                 struct long_decimal factor);
/* Takes all but the entries from `heading`. */
void constraint_list_end(struct constraint_list *list, chimera_constraint heading);
/* The same with these bounds in place of those of `heading` that are finite. */
void constraint_list_end_exactly(struct constraint_list *list, chimera_constraint heading,
                                 struct long_decimal lower, struct long_decimal upper);
/* Adds one of a model's constraints with all its digits, on the same variables. */
void constraint_list_copy(struct constraint_list *list, const chimera_model *model,
                          int32_t constraint);
/* The draft borrows from the list, which must not grow meanwhile. */
void draft_set_constraints(chimera_draft *draft, struct constraint_list *list);
void constraint_list_free(struct constraint_list *list);

struct product_list {
    chimera_product *items;
    int32_t *variables;
    size_t count, variable_count;
    bool lost_digits;
};

/* Of any degree, as in a draft. */
void product_list_add(struct product_list *list, const int32_t *variables, int32_t degree,
                      double weight);
void product_list_add_exactly(struct product_list *list, const int32_t *variables, int32_t degree,
                              struct long_decimal weight);
void draft_set_products(chimera_draft *draft, struct product_list *list);
void product_list_free(struct product_list *list);

#endif
