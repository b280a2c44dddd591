"""Exact solvers on problems with constraints and products, against enumeration in fractions."""

import itertools
import random
from collections import Counter
from fractions import Fraction as F

import pytest

from tests.support import common_problems
from tests.support.agreement import case_count, is_installed
from tests.support.formulated import Formulation, Row, draw_formulation, solve_all, text_of
from tests.support.tight_rows import draw_close_call, draw_conflicts, draw_knapsacks

SOLVERS = (
    "auto",
    "cbc",
    "stdlin",
    "sdp",
    "clp",
    "lagrange",
    "selby-exact",
    "matching",
    "enumeration",
)
# Without the heuristic, no good first state hides a false bound.
BARE_CBC = {"use": "cbc", "as": "bare-cbc", "heuristic": False}
# A penalty form can be far too large for a proof, and its bound is still checked.
BRIEFLY = {"time_limit": "20ms"}
TRANSFORMED = [
    {"use": "auto", "as": name, "transform": transform, **BRIEFLY}
    for name, transform in [
        ("penalized", "penalize"),
        ("quadratized", "quadratize"),
        ("both", [{"use": "penalize", "weight": "safe"}, "quadratize"]),
    ]
]
needs_cbc = pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")


# Beyond this, even the enumeration's wide integers drop digits.
EXACT_SPAN = 10**33


def digit_span(problem):
    """Of the objective: the most that its terms can add up to, in its finest decimal place."""
    costs = [abs(weight) for _, weight in problem.terms]
    total = sum(costs)
    for row in problem.rows:
        if row.softness:
            numbers = [*row.factors.values(), row.lower or 0, row.upper or 0]
            costs += [row.weight * F(1, place_of(numbers)) ** row.softness]
            total += 2 * row.weight * max(map(row.violation, problem.states())) ** row.softness
    return total * place_of(costs)


def place_of(numbers):
    return 10 ** max(len(text_of(F(number)).partition(".")[2]) for number in numbers)


def judge(problems, *steps):
    """Checks all claims, and that auto settles each problem. Counts by solver and status."""
    counts = Counter()
    for start in range(0, len(problems), 500):
        for problem, record in solve_all(problems[start : start + 500], *steps):
            counts[record["solver"], record["status"]] += 1
            try:
                if record["status"] != "skipped" or record["solver"] in ("auto", "cbc"):
                    problem.check(record)
                if record["solver"] == "auto" and not problem.is_settled_by(record):
                    assert record["status"] == "feasible" and digit_span(problem) > EXACT_SPAN
            except AssertionError as error:
                raise AssertionError(f"{problem}\n{record}") from error
    print(*(f"{solver} {status} {n}" for (solver, status), n in sorted(counts.items())), sep="\n")
    return counts


def test_every_claim_of_every_exact_solver_is_true():
    rng = random.Random(26)
    problems = [draw_formulation(rng) for _ in range(case_count(24, 10_000))]
    others = [{"use": name, **BRIEFLY} for name in SOLVERS[2:] if is_installed(name)]
    counts = judge(problems, *filter(is_installed, SOLVERS[:2]), *others, *TRANSFORMED)
    assert counts["auto", "optimal"] > counts["auto", "infeasible"] > 0


@needs_cbc
@pytest.mark.parametrize(
    "draw", [draw_formulation, draw_close_call, draw_knapsacks, draw_conflicts]
)
def test_cbc_makes_no_false_claim_within_its_tolerances(draw):
    rng = random.Random(draw.__name__)
    problems = [draw(rng) for _ in range(case_count(15, 1000))]
    with_cuts = {**BARE_CBC, "as": "cuts", "general_cuts": True}
    counts = judge(problems, "auto", BARE_CBC, with_cuts)
    assert counts["bare-cbc", "optimal"] > len(problems) / 4
    assert counts["bare-cbc", "infeasible"] == counts["auto", "infeasible"]


