#include "common/elimination/elimination.h"

#include "common/elimination/counting.h"
#include "common/elimination/listing.h"
#include "common/elimination/ordering.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <string.h>

/* Mapping more memory for signs takes about as long as another pass. */
#define MOST_SIGN_BYTES 0x1p30
#define SECONDS_PER_FRESH_BYTE 5e-10
#define SECONDS_PER_TERM 1e-7
/* How many times its need the pool may hold. */
#define SPARE_TABLES 3.0
/* The counts need room besides the differences. */
#define COUNTING_OVERHEAD 2.0

static bool keeps_differences(const struct census *census)
{
    return census->counts || census->most > 1;
}

static double working_bytes(const struct elimination *self, const struct buckets *buckets)
{
    return buckets->peak_entries * self->scale.entry_bytes +
           ldexp(sizeof(wide_t), buckets->longest_term);
}

/* The signs of at least a few of the widest buckets, so that each pass settles some variables. */
static double kept_bytes(const struct elimination *self, const struct buckets *buckets)
{
    const double all = buckets->entries * self->scale.entry_bytes;
    if (keeps_differences(self->census))
        return all * (self->census->counts ? COUNTING_OVERHEAD : 1);
    return fmin(all / 8, fmax(fmin(MOST_SIGN_BYTES, self->room / 4),
                              ldexp(self->scale.entry_bytes, buckets->width - 1)));
}

/* The one in the most entries, or in the longest term if that is too long. */
static int32_t busiest_variable(const struct view *view, const struct buckets *buckets)
{
    double *entries = allocate((size_t)buckets->count, sizeof *entries);
    for (const struct bucket *own = buckets->items; own < buckets->items + buckets->count; own++) {
        entries[own->variable] += ldexp(1, own->width);
        for (size_t i = own->scope; i < own->scope + (size_t)own->width; i++)
            entries[buckets->items[buckets->scopes[i]].variable] += ldexp(1, own->width);
    }
    for (size_t index = 0; index < view->term_count; index++)
        for (int32_t i = 0; view->terms[index].count > LONGEST_TERM && i < view->terms[index].count;
             i++)
            entries[view->entries[view->terms[index].first + (size_t)i].variable] +=
                buckets->entries;
    int32_t busiest = 0;
    for (int32_t variable = 0; variable < buckets->count; variable++)
        busiest = entries[variable] > entries[busiest] ? variable : busiest;
    free(entries);
    return busiest;
}

/* Memory is mapped once, and the passes share it. */
static void estimate(struct elimination *self, const struct buckets *buckets)
{
    const double kept = kept_bytes(self, buckets),
                 pass = SECONDS_PER_ADDED_BYTE * buckets->additions * self->scale.entry_bytes +
                        SECONDS_PER_TERM_ENTRY * buckets->term_entries +
                        SECONDS_PER_BUCKET * buckets->count +
                        SECONDS_PER_TERM * (double)self->view->term_count;
    self->memory_bytes = working_bytes(self, buckets) + kept;
    self->may_repeat = kept < buckets->entries * self->scale.entry_bytes / 8;
    self->seconds = ldexp(pass, self->condition_count - self->has_free_condition) +
                    SECONDS_PER_FRESH_BYTE * self->memory_bytes;
}

static int8_t *free_values(int32_t count)
{
    return memset(allocate((size_t)count, 1), -1, (size_t)count);
}

/* Conditioning takes variables out of the terms, whatever their values. Only what those would
 * cancel or settle besides is unknown, so the plan keeps all terms. */
static void strip_variable(struct view *view, int32_t variable)
{
    size_t count = 0;
    for (size_t index = 0; index < view->term_count; index++) {
        struct view_term term = view->terms[index];
        for (size_t i = term.first; i < term.first + (size_t)term.count; i++)
            if (view->entries[i].variable == variable)
                view->entries[i] = view->entries[term.first + (size_t)--term.count];
        if (term.count > 0)
            view->terms[count++] = term;
    }
    view->term_count = count;
}

