/* For a row's sum t, with sides lo <= hi <= lo + 1, the penalty q = 4 (t - lo) (t - hi) is 0 at the
 * sides and at least 4 (1 + hi - lo) elsewhere. Any multiples of the penalties may be taken out of
 * H. In the states that meet all rows that changes nothing, and the others lose a known amount. */
#include "argument.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_PLACES = 18, MOST_FACTOR = 1 << 30, MOST_EXPONENT = 400 };
enum { BROKEN, MET, CASES }; /* the order of the two parts */
#define MOST_PAIRS 1e8

struct penalties {
    struct tokens *tokens;
    int32_t constant_node;
    struct graph graphs[CASES];
    wide_t scale, amount_scale; /* of a unit and of an amount, in the graphs' numbers */
    chimera_constraint *rows;
    int32_t row_count;
    wide_t least_loss;
    long double size, pair_count; /* of all that is taken out */
};

static wide_t power_of_ten(int exponent)
{
    return exponent > 0 ? 10 * power_of_ten(exponent - 1) : 1;
}

/* With 2 t = sum of a s + sum of a, q = (sum of a s + below) (sum of a s + above). */
static void take_out(struct graph *graph, const chimera_constraint *row, wide_t amount)
{
    const int32_t constant = graph->node_count - 1;
    wide_t sum = 0;
    for (int32_t i = 0; i < row->entry_count; i++)
        sum += (wide_t)row->entries[i].factor;
    const wide_t below = sum - 2 * (wide_t)row->lower, above = sum - 2 * (wide_t)row->upper;
    graph->constant -= amount * below * above;
    for (int32_t i = 0; i < row->entry_count; i++) {
        const int32_t spin = row->entries[i].variable;
        const wide_t own = amount * (wide_t)row->entries[i].factor;
        graph_add(graph, spin, constant, -own * (below + above));
        for (int32_t k = 0; k <= i; k++)
            graph_add(graph, spin, row->entries[k].variable,
                      -own * (wide_t)row->entries[k].factor * (k < i ? 2 : 1));
    }
}

static void read_row(struct penalties *self)
{
    struct tokens *tokens = self->tokens;
    wide_t amounts[CASES];
    for (int i = 0; i < CASES; i++)
        amounts[i] = next_number(tokens, 0, INT64_MAX - 1) * self->amount_scale;
    const int64_t lower = next_number(tokens, -MOST_FACTOR, MOST_FACTOR),
                  upper = next_number(tokens, lower, lower + 1);
    const int32_t count = (int32_t)next_number(tokens, 1, self->constant_node);
    chimera_entry *entries = allocate((size_t)count, sizeof *entries);
    long double width = 2 * fabs((double)lower) + 2;
    for (int32_t i = 0; i < count; i++) {
        entries[i].variable = (int32_t)next_number(tokens, 0, self->constant_node - 1);
        entries[i].factor = (double)next_number(tokens, -MOST_FACTOR, MOST_FACTOR);
        width += 2 * fabs(entries[i].factor);
    }
    const chimera_constraint row = *APPEND(self->rows, self->row_count) =
        (chimera_constraint){NULL, entries, count, (double)lower, (double)upper};
    self->size += width * width * (long double)(1 + amounts[BROKEN] + amounts[MET]);
    self->pair_count += (long double)count * count;
    if (self->size > MOST_RESTATED || self->pair_count > MOST_PAIRS)
        reject(tokens, "the penalties are too large");
    if (tokens->has_failed)
        return;
    for (int i = 0; i < CASES; i++)
        take_out(&self->graphs[i], &row, amounts[i]);
    self->least_loss = wide_min(self->least_loss, amounts[BROKEN] * 4 * (1 + upper - lower));
}

static wide_t bound_of_case(struct penalties *self, int which)
{
    int32_t *nodes = allocate((size_t)self->constant_node, sizeof *nodes);
    for (int32_t spin = 0; spin < self->constant_node; spin++)
        nodes[spin] = spin;
    const struct part part = {
        &self->graphs[which], self->constant_node, nodes,
        self->constant_node,  self->rows,          which == MET ? self->row_count : 0};
    const bool is_given = !self->tokens->has_failed && strcmp(self->tokens->word, "part") == 0;
    const wide_t bound = is_given ? check_part(self->tokens, &part) : trivial_bound(&part);
    if (is_given)
        next_word(self->tokens);
    free(nodes);
    return bound + self->graphs[which].constant;
}

/* Both the unit and the amounts become whole numbers of the finer of their decimal places. */
static bool read_scales(struct penalties *self, const chimera_integers *integers)
{
    const int exponent = (int)number_after(self->tokens, "exponent", -MOST_EXPONENT, MOST_EXPONENT),
              difference = integers->exponent - exponent;
    if (integers->denominator != 1 || abs(difference) > MOST_PLACES ||
        ldexpl(integers->numerator, COST_PLACES) * powl(10, fmax(difference, 0)) > MOST_RESTATED)
        return reject(self->tokens, "the exponent does not suit the problem's unit");
    self->scale = integers->numerator * power_of_ten(difference);
    self->amount_scale = power_of_ten(-difference);
    return true;
}

wide_t check_penalties(struct tokens *tokens, const chimera_model *model)
{
    struct penalties self = {tokens, model->spin_count, .least_loss = NO_STATE};
    const int64_t count = next_number(tokens, 1, INT32_MAX);
    if (!read_scales(&self, model->integers))
        return 0;
    for (int i = 0; i < CASES; i++)
        self.graphs[i] = graph_of_model(model, self.scale);
    for (int64_t i = 0; i < count && !tokens->has_failed; i++)
        read_row(&self);
    next_word(tokens);
    const wide_t for_all = bound_of_case(&self, BROKEN), if_met = bound_of_case(&self, MET);
    if (strcmp(tokens->word, "end") != 0)
        reject(tokens, "expected 'end'");
    for (int i = 0; i < CASES; i++)
        graph_free(&self.graphs[i]);
    for (int32_t i = 0; i < self.row_count; i++)
        free((void *)self.rows[i].entries);
    free(self.rows);
    return divide_up(wide_max(for_all, wide_min(for_all + self.least_loss, if_met)), self.scale);
}
