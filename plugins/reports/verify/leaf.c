/* A leaf's bound. The energy is split into tables on cells and on links, each cycle's shares are
 * taken out of those, and the minima of all tables and all cycles are added up. */
#include "claim.h"

#include "lib/base/memory.h"

enum { HALF_SPINS = 4, HALF_STATES = 1 << HALF_SPINS, MAX_STATES = 256, MAX_ITEMS = 1 << 24 };
enum { PER_CELL = 3 }; /* variables: two halves, and then the group */

/* Over two variables of different cells, or over the two halves of one. */
struct table {
    int32_t rows, columns; /* variables */
    cost_t *costs;
    struct table *next; /* with the same rows */
};

struct variable {
    int32_t state_count;
    int32_t spin_count, spins[HALF_SPINS]; /* of a half: bit i of a state is spin i */
    uint8_t groups[HALF_STATES *
                   HALF_STATES]; /* of a group: its state, by the entry of its cell's table */
    struct table *tables;
};

struct leaf {
    struct claim *claim;
    struct tokens *tokens;
    struct variable *variables;
    size_t variable_count;
    int32_t *places; /* by spin: 1 + HALF_SPINS * its variable + its bit, or 0 */
};

static void read_half(struct leaf *leaf)
{
    struct variable *half = APPEND(leaf->variables, leaf->variable_count);
    half->spin_count = (int32_t)next_number(leaf->tokens, 0, HALF_SPINS);
    half->state_count = 1 << half->spin_count;
    for (int32_t bit = 0; bit < half->spin_count; bit++) {
        int32_t spin = half->spins[bit] =
            (int32_t)next_number(leaf->tokens, 0, leaf->claim->constant_spin - 1);
        if (leaf->places[spin] != 0)
            reject(leaf->tokens, "spin %d is in two places", spin);
        leaf->places[spin] = 1 + HALF_SPINS * ((int32_t)leaf->variable_count - 1) + bit;
    }
}

static void read_cell(struct leaf *leaf)
{
    expect_word(leaf->tokens, "cell");
    read_half(leaf);
    read_half(leaf);
    struct variable *group = APPEND(leaf->variables, leaf->variable_count);
    group->state_count = (int32_t)number_after(leaf->tokens, "groups", 1, MAX_STATES);
    for (int32_t i = 0; group->state_count > 1 && i < group[-2].state_count * group[-1].state_count;
         i++)
        group->groups[i] = (uint8_t)next_number(leaf->tokens, 0, group->state_count - 1);
}

static int32_t table_size(const struct leaf *leaf, const struct table *table)
{
    return leaf->variables[table->rows].state_count * leaf->variables[table->columns].state_count;
}

/* The table that anything between these two variables belongs in. */
static struct table *table_for(struct leaf *leaf, int32_t first, int32_t second)
{
    struct table wanted = {first < second ? first : second, first < second ? second : first};
    if (first / PER_CELL == second / PER_CELL)
        wanted = (struct table){first - first % PER_CELL, first - first % PER_CELL + 1};
    struct table **place = &leaf->variables[wanted.rows].tables;
    while (*place && (*place)->columns != wanted.columns)
        place = &(*place)->next;
    if (!*place) {
        wanted.costs = allocate((size_t)table_size(leaf, &wanted), sizeof *wanted.costs);
        *place = duplicate(&wanted, 1, sizeof wanted);
    }
    return *place;
}

static int32_t state_in_entry(const struct leaf *leaf, const struct table *table, int32_t entry,
                              int32_t variable)
{
    int32_t width = leaf->variables[table->columns].state_count;
    if (variable == table->rows || variable == table->columns)
        return variable == table->rows ? entry / width : entry % width;
    return leaf->variables[variable].groups[entry];
}

static int spin_in_entry(const struct leaf *leaf, const struct table *table, int32_t entry,
                         int32_t spin)
{
    if (spin == leaf->claim->constant_spin)
        return 1;
    int32_t place = leaf->places[spin] - 1;
    return state_in_entry(leaf, table, entry, place / HALF_SPINS) >> place % HALF_SPINS & 1 ? -1
                                                                                            : 1;
}

static void put_term(struct leaf *leaf, const struct product_term *term)
{
    int32_t first = leaf->places[term->u] - 1;
    int32_t second = term->v == leaf->claim->constant_spin ? first : leaf->places[term->v] - 1;
    if (first < 0 || second < 0 || !leaf->variables) {
        reject(leaf->tokens, "spin %d is in no cell", first < 0 ? term->u : term->v);
        return;
    }
    struct table *table = table_for(leaf, first / HALF_SPINS, second / HALF_SPINS);
    for (int32_t entry = 0; entry < table_size(leaf, table); entry++) {
        bool are_equal = spin_in_entry(leaf, table, entry, term->u) ==
                         spin_in_entry(leaf, table, entry, term->v);
        table->costs[entry] += are_equal ? term->if_equal : term->if_different;
    }
}

