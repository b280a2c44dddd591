#include "common/formats/square_matrix.h"

#include "common/formats/long_number.h"
#include "common/formats/pairs.h"

bool square_matrix_add(struct term_file *file, int32_t row, int32_t column, double value,
                       chimera_problem problem)
{
    if (value == 0 || (row == column && problem == CHIMERA_MAXCUT))
        return true;
    return term_file_append(file,
                            (chimera_term){row, row == column ? CHIMERA_NONE : column, value});
}

bool square_matrix_add_text(struct term_file *file, chimera_term entry, struct field text,
                            double factor, chimera_problem problem)
{
    chimera_term term = {entry.u, entry.u == entry.v ? CHIMERA_NONE : entry.v, entry.weight};
    if (entry.u != entry.v || problem != CHIMERA_MAXCUT)
        long_number_take(text, factor, &term, &file->remainders);
    return square_matrix_add(file, entry.u, entry.v, term.weight, problem);
}

bool square_matrix_finish(struct term_file *file, int32_t size, chimera_problem problem)
{
    if (problem != CHIMERA_MAXCUT)
        return true;
    const struct pair_conflict conflict = pairs_merge(file, size);
    return !conflict.exists ||
           FAIL(
               &file->error,
               "%s:1:1: row %d and column %d, counted from 1, hold %s, and the other way round %s; "
               "the matrix of a graph must be symmetric or triangular",
               file->scanner.path, conflict.lower + 1, conflict.higher + 1,
               long_number_text(conflict.weights[0], false).text,
               long_number_text(conflict.weights[1], false).text);
}
