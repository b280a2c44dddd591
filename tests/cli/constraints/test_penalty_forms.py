"""What penalize and quadratize make, against enumeration in fractions."""

import itertools
import json
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.formulated import HARD, Formulation, Row, draw_formulation, solve_all
from tests.support.problems import experiment, write
from tests.support.program import IS_THOROUGH

COUNT = 1500 if IS_THOROUGH else 60
MOST_NEW_VARIABLES = 5


def read_form(path, problem):
    """An exported file, with the problem's own variables first."""
    lines = Path(path).read_text().splitlines()
    rows = [line.split() for line in lines if line[0] != "#"]
    labels = [str(v) for v in range(problem.size)]
    labels += sorted({label for row in rows for label in row[:2]} - set(labels))
    terms = [(tuple({labels.index(u), labels.index(v)}), F(weight)) for u, v, weight in rows]
    notes = dict(line[1:].strip().split("=") for line in lines if line[0] == "#" and "=" in line)
    kind = "ising" if notes["vartype"] == "SPIN" else "qubo"
    return Formulation(
        len(labels), terms, [], kind, problem.sense, F(notes.get("chimera-offset", 0))
    )


def exported_forms(problems, *transforms):
    files = [str(problem.write_rows(f"rows/{k}.rows")) for k, problem in enumerate(problems)]
    sets = {"set": "s", "files": files}
    experiment({"instances": sets, "transform": transforms, "compare": "export"})
    return [read_form(f"results/e/instances/s/{k}.coo", p) for k, p in enumerate(problems)]


def least_costs(problem, form):
    """For each state of the problem, at the best setting of the new variables."""
    values = (-1 if form.problem == "ising" else 0, 1)
    settings = list(itertools.product(values, repeat=form.size - problem.size))
    return {
        state: min(problem.sign * form.objective(state + new) for new in settings)
        for state in problem.states()
    }


def has_short_weights(problem):
    """A file rounds sums of real weights to doubles."""
    return all(
        weight.denominator <= 10**6
        for weight in (
            problem.constant,
            *(w for _, w in problem.terms),
            *(row.weight for row in problem.rows),
        )
    )


def small_problems(seed, **kind):
    rng = random.Random(seed)
    drawn = (draw_formulation(rng, ("ising", "qubo"), **kind) for _ in itertools.count())
    return list(
        itertools.islice(
            (p for p in drawn if p.size <= 5 and p.sense == "min" and has_short_weights(p)), COUNT
        )
    )


@pytest.mark.parametrize("weight", ["auto", "safe", 0.5])
def test_feasible_states_keep_their_objective_and_the_others_pay(weight):
    problems = small_problems(2, most_degree=2, most_rows=2)
    forms = exported_forms(problems, {"use": "penalize", "weight": weight})
    pairs = [
        (p, f)
        for p, f in zip(problems, forms, strict=True)
        if f.size - p.size <= MOST_NEW_VARIABLES
    ]
    assert len(pairs) > COUNT / 2
    for problem, form in pairs:
        worst = max(problem.sign * problem.objective(state) for state in problem.states())
        for state, cost in least_costs(problem, form).items():
            own = problem.sign * problem.objective(state)
            if problem.violations(state):
                assert cost > (worst if weight == "safe" else own)
            else:
                assert cost == own


def test_quadratize_keeps_the_objective_of_every_state():
    problems = small_problems(3, most_rows=0)
    forms = exported_forms(problems, "quadratize")
    assert any(form.size > problem.size for problem, form in zip(problems, forms, strict=True))
    for problem, form in zip(problems, forms, strict=True):
        if form.size - problem.size <= MOST_NEW_VARIABLES:
            for state, cost in least_costs(problem, form).items():
                assert cost == problem.sign * problem.objective(state)


def test_an_equation_costs_the_weight_times_its_squared_violation():
    problem = Formulation(3, [], [Row("r", {0: F(2), 1: F(4), 2: F(-6)}, F(2), F(2))])
    (form,) = exported_forms([problem], {"use": "penalize", "weight": 1.5})
    for state, cost in least_costs(problem, form).items():
        assert cost == F("1.5") * problem.rows[0].violation(state) ** 2


@pytest.mark.parametrize(
    ("factors", "lower", "upper"),
    [
        ((1, 1), None, 1),
        ((1, 1, 1, 1, 1), None, 1),
        ((1, 1, 1, 1), 3, None),
        ((1, -1), None, 0),
        ((1, 1, 1, -3), None, 0),
        ((5, 7, 6), None, 10),
        ((1, 1, -1), 0, 1),
    ],
)
def test_conflicts_and_rows_of_two_values_need_no_slack(factors, lower, upper):
    sides = (None if side is None else F(side) for side in (lower, upper))
    problem = Formulation(len(factors), [], [Row("r", dict(enumerate(map(F, factors))), *sides)])
    (form,) = exported_forms([problem], "penalize")
    assert form.size == problem.size
    for state, cost in least_costs(problem, form).items():
        assert (cost > 0) == bool(problem.violations(state))


def test_products_that_share_a_pair_share_its_variable():
    problem = Formulation(8, [((0, 1, k), F(k - 5) or F(1)) for k in range(2, 8)])
    assert exported_forms([problem], "quadratize")[0].size == 9


def test_a_start_state_gets_its_best_slack():
    rng = random.Random(4)
    for problem in (draw_formulation(rng) for _ in range(COUNT // 4)):
        feasible = [state for state in problem.states() if not problem.violations(state)]
        if not feasible or any(row.softness != HARD for row in problem.rows):
            continue
        start = min(feasible, key=lambda state: problem.sign * problem.objective(state))
        write("start.json", json.dumps({str(v): value for v, value in enumerate(start)}))
        cold = {"use": "anneal", "reads": 1, "sweeps": 1, "hot": 1e-12, "cold": 1e-12}
        safe = {"use": "penalize", "weight": "safe"}
        ((_, record),) = solve_all([problem], {**cold, "start": "start.json", "transform": safe})
        assert record["feasible_reads" if problem.rows else "reads"] == 1


def test_a_row_of_real_numbers_gets_few_slack_bits_and_a_true_bound():
    rng = random.Random(5)
    sizes = {v: F(repr(rng.uniform(0.1, 1))) for v in range(8)}
    gains = [((v,), F(-rng.randint(1, 9))) for v in sizes]
    problem = Formulation(8, gains, [Row("room", sizes, None, F("1.7"))])
    ((_, record),) = solve_all([problem], {"use": "anneal", "reads": 200})
    problem.check(record)
    assert record["transforms"][0]["statistics"]["new_variables"] <= 20
    assert record["status"] == "feasible"


def test_a_grid_sweeps_the_weight():
    problem = Formulation(
        2, [((0,), F(-1)), ((1,), F(-1))], [Row("r", {0: F(1), 1: F(1)}, None, F(1))]
    )
    grid = {"transform.weight": [0.1, 2, "safe"]}
    step = {"use": "anneal", "reads": 1, "transform": "penalize", "grid": grid}
    statuses = [record["status"] for _, record in solve_all([problem], step)]
    assert statuses == ["unknown", "feasible", "feasible"]


@pytest.mark.parametrize("lower", [None, F(1)])
def test_a_row_with_too_many_pairs_is_refused_at_once(lower):
    row = Row("r", dict.fromkeys(range(12000), F(1)), lower, F(1))
    ((_, record),) = solve_all(
        [Formulation(12000, [], [row])], {"use": "anneal", "memory_limit": "200M"}
    )
    assert record["status"] == "skipped" and "more than 67108864 terms" in record["message"]
