/* Writes the problems that the solvers got, as FOLDER/SET/INSTANCE.EXTENSION. */
#include "common/formats/writing.h"
#include "common/report/unused_path.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/text/gzip.h"

static const chimera_option options[] = {
    {"format", CHIMERA_OPTION_FORMAT, NULL,
     "the format to write; by default coo, or lp, pip, dict or dimod-cqm for a problem with "
     "constraints "
     "or products"},
    {"folder", CHIMERA_OPTION_OUTPUT, "instances", "gets a folder for each set"},
    {"gzip", CHIMERA_OPTION_BOOLEAN, "false", "whether to compress the files"},
    {0}};

/* pip would multiply products of spins out, which dict holds as they are. */
static const char *default_format(const chimera_model *model)
{
    const bool suits_dict = model->problem == CHIMERA_ISING && model->sense == CHIMERA_MINIMISE &&
                            model->constraint_count == 0;
    if (model->product_count > 0)
        return suits_dict ? "dict" : "pip";
    if (model->constraint_count == 0)
        return "coo";
    return soft_constraint_count(model) > 0 ? "dimod-cqm" : "lp";
}

static chimera_result write_instance(chimera_host *host, const char *format,
                                     const chimera_model *model, FILE *stream)
{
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

static chimera_result export_instance(chimera_host *host, chimera_results *results,
                                      const chimera_instance *instance, struct labels *used)
{
    const chimera_model *model = results->load_model(results, instance);
    if (!model)
        return CHIMERA_FAILED;
    const chimera_value *chosen = host->option(host, "format");
    const char *format = chosen->is_set ? chosen->text : default_format(model);
    char *plain_extension = format_extension(host, format);
    char *extension =
        format_text("%s%s", plain_extension, host->option(host, "gzip")->integer ? ".gz" : "");
    char *path = unused_path(used, host->option(host, "folder")->text, instance->set,
                             instance->name, extension);
    FILE *stream = results->create_file(results, path);
    free(plain_extension);
    free(extension);
    free(path);
    return stream ? write_instance(host, format, model, stream) : CHIMERA_FAILED;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct labels used = {0};
    chimera_result result = CHIMERA_OK;
    for (size_t i = 0; i < results->instance_count && result == CHIMERA_OK; i++) {
        const chimera_instance *instance = results->instances[i];
        if (was_skipped(instance)) {
            host->log(host, CHIMERA_LOG_WARNING, "%s is not exported: %s", instance->name,
                      instance->records[0]->message);
            continue;
        }
        result = export_instance(host, results, instance, &used);
        if (result != CHIMERA_OK)
            host->fail(host, "%s: %s", instance->name, host->reason(host));
    }
    labels_free(&used);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "export"),
                  .summary =
                      "writes the instances, after the experiment's transforms, in any format",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .report = report};
