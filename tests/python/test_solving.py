"""chimera_run.solve, against enumeration in exact fractions."""

import itertools
import json
import os
import random
import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import chimera_run
import pytest

from tests.support.problems import FIXTURES, objective, optimum, write, write_coo
from tests.support.processes import assert_ends, wait_until
from tests.support.program import FAULTS, PROGRAM, SOURCE, run

LABELS = ["a b", ("x", 1), 7, frozenset([1]), None, -3, "7", "ü: #,\n", 2.5]


def random_terms(rng, size):
    pairs = itertools.combinations_with_replacement(range(size), 2)
    return [(u, v, rng.choice([rng.randint(-9, 9), rng.gauss(0, 1)])) for u, v in pairs]


def check(result, terms, labels, problem, sense="min", offset=0):
    best = optimum(terms, problem, sense)
    assert list(result.state) == list(labels) or set(result.state) == set(labels)
    state = {str(i): result.state[label] for i, label in enumerate(labels)}
    assert (result.status, objective(terms, state, problem)) == ("optimal", best)
    assert result.objective == pytest.approx(float(best) + offset, rel=1e-14, abs=1e-14)


@pytest.mark.parametrize("problem", ["qubo", "ising", "maxcut"])
@pytest.mark.parametrize("offset", [0, 0.125])
def test_a_dict_keeps_labels_of_any_type(problem, offset):
    terms = random_terms(random.Random(19), len(LABELS))
    weights = {(LABELS[u], LABELS[v]): weight for u, v, weight in terms} | {(): offset}
    result = chimera_run.solve(weights, problem=problem)
    check(result, terms, LABELS, problem, "max" if problem == "maxcut" else "min", offset)


def test_weights_keep_their_digits():
    weights = {(0,): 10**15 + 1, (1, 1): -(10**15) - 2, (0, 1): -(10**15), (1, 0): -2}
    assert chimera_run.solve(weights).objective == -(10**15) - 3
    assert chimera_run.solve({(0, 0): Decimal("-0.1"), (1, 1): -0.2}).objective == -0.3
    assert chimera_run.solve({(0, 0): -1 / 3}).objective == -1 / 3


BIG = 10**17


@pytest.mark.parametrize("kind", [int, Decimal, Fraction, "int64", "longdouble"])
def test_numbers_that_no_double_holds(kind):
    numpy, sparse, pandas = map(pytest.importorskip, ("numpy", "scipy.sparse", "pandas"))
    number = getattr(numpy, kind) if isinstance(kind, str) else kind
    rows = [[number(-BIG), number(3 * BIG)], [number(0), number(-BIG - 1)]]
    weights = {(u, v): rows[u][v] for u in (0, 1) for v in (0, 1)}
    assert chimera_run.solve(weights | {(): number(BIG)}).objective == -1
    assert chimera_run.solve(weights | {(): number(BIG + 3)}).objective == 2
    frame = pandas.DataFrame({0: [-1e17, 0.0], 1: numpy.array(rows)[:, 1]})
    sources = [rows, numpy.array(rows), frame]
    for source in sources + ([sparse.csr_array(rows)] if kind == "int64" else []):
        assert chimera_run.solve(source).objective == -BIG - 1


def test_repeated_terms_add_up_exactly():
    numpy = pytest.importorskip("numpy")
    for constant in (0, 1):
        narrow = {(0,): numpy.int8(-100), (0, 0): numpy.int8(-100), (): constant}
        assert chimera_run.solve(narrow).objective == constant - 200
    assert chimera_run.solve({(0,): -0.1, (0, 0): -0.2, (): 1}).objective == 0.7
    assert chimera_run.solve({(0,): Fraction(-8 * BIG - 1, 8), (): BIG}).objective == -0.125


