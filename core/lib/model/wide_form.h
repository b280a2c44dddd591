/* The Ising weights as integers of 128 bits, which hold the digits that doubles lose when large and
 * small weights meet. With a unit they are the model's own integers. */
#ifndef LIB_WIDE_FORM_H
#define LIB_WIDE_FORM_H

#include "lib/model/unit.h"

typedef __int128_t wide_t;

/* The sizes of the weights sum to less than 2^115. */
struct wide_form {
    struct unit unit;
    wide_t offset;    /* objective = the given constant + unit * (offset + objective_scale * H) */
    double error;     /* the most that an energy is off; 0 unless the weights span over 33 digits */
    wide_t weights[]; /* the fields, the couplings, and then the products' weights */
};

/* For a model without a unit. The first call builds it, and the model owns it. Any thread. */
const struct wide_form *wide_form_of(const chimera_model *model);

/* For a model without a unit. It holds for whole weights of any kind of problem, and for what the
 * transforms that keep the objective make of them. */
bool energies_differ_by_whole_numbers(const chimera_model *model);

static inline wide_t wide_size(wide_t number)
{
    return number < 0 ? -number : number;
}

/* The divisor is positive. */
static inline wide_t divide_down(wide_t number, wide_t divisor)
{
    return number / divisor - (number % divisor < 0);
}

static inline wide_t divide_up(wide_t number, wide_t divisor)
{
    return -divide_down(-number, divisor);
}

static inline wide_t wide_min(wide_t first, wide_t second)
{
    return first < second ? first : second;
}

static inline wide_t wide_max(wide_t first, wide_t second)
{
    return first > second ? first : second;
}

static inline wide_t wide_common_divisor(wide_t first, wide_t second)
{
    while (second != 0 && first != 1) {
        wide_t remainder = first % second;
        first = second;
        second = remainder;
    }
    return wide_size(first);
}

/* These take any model. */

static inline wide_t wide_field(const chimera_model *model, int32_t spin)
{
    return model->integers ? model->integers->fields[spin] : wide_form_of(model)->weights[spin];
}

static inline wide_t wide_coupling(const chimera_model *model, int32_t edge)
{
    return model->integers ? model->integers->couplings[edge]
                           : wide_form_of(model)->weights[model->spin_count + edge];
}

static inline wide_t wide_product_weight(const chimera_model *model, int32_t product)
{
    return model->integers
               ? model->integers->products[product]
               : wide_form_of(model)->weights[model->spin_count + model->edge_count + product];
}

static inline struct unit wide_unit(const chimera_model *model)
{
    return model->integers ? unit_of(model->integers) : wide_form_of(model)->unit;
}

static inline double wide_error(const chimera_model *model)
{
    return model->integers ? 0 : wide_form_of(model)->error;
}

/* By spin: what turning it alone up from all down adds to the pairwise terms, 2 (h - sum of J). Two
 * that are up add 4 J besides. The caller frees it. */
wide_t *wide_linear_costs(const chimera_model *model);

#endif
