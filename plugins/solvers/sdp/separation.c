#include "separation.h"

#include "cliques.h"
#include "lib/memory.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#define LEAST_VIOLATION 0.02F
/* In each round, and for each node. */
enum { NEW_CLIQUES = 6, SEARCHES_OF_EACH_SIZE = 4 };
/* Most searches start from a tight clique, and leave this many places to be filled anew. */
#define SHARE_FROM_TIGHT 0.9
enum { FRESH_PLACES = 2 };
enum { FOUND_PER_QUOTA = 8 };

struct gram gram_of(const struct subproblem *subproblem)
{
    int32_t size = subproblem->node_count, width = (size + CHUNK - 1) / CHUNK * CHUNK;
    struct gram gram = {size, width, floats_allocate((size_t)size * (size_t)width)};
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, size, size, subproblem->rank, 1,
                subproblem->factor, subproblem->rank, subproblem->factor, subproblem->rank, 0,
                gram.entries, width);
    return gram;
}

struct hunt {
    struct separation *separation;
    struct subproblem *subproblem;
    struct gram gram;
    float *sums;          /* X b, for the clique in hand */
    int32_t *allowed;     /* all bits are set for a node that is not in that clique */
    struct clique *found; /* with their depth in `penalty` */
    size_t found_count, quota;
    float least_depth;
};

struct newcomer {
    literal member;
    float pull; /* its product with the sum of the others; 0 if there is none to be had */
};

/* The literal that best shortens the sum, with `sign` times the row of `other` added to that. */
static struct newcomer best_newcomer(const struct hunt *hunt, float sign, literal other)
{
    const float *row = gram_row(&hunt->gram, node_of(other));
    sign *= sign_of(other);
    int32_t node = hunt->separation->kernels->find_largest(hunt->gram.width, hunt->sums, sign, row,
                                                           hunt->allowed);
    float sum = hunt->allowed[node] ? hunt->sums[node] + sign * row[node] : 0;
    return (struct newcomer){(literal)(2 * node + (sum > 0)), -fabsf(sum)};
}

static void add_row(struct hunt *hunt, literal member, float sign)
{
    cblas_saxpy(hunt->gram.width, sign * sign_of(member), gram_row(&hunt->gram, node_of(member)), 1,
                hunt->sums, 1);
}

static void take_in(struct hunt *hunt, struct clique *clique, literal member)
{
    clique->literals[clique->size++] = member;
    hunt->allowed[node_of(member)] = 0;
    add_row(hunt, member, 1);
}

/* Exchanges one literal at a time, for as long as that shortens the sum. */
static void improve(struct hunt *hunt, struct clique *clique)
{
    for (int i = 0, unchanged = 0; unchanged < clique->size; i = (i + 1) % clique->size) {
        literal member = clique->literals[i];
        float own_pull = sign_of(member) * hunt->sums[node_of(member)] - 1;
        struct newcomer best = best_newcomer(hunt, -1, member);
        unchanged++;
        if (!(best.pull < fminf(own_pull, 0) - 1e-3F))
            continue;
        add_row(hunt, member, -1);
        add_row(hunt, best.member, 1);
        hunt->allowed[node_of(member)] = -1;
        hunt->allowed[node_of(best.member)] = 0;
        clique->literals[i] = best.member;
        unchanged = 1;
    }
}

static int compare_depths(const void *first, const void *second)
{
    float left = ((const struct clique *)first)->penalty,
          right = ((const struct clique *)second)->penalty;
    return (left < right) - (left > right);
}

static void keep_deepest(struct hunt *hunt, size_t count)
{
    hunt->found_count = cliques_sort_and_pool(hunt->found, hunt->found_count);
    qsort(hunt->found, hunt->found_count, sizeof *hunt->found, compare_depths);
    if (hunt->found_count > count) {
        hunt->found_count = count;
        hunt->least_depth = hunt->found[count].penalty;
    }
}

static void keep_if_violated(struct hunt *hunt, struct clique clique, float square)
{
    clique.penalty = (1 - square) / sqrtf(clique.size);
    if (!(1 - square > LEAST_VIOLATION && clique.penalty > hunt->least_depth))
        return;
    clique_normalise(&clique);
    hunt->found[hunt->found_count++] = clique;
    if (hunt->found_count == FOUND_PER_QUOTA * hunt->quota)
        keep_deepest(hunt, 2 * hunt->quota);
}

/* The best third corner for each pair. */
static void find_triangles(struct hunt *hunt)
{
    chimera_host *host = hunt->separation->host;
    for (int32_t first = 0; first < hunt->gram.size && !host->should_stop(host); first++) {
        const float *row = gram_row(&hunt->gram, first);
        memcpy(hunt->sums, row, (size_t)hunt->gram.width * sizeof *row);
        hunt->allowed[first] = 0;
        for (int32_t node = first + 1; node < hunt->gram.size; node++) {
            literal second = (literal)(2 * node + (row[node] > 0));
            hunt->allowed[node] = 0;
            struct newcomer third = best_newcomer(hunt, 1, second);
            hunt->allowed[node] = -1;
            keep_if_violated(hunt, (struct clique){{(literal)(2 * first), second, third.member}, 3},
                             3 - 2 * fabsf(row[node]) + 2 * third.pull);
        }
        hunt->allowed[first] = -1;
    }
}

