"""What the way between Python and the program costs, in both directions."""

import os
import random
import sys
import time
from statistics import median
from typing import Any

from tests.bench.instances import machine_edges, package
from tests.bench.tables import Rows
from tests.support.program import PROGRAM, SOURCE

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
