/* Selby's exact method: dynamic programming across a Chimera graph, column by column. */
#include "common/annealing/whole_weights.h"
#include "common/parallel/memory_room.h"
#include "common/search/incumbent.h"
#include "frontier.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/layout/layout.h"
#include "lib/text/quantity_text.h"

#include <math.h>

/* Real weights are scaled to this sum, and rounded. */
enum { ROUNDED_TOTAL_BITS = 52 };
/* What the rest of the process may need. */
#define OTHER_BYTES 0x1p24

static const chimera_option options[] = {HEURISTIC_OPTION, {0}};

struct run {
    const chimera_task *task;
    const struct butterfly_kernels *kernels;
    struct incumbent incumbent;
    struct cell_grid grid;
    /* H >= (2 cost - total) * 2^-shift - error, in units */
    long double total, error;
    int shift;
};

static void round_weight(struct run *run, double *weight)
{
    double scaled = ldexp(*weight, run->shift);
    if (!run->task->model->integers)
        *weight = (double)WHOLE_WEIGHT(int64_t, scaled, 1LL << ROUNDED_TOTAL_BITS);
    run->total += fabs(*weight);
    run->error += ldexp(fabs(scaled - *weight), -run->shift);
}

static void make_whole_grid(struct run *run)
{
    const chimera_model *model = run->task->model;
    run->grid = cell_grid_make(model);
    run->shift = model->integers ? 0 : ROUNDED_TOTAL_BITS - 1 - ilogb(model->total_weight);
    for (int32_t cell = 0; cell < run->grid.shape.cell_count; cell++)
        for (int i = 0; i < CELL_WEIGHTS; i++)
            round_weight(run, (double *)&run->grid.cells[cell] + i);
}

static struct strip whole_strip(struct run *run)
{
    return strip_make(&run->grid, run->grid.shape.rows, run->grid.shape.columns);
}

/* Fixes one last column after another. On a square grid each sweep has a table a sixteenth the size
 * of the one before. */
static void recover_state(struct run *run, struct team *team, struct sweep_result result)
{
    chimera_host *host = run->incumbent.host;
    uint8_t *state = allocate(half_cell_count(run->grid.shape), 1);
    int32_t rows = run->grid.shape.rows, columns = run->grid.shape.columns;
    for (struct strip strip = whole_strip(run); result.is_complete;) {
        fix_last_column(&strip, result.frontier, state);
        if (strip.columns == 1)
            break;
        *(strip.side == HORIZONTAL ? &columns : &rows) -= 1;
        strip = strip_make(&run->grid, rows, columns);
        result = sweep_strip(host, team, run->kernels, &strip);
    }
    int8_t *spins = allocate((size_t)run->task->model->spin_count, 1);
    cell_grid_to_spins(&run->grid, state, spins);
    incumbent_offer(&run->incumbent, spins);
    free(spins);
    free(state);
}

static void lead(struct team *team, void *context)
{
    struct run *run = context;
    struct strip strip = whole_strip(run);
    struct sweep_result result = sweep_strip(run->incumbent.host, team, run->kernels, &strip);
    long double bound = ldexpl(2 * (long double)result.cost - run->total, -run->shift) - run->error;
    if (!incumbent_bound(&run->incumbent, bound) && result.is_complete)
        recover_state(run, team, result);
}

static chimera_result check_fit(chimera_host *host, struct run *run, double *bytes)
{
    struct error error;
    if (!layout_is_chimera(run->task->model, &error))
        return host->skip(host, "%s", error.message);
    make_whole_grid(run);
    struct strip strip = whole_strip(run);
    *bytes = frontier_bytes(&strip) + OTHER_BYTES;
    struct memory_room room = memory_room_of(run->task);
    if (strip.rows <= MAX_STRIP_ROWS && *bytes <= room.bytes)
        return CHIMERA_OK;
    return host->skip(host, "a frontier of %d cells needs %s of memory, and %s %s", strip.rows,
                      isfinite(*bytes) ? size_text(*bytes).text : "over 10^308 bytes", room.source,
                      size_text(room.bytes).text);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    enum simd_level level = simd_level_in_use();
    struct run run = {task, BUILD_FOR(level, butterfly_kernels)};
    double bytes = 0;
    chimera_result result = check_fit(host, &run, &bytes);
    if (result == CHIMERA_OK) {
        host->statistic(host, "memory_bytes", bytes);
        run.incumbent = incumbent_start(host, task);
        if (host->option(host, "heuristic")->integer)
            incumbent_run_heuristic(&run.incumbent, task, 1);
        host->statistic(host, "threads", team_run(host, task->threads, lead, &run));
        incumbent_free(&run.incumbent);
    }
    cell_grid_free(&run.grid);
    return result;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    struct run run = {task};
    chimera_result result = check_fit(host, &run, &estimate->memory_bytes);
    if (result == CHIMERA_OK)
        estimate->seconds = heuristic_seconds(task->model, 1) +
                            (estimate->memory_bytes - OTHER_BYTES) * SECONDS_PER_TABLE_BYTE *
                                whole_strip(&run).columns;
    cell_grid_free(&run.grid);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "selby-exact"),
                  .summary = "exact dynamic programming on Chimera graphs up to about 8 cells wide",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