/* Negating all variables then changes no energy. */
static bool is_symmetric(const struct view *view)
{
    for (size_t i = 0; i < view->term_count; i++)
        if (view->terms[i].kind != TERM_PARITY || view->terms[i].count % 2)
            return false;
    return true;
}

/* It goes on until the tables fit, and then for as long as that saves time. A variable that is in
 * most entries costs next to nothing as a condition, and the tables then stay in the cache. */
static void choose_conditions(struct elimination *self)
{
    struct view shape = *self->view;
    shape.terms = duplicate(shape.terms, shape.term_count, sizeof *shape.terms);
    shape.entries = duplicate(shape.entries, shape.entry_count, sizeof *shape.entries);
    int32_t *order = allocate((size_t)shape.variable_count, sizeof *order);
    for (int32_t position = 0; position < shape.variable_count; position++)
        order[position] = self->buckets.items[position].variable;
    const bool may_halve = !keeps_differences(self->census) && is_symmetric(self->view);
    struct elimination trial = *self;
    self->seconds = INFINITY;
    for (bool goes_on = true; goes_on;) {
        struct buckets buckets = buckets_of(&shape, order, MOST_WIDTH, INFINITY);
        trial.has_free_condition = may_halve && trial.condition_count > 0;
        estimate(&trial, &buckets);
        const bool fits = trial.memory_bytes <= self->room && buckets.longest_term <= LONGEST_TERM,
                   is_better = fits && trial.seconds < self->seconds;
        if (is_better)
            *self = trial;
        goes_on = (isinf(self->seconds) || is_better) && trial.condition_count < MOST_CONDITIONS &&
                  buckets.width > 0;
        if (goes_on)
            strip_variable(&shape, trial.conditions[trial.condition_count++] =
                                       busiest_variable(&shape, &buckets));
        buckets_free(&buckets);
    }
    free(order);
    free(shape.terms);
    free(shape.entries);
}

struct elimination elimination_plan(const struct view *view, struct census *census,
                                    struct elimination_limits limits)
{
    struct elimination self = {view,
                               census,
                               .room = INFINITY,
                               .seconds = INFINITY,
                               .memory_bytes = INFINITY,
                               .bound = NO_ENERGY};
    if (view->has_broken_row) {
        self.seconds = self.memory_bytes = 0;
        return self;
    }
    for (size_t i = 0; i < view->term_count; i++)
        if (view->terms[i].count > limits.most_width + 1)
            return self;
    self.scale = cost_scale_of(view, keeps_differences(census) ? 0 : limits.allowed_error);
    if (self.scale.entry_bytes > 0)
        self.buckets =
            find_buckets(view, limits.most_width, SECONDS_PER_ADDED_BYTE * self.scale.entry_bytes,
                         limits.planning_seconds);
    if (self.buckets.items)
        estimate(&self, &self.buckets);
    return self;
}

void elimination_fit(struct elimination *elimination, double room)
{
    elimination->room = room;
    if (elimination->buckets.items)
        choose_conditions(elimination);
}

void elimination_free(struct elimination *elimination)
{
    buckets_free(&elimination->buckets);
}

struct run {
    struct elimination *plan;
    chimera_host *host;
    struct team *team;
    struct table_pool *pool;
};

static bool solve_restricted(const struct run *run, const struct view *view,
                             const struct buckets *buckets, const int8_t *values);

/* A pass that has kept only the last signs settles those variables, and the rest is solved anew. */
static bool recover_state(const struct run *run, struct pass *pass)
{
    int8_t *values = free_values(pass->buckets->count);
    decode(pass, pass->buckets->count, values);
    pass_free(pass);
    bool goes_on = true;
    if (pass->first_kept > 0) {
        goes_on = solve_restricted(run, pass->view, pass->buckets, values);
    } else {
        int8_t *state = allocate((size_t)pass->view->model->spin_count, 1);
        view_spins(pass->view, values, state);
        census_add_state(run->plan->census, state, wide_energy(pass->view->model, state));
        free(state);
    }
    free(values);
    return goes_on;
}

