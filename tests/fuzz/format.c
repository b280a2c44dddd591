/* A libFuzzer target for the format plugin that it is linked with. It decodes, detects and reads
 * the input, and builds the model. What the plugin then writes must read back as the same problem.
 */
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"
#include "lib/text/text_file.h"

#include <chimera/plugin.h>
#include <math.h>
#include <string.h>

extern const chimera_plugin chimera_plugin_descriptor;
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { LARGEST_TEXT = 1 << 16, COMPARED_STATES = 16 };

struct fuzz_host {
    chimera_host host;
    chimera_problem problem;
    const chimera_model *model; /* the last one that was emitted */
    struct error error;
};

static void require(bool holds, const char *claim, const struct fuzz_host *fuzz)
{
    if (holds)
        return;
    fprintf(stderr, "not so: %s (%s)\n", claim, fuzz->error.message);
    abort();
}

static void log_line(chimera_host *host, chimera_log_level level, const char *format, ...)
{
    (void)host;
    (void)level;
    va_list arguments;
    va_start(arguments, format);
    free(format_text_list(format, arguments));
    va_end(arguments);
}

static chimera_result fail(chimera_host *host, const char *format, ...)
{
    ERROR_FROM_ARGUMENTS(&((struct fuzz_host *)host)->error, format);
    return CHIMERA_FAILED;
}

static chimera_result emit(chimera_host *host, const chimera_draft *draft)
{
    struct fuzz_host *fuzz = (struct fuzz_host *)host;
    chimera_draft settled = *draft;
    settled.problem = draft->problem  ? draft->problem
                      : fuzz->problem ? fuzz->problem
                                      : CHIMERA_ISING;
    model_free(fuzz->model);
    fuzz->model = model_build(&settled, &fuzz->error);
    return fuzz->model ? CHIMERA_OK : fail(host, "input:1:1: %s", fuzz->error.message);
}

static struct fuzz_host read_bytes(const void *bytes, size_t size, chimera_problem problem,
                                   const char *format_name)
{
    struct fuzz_host fuzz = {{.log = log_line, .fail = fail, .emit = emit}, problem};
    struct text_file file = {"input", memcpy(allocate(size + 1, 1), bytes, size), size};
    if (!text_file_decode(&file, LARGEST_TEXT, &fuzz.error))
        return fuzz;
    const chimera_source source = {
        sizeof source, file.path, (unsigned char *)file.bytes, file.byte_count, file.text,
        file.length,   problem,   .format_name = format_name};
    int score = chimera_plugin_descriptor.detect(&source);
    require(score >= 0 && score <= 100, "the score is from 0 to 100", &fuzz);
    if (chimera_plugin_descriptor.read(&fuzz.host, &source) != CHIMERA_OK) {
        require(strncmp(fuzz.error.message, "input:", strlen("input:")) == 0,
                "a refusal has a place", &fuzz);
        model_free(fuzz.model);
        fuzz.model = NULL;
    }
    text_file_free(&file);
    return fuzz;
}

/* A format may change the order of the labels, or replace them by positions. */
static int32_t *places_in_copy(const chimera_model *model, const chimera_model *copy)
{
    int32_t *places = allocate((size_t)model->spin_count, sizeof *places);
    bool keeps_labels = true;
    for (int32_t spin = 0; spin < model->spin_count && keeps_labels; spin++) {
        while (places[spin] < copy->spin_count &&
               strcmp(copy->labels[places[spin]], model->labels[spin]) != 0)
            places[spin]++;
        keeps_labels = places[spin] < copy->spin_count;
    }
    for (int32_t spin = 0; !keeps_labels && spin < model->spin_count; spin++)
        places[spin] = spin;
    return places;
}

static void compare_states(const chimera_model *model, const struct fuzz_host *copy, double noise)
{
    int32_t *places = places_in_copy(model, copy->model);
    int8_t *state = allocate((size_t)model->spin_count, 1),
           *copied = allocate((size_t)model->spin_count, 1);
    for (uint64_t draw = 0, round = 0; round < COMPARED_STATES; round++) {
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            state[spin] = copied[places[spin]] = random_scramble(++draw) & 1 ? 1 : -1;
        require(state_is_feasible(model, state) == state_is_feasible(copy->model, copied),
                "feasibility is kept", copy);
        require(fabs(model_objective(model, state) - model_objective(copy->model, copied)) <= noise,
                "each state's objective is kept", copy);
    }
    free(places);
    free(state);
    free(copied);
}

static void compare(const chimera_model *model, const struct fuzz_host *copy)
{
    require(copy->model, "a written file can be read", copy);
    require(copy->model->spin_count == model->spin_count && copy->model->sense == model->sense,
            "the variables and the sense are kept", copy);
    double noise = 1e-11 * (model->total_weight + fabs(model->offset)) + 1e-300;
    if (!model_is_plain(model)) {
        compare_states(model, copy, noise);
        return;
    }
    require(fabs(copy->model->offset - model->offset) <= noise &&
                fabs(copy->model->total_weight - model->total_weight) <= noise,
            "the weights are kept", copy);
    for (int spin = -1; spin <= 1; spin += 2) {
        struct terms before = {0}, after = {0};
        terms_set_constant_at_equal_spins(&before, model, spin);
        terms_set_constant_at_equal_spins(&after, copy->model, spin);
        require(fabs(after.constant - before.constant) <= noise, "the objective is kept", copy);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The size stands in for --problem and --format, so that any sample file is a seed as it is. */
    const char *const names[] = {NULL, NULL, chimera_plugin_descriptor.name, "coo-header",
                                 "coo-numbered"};
    struct fuzz_host fuzz =
        read_bytes(data, size, (chimera_problem)(size % 4), names[size % COUNT_OF(names)]);
    if (!fuzz.model)
        return 0;
    struct text_builder written;
    chimera_result result =
        chimera_plugin_descriptor.write(&fuzz.host, fuzz.model, text_builder_open(&written));
    text_builder_close(&written);
    /* Near the limit on weights, another form of the same problem may be past it. */
    if (result == CHIMERA_OK && fuzz.model->total_weight + fabs(fuzz.model->offset) < 1e300) {
        struct fuzz_host copy =
            read_bytes(written.text, written.length, CHIMERA_PROBLEM_UNSTATED, NULL);
        compare(fuzz.model, &copy);
        model_free(copy.model);
    }
    free(written.text);
    model_free(fuzz.model);
    return 0;
}
