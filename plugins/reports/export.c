/* Writes the problems that the solvers got, as FOLDER/SET/INSTANCE.EXTENSION. */
#include "common/formats/writing.h"
#include "common/report/unused_path.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/text/gzip.h"

static const chimera_option options[] = {
    {"format", CHIMERA_OPTION_FORMAT, "coo", "the format to write"},
    {"folder", CHIMERA_OPTION_OUTPUT, "instances", "gets a folder for each set"},
    {"gzip", CHIMERA_OPTION_BOOLEAN, "false", "whether to compress the files"},
    {0}};

static chimera_result write_instance(chimera_host *host, const chimera_model *model, FILE *stream)
{
    const char *format = host->option(host, "format")->text;
    if (!host->option(host, "gzip")->integer)
        return host->write_model(host, format, model, stream);
    struct text_builder plain;
    chimera_result result = host->write_model(host, format, model, text_builder_open(&plain));
    text_builder_close(&plain);
    gzip_write(stream, plain.text, plain.length);
    free(plain.text);
    return result;
}

/* By a transform, and not just by a solver. */
static bool was_skipped(const chimera_instance *instance)
{
    const chimera_record *first = instance->record_count > 0 ? instance->records[0] : NULL;
    return first && first->status == CHIMERA_STATUS_SKIPPED &&
           first->variable_count == CHIMERA_NONE;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    char *plain_extension = format_extension(host, host->option(host, "format")->text);
    char *extension =
        format_text("%s%s", plain_extension, host->option(host, "gzip")->integer ? ".gz" : "");
    free(plain_extension);
    struct labels used = {0};
    chimera_result result = CHIMERA_OK;
    for (size_t i = 0; i < results->instance_count && result == CHIMERA_OK; i++) {
        const chimera_instance *instance = results->instances[i];
        if (was_skipped(instance)) {
            host->log(host, CHIMERA_LOG_WARNING, "%s is not exported: %s", instance->name,
                      instance->records[0]->message);
            continue;
        }
        char *path = unused_path(&used, host->option(host, "folder")->text, instance->set,
                                 instance->name, extension);
        FILE *stream = results->create_file(results, path);
        const chimera_model *model = stream ? results->load_model(results, instance) : NULL;
        result = model ? write_instance(host, model, stream) : CHIMERA_FAILED;
        if (result != CHIMERA_OK)
            host->fail(host, "%s: %s", instance->name, host->reason(host));
        free(path);
    }
    labels_free(&used);
    free(extension);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "export"),
                  .summary =
                      "writes the instances, after the experiment's transforms, in any format",
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS, .options = options, .results_revision = 1, .report = report};
