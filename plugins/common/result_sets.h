/* For reports that go set by set. */
#ifndef COMMON_RESULT_SETS_H
#define COMMON_RESULT_SETS_H

#include <chimera/results.h>
#include <string.h>

/* The index after the last instance of the set that starts at `first`. */
static inline size_t end_of_set(const chimera_results *results, size_t first)
{
    size_t end = first + 1;
    while (end < results->instance_count &&
           strcmp(results->instances[end]->set, results->instances[first]->set) == 0)
        end++;
    return end;
}

#endif
