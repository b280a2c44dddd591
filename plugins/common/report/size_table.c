#include "common/report/size_table.h"

#include "common/report/result_sets.h"
#include "lib/base/memory.h"
#include "lib/layout/topology.h"
#include "lib/model/model.h"

#include <math.h>
#include <string.h>

enum { MOST_GRAPH_NAMES = 4 };

struct range {
    double least, most, total;
};

struct size {
    int32_t variables, couplings, fields, constraints, products;
    struct graph_name graph;
};

/* The first distinct ones, and one more to show that the list is cut. */
struct graph_names {
    struct graph_name items[MOST_GRAPH_NAMES + 1];
    size_t count;
};

struct set_sizes {
    struct result_set set;
    struct range nodes, edges, constraints, products;
    struct graph_names graphs;
    size_t measured;
};

static void graph_names_add(struct graph_names *names, struct graph_name name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i].text, name.text) == 0)
            return;
    if (*name.text && names->count < COUNT_OF(names->items))
        names->items[names->count++] = name;
}

static void add_graph_names(struct table *table, const struct graph_names *names)
{
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    for (size_t i = 0; i < names->count; i++)
        fprintf(stream, "%s%s", i > 0 ? ", " : "",
                i < MOST_GRAPH_NAMES ? names->items[i].text : "...");
    char *text = text_builder_close(&builder);
    table_add_text(table, text);
    free(text);
}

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
        *size = (struct size){record->variable_count, record->coupling_count, record->field_count,
                              record->constraint_count, record->product_count};
        if (record->graph)
            snprintf(size->graph.text, sizeof size->graph.text, "%s", record->graph);
        return true;
    }
    const chimera_model *model = results->load_model(results, instance);
    if (model)
        *size = (struct size){model->spin_count,        model->edge_count,
                              model_field_count(model), model->constraint_count,
                              model->product_count,     layout_graph_name(model->layout)};
    return model != NULL;
}

static void add_range(struct table *table, struct range range, size_t instances)
{
    table_add_rounded(table, range.least, 0);
    table_add_rounded(table, range.most, 0);
    table_add_rounded(table, instances > 0 ? range.total / (double)instances : NAN, 2);
}

static bool measure_set(struct set_sizes *sizes, chimera_results *results, struct result_set set)
{
    const struct range none = {NAN, NAN, 0};
    *sizes = (struct set_sizes){set, none, none, none, none};
    for (size_t i = 0; i < set.count; i++) {
        struct size size;
        if (!find_size(results, set.instances[i], &size))
            return false;
        if (size.variables == CHIMERA_NONE)
            continue;
        sizes->measured++;
        graph_names_add(&sizes->graphs, size.graph);
        range_add(&sizes->nodes, size.variables + (size.fields > 0));
        range_add(&sizes->edges, (double)size.couplings + size.fields);
        range_add(&sizes->constraints, size.constraints);
        range_add(&sizes->products, size.products);
    }
    return true;
}

/* Constraints and products get columns only if some set has any. */
static void tabulate(struct table *table, const struct set_sizes *sets, size_t count)
{
    bool has_constraints = false, has_products = false;
    for (size_t i = 0; i < count; i++) {
        has_constraints |= sets[i].constraints.most > 0;
        has_products |= sets[i].products.most > 0;
    }
    table_add_columns(table, "set|#instances|#min nodes|#max nodes|#mean nodes|#min edges|"
                             "#max edges|#mean edges");
    if (has_constraints)
        table_add_columns(table, "#min constraints|#max constraints|#mean constraints");
    if (has_products)
        table_add_columns(table, "#min products|#max products|#mean products");
    table_add_columns(table, "graph");
    for (size_t i = 0; i < count; i++) {
        const struct set_sizes *sizes = &sets[i];
        table_add_text(table, sizes->set.name);
        table_add_count(table, sizes->set.count);
        add_range(table, sizes->nodes, sizes->measured);
        add_range(table, sizes->edges, sizes->measured);
        if (has_constraints)
            add_range(table, sizes->constraints, sizes->measured);
        if (has_products)
            add_range(table, sizes->products, sizes->measured);
        add_graph_names(table, &sizes->graphs);
    }
}

bool fill_size_table(struct table *table, chimera_results *results)
{
    struct set_sizes *sets = NULL;
    size_t count = 0;
    bool is_measured = true;
    FOR_EACH_SET (set, results)
        is_measured = is_measured && measure_set(APPEND(sets, count), results, set);
    if (is_measured)
        tabulate(table, sets, count);
    free(sets);
    return is_measured;
}
