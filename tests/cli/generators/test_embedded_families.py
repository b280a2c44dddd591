"""The generators that embed, and working graphs from solver descriptions."""

import itertools
import json
from collections import Counter

import pytest

from tests.support.embeddings import contract, described_edges, nasa_edges
from tests.support.problems import experiment, generate, objective, probe, write
from tests.support.program import DATA, SOURCE

SMALL_K = {"size": 2, "nodes": 5, "densities": [0.7]}
SMALL_GATES = {"use": "gates", "size": 3, "max_variables": 9, "connections": 1}


def solved(step, count, solver, **top):
    content = {"instances": {"set": "s", "generate": step, "count": count}, "solve": solver, **top}
    return experiment(content, "--json").records


def refusal(step):
    return experiment({"instances": {"generate": step}}, status=2).err


# The study's Table 1. A part of each set must do here; the whole sets take too long.
@pytest.mark.parametrize(
    ("name", "count", "sample", "nodes", "edges"),
    [
        ("pga", 1035, 150, 22.12, 59.79),
        ("lga", 30, 3, 1060.87, 3230.13),
        ("k64ising", 80, 6, 1231.53, 1973.24),
        ("k64maxcut", 80, 6, 1175.03, 1482.28),
    ],
)
def test_sizes_are_near_the_studys(name, count, sample, nodes, edges):
    content = (SOURCE / f"configs/families/{name}.yaml").read_text()
    assert f"count: {count}\n" in content
    content = content.replace("solve: selby\n", "").replace(f"count: {count}", f"count: {sample}")
    row = experiment(content).out.splitlines()[1].split()
    assert (float(row[4]), float(row[7])) == pytest.approx((nodes, edges), rel=0.2)


@pytest.mark.parametrize("name", ["k64ising", "k64maxcut"])
def test_two_instances_are_embeddings_of_one_graph_within_the_precision(name):
    def profile(weights):
        """Each node's field and couplings, which do not depend on its name."""
        nodes = {node: [weights.get((node, node), 0)] for pair in weights for node in pair}
        for pair, weight in sorted(weights.items(), key=lambda item: item[1]):
            for node in pair if pair[0] != pair[1] else ():
                nodes[node].append(weight)
        return Counter(tuple(round(10 * weight) for weight in row) for row in nodes.values())

    step = {"use": name, "faults": "nasa-2000q"}
    instances = generate(step, 3)
    profiles = []
    for terms in instances:
        weights = {float(weight) for _, _, weight in terms}
        assert weights <= {level / 10 for level in range(-10, 11)}
        profiles.append(profile(contract(terms, -min(weights), nasa_edges())[1]))
    assert profiles[0] == profiles[1] != profiles[2] and instances[0] != instances[1]
    assert generate(step) == instances[:1] and profiles[0].total() == 64
    for field, *couplings in profiles[0]:
        assert abs(field) < len(couplings) and set(couplings) <= {-1, 1}
        assert name == "k64ising" or (field, set(couplings)) == (0, {1})


@pytest.mark.parametrize("transform", [[], ["gauge", {"use": "convert", "to": "qubo"}]], ids=str)
@pytest.mark.parametrize("problem", ["ising", "maxcut"])
def test_the_original_is_the_graph_that_was_drawn(problem, transform):
    step = {"use": f"k64{problem}", **SMALL_K, "nodes": 4}
    drawn = solved({**step, "embedded": False}, 4, probe("exact"))
    for before, after in zip(
        drawn, solved(step, 4, probe("exact"), transform=transform), strict=True
    ):
        assert "original" not in before and after["original"]["problem"] == problem
        assert after["original"]["objective"] == before["objective"]
        assert after["original"]["state"].keys() == before["state"].keys()
        assert after["generator"]["statistics"]["broken_chains"] == 0
        assert len(after["transforms"]) == len(transform)


def test_the_original_of_any_state_is_scored_on_the_drawn_problem():
    step = {"use": "k64ising", **SMALL_K}
    (terms,) = generate({**step, "embedded": False})
    records = solved(step, 1, probe("random", repeat=6))
    for record in records:
        assert record["original"]["objective"] == objective(terms, record["original"]["state"])
    assert len({record["generator"]["statistics"]["broken_chains"] for record in records}) > 1


