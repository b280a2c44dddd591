#include "host/engine/chain.h"

#include "host/process/interrupt.h"
#include "lib/base/clock.h"
#include "lib/base/decimal.h"
#include "lib/base/random.h"
#include "lib/model/model.h"

#include <math.h>

static const chimera_plugin *descriptor_of(const struct stage *stage)
{
    return &stage->call.step->plugin->descriptor;
}

static bool check_stage(const struct stage *stage, struct error *error)
{
    const chimera_mapping *mapping = &stage->mapping;
    if (!descriptor_of(stage)->restore && stage->result->spin_count != stage->input->spin_count)
        return FAIL(error, "it changes the spins, but has no restore function");
    if (mapping->is_relaxation && stage->result->sense != stage->input->sense)
        return FAIL(error, "it claims to be a relaxation, but changes the sense");
    bool is_affine = mapping->energy_scale > 0 && isfinite(mapping->energy_scale) &&
                     isfinite(mapping->energy_shift);
    return !mapping->keeps_optimum || is_affine ||
           FAIL(error, "it claims to keep the optimum, but gives no positive energy scale");
}

static bool should_stop(chimera_host *host)
{
    const struct chain *chain = call_of(host)->context;
    return interrupt_count() > 0 || wall_seconds() >= chain->deadline;
}

static bool attach_file(chimera_host *host, const char *name, const void *bytes, size_t size)
{
    (void)name;
    const struct chain *chain = call_of(host)->context;
    return fwrite(bytes, 1, size, chain->attachments) == size;
}

static chimera_result apply_stage(struct stage *stage, struct error *error)
{
    if (!check_takes_model(stage->call.step->plugin, stage->input, error))
        return CHIMERA_FAILED;
    stage->call.host.emit = call_emit;
    stage->call.host.should_stop = should_stop;
    chimera_result result =
        descriptor_of(stage)->apply(&stage->call.host, stage->input, &stage->mapping);
    stage->call.host.should_stop = NULL;
    stage->call.host.attach_file = NULL;
    /* Ctrl-C may have left it a makeshift, which must not pass for the instance. */
    if (interrupt_count() > 0)
        result = stage->call.host.fail(&stage->call.host, "it was interrupted");
    stage->result = call_take_model(&stage->call, result, error);
    if (stage->result && check_stage(stage, error))
        return CHIMERA_OK;
    error_format(error, "transform %s: %s", descriptor_of(stage)->name, error->message);
    return result == CHIMERA_SKIPPED ? CHIMERA_SKIPPED : CHIMERA_FAILED;
}

void chain_start(struct chain *chain, const chimera_model *input)
{
    *chain = (struct chain){.input = input,
                            .result = input,
                            .tally = allocate(1, sizeof(struct tally)),
                            .deadline = INFINITY,
                            .keeps_optimum = true,
                            .keeps_every_digit = true,
                            .is_relaxation = true,
                            .energy_scale = 1};
}

static chimera_result emit_original(chimera_host *host, const chimera_draft *draft, void *context)
{
    struct stage *stage = (struct stage *)call_of(host);
    if (stage->input || stage->mapping.context) {
        if (descriptor_of(stage)->release && context && context != stage->mapping.context)
            descriptor_of(stage)->release(context);
        return host->fail(host, "%s emitted a second original", descriptor_of(stage)->name);
    }
    stage->mapping.context = context;
    stage->input = host->make_model(host, draft);
    return stage->input ? CHIMERA_OK : CHIMERA_FAILED;
}

bool chain_generate(struct chain *chain, const struct step *generator, struct registry *registry,
                    const chimera_draw *draw, struct error *error)
{
    chain_start(chain, NULL);
    struct stage *stage = APPEND(chain->stages, chain->count);
    call_start(&stage->call, generator, registry);
    stage->call.host.emit = call_emit;
    stage->call.host.emit_original = emit_original;
    chimera_result result = descriptor_of(stage)->generate(&stage->call.host, draw);
    chain->input = chain->result = stage->result = call_take_model(&stage->call, result, error);
    chain->original = stage->input;
    return stage->result && (!stage->input || check_stage(stage, error));
}

const chimera_model *chain_take_generated(struct chain *chain)
{
    struct stage *stage = &chain->stages[0];
    if (stage->input || json_object_size(stage->call.statistics) > 0)
        return NULL;
    stage->result = NULL;
    return chain->result;
}

