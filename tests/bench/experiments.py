"""Whole experiments: the host's own cost, the quick start, and the study."""

import json
import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from tests.bench.proofs import proof_row
from tests.bench.tables import Row, Rows
from tests.support.browser import CHROMIUM, browser_tab
from tests.support.problems import write
from tests.support.program import PROGRAM, SOURCE, environment, run

INSTANCES, SOLVERS = 15_000, 5
# Counts by k in C_k. The first has about the sizes of the study's instances, in its proportions.
MIXES = {"like the study": {2: 10_750, 8: 1_450, 12: 2_000, 16: 800}, "all C16": {16: INSTANCES}}


@dataclass
class HostCost:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def measure_host(*words: object) -> HostCost:
    """Of the host's process alone, without its workers."""
    started, peak_kilobytes = time.perf_counter(), 0
    command = [str(word) for word in (PROGRAM, *words, "--quiet")]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment()) as host:
        facts = Path(f"/proc/{host.pid}")
        while not os.waitid(os.P_PID, host.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            if found := re.search(r"VmHWM:\s*(\d+)", (facts / "status").read_text()):
                peak_kilobytes = int(found[1])
            time.sleep(0.02)
        user, system = (facts / "stat").read_text().rpartition(")")[2].split()[11:13]
    assert host.returncode == 0
    cpu_seconds = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
    return HostCost(time.perf_counter() - started, cpu_seconds, peak_kilobytes * 1024 / 1e6)


def host_cost() -> Rows:
    """The host's cost for 15,000 instances and 5 solvers."""
    # No store is deleted in between, since ext4 is slow to make files after many were removed.
    for name, counts in MIXES.items():
        content = {
            "instances": [
                {"set": f"c{size}", "generate": {"use": "mgw", "size": size}, "count": count}
                for size, count in counts.items()
            ],
            "solve": {"use": "selby", "rounds": 1, "grid": {"seed": list(range(SOLVERS))}},
        }
        path = write(f"{name}.yaml", json.dumps(content))
        costs = [measure_host(path, "--out", name) for _ in range(3)]
        yield {
            "set": name,
            "CPU_for_a_run_seconds": costs[0].cpu_seconds / (INSTANCES * SOLVERS),
            "MB": max(cost.peak_megabytes for cost in costs),
            "resuming_seconds": costs[1].seconds,
            "again_seconds": costs[2].seconds,
        }


def page_cells(page: Path) -> Row:
    cells = {"page_MB": page.stat().st_size / 1e6}
    if CHROMIUM:
        with browser_tab() as tab:
            cells["opening_seconds"] = tab.open(page.resolve())
            assert not tab.complaints()
    return cells


def short_experiments() -> Rows:
    """The quick start and the small study, from an empty store."""
    for name in ("quickstart", "study-small"):
        cost = measure_host(SOURCE / f"configs/{name}.yaml", "--out", name)
        yield {"set": name, "seconds": cost.seconds} | page_cells(Path(name, "report.html"))


def study() -> Rows:
    """The study. STUDY_SEED replaces its seed, and STUDY_RESULTS names a store to resume."""
    folder, seed = os.environ.get("STUDY_RESULTS", "store"), os.environ.get("STUDY_SEED", "4711")
    plan = write("study.yaml", (SOURCE / "configs/study.yaml").read_text() + f"seed: {seed}\n")
    start = time.monotonic()
    records = run(plan, "--json", "--out", folder, timeout=None).records
    seconds = time.monotonic() - start
    for exact, heuristic in zip(records[::2], records[1::2], strict=True):
        yield proof_row(exact["set"], exact) | {
            "selby_found_it": heuristic["energy"] <= exact["energy"],
            "selby_seconds": float(heuristic["seconds_to_best"]),
        }
    yield {"set": "the whole command", "seconds": seconds} | page_cells(Path(folder, "report.html"))
