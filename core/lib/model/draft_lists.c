#include "lib/model/draft_lists.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"

#include <math.h>

void constraint_list_add_entry(struct constraint_list *list, int32_t variable, double factor)
{
    *APPEND(list->entries, list->entry_count) = (chimera_entry){variable, factor};
}

void constraint_list_add_exactly(struct constraint_list *list, int32_t variable,
                                 struct long_decimal factor)
{
    for (double part = 0; (part = long_decimal_take_double(&factor)) != 0;)
        constraint_list_add_entry(list, variable, part);
    list->lost_digits |= factor.mantissa != 0;
}

void constraint_list_end(struct constraint_list *list, chimera_constraint heading)
{
    heading.name = heading.name ? copy_text(heading.name) : NULL;
    heading.entry_count = (int32_t)(list->entry_count - list->first_open_entry);
    list->first_open_entry = list->entry_count;
    *APPEND(list->items, list->count) = heading;
}

/* A bound with more digits than a double becomes the row's constant. */
void constraint_list_end_exactly(struct constraint_list *list, chimera_constraint heading,
                                 struct long_decimal lower, struct long_decimal upper)
{
    double *bounds[] = {&heading.lower, &heading.upper};
    const struct long_decimal given[] = {lower, upper};
    const struct long_decimal shifts[] = {{0}, isfinite(heading.lower) ? lower : upper};
    bool fits = false;
    struct long_decimal shift = {0};
    for (size_t attempt = 0; !fits && attempt < COUNT_OF(shifts); attempt++) {
        shift = shifts[attempt];
        fits = true;
        for (size_t side = 0; side < COUNT_OF(bounds); side++) {
            if (!isfinite(*bounds[side]))
                continue;
            struct long_decimal rest = long_decimal_difference(given[side], shift);
            *bounds[side] = long_decimal_take_double(&rest);
            fits &= rest.mantissa == 0;
        }
    }
    list->lost_digits |= !fits;
    constraint_list_add_exactly(list, CHIMERA_NONE,
                                (struct long_decimal){-shift.mantissa, shift.exponent});
    constraint_list_end(list, heading);
}

void constraint_list_copy(struct constraint_list *list, const chimera_model *model,
                          int32_t constraint)
{
    const chimera_constraint *own = &model->constraints[constraint];
    const struct whole_row *row = whole_row_of(model, constraint);
    for (int32_t i = 0; i < own->entry_count; i++)
        constraint_list_add_exactly(list, own->entries[i].variable,
                                    (struct long_decimal){row->factors[i], row->place});
    constraint_list_end_exactly(list, *own, (struct long_decimal){row->lower, row->place},
                                (struct long_decimal){row->upper, row->place});
}

void draft_set_constraints(chimera_draft *draft, struct constraint_list *list)
{
    for (size_t i = 0, first = 0; i < list->count; first += (size_t)list->items[i++].entry_count)
        list->items[i].entries = list->entries ? list->entries + first : NULL;
    draft->constraints = list->items;
    draft->constraint_count = list->count;
}

void constraint_list_free(struct constraint_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free((void *)list->items[i].name);
    free(list->items);
    free(list->entries);
}

void product_list_add(struct product_list *list, const int32_t *variables, int32_t degree,
                      double weight)
{
    for (int32_t i = 0; i < degree; i++)
        *APPEND(list->variables, list->variable_count) = variables[i];
    *APPEND(list->items, list->count) = (chimera_product){NULL, degree, weight};
}

void product_list_add_exactly(struct product_list *list, const int32_t *variables, int32_t degree,
                              struct long_decimal weight)
{
    for (double part = 0; (part = long_decimal_take_double(&weight)) != 0;)
        product_list_add(list, variables, degree, part);
    list->lost_digits |= weight.mantissa != 0;
}

void draft_set_products(chimera_draft *draft, struct product_list *list)
{
    for (size_t i = 0, first = 0; i < list->count; first += (size_t)list->items[i++].degree)
        list->items[i].variables = list->variables ? list->variables + first : NULL;
    draft->products = list->items;
    draft->product_count = list->count;
}

void product_list_free(struct product_list *list)
{
    free(list->items);
    free(list->variables);
}
