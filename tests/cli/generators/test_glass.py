"""The generator glass: its graphs, and the distributions of its weights."""

import gzip
import hashlib
import itertools
import math
import statistics
from collections import Counter, defaultdict
from fractions import Fraction

import pytest

from tests.support.problems import experiment, generate, read_coo, write
from tests.support.program import DATA


def glass(count=1, **options):
    return generate({"use": "glass", **options}, count)


def edges_of(terms):
    return {frozenset((int(u), int(v))) for u, v, _ in terms if u != v}


def weights_of(terms):
    """The couplings and the fields that are not 0."""
    return (
        [float(weight) for u, v, weight in terms if (u == v) == is_field and float(weight)]
        for is_field in (False, True)
    )


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(("topology", "dimensions"), [("square", 2), ("cubic", 3)])
def test_lattices_are_those_of_networkx(topology, dimensions, periodic):
    networkx = pytest.importorskip("networkx")
    for side in (1, 2, 3, 4, 7):
        theirs = networkx.grid_graph([side] * dimensions, periodic=periodic)
        numbers = {node: sum(x * side**axis for axis, x in enumerate(node)) for node in theirs}
        (terms,) = glass(topology=topology, size=side, periodic=periodic)
        assert {int(spin) for term in terms for spin in term[:2]} == set(numbers.values())
        assert edges_of(terms) == {
            frozenset((numbers[u], numbers[v])) for u, v in theirs.edges if u != v
        }
        assert {abs(float(weight)) for u, v, weight in terms if u != v} <= {1}


def test_the_complete_graph_is_that_of_networkx():
    theirs = pytest.importorskip("networkx").complete_graph(9)
    assert edges_of(*glass(topology="complete", size=9)) == set(map(frozenset, theirs.edges))


@pytest.mark.parametrize(
    ("size", "degree"), [(2, 1), (4, 3), (5, 2), (7, 4), (50, 3), (41, 20), (40, 20), (40, 37)]
)
def test_regular_graphs_are_regular_and_simple(size, degree):
    for terms in glass(4, topology="regular", size=size, degree=degree):
        ends = Counter(spin for edge in edges_of(terms) for spin in edge)
        assert ends == dict.fromkeys(range(size), degree)
        assert {abs(float(weight)) for _, _, weight in terms} == {1}


def test_regular_graphs_have_as_many_triangles_as_random_ones():
    """Their number tends to a Poisson variable with the mean (degree - 1)^3 / 6."""
    networkx = pytest.importorskip("networkx")
    graphs = [
        networkx.Graph(list(map(tuple, edges_of(terms))))
        for terms in glass(40, topology="regular", size=100, degree=5)
    ]
    mean = statistics.mean(sum(networkx.triangles(graph).values()) / 3 for graph in graphs)
    assert mean == pytest.approx(64 / 6, abs=4 * math.sqrt(64 / 6 / 40))


@pytest.mark.parametrize(
    ("topology", "graph", "by_selby"),
    [("chimera", "C3", "feasible"), ("pegasus", "P3", "skipped"), ("zephyr", "Z3", "skipped")],
)
def test_a_record_names_the_annealers_graph(topology, graph, by_selby):
    step = {"use": "glass", "class": "cbfm-p", "topology": topology, "size": 3, "extra_faults": 2}
    content = {"instances": {"generate": step}, "solve": {"use": "selby", "rounds": 1}}
    (record,) = experiment(content, "--json").records
    assert (record["graph"], record["status"]) == (graph, by_selby)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        *((f"ran{k}", range(1, k + 1)) for k in range(1, 8)),
        ("sidon7", [5, 6, 7]),
        ("sidon28", [8, 13, 19, 28]),
    ],
)
def test_a_discrete_class_is_uniform_on_its_values(name, sizes):
    couplings, fields = weights_of(*glass(topology="complete", size=100, **{"class": name}))
    counts, expected = Counter(couplings), 4950 / (2 * len(sizes))
    assert len(couplings) == 4950 and not fields
    assert set(counts) == {sign * size for size in sizes for sign in (-1, 1)}
    assert max(abs(count - expected) for count in counts.values()) < 4 * math.sqrt(expected)


def assert_follows(values, distribution):
    """Kolmogorov and Smirnov's test, at a level of 0.1%."""
    gaps = (abs(distribution(x) - (i + 0.5) / len(values)) for i, x in enumerate(sorted(values)))
    assert max(gaps) < 1.95 / math.sqrt(len(values))


