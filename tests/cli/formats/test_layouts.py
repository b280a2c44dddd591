"""Pegasus and Zephyr layouts, held against dwave-networkx and real machines."""

import json
import random
import re
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.problems import experiment, objective, optimum, write, write_coo
from tests.support.program import DATA, solve
from tests.support.reports import csv_rows

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
needs_data = pytest.mark.skipif(not DATA.exists(), reason="no public data")
QUICK = {"use": "anneal", "reads": 1, "sweeps": 2}


def their_graph(name, **labelling):
    family = {"C": "chimera", "P": "pegasus", "Z": "zephyr"}[name[0]]
    make = getattr(pytest.importorskip("dwave_networkx"), f"{family}_graph")
    return make(*map(int, name[1:].split("x")), **labelling)


def terms_on(graph, label=lambda node: node, fields=True):
    rng = random.Random(1)
    pairs = [*graph.edges, *((node, node) for node in graph if fields)]
    return [(label(u), label(v), rng.choice([-2, -1, 1, 2])) for u, v in pairs]


def tuple_text(node):
    return f'"{node}"' if isinstance(node, tuple) else node


def records_of(files, step=QUICK, **top):
    content = {"instances": {"files": list(map(str, files))}, "solve": step, **top}
    return experiment(content, "--json", "--force").records


def graphs_of(*problems, **top):
    files = [write_coo(terms, f"{i:03}.coo") for i, terms in enumerate(problems)]
    return [record["graph"] for record in records_of(files, **top)]


@pytest.mark.parametrize("name", ["P2", "P3", "P7", "Z1", "Z2", "Z5", "C3", "C2x5"])
def test_numbers_and_coordinates_give_the_graph(name):
    numbered, named = their_graph(name), their_graph(name, coordinates=True)
    problems = [
        terms_on(numbered),
        terms_on(numbered, lambda number: number + 1),
        terms_on(numbered, fields=False),
        terms_on(named, tuple_text),
        terms_on(named, lambda node: f'"{",".join(map(str, node))}"'),
        terms_on(named, tuple_text, fields=False)[::-1],
    ]
    if name[0] == "P":
        problems.append(terms_on(their_graph(name, nice_coordinates=True), tuple_text))
        problems.append(terms_on(their_graph(name, fabric_only=False)))
    assert graphs_of(*problems) == [name] * len(problems)


@pytest.mark.parametrize(
    ("name", "labelling"),
    [("P3", "coordinates"), ("P3", "nice_coordinates"), ("Z2", "coordinates")],
)
def test_tuples_arrive_through_dimod(name, labelling):
    model = pytest.importorskip("dimod").generators.ran_r(
        1, their_graph(name, **{labelling: True}), seed=1
    )
    files = [
        write("a.json", json.dumps(model.to_serializable())),
        write("b.bqm", model.to_file().read()),
    ]
    assert [record["graph"] for record in records_of(files)] == [name] * 2


