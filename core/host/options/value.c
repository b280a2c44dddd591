#include "host/options/value.h"

#include "host/base/quantity.h"
#include "host/base/suggest.h"
#include "host/options/command_option.h"
#include "host/options/import_option.h"
#include "host/options/map_option.h"
#include "lib/base/decimal.h"
#include "lib/base/hash.h"
#include "lib/base/text.h"
#include "lib/text/files.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

bool option_has_range(const chimera_option *option)
{
    return (option->minimum != 0 || option->maximum != 0) &&
           (isfinite(option->minimum) || isfinite(option->maximum));
}

static void print_range(FILE *stream, const chimera_option *option)
{
    const char *unit = option->type == CHIMERA_OPTION_DURATION ? " s" : "";
    unit = option->type == CHIMERA_OPTION_SIZE ? " bytes" : unit;
    if (isinf(option->maximum))
        fprintf(stream, " of at least %s%s", decimal_text(option->minimum).text, unit);
    else if (isinf(option->minimum))
        fprintf(stream, " of at most %s%s", decimal_text(option->maximum).text, unit);
    else
        fprintf(stream, " from %s to %s%s", decimal_text(option->minimum).text,
                decimal_text(option->maximum).text, unit);
}

char *option_expectation(const chimera_option *option)
{
    static const char *const types[] = {"true or false",
                                        "a whole number",
                                        "a number",
                                        "a time (such as 250ms, 30s, 10m or 2h)",
                                        "a size (such as 512M or 8G)",
                                        "text",
                                        "",
                                        "a file",
                                        "a path below the output folder",
                                        "a format",
                                        "a word of a command",
                                        "a map",
                                        "a name to import, such as module:Class"};
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    const char *type = (size_t)option->type < COUNT_OF(types) ? types[option->type] : "text";
    fprintf(stream, "%s%s", option->is_list ? "a list, each " : "", type);
    if (option_has_range(option))
        print_range(stream, option);
    if (option->choices && *type)
        fputs(", or ", stream);
    for (const char *at = option->choices; at && *at; at++) {
        if (*at == ' ')
            fputs(strchr(at + 1, ' ') ? ", " : " or ", stream);
        else
            fputc(*at, stream);
    }
    return text_builder_close(&builder);
}

static bool refuse(const struct reader *reader, const chimera_option *option,
                   const struct node *node)
{
    const char *expected = pool_keep(reader->pool, option_expectation(option));
    if (node->type == NODE_LIST && reader->grid_prefix && !option->is_list)
        return NODE_FAIL(node, reader->error,
                         "%s must be %s, not a list; to try each value, write grid: {%s%s: [...]}",
                         option->name, expected, reader->grid_prefix, option->name);
    if (node->type != NODE_SCALAR)
        return NODE_FAIL(node, reader->error, "%s must be %s, not a %s", option->name, expected,
                         node->type == NODE_MAP ? "map" : "list");
    if (node_is_null(node))
        return NODE_FAIL(node, reader->error, "%s has no value; it must be %s", option->name,
                         expected);
    if (option->type == CHIMERA_OPTION_CHOICE && option->choices)
        return NODE_FAIL(node, reader->error, "unknown %s '%s'; %s", option->name, node->text,
                         suggest(node->text, option->choices, ' ').text);
    return NODE_FAIL(node, reader->error, "%s must be %s, not '%s'", option->name, expected,
                     node->text);
}

static bool parse_number(chimera_option_type type, chimera_value *value)
{
    bool truth = false, is_valid = false;
    if (type == CHIMERA_OPTION_REAL)
        return parse_real(value->text, &value->real);
    if (type == CHIMERA_OPTION_DURATION)
        return parse_duration(value->text, &value->real);
    if (type == CHIMERA_OPTION_BOOLEAN) {
        is_valid = parse_boolean(value->text, &truth);
        value->integer = truth;
    } else {
        is_valid = (type == CHIMERA_OPTION_SIZE ? parse_size : parse_integer)(value->text,
                                                                              &value->integer);
    }
    value->real = (double)value->integer;
    return is_valid;
}

static bool read_number(const struct reader *reader, const chimera_option *option,
                        struct setting *setting)
{
    chimera_value *value = &setting->value;
    if (!parse_number(option->type, value) ||
        (option_has_range(option) &&
         (value->real < option->minimum || value->real > option->maximum)))
        return refuse(reader, option, setting->node);
    setting->identity =
        pool_keep(reader->pool, value->integer != 0 ? format_text("%" PRId64, value->integer)
                                                    : copy_text(decimal_text(value->real).text));
    return true;
}