@pytest.mark.parametrize("name", ["gaussian", "rau", "rco"])
def test_a_continuous_class_has_its_distribution_in_six_decimals(name):
    (terms,) = glass(topology="cubic", size=16, **{"class": name})
    couplings, fields = weights_of(terms)
    assert math.lcm(*(Fraction(weight).denominator for _, _, weight in terms)) == 10**6
    normal = statistics.NormalDist().cdf
    assert_follows(couplings, normal if name == "gaussian" else lambda x: (x + 1) / 2)
    assert bool(fields) == (name == "rau")
    if fields:
        assert_follows(fields, lambda x: (x + 0.1) / 0.2)


def gauge_invariants(terms, couplers):
    """Each is a list of samples. `couplers` are those of the whole graph."""
    fields, couplings = defaultdict(float), defaultdict(dict)
    for u, v, weight in ((int(u), int(v), float(weight)) for u, v, weight in terms):
        if u == v:
            fields[u] = weight
        else:
            couplings[u][v] = couplings[v][u] = weight
    qubits = set(fields) | set(couplings)
    edges = [(u, v, w) for u in couplings for v, w in couplings[u].items() if u < v]
    return {
        "zero fields": [not fields[qubit] for qubit in qubits],
        "zero couplings": [v not in couplings[u] for u, v in couplers if {u, v} <= qubits],
        "frustrated triangles": [
            weight * couplings[u][third] * couplings[v][third] > 0
            for u, v, weight in edges
            for third in couplings[u].keys() & couplings[v].keys()
            if third > v
        ],
        "couplings against their fields": [
            fields[u] * weight * fields[v] > 0 for u, v, weight in edges if fields[u] * fields[v]
        ],
    }


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_cbfm_p_has_the_statistics_of_its_definition_and_of_the_published_instances():
    couplers = list(pytest.importorskip("dwave_networkx").pegasus_graph(16).edges)
    instances = glass(topology="pegasus", **{"class": "cbfm-p"})
    assert [set(weights) for weights in weights_of(*instances)] == [{-1, 1}, {-1}]
    if DATA.exists():
        packed = (DATA / "pegasus/p16-01.coo.gz").read_bytes()
        instances.append(read_coo(write("published.coo", gzip.decompress(packed))))
    chances = [0.15, 0.35, (1 + (0.45 / 0.65) ** 3) / 2, 0.55 / 0.65]
    for terms in instances:
        invariants = gauge_invariants(terms, couplers)
        for (name, samples), chance in zip(invariants.items(), chances, strict=True):
            error = 2 / math.sqrt(len(samples))  # four standard deviations at least
            assert statistics.fmean(samples) == pytest.approx(chance, abs=error), name


@pytest.mark.parametrize(
    ("step", "digest"),
    [
        ({"use": "glass", "class": "gaussian", "topology": "regular", "size": 500}, "18821061"),
        ({"use": "glass", "class": "cbfm-p", "topology": "pegasus", "size": 3}, "e2e411ec"),
        ({"use": "tiles", "shares": [1, 1, 1, 1]}, "326fce5e"),
        ({"use": "tiles", "topology": "cubic", "size": 4, "shares": [1, 1, 1]}, "a3b42e07"),
        ({"use": "wishart"}, "c5502cd0"),
        ({"use": "xorsat"}, "3127d06d"),
    ],
)
def test_a_draw_is_the_same_on_every_machine(step, digest):
    """Stored runs depend on these draws too: a change needs a new results_revision."""
    text = " ".join(itertools.chain(*generate(step)[0]))
    assert hashlib.sha256(text.encode()).hexdigest()[:8] == digest


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 1025}, "a chimera graph has a size from 1 to 1024"),
        ({"topology": "zephyr", "size": 2**24}, "a zephyr graph has a size from 1 to 256"),
        ({"topology": "zephyr", "size": 2**24, "faults_size": 2}, "size can be at most 2"),
        ({"topology": "square", "size": 4097}, "this size gives 16785409 spins"),
        ({"topology": "cubic", "size": 2**24}, "at most 16777216 spins"),
        ({"topology": "complete", "size": 12000}, "12000 spins and 71994000 couplers"),
        ({"topology": "regular", "size": 2**24, "degree": 2**23}, "67108864 of both together"),
        ({"topology": "regular", "size": 7}, "size or degree must be even"),
        ({"topology": "regular", "size": 4, "degree": 4}, "needs a size of at least 5"),
        ({"topology": "pegasus", "periodic": True}, "periodic is for the topologies square and"),
        ({"topology": "square", "degree": 4}, "degree is for the topology regular"),
        ({"topology": "cubic", "extra_faults": 1}, "faults are for the topologies chimera,"),
    ],
)
def test_a_graph_that_cannot_be_is_refused(options, message):
    content = {"instances": {"generate": {"use": "glass", **options}}}
    assert message in experiment(content, status=2).err
