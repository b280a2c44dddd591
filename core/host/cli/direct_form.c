#include "host/cli/direct_form.h"

#include "host/base/suggest.h"
#include "host/engine/solve_step.h"
#include "host/options/yaml_tree.h"
#include "lib/base/text.h"

#include <string.h>

static const struct place command_line = {"chimera-run"};

struct direct_step {
    const struct plugin *plugin;
    struct node *map;
};

static struct node *set_of_files(struct pool *pool, const struct arguments *arguments)
{
    const char *const keys[][2] = {
        {"--format", arguments->format}, {"--problem", arguments->problem},
        {"--sense", arguments->sense},   {"--unit", arguments->unit},
        {"--pairs", arguments->pairs},   {"--encoding", arguments->encoding}};
    struct node *set = node_collection(pool, command_line, NODE_MAP);
    struct node *files = node_collection(pool, command_line, NODE_LIST);
    for (size_t i = 0; i < arguments->files.count; i++) {
        struct node *file = node_scalar(pool, command_line, arguments->files.items[i]);
        file->is_quoted = true;
        node_put(pool, files, NULL, file);
    }
    if (arguments->stream)
        node_put_named(pool, set, "models", node_scalar(pool, command_line, "/dev/stdin"));
    else
        node_put_named(pool, set, "files", files);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][1])
            node_put_named(pool, set, keys[i][0] + 2,
                           node_scalar(pool, (struct place){keys[i][0]}, keys[i][1]));
    return set;
}

static bool takes_key(const struct plugin *plugin, const char *key)
{
    return options_have(plugin->descriptor.options, key) || options_have(solve_keys, key) ||
           word_position(SOLVE_STRUCTURED_KEYS, key) >= 0;
}

static bool refuse_solver(const struct reader *reader, const struct arguments *arguments,
                          struct place place, const char *name)
{
    struct text_builder names;
    FILE *stream = text_builder_open(&names);
    for (size_t i = 0; i < arguments->solvers.count; i++)
        fprintf(stream, "%s/", arguments->solvers.items[i]);
    place_error(place, reader->error, "there is no --solver %s; %s", name,
                suggest(name, pool_keep(reader->pool, text_builder_close(&names)), '/').text);
    return false;
}

/* A key goes to the solver that it names, or else to all that take it. Those for one solver are
 * applied in a second pass, so that they win. */
static bool apply_setting(const struct reader *reader, const struct arguments *arguments,
                          const struct direct_step *steps, const char *setting, bool is_second_pass)
{
    struct pool *pool = reader->pool;
    size_t length = strcspn(setting, "=");
    struct place place = {pool_keep(pool, format_text("-o %s", setting))};
    if (!setting[length]) {
        place_error(place, reader->error, "expected KEY=VALUE, such as time_limit=10s");
        return false;
    }
    char *solver = pool_keep(pool, copy_span(setting, length)), *dot = strrchr(solver, '.');
    if ((dot != NULL) != is_second_pass)
        return true;
    const char *key = dot ? dot + 1 : solver;
    if (dot)
        *dot = '\0';
    const struct node *value =
        yaml_read_text(pool, place.source, setting + length + 1, reader->error);
    size_t taken = 0;
    for (size_t i = 0; value && i < arguments->solvers.count; i++) {
        if (dot ? strcmp(arguments->solvers.items[i], solver) == 0 ||
                      strcmp(steps[i].plugin->name, solver) == 0
                : takes_key(steps[i].plugin, key)) {
            node_put_named(pool, steps[i].map, key, value);
            taken++;
        }
    }
    if (value && taken == 0 && dot)
        return refuse_solver(reader, arguments, place, solver);
    if (value && taken == 0) /* reading the step then names the nearest key */
        node_put_named(pool, steps[0].map, key, value);
    return value != NULL;
}

struct node *direct_form_steps(const struct reader *reader, chimera_kind kind,
                               const struct arguments *arguments)
{
    struct pool *pool = reader->pool;
    struct node *solve = node_collection(pool, command_line, NODE_LIST);
    struct direct_step *steps = pool_allocate(pool, arguments->solvers.count, sizeof *steps);
    for (size_t i = 0; i < arguments->solvers.count; i++) {
        const struct node *name =
            node_scalar(pool, (struct place){"--solver"}, arguments->solvers.items[i]);
        steps[i] = (struct direct_step){step_find_plugin(reader, kind, name),
                                        node_collection(pool, name->place, NODE_MAP)};
        if (!steps[i].plugin)
            return NULL;
        node_put_named(pool, steps[i].map, "use", name);
        node_put(pool, solve, NULL, steps[i].map);
    }
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < arguments->settings.count; i++)
            if (!apply_setting(reader, arguments, steps, arguments->settings.items[i], pass == 1))
                return NULL;
    return solve;
}

static const struct node *report_step(const struct reader *reader,
                                      const struct arguments *arguments)
{
    struct pool *pool = reader->pool;
    if (arguments->certificates.count == 0)
        return yaml_read_text(pool, command_line.source, "{use: summary, runs: true}",
                              reader->error);
    const struct place place = {"--verify"};
    struct node *step = node_collection(pool, place, NODE_MAP);
    struct node *file = node_scalar(pool, place, arguments->certificates.items[0]);
    file->is_quoted = true;
    node_put_named(pool, step, "use", node_scalar(pool, place, "verify"));
    node_put_named(pool, step, "certificate", file);
    return step;
}

const struct node *direct_form_tree(const struct reader *reader, const struct arguments *arguments)
{
    struct pool *pool = reader->pool;
    const struct node *solve = direct_form_steps(reader, CHIMERA_SOLVER, arguments);
    if (!solve)
        return NULL;
    struct node *root = node_collection(pool, command_line, NODE_MAP);
    node_put_named(pool, root, "instances", set_of_files(pool, arguments));
    node_put_named(pool, root, "solve", solve);
    node_put_named(pool, root, "compare", report_step(reader, arguments));
    return root;
}