static bool read_file_option(const struct reader *reader, const chimera_option *option,
                             struct setting *setting)
{
    const struct node *node = setting->node;
    setting->value.text = reader_path(reader, node->text);
    bool is_read = named_file_add(reader, setting->value.text, &setting->files);
    if (!is_read && option->choices)
        return NODE_FAIL(node, reader->error, "%s; if it is to be a name, %s",
                         reader->error->message, suggest(node->text, option->choices, ' ').text);
    if (!is_read)
        return NODE_FAIL(node, reader->error, "%s", reader->error->message);
    setting->identity = setting->files->content.hex;
    return true;
}

static bool read_format(const struct reader *reader, struct setting *setting)
{
    const struct node *node = setting->node;
    const struct plugin *format =
        registry_find(reader->registry, CHIMERA_FORMAT, node->text, reader->error);
    if (!format)
        return NODE_FAIL(node, reader->error, "%s", reader->error->message);
    setting->identity =
        pool_keep(reader->pool, format_text("%s %s", format->name, format->revision));
    return true;
}

static bool read_scalar(const struct reader *reader, const chimera_option *option,
                        const struct node *node, struct setting *setting)
{
    chimera_value value = {.is_set = true, .text = node->text};
    value.choice = word_position(option->choices, node->text);
    *setting = (struct setting){value, node->text, node};
    if (node->type != NODE_SCALAR || node_is_null(node))
        return refuse(reader, option, node);
    if (value.choice >= 0)
        return true;
    switch (option->type) {
    case CHIMERA_OPTION_TEXT:
        return true;
    case CHIMERA_OPTION_CHOICE:
        return refuse(reader, option, node);
    case CHIMERA_OPTION_FILE:
        return read_file_option(reader, option, setting);
    case CHIMERA_OPTION_OUTPUT:
        return path_stays_below(node->text) || refuse(reader, option, node);
    case CHIMERA_OPTION_FORMAT:
        return read_format(reader, setting);
    case CHIMERA_OPTION_IMPORT:
        return import_option_read(reader, option, setting);
    default:
        return read_number(reader, option, setting);
    }
}

/* With its globs written out. The paths are no longer relative to the reader's folder. */
static const struct node *list_of_files(const struct reader *reader, const struct node *node)
{
    struct node *list = node_collection(reader->pool, node->place, NODE_LIST);
    for (size_t i = 0; i < node_list_length(node); i++) {
        const struct node *pattern = node_list_item(node, i);
        size_t count = 0;
        const char **paths = reader_matches(reader, pattern, &count);
        if (!paths)
            return NULL;
        for (size_t k = 0; k < count; k++)
            node_put(reader->pool, list, NULL, node_scalar(reader->pool, pattern->place, paths[k]));
    }
    return list;
}

bool value_read(const struct reader *reader, const chimera_option *option, const struct node *node,
                struct setting *setting)
{
    if (option->type == CHIMERA_OPTION_COMMAND)
        return command_option_read(reader, option, node, setting);
    if (option->type == CHIMERA_OPTION_MAP)
        return map_option_read(reader, option, node, setting);
    if (!option->is_list)
        return read_scalar(reader, option, node, setting);
    bool has_files = option->type == CHIMERA_OPTION_FILE;
    const struct node *listed = has_files ? list_of_files(reader, node) : node;
    if (has_files && !listed)
        return false;
    struct reader item_reader = *reader;
    item_reader.folder = "";
    size_t count = node_list_length(listed);
    struct setting *items = pool_allocate(reader->pool, count, sizeof *items);
    const chimera_value **values = pool_allocate(reader->pool, count, sizeof(chimera_value *));
    struct hash hash = hash_start();
    struct named_file *files = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!read_scalar(&item_reader, option, node_list_item(listed, i), &items[i]))
            return false;
        values[i] = &items[i].value;
        hash_text(&hash, items[i].identity);
        if (has_files)
            hash_text(&hash, path_name(items[i].value.text));
        if (items[i].files) {
            items[i].files->next = files;
            files = items[i].files;
        }
    }
    chimera_value list = {true, .choice = CHIMERA_NONE, .item_count = count, .items = values};
    *setting = (struct setting){list, pool_keep(reader->pool, copy_text(hash_digest(hash).hex)),
                                node, files};
    return true;
}
