#include "host/plan/experiment.h"

#include "host/base/suggest.h"
#include "host/plan/problem.h"
#include "host/plan/sets.h"
#include "host/plan/slurm_keys.h"
#include "host/plan/start_state.h"
#include "lib/model/model.h"
#include "lib/text/files.h"

#include <math.h>
#include <string.h>

const chimera_option experiment_keys[] = {
    {"name", CHIMERA_OPTION_TEXT, NULL, "names the output folder; by default the file's name"},
    {"description", CHIMERA_OPTION_TEXT, NULL, "free text, for reports"},
    {"seed", CHIMERA_OPTION_INTEGER, "4711", "for generators, transforms and solvers", 0, INFINITY},
    {"plugin_path", CHIMERA_OPTION_TEXT, NULL, "folders with plugins", .is_list = true},
    {0}};

static struct reader reader_for(struct experiment *experiment, const char *path,
                                struct error *error)
{
    /* An experiment from a pipe has no folder of its own, and refers to the present one. */
    bool has_folder = path && strcmp(path, "/dev/stdin") != 0 &&
                      strncmp(path, "/dev/fd/", strlen("/dev/fd/")) != 0;
    const char *folder = pool_keep(&experiment->pool, path_folder(has_folder ? path : ""));
    return (struct reader){&experiment->pool, &experiment->registry, folder, error};
}

bool experiment_find_plugins(struct experiment *experiment, const struct node *root,
                             const char *path, struct error *error)
{
    const struct reader reader = reader_for(experiment, path, error);
    const struct node *folders = root ? node_get(root, "plugin_path") : NULL;
    for (size_t i = 0; i < node_list_length(folders); i++) {
        const struct node *folder = node_list_item(folders, i);
        if (!registry_add_folder(reader.registry, reader_path(&reader, folder->text), error))
            return NODE_FAIL(folder, error, "%s", error->message);
    }
    registry_add_standard_folders(reader.registry);
    return true;
}

static bool read_header(const struct reader *reader, const struct node *root, const char *path,
                        struct experiment *experiment)
{
    if (root->type != NODE_MAP)
        return NODE_FAIL(root, reader->error,
                         "an experiment is a map with the key 'instances'; to read this file as an "
                         "instance, give --solver NAME");
    struct settings keys;
    if (!check_key_places(reader, root, experiment_keys, solve_keys, "in a step of 'solve'") ||
        !check_key_places(reader, root, experiment_keys, set_keys, "in a set of 'instances'") ||
        !check_keys(reader, root, "an experiment", experiment_keys, NULL,
                    "instances transform solve compare slurm") ||
        !settings_read(reader, root, experiment_keys, NULL, &keys))
        return false;
    if (node_list_length(node_get(root, "instances")) == 0)
        return NODE_FAIL(root, reader->error,
                         "an experiment needs at least one set of 'instances'");
    const char *file_name = path_name(path ? path : "command-line"), *dot = strrchr(file_name, '.');
    size_t length = dot && dot > file_name ? (size_t)(dot - file_name) : strlen(file_name);
    const chimera_value *name = settings_value(&keys, "name");
    experiment->name =
        name->is_set ? name->text : pool_keep(reader->pool, copy_span(file_name, length));
    experiment->seed = (uint64_t)settings_value(&keys, "seed")->integer;
    experiment->description = settings_value(&keys, "description")->text;
    return slurm_read(reader, node_get(root, "slurm"), &experiment->slurm);
}

static bool check_set_names(const struct reader *reader, const struct experiment *experiment,
                            const struct solve_step *step)
{
    const struct node *wanted = settings_get(&step->keys, "sets")->node;
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    for (size_t i = 0; i < experiment->set_count; i++)
        if (i == 0 ||
            experiment->sets[i].combination.stem != experiment->sets[i - 1].combination.stem)
            fprintf(stream, "%s\n", experiment->sets[i].combination.stem);
    const char *names = pool_keep(reader->pool, text_builder_close(&builder));
    for (size_t i = 0; i < node_list_length(wanted); i++) {
        const struct node *name = node_list_item(wanted, i);
        if (!sets_have_name(experiment, name->text))
            return NODE_FAIL(name, reader->error, "unknown set '%s'; %s", name->text,
                             suggest(name->text, names, '\n').text);
    }
    return true;
}

