"""tabu and search, against enumeration and against optima that are known by construction."""

import itertools
import random
from fractions import Fraction as F

import pytest

from tests.support.formulated import Formulation, Row, draw_formulation, solve_all
from tests.support.problems import (
    FIXTURES,
    lattice,
    random_terms,
    steps,
    without_timings,
    write,
    write_coo,
)
from tests.support.program import IS_THOROUGH, solve, supported_simd

METHODS = ("tabu", "exchanges", "chains", "all")


def one_hot(name, variables):
    return Row(name, dict.fromkeys(variables, F(1)), F(1), F(1))


def assignment(size, rng):
    """A quadratic assignment problem, and its optimum over all permutations."""
    pairs = list(itertools.combinations(range(size), 2))
    flows, distances = ({pair: rng.randint(0, 9) for pair in pairs} for _ in range(2))
    distances |= {(b, a): d for (a, b), d in distances.items()}
    terms = [
        ((a * size + p, b * size + q), F(flows[a, b] * distances[p, q]))
        for a, b in pairs
        for p, q in distances
    ]
    rows = [one_hot(f"item{a}", range(a * size, (a + 1) * size)) for a in range(size)]
    rows += [one_hot(f"place{p}", range(p, size * size, size)) for p in range(size)]
    least = min(
        sum(flow * distances[order[a], order[b]] for (a, b), flow in flows.items())
        for order in itertools.permutations(range(size))
    )
    return Formulation(size * size, terms, rows), least


def ordering(size, rng):
    """Each pair gains by standing as in a hidden order, so that order is the best."""
    number = {pair: k for k, pair in enumerate(itertools.combinations(range(size), 2))}
    rank = rng.sample(range(size), size)
    terms = [
        ((k,), F(rng.randint(1, 9) * (-1 if rank[a] < rank[b] else 1)))
        for (a, b), k in number.items()
    ]
    rows = [
        Row(
            f"{a},{b},{c}",
            {number[a, b]: F(1), number[b, c]: F(1), number[a, c]: F(-1)},
            F(0),
            F(1),
        )
        for a, b, c in itertools.combinations(range(size), 3)
    ]
    return Formulation(len(number), terms, rows), sum(min(weight, 0) for _, weight in terms)


def cliques(count, rng):
    """An independent set with one node of each clique is planted, and none is larger."""
    hidden = {6 * k + rng.randrange(6) for k in range(count)}
    edges = [
        (u, v)
        for u, v in itertools.combinations(range(6 * count), 2)
        if u // 6 == v // 6 or (rng.random() < 0.08 and not {u, v} <= hidden)
    ]
    rows = [Row(f"{u},{v}", {u: F(1), v: F(1)}, None, F(1)) for u, v in edges]
    return Formulation(6 * count, [((v,), F(-1)) for v in range(6 * count)], rows), -count


def run_on(problem, solver, **keys):
    (record,) = solve(problem.write_rows(), *FIXTURES, solver=solver, **keys)
    return record


def test_small_problems_of_all_kinds_reach_their_optimum():
    rng = random.Random(1)
    problems = [draw_formulation(rng) for _ in range(3000 if IS_THOROUGH else 60)]
    results = solve_all(
        problems, {"use": "tabu", "sweeps": 200}, {"use": "search", "time_limit": 0.02}
    )
    misses = 0
    for problem, record in results:
        problem.check(record)
        if record["solver"] == "tabu" and problem.optimum is not None:
            assert record["status"] == "feasible"
            misses += record["objective"] != pytest.approx(float(problem.optimum), rel=1e-5)
    assert misses <= len(problems) // 50, "floats hide a small weight beside a huge one at most"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("family", "size"), [(assignment, 7), (ordering, 13), (cliques, 14)])
def test_each_method_finds_the_optimum_of_structured_problems(method, family, size):
    problem, least = family(size, random.Random(2))
    record = run_on(problem, "tabu", method=method, target=least, sweeps=200000)
    assert (record["objective"], record["stopped_by"]) == (least, "target")


def test_a_feasible_state_is_found_where_few_are():
    rng = random.Random(3)
    hidden = [rng.randrange(2) for _ in range(60)]
    rows = []
    for k in range(45):
        factors = dict.fromkeys(rng.sample(range(60), 6), F(1))
        total = F(sum(hidden[v] for v in factors))
        rows.append(Row(f"r{k}", factors, total, total))
    problem = Formulation(60, [((v,), F(rng.randint(-9, 9))) for v in range(60)], rows)
    assert run_on(problem, "tabu", target=1000, sweeps=500000)["status"] == "feasible"


