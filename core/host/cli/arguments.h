/* The command line. */
#ifndef HOST_ARGUMENTS_H
#define HOST_ARGUMENTS_H

#include "host/plan/shard.h"
#include "lib/base/error.h"

#include <stddef.h>

struct words {
    const char **items;
    size_t count;
};

/* Options that were not given are NULL, false or empty. */
struct arguments {
    struct words files, solvers, settings, plugin_folders, reports, certificates;
    const char *out, *describe, *checked_plugin, *repeat_older_than, *records, *printed_records;
    const char *format, *problem, *sense, *unit, *pairs, *encoding;
    size_t jobs;
    int progress_descriptor;
    struct shard shard;
    bool json, quiet, dry_run, force, slurm, reports_only, stream, outline;
    bool list_plugins, schema, reference, help, version;
};

extern const char usage_text[];

/* `words` ends with NULL, and `arguments` starts zeroed. */
bool arguments_parse(struct arguments *arguments, char **words, struct error *error)
    __attribute__((nonnull));
void arguments_free(struct arguments *arguments);

#endif
