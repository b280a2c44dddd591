/* A depth-first search in wide integers. Each row keeps the range that its sum can still have, and
 * a hard one fixes the variables that would take it out of bounds.
 *
 * A state costs its energy, less that of the pairwise terms with all spins down. The bound takes
 * each product and each soft row at its least, and each free variable at the least that it adds
 * with its pairs: those with the variables that are up, and the negative ones with later free ones.
 */
#include "backtracking.h"

#include "common/elimination/exploring.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"
#include "lib/model/wide_form.h"

enum { FREE = 0, WORK_BETWEEN_CHECKS = 1 << 16 };
#define SECONDS_PER_WORK 5e-9 /* which is a term that it visits */
/* Above any cost. */
#define NO_COST ((wide_t)1 << 125)

struct row {
    wide_t least, most; /* that its sum can still be */
    wide_t largest_factor;
    wide_t cost;  /* the least, of a soft one */
    int32_t rank; /* among the soft ones, or CHIMERA_NONE */
};

struct product {
    int32_t free_count, down_count;
};

struct row_entry {
    int32_t row;
    wide_t factor;
};

struct variable {
    wide_t added;       /* by being up, beside those that are up */
    wide_t hoped_pairs; /* the negative ones with later free variables */
    struct row_entry *entries;
    int32_t *products;
    int32_t entry_count, product_count;
};

struct decision {
    int32_t variable, trail_length;
    int8_t untried; /* the other value, or FREE */
};

struct search {
    struct incumbent *incumbent;
    const chimera_model *model;
    int8_t *state;
    struct variable *variables;
    struct row *rows;
    struct product *products;
    wide_t *pairs;                /* by edge: what its ends add if both are up */
    int32_t *trail, trail_length; /* the fixed variables, in the order of their fixing */
    wide_t bound, best;           /* a state matters only if it costs less than the second */
    struct census *census;        /* NULL unless one is wanted */
    wide_t base;                  /* the energy at the cost 0 */
    int64_t work;
};

static wide_t hope_of(const struct variable *variable)
{
    return wide_min(variable->added + variable->hoped_pairs, 0);
}

static wide_t least_of_product(const chimera_model *model, int32_t index, struct product product)
{
    const wide_t weight = wide_product_weight(model, index);
    if (model->problem == CHIMERA_ISING)
        return product.free_count > 0 ? -wide_size(weight)
                                      : (product.down_count % 2 ? -weight : weight);
    return product.down_count > 0 || (product.free_count > 0 && weight > 0) ? 0 : weight;
}

static void update_soft_cost(struct search *search, int32_t index)
{
    struct row *row = &search->rows[index];
    const struct whole_row *whole = whole_row_of(search->model, index);
    const wide_t violation = wide_max(whole->lower - row->most, row->least - whole->upper);
    search->bound -= row->cost;
    row->cost = soft_constraint_energy(search->model, row->rank, wide_max(violation, 0));
    search->bound += row->cost;
}

static void update_products(struct search *search, const struct variable *variable, bool is_up,
                            int direction)
{
    const chimera_model *model = search->model;
    const bool is_in_spins = model->problem == CHIMERA_ISING;
    for (int32_t i = 0; i < variable->product_count; i++) {
        const int32_t index = variable->products[i];
        const struct product before = search->products[index],
                             after = {before.free_count - direction,
                                      before.down_count + (is_up ? 0 : direction)};
        search->products[index] = after;
        /* In most steps its least stays as it is. */
        const bool is_or_was_whole = before.free_count == 0 || after.free_count == 0;
        const int32_t other_downs = direction > 0 ? before.down_count : after.down_count;
        if (is_in_spins ? is_or_was_whole : other_downs == 0 && (is_or_was_whole || !is_up))
            search->bound +=
                least_of_product(model, index, after) - least_of_product(model, index, before);
    }
}

