/* Branch and bound on the semidefinite relaxation of MaxCut, tightened by clique inequalities.
 * Each level calls the next:
 *
 *     branching    the tree, whose threads share `bnb`, and whose `open_nodes` are saved
 *     node         one of its nodes: a cut loop, and then `fixing` or a `branch_choice`
 *     cut_loop     when to run another round; `attempts` proves bounds, `state_search` finds states
 *     cut_rounds   a cutting-plane round: separation, and then a descent
 *     relaxation   the descent, whose steps are in kernels/rows and kernels/short_rows
 */
#include "branching.h"
#include "certificate.h"
#include "common/elimination/buckets.h"
#include "common/elimination/exploring.h"
#include "common/parallel/memory_room.h"
#include "common/search/traits.h"
#include "dissection.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/text/quantity_text.h"
#include "open_nodes.h"
#include "ordering.h"
#include "projection.h"

#include <cblas.h>
#include <math.h>

#define MAX_BYTES_IN_TREE 0x1p31
/* The heuristic gets more turns if the search takes long. */
#define FIRST_HEURISTIC_EFFORT 0.25
#define EFFORT_WITH_CONSTRAINTS 10.0
#define FIRST_HEURISTIC_TIME_DIVISOR 3 /* the first bound should not wait for long */

/* Rows can make the matrices dense. */
enum { MOST_CONSTRAINED_SPINS = 4096, DENSE_BYTES_PER_ENTRY = 96 };

static const chimera_option options[] = {
    {"cuts", CHIMERA_OPTION_CHOICE,
     "[triangles, 5-cliques, 7-cliques, 9-cliques, 11-cliques, 13-cliques, 15-cliques, 17-cliques, "
     "19-cliques, 21-cliques]",
     "the inequalities to separate",
     .choices = "triangles 5-cliques 7-cliques 9-cliques 11-cliques 13-cliques 15-cliques "
                "17-cliques 19-cliques 21-cliques",
     .is_list = true},
    {"window", CHIMERA_OPTION_INTEGER, NULL,
     "how many nearby spins each search for inequalities sees; by default it suits the graph", 3,
     1024},
    {"branch", CHIMERA_OPTION_BOOLEAN, "true", "fix and branch where the bound leaves a gap"},
    {"width", CHIMERA_OPTION_INTEGER, "26",
     "without a certificate, eliminate what fixing and branching have made this narrow, if that is "
     "cheap",
     0, MOST_WIDTH},
    CERTIFICATE_OPTION,
    HEURISTIC_OPTION,
    {0}};

/* For each thread: the factor with its motion and gradient, the cliques and their matrix, the
 * costs, and the buffer that OpenBLAS sets aside. The fronts of the factorisation take what is
 * left. */
static double needed_bytes(const chimera_task *task)
{
    const double blas_bytes = 144 * 0x1p20, clique_bytes_per_node = 16384;
    const double rows_per_node = 6, bytes_per_edge = 160;
    double size = task->model->spin_count + 1.0, edge_count = task->model->edge_count + size;
    double per_node = rows_per_node * MAX_RANK_IN_ROUNDS * sizeof(float) + clique_bytes_per_node;
    per_node += task->model->constraint_count > 0 ? DENSE_BYTES_PER_ENTRY * size : 0;
    return task->threads * (size * per_node + bytes_per_edge * edge_count + blas_bytes);
}

