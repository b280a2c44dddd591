/* A certificate of format 5, whose argument `reduce` or `harden` and their solvers have written. */
#ifndef AUTO_CERTIFICATE_H
#define AUTO_CERTIFICATE_H

#include "lib/base/memory.h"
#include "progress.h"

/* Gzipped. It starts zeroed, and the owner frees the bytes. */
struct argument {
    char *bytes;
    size_t size;
    double bound; /* that it proves */
};

/* It takes a whole problem without constraints, whose weights have a unit and room to grow. */
bool can_compose_certificate(chimera_host *host, const chimera_task *task);
/* Takes the text over if it proves more than the argument that is kept. */
void argument_keep(struct argument *kept, struct text_builder *text, double bound);
void store_composed_certificate(const struct progress *progress, const struct argument *argument);

#endif
