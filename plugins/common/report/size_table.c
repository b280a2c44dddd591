#include "common/report/size_table.h"

#include "common/report/result_sets.h"
#include "lib/model.h"

#include <math.h>

struct range {
    double least, most, total;
};

struct size {
    int32_t variables, couplings, fields;
};

static void range_add(struct range *range, double value)
{
    *range =
        (struct range){fmin(range->least, value), fmax(range->most, value), range->total + value};
}

/* A record saves making the instance again. `variables` is CHIMERA_NONE if the runs found that it
 * cannot be made. */
static bool find_size(chimera_results *results, const chimera_instance *instance, struct size *size)
{
    if (instance->record_count > 0) {
        const chimera_record *record = sized_record(instance);
        *size = (struct size){record->variable_count, record->coupling_count, record->field_count};
        return true;
    }
    const chimera_model *model = results->load_model(results, instance);
    if (model)
        *size = (struct size){model->spin_count, model->edge_count, model_field_count(model)};
    return model != NULL;
}

static void add_range(struct table *table, struct range range, size_t instances)
{
    table_add_rounded(table, range.least, 0);
    table_add_rounded(table, range.most, 0);
    table_add_rounded(table, instances > 0 ? range.total / (double)instances : NAN, 2);
}

static bool add_set(struct table *table, chimera_results *results, struct result_set set)
{
    struct range nodes = {NAN, NAN, 0}, edges = nodes;
    size_t measured = 0;
    for (size_t i = 0; i < set.count; i++) {
        struct size size;
        if (!find_size(results, set.instances[i], &size))
            return false;
        if (size.variables == CHIMERA_NONE)
            continue;
        measured++;
        range_add(&nodes, size.variables + (size.fields > 0));
        range_add(&edges, (double)size.couplings + size.fields);
    }
    table_add_text(table, set.name);
    table_add_count(table, set.count);
    add_range(table, nodes, measured);
    add_range(table, edges, measured);
    return true;
}

bool fill_size_table(struct table *table, chimera_results *results)
{
    table_add_columns(table, "set|#instances|#min nodes|#max nodes|#mean nodes|#min edges|"
                             "#max edges|#mean edges");
    FOR_EACH_SET (set, results)
        if (!add_set(table, results, set))
            return false;
    return true;
}
