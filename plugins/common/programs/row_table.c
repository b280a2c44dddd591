#include "common/programs/row_table.h"

#include "lib/base/memory.h"

struct row_table row_table_of(const struct linear_program *program)
{
    const struct terms *entries = &program->entries;
    struct row_table table = {program, reallocate(NULL, entries->count, sizeof *table.order),
                              allocate((size_t)program->row_count + 1, sizeof *table.starts)};
    for (size_t i = 0; i < entries->count; i++)
        table.starts[entries->items[i].v]++;
    for (int32_t row = 0; row <= program->row_count; row++) {
        const size_t length = (size_t)table.starts[row];
        table.longest = length > table.longest ? length : table.longest;
        table.starts[row] += row > 0 ? table.starts[row - 1] : 0;
    }
    for (size_t i = entries->count; i-- > 0;)
        table.order[--table.starts[entries->items[i].v]] = (int32_t)i;
    table.places = allocate((size_t)program->variable_count, sizeof *table.places);
    table.variables = reallocate(NULL, table.longest, sizeof *table.variables);
    table.factors = reallocate(NULL, table.longest, sizeof *table.factors);
    return table;
}

bool row_table_sum(struct row_table *table, int32_t row)
{
    struct long_decimal constant = {0};
    size_t count = 0;
    bool fits = true;
    for (int32_t i = table->starts[row]; i < table->starts[row + 1]; i++) {
        const chimera_term entry = table->program->entries.items[table->order[i]];
        const struct long_decimal factor = long_decimal_of(entry.weight);
        if (entry.u == CHIMERA_NONE) {
            fits &= exact_add(&constant, factor);
        } else if (table->places[entry.u] != 0) {
            fits &= exact_add(&table->factors[table->places[entry.u] - 1], factor);
        } else {
            table->variables[count] = entry.u;
            table->factors[count++] = factor;
            table->places[entry.u] = (int32_t)count;
        }
    }
    table->count = 0;
    for (size_t i = 0; i < count; i++) {
        table->places[table->variables[i]] = 0;
        table->variables[table->count] = table->variables[i];
        table->factors[table->count] = table->factors[i];
        table->count += table->factors[i].mantissa != 0;
    }
    table->sides = table->program->rows[row].sides;
    return fits && sides_subtract(&table->sides, constant);
}

void row_table_free(struct row_table *table)
{
    void *parts[] = {table->order, table->starts, table->places, table->variables, table->factors};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
}