def test_a_data_frame_is_read_by_label():
    pandas = pytest.importorskip("pandas")
    for a, b, c in ("abc", (0, 1, 2), (7, 8, 9)):
        table = pandas.DataFrame([(a, b, 3), (b, c, -1), (a, c, -2)], columns=["u", "v", "w"])
        pivot = table.pivot(index="u", columns="v", values="w")
        for frame in (pivot.fillna(0), pivot.astype("Int64").fillna(0)):
            result = chimera_run.solve(frame)
            assert (result.objective, result.state) == (-2, {a: 1, b: 0, c: 1})
        with pytest.raises(chimera_run.Error, match="empty cells"):
            chimera_run.solve(pivot)
        with pytest.raises(chimera_run.Error, match="several readings"):
            chimera_run.solve(table)
        assert chimera_run.solve(table, format="coo").state == {a: 1, b: 0, c: 1}
    pandas.DataFrame([[-1, 5, 0], [0, -2, 0], [0, 0, 4]]).iloc[[2, 0, 1]].to_csv("q.csv")
    result = chimera_run.solve(pandas.read_csv("q.csv", index_col=0))
    assert (result.objective, result.state) == (-2, {0: 0, 1: 1, 2: 0})
    headed = pandas.DataFrame([[-1, 5], [0, -2]], columns=["x", "y"])
    assert chimera_run.solve(headed).state == {"x": 0, "y": 1}


@pytest.mark.parametrize("row", [tuple, list])
def test_a_list_with_two_readings_must_name_one(row):
    rows = [row(term) for term in [(0, 1, -1), (1, 2, -1), (0, 2, -1)]]
    with pytest.raises(chimera_run.Error, match='format="matrix" or format="coo"'):
        chimera_run.solve(rows)
    assert chimera_run.solve(rows, format="matrix").objective == -2
    assert chimera_run.solve(rows, format="coo").objective == -3


def test_edges_in_both_directions_must_say_how_they_count():
    networkx = pytest.importorskip("networkx")
    graph = networkx.path_graph(3).to_directed()
    weights = dict.fromkeys(graph.edges, 1)
    for source in (graph, weights, weights | {(): 0.0}, FAULTS / "edges-both-ways.txt"):
        with pytest.raises(chimera_run.Error, match="pairs.*once"):
            chimera_run.solve(source, problem="maxcut")
        for pairs, cut in (("once", 2), ("twice", 4)):
            assert chimera_run.solve(source, problem="maxcut", pairs=pairs).objective == cut
    assert chimera_run.solve(weights | {(): 1}, problem="maxcut", pairs="twice").objective == 5
    assert chimera_run.solve({(0, 1): -1}, pairs="twice").objective == -2
    with pytest.raises(chimera_run.Error, match="pairs.*once"):
        chimera_run.solve({(0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 3): 1}, problem="maxcut")
    for source, options in ((graph, {}), (list(weights), {"format": "coo"})):
        with pytest.raises(chimera_run.Error, match="pairs.*once"):
            chimera_run.solve(source, problem="ising", **options)
    for constant in (0, 1):
        assert chimera_run.solve(weights | {(): constant}, problem="ising").bound == constant - 4


def test_two_roundings_of_a_weight_are_one_pair():
    weights = {(0, 1): 0.3, (1, 0): 0.3000001}
    with pytest.raises(chimera_run.Error, match="pairs.*once"):
        chimera_run.solve(weights, problem="maxcut")
    for pairs, cut in (("once", 0.30000005), ("twice", 0.6000001)):
        assert chimera_run.solve(weights, problem="maxcut", pairs=pairs).objective == cut


@pytest.mark.parametrize("weight", [1.0, 2**60])
def test_a_symmetric_matrix_of_couplings_has_two_readings(weight):
    matrix = [[0, -weight], [-weight, 0]]
    with pytest.raises(chimera_run.Error, match="pairs.*once"):
        chimera_run.solve(matrix, problem="ising")
    for pairs, count in (("once", 1), ("twice", 2)):
        assert chimera_run.solve(matrix, problem="ising", pairs=pairs).objective == -count * weight


