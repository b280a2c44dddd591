/* Proves a heaviest independent set, by branch and bound on covers with cliques. */
#include "common/penalties/conflicts.h"
#include "common/search/incumbent.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"
#include "lib/model/wide_form.h"

#include <string.h>

enum { MOST_VARIABLES = 4096, WORD_BITS = 64, WORK_BETWEEN_CHECKS = 1 << 20 };
#define SECONDS_PER_WORK 2e-9 /* which is an operation on a word */

/* Shares of all pairs. From the first on, no relaxation bounds an independent set as cheaply as
 * cliques do. From the second on, they are worth a try. */
#define DENSE_CONFLICTS 0.25
#define MANY_CONFLICTS 0.05
#define ADVANTAGE_WITH_MANY_CONFLICTS 2

static const chimera_option options[] = {HEURISTIC_OPTION, {0}};

/* No set of this vertex and those listed before it gains more than the bound. */
struct bounded_vertex {
    wide_t bound;
    int32_t vertex;
};

struct level {
    uint64_t *candidates;
    struct bounded_vertex *listed;
};

/* The vertices are the variables that gain, those with the fewest conflicts first. */
struct set_search {
    struct incumbent *incumbent;
    int32_t count, words;
    int32_t *spins, *vertices; /* the one by the other; CHIMERA_NONE for no vertex */
    wide_t *gains, *residues, best;
    uint64_t *conflicts, *uncovered, *joinable;
    int32_t *clique;
    struct level *levels;
    int8_t *state;
    double work; /* since the last check */
};

static bool allows_at_most_one(const chimera_model *model, int32_t index)
{
    const struct whole_row *row = whole_row_of(model, index);
    bool allows = row->lower <= 0 && row->upper >= 0;
    wide_t least = 2 * row->upper + 1, second_least = least;
    for (int32_t i = 0; allows && i < model->constraints[index].entry_count; i++) {
        allows = row->factors[i] > 0 && row->factors[i] <= row->upper;
        second_least = wide_min(second_least, wide_max(least, row->factors[i]));
        least = wide_min(least, row->factors[i]);
    }
    return allows && least + second_least > row->upper;
}

/* What setting each variable to 1 saves while all others are 0, in the wide unit. */
static wide_t *gains_of(const chimera_model *model)
{
    wide_t *gains = wide_linear_costs(model);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        gains[spin] = -gains[spin];
    return gains;
}

/* has_only_conflicts works in doubles, which a proof cannot rest on. */
static bool has_only_exact_conflicts(const chimera_model *model)
{
    if (!has_only_conflicts(model))
        return false;
    wide_t *gains = gains_of(model);
    bool has_only = true;
    for (int32_t i = 0; has_only && i < model->edge_count; i++)
        has_only = wide_coupling(model, i) >= 0 &&
                   4 * wide_coupling(model, i) >=
                       wide_min(gains[model->edges[i].u], gains[model->edges[i].v]);
    free(gains);
    return has_only;
}

/* The share of all pairs of variables that may not both be 1, if the model says nothing else but
 * what each gains. It does so with rows that allow at most one, or with couplings that are
 * conflicts. 0 for any other model, and for one that is too large. */
static double conflict_density(const chimera_model *model)
{
    const double size = model->spin_count;
    if (size < 2 || size > MOST_VARIABLES || !model_has_only_hard_rows(model) ||
        (model->edge_count > 0 && !has_only_exact_conflicts(model)))
        return 0;
    double pairs = 2.0 * model->edge_count;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (!allows_at_most_one(model, i))
            return 0;
        pairs += model->constraints[i].entry_count * (model->constraints[i].entry_count - 1.0);
    }
    return pairs / size / (size - 1);
}

static void set_bit(uint64_t *set, int32_t vertex)
{
    set[vertex / WORD_BITS] |= (uint64_t)1 << vertex % WORD_BITS;
}

static void clear_bit(uint64_t *set, int32_t vertex)
{
    set[vertex / WORD_BITS] &= ~((uint64_t)1 << vertex % WORD_BITS);
}

static uint64_t *conflicts_of(const struct set_search *self, int32_t vertex)
{
    return self->conflicts + (ptrdiff_t)vertex * self->words;
}

static void add_conflict(struct set_search *self, int32_t first_spin, int32_t second_spin)
{
    const int32_t first = self->vertices[first_spin], second = self->vertices[second_spin];
    if (first == CHIMERA_NONE || second == CHIMERA_NONE)
        return;
    set_bit(conflicts_of(self, first), second);
    set_bit(conflicts_of(self, second), first);
}

