#include "host/engine/solve_step.h"

#include "host/engine/call.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_SOLVERS = 10000 };

const chimera_option solve_keys[] = {
    {"as", CHIMERA_OPTION_TEXT, NULL, "the solver's label in records and reports"},
    {"sets", CHIMERA_OPTION_TEXT, NULL, "run on these sets only", .is_list = true},
    {"time_limit", CHIMERA_OPTION_DURATION, NULL, "wall-clock time for each run", 1e-6, INFINITY},
    {"memory_limit", CHIMERA_OPTION_SIZE, NULL, "memory that each run may add", 1 << 20, INFINITY},
    {"target", CHIMERA_OPTION_REAL, NULL, "stop on reaching this objective",
     .choices = "best-known"},
    {"tolerance", CHIMERA_OPTION_REAL, NULL,
     "how near counts as reaching a target or closing a gap", 0, INFINITY},
    {"start", CHIMERA_OPTION_FILE, NULL, "a state to start from"},
    {"threads", CHIMERA_OPTION_INTEGER, "1", "threads for each run", 1, 1024},
    {"seed", CHIMERA_OPTION_INTEGER, NULL, "replaces the experiment's seed", 0, INFINITY},
    {"repeat", CHIMERA_OPTION_INTEGER, "1", "runs on each instance, each with its own seed", 1,
     1e6},
    {"samples", CHIMERA_OPTION_INTEGER, "0",
     "keep the states of up to so many of a sampler's best distinct reads", 0, 1e9},
    {"lowest", CHIMERA_OPTION_INTEGER, NULL,
     "list so many best states, in order, with a proof that none is missing", 1, 1e7},
    {"degeneracy", CHIMERA_OPTION_BOOLEAN, NULL, "count the optimal states exactly"},
    {"save_every", CHIMERA_OPTION_DURATION, "auto",
     "how often a long proof saves its work in the store, to go on from there after a stop", 0,
     INFINITY, "auto never"},
    {0}};

/* A plugin's option of the same name wins. */
static const struct node *host_key(const struct plugin *plugin, const struct node *node,
                                   const char *key)
{
    return options_have(plugin->descriptor.options, key) ? NULL : node_get(node, key);
}

bool solve_step_read(const struct reader *reader, const struct node *node, struct solve_step *step)
{
    step->node = node;
    struct reader gridded = *reader;
    gridded.grid_prefix = "";
    if (!step_read(&gridded, CHIMERA_SOLVER, node, solve_keys, SOLVE_STRUCTURED_KEYS,
                   &step->solver))
        return false;
    const struct plugin *plugin = step->solver.plugin;
    if (host_key(plugin, node, "grid"))
        return NODE_FAIL(node_get(node, "grid"), reader->error, "a grid is not possible here");
    if (!settings_read(&gridded, node, solve_keys, plugin->descriptor.options, &step->keys))
        return false;
    const chimera_value *label = solve_step_key(step, "as");
    step->label = label->is_set ? label->text : plugin->name;
    gridded.grid_prefix = "transform.";
    return call_check_options(reader, &step->solver) &&
           steps_read(&gridded, CHIMERA_TRANSFORM, host_key(plugin, node, "transform"),
                      &step->transforms) &&
           call_check_steps(reader, &step->transforms);
}

static bool read_combination(const struct reader *reader, const struct grid *grid, size_t index,
                             struct solve_step *step)
{
    const struct node *map = grid_combine(reader, grid, index, &step->combination);
    if (!map || !solve_step_read(reader, map, step))
        return false;
    step->combination.stem = step->label;
    step->label = combination_label(reader->pool, &step->combination);
    return true;
}

static bool label_is_taken(const struct solve_step *steps, size_t count, const char *label)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(steps[i].label, label) == 0)
            return true;
    return false;
}

/* For the step after `count` earlier ones. */
static bool make_label_distinct(const struct reader *reader, struct solve_step *steps, size_t count)
{
    struct solve_step *step = &steps[count];
    const char *wanted = step->label, *stem = step->combination.stem;
    const struct node *chosen = settings_get(&step->keys, "as")->node;
    for (int number = 2; label_is_taken(steps, count, step->label); number++) {
        if (chosen)
            return NODE_FAIL(chosen, reader->error, "an earlier solver has the label '%s'", wanted);
        step->label = pool_keep(reader->pool, format_text("%s#%d", wanted, number));
        step->combination.stem = pool_keep(reader->pool, format_text("%s#%d", stem, number));
    }
    return true;
}

