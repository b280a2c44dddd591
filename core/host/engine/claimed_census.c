#include "host/engine/claimed_census.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"

#include <string.h>

struct sized_state {
    const int8_t *spins;
    size_t size;
};

static int compare_states(const void *first, const void *second)
{
    const struct sized_state *left = first, *right = second;
    return memcmp(left->spins, right->spins, left->size);
}

static bool are_distinct(const struct claimed_census *census, size_t size)
{
    struct sized_state *sorted = allocate(census->state_count, sizeof *sorted);
    for (size_t i = 0; i < census->state_count; i++)
        sorted[i] = (struct sized_state){census->states[i], size};
    qsort(sorted, census->state_count, sizeof *sorted, compare_states);
    bool is_new = true;
    for (size_t i = 1; is_new && i < census->state_count; i++)
        is_new = compare_states(&sorted[i - 1], &sorted[i]) != 0;
    free(sorted);
    return is_new;
}

/* `optimal_count` gets how many are as good as the best. */
static bool check_list(const struct claimed_census *census, const chimera_model *model,
                       const int8_t *best, size_t *optimal_count, struct error *error)
{
    const __int128_t least = wide_energy(model, best);
    __int128_t earlier = least;
    for (size_t i = 0; i < census->state_count; i++) {
        if (first_invalid_spin(model, census->states[i]) != CHIMERA_NONE ||
            !state_is_feasible(model, census->states[i]))
            return FAIL(error, "the solver listed a state that is not valid or not feasible");
        const __int128_t energy = wide_energy(model, census->states[i]);
        if (energy < earlier || (i == 0 && energy != least))
            return FAIL(error, "the solver's list does not ascend from its best state");
        *optimal_count += (earlier = energy) == least;
    }
    return (census->state_count <= census->wanted_count &&
            are_distinct(census, (size_t)model->spin_count)) ||
           FAIL(error, "the solver's list is too long, or repeats a state");
}

bool claimed_census_check(const struct claimed_census *census, const chimera_model *model,
                          const int8_t *best, struct error *error)
{
    size_t optimal_count = 0;
    if (census->has_list && !check_list(census, model, best, &optimal_count, error))
        return false;
    const char *text = census->degeneracy;
    if (!text)
        return true;
    if (*text < '1' || text[strspn(text, "0123456789")])
        return FAIL(error, "the solver's degeneracy is no whole number from 1");
    const double count = strtod(text, NULL);
    const bool lists_all = census->has_list && optimal_count < census->wanted_count;
    return (lists_all ? count == (double)optimal_count : count >= (double)optimal_count) ||
           FAIL(error, "the solver's degeneracy contradicts its list");
}

const char *claimed_census_lack(const struct claimed_census *census)
{
    const bool lacks_list = census->wanted_count > 0 && !census->has_list;
    if (census->wants_degeneracy && !census->degeneracy)
        return lacks_list ? "the degeneracy and the lowest states" : "the degeneracy";
    return lacks_list ? "the lowest states" : NULL;
}

void claimed_census_free(struct claimed_census *census)
{
    for (size_t i = 0; i < census->state_count; i++)
        free(census->states[i]);
    free(census->states);
    free(census->degeneracy);
}
