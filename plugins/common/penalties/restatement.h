/* A problem restated with further variables and penalties, in exact decimals. The result keeps the
 * input's variables, in their places, and its sense. MaxCut with constraints
 * becomes a QUBO. */
#ifndef COMMON_RESTATEMENT_H
#define COMMON_RESTATEMENT_H

#include "lib/model/draft_lists.h"
#include "lib/model/exact_terms.h"

#include <chimera/plugin.h>

#define BOUNDS_TOO_LONG "the bounds of a constraint have too many digits to be passed on"

struct form_term {
    int32_t variable;
    wide_t factor;
};

/* constant + sum of factor * x, on distinct variables. It starts zeroed, and owns its terms. */
struct linear_form {
    struct form_term *terms;
    size_t count;
    wide_t constant;
    size_t new_count; /* the last so many variables were made for this form */
};

struct restatement {
    const chimera_model *input;
    chimera_problem problem;
    int32_t variable_count;
    struct terms terms;
    struct product_list products;
    struct constraint_list constraints;
    char *prefix, **new_labels;
    int64_t next_number; /* for a label, if all labels are numbers */
    struct auxiliaries *auxiliaries;
    bool is_exact; /* for the caller to set: it keeps the optimum, and no state gets better */
    bool is_too_large;
    /* Of all weights: whether they fit the digits of one sum. */
    long double total;
    int finest_place;
    struct long_decimal added_mean; /* of the added costs, over all states */
};

/* With the input's terms of up to two variables. The labels of new variables start with `prefix`,
 * unless all are numbers. Sets the mapping's context, for restatement_restore, restatement_project
 * and restatement_release.
 */
void restatement_start(struct restatement *restatement, const chimera_model *input,
                       const char *prefix, chimera_mapping *mapping);
/* What a product of the input adds to the objective, or takes off it if that is maximised. */
struct long_decimal product_cost(const chimera_model *input, int32_t product);

/* A cost is added to an objective that is minimised, and taken off one that is maximised. */

/* cost * x[u] * x[v], where CHIMERA_NONE stands for 1. */
void restatement_add_cost(struct restatement *restatement, int32_t u, int32_t v,
                          struct long_decimal cost);
void restatement_keep_product(struct restatement *restatement, int32_t product);
/* cost * form^2 */
void restatement_add_square(struct restatement *restatement, const struct linear_form *form,
                            struct long_decimal cost);
/* cost * form * (form - 1) / 2, which is 0 at both 0 and 1, and `cost` next to them. */
void restatement_add_two_valued(struct restatement *restatement, const struct linear_form *form,
                                struct long_decimal cost);

void form_add(struct linear_form *form, int32_t variable, wide_t factor);
/* Subtracts new variables from the form, labelled after `name`. Their sum runs from 0 to `range`,
 * which may be negative, and leaves no gap wider than `spacing`. */
void form_subtract_slack(struct restatement *restatement, struct linear_form *form, wide_t range,
                         wide_t spacing, const char *name);
/* Takes the form over. A start state's new variables then bring it as near to 0 as they can. */
void restatement_end_form(struct restatement *restatement, struct linear_form *form);

/* Frees all but the mapping's context. It claims a relaxation, unless digits were lost. */
chimera_result restatement_emit(struct restatement *restatement, chimera_host *host,
                                chimera_mapping *mapping);
/* Its parts, for a caller with a mapping of its own. The draft borrows from the restatement. */
chimera_draft restatement_draft(struct restatement *restatement, const char *const *labels);
bool restatement_keeps_every_digit(const struct restatement *restatement);
void restatement_free(struct restatement *restatement);

void restatement_restore(chimera_host *host, void *context, const int8_t *result_state,
                         int8_t *input_state);
void restatement_project(chimera_host *host, void *context, const int8_t *input_state,
                         int8_t *result_state);
void restatement_release(void *context);

#endif