def heaviest_set(gains, conflicts, left):
    """By taking the first vertex, or not."""
    if not left:
        return 0
    first, *rest = left
    others = [v for v in rest if (first, v) not in conflicts]
    taken = gains[first] + heaviest_set(gains, conflicts, others)
    return max(taken, heaviest_set(gains, conflicts, rest))


def test_independent_sets_are_proved_from_rows_and_from_penalties():
    rng, problems, truths = random.Random(28), [], []
    for number in range(case_count(12, 600)):
        size, top = rng.randint(22, 70), rng.choice((1, 9, 10**12))
        gains = [F(rng.randint(-top // 4, top), rng.choice((1, 100))) for _ in range(size)]
        groups = [sorted(rng.sample(range(size), rng.randint(2, 5))) for _ in range(size**2 // 14)]
        conflicts = {pair for group in groups for pair in itertools.combinations(group, 2)}
        problem = Formulation(size, [((v,), gain) for v, gain in enumerate(gains)], sense="max")
        if number % 2:
            factors = [{v: F(rng.randint(6, 10)) for v in group} for group in groups]
            problem.rows = [Row(f"r{k}", row, None, F(10)) for k, row in enumerate(factors)]
        else:  # the least penalties that are conflicts
            problem.terms += [((u, v), -max(min(gains[u], gains[v]), 1)) for u, v in conflicts]
        problems.append(problem)
        truths.append(heaviest_set(gains, conflicts, [v for v in range(size) if gains[v] > 0]))
    for solver in ("independent-set", "auto"):
        results = solve_all(problems, solver)
        for truth, (_, record) in zip(truths, results, strict=True):
            if solver == "auto" or record["status"] != "skipped":  # a close call, in doubles
                assert (record["status"], float(record["objective"])) == ("optimal", float(truth))
    chosen = Counter(record["statistics"]["chose"] for _, record in results)
    assert chosen["independent-set"] > 0.6 * len(problems)


def test_a_penalty_that_falls_short_by_a_last_digit_is_no_conflict():
    size, gain = 24, F(10**15)
    pairs = itertools.combinations(range(size), 2)
    terms = [((v,), -gain) for v in range(size)] + [(p, gain - (p == (0, 1))) for p in pairs]
    ((_, record),) = solve_all([Formulation(size, terms)], "auto")
    assert (record["status"], record["objective"]) == ("optimal", -gain - 1)


def test_reduce_leaves_an_equation_whole_whose_variable_happens_to_have_no_coupling():
    problem = common_problems.cluster(12, 6, random.Random(1))
    problem.terms = [term for term in problem.terms if 0 not in term[0]]
    ((_, record),) = solve_all([problem], {"use": "enumeration", "transform": "reduce"})
    problem.check(record)
    assert record["transforms"][0]["statistics"]["slack"] == 0


@needs_cbc
def test_products_of_rows_and_covers_cut_off_no_state():
    rng, problems = random.Random(30), []
    for _ in range(case_count(30, 3000)):
        problem = common_problems.knapsack(11, rng.randint(1, 3), rng)
        for row in problem.rows:
            negated = rng.sample(sorted(row.factors), rng.choice((0, 3)))
            row.upper -= sum(row.factors[v] for v in negated)
            row.factors |= {v: -row.factors[v] for v in negated}
        if rng.random() < 0.3:
            problem.rows += common_problems.cluster(11, 3, rng).rows
            problem.rows[-1].name = "three"
        least, pairs = rng.choice((-40, 0)), itertools.combinations(range(11), 2)
        problem.terms += [(pair, F(rng.randint(least, 40))) for pair in pairs if rng.random() < 0.6]
        problems.append(problem)
    results = solve_all(problems, BARE_CBC)
    for problem, record in results:
        problem.check(record)
        assert problem.is_settled_by(record)
    assert sum(record["statistics"].get("row_cuts", 0) for _, record in results) > 0
