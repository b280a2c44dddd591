/* A linear program's entries by row, and one row at a time with its repeats added up. */
#ifndef COMMON_ROW_TABLE_H
#define COMMON_ROW_TABLE_H

#include "common/programs/linear_program.h"

struct row_table {
    const struct linear_program *program;
    int32_t *order,
        *starts; /* row r has the entries order[starts[r]] to order[starts[r + 1] - 1] */
    size_t longest;
    int32_t *places; /* by variable, while a row is summed: 1 + its place in that; otherwise 0 */

    /* The row that was summed last. No factor is 0, and its constant is in the sides. */
    int32_t *variables;
    struct long_decimal *factors;
    size_t count;
    struct sides sides;
};

struct row_table row_table_of(const struct linear_program *program);
/* False if a sum has no room for its digits. */
bool row_table_sum(struct row_table *table, int32_t row);
void row_table_free(struct row_table *table);

#endif
