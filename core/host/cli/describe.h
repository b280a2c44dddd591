/* --list-plugins and --describe. */
#ifndef HOST_DESCRIBE_H
#define HOST_DESCRIBE_H

#include "host/loader/registry.h"

void list_plugins(struct registry *registry);
/* NAME describes the plugins of that name of every kind; KIND/NAME describes one. */
bool describe_plugins(struct registry *registry, const char *name, struct error *error);

/* Such as "a sampler and remote", "read and written" or "". The caller frees it. */
char *plugin_traits(const struct plugin *plugin);
/* "constraints", "products" or both; NULL if it takes neither. */
const char *what_plugin_takes(const struct plugin *plugin);

#endif
