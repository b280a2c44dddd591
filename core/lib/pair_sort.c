#include "lib/pair_sort.h"

#include "lib/memory.h"

static bool is_sorted(const chimera_term *terms, size_t count)
{
    int64_t previous = 0;
    for (size_t i = 0; i < count; i++) {
        if (pair_key(terms[i]) < previous)
            return false;
        previous = pair_key(terms[i]);
    }
    return true;
}

void pair_sort(chimera_term *terms, size_t count, int32_t variable_count)
{
    if (is_sorted(terms, count))
        return;
    uint32_t *next_lower = allocate((size_t)variable_count + 1, sizeof *next_lower);
    uint32_t *next_higher = allocate((size_t)variable_count + 1, sizeof *next_higher);
    for (size_t i = 0; i < count; i++) {
        next_lower[lower_end(terms[i]) + 1]++;
        next_higher[higher_end(terms[i]) + 1]++;
    }
    for (int32_t variable = 0; variable < variable_count; variable++) {
        next_lower[variable + 1] += next_lower[variable];
        next_higher[variable + 1] += next_higher[variable];
    }
    chimera_term *by_higher = reallocate(NULL, count, sizeof *by_higher);
    for (size_t i = 0; i < count; i++)
        by_higher[next_higher[higher_end(terms[i])]++] = terms[i];
    for (size_t i = 0; i < count; i++)
        terms[next_lower[lower_end(by_higher[i])]++] = by_higher[i];
    free(by_higher);
    free(next_lower);
    free(next_higher);
}
