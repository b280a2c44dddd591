"""The default weight of penalize gives feasible reads, and better ones than the safe weight."""

import random

import pytest

from tests.support.common_problems import PROBLEMS
from tests.support.formulated import solve_all


def mean_objective(record):
    return sum(value * count for value, count in record["histogram"]) / record["feasible_reads"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_annealing_finds_feasible_states_that_are_better_on_average_than_with_the_safe_weight(name):
    problem = PROBLEMS[name](random.Random(2))
    anneal = {"use": "anneal", "reads": 64, "sweeps": 500}
    safe = anneal | {"as": "safe", "transform": {"use": "penalize", "weight": "safe"}}
    found = {record["solver"]: record for _, record in solve_all([problem], anneal, safe)}
    state = problem.state_of(found["anneal"]["state"])
    assert found["anneal"]["feasible_reads"] >= 4 and not problem.violations(state)
    if found["safe"]["objective"] is not None:
        assert problem.sign * (mean_objective(found["anneal"]) - mean_objective(found["safe"])) < 0
