/* The sizes of each set's instances as MaxCut problems, where fields are edges to one more node. */
#include "common/result_sets.h"
#include "lib/table.h"

#include <chimera/plugin.h>

struct spread {
    int64_t least, most, total;
};

static void count(struct spread *spread, int64_t value, bool is_first)
{
    spread->least = is_first || value < spread->least ? value : spread->least;
    spread->most = is_first || value > spread->most ? value : spread->most;
    spread->total += value;
}

static int64_t count_edges(const chimera_model *model)
{
    int64_t edges = model->edge_count;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        edges += model->fields[spin] != 0;
    return edges;
}

static void add_spread(struct table *table, struct spread spread, size_t instances)
{
    table_add(table, "%lld", (long long)spread.least);
    table_add(table, "%lld", (long long)spread.most);
    table_add(table, "%.2f", (double)spread.total / (double)instances);
}

static bool add_set(struct table *table, chimera_results *results, size_t first, size_t end)
{
    struct spread nodes = {0}, edges = {0};
    for (size_t i = first; i < end; i++) {
        const chimera_model *model = results->load_model(results, results->instances[i]);
        if (!model)
            return false;
        count(&nodes, model->spin_count + model->has_fields, i == first);
        count(&edges, count_edges(model), i == first);
    }
    table_add(table, "%s", results->instances[first]->set);
    table_add(table, "%zu", end - first);
    add_spread(table, nodes, end - first);
    add_spread(table, edges, end - first);
    return true;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    (void)host;
    struct table table = {"lrrrrrrr"};
    table_add_all(&table,
                  "set|instances|min nodes|max nodes|mean nodes|min edges|max edges|mean edges");
    for (size_t first = 0; first < results->instance_count; first = end_of_set(results, first)) {
        if (!add_set(&table, results, first, end_of_set(results, first))) {
            table_free(&table);
            return CHIMERA_FAILED;
        }
    }
    table_print(&table, results->text);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_REPORT,
                  .name = "sizes",
                  .version = PACKAGE_VERSION,
                  .summary = "prints the numbers of nodes and edges in each set",
                  .results_revision = 1,
                  .report = report};
