/* A matrix's bound. Terms that cannot be negative are taken out of the energy, and what is left is
 * written as constant + s' A s, on the leaders of the ties. */
#include "factor.h"

#include "lib/base/memory.h"

#include <math.h>

/* Half of half the difference of a term's two values needs two more places than those. */
enum { EXTRA_PLACES = 2, FINE_PLACES = COST_PLACES + EXTRA_PLACES };
/* Within these limits all sums stay below 2^125. */
enum { NUMBER_BITS = 30, MAX_CLIQUE_SIZE = 63, MAX_CLIQUES = 1 << 26 };
enum { PRODUCT_BITS = 44, MAX_PRODUCTS = 1 << 22 };

/* A_uv, with u < v. */
struct entry {
    int32_t u, v; /* v is 0 in an empty slot */
    cost_t value;
};

struct form {
    struct claim *claim;
    struct tokens *tokens;
    int places;
    cost_t constant;
    struct entry *slots; /* a hash table, at most half full */
    size_t slot_count, entry_count;
};

static struct entry *slot_for(const struct form *form, int32_t u, int32_t v)
{
    uint64_t key = ((uint64_t)u << 32 | (uint64_t)v) * 0x9e3779b97f4a7c15U;
    size_t slot = (size_t)(((__uint128_t)key * form->slot_count) >> 64);
    while (form->slots[slot].v != 0 && (form->slots[slot].u != u || form->slots[slot].v != v))
        slot = slot + 1 < form->slot_count ? slot + 1 : 0;
    return &form->slots[slot];
}

static void grow_table(struct form *form)
{
    struct entry *old = form->slots, *end = old + form->slot_count;
    form->slot_count *= 2;
    form->slots = allocate(form->slot_count, sizeof *form->slots);
    for (const struct entry *entry = old; entry < end; entry++)
        if (entry->v != 0)
            *slot_for(form, entry->u, entry->v) = *entry;
    free(old);
}

static cost_t *entry_at(struct form *form, int32_t first, int32_t second)
{
    if (2 * form->entry_count >= form->slot_count)
        grow_table(form);
    int32_t u = first < second ? first : second, v = first < second ? second : first;
    struct entry *entry = slot_for(form, u, v);
    if (entry->v == 0) {
        *entry = (struct entry){u, v};
        form->entry_count++;
    }
    return &entry->value;
}

/* Adds 2 * half * s[u] * s[v]. */
static void add_product(struct form *form, int32_t u, int32_t v, cost_t half)
{
    struct tie first = form->claim->ties[u], second = form->claim->ties[v];
    half = first.sign == second.sign ? half : -half;
    if (first.leader == second.leader)
        form->constant += 2 * half;
    else
        *entry_at(form, first.leader, second.leader) += half;
}

/* An entry that is not factored stays in R, twice. */
static void give_up(struct form *form, cost_t *entry)
{
    form->constant -= 2 * (*entry < 0 ? -*entry : *entry);
    *entry = 0;
}

static cost_t in_fine_places(const struct form *form, int64_t number)
{
    cost_t value = (cost_t)number << (FINE_PLACES - form->places);
    if (value >> (FINE_PLACES + NUMBER_BITS) == 0)
        return value;
    reject(form->tokens, "a number of the matrix is not below 2^%d", NUMBER_BITS);
    return 0;
}

static cost_t next_amount(const struct form *form)
{
    return in_fine_places(form, next_number(form->tokens, 0, INT64_MAX - 1));
}

static int32_t next_leader(const struct form *form)
{
    return form->claim->ties[next_number(form->tokens, 0, form->claim->constant_spin)].leader;
}

static void read_dropped_pair(struct form *form)
{
    int32_t first = next_leader(form), second = next_leader(form);
    if (first != second)
        give_up(form, entry_at(form, first, second));
}

/* Takes out multiplier * ((sum of the literals)^2 - 1). */
static void read_clique(struct form *form)
{
    cost_t multiplier = next_amount(form);
    int64_t size = next_number(form->tokens, 1, MAX_CLIQUE_SIZE), literals[MAX_CLIQUE_SIZE];
    if (size % 2 == 0)
        reject(form->tokens, "a clique has an even number of literals");
    form->constant -= multiplier * (size - 1);
    for (int64_t i = 0; i < size; i++) {
        literals[i] = next_number(form->tokens, 0, 2 * (int64_t)form->claim->constant_spin + 1);
        for (int64_t j = 0; j < i; j++)
            add_product(form, (int32_t)(literals[i] / 2), (int32_t)(literals[j] / 2),
                        (literals[i] + literals[j]) % 2 == 0 ? -multiplier : multiplier);
    }
}

