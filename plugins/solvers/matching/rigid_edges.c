#include "rigid_edges.h"

#include "common/elimination/elimination.h"
#include "common/parallel/memory_room.h"
#include "lib/base/memory.h"

#define PLANNING_SECONDS 5.0
#define MOST_ELIMINATION_SECONDS 3600.0

/* Leaves the edges on which no state that is as good as the incumbent differs from it. Each
 * matching either proves that, or shows some that may differ. False if the host says to stop. */
static bool find_rigid_edges(struct relaxation *relaxation, const struct incumbent *incumbent,
                             bool *is_rigid)
{
    const chimera_model *model = incumbent->model;
    bool *reference = allocate(2 * (size_t)model->edge_count, sizeof *reference),
         *is_broken = reference + model->edge_count;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        const chimera_edge ends = model->edges[edge];
        reference[edge] =
            (ends.coupling > 0) == (incumbent->state[ends.u] == incumbent->state[ends.v]);
        is_rigid[edge] = relaxation->faces.of_edge[edge][0] != 0;
    }
    long double bound = 0;
    bool is_solved = true, has_changed = true;
    while (has_changed &&
           (is_solved = relaxation_solve(relaxation, &(struct bias){is_rigid, reference, false},
                                         is_broken, &bound)) &&
           !(bound > incumbent->energy)) {
        has_changed = false;
        for (int32_t edge = 0; edge < model->edge_count; edge++) {
            has_changed |= is_rigid[edge] && is_broken[edge] != reference[edge];
            is_rigid[edge] &= is_broken[edge] == reference[edge];
        }
    }
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        is_rigid[edge] &= has_changed;
    free(reference);
    return is_solved;
}

static struct view contract(const struct incumbent *incumbent, const bool *is_rigid)
{
    const chimera_model *model = incumbent->model;
    struct place *places = allocate((size_t)model->spin_count, sizeof *places);
    int32_t *queue = allocate((size_t)model->spin_count, sizeof *queue), count = 0;
    for (int32_t first = 0; first < model->spin_count; first++) {
        if (places[first].sign != 0)
            continue;
        places[queue[0] = first] = (struct place){count, incumbent->state[first]};
        for (int32_t next = 0, end = 1; next < end; next++) {
            for (int32_t i = model->row_start[queue[next]]; i < model->row_start[queue[next] + 1];
                 i++) {
                const int32_t other = model->neighbours[i];
                if (is_rigid[model->neighbour_edges[i]] && places[other].sign == 0)
                    places[queue[end++] = other] = (struct place){count, incumbent->state[other]};
            }
        }
        count++;
    }
    free(queue);
    return view_of(model, places, count);
}

chimera_result take_ground_state_census(struct relaxation *relaxation, struct incumbent *incumbent,
                                        const chimera_task *task)
{
    chimera_host *host = incumbent->host;
    bool *is_rigid = allocate((size_t)task->model->edge_count, sizeof *is_rigid);
    if (!find_rigid_edges(relaxation, incumbent, is_rigid)) {
        free(is_rigid);
        return CHIMERA_OK;
    }
    struct view view = contract(incumbent, is_rigid);
    host->statistic(host, "rigid_clusters", view.variable_count);
    struct census census;
    census_start(&census, task);
    const bool is_done = eliminate_if_cheap(
        &view, &census, host, (struct elimination_limits){MOST_WIDTH, PLANNING_SECONDS},
        MOST_ELIMINATION_SECONDS, memory_room_of(task).bytes / 2);
    /* The states outside the view are at least a step worse than the incumbent. */
    const bool is_whole =
        is_done && census_cutoff(&census) < (wide_t)(incumbent->energy + incumbent->step);
    if (is_whole)
        census_report(&census, host, task);
    census_free(&census);
    view_free(&view);
    free(is_rigid);
    if (is_whole || host->should_stop(host))
        return CHIMERA_OK;
    return host->skip(host, is_done ? "matching lists only ground states, and there are too few"
                                    : "the ground states differ too widely to be counted");
}
