/* A depth-first search orients tree edges away from the root, and back edges towards it. The graph
 * is planar if the back edges can be put left and right of the tree so that none cross. A second
 * search finds those sides, and a third turns them into the order of the edges round each spin. */
#include "embedding.h"

#include "lib/base/memory.h"

enum { NONE = CHIMERA_NONE, LEFT = 0, RIGHT = 1, STEPS_BETWEEN_POLLS = 1 << 16 };

/* An edge's return edges are the back edges that lead from it, or its subtree, past its tail. */
struct edge {
    int32_t tail, head;
    int32_t lowpoint, second_lowpoint; /* the least heights that its return edges reach */
    int32_t nesting;                   /* orders the edges that leave one spin */
    int32_t lowest_return;             /* the edge that reaches the lowpoint */
    int32_t stack_bottom;              /* how many conflicts there were before it */
    int32_t reference;                 /* its side is relative to that of this edge, or NONE */
    bool is_left;
    /* Arc 2 * edge leaves the tail, and 2 * edge + 1 the head. These are its neighbours there. */
    int32_t beside[2][2];
};

struct node {
    int32_t height; /* from 1 */
    int32_t parent_edge, next_position;
    int32_t child_arcs[2]; /* by side: the arc beside which the next back edge comes in */
};

/* Return edges on one side, linked by `reference` from the highest to the lowest. */
struct interval {
    int32_t low, high;
};

/* The two must lie on different sides. */
struct conflict {
    struct interval sides[2];
};

static const struct conflict no_conflict = {{{NONE, NONE}, {NONE, NONE}}};

struct embedding {
    chimera_host *host;
    const chimera_model *model;
    struct node *nodes;
    struct edge *edges;
    int32_t *incident; /* as the model's neighbour_edges, but sorted */
    struct conflict *stack;
    int32_t stack_size;
    int64_t step_count;
};

static int32_t least(int32_t first, int32_t second)
{
    return first < second ? first : second;
}

static bool is_tree_edge(const struct embedding *graph, int32_t edge)
{
    return graph->nodes[graph->edges[edge].head].parent_edge == edge;
}

static void orient(struct embedding *graph, int32_t edge, int32_t tail)
{
    int32_t head = graph->model->edges[edge].u ^ graph->model->edges[edge].v ^ tail;
    int32_t height = graph->nodes[tail].height;
    if (graph->nodes[head].height == 0)
        graph->nodes[head] = (struct node){height + 1, edge};
    graph->edges[edge] = (struct edge){tail, head, least(height, graph->nodes[head].height), height,
                                       .reference = NONE};
}

typedef void enter_edge(struct embedding *graph, int32_t edge);
typedef bool leave_edge(struct embedding *graph, int32_t edge);

static bool search_from(struct embedding *graph, int32_t root, enter_edge *enter, leave_edge *leave)
{
    const int32_t *row_start = graph->model->row_start;
    graph->nodes[root] = (struct node){1, NONE, row_start[root]};
    for (int32_t spin = root;
         spin != root || graph->nodes[root].next_position < row_start[root + 1];) {
        if (++graph->step_count % STEPS_BETWEEN_POLLS == 0 && graph->host->should_stop(graph->host))
            return false;
        struct node *node = &graph->nodes[spin];
        int32_t edge = node->parent_edge;
        if (node->next_position < row_start[spin + 1]) {
            edge = graph->incident[node->next_position++];
            if (graph->edges[edge].lowpoint == 0)
                orient(graph, edge, spin);
            if (graph->edges[edge].tail != spin)
                continue;
            if (enter)
                enter(graph, edge);
            if (is_tree_edge(graph, edge)) {
                spin = graph->edges[edge].head;
                graph->nodes[spin].next_position = row_start[spin];
                continue;
            }
        }
        spin = graph->edges[edge].tail;
        if (leave && !leave(graph, edge))
            return false;
    }
    return true;
}

/* Calls `enter` before an edge's subtree and `leave` after it, until that returns false. Either may
 * be NULL. The first search orients the edges. */
static bool search_depth_first(struct embedding *graph, enter_edge *enter, leave_edge *leave)
{
    for (int32_t root = 0; root < graph->model->spin_count; root++)
        if (graph->nodes[root].height <= 1 && !search_from(graph, root, enter, leave))
            return false;
    return true;
}

