"""Every solver and reader, the start of the program, Python and the store, in a few minutes.

The same work is done each time, since no clock ends a run. So the CSV files of two builds can be
compared row by row. CHIMERA_BUILD names the build.
"""

import bz2
import gzip
import json
import lzma
import os
import random
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from tests.bench.formulated import FILE_FORMATS, packing_file
from tests.bench.instances import generated, glass
from tests.bench.tables import Rows
from tests.support.agreement import is_installed
from tests.support.annealer import CONFIG, stand_in
from tests.support.packing import npy, sparse_npz, tarred, zipped
from tests.support.problems import SQUARE, read_coo, write, write_coo
from tests.support.program import BUILD, PROGRAM, run, solve

TURNS = int(os.environ.get("CHIMERA_BENCH_TURNS", 3))
SHORT_CALLS = 30  # of a command that takes milliseconds
Keys = Mapping[str, object]
# A name, and the work to time. What that returns shows whether two builds have done the same.
Cases = Iterator[tuple[str, Callable[[], object]]]

UNAIDED = {"heuristic": "false"}
# A solver, the generator and the number of its instances, and its options. The time of a proof
# swings with the slightest change to the search, so those cases have several instances.
SOLVERS: list[tuple[str, Keys, int, Keys]] = [
    ("selby", {"use": "selby"}, 1, {"rounds": 4000}),
    ("selby", {"use": "mgw", "size": 8}, 1, {"variant": "paper", "width": 2, "rounds": 300}),
    ("selby-exact", {"use": "mgw", "size": 6}, 12, UNAIDED),
    ("anneal", {"use": "mgw"}, 1, {"reads": 4096}),
    ("anneal", glass("gaussian", "complete", 200), 1, {"method": "tempering", "reads": 32}),
    ("graft", glass("cbfm-p", "pegasus", 16), 4, {"sweeps": 2000}),
    ("graft", glass("gaussian", "square", 200, periodic=True), 2, {"sweeps": 300}),
    ("tabu", glass("ran1", "complete", 500), 2, {"sweeps": 2000}),
    ("tabu", glass("gaussian", "cubic", 8), 2, {"sweeps": 2000}),
    ("bifurcation", glass("ran1", "complete", 500), 2, {}),
    ("bifurcation", glass("gaussian", "cubic", 8), 2, {}),
    ("search", glass("gaussian", "complete", 100), 2, {}),
    ("search", glass("cbfm-p", "pegasus", 4), 1, {}),
    ("lagrange", {"use": "rfr"}, 8, {}),
    ("lagrange", {"use": "selby", "size": 8}, 6, {}),
    ("sdp", glass("ran1", "complete", 80), 12, {}),
    ("sdp", glass("cbfm-p", "pegasus", 5), 10, {}),
    ("sdp", glass("gaussian", "zephyr", 2), 10, {}),
    ("sdp", glass("ran1", "cubic", 8), 8, {}),
    ("matching", glass("gaussian", "square", 200), 4, {}),
    ("matching", glass("ran1", "square", 50, periodic=True), 12, {}),
    ("clp", {"use": "mgw", "size": 4}, 10, {}),
    ("cbc", {"use": "mgw", "size": 4}, 10, {}),
    ("stdlin", {"use": "mgw", "size": 2}, 10, {}),
    ("auto", {"use": "mgw"}, 8, {}),
    ("auto", {"use": "selby", "size": 9}, 6, {}),
    ("auto", {"use": "gates"}, 100, {}),
    ("auto", {"use": "k64maxcut"}, 40, {}),
    ("auto", glass("gaussian", "complete", 20), 100, {}),
]
FORMATS = {
    "ising": "coo bqpjson dict dimod dimod-bqm qubist",
    "qubo": "biqmac lp matrix mps orlib qbsolv qplib qs selby",
    "maxcut": "dimacs mtx rudy",
}
LESSER_PROBLEMS: dict[str, Keys] = {
    "matrix": {"size": 16},
    "dimacs": {"weights": [1], "field": False},
}
PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "gz": partial(gzip.compress, compresslevel=1),
    "xz": partial(lzma.compress, preset=0),
    "bz2": bz2.compress,
    "zip": lambda content: zipped({"p.coo": content}),
    "tar.gz": lambda content: gzip.compress(tarred({"p.coo": content}), 1),
}