static void list_conflicts(struct set_search *self, const chimera_model *model)
{
    self->conflicts = allocate((size_t)self->count * (size_t)self->words, sizeof *self->conflicts);
    for (int32_t i = 0; i < model->edge_count; i++)
        add_conflict(self, model->edges[i].u, model->edges[i].v);
    for (const chimera_constraint *row = model->constraints;
         row && row < model->constraints + model->constraint_count; row++)
        for (int32_t i = 0; i < row->entry_count; i++)
            for (int32_t k = 0; k < i; k++)
                add_conflict(self, row->entries[i].variable, row->entries[k].variable);
}

static int compare_keys(const void *first, const void *second)
{
    const int64_t left = *(const int64_t *)first, right = *(const int64_t *)second;
    return (left > right) - (left < right);
}

static void order_vertices(struct set_search *self, const chimera_model *model, const wide_t *gains)
{
    const int32_t size = model->spin_count;
    int64_t *keys =
        allocate((size_t)size, sizeof *keys); /* the degree times the size, and the spin */
    for (int32_t spin = 0; spin < size; spin++)
        keys[spin] = (int64_t)(model->row_start[spin + 1] - model->row_start[spin]) * size + spin;
    for (int32_t index = 0; index < model->constraint_count; index++) {
        const chimera_constraint *row = &model->constraints[index];
        for (int32_t i = 0; i < row->entry_count; i++)
            keys[row->entries[i].variable] += (int64_t)(row->entry_count - 1) * size;
    }
    qsort(keys, (size_t)size, sizeof *keys, compare_keys);
    for (int32_t i = 0; i < size; i++) {
        const int32_t spin = (int32_t)(keys[i] % size);
        self->vertices[spin] = gains[spin] > 0 ? self->count : CHIMERA_NONE;
        self->spins[self->count] = spin;
        self->gains[self->count] = gains[spin];
        self->count += gains[spin] > 0;
    }
    self->words = self->count / WORD_BITS + 1;
    free(keys);
}

/* Greedily, among the vertices that are not yet covered. Returns its size. */
static int32_t find_clique(struct set_search *self)
{
    uint64_t *joinable =
        memcpy(self->joinable, self->uncovered, (size_t)self->words * sizeof *joinable);
    int32_t size = 0;
    for (int32_t word = 0; word < self->words; word++) {
        while (joinable[word]) {
            const uint64_t *own = conflicts_of(
                self, self->clique[size++] = word * WORD_BITS + __builtin_ctzll(joinable[word]));
            for (int32_t later = word; later < self->words; later++)
                joinable[later] &= own[later];
        }
    }
    self->work += (size + 1) * (self->words + 4);
    return size;
}

/* A set has at most one vertex of a clique. Each clique takes the same share of its vertices'
 * gains, and adds that to the bound. Lists the vertices that take it past `enough`. Returns how
 * many. */
static int32_t cover_with_cliques(struct set_search *self, const struct level *level, wide_t enough)
{
    memcpy(self->uncovered, level->candidates, (size_t)self->words * sizeof *self->uncovered);
    for (int32_t word = 0; word < self->words; word++)
        for (uint64_t bits = self->uncovered[word]; bits; bits &= bits - 1)
            self->residues[word * WORD_BITS + __builtin_ctzll(bits)] =
                self->gains[word * WORD_BITS + __builtin_ctzll(bits)];
    wide_t bound = 0;
    int32_t count = 0;
    for (int32_t size = 0; (size = find_clique(self)) > 0;) {
        wide_t share = self->residues[self->clique[0]];
        for (int32_t i = 1; i < size; i++)
            share = wide_min(share, self->residues[self->clique[i]]);
        bound += share;
        for (int32_t i = 0; i < size; i++) {
            if ((self->residues[self->clique[i]] -= share) > 0)
                continue;
            clear_bit(self->uncovered, self->clique[i]);
            level->listed[count] = (struct bounded_vertex){bound, self->clique[i]};
            count += bound > enough;
        }
    }
    return count;
}

static struct level *level_at(struct set_search *self, int32_t depth)
{
    struct level *level = &self->levels[depth];
    if (!level->candidates)
        *level = (struct level){allocate((size_t)self->words, sizeof *level->candidates),
                                allocate((size_t)self->count + 1, sizeof *level->listed)};
    return level;
}

