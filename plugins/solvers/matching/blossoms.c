#include "blossoms.h"

#include "lib/base/memory.h"

#include <assert.h>

/* Each cycle has at least three children. */
static int32_t most_blossoms(const struct matching_problem *problem)
{
    return problem->vertex_count + problem->vertex_count / 2;
}

struct blossom_family blossom_family_make(const struct matching_problem *problem)
{
    size_t count = (size_t)problem->vertex_count;
    struct blossom_family family = {
        problem, allocate(count, sizeof(struct vertex)),
        allocate((size_t)most_blossoms(problem), sizeof(struct blossom)),
        allocate(count / 2, sizeof(int32_t))};
    for (int32_t i = 0; i < problem->vertex_count; i++) {
        family.vertices[i] = (struct vertex){.leader = i, .led = i};
        family.blossoms[i] =
            (struct blossom){i, i, 1, i, .child = CHIMERA_NONE, .mate_arc = CHIMERA_NONE};
    }
    for (int32_t i = most_blossoms(problem) - 1; i >= problem->vertex_count; i--)
        family.unused[family.unused_count++] = i;
    return family;
}

void blossom_family_free(struct blossom_family *family)
{
    free(family->vertices);
    free(family->blossoms);
    free(family->unused);
}

static void follow_leader(struct blossom_family *family, const struct blossom *blossom,
                          int32_t leader)
{
    struct vertex *vertex = &family->vertices[blossom->first_vertex];
    if (vertex->leader == leader)
        return;
    for (int32_t i = 0; i < blossom->size; i++, vertex = &family->vertices[vertex->next])
        vertex->leader = leader;
}

struct blossom *shrink_cycle(struct blossom_family *family, struct blossom *base)
{
    assert(family->unused_count > 0);
    int32_t number = family->unused[--family->unused_count];
    struct blossom *cycle = &family->blossoms[number], *largest = base;
    *cycle = (struct blossom){base->first_vertex, base->last_vertex, base->size,
                              .child = (int32_t)(base - family->blossoms),

                              .mate_arc = base->mate_arc};
    for (struct blossom *child = base; (child = next_sibling(family, child)) != base;) {
        family->vertices[cycle->last_vertex].next = child->first_vertex;
        cycle->last_vertex = child->last_vertex;
        cycle->size += child->size;
        largest = child->size > largest->size ? child : largest;
    }
    assert(cycle->size % 2 == 1);
    cycle->leader = largest->leader;
    family->vertices[cycle->leader].led = number;
    for (struct blossom *child = largest; (child = next_sibling(family, child)) != largest;)
        follow_leader(family, child, cycle->leader);
    return cycle;
}

struct blossom *expand_blossom(struct blossom_family *family, struct blossom *cycle)
{
    assert(cycle->child != CHIMERA_NONE && cycle->mate_arc != CHIMERA_NONE);
    int32_t number = cycle->child;
    do {
        const struct blossom *child = &family->blossoms[number];
        follow_leader(family, child, child->leader);
        family->vertices[child->leader].led = number;
        number = child->sibling;
    } while (number != cycle->child);
    struct blossom *base = blossom_at_tail(family, cycle->mate_arc);
    base->mate_arc = cycle->mate_arc;
    for (struct blossom *child = base; (child = next_sibling(family, child)) != base;) {
        int32_t arc = child->mate_arc = child->sibling_arc;
        child = next_sibling(family, child);
        child->mate_arc = arc ^ 1;
    }
    family->unused[family->unused_count++] = (int32_t)(cycle - family->blossoms);
    return base;
}

struct odd_sets expand_all_blossoms(struct blossom_family *family)
{
    size_t room = (size_t)most_blossoms(family->problem) + 1;
    struct odd_sets dual = {allocate(room, sizeof(struct odd_set)), 1,
                            allocate((size_t)family->problem->vertex_count, sizeof(int32_t))};
    struct blossom **of_set = allocate(room, sizeof(struct blossom *));
    for (int32_t i = 0; i < family->problem->vertex_count; i++)
        if (family->vertices[i].leader == i)
            of_set[dual.count++] = &family->blossoms[family->vertices[i].led];
    for (int32_t set = 1; set < dual.count; set++) {
        struct blossom *blossom = of_set[set];
        assert(blossom->rate == 0);
        dual.sets[set].value = blossom->value_at_zero;
        if (blossom->child == CHIMERA_NONE) {
            dual.set_of_vertex[blossom->first_vertex] = set;
            continue;
        }
        struct blossom *base = expand_blossom(family, blossom), *child = base;
        do {
            dual.sets[dual.count].parent = set;
            of_set[dual.count++] = child;
        } while ((child = next_sibling(family, child)) != base);
    }
    free(of_set);
    return dual;
}
