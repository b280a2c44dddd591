#include "subproblem.h"

#include "lib/base/memory.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#define FIRST_STEP_GAIN 0.4F
/* Rows may cancel when they are merged, and entries when columns are folded. */
#define NOISE_AFTER_MERGING 1e-4F
#define NOISE_AFTER_FOLDING 0.02F

float *floats_allocate(size_t count)
{
    return allocate_aligned(count + CHUNK - count % CHUNK, sizeof(float));
}

static size_t factor_count(const struct subproblem *subproblem)
{
    return (size_t)subproblem_height(subproblem) * (size_t)subproblem->rank;
}

static size_t row_count(const struct subproblem *subproblem)
{
    return subproblem->rows ? subproblem->rows->count : 0;
}

static struct subproblem subproblem_allocate(const struct cut_graph *graph,
                                             const struct hard_rows *rows, int32_t node_count,
                                             int32_t rank)
{
    struct subproblem made = {
        graph, allocate((size_t)graph->node_count, sizeof(literal)), node_count,
        rank,  .step_gains = floats_allocate((size_t)node_count),    .rows = rows};
    made.factor = floats_allocate(factor_count(&made));
    made.row_multipliers = allocate(row_count(&made), sizeof(float));
    return made;
}

void subproblem_set_exponent(struct subproblem *subproblem, int exponent)
{
    enum { LARGEST_GROWTH = 8 };
    const float largest_multiplier = 2; /* if the costs have shrunk since the parent */
    const int change = subproblem->cost_exponent - exponent;
    subproblem->cost_exponent = exponent;
    if (change == 0)
        return;
    struct clique *cliques = subproblem->cliques.cliques;
    for (size_t i = 0; i < subproblem->cliques.count; i++)
        cliques[i].multiplier = fminf(ldexpf(cliques[i].multiplier, change), largest_multiplier);
    const float scale = ldexpf(1, change < LARGEST_GROWTH ? change : LARGEST_GROWTH);
    for (size_t i = 0; i < row_count(subproblem); i++)
        subproblem->row_multipliers[i] *= scale;
    for (size_t i = 0; i < subproblem->product_count; i++)
        subproblem->products[i].multiplier *= scale;
    for (float *entry = subproblem_row(subproblem, subproblem->node_count);
         entry < subproblem->factor + factor_count(subproblem); entry++)
        *entry *= scale;
}

float subproblem_product(const struct subproblem *subproblem, int32_t first, int32_t second)
{
    const float *left = subproblem_row(subproblem, first),
                *right = subproblem_row(subproblem, second);
    float sums[CHUNK] = {0}, product = 0;
    for (int32_t start = 0; start < subproblem->rank; start += CHUNK)
        for (int lane = 0; lane < CHUNK; lane++)
            sums[lane] += left[start + lane] * right[start + lane];
    for (int lane = 0; lane < CHUNK; lane++)
        product += sums[lane];
    return product;
}

void subproblem_perturb(struct subproblem *subproblem, float amount)
{
    const float half_range = 128, middle = 127.5F; /* of a random byte */
    for (int32_t node = 0; node < subproblem->node_count; node++) {
        float *row = subproblem_row(subproblem, node);
        for (int32_t start = 0; start < subproblem->rank; start += CHUNK) {
            uint64_t bits[2] = {random_bits(&subproblem->random)};
            bits[1] = random_bits(&subproblem->random);
            uint8_t noise[CHUNK];
            memcpy(noise, bits, sizeof noise);
            for (int lane = 0; lane < CHUNK; lane++)
                row[start + lane] += amount / half_range * ((float)noise[lane] - middle);
        }
        float scale = 1 / sqrtf(subproblem_product(subproblem, node, node) + TINY_SQUARE);
        for (int32_t i = 0; i < subproblem->rank; i++)
            row[i] *= scale;
    }
}

void subproblem_start_afresh(struct subproblem *subproblem)
{
    memset(subproblem->factor, 0, factor_count(subproblem) * sizeof(float));
    memset(subproblem->row_multipliers, 0, row_count(subproblem) * sizeof(float));
    for (int32_t node = 0; node < subproblem->node_count; node++)
        subproblem->step_gains[node] = FIRST_STEP_GAIN;
    cliques_free(&subproblem->cliques);
    subproblem->product_count = 0;
    subproblem_perturb(subproblem, 1);
}

