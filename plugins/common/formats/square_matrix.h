/* The entries of a square matrix Q as terms. As a QUBO or an Ising problem, both triangles count
 * and the diagonal is linear. As a graph, Q_ij and Q_ji are one edge. */
#ifndef COMMON_SQUARE_MATRIX_H
#define COMMON_SQUARE_MATRIX_H

#include "common/formats/term_file.h"

/* False if the problem gets too large. */
bool square_matrix_add(struct term_file *file, int32_t row, int32_t column, double value,
                       chimera_problem problem);
/* The same for an entry that is given as text, whose digits it keeps, times 0, 1 or 2. */
bool square_matrix_add_text(struct term_file *file, chimera_term entry, struct field text,
                            double factor, chimera_problem problem);

/* Once all entries are in. */
bool square_matrix_finish(struct term_file *file, int32_t size, chimera_problem problem);

#endif
