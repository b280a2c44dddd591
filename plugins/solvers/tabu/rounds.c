#include "rounds.h"

#include "annealing.h"
#include "lib/base/memory.h"
#include "tabu_search.h"
#include "windows.h"

#include <string.h>

/* A first run on the whole takes the work of so many sweeps, and each later one somewhat more. */
#define FIRST_SWEEPS 10.0
#define GROWTH 1.1
/* The same for a child, but it grows only from one population to the next. */
#define FIRST_CHILD_SWEEPS 2.0
#define CHILD_GROWTH 1.2
#define MUTATION_CHANCE 0.1 /* that a child draws its settings anew */
/* A run on a window takes the work of up to so many sweeps of it, or up to this share of all work
 * so far. The shortest are shorter by this factor. */
#define MOST_WINDOW_SWEEPS 1000.0
#define LONG_WINDOW_SHARE 0.015
#define WINDOW_SWEEP_RANGE 30.0
#define POLISH_SHARE 0.08 /* of an annealing run, for the tabu search after it */
#define VARIATION 1.4
/* The share of the variables in which a restart differs from the best state. */
#define LEAST_KICK 0.02
#define MOST_KICK 0.5
#define WINDOW_KICK 0.25

enum { LARGEST_WINDOW = 2000, WORK_PER_MOVE = 40 };

static search_method *const methods[METHOD_COUNT] = {tabu_search, anneal_with_exchanges,
                                                     anneal_with_chains};

void rounds_start(struct rounds *self, const int8_t *start)
{
    const struct problem *problem = self->problem;
    const size_t size = (size_t)problem->size;
    self->spins = allocate(size, 1);
    self->part_spins = allocate(size, 1);
    for (size_t i = 0; i < size; i++)
        self->spins[i] = problem_is_constrained(problem) || random_below(&self->random, 2) ? -1 : 1;
    walker_start(&self->best, problem, start ? start : self->spins, false);
    window_start(&self->window, problem);
    population_start(&self->population, problem->size);
    for (int method = 0; method < METHOD_COUNT; method++)
        self->whole_works[method] = fmax(FIRST_SWEEPS * (double)problem->sweep_work, LEAST_WORK);
    self->child_work = fmax(FIRST_CHILD_SWEEPS * (double)problem->sweep_work, LEAST_WORK);
    self->mean_degree = fmax(problem_mean_degree(problem), 1);
}

void rounds_free(struct rounds *self)
{
    walker_free(&self->best);
    window_free(&self->window);
    population_free(&self->population);
    free(self->spins);
    free(self->part_spins);
}

struct draws vary_draws(struct draws draws, struct random *random)
{
    double *varied[] = {&draws.cooling.hot, &draws.cooling.power, &draws.window_sweeps};
    for (size_t i = 0; i < COUNT_OF(varied); i++)
        *varied[i] *= random_scale(random, 1 / VARIATION, VARIATION);
    return draws;
}

static double draw(struct rounds *self, double *value, double least, double most)
{
    return *value = *value > 0 ? *value : random_scale(&self->random, least, most);
}

/* Annealing leaves gains that take several flips, each of which is steep. Tabu search finds them.
 */
