#include "handover.h"

#include "common/formats/writing.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/text/files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define USUAL_FORMAT "coo"

/* {file} stands for the value of CHIMERA_FILE, and so on. */
static const char *const placeholders[][2] = {
    {"{file}", "CHIMERA_FILE"},       {"{seed}", "CHIMERA_SEED"},
    {"{threads}", "CHIMERA_THREADS"}, {"{time_limit}", "CHIMERA_TIME_LIMIT"},
    {"{target}", "CHIMERA_TARGET"},   {"{start}", "CHIMERA_START"}};

static bool has_ascending_numbers(const chimera_model *model)
{
    int64_t number = 0, before = -1;
    for (int32_t spin = 0; spin < model->spin_count; spin++, before = number)
        if (!field_to_integer(field_of_text(model->labels[spin]), &number) || number <= before)
            return false;
    return true;
}

static void choose_terms(struct handover *handover, const chimera_model *model,
                         bool is_plain_energy)
{
    chimera_model *shown = &handover->model;
    *shown = *model;
    if (is_plain_energy) {
        shown->problem = CHIMERA_ISING;
        shown->sense = CHIMERA_MINIMISE;
        shown->offset = 0;
        shown->exact_objective = NULL;
        shown->objective_scale = 1;
        shown->given_terms = NULL;
    }
    if (has_ascending_numbers(model))
        return;
    handover->positions = allocate((size_t)model->spin_count, sizeof *handover->positions);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        handover->positions[spin] = format_text("%d", spin);
    shown->labels = (const char *const *)handover->positions;
}

static bool wants_path(const chimera_value *command)
{
    for (size_t i = 0; i < command->item_count; i++)
        if (strstr(command->items[i]->text, "{file}"))
            return true;
    return false;
}

/* Programs may go by the extension. */
static int open_named(struct handover *handover, chimera_host *host, const char *format)
{
    const char *folder = getenv("TMPDIR");
    char *extension = format_extension(host, format);
    handover->path =
        format_text("%s/chimera-XXXXXX.%s", folder && *folder == '/' ? folder : "/tmp", extension);
    int descriptor = mkostemps(handover->path, (int)strlen(extension) + 1, O_CLOEXEC);
    free(extension);
    return descriptor;
}

static chimera_result write_problem(struct handover *handover, chimera_host *host,
                                    const char *format, bool needs_path)
{
    int descriptor =
        needs_path ? open_named(handover, host, format) : memfd_create("problem", MFD_CLOEXEC);
    handover->file = descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
    if (handover->file &&
        host->write_model(host, format, &handover->model, handover->file) != CHIMERA_OK)
        return host->skip(host, "%s", host->reason(host));
    if (!handover->file || fflush(handover->file) != 0 || ferror(handover->file) ||
        lseek(descriptor, 0, SEEK_SET) != 0)
        return host->fail(host, "cannot write the problem to %s: %s",
                          handover->path ? handover->path : "memory", strerror(errno));
    return CHIMERA_OK;
}

void set_number_in_environment(const char *variable, double value)
{
    setenv(variable, isfinite(value) ? decimal_plain_text(value).text : "", 1);
}

/* The worker's process is this run's alone. */
static void set_environment(const struct handover *handover, const chimera_task *task)
{
    char *seed = format_text("%" PRIu64, task->seed);
    setenv("CHIMERA_SEED", seed, 1);
    free(seed);
    setenv("CHIMERA_FILE", handover->path ? handover->path : "/dev/stdin", 1);
    setenv("CHIMERA_UNASKED_REPEAT", task->is_unasked_repeat ? "1" : "", 1);
    set_number_in_environment("CHIMERA_THREADS", task->threads);
    set_number_in_environment("CHIMERA_TIME_LIMIT", floor(1e3 * task->time_limit) / 1e3);
    set_number_in_environment(
        "CHIMERA_TARGET",
        isfinite(task->target) ? objective_of_energy(&handover->model, task->target) : NAN);
    const char *low = handover->model.problem == CHIMERA_ISING ? "-1" : "0";
    int32_t count =
        task->start && task->model->spin_count <= MOST_START_SPINS ? task->model->spin_count : 0;
    struct text_builder start;
    FILE *stream = text_builder_open(&start);
    for (int32_t spin = 0; spin < count; spin++)
        fprintf(stream, "%s%s", spin > 0 ? " " : "", task->start[spin] > 0 ? "1" : low);
    setenv("CHIMERA_START", text_builder_close(&start), 1);
    free(start.text);
}

static char *fill_in(const char *word)
{
    struct text_builder filled;
    FILE *stream = text_builder_open(&filled);
    while (*word) {
        size_t i = 0;
        while (i < COUNT_OF(placeholders) &&
               strncmp(word, placeholders[i][0], strlen(placeholders[i][0])) != 0)
            i++;
        if (i < COUNT_OF(placeholders)) {
            fputs(allocated(getenv(placeholders[i][1])), stream);
            word += strlen(placeholders[i][0]);
        } else {
            fputc(*word++, stream);
        }
    }
    return text_builder_close(&filled);
}

chimera_result handover_prepare(struct handover *handover, chimera_host *host,
                                const chimera_task *task, const chimera_value *command)
{
    const chimera_value *format = host->option(host, "format");
    *handover = (struct handover){0};
    choose_terms(handover, task->model, !format->is_set);
    chimera_result result = write_problem(
        handover, host, format->is_set ? format->text : USUAL_FORMAT, wants_path(command));
    if (result != CHIMERA_OK)
        return result;
    set_environment(handover, task);
    handover->words = allocate(command->item_count + 1, sizeof *handover->words);
    for (size_t i = 0; i < command->item_count; i++)
        handover->words[i] = fill_in(command->items[i]->text);
    return CHIMERA_OK;
}

void handover_free(struct handover *handover)
{
    for (int32_t spin = 0; handover->positions && spin < handover->model.spin_count; spin++)
        free(handover->positions[spin]);
    for (char **word = handover->words; word && *word; word++)
        free(*word);
    if (handover->file && handover->path)
        unlink(handover->path);
    if (handover->file)
        fclose(handover->file);
    free(handover->positions);
    free(handover->words);
    free(handover->path);
}
