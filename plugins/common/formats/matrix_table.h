/* Whether a table of text is a square matrix, and where its labels are. A small one may be a list
 * of edges just as well, so the readers of both ask here. */
#ifndef COMMON_MATRIX_TABLE_H
#define COMMON_MATRIX_TABLE_H

#include "lib/text/scanner.h"

#include <chimera/plugin.h>

enum matrix_verdict {
    NO_MATRIX,
    MATRIX_OR_EDGES,
    SURELY_MATRIX,
    BROKEN_MATRIX /* too wide for anything else, but not square */
};

struct matrix_table {
    enum matrix_verdict verdict;
    size_t size;       /* of the matrix; if it is not square, the width of the first row */
    size_t first_line; /* after the titles */
    bool has_header, has_index;
    bool has_corner; /* the header names the index too */
};

struct matrix_table matrix_table_survey(const chimera_source *source);

/* The cells of a row. Labels may hold blanks where something else separates. */
struct splitter matrix_row_cells(const struct row *row);

#endif
