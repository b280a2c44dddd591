/* One solver's attempts at one instance, and T99: the time in which further attempts reach the
 * wanted value with a probability of 99%. An attempt is a sampler's read, or another solver's run.
 */
#ifndef COMMON_REPORT_ATTEMPTS_H
#define COMMON_REPORT_ATTEMPTS_H

#include "common/report/result_sets.h"
#include "common/report/standing.h"
#include "lib/base/random.h"

#define T99_OPTIONS                                                                                \
    {"within_percent",                                                                             \
     CHIMERA_OPTION_REAL,                                                                          \
     "0",                                                                                          \
     "for T99, a value this near to the best one counts as a hit",                                 \
     0,                                                                                            \
     1e6},                                                                                         \
        {"time", CHIMERA_OPTION_CHOICE, "anneal",                                                  \
         "for T99, a read takes its anneal time, or its share of the access time",                 \
         .choices = "anneal access"},                                                              \
    {                                                                                              \
        "resamples", CHIMERA_OPTION_INTEGER, "1000",                                               \
            "how many bootstrap samples give the intervals of T99", 100, 1e6                       \
    }

struct t99_method {
    chimera_results *results;
    enum percent_basis basis;
    double within_percent;
    bool uses_access_time;
    size_t resamples;
};

struct t99_method t99_method_of(chimera_host *host, chimera_results *results);

/* Such as "T99 to within 1%", for an axis. The caller frees it. */
char *t99_name(const struct t99_method *method);

struct attempt {
    bool is_hit;
    double seconds; /* until the hit, or until the run ended; NAN if it failed */
};

struct attempts {
    const chimera_instance *instance;
    bool is_proved; /* the value that hits are measured from */
    bool has_own_goal;
    size_t skipped, failed;
    double count, hits;
    double seconds;         /* for each attempt */
    struct attempt *runs;   /* `count` of them; NULL for a sampler */
    double feasible;        /* those that meet all hard constraints */
    double total_deviation; /* of those, in percent; only with constraints */
    bool is_infeasible;     /* the instance */
};

/* On false the reason is kept. Either way the attempts are to be freed. An instance that is
 * proved infeasible has nothing to hit, so no solver has attempts at it. */
bool attempts_read(struct attempts *attempts, const struct t99_method *method,
                   const chimera_instance *instance, size_t solver);
/* The same for some runs of one solver. It leaves `instance` NULL. */
bool attempts_of_runs(struct attempts *attempts, const struct t99_method *method,
                      const struct standing *standing, struct repeats repeats);
void attempts_free(struct attempts *attempts);
/* NAN without attempts. */
double attempts_feasible_percent(const struct attempts *attempts);

/* r99 = max(1, ln 0.01 / ln(1 - p)), and infinite for p = 0. */
double repetitions_for(double probability);
/* Whether there are attempts, and their time is known. */
bool attempts_are_timed(const struct attempts *attempts);
/* Both are NAN unless they are timed, and infinite without hits. */
double attempts_t99(const struct attempts *attempts);
double attempts_resampled_t99(const struct attempts *attempts, struct random *random);

#endif
