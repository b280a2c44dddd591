"""Constraints and products with numbers from the ends of what a problem can hold."""

from fractions import Fraction as F

import pytest

from tests.support.formulated import QUADRATIC, Formulation, Row, solve_all
from tests.support.problems import FIXTURES
from tests.support.program import run

ONE_OF_TWO = Row("one", {0: F(1), 1: F(1)}, F(1), F(1))


def test_a_soft_cost_past_all_doubles_is_refused_even_if_no_state_pays_it():
    row = Row("never", {0: F(10**200)}, None, F(10**200), QUADRATIC, F(1))
    path = Formulation(1, [], [row]).write_rows()
    assert "sum to at most 1e+305" in run(*FIXTURES, path, status=2, timeout=60).err


@pytest.mark.parametrize("large", [10**6, 10**20])
def test_a_large_factor_that_only_meets_a_soft_constraint_leaves_the_default_weight_small(large):
    soft = Row("either", {0: F(large), 2: F(1)}, F(1), None, QUADRATIC, F(1))
    problem = Formulation(3, [((0,), F(-1)), ((1,), F(-2))], [ONE_OF_TWO, soft])
    ((_, record),) = solve_all([problem], {"use": "anneal", "reads": 4})
    problem.check(record)
    assert 0 < record["transforms"][0]["statistics"]["weight"] < 10


def test_a_soft_cost_below_all_doubles_gives_no_false_proof():
    tiny = F(1, 10**200)
    rows = [Row("r", {0: tiny}, side, side, QUADRATIC, F(1)) for side in (F(0), tiny)]
    problems = [Formulation(2, [], [row], constant=F(c)) for row in rows for c in (0, 20)]
    for problem, record in solve_all(problems, "auto", {"use": "auto", "transform": "reduce"}):
        problem.check(record)
