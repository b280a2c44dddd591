#include "plan.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"

#include <math.h>

enum { KEY_BITS = 64, MOST_STAGES = 512, WIDEST_FIELD = 40 };

/* How the sum of a row grows, from the least that the stages can make it. */
struct field {
    wide_t room, need; /* it must rise by at most the first, and at least by the second */
    int shift, width;
    wide_t *spans; /* by stage: the most that it adds */
};

struct planner {
    const chimera_model *model;
    struct plan plan;
    bool *is_stage; /* by row; at first those of an earlier plan */
    struct field *fields;
    int32_t field_count;
    int used_bits;
};

static int bits_for(wide_t most)
{
    int bits = 0;
    while (most >> bits > 0)
        bits++;
    return bits;
}

static bool asks_for_one(const chimera_model *model, int32_t row)
{
    const struct whole_row *whole = whole_row_of(model, row);
    bool does = model->constraints[row].entry_count > 0 && whole->lower > 0;
    for (int32_t i = 0; does && i < model->constraints[row].entry_count; i++)
        does = whole->lower <= whole->factors[i] && whole->factors[i] <= whole->upper &&
               whole->upper < 2 * whole->factors[i];
    return does;
}

/* Returns whether they hold all variables. */
static bool choose_stages(struct planner *self)
{
    const chimera_model *model = self->model;
    struct plan *plan = &self->plan;
    int32_t held = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        plan->stage_of[spin] = CHIMERA_NONE;
    for (int32_t index = 0; index < model->constraint_count; index++) {
        const chimera_constraint *row = &model->constraints[index];
        bool is_usable = !self->is_stage[index] && asks_for_one(model, index);
        for (int32_t i = 0; is_usable && i < row->entry_count; i++)
            is_usable = plan->stage_of[row->entries[i].variable] == CHIMERA_NONE;
        if (!(self->is_stage[index] = is_usable))
            continue;
        for (int32_t i = 0; i < row->entry_count; i++, held++) {
            plan->stage_of[row->entries[i].variable] = plan->count;
            plan->place_of[row->entries[i].variable] = i;
        }
        *APPEND(plan->stages, plan->count) = (struct stage){row};
    }
    return held == model->spin_count && plan->count > 0 && plan->count <= MOST_STAGES;
}

/* Takes the least of each stage out of the factors, which are by variable. */
static struct field field_of(const struct plan *plan, const struct whole_row *whole,
                             wide_t *factors)
{
    struct field field = {whole->upper, whole->lower,
                          .spans = allocate((size_t)plan->count, sizeof(wide_t))};
    wide_t total = 0;
    for (int32_t stage = 0; stage < plan->count; stage++) {
        const chimera_constraint *row = plan->stages[stage].row;
        wide_t least = factors[row->entries[0].variable];
        for (int32_t i = 0; i < row->entry_count; i++)
            least = wide_min(least, factors[row->entries[i].variable]);
        for (int32_t i = 0; i < row->entry_count; i++)
            field.spans[stage] =
                wide_max(field.spans[stage], factors[row->entries[i].variable] -= least);
        field.room -= least;
        field.need -= least;
        total += field.spans[stage];
    }
    field.room = wide_min(field.room, total);
    if (field.room < wide_max(field.need, 0)) /* no state meets it */
        field = (struct field){0, 1, .spans = field.spans};
    field.width = bits_for(wide_max(field.room, 1));
    return field;
}

/* The sum of a field starts so high that it reaches the guard when it passes its room. */
static wide_t floor_of(const struct field *field)
{
    return ((wide_t)1 << field->width) - 1 - field->room;
}

static bool add_field(struct planner *self, int32_t index)
{
    const chimera_model *model = self->model;
    const chimera_constraint *row = &model->constraints[index];
    struct plan *plan = &self->plan;
    wide_t *factors = allocate((size_t)model->spin_count, sizeof *factors);
    for (int32_t i = 0; i < row->entry_count; i++)
        factors[row->entries[i].variable] = whole_row_of(model, index)->factors[i];
    struct field *field = APPEND(self->fields, self->field_count);
    *field = field_of(plan, whole_row_of(model, index), factors);
    field->shift = self->used_bits;
    self->used_bits += field->width + 1;
    const bool fits = field->width <= WIDEST_FIELD && self->used_bits < KEY_BITS;
    for (int32_t spin = 0; fits && spin < model->spin_count; spin++)
        plan->rises[spin] += (stage_key)wide_min(factors[spin], field->room + 1) << field->shift;
    if (fits) {
        plan->start += (stage_key)floor_of(field) << field->shift;
        plan->guards += (stage_key)1 << (field->shift + field->width);
    }
    free(factors);
    return fits;
}

/* A matrix over the stages. A coupling counts only if the rows let both its ends be chosen. */
static bool *find_coupled(const struct planner *self)
{
    const struct plan *plan = &self->plan;
    const ptrdiff_t count = plan->count;
    bool *are_coupled = allocate((size_t)(count * count), sizeof *are_coupled);
    for (int32_t i = 0; i < self->model->edge_count; i++) {
        const chimera_edge *edge = &self->model->edges[i];
        const stage_key one = plan->start + plan->rises[edge->u], both = one + plan->rises[edge->v];
        const int32_t first = plan->stage_of[edge->u], second = plan->stage_of[edge->v];
        if (first != second && wide_coupling(self->model, i) != 0 && !((one | both) & plan->guards))
            are_coupled[first * count + second] = are_coupled[second * count + first] = true;
    }
    return are_coupled;
}