chimera_result chain_extend(struct chain *chain, const struct steps *steps,
                            struct registry *registry, uint64_t seed, struct error *error)
{
    for (size_t i = 0; i < steps->count; i++) {
        chain->original = chain->original ? chain->original : chain->input;
        struct stage *stage = APPEND(chain->stages, chain->count);
        call_start(&stage->call, &steps->items[i], registry);
        stage->mapping = (chimera_mapping){sizeof stage->mapping, .seed = random_derive(seed, i)};
        stage->input = chain->result;
        stage->call.context = chain;
        stage->call.host.attach_file = chain->attachments ? attach_file : NULL;
        chimera_result result = apply_stage(stage, error);
        if (result != CHIMERA_OK)
            return result;
        chain->result = stage->result;
        chain->split_components |= stage->mapping.split_components;
        chain->keeps_optimum &= stage->mapping.keeps_optimum;
        chain->keeps_every_digit &= stage->mapping.keeps_every_digit;
        chain->is_relaxation &= stage->mapping.is_relaxation;
        chain->energy_shift =
            decimal_sum(chain->energy_shift, chain->energy_scale * stage->mapping.energy_shift);
        chain->energy_scale *= stage->mapping.energy_scale;
    }
    return CHIMERA_OK;
}

chimera_result chain_apply(struct chain *chain, const struct steps *steps,
                           struct registry *registry, const chimera_model *input, uint64_t seed,
                           struct error *error)
{
    chain_start(chain, input);
    return chain_extend(chain, steps, registry, seed, error);
}

void chain_free(struct chain *chain)
{
    while (chain->count > 0) {
        struct stage *stage = &chain->stages[--chain->count];
        if (descriptor_of(stage)->release && stage->mapping.context)
            descriptor_of(stage)->release(stage->mapping.context);
        model_free(stage->result);
        if (descriptor_of(stage)->kind == CHIMERA_GENERATOR)
            model_free(stage->input);
        call_finish(&stage->call);
    }
    if (chain->tally)
        tally_free(chain->tally);
    free(chain->tally);
    free(chain->stages);
    *chain = (struct chain){0};
}

int8_t *chain_restore(const struct chain *chain, const int8_t *result_state, struct tally *tally)
{
    return chain_restore_sample(chain, result_state, tally, NULL);
}

static void restore_stage(struct stage *stage, const int8_t *state, int8_t *restored,
                          struct chance *chance)
{
    const chimera_plugin *plugin = descriptor_of(stage);
    chimera_host *host = &stage->call.host;
    if (chance && plugin->restore_sample) {
        chance->seed = random_derive(chance->seed, stage->mapping.seed);
        chance->is_used |=
            plugin->restore_sample(host, stage->mapping.context, state, restored, chance->seed);
    } else {
        plugin->restore(host, stage->mapping.context, state, restored);
    }
}

int8_t *chain_restore_sample(const struct chain *chain, const int8_t *result_state,
                             struct tally *tally, struct chance *chance)
{
    int8_t *state = duplicate(result_state, (size_t)chain->result->spin_count, 1);
    for (size_t i = chain->count; i-- > 0;) {
        struct stage *stage = &chain->stages[i];
        if (!descriptor_of(stage)->restore || !stage->input)
            continue;
        int8_t *restored = allocate((size_t)stage->input->spin_count, 1);
        json_t *own_statistics = stage->call.statistics;
        stage->call.statistics = tally_next(tally, i);
        restore_stage(stage, state, restored, chance);
        stage->call.statistics = own_statistics;
        free(state);
        state = restored;
    }
    return state;
}

int8_t *chain_project(const struct chain *chain, const int8_t *input_state)
{
    int8_t *state = duplicate(input_state, (size_t)chain->input->spin_count, 1);
    for (size_t i = 0; state && i < chain->count; i++) {
        struct stage *stage = &chain->stages[i];
        const chimera_plugin *transform = descriptor_of(stage);
        if (!transform->restore)
            continue;
        int8_t *projected = NULL;
        if (transform->project) {
            projected = allocate((size_t)stage->result->spin_count, 1);
            transform->project(&stage->call.host, stage->mapping.context, state, projected);
        }
        free(state);
        state = projected;
    }
    return state;
}

double chain_result_energy(const struct chain *chain, double input_energy)
{
    return decimal_sum(input_energy, -chain->energy_shift) / chain->energy_scale;
}

void chain_describe(const struct chain *chain, json_t *array)
{
    chain_describe_run(chain, chain->tally, array);
}

void chain_describe_run(const struct chain *chain, const struct tally *tally, json_t *array)
{
    for (size_t i = 0; i < chain->count; i++) {
        const struct call *call = &chain->stages[i].call;
        json_t *entry = step_to_json(call->step);
        json_t *statistics = json_deep_copy(call->statistics);
        tally_describe(tally, i, statistics);
        json_object_set_new(entry, "statistics", statistics);
        json_array_append_new(array, entry);
    }
}
