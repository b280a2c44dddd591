/* A model's objective as the terms of a file, with all the digits that a reader would keep. */
#ifndef COMMON_WRITTEN_TERMS_H
#define COMMON_WRITTEN_TERMS_H

#include "lib/model/terms.h"

#include <chimera/plugin.h>

/* One linear term for each spin, zero or not, and then one term for each edge. */
struct written_terms {
    chimera_term *items; /* with the nearest doubles */
    size_t count;
    struct long_decimal *weights; /* NULL if the doubles are exact */
    struct long_decimal constant;
    struct long_decimal *products; /* their weights, on the model's own spins or bits */
};

/* `problem` is the model's own, or a QUBO. The user is told if spins become bits. Fails if a weight
 * has too many digits, and then holds no memory. */
chimera_result written_terms_of(chimera_host *host, const chimera_model *model,
                                chimera_problem problem, const char *format,
                                struct written_terms *terms);
void written_terms_free(struct written_terms *terms);

/* The text of a term's weight times 1/2, 1 or 2. `is_plain` forbids an exponent. */
struct number_text written_weight(const struct written_terms *terms, size_t index, double factor,
                                  bool is_plain);
struct number_text written_constant(const struct written_terms *terms);

bool written_weights_are_doubles(const struct written_terms *terms);

#endif
