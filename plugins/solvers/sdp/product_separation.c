#include "product_separation.h"

#include "common/search/heap.h"
#include "lib/base/memory.h"
#include "live_rows.h"

#include <cblas.h>
#include <math.h>

/* A product's depth is about the cosine between its two slacks, negated. */
#define LEAST_DEPTH 0.003F
#define LEAST_SQUARES 1e-3F
/* A certificate's numbers are too coarse for two rows with wider ranges together. */
#define WIDEST_PAIR 0x1p26

/* With more rows than this, each is only multiplied by its own other side. */
enum { MOST_PAIRED_ROWS = 300 };
enum { NEW_PRODUCTS_PER_NODE = 2 };

struct product_search {
    const struct row_terms *terms;
    struct clique_table known;
    size_t quota;
    struct product_cut *found;
    struct heap deepest; /* indices into `found`, with the shallowest on top */
    /* By slot and then by node: the products with the constant, and the squared lengths. */
    float *heights, *squares;
};

static struct clique_slot *slot_of(const struct product_search *search, struct product_cut cut,
                                   uint64_t *fingerprint)
{
    *fingerprint = random_scramble((uint64_t)cut.first << 32 | (uint32_t)cut.second) | 1;
    return clique_table_find(&search->known, *fingerprint);
}

/* `product` is that of the two vectors, without the constant. */
static void try_pair(struct product_search *search, int32_t first, int32_t second, float product)
{
    for (int signs = 0; signs < 4; signs++) {
        const struct product_cut cut = {2 * first + signs / 2, 2 * second + signs % 2};
        const float left = sign_of(cut.first) * search->heights[first],
                    right = sign_of(cut.second) * search->heights[second],
                    value = 1 + left + right + sign_of(cut.first ^ cut.second) * product;
        if (value >= 0 || (first == second && signs != 1))
            continue;
        const float depth =
            -value / sqrtf(LEAST_SQUARES + (1 + 2 * left + search->squares[first]) *
                                               (1 + 2 * right + search->squares[second]));
        const bool is_full = search->deepest.entries && search->deepest.count == search->quota;
        uint64_t fingerprint = 0;
        if (!(depth > (is_full ? search->deepest.entries[0].key : LEAST_DEPTH)) ||
            slot_of(search, cut, &fingerprint)->fingerprint)
            continue;
        const int32_t place =
            is_full ? heap_pop(&search->deepest).item : (int32_t)search->deepest.count;
        search->found[place] = cut;
        heap_push(&search->deepest, depth, place);
    }
}

static void try_row(struct product_search *search, const struct subproblem *subproblem,
                    const struct live_row *row, float *products)
{
    const struct row_terms *terms = search->terms;
    const int32_t rank = subproblem->rank;
    const float *sum = terms->sums + (ptrdiff_t)row->slot * rank;
    cblas_sgemv(CblasRowMajor, CblasNoTrans, subproblem->node_count, rank, 1, subproblem->factor,
                rank, sum, 1, 0, products, 1);
    for (int32_t node = 0; node < subproblem->node_count; node++)
        try_pair(search, row->slot, terms->slot_count + node, products[node]);
    for (const struct live_row *other = terms->slot_count <= MOST_PAIRED_ROWS ? terms->rows : row;
         other <= row; other++)
        if (is_multiplied(other) && (double)row->half_range * other->half_range <= WIDEST_PAIR &&
            (other != row || row->half_range > 1))
            try_pair(search, row->slot, other->slot,
                     cblas_sdot(rank, sum, 1, terms->sums + (ptrdiff_t)other->slot * rank, 1));
}

static void measure_vectors(struct product_search *search, const struct subproblem *subproblem)
{
    const struct row_terms *terms = search->terms;
    const int32_t rank = subproblem->rank, count = terms->slot_count + subproblem->node_count;
    const float *axis = subproblem_row(subproblem, node_of(terms->constant));
    search->heights = floats_allocate((size_t)count);
    search->squares = floats_allocate((size_t)count);
    for (int32_t k = 0; k < count; k++) {
        const float *own = k < terms->slot_count
                               ? terms->sums + (ptrdiff_t)k * rank
                               : subproblem_row(subproblem, k - terms->slot_count);
        search->heights[k] = sign_of(terms->constant) * cblas_sdot(rank, own, 1, axis, 1);
        search->squares[k] = cblas_sdot(rank, own, 1, own, 1);
    }
}

size_t renew_products(const struct relaxation *relaxation)
{
    struct subproblem *subproblem = relaxation->subproblem;
    const struct row_terms *terms = &relaxation->row_terms;
    if (terms->slot_count == 0)
        return 0;
    const size_t quota = NEW_PRODUCTS_PER_NODE * (size_t)subproblem->node_count;
    struct product_search search = {terms, clique_table_for(subproblem->product_count), quota};
    struct product_cut *cuts = allocate(subproblem->product_count + quota, sizeof *cuts);
    size_t kept = 0;
    for (size_t i = 0; i < subproblem->product_count; i++) {
        uint64_t fingerprint = 0;
        struct clique_slot *slot = slot_of(&search, subproblem->products[i], &fingerprint);
        if (!(subproblem->products[i].multiplier > 0))
            continue;
        slot->fingerprint = fingerprint;
        cuts[kept++] = subproblem->products[i];
    }
    search.found = cuts + kept;
    measure_vectors(&search, subproblem);
    float *products = floats_allocate((size_t)subproblem->node_count);
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++)
        if (is_multiplied(row))
            try_row(&search, subproblem, row, products);
    free(subproblem->products);
    subproblem->products = cuts;
    subproblem->product_count = kept + search.deepest.count;
    void *parts[] = {products, search.heights, search.squares, search.known.slots,
                     search.deepest.entries};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    return search.deepest.count;
}
