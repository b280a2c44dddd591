/* What the formats with one term a line have in common. */
#ifndef COMMON_TERM_FILE_H
#define COMMON_TERM_FILE_H

#include "lib/base/decimal.h"
#include "lib/model/draft_lists.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"
#include "lib/text/labels.h"
#include "lib/text/scanner.h"

#include <chimera/plugin.h>

enum { MOST_TITLE_ROWS = 20 };

#define FIRST_COLUMN_NAMES "i u row source from node1 src node_1 level_0"
#define SECOND_COLUMN_NAMES "j v col column target to node2 dst node_2 level_1"
#define WEIGHT_COLUMN_NAMES "weight w value bias coefficient coupling"

/* The draft's reading_variant. It keeps apart the runs of two readings of the same bytes. */
enum { WITH_PAIRS_ONCE = 1, WITH_HEADER = 2, WITH_ROW_NUMBERS = 4 };

/* The numbers that comments can give. The objective is
 * constant + SCALE * (OWN_SCALE * (the sum of the terms) + OFFSET) + OWN_OFFSET. */
enum { OWN_OFFSET, OWN_SCALE, OFFSET, SCALE, SETTING_COUNT };

struct comment_settings {
    struct long_decimal values[SETTING_COUNT];
    bool is_given[SETTING_COUNT];
    chimera_sense sense;
    size_t sense_lines[CHIMERA_MAXIMISE + 1]; /* where a sentence speaks of each sense, or 0 */
};

/* A file that is being read. */
struct term_file {
    chimera_host *host;
    struct scanner scanner;
    const chimera_source *source;
    struct labels labels;
    struct terms terms;
    size_t term_capacity;
    struct terms remainders; /* of long numbers; kept apart, so that `terms` counts the lines */
    struct product_list products;
    struct constraint_list constraints;
    struct comment_settings settings;
    bool has_scaling;        /* the format's comments "scale" and "offset" are SCALE and OFFSET */
    bool has_c_comments;     /* as in DIMACS */
    bool quotes_its_model;   /* as Zimpl does in its comments, which are then no statements */
    chimera_problem problem; /* if a comment states it */
    int64_t variant;
    int title_count;
    const char *plain_limit; /* for plain_lines_read */
    struct error error, refusal;
};

/* To detect a format, the host may be NULL. */
struct term_file term_file_start(chimera_host *host, const chimera_source *source);

/* Makes term_file_finish fail, with the place of the scanner's row. The first refusal counts, and
 * goes before any error, which may only be its consequence. */
void term_file_refuse(struct term_file *file, const struct scanner *place, const char *format, ...)
    CHIMERA_PRINTF(3);

/* False for binary data and JSON, whose lines may be as long as the file. */
bool source_may_be_table(const chimera_source *source);

bool row_starts_with_c(const struct row *row);
/* Whether a row can be a title or a header: it does not start with a number. */
bool row_may_be_title(const struct row *row);

/* Makes room for this many terms and for labels that are numbers below `index_limit`, but for no
 * more than the rest of the text can hold. Only before the first term. */
void term_file_reserve(struct term_file *file, size_t term_count, size_t index_limit);
/* False if the problem gets too large. */
bool term_file_append(struct term_file *file, chimera_term term);
/* The same for a weight that is given as this text, whose digits it keeps, times 1/2, 1 or 2. */
bool term_file_append_text(struct term_file *file, chimera_term term, struct field text,
                           double factor);
#define TOO_LARGE                                                                                  \
    "a problem can have at most %d variables and %d terms", MODEL_MAX_SPINS, MODEL_MAX_TERMS

/* The same for a product of any degree. */
bool term_file_append_product(struct term_file *file, chimera_product product, struct field text);
#define TOO_MANY_FACTORS                                                                           \
    "a problem can have at most %d variables, and %d factors in its products", MODEL_MAX_SPINS,    \
        MODEL_MAX_TERMS

/* For a term whose weight is 1. */
#define NO_WEIGHT_FIELD SIZE_MAX
/* Adds a term whose weight is in the given field. Equal variables make it linear, except in MaxCut.
 */
bool term_file_add(struct term_file *file, int32_t first, int32_t second, size_t weight_field,
                   chimera_problem problem);

/* Whether an edge joins a node to itself. */
bool term_file_has_loop(const struct term_file *file);
/* Moves the remainders to the end of the terms. */
void term_file_take_in_remainders(struct term_file *file);

/* The draft borrows from the file. */
chimera_draft term_file_draft(struct term_file *file, chimera_problem problem);
/* Emits the draft, or fails with the file's error if it is NULL. Frees the file. */
chimera_result term_file_finish(struct term_file *file, const chimera_draft *draft);
void term_file_free(struct term_file *file);

#endif
