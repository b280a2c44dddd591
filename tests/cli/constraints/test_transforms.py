"""reduce, convert and gauge on constraints and products, against enumeration in fractions."""

import json
import random
from fractions import Fraction as F

import pytest

from tests.support.formulated import Formulation, Row, draw_formulation, solve_all
from tests.support.problems import probe, write
from tests.support.program import DATA, IS_THOROUGH, solve

COUNT = 2000 if IS_THOROUGH else 60
SAMPLER = {"use": "anneal", "reads": 10, "sweeps": 20, "samples": 5}
SLACK_FACTORS = [(1,), (1, 2), (1, 2, 4), (1, 1, 3), (1, -2), (1, 3), (2, 4), (-1, -2, -3)]


def plant(problem, rng):
    """Gives it a row with bits that are slack, or nearly so, and rows that fix variables."""
    size, scale = problem.size, F(10) ** rng.choice((0, 0, -3, 9))
    own = rng.sample(range(size), rng.randint(1, min(size, 4)))
    factors = {v: rng.choice((-2, -1, 1, 1, 2, 3, 50)) * scale for v in own}
    price = rng.choice((0, 0, F(3), F("-0.7"), F(10**9))) * (problem.problem != "maxcut")
    for factor in rng.choice(SLACK_FACTORS):
        factors[problem.size] = factor * scale
        if price:
            problem.terms.append(((problem.size,), price * factor + (rng.random() < 0.1)))
        problem.size += 1
    side = sum(f for f in factors.values() if rng.random() < 0.5) + F(0)
    sides = rng.choice([(side, side)] * 4 + [(side, side + scale), (None, side), (side, None)])
    problem.rows.append(Row("planted", factors, *sides))
    if rng.random() < 0.5:
        u, v = rng.sample(range(size), 2)
        problem.rows.append(Row("implies", {u: F(1), v: F(-1)}, None, F(0)))
        problem.rows.append(Row("fixes", {u: F(3)}, F(1)))
    return problem


def statistics(record):
    return record["transforms"][0]["statistics"]


def test_reduce_keeps_the_optimum_and_infeasibility():
    rng = random.Random(1)
    problems = [plant(draw_formulation(rng, most_rows=2), rng) for _ in range(2 * COUNT)]
    steps = [{**solver, "transform": "reduce"} for solver in ({"use": "auto"}, SAMPLER)]
    results = solve_all(problems, *steps)
    for problem, record in results:
        problem.check(record)
    proofs = [(p, record) for p, record in results if record["solver"] == "auto"]
    assert sum(p.is_settled_by(record) for p, record in proofs) >= 0.95 * len(proofs)
    for count in ("fixed", "slack", "degree", "constraints_after"):
        assert sum(statistics(record).get(count, 0) > 0 for _, record in proofs) > COUNT / 6


@pytest.mark.parametrize("kind", ["ising", "qubo"])
@pytest.mark.parametrize("price", [0, 5])
def test_slack_bits_become_a_range(kind, price):
    sizes = {0: F(5), 1: F(6), 2: F(7), 3: F(9), 4: F(1), 5: F(2), 6: F(4), 7: F(8)}
    terms = [((v,), price * sizes[v] if v > 3 else F(-10 - v)) for v in sizes]
    problem = Formulation(8, [*terms, ((0, 1), F(2))], [Row("room", sizes, F(17), F(17))], kind)
    ((_, record),) = solve_all([problem], {"use": "auto", "transform": "reduce"})
    problem.check(record)
    assert record["status"] == "optimal"
    assert (statistics(record)["slack"], statistics(record)["spins_after"]) == (4, 4)


@pytest.mark.skipif(not DATA.exists(), reason="no public instances")
def test_a_portfolio_loses_its_slack_bits():
    path = DATA / "constrained/portfolio/a010_t10_orig_b004_l0.0001.lp.xz"
    (record,) = solve(path, solver="anneal", reads=1, sweeps=10, transform="reduce")
    assert (statistics(record)["spins_before"], statistics(record)["spins_after"]) == (710, 600)


def test_a_long_chain_of_implications_is_followed_to_its_contradiction():
    size = 5000
    chain = [Row(f"r{v}", {v: F(1), v + 1: F(-1)}, F(0)) for v in range(size - 1)]
    ends = [Row("last", {size - 1: F(1)}, F(1)), Row("first", {0: F(1)}, None, F(0))]
    problems = [Formulation(size, [((0,), F(4))], chain + ends[:count]) for count in (1, 2)]
    (_, fixed), (_, refuted) = solve_all(problems, {**probe("exact"), "transform": "reduce"})
    assert (fixed["status"], fixed["objective"], statistics(fixed)["fixed"]) == ("optimal", 4, size)
    assert refuted["status"] == "infeasible"


@pytest.mark.parametrize("transform", ["reduce", "gauge"])
def test_an_optimal_start_state_arrives_as_an_optimal_one(transform):
    rng = random.Random(2)
    cold = {"use": "anneal", "reads": 1, "sweeps": 1, "hot": 1e-12, "cold": 1e-12}
    step = {**cold, "start": "start.json"}
    for _ in range(COUNT // 6):
        problem = plant(draw_formulation(rng, ("ising",), most_rows=1, soft_share=0), rng)
        feasible = [state for state in problem.states() if not problem.violations(state)]
        if feasible:
            start = min(feasible, key=lambda state: problem.sign * problem.objective(state))
            write("start.json", json.dumps({str(v): value for v, value in enumerate(start)}))
            safe = {"use": "penalize", "weight": "safe"}
            ((_, record),) = solve_all([problem], {**step, "transform": [transform, safe]})
            assert record["objective"] == float(problem.optimum)


@pytest.mark.parametrize(
    ("transform", "problems", "most_degree"),
    [
        ("gauge", ("qubo", "maxcut"), 2),
        ("gauge", ("ising",), 5),
        *(
            ({"use": "convert", "to": to, "keep_objective": keeps}, problems, most_degree)
            for keeps in (True, False)
            for to, problems, most_degree in [
                ("ising", ("qubo", "maxcut"), 2),
                ("qubo", ("ising", "maxcut"), 2),
                ("maxcut", ("maxcut",), 2),
                ("ising", ("ising",), 5),
                ("qubo", ("qubo",), 5),
            ]
        ),
    ],
)
def test_convert_and_gauge_keep_the_optimum_and_infeasibility(transform, problems, most_degree):
    rng = random.Random(3)
    drawn = [draw_formulation(rng, problems, most_degree) for _ in range(COUNT // 4)]
    results = solve_all(drawn, {"use": "auto", "transform": transform})
    for problem, record in results:
        problem.check(record)
    assert sum(problem.is_settled_by(record) for problem, record in results) >= 0.8 * len(drawn)


@pytest.mark.parametrize(
    ("transform", "degree", "remedy"),
    [
        ("gauge", 3, "quadratize"),
        ({"use": "convert", "to": "ising"}, 3, "quadratize"),
        ({"use": "convert", "to": "maxcut"}, 2, "penalize"),
    ],
)
def test_what_convert_and_gauge_cannot_take_is_refused_with_a_remedy(transform, degree, remedy):
    problem = Formulation(3, [((0, 1, 2)[:degree], F(-1))], [Row("r", {0: F(1), 2: F(1)}, F(1))])
    steps = [{"use": "auto", "transform": t} for t in (transform, [remedy, transform])]
    (_, refused), (_, solved) = solve_all([problem], steps[0], {**steps[1], "as": "mended"})
    assert f"put the transform {remedy} before" in refused["message"]
    assert solved["objective"] == -1
