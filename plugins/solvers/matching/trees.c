#include "trees.h"

#include "blossoms.h"
#include "events.h"
#include "lib/base/memory.h"

#include <assert.h>

enum { SHRINKING = -1, UNLABELLED = 0, GROWING = 1, EVENTS_BETWEEN_POLLS = 1 << 14 };
#define NEVER INT64_MAX

/* A blossom that has joined a tree, and may have left it since. */
struct member {
    int32_t blossom, next;
};

/* An event's subject is a link that gets tight, or ~blossom for a cycle whose value reaches 0.
 * Events are never withdrawn, but checked when they are due. */
struct forest {
    struct blossom_family family;
    struct event_queue queue;
    int32_t *first_arc, *next_arc; /* the arcs from each vertex, as a list */
    int64_t *due_times;            /* by link: its earliest event */
    int32_t *first_member;         /* by tree, which is named after its root vertex */
    struct member *members;
    size_t member_count;
    int32_t tree_count;
    int64_t cycle_count;
};

/* When the sets that a link leaves will have used up its cost, at their present rates. */
static int64_t tight_time(const struct forest *forest, int32_t number)
{
    const struct link *link = &forest->family.problem->links[number];
    const struct vertex *first = &forest->family.vertices[link->ends[0]];
    const struct vertex *second = &forest->family.vertices[link->ends[1]];
    int32_t rate = first->rate + second->rate;
    if (rate <= 0 || first->leader == second->leader)
        return NEVER;
    int64_t slack_at_zero = link->cost - first->load_at_zero - second->load_at_zero;
    assert(slack_at_zero % rate == 0); /* since all costs are even */
    return slack_at_zero / rate;
}

static void schedule_link(struct forest *forest, int32_t link)
{
    int64_t time = tight_time(forest, link);
    if (time < forest->due_times[link])
        event_push(&forest->queue, (struct event){forest->due_times[link] = time, link});
}

static void set_own_rate(const struct forest *forest, struct blossom *blossom, int32_t rate)
{
    blossom->value_at_zero += (blossom->rate - rate) * forest->queue.now;
    blossom->rate = rate;
}

static void set_vertex_rates(struct forest *forest, const struct blossom *blossom, int32_t rate)
{
    int32_t number = blossom->first_vertex, rise = rate - forest->family.vertices[number].rate;
    for (int32_t i = 0; rise != 0 && i < blossom->size; i++) {
        struct vertex *vertex = &forest->family.vertices[number];
        vertex->load_at_zero -= rise * forest->queue.now;
        vertex->rate = rate;
        for (int32_t arc = forest->first_arc[number]; rise > 0 && arc != CHIMERA_NONE;
             arc = forest->next_arc[arc])
            schedule_link(forest, arc / 2);
        number = vertex->next;
    }
}

static void put_in_tree(struct forest *forest, struct blossom *blossom, int32_t tree, int32_t rate)
{
    int32_t number = (int32_t)(blossom - forest->family.blossoms);
    set_own_rate(forest, blossom, rate);
    set_vertex_rates(forest, blossom, rate);
    blossom->tree = tree;
    *APPEND(forest->members, forest->member_count) =
        (struct member){number, forest->first_member[tree]};
    forest->first_member[tree] = (int32_t)forest->member_count - 1;
    if (rate == SHRINKING && blossom->child != CHIMERA_NONE)
        event_push(&forest->queue, (struct event){blossom->value_at_zero, ~number});
}

/* All rates drop before any rises, since that saves events within the tree. */
static void dissolve_tree(struct forest *forest, int32_t tree, int32_t rate)
{
    for (int32_t i = forest->first_member[tree]; i != CHIMERA_NONE; i = forest->members[i].next) {
        struct blossom *blossom = &forest->family.blossoms[forest->members[i].blossom];
        if (blossom->rate == rate && blossom->tree == tree) {
            set_own_rate(forest, blossom, UNLABELLED);
            set_vertex_rates(forest, blossom, UNLABELLED);
        }
    }
}

