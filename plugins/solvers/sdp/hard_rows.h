/* A model's hard constraints as rows b over the spins, with the constant +1 as the last spin:
 *
 *     -half_range <= b' s <= half_range,  in steps of 2.
 *
 * So a half range of 0 makes an equation, and one of 1 a row with (b' s)^2 = 1. Long numbers are
 * rounded to short ones, and the range is widened to make up for that. */
#ifndef SDP_HARD_ROWS_H
#define SDP_HARD_ROWS_H

#include <chimera/model.h>

struct whole_entry {
    int32_t spin, factor;
};

/* A constraint, and what its numbers are divided by: divisor * 2^shift. */
struct row_source {
    int32_t constraint, shift;
    int64_t divisor;
};

struct hard_row {
    int32_t first, count; /* of its entries; the last is the constant's, and may be 0 */
    int32_t first_source, source_count;
    int32_t half_range; /* negative if no state can meet it */
    int32_t slot; /* its number among the equations, or the rows with products; or CHIMERA_NONE */
};

/* A slack cannot be negative in a feasible state. It is 1 + s or 1 - s for a spin, and half_range +
 * b' s or half_range - b' s for a row. Its number is 2 * k, plus 1 for the second of these, where k
 * counts the spins or nodes, and then the rows. */
struct slack_product {
    int32_t first, second;
    double amount; /* twice this times the product is taken out of the energy */
};

struct hard_rows {
    const chimera_model *model;
    struct hard_row *rows;
    struct whole_entry *entries;
    struct row_source *sources;
    size_t count, entry_count;
    int32_t equation_count, product_row_count;
    /* Products of equations, which leave the energy of a feasible state as it is. The graph has
     * them, apart from this constant, which is rounded down. */
    struct slack_product *restatement;
    size_t restatement_count;
    long double energy_shift;
};

struct hard_rows hard_rows_of(const chimera_model *model);
void hard_rows_free(struct hard_rows *rows);

#endif