/* Returns false if it has to stop. */
static bool extend_set(struct set_search *self, int32_t depth, wide_t gain)
{
    if (self->work >= WORK_BETWEEN_CHECKS) {
        chimera_host *host = self->incumbent->host;
        host->count_work(host, SECONDS_PER_WORK * self->work);
        self->work = 0;
        if (host->should_stop(host))
            return false;
    }
    const struct level *level = level_at(self, depth), *next = level_at(self, depth + 1);
    int32_t left = cover_with_cliques(self, level, self->best - gain);
    if (left == 0 && gain > self->best) {
        self->best = gain;
        incumbent_offer(self->incumbent, self->state);
    }
    while (left-- > 0 && gain + level->listed[left].bound > self->best) {
        const int32_t vertex = level->listed[left].vertex;
        clear_bit(level->candidates, vertex);
        for (int32_t word = 0; word < self->words; word++)
            next->candidates[word] = level->candidates[word] & ~conflicts_of(self, vertex)[word];
        self->state[self->spins[vertex]] = 1;
        if (!extend_set(self, depth + 1, gain + self->gains[vertex]))
            return false;
        self->state[self->spins[vertex]] = -1;
    }
    return true;
}

/* The incumbent's vertices, as far as they do not conflict. */
static void start_from_incumbent(struct set_search *self, size_t size)
{
    uint64_t *barred = allocate((size_t)self->words, sizeof *barred);
    for (int32_t vertex = 0; vertex < self->count; vertex++) {
        if (self->incumbent->state[self->spins[vertex]] <= 0 ||
            barred[vertex / WORD_BITS] >> vertex % WORD_BITS & 1)
            continue;
        self->state[self->spins[vertex]] = 1;
        self->best += self->gains[vertex];
        for (int32_t word = 0; word < self->words; word++)
            barred[word] |= conflicts_of(self, vertex)[word];
    }
    incumbent_offer(self->incumbent, self->state);
    memset(self->state, -1, size);
    free(barred);
}

static void prove_independent_set(struct incumbent *incumbent)
{
    const chimera_model *model = incumbent->model;
    const size_t size = (size_t)model->spin_count, words = size / WORD_BITS + 1;
    struct set_search self = {incumbent,
                              .spins = allocate(size, sizeof *self.spins),
                              .vertices = allocate(size, sizeof *self.vertices),
                              .gains = allocate(size, sizeof *self.gains),
                              .residues = gains_of(model),
                              .uncovered = allocate(words, sizeof *self.uncovered),
                              .joinable = allocate(words, sizeof *self.joinable),
                              .clique = allocate(size, sizeof *self.clique),
                              .levels = allocate(size + 2, sizeof *self.levels),
                              .state = memset(allocate(size, 1), -1, size)};
    order_vertices(&self, model, self.residues);
    list_conflicts(&self, model);
    start_from_incumbent(&self, size);
    for (int32_t vertex = 0; vertex < self.count; vertex++)
        set_bit(level_at(&self, 0)->candidates, vertex);
    if (extend_set(&self, 0, 0))
        incumbent->host->report_gap(incumbent->host, 2 * wide_error(model));
    for (size_t depth = 0; depth < size + 2; depth++) {
        free(self.levels[depth].candidates);
        free(self.levels[depth].listed);
    }
    void *parts[] = {self.spins,    self.vertices, self.gains,  self.residues, self.uncovered,
                     self.joinable, self.clique,   self.levels, self.state,    self.conflicts};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
}

static chimera_result refuse(chimera_host *host)
{
    return host->skip(host, "it takes a linear objective with conflicts, on up to %d variables",
                      MOST_VARIABLES);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    if (conflict_density(task->model) == 0)
        return refuse(host);
    struct incumbent incumbent = incumbent_start(host, task);
    if (host->option(host, "heuristic")->integer)
        incumbent_run_heuristic(&incumbent, task, 1);
    prove_independent_set(&incumbent);
    incumbent_free(&incumbent);
    return CHIMERA_OK;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double density = conflict_density(task->model), first = heuristic_seconds(task->model, 1);
    if (density == 0)
        return refuse(host);
    /* Few conflicts give small cliques, and a weak bound. */
    estimate->first_bound_seconds = density < MANY_CONFLICTS ? first / density : first;
    if (density >= MANY_CONFLICTS)
        estimate->advantage = density >= DENSE_CONFLICTS ? INFINITY : ADVANTAGE_WITH_MANY_CONFLICTS;
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "independent-set"),
                  .summary =
                      "exact for independent sets and cliques, with constraints or penalties",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_HARD_CONSTRAINTS,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