static bool pass_lowpoints_on(struct embedding *graph, int32_t number)
{
    struct edge *edge = &graph->edges[number];
    const struct node *tail = &graph->nodes[edge->tail];
    edge->nesting = 2 * edge->lowpoint + (edge->second_lowpoint < tail->height);
    if (tail->parent_edge == NONE)
        return true;
    struct edge *parent = &graph->edges[tail->parent_edge];
    int32_t lowpoint = least(edge->lowpoint, parent->lowpoint);
    parent->second_lowpoint =
        least(edge->lowpoint > lowpoint ? edge->lowpoint : edge->second_lowpoint,
              parent->lowpoint > lowpoint ? parent->lowpoint : parent->second_lowpoint);
    parent->lowpoint = lowpoint;
    return true;
}

static int compare_nesting(const void *first, const void *second, void *context)
{
    const struct edge *edges = context;
    int32_t left = *(const int32_t *)first, right = *(const int32_t *)second;
    return edges[left].nesting != edges[right].nesting ? edges[left].nesting - edges[right].nesting
                                                       : left - right;
}

static void sort_by_nesting(struct embedding *graph)
{
    const int32_t *row_start = graph->model->row_start;
    for (int32_t spin = 0; spin < graph->model->spin_count; spin++)
        qsort_r(graph->incident + row_start[spin], (size_t)(row_start[spin + 1] - row_start[spin]),
                sizeof *graph->incident, compare_nesting, graph->edges);
}

static void push_back_edge(struct embedding *graph, int32_t edge)
{
    graph->edges[edge].stack_bottom = graph->stack_size;
    graph->edges[edge].lowest_return = is_tree_edge(graph, edge) ? NONE : edge;
    if (!is_tree_edge(graph, edge))
        graph->stack[graph->stack_size++] = (struct conflict){{{NONE, NONE}, {edge, edge}}};
}

static void extend_down(struct embedding *graph, struct interval *upper, struct interval lower)
{
    if (lower.high == NONE)
        return;
    *(upper->high == NONE ? &upper->high : &graph->edges[upper->low].reference) = lower.high;
    upper->low = lower.low;
}

static bool reaches_above(const struct embedding *graph, struct interval interval, int32_t height)
{
    return interval.high != NONE && graph->edges[interval.high].lowpoint > height;
}

/* The edge's own return edges go on one side, and those of earlier edges from the same spin that
 * end above its lowpoint on the other. Returns false if they cannot. */
static bool add_constraints(struct embedding *graph, const struct edge *edge,
                            const struct edge *parent)
{
    struct conflict merged = no_conflict;
    while (graph->stack_size > edge->stack_bottom) {
        const struct interval *sides = graph->stack[--graph->stack_size].sides;
        if (sides[LEFT].high != NONE && sides[RIGHT].high != NONE)
            return false;
        struct interval own = sides[sides[LEFT].high == NONE];
        if (graph->edges[own.low].lowpoint > parent->lowpoint)
            extend_down(graph, &merged.sides[RIGHT], own);
        else
            graph->edges[own.low].reference = parent->lowest_return;
    }
    for (; graph->stack_size > 0; graph->stack_size--) {
        const struct interval *sides = graph->stack[graph->stack_size - 1].sides;
        bool left_crosses = reaches_above(graph, sides[LEFT], edge->lowpoint),
             right_crosses = reaches_above(graph, sides[RIGHT], edge->lowpoint);
        if (left_crosses && right_crosses)
            return false;
        if (!left_crosses && !right_crosses)
            break;
        extend_down(graph, &merged.sides[RIGHT], sides[left_crosses]);
        extend_down(graph, &merged.sides[LEFT], sides[right_crosses]);
    }
    if (merged.sides[LEFT].high != NONE || merged.sides[RIGHT].high != NONE)
        graph->stack[graph->stack_size++] = merged;
    return true;
}

/* Drops the back edges that end at a tree edge's tail. The edge then takes the side of the highest
 * return edge that is left. */
static void trim_back_edges(struct embedding *graph, struct edge *edge)
{
    struct edge *edges = graph->edges;
    for (; graph->stack_size > edge->stack_bottom; graph->stack_size--) {
        struct interval *sides = graph->stack[graph->stack_size - 1].sides;
        for (int side = LEFT; side <= RIGHT; side++) {
            struct interval *own = &sides[side];
            while (own->high != NONE && edges[own->high].head == edge->tail)
                own->high = edges[own->high].reference;
            if (own->high == NONE && own->low != NONE) {
                edges[own->low].reference = sides[!side].low;
                edges[own->low].is_left = sides[!side].low != NONE;
                own->low = NONE;
            }
        }
        int32_t right = sides[RIGHT].high;
        edge->reference = right == NONE || reaches_above(graph, sides[LEFT], edges[right].lowpoint)
                              ? sides[LEFT].high
                              : right;
        if (edge->reference != NONE)
            return;
    }
}

