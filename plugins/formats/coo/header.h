/* The header of a list, and the columns that it gives. */
#ifndef COO_HEADER_H
#define COO_HEADER_H

#include "formats/coo/rows.h"

/* These aliases settle what the first line and the first column are. */
#define ALIAS_WITH_HEADER "coo-header"
#define ALIAS_WITH_ROW_NUMBERS "coo-numbered"
/* As with a vartype, every line counts, also in the other direction. */
#define ALIAS_OF_DIMOD "dimod-coo"

struct columns {
    size_t positions[COLUMN_COUNT]; /* the weight's may be NO_WEIGHT_FIELD */
    size_t width;
    bool follow_header; /* its delimiter holds, and rows may leave other columns empty */
    bool is_numbered;   /* the first column is a row number */
    bool has_vartype;
    size_t header_line;   /* or 0 */
    struct row first_row; /* of data; it has no fields if there is none */
};

/* Whether the user chose the format by this alias. */
bool is_named(const chimera_source *source, const char *alias);

/* The two ends and then the weight, as far as the width allows. */
void set_in_order(struct columns *columns, size_t width, bool is_numbered);

/* Whether the row is a header, by its names or its empty first cell. */
bool take_header(struct term_file *file, struct columns *columns);
/* The same for 0,1,2 and 0,1, which are terms too. In doubt, the file is refused. */
bool take_default_header(struct term_file *file, struct columns *columns);

#endif
