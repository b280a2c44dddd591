"""The study's families, and planted instances."""

import csv
from fractions import Fraction

import pytest

from tests.support.problems import all_states, experiment, generate, objective, probe
from tests.support.program import SOURCE

# The study's Table 1: instances, mean nodes, mean edges.
TABLE = {
    "mgw-c8-439": (100, 440, 1521.70),
    "mgw-c8-507": (20, 508, 1951),
    "mgw-c16-2031": (20, 2032, 7950),
    "rfr": (20, 2032, 7577.70),
    "selby-c8": (20, 507, 1331.55),
    "selby-c16": (20, 2031, 5462.85),
    "mis": (20, 2032, 4489.40),
}


@pytest.mark.parametrize("name", TABLE)
def test_sizes_match_the_study(name):
    content = (SOURCE / f"configs/families/{name}.yaml").read_text()
    row = experiment(content.replace("solve: selby\n", "")).out.splitlines()[1].split()
    instances, nodes, edges = TABLE[name]
    assert (row[0], int(row[1]), float(row[4])) == (name, instances, nodes)
    assert int(row[5]) <= float(row[7]) <= int(row[6])
    assert float(row[7]) == pytest.approx(edges, rel=0.01)


def tenths(limit):
    return {k / 10 for k in range(-limit, limit + 1) if k}


def test_weights_come_from_their_ranges():
    (rfr,), (selby,) = (generate({"use": name, "size": 8}) for name in ("rfr", "selby"))
    assert {float(w) for u, v, w in rfr if u == v} == tenths(10)
    assert {float(w) for u, v, w in selby if int(u) // 8 == int(v) // 8} == tenths(5)
    assert {float(w) for u, v, w in selby if int(u) // 8 != int(v) // 8} == tenths(10)
    assert not any(u == v for u, v, _ in selby)


def test_the_ground_state_of_mis_is_as_large_as_an_independent_set():
    for terms in generate({"use": "mis", "size": 1}, 8):
        edges = [(u, v) for u, v, _ in terms if u != v]
        states = list(all_states(terms))
        free = [s for s in states if not any(s[u] == s[v] == 1 for u, v in edges)]
        largest = max(free, key=lambda state: sum(state.values()))
        assert objective(terms, largest) == min(objective(terms, state) for state in states)


@pytest.mark.parametrize(
    "transform", [[], ["gauge"], [{"use": "convert", "to": "maxcut", "keep_objective": False}]]
)
def test_the_planted_value_is_the_optimum_and_reaches_the_reports(transform):
    step = {"use": "planted", "size": 1, "shortest_loop": 4, "loop_density": 0.7}
    content = {
        "instances": {"generate": step, "count": 12},
        "transform": transform,
        "solve": probe("exact", target="best-known"),
        "compare": "csv",
    }
    records = experiment(content, "--json").records
    assert all(r["status"] == "optimal" and r["target"] == r["objective"] for r in records)
    assert len({r["objective"] for r in records}) > 1
    experiment(content)  # from the store
    with open("results/e/results.csv") as file:
        assert [row["known"] == row["objective"] for row in csv.DictReader(file)] == [True] * 12


def test_selby_reaches_but_never_beats_a_large_planted_value():
    step = {"use": "planted", "size": 6, "extra_faults": 20, "largest_weight": 2}
    solve = [
        {"use": "selby", "target": "best-known", "rounds": 500},
        {"use": "selby", "rounds": 20},
    ]
    done = experiment({"instances": {"generate": step, "count": 4}, "solve": solve}, "--json")
    assert [r["stopped_by"] for r in done.records[::2]] == [
        "target"
    ] * 4 and "beats" not in done.err
    assert max(abs(Fraction(w)) for _, _, w in generate(step)[0]) == 2


def test_a_bound_past_the_planted_optimum_fails():
    content = {"instances": {"generate": {"use": "planted", "size": 6}}, "solve": probe("settle")}
    assert (
        "the planted state reached" in experiment(content, "--json", status=1).records[0]["message"]
    )


def test_planting_too_much_is_refused():
    step = {"use": "planted", "size": 1, "shortest_loop": 10}
    assert "no room for more loops" in experiment({"instances": {"generate": step}}, status=2).err
