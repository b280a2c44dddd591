/* Names for the variables and rows of LP and MPS files that HiGHS, CPLEX, Gurobi and SCIP all read
 * rightly. A label that is no such name is kept in comments "chimera-label NAME TEXT". */
#ifndef COMMON_SAFE_NAMES_H
#define COMMON_SAFE_NAMES_H

#include "lib/text/labels.h"

#include <chimera/plugin.h>

/* A variable that is fixed to 1. No label gets this name. */
#define CONSTANT_NAME "Constant"

struct name_rules {
    const char *format;
    char comment_mark;
    const char *marks;    /* allowed after the first character, besides letters and digits */
    const char *keywords; /* in lower case */
};

/* Writes the comments, and returns distinct names: by spin, and then for the labels of the rows. */
char **safe_names_write(chimera_host *host, const chimera_model *model,
                        const char *const *row_labels, int32_t row_count,
                        const struct name_rules *rules, FILE *stream);
void safe_names_free(char **names, int32_t count);

/* What the comments of a file give. */
struct kept_labels {
    struct labels names;
    char **texts; /* numbered like the names */
};

struct kept_labels kept_labels_read(const chimera_source *source);
/* Takes the name over. The caller frees the label. */
char *kept_label_of(const struct kept_labels *kept, char *name);
void kept_labels_free(struct kept_labels *kept);
/* Whether the text after a comment's mark is of this kind. */
bool comment_keeps_label(const char *text);

#endif
