/* Perfect matchings and their duals against a dynamic program, on random graphs. */
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "solvers/matching/trees.h"
#include "support/unit.h"

enum { MOST_VERTICES = 14, MOST_LINKS = MOST_VERTICES * MOST_VERTICES / 2, CASES = 1500 };
#define IMPOSSIBLE (INT64_MAX / 2)

static bool never(chimera_host *host)
{
    (void)host;
    return false;
}

static chimera_host patient_host = {.should_stop = never};

/* From costs that are mostly ties to ones that are all different. */
static struct matching_problem random_problem(struct random *random, struct link *links)
{
    struct matching_problem problem = {2 + 2 * (int32_t)random_below(random, MOST_VERTICES / 2),
                                       links};
    uint32_t sparseness = 1 + random_below(random, 4), range = 2U << random_below(random, 12);
    for (int32_t u = 0; u < problem.vertex_count; u++)
        for (int32_t v = 0; v < u; v++)
            if (random_below(random, sparseness) == 0)
                links[problem.link_count++] =
                    (struct link){{u, v}, 2 * (int64_t)random_below(random, range)};
    return problem;
}

static int64_t least_cost(const struct matching_problem *problem)
{
    static int64_t of_subset[1 << MOST_VERTICES];
    unsigned all = (1U << problem->vertex_count) - 1;
    for (unsigned subset = 1; subset <= all; subset++) {
        of_subset[subset] = IMPOSSIBLE;
        for (size_t i = 0; !__builtin_parity(subset) && i < problem->link_count; i++) {
            struct link link = problem->links[i];
            unsigned pair = 1U << link.ends[0] | 1U << link.ends[1];
            if ((subset & pair) == pair && of_subset[subset ^ pair] + link.cost < of_subset[subset])
                of_subset[subset] = of_subset[subset ^ pair] + link.cost;
        }
    }
    return of_subset[all];
}

static int64_t cost_of_perfect(const struct matching_problem *problem, const bool *is_matched)
{
    int covers[MOST_VERTICES] = {0};
    int64_t cost = 0;
    for (size_t i = 0; i < problem->link_count; i++) {
        covers[problem->links[i].ends[0]] += is_matched[i];
        covers[problem->links[i].ends[1]] += is_matched[i];
        cost += is_matched[i] ? problem->links[i].cost : 0;
    }
    for (int32_t vertex = 0; vertex < problem->vertex_count; vertex++)
        assert_int_equal(covers[vertex], 1);
    return cost;
}

TEST(matching_and_dual_have_the_least_cost_and_no_value_can_rise)
{
    struct random random = random_seeded(1);
    int ring_count = 0;
    for (int i = 0; i < CASES; i++) {
        struct link links[MOST_LINKS];
        bool is_matched[MOST_LINKS];
        struct matching_problem problem = random_problem(&random, links);
        struct odd_sets dual;
        int64_t least = least_cost(&problem);
        bool is_solved = match_perfectly(&patient_host, &problem, is_matched, &dual);
        assert_int_equal(is_solved, least != IMPOSSIBLE);
        if (!is_solved)
            continue;
        assert_int_equal(cost_of_perfect(&problem, is_matched), least);
        assert_int_equal(checked_bound(&problem, &dual), least);
        ring_count += dual.count - 1 - problem.vertex_count;
        dual.sets[1 + random_below(&random, (uint32_t)dual.count - 1)].value++;
        assert_int_equal(checked_bound(&problem, &dual), 0);
        odd_sets_free(&dual);
    }
    assert_true(ring_count > CASES / 4);
}

TEST(a_dual_with_an_even_set_or_a_negative_blossom_is_refused)
{
    struct link links[] = {{{0, 1}, 2}, {{2, 3}, 2}};
    struct matching_problem problem = {4, links, COUNT_OF(links)};
    struct odd_set sets[] = {{0, 0}, {0, 0}, {1, 1}, {1, 1}, {1, 1}, {0, 1}};
    struct odd_sets dual = {sets, COUNT_OF(sets), (int32_t[]){2, 3, 4, 5}};
    assert_int_equal(checked_bound(&problem, &dual), 4);
    sets[1].value = -1;
    assert_int_equal(checked_bound(&problem, &dual), 0);
    sets[1].value = 1;
    sets[4].parent = 0;
    assert_int_equal(checked_bound(&problem, &dual), 0);
}
