/* One row for each run, for spreadsheets and data frames. */
#include "common/report/attempts.h"
#include "common/report/run_times.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/text/escape.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const chimera_option options[] = {
    {"file", CHIMERA_OPTION_OUTPUT, "results.csv", "the file to write"}, DEVIATION_OPTION, {0}};

struct writer {
    FILE *stream;
    struct t99_method method;
    struct grid_keys set_keys, solver_keys;
    bool is_formulated; /* some problem has constraints or products, which then get columns */
    bool has_counts;    /* likewise for a degeneracy */
};

static void write_text(FILE *stream, const char *text, char after)
{
    print_csv_field(stream, text ? text : "");
    fputc(after, stream);
}

static void write_number(FILE *stream, double number, char after)
{
    fprintf(stream, "%s%c", isnan(number) ? "" : decimal_text(number).text, after);
}

static void write_grid_headings(FILE *stream, const char *owner, struct grid_keys keys)
{
    fprintf(stream, "%s_stem,", owner);
    for (size_t i = 0; i < keys.count; i++) {
        char *heading = format_text("%s.%s", owner, keys.items[i]);
        write_text(stream, heading, ',');
        free(heading);
    }
}

static void write_headings(const struct writer *writer)
{
    fputs("set,instance,solver,repeat,seed,problem,sense,status,objective,bound,energy,seconds,"
          "seconds_to_best,cpu_seconds,tolerance,original_objective,known,stopped_by,message,"
          "variables,couplings,fields,graph,",
          writer->stream);
    write_grid_headings(writer->stream, "set", writer->set_keys);
    write_grid_headings(writer->stream, "solver", writer->solver_keys);
    if (writer->is_formulated)
        fputs("constraints,products,is_infeasible,feasible_reads,", writer->stream);
    if (writer->has_counts)
        fputs("degeneracy,entropy,", writer->stream);
    fputs("reads,seconds_per_read,hits,best,best_is_proved,deviation_percent\n", writer->stream);
}

static void write_run(FILE *stream, chimera_results *results, const chimera_instance *instance,
                      const chimera_record *record)
{
    write_text(stream, instance->set, ',');
    write_text(stream, instance->name, ',');
    write_text(stream, results->solvers[record->solver], ',');
    fprintf(stream, "%" PRId64 ",%" PRIu64 ",%s,%s,%s,", record->repeat, record->seed,
            record->problem ? problem_name(record->problem) : "",
            record->sense ? sense_name(record->sense) : "", status_name(record->status));
    struct run_times times = run_times_of(results, record);
    const double numbers[] = {
        record->objective,        record->bound,     record->energy,    times.seconds,
        times.seconds_to_best,    times.cpu_seconds, record->tolerance, record->original_objective,
        instance->known_objective};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        write_number(stream, numbers[i], ',');
    write_text(stream, record->stopped_by, ',');
    write_text(stream, record->message, ',');
}

static void write_size(FILE *stream, const chimera_record *record)
{
    const int32_t counts[] = {record->variable_count, record->coupling_count, record->field_count};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        write_number(stream, record->variable_count == CHIMERA_NONE ? NAN : (double)counts[i], ',');
    write_text(stream, record->graph, ',');
}

/* A duration is in seconds. A seed that is too long for a double keeps its digits. */
static void write_grid_values(FILE *stream, const chimera_combination *combination,
                              struct grid_keys keys)
{
    write_text(stream, combination->stem, ',');
    for (size_t i = 0; i < keys.count; i++) {
        const chimera_grid_value *value = grid_value_of(combination, keys.items[i]);
        if (value && fabs(value->number) < EXACT_INTEGER_LIMIT)
            write_number(stream, value->number, ',');
        else
            write_text(stream, value ? value->text : NULL, ',');
    }
}

static void write_formulation(FILE *stream, const struct standing *standing,
                              const chimera_record *record)
{
    const bool has_size = record->variable_count != CHIMERA_NONE;
    write_number(stream, has_size ? (double)record->constraint_count : NAN, ',');
    write_number(stream, has_size ? (double)record->product_count : NAN, ',');
    write_text(stream, standing->is_infeasible ? "true" : standing->leader ? "false" : "", ',');
    write_number(stream, record->feasible_reads, ',');
}

static void write_count(FILE *stream, chimera_results *results, const chimera_record *record)
{
    char *digits = degeneracy_of(results, record);
    write_text(stream, digits, ',');
    write_number(stream, isfinite(record->entropy) ? record->entropy : NAN, ',');
    free(digits);
}

static bool is_formulated(const chimera_instance *instance)
{
    return instance_has_constraints(instance) ||
           (instance->record_count > 0 && sized_record(instance)->product_count > 0);
}

static bool write_success(const struct writer *writer, const struct standing *standing,
                          const chimera_record *record)
{
    struct attempts attempts;
    bool is_read =
        attempts_of_runs(&attempts, &writer->method, standing, (struct repeats){&record, 1});
    write_number(writer->stream, record->reads, ',');
    write_number(writer->stream, record->reads > 0 ? attempts.seconds : NAN, ',');
    write_number(writer->stream, attempts.count > 0 ? attempts.hits : NAN, ',');
    write_number(writer->stream, standing->leader ? standing->objective : NAN, ',');
    write_text(writer->stream,
               !standing->leader     ? ""
               : standing->is_proved ? "true"
                                     : "false",
               ',');
    write_number(writer->stream, run_deviation_percent(standing, record), '\n');
    attempts_free(&attempts);
    return is_read;
}

static bool write_instance(const struct writer *writer, const chimera_instance *instance)
{
    chimera_results *results = writer->method.results;
    struct standing standing = standing_of(instance, writer->method.basis);
    for (size_t run = 0; run < instance->record_count; run++) {
        const chimera_record *record = instance->records[run];
        write_run(writer->stream, results, instance, record);
        write_size(writer->stream, record);
        write_grid_values(writer->stream, instance->combination, writer->set_keys);
        write_grid_values(writer->stream, results->combinations[record->solver],
                          writer->solver_keys);
        if (writer->is_formulated)
            write_formulation(writer->stream, &standing, record);
        if (writer->has_counts)
            write_count(writer->stream, results, record);
        if (!write_success(writer, &standing, record))
            return false;
    }
    return true;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct writer writer = {results->create_file(results, host->option(host, "file")->text),
                            {results, percent_basis_option(host)}};
    if (!writer.stream)
        return CHIMERA_FAILED;
    FOR_EACH_SET (set, results)
        grid_keys_add(&writer.set_keys, set.instances[0]->combination);
    writer.solver_keys = solver_grid_keys(results);
    for (size_t i = 0; i < results->instance_count; i++) {
        writer.is_formulated |= is_formulated(results->instances[i]);
        for (size_t run = 0; run < results->instances[i]->record_count; run++)
            writer.has_counts |= !isnan(results->instances[i]->records[run]->entropy);
    }
    write_headings(&writer);
    bool is_written = true;
    for (size_t i = 0; i < results->instance_count && is_written; i++)
        is_written = write_instance(&writer, results->instances[i]);
    free(writer.set_keys.items);
    free(writer.solver_keys.items);
    return is_written ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "csv"), .summary = "writes one row for each run",
                  .options = options, .results_revision = 2, .report = report};
