#include "host/options/grid.h"

#include "host/base/quantity.h"

#include <math.h>
#include <string.h>

static double number_in(const struct node *value)
{
    double number = NAN;
    int64_t bytes = 0;
    if (parse_real(value->text, &number) || parse_duration(value->text, &number))
        return number;
    return parse_size(value->text, &bytes) ? (double)bytes : NAN;
}

bool grid_values_bring_keys(const struct node *values)
{
    bool brings_keys = values->type == NODE_MAP && values->count > 0;
    for (size_t i = 0; brings_keys && i < values->count; i++)
        brings_keys = !isnan(number_in(values->keys[i])) && values->items[i]->type == NODE_MAP;
    return brings_keys;
}

static size_t count_of(const struct node *values)
{
    return grid_values_bring_keys(values) ? values->count : node_list_length(values);
}

bool grid_read(const struct reader *reader, const struct node *owner, const struct node *values,
               struct grid *grid)
{
    *grid = (struct grid){owner, values, .combination_count = 1};
    if (!values)
        return true;
    if (values->type != NODE_MAP)
        return NODE_FAIL(values, reader->error, "grid must be a map, such as {size: [1, 2, 3]}");
    grid->paths = pool_allocate(reader->pool, values->count, sizeof(struct node *));
    for (size_t i = 0; i < values->count; i++) {
        const struct node *key = grid->paths[i] = values->keys[i];
        grid->combination_count *= count_of(values->items[i]);
        if (grid->combination_count == 0)
            return NODE_FAIL(key, reader->error, "the grid lists no value for '%s'", key->text);
        if (grid->combination_count > MAX_COMBINATIONS)
            return NODE_FAIL(key, reader->error, "a grid can have at most %d combinations",
                             MAX_COMBINATIONS);
    }
    return true;
}

/* A list or a map is shown by its position. */
static const chimera_grid_value *describe_value(struct pool *pool, const struct node *key,
                                                const struct node *value, size_t position)
{
    chimera_grid_value *described = pool_allocate(pool, 1, sizeof *described);
    *described = (chimera_grid_value){sizeof *described, key->text, value->text, number_in(value)};
    if (value->type != NODE_SCALAR)
        described->text = pool_keep(pool, format_text("#%zu", position + 1));
    return described;
}

static bool put_value(const struct reader *reader, struct node *map, const struct node *key,
                      const struct node *path, const struct node *value)
{
    return node_put_nested(reader->pool, map, path, value) ||
           NODE_FAIL(key, reader->error, "'%s' cannot be both in the grid and outside it%s",
                     key->text, strchr(key->text, '.') ? ", nor lead into a list of several" : "");
}

const struct node *grid_combine(const struct reader *reader, const struct grid *grid, size_t index,
                                chimera_combination *combination)
{
    *combination = (chimera_combination){sizeof *combination};
    if (!grid->values)
        return grid->owner;
    const chimera_grid_value **chosen =
        pool_allocate(reader->pool, grid->values->count, sizeof(chimera_grid_value *));
    struct node *map = node_copy_without(reader->pool, grid->owner, "grid");
    size_t stride = grid->combination_count;
    for (size_t i = 0; i < grid->values->count; i++) {
        const struct node *key = grid->values->keys[i], *list = grid->values->items[i];
        stride /= count_of(list);
        const size_t position = index / stride % count_of(list);
        const struct node *brought = grid_values_bring_keys(list) ? list->items[position] : NULL,
                          *value = brought ? list->keys[position] : node_list_item(list, position);
        if (grid->paths[i] && !put_value(reader, map, key, grid->paths[i], value))
            return NULL;
        for (size_t k = 0; brought && k < brought->count; k++)
            if (!put_value(reader, map, brought->keys[k], brought->keys[k], brought->items[k]))
                return NULL;
        chosen[i] = describe_value(reader->pool, key, value, position);
    }
    combination->value_count = grid->values->count;
    combination->values = chosen;
    return map;
}

const char *combination_label(struct pool *pool, const chimera_combination *combination)
{
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    fputs(combination->stem, stream);
    for (size_t i = 0; i < combination->value_count; i++)
        fprintf(stream, "%c%s=%s%s", i > 0 ? ',' : '[', combination->values[i]->key,
                combination->values[i]->text, i + 1 < combination->value_count ? "" : "]");
    return pool_keep(pool, text_builder_close(&builder));
}