struct subproblem subproblem_of_graph(const struct cut_graph *graph, const struct hard_rows *rows,
                                      int32_t rank, uint64_t seed)
{
    struct subproblem root = subproblem_allocate(graph, rows, graph->node_count, rank);
    for (int32_t node = 0; node < graph->node_count; node++)
        root.places[node] = 2 * node;
    root.bound = -INFINITY;
    root.random = random_seeded(seed);
    subproblem_start_afresh(&root);
    return root;
}

/* A product with the slack 1 - 1 goes. */
static void move_row_multipliers(struct subproblem *child, const struct subproblem *parent,
                                 const literal *places)
{
    const int32_t first_node = 2 * parent->rows->product_row_count;
    memcpy(subproblem_row(child, child->node_count), subproblem_row(parent, parent->node_count),
           (size_t)parent->rows->equation_count * (size_t)parent->rank * sizeof(float));
    memcpy(child->row_multipliers, parent->row_multipliers, row_count(parent) * sizeof(float));
    child->products = allocate(parent->product_count, sizeof *child->products);
    for (size_t i = 0; i < parent->product_count; i++) {
        struct product_cut cut = parent->products[i];
        if (cut.second >= first_node)
            cut.second = first_node + (places[node_of(cut.second - first_node)] ^ (cut.second & 1));
        child->products[child->product_count] = cut;
        child->product_count += cut.second != first_node + (subproblem_constant(child) ^ 1);
    }
}

struct subproblem subproblem_moved(struct subproblem *parent, const literal *places,
                                   int32_t node_count)
{
    struct subproblem child =
        subproblem_allocate(parent->graph, parent->rows, node_count, parent->rank);
    for (int32_t node = 0; node < parent->graph->node_count; node++)
        child.places[node] = places[node_of(parent->places[node])] ^ (parent->places[node] & 1);
    for (int32_t node = 0; node < parent->node_count; node++) {
        const float *row = subproblem_row(parent, node);
        float *sum = subproblem_row(&child, node_of(places[node]));
        for (int32_t i = 0; i < child.rank; i++)
            sum[i] += sign_of(places[node]) * row[i];
        child.step_gains[node_of(places[node])] = parent->step_gains[node];
    }
    child.cliques = cliques_moved(&parent->cliques, places);
    if (parent->rows)
        move_row_multipliers(&child, parent, places);
    child.cost_exponent = parent->cost_exponent;
    child.age = parent->age;
    child.bound = parent->bound;
    child.random = random_seeded(random_bits(&parent->random));
    subproblem_perturb(&child, NOISE_AFTER_MERGING);
    return child;
}

struct subproblem subproblem_merge(struct subproblem *parent, int32_t gone, literal kept)
{
    assert(gone < parent->node_count && node_of(kept) < gone);
    literal *places = allocate((size_t)parent->node_count, sizeof *places);
    for (int32_t node = 0; node < parent->node_count; node++)
        places[node] = node == gone ? kept : 2 * (node - (node > gone));
    struct subproblem child = subproblem_moved(parent, places, parent->node_count - 1);
    free(places);
    return child;
}

struct subproblem subproblem_copy(const struct subproblem *subproblem)
{
    size_t size = (size_t)subproblem->node_count;
    const struct clique_list *list = &subproblem->cliques;
    struct subproblem copy = *subproblem;
    copy.places = duplicate(copy.places, (size_t)copy.graph->node_count, sizeof *copy.places);
    copy.factor = memcpy(floats_allocate(factor_count(&copy)), copy.factor,
                         factor_count(&copy) * sizeof(float));
    copy.row_multipliers = duplicate(copy.row_multipliers, row_count(&copy), sizeof(float));
    copy.products = duplicate(copy.products, copy.product_count, sizeof *copy.products);
    copy.step_gains = duplicate(copy.step_gains, size, sizeof(float));
    copy.cliques =
        (struct clique_list){duplicate(list->cliques, list->count, sizeof *list->cliques),
                             duplicate(list->literals, list->literal_count, sizeof *list->literals),
                             list->count,
                             list->count,
                             list->literal_count,
                             list->literal_count};
    return copy;
}

