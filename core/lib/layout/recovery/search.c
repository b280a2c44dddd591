/* Grows each component from a root, one spin at a time. From a dead end it jumps back to the latest
 * choice that had a part in it (conflict-directed backjumping). */
#include "lib/layout/recovery/board.h"

#include "lib/base/memory.h"

#include <sys/param.h>

/* A search earns steps for each spin that it has ever had placed at once. It can save up only so
 * many, beside one to place each spin again, or a large graph would be stuck at its end for long.
 */
enum { STEPS_PER_SPIN = 100, MOST_SAVED_STEPS = 1 << 20, UNORDERED_ROOTS = 4 };

/* Spins that have no choice go first, and those with the least to guide them last. */
enum urgency { FORCED, IN_FRAGMENT, LOOSE, URGENCIES };

struct queue_state {
    int32_t heads[URGENCIES], tails[URGENCIES];
};

/* The placing of one spin. */
struct level {
    int32_t spin;
    unsigned tried; /* a bit for each choice */
    struct queue_state queues;
    size_t first_cause; /* of the failure of the choices that were tried */
};

struct search {
    struct board board;
    int32_t *queues[URGENCIES];
    struct queue_state state;
    struct level *levels;
    int32_t depth; /* how many spins are placed */
    int32_t *causes;
    size_t cause_count, cause_capacity;
    struct blame blame;
    bool *has_hint; /* the spin was placed before, and tries that place first */
    int64_t steps_left;
};

static void enqueue_neighbours(struct search *search, const struct vertex *vertex)
{
    for (int32_t i = 0; i < vertex->degree; i++) {
        int32_t spin = vertex->neighbours[i];
        const struct vertex *other = &search->board.vertices[spin];
        if (search->board.is_placed[spin])
            continue;
        enum urgency urgency = FORCED;
        if (other->fragment != vertex->fragment &&
            __builtin_popcount(board_choices(&search->board, spin, NULL).allowed) > 1)
            urgency = other->fragment_size > 1 ? IN_FRAGMENT : LOOSE;
        search->queues[urgency][search->state.tails[urgency]++] = spin;
    }
}

static int32_t dequeue(struct search *search)
{
    struct queue_state *state = &search->state;
    for (int urgency = FORCED; urgency < URGENCIES; urgency++) {
        while (state->heads[urgency] < state->tails[urgency]) {
            int32_t spin = search->queues[urgency][state->heads[urgency]++];
            if (!search->board.is_placed[spin])
                return spin;
        }
    }
    return CHIMERA_NONE;
}

static bool place_next_choice(struct search *search)
{
    struct level *level = &search->levels[search->depth];
    const struct vertex *vertex = &search->board.vertices[level->spin];
    struct choices choices = board_choices(&search->board, level->spin, NULL);
    unsigned open = choices.allowed & ~level->tried;
    if (open == 0)
        return false;
    int choice = __builtin_ctz(open);
    for (int i = 0; i < MOST_CHOICES && search->has_hint[level->spin]; i++)
        if ((open >> i & 1) && in_same_half(choices.places[i], vertex->place))
            choice = i;
    level->tried |= 1U << choice;
    search->has_hint[level->spin] = true;
    search->state = level->queues;
    board_place(&search->board, level->spin, choices.places[choice]);
    search->depth++;
    enqueue_neighbours(search, vertex);
    return true;
}

/* Hands the blame to the current level, for when it runs out of choices. */
static void keep_causes(struct search *search)
{
    struct blame *blame = &search->blame;
    if (search->cause_count + (size_t)blame->count > search->cause_capacity) {
        search->cause_capacity = 2 * (search->cause_count + (size_t)blame->count);
        search->causes = reallocate(search->causes, search->cause_capacity, sizeof(int32_t));
    }
    for (int32_t i = 0; i < blame->count; i++) {
        if (blame->has[blame->spins[i]])
            search->causes[search->cause_count++] = blame->spins[i];
        blame->has[blame->spins[i]] = false;
    }
    search->steps_left -= blame->count / CELL_QUBITS;
    blame->count = 0;
}

