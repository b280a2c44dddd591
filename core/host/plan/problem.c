#include "host/plan/problem.h"

#include "host/plan/model_list.h"
#include "host/process/trial.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Each fork copies the host's page tables, so a large host would slow every run. */
enum { KEPT_MODEL_BYTES = 16 << 20 };

bool may_keep_model(struct experiment *experiment, const chimera_model *model)
{
    /* A single instance, however large, is not read twice. */
    size_t total = experiment->kept_model_bytes + model_bytes(model);
    if (experiment->kept_model_bytes > 0 && total > KEPT_MODEL_BYTES)
        return false;
    experiment->kept_model_bytes = total;
    return true;
}

/* A generator, or the experiment's transforms, at work on one instance. */
struct making {
    struct chain *chain;
    struct experiment *experiment;
    const struct instance *instance;
};

static void hash_names(const struct instance *instance, struct hash *hash)
{
    hash_text(hash, instance->set->name);
    hash_text(hash, instance->name);
}

static bool generate(const struct making *making, struct error *error)
{
    const struct set *set = making->instance->set;
    size_t index = making->instance->index;
    const chimera_draw draw = {sizeof draw, (int64_t)index, random_derive(set->seed, index),
                               set->seed};
    return chain_generate(making->chain, &set->generator, &making->experiment->registry, &draw,
                          error);
}

static chimera_result transform(const struct making *making, struct error *error)
{
    struct experiment *experiment = making->experiment;
    struct hash names = hash_start();
    hash_names(making->instance, &names);
    return chain_extend(making->chain, &experiment->transforms, &experiment->registry,
                        random_derive(experiment->seed, hash_number(names)), error);
}

/* Does what is next, and then takes a state the way back. */
static void rehearse(void *context, FILE *reply)
{
    (void)reply;
    const struct making *making = context;
    const struct chain *chain = making->chain;
    struct error ignored;
    bool is_made =
        chain->input ? transform(making, &ignored) == CHIMERA_OK : generate(making, &ignored);
    if (!is_made || !chain->original)
        return;
    size_t count = (size_t)chain->result->spin_count;
    int8_t *state = memset(allocate(count, 1), 1, count);
    free(chain_restore(chain, state, &(struct tally){0}));
    free(state);
}

bool instance_generate(struct chain *chain, struct experiment *experiment,
                       const struct instance *instance, struct error *error)
{
    *chain = (struct chain){0};
    struct making making = {chain, experiment, instance};
    return (instance->set->generator.plugin->is_bundled ||
            trial_survives((struct trial){"the generator", rehearse, &making}, error)) &&
           generate(&making, error);
}

static const chimera_model *read_again(struct experiment *experiment,
                                       const struct instance *instance, struct error *error)
{
    const chimera_model *model = NULL;
    struct instance_file file = {0};
    if (instance->set->list_path)
        model = model_list_read_again(instance, &experiment->registry);
    else if (!instance_file_read(&file, instance->path, NULL, &instance->set->reading,
                                 &experiment->registry, error))
        return NULL;
    if (strcmp(file.identity.hex, instance->source.hex) == 0 && instance->index < file.count) {
        model = file.models[instance->index];
        file.models[instance->index] = NULL;
    }
    if (!model)
        error_format(error, "%s changed while the experiment was running", instance->path);
    instance_file_free(&file);
    return model;
}

void problem_hash(const struct experiment *experiment, const struct instance *instance,
                  struct hash *hash)
{
    char numbers[48];
    snprintf(numbers, sizeof numbers, "%zu %" PRIu64, instance->index,
             experiment->transforms.count > 0 ? experiment->seed : 0);
    hash_names(instance, hash);
    hash_text(hash, instance->source.hex);
    hash_text(hash, numbers);
    steps_hash(&experiment->transforms, hash);
}

static bool start_chain(struct problem *problem, struct experiment *experiment,
                        const struct instance *instance)
{
    if (instance->fault)
        return FAIL(&problem->error, "%s", instance->fault);
    if (!instance->model && !instance->path)
        return instance_generate(&problem->chain, experiment, instance, &problem->error);
    if (!instance->model)
        problem->owned = read_again(experiment, instance, &problem->error);
    chain_start(&problem->chain, instance->model ? instance->model : problem->owned);
    return problem->chain.input != NULL;
}

chimera_result problem_load(struct problem *problem, struct experiment *experiment,
                            const struct instance *instance)
{
    if (problem->is_loaded)
        return problem->result;
    problem->is_loaded = true;
    struct making making = {&problem->chain, experiment, instance};
    bool may_transform =
        start_chain(problem, experiment, instance) &&
        (steps_are_bundled(&experiment->transforms) ||
         trial_survives((struct trial){"a transform", rehearse, &making}, &problem->error));
    problem->result = may_transform ? transform(&making, &problem->error) : CHIMERA_FAILED;
    problem->model = problem->result == CHIMERA_OK ? problem->chain.result : NULL;
    return problem->result;
}

void problem_free(struct problem *problem)
{
    chain_free(&problem->chain);
    model_free(problem->owned);
    *problem = (struct problem){0};
}

double problem_known_objective(struct problem *problem, struct experiment *experiment,
                               const struct instance *instance)
{
    const struct chain *chain = &problem->chain;
    bool is_planted = instance->set->has_known_optima;
    bool needs_model = instance->known_is_energy || experiment->transforms.count > 0;
    if (!is_planted && (isnan(instance->known_objective) || !needs_model))
        return instance->known_objective;
    if (problem_load(problem, experiment, instance) != CHIMERA_OK || !chain->keeps_optimum)
        return NAN;
    double known = is_planted ? chain->input->known_optimum : instance->known_objective;
    double energy =
        !is_planted && instance->known_is_energy ? known : energy_of_objective(chain->input, known);
    return objective_of_energy(chain->result, chain_result_energy(chain, energy));
}
