#include "host/chain.h"

#include "lib/decimal.h"
#include "lib/model.h"
#include "lib/random.h"

#include <math.h>
#include <string.h>

static const chimera_plugin *descriptor_of(const struct stage *stage)
{
    return &stage->call.step->plugin->descriptor;
}

static bool check_stage(const struct stage *stage, struct error *error)
{
    const chimera_mapping *mapping = &stage->mapping;
    if (!descriptor_of(stage)->restore && stage->result->spin_count != stage->input->spin_count)
        return FAIL(error, "it changes the spins, but has no restore function");
    bool is_affine = mapping->energy_scale > 0 && isfinite(mapping->energy_scale) &&
                     isfinite(mapping->energy_shift);
    return !mapping->keeps_optimum || is_affine ||
           FAIL(error, "it claims to keep the optimum, but gives no positive energy scale");
}

static chimera_result apply_stage(struct stage *stage, struct error *error)
{
    stage->call.host.emit = call_emit;
    chimera_result result =
        descriptor_of(stage)->apply(&stage->call.host, stage->input, &stage->mapping);
    stage->result = call_take_model(&stage->call, result, error);
    if (stage->result && check_stage(stage, error))
        return CHIMERA_OK;
    error_format(error, "transform %s: %s", descriptor_of(stage)->name, error->message);
    return result == CHIMERA_SKIPPED ? CHIMERA_SKIPPED : CHIMERA_FAILED;
}

chimera_result chain_apply(struct chain *chain, const struct steps *steps,
                           struct registry *registry, const chimera_model *input, uint64_t seed,
                           struct error *error)
{
    *chain = (struct chain){allocate(steps->count, sizeof *chain->stages), .input = input,
                            .result = input, .keeps_optimum = true, .energy_scale = 1};
    for (size_t i = 0; i < steps->count; i++) {
        struct stage *stage = &chain->stages[chain->count++];
        call_start(&stage->call, &steps->items[i], registry);
        stage->mapping = (chimera_mapping){sizeof stage->mapping, .seed = random_derive(seed, i)};
        stage->input = chain->result;
        chimera_result result = apply_stage(stage, error);
        if (result != CHIMERA_OK)
            return result;
        chain->result = stage->result;
        chain->split_components |= stage->mapping.split_components;
        chain->keeps_optimum &= stage->mapping.keeps_optimum;
        chain->energy_shift =
            decimal_sum(chain->energy_shift, chain->energy_scale * stage->mapping.energy_shift);
        chain->energy_scale *= stage->mapping.energy_scale;
    }
    return CHIMERA_OK;
}

void chain_free(struct chain *chain)
{
    while (chain->count > 0) {
        struct stage *stage = &chain->stages[--chain->count];
        if (descriptor_of(stage)->release && stage->mapping.context)
            descriptor_of(stage)->release(stage->mapping.context);
        model_free(stage->result);
        call_finish(&stage->call);
    }
    free(chain->stages);
    *chain = (struct chain){0};
}

int8_t *chain_restore(const struct chain *chain, const int8_t *result_state)
{
    int8_t *state = duplicate(result_state, (size_t)chain->result->spin_count, 1);
    for (size_t i = chain->count; i-- > 0;) {
        struct stage *stage = &chain->stages[i];
        if (!descriptor_of(stage)->restore)
            continue;
        int8_t *restored = allocate((size_t)stage->input->spin_count, 1);
        descriptor_of(stage)->restore(&stage->call.host, stage->mapping.context, state, restored);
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
    for (size_t i = 0; i < chain->count; i++) {
        const struct call *call = &chain->stages[i].call;
        json_t *entry = step_to_json(call->step);
        json_object_set_new(entry, "statistics", json_deep_copy(call->statistics));
        json_array_append_new(array, entry);
    }
}
