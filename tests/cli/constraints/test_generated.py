"""The constrained forms of mis and gates, and glasses with cubic terms on heavy-hex lattices."""

import ast
import itertools
import math
from collections import Counter
from pathlib import Path

import pytest

from tests.support.problems import experiment, probe, read_coo
from tests.support.program import DATA

networkx = pytest.importorskip("networkx")
COUNT = 6


def records(generator, *solve, **top):
    instances = {"set": "s", "generate": generator, "count": COUNT}
    return experiment({"instances": instances, "solve": solve, **top}, "--json", "--force").records


def polynomial(**options):
    generator = {"use": "glass", "topology": "heavy-hex", **options}
    export = {"use": "export", "format": "dict"}
    experiment({"instances": {"set": "s", "generate": generator}, "compare": export})
    (path,) = Path("results/e/instances/s").iterdir()
    return read_dict(path)


def read_dict(path):
    """With sets of numbers as keys."""
    terms = ast.literal_eval(path.read_text())
    return {frozenset(map(int, key)): weight for key, weight in terms.items() if key}


def of_degree(degree, terms):
    return {key for key in terms if len(key) == degree}


@pytest.mark.parametrize(
    "graph", [{"size": 1, "density": 0.7}, {"size": 2, "extra_faults": 12, "density": 0.4}]
)
def test_constrained_mis_is_the_independent_set_problem_of_the_same_graph(graph):
    penalty = records({"use": "mis", "weight": 1, **graph}, "auto", compare="export")
    constrained = {"use": "mis", "constrained": True, **graph}
    free = {"use": "anneal", "reads": 1, "transform": {"use": "penalize", "weight": 0}}
    for k, (ising, solved, full) in enumerate(
        zip(penalty, records(constrained, "auto"), records(constrained, free), strict=True)
    ):
        terms = read_coo(f"results/e/instances/s/s-{k + 1:03}.coo")
        truth = networkx.Graph((u, v) for u, v, _ in terms if u != v)
        truth.add_nodes_from(ising["state"])
        _, largest = networkx.max_weight_clique(networkx.complement(truth), weight=None)
        assert (solved["status"], solved["objective"]) == ("optimal", largest)
        assert ising["objective"] == 2 * len(truth) - len(truth.edges) - 4 * largest
        assert solved["state"].keys() == ising["state"].keys()
        assert not truth.subgraph(v for v, x in solved["state"].items() if x).edges
        # Without penalties the whole graph is chosen, which breaks every constraint.
        names = {"edge_{}_{}".format(*sorted(map(int, edge))) for edge in truth.edges}
        assert set(full["violations"]) == names


def test_constrained_gates_has_the_airports_and_the_optima_of_the_penalty_form():
    gates = {"use": "gates", "size": 4, "max_variables": 12}
    penalty = records(gates | {"embedded": False}, probe("exact"))
    solved = records(gates | {"constrained": True}, "auto")
    for qubo, record in zip(penalty, solved, strict=True):
        assert (
            record["generator"]["statistics"]["airport"]
            == (qubo["generator"]["statistics"]["airport"])
        )
        assert (record["status"], record["objective"]) == ("optimal", qubo["objective"])
        flights = Counter(label.split("g")[0] for label, x in record["state"].items() if x)
        assert set(flights.values()) == {1}
        assert set(flights) == {label.split("g")[0] for label in record["state"]}


def test_the_constraints_of_gates_name_flights_and_gates():
    gates = {"use": "gates", "size": 4, "max_variables": 12, "constrained": True}
    free = {"use": "anneal", "reads": 1, "transform": {"use": "penalize", "weight": 0}}
    for record in records(gates, free):
        flights = {label.split("g")[0] for label in record["state"]}
        assert record["violations"] == {f"one_gate_{flight}": 1 for flight in flights}


@pytest.mark.parametrize(("size", "qubits"), [(1, 23), (2, 65), (3, 127), (6, 433), (10, 1121)])
def test_heavy_hex_is_a_hexagonal_lattice_with_a_qubit_on_each_side(size, qubits):
    terms = polynomial(size=size, cubic_terms=True)
    graph = networkx.Graph(map(tuple, of_degree(2, terms)))
    assert sorted(graph) == list(range(qubits))
    corners = networkx.hexagonal_lattice_graph(size, 2 * size)
    truth = networkx.Graph((end, edge) for edge in corners.edges for end in edge)
    sides = {frozenset((edge, *edge)) for edge in corners.edges}
    core = networkx.k_core(graph, 2)
    assert len(core) == qubits - 2
    mapping = networkx.vf2pp_isomorphism(core, truth)
    assert {frozenset(map(mapping.get, key)) for key in of_degree(3, terms)} == sides


def test_size_3_has_the_terms_of_the_published_files_but_for_their_two_missing_couplers():
    paths = sorted((DATA / "polynomial/heavy-hex").glob("*.dict"))
    if not paths:
        pytest.skip("the public instances are absent")
    ours = polynomial(size=3, cubic_terms=True, random_fields=True)
    assert set(ours.values()) == {-1, 1}
    working = {key for key in ours if not ({8, 9} <= key or {109, 114} <= key)}
    assert all(read_dict(path).keys() == working for path in paths)


def test_cubic_terms_are_drawn_from_the_class_and_leave_the_other_terms_alone():
    options = {"class": "sidon7", "size": 4}
    plain, cubic = polynomial(**options), polynomial(**options, cubic_terms=True)
    assert {key: weight for key, weight in cubic.items() if len(key) < 3} == plain
    assert {cubic[key] for key in of_degree(3, cubic)} == {-7, -6, -5, 5, 6, 7}


def test_a_cubic_glass_is_proved_at_the_optimum_of_an_enumeration():
    """For given corners, the qubits on the sides are independent of each other."""
    options = {"class": "ran3", "size": 1, "cubic_terms": True, "random_fields": True}
    terms = polynomial(**options)
    graph = networkx.Graph(map(tuple, of_degree(2, terms)))
    corners, sides = networkx.bipartite.sets(graph)

    def total(keys, state):
        return sum(terms[key] * math.prod(state.get(v, 1) for v in key) for key in keys)

    own = [[key for key in terms if side in key] for side in sides]
    fields = [key for key in terms if key <= corners]
    states = (
        dict(zip(corners, s, strict=True)) for s in itertools.product((-1, 1), repeat=len(corners))
    )
    least = min(total(fields, s) - sum(abs(total(keys, s)) for keys in own) for s in states)
    first, *_ = records({"use": "glass", "topology": "heavy-hex", **options}, "auto")
    assert (first["status"], first["objective"]) == ("optimal", least)


@pytest.mark.parametrize(
    ("generator", "cause"),
    [
        ({"use": "glass", "cubic_terms": True}, "for the topology heavy-hex, not for chimera"),
        ({"use": "glass", "topology": "heavy-hex", "extra_faults": 1}, "not for heavy-hex"),
        ({"use": "glass", "topology": "heavy-hex", "size": 10**7}, "can have at most"),
        ({"use": "gates", "constrained": True, "embedded": True}, "cannot be embedded"),
    ],
)
def test_options_that_do_not_go_together_are_refused(generator, cause):
    assert (
        cause in experiment({"instances": {"generate": generator}, "solve": "auto"}, status=2).err
    )