def total(files: list[Path], solver: str, env: Mapping[str, str] = {}, **keys: object) -> str:
    records = solve("--format=coo", "--problem=ising", *files, solver=solver, env=env, **keys)  # type: ignore[arg-type]
    assert all(record["status"] in ("optimal", "feasible") for record in records)
    proofs = sum(record["status"] == "optimal" for record in records)
    return f"{sum(record['objective'] for record in records):.10g}, {proofs} proved"


def own_solvers() -> Cases:
    for solver, generator, count, keys in SOLVERS:
        if is_installed(solver):
            files = generated(generator, count, transform="convert")
            name = " ".join([solver, "on", *map(str, generator.values())])
            yield name, partial(total, files, solver, {}, **keys)


def outside_solvers() -> Cases:
    files, rng = generated({"use": "mgw", "size": 8}), random.Random(1)
    states = [rng.choices("01", k=8 * 8 * 8) for _ in range(10_000)]
    lines = write("samples.txt", "".join(f"sample 1 {' '.join(state)}\n" for state in states))
    table = write("samples.csv", "state\n" + "".join("".join(state) + "\n" for state in states))
    yield "exec", partial(total, files, "exec", command=f"[cat, {lines}]")
    yield "replay", partial(total, files, "replay", file=table)
    sampler = {"sampler": "dimod:RandomSampler", "parameters": "{num_reads: 10000, seed: 1}"}
    yield "python", partial(total, files, "python", {}, **sampler)
    if is_installed("dwave"):
        with stand_in("chimera:8", sweeps=1):
            yield "dwave", partial(total, files, "dwave", CONFIG, reads=400, gauges=4)


def repeat(count: int, *words: object) -> None:
    for _ in range(count):
        run(*words)


def reading(path: Path, **keys: str) -> Callable[[], None]:
    plan = write("read.yaml", json.dumps({"instances": {"files": str(path), **keys}}))
    return partial(repeat, 2, plan, "--dry-run")


def readers() -> Cases:
    for problem, names in FORMATS.items():
        for name in names.split():
            generator = {"use": "rfr", "size": 96, **LESSER_PROBLEMS.get(name, {})}
            convert = [{"use": "convert", "to": problem, "keep_objective": False}]
            if name == "orlib":  # it holds only what is maximised
                convert = [convert[0] | {"to": "maxcut"}, {"use": "convert", "to": problem}]
            (path,) = generated(generator, 1, name, transform=convert)
            yield name, reading(path, format=name, problem=problem)
    (path,) = generated(glass("gaussian", "chimera", 96))
    yield "coo with real weights, detected", reading(path)
    ising = {"format": "coo", "problem": "ising"}
    for suffix, pack in PACKERS.items():
        yield f"coo.{suffix}", reading(write(f"p.coo.{suffix}", pack(path.read_bytes())), **ising)
    text = "".join(f"é{u} é{v} {weight}\n" for u, v, weight in read_coo(path))
    for encoding in ("utf-8", "utf-16"):
        yield f"coo with names, {encoding}", reading(write("p.coo", text.encode(encoding)), **ising)
    side, rng, qubo = 700, random.Random(1), {"format": "matrix", "problem": "qubo"}
    upper = [rng.randint(-9, 9) * (u <= v) for u in range(side) for v in range(side)]
    dense = npy("<f8", (side, side), upper)
    yield "npy", reading(write("p.npy", dense), **qubo)
    yield "npz", reading(write("p.npz", zipped({"arr_0.npy": dense})), **qubo)
    size = side * side
    chain = sparse_npz("coo", size + 1, (size,), row=range(size), col=range(1, size + 1))
    yield "npz, sparse", reading(write("p.npz", chain), **qubo)


def constraints() -> Cases:
    for name in FILE_FORMATS:
        yield f"{name} with constraints", reading(packing_file(30_000, name))
    cubic = glass("ran1", "heavy-hex", 3, random_fields=True, cubic_terms=True)
    (path,) = generated(cubic | {"size": 60}, 1, "dict")
    yield "dict with products", reading(path, problem="ising")

    def work(generator: Keys, count: int, step: Keys) -> str:
        content = {"instances": {"generate": generator, "count": count}, "solve": step}
        plan = write("formulated.yaml", json.dumps(content))
        records = run(plan, "--json", "--jobs=1", "--out", tempfile.mkdtemp(dir=".")).records
        proofs = sum(record["status"] == "optimal" for record in records)
        return f"{sum(record['objective'] or 0 for record in records):.10g}, {proofs} proved"

    mis, gates = ({"use": name, "constrained": True} for name in ("mis", "gates"))
    brief = {"use": "anneal", "reads": 1, "sweeps": 10}
    yield "penalize on mis", partial(work, mis | {"size": 96}, 1, brief)
    yield "quadratize on heavy-hex", partial(work, cubic | {"size": 60}, 1, brief)
    yield "auto on constrained mis", partial(work, mis | {"size": 8}, 10, {"use": "auto"})
    yield "auto on constrained gates", partial(work, gates, 100, {"use": "auto"})
    yield "auto on cubic heavy-hex", partial(work, cubic, 10, {"use": "auto"})
    if is_installed("tabu"):
        tabu = {"use": "tabu", "sweeps": 2000}
        yield "tabu on constrained gates", partial(work, gates, 20, tabu)
        yield "tabu on cubic heavy-hex", partial(work, cubic, 10, tabu)
        yield "search on constrained mis", partial(work, mis | {"size": 4}, 4, {"use": "search"})
        lifted = tabu | {"sweeps": 10, "transform": "lift"}
        yield "lift on gates", partial(work, {"use": "gates"}, 100, lifted)