static void take_part_of_tight_clique(struct hunt *hunt, struct clique *clique, int size)
{
    struct subproblem *subproblem = hunt->subproblem;
    const struct clique *tight =
        &subproblem->cliques[random_below(&subproblem->random, (uint32_t)subproblem->clique_count)];
    uint32_t offset = random_below(&subproblem->random, tight->size);
    for (uint32_t i = 0; i < tight->size && clique->size < size; i++) {
        literal member = tight->literals[(i + offset) % tight->size];
        if (hunt->allowed[node_of(member)])
            take_in(hunt, clique, member);
    }
}

/* The first new member is a random one, and the others are the best. */
static void fill_up(struct hunt *hunt, struct clique *clique, int size)
{
    for (int first_size = clique->size; clique->size < size;) {
        struct newcomer next = {0};
        if (clique->size > first_size)
            next = best_newcomer(hunt, 0, 0);
        if (!(next.pull < 0)) {
            uint32_t node = random_below(&hunt->subproblem->random, (uint32_t)hunt->gram.size);
            next.member = (literal)(2 * node + (hunt->sums[node] > 0));
        }
        if (hunt->allowed[node_of(next.member)])
            take_in(hunt, clique, next.member);
    }
}

static void search_locally(struct hunt *hunt, int size)
{
    struct clique clique = {0};
    memset(hunt->sums, 0, (size_t)hunt->gram.width * sizeof *hunt->sums);
    if (hunt->subproblem->clique_count > 0 &&
        random_fraction(&hunt->subproblem->random) < SHARE_FROM_TIGHT)
        take_part_of_tight_clique(hunt, &clique, size - FRESH_PLACES);
    fill_up(hunt, &clique, size);
    improve(hunt, &clique);
    float square = 0;
    for (int i = 0; i < size; i++) {
        square += sign_of(clique.literals[i]) * hunt->sums[node_of(clique.literals[i])];
        hunt->allowed[node_of(clique.literals[i])] = -1;
    }
    keep_if_violated(hunt, clique, square);
}

static void drop_idle_cliques(struct subproblem *subproblem)
{
    size_t kept = 0;
    for (size_t i = 0; i < subproblem->clique_count; i++)
        if (subproblem->cliques[i].multiplier > 0)
            subproblem->cliques[kept++] = subproblem->cliques[i];
    subproblem->clique_count = kept;
}

static void add_deepest(struct hunt *hunt)
{
    struct subproblem *subproblem = hunt->subproblem;
    size_t old_count = subproblem->clique_count, count = old_count;
    size_t room = old_count + hunt->quota;
    struct clique *cliques = reallocate(subproblem->cliques, room, sizeof *cliques);
    keep_deepest(hunt, hunt->found_count);
    for (size_t i = 0; i < hunt->found_count && count < room; i++) {
        if (bsearch(&hunt->found[i], cliques, old_count, sizeof *cliques, compare_cliques))
            continue;
        cliques[count++] = hunt->found[i];
        hunt->separation->added[hunt->found[i].size]++;
    }
    subproblem->cliques = cliques;
    subproblem->clique_count = cliques_sort_and_pool(cliques, count);
}

void renew_cliques(struct separation *separation, struct subproblem *subproblem)
{
    if (separation->sizes == 0)
        return;
    chimera_host *host = separation->host;
    drop_idle_cliques(subproblem);
    struct gram gram = gram_of(subproblem);
    size_t quota = NEW_CLIQUES * (size_t)gram.size;
    struct hunt hunt = {separation,
                        subproblem,
                        gram,
                        floats_allocate((size_t)gram.width),
                        (int32_t *)floats_allocate((size_t)gram.width),
                        reallocate(NULL, FOUND_PER_QUOTA * quota, sizeof(struct clique)),
                        .quota = quota};
    memset(hunt.allowed, -1, (size_t)gram.size * sizeof *hunt.allowed);
    if (separation->sizes >> 3 & 1)
        find_triangles(&hunt);
    for (int size = 5; size <= MAX_CLIQUE && size <= gram.size; size += 2) {
        int count = separation->sizes >> size & 1 ? SEARCHES_OF_EACH_SIZE * gram.size : 0;
        for (int i = 0; i < count && !host->should_stop(host); i++)
            search_locally(&hunt, size);
    }
    add_deepest(&hunt);
    free(hunt.found);
    free(hunt.allowed);
    free(hunt.sums);
    free(gram.entries);
}