/* Each next stage has the most couplings to those before it, less those to the rest. */
static int32_t *order_stages(const bool *are_coupled, ptrdiff_t count)
{
    int32_t *order = allocate((size_t)count, sizeof *order),
            *scores = allocate((size_t)count, sizeof *scores);
    for (int32_t stage = 0; stage < count; stage++) {
        order[stage] = stage;
        for (int32_t other = 0; other < count; other++)
            scores[stage] -= are_coupled[stage * count + other];
    }
    for (int32_t done = 0; done < count; done++) {
        int32_t best = done;
        for (int32_t i = done; i < count; i++)
            best = scores[order[i]] > scores[order[best]] ? i : best;
        const int32_t next = order[best];
        order[best] = order[done];
        order[done] = next;
        for (int32_t other = 0; other < count; other++)
            scores[other] += 2 * are_coupled[next * count + other];
    }
    free(scores);
    return order;
}

static void put_in_order(struct plan *plan, const int32_t *order, const bool *are_coupled)
{
    struct stage *stages = allocate((size_t)plan->count, sizeof *stages);
    for (int32_t turn = 0; turn < plan->count; turn++) {
        stages[turn] = (struct stage){plan->stages[order[turn]].row, turn};
        for (int32_t later = turn; later < plan->count; later++)
            if (are_coupled[(ptrdiff_t)order[turn] * plan->count + order[later]])
                stages[turn].last_coupled = later;
        for (int32_t i = 0; i < stages[turn].row->entry_count; i++)
            plan->stage_of[stages[turn].row->entries[i].variable] = turn;
    }
    free(plan->stages);
    plan->stages = stages;
}

/* Returns a bound on how many values the fields of the rows can have after the turn. */
static double limit_sums(struct planner *self, const int32_t *order, int32_t turn)
{
    struct stage *stage = &self->plan.stages[turn];
    double count = 1;
    for (const struct field *field = self->fields; field < self->fields + self->field_count;
         field++) {
        wide_t reach = 0, rest = 0;
        for (int32_t i = 0; i < self->plan.count; i++)
            *(i <= turn ? &reach : &rest) += field->spans[order[i]];
        const wide_t least = wide_max(field->need - rest, 0);
        stage->least += (stage_key)(floor_of(field) + least) << field->shift;
        count *= (double)wide_max(wide_min(reach, field->room) - least + 1, 1);
    }
    return count;
}

/* Gives each choice a field for as long as it is needed. The plan stands if the key has room. */
static void place_choices(struct planner *self, const int32_t *order)
{
    struct plan *plan = &self->plan;
    int width = 1;
    for (int32_t turn = 0; turn < plan->count; turn++)
        width = (int)fmax(width, bits_for(plan->stages[turn].row->entry_count - 1));
    plan->choice_mask = ((stage_key)1 << width) - 1;
    double keys = 1, steps = 0;
    for (int32_t turn = 0; turn < plan->count; turn++) {
        struct stage *stage = &plan->stages[turn];
        double most_keys = limit_sums(self, order, turn);
        stage->kept = ((stage_key)1 << self->used_bits) - 1;
        for (const struct stage *earlier = plan->stages; earlier <= stage; earlier++) {
            if (earlier->last_coupled <= turn)
                continue;
            most_keys *= earlier->row->entry_count;
            stage->kept |= earlier < stage ? plan->choice_mask << earlier->choice_shift : 0;
        }
        stage->choice_shift = self->used_bits;
        while (stage->choice_shift < KEY_BITS && stage->kept >> stage->choice_shift & 1)
            stage->choice_shift += width;
        if (stage->last_coupled > turn && stage->choice_shift + width > KEY_BITS)
            return;
        steps += keys * stage->row->entry_count;
        keys = fmin(keys * stage->row->entry_count, most_keys);
    }
    plan->most_steps = steps;
}

/* Its stages are none of the barred rows, and are then barred instead. */
static struct plan plan_without(const chimera_model *model, bool *is_barred)
{
    const size_t size = (size_t)model->spin_count;
    struct planner self = {model,
                           {.stage_of = allocate(size, sizeof(int32_t)),
                            .place_of = allocate(size, sizeof(int32_t)),
                            .rises = allocate(size, sizeof(stage_key)),
                            .most_steps = INFINITY},
                           is_barred};
    bool fits = choose_stages(&self);
    for (int32_t row = 0; fits && row < model->constraint_count; row++)
        fits = self.is_stage[row] || add_field(&self, row);
    if (fits) {
        bool *are_coupled = find_coupled(&self);
        int32_t *order = order_stages(are_coupled, self.plan.count);
        put_in_order(&self.plan, order, are_coupled);
        place_choices(&self, order);
        free(order);
        free(are_coupled);
    }
    for (int32_t i = 0; i < self.field_count; i++)
        free(self.fields[i].spans);
    free(self.fields);
    return self.plan;
}

/* A permutation has two families of such rows, and its couplings seldom suit both. */
struct plan plan_of(const chimera_model *model)
{
    bool *is_barred = allocate((size_t)model->constraint_count, sizeof *is_barred);
    struct plan plans[2] = {plan_without(model, is_barred)};
    plans[1] = plan_without(model, is_barred);
    free(is_barred);
    const int better = plans[1].most_steps < plans[0].most_steps;
    plan_free(&plans[!better]);
    return plans[better];
}

void plan_free(struct plan *plan)
{
    free(plan->stages);
    free(plan->stage_of);
    free(plan->place_of);
    free(plan->rises);
}
