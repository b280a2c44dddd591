#include "rounds.h"

#include "annealing.h"
#include "lib/base/memory.h"
#include "tabu_search.h"
#include "windows.h"

#include <string.h>

/* A first run on the whole takes the work of so many sweeps, and each later one somewhat more. */
#define FIRST_SWEEPS 10.0
#define LEAST_WORK 2e4
#define GROWTH 1.1
/* A run on a window takes the work of so many sweeps of it. */
#define LEAST_WINDOW_SWEEPS 30.0
#define MOST_WINDOW_SWEEPS 1000.0
/* The shares of the work. A gain on the whole moves each method's share this far towards the most,
 * if it made the gain, or else towards the least. Windows soon have nothing left to gain, so each
 * round of theirs without a gain takes their share back a little. */
#define LEAST_SHARE 1.0
#define MOST_SHARE 12.0
#define LEARNING_RATE 0.5
#define LEAST_WINDOW_SHARE 0.4
#define WINDOW_DECAY 0.9
/* The share of the variables in which a restart differs from the best state. */
#define LEAST_KICK 0.02
#define MOST_KICK 0.5
#define WINDOW_KICK 0.25

enum { SMALLEST_WINDOW = 24, LARGEST_WINDOW = 2000, WORK_PER_MOVE = 40 };

/* The kinds of round are each method on the whole, and then each on a window. */
enum { ROUND_KINDS = 2 * METHOD_COUNT };

static search_method *const methods[METHOD_COUNT] = {tabu_search, anneal_with_exchanges,
                                                     anneal_with_chains};

struct kind {
    double share, used; /* work over share */
    double work;        /* of its next run on the whole */
};

struct rounds {
    const struct round_settings *settings;
    const struct problem *problem;
    struct random random;
    struct walker best; /* its work is that of all rounds */
    struct window window;
    int8_t *spins, *part_spins;
    struct kind kinds[ROUND_KINDS];
    struct quality reported;
    int64_t next_report;
    double target_cost;
    bool is_stopped;
};

static struct quality run_method(struct rounds *self, search_method *method,
                                 const struct problem *problem, int8_t *spins, double work,
                                 double enough_cost)
{
    struct effort effort = {self->settings->host, &self->random, (int64_t)work, enough_cost};
    const struct quality quality = method(problem, spins, &effort);
    self->best.work += effort.spent;
    self->is_stopped |= effort.is_stopped;
    return quality;
}

/* A fresh walker also sheds what rounding has added up in the fields. */
static void move_to(struct rounds *self, const int8_t *spins)
{
    struct walker fresh;
    walker_start(&fresh, self->problem, spins, false);
    if (is_better(self->best.quality, fresh.quality)) {
        self->best.work += fresh.work;
        walker_free(&fresh);
        return;
    }
    fresh.work += self->best.work;
    walker_free(&self->best);
    self->best = fresh;
}

/* An equal state is taken too, so that the search drifts across plateaus. */
static void search_window(struct rounds *self, search_method *method, double most_work)
{
    struct problem part;
    const struct quality start =
        restrict_problem(&self->best, &self->window, &part, self->part_spins);
    const double sweeps = random_scale(&self->random, LEAST_WINDOW_SWEEPS, MOST_WINDOW_SWEEPS);
    for (int32_t i = 0; method == tabu_search && i < part.size; i++)
        if (random_fraction(&self->random) < WINDOW_KICK)
            self->part_spins[i] =
                self->part_spins[random_below(&self->random, (uint32_t)part.size)];
    const double work = fmin(
        fmax(sweeps * (double)(part.sweep_work + WORK_PER_MOVE * (int64_t)part.size), LEAST_WORK),
        most_work);
    if (part.size > 0 &&
        !is_better(start, run_method(self, method, &part, self->part_spins, work, -INFINITY)))
        for (int32_t i = 0; i < part.size; i++)
            if (self->best.spins[self->window.variables[i]] != self->part_spins[i])
                walker_flip(&self->best, self->window.variables[i]);
    problem_free(&part);
    window_clear(&self->window);
}

/* Each changed variable takes the value of a random other one, which keeps the share of ones. */
static void kick(struct rounds *self)
{
    const uint32_t size = (uint32_t)self->problem->size;
    const double share = 2 * random_scale(&self->random, LEAST_KICK, MOST_KICK);
    for (uint32_t i = 0; i < size; i++)
        if (random_fraction(&self->random) < share)
            self->spins[i] = self->best.spins[random_below(&self->random, size)];
}

/* Where the result and the best state differ, a mixture may beat both. */
static void search_whole(struct rounds *self, enum method kind)
{
    const int32_t size = self->problem->size;
    const double work = self->kinds[kind].work *= GROWTH;
    memcpy(self->spins, self->best.spins, (size_t)size);
    if (kind == TABU_SEARCH && self->best.work > self->problem->sweep_work * 2)
        kick(self);
    const struct quality quality =
        run_method(self, methods[kind], self->problem, self->spins, work, self->target_cost);
    for (int32_t i = 0; i < size; i++)
        if (self->spins[i] != self->best.spins[i])
            window_add(&self->window, i);
    if (!is_better(self->best.quality, quality))
        move_to(self, self->spins);
    const bool is_done = quality.broken_count == 0 && quality.cost <= self->target_cost;
    if (self->window.count > 2 && self->window.count <= size / 2 && !self->is_stopped && !is_done)
        search_window(self, tabu_search, work / 4);
    window_clear(&self->window);
}

