/* Starting other programs, with no shell. */
#ifndef LIB_PROGRAM_H
#define LIB_PROGRAM_H

#include "lib/base/error.h"

#include <sys/types.h>

struct program {
    pid_t process;
    int output; /* the pipe from its standard output */
};

/* `words` ends with NULL. `folder` may be NULL, and `input` -1, to keep the caller's. With
 * `output` -1 it prints into a pipe. */
bool program_start(struct program *program, const char *const *words, const char *folder, int input,
                   int output, struct error *error);
/* For a child, which is still to be waited for. */
bool process_has_exited(pid_t process);
/* Waits for it, and closes the pipe. False unless it exited with status 0. */
bool program_finish(struct program program, const char *name, struct error *error);

/* What a program prints if it succeeds, or NULL. The caller frees it. */
char *program_output(const char *const *words, struct error *error);

/* Where the running program lies. The caller frees it. */
char *program_path(void);

/* For a process that ended before its work did. `who` is the message's subject. */
void explain_exit_status(int status, const char *who, struct error *error);

#endif