/* From a level without a choice left, to the latest that is to blame and has one. */
static bool jump_back(struct search *search)
{
    struct blame *blame = &search->blame;
    for (bool is_to_blame = true;;) {
        const struct level *level = &search->levels[search->depth];
        if (is_to_blame)
            board_choices(&search->board, level->spin, blame);
        for (size_t i = level->first_cause; is_to_blame && i < search->cause_count; i++)
            blame_add(blame, search->causes[i]);
        search->cause_count = level->first_cause;
        if (search->depth == 0)
            break;
        level = &search->levels[--search->depth];
        board_remove(&search->board, level->spin);
        is_to_blame = blame->has[level->spin];
        blame->has[level->spin] = false;
        if (is_to_blame &&
            (board_choices(&search->board, level->spin, NULL).allowed & ~level->tried)) {
            keep_causes(search);
            return true;
        }
    }
    blame->count = 0;
    return false;
}

/* Leaves the board empty, and the places in the vertices. */
static bool grow(struct search *search, const struct component *component, int32_t root)
{
    for (int32_t i = 0; i < component->size; i++)
        search->has_hint[component->spins[i]] = false;
    search->state = (struct queue_state){{0}};
    search->cause_count = 0;
    search->steps_left = STEPS_PER_SPIN;
    int32_t deepest = 0;
    for (int32_t spin = root; spin != CHIMERA_NONE && search->steps_left-- > 0;) {
        search->levels[search->depth] = (struct level){spin, 0, search->state, search->cause_count};
        if (!place_next_choice(search) && !(jump_back(search) && place_next_choice(search)))
            break;
        for (; deepest < search->depth; deepest++)
            search->steps_left =
                MIN(search->steps_left + STEPS_PER_SPIN, MOST_SAVED_STEPS + deepest);
        spin = dequeue(search);
    }
    bool is_complete = search->depth == component->size;
    while (search->depth > 0)
        board_remove(&search->board, search->levels[--search->depth].spin);
    return is_complete;
}

/* The first spin of a largest fragment, within one of several parts of the component. */
static int32_t choose_root(const struct vertex *vertices, const struct component *component,
                           int32_t part, int32_t part_count)
{
    int32_t first = part * component->size / part_count, root = component->spins[first];
    for (int32_t i = first; i < (part + 1) * component->size / part_count; i++)
        if (vertices[component->spins[i]].fragment_size > vertices[root].fragment_size)
            root = component->spins[i];
    return root;
}

static bool place_component(struct search *search, const struct component *component)
{
    const struct vertex *vertices = search->board.vertices;
    search->board.keeps_order = true;
    bool is_placed = grow(search, component, choose_root(vertices, component, 0, 1));
    search->board.keeps_order = false;
    for (int32_t part = 0; part < UNORDERED_ROOTS && !is_placed; part++)
        is_placed =
            grow(search, component, choose_root(vertices, component, part, UNORDERED_ROOTS));
    return is_placed;
}

bool coupler_graph_place(struct coupler_graph *graph)
{
    size_t count = (size_t)graph->spin_count;
    struct search search = {
        board_start(graph), .levels = allocate(count, sizeof(struct level)),
        .blame = {allocate(count, sizeof(bool)), allocate(count, sizeof(int32_t))},
        .has_hint = allocate(count, sizeof(bool))};
    /* Each edge queues one of its ends. */
    for (int urgency = FORCED; urgency < URGENCIES; urgency++)
        search.queues[urgency] = reallocate(NULL, count * MOST_COUPLERS / 2, sizeof(int32_t));
    bool is_placed = true;
    for (int32_t i = 0; i < graph->component_count && is_placed; i++)
        is_placed = place_component(&search, &graph->components[i]);
    void *parts[] = {
        search.queues[FORCED], search.queues[IN_FRAGMENT], search.queues[LOOSE], search.levels,
        search.causes,         search.blame.has,           search.blame.spins,   search.has_hint};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    board_free(&search.board);
    return is_placed;
}
