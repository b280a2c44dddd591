/* What a program gets: the problem in a file, its arguments and its environment. */
#ifndef EXEC_HANDOVER_H
#define EXEC_HANDOVER_H

#include <chimera/plugin.h>

/* The system limits the length of a variable. */
enum { MOST_START_SPINS = 40000 };

struct handover {
    chimera_model model; /* the task's, in the terms of the file */
    char **positions;    /* labels, where the model's own would leave the order unclear */
    FILE *file;
    char *path;   /* NULL for a file without a name */
    char **words; /* ends with NULL */
};

/* It is to be freed whatever the result. */
chimera_result handover_prepare(struct handover *handover, chimera_host *host,
                                const chimera_task *task, const chimera_value *command);
/* Empty for a number that is not finite. */
void set_number_in_environment(const char *variable, double value);
void handover_free(struct handover *handover);

#endif