void subproblem_restore(struct subproblem *subproblem, struct subproblem copy)
{
    struct subproblem later = *subproblem;
    memcpy(subproblem->step_gains, copy.step_gains, (size_t)copy.node_count * sizeof(float));
    subproblem->factor = copy.factor;
    subproblem->rank = copy.rank;
    subproblem->cliques = copy.cliques;
    copy.factor = later.factor;
    copy.cliques = later.cliques;
    subproblem->row_multipliers = copy.row_multipliers;
    subproblem->products = copy.products;
    subproblem->product_count = copy.product_count;
    copy.row_multipliers = later.row_multipliers;
    copy.products = later.products;
    subproblem_free(&copy);
}

struct subproblem subproblem_bare(const struct subproblem *subproblem, int32_t most_rank)
{
    struct subproblem bare =
        subproblem_allocate(subproblem->graph, subproblem->rows, subproblem->node_count,
                            subproblem->rank < most_rank ? subproblem->rank : most_rank);
    for (int32_t row = 0; row < subproblem_height(&bare); row++)
        for (int32_t i = 0; i < subproblem->rank; i++)
            subproblem_row(&bare, row)[i % bare.rank] += subproblem_row(subproblem, row)[i];
    for (int32_t node = 0; node < bare.node_count; node++)
        bare.step_gains[node] = FIRST_STEP_GAIN;
    memcpy(bare.places, subproblem->places, (size_t)bare.graph->node_count * sizeof(literal));
    bare.cost_exponent = -1; /* the dual's matrix has half of each coupling */
    bare.is_bare = true;
    bare.random = subproblem->random;
    subproblem_perturb(&bare, NOISE_AFTER_FOLDING);
    return bare;
}

void subproblem_archive(struct archive *archive, struct subproblem *subproblem,
                        const struct cut_graph *graph, const struct hard_rows *rows)
{
    ARCHIVE(archive, *subproblem); /* its pointers are then replaced */
    struct clique_list *list = &subproblem->cliques;
    if (archive->is_reading) {
        subproblem->graph = graph;
        subproblem->rows = rows;
        subproblem->factor = floats_allocate(factor_count(subproblem));
        list->capacity = list->count;
        list->literal_capacity = list->literal_count;
    }
    archive_bytes(archive, subproblem->factor, factor_count(subproblem) * sizeof(float));
    ARCHIVE_ARRAY(archive, subproblem->places, (size_t)graph->node_count);
    ARCHIVE_ARRAY(archive, subproblem->step_gains, (size_t)subproblem->node_count);
    ARCHIVE_ARRAY(archive, list->cliques, list->count);
    ARCHIVE_ARRAY(archive, list->literals, list->literal_count);
    ARCHIVE_ARRAY(archive, subproblem->row_multipliers, row_count(subproblem));
    ARCHIVE_ARRAY(archive, subproblem->products, subproblem->product_count);
}

double subproblem_bytes(const struct subproblem *subproblem)
{
    return (double)(sizeof(literal) * (size_t)subproblem->graph->node_count +
                    sizeof(float) * (factor_count(subproblem) + row_count(subproblem)) +
                    sizeof(struct product_cut) * subproblem->product_count) +
           cliques_bytes(&subproblem->cliques);
}

void subproblem_free(struct subproblem *subproblem)
{
    free(subproblem->places);
    free(subproblem->factor);
    free(subproblem->step_gains);
    cliques_free(&subproblem->cliques);
    free(subproblem->row_multipliers);
    free(subproblem->products);
}

literal *subproblem_members(const struct subproblem *subproblem)
{
    literal *members = allocate((size_t)subproblem->node_count, sizeof *members);
    for (int32_t node = subproblem->graph->node_count - 1; node >= 0; node--)
        members[node_of(subproblem->places[node])] = 2 * node + (subproblem->places[node] & 1);
    return members;
}
