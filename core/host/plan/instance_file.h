/* Reads a user's file through a format plugin. */
#ifndef HOST_INSTANCE_FILE_H
#define HOST_INSTANCE_FILE_H

#include "host/loader/registry.h"
#include "lib/base/hash.h"
#include "lib/text/field.h"

#define MAX_INSTANCE_FILE_BYTES ((size_t)1 << 30)

/* What the user said about a set's files. Zero means that they said nothing. */
struct file_reading {
    const struct plugin *format;
    chimera_problem problem;
    chimera_sense sense;
    int64_t unit_numerator, unit_denominator;
    const char *format_name; /* as it was given, which may be an alias */
    chimera_pairs pairs;
    const char *encoding;
};

struct instance_file {
    const chimera_model **models; /* the caller takes what it keeps, and leaves NULL */
    size_t count;
    struct digest identity; /* of the content and of how it was read */
};

/* `content` is NULL, or stands in for a file that `path` only names in messages. */
bool instance_file_read(struct instance_file *file, const char *path, const struct field *content,
                        const struct file_reading *reading, struct registry *registry,
                        struct error *error);
void instance_file_free(struct instance_file *file);

/* The length of the file's name without a known extension. */
size_t instance_name_length(struct registry *registry, const char *file_name);

#endif
