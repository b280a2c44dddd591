#include "host/options/yaml_tree.h"

#include "lib/base/text.h"
#include "lib/text/text_file.h"

#include <string.h>
#include <yaml.h>

enum {
    MAX_FILE_BYTES = 4 << 20,
    MAX_DEPTH = 32,
    MAX_NODES = 200000, /* with aliases written out */
    MAX_KEYS = 256,
    MAX_ANCHORS = 1024
};

struct anchor {
    const char *name;
    const struct node *node;
    size_t node_count;
};

struct parser {
    yaml_parser_t yaml;
    yaml_event_t event;
    const struct text_file *file;
    bool has_lines;
    struct pool *pool;
    struct error *error;
    struct anchor *anchors;
    size_t anchor_count, node_count;
};

static struct place place_of(const struct parser *parser, yaml_mark_t mark)
{
    return (struct place){parser->file->path, parser->has_lines ? mark.line + 1 : 0,
                          mark.column + 1};
}

/* Errors about characters come with a byte offset alone. */
static yaml_mark_t mark_at(const char *text, size_t offset)
{
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset; i++) {
        mark.line += text[i] == '\n';
        mark.column = text[i] == '\n' ? 0 : mark.column + text_width(text + i, 1);
    }
    return mark;
}

static const char *advice_for(const yaml_parser_t *yaml, const char *text)
{
    bool has_no_break_space = strstr(text, "\xC2\xA0");
    for (size_t line = 0; line < yaml->problem_mark.line && strchr(text, '\n'); line++)
        text = strchr(text, '\n') + 1;
    if (text[strspn(text, " ")] == '\t')
        return "; indent with spaces, not tabs";
    if (yaml->context && strstr(yaml->context, "alias"))
        return "; put quotes round a value that starts with *";
    return has_no_break_space ? "; the text has no-break spaces, which are no blanks in YAML" : "";
}

static bool next_event(struct parser *parser)
{
    yaml_event_delete(&parser->event);
    if (yaml_parser_parse(&parser->yaml, &parser->event))
        return true;
    const yaml_parser_t *yaml = &parser->yaml;
    const char *text = parser->file->text;
    yaml_mark_t mark =
        yaml->error == YAML_READER_ERROR ? mark_at(text, yaml->problem_offset) : yaml->problem_mark;
    place_error(place_of(parser, mark), parser->error, "not valid YAML: %s%s%s%s",
                yaml->problem ? yaml->problem : "out of memory", yaml->context ? " " : "",
                yaml->context ? yaml->context : "", advice_for(yaml, text));
    return false;
}

static const struct node *refuse(struct parser *parser, const char *cause)
{
    place_error(place_of(parser, parser->event.start_mark), parser->error, "%s", cause);
    return NULL;
}

static const struct node *resolve_alias(struct parser *parser)
{
    for (size_t i = parser->anchor_count; i-- > 0;) {
        if (strcmp(parser->anchors[i].name, (const char *)parser->event.data.alias.anchor) == 0) {
            parser->node_count += parser->anchors[i].node_count;
            return parser->anchors[i].node;
        }
    }
    return refuse(parser, "this alias has no finished anchor before it");
}

/* <<: takes over the keys of other maps, unless this one has them. */
static bool merge_into(struct parser *parser, struct node *map, const struct node *sources)
{
    for (size_t i = 0; i < node_list_length(sources); i++) {
        const struct node *source = node_list_item(sources, i);
        if (source->type != NODE_MAP)
            return NODE_FAIL(source, parser->error, "only a map can be merged with <<");
        for (size_t k = 0; k < source->count && map->count <= MAX_KEYS; k++)
            if (!node_get(map, source->keys[k]->text))
                node_put(parser->pool, map, source->keys[k], source->items[k]);
    }
    return true;
}

static const struct node *parse_node(struct parser *parser, int depth);

static bool parse_pairs(struct parser *parser, struct node *map, int depth)
{
    const struct node *merged = NULL;
    while (next_event(parser)) {
        if (parser->event.type == YAML_MAPPING_END_EVENT)
            return merge_into(parser, map, merged);
        const struct node *key = parse_node(parser, depth);
        const struct node *value = key && next_event(parser) ? parse_node(parser, depth) : NULL;
        if (!value)
            return false;
        if (key->type != NODE_SCALAR)
            return NODE_FAIL(key, parser->error, "a key must be a name");
        bool is_merge = !key->is_quoted && strcmp(key->text, "<<") == 0;
        if (is_merge ? merged != NULL : node_get(map, key->text) != NULL)
            return NODE_FAIL(key, parser->error, "the key '%s' is given twice", key->text);
        if (map->count >= MAX_KEYS)
            return NODE_FAIL(key, parser->error, "a map can have at most %d keys", MAX_KEYS);
        if (is_merge)
            merged = value;
        else
            node_put(parser->pool, map, key, value);
    }
    return false;
}