static bool check_best_known(const struct reader *reader, const struct experiment *experiment,
                             const struct solve_step *step)
{
    bool has_source = !solve_step_wants_best_known(step) || step->position > 0;
    for (size_t i = 0; i < experiment->set_count; i++)
        has_source |= experiment->sets[i].has_known_optima ||
                      settings_value(&experiment->sets[i].keys, "known")->is_set;
    return has_source ||
           NODE_FAIL(settings_get(&step->keys, "target")->node, reader->error,
                     "best-known needs an earlier solve step, or a set with a 'known:' table");
}

static bool check_start(struct experiment *experiment, const struct solve_step *step,
                        struct error *error)
{
    const chimera_value *start = solve_step_key(step, "start");
    bool fits = true;
    for (size_t i = 0; start->is_set && fits && i < experiment->instance_count; i++) {
        const struct instance *instance = &experiment->instances[i];
        struct problem problem = {0};
        if (set_run_count(instance->set, step) > 0 &&
            problem_load(&problem, experiment, instance) == CHIMERA_OK) {
            int8_t *state = start_state_read(start->text, problem.model, error);
            fits = state || FAIL(error, "%s (for the instance %s)", error->message, instance->name);
            free(state);
        }
        problem_free(&problem);
    }
    return fits;
}

static bool check_report_files(const struct reader *reader, const struct steps *reports,
                               const struct node *compare)
{
    for (size_t i = 0; i < reports->count; i++) {
        const chimera_value *file = settings_value(&reports->items[i].settings, "file");
        for (size_t earlier = 0; earlier < i && file->is_set && file->text; earlier++) {
            const char *other = settings_value(&reports->items[earlier].settings, "file")->text;
            if (other && strcmp(file->text, other) == 0)
                return NODE_FAIL(node_list_item(compare, i), reader->error,
                                 "an earlier report writes %s too; give this one another file",
                                 file->text);
        }
    }
    return true;
}

static bool read_steps(const struct reader *reader, const struct node *root,
                       struct experiment *experiment)
{
    const struct node *compare = node_get(root, "compare");
    if (!compare)
        compare = node_scalar(reader->pool, root->place, "summary");
    if (!steps_read(reader, CHIMERA_TRANSFORM, node_get(root, "transform"),
                    &experiment->transforms) ||
        !solve_steps_read(reader, node_get(root, "solve"), &experiment->solvers,
                          &experiment->solver_count) ||
        !steps_read(reader, CHIMERA_REPORT, compare, &experiment->reports) ||
        !call_check_steps(reader, &experiment->transforms) ||
        !call_check_steps(reader, &experiment->reports) ||
        !check_report_files(reader, &experiment->reports, compare))
        return false;
    experiment->transform_names = pool_keep(reader->pool, steps_names(&experiment->transforms));
    for (size_t i = 0; i < experiment->solver_count; i++) {
        const struct solve_step *step = &experiment->solvers[i];
        if (!check_set_names(reader, experiment, step))
            return false;
        if (solve_step_wants_best_known(step) && step->position > 0)
            for (struct set *set = experiment->sets; set < experiment->sets + experiment->set_count;
                 set++)
                set->has_dependent_runs |= set_run_count(set, step) > 0;
    }
    return true;
}

bool experiment_read(struct experiment *experiment, const struct node *root, const char *path,
                     struct error *error)
{
    const struct reader reader = reader_for(experiment, path, error);
    /* Instance files come late, so that a typing error is found without waiting for them. */
    bool is_read = read_header(&reader, root, path, experiment) &&
                   sets_read(&reader, node_get(root, "instances"), experiment) &&
                   read_steps(&reader, root, experiment) &&
                   sets_list_instances(&reader, experiment);
    for (size_t i = 0; is_read && i < experiment->solver_count; i++)
        is_read = check_best_known(&reader, experiment, &experiment->solvers[i]) &&
                  check_start(experiment, &experiment->solvers[i], error);
    return is_read;
}

void experiment_free(struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->instance_count; i++)
        model_free(experiment->instances[i].model);
    free(experiment->instances);
    registry_free(&experiment->registry);
    pool_free(&experiment->pool);
}
