#include "ascent.h"

#include "groups.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"

#include <assert.h>
#include <string.h>

/* An entry this many temperatures above the best has a probability of 2 to the minus that. */
#define LIKELY_REACH 12
/* One half would make a share and its edge agree. More overshoots, which momentum does better. */
#define EXCHANGE_RATE 0.45F
/* In temperatures: the furthest that one step of momentum moves an entry. */
#define MOMENTUM_REACH 50

struct ascent ascent_start(chimera_host *host, struct team *team, struct relaxation *relaxation)
{
    return (struct ascent){host, team, relaxation,
                           allocate_aligned((size_t)team->size, sizeof(struct workspace))};
}

void ascent_free(struct ascent *ascent)
{
    for (int32_t member = 0; member < ascent->team->size; member++) {
        free(ascent->workspaces[member].backward);
        free(ascent->workspaces[member].trail.marks);
    }
    free(ascent->workspaces);
}

double ascent_work(const struct ascent *ascent)
{
    double work = 0;
    for (int32_t member = 0; member < ascent->team->size; member++)
        work += ascent->workspaces[member].work;
    return work;
}

/* One cycle's turn. Messages are tables from a variable's states to those of the first variable:
 * the soft minimum of the shares between the two, going forward from the first or on to it. */
struct visit {
    struct relaxation *relaxation;
    const struct cycle *cycle;
    struct workspace *space;
    struct smoothing smoothing;
    chimera_host *host;
    struct trail *trail;
    bool is_going_back;
    const struct states *first;
};

static const struct states *states_at(const struct visit *visit, int32_t position)
{
    return &visit->relaxation
                ->variables[visit->cycle->legs[position % visit->cycle->length].variable]
                .states;
}

/* Whether the rows of the leg's table are those of its own variable, or of the next if not. */
static bool runs_forward(const struct visit *visit, int32_t position)
{
    const struct cycle_leg *leg = &visit->cycle->legs[position];
    return visit->relaxation->edges[leg->edge].ends[0] == leg->variable;
}

static void multiply(const struct visit *visit, const struct product *product, float *result)
{
    visit->relaxation->kernels->multiply(product, visit->smoothing, result);
    visit->space->work += product->rows->count * product->inner->count * product->width >>
                          visit->smoothing.is_mirrored;
}

/* The message at one end of a leg, from that at the other. NULL stands for the first variable. */
static const float *pass_message(const struct visit *visit, int32_t position, bool forward,
                                 const float *message, float *result)
{
    const struct states *from = states_at(visit, position + !forward),
                        *to = states_at(visit, position + forward);
    const float *share = visit->cycle->legs[position].share.now;
    bool has_target_rows = runs_forward(visit, position) != forward;
    if (message) {
        struct product product = {
            to,
            from,
            visit->first->width,
            share,
            message,
            has_target_rows ? from->width : 1,
            has_target_rows ? 1 : to->width,
            visit->relaxation->edges[visit->cycle->legs[position].edge].likely[!has_target_rows]};
        multiply(visit, &product, result);
    } else if (has_target_rows) {
        return share;
    } else {
        visit->relaxation->kernels->transpose(share, from->width, to->width, result);
    }
    return result;
}

static const float *turned(const struct visit *visit, const float *table, const struct states *rows,
                           const struct states *columns, float *result)
{
    visit->relaxation->kernels->transpose(table, rows->width, columns->width, result);
    return result;
}

/* What the other legs add to each entry of this one's table. `forward` is the message at its start,
 * and `backward` those at its start and end. */
static const float *rest_of_cycle(const struct visit *visit, int32_t position, const float *forward,
                                  const float *const *backward)
{
    struct workspace *space = visit->space;
    const struct states *start = states_at(visit, position), *end = states_at(visit, position + 1);
    bool is_forward = runs_forward(visit, position);
    if (!forward)
        return is_forward ? turned(visit, backward[1], end, start, space->turned) : backward[1];
    if (!backward[1])
        return is_forward ? forward : turned(visit, forward, start, end, space->turned);
    uint64_t likely[MAX_STATES];
    visit->relaxation->kernels->find_likely(start, visit->first, forward, backward[0],
                                            LIKELY_REACH * visit->smoothing.temperature, likely);
    struct product product = {start,
                              visit->first,
                              end->width,
                              forward,
                              turned(visit, backward[1], end, visit->first, space->turned),
                              visit->first->width,
                              1,
                              likely};
    multiply(visit, &product, space->rest);
    return is_forward ? space->rest : turned(visit, space->rest, start, end, space->turned);
}

