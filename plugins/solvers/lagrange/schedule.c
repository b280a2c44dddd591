#include "schedule.h"

#include "certificate.h"
#include "exact_bound.h"
#include "groups.h"
#include "lib/base/memory.h"
#include "lib/model/descent.h"
#include "lib/model/energy.h"
#include "marginals.h"
#include "separation.h"
#include "terms.h"

#include <math.h>

/* In typical weights: where the first attempt starts, where the others do, and where floats no
 * longer resolve the temperature. */
#define FIRST_HEAT 0.06F
#define LATER_HEAT 0.004F
#define COLDEST 1e-5F

/* How many pairs of sweeps halve the temperature. */
enum { FIRST_PAIRS = 6, WIDE_GAP_PAIRS = 100, MOST_PAIRS = 4096 };
enum { PAIRS_BETWEEN_ROUNDS = 20, PAIRS_BETWEEN_BOUNDS = 50 };

/* A gap of more typical weights than both of these is beyond the cycles of half-cells. */
#define WIDE_GAP 16
#define WIDE_GAP_PER_CELL 0.08
/* New cycles in a round, for each cell. Those through whole cells are dear, and few are needed. */
#define HALF_CELL_CYCLES_PER_CELL 0.75
#define CELL_CYCLES_PER_CELL 0.05
/* A state of a cell that is likelier than these gets a group of its own. */
#define FIRST_GROUP_PROBABILITY 0.02F
#define GROUP_PROBABILITY 0.008F

/* The heuristic gets about a tenth of the time. */
#define HEURISTIC_EFFORT_PER_WORK 1e-3
#define SECONDS_PER_WORK 1e-10

static bool is_stopped(const struct prover *prover)
{
    const double packing_seconds_per_byte = 2e-8;
    return prover->ascent.host->should_stop(prover->ascent.host) ||
           proof_is_due(prover->proof, packing_seconds_per_byte * prover->certificate_bytes);
}

/* From the decoded state the heuristic mends details. A fresh start finds other valleys. */
static void run_heuristic(struct prover *prover, const int8_t *decoded)
{
    double work = ascent_work(&prover->ascent), spin_count = prover->task->model->spin_count;
    double effort = fmin(HEURISTIC_EFFORT_PER_WORK * (work - prover->work_at_heuristic) /
                             (spin_count * spin_count),
                         50);
    prover->work_at_heuristic = work;
    chimera_task task = *prover->task;
    task.seed = random_bits(&prover->random) >> 2;
    task.start = decoded;
    incumbent_run_heuristic(&prover->incumbent, &task, 0.2 * effort);
    task.start = NULL;
    incumbent_run_heuristic(&prover->incumbent, &task, 0.8 * effort);
}

static void improve_incumbent(struct prover *prover, bool runs_heuristic)
{
    const chimera_model *model = prover->task->model;
    int8_t *state = allocate((size_t)model->spin_count, 1);
    decode_state(prover->ascent.relaxation, state);
    descend(model, state);
    incumbent_offer(&prover->incumbent, state);
    if (runs_heuristic && prover->uses_heuristic)
        run_heuristic(prover, state);
    free(state);
}

/* What is missing for a proof, in the tables' scale. */
static double shortfall(const struct prover *prover, long double bound)
{
    return ldexp((double)(incumbent_cutoff(&prover->incumbent) - bound),
                 -prover->ascent.relaxation->scale_exponent);
}

/* Returns whether this bound closes the gap. */
static bool publish(struct prover *prover, long double bound)
{
    if (bound > prover->bound) {
        prover->bound = bound;
        prover->certificate_bytes = relaxation_bytes(prover->ascent.relaxation);
        offer_leaf(prover->proof, prover->ascent.relaxation, bound);
    }
    bool is_closed = incumbent_is_proved_by(&prover->incumbent, prover->bound);
    if (!is_closed)
        incumbent_bound(&prover->incumbent, prover->bound);
    return is_closed;
}

static void add_cycles(struct prover *prover)
{
    struct ascent *ascent = &prover->ascent;
    if (prover->level == LEVEL_BLOCKS)
        return;
    bool of_cells = prover->level == LEVEL_CELLS;
    double limit = (of_cells ? CELL_CYCLES_PER_CELL : HALF_CELL_CYCLES_PER_CELL) *
                   (double)ascent->relaxation->cell_count;
    add_violated_cycles(ascent, of_cells, 8 + (size_t)limit, &prover->random);
    if (of_cells)
        split_groups(ascent->relaxation, ascent->temperature, GROUP_PROBABILITY);
}

/* Slower cooling lets the momentum build up for longer. Just after reheating, every state seems
 * likely, and would get a group of its own. */