static struct quality run_method(struct rounds *self, enum method method,
                                 const struct problem *problem, int8_t *spins, double work)
{
    struct effort effort = {self->host, &self->random, (int64_t)work,
                            problem == self->problem ? self->target_cost : -INFINITY,
                            self->draws.cooling};
    const struct quality quality = methods[method](problem, spins, &effort);
    self->draws.cooling = effort.cooling;
    self->best.work += effort.spent;
    self->is_stopped |= effort.is_stopped;
    const bool is_final = method == TABU_SEARCH || problem_is_plain(problem) || self->is_stopped;
    return is_final ? quality : run_method(self, TABU_SEARCH, problem, spins, POLISH_SHARE * work);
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

static double window_work(struct rounds *self, const struct problem *part)
{
    const double sweep_work = (double)(1 + part->sweep_work + WORK_PER_MOVE * (int64_t)part->size),
                 most_sweeps = fmax(MOST_WINDOW_SWEEPS,
                                    LONG_WINDOW_SHARE * (double)self->best.work / sweep_work);
    return fmax(LEAST_WORK, sweep_work * draw(self, &self->draws.window_sweeps,
                                              most_sweeps / WINDOW_SWEEP_RANGE, most_sweeps));
}

/* An equal state is taken too, so that the search drifts across plateaus. Returns the window's mean
 * degree. */
static double search_window(struct rounds *self, enum method method, double most_work)
{
    struct problem part;
    int8_t *spins = self->part_spins;
    const struct quality start = restrict_problem(&self->best, &self->window, &part, spins);
    for (int32_t i = 0; method == TABU_SEARCH && i < part.size; i++)
        if (random_fraction(&self->random) < WINDOW_KICK)
            spins[i] = spins[random_below(&self->random, (uint32_t)part.size)];
    const double work = fmin(window_work(self, &part), most_work);
    if (part.size > 0 && !is_better(start, run_method(self, method, &part, spins, work)))
        for (int32_t i = 0; i < part.size; i++)
            if (self->best.spins[self->window.variables[i]] != spins[i])
                walker_flip(&self->best, self->window.variables[i]);
    const double degree = problem_mean_degree(&part);
    problem_free(&part);
    window_clear(&self->window);
    return degree;
}

/* Each changed variable takes the value of a random other one, which keeps the share of ones. */
static void kick(struct rounds *self, double share)
{
    const uint32_t size = (uint32_t)self->problem->size;
    for (uint32_t i = 0; i < size; i++)
        if (random_fraction(&self->random) < share)
            self->spins[i] = self->best.spins[random_below(&self->random, size)];
}

/* Where the result and the best state differ, a mixture may beat both. */
void search_whole(struct rounds *self)
{
    const int32_t size = self->problem->size;
    const enum method method = self->draws.method;
    const double work = self->whole_works[method] *= GROWTH;
    memcpy(self->spins, self->best.spins, (size_t)size);
    if (method == TABU_SEARCH && self->best.work > self->problem->sweep_work * 2)
        kick(self, 2 * random_scale(&self->random, LEAST_KICK, MOST_KICK));
    const struct quality quality = run_method(self, method, self->problem, self->spins, work);
    for (int32_t i = 0; i < size; i++)
        if (self->spins[i] != self->best.spins[i])
            window_add(&self->window, i);
    if (!is_better(self->best.quality, quality))
        move_to(self, self->spins);
    if (self->window.count > 2 && self->window.count <= size / 2 && !self->is_stopped &&
        !is_at_target(self, quality))
        search_window(self, TABU_SEARCH, work / 4);
    window_clear(&self->window);
}

double search_part(struct rounds *self)
{
    const struct problem *problem = self->problem;
    const double largest = fmin(problem->size / 3.0, LARGEST_WINDOW),
                 count = draw(self, &self->draws.window_size, SMALLEST_WINDOW, largest),
                 most = draw(self, &self->draws.most_window_size, 2 * count, 2 * largest);
    if (problem->couplings.dense && problem_is_plain(problem))
        choose_weakest(&self->window, &self->best, (int32_t)count, &self->random);
    else
        choose_neighbours(&self->window, &self->best, (int32_t)count, (int32_t)most, &self->random);
    return 1 - search_window(self, self->draws.method, INFINITY) / self->mean_degree;
}

/* On a plain problem, annealing makes better children in less time. */
static struct draws draw_for_child(struct rounds *self)
{
    enum method method = EXCHANGES;
    for (bool is_chosen = self->uses[method] && problem_is_plain(self->problem); !is_chosen;
         is_chosen = self->uses[method])
        method = random_below(&self->random, METHOD_COUNT);
    struct effort effort = {self->host, &self->random, (int64_t)self->child_work};
    if (method != TABU_SEARCH)
        measure_cooling(self->problem, self->best.spins, method == CHAINS, &effort);
    self->best.work += effort.spent;
    return (struct draws){method, effort.cooling};
}

/* A population owes nothing to the best state, so it finds other valleys. */
void search_child(struct rounds *self)
{
    struct population *population = &self->population;
    self->child_work *= population_end_if_stale(population) ? CHILD_GROWTH : 1;
    const struct member *parent = NULL;
    if (population->count < POPULATION_SIZE)
        kick(self, 1);
    else
        parent = population_cross(population, &self->random, self->spins);
    self->draws = parent && random_fraction(&self->random) >= MUTATION_CHANCE
                      ? vary_draws((struct draws){parent->method, parent->cooling}, &self->random)
                      : draw_for_child(self);
    const struct quality quality =
        run_method(self, self->draws.method, self->problem, self->spins, self->child_work);
    population_offer(
        population, (struct member){self->spins, quality, self->draws.method, self->draws.cooling});
    if (is_better(quality, self->best.quality))
        move_to(self, self->spins);
}
