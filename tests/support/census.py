"""Problems for `lowest` and `degeneracy`, and their truth by enumeration."""

import itertools
import random
from fractions import Fraction as F

from tests.support.agreement import weight_source
from tests.support.formulated import HARD, Formulation, Row, draw_formulation
from tests.support.program import Record


def draw_glass(rng: random.Random) -> Formulation:
    """Pairwise, and mostly with many ties."""
    size, weight, density = rng.randint(1, 10), weight_source(rng), rng.choice((0.2, 0.4, 0.7, 1))
    pairs = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < density]
    singles = [(v,) for v in range(size) if rng.random() < 0.5] * rng.randint(0, 1)
    terms = [(variables, F(repr(weight()))) for variables in (*pairs, *singles)]
    kind, sense = rng.choice(("ising", "qubo")), rng.choice(("min", "max"))
    return Formulation(size, terms, problem=kind, sense=sense)


def draw_tied_rows(rng: random.Random) -> Formulation:
    """Small whole numbers throughout."""
    problem = draw_glass(rng)
    for number in range(rng.randint(1, 3)):
        members = rng.sample(range(problem.size), rng.randint(1, problem.size))
        lower = rng.randint(-1, 2)
        factors = {v: F(rng.choice((1, 1, 1, 2, -1))) for v in members}
        problem.rows.append(Row(f"r{number}", factors, F(lower), F(lower + rng.randint(0, 2))))
    return problem


def draw_tied_products(rng: random.Random) -> Formulation:
    problem = rng.choice((draw_glass, draw_tied_rows))(rng)
    for _ in range(rng.randint(1, 6)):
        variables = rng.sample(range(problem.size), min(problem.size, rng.randint(3, 5)))
        problem.terms.append((tuple(variables), F(rng.randint(-2, 2))))
    return problem


def suits_sdp(problem: Formulation) -> bool:
    is_pairwise = all(len(variables) <= 2 for variables, _ in problem.terms)
    return is_pairwise and all(row.softness == HARD for row in problem.rows)


DRAWS = (draw_glass, draw_tied_rows, draw_tied_products, draw_formulation)


def levels_of(problem: Formulation) -> list[F]:
    """The objectives of all feasible states, the best first."""
    feasible = (state for state in problem.states() if not problem.violations(state))
    return sorted(map(problem.objective, feasible), key=lambda value: problem.sign * value)


def check_census(problem: Formulation, levels: list[F], record: Record) -> None:
    step = record["step"]
    assert record["status"] == ("optimal" if levels else "infeasible"), record
    if step.get("degeneracy"):
        assert record["degeneracy"] == str(levels.count(levels[0]) if levels else 0)
    if step.get("lowest"):
        states = [problem.state_of(entry["state"]) for entry in record["lowest"]]
        assert len(set(map(tuple, states))) == len(states)
        assert not any(map(problem.violations, states))
        assert list(map(problem.objective, states)) == levels[: step["lowest"]]
        objectives = [float(entry["objective"]) for entry in record["lowest"]]
        assert objectives == list(map(float, levels[: step["lowest"]]))