static void match_up_to_root(const struct blossom_family *family, int32_t arc)
{
    for (;;) {
        struct blossom *even = blossom_at_tail(family, arc);
        int32_t earlier = even->mate_arc;
        even->mate_arc = arc;
        if (earlier == CHIMERA_NONE)
            return;
        struct blossom *odd = blossom_at_head(family, earlier);
        odd->mate_arc = odd->parent_arc;
        arc = odd->parent_arc ^ 1;
    }
}

static void augment(struct forest *forest, int32_t arc, int32_t first_tree, int32_t second_tree)
{
    match_up_to_root(&forest->family, arc);
    match_up_to_root(&forest->family, arc ^ 1);
    for (int32_t rate = GROWING; rate >= SHRINKING; rate -= 2) {
        dissolve_tree(forest, first_tree, rate);
        dissolve_tree(forest, second_tree, rate);
    }
    forest->tree_count -= 2;
}

static int32_t upward_arc(const struct blossom *blossom)
{
    return blossom->rate == GROWING ? blossom->mate_arc : blossom->parent_arc;
}

/* The two paths take turns, so that neither is followed far past the meeting point. */
static struct blossom *common_ancestor(struct forest *forest, int32_t arc)
{
    const struct blossom_family *family = &forest->family;
    struct blossom *climbers[] = {blossom_at_tail(family, arc), blossom_at_head(family, arc)};
    int64_t stamp = ++forest->cycle_count;
    for (int turn = 0;; turn ^= 1) {
        struct blossom *blossom = climbers[turn];
        if (!blossom)
            continue;
        if (blossom->seen_at == stamp)
            return blossom;
        blossom->seen_at = stamp;
        int32_t upward = upward_arc(blossom);
        climbers[turn] = upward == CHIMERA_NONE ? NULL : blossom_at_head(family, upward);
    }
}

static void make_siblings(const struct blossom_family *family, int32_t arc)
{
    struct blossom *tail = blossom_at_tail(family, arc);
    tail->sibling = (int32_t)(blossom_at_head(family, arc) - family->blossoms);
    tail->sibling_arc = arc;
}

/* The arc closes an odd cycle in a tree. */
static void form_blossom(struct forest *forest, int32_t arc)
{
    struct blossom_family *family = &forest->family;
    struct blossom *base = common_ancestor(forest, arc), *child = base;
    make_siblings(family, arc);
    for (int side = 0; side < 2; side++)
        for (struct blossom *blossom = blossom_at_head(family, arc ^ side); blossom != base;
             blossom = blossom_at_head(family, upward_arc(blossom)))
            make_siblings(family, upward_arc(blossom) ^ side);
    struct blossom *cycle = shrink_cycle(family, base);
    do {
        set_own_rate(forest, child, UNLABELLED);
        set_vertex_rates(forest, child, GROWING);
    } while ((child = next_sibling(family, child)) != base);
    put_in_tree(forest, cycle, base->tree, GROWING);
}

/* The way of even length from the cycle's entry to its base stays in the tree. */
static void expand_odd_blossom(struct forest *forest, struct blossom *cycle)
{
    struct blossom_family *family = &forest->family;
    set_own_rate(forest, cycle, UNLABELLED);
    struct blossom *base = expand_blossom(family, cycle);
    struct blossom *entry = blossom_at_tail(family, cycle->parent_arc);
    bool runs_forward = entry != base && entry->mate_arc == entry->sibling_arc;
    struct blossom *odd = runs_forward ? entry : base, *last = runs_forward ? base : entry;
    entry->parent_arc = cycle->parent_arc;
    while (odd != last) {
        struct blossom *even = next_sibling(family, odd), *next = next_sibling(family, even);
        if (runs_forward)
            next->parent_arc = even->sibling_arc ^ 1;
        else
            odd->parent_arc = odd->sibling_arc;
        put_in_tree(forest, odd, cycle->tree, SHRINKING);
        put_in_tree(forest, even, cycle->tree, GROWING);
        odd = next;
    }
    put_in_tree(forest, last, cycle->tree, SHRINKING);
    for (struct blossom *child = last; (child = next_sibling(family, child))->rate == UNLABELLED;)
        set_vertex_rates(forest, child, UNLABELLED);
}