@pytest.mark.parametrize(("family", "size"), [(assignment, 6), (ordering, 14), (cliques, 20)])
def test_every_instruction_set_gives_the_same_record(family, size):
    problem, _ = family(size, random.Random(4))
    problem.terms = [
        (variables, weight + F(repr(1 / (3 + k))))
        for k, (variables, weight) in enumerate(problem.terms)
    ]
    records = []
    for simd in supported_simd():
        record = run_on(problem, "tabu", sweeps=1500, env={"CHIMERA_SIMD": simd})
        del record["environment"]
        records.append((without_timings([record]), [p["objective"] for p in record["trace"]]))
    assert records == records[:1] * len(records)


def test_a_start_state_is_never_lost():
    problem, least = cliques(14, random.Random(5))
    best = run_on(problem, "tabu", target=least)
    write("start.txt", "".join(f"{v} {x}\n" for v, x in best["state"].items()))
    for solver in ("tabu", "search"):
        assert run_on(problem, solver, start="start.txt", time_limit=1e-4)["objective"] == least


@pytest.mark.threaded
@pytest.mark.parametrize("solver", ["tabu", "search"])
def test_threads_stop_at_the_target(solver):
    problem, least = assignment(6, random.Random(6))
    assert run_on(problem, solver, threads=3, target=least)["objective"] == least


def test_a_large_sparse_problem_reaches_what_graft_does():
    terms = lattice(9, 1, lambda rng: rng.choice((-1, 1)))
    known, found = steps("graft", {"use": "tabu", "sweeps": 5000}, terms=terms)
    assert found["objective"] <= 0.98 * known["objective"]


def test_search_picks_by_the_shape_of_the_problem():
    rng = random.Random(7)
    shapes = {
        "selby": random_terms(rng, (3, 3), lambda: rng.choice((-1, 1))),
        "graft": lattice(5, 1, lambda rng: rng.choice((-1, 1))),
        "anneal": [(u, v, 1) for u in range(450) for v in range(u) if rng.random() < 0.02],
        "bifurcation": [(u, v, rng.choice((-1, 1))) for u in range(50) for v in range(u)],
    }
    for expected, terms in shapes.items():
        (record,) = solve(write_coo(terms), solver="search", time_limit=0.2)
        assert next(iter(record["statistics"])) == expected


def test_the_penalty_form_of_an_independent_set_is_searched_with_its_conflicts():
    problem, least = cliques(14, random.Random(8))
    penalties = [(tuple(row.factors), F(2)) for row in problem.rows]
    record = run_on(
        Formulation(problem.size, problem.terms + penalties, []), "search", target=least
    )
    assert record["objective"] == least
    assert record["statistics"]["tabu"]["conflicts"] == len(penalties)


def test_a_coupling_that_a_gain_outweighs_is_no_conflict():
    terms = [((v,), F(-3)) for v in range(3)] + [((0, 1), F(3)), ((1, 2), F(3)), ((0, 2), F(2))]
    record = run_on(Formulation(3, terms, []), "tabu")
    assert (record["objective"], record["statistics"]["conflicts"]) == (-4, 0)


def test_children_find_what_graft_does_on_a_dense_problem():
    rng = random.Random(9)
    terms = [(u, v, rng.randint(-99, 99)) for u in range(530) for v in range(u + 1)]
    path = write_coo(terms)
    (known,) = solve(path, solver="graft", sweeps=300)
    (found,) = solve(path, solver="tabu", target=known["objective"], sweeps=20000)
    assert found["stopped_by"] == "target" and found["statistics"]["gains_by_children"] > 0


def test_sweeps_give_one_short_run_and_exact_solvers_use_that():
    path = write_coo(lattice(4, 1, lambda rng: rng.choice((-1, 1))))
    (record,) = solve(path, solver="search", sweeps=100, time_limit=100)
    assert list(record["statistics"]) == ["graft", "turns"] and record["stopped_by"] == "solver"
    (proof,) = solve(path, solver="sdp", time_limit=0.1)
    assert "search" in proof["statistics"]


def test_search_without_limits_ends_and_repeats_itself():
    path = write_coo(lattice(3, 2, lambda rng: rng.randint(-5, 5)))
    first, second = (without_timings(solve(path, solver="search")) for _ in range(2))
    assert first == second and first[0]["stopped_by"] == "solver"
