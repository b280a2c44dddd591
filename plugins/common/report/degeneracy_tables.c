#include "common/report/degeneracy_tables.h"

#include <math.h>

enum { PLACES = 5, SHARE_PLACES = 3 };

/* One that has counted its optimal states, or NULL. */
static const chimera_record *counted_record(const chimera_instance *instance)
{
    for (size_t i = 0; i < instance->record_count; i++)
        if (isfinite(instance->records[i]->entropy) && instance->records[i]->variable_count > 0)
            return instance->records[i];
    return NULL;
}

/* Welford's update, with the sum of squares in `error` until the end. */
static void add_to_mean(struct mean *mean, double value, size_t count)
{
    const double deviation = value - mean->value;
    mean->value += deviation / (double)count;
    mean->error += deviation * (value - mean->value);
}

struct thermodynamics thermodynamics_of(struct result_set set)
{
    struct thermodynamics self = {0};
    for (size_t i = 0; i < set.count; i++) {
        const chimera_record *record = counted_record(set.instances[i]);
        if (!record)
            continue;
        self.variables += (record->variable_count - self.variables) / (double)++self.count;
        add_to_mean(&self.energy, record->energy / record->variable_count, self.count);
        add_to_mean(&self.entropy, record->entropy / record->variable_count, self.count);
    }
    const double pairs = self.count > 1 ? (double)(self.count * (self.count - 1)) : NAN;
    self.energy.error = sqrt(self.energy.error / pairs);
    self.entropy.error = sqrt(self.entropy.error / pairs);
    return self;
}

struct table entropy_table(const chimera_results *results)
{
    struct table table = {0};
    table_add_columns(&table, "set|#instances|#counted|#variables|#energy|#energy error|#entropy|"
                              "#entropy error");
    FOR_EACH_SET (set, results) {
        const struct thermodynamics own = thermodynamics_of(set);
        if (own.count == 0)
            continue;
        table_add_text(&table, set.name);
        table_add_count(&table, set.count);
        table_add_count(&table, own.count);
        table_add_rounded(&table, own.variables, 0);
        const double figures[] = {own.energy.value, own.energy.error, own.entropy.value,
                                  own.entropy.error};
        for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
            table_add_rounded(&table, figures[i], PLACES);
    }
    return table;
}

/* Sums over runs. Two reads of a run are a pair, and they collide if they are the same state. */
struct fairness {
    double runs, reads, distinct, distinct_if_fair, found_share;
    double collisions, collisions_if_fair;
};

static void add_run(struct fairness *self, const json_t *multiplicities, double entropy)
{
    double reads = 0, distinct = 0;
    for (size_t i = 0; i < json_array_size(multiplicities); i++) {
        const json_t *pair = json_array_get(multiplicities, i);
        const double times = json_number_value(json_array_get(pair, 0)),
                     states = json_number_value(json_array_get(pair, 1));
        reads += times * states;
        distinct += states;
        self->collisions += states * times * (times - 1) / 2;
    }
    /* Of g states, n fair reads find g (1 - (1 - 1 / g)^n). */
    const double chance = fmin(exp(-entropy), 1);
    self->runs++;
    self->reads += reads;
    self->distinct += distinct;
    self->distinct_if_fair += chance > 0 ? -expm1(reads * log1p(-chance)) / chance : reads;
    self->found_share += distinct * chance;
    self->collisions_if_fair += chance * reads * (reads - 1) / 2;
}

static bool read_fairness(struct fairness *self, chimera_results *results, struct result_set set,
                          size_t solver)
{
    for (size_t i = 0; i < set.count; i++) {
        const chimera_record *counted = counted_record(set.instances[i]);
        const struct repeats repeats = repeats_of(set.instances[i], solver);
        for (size_t k = 0; counted && k < repeats.count; k++) {
            const chimera_record *record = repeats.records[k];
            if (!(record->reads > 0 && record->energy == counted->energy &&
                  record->objective == counted->objective))
                continue;
            json_t *json = load_record(results, record, false);
            if (!json)
                return false;
            if (json_object_get(json, "multiplicities"))
                add_run(self, json_object_get(json, "multiplicities"), counted->entropy);
            json_decref(json);
        }
    }
    return true;
}

bool fill_fairness_table(struct table *table, chimera_results *results)
{
    table_add_columns(table,
                      "set|solver|#runs|#ground reads|#distinct|#if fair|#found %|#evenness");
    FOR_EACH_SET (set, results) {
        for (size_t solver = 0; solver < results->solver_count; solver++) {
            struct fairness own = {0};
            if (!read_fairness(&own, results, set, solver))
                return false;
            if (own.runs == 0)
                continue;
            table_add_text(table, set.name);
            table_add_text(table, results->solvers[solver]);
            table_add_decimal(table, own.runs);
            table_add_rounded(table, own.reads / own.runs, 1);
            table_add_rounded(table, own.distinct / own.runs, 1);
            table_add_rounded(table, own.distinct_if_fair / own.runs, 1);
            table_add_rounded(table, 100 * own.found_share / own.runs, SHARE_PLACES);
            table_add_rounded(table,
                              own.collisions > 0 ? own.collisions_if_fair / own.collisions : NAN,
                              SHARE_PLACES);
        }
    }
    return true;
}
