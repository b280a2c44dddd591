"""harden, alone and behind lift, against enumeration."""

import itertools
import random
from collections import Counter
from fractions import Fraction as F

import pytest

from tests.support import common_problems
from tests.support.agreement import case_count, is_installed
from tests.support.formulated import (
    LINEAR,
    QUADRATIC,
    Formulation,
    draw_formulation,
    solve_all,
)

pytestmark = pytest.mark.skipif(
    not (is_installed("sdp") and is_installed("cbc")), reason="built without LAPACK or COIN-OR"
)


def statuses_of(problems, step):
    statuses = Counter()
    for problem, record in solve_all(problems, step):
        statuses[record["status"]] += 1
        if record["status"] != "skipped":
            problem.check(record)
    return statuses


def test_soft_constraints_are_taken_as_hard_only_where_that_keeps_the_optimum():
    rng = random.Random(28)
    problems = [draw_formulation(rng, ("ising", "qubo"), 2) for _ in range(case_count(40, 3000))]
    for problem in problems:
        largest = max((abs(weight) for _, weight in problem.terms), default=0) or F(1)
        for row in rng.sample(problem.rows, (len(problem.rows) + 1) // 2):
            row.softness = rng.choice((LINEAR, QUADRATIC))
            row.weight = F(f"{float(largest):.2e}") * rng.choice((F(1, 4), 1, 2, 5, 30))
    statuses = statuses_of(problems, "harden")
    assert min(statuses["optimal"], statuses["skipped"]) > len(problems) / 8, statuses


def with_penalties(problem, weight):
    """Of a problem with equations: weight * (sum - side)^2 for each."""
    terms, weight = list(problem.terms), problem.sign * weight
    for row in problem.rows:
        terms += [((v,), weight * f * (f - 2 * row.lower)) for v, f in row.factors.items()]
        pairs = itertools.combinations(row.factors.items(), 2)
        terms += [((u, v), 2 * weight * f * g) for (u, f), (v, g) in pairs]
    return Formulation(problem.size, terms, sense=problem.sense)


def test_a_lifted_penalty_is_never_assumed_to_be_large_enough():
    rng, problems = random.Random(29), []
    for _ in range(case_count(12, 400)):
        problem = rng.choice(
            [
                lambda: common_problems.quadratic_assignment(3, rng),
                lambda: common_problems.cluster(9, rng.randint(3, 6), rng),
                lambda: common_problems.tour(3, rng),
            ]
        )()
        largest = max((abs(weight) for _, weight in problem.terms), default=1)
        problems.append(with_penalties(problem, largest * rng.choice((1, 2, 3, 5, 10, 40))))
    statuses = statuses_of(problems, {"use": "harden", "transform": "lift"})
    assert statuses["optimal"] > len(problems) / 4 and statuses["skipped"] > 0, statuses


def penalty_form_of_a_tour(cities):
    """And its optimum. Each of the 2 * cities equations lacks the constant of its square."""
    tour, weight = common_problems.tour(cities, random.Random(30)), 1000
    lengths = dict(tour.terms)
    least = min(
        sum(
            lengths[cities * order[t] + t, cities * order[(t + 1) % cities] + (t + 1) % cities]
            for t in range(cities)
        )
        for order in ((0, *rest) for rest in itertools.permutations(range(1, cities)))
    )
    return with_penalties(tour, F(weight)), least - 2 * cities * weight


def test_auto_proves_the_penalty_form_of_a_tour():
    problem, optimum = penalty_form_of_a_tour(7)
    ((_, record),) = solve_all([problem], "auto")
    assert (record["status"], record["objective"]) == ("optimal", optimum)
    assert record["statistics"]["chose"] == "harden"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_leaves_a_true_bound(threads):
    problem, optimum = penalty_form_of_a_tour(8)
    step, bounds = {"use": "harden", "transform": "lift", "threads": threads}, []
    for limit in (0.01, 0.05, 0.25, 60):
        ((_, record),) = solve_all([problem], step | {"time_limit": limit})
        assert record["status"] != "optimal" or record["objective"] == optimum
        if record.get("bound") is not None:
            bounds.append(record["bound"])
    assert max(bounds) == optimum


def test_sdp_takes_stiff_soft_constraints_as_hard_ones_and_others_as_penalties():
    for weight, is_stiff in ((F(1000), True), (F(1, 4), False)):
        problem = common_problems.cluster(12, 5, random.Random(31))
        problem.rows[0].softness, problem.rows[0].weight = QUADRATIC, weight
        ((_, record),) = solve_all([problem], "sdp")
        problem.check(record)
        assert record["status"] == "optimal"
        assert ("harden" in record["statistics"]) == is_stiff
