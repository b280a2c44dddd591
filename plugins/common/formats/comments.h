/* The comments of a file of terms that carry meaning. None of them is passed over in silence. */
#ifndef COMMON_COMMENTS_H
#define COMMON_COMMENTS_H

#include "common/formats/term_file.h"

/* Applies the row's comment if it gives an offset, a scale or a sense in a form whose meaning is
 * sure, and refuses an offset or a scale in any other. A row with fields is taken as a comment in
 * the manner of DIMACS, after its first field. */
bool comment_read(struct term_file *file);
/* The same, and "# vartype=SPIN" or BINARY sets the file's problem. */
bool comment_read_with_vartype(struct term_file *file);
/* The same for a comment behind the row's fields, if it has one. A wrong one makes term_file_finish
 * fail. */
void comment_check_trailing(struct term_file *file);
/* The one rule for titles: before the data, up to 20 such rows are passed over, and the user is
 * told. They are read like comments. False if the row is no such title. */
bool term_file_pass_title(struct term_file *file);
/* Whether a comment or title before the scanner's row has one of these lower-case words. */
bool comments_mention(const struct scanner *scanner, const char *words);
/* For a comment's text, since a cell such as #N/A starts with the same mark. */
bool starts_with_spreadsheet_error(struct field text);
/* Whether the row's comment is Zimpl's offset or its "Vars Non-zeros". */
bool comment_is_zimpls(const struct scanner *scanner);

/* These move to the next row of data, and apply the comments on the way. A wrong one makes
 * term_file_finish fail. */
bool comments_read_to_data(struct term_file *file);
bool comments_read_past_titles(struct term_file *file);

void comment_write_vartype(FILE *stream, chimera_problem problem);
/* Writes these where they are needed, with a warning that other programs ignore them. */
void comments_write(chimera_host *host, FILE *stream, struct long_decimal offset, double scale);

#endif