def starts() -> Cases:
    tiny = ("--format=coo", "--problem=ising", write_coo(SQUARE))
    yield "--version", partial(repeat, SHORT_CALLS, "--version")
    yield "--list-plugins", partial(repeat, SHORT_CALLS, "--list-plugins")
    for solver in filter(is_installed, ("auto", "graft", "sdp")):
        yield f"{solver} on 4 spins", partial(repeat, SHORT_CALLS, "--solver", solver, *tiny)


def python_calls() -> Cases:
    """With the package of the build's own source."""
    (source,) = re.findall(r"^srcdir = (.*)", (BUILD / "Makefile").read_text(), re.M)
    env = {"PYTHONPATH": str(BUILD / source / "core/python"), "CHIMERA_RUN": str(PROGRAM)}
    for size, calls, solver in ((12, 100, "'auto'"), (600, 2, "'graft', sweeps=1")):
        script = f"""import chimera_run
terms = {{(u, v): (u * v + u) % 7 - 3 for u in range({size}) for v in range(u + 1)}}
for _ in range({calls}):
    chimera_run.solve(terms, {solver}, problem='qubo')"""
        work = partial(run, "-B", "-c", script, program=Path(sys.executable), env=env)
        yield f"{calls} calls with {size} variables", work


def stores() -> Cases:
    def plan(name: str, sets: list[Keys], step: Keys, *reports: str) -> Path:
        return write(name, json.dumps({"instances": sets, "solve": step, "compare": reports}))

    def afresh(path: Path) -> None:
        run(path, "--out", tempfile.mkdtemp(dir="."))

    sets: list[Keys] = [
        {"set": f"c{size}", "generate": {"use": "mgw", "size": size}, "count": count}
        for size, count in ((2, 200), (16, 40))
    ]
    step = {"use": "selby", "rounds": 1, "repeat": 3}
    many = plan("many.yaml", sets, step, "summary")
    yield "storing", partial(afresh, many)
    run(many, "--out", "store")
    yield "resuming", partial(repeat, 5, many, "--out", "store")
    yield "resuming with --json", partial(repeat, 3, many, "--out", "store", "--json")
    reports = plan("many.yaml", sets, step, "tts", "csv", "html")
    yield "reports", partial(repeat, 3, reports, "--out", "store")
    sets = [
        {"set": "chimera", "generate": {"use": "rfr", "size": 12}, "count": 4},
        {"set": "pegasus", "generate": glass("cbfm-p", "pegasus", 4), "count": 8},
    ]
    proofs = plan("proofs.yaml", sets, {"use": "auto", "certificate": True}, "summary")
    yield "storing certificates", partial(afresh, proofs)
    run(proofs, "--out", "proofs")
    proofs = plan("proofs.yaml", sets, {"use": "auto", "certificate": True}, "verify")
    yield "verifying them", partial(repeat, 3, proofs, "--out", "proofs")


GROUPS = [own_solvers, outside_solvers, readers, starts, python_calls, stores]
# The build to compare with may be of a release that has no constraints.
if run("--describe", "transform/penalize", status=None).status == 0:
    GROUPS.append(constraints)


def quick() -> Rows:
    """Whole commands for every solver and reader, as the least of a few turns."""
    for cases in GROUPS:
        for name, work in cases():
            times = []
            for _ in range(TURNS):
                started = time.perf_counter()
                result = work()
                times.append(time.perf_counter() - started)
            yield {
                "set": cases.__name__.replace("_", " "),
                "case": name,
                "seconds": min(times),
                "result": result if isinstance(result, str) else "",
            }