/* Reads the share between two variables, and takes it out of its table. */
static int64_t *read_share(struct leaf *leaf, int32_t from, int32_t to)
{
    int32_t width = leaf->variables[to].state_count,
            size = leaf->variables[from].state_count * width;
    int64_t *share = allocate((size_t)size, sizeof *share);
    for (int32_t i = 0; i < size; i++)
        share[i] = next_number(leaf->tokens, INT32_MIN, INT32_MAX);
    struct table *table = table_for(leaf, from, to);
    for (int32_t entry = 0; entry < table_size(leaf, table); entry++) {
        int64_t taken = share[state_in_entry(leaf, table, entry, from) * width +
                              state_in_entry(leaf, table, entry, to)];
        table->costs[entry] -= (cost_t)taken * ((int64_t)1 << (COST_PLACES - SHARE_PLACES));
    }
    return share;
}

/* The cheapest ways through two tables in a row. Frees them. */
static int64_t *join(int64_t *first, int64_t *second, int32_t height, int32_t middle, int32_t width)
{
    int64_t *joined = allocate((size_t)height * (size_t)width, sizeof *joined);
    for (int32_t i = 0; i < height; i++) {
        for (int32_t k = 0; k < middle; k++) {
            for (int32_t j = 0; j < width; j++) {
                int64_t cost = first[i * middle + k] + second[k * width + j];
                joined[i * width + j] =
                    k == 0 || cost < joined[i * width + j] ? cost : joined[i * width + j];
            }
        }
    }
    free(first);
    free(second);
    return joined;
}

/* Returns the least sum of its shares over all states of its variables. */
static cost_t read_cycle(struct leaf *leaf)
{
    int64_t length = number_after(leaf->tokens, "cycle", 1, MAX_ITEMS),
            last = (int64_t)leaf->variable_count - 1;
    int32_t start = (int32_t)next_number(leaf->tokens, 0, last), from = start;
    int32_t height = leaf->variables[start].state_count;
    int64_t *paths = NULL, least = INT64_MAX;
    for (int64_t leg = 1; leg <= length && !leaf->tokens->has_failed; leg++) {
        int32_t to = (int32_t)number_after(leaf->tokens, "to", leg < length ? 0 : start,
                                           leg < length ? last : start);
        int64_t *share = read_share(leaf, from, to);
        paths = paths ? join(paths, share, height, leaf->variables[from].state_count,
                             leaf->variables[to].state_count)
                      : share;
        from = to;
    }
    for (int32_t state = 0; paths && from == start && state < height; state++)
        least = paths[state * height + state] < least ? paths[state * height + state] : least;
    free(paths);
    return (cost_t)least * ((int64_t)1 << (COST_PLACES - SHARE_PLACES));
}

static bool keeps_to_branches(const struct leaf *leaf, const struct table *table, int32_t entry)
{
    int32_t spins[2 * HALF_SPINS + 1] = {leaf->claim->constant_spin}, count = 1;
    for (int end = 0; end < 2; end++) {
        const struct variable *variable = &leaf->variables[end ? table->columns : table->rows];
        for (int32_t bit = 0; bit < variable->spin_count; bit++)
            spins[count++] = variable->spins[bit];
    }
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < i; j++) {
            struct tie first = leaf->claim->ties[spins[i]], second = leaf->claim->ties[spins[j]];
            if (first.leader == second.leader &&
                first.sign * spin_in_entry(leaf, table, entry, spins[i]) !=
                    second.sign * spin_in_entry(leaf, table, entry, spins[j]))
                return false;
        }
    }
    return true;
}

/* Frees the table. The branches never contradict each other, so some entry keeps to them. */
static cost_t take_minimum(const struct leaf *leaf, struct table *table)
{
    cost_t least = (cost_t)1 << 120;
    for (int32_t entry = 0; entry < table_size(leaf, table); entry++)
        if (table->costs[entry] < least && keeps_to_branches(leaf, table, entry))
            least = table->costs[entry];
    free(table->costs);
    free(table);
    return least;
}

void check_leaf(struct claim *claim)
{
    struct tokens *tokens = &claim->tokens;
    struct leaf leaf = {claim, tokens,
                        .places = allocate((size_t)claim->constant_spin, sizeof(int32_t))};
    for (int64_t left = number_after(tokens, "cells", 0, MAX_ITEMS);
         left > 0 && !tokens->has_failed; left--)
        read_cell(&leaf);
    for (size_t i = 0; i < claim->term_count && !tokens->has_failed; i++)
        put_term(&leaf, &claim->terms[i]);
    cost_t bound = 0;
    for (int64_t left = number_after(tokens, "cycles", 0, leaf.variables ? MAX_ITEMS : 0);
         leaf.variables && left > 0 && !tokens->has_failed; left--)
        bound += read_cycle(&leaf);
    for (size_t i = 0; i < leaf.variable_count; i++) {
        for (struct table *table = leaf.variables[i].tables, *next = NULL; table; table = next) {
            next = table->next;
            bound += take_minimum(&leaf, table);
        }
    }
    if (!tokens->has_failed)
        take_bound(claim, bound, "leaf");
    free(leaf.variables);
    free(leaf.places);
}
