/* How often a pair of variables counts. A pair is mirrored if a file gives it in both directions
 * with the same weight, but for rounding. That may be one coupling which is written twice, or two
 * that add up. */
#ifndef COMMON_PAIRS_H
#define COMMON_PAIRS_H

#include "common/formats/term_file.h"

/* A pair whose two directions have different weights, neither of them 0. */
struct pair_conflict {
    bool exists;
    int32_t lower, higher;
    struct long_decimal weights[2]; /* of (lower, higher), and the other way round */
};

/* Drops one direction of each mirrored pair, and finds the first conflict. It may reorder the
 * terms, and takes in the remainders. */
struct pair_conflict pairs_merge(struct term_file *file, int32_t variable_count);

/* Merges the mirrored pairs if the user has said how pairs count. If not, it fails where an edge of
 * a graph is mirrored, or most pairs of another problem, whose terms often come in several parts.
 */
bool pairs_settle(struct term_file *file, int32_t variable_count, chimera_problem problem);

/* Doubles the weights of the pairs if the user has said that they count twice. */
void pairs_double_if_asked(struct term_file *file);

#endif