def test_a_file_may_name_its_encoding():
    Path("names.coo").write_bytes("# vartype=BINARY\né é -1\n".encode("windows-1252"))
    assert chimera_run.solve("names.coo", encoding="windows-1252").state == {"é": 1}


def test_a_problem_without_variables_has_its_constant():
    numpy, networkx, dimod = map(pytest.importorskip, ("numpy", "networkx", "dimod"))
    for source in ({}, [], networkx.Graph(), numpy.zeros((0, 0)), dimod.BQM("SPIN")):
        result = chimera_run.solve(source)
        assert (result.status, result.objective, result.state) == ("optimal", 0, {})
    assert chimera_run.solve({(): 2.5}).objective == 2.5


def test_the_matrix_of_a_graph_may_be_rounded_or_store_zeros():
    numpy, sparse = map(pytest.importorskip, ("numpy", "scipy.sparse"))
    for form in (list, numpy.array, sparse.csr_array):
        assert chimera_run.solve(form([[0, 0.1 + 0.2], [0.3, 0]]), problem="maxcut").bound == 0.3
        for unequal in ([[0, 0.31], [0.3, 0]], [[0, BIG], [BIG + 1, 0]]):
            with pytest.raises(chimera_run.Error, match="symmetric or triangular"):
                chimera_run.solve(form(unequal), problem="maxcut")
    stored = sparse.coo_array(([0, 1, 2], ([0, 1, 1], [1, 0, 0])))
    assert chimera_run.solve(stored, problem="maxcut").objective == 3


def test_views_and_quadratic_models_of_dimod():
    dimod = pytest.importorskip("dimod")
    model = dimod.generators.gnp_random_bqm("abcde", 0.8, "BINARY", random_state=2)
    for source in (model.spin, model.spin.copy().binary, dimod.QM.from_bqm(model)):
        result = chimera_run.solve(source)
        assert result.objective == pytest.approx(dimod.ExactSolver().sample(model).first.energy)
        assert result.objective == pytest.approx(source.energy(result.state))
    with pytest.raises(chimera_run.Error, match="all SPIN or all BINARY"):
        chimera_run.solve(dimod.Binary("x") + dimod.Integer("n"))


@pytest.mark.parametrize("labels", [("1", "0"), ("b", "a"), (("x", 1), 5), ("#é c", -2)])
def test_files_refer_to_variables_by_the_callers_labels(labels):
    dimod, pandas = map(pytest.importorskip, ("dimod", "pandas"))
    model = dimod.BQM(dict(zip(labels, (1, -1), strict=True)), {}, 0, "SPIN")
    state = dict(zip(reversed(labels), (1, -1), strict=True))
    write("s.json", json.dumps(dimod.SampleSet.from_samples_bqm(state, model).to_serializable()))
    spelled = {u if isinstance(u, str) else json.dumps(u): value for u, value in state.items()}
    write("start.json", json.dumps(spelled))
    frame = pandas.DataFrame([[1, 0], [0, -1]], list(labels), list(labels))
    for source in (model, {(u,): h for u, h in model.linear.items()}, frame):
        result = chimera_run.solve(source, "replay", file="s.json", problem="ising")
        assert (result.objective, result.state) == (-2, state)
        echo = ["echo", "state {start}"]
        result = chimera_run.solve(
            source, "exec", command=echo, start="start.json", problem="ising"
        )
        assert result.state == state


def test_labels_that_a_file_could_confuse_match_none():
    write("start.json", '{"7": 1, "0": 0, "1": 1}')
    with pytest.raises(chimera_run.Error, match="no variable '7'"):
        chimera_run.solve({(7, "7"): 1}, start="start.json")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_coordinates_tell_the_graph():
    dimod, machines = map(pytest.importorskip, ("dimod", "dwave_networkx"))
    graph = machines.pegasus_graph(2, coordinates=True)
    model = dimod.generators.ran_r(1, graph, seed=1)
    with open("model.bqm", "wb") as file:
        file.write(model.to_file().read())
    for source in ("model.bqm", model, graph, dict(model.quadratic)):
        result = chimera_run.solve(source, "anneal", reads=1, sweeps=1)
        assert result.record["graph"] == "P2"
        assert source == "model.bqm" or set(result.state) == set(graph)


