"""Random problems keep the truth of enumeration when they are written and read back."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.formulated import Formulation, draw_formulation
from tests.support.problems import experiment
from tests.support.program import IS_THOROUGH

COUNT = 10_000 if IS_THOROUGH else 40
DRAWS = {
    "dict": {"problems": ("ising", "qubo"), "most_rows": 0},
    "dimod-cqm": {"problems": ("ising", "qubo"), "most_degree": 2},
    "opb": {"soft_share": 0},
}


def draw(rng, name):
    """A problem that the format can hold: each weight is a double, and in opb a whole one."""
    problem = draw_formulation(rng, **DRAWS[name])
    scale = 10 ** rng.choice((0, 6, 17))

    def held(number):
        return Fraction(
            f"{float(round(scale * number)):.15g}" if name == "opb" else repr(float(number))
        )

    weights = Counter()
    for variables, weight in problem.terms:
        weights[tuple(sorted(variables))] += weight
    terms = [(variables, held(weight)) for variables, weight in weights.items()]
    sense = problem.sense if name == "opb" else "min"
    return replace(problem, terms=terms, constant=held(problem.constant), sense=sense)


def check(problem: Formulation, record, name):
    """In opb the names change, and spins become bits."""
    assert problem.is_settled_by(record), record
    if record["status"] == "infeasible":
        return
    low = -1 if problem.problem == "ising" else 0
    labels = [f"x{v + 1}" if name == "opb" else str(v) for v in range(problem.size)]
    state = tuple(1 if record["state"][label] > 0 else low for label in labels)
    assert not problem.violations(state)
    assert float(record["objective"]) == float(problem.objective(state))
    assert abs(problem.objective(state) - problem.optimum) <= record.get("tolerance", 0)


@pytest.mark.parametrize("name", DRAWS)
def test_a_written_problem_keeps_its_optimum(name):
    rng = random.Random(name)
    problems = [draw(rng, name) for _ in range(COUNT)]
    files = [str(problem.write_rows(f"rows/{k}.rows")) for k, problem in enumerate(problems)]
    experiment({"instances": {"files": files}, "compare": {"use": "export", "format": name}})
    written = [str(path) for path in Path().glob("results/e/instances/*/*")]
    records = experiment({"instances": {"files": written}, "solve": "auto"}, "--json").records
    assert len(records) == COUNT
    for record in records:
        check(problems[int(record["instance"])], record, name)
