#include "race.h"

#include "common/parallel/memory_room.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"

#include <math.h>

/* Each turn of a solver is this many times as long as its last. */
#define GROWTH 4.0
/* It waits longer by that factor again after a weaker bound, and by this one after none. */
#define HANDICAP_WITHOUT_BOUND 1.5
/* Of the leader's work: what its rivals get, what they get while a proof is far off, and what
 * `search` then gets. */
#define SHARE_OF_RIVALS 0.06
#define SHARE_IF_FAR_OFF 0.5
#define SHARE_OF_SEARCH 0.25
#define FIRST_SEARCH_AFTER 4.0 /* seconds of work */
/* A proof is far off if the gap has kept this share while the work grew fourfold, unless it is down
 * to this share of the first gap. */
#define STALLED_GAP 0.8
#define NARROW_GAP 0.1
/* Of the total weight: a gap that more of the same bound is likely to close. */
#define NEARLY_CLOSED 1e-3
/* What a search without bounds gets after another solver has met the limit of its digits. */
#define LAST_TURN_SECONDS 3.0

/* The leader's gap is noted each time that its work has doubled. */
enum { NOTED_GAPS = 3 };

struct lead {
    struct race *race;
    struct candidate *leader, *successor;
    double work, work_of_rivals, work_at_search;
    double first_gap, gaps[NOTED_GAPS], next_note; /* the latest first */
    bool is_dismissed;
};

struct trial {
    struct progress *progress;
    double budget, work;
};

static bool is_nontrivial(const struct race *race, double bound)
{
    return bound > -race->progress->task.model->total_weight;
}

static bool trial_may_go_on(void *context, const chimera_standing *standing)
{
    struct trial *trial = context;
    trial->work = standing->work;
    return keep_share_of_search(trial->progress, standing) && trial->work < trial->budget;
}

/* One that has ended before it was stopped would do no better in another turn. */
static void conclude_turn(struct race *race, struct candidate *candidate,
                          const chimera_answer *answer, bool was_stopped)
{
    chimera_host *host = race->progress->host;
    candidate->is_out = !was_stopped || answer->result != CHIMERA_OK;
    race->has_run |= answer->result == CHIMERA_OK;
    if (answer->result == CHIMERA_FAILED)
        host->log(host, CHIMERA_LOG_WARNING, "auto goes on without %s: %s", candidate->solver,
                  answer->message);
    if (!candidate->is_out || answer->result != CHIMERA_OK)
        return;
    const chimera_plugin *plugin = host->find_plugin(host, CHIMERA_SOLVER, candidate->solver);
    race->has_given_up |= plugin->flags & CHIMERA_EXACT && candidate->estimate.advantage <= 1;
}

static void try_rival(struct lead *lead, struct candidate *rival, double leading_bound)
{
    struct race *race = lead->race;
    struct progress *progress = race->progress;
    /* Running out of memory would end the whole run. */
    if (rival->estimate.memory_bytes + lead->leader->estimate.memory_bytes >
        memory_room_of(&progress->task).bytes / 2) {
        rival->handicap *= GROWTH;
        return;
    }
    const double bound_to_beat = fmax(leading_bound, progress->bound);
    struct trial trial = {progress, rival->budget};
    const chimera_answer *answer =
        run_step(progress, rival->step,
                 &(chimera_supervision){sizeof(chimera_supervision), trial_may_go_on, &trial});
    conclude_turn(race, rival, answer, trial.work >= trial.budget);
    lead->work_of_rivals += trial.work;
    rival->budget = GROWTH * fmax(rival->budget, trial.work);
    if (progress->is_proved)
        text_statistic(progress->host, "chose", rival->solver);
    else if (!is_nontrivial(race, answer->bound))
        rival->handicap *= HANDICAP_WITHOUT_BOUND;
    else if (answer->bound <= bound_to_beat)
        rival->handicap *= GROWTH;
    else if (is_nontrivial(race, leading_bound) && !rival->is_out)
        lead->successor = rival;
}

static void note_gap(struct lead *lead, double gap)
{
    if (isinf(lead->first_gap))
        lead->first_gap = gap;
    while (lead->work >= lead->next_note) {
        for (int i = NOTED_GAPS - 1; i > 0; i--)
            lead->gaps[i] = lead->gaps[i - 1];
        lead->gaps[0] = gap;
        lead->next_note *= 2;
    }
}