@pytest.mark.filterwarnings("ignore:.*diagonal")
@pytest.mark.parametrize("problem", ["qubo", "ising", "maxcut"])
def test_matrices_of_every_package(problem):
    numpy, sparse, pandas = map(pytest.importorskip, ("numpy", "scipy.sparse", "pandas"))
    terms, matrix = random_terms(random.Random(20), 6) + [(6, 6, 0)], numpy.zeros((7, 7))
    for u, v, weight in terms:
        matrix[u, v] = weight
    matrix = matrix + matrix.T if problem == "maxcut" else matrix
    sense, names = "max" if problem == "maxcut" else "min", list("gfedcba")
    for source in (matrix, matrix.tolist(), sparse.csr_array(matrix), sparse.dok_matrix(matrix)):
        check(chimera_run.solve(source, problem=problem), terms, range(7), problem, sense)
    frame = pandas.DataFrame(matrix, index=names, columns=names).sort_index()
    check(chimera_run.solve(frame, problem=problem), terms, names, problem, sense)


def test_graphs_are_cut():
    networkx = pytest.importorskip("networkx")
    grid = networkx.grid_2d_graph(3, 3)
    grid.add_node("alone")
    result = chimera_run.solve(grid)
    assert (result.objective, set(result.state)) == (12, set(grid))
    assert chimera_run.solve(networkx.petersen_graph()).objective == 12
    assert chimera_run.solve(networkx.MultiGraph([(0, 1), (0, 1, {"weight": 2.5})])).bound == 3.5


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("dtype", ["float64", "float32", object])
@pytest.mark.parametrize("labels", [[*LABELS[:4], 9, 8], [12, 0, 4, 9, 5, 1]])
def test_a_dimod_model_has_the_energy_that_dimod_gives(vartype, dtype, labels):
    dimod = pytest.importorskip("dimod")
    model = dimod.generators.gnp_random_bqm(labels, 0.6, vartype, random_state=1)
    model = dimod.BQM(model, dtype=dtype).spin
    model = model.binary if vartype == "BINARY" else model
    model.add_variable(20)
    result = chimera_run.solve(model)
    assert result.objective == pytest.approx(dimod.ExactSolver().sample(model).first.energy)
    assert result.objective == pytest.approx(model.energy(result.state))


def test_a_file_qubit_numbers_a_start_and_samples():
    path = write_coo([(0, 4, 1), (4, 4, 1)], "--odd name.coo")
    assert chimera_run.solve(path).state == {0: 1, 4: -1}
    assert chimera_run.solve({(0, 4): 1, (4, 12): 1}, "lagrange").record["graph"] is not None
    weights, start = {("a", "b"): 1, ("b", "b"): -1}, {"a": 1, "b": 0}
    started = chimera_run.solve(weights, "graft", start=start, target=0)
    assert started.record["trace"][0]["objective"] == 0
    sampled = chimera_run.solve(weights, "anneal", reads=64, samples=4)
    assert sampled.samples[0]["state"] == sampled.state == {"a": 0, "b": 1}


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({(0, 1): 1}, {"solver": "grafft"}, "did you mean 'graft'"),
        ({(0, 1): 1}, {"time_limt": 1}, "did you mean 'time_limit'"),
        ({(0, 1): float("nan")}, {}, r"^the term \(0, 1\): its weight is nan"),
        ({(0, 1): "heavy"}, {}, "must be a number"),
        ({0: 1}, {}, "must be a pair"),
        ({(0, 1): 1}, {"start": {2: 1}}, "no variable 2"),
        ("missing.coo", {}, "missing.coo"),
        (42, {}, "cannot solve a int"),
        (dict.fromkeys(itertools.combinations(range(5), 2), 1), {"solver": "selby"}, "skipped"),
        ({(0, 1): 1}, {"solver": "probe", "mode": "crash", "plugin_path": FIXTURES[1]}, "failed"),
    ],
)
def test_errors_are_exceptions_with_the_message(source, options, message):
    with pytest.raises(chimera_run.Error, match=message):
        chimera_run.solve(source, **options)


