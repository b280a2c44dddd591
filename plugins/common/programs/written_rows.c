#include "common/programs/written_rows.h"

#include "common/formats/long_number.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"

#include <math.h>

struct sides constraint_sides(const chimera_model *model, int32_t constraint)
{
    const struct whole_row *row = whole_row_of(model, constraint);
    return (struct sides){{row->lower, row->place},
                          {row->upper, row->place},
                          isfinite(model->constraints[constraint].lower),
                          isfinite(model->constraints[constraint].upper)};
}

struct number_text constraint_factor_text(const chimera_model *model, int32_t constraint,
                                          int32_t entry)
{
    const struct whole_row *row = whole_row_of(model, constraint);
    return long_number_text((struct long_decimal){row->factors[entry], row->place}, false);
}

chimera_result writing_check_hard(chimera_host *host, const chimera_model *model,
                                  const char *format)
{
    if (soft_constraint_count(model) == 0)
        return CHIMERA_OK;
    return host->fail(host,
                      "the format %s has no soft constraints, such as '%.60s'; the transform "
                      "penalize makes terms of them",
                      format, model->constraints[model->exact_objective->soft_constraints[0]].name);
}

static void add_rows(struct written_rows *rows, const chimera_model *model, int32_t constraint,
                     const struct row_rules *rules)
{
    struct written_row row = {constraint, constraint_sides(model, constraint)};
    const struct sides *sides = &row.sides;
    if (!sides->has_lower || !sides->has_upper) {
        /* If both are open, the lower one is the least that the sum can be. */
        row.relation = sides->has_upper ? '<' : '>';
    } else if (sides->lower.mantissa == sides->upper.mantissa) {
        row.relation = '=';
    } else if (sides->lower.mantissa > sides->upper.mantissa ||
               !rules->holds_range(&model->constraints[constraint], *sides)) {
        row.relation = '>';
        *APPEND(rows->items, rows->count) = row;
        row.relation = '<';
    }
    *APPEND(rows->items, rows->count) = row;
}

static bool has_range_variable(const struct written_row *row, const struct row_rules *rules)
{
    return !row->relation && rules->has_range_variables;
}

struct written_rows written_rows_of(chimera_host *host, const chimera_model *model,
                                    const struct row_rules *rules, FILE *stream)
{
    struct written_rows rows = {0};
    for (int32_t i = 0; i < model->constraint_count; i++)
        add_rows(&rows, model, i, rules);
    char **labels = NULL;
    int32_t count = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const char *name = model->constraints[rows.items[i].constraint].name;
        const bool is_second = i > 0 && rows.items[i - 1].constraint == rows.items[i].constraint;
        *APPEND(labels, count) = format_text("%s%s", name, is_second ? "_upper" : "");
        if (has_range_variable(&rows.items[i], rules))
            *APPEND(labels, count) = format_text("range_%s", name);
    }
    rows.names =
        safe_names_write(host, model, (const char *const *)labels, count, &rules->names, stream);
    safe_names_free(labels, count);
    rows.name_count = model->spin_count;
    for (struct written_row *row = rows.items; row != NULL && row < rows.items + rows.count;
         row++) {
        row->name = rows.names[rows.name_count++];
        row->range_name = has_range_variable(row, rules) ? rows.names[rows.name_count++] : NULL;
    }
    return rows;
}

void written_rows_free(struct written_rows *rows)
{
    safe_names_free(rows->names, rows->name_count);
    free(rows->items);
}