/* False if the run is stopped first. */
static bool await_turn(chimera_host *host, const struct edge *edge, unsigned turn)
{
    while (atomic_load_explicit(&edge->turn, memory_order_acquire) != turn) {
        if (host->should_stop(host))
            return false;
        sched_yield();
    }
    return true;
}

static void update_leg(const struct visit *visit, int32_t position, const float *forward,
                       const float *const *backward)
{
    const struct cycle_leg *leg = &visit->cycle->legs[position];
    struct edge *edge = &visit->relaxation->edges[leg->edge];
    struct shared_table table = {edge_states(visit->relaxation, edge, 0),
                                 edge_states(visit->relaxation, edge, 1), edge->table,
                                 leg->share.now, edge->best_entry};
    const float *rest = rest_of_cycle(visit, position, forward, backward);
    struct trail *trail = visit->trail;
    if (visit->is_going_back && !await_turn(visit->host, edge, trail->marks[--trail->count]))
        return;
    edge_lock(edge);
    visit->relaxation->kernels->exchange(&table, rest, EXCHANGE_RATE);
    if (visit->is_going_back)
        edge->turn--;
    else
        *APPEND(trail->marks, trail->count) = ++edge->turn;
    edge_unlock(edge);
}

static void make_room(struct workspace *space, size_t size)
{
    if (size <= space->backward_size)
        return;
    free(space->backward);
    space->backward_size = 2 * size;
    space->backward = allocate_aligned(2 * size, sizeof(float));
}

/* The work grows with the states of the first variable, so the one with the fewest goes first. */
static void arrange_legs(const struct relaxation *relaxation, const struct cycle *cycle,
                         bool is_reversed, struct cycle_leg *legs)
{
    int32_t length = cycle->length, first = 0;
    assert(length > 1);
    for (int32_t i = 1; i < length; i++)
        if (relaxation->variables[cycle->legs[i].variable].states.count <
            relaxation->variables[cycle->legs[first].variable].states.count)
            first = i;
    for (int32_t i = 0; i < length; i++) {
        legs[i] = cycle->legs[(is_reversed ? first + length - 1 - i : first + i) % length];
        if (is_reversed)
            legs[i].variable = cycle->legs[(first + length - i) % length].variable;
    }
}

/* On a large grid the tables outgrow the cache, and are too short for the processor to fetch ahead
 * by itself. */
static void fetch_tables(const struct relaxation *relaxation, const struct cycle *cycle)
{
    enum { FLOATS_PER_LINE = 16 };
    for (const struct cycle_leg *leg = cycle->legs; leg < cycle->legs + cycle->length; leg++) {
        const struct edge *edge = &relaxation->edges[leg->edge];
        size_t size = edge_size(relaxation, edge);
        for (size_t i = 0; size <= CELL_STATES && i < size; i += FLOATS_PER_LINE) {
            __builtin_prefetch(leg->share.now + i, 1, 2);
            __builtin_prefetch(edge->table + i, 1, 2);
        }
    }
}

static void visit_cycle(const struct ascent *ascent, size_t index, int32_t member,
                        struct trail *trail, bool is_going_back)
{
    struct relaxation *relaxation = ascent->relaxation;
    const struct cycle *cycle = &relaxation->cycles[index];
    size_t next = is_going_back ? index - 1 : index + 1;
    if (next < relaxation->cycle_count)
        fetch_tables(relaxation, &relaxation->cycles[next]);
    struct cycle_leg legs[MAX_CYCLE_LENGTH];
    arrange_legs(relaxation, cycle, is_going_back, legs);
    struct visit visit = {relaxation,
                          &(struct cycle){cycle->length, legs},
                          &ascent->workspaces[member],
                          {ascent->temperature, relaxation->is_mirrored},
                          ascent->host,
                          trail,
                          is_going_back};
    visit.first = states_at(&visit, 0);
    int32_t length = visit.cycle->length;
    size_t size = 0;
    for (int32_t position = 1; position < length; position++)
        size += (size_t)states_at(&visit, position)->width * (size_t)visit.first->width;
    make_room(visit.space, size);
    const float *backward[MAX_CYCLE_LENGTH + 1], *forward = NULL;
    backward[length] = NULL;
    float *room = visit.space->backward;
    for (int32_t position = length - 1; position > 0; position--) {
        backward[position] = pass_message(&visit, position, false, backward[position + 1], room);
        room += (size_t)states_at(&visit, position)->width * (size_t)visit.first->width;
    }
    for (int32_t position = 0; position < length; position++) {
        update_leg(&visit, position, forward, backward + position);
        if (position + 1 < length)
            forward =
                pass_message(&visit, position, true, forward, visit.space->forward[position % 2]);
    }
}

