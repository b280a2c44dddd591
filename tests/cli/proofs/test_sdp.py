"""The solver sdp."""

import itertools
import math
import random

import pytest

from tests.support.agreement import (
    assert_brackets,
    case_count,
    check_against_enumeration,
    dense_problem,
    is_installed,
    random_chimera_problem,
    random_problem,
    runs_by_instance,
)
from tests.support.problems import experiment, lattice, optimum, steps
from tests.support.program import DATA, solve

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

PLAIN_ROOT = {"use": "sdp", "cuts": [], "branch": False}
POOR = {"use": "sdp", "heuristic": False}
IN_WINDOWS = [{"use": "sdp", "window": 8}, {**POOR, "window": 5}]


def root_bound(record):
    return record["statistics"]["root_bound"]


def test_it_agrees_with_enumeration():
    rng = random.Random(15)
    problems = [random_problem(rng, case_count(14, 20)) for _ in range(case_count(30, 1000))]
    proving = [{"use": "sdp"}, POOR, {**POOR, "cuts": [], "threads": 2}, *IN_WINDOWS]
    bracketing = [{**POOR, "branch": False}, {**POOR, "cuts": [], "time_limit": "3ms"}]
    check_against_enumeration(problems, proving, bracketing)


@pytest.mark.lengthy
def test_windows_agree_with_the_dynamic_program():
    rng = random.Random(18)
    problems = [random_chimera_problem(rng, 3) for _ in range(case_count(10, 1000))]
    solvers = [{"use": "selby-exact"}, {**POOR, "window": 16}]
    for records in runs_by_instance(problems, solvers):
        for record in records.values():
            assert record["status"] == "optimal"
            assert_brackets(record, records["selby-exact"]["objective"])


@pytest.mark.threaded
def test_threads_share_a_large_root():
    content = {"instances": {"generate": {"use": "mgw", "size": 7}}}
    solvers = ["lagrange", {"use": "sdp", "threads": 2}]
    truth, record = experiment({**content, "solve": solvers}, "--json").records
    assert (record["status"], record["objective"]) == ("optimal", truth["objective"])


def statistics_of_a_tree(side, **keys):
    """Of a proof from weak cuts, which has to agree with one from the defaults."""
    terms = lattice(side, 2, lambda rng: rng.choice((-1, 1)))
    truth, record = steps("sdp", {"use": "sdp", "cuts": ["triangles"], **keys}, terms=terms)
    assert (record["status"], record["objective"]) == ("optimal", truth["bound"])
    return record["statistics"]


@pytest.mark.lengthy
def test_the_heuristic_gets_longer_turns_as_the_tree_grows():
    statistics = statistics_of_a_tree(7, window=5)
    assert statistics["nodes"] > 20
    assert statistics["search"]["graft"]["sweeps"] > 100 * statistics["rounds"]  # its last turn


@pytest.mark.threaded
@pytest.mark.lengthy
def test_threads_go_on_in_the_tree_while_the_heuristic_runs():
    assert statistics_of_a_tree(7, window=5, threads=2)["nodes"] > 1


@pytest.mark.lengthy
def test_a_problem_of_twenty_thousand_spins_gets_a_bound_in_little_memory():
    content = {"instances": {"generate": {"use": "mgw", "size": 50}}}
    step = {"use": "sdp", "cuts": [], "tolerance": 7000, "memory_limit": "1G"}
    (record,) = experiment({**content, "solve": step}, "--json").records
    assert 1.25 * record["objective"] < record["bound"] < record["objective"]


@pytest.mark.parametrize("scale", [10**13, 1e-300])
def test_extreme_weights_are_proved(scale):
    rng = random.Random(16)
    noise = (lambda: rng.randint(-3, 3)) if isinstance(scale, int) else lambda: scale * rng.random()
    problems = [[(u, v, w * scale + noise()) for u, v, w in dense_problem(9, i)] for i in range(4)]
    check_against_enumeration(problems, [POOR])


def test_the_largest_weights_are_proved_within_a_tolerance():
    """They are whole numbers, so they get none by default."""
    rng = random.Random(16)
    terms = [(u, v, (w + rng.random()) * 1e290) for u, v, w in dense_problem(9)]
    (record,) = steps({**POOR, "tolerance": 1e282}, terms=terms)
    assert (record["status"], record["objective"]) == ("optimal", float(optimum(terms)))


def test_the_plain_bound_of_a_pentagon_is_the_known_one():
    (record,) = steps(PLAIN_ROOT, terms=[(i, (i + 1) % 5, 1) for i in range(5)] + [(5, 6, 0.001)])
    assert root_bound(record) == pytest.approx(5 * math.cos(0.8 * math.pi) - 0.001, abs=1e-5)


def scs_bound(terms, size):
    """The largest sum of y for which C - Diag y is positive semidefinite."""
    scs, numpy, sparse = map(pytest.importorskip, ("scs", "numpy", "scipy.sparse"))
    costs = numpy.zeros((size, size))
    for u, v, weight in terms:
        costs[u, size - 1 if u == v else v] += weight / math.sqrt(2)
    rows, columns = numpy.triu_indices(size)
    places = numpy.flatnonzero(rows == columns)
    diagonal = sparse.csc_matrix(([1.0] * size, (places, range(size))), shape=(len(rows), size))
    data = {"A": diagonal, "b": costs[rows, columns], "c": -numpy.ones(size)}
    return -scs.solve(data, {"s": [size]}, eps_abs=1e-8, eps_rel=1e-8, verbose=False)["info"][
        "pobj"
    ]


