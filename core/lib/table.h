/* A table of text, printed with aligned columns. */
#ifndef LIB_TABLE_H
#define LIB_TABLE_H

#include <stdio.h>

/* Starts with the alignment alone. The first row is the heading. */
struct table {
    const char *alignment; /* a letter for each column: l or r */
    char **cells;
    size_t cell_count;
};

/* Adds the next cell, row by row. */
void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Adds one cell for each part of a text that is divided by '|'. */
void table_add_all(struct table *table, const char *cells);
/* Prints and frees the table. A column with nothing below its heading is left out. */
void table_print(struct table *table, FILE *stream);
void table_free(struct table *table);

#endif