def test_long_work_shows_progress_and_ctrl_c_stops_it():
    path = write_coo([(u, v, 1) for u, v in itertools.combinations(range(30), 2)])
    code = (
        "import chimera_run, signal\n"
        # A shell that runs the tests in the background passes SIGINT on as ignored.
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"chimera_run.solve('{path}', 'graft', time_limit=100)"
    )
    settings = {**os.environ, "PYTHONPATH": str(SOURCE / "core/python")}
    with subprocess.Popen(
        [sys.executable, "-c", code], stderr=subprocess.PIPE, env=settings
    ) as user:
        shown = b""
        while b"graft: -15" not in shown:
            shown += (more := user.stderr.read1())
            assert more
        (program,) = Path(f"/proc/{user.pid}/task/{user.pid}/children").read_text().split()
        user.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in user.communicate(timeout=30)[1]
    assert b"\033" not in shown and not Path(f"/proc/{program}").exists()


def test_progress_is_json_on_a_descriptor():
    step = ("--solver", "anneal", "-o", "time_limit=0.3", "--out", "store", write_coo([(0, 1, 1)]))
    assert "must be an open descriptor" in run("--progress-fd=99", *step, status=2).err
    script = '"$@" --progress-fd=3 3>progress'
    assert run("-c", script, "sh", PROGRAM, *step, program=Path("/bin/sh")).err == ""
    *lines, last = map(json.loads, Path("progress").read_text().splitlines())
    assert (last["ended"], last["total"], last["folder"]) == (1, 1, "store")
    assert {worker["solver"] for line in lines for worker in line["running"]} == {"anneal"}


def descendants(process):
    children = map(int, Path(f"/proc/{process}/task/{process}/children").read_text().split())
    return [found for child in children for found in (child, *descendants(child))]


@pytest.mark.parametrize("cause", [signal.SIGTERM, signal.SIGKILL])
def test_the_program_and_its_workers_end_with_python(cause):
    command = ["sh", "-c", "touch started; exec sleep 100"]
    code = f"import chimera_run; chimera_run.solve({{(0, 1): 1}}, 'exec', command={command})"
    settings = {**os.environ, "PYTHONPATH": str(SOURCE / "core/python")}
    with subprocess.Popen([sys.executable, "-c", code], env=settings) as user:
        wait_until(Path("started").exists)
        processes = descendants(user.pid)
        user.send_signal(cause)
    assert len(processes) >= 3
    for process in processes:
        assert_ends(process)


def test_it_needs_no_other_package():
    code = "from chimera_run import *; assert solve({(0, 0): -1}).objective == -1"
    settings = {**os.environ, "PYTHONPATH": str(SOURCE / "core/python")}
    subprocess.run([sys.executable, "-S", "-c", code], env=settings, check=True)


def test_counts_and_lists_are_those_of_dimods_exact_solver():
    dimod = pytest.importorskip("dimod")
    model = dimod.generators.ran_r(1, 9, seed=3)
    model.add_variable("free")
    truth = sorted(dimod.ExactSolver().sample(model).record.energy)
    model.relabel_variables({0: "a", 1: (2, 3)})
    result = chimera_run.solve(model, degeneracy=True, lowest=50)
    assert result.degeneracy == truth.count(truth[0])
    assert [model.energy(entry["state"]) for entry in result.lowest] == truth[:50]
    assert [entry["objective"] for entry in result.lowest] == truth[:50]
    assert chimera_run.solve(model).degeneracy is None


def test_a_count_may_have_more_digits_than_int_reads():
    pairs = {(2 * k, 2 * k + 1): 1 for k in range(15_000)}
    assert chimera_run.solve(pairs, problem="ising", degeneracy=True).degeneracy == 2**15_000
