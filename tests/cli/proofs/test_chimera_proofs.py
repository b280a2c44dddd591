"""The solvers lagrange, selby-exact and auto."""

import itertools
import random
import shutil

import pytest

from tests.support.agreement import (
    assert_brackets,
    case_count,
    check_against_enumeration,
    is_installed,
    random_chimera_problem,
    random_problem,
    runs_by_instance,
    weight_source,
)
from tests.support.problems import SQUARE, experiment, random_terms, steps, write, write_coo
from tests.support.program import BUILD, DATA, run

TRIANGLE = [(0, 1, 1), (1, 2, 1), (0, 2, 1)]
needs_sdp = pytest.mark.skipif(not is_installed("sdp"), reason="built without sdp")


def generated(solve, count=1, **generate):
    content = {"instances": {"generate": generate, "count": count}, "solve": solve}
    return experiment(content, "--json").records


def test_they_agree_with_enumeration():
    rng = random.Random(8)
    problems = [
        random_terms(
            rng,
            rng.choice([(1, 3), (2, 2), (3, 1)]),
            weight_source(rng),
            rng.randint(2, 16),
            rng.random() < 0.5,
        )
        for _ in range(30)
    ]
    solvers = [{"use": name, "heuristic": False} for name in ("lagrange", "selby-exact")]
    check_against_enumeration(problems, solvers)


@pytest.mark.lengthy
def test_they_agree_with_each_other():
    rng = random.Random(9)
    problems = [random_chimera_problem(rng, case_count(4, 5)) for _ in range(case_count(16, 1000))]
    solvers = [
        {"use": "selby-exact", "heuristic": False},
        {"use": "lagrange"},
        {"use": "lagrange", "as": "poor", "heuristic": False},
        {"use": "lagrange", "as": "short", "heuristic": False, "time_limit": "3ms"},
        *([{"use": "cbc"}] if is_installed("cbc") else []),
    ]
    for records in runs_by_instance(problems, solvers):
        for label, record in records.items():
            assert_brackets(record, records["selby-exact"]["objective"])
            assert record["status"] == "optimal" or label == "short", (label, record["instance"])


@needs_sdp
@pytest.mark.parametrize("field", [pytest.param(False, marks=pytest.mark.lengthy), True])
def test_each_kind_of_cycle_is_tighter_and_sdp_closes_the_rest(field):
    blocks = {"use": "lagrange", "cycles": "blocks", "heuristic": False}
    solvers = [
        {**blocks, "branch": False},
        blocks,
        {"use": "lagrange", "threads": 2},
        "selby-exact",
    ]
    records = generated(
        solvers,
        4,
        use="selby",
        size=5,
        field=field,
        weights=[-37, -29, 23, 41],
        cell_weights=[-13, -11, 12, 17],
    )
    for root, tree, cycles, exact in zip(*(records[i::4] for i in range(4)), strict=True):
        assert (
            root["bound"]
            <= tree["bound"]
            == cycles["bound"]
            == exact["bound"]
            == exact["objective"]
        )
        assert "sdp" in tree["statistics"] or root["status"] == "optimal"
        assert "sdp" not in root["statistics"]
    assert field or any(root["status"] == "feasible" for root in records[::4])


def test_the_bound_is_streamed():
    (record,) = generated("lagrange", use="mgw", size=7)
    bounds = [point["bound"] for point in record["trace"] if point["bound"] is not None]
    assert bounds == sorted(bounds)
    assert len(set(bounds)) > 2
    assert bounds[-1] == record["objective"]


@pytest.mark.parametrize("solver", ["lagrange", "selby-exact"])
def test_another_graph_is_skipped(solver):
    assert steps(solver, terms=[*TRIANGLE, (0, 0, 1)])[0]["status"] == "skipped"


@pytest.mark.parametrize("solver", ["lagrange", "selby-exact"])
def test_a_node_may_stand_for_the_field(solver):
    rng = random.Random(11)
    terms = random_terms(rng, (2, 3), lambda: rng.randint(-9, 9))
    as_edges = [(u, 99 if u == v else v, weight) for u, v, weight in terms]
    records = [steps({"use": solver, "heuristic": False}, terms=t)[0] for t in (terms, as_edges)]
    assert [(r["status"], r["objective"]) for r in records] == [
        ("optimal", records[0]["bound"])
    ] * 2


def test_a_wide_frontier_with_faults_on_two_threads():
    exact = {"use": "selby-exact", "heuristic": False, "threads": 2}
    first, second = generated([exact, "lagrange"], use="mgw", size=7, extra_faults=120)
    assert (first["status"], first["objective"]) == ("optimal", second["bound"])