static void run_round(struct rounds *self, int kind)
{
    if (kind < METHOD_COUNT) {
        search_whole(self, kind);
        return;
    }
    const struct problem *problem = self->problem;
    const int32_t count = (int32_t)random_scale(&self->random, SMALLEST_WINDOW,
                                                fmin(problem->size / 3.0, LARGEST_WINDOW));
    const bool is_dense =
        problem->couplings.dense && problem->row_count == 0 && problem->conflicts.entry_count == 0;
    (is_dense ? choose_weakest : choose_neighbours)(&self->window, &self->best, count,
                                                    &self->random);
    search_window(self, methods[kind - METHOD_COUNT], INFINITY);
}

/* The host takes a while to score a state, so it hears of gains at intervals. */
static void report(struct rounds *self, bool is_last)
{
    enum { WORK_PER_TERM = 20 };
    const struct quality quality = self->best.quality;
    const bool is_at_target = quality.broken_count == 0 && quality.cost <= self->target_cost;
    if (!is_better(quality, self->reported) ||
        !(is_last || is_at_target || self->best.work >= self->next_report))
        return;
    chimera_host *host = self->settings->host;
    host->report_state(host, self->best.spins);
    self->reported = quality;
    const struct problem *problem = self->problem;
    self->next_report =
        self->best.work +
        WORK_PER_TERM * (int64_t)(problem->couplings.entry_count + problem->conflicts.entry_count +
                                  problem->entry_count + (size_t)problem->size);
    if (is_at_target) /* rounding may have misled, and the search must then go on */
        self->target_cost = nextafter(quality.cost, -INFINITY);
    self->is_stopped |= host->should_stop(host);
}

static int next_kind(const struct rounds *self)
{
    int next = 0;
    for (int kind = 1; kind < ROUND_KINDS; kind++)
        next = self->kinds[kind].used < self->kinds[next].used ? kind : next;
    return next;
}

static void share_out(struct rounds *self, int kind, bool has_gained)
{
    struct kind *own = &self->kinds[kind];
    if (kind >= METHOD_COUNT)
        own->share = has_gained ? own->share + LEARNING_RATE * (MOST_SHARE - own->share)
                                : fmax(own->share * WINDOW_DECAY, LEAST_WINDOW_SHARE);
    for (int method = 0; has_gained && kind < METHOD_COUNT && method < METHOD_COUNT; method++) {
        double *share = &self->kinds[method].share;
        *share += LEARNING_RATE * ((method == kind ? MOST_SHARE : LEAST_SHARE) - *share);
    }
}

static void start_rounds(struct rounds *self, const struct round_settings *settings, int32_t thread)
{
    /* A little more than the target counts as reaching it, since floats round. */
    const double slack = 1e-7;
    const struct conversion *conversion = settings->conversion;
    const struct problem *problem = &conversion->problem;
    const size_t size = (size_t)problem->size;
    const double target =
        (settings->task->target + settings->task->tolerance - conversion->energy_offset) /
        conversion->energy_scale;
    *self =
        (struct rounds){settings,
                        problem,
                        random_seeded(random_derive(settings->task->seed, (uint64_t)thread)),
                        .spins = allocate(size, 1),
                        .part_spins = allocate(size, 1),
                        .reported = {INT64_MAX},
                        .target_cost = isfinite(target) ? target + slack * fabs(target) : target};
    for (size_t i = 0; i < size; i++)
        self->spins[i] = problem_is_constrained(problem) || random_below(&self->random, 2) ? -1 : 1;
    walker_start(&self->best, problem, settings->task->start ? settings->task->start : self->spins,
                 false);
    window_start(&self->window, problem);
    const bool has_windows = settings->uses_windows && problem->size >= 3 * SMALLEST_WINDOW;
    for (int kind = 0; kind < ROUND_KINDS; kind++) {
        const enum method method = kind % METHOD_COUNT;
        const bool is_used = settings->uses[method] && (kind < METHOD_COUNT || has_windows);
        self->kinds[kind] =
            (struct kind){LEAST_SHARE, is_used ? 0 : INFINITY,
                          fmax(FIRST_SWEEPS * (double)problem->sweep_work, LEAST_WORK)};
    }
}

struct round_counts run_rounds(const struct round_settings *settings, int32_t thread)
{
    struct rounds self;
    start_rounds(&self, settings, thread);
    const double most_work =
        settings->most_sweeps * fmax((double)self.problem->sweep_work, LEAST_WORK / FIRST_SWEEPS);
    struct round_counts counts = {0};
    for (; !self.is_stopped && (double)self.best.work < most_work; counts.rounds++) {
        const int kind = next_kind(&self);
        const struct quality before = self.best.quality;
        const int64_t work_before = self.best.work;
        run_round(&self, kind);
        struct kind *own = &self.kinds[kind];
        own->used += (double)(self.best.work - work_before) / own->share;
        const bool has_gained = is_better(self.best.quality, before);
        share_out(&self, kind, has_gained);
        counts.gains[kind % METHOD_COUNT] += has_gained;
        counts.window_gains += has_gained && kind >= METHOD_COUNT;
        report(&self, false);
        settings->host->progress(settings->host, (double)self.best.work / most_work);
    }
    report(&self, true);
    walker_free(&self.best);
    window_free(&self.window);
    free(self.spins);
    free(self.part_spins);
    return counts;
}
