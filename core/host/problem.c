#include "host/problem.h"

#include "lib/energy.h"
#include "lib/model.h"
#include "lib/random.h"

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

bool instance_generate(struct chain *chain, struct experiment *experiment,
                       const struct instance *instance, struct error *error)
{
    const struct set *set = instance->set;
    const chimera_draw draw = {sizeof draw, (int64_t)instance->index,
                               random_derive(set->seed, instance->index), set->seed};
    return chain_generate(chain, &set->generator, &experiment->registry, &draw, error);
}

static const chimera_model *read_again(struct experiment *experiment,
                                       const struct instance *instance, struct error *error)
{
    struct instance_file file;
    if (!instance_file_read(&file, instance->path, &instance->set->reading, &experiment->registry,
                            error))
        return NULL;
    const chimera_model *model = NULL;
    if (strcmp(file.identity.hex, instance->source.hex) == 0 && instance->index < file.count) {
        model = file.models[instance->index];
        file.models[instance->index] = NULL;
    } else {
        error_format(error, "%s changed while the experiment was running", instance->path);
    }
    instance_file_free(&file);
    return model;
}

static void hash_names(const struct instance *instance, struct hash *hash)
{
    hash_text(hash, instance->set->name);
    hash_text(hash, instance->name);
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
    struct hash names = hash_start();
    hash_names(instance, &names);
    problem->result =
        start_chain(problem, experiment, instance)
            ? chain_extend(&problem->chain, &experiment->transforms, &experiment->registry,
                           random_derive(experiment->seed, hash_number(names)), &problem->error)
            : CHIMERA_FAILED;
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
    if (!is_planted && (isnan(instance->known_objective) || experiment->transforms.count == 0))
        return instance->known_objective;
    if (problem_load(problem, experiment, instance) != CHIMERA_OK || !chain->keeps_optimum)
        return NAN;
    double known = is_planted ? chain->input->known_optimum : instance->known_objective;
    double energy = energy_of_objective(chain->input, known);
    return objective_of_energy(chain->result, chain_result_energy(chain, energy));
}
