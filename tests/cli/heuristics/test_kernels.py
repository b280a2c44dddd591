"""What all solvers with kernels share: builds for each instruction set, threads and assertions."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

from tests.support.agreement import dense_problem, is_installed
from tests.support.problems import (
    chimera_edges,
    random_terms,
    steps,
    without_timings,
    write,
    write_coo,
)
from tests.support.program import AARCH64_BUILD, BUILD, PROGRAM, run, solve, supported_simd

UNAIDED = {"heuristic": False}
STEPS = {
    "annealing": {"use": "anneal", "reads": 200, "sweeps": 20},
    "tempering": {"use": "anneal", "method": "tempering", "reads": 50, "sweeps": 10},
    "bifurcation": {"use": "bifurcation", "reads": 20, "steps": 200},
    "graft": {"use": "graft", "sweeps": 600},
    "selby": {"use": "selby", "rounds": 40},
    "selby-paper": {"use": "selby", "variant": "paper", "width": 1, "rounds": 5},
    "selby-exact": {"use": "selby-exact", **UNAIDED},
    "lagrange": {"use": "lagrange", **UNAIDED},
    "sdp": {"use": "sdp", "cuts": ["triangles"], **UNAIDED},
}


@pytest.fixture(params=STEPS)
def step(request):
    if not is_installed(STEPS[request.param]["use"]):
        pytest.skip("this build lacks the solver")
    return STEPS[request.param]


def problem_for(step, weight, size=(7, 6)):
    rng = random.Random(1)
    if step["use"] == "sdp":
        return [(u, v, weight(rng)) for u, v, _ in dense_problem(30)]
    if step["use"] == "bifurcation":
        return [(u, v, weight(rng)) for u, v, _ in dense_problem(100)]
    size = (5, 5) if step["use"] == "selby-exact" else size
    return random_terms(rng, size, lambda: weight(rng), fields=False)


def tenths(rng):
    return rng.randint(-10, 10) / 10


def real(rng):
    return rng.gauss(0, 1)


def findings(step, path, simd, program=PROGRAM):
    """A record without what describes the machine."""
    keys = {key: value for key, value in step.items() if key != "use"}
    (record,) = solve(path, solver=step["use"], env={"CHIMERA_SIMD": simd}, program=program, **keys)
    assert record["state"] and record["statistics"].pop("simd", simd) == simd
    del record["environment"]
    return {**without_timings([record])[0], "trace": [p["objective"] for p in record["trace"]]}


@pytest.mark.parametrize("weight", [tenths, real])
def test_every_instruction_set_gives_the_same_record(step, weight):
    path = write_coo(problem_for(step, weight))
    results = [findings(step, path, simd) for simd in supported_simd()]
    assert results == results[:1] * len(results)


ON_AARCH64 = AARCH64_BUILD / "chimera-run"
beside_aarch64 = pytest.mark.skipif(
    "CHIMERA_COMPARE_AARCH64" not in os.environ, reason="scripts/check-aarch64 runs this"
)


@beside_aarch64
@pytest.mark.parametrize("weight", [tenths, real])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_aarch64_gives_the_same_record(step, weight, vartype):
    path = write_coo(problem_for(step, weight, (5, 4)), vartype=vartype)
    native, emulated = findings(step, path, "portable"), findings(step, path, "neon", ON_AARCH64)
    if step["use"] == "sdp":  # OpenBLAS rounds differently, so only the course may differ
        for record in (native, emulated):
            del record["statistics"], record["trace"]
    assert emulated == native


@beside_aarch64
@pytest.mark.parametrize(("vartype", "problem"), [("BINARY", "ising"), ("SPIN", "qubo")])
def test_aarch64_converts_real_weights_alike(vartype, problem):
    """The new linear terms are sums in long doubles, which have more digits there."""
    rng = random.Random(1)
    pairs = [(u, u + step) for u in range(5000) for step in range(6)]
    terms = [(u, v, real(rng) * 10 ** rng.uniform(-4, 4)) for u, v in pairs]
    content = {
        "instances": {"files": str(write_coo(terms, vartype=vartype))},
        "transform": {"use": "convert", "to": problem},
        "compare": "export",
    }
    path = write("e.yaml", json.dumps(content))
    exported = []
    for folder, program in (("native", PROGRAM), ("aarch64", ON_AARCH64)):
        run(path, "--out", folder, program=program)
        (file,) = Path(folder).glob("instances/**/*.coo")
        exported.append(file.read_text().splitlines())
    assert not set(exported[0]) ^ set(exported[1])


@beside_aarch64
@pytest.mark.parametrize("solver", ["lagrange", "sdp"])
@pytest.mark.parametrize("programs", [(PROGRAM, ON_AARCH64), (ON_AARCH64, PROGRAM)])
def test_aarch64_shares_stores_and_certificates(solver, programs):
    step = {**STEPS[solver], "certificate": True}
    file = write_coo(problem_for(step, real, (4, 4)), vartype="BINARY")
    content = {"instances": {"files": str(file)}, "solve": step, "compare": "verify"}
    path = write("e.yaml", json.dumps(content))
    written = run(path, "--json", program=programs[0]).records
    header, row = run(path, "--quiet", program=programs[1]).out.splitlines()
    assert row.split() == [solver, "1", "1", "0", "0"], header
    assert run(path, "--json", program=programs[1]).records == written


@pytest.mark.threaded
def test_threads_finish_and_stop(step):
    """This Chimera problem is hard enough to take lagrange to its groups."""
    rng, in_cells, between = random.Random(29), [-13, -11, 12, 17], [-37, -29, 23, 41]
    hard = [(u, v, rng.choice(between if v - u > 7 else in_cells)) for u, v in chimera_edges(5, 4)]
    terms = dense_problem(30) if step["use"] == "sdp" else hard
    threaded = {**step, "threads": 3}
    whole, stopped = steps(threaded, {**threaded, "target": "best-known"}, terms=terms)
    assert whole["statistics"]["threads"] == 3
    assert whole["status"] == ("optimal" if UNAIDED.items() <= step.items() else "feasible")
    assert stopped["objective"] <= whole["objective"]


@pytest.mark.threaded
def test_assertions_are_on_except_in_the_kernels_of_a_release():
    def imports(*paths):
        return subprocess.run(["nm", "-u", *paths], capture_output=True, text=True).stdout

    host = imports(BUILD / "chimera-run")
    has_sanitizer = "__asan_init" in host or "__tsan_init" in host
    assert "__assert_fail" in host
    assert "__assert_fail" in imports(*BUILD.glob("plugins/common/search/.libs/*tree.o"))
    folders = list(BUILD.glob("plugins/*/*/kernels/.libs"))
    assert len(folders) >= 4
    for folder in folders:
        assert ("__assert_fail" in imports(*folder.glob("*.o"))) == has_sanitizer, folder