static bool parse_items(struct parser *parser, struct node *list, int depth)
{
    while (next_event(parser)) {
        if (parser->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const struct node *item = parse_node(parser, depth);
        if (!item)
            return false;
        node_put(parser->pool, list, NULL, item);
    }
    return false;
}

static const struct node *parse_content(struct parser *parser, int depth)
{
    const yaml_event_t *event = &parser->event;
    struct place place = place_of(parser, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return resolve_alias(parser);
    if (event->type == YAML_SCALAR_EVENT) {
        const char *text = (const char *)event->data.scalar.value;
        if (strlen(text) != event->data.scalar.length)
            return refuse(parser, "text cannot hold a NUL character");
        struct node *scalar = node_scalar(parser->pool, place, text);
        scalar->is_quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
        return scalar;
    }
    if (depth >= MAX_DEPTH)
        return refuse(parser, "lists and maps are nested more than 32 deep");
    bool is_map = event->type == YAML_MAPPING_START_EVENT;
    struct node *node = node_collection(parser->pool, place, is_map ? NODE_MAP : NODE_LIST);
    return (is_map ? parse_pairs : parse_items)(parser, node, depth + 1) ? node : NULL;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return event->data.sequence_start.anchor;
    return event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor : NULL;
}

/* Parses the node that the current event starts. */
static const struct node *parse_node(struct parser *parser, int depth)
{
    const char *anchor = (const char *)anchor_of(&parser->event);
    if (anchor)
        anchor = pool_keep(parser->pool, copy_text(anchor));
    size_t nodes_before = parser->node_count++;
    const struct node *node = parse_content(parser, depth);
    if (node && parser->node_count > MAX_NODES)
        return refuse(parser, "more than 200000 values, counting what aliases stand for");
    if (node && anchor && parser->anchor_count >= MAX_ANCHORS)
        return refuse(parser, "more than 1024 anchors");
    if (node && anchor)
        *APPEND(parser->anchors, parser->anchor_count) =
            (struct anchor){anchor, node, parser->node_count - nodes_before};
    return node;
}

/* Empty documents, such as a closing "---" makes, do not count. */
static const struct node *parse_stream(struct parser *parser)
{
    const struct node *root = node_scalar(parser->pool, place_of(parser, (yaml_mark_t){0}), "");
    while (next_event(parser)) {
        if (parser->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (parser->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const struct node *content = next_event(parser) ? parse_node(parser, 0) : NULL;
        if (!content)
            return NULL;
        if (node_is_null(root)) {
            root = content;
        } else if (!node_is_null(content)) {
            place_error(content->place, parser->error, "a second YAML document starts here");
            return NULL;
        }
    }
    return NULL;
}

static const struct node *parse(struct pool *pool, const struct text_file *file, bool has_lines,
                                struct error *error)
{
    struct parser parser = {.file = file, .has_lines = has_lines, .pool = pool, .error = error};
    allocated(yaml_parser_initialize(&parser.yaml) ? &parser : NULL);
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)file->text, file->length);
    const struct node *root = parse_stream(&parser);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    free(parser.anchors);
    return root;
}

const struct node *yaml_read_file(struct pool *pool, const char *path, const char **text,
                                  struct error *error)
{
    struct text_file file;
    if (!text_file_read(&file, path, MAX_FILE_BYTES, error))
        return NULL;
    const struct node *root = parse(pool, &file, true, error);
    *text = pool_keep(pool, copy_text(file.text));
    text_file_free(&file);
    return root;
}

const struct node *yaml_read_text(struct pool *pool, const char *source, const char *text,
                                  struct error *error)
{
    /* Such as the defaults of options, which a solver reads anew for each one that it runs. */
    if (!text[strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789")])
        return node_scalar(pool, (struct place){source}, text);
    struct text_file file = {.path = source, .text = (char *)text, .length = strlen(text)};
    return parse(pool, &file, false, error);
}
