/* The exact solvers that `auto` may run, and what each has said or shown about its cost. */
#ifndef AUTO_CANDIDATES_H
#define AUTO_CANDIDATES_H

#include <chimera/plugin.h>

/* For a step that runs `auto` on a restated problem. */
#define INNER_AUTO_KEYS "lift: false, search_share: 0"

struct candidate {
    const char *solver;
    char *step; /* in YAML, without its braces */
    /* The work that its next turn gets, in seconds. Until it has been asked, the least possible. */
    double budget;
    double handicap; /* it waits so many times as long for that turn */
    chimera_estimate estimate;
    const char *sequel; /* or NULL: the solver that goes on with the same kind of bound */
    bool is_asked, is_out, has_had_promised_time;
    bool is_light;       /* to load and to ask */
    bool is_restatement; /* it is `auto` behind a transform */
};

struct candidates {
    chimera_host *host;
    const chimera_task *task;
    struct candidate *items;
    size_t count;
};

/* With `needs_certificate`, only those that write one. */
struct candidates candidates_find(chimera_host *host, const chimera_task *task,
                                  bool needs_certificate);
void candidates_free(struct candidates *candidates);

/* The one but `other_than` whose budget times its handicap is the least, provided that this is at
 * most `most_seconds`; or NULL. A solver is loaded and asked only once it might be that one. */
struct candidate *cheapest_candidate(struct candidates *candidates,
                                     const struct candidate *other_than, double most_seconds);
/* One that has promised a whole proof within so many seconds, with a budget for that; or NULL. Each
 * is taken at its word once. */
struct candidate *take_promised_proof(struct candidates *candidates,
                                      const struct candidate *other_than, double most_seconds);
/* NULL unless it applies. Its first bound then costs no more than the candidate's has. */
struct candidate *sequel_of(struct candidates *candidates, const struct candidate *candidate);
/* Of those that cost less to ask than a transform does; at least 1. */
double greatest_advantage(struct candidates *candidates);

/* The keys by which an inner `auto` gets the options that choose solvers. The caller frees them. */
char *inherited_keys(chimera_host *host);

#endif
