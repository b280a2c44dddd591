"""lift is an identity whatever it guesses, and finds the rows that dimod has squared."""

import itertools
import random
from fractions import Fraction as F

import pytest

from tests.support.formulated import Formulation, draw_weights, solve_all
from tests.support.problems import lattice, steps, write
from tests.support.program import FAULTS, IS_THOROUGH, run, solve


def with_penalties(rng):
    """Rows that are stiff or not, conflicts, and often weights that only look like either."""
    size, weight = rng.randint(4, 8), draw_weights(rng)
    pairs = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < 0.4]
    terms = [(variables, weight()) for variables in [*pairs, *((v,) for v in range(size))]]
    scale = max(abs(w) for _, w in terms) or 1
    penalty = F(f"{float(scale * rng.choice((0.1, 1, 30, 30, 1000))):.2g}")
    for _ in range(rng.choice((0, 1, 1, 2))):
        variables = rng.sample(range(size), rng.randint(3, size))
        factors = {v: rng.choice((1, 1, 1, -1, 2, 4)) for v in variables}
        side = F(sum(f for f in factors.values() if rng.random() < 0.4)) + rng.choice(
            (0, 0, F(1, 2))
        )
        terms += [((v,), penalty * f * (f - 2 * side)) for v, f in factors.items()]
        terms += [
            ((u, v), 2 * penalty * factors[u] * factors[v])
            for u, v in itertools.combinations(variables, 2)
        ]
    terms += [(tuple(rng.sample(range(size), 2)), penalty) for _ in range(rng.choice((0, 0, 2)))]
    sense = rng.choice(("min", "max"))
    terms = [(variables, w if sense == "min" else -w) for variables, w in terms]
    return Formulation(size, terms, [], rng.choice(("qubo", "qubo", "ising")), sense, weight())


def test_every_state_keeps_its_objective():
    rng = random.Random(1)
    problems = [with_penalties(rng) for _ in range(3000 if IS_THOROUGH else 80)]
    sampler = {"use": "anneal", "reads": 32, "sweeps": 1, "hot": 1e30, "cold": 1e30, "samples": 16}
    found = [0, 0]
    for problem, record in solve_all(problems, "auto", sampler, transform="lift"):
        for read in record.get("samples", [record]):
            assert read["objective"] == float(problem.objective(problem.state_of(read["state"])))
        if record["solver"] == "auto":
            assert record["status"] == "optimal"
            slack = record.get("tolerance", 0)
            assert (
                abs(problem.objective(problem.state_of(record["state"])) - problem.optimum) <= slack
            )
            statistics = record["transforms"][0]["statistics"]
            found = [found[0] + (statistics["rows"] > 0), found[1] + (statistics["conflicts"] > 0)]
    assert min(found) >= len(problems) // 20


def test_a_proof_passes_through_soft_rows_and_never_through_hard_ones():
    rng = random.Random(2)
    problems = [with_penalties(rng) for _ in range(1000 if IS_THOROUGH else 40)]
    hard = {"use": "auto", "as": "hard", "transform": {"use": "lift", "hard": True}}
    for problem, record in solve_all(problems, {"use": "auto", "transform": "lift"}, hard):
        if record["solver"] == "hard":
            assert record["status"] != "optimal" and record["bound"] is None
        else:
            problem.check(record)


def tour(dimod, rng, size=7):
    x = [[dimod.Binary(f"{city}@{t}") for t in range(size)] for city in range(size)]
    model = dimod.CQM()
    model.set_objective(
        dimod.quicksum(
            rng.randint(1, 99) * x[a][t] * x[b][(t + 1) % size]
            for a, b in itertools.permutations(range(size), 2)
            for t in range(size)
        )
    )
    for k in range(size):
        model.add_constraint(sum(x[k]) == 1)
        model.add_constraint(sum(row[k] for row in x) == 1)
    return model


def selection(dimod, rng, size=24):
    x = [dimod.Binary(v) for v in range(size)]
    model = dimod.CQM()
    model.set_objective(
        dimod.quicksum(rng.randint(-9, 9) * u * v for u, v in itertools.combinations(x, 2))
    )
    model.add_constraint(sum(x) == 5)
    return model


FAMILIES = {
    "tour": tour,
    "selection": selection,
    "knapsack": lambda dimod, _: dimod.generators.random_knapsack(30, seed=1),
    "knapsacks": lambda dimod, _: dimod.generators.random_multi_knapsack(10, 3, seed=1),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_search_solves_dimods_penalty_form_by_its_rows(family):
    dimod = pytest.importorskip("dimod")
    model = FAMILIES[family](dimod, random.Random(3))
    write("model.cqm", model.to_file().read())
    write("form.bqm", dimod.cqm_to_bqm(model)[0].to_file().read())
    (constrained,) = solve("model.cqm", solver="tabu")
    (record,) = solve("form.bqm", solver="search", target=constrained["objective"], time_limit=60)
    assert next(iter(record["statistics"])) == "lifted" and record["stopped_by"] == "target"
    assert record["statistics"]["lifted"]["lift"]["rows"] == len(model.constraints)


def test_a_spin_glass_has_no_rows():
    terms = lattice(3, 1, lambda rng: rng.choice((-1, 1)))
    soft, hard = steps(
        {"use": "graft", "transform": "lift"},
        {"use": "graft", "transform": {"use": "lift", "hard": True}},
        terms=terms,
    )
    assert soft["transforms"][0]["statistics"]["rows"] == 0 and hard["status"] == "skipped"


def test_a_knapsack_with_dimods_default_penalty_is_proved():
    (record,) = run(FAULTS / "knap29.coo", "-o", "transform=lift", "--json").records
    assert (record["status"], record["objective"]) == ("optimal", -781)
