/* One row for each run, for spreadsheets and data frames. */
#include "common/report/attempts.h"
#include "common/report/run_times.h"
#include "common/report/table_formats.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const chimera_option options[] = {
    {"file", CHIMERA_OPTION_OUTPUT, "results.csv", "the file to write"},
    {"format", CHIMERA_OPTION_CHOICE, "csv", "json goes to standard output, unless a file is given",
     .choices = "csv json"},
    DEVIATION_OPTION,
    {0}};

struct writer {
    struct table table; /* of one instance at a time */
    struct t99_method method;
    struct grid_keys set_keys, solver_keys;
    bool is_formulated; /* some problem has constraints or products, which then get columns */
    bool has_counts;    /* likewise for a degeneracy */
};

/* As it is, also with line ends. */
static void add_text(struct table *table, const char *text)
{
    APPEND(table->cells, table->cell_count)->text = copy_text(text ? text : "");
}

static void add_grid_columns(struct table *table, const char *owner, struct grid_keys keys)
{
    for (size_t i = 0; i <= keys.count; i++, table->column_count++)
        APPEND(table->cells, table->cell_count)->text =
            i == 0 ? format_text("%s_stem", owner) : format_text("%s.%s", owner, keys.items[i - 1]);
}

static void add_columns(struct writer *writer)
{
    struct table *table = &writer->table;
    table_add_columns(table,
                      "set|instance|solver|repeat|seed|problem|sense|status|objective|bound|energy|"
                      "seconds|seconds_to_best|cpu_seconds|tolerance|original_objective|known|"
                      "stopped_by|message|variables|couplings|fields|graph");
    add_grid_columns(table, "set", writer->set_keys);
    add_grid_columns(table, "solver", writer->solver_keys);
    if (writer->is_formulated)
        table_add_columns(table, "constraints|products|is_infeasible|feasible_reads");
    if (writer->has_counts)
        table_add_columns(table, "degeneracy|entropy");
    table_add_columns(table, "reads|seconds_per_read|hits|best|best_is_proved|deviation_percent");
}

static void add_run(struct table *table, chimera_results *results, const chimera_instance *instance,
                    const chimera_record *record)
{
    char seed[sizeof "18446744073709551615"];
    snprintf(seed, sizeof seed, "%" PRIu64, record->seed);
    add_text(table, instance->set);
    add_text(table, instance->name);
    add_text(table, results->solvers[record->solver]);
    table_add_decimal(table, (double)record->repeat);
    add_text(table, seed);
    add_text(table, record->problem ? problem_name(record->problem) : "");
    add_text(table, record->sense ? sense_name(record->sense) : "");
    add_text(table, status_name(record->status));
    struct run_times times = run_times_of(results, record);
    const double numbers[] = {
        record->objective,        record->bound,     record->energy,    times.seconds,
        times.seconds_to_best,    times.cpu_seconds, record->tolerance, record->original_objective,
        instance->known_objective};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        table_add_decimal(table, numbers[i]);
    add_text(table, record->stopped_by);
    add_text(table, record->message);
}

static void add_size(struct table *table, const chimera_record *record)
{
    const int32_t counts[] = {record->variable_count, record->coupling_count, record->field_count};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        table_add_decimal(table, record->variable_count == CHIMERA_NONE ? NAN : (double)counts[i]);
    add_text(table, record->graph);
}

/* A duration is in seconds. A seed that is too long for a double keeps its digits. */
static void add_grid_values(struct table *table, const chimera_combination *combination,
                            struct grid_keys keys)
{
    add_text(table, combination->stem);
    for (size_t i = 0; i < keys.count; i++) {
        const chimera_grid_value *value = grid_value_of(combination, keys.items[i]);
        if (value && fabs(value->number) < EXACT_INTEGER_LIMIT)
            table_add_decimal(table, value->number);
        else
            add_text(table, value ? value->text : NULL);
    }
}

