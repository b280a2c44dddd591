#include "round_settings.h"

#include <math.h>

/* Up to these sizes, on a sparse and on a dense graph, windows gain nothing. */
enum { FEW_NODES = 160, FEW_DENSE_NODES = 1024, DENSE_WINDOW = 256 };
enum { ROUNDS_AFTER_BRANCH = 16 };

static const struct polish_settings polish_in_one_window = {0.7F, 2.5F, 0.012F, 0.6F, 1};
static const struct polish_settings polish_in_windows = {0.75F, 4.5F, 0.012F, 3.4F, 0.25F};

static bool is_dense(const struct sparse *graph)
{
    enum { NODES_FOR_EACH_NEIGHBOUR = 12 }; /* with fewer, no window holds a neighbourhood */
    return graph->row_start[graph->size] / graph->size > graph->size / NODES_FOR_EACH_NEIGHBOUR;
}

static float blend(float young, float old, float maturity)
{
    return young * powf(old / young, maturity);
}

/* A size that grows with the cliques' age: along a steep line, then a flat one, up to a cap. */
struct ramp {
    float start, rise, late_start, late_rise, most;
};

static const struct ramp window_ramp = {
    .start = 28, .rise = 0.7F, .late_start = 54, .late_rise = 0.15F, .most = 128};
static const struct ramp rank_ramp = {
    .start = 38, .rise = 1.45F, .late_start = 88, .late_rise = 0.06F, .most = MAX_RANK_IN_ROUNDS};

static int32_t whole_chunks_at(struct ramp ramp, float age, int32_t chunk)
{
    float size = fminf(ramp.start + ramp.rise * age,
                       fminf(ramp.late_start + ramp.late_rise * age, ramp.most));
    return chunk * (int32_t)lroundf(size / (float)chunk);
}

static struct round_settings for_one_window(const struct subproblem *subproblem)
{
    return (struct round_settings){
        subproblem->node_count,      .step_count = 21,         .damping = 0.22F,
        .multiplier_rate = 0.16F,    .penalty_scale = 0.36F,   .noise = 0.005F,
        .last_penalty_share = 0.06F, .new_cliques = 6,         .searches = 4,
        .share_that_grow = 0.3F,     .least_violation = 0.07F, .polish = polish_in_one_window};
}

/* Where few variables are 1, their products are small, and so are the violations. It may then take
 * a triangle for most pairs to keep those products from being negative. */
static struct round_settings for_rows(const struct subproblem *subproblem)
{
    const float least_new_cliques = 5, growth = 0.15F;
    const float cliques_per_node = (float)subproblem->cliques.count / (float)subproblem->node_count;
    return (struct round_settings){subproblem->node_count,
                                   .step_count = 24,
                                   .damping = 0.22F,
                                   .multiplier_rate = 0.14F,
                                   .penalty_scale = 0.65F,
                                   .noise = 0.006F,
                                   .last_penalty_share = 0.08F,
                                   .new_cliques =
                                       fmaxf(least_new_cliques, growth * cliques_per_node),
                                   .searches = 2,
                                   .share_that_grow = 0.3F,
                                   .least_violation = 0.03F,
                                   .polish = polish_in_one_window};
}

/* At first the multipliers move fast and the windows are small, which settles easy problems
 * soonest. Kept up, that would make factor and multipliers chase each other in ever wider circles.
 * Far parts of a graph share columns, so the rank need only hold a neighbourhood. */
static struct round_settings for_windows(const struct subproblem *subproblem, int round)
{
    enum { YOUNG_ROUNDS = 14, MATURING_ROUNDS = 24, CLIQUES_FOR_EACH_NODE = 40 };
    /* Cliques with tiny multipliers cost more than they bring, until the bound has to be sharp. */
    const float most_idle_share = 0.016F, age_of_sharpening = 60;
    /* While there is room for cliques, violated ones are plenty: it takes more, and seeks less. */
    const float least_new_cliques = 4.5F, more_with_room = 5.5F, searches_saved = 0.7F,
                most_patience = 2;
    float age = (float)subproblem->age, rounds = (float)settling_rounds_of(subproblem, round);
    float maturity = fminf(fmaxf((rounds - YOUNG_ROUNDS) / MATURING_ROUNDS, 0), 1);
    float room = fmaxf(0, 1 - (float)subproblem->cliques.count / (float)subproblem->node_count /
                                  CLIQUES_FOR_EACH_NODE);
    return (struct round_settings){
        .window = whole_chunks_at(window_ramp, age, CHUNK),
        .rank = whole_chunks_at(rank_ramp, age, SHORT_CHUNK),
        .step_count = (int)blend(22, 19.5F, maturity),
        .damping = blend(0.2F, 0.12F, maturity),
        .multiplier_rate = blend(0.36F, 0.14F, maturity),
        .penalty_scale = blend(0.12F, 0.155F, maturity),
        .noise = blend(0.018F, 0.0014F, maturity),
        .last_penalty_share = blend(0.045F, 0.032F, maturity),
        .new_cliques = least_new_cliques + more_with_room * room,
        .windows = blend(0.135F, 0.2F, maturity),
        .searches = (int)(blend(17, 36, maturity) * (1 - searches_saved * room * (1 - maturity))),
        .patience = (int)lroundf(most_patience * maturity),
        .idle_share = most_idle_share * maturity * fminf(age_of_sharpening / age, 1),
        .share_that_grow = 0.7F,
        .least_violation = blend(0.02F, 0.01F, maturity),
        .polish = polish_in_windows};
}

/* Just after a branch, violated cliques are easy to find. */
static void spare_separation(struct round_settings *settings)
{
    const float window = 0.75F, windows = 0.8F, searches = 0.6F, new_cliques = 0.72F;
    settings->window = CHUNK * (int32_t)lroundf(window * (float)settings->window / CHUNK);
    settings->windows *= windows;
    settings->searches = (int)(searches * (float)settings->searches);
    settings->new_cliques *= new_cliques;
    settings->share_that_grow = 0.4F;
}

struct round_settings round_settings_for(const struct bnb *bnb, const struct subproblem *subproblem,
                                         const struct sparse *graph, int round)
{
    int32_t most_in_one = is_dense(graph) || subproblem->rows ? FEW_DENSE_NODES : FEW_NODES;
    if (graph->size <= (bnb->window > 0 ? bnb->window : most_in_one))
        return subproblem->rows ? for_rows(subproblem) : for_one_window(subproblem);
    struct round_settings settings = for_windows(subproblem, round);
    if (round < subproblem->age && round < ROUNDS_AFTER_BRANCH)
        spare_separation(&settings);
    if (bnb->window > 0 || is_dense(graph))
        settings.window = bnb->window > 0 ? bnb->window : DENSE_WINDOW;
    return settings;
}