static bool take_census(const struct pass *pass, struct census *census, wide_t least)
{
    bool goes_on = list_lowest_states(pass, census);
    if (goes_on && census->counts && least <= census_least(census)) {
        struct natural count = {0};
        if ((goes_on = count_best_states(pass, &count)))
            census_add_count(census, least, &count);
        free(count.limbs);
    }
    return goes_on;
}

static int32_t first_kept_position(const struct elimination *plan, const struct buckets *buckets)
{
    int32_t position = buckets->count;
    for (double room = 8 * kept_bytes(plan, buckets); position > 0; position--)
        if ((room -= ldexp(plan->scale.entry_bytes, buckets->items[position - 1].width)) < 0)
            break;
    return position;
}

static bool solve_view(const struct run *run, const struct view *view,
                       const struct buckets *buckets)
{
    const struct elimination *plan = run->plan;
    struct census *census = plan->census;
    /* Merged terms are no larger than their parts, so the entries are no wider than planned. */
    struct pass pass = {run->host,
                        run->team,
                        view,
                        buckets,
                        view == plan->view ? plan->scale : cost_scale_of(view, plan->scale.error),
                        run->pool,
                        .first_kept = first_kept_position(plan, buckets),
                        .keeps_differences = keeps_differences(census)};
    bool goes_on = pass_run(&pass);
    const bool is_feasible = goes_on && pass.least_cost <= pass.scale.most_feasible;
    const wide_t least =
        is_feasible ? view->constant + pass.least_cost * pass.scale.divisor : NO_ENERGY;
    const bool matters = is_feasible && least <= census_cutoff(census);
    run->plan->bound = wide_min(run->plan->bound, least);
    if (matters && !pass.keeps_differences)
        return recover_state(run, &pass);
    if (matters)
        goes_on = take_census(&pass, census, least);
    pass_free(&pass);
    return goes_on;
}

static bool solve_restricted(const struct run *run, const struct view *view,
                             const struct buckets *buckets, const int8_t *values)
{
    struct view restricted = view_restricted(view, values);
    bool goes_on = !run->host->should_stop(run->host);
    if (goes_on && !restricted.has_broken_row) {
        struct buckets own = buckets_restricted(buckets, values, &restricted);
        goes_on = solve_view(run, &restricted, &own);
        buckets_free(&own);
    }
    run->host->count_work(run->host, SECONDS_PER_TERM * (double)view->term_count);
    view_free(&restricted);
    return goes_on;
}

static bool solve_under_conditions(const struct run *run)
{
    const struct elimination *elimination = run->plan;
    int8_t *values = free_values(elimination->view->variable_count);
    bool goes_on = true;
    const int32_t bit_count = elimination->condition_count - elimination->has_free_condition;
    for (uint64_t bits = 0; goes_on && bits >> bit_count == 0; bits++) {
        for (int32_t i = 0; i < elimination->condition_count; i++)
            values[elimination->conditions[i]] = (int8_t)(bits >> i & 1);
        goes_on = solve_restricted(run, elimination->view, &elimination->buckets, values);
    }
    free(values);
    return goes_on;
}

bool elimination_run(struct elimination *elimination, chimera_host *host, struct team *team)
{
    if (elimination->view->has_broken_row)
        return true;
    struct table_pool pool = {fmin(SPARE_TABLES * elimination->memory_bytes, elimination->room)};
    const struct run run = {elimination, host, team, &pool};
    const bool goes_on = elimination->condition_count > 0
                             ? solve_under_conditions(&run)
                             : solve_view(&run, elimination->view, &elimination->buckets);
    table_pool_free(&pool);
    return goes_on;
}

bool eliminate_if_cheap(const struct view *view, struct census *census, chimera_host *host,
                        struct elimination_limits limits, double most_seconds, double most_bytes)
{
    struct elimination plan = elimination_plan(view, census, limits);
    if (plan.seconds <= 2 * most_seconds) /* conditions may save as much */
        elimination_fit(&plan, most_bytes);
    const bool is_done = isfinite(plan.seconds) && plan.seconds <= most_seconds &&
                         elimination_run(&plan, host, NULL);
    elimination_free(&plan);
    return is_done;
}
