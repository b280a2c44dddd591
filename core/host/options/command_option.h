/* The value of an option that names a program and its arguments. */
#ifndef HOST_COMMAND_OPTION_H
#define HOST_COMMAND_OPTION_H

#include "host/options/setting.h"

bool command_option_read(const struct reader *reader, const chimera_option *option,
                         const struct node *node, struct setting *setting);

#endif