static void halve_temperature(struct prover *prover, bool is_reheated)
{
    struct ascent *ascent = &prover->ascent;
    int pairs = prover->pairs_per_halving;
    int between_rounds = pairs < 2 * PAIRS_BETWEEN_ROUNDS ? (pairs + 1) / 2 : PAIRS_BETWEEN_ROUNDS;
    float cooling = exp2f(-1.0F / (float)pairs),
          momentum = fminf(1 - 2 / (10.0F + (float)pairs), 0.985F);
    for (int pair = 0; pair < pairs && !is_stopped(prover); pair++) {
        bool is_settled = pair > 0 || !is_reheated;
        if (is_settled && pair % between_rounds == 0 && pair + between_rounds <= pairs + 1)
            add_cycles(prover);
        if (pair > 0 && pair % PAIRS_BETWEEN_BOUNDS == 0 && publish(prover, exact_bound(ascent)))
            return;
        ascent->temperature *= cooling;
        const double work = ascent_work(ascent);
        ascent_advance(ascent, momentum);
        ascent->host->count_work(ascent->host, SECONDS_PER_WORK * (ascent_work(ascent) - work));
        incumbent_refresh(&prover->incumbent);
    }
}

/* The loss from smoothing is proportional to the temperature, so all further halvings together gain
 * about as much as the last one. Cooling ends when twice that is too little, and only then returns
 * true. */
static bool cool(struct prover *prover, bool is_reheated)
{
    struct ascent *ascent = &prover->ascent;
    ascent->temperature = prover->first_temperature;
    refresh_edges(ascent->relaxation);
    long double earlier = -INFINITY;
    for (int halving = 0;; halving++) {
        halve_temperature(prover, is_reheated && halving == 0);
        long double bound = exact_bound(ascent);
        if (publish(prover, bound) || is_stopped(prover))
            return false;
        double expected_gain =
            halving < 2 ? INFINITY : 2 * (shortfall(prover, earlier) - shortfall(prover, bound));
        expected_gain =
            ascent->temperature < COLDEST * prover->typical_weight ? -INFINITY : expected_gain;
        improve_incumbent(prover,
                          prover->level == LEVEL_CELLS || expected_gain < shortfall(prover, bound));
        if (publish(prover, bound))
            return false;
        if (expected_gain < shortfall(prover, bound))
            return true;
        earlier = bound;
    }
}

static float typical_weight_of(const struct relaxation *relaxation)
{
    const chimera_model *model = relaxation->model;
    double sum = 0;
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        sum += ldexp(fabs(coupling_in_units(model, edge)), -relaxation->scale_exponent);
    return sum > 0 ? fmaxf((float)(sum / model->edge_count), 1e-6F) : 1;
}

static bool has_wide_gap(const struct prover *prover)
{
    double cell_count = (double)prover->ascent.relaxation->cell_count;
    return shortfall(prover, prover->bound) >
           prover->typical_weight * fmax(WIDE_GAP, WIDE_GAP_PER_CELL * cell_count);
}

static void raise_level(struct prover *prover)
{
    struct relaxation *relaxation = prover->ascent.relaxation;
    bool is_wide = has_wide_gap(prover);
    if (prover->level < prover->highest_level)
        prover->level = is_wide ? prover->highest_level : prover->level + 1;
    if (prover->level == LEVEL_CELLS && !relaxation->has_groups) {
        if (is_wide)
            prover->pairs_per_halving = WIDE_GAP_PAIRS;
        prover->ascent.temperature = prover->first_temperature;
        ascent_settle(&prover->ascent, 4);
        start_groups(relaxation, prover->first_temperature, FIRST_GROUP_PROBABILITY);
        ascent_settle(&prover->ascent, 2);
    }
}

/* Each attempt is tighter or slower than the one before, for as long as that pays. */
bool raise_bound(struct prover *prover)
{
    struct ascent *ascent = &prover->ascent;
    prover->typical_weight = typical_weight_of(ascent->relaxation);
    prover->pairs_per_halving = FIRST_PAIRS;
    ascent->temperature = prover->first_temperature = FIRST_HEAT * prover->typical_weight;
    ascent_settle(ascent, 1);
    bool is_open = cool(prover, false);
    while (is_open && prover->pairs_per_halving < MOST_PAIRS) {
        if (!prover->is_patient && (prover->level > LEVEL_BLOCKS || has_wide_gap(prover)))
            break;
        double before = shortfall(prover, prover->bound);
        bool is_at_top = prover->level == prover->highest_level;
        /* After slow cooling through whole cells, what is left is a gap of the relaxation itself.
         */
        if (prover->level == LEVEL_CELLS && prover->pairs_per_halving >= WIDE_GAP_PAIRS)
            break;
        prover->first_temperature = LATER_HEAT * prover->typical_weight;
        prover->pairs_per_halving *= is_at_top || prover->level == LEVEL_BLOCKS ? 3 : 2;
        bool has_groups = ascent->relaxation->has_groups;
        raise_level(prover);
        is_open = cool(prover, has_groups);
        if (is_at_top && shortfall(prover, prover->bound) > 0.7 * before)
            break;
    }
    return is_open;
}