static void follow_tight_link(struct forest *forest, int32_t link)
{
    const struct blossom_family *family = &forest->family;
    int32_t arc = 2 * link + (blossom_at_tail(family, 2 * link)->rate != GROWING);
    struct blossom *tail = blossom_at_tail(family, arc), *head = blossom_at_head(family, arc);
    if (head->rate == UNLABELLED) {
        head->parent_arc = arc ^ 1;
        put_in_tree(forest, head, tail->tree, SHRINKING);
        put_in_tree(forest, blossom_at_head(family, head->mate_arc), tail->tree, GROWING);
    } else if (head->tree == tail->tree) {
        form_blossom(forest, arc);
    } else {
        augment(forest, arc, tail->tree, head->tree);
    }
}

static void handle(struct forest *forest, struct event event)
{
    if (event.subject < 0) {
        struct blossom *cycle = &forest->family.blossoms[~event.subject];
        if (cycle->rate == SHRINKING && cycle->value_at_zero == event.time)
            expand_odd_blossom(forest, cycle);
    } else if (forest->due_times[event.subject] == event.time) {
        forest->due_times[event.subject] = NEVER;
        if (tight_time(forest, event.subject) == event.time)
            follow_tight_link(forest, event.subject);
        else
            schedule_link(forest, event.subject);
    }
}

/* Links that cost nothing are matched greedily, and a tree starts at each vertex that is left. */
static struct forest forest_make(const struct matching_problem *problem)
{
    size_t count = (size_t)problem->vertex_count;
    struct forest forest = {blossom_family_make(problem),
                            .first_arc = allocate(count, sizeof(int32_t)),
                            .next_arc = allocate(2 * problem->link_count, sizeof(int32_t)),
                            .due_times = allocate(problem->link_count, sizeof(int64_t)),
                            .first_member = allocate(count, sizeof(int32_t))};
    struct blossom *singles = forest.family.blossoms;
    for (size_t vertex = 0; vertex < count; vertex++)
        forest.first_arc[vertex] = forest.first_member[vertex] = CHIMERA_NONE;
    for (int32_t link = 0; link < (int32_t)problem->link_count; link++) {
        const int32_t *ends = problem->links[link].ends;
        bool is_taken = problem->links[link].cost == 0 &&
                        singles[ends[0]].mate_arc == CHIMERA_NONE &&
                        singles[ends[1]].mate_arc == CHIMERA_NONE;
        for (int32_t side = 0, arc = 2 * link; side < 2; side++, arc++) {
            forest.next_arc[arc] = forest.first_arc[ends[side]];
            forest.first_arc[ends[side]] = arc;
            singles[ends[side]].mate_arc = is_taken ? arc : singles[ends[side]].mate_arc;
        }
        forest.due_times[link] = NEVER;
    }
    for (int32_t vertex = 0; vertex < problem->vertex_count; vertex++) {
        if (singles[vertex].mate_arc == CHIMERA_NONE) {
            put_in_tree(&forest, &singles[vertex], vertex, GROWING);
            forest.tree_count++;
        }
    }
    return forest;
}

static void forest_free(struct forest *forest)
{
    blossom_family_free(&forest->family);
    event_queue_free(&forest->queue);
    free(forest->first_arc);
    free(forest->next_arc);
    free(forest->due_times);
    free(forest->first_member);
    free(forest->members);
}

bool match_perfectly(chimera_host *host, const struct matching_problem *problem, bool *is_matched,
                     struct odd_sets *dual)
{
    struct forest forest = forest_make(problem);
    struct event event;
    for (int64_t count = 0; forest.tree_count > 0 && event_pop(&forest.queue, &event); count++) {
        if (count % EVENTS_BETWEEN_POLLS == 0 && host->should_stop(host))
            break;
        handle(&forest, event);
    }
    bool is_perfect = forest.tree_count == 0;
    if (is_perfect) {
        *dual = expand_all_blossoms(&forest.family);
        for (int32_t link = 0; link < (int32_t)problem->link_count; link++)
            is_matched[link] =
                forest.family.blossoms[problem->links[link].ends[0]].mate_arc == 2 * link;
    }
    forest_free(&forest);
    return is_perfect;
}