static bool constrain_sides(struct embedding *graph, int32_t number)
{
    struct edge *edge = &graph->edges[number];
    const struct node *tail = &graph->nodes[edge->tail];
    if (is_tree_edge(graph, number))
        trim_back_edges(graph, edge);
    if (edge->lowpoint == tail->height)
        return true;
    struct edge *parent = &graph->edges[tail->parent_edge];
    if (parent->lowest_return != NONE)
        return add_constraints(graph, edge, parent);
    parent->lowest_return = edge->lowest_return;
    return true;
}

/* Follows the references, and gives the nesting the sign of the side. */
static void resolve_sides(struct embedding *graph)
{
    struct edge *edges = graph->edges;
    for (int32_t first = 0; first < graph->model->edge_count; first++) {
        bool is_left = false;
        for (int32_t edge = first; edge != NONE; edge = edges[edge].reference)
            is_left ^= edges[edge].is_left;
        for (int32_t edge = first; edge != NONE;) {
            struct edge relative = edges[edge];
            edges[edge].is_left = is_left;
            edges[edge].reference = NONE;
            is_left ^= relative.is_left;
            edge = relative.reference;
        }
        edges[first].nesting *= edges[first].is_left ? -1 : 1;
    }
}

static int32_t *beside(const struct embedding *graph, int32_t arc)
{
    return graph->edges[arc / 2].beside[arc % 2];
}

/* `neighbour` is NONE for a spin's first arc. */
static void insert_arc(const struct embedding *graph, int32_t arc, int32_t neighbour, int side)
{
    int32_t other = neighbour == NONE ? neighbour = arc : beside(graph, neighbour)[side];
    beside(graph, arc)[side] = other;
    beside(graph, arc)[!side] = neighbour;
    beside(graph, neighbour)[side] = beside(graph, other)[!side] = arc;
}

/* Round a spin come the edge from its parent, and then the edges that leave it, from left to right.
 * A back edge comes in beside the tree edge through which the search has left its head. No cycle
 * joins two subtrees of a root, so each is drawn by itself. */
static void place_edge(struct embedding *graph, int32_t number)
{
    const struct edge *edge = &graph->edges[number];
    struct node *tail = &graph->nodes[edge->tail], *head = &graph->nodes[edge->head];
    insert_arc(graph, 2 * number, tail->parent_edge == NONE ? NONE : 2 * tail->parent_edge + 1,
               LEFT);
    if (is_tree_edge(graph, number)) {
        insert_arc(graph, 2 * number + 1, NONE, LEFT);
        tail->child_arcs[LEFT] = tail->child_arcs[RIGHT] = 2 * number;
    } else {
        insert_arc(graph, 2 * number + 1, head->child_arcs[!edge->is_left], !edge->is_left);
        if (edge->is_left)
            head->child_arcs[LEFT] = 2 * number + 1;
    }
}

static void trace_faces(const struct embedding *graph, struct faces *faces)
{
    for (int32_t first = 0; first < 2 * graph->model->edge_count; first++) {
        int32_t arc = first;
        faces->count += !faces->of_edge[arc / 2][arc % 2];
        for (; !faces->of_edge[arc / 2][arc % 2]; arc = beside(graph, arc ^ 1)[LEFT])
            faces->of_edge[arc / 2][arc % 2] = faces->count - 1;
    }
    for (int32_t edge = 0; edge < graph->model->edge_count; edge++)
        if (faces->of_edge[edge][0] == faces->of_edge[edge][1]) /* a bridge */
            faces->of_edge[edge][0] = faces->of_edge[edge][1] = 0;
}

bool embed_in_plane(chimera_host *host, const chimera_model *model, struct faces *faces)
{
    size_t edge_count = (size_t)model->edge_count;
    struct embedding graph = {host,
                              model,
                              allocate((size_t)model->spin_count, sizeof(struct node)),
                              allocate(edge_count, sizeof(struct edge)),
                              duplicate(model->neighbour_edges, 2 * edge_count, sizeof(int32_t)),
                              allocate(edge_count, sizeof(struct conflict))};
    bool is_planar = search_depth_first(&graph, NULL, pass_lowpoints_on);
    if (is_planar) {
        sort_by_nesting(&graph);
        is_planar = search_depth_first(&graph, push_back_edge, constrain_sides);
    }
    if (is_planar) {
        resolve_sides(&graph);
        sort_by_nesting(&graph);
        is_planar = search_depth_first(&graph, place_edge, NULL);
    }
    if (is_planar)
        trace_faces(&graph, faces);
    free(graph.nodes);
    free(graph.edges);
    free(graph.incident);
    free(graph.stack);
    return is_planar;
}