/* With the direction 1 the variable has just been fixed, and with -1 it is about to be freed. */
static void update(struct search *search, int32_t spin, int direction)
{
    const chimera_model *model = search->model;
    const struct variable *variable = &search->variables[spin];
    const bool is_up = search->state[spin] > 0;
    wide_t change = direction * ((is_up ? variable->added : 0) - hope_of(variable));
    for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
        const int32_t other = model->neighbours[i];
        if (search->state[other] != FREE)
            continue;
        struct variable *neighbour = &search->variables[other];
        const wide_t pair = search->pairs[model->neighbour_edges[i]];
        change -= hope_of(neighbour);
        neighbour->added += is_up ? direction * pair : 0;
        neighbour->hoped_pairs -= other < spin ? direction * wide_min(pair, 0) : 0;
        change += hope_of(neighbour);
    }
    search->bound += change;
    update_products(search, variable, is_up, direction);
    for (int32_t i = 0; i < variable->entry_count; i++) {
        const struct row_entry entry = variable->entries[i];
        struct row *row = &search->rows[entry.row];
        if ((entry.factor > 0) == is_up)
            row->least += direction * wide_size(entry.factor);
        else
            row->most -= direction * wide_size(entry.factor);
        if (row->rank != CHIMERA_NONE)
            update_soft_cost(search, entry.row);
    }
    search->work += 1 + model->row_start[spin + 1] - model->row_start[spin] +
                    variable->product_count + variable->entry_count;
}

static void fix(struct search *search, int32_t spin, int8_t value)
{
    search->state[spin] = value;
    search->trail[search->trail_length++] = spin;
    update(search, spin, 1);
}

static void free_down_to(struct search *search, int32_t trail_length)
{
    while (search->trail_length > trail_length) {
        const int32_t spin = search->trail[--search->trail_length];
        update(search, spin, -1);
        search->state[spin] = FREE;
    }
}

/* Fixes what the row forces. False if it cannot be met. */
static bool propagate_row(struct search *search, int32_t index)
{
    const struct row *row = &search->rows[index];
    const struct whole_row *whole = whole_row_of(search->model, index);
    const chimera_constraint *constraint = &search->model->constraints[index];
    if (row->rank != CHIMERA_NONE)
        return true;
    for (int32_t i = 0;; i++, search->work++) {
        const wide_t above = whole->upper - row->least, below = row->most - whole->lower,
                     room = wide_min(above, below);
        if (room < 0 || room >= row->largest_factor || row->least == row->most ||
            i == constraint->entry_count)
            return room >= 0;
        const int32_t spin = constraint->entries[i].variable;
        const wide_t factor = whole->factors[i];
        if (search->state[spin] == FREE && wide_size(factor) > room)
            fix(search, spin, (wide_size(factor) > above) == (factor > 0) ? -1 : 1);
    }
}

/* Follows up the trail from this position on. False if no better state is left. */
static bool propagate(struct search *search, int32_t position)
{
    for (; position < search->trail_length && search->bound < search->best; position++) {
        const struct variable *variable = &search->variables[search->trail[position]];
        for (int32_t i = 0; i < variable->entry_count; i++)
            if (!propagate_row(search, variable->entries[i].row))
                return false;
    }
    return search->bound < search->best;
}

static void set_up_objective(struct search *search)
{
    const chimera_model *model = search->model;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        const wide_t coupling = wide_coupling(model, edge);
        search->pairs[edge] = 4 * coupling;
        search->variables[model->edges[edge].u].hoped_pairs += wide_min(4 * coupling, 0);
    }
    wide_t *costs = wide_linear_costs(model);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        search->variables[spin].added = costs[spin];
        search->bound += hope_of(&search->variables[spin]);
    }
    free(costs);
    for (int32_t index = 0; index < model->product_count; index++) {
        const chimera_product product = model->products[index];
        search->products[index].free_count = product.degree;
        search->bound += least_of_product(model, index, search->products[index]);
        for (int32_t i = 0; i < product.degree; i++) {
            struct variable *variable = &search->variables[product.variables[i]];
            *APPEND(variable->products, variable->product_count) = index;
        }
    }
}

static void set_up_rows(struct search *search)
{
    const chimera_model *model = search->model;
    for (int32_t index = 0, rank = 0; index < model->constraint_count; index++) {
        const chimera_constraint *constraint = &model->constraints[index];
        const struct whole_row *whole = whole_row_of(model, index);
        struct row *row = &search->rows[index];
        *row = (struct row){whole->least, whole->most,
                            .rank = constraint->softness == CHIMERA_HARD ? CHIMERA_NONE : rank++};
        for (int32_t i = 0; i < constraint->entry_count; i++) {
            struct variable *variable = &search->variables[constraint->entries[i].variable];
            *APPEND(variable->entries, variable->entry_count) =
                (struct row_entry){index, whole->factors[i]};
            row->largest_factor = wide_max(row->largest_factor, wide_size(whole->factors[i]));
        }
        if (row->rank != CHIMERA_NONE)
            update_soft_cost(search, index);
    }
}