static void go_forward(void *context, size_t index, int32_t member)
{
    const struct ascent *ascent = context;
    struct trail *trail = &ascent->workspaces[member].trail;
    if (ascent->host->should_stop(ascent->host))
        return;
    visit_cycle(ascent, index, member, trail, false);
    *APPEND(trail->marks, trail->count) = (unsigned)index;
}

static void go_back(void *context, size_t owner, int32_t member)
{
    const struct ascent *ascent = context;
    struct trail *trail = &ascent->workspaces[owner].trail;
    while (trail->count > 0 && !ascent->host->should_stop(ascent->host))
        visit_cycle(ascent, trail->marks[--trail->count], member, trail, true);
    trail->count = 0;
}

static void review_edge(void *context, size_t index, int32_t member)
{
    (void)member;
    const struct ascent *ascent = context;
    struct edge *edge = &ascent->relaxation->edges[index];
    const struct states *rows = edge_states(ascent->relaxation, edge, 0),
                        *columns = edge_states(ascent->relaxation, edge, 1);
    edge->best_entry = ascent->relaxation->kernels->find_likely(
        rows, columns, edge->table, NULL, LIKELY_REACH * ascent->temperature, edge->likely[0]);
    memset(edge->likely[1], 0, (size_t)columns->count * sizeof(uint64_t));
    for (int32_t row = 0; row < rows->count; row++)
        for (uint64_t likely = edge->likely[0][row]; likely; likely &= likely - 1)
            edge->likely[1][__builtin_ctzll(likely)] |= 1ULL << row;
}

static void visit_cell(void *context, size_t index, int32_t member)
{
    (void)member;
    const struct ascent *ascent = context;
    balance_groups(ascent->relaxation, &ascent->relaxation->cells[index], ascent->temperature,
                   EXCHANGE_RATE);
}

static void push_cycle(void *context, size_t index, int32_t member)
{
    (void)member;
    const struct ascent *ascent = context;
    const struct relaxation *relaxation = ascent->relaxation;
    const struct cycle *cycle = &relaxation->cycles[index];
    if (index + 1 < relaxation->cycle_count)
        fetch_tables(relaxation, cycle + 1);
    for (const struct cycle_leg *leg = cycle->legs; leg < cycle->legs + cycle->length; leg++) {
        struct edge *edge = &relaxation->edges[leg->edge];
        edge_lock(edge);
        relaxation->kernels->push_on(leg->share.now, leg->share.before, edge->table,
                                     edge_size(relaxation, edge), ascent->momentum);
        edge_unlock(edge);
    }
}

static void push_cell(void *context, size_t index, int32_t member)
{
    (void)member;
    const struct ascent *ascent = context;
    push_groups(ascent->relaxation, &ascent->relaxation->cells[index], ascent->momentum);
}

static void sweep_both_ways(struct ascent *ascent)
{
    const struct relaxation *relaxation = ascent->relaxation;
    size_t grouped_count = relaxation->has_groups ? relaxation->cell_count : 0;
    team_for(ascent->team, grouped_count, visit_cell, ascent);
    team_for(ascent->team, relaxation->edge_count, review_edge, ascent);
    team_for(ascent->team, relaxation->cycle_count, go_forward, ascent);
    team_for(ascent->team, (size_t)ascent->team->size, go_back, ascent);
    team_for(ascent->team, grouped_count, visit_cell, ascent);
    ascent->sweep_count += 2;
    ascent->visit_count += 2 * (double)relaxation->cycle_count;
}

void ascent_advance(struct ascent *ascent, float momentum)
{
    const struct relaxation *relaxation = ascent->relaxation;
    double started = wall_seconds();
    ascent->momentum = (struct momentum){momentum, MOMENTUM_REACH * ascent->temperature};
    team_for(ascent->team, relaxation->has_groups ? relaxation->cell_count : 0, push_cell, ascent);
    team_for(ascent->team, relaxation->cycle_count, push_cycle, ascent);
    sweep_both_ways(ascent);
    ascent->sweep_seconds += wall_seconds() - started;
}

void ascent_settle(struct ascent *ascent, int pair_count)
{
    for (int pair = 0; pair < pair_count; pair++)
        ascent_advance(ascent, 0);
}