def walking_time(airport, places):
    """None if two flights need a gate at the same time."""
    flights, gates = airport["flights"], [airport["gates"][place] for place in places]
    for i, j in itertools.combinations(range(len(flights)), 2):
        first, second = flights[i], flights[j]
        overlap = min(first["until"], second["until"]) - max(first["from"], second["from"])
        if places[i] == places[j] and overlap > 0:
            return None
    return sum(
        flight["arriving"] * gate["to_exit"] + flight["departing"] * gate["from_check_in"]
        for flight, gate in zip(flights, gates, strict=True)
    ) + sum(
        transfer["passengers"] * gates[transfer["from"]]["to_gates"][places[transfer["to"]]]
        for transfer in airport["transfers"]
    )


def test_the_optimum_of_gates_is_the_best_assignment():
    logical = solved({**SMALL_GATES, "max_variables": 12, "embedded": False}, 25, probe("exact"))
    embedded = solved(SMALL_GATES, 10, {"use": "selby", "rounds": 20})
    forbidden = 0
    for record in logical + embedded:
        airport, answer = (
            record["generator"]["statistics"]["airport"],
            record.get("original", record),
        )
        choices = itertools.product(range(len(airport["gates"])), repeat=len(airport["flights"]))
        times = [walking_time(airport, places) for places in choices]
        forbidden += None in times
        chosen = [label[1:].split("g") for label, value in answer["state"].items() if value]
        assert [int(flight) for flight, _ in chosen] == list(range(len(airport["flights"])))
        assert answer["objective"] == walking_time(airport, [int(gate) for _, gate in chosen])
        assert answer["objective"] == min(time for time in times if time is not None)
        assert 6 <= len(answer["state"]) <= 12
    assert forbidden > 5


def test_binning_rounds_away_from_zero():
    (exact,), (binned,) = generate(SMALL_GATES), generate({**SMALL_GATES, "gamma": 4})
    largest = max(abs(float(weight)) for _, _, weight in exact)
    for (*pair, before), (*same_pair, after) in zip(exact, binned, strict=True):
        scaled, level = 4 * float(before) / largest, 4 * float(after)
        assert pair == same_pair and level.is_integer() and scaled * level >= 0
        assert abs(level) - 1 < abs(scaled) <= abs(level)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"use": "k64ising", "size": 8}, "lower nodes, or raise size"),
        (
            {"use": "k64maxcut", **SMALL_K, "densities": [1], "gamma": 1},
            "fits the integers -1 to 1",
        ),
        ({"use": "k64maxcut", "densities": []}, "at least one value"),
        ({"use": "gates", "min_variables": 30}, "min_variables is above max_variables"),
        ({"use": "gates", "flights": 2, "connections": 0}, "no group of connected flights"),
        ({"use": "gates", "size": 1, "min_variables": 9}, "or raise size"),
    ],
)
def test_what_cannot_be_made_is_refused(step, message):
    assert message in refusal(step)


def couplers_of(step):
    return {(int(u), int(v)) for u, v, _ in generate({"use": "mgw", **step})[0] if u != v}


def test_faults_come_from_a_solver_description():
    machine = {
        "qubits": [0, 4, 5, 12, 16],
        "couplers": [[4, 0], [4, 12], [0, 16]],
        "topology": {"type": "chimera", "shape": [2, 2, 4]},
    }
    write("machine.json", json.dumps([{"id": "hybrid", "properties": {}}, {"properties": machine}]))
    assert couplers_of({"size": 2, "faults": "machine.json"}) == {(0, 4), (4, 12), (0, 16)}
    assert couplers_of({"size": 1, "faults": "machine.json"}) == {(0, 4)}
    assert "size can be at most 2" in refusal({"use": "mgw", "faults": "machine.json"})
    write("machine.json", json.dumps({**machine, "topology": {"type": "pegasus", "shape": [2]}}))
    assert "describes a P2, so size can be at most 1" in refusal(
        {"use": "mgw", "faults": "machine.json"}
    )


@pytest.mark.parametrize("name", ["solvers/DW_2000Q_5.json", "2000q/solvers.json"])
def test_faults_come_from_a_real_machine(name):
    if not (DATA / "sapi").exists():
        pytest.skip("the solver descriptions are absent")
    expected = set(described_edges(DATA / "sapi/solvers/DW_2000Q_5.json"))
    assert couplers_of({"faults": str(DATA / "sapi" / name)}) == expected