/* constant + sign * (sum of factor * s), which no feasible state makes negative. */
struct slack {
    const struct range *range; /* NULL for a spin */
    struct range_entry own;
    int64_t sign, constant;
    long double size; /* of all its numbers together */
};

static int32_t length_of(const struct slack *slack)
{
    return slack->range ? slack->range->count : 1;
}

/* The entry past the last is the constant's. */
static struct range_entry entry_of(const struct form *form, const struct slack *slack,
                                   int32_t index)
{
    if (index == length_of(slack))
        return (struct range_entry){form->claim->constant_spin, slack->constant};
    const struct range_entry entry = slack->range ? slack->range->entries[index] : slack->own;
    return (struct range_entry){entry.spin, slack->sign * entry.factor};
}

/* For a range it is 2 * (sum - least) or 2 * (most - sum), where 2 x = 1 + s. */
static struct slack read_slack(const struct form *form)
{
    const struct claim *claim = form->claim;
    const int64_t spin_count = (int64_t)claim->constant_spin + 1,
                  number = next_number(form->tokens, 0,
                                       2 * (spin_count + (int64_t)claim->range_count) - 1);
    struct slack slack = {NULL, {(int32_t)(number / 2), 1}, number % 2 ? -1 : 1, 1, 2};
    if (number / 2 < spin_count)
        return slack;
    slack.range = &claim->ranges[number / 2 - spin_count];
    slack.constant = slack.sign > 0 ? -2 * slack.range->least : 2 * slack.range->most;
    slack.size = 0;
    for (int32_t i = 0; i < slack.range->count; i++) {
        slack.constant += slack.sign * slack.range->entries[i].factor;
        slack.size += (long double)llabs(slack.range->entries[i].factor);
    }
    slack.size += (long double)llabs(slack.constant) + 1;
    return slack;
}

/* Takes out 2 * amount * first * second. The two slacks of a range with at most two values have the
 * product 0, so their amount may be negative. */
static void read_product(struct form *form)
{
    struct tokens *tokens = form->tokens;
    const int64_t amount = next_number(tokens, 0, INT64_MAX - 1),
                  places = next_number(tokens, 0, COST_PLACES),
                  is_negative = next_number(tokens, 0, 1);
    const struct slack first = read_slack(form), second = read_slack(form);
    if (is_negative && !(first.range && first.range == second.range && first.sign != second.sign &&
                         first.range->most - first.range->least <= 1))
        reject(tokens, "a product that can be positive has a negative amount");
    if (ldexpl(amount, (int)-places) * first.size * second.size >= ldexpl(1, PRODUCT_BITS))
        reject(tokens, "a product is not below 2^%d", PRODUCT_BITS);
    const cost_t half = ((cost_t)amount << (FINE_PLACES - places)) * (is_negative ? 1 : -1);
    for (int32_t i = 0; i <= length_of(&first) && !tokens->has_failed; i++) {
        const struct range_entry left = entry_of(form, &first, i);
        for (int32_t j = 0; j <= length_of(&second); j++) {
            const struct range_entry right = entry_of(form, &second, j);
            add_product(form, left.spin, right.spin, half * left.factor * right.factor);
        }
    }
}

static void read_products(struct form *form)
{
    for (int64_t left = number_after(form->tokens, "products", 0, MAX_PRODUCTS);
         left > 0 && !form->tokens->has_failed; left--)
        read_product(form);
}

static struct form empty_form(struct claim *claim)
{
    const size_t slot_count = 4 * claim->term_count + 4;
    return (struct form){claim, &claim->tokens, .slots = allocate(slot_count, sizeof(struct entry)),
                         slot_count};
}

void read_common_products(struct claim *claim)
{
    const struct form form = empty_form(claim);
    read_products(claim->common = duplicate(&form, 1, sizeof form));
}

void free_common_products(struct claim *claim)
{
    if (claim->common)
        free(claim->common->slots);
    free(claim->common);
}

static void add_form(struct form *form, const struct form *other)
{
    form->constant += other->constant;
    for (const struct entry *entry = other->slots; entry < other->slots + other->slot_count;
         entry++)
        if (entry->v != 0)
            add_product(form, entry->u, entry->v, entry->value);
}

