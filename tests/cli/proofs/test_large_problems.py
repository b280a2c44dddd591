"""`auto` has a good state where time or memory is too short for a proof."""

import pytest

from tests.support.agreement import is_installed
from tests.support.problems import experiment

LATTICE = {"use": "glass", "topology": "square", "size": 200}
# For each spin, ground states of this lattice have about -1.40, and single flips end near -1.2.
GOOD_OBJECTIVE = -1.35 * 200**2


def solved(generate, **step):
    (record,) = experiment({"instances": {"generate": generate}, "solve": step}, "--json").records
    return record


@pytest.mark.lengthy
def test_a_heuristic_comes_before_the_proof():
    record = solved(LATTICE, use="auto")
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", "matching")
    assert any(record["objective"] < p["objective"] < GOOD_OBJECTIVE for p in record["trace"])


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("family", "target"),
    [({**LATTICE, "size": 300}, -1.39 * 300**2), ({"use": "glass", "size": 80}, -1.74 * 8 * 80**2)],
)
def test_no_solver_is_started_that_the_memory_cannot_hold(family, target):
    record = solved(family, use="auto", memory_limit="64M", reduce=False, target=target)
    assert (record["stopped_by"], record["statistics"]["chose"]) == ("target", "a heuristic")
    assert not {"matching", "lagrange", "clp", "cbc"} & set(record["statistics"])


def test_without_any_time_the_state_is_greedy_and_no_solver_is_set_up():
    record = solved(LATTICE, use="auto", time_limit="1ms")
    assert record["objective"] < -0.9 * 200**2
    assert set(record["statistics"]) <= {"chose", "graft"}


@pytest.mark.lengthy
@pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")
def test_a_solver_that_outgrows_the_memory_limit_keeps_its_state_and_bound():
    record = solved(LATTICE, use="cbc", heuristic=False, memory_limit="16M")
    assert (record["status"], record["stopped_by"]) == ("feasible", "memory_limit")
    assert record["bound"] < record["objective"]
