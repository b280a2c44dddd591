/* A state is left out if another one costs less, even where the couplings to other blocks do their
 * best for the first and their worst for the second. */
#include "listing.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/constraints.h"

#include <string.h>

enum { VISITS_BETWEEN_CHECKS = 1 << 16, PROBES = 256 };

struct row_entry {
    int32_t row;
    wide_t factor;
};

struct variable {
    wide_t least_outside, most_outside; /* what its couplings to other blocks can add */
    struct row_entry *entries;
    int32_t entry_count;
};

/* How much further a row's least sum may rise, and its most sum fall. */
struct room {
    wide_t above, below;
};

struct lister {
    chimera_host *host;
    const chimera_model *model;
    const struct forest *forest;
    struct variable *variables;
    struct room *rooms;
    wide_t *linear_costs;

    /* Of the block in hand. */
    const struct block *block;
    wide_t *pairs; /* a matrix */
    int32_t ups[MOST_BLOCK_SPINS], up_count;
    struct block_states *states;
    size_t most;
    wide_t surest; /* the least cost that a state has at its worst */
    int64_t visits;
};

struct lister *lister_make(chimera_host *host, const chimera_model *model,
                           const struct forest *forest)
{
    struct lister *self = allocate(1, sizeof *self);
    *self = (struct lister){host,
                            model,
                            forest,
                            allocate((size_t)model->spin_count, sizeof *self->variables),
                            allocate((size_t)model->constraint_count, sizeof *self->rooms),
                            wide_linear_costs(model)};
    for (int32_t row = 0; row < model->constraint_count; row++) {
        const struct whole_row *whole = whole_row_of(model, row);
        self->rooms[row] = (struct room){whole->upper - whole->least, whole->most - whole->lower};
        for (int32_t i = 0; i < model->constraints[row].entry_count; i++) {
            struct variable *own = &self->variables[model->constraints[row].entries[i].variable];
            *APPEND(own->entries, own->entry_count) = (struct row_entry){row, whole->factors[i]};
        }
    }
    for (int32_t i = 0; i < model->edge_count; i++) {
        const int32_t ends[] = {model->edges[i].u, model->edges[i].v};
        for (int k = 0; k < 2 && forest->block_of[ends[0]] != forest->block_of[ends[1]]; k++) {
            self->variables[ends[k]].least_outside += wide_min(4 * wide_coupling(model, i), 0);
            self->variables[ends[k]].most_outside += wide_max(4 * wide_coupling(model, i), 0);
        }
    }
    return self;
}

void lister_free(struct lister *self)
{
    for (int32_t spin = 0; spin < self->model->spin_count; spin++)
        free(self->variables[spin].entries);
    free(self->variables);
    free(self->rooms);
    free(self->linear_costs);
    free(self);
}

/* With the direction 1 it sets the variable, and with -1 it frees it. Returns whether its rows can
 * still be met. */
static inline bool use_room(struct lister *self, int32_t spin, bool is_up, int direction)
{
    const struct variable *own = &self->variables[spin];
    bool is_possible = true;
    for (const struct row_entry *at = own->entries; at < own->entries + own->entry_count; at++) {
        struct room *room = &self->rooms[at->row];
        wide_t *side = (at->factor > 0) == is_up ? &room->above : &room->below;
        *side -= direction > 0 ? wide_size(at->factor) : -wide_size(at->factor);
        is_possible &= room->above >= 0 && room->below >= 0;
    }
    return is_possible;
}

/* Knuth's estimate: a random descent, weighted by the choices that it has had. Going up is made
 * rare at times, since most partial states of a tight row have few variables up. */
