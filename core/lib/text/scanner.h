/* Splits text into rows and fields, as people type them and as spreadsheets save them.
 *
 * Blanks, tabs and semicolons separate fields. So do commas, in a row whose first separator holds
 * one; elsewhere a comma is a decimal comma. Fields may be quoted. A comment runs from #, % or //
 * at the start of a field to the end of the line. */
#ifndef LIB_SCANNER_H
#define LIB_SCANNER_H

#include "lib/base/error.h"
#include "lib/text/field.h"

enum { ROW_MAX_FIELDS = 32 };

struct row {
    size_t line;
    const char *start, *end;
    size_t field_count; /* ROW_MAX_FIELDS + 1 if there are more than are kept */
    struct field fields[ROW_MAX_FIELDS];
    struct field comment; /* after its mark; text is NULL if there is none */
    bool has_gap;         /* two commas or semicolons, with nothing between, lie before a field */
};

struct scanner {
    const char *path, *text, *end;
    const char *next;
    struct row row;
    /* For tables whose fields hold blanks: only this character separates. 0 for the usual rule. */
    char delimiter;
    char decimal_mark;    /* once a number has shown it */
    bool keeps_brackets;  /* nothing separates within brackets, as in (0, 1) */
    bool has_no_comments; /* their marks are characters like any other */
};

struct scanner scanner_start(const char *path, const char *text, size_t length);
/* Moves to the next row that has a field or a comment. */
bool scanner_next(struct scanner *scanner);
/* Moves to the next row that has a field. */
bool scanner_next_data(struct scanner *scanner);
/* Moves past lines that the caller has read by itself, up to the line that starts at `next`. */
void scanner_pass_lines(struct scanner *scanner, size_t count, const char *next);
/* In a row with more fields than are kept, moves on to the next ones. */
bool scanner_more_fields(struct scanner *scanner);

/* The scanner's row as it would be with another delimiter. */
struct row row_split_at(const struct scanner *scanner, char delimiter);
/* A semicolon, or else a tab, or else a comma, if the row has one outside quotes and brackets. */
char row_delimiter(const struct row *row);
/* Whether a table's first cell is empty, as above the row labels of pandas and R. */
bool row_starts_empty(const struct row *row);

/* Goes through a row of any length. */
struct splitter {
    const char *at, *end;
    char delimiter;
    bool commas_separate, keeps_brackets;
    size_t taken;
    bool has_gap; /* an empty field has been passed, after the first that was taken */
};

struct splitter splitter_start(const struct row *row, char delimiter);
/* Takes the next field that is not empty. */
bool splitter_next(struct splitter *splitter, struct field *field);

/* Sets "PATH:LINE:COLUMN: message" for a field of the row, or its end if it has no such field. */
void scanner_error(const struct scanner *scanner, size_t field, struct error *error,
                   const char *format, ...) __attribute__((format(printf, 4, 5)));
#define SCANNER_FAIL(...) (scanner_error(__VA_ARGS__), false)

/* Whether the row is a header with a column for each list of lower-case names. If so, `columns`
 * gets their positions, and the header's delimiter holds for the rows that follow. */
bool scanner_take_header(struct scanner *scanner, const char *const *names, size_t count,
                         size_t *columns);
/* The first field that is one of the names, or ROW_MAX_FIELDS. */
size_t row_column_named(const struct row *row, const char *names);
/* Checks that a row below a header has something in a column, and no more columns than `width`. */
bool scanner_expect_column(const struct scanner *scanner, size_t column, size_t width,
                           const char *what, struct error *error);

/* Checks that the row has this many fields. `shape` shows the user what is expected. */
bool scanner_expect(const struct scanner *scanner, size_t count, const char *shape,
                    struct error *error);
bool scanner_real(struct scanner *scanner, size_t field, double *value, struct error *error);
bool scanner_integer(const struct scanner *scanner, size_t field, const char *what, int64_t lowest,
                     int64_t highest, int64_t *value, struct error *error);

/* Finds `key=value` or `key: value` in the row's comment, and makes the value the only field. */
bool scanner_setting(struct scanner *scanner, const char *key);

#endif
