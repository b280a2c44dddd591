"""The builds of the kernels side by side. They all do the same work, so times compare directly."""

import random
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.bench.tables import Row, Rows
from tests.support.agreement import dense_problem, is_installed
from tests.support.problems import Terms, random_terms, write_coo
from tests.support.program import solve, supported_simd

TURNS = 5


def chimera(size: int, largest_weight: int) -> Callable[[], Terms]:
    def terms() -> Terms:
        rng = random.Random(1)
        weights = [weight for weight in range(-largest_weight, largest_weight + 1) if weight]
        return random_terms(rng, (size, size), lambda: rng.choice(weights), fields=False)

    return terms


@dataclass
class Case:
    solver: str
    problem: str
    terms: Callable[[], Terms]
    keys: dict[str, Any]


UNAIDED = {"heuristic": False}
CASES = [
    Case("selby", "C16, weights to 10", chimera(16, 10), {"rounds": 500}),
    Case("selby-exact", "C6, weights of 1", chimera(6, 1), UNAIDED),
    Case("selby-exact", "C6, weights to 100", chimera(6, 100), UNAIDED),
    Case("anneal", "C16, weights of 1", chimera(16, 1), {"reads": 512}),
    Case("anneal", "complete, 200 spins", lambda: dense_problem(200), {"reads": 256}),
    Case("graft", "C16, weights to 10", chimera(16, 10), {"sweeps": 10_000}),
    Case("lagrange", "C8, weights to 10", chimera(8, 10), UNAIDED),
    Case("sdp", "complete, 90 spins", lambda: dense_problem(90), UNAIDED),
]


def cpu_seconds(case: Case, file: Path) -> dict[str, list[float]]:
    """By build, for each turn."""
    seconds: dict[str, list[float]] = {simd: [] for simd in supported_simd()}
    states = []
    for _ in range(TURNS):
        for simd, turns in seconds.items():
            (record,) = solve(file, solver=case.solver, env={"CHIMERA_SIMD": simd}, **case.keys)
            turns.append(record["cpu_seconds"])
            states.append(record["state"])
    assert states == states[:1] * len(states)
    return seconds


def instruction_sets() -> Rows:
    """Each solver's speed with each build of its kernels: the median of five turns."""
    builds = supported_simd()
    standard = "avx2" if "avx2" in builds else builds[0]
    for case in (case for case in CASES if is_installed(case.solver)):
        seconds = cpu_seconds(case, write_coo(case.terms()))
        baseline = seconds.pop(standard)
        row: Row = {"set": f"{case.solver}, {case.problem}"}
        row[f"{standard}_seconds"] = statistics.median(baseline)
        for simd, turns in seconds.items():
            pairs = zip(baseline, turns, strict=True)
            row[f"{simd}_speed_percent"] = 100 * statistics.median(a / b for a, b in pairs)
        yield row
