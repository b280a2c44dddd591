#include "common/elimination/view.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"

struct pair {
    int32_t u, v; /* u < v, where CHIMERA_NONE is the constant */
    wide_t weight;
};

struct builder {
    struct view view;
    wide_t *factors; /* by variable, of the term in hand; all 0 between terms */
};

static void add_entry(struct view *view, int32_t variable, wide_t factor)
{
    *APPEND(view->entries, view->entry_count) = (struct term_entry){factor, variable};
}

/* Of the entries from `term.first` on. */
static void end_term(struct view *view, struct view_term term)
{
    term.count = (int32_t)(view->entry_count - term.first);
    *APPEND(view->terms, view->term_count) = term;
}

/* w * product = -|w| + 2 |w| where the two have the same sign. */
static void end_parity(struct view *view, size_t first, wide_t weight)
{
    view->constant += first < view->entry_count ? -wide_size(weight) : weight;
    if (first < view->entry_count)
        end_term(view, (struct view_term){TERM_PARITY, .first = first, .weight = 2 * weight});
}

static int compare_pairs(const void *first, const void *second)
{
    const struct pair *left = first, *right = second;
    return left->u != right->u ? left->u - right->u : left->v - right->v;
}

static struct pair pair_of(struct place first, struct place second, wide_t weight)
{
    const int32_t u = first.variable, v = second.variable;
    weight *= (wide_t)first.sign * second.sign;
    return u == v ? (struct pair){CHIMERA_NONE, CHIMERA_NONE, weight}
                  : (struct pair){u < v ? u : v, u < v ? v : u, weight};
}

/* Couplings that meet may cancel, which can make the graph much narrower. */
static void add_pairs(struct view *view, bool may_meet)
{
    const chimera_model *model = view->model;
    const size_t count = (size_t)model->spin_count + (size_t)model->edge_count;
    struct pair *pairs = allocate(count, sizeof *pairs);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        pairs[spin] =
            pair_of(view->places[spin], (struct place){CHIMERA_NONE, 1}, wide_field(model, spin));
    for (int32_t i = 0; i < model->edge_count; i++)
        pairs[model->spin_count + i] =
            pair_of(view->places[model->edges[i].u], view->places[model->edges[i].v],
                    wide_coupling(model, i));
    if (may_meet)
        qsort(pairs, count, sizeof *pairs, compare_pairs);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && compare_pairs(&pairs[i], &pairs[i + 1]) == 0) {
            pairs[i + 1].weight += pairs[i].weight;
        } else if (pairs[i].weight != 0) {
            const size_t first = view->entry_count;
            if (pairs[i].u != CHIMERA_NONE)
                add_entry(view, pairs[i].u, 1);
            if (pairs[i].v != CHIMERA_NONE)
                add_entry(view, pairs[i].v, 1);
            end_parity(view, first, pairs[i].weight);
        }
    }
    free(pairs);
}

/* Moves the spin's variable to the entries, unless its factor is 0 or it is there already. */
static void collect(struct builder *self, int32_t spin)
{
    const int32_t variable = self->view.places[spin].variable;
    if (variable == CHIMERA_NONE || self->factors[variable] == 0)
        return;
    add_entry(&self->view, variable, self->factors[variable]);
    self->factors[variable] = 0;
}

static void add_product(struct builder *self, chimera_product product, wide_t weight)
{
    struct view *view = &self->view;
    const bool is_of_spins = view->model->problem == CHIMERA_ISING;
    const size_t first = view->entry_count;
    for (int32_t i = 0; i < product.degree; i++) {
        const struct place place = view->places[product.variables[i]];
        wide_t always_one = 1, *factor = place.variable == CHIMERA_NONE
                                             ? &always_one
                                             : &self->factors[place.variable];
        weight *= is_of_spins ? place.sign : *factor != -place.sign;
        *factor = is_of_spins ? !*factor : place.sign;
    }
    for (int32_t i = 0; i < product.degree; i++)
        collect(self, product.variables[i]);
    if (is_of_spins)
        end_parity(view, first, weight);
    else if (first == view->entry_count)
        view->constant += weight;
    else if (weight != 0)
        end_term(view, (struct view_term){TERM_MONOMIAL, .first = first, .weight = weight});
    else
        view->entry_count = first;
}

