/* Ctrl-C, SIGTERM and SIGHUP. */
#ifndef HOST_INTERRUPT_H
#define HOST_INTERRUPT_H

#include <stdbool.h>

enum { EXIT_INTERRUPTED = 130 };

/* Until interrupt_defer, there is nothing to save, and a signal ends the program at once. */
void interrupt_install(void);
/* The end of the parent process, or a pipe that it no longer reads, counts as one such signal. */
void interrupt_with_caller(void);
/* From here on signals are only counted. */
void interrupt_defer(void);
int interrupt_count(void);

#endif