static void ask_if_simulated(const struct reader *reader, struct solve_step *step)
{
    const chimera_plugin *descriptor = &step->solver.plugin->descriptor;
    if (descriptor->is_simulated) {
        struct call call;
        call_start(&call, &step->solver, reader->registry);
        step->is_simulated = descriptor->is_simulated(&call.host);
        call_finish(&call);
    }
    const char *mark = step->is_simulated ? " (simulated)" : "";
    step->shown_label = pool_keep(reader->pool, format_text("%s%s", step->label, mark));
    step->combination.stem =
        pool_keep(reader->pool, format_text("%s%s", step->combination.stem, mark));
}

static bool read_entry(const struct reader *reader, const struct node *node, size_t position,
                       struct solve_step **steps, size_t *count)
{
    const struct plugin *plugin = step_find_plugin(reader, CHIMERA_SOLVER, node);
    struct grid grid;
    if (!plugin || !grid_read(reader, node, host_key(plugin, node, "grid"), &grid))
        return false;
    if (grid.values && node_get(grid.values, "as"))
        return NODE_FAIL(grid.values, reader->error, "'as' cannot be in a grid");
    for (size_t i = 0; grid.values && i < grid.values->count; i++) {
        const char *key = grid.paths[i]->text;
        if (grid_values_bring_keys(grid.values->items[i]) && !strchr(key, '.') &&
            !options_have(plugin->descriptor.options, key) && !options_have(solve_keys, key))
            grid.paths[i] = NULL;
    }
    if (*count + grid.combination_count > MAX_SOLVERS)
        return NODE_FAIL(node, reader->error, "an experiment can have at most %d solvers",
                         MAX_SOLVERS);
    for (size_t i = 0; i < grid.combination_count; i++) {
        struct solve_step *step = APPEND(*steps, *count);
        step->position = position;
        if (!read_combination(reader, &grid, i, step) ||
            !make_label_distinct(reader, *steps, *count - 1))
            return false;
        ask_if_simulated(reader, step);
    }
    return true;
}

bool solve_steps_read(const struct reader *reader, const struct node *node,
                      struct solve_step **steps, size_t *count)
{
    bool is_read = true;
    for (size_t i = 0; is_read && i < node_list_length(node); i++)
        is_read = read_entry(reader, node_list_item(node, i), i, steps, count);
    if (*steps)
        pool_keep(reader->pool, *steps);
    return is_read;
}

const chimera_value *solve_step_key(const struct solve_step *step, const char *name)
{
    return settings_value(&step->keys, name);
}

double solve_step_time_limit(const struct solve_step *step)
{
    const chimera_value *limit = solve_step_key(step, "time_limit");
    return limit->is_set ? limit->real : INFINITY;
}

double solve_step_tolerance(const struct solve_step *step, const chimera_model *model)
{
    const chimera_value *given = solve_step_key(step, "tolerance");
    return given->is_set ? given->real / fabs(model->objective_scale) : NAN;
}

bool solve_step_wants_best_known(const struct solve_step *step)
{
    return solve_step_key(step, "target")->choice >= 0;
}

void solve_step_hash(const struct solve_step *step, bool has_limits, struct hash *hash)
{
    enum { LIMIT_COUNT = 2 }; /* they come first */
    static const char *const keys[] = {"time_limit", "memory_limit", "tolerance", "start",
                                       "threads"};
    hash_text(hash, step->shown_label);
    step_hash(&step->solver, hash);
    steps_hash(&step->transforms, hash);
    for (size_t i = has_limits ? 0 : LIMIT_COUNT; i < COUNT_OF(keys); i++)
        hash_text(hash, settings_get(&step->keys, keys[i])->identity);
    if (solve_step_key(step, "samples")->integer > 0) /* as it is in stores from before this key */
        hash_text(hash, settings_get(&step->keys, "samples")->identity);
    const int64_t census[] = {solve_step_key(step, "lowest")->integer,
                              solve_step_key(step, "degeneracy")->integer};
    if (census[0] > 0 || census[1]) {
        char *text = format_text("lowest %" PRId64 " degeneracy %" PRId64, census[0], census[1]);
        hash_text(hash, text);
        free(text);
    }
}
