#include "schedule.h"

#include "rounds.h"

/* The least shares of the work. */
#define WHOLE_SHARE 1.0
#define CHILD_SHARE 3.0
#define PLAIN_CHILD_SHARE 40.0
/* A window gains about as a problem of its own would, if few terms tie it to the rest. So its share
 * moves towards this, over the share of such terms. */
#define WINDOW_SHARE 0.5
#define LEAST_OUTSIDE_SHARE 0.04
#define LEARNING_RATE 0.3
/* Each gain adds to the share of its kind, and fades as the work grows. */
#define SHARE_PER_GAIN 8.0
#define MOST_GAINED_SHARE 12.0
/* So often a round takes about the settings with which its kind has last gained. */
#define REPEAT_CHANCE 0.5
#define LEAST_SWEEP_WORK 2e3

/* The kinds of round are each method on the whole, each on a window, and a child. */
enum { FIRST_WINDOW_KIND = METHOD_COUNT, CHILD_KIND = 2 * METHOD_COUNT, ROUND_KINDS };

struct kind {
    double least_share;
    double used;   /* work over share */
    double credit; /* the sum of the work that had been done at each of its gains */
    struct draws gaining;
};

struct schedule {
    struct rounds rounds;
    struct kind kinds[ROUND_KINDS];
    struct round_counts counts;
    struct quality reported;
    int64_t next_report;
};

/* The host takes a while to score a state, so it hears of gains at intervals. */
static void report(struct schedule *self, bool is_last)
{
    enum { WORK_PER_TERM = 20 };
    struct rounds *rounds = &self->rounds;
    const struct quality quality = rounds->best.quality;
    if (!is_better(quality, self->reported) ||
        !(is_last || is_at_target(rounds, quality) || rounds->best.work >= self->next_report))
        return;
    rounds->host->report_state(rounds->host, rounds->best.spins);
    self->reported = quality;
    const struct problem *problem = rounds->problem;
    self->next_report =
        rounds->best.work +
        WORK_PER_TERM * (int64_t)(problem->couplings.entry_count + problem->conflicts.entry_count +
                                  problem->entry_count + (size_t)problem->size);
    if (is_at_target(rounds,
                     quality)) /* rounding may have misled, and the search must then go on */
        rounds->target_cost = nextafter(quality.cost, -INFINITY);
    rounds->is_stopped |= rounds->host->should_stop(rounds->host);
}

static int next_kind(const struct schedule *self)
{
    int next = 0;
    for (int kind = 1; kind < ROUND_KINDS; kind++)
        next = self->kinds[kind].used < self->kinds[next].used ? kind : next;
    return next;
}

static void note_gain(struct schedule *self, int kind)
{
    self->kinds[kind].credit += (double)self->rounds.best.work;
    self->kinds[kind].gaining = self->rounds.draws;
    self->counts.gains[self->rounds.draws.method]++;
    self->counts.window_gains += kind >= FIRST_WINDOW_KIND && kind != CHILD_KIND;
    self->counts.child_gains += kind == CHILD_KIND;
}

static void run_round(struct schedule *self, int kind)
{
    struct rounds *rounds = &self->rounds;
    struct kind *own = &self->kinds[kind];
    const struct quality before = rounds->best.quality;
    const int64_t work_before = rounds->best.work;
    rounds->draws = random_fraction(&rounds->random) < REPEAT_CHANCE
                        ? vary_draws(own->gaining, &rounds->random)
                        : (struct draws){0};
    rounds->draws.method = kind % METHOD_COUNT;
    if (kind == CHILD_KIND)
        search_child(rounds);
    else if (kind < FIRST_WINDOW_KIND)
        search_whole(rounds);
    else
        own->least_share +=
            LEARNING_RATE *
            (WINDOW_SHARE / fmax(search_part(rounds), LEAST_OUTSIDE_SHARE) - own->least_share);
    if (is_better(rounds->best.quality, before))
        note_gain(self, kind);
    const double gained_share = SHARE_PER_GAIN * own->credit / (double)rounds->best.work;
    own->used += (double)(rounds->best.work - work_before) /
                 (own->least_share + fmin(gained_share, MOST_GAINED_SHARE));
    self->counts.rounds++;
}

/* A little more than the target counts as reaching it, since floats round. */
static double target_cost(const struct round_settings *settings)
{
    const double slack = 1e-7;
    const struct conversion *conversion = settings->conversion;
    const double target =
        (settings->task->target + settings->task->tolerance - conversion->energy_offset) /
        conversion->energy_scale;
    return isfinite(target) ? target + slack * fabs(target) : target;
}

static void start_kinds(struct kind *kinds, const struct round_settings *settings)
{
    const struct problem *problem = &settings->conversion->problem;
    const bool has_windows = settings->uses_windows && problem->size >= 3 * SMALLEST_WINDOW;
    for (int method = 0; method < METHOD_COUNT; method++) {
        const double used = settings->uses[method] ? 0 : INFINITY;
        kinds[method] = (struct kind){WHOLE_SHARE, used};
        kinds[FIRST_WINDOW_KIND + method] =
            (struct kind){WINDOW_SHARE, has_windows ? used : INFINITY};
    }
    kinds[CHILD_KIND] = (struct kind){problem_is_plain(problem) ? PLAIN_CHILD_SHARE : CHILD_SHARE};
}

struct round_counts run_rounds(const struct round_settings *settings, int32_t thread)
{
    const struct problem *problem = &settings->conversion->problem;
    struct schedule self = {{settings->host, problem, settings->uses,
                             random_seeded(random_derive(settings->task->seed, (uint64_t)thread)),
                             target_cost(settings)},
                            .reported = {INT64_MAX}};
    rounds_start(&self.rounds, settings->task->start);
    start_kinds(self.kinds, settings);
    const double most_work =
        settings->most_sweeps * fmax((double)problem->sweep_work, LEAST_SWEEP_WORK);
    while (!self.rounds.is_stopped && (double)self.rounds.best.work < most_work) {
        run_round(&self, next_kind(&self));
        report(&self, false);
        settings->host->progress(settings->host, (double)self.rounds.best.work / most_work);
    }
    report(&self, true);
    rounds_free(&self.rounds);
    return self.counts;
}