@pytest.mark.parametrize("seed", range(case_count(3, 30)))
def test_the_plain_bound_matches_scs(seed):
    rng = random.Random(seed)
    size, density = rng.randint(20, case_count(40, 100)), rng.choice([0.2, 0.5, 1])
    terms = [(u, v, w * rng.randint(1, 9)) for u, v, w in dense_problem(size, seed)]
    terms = [term for term in terms if rng.random() < density]
    terms += [(u, u, rng.randint(-5, 5)) for u in range(size) if seed % 2]
    (record,) = steps(PLAIN_ROOT, terms=terms)
    assert root_bound(record) == pytest.approx(scs_bound(terms, size + 1), rel=1e-5)


def test_each_class_tightens_the_root():
    classes = ["triangles", "5-cliques", "7-cliques"]
    root = {"use": "sdp", "branch": False}
    records = steps(
        *({**root, "cuts": classes[:count]} for count in range(3)), terms=dense_problem(70)
    )
    assert root_bound(records[0]) + 1 < root_bound(records[1]) < root_bound(records[2]) - 1
    assert [list(map(bool, r["statistics"]["cuts"].values())) for r in records] == [
        [False, False, False],
        [True, False, False],
        [True, True, False],
    ]


@pytest.mark.threaded
def test_threads_and_little_memory_change_no_answer():
    tree = {**POOR, "cuts": []}
    solvers = ["sdp", tree, {**tree, "threads": 3}, {**tree, "memory_limit": "145M"}]
    records = steps(*solvers, terms=dense_problem(34))
    assert {(r["status"], r["objective"]) for r in records} == {("optimal", records[0]["bound"])}
    assert min(r["statistics"]["nodes"] for r in records[1:]) > 20


def test_runs_that_are_cut_short_stream_valid_bounds():
    limits = {**POOR, "cuts": [], "threads": 2, "grid": {"time_limit": ["2ms", "10ms", "60ms"]}}
    proof, *records = steps("sdp", limits, terms=dense_problem(56))
    for record in records:
        assert_brackets(record, proof["objective"])
    assert (records[0]["status"], "message" in records[0]) == ("feasible", False)


def test_a_problem_that_does_not_fit_is_skipped_with_its_size():
    content = {"instances": {"generate": {"use": "mgw", "size": 16}}}
    step = {"use": "sdp", "memory_limit": "150M"}
    (record,) = experiment({**content, "solve": step}, "--json").records
    assert record["status"] == "skipped" and "iB of memory" in record["message"]


def test_auto_gives_it_a_dense_graph():
    (record,) = steps({"use": "auto", "reduce": False}, terms=dense_problem(40))
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", "sdp")


@pytest.mark.skipif(not DATA.exists(), reason="no public instances")
@pytest.mark.parametrize(
    ("file", "value"),
    [("maxcut/g05_60.0", 536), ("maxcut/pm1s_80.0", 79), ("qubo/bqp100-1.sparse", -7970)],
)
def test_published_optima(file, value):
    (record,) = solve(DATA / file, solver="sdp")
    assert (record["status"], record["objective"]) == ("optimal", value)


def ring_of_cliques(count, size):
    pairs = itertools.combinations(range(size), 2)
    inner = [(size * i + u, size * i + v, 1) for u, v in pairs for i in range(count)]
    return inner + [(size * i, (size * i + size + 1) % (size * count), 1) for i in range(count)]


def rooks_graph(side):
    pairs = itertools.combinations(range(side * side), 2)
    return [(u, v, 1) for u, v in pairs if u % side == v % side or u // side == v // side]


@pytest.mark.parametrize(
    ("terms", "energy"),
    [(ring_of_cliques(20, 7), -80), (ring_of_cliques(30, 9), -150), (rooks_graph(9), -72)],
)
def test_odd_cliques_of_equal_weights_are_proved_at_the_root(terms, energy):
    """Each clique of k spins has the least energy (1 - k) / 2, and each link -1."""
    (record,) = steps("sdp", terms=terms)
    assert (record["status"], record["objective"]) == ("optimal", energy)
    assert record["statistics"]["nodes"] == 1


@pytest.mark.lengthy
@pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")
@pytest.mark.parametrize(("side", "dimensions", "choice"), [(36, 2, "matching"), (11, 3, "sdp")])
def test_auto_gives_a_large_flat_lattice_to_matching_and_a_solid_one_to_it(
    side, dimensions, choice
):
    terms = lattice(side, 1, lambda rng: -1 if rng.random() < 0.9 else 1, dimensions)
    (record,) = steps({"use": "auto", "reduce": False}, terms=terms)
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", choice)


@pytest.mark.skipif(not is_installed("clp"), reason="built without COIN-OR")
@pytest.mark.parametrize(("side", "dimensions"), [(18, 2), (6, 3)])
def test_auto_tries_linear_programs_on_a_small_lattice_only_if_it_is_flat(side, dimensions):
    terms = lattice(side, 1, lambda rng: -1 if rng.random() < 0.9 else 1, dimensions)
    (record,) = steps({"use": "auto", "reduce": False}, terms=terms)
    assert record["status"] == "optimal"
    assert ("solver/clp" in record["inner_plugins"]) == (dimensions == 2)


@pytest.mark.lengthy
@pytest.mark.skipif(not is_installed("clp"), reason="built without COIN-OR")
def test_it_agrees_with_the_cycles_of_a_large_torus():
    terms = lattice(52, 2, lambda rng: -1 if rng.random() < 0.93 else 1, dimensions=2)
    records = steps("clp", "sdp", terms=terms)
    assert {(r["status"], r["objective"]) for r in records} == {("optimal", records[0]["bound"])}
