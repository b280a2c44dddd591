#include "common/elimination/census.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <string.h>

chimera_result check_census_is_exact(chimera_host *host, const chimera_task *task)
{
    return task_wants_census(task) && wide_error(task->model) > 0
               ? host->skip(host, "the weights span over 33 digits, so ties cannot be told")
               : CHIMERA_OK;
}

void census_start(struct census *census, const chimera_task *task)
{
    *census = (struct census){task->model,
                              task->lowest > 0 ? (size_t)task->lowest : 1,
                              task->wants_degeneracy,
                              PTHREAD_MUTEX_INITIALIZER,
                              .least = NO_ENERGY,
                              .last = NO_ENERGY,
                              .counted_energy = NO_ENERGY};
}

void census_free(struct census *census)
{
    for (size_t i = 0; i < census->state_count; i++)
        free(census->states[i].spins);
    free(census->states);
    free(census->count.limbs);
}

static int compare_states(const void *first, const void *second)
{
    const struct listed_state *left = first, *right = second;
    if (left->energy != right->energy)
        return left->energy < right->energy ? -1 : 1;
    return memcmp(left->spins, right->spins, left->size);
}

static void settle(struct census *census)
{
    struct listed_state *states = census->states;
    size_t count = 0;
    if (census->state_count > census->settled_count)
        qsort(states, census->state_count, sizeof *states, compare_states);
    for (size_t i = 0; i < census->state_count; i++) {
        if (count < census->most && (count == 0 || compare_states(&states[count - 1], &states[i])))
            states[count++] = states[i];
        else
            free(states[i].spins);
    }
    census->state_count = census->settled_count = count;
    census->last = count == census->most ? states[count - 1].energy : NO_ENERGY;
}

wide_t census_least(struct census *census)
{
    pthread_mutex_lock(&census->lock);
    const wide_t least = census->least;
    pthread_mutex_unlock(&census->lock);
    return least;
}

wide_t census_list_cutoff(struct census *census)
{
    pthread_mutex_lock(&census->lock);
    const wide_t cutoff = census->last - 1;
    pthread_mutex_unlock(&census->lock);
    return cutoff;
}

wide_t census_cutoff(struct census *census)
{
    pthread_mutex_lock(&census->lock);
    const wide_t cutoff = wide_max(census->last - 1, census->least - !census->counts);
    pthread_mutex_unlock(&census->lock);
    return cutoff;
}

void census_add_state(struct census *census, const int8_t *state, wide_t energy)
{
    enum { SETTLINGS_FOR_ONE_LIST = 8 }; /* the cutoff is stale between them */
    const size_t size = (size_t)census->model->spin_count;
    pthread_mutex_lock(&census->lock);
    if (energy < census->last) {
        census->least = wide_min(census->least, energy);
        *APPEND(census->states, census->state_count) =
            (struct listed_state){energy, duplicate(state, size, 1), size};
        if (census->state_count >= census->most &&
            census->state_count - census->settled_count > census->most / SETTLINGS_FOR_ONE_LIST)
            settle(census);
    }
    pthread_mutex_unlock(&census->lock);
}

void census_add_count(struct census *census, wide_t energy, const struct natural *count)
{
    pthread_mutex_lock(&census->lock);
    if (energy < census->counted_energy) {
        census->counted_energy = energy;
        natural_set(&census->count, 0);
    }
    if (energy == census->counted_energy)
        natural_add(&census->count, count->limbs, count->length);
    pthread_mutex_unlock(&census->lock);
}

/* In the incumbent's terms. Without a unit, it is safely above what doubles make of it. */
static long double level_of(const struct incumbent *incumbent, wide_t energy)
{
    const chimera_model *model = incumbent->model;
    if (energy >= NO_ENERGY - 1)
        return INFINITY;
    if (model->integers)
        return (long double)energy;
    const double value = unit_times(wide_unit(model), energy);
    return value + incumbent_margin(incumbent);
}

void census_exchange(struct census *census, struct incumbent *incumbent)
{
    const wide_t own =
        incumbent_is_feasible(incumbent) ? wide_energy(census->model, incumbent->state) : NO_ENERGY;
    if (own < census_least(census))
        census_add_state(census, incumbent->state, own);
    pthread_mutex_lock(&census->lock);
    settle(census);
    if (census->state_count > 0 && census->least < own)
        incumbent_offer(incumbent, census->states[0].spins);
    /* With a unit, the next lower energy is a whole step away. */
    const wide_t step = census->model->integers ? (wide_t)incumbent->step : 0;
    if (census->most > 1)
        incumbent->level =
            level_of(incumbent, census->last < NO_ENERGY ? census->last - step : NO_ENERGY);
    pthread_mutex_unlock(&census->lock);
}

void census_report(struct census *census, chimera_host *host, const chimera_task *task)
{
    settle(census);
    if (census->state_count == 0) {
        host->report_bound(host, INFINITY);
        return;
    }
    host->report_state(host, census->states[0].spins);
    host->report_gap(host, 2 * wide_error(census->model));
    if (task->lowest > 0) {
        const int8_t **states = allocate(census->state_count, sizeof *states);
        for (size_t i = 0; i < census->state_count; i++)
            states[i] = census->states[i].spins;
        host->report_lowest(host, states, census->state_count);
        free(states);
    }
    if (task->wants_degeneracy) {
        char *text = natural_text(&census->count);
        host->report_degeneracy(host, text);
        free(text);
    }
}