def test_coordinates_place_a_chimera_graph_that_is_too_sparse_to_recover():
    terms = terms_on(their_graph("C9x12", coordinates=True), tuple_text, fields=False)
    assert graphs_of(random.Random(2).sample(terms, len(terms) * 2 // 5)) == ["C9x12"]


@pytest.mark.parametrize("name", ["P3", "Z2"])
@pytest.mark.parametrize("coordinates", [False, True])
def test_a_stray_edge_spoils_it_and_a_field_node_does_not(name, coordinates):
    graph = their_graph(name, coordinates=coordinates)
    graph.remove_nodes_from(sorted(graph)[5:7])  # room for the loose variables
    rng, nodes = random.Random(3), sorted(graph)
    terms = terms_on(graph, tuple_text, fields=False)
    near = [(u, v) for u in nodes[::9] for w in graph[u] for v in graph[w] if v not in graph[u]]
    strays = rng.sample([(u, v) for u, v in near if u != v], 25)
    spoilt = [[*terms, (tuple_text(u), tuple_text(v), 1)] for u, v in strays]
    assert graphs_of(*spoilt) == [None] * len(spoilt)
    with_node = [
        [*terms, *((field, tuple_text(node), 1) for node in rng.sample(nodes, count))]
        for field in ("field", 99999)
        for count in (3, len(nodes))
    ]
    loose = [*terms, ("loose", "loose", 1), (777777, 777777, 1)]
    assert graphs_of(*with_node, loose) == [name] * 5


def test_what_is_no_such_graph():
    pegasus = terms_on(their_graph("P2", coordinates=True), tuple_text)
    u, v, _ = pegasus[0]
    spelled_twice = [*pegasus, (u.replace("(", "[").replace(")", "]"), v, 1)]
    triangle = [(0, 1, 1), (1, 2, 1), (0, 2, 1)]
    other_tile = terms_on(their_graph("Z2x6", coordinates=True), tuple_text)
    assert graphs_of(spelled_twice, triangle, other_tile) == [None] * 3


def test_a_chimera_graph_stays_one():
    graph = their_graph("P3", nice_coordinates=True)
    to_number = pytest.importorskip("dwave_networkx").pegasus_coordinates(3).nice_to_linear
    graph.remove_edges_from(
        [(u, v) for u, v in graph.edges if u[0] or v[0] or (u[3] == v[3] and u[4] != v[4])]
    )
    graph.remove_nodes_from([node for node in graph if node[0]])
    assert graphs_of(terms_on(graph, to_number), terms_on(graph, tuple_text)) == ["C2", "C2"]


@pytest.mark.parametrize("solver", ["selby", "selby-exact", "lagrange"])
def test_chimera_solvers_skip_it_and_name_an_edge(solver):
    graph = their_graph("Z1")
    (record,) = solve(write_coo(terms_on(graph)), solver=solver)
    edge = re.search(r"not a Chimera graph: the edge \((\d+), (\d+)\).* on Z1", record["message"])
    assert record["status"] == "skipped" and graph.has_edge(*map(int, edge.groups()))


@pytest.mark.parametrize("name", ["P4", "Z2"])
def test_transforms_keep_the_layout(name):
    terms = terms_on(their_graph(name))
    terms = random.Random(4).sample(terms, len(terms) // 2)
    cut, kept = {"use": "convert", "to": "maxcut"}, {"use": "reduce", "keep_graph": True}
    for steps in (["gauge"], ["quantize"], [cut], [kept], [cut, kept], [cut, "gauge"]):
        assert graphs_of(terms, transform=steps) == [name], steps


@pytest.mark.parametrize("name", ["P2", "Z1"])
def test_proofs_with_a_field_node_agree_with_enumeration(name):
    graph, rng = their_graph(name), random.Random(5)
    solvers = ["auto", {"use": "auto", "as": "reduced", "transform": "reduce"}]
    for _ in range(3):
        hub = rng.choice([node for node in graph if graph.degree(node) > 10])
        terms = terms_on(graph.subgraph([hub, *list(graph[hub])[:9]]))
        terms = [(u, 500 if u == v else v, weight) for u, v, weight in terms]
        best = optimum(terms)
        for record in records_of([write_coo(terms)], solvers):
            assert (record["graph"], record["status"]) == (name, "optimal")
            assert record["objective"] == objective(terms, record["state"]) == best


@needs_data
@pytest.mark.parametrize(
    ("machine", "name"), [("Advantage_system4.1", "P16"), ("Advantage2_system1.5", "Z12")]
)
def test_real_machines_and_what_is_embedded_on_them(machine, name):
    path = DATA / f"sapi/solvers/{machine}.json"
    couplers = json.loads(path.read_text())["properties"]["couplers"]
    assert graphs_of([(u, v, 1) for u, v in couplers]) == [name]
    clique = [(u, v, 1) for u in range(9) for v in range(u)]
    embed = {"use": "embed", "target": str(path), "method": "clique"}
    assert graphs_of(clique, transform=embed) == [name]


@needs_data
def test_the_public_files_have_their_machines_numbers():
    files = [DATA / f"pegasus/p{size}-01.coo.gz" for size in ("05", "16")]
    assert [record["graph"] for record in records_of(files)] == ["P16", "P16"]


@pytest.mark.parametrize("solve_steps", [[], [QUICK]])
def test_sizes_names_the_graphs(solve_steps):
    squares = [write_coo([(0, 4, 1), (0, 8 * size, 1)], f"c{size}.coo") for size in range(2, 8)]
    sets = [
        {"set": "z", "generate": {"use": "mgw", "topology": "zephyr", "size": 2}, "count": 2},
        {"set": "many", "files": list(map(str, squares))},
        {"set": "none", "files": str(write_coo([(0, 1, 1), (1, 2, 1), (0, 2, 1)]))},
    ]
    report = {"use": "sizes", "format": "csv"}
    rows = csv_rows(experiment({"instances": sets, "solve": solve_steps, "compare": report}).out)
    assert [row["graph"] for row in rows] == ["Z2", "C2, C2x3, C2x4, C2x5, ...", ""]


def test_records_without_a_graph_still_open():
    content = {"instances": {"generate": {"use": "mgw", "size": 2}}, "solve": QUICK}
    (record,) = experiment(content, "--json").records
    (path,) = Path("results/e/records").glob("*.jsonl")
    header, *lines = path.read_text().replace('"graph": "C2", ', "").splitlines()
    checksums = [f"{zlib.crc32(line.encode()):08x}" for line in lines]
    header = json.dumps({**json.loads(header), "checksums": checksums})
    path.write_text("\n".join([header, *lines, ""]))
    del record["graph"]
    assert experiment(content, "--json").records == [record]
    assert "graph" not in experiment({**content, "compare": "sizes"}).out


def strokes_of(path):
    """The pairs of points that the path joins."""
    for stroke in path.split("M")[1:]:
        x, y, *steps = map(float, re.findall(r"-?[\d.]+", stroke))
        for right, down in zip(steps[::2], steps[1::2], strict=True):
            yield frozenset({(x, y), (x := round(x + right, 1), y := round(y + down, 1))})


@pytest.mark.parametrize("name", ["P3", "Z2", "P16"])
def test_the_drawing_has_dwaves_geometry(name):
    graph = their_graph(name)
    (record,) = records_of([write_coo(terms_on(graph))], compare="html")
    (file,) = Path("results/e").rglob("*-graph.svg")
    assert file.stat().st_size < 500_000
    paths = {}
    for element in ElementTree.parse(file).findall(".//{*}path"):
        paths.setdefault(element.get("class"), element.get("d"))
    drawn = {}
    for layer, spin in (("up", 1), ("down", -1)):
        nodes = [node for node in sorted(graph) if record["state"][str(node)] == spin]
        points = re.findall(r"M(\S+) (\S+?)h", paths[layer])
        drawn |= {node: (float(x), float(y)) for node, (x, y) in zip(nodes, points, strict=True)}
    family = graph.graph["family"]
    theirs = getattr(pytest.importorskip("dwave_networkx"), f"{family}_layout")(graph)
    for axis, sign in ((0, 1), (1, -1)):
        ours = [drawn[node][axis] for node in graph]
        wanted = [sign * theirs[node][axis] for node in graph]
        low, left = min(wanted), min(ours)
        scale = (max(ours) - left) / (max(wanted) - low)
        assert ours == pytest.approx([left + scale * (value - low) for value in wanted], abs=0.51)
    strokes = list(strokes_of(paths["satisfied"] + paths["frustrated"]))
    assert len(strokes) == len(graph.edges)
    assert set(strokes) == {frozenset({drawn[u], drawn[v]}) for u, v in graph.edges}
