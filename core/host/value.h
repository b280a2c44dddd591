/* Checks one node against one row of an option table. */
#ifndef HOST_VALUE_H
#define HOST_VALUE_H

#include "host/node.h"
#include "host/registry.h"

/* What reading any part of an experiment needs. */
struct reader {
    struct pool *pool;
    struct registry *registry;
    const char *folder; /* that relative paths start from */
    struct error *error;
};

/* A value, with the text that stands for it in the name of a run: the same for all spellings of a
 * number, and for a file its content's digest. */
struct setting {
    chimera_value value;
    const char *identity;
    const struct node *node; /* NULL if it was not given */
};

bool value_read(const struct reader *reader, const chimera_option *option, const struct node *node,
                struct setting *setting);

bool option_has_range(const chimera_option *option);
/* Such as "a whole number from 1 to 3". The caller frees it. */
char *option_expectation(const chimera_option *option);

/* Relative to the reader's folder, or with ~/ to the home folder. The reader's pool owns it. */
const char *reader_path(const struct reader *reader, const char *path);
/* The file of this name, or else those that it matches as a glob. With none, it sets the error. */
const char **reader_matches(const struct reader *reader, const struct node *pattern, size_t *count);

#endif
