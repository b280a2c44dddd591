"""What the way between Python and the program costs, in both directions."""

import itertools
import os
import random
import sys
import time
from pathlib import Path
from statistics import median
from typing import Any

from tests.bench.instances import machine_edges, package
from tests.bench.tables import Rows
from tests.support.program import PROGRAM, SOURCE, run

TURNS = 7
SAMPLERS: dict[str, dict[str, int]] = {
    "dwave.samplers:SimulatedAnnealingSampler": {"num_reads": 100, "num_sweeps": 300},
    "dwave.samplers:TabuSampler": {"num_reads": 15},
    "openjij:SASampler": {"num_reads": 100, "num_sweeps": 300},
}


def own_package() -> Any:
    sys.path.append(str(SOURCE / "core/python"))
    os.environ["CHIMERA_RUN"] = str(PROGRAM)
    return package("chimera_run")


def glass(edges: list[tuple[int, int]]) -> Any:
    rng = random.Random(19)
    couplings = {edge: rng.uniform(-1, 1) for edge in edges}
    return package("dimod").BQM.from_ising({}, couplings)


def time_for_a_read() -> Rows:
    """The solver `python` beside a direct call of its sampler, on P4."""
    chimera_run, model = own_package(), glass(machine_edges("P4"))
    for name, parameters in SAMPLERS.items():
        module, _, kind = name.partition(":")
        sampler, turns = getattr(package(module), kind)(), []
        for _ in range(TURNS):
            started = time.perf_counter()
            sampler.sample(model, **parameters).resolve()
            direct = (time.perf_counter() - started) / parameters["num_reads"]
            record = chimera_run.solve(model, "python", sampler=name, parameters=parameters).record
            turns.append((direct, record["seconds_per_read"]))
        direct, ours = (median(column) for column in zip(*turns, strict=True))
        ratio = median(ours / direct for direct, ours in turns)
        yield {"set": name, "direct_seconds": direct, "python_seconds": ours, "ratio": ratio}


def cost_of_calls() -> Rows:
    """The time of `chimera_run.solve` on a dimod model, less the record's `seconds`."""
    chimera_run = own_package()
    complete = [(u, v) for u in range(20) for v in range(u)]
    cases: list[tuple[str, Any, str, dict[str, int]]] = [
        ("20 variables", glass(complete), "auto", {}),
        ("P16", glass(machine_edges("P16")), "graft", {"sweeps": 1}),
    ]
    for name, model, solver, options in cases:
        costs = []
        for _ in range(3 * TURNS):
            started = time.perf_counter()
            record = chimera_run.solve(model, solver, **options).record
            costs.append(time.perf_counter() - started - record["seconds"])
        yield {"set": f"{name}, {solver}", "seconds": median(costs)}


def lattice(side: int, rng: random.Random) -> Any:
    edges = [(v, v + side) for v in range(side * side - side)]
    edges += [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    return package("dimod").BQM.from_ising({}, {edge: rng.choice((-1, 1)) for edge in edges})


def many_lattices() -> Rows:
    """`solve_many` beside a loop over TreeDecompositionSolver. The aim: a ratio of 2."""
    chimera_run, rng = own_package(), random.Random(30)
    solver = package("dwave.samplers").TreeDecompositionSolver()
    models = [lattice(6, rng) for _ in range(10_000)]
    for _, jobs in itertools.product(range(3), (1, 2)):
        started = time.perf_counter()
        energies = [solver.sample(model).first.energy for model in models]
        between = time.perf_counter()
        results = chimera_run.solve_many(models, jobs=jobs, progress=False)
        proved = [result.objective for result in results if result.status == "optimal"]
        ours, theirs = time.perf_counter() - between, between - started
        assert proved == energies
        row = {"set": f"{jobs} jobs", "seconds": ours, "dwave_seconds": theirs}
        yield row | {"ratio": theirs / ours}


def many_runs() -> Rows:
    """100 runs of a Python sampler. The aim: at most 1.2 times the sampling, and 2 s more."""
    chimera_run, rng = own_package(), random.Random(30)
    models = [lattice(16, rng) for _ in range(100)]
    name = "dwave.samplers:SimulatedAnnealingSampler"
    samplers = {"named": name, "an object": package("dwave.samplers").SimulatedAnnealingSampler()}
    for (kind, sampler), reads in itertools.product(samplers.items(), (1, 30)):
        step = {"use": "python", "sampler": sampler, "parameters": {"num_reads": reads}}
        started = time.perf_counter()
        results = chimera_run.run({"instances": {"models": models}, "solve": step}, progress=False)
        seconds = time.perf_counter() - started
        sampling = sum(record["seconds"] for record in results.records)
        row = {"set": f"{kind}, {reads} reads", "seconds": seconds, "sampling_seconds": sampling}
        yield row | {"in_time": seconds <= 1.2 * sampling + 2}


LOADING = """import sys, time, chimera_run, pandas
started = time.perf_counter()
results = chimera_run.load(sys.argv[1])
eval(sys.argv[2])
print(time.perf_counter() - started, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def loading() -> Rows:
    """Python's time and memory for a folder of 100,000 small runs."""
    sets = {"generate": {"use": "glass", "topology": "square", "size": 6}, "count": 25_000}
    step = {"use": "anneal", "reads": 8, "grid": {"sweeps": [1, 3, 10, 30]}}
    folder = own_package().run({"instances": sets, "solve": step}, progress=False).folder
    for call in ("results", "results.table('tts')", "results.to_pandas()", "results.records"):
        env = {"PYTHONPATH": str(SOURCE / "core/python")}
        done = run("-c", LOADING, folder, call, program=Path(sys.executable), env=env)
        seconds, kibibytes = map(float, done.out.split())
        yield {"set": f"load, and {call}", "seconds": seconds, "peak_MB": kibibytes * 1024 / 1e6}
