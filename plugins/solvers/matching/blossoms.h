/* The nested blossoms of Edmonds' algorithm: single vertices, and odd cycles of smaller blossoms.
 *
 * Arc 2 * link + i runs from the link's end i to its other end. The matching within a blossom is
 * left open until the blossom is expanded, since it follows from the arc to the blossom's mate. */
#ifndef MATCHING_BLOSSOMS_H
#define MATCHING_BLOSSOMS_H

#include "odd_sets.h"

#include <chimera/model.h>

struct vertex {
    int32_t next;   /* in its blossoms */
    int32_t leader; /* of its outermost blossom */
    int32_t led;    /* if it is a leader: that blossom */
    /* The values of all its blossoms sum to load_at_zero + rate * time. */
    int32_t rate;
    int64_t load_at_zero;
};

struct blossom {
    int32_t first_vertex, last_vertex, size;
    int32_t leader;               /* that of its largest child, whose vertices so need no new one */
    int32_t child;                /* any one; CHIMERA_NONE for a single vertex */
    int32_t sibling, sibling_arc; /* the next in its cycle, if it is in one */
    int32_t mate_arc, parent_arc; /* outwards; only a shrinking blossom has the second */
    int32_t tree;                 /* it counts only if the rate is not 0 */
    int32_t rate;                 /* 1 at a tree's even levels, -1 at its odd ones, and else 0 */
    int64_t value_at_zero, seen_at; /* the second is for the search for a common ancestor */
};

/* Blossom i is vertex i, and the cycles follow. */
struct blossom_family {
    const struct matching_problem *problem;
    struct vertex *vertices;
    struct blossom *blossoms;
    int32_t *unused, unused_count; /* numbers for new cycles */
};

struct blossom_family blossom_family_make(const struct matching_problem *problem);
void blossom_family_free(struct blossom_family *family);

static inline int32_t arc_tail(const struct blossom_family *family, int32_t arc)
{
    return family->problem->links[arc / 2].ends[arc % 2];
}

/* The outermost one. */
static inline struct blossom *blossom_at_tail(const struct blossom_family *family, int32_t arc)
{
    const struct vertex *vertices = family->vertices;
    return &family->blossoms[vertices[vertices[arc_tail(family, arc)].leader].led];
}

static inline struct blossom *blossom_at_head(const struct blossom_family *family, int32_t arc)
{
    return blossom_at_tail(family, arc ^ 1);
}

static inline struct blossom *next_sibling(const struct blossom_family *family,
                                           const struct blossom *child)
{
    return &family->blossoms[child->sibling];
}

/* Makes one blossom of a cycle of siblings. It takes over the mate of `base`. */
struct blossom *shrink_cycle(struct blossom_family *family, struct blossom *base);
/* Makes its children outermost, and matches them. Returns the one that takes over its mate. They
 * keep their siblings, so that the caller can go round. */
struct blossom *expand_blossom(struct blossom_family *family, struct blossom *cycle);

/* Expands all blossoms, whose rates must be 0. Each vertex then has its mate. */
struct odd_sets expand_all_blossoms(struct blossom_family *family);

#endif
