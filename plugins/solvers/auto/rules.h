/* Which solver suits which problem. */
#ifndef AUTO_RULES_H
#define AUTO_RULES_H

#include <chimera/plugin.h>

/* These stand for auto's own exhaustive searches, which are no plugins. */
#define ENUMERATION "enumeration"
#define INDEPENDENT_SETS "independent sets"
/* It is complete up to the first, and gives up after a while up to the second. */
enum { MOST_ENUMERATED_SPINS = 32, MOST_TRIED_SPINS = 64 };

enum rule_role {
    RULE_FINAL = 1,   /* nothing follows it, unless it skips the problem */
    RULE_ATTEMPT = 2, /* the next rule follows if it leaves a gap */
    RULE_SHORTCUT = 4 /* the same, and also if it fails */
};

struct rule {
    enum rule_role role;
    const char *solver;
    bool (*suits)(chimera_host *host, const chimera_model *model);
    const char *keys; /* further ones of its step, or NULL */
    /* If set, the solver gets the components that `reduce` leaves, provided that none is larger. */
    int32_t (*largest_part)(chimera_host *host, const chimera_model *model);
    /* If set, it gets only this share of the time that is left, so that the next rule has a turn.
     */
    double time_share;
    /* If set, it applies only if the rules before it have left at most this share of the total
     * weight as their gap. */
    double widest_gap;
    /* About what the solver starts with, for each spin and coupling; 0 if it checks that itself. */
    double bytes_per_term;
    /* If set, the enumeration of a model with constraints or products, or of independent sets,
     * gives up after so much work.
     */
    double most_work;
};

/* The first rule past `after` that has one of these roles, suits the model, and has its solver
 * installed; or NULL. `after` may be NULL. */
const struct rule *next_rule(chimera_host *host, const chimera_model *model, unsigned roles,
                             const struct rule *after);

bool rule_is_built_in(const struct rule *rule);
bool rule_certifies(const struct rule *rule);

#endif