static void add_row(struct builder *self, int32_t index, int32_t rank)
{
    struct view *view = &self->view;
    const chimera_constraint *row = &view->model->constraints[index];
    const struct whole_row *whole = whole_row_of(view->model, index);
    struct view_term term = {TERM_ROW, 0, view->entry_count, 0, whole->lower, whole->upper, rank};
    for (int32_t i = 0; i < row->entry_count; i++) {
        const struct place place = view->places[row->entries[i].variable];
        const bool is_one_at_zero = (place.variable == CHIMERA_NONE) == (place.sign > 0);
        term.lower -= is_one_at_zero ? whole->factors[i] : 0;
        term.upper -= is_one_at_zero ? whole->factors[i] : 0;
        if (place.variable != CHIMERA_NONE)
            self->factors[place.variable] += place.sign * whole->factors[i];
    }
    for (int32_t i = 0; i < row->entry_count; i++)
        collect(self, row->entries[i].variable);
    wide_t least = 0, most = 0;
    for (size_t i = term.first; i < view->entry_count; i++)
        *(view->entries[i].factor < 0 ? &least : &most) += view->entries[i].factor;
    const wide_t worst = wide_max(wide_max(term.lower - least, most - term.upper), 0);
    if (rank != CHIMERA_NONE)
        term.weight = soft_constraint_energy(view->model, rank, worst);
    else
        view->has_broken_row |= term.lower > most || term.upper < least || term.lower > term.upper;
    if (least == most)
        view->constant += term.weight;
    else if (worst > 0)
        end_term(view, term);
    else
        view->entry_count = term.first;
}

struct view view_of(const chimera_model *model, struct place *places, int32_t variable_count)
{
    struct builder self = {{model, places, places ? variable_count : model->spin_count}};
    if (!places) {
        self.view.places = allocate((size_t)model->spin_count, sizeof *places);
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            self.view.places[spin] = (struct place){spin, 1};
    }
    self.factors = allocate((size_t)self.view.variable_count, sizeof *self.factors);
    add_pairs(&self.view, places != NULL);
    for (int32_t i = 0; i < model->product_count; i++)
        add_product(&self, model->products[i], wide_product_weight(model, i));
    for (int32_t i = 0, rank = 0; i < model->constraint_count; i++)
        add_row(&self, i, model->constraints[i].softness == CHIMERA_HARD ? CHIMERA_NONE : rank++);
    free(self.factors);
    return self.view;
}

struct view view_restricted(const struct view *view, const int8_t *values)
{
    int32_t *numbers = allocate((size_t)view->variable_count, sizeof *numbers), count = 0;
    for (int32_t variable = 0; variable < view->variable_count; variable++)
        numbers[variable] = values[variable] < 0 ? count++ : CHIMERA_NONE;
    struct place *places = duplicate(view->places, (size_t)view->model->spin_count, sizeof *places);
    for (struct place *own = places; own < places + view->model->spin_count; own++)
        if (own->variable != CHIMERA_NONE)
            *own = (struct place){numbers[own->variable],
                                  values[own->variable] == 0 ? -own->sign : own->sign};
    free(numbers);
    return view_of(view->model, places, count);
}

void view_free(struct view *view)
{
    free(view->places);
    free(view->terms);
    free(view->entries);
}

void view_spins(const struct view *view, const int8_t *values, int8_t *state)
{
    for (int32_t spin = 0; spin < view->model->spin_count; spin++) {
        const struct place own = view->places[spin];
        state[spin] =
            (int8_t)(own.variable == CHIMERA_NONE || values[own.variable] ? own.sign : -own.sign);
    }
}
