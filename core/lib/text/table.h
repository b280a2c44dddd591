/* A table of text and numbers, and its printing with aligned columns. */
#ifndef LIB_TABLE_H
#define LIB_TABLE_H

#include <stdbool.h>
#include <stdio.h>

struct table_cell {
    char *text;
    bool is_number;    /* in the heading: the column holds numbers, and is aligned right */
    bool is_of_winner; /* in the first cell of a row */
    double value;      /* of a number, unrounded; NAN if there is none */
};

/* Starts zeroed. It gets all of its columns first, and then its cells, row by row. */
struct table {
    struct table_cell *cells; /* the first row is the heading */
    size_t cell_count, column_count;
    bool ends_with_total;
};

/* The headings are divided by '|'. One that starts with '#' is for numbers. */
void table_add_columns(struct table *table, const char *headings);

void table_add_text(struct table *table, const char *text);
/* `shown` is the value as people are to see it. NAN leaves the cell blank. */
void table_add_number(struct table *table, double value, const char *shown);
void table_add_count(struct table *table, size_t count);
void table_add_decimal(struct table *table, double value);
void table_add_rounded(struct table *table, double value, int places);
void table_add_duration(struct table *table, double seconds);

/* Whether a column has nothing below its heading. People are not shown such a column. */
bool table_column_is_blank(const struct table *table, size_t column);

void table_print(const struct table *table, FILE *stream);
void table_free(struct table *table);

#endif
