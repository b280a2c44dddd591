#include "reports/html/broken.h"

#include "lib/base/json_values.h"
#include "lib/base/memory.h"

#include <string.h>

enum { MOST_LISTED = 20, SHARE_PLACES = 2 };

struct broken {
    const chimera_instance *instance;
    char *name;
    size_t position;
    double percent; /* of the attempts of all solvers */
    size_t worst_solver;
    double worst_percent;
};

struct ranking {
    struct broken *items;
    size_t count, seen_count;
};

/* Adds up, by name, the reads that broke each constraint. A run without reads counts as one.
 * Returns the number of attempts. */
static double count_run(struct page *page, const chimera_record *record, json_t *counts)
{
    const bool has_reads = record->reads > 0;
    if (has_reads ? record->feasible_reads < record->reads
                  : record->status == CHIMERA_STATUS_UNKNOWN) {
        json_t *json = page_load_record(page, record, !has_reads), *value = NULL;
        json_t *broken = json_object_get(json, has_reads ? "violation_counts" : "violations");
        const char *name = NULL;
        json_object_foreach (broken, name, value) {
            double earlier = json_number_value(json_object_get(counts, name));
            json_object_set_new(counts, name,
                                json_real(earlier + (has_reads ? json_number_value(value) : 1)));
        }
        json_decref(json);
    }
    return has_reads ? record->reads
                     : has_objective(record) || record->status == CHIMERA_STATUS_UNKNOWN;
}

/* `places` has the index in the ranking of each of the instance's names. */
static struct broken *entry_of(struct ranking *ranking, json_t *places,
                               const chimera_instance *instance, const char *name)
{
    if (!json_object_get(places, name)) {
        json_object_set_new(places, name, json_integer((json_int_t)ranking->count));
        *APPEND(ranking->items, ranking->count) =
            (struct broken){instance, copy_text(name), ranking->seen_count++};
    }
    return &ranking->items[json_integer_value(json_object_get(places, name))];
}

static void add_instance(struct ranking *ranking, struct page *page,
                         const chimera_instance *instance)
{
    const size_t first = ranking->count;
    json_t *places = json_object();
    double all_attempts = 0;
    for (size_t solver = 0; solver < page->results->solver_count; solver++) {
        struct repeats repeats = repeats_of(instance, solver);
        json_t *counts = json_object(), *count = NULL;
        double attempts = 0;
        for (size_t run = 0; run < repeats.count; run++)
            attempts += count_run(page, repeats.records[run], counts);
        all_attempts += attempts;
        const char *name = NULL;
        json_object_foreach (counts, name, count) {
            struct broken *entry = entry_of(ranking, places, instance, name);
            double hundredfold = 100 * json_number_value(count);
            entry->percent += hundredfold;
            if (hundredfold / attempts > entry->worst_percent) {
                entry->worst_percent = hundredfold / attempts;
                entry->worst_solver = solver;
            }
        }
        json_decref(counts);
    }
    for (size_t i = first; i < ranking->count; i++)
        ranking->items[i].percent /= all_attempts;
    json_decref(places);
}

static int compare_broken(const void *first, const void *second)
{
    const struct broken *left = first, *right = second;
    if (left->percent != right->percent)
        return left->percent > right->percent ? -1 : 1;
    return (left->position > right->position) - (left->position < right->position);
}

static void keep_most_broken(struct ranking *ranking)
{
    if (ranking->count > 1)
        qsort(ranking->items, ranking->count, sizeof *ranking->items, compare_broken);
    while (ranking->count > MOST_LISTED)
        free(ranking->items[--ranking->count].name);
}

void add_broken_constraints(struct page *page, struct result_set set)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < set.count; i++) {
        add_instance(&ranking, page, set.instances[i]);
        keep_most_broken(&ranking);
    }
    struct table table = {0};
    table_add_columns(&table, "instance|constraint|#broken %|most often by|#its broken %");
    for (size_t i = 0; i < ranking.count; i++) {
        const struct broken *entry = &ranking.items[i];
        table_add_text(&table, entry->instance->name);
        table_add_text(&table, entry->name);
        table_add_rounded(&table, entry->percent, SHARE_PLACES);
        table_add_text(&table, page->results->solvers[entry->worst_solver]);
        table_add_rounded(&table, entry->worst_percent, SHARE_PLACES);
        free(entry->name);
    }
    free(ranking.items);
    page_table(page, table, "The constraints that break most often",
               "The share of all solvers' reads or runs on an instance that broke each hard "
               "constraint, and the solver with the largest share of its own. At most twenty are "
               "listed. A run counts only the hundred that it broke most often, so with more than "
               "that a share can be too low.");
}