/* Takes out multiplier * (sum of (s[u] - sign * s[v])^2 - 4). */
static void take_out_pairs(struct form *form, const struct fixed_pair *pairs, size_t count,
                           cost_t multiplier)
{
    form->constant += 4 * multiplier;
    for (size_t i = 0; i < count; i++) {
        form->constant -= 2 * multiplier;
        add_product(form, pairs[i].u, pairs[i].v, pairs[i].sign * multiplier);
    }
}

/* Returns 1 + the row of each leader, or 0 if it has none. */
static int32_t *read_rows(struct form *form, struct triangle *matrix)
{
    int32_t *rows = allocate((size_t)form->claim->constant_spin + 1, sizeof *rows);
    matrix->size = (int32_t)number_after(form->tokens, "rows", 0, form->claim->constant_spin + 1);
    matrix->diagonal = allocate((size_t)matrix->size, sizeof *matrix->diagonal);
    for (int32_t row = 0; row < matrix->size && !form->tokens->has_failed; row++) {
        int32_t leader = next_leader(form);
        if (rows[leader] != 0)
            reject(form->tokens, "spin %d has two rows", leader);
        rows[leader] = row + 1;
        form->constant -= matrix->diagonal[row] = next_amount(form);
    }
    return rows;
}

/* Renames each entry's ends to its column and its row, and sorts the entries by their rows. */
static void fill_rows(struct form *form, const int32_t *rows, struct triangle *matrix)
{
    struct entry *end = form->slots + form->slot_count;
    matrix->row_start = allocate((size_t)matrix->size + 2, sizeof *matrix->row_start);
    matrix->columns = allocate(form->entry_count, sizeof *matrix->columns);
    matrix->entries = allocate(form->entry_count, sizeof *matrix->entries);
    for (struct entry *entry = form->slots; entry < end; entry++) {
        int32_t first = rows[entry->u] - 1, second = rows[entry->v] - 1;
        entry->u = first < second ? first : second;
        entry->v = first < second ? second : first;
        if (entry->u < 0)
            give_up(form, &entry->value);
        if (entry->value != 0)
            matrix->row_start[entry->v + 2]++;
    }
    for (int32_t row = 0; row < matrix->size; row++)
        matrix->row_start[row + 2] += matrix->row_start[row + 1];
    for (const struct entry *entry = form->slots; entry < end; entry++) {
        if (entry->value == 0)
            continue;
        size_t place = matrix->row_start[entry->v + 1]++;
        matrix->columns[place] = entry->u;
        matrix->entries[place] = entry->value;
    }
}

void check_matrix(struct claim *claim, const struct fixed_pair *pairs, size_t pair_count,
                  int64_t multiplier)
{
    struct tokens *tokens = &claim->tokens;
    struct form form = empty_form(claim);
    form.places = (int)number_after(tokens, "places", 0, COST_PLACES);
    if (claim->common)
        add_form(&form, claim->common);
    for (const struct product_term *term = claim->terms; term < claim->terms + claim->term_count;
         term++) {
        form.constant += 2 * (term->if_equal + term->if_different);
        add_product(&form, term->u, term->v, term->if_equal - term->if_different);
    }
    for (int64_t left = number_after(tokens, "dropped", 0, (int64_t)claim->term_count);
         left > 0 && !tokens->has_failed; left--)
        read_dropped_pair(&form);
    take_out_pairs(&form, pairs, pair_count, in_fine_places(&form, multiplier));
    for (int64_t left = number_after(tokens, "cliques", 0, MAX_CLIQUES);
         left > 0 && !tokens->has_failed; left--)
        read_clique(&form);
    if (claim->has_constraints)
        read_products(&form);
    struct triangle matrix = {0};
    int32_t *rows = read_rows(&form, &matrix);
    fill_rows(&form, rows, &matrix);
    free(rows);
    free(form.slots);
    /* The first test saves the factorisation of a matrix that cannot prove enough. */
    if (!tokens->has_failed && take_bound(claim, form.constant >> EXTRA_PLACES, "matrix"))
        take_bound(claim, (form.constant - shortfall_of(tokens, &matrix)) >> EXTRA_PLACES,
                   "matrix");
    free(matrix.row_start);
    free(matrix.columns);
    free(matrix.entries);
    free(matrix.diagonal);
}
