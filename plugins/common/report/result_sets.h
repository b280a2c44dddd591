/* For reports that go set by set. */
#ifndef COMMON_REPORT_RESULT_SETS_H
#define COMMON_REPORT_RESULT_SETS_H

#include <chimera/results.h>
#include <jansson.h>

struct result_set {
    const char *name;
    const chimera_instance *const *instances;
    size_t count; /* 0 past the last set */
};

struct result_set first_set(const chimera_results *results);
struct result_set next_set(const chimera_results *results, struct result_set set);
/* All instances as one set. */
struct result_set all_sets(const chimera_results *results);
bool has_several_sets(const chimera_results *results);

#define FOR_EACH_SET(set, results)                                                                 \
    for (struct result_set set = first_set(results); (set).count > 0;                              \
         (set) = next_set(results, set))

/* The repeats of one solver on one instance. */
struct repeats {
    const chimera_record *const *records;
    size_t count;
};

struct repeats repeats_of(const chimera_instance *instance, size_t solver);
/* Of an instance with runs: one that has the problem's size, if any has. */
const chimera_record *sized_record(const chimera_instance *instance);
size_t count_runs(struct result_set set);
/* Hard or soft ones, as far as the runs tell. */
bool instance_has_constraints(const chimera_instance *instance);
bool set_has_constraints(struct result_set set);

/* Of several grids, in the order in which they turn up. The caller frees the items. */
struct grid_keys {
    const char **items;
    size_t count;
};

void grid_keys_add(struct grid_keys *keys, const chimera_combination *combination);
struct grid_keys solver_grid_keys(const chimera_results *results);
/* The label that it would have without these keys, for the caller to free. */
char *label_without(const chimera_combination *combination, const char *const *keys, size_t count);

/* NULL if the grid lacks that key. */
const chimera_grid_value *grid_value_of(const chimera_combination *combination, const char *key);
/* By solver: the first one that has its stem. The caller frees them. */
size_t *first_steps_of_stems(const chimera_results *results);

/* The whole record, for the caller to release. On NULL the reason is kept. */
json_t *load_record(chimera_results *results, const chimera_record *record, bool with_states);
/* In decimal digits, or empty. The caller frees it. */
char *degeneracy_of(chimera_results *results, const chimera_record *record);

#endif
