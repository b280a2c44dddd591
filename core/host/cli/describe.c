#include "host/cli/describe.h"

#include "host/base/log.h"
#include "host/base/suggest.h"
#include "host/engine/solve_step.h"
#include "host/process/output.h"
#include "lib/base/text.h"
#include "lib/text/table.h"

#include <string.h>

void list_plugins(struct registry *registry)
{
    struct table table = {0};
    table_add_columns(&table, "kind|name|version|summary");
    for (size_t i = 0; i < registry->count; i++) {
        struct plugin *plugin = &registry->plugins[i];
        struct error error;
        if (!plugin_load(plugin, &registry->pool, &error)) {
            log_message(LOG_WARNING, "%s", error.message);
            continue;
        }
        table_add_text(&table, kind_name(plugin->kind));
        table_add_text(&table, plugin->name);
        table_add_text(&table, plugin->descriptor.version);
        table_add_text(&table, plugin->descriptor.summary);
    }
    table_print(&table, output());
    table_free(&table);
}

static void print_options(const char *heading, const chimera_option *options)
{
    fprintf(output(), "\n%s%s\n", heading, options->name ? "" : " none");
    for (const chimera_option *option = options; option->name; option++) {
        char *expected = option_expectation(option);
        fprintf(output(), "  %s: %s", option->name, expected);
        if (option->default_value)
            fprintf(output(), "; default %s", option->default_value);
        fprintf(output(), "%s\n      %s\n", option->is_required ? "; required" : "",
                option->help ? option->help : "");
        free(expected);
    }
}

char *plugin_traits(const struct plugin *plugin)
{
    const chimera_plugin *descriptor = &plugin->descriptor;
    const struct {
        bool holds;
        const char *text;
    } traits[] = {{descriptor->flags & CHIMERA_EXACT, "exact"},
                  {descriptor->flags & CHIMERA_TAKES_CENSUS, "counts and lists states"},
                  {descriptor->flags & CHIMERA_SAMPLER, "a sampler"},
                  {descriptor->flags & CHIMERA_REMOTE, "remote"},
                  {descriptor->read != NULL, "read"},
                  {descriptor->write != NULL, "written"}};
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    for (size_t i = 0, count = 0; i < COUNT_OF(traits); i++)
        if (traits[i].holds)
            fprintf(stream, "%s%s", count++ > 0 ? " and " : "", traits[i].text);
    return text_builder_close(&text);
}

const char *what_plugin_takes(const struct plugin *plugin)
{
    const bool takes_products = plugin->descriptor.flags & CHIMERA_TAKES_PRODUCTS;
    if (plugin->descriptor.flags & CHIMERA_TAKES_CONSTRAINTS)
        return takes_products ? "constraints and products" : "constraints";
    if (plugin->descriptor.flags & CHIMERA_TAKES_HARD_CONSTRAINTS)
        return takes_products ? "hard constraints and products" : "hard constraints";
    return takes_products ? "products" : NULL;
}

static void describe(const struct plugin *plugin)
{
    const chimera_plugin *descriptor = &plugin->descriptor;
    fprintf(output(), "%s/%s %s: %s\nfile: %s\n", kind_name(plugin->kind), plugin->name,
            descriptor->version, descriptor->summary, plugin->path);
    if (descriptor->aliases)
        fprintf(output(), "also named: %s\n", descriptor->aliases);
    char *traits = plugin_traits(plugin);
    if (*traits)
        fprintf(output(), "it is: %s\n", traits);
    free(traits);
    if (what_plugin_takes(plugin))
        fprintf(output(), "it takes: %s\n", what_plugin_takes(plugin));
    if (plugin->kind != CHIMERA_FORMAT)
        print_options("Options:", descriptor->options);
    if (plugin->kind == CHIMERA_SOLVER)
        print_options("Keys of every solve step, beside grid and transform:", solve_keys);
}

static bool describe_all_named(struct registry *registry, const char *name, struct error *error)
{
    struct text_builder names;
    FILE *stream = text_builder_open(&names);
    size_t described = 0;
    bool is_broken = false;
    for (size_t i = 0; i < registry->count; i++) {
        struct plugin *plugin = &registry->plugins[i];
        struct error fault;
        fprintf(stream, "%s/", plugin->name);
        bool is_loaded = plugin_load(plugin, &registry->pool, &fault);
        if (strcmp(plugin->name, name) != 0 && word_position(plugin->descriptor.aliases, name) < 0)
            continue;
        if (is_loaded) {
            fputs(described++ > 0 ? "\n" : "", output());
            describe(plugin);
        } else {
            is_broken = true;
            *error = fault;
        }
    }
    char *listed = text_builder_close(&names);
    if (described == 0 && !is_broken)
        error_format(error, "unknown plugin '%s'; %s", name, suggest(name, listed, '/').text);
    free(listed);
    return described > 0 && !is_broken;
}

bool describe_plugins(struct registry *registry, const char *name, struct error *error)
{
    chimera_kind kind = CHIMERA_FORMAT;
    const char *bare_name = skip_kind(name, '/', &kind);
    if (!bare_name)
        return describe_all_named(registry, name, error);
    const struct plugin *plugin = registry_find(registry, kind, bare_name, error);
    if (plugin)
        describe(plugin);
    return plugin != NULL;
}
