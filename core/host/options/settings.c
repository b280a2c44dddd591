#include "host/options/settings.h"

#include "host/base/json_text.h"
#include "host/options/yaml_tree.h"
#include "lib/text/files.h"

#include <string.h>

static bool read_default(const struct reader *reader, const chimera_option *option,
                         struct setting *setting)
{
    *setting = (struct setting){.value = {.text = "", .choice = CHIMERA_NONE}, .identity = ""};
    if (!option->default_value)
        return true;
    const struct node *node = yaml_read_text(reader->pool, "the default in the plugin's table",
                                             option->default_value, reader->error);
    if (!node || !value_read(reader, option, node, setting))
        return false;
    setting->node = NULL;
    return true;
}

bool settings_read(const struct reader *reader, const struct node *map,
                   const chimera_option *options, const chimera_option *shadowing,
                   struct settings *settings)
{
    size_t count = 0;
    while (options[count].name)
        count++;
    settings->options = options;
    settings->items = pool_allocate(reader->pool, count, sizeof *settings->items);
    struct hash hash = hash_start();
    for (size_t i = 0; i < count; i++) {
        const chimera_option *option = &options[i];
        struct setting *setting = &settings->items[i];
        const struct node *node =
            options_have(shadowing, option->name) ? NULL : node_get(map, option->name);
        if (!node && option->is_required)
            return NODE_FAIL(map, reader->error, "the key '%s' is missing: %s", option->name,
                             option->help ? option->help : "it is required");
        if (!read_default(reader, option, setting))
            return false;
        const struct setting usual = *setting;
        if (node && !value_read(reader, option, node, setting))
            return false;
        setting->value.is_given = node != NULL;
        /* Defaults stay out, so that a release can add an option and still find stored runs. */
        if (!option->leaves_results_alone && (setting->value.is_set != usual.value.is_set ||
                                              strcmp(setting->identity, usual.identity) != 0)) {
            hash_text(&hash, option->name);
            hash_text(&hash, setting->identity);
        }
    }
    settings->identity = hash_digest(hash);
    return true;
}

const struct setting *settings_get(const struct settings *settings, const char *name)
{
    static const struct setting unset = {{.text = "", .choice = CHIMERA_NONE}, .identity = ""};
    for (size_t i = 0; settings->options && settings->options[i].name; i++)
        if (strcmp(settings->options[i].name, name) == 0)
            return &settings->items[i];
    return &unset;
}

const chimera_value *settings_value(const struct settings *settings, const char *name)
{
    return &settings_get(settings, name)->value;
}

bool settings_are_unchanged(const struct settings *settings, struct error *error)
{
    for (size_t i = 0; settings->options && settings->options[i].name; i++)
        if (!settings->options[i].leaves_results_alone &&
            !named_files_are_unchanged(settings->items[i].files, error))
            return false;
    return true;
}

static json_t *scalar_to_json(const chimera_option *option, const chimera_value *value)
{
    switch (value->choice >= 0 ? CHIMERA_OPTION_CHOICE : option->type) {
    case CHIMERA_OPTION_BOOLEAN:
        return json_boolean(value->integer);
    case CHIMERA_OPTION_INTEGER:
    case CHIMERA_OPTION_SIZE:
        return json_integer(value->integer);
    case CHIMERA_OPTION_REAL:
    case CHIMERA_OPTION_DURATION:
        return json_of_number(value->real);
    case CHIMERA_OPTION_MAP:
        return json_loads(value->text, 0, NULL);
    default:
        return json_of_text(value->text);
    }
}

json_t *settings_to_json(const struct settings *settings)
{
    json_t *object = json_object();
    for (size_t i = 0; settings->options[i].name; i++) {
        const chimera_option *option = &settings->options[i];
        const chimera_value *value = &settings->items[i].value;
        if (!value->is_set)
            continue;
        json_t *member = option->is_list ? json_array() : scalar_to_json(option, value);
        for (size_t k = 0; k < value->item_count; k++)
            json_array_append_new(member, scalar_to_json(option, value->items[k]));
        json_object_set_new(object, option->name, member);
    }
    return object;
}

bool imports_changed_since(const struct settings *settings, double time)
{
    for (size_t row = 0; settings->options[row].name; row++)
        for (const struct named_file *file = settings->items[row].files; file; file = file->next)
            if (settings->options[row].type == CHIMERA_OPTION_IMPORT &&
                file_change_time(file->path) > time)
                return true;
    return false;
}