/* Without a feasible state or a bound, the gap is infinite. */
static bool is_far_off(const struct lead *lead, double gap)
{
    return lead->work > GROWTH * lead->leader->budget &&
           gap >= STALLED_GAP * lead->gaps[NOTED_GAPS - 1] && gap >= NARROW_GAP * lead->first_gap;
}

/* A leader without a bound gives way when it is far past its estimate, and the next one is not much
 * dearer. The time that a specialist is worth grows about as the cube of its advantage. */
static bool is_overdue(struct lead *lead)
{
    struct race *race = lead->race;
    const chimera_estimate *estimate = &lead->leader->estimate;
    if (lead->work < GROWTH * lead->leader->budget * pow(fmax(estimate->advantage, 1), 3))
        return false;
    return cheapest_candidate(&race->candidates, lead->leader, 2 * GROWTH * lead->work) != NULL;
}

static bool is_hopeless(const struct lead *lead)
{
    return lead->race->has_given_up && !(lead->leader->estimate.seconds > 0) &&
           lead->work >
               fmax(LAST_TURN_SECONDS, GROWTH * lead->leader->estimate.first_bound_seconds);
}

static struct candidate *due_rival(struct lead *lead, bool is_far)
{
    struct candidates *candidates = &lead->race->candidates;
    struct candidate *sure = take_promised_proof(candidates, lead->leader, lead->work);
    return sure ? sure
                : cheapest_candidate(candidates, lead->leader,
                                     (is_far ? SHARE_IF_FAR_OFF : SHARE_OF_RIVALS) * lead->work -
                                         lead->work_of_rivals);
}

static bool lead_may_go_on(void *context, const chimera_standing *standing)
{
    struct lead *lead = context;
    struct race *race = lead->race;
    struct progress *progress = race->progress;
    keep_share_of_search(progress, standing);
    const bool has_bound = is_nontrivial(race, standing->bound);
    const double gap = has_bound ? progress->energy - standing->bound : INFINITY;
    lead->work = standing->work;
    note_gap(lead, gap);
    const bool is_far = is_far_off(lead, gap);
    if (is_far && lead->work >= fmax(FIRST_SEARCH_AFTER, 2 * lead->work_at_search) &&
        progress->host->option(progress->host, "search_share")->real > 0) {
        run_search(progress, SHARE_OF_SEARCH * lead->work / 2);
        lead->work_at_search = lead->work;
    }
    if (race->has_one_runner)
        return true;
    if (!has_bound && is_hopeless(lead))
        return false;
    lead->is_dismissed = !has_bound && is_overdue(lead);
    struct candidate *rival = lead->is_dismissed ? NULL : due_rival(lead, is_far);
    if (rival)
        try_rival(lead, rival, standing->bound);
    lead->is_dismissed |= lead->successor != NULL;
    return !lead->is_dismissed;
}

struct candidate *race_lead(struct race *race, struct candidate *leader)
{
    struct progress *progress = race->progress;
    struct lead lead = {race, leader, .first_gap = INFINITY, .gaps = {INFINITY, INFINITY, INFINITY},
                        .next_note = leader->budget / GROWTH};
    text_statistic(progress->host, "chose", leader->solver);
    const chimera_answer *answer =
        run_step(progress, leader->step,
                 &(chimera_supervision){sizeof(chimera_supervision), lead_may_go_on, &lead});
    conclude_turn(race, leader, answer, lead.is_dismissed);
    race->bound = answer->bound;
    progress->host->statistic(progress->host, "work", lead.work);
    progress->host->statistic(progress->host, "work_of_rivals", lead.work_of_rivals);
    /* Its claims have not held, so from now on it is one among the others. */
    leader->budget = 2 * GROWTH * fmax(lead.work, leader->budget);
    leader->estimate.advantage = 0;
    const bool is_nearly_closed =
        progress->energy - answer->bound <= NEARLY_CLOSED * progress->task.model->total_weight;
    return leader->is_out && is_nearly_closed && !progress->is_proved
               ? sequel_of(&race->candidates, leader)
               : lead.successor;
}
