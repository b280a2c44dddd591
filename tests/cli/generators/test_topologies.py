"""Generators and embed on Pegasus and Zephyr."""

import json
from pathlib import Path

import pytest

from tests.support.agreement import dense_problem
from tests.support.problems import SQUARE, experiment, generate, read_coo, steps, write, write_coo
from tests.support.program import DATA


def graph_of(**options):
    experiment(
        {"instances": {"set": "s", "generate": {"use": "mgw", **options}}, "compare": "export"}
    )
    pairs = {frozenset(map(int, term[:2])) for term in read_coo("results/e/instances/s/s-001.coo")}
    return {min(pair) for pair in pairs if len(pair) == 1}, {
        pair for pair in pairs if len(pair) == 2
    }


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("topology", ["chimera", "pegasus", "zephyr"])
@pytest.mark.parametrize("size", [2, 3, 12])
def test_the_topologies_are_dwaves(topology, size):
    theirs = getattr(pytest.importorskip("dwave_networkx"), f"{topology}_graph")(size)
    assert graph_of(topology=topology, size=size) == (
        set(theirs),
        set(map(frozenset, theirs.edges)),
    )
    for step in ({"use": "glass"}, {"use": "mis", "density": 1}):
        assert graph_of(topology=topology, size=size, **step)[1] == set(
            map(frozenset, theirs.edges)
        )


@pytest.mark.skipif(not DATA.exists(), reason="no recorded machines")
@pytest.mark.parametrize(
    ("name", "topology", "size"),
    [("Advantage_system4.1", "pegasus", 16), ("Advantage2_system1.5", "zephyr", 12)],
)
def test_a_machine_gives_its_working_graph_or_a_corner(name, topology, size):
    path = DATA / f"sapi/solvers/{name}.json"
    lists = json.loads(Path(path).read_text())["properties"]
    qubits, couplers = graph_of(topology=topology, size=size, faults=str(path))
    assert (qubits, couplers) == (set(lists["qubits"]), set(map(frozenset, lists["couplers"])))
    corner, edges = graph_of(topology=topology, size=3, faults=str(path), extra_faults=5)
    assert edges == {pair for pair in couplers if pair <= corner}
    assert 5 <= len(graph_of(topology=topology, size=3)[0]) - len(corner) < 30


def test_a_list_of_faults_is_taken_out():
    qubits, couplers = graph_of(topology="zephyr", size=2)
    gone = frozenset({0, 1})
    left = graph_of(topology="zephyr", size=2, faults=str(write("faults", "7\n1 0\n")))
    assert left == (qubits - {7}, {pair for pair in couplers if 7 not in pair and pair != gone})
    assert gone in couplers


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 1}, "a pegasus graph has a size from 2 to 256"),
        ({"faults": "nasa-2000q"}, "nasa-2000q is a Chimera machine"),
        ({"size": 3, "faults": "faults"}, "faults:1:3: no coupler joins these qubits in P3"),
        ({"size": 4, "faults_size": 3}, "the machine is a P3, so size can be at most 3"),
    ],
)
def test_a_graph_that_cannot_be_is_refused(options, message):
    write("faults", "4 30\n")
    generator = {"use": "rfr", "topology": "pegasus", **options}
    assert message in experiment({"instances": {"generate": generator}}, status=2).err


@pytest.mark.parametrize("topology", ["pegasus", "zephyr"])
def test_loops_are_planted_on_working_couplers(topology):
    graph = {"topology": topology, "size": 3, "faults": str(write("faults", "40\n41\n"))}
    (terms,) = generate({"use": "planted", "loop_density": 2, **graph})
    used, (_, couplers) = (
        {frozenset((int(u), int(v))) for u, v, _ in terms if u != v},
        graph_of(**graph),
    )
    assert used <= couplers and len(used) > len(couplers) / 2


@pytest.mark.parametrize("method", ["clique", "paths"])
@pytest.mark.parametrize(("topology", "name"), [("pegasus", "P3"), ("zephyr", "Z3")])
def test_embed_takes_a_topology(topology, name, method):
    graph = {"topology": topology, "size": 3, "faults": str(write("faults", "40\n41\n"))}
    content = {
        "instances": {"set": "s", "files": str(write_coo(dense_problem(14)))},
        "transform": {"use": "embed", "method": method, **graph},
        "solve": {"use": "anneal", "reads": 1},
        "compare": "export",
    }
    (record,) = experiment(content, "--json").records
    terms = read_coo("results/e/instances/s/problem.coo")
    assert record["graph"] == name and len(record["original"]["state"]) == 14
    assert {frozenset((int(u), int(v))) for u, v, _ in terms if u != v} <= graph_of(**graph)[1]


@pytest.mark.parametrize(("topology", "size"), [("pegasus", 3), ("zephyr", 2)])
def test_the_clique_template_works_in_a_small_corner_of_a_machine(topology, size):
    graph = {"topology": topology, "size": size, "faults_size": 16}
    step = {"use": "anneal", "reads": 1, "transform": {"use": "embed", "method": "clique", **graph}}
    (record,) = steps(step, terms=dense_problem(20))
    assert record["transforms"][0]["statistics"]["max_chain_length"] <= 5


def test_embed_takes_a_target_or_a_topology():
    step = {"use": "embed", "topology": "zephyr", "target": str(write("edges", "0 1\n"))}
    content = {"instances": {"files": str(write_coo(SQUARE))}, "transform": step, "solve": "auto"}
    done = experiment(content, "--json", status=1)
    assert "takes no topology" in done.records[0]["message"]
