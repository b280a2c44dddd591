/* The keys that say how to read a file. */
#ifndef HOST_READING_KEYS_H
#define HOST_READING_KEYS_H

#include "host/options/settings.h"
#include "host/plan/instance_file.h"

#define READING_KEYS                                                                               \
    {"format", CHIMERA_OPTION_FORMAT, NULL, "by default detected from the content"},               \
        {"problem", CHIMERA_OPTION_CHOICE, NULL, "for files that do not say",                      \
         .choices = "ising qubo maxcut"},                                                          \
        {"sense", CHIMERA_OPTION_CHOICE, NULL,                                                     \
         "by default MaxCut is maximised, and the others are minimised", .choices = "min max"},    \
        {"unit", CHIMERA_OPTION_TEXT, NULL,                                                        \
         "snaps rounded weights to multiples of this, such as 1/75"},                              \
        {"pairs", CHIMERA_OPTION_CHOICE, NULL,                                                     \
         "how often a pair counts that a file may mean for both directions",                       \
         .choices = "once twice"},                                                                 \
    {                                                                                              \
        "encoding", CHIMERA_OPTION_TEXT, NULL,                                                     \
            "for text that is not UTF-8 and has no byte-order mark, such as windows-1252"          \
    }

/* Changes the parts of `reading` whose keys are set. */
bool reading_keys_apply(const struct reader *reader, const struct settings *keys,
                        struct file_reading *reading);

#endif
