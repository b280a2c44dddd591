#include "host/cli/reference.h"

#include "host/cli/describe.h"
#include "host/plan/experiment.h"
#include "host/plan/sets.h"
#include "host/plan/slurm_keys.h"
#include "host/process/output.h"
#include "lib/text/escape.h"

#include <ctype.h>

static void print_cell(const char *text)
{
    print_markdown_text(output(), text ? text : "");
    fputs(" |", output());
}

static void print_options(const chimera_option *options)
{
    if (options->name)
        fputs("\n| key | meaning | value | default |\n| --- | --- | --- | --- |\n", output());
    for (const chimera_option *option = options; option->name; option++) {
        char *expected = option_expectation(option);
        const char *unset = option->is_required ? "required" : "";
        const char *cells[] = {option->help, expected,
                               option->default_value ? option->default_value : unset};
        fprintf(output(), "| `%s` |", option->name);
        for (size_t i = 0; i < COUNT_OF(cells); i++) {
            fputc(' ', output());
            print_cell(cells[i]);
        }
        fputc('\n', output());
        free(expected);
    }
}

static void print_plugin(const struct plugin *plugin)
{
    const chimera_plugin *descriptor = &plugin->descriptor;
    fprintf(output(), "\n### %s/%s\n\n", kind_name(plugin->kind), plugin->name);
    if (*descriptor->summary)
        fprintf(output(), "%c%s.", toupper((unsigned char)*descriptor->summary),
                descriptor->summary + 1);
    char *traits = plugin_traits(plugin);
    if (*traits)
        fprintf(output(), " It is %s.", traits);
    free(traits);
    if (what_plugin_takes(plugin))
        fprintf(output(), " It takes %s.", what_plugin_takes(plugin));
    if (descriptor->aliases)
        fprintf(output(), " Other names: `%s`.", descriptor->aliases);
    fputc('\n', output());
    print_options(descriptor->options);
}

void reference_print(struct registry *registry)
{
    static const char *const kinds[KIND_COUNT] = {"Formats", "Generators", "Transforms", "Solvers",
                                                  "Reports"};
    const struct {
        const char *heading, *others;
        const chimera_option *keys;
    } parts[] = {
        {"An experiment",
         "Beside `instances`, `transform`, `solve`, `compare` and `slurm`:", experiment_keys},
        {"A set", "Beside `generate` and `grid`:", set_keys},
        {"A solve step", "Beside `use`, `grid`, `transform` and the solver's options:", solve_keys},
        {"Slurm", "In the block `slurm`:", slurm_keys}};
    fputs("# Reference\n\nEvery key and option. `chimera-run --reference` prints this page, with "
          "your own plugins too.\n\n## Keys\n",
          output());
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        fprintf(output(), "\n### %s\n\n%s\n", parts[i].heading, parts[i].others);
        print_options(parts[i].keys);
    }
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        fprintf(output(), "\n## %s\n", kinds[kind]);
        const struct plugin *plugin = NULL;
        for (size_t i = 0; (plugin = registry_at(registry, kind, i)); i++)
            print_plugin(plugin);
    }
}
