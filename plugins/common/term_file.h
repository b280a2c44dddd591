/* What the formats with one term a line have in common. */
#ifndef COMMON_TERM_FILE_H
#define COMMON_TERM_FILE_H

#include "lib/labels.h"
#include "lib/scanner.h"
#include "lib/terms.h"

#include <chimera/plugin.h>

/* A file that is being read. Its objective is offset + scale * (the sum of its terms), where the
 * comments "# chimera-offset=..." and "# chimera-scale=..." give what the format cannot. */
struct term_file {
    chimera_host *host;
    struct scanner scanner;
    struct labels labels;
    struct terms terms;
    double scale;
    struct error error;
};

struct term_file term_file_start(chimera_host *host, const chimera_source *source);

/* For a row without fields: takes an offset or a scale, and ignores any other comment. */
bool term_file_read_comment(struct term_file *file);
/* Tells the user that the row is passed over as a title. */
void term_file_skip_title(struct term_file *file);
/* For a term whose weight is 1. */
#define NO_WEIGHT_FIELD SIZE_MAX
/* Adds a term whose weight is in the given field. Equal variables make it linear, except in MaxCut.
 */
bool term_file_add(struct term_file *file, int32_t first, int32_t second, size_t weight_field,
                   chimera_problem problem);

/* The draft borrows from the file. */
chimera_draft term_file_draft(struct term_file *file, chimera_problem problem);
/* Emits the draft, or fails with the file's error if it is NULL. Frees the file. */
chimera_result term_file_finish(struct term_file *file, const chimera_draft *draft);

/* Writes those comments where they are needed, with a warning that other programs ignore them. */
void term_file_write_comments(chimera_host *host, FILE *stream, double offset, double scale);

/* Whether a row can be a title or a header: it does not start with a number. */
bool row_may_be_title(const struct row *row);

#endif
