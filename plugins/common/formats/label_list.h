/* The labels of a file that lists its variables. They keep their order and their spelling. */
#ifndef COMMON_LABEL_LIST_H
#define COMMON_LABEL_LIST_H

#include "common/formats/term_file.h"

/* Starts zeroed. */
struct label_list {
    struct labels seen;
    char **texts;
    int32_t count;
};

/* Takes the text over. False if a `start` file could not tell it from an earlier label, as with 1
 * and 01. */
bool label_list_add(struct label_list *list, char *text);
/* Gives the draft these variables, does term_file_finish, and frees the list. */
chimera_result label_list_emit(struct label_list *list, struct term_file *file,
                               chimera_draft *draft);
void label_list_free(struct label_list *list);

#define REPEATED_LABEL "the label '%.60s' is used twice, or is the same number as an earlier one"

#endif
