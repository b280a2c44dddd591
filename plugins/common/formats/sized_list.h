/* A file of "n m" and then m lines, which may be rudy, biqmac or qubist. */
#ifndef COMMON_SIZED_LIST_H
#define COMMON_SIZED_LIST_H

#include "common/formats/index_list.h"

/* The user's word decides, then the extension, and a file with neither is taken for a graph.
 * Reading refuses it if anything speaks against that. */
int sized_list_detect(const chimera_source *source, const struct dialect *dialect);
chimera_result sized_list_read(chimera_host *host, const chimera_source *source,
                               const struct dialect *dialect);
chimera_result sized_list_write(chimera_host *host, const chimera_model *model, FILE *stream,
                                const struct dialect *dialect);

/* Defines a plugin's detect, read_list and write_list. */
#define SIZED_LIST_FUNCTIONS(dialect)                                                              \
    static int detect(const chimera_source *source)                                                \
    {                                                                                              \
        return sized_list_detect(source, dialect);                                                 \
    }                                                                                              \
    static chimera_result read_list(chimera_host *host, const chimera_source *source)              \
    {                                                                                              \
        return sized_list_read(host, source, dialect);                                             \
    }                                                                                              \
    static chimera_result write_list(chimera_host *host, const chimera_model *model, FILE *stream) \
    {                                                                                              \
        return sized_list_write(host, model, stream, dialect);                                     \
    }

#endif