static double probe(struct lister *self, const struct block *block, struct random *random)
{
    const double chance_of_up = 0.5 * random_fraction(random) + 1.0 / (2 + block->size);
    bool is_up[MOST_BLOCK_SPINS];
    double weight = 1, visits = 0;
    int32_t depth = 0;
    for (; depth < block->size; depth++) {
        bool is_possible[2];
        for (int value = 0; value < 2; value++) {
            is_possible[value] = use_room(self, block->spins[depth], value, 1);
            use_room(self, block->spins[depth], value, -1);
        }
        visits += 2 * weight;
        if (!is_possible[0] && !is_possible[1])
            break;
        is_up[depth] = is_possible[1];
        if (is_possible[0] && is_possible[1]) {
            is_up[depth] = random_fraction(random) < chance_of_up;
            weight /= is_up[depth] ? chance_of_up : 1 - chance_of_up;
        }
        use_room(self, block->spins[depth], is_up[depth], 1);
    }
    while (depth-- > 0)
        use_room(self, block->spins[depth], is_up[depth], -1);
    return visits;
}

double estimate_visits(struct lister *self, const struct block *block)
{
    const int count = block->size * block->size < PROBES ? block->size * block->size : PROBES;
    struct random random = random_seeded(1);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += probe(self, block, &random);
    return sum / count;
}

static void drop_dominated(struct lister *self)
{
    struct block_states *states = self->states;
    size_t count = 0;
    for (size_t i = 0; i < states->count; i++)
        if (states->items[i].hope <= self->surest)
            states->items[count++] = states->items[i];
    states->count = count;
}

static bool take_state(struct lister *self, wide_t cost)
{
    struct block_state state = {.cost = cost, .hope = cost};
    wide_t worst = cost;
    for (const int32_t *place = self->ups; place < self->ups + self->up_count; place++) {
        state.is_up[*place / WORD_BITS] |= (uint64_t)1 << *place % WORD_BITS;
        state.hope += self->variables[self->block->spins[*place]].least_outside;
        worst += self->variables[self->block->spins[*place]].most_outside;
    }
    /* With a tie, the earlier state will do. */
    if (state.hope >= self->surest)
        return true;
    self->surest = wide_min(self->surest, worst);
    *APPEND(self->states->items, self->states->count) = state;
    if (self->states->count < self->most)
        return true;
    drop_dominated(self);
    return self->states->count <= self->most / 2;
}

static bool extend(struct lister *self, int32_t place, wide_t cost)
{
    if (place == self->block->size)
        return take_state(self, cost);
    if ((self->visits += 2) >= VISITS_BETWEEN_CHECKS) {
        self->host->count_work(self->host, SECONDS_PER_VISIT * (double)self->visits);
        self->visits = 0;
        if (self->host->should_stop(self->host))
            return false;
    }
    const int32_t spin = self->block->spins[place];
    bool goes_on = !use_room(self, spin, false, 1) || extend(self, place + 1, cost);
    use_room(self, spin, false, -1);
    if (use_room(self, spin, true, 1) && goes_on) {
        cost += self->linear_costs[spin];
        for (int32_t i = 0; i < self->up_count; i++)
            cost += self->pairs[place * self->block->size + self->ups[i]];
        self->ups[self->up_count++] = place;
        goes_on = extend(self, place + 1, cost);
        self->up_count--;
    }
    use_room(self, spin, true, -1);
    return goes_on;
}

bool list_states(struct lister *self, const struct block *block, size_t most,
                 struct block_states *states)
{
    const chimera_model *model = self->model;
    const struct forest *forest = self->forest;
    self->block = block;
    self->states = states;
    self->most = most;
    self->surest = NO_COST;
    self->pairs = allocate((size_t)block->size * (size_t)block->size, sizeof *self->pairs);
    for (int32_t place = 0; place < block->size; place++) {
        const int32_t spin = block->spins[place];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++)
            if (forest->block_of[model->neighbours[i]] == forest->block_of[spin])
                self->pairs[place * block->size + forest->place_of[model->neighbours[i]]] =
                    4 * wide_coupling(model, model->neighbour_edges[i]);
    }
    const bool is_complete = extend(self, 0, 0);
    drop_dominated(self);
    free(self->pairs);
    return is_complete;
}
