/* Dynamic programming over stages, which for a tour is the method of Bellman, Held and Karp. Of all
 * partial states with one key, only the cheapest goes on to the next stage. */
#include "common/parallel/memory_room.h"
#include "common/search/incumbent.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/wide_form.h"
#include "plan.h"

#include <string.h>

#define SECONDS_PER_STEP 1e-8
/* Of the steps that a plan allows: few keys are reached where the rows make a permutation. */
#define SHARE_OF_STEPS_TAKEN 0.05
#define MOST_STEPS 1e12
enum { KEYS_BETWEEN_CHECKS = 1 << 12, FIRST_SLOTS = 16, MOST_PARTIALS = 1 << 30 };

struct partial {
    wide_t cost; /* its energy above that of all spins down, in wide units */
    stage_key key;
    int32_t earlier, variable; /* the partial that it extends, and by what */
};

struct run {
    chimera_host *host;
    const chimera_model *model;
    struct plan plan;
    wide_t *linear_costs, *costs; /* by variable, and by place in the stage in hand */
    struct partial *partials;     /* stage by stage */
    size_t count, most;
    size_t first;    /* of those that the stage in hand has made */
    uint32_t *slots; /* a hash table of those, with 0 for none */
    size_t slot_count;
};

static uint32_t *slot_of(const struct run *run, stage_key key)
{
    size_t slot = random_scramble(key) & (run->slot_count - 1);
    while (run->slots[slot] && run->partials[run->slots[slot]].key != key)
        slot = (slot + 1) & (run->slot_count - 1);
    return &run->slots[slot];
}

static void make_table(struct run *run, size_t slot_count)
{
    free(run->slots);
    run->slots = allocate(run->slot_count = slot_count, sizeof *run->slots);
    for (size_t i = run->first; i < run->count; i++)
        *slot_of(run, run->partials[i].key) = (uint32_t)i;
}

static void offer(struct run *run, struct partial partial)
{
    uint32_t *slot = slot_of(run, partial.key);
    if (*slot) {
        if (partial.cost < run->partials[*slot].cost)
            run->partials[*slot] = partial;
        return;
    }
    *slot = (uint32_t)run->count;
    *APPEND(run->partials, run->count) = partial;
    if (2 * (run->count - run->first) > run->slot_count)
        make_table(run, 4 * run->slot_count);
}

/* Of each choice at the turn, with the earlier choices that the key holds. */
static void find_costs(struct run *run, int32_t turn, stage_key key)
{
    const chimera_model *model = run->model;
    const struct plan *plan = &run->plan;
    const chimera_constraint *row = plan->stages[turn].row;
    for (int32_t place = 0; place < row->entry_count; place++)
        run->costs[place] = run->linear_costs[row->entries[place].variable];
    for (const struct stage *earlier = plan->stages; earlier < plan->stages + turn; earlier++) {
        if (earlier->last_coupled < turn)
            continue;
        const int32_t spin =
            earlier->row->entries[key >> earlier->choice_shift & plan->choice_mask].variable;
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++)
            if (plan->stage_of[model->neighbours[i]] == turn)
                run->costs[plan->place_of[model->neighbours[i]]] +=
                    4 * wide_coupling(model, model->neighbour_edges[i]);
    }
}

static void extend(struct run *run, int32_t turn, int32_t index)
{
    const struct plan *plan = &run->plan;
    const struct stage *stage = &plan->stages[turn];
    const struct partial partial = run->partials[index];
    find_costs(run, turn, partial.key);
    for (int32_t place = 0; place < stage->row->entry_count; place++) {
        const int32_t variable = stage->row->entries[place].variable;
        stage_key key = (partial.key & stage->kept) + plan->rises[variable];
        /* A field that is below its least borrows its guard. */
        if (key & plan->guards || ~((key | plan->guards) - stage->least) & plan->guards)
            continue;
        if (stage->last_coupled > turn)
            key |= (stage_key)place << stage->choice_shift;
        offer(run, (struct partial){partial.cost + run->costs[place], key, index, variable});
    }
}

/* Returns false if the host says to stop, or the memory is used up. */
static bool run_stages(struct run *run)
{
    *APPEND(run->partials, run->count) = (struct partial){.key = run->plan.start};
    for (int32_t turn = 0; turn < run->plan.count; turn++) {
        size_t index = run->first;
        run->first = run->count;
        make_table(run, FIRST_SLOTS);
        for (; index < run->first; index++) {
            extend(run, turn, (int32_t)index);
            if ((index + 1) % KEYS_BETWEEN_CHECKS != 0)
                continue;
            run->host->count_work(run->host, SECONDS_PER_STEP * KEYS_BETWEEN_CHECKS *
                                                 run->plan.stages[turn].row->entry_count);
            if (run->host->should_stop(run->host) || run->count > run->most)
                return false;
        }
    }
    return true;
}

static void report_optimum(const struct run *run)
{
    if (run->first == run->count) {
        run->host->report_bound(run->host, INFINITY);
        return;
    }
    const struct partial *best = &run->partials[run->first];
    for (const struct partial *other = best; other < run->partials + run->count; other++)
        best = other->cost < best->cost ? other : best;
    const size_t size = (size_t)run->model->spin_count;
    int8_t *state = memset(allocate(size, 1), -1, size);
    for (; best != run->partials; best = &run->partials[best->earlier])
        state[best->variable] = 1;
    run->host->report_state(run->host, state);
    run->host->report_gap(run->host, 2 * wide_error(run->model));
    free(state);
}

static chimera_result check_plan(chimera_host *host, const struct plan *plan)
{
    if (!isfinite(plan->most_steps))
        return host->skip(host, "it needs rows that choose exactly one variable and hold them all, "
                                "and few other rows");
    return plan->most_steps <= MOST_STEPS ? CHIMERA_OK
                                          : host->skip(host, "the stages have too many states");
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    /* An array that grows may need three times its size, and the table some more. */
    const double bytes_per_partial = 4 * sizeof(struct partial);
    struct run run = {host, task->model, plan_of(task->model)};
    chimera_result result = check_plan(host, &run.plan);
    if (result == CHIMERA_OK) {
        struct incumbent incumbent = incumbent_start(host, task);
        run.most = (size_t)fmin(memory_room_of(task).bytes / bytes_per_partial, MOST_PARTIALS);
        run.linear_costs = wide_linear_costs(run.model);
        run.costs = allocate((size_t)run.model->spin_count, sizeof *run.costs);
        if (run_stages(&run))
            report_optimum(&run);
        else if (!host->should_stop(host))
            result = host->skip(host, "the states of the stages do not fit into memory");
        host->statistic(host, "stages", run.plan.count);
        host->statistic(host, "states", (double)run.count);
        incumbent_free(&incumbent);
    }
    free(run.linear_costs);
    free(run.costs);
    free(run.partials);
    free(run.slots);
    plan_free(&run.plan);
    return result;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    if (task->model->constraint_count == 0)
        return CHIMERA_OK;
    struct plan plan = plan_of(task->model);
    const chimera_result result = check_plan(host, &plan);
    estimate->seconds = SECONDS_PER_STEP * SHARE_OF_STEPS_TAKEN * plan.most_steps;
    plan_free(&plan);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "stages"),
                  .summary = "exact for a sequence of choices, as in a short tour or a schedule",
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_HARD_CONSTRAINTS,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
