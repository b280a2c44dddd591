"""The temperatures of anneal and graft on problems with penalties."""

import itertools
import math
import random

import pytest

from tests.support.problems import steps, write
from tests.support.program import SOURCE, solve

GROUPS, GROUP_SIZE = 16, 12


def hidden_independent_set():
    """Each group is a clique, and no edge joins two first nodes, so the optimum is -GROUPS."""
    rng, nodes = random.Random(1), range(GROUPS * GROUP_SIZE)
    lines = ["# vartype=BINARY", *(f"{u} {u} -1" for u in nodes)]
    for u, v in itertools.combinations(nodes, 2):
        is_hidden = u % GROUP_SIZE == v % GROUP_SIZE == 0
        if u // GROUP_SIZE == v // GROUP_SIZE or (not is_hidden and rng.random() < 0.25):
            lines.append(f"{u} {v} 2")
    return write("set.coo", "\n".join(lines) + "\n")


@pytest.mark.parametrize("solver", ["anneal", "graft"])
def test_a_hidden_independent_set_is_found(solver):
    (record,) = solve(hidden_independent_set(), solver=solver, sweeps=3000)
    assert record["objective"] == -GROUPS


def test_temperatures_follow_the_cost_of_a_flip_unless_they_are_given():
    def temperatures(**options):
        (record,) = solve(hidden_independent_set(), solver="anneal", sweeps=1, **options)
        return [record["statistics"][key] for key in ("hot", "cold")]

    assert temperatures() == pytest.approx([0.5, 0.1])  # dropping a node costs 1
    assert temperatures(hot=7) == pytest.approx([7, 0.1])
    assert temperatures(hot=7, cold=2) == pytest.approx([7, 2])


def test_a_glass_with_couplings_of_one_sign_keeps_the_temperatures_of_its_weights():
    size, reach = 200, [1, 7, 18, 29, 44, 61, 73, 90]
    terms = [(u, (u + step) % size, 1) for u in range(size) for step in reach]
    (record,) = steps({"use": "anneal", "sweeps": 1}, terms=terms)
    assert record["statistics"]["hot"] == pytest.approx(0.7 * math.sqrt(2 * len(reach)))


def test_graft_finds_a_feasible_state_behind_too_weak_a_penalty():
    weak = "{use: penalize, weight: 28}"
    (record,) = solve(SOURCE / "configs/assignment.lp", solver="graft", transform=weak)
    assert record["status"] == "feasible"