static struct search search_start(struct incumbent *incumbent)
{
    const chimera_model *model = incumbent->model;
    const size_t size = (size_t)model->spin_count;
    struct search search = {incumbent,
                            model,
                            allocate(size, 1),
                            allocate(size, sizeof *search.variables),
                            allocate((size_t)model->constraint_count, sizeof *search.rows),
                            allocate((size_t)model->product_count, sizeof *search.products),
                            allocate((size_t)model->edge_count, sizeof *search.pairs),
                            allocate(size, sizeof *search.trail),
                            .best = NO_COST};
    set_up_objective(&search);
    set_up_rows(&search);
    if (incumbent_is_feasible(incumbent)) {
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            fix(&search, spin, incumbent->state[spin]);
        search.best = search.bound;
        free_down_to(&search, 0);
    }
    return search;
}

static void search_free(struct search *search)
{
    for (int32_t spin = 0; spin < search->model->spin_count; spin++) {
        free(search->variables[spin].entries);
        free(search->variables[spin].products);
    }
    free(search->state);
    free(search->variables);
    free(search->rows);
    free(search->products);
    free(search->pairs);
    free(search->trail);
}

/* The value that the objective prefers; but up where a row still needs more, as that fixes most. */
static int8_t first_value(const struct search *search, int32_t spin)
{
    const struct variable *variable = &search->variables[spin];
    for (const struct row_entry *entry = variable->entries;
         entry < variable->entries + variable->entry_count; entry++)
        if (entry->factor > 0 &&
            search->rows[entry->row].least < whole_row_of(search->model, entry->row)->lower)
            return 1;
    return variable->added < 0 ? 1 : -1;
}

static void take_state(struct search *search)
{
    const wide_t energy = search->base + search->bound;
    search->best = search->bound;
    if (!search->census || energy < census_least(search->census))
        incumbent_offer(search->incumbent, search->state);
    if (!search->census)
        return;
    census_add_state(search->census, search->state, energy);
    census_add_count(search->census, energy, &(struct natural){&(uint64_t){1}, 1});
    search->best = census_cutoff(search->census) + 1 - search->base;
}

static void start_census(struct search *search, struct census *census, const chimera_task *task)
{
    const chimera_model *model = search->model;
    census_start(search->census = census, task);
    census_explore(census, search->incumbent, task->seed);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        search->base -= wide_field(model, spin);
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        search->base += wide_coupling(model, edge);
    search->best = census_cutoff(census) + 1 - search->base;
}

/* Returns whether it came to an end. `decisions` has room for all variables. */
static bool explore(struct search *search, struct decision *decisions)
{
    chimera_host *host = search->incumbent->host;
    const int32_t size = search->model->spin_count;
    int32_t depth = 0, spin = 0;
    bool is_open = propagate(search, 0);
    for (;;) {
        if (is_open && search->trail_length == size) {
            take_state(search);
            search->work += size + search->model->edge_count + search->model->constraint_count;
            is_open = false;
        }
        if (is_open) {
            while (search->state[spin] != FREE)
                spin++;
            const int8_t value = first_value(search, spin);
            decisions[depth++] = (struct decision){spin, search->trail_length, (int8_t)-value};
            fix(search, spin, value);
        } else {
            while (depth > 0 && decisions[depth - 1].untried == FREE)
                depth--;
            if (depth == 0)
                return true;
            struct decision *last = &decisions[depth - 1];
            free_down_to(search, last->trail_length);
            fix(search, spin = last->variable, last->untried);
            last->untried = FREE;
        }
        is_open = propagate(search, search->trail_length - 1);
        if (search->work >= WORK_BETWEEN_CHECKS) {
            host->count_work(host, SECONDS_PER_WORK * (double)search->work);
            search->work = 0;
            if (host->should_stop(host))
                return false;
        }
    }
}

void backtrack(struct incumbent *incumbent, const chimera_task *task)
{
    chimera_host *host = incumbent->host;
    const chimera_model *model = incumbent->model;
    struct search search = search_start(incumbent);
    struct census census;
    if (incumbent->takes_census)
        start_census(&search, &census, task);
    bool is_possible = true;
    for (int32_t index = 0; is_possible && index < model->constraint_count; index++)
        is_possible = propagate_row(&search, index);
    struct decision *decisions = allocate((size_t)model->spin_count, sizeof *decisions);
    const bool is_complete = !is_possible || explore(&search, decisions);
    if (is_complete && search.census)
        census_report(&census, host, task);
    else if (is_complete && search.best == NO_COST)
        host->report_bound(host, INFINITY);
    else if (is_complete)
        host->report_gap(host, 2 * wide_error(model));
    if (search.census)
        census_free(&census);
    free(decisions);
    search_free(&search);
}
