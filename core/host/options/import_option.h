/* The value of an option that names something to import in Python. Its identity covers the user's
 * own modules that this import leads to, which are found without running any of them. */
#ifndef HOST_IMPORT_OPTION_H
#define HOST_IMPORT_OPTION_H

#include "host/options/setting.h"

/* For a setting that has its node and its text. */
bool import_option_read(const struct reader *reader, const chimera_option *option,
                        struct setting *setting);

#endif
