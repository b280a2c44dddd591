/* What a row of a list is, and how it is best split. */
#ifndef COO_ROWS_H
#define COO_ROWS_H

#include "common/formats/comments.h"

enum { FIRST, SECOND, WEIGHT, COLUMN_COUNT };
/* How a list is printed shows in so many rows. */
enum { SAMPLED_ROWS = 200 };

/* A number, or NetworkX's attributes. */
bool is_weight(struct field field);

/* Whether a column goes up by one, from 0 or from 1, in the rows from this one on. */
bool counts_rows(struct scanner scanner, size_t column, size_t most, size_t *rows);
bool all_rows_are_counted(const struct scanner *scanner);

/* Splits the scanner's row again if a delimiter gives it this many fields, as names may then hold
 * blanks. Returns whether that changed the row. */
bool fit_row(struct scanner *scanner, size_t width);

bool is_quoted(const struct row *row, size_t field);

/* As variables may have names, a row that starts with a word can still be a term. */
bool looks_like_term(const struct row *row);

/* With a vartype: whether the row starts with c and is a comment. `has_names` starts as -1, and
 * keeps what is found out about the file. */
bool is_c_comment(const struct scanner *scanner, int *has_names);

struct columns_shape {
    const size_t *positions;
    size_t width;
};

enum marked_row { MARKED_COMMENT, MARKED_TERM, MARKED_DOUBTFUL };

/* A label may start with the mark of a comment, as in #c,a,5. If that is what the row is, the
 * scanner gets it as fields. `has_names` is as above. */
enum marked_row weigh_marked_row(struct scanner *scanner, const struct columns_shape *shape,
                                 int *has_names);

#endif