static void add_formulation(struct table *table, const struct standing *standing,
                            const chimera_record *record)
{
    const bool has_size = record->variable_count != CHIMERA_NONE;
    table_add_decimal(table, has_size ? (double)record->constraint_count : NAN);
    table_add_decimal(table, has_size ? (double)record->product_count : NAN);
    add_text(table, standing->is_infeasible ? "true" : standing->leader ? "false" : "");
    table_add_decimal(table, record->feasible_reads);
}

static void add_degeneracy(struct table *table, chimera_results *results,
                           const chimera_record *record)
{
    char *digits = degeneracy_of(results, record);
    add_text(table, digits);
    table_add_decimal(table, isfinite(record->entropy) ? record->entropy : NAN);
    free(digits);
}

static bool is_formulated(const chimera_instance *instance)
{
    return instance_has_constraints(instance) ||
           (instance->record_count > 0 && sized_record(instance)->product_count > 0);
}

static bool add_success(struct writer *writer, const struct standing *standing,
                        const chimera_record *record)
{
    struct attempts attempts;
    bool is_read =
        attempts_of_runs(&attempts, &writer->method, standing, (struct repeats){&record, 1});
    table_add_decimal(&writer->table, record->reads);
    table_add_decimal(&writer->table, record->reads > 0 ? attempts.seconds : NAN);
    table_add_decimal(&writer->table, attempts.count > 0 ? attempts.hits : NAN);
    table_add_decimal(&writer->table, standing->leader ? standing->objective : NAN);
    add_text(&writer->table, !standing->leader ? "" : standing->is_proved ? "true" : "false");
    table_add_decimal(&writer->table, run_deviation_percent(standing, record));
    attempts_free(&attempts);
    return is_read;
}

static bool add_instance(struct writer *writer, const chimera_instance *instance)
{
    chimera_results *results = writer->method.results;
    struct standing standing = standing_of(instance, writer->method.basis);
    for (size_t run = 0; run < instance->record_count; run++) {
        const chimera_record *record = instance->records[run];
        add_run(&writer->table, results, instance, record);
        add_size(&writer->table, record);
        add_grid_values(&writer->table, instance->combination, writer->set_keys);
        add_grid_values(&writer->table, results->combinations[record->solver], writer->solver_keys);
        if (writer->is_formulated)
            add_formulation(&writer->table, &standing, record);
        if (writer->has_counts)
            add_degeneracy(&writer->table, results, record);
        if (!add_success(writer, &standing, record))
            return false;
    }
    return true;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    const chimera_value *file = host->option(host, "file");
    const enum table_format format =
        host->option(host, "format")->choice == 0 ? TABLE_CSV : TABLE_JSON;
    FILE *stream = format == TABLE_JSON && !file->is_given
                       ? results->text
                       : results->create_file(results, file->text);
    if (!stream)
        return CHIMERA_FAILED;
    struct writer writer = {.method = {results, percent_basis_option(host)}};
    FOR_EACH_SET (set, results)
        grid_keys_add(&writer.set_keys, set.instances[0]->combination);
    writer.solver_keys = solver_grid_keys(results);
    for (size_t i = 0; i < results->instance_count; i++) {
        writer.is_formulated |= is_formulated(results->instances[i]);
        for (size_t run = 0; run < results->instances[i]->record_count; run++)
            writer.has_counts |= !isnan(results->instances[i]->records[run]->entropy);
    }
    add_columns(&writer);
    bool is_written = true;
    for (size_t i = 0; i < results->instance_count && is_written; i++) {
        is_written = add_instance(&writer, results->instances[i]);
        table_drain(&writer.table, i > 0, format, stream);
    }
    table_free(&writer.table);
    free(writer.set_keys.items);
    free(writer.solver_keys.items);
    return is_written ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "csv"), .summary = "writes one row for each run",
                  .options = options, .results_revision = 2, .report = report};