static chimera_result check_fit(chimera_host *host, const chimera_task *task)
{
    if (check_census_is_exact(host, task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    if (task->model->constraint_count > 0 && task->model->spin_count > MOST_CONSTRAINED_SPINS)
        return host->skip(host,
                          "with constraints it takes at most %d variables; for more, give it the "
                          "transform penalize",
                          MOST_CONSTRAINED_SPINS);
    struct memory_room room = memory_room_of(task);
    if (needed_bytes(task) > room.bytes)
        return host->skip(host, "%d spins need %s of memory, and %s %s", task->model->spin_count,
                          size_text(needed_bytes(task)).text, room.source,
                          size_text(room.bytes).text);
    return CHIMERA_OK;
}

/* By what factor it exceeds the time, the memory or what `verify` takes. The cliques of a dozen
 * rounds make the separators some three times as wide as the graph's own. */
static double excess_of_factorisation(const struct sparse *graph, const chimera_task *task,
                                      double spare_bytes)
{
    const double seconds_per_spin_and_round = 3e-5, operations_per_second = 4e9,
                 most_operations = 1e12;
    const double most_entries = 0x1p27, least_front = 512;
    const double most_widening = 3, widening_rounds = 12;
    const double fronts_at_once = 3; /* one, and its two children */
    double rounds = task->time_limit / (seconds_per_spin_and_round * graph->size);
    double widening = 1 + (most_widening - 1) * fmin(rounds / widening_rounds, 1);
    struct dissection plain = dissection_of(graph);
    double size = graph->size, front = fmin(widening * plain.widest_front, size);
    double operations = fmin(pow(widening, 3) * plain.operation_count, pow(size, 3) / 3);
    double entries = fmin(pow(widening, 2) * plain.entry_count, size * size / 2);
    dissection_free(&plain);
    double affordable = fmin(most_operations, operations_per_second * fmax(task->time_limit, 1));
    double front_entries =
        fmax(spare_bytes / (fronts_at_once * sizeof(double)), least_front * least_front);
    return fmax(fmax(operations / affordable, entries / most_entries),
                front * front / front_entries);
}

static int choose_split_depth(const struct subproblem *root, const chimera_task *task,
                              double spare_bytes)
{
    enum { SMALLEST_PART = 128 };
    enum { BITS_SAVED_BY_HALVING = 3 }; /* at most, as the work is cubic in a part's size */
    int depth = 0;
    for (double excess = 2; excess > 1 && root->node_count >> depth > SMALLEST_PART;) {
        struct merged_graph merged = merged_graph_of(root, 0);
        merged_graph_split(&merged, depth);
        excess = excess_of_factorisation(&merged.couplings, task, spare_bytes);
        merged_graph_free(&merged);
        depth += excess > 1 ? 1 + ilogb(excess) / BITS_SAVED_BY_HALVING : 0;
    }
    return depth;
}

static void describe_cuts(const struct bnb *bnb)
{
    enum { ALWAYS_NAMED = 7 };
    json_t *cuts = json_pack("{sI}", "triangles", (json_int_t)bnb->statistics.added_cliques[3]);
    for (int size = 5; size <= MAX_CLIQUE; size += 2)
        if (size <= ALWAYS_NAMED || bnb->clique_sizes >> size & 1) {
            char *name = format_text("%d-cliques", size);
            json_object_set_new(cuts, name,
                                json_integer((json_int_t)bnb->statistics.added_cliques[size]));
            free(name);
        }
    if (bnb->task->model->constraint_count > 0)
        json_object_set_new(cuts, "products",
                            json_integer((json_int_t)bnb->statistics.added_products));
    json_statistic_new(bnb->host, "cuts", cuts);
}

static void describe(const struct bnb *bnb)
{
    chimera_host *host = bnb->host;
    const chimera_model *model = bnb->task->model;
    host->statistic(host, "nodes", bnb->statistics.node_count);
    host->statistic(host, "fixed", bnb->statistics.fixed_count);
    host->statistic(host, "eliminated", bnb->statistics.eliminated_count);
    host->statistic(host, "parts", ldexp(1, bnb->split_depth));
    host->statistic(host, "rounds", bnb->statistics.round_count);
    host->statistic(host, "round_seconds", bnb->statistics.round_seconds);
    describe_cuts(bnb);
    host->statistic(host, "evaluations", bnb->statistics.evaluation_count);
    host->statistic(host, "rank", bnb->statistics.largest_rank);
    if (isfinite(bnb->statistics.root_bound))
        host->statistic(host, "root_bound",
                        model->offset + model->objective_scale *
                                            (double)bnb->statistics.root_bound *
                                            (model->integers ? model->integers->unit : 1));
    text_statistic(host, "libraries", openblas_get_config());
}

static struct bnb bnb_of(chimera_host *host, const chimera_task *task)
{
    enum simd_level level = simd_level_in_use();
    const chimera_value *cuts = host->option(host, "cuts"), *window = host->option(host, "window");
    struct bnb bnb = {host,
                      task,
                      BUILD_FOR(level, row_kernels),
                      BUILD_FOR(level, short_row_kernels),
                      BUILD_FOR(level, row_term_kernels),
                      BUILD_FOR(level, equation_kernels),
                      BUILD_FOR(level, clique_search_kernels),
                      .window = window->is_set ? (int32_t)window->integer : 0,
                      .uses_heuristic = host->option(host, "heuristic")->integer,
                      .grid_exponent = INT16_MIN,
                      .first_thread = pthread_self(),
                      .save = open_nodes_save,
                      .checkpoint_lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .incumbent = incumbent_start(host, task),
                      .statistics.root_bound = -INFINITY};
    for (size_t i = 0; i < cuts->item_count; i++)
        bnb.clique_sizes |= 1U << (3 + 2 * cuts->items[i]->choice);
    return bnb;
}

/* A small graph needs few columns, and on a very large one the first bound should come soon. */
static int32_t first_rank(int32_t node_count)
{
    enum { SMALL_GRAPH = 100, VERY_LARGE_GRAPH = 2000 };
    return node_count > SMALL_GRAPH && node_count < VERY_LARGE_GRAPH ? 2 * CHUNK : CHUNK;
}

static void open_root(struct bnb *bnb, double spare_bytes)
{
    const chimera_task *task = bnb->task;
    const int32_t size = bnb->graph->node_count;
    struct bnb_node root = {
        .subproblem = subproblem_of_graph(bnb->graph, bnb->rows, first_rank(size), task->seed),
        .proof = bnb->proof,
        .size_to_fix_at = size};
    order_by_place(&root.subproblem);
    bnb->split_depth =
        bnb->rows ? 0 : choose_split_depth(&root.subproblem, task, spare_bytes / task->threads);
    open_nodes_add(bnb, duplicate(&root, 1, sizeof root));
}

/* `saved` may be NULL. Returns false if it cannot be read. */
static bool run_bnb(struct bnb *bnb, FILE *saved)
{
    chimera_host *host = bnb->host;
    const chimera_task *task = bnb->task;
    double spare_bytes = (memory_room_of(task).bytes - needed_bytes(task)) / 2;
    struct hard_rows rows = {0};
    if (task->model->constraint_count > 0)
        rows = hard_rows_of(task->model);
    struct cut_graph graph = rows.model ? projected_graph(&rows) : cut_graph_of_model(task->model);
    bnb->graph = &graph;
    bnb->rows = rows.model ? &rows : NULL;
    if (rows.model && bnb->proof)
        proof_set_rows(bnb->proof, describe_rows(&rows, proof_scale(task->model)));
    const enum resumption resumption = saved ? open_nodes_load(bnb, saved) : NOTHING_TO_RESUME;
    if (resumption == NOTHING_TO_RESUME)
        open_root(bnb, spare_bytes);
    bnb->may_branch = host->option(host, "branch")->integer && bnb->split_depth == 0;
    bnb->most_width = (int32_t)host->option(host, "width")->integer;
    bnb->may_eliminate = bnb->incumbent.takes_census ||
                         (bnb->most_width > 0 && !bnb->proof && wide_error(task->model) == 0);
    bnb->bytes_for_tables = spare_bytes / task->threads;
    if (resumption != UNREADABLE_SAVE)
        host->statistic(host, "threads",
                        branch_and_bound(bnb, fmin(spare_bytes, MAX_BYTES_IN_TREE)));
    bnb->graph = NULL;
    bnb->rows = NULL;
    cut_graph_free(&graph);
    hard_rows_free(&rows);
    return resumption != UNREADABLE_SAVE;
}

/* Stiff soft rows become hard ones, once a rough bound has shown that breaking one never pays.
 * Where this skips, the host goes on with the penalty form. */
static chimera_result solve_with_soft_rows(chimera_host *host, const chimera_task *task)
{
    if (!host->option(host, "branch")->integer || !host->option(host, "heuristic")->integer ||
        host->option(host, "certificate")->integer || task_wants_census(task))
        return host->skip(host, "these options need the penalty form");
    const chimera_answer *answer =
        host->run_solver(host, "{use: harden, solver: sdp}", task->model, task->start);
    return answer->is_optimal || (answer->state && host->should_stop(host))
               ? CHIMERA_OK
               : host->skip(host, "the soft constraints are not stiff");
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    if (soft_constraint_count(task->model) > 0)
        return solve_with_soft_rows(host, task);
    if (check_fit(host, task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    openblas_set_num_threads(1); /* another plugin may have loaded it, or OpenMP, with more */
    struct bnb bnb = bnb_of(host, task);
    bnb.spin_graph = incumbent_graph(&bnb.incumbent);
    bnb.proof = proof_start(&bnb.incumbent, task);
    if (bnb.proof) {
        bnb.grid_exponent = proof_scale(task->model) - CERTIFICATE_PLACES;
        bnb.weight_error = task->model->integers ? 0 : ldexp(1, bnb.grid_exponent);
    }
    chimera_task hurried = *task;
    hurried.time_limit /= FIRST_HEURISTIC_TIME_DIVISOR;
    FILE *saved = bnb.incumbent.takes_census ? NULL : host->open_saved_work(host);
    if (bnb.uses_heuristic && !saved)
        incumbent_run_heuristic(&bnb.incumbent, &hurried,
                                task->model->constraint_count > 0 ? EFFORT_WITH_CONSTRAINTS
                                                                  : FIRST_HEURISTIC_EFFORT);
    census_start(&bnb.census, task);
    if (task->lowest > 1)
        census_explore(&bnb.census, &bnb.incumbent, task->seed);
    const bool has_run = run_bnb(&bnb, saved);
    if (saved)
        fclose(saved);
    if (!has_run)
        return host->fail(host, "the saved work cannot be read; --force begins anew");
    if (bnb.incumbent.takes_census && bnb.is_complete)
        census_report(&bnb.census, host, task);
    census_free(&bnb.census);
    proof_store(bnb.proof, &bnb.incumbent, task->model->spin_count);
    describe(&bnb);
    incumbent_free(&bnb.incumbent);
    return CHIMERA_OK;
}

/* A larger graph needs more rounds. */
static double seconds_for_root(const chimera_model *model)
{
    const double least_per_spin = 1e-4, most_per_spin = 1e-3, per_pair = 1e-6;
    /* The cycles of a large flat lattice are too long for the windows, and a linear objective
     * leaves the relaxation little to add to a linear program's. */
    const double if_ill_suited = 30;
    const double size = model->spin_count,
                 rounds = size * fmin(least_per_spin + per_pair * size, most_per_spin);
    if (model->constraint_count == 0)
        return rounds * (size > LARGE_FLAT_SPINS && is_flat(model) ? if_ill_suited : 1);
    return (rounds + heuristic_seconds(model, EFFORT_WITH_CONSTRAINTS)) *
           (is_nearly_linear(model) ? if_ill_suited : 1);
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    estimate->memory_bytes = needed_bytes(task);
    if (soft_constraint_count(task->model) > 0)
        return CHIMERA_OK;
    estimate->first_bound_seconds = seconds_for_root(task->model);
    return check_fit(host, task);
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "sdp"),
                  .summary = "exact on a semidefinite relaxation, for dense graphs and for today's "
                             "annealers",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS |
                           CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_HARD_CONSTRAINTS,
                  .results_revision = 4,
                  .solve = solve,
                  .estimate = estimate};
