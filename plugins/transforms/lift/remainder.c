#include "remainder.h"

#include "lib/base/memory.h"

void remainder_start(struct remainder *remainder, const chimera_model *model)
{
    *remainder = (struct remainder){
        model, .memberships = allocate((size_t)model->spin_count, sizeof(struct memberships))};
}

void remainder_take_out(struct remainder *remainder, struct square square)
{
    for (size_t i = 0; i < square.form.count; i++) {
        struct memberships *own = &remainder->memberships[square.form.terms[i].variable];
        *APPEND(own->items, own->count) =
            (struct membership){(int32_t)remainder->count, (double)square.form.terms[i].factor};
    }
    *APPEND(remainder->squares, remainder->count) = square;
}

bool remainder_put_back(struct remainder *remainder)
{
    struct remainder kept;
    remainder_start(&kept, remainder->model);
    for (size_t i = 0; i < remainder->count; i++) {
        if (remainder->squares[i].weight == 0)
            continue;
        remainder_take_out(&kept, remainder->squares[i]);
        remainder->squares[i].form.terms = NULL;
    }
    const bool has_changed = kept.count < remainder->count;
    remainder_free(remainder);
    *remainder = kept;
    return has_changed;
}

void remainder_free(struct remainder *remainder)
{
    for (size_t i = 0; i < remainder->count; i++)
        free(remainder->squares[i].form.terms);
    for (int32_t variable = 0; variable < remainder->model->spin_count; variable++)
        free(remainder->memberships[variable].items);
    free(remainder->memberships);
    free(remainder->squares);
}

/* h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. A square has P a (a - 2 b). */
double remainder_linear(const struct remainder *remainder, int32_t variable)
{
    const chimera_model *model = remainder->model;
    double linear = 2 * model->fields[variable];
    for (int32_t i = model->row_start[variable]; i < model->row_start[variable + 1]; i++)
        linear -= 2 * model->edges[model->neighbour_edges[i]].coupling;
    const struct memberships own = remainder->memberships[variable];
    for (const struct membership *at = own.items; at && at < own.items + own.count; at++) {
        const struct square *square = &remainder->squares[at->square];
        linear -= square->weight * at->factor * (at->factor - 2 * square->side);
    }
    return linear;
}

void column_start(struct column *column, const chimera_model *model)
{
    const size_t count = (size_t)model->spin_count;
    *column = (struct column){allocate(count, sizeof(double)), allocate(count, sizeof(int32_t)), 0,
                              allocate(count, sizeof(bool))};
}

static void add_to_column(struct column *column, int32_t other, double value)
{
    if (!column->is_listed[other])
        column->others[column->count++] = other;
    column->is_listed[other] = true;
    column->values[other] += value;
}

void column_load(struct column *column, struct remainder *remainder, int32_t variable)
{
    while (column->count > 0) {
        const int32_t other = column->others[--column->count];
        column->values[other] = 0;
        column->is_listed[other] = false;
    }
    const chimera_model *model = remainder->model;
    for (int32_t i = model->row_start[variable]; i < model->row_start[variable + 1]; i++)
        add_to_column(column, model->neighbours[i],
                      4 * model->edges[model->neighbour_edges[i]].coupling);
    const struct memberships own = remainder->memberships[variable];
    for (size_t k = 0; k < own.count; k++) {
        const struct square *square = &remainder->squares[own.items[k].square];
        const double scale = -2 * square->weight * own.items[k].factor;
        for (size_t i = 0; i < square->form.count; i++)
            if (square->form.terms[i].variable != variable)
                add_to_column(column, square->form.terms[i].variable,
                              scale * (double)square->form.terms[i].factor);
        remainder->work += (int64_t)square->form.count;
    }
    remainder->work += column->count + 1;
}

void column_free(struct column *column)
{
    free(column->values);
    free(column->others);
    free(column->is_listed);
}
