"""Exact solvers on problems with constraints and products, against enumeration in fractions."""

import random
from collections import Counter
from fractions import Fraction as F

import pytest

from tests.support.agreement import case_count, is_installed
from tests.support.formulated import (
    LINEAR,
    QUADRATIC,
    Formulation,
    Row,
    draw_formulation,
    solve_all,
    text_of,
)

SOLVERS = ("auto", "cbc", "stdlin", "sdp", "clp", "lagrange", "selby-exact", "matching")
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


def draw_close_call(rng):
    """Rows of 9 to 17 digits that a state meets or misses by one in the last place. Some of the
    factors may be tiny, and so may some of the weights."""
    size = rng.randint(3, 8)
    witness = [rng.randrange(2) for _ in range(size)]
    rows = []
    for k in range(rng.randint(1, 3)):
        top, place = 10 ** rng.randint(9, 17), F(10) ** rng.choice((0, 0, -9, -17))
        shared = rng.randrange(top // 10, top // 2)
        factor = rng.choice(
            [
                lambda top=top: rng.randrange(top // 10, top),
                lambda shared=shared: shared + rng.randint(-2, 2),
                lambda top=top: rng.choice((rng.randrange(1, top), rng.randint(1, 3))),
            ]
        )
        variables = rng.sample(range(size), rng.randint(2, size))
        factors = {v: rng.choice((1, 1, -1)) * factor() * place for v in variables}
        side = sum(f for v, f in factors.items() if witness[v]) + rng.randint(-1, 1) * place
        rows.append(Row(f"r{k}", factors, *rng.choice([(side, side), (side, None), (None, side)])))
    exponents = rng.choice([(0,), (0,), (-6, 10), (0, 8)])
    terms = [
        (
            tuple(rng.sample(range(size), rng.choice((1, 1, 2, 3)))),
            rng.randint(-99, 99) * F(10) ** rng.choice(exponents),
        )
        for _ in range(2 * size)
    ]
    if rng.random() < 0.2:
        rows[0].softness, rows[0].weight = rng.choice((LINEAR, QUADRATIC)), F(rng.randint(1, 9))
    return Formulation(size, terms, rows, rng.choice(("qubo", "ising")), rng.choice(("min", "max")))


def draw_knapsacks(rng):
    """Rows of up to six digits, about as many as Cbc is given. Some are soft."""
    size, top = rng.randint(5, 9), 10 ** rng.randint(1, 6)
    witness = [rng.randrange(2) for _ in range(size)]
    rows = []
    for k in range(rng.randint(1, 4)):
        factors = {v: F(rng.randint(1, rng.choice((3, top, top)))) for v in range(size)}
        side = sum(f for v, f in factors.items() if witness[v]) + rng.choice((-1, 0, 0, 0, 1))
        rows.append(Row(f"r{k}", factors, *rng.choice([(side, side), (side, None), (None, side)])))
        if rng.random() < 0.25:
            rows[k].softness, rows[k].weight = rng.choice((LINEAR, QUADRATIC)), F(rng.randint(1, 9))
    terms = [
        (tuple(rng.sample(range(size), rng.choice((1, 1, 1, 2)))), F(rng.randint(-top, top)))
        for _ in range(2 * size)
    ]
    return Formulation(size, terms, rows)


def draw_conflicts(rng):
    """Rows that give cliques, and some that nearly do."""
    size = rng.randint(6, 8)
    rows = [
        Row(
            f"r{k}",
            {v: F(rng.choice((1,) * 12 + (-1, 2))) for v in rng.sample(range(size), 2)},
            None,
            F(1),
        )
        for k in range(2 * size)
    ]
    terms = [((v,), F(rng.randint(5, 9))) for v in range(size)]
    terms += [
        (tuple(rng.sample(range(size), rng.randint(2, 3))), F(rng.randint(-9, 9))) for _ in range(3)
    ]
    return Formulation(size, terms, rows, sense="max")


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