@pytest.mark.parametrize(
    ("size", "keys", "figure"),
    [(16, {}, "GiB of memory"), (7, {"memory_limit": "100M"}, "needs 288 MiB")],
)
def test_a_frontier_that_does_not_fit_is_skipped_with_its_size(size, keys, figure):
    (record,) = generated({"use": "selby-exact", **keys}, use="mgw", size=size)
    assert record["status"] == "skipped"
    assert figure in record["message"]


def test_auto_proves_any_small_problem():
    rng = random.Random(12)
    problems = [random_problem(rng, 18) for _ in range(case_count(25, 500))]
    check_against_enumeration(problems, [{"use": "auto"}, {"use": "auto", "reduce": False}])


@pytest.mark.parametrize(
    ("generator", "choice"),
    [
        ({"use": "mgw", "size": 3}, "selby-exact"),
        ({"use": "mgw", "size": 7}, "lagrange"),
        ({"use": "mis"}, "reduce"),
    ],
)
def test_auto_says_what_it_chose(generator, choice):
    (record,) = generated("auto", **generator)
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", choice)


@pytest.mark.lengthy
@needs_sdp
def test_auto_goes_on_with_sdp_where_lagrange_gives_up():
    family = {"use": "selby", "size": 10}
    (hasty,) = generated({"use": "lagrange", "patient": False, "branch": False}, **family)
    assert hasty["status"] == "feasible" and hasty["statistics"]["groups"] == 0
    (proof,) = generated({"use": "auto", "reduce": False}, **family)
    assert (proof["status"], proof["statistics"]["chose"]) == ("optimal", "sdp")
    assert hasty["bound"] < proof["objective"] <= hasty["objective"]


@pytest.mark.lengthy
@needs_sdp
def test_auto_spares_the_costly_attempts_with_fine_weights_too():
    weights = [-3.700001, -2.9, 2.3, 4.1]
    family = {"use": "selby", "size": 6, "weights": weights, "cell_weights": [-1.3, -1.1, 1.2, 1.7]}
    records = generated({"use": "auto", "reduce": False}, 2, **family)
    assert {record["status"] for record in records} == {"optimal"}
    assert all(r["statistics"]["lagrange"]["groups"] == 0 for r in records)


def test_auto_makes_do_with_the_solvers_that_are_installed():
    kept = ("coo.so", "auto.so", "enumeration.so", "anneal.so", "summary.so")
    shutil.copytree(
        BUILD / "plugins/.libs",
        "bare/plugins/.libs",
        ignore=lambda _, names: [name for name in names if not name.endswith(kept)],
    )
    program = shutil.copy(BUILD / "chimera-run", "bare")
    rng = random.Random(13)
    for spins, status, choice in ((18, "optimal", "enumeration"), (70, "feasible", "a heuristic")):
        path = write_coo(
            [(u, v, rng.choice([-1, 1])) for u, v in itertools.combinations(range(spins), 2)]
        )
        done = run("--json", path, program=program)
        assert (done.records[0]["status"], done.records[0]["statistics"]["chose"]) == (
            status,
            choice,
        )
        assert ("no exact solver" in done.err) == (status == "feasible")


def test_a_file_that_is_no_experiment_goes_to_auto():
    records = run(
        "--json", write_coo(SQUARE), write_coo(TRIANGLE, "b.txt"), "-o", "time_limit=9"
    ).records
    assert [(r["solver"], r["status"], r["objective"]) for r in records] == [
        ("auto", "optimal", -4.5),
        ("auto", "optimal", -1),
    ]
    for content in (
        "# plan\ninstances: {files: b.txt}\n",
        '{"name": "j", "instances": {"files": "b.txt"}}',
    ):
        assert "auto" not in run(write("plan", content), "--dry-run").out
    assert "missing.yml" in run("missing.yml", status=2).err


@pytest.mark.skipif(not DATA.exists(), reason="no public instances")
@pytest.mark.parametrize(
    ("name", "value"), [("mgw-c8-507-onc8-01", -979), ("mis-01", -315), ("k64ising-01", -1173)]
)
def test_published_optima(name, value):
    (record,) = run("--json", DATA / f"paper/{name}.coo").records
    assert (record["status"], record["objective"]) == ("optimal", value)


@pytest.mark.lengthy
def test_threads_that_get_in_each_others_way_converge_like_one():
    """Momentum diverges unless each sweep is retraced in exactly the reverse order."""
    step = {"use": "lagrange", "branch": False, "grid": {"threads": [1, 6]}}
    records = generated(step, 2, use="selby", size=7)
    assert [record["status"] for record in records] == ["optimal"] * 4
    one, six = (sum(r["statistics"]["sweeps"] for r in records[i::2]) for i in (0, 1))
    assert six < 3 * one
