"""Proofs on Chimera graphs: `lagrange`, `auto` and `selby-exact`."""

import json
import os
import subprocess
import time
from pathlib import Path

from tests.bench import peer
from tests.bench.instances import chimera_files, generated
from tests.bench.proofs import proof_row, prove_family
from tests.bench.tables import Row, Rows
from tests.support.problems import write
from tests.support.program import Published, Record, run, solve

PEER_LIMIT = 300.0


def prove_files(start: str, solver: str, limit: float) -> Rows:
    for file in chimera_files(start):
        unit = ["--unit", "1/75"] if file.tolerance else []
        (record,) = solve(file.path, *file.flags, *unit, solver=solver, time_limit=limit)
        assert record["bound"] <= file.objective + file.tolerance, file.name
        yield proof_row(f"{start}, {solver}", record) | {"published": str(file.objective)}


def lagrange_quick() -> Rows:
    """`lagrange` and `auto`, on all but the hardest families."""
    for name in ("mgw-c8-439", "mgw-c8-507", "selby-c8", "rfr", "mgw-c16-2031"):
        yield from prove_family(name, 20, "lagrange", 60)
    for start in ("droplet/droplet", "droplet/j124", "selby/w5", "selby/w7", "selby/w9"):
        yield from prove_files(start, "lagrange", 60)
    for name in ("mgw", "rfr", "selby-c8", "mis", "k64ising"):
        yield from prove_files(f"paper/{name}", "auto", 60)


def hardest_family() -> Rows:
    """`auto` on selby-c16, with and without faults."""
    sets = [
        {"set": name, "generate": {"use": "selby", "faults": faults}, "count": 10}
        for name, faults in (("faulty", "nasa-2000q"), ("whole", "none"))
    ]
    # No draw of this seed has been looked at in tuning.
    content = {"seed": 2, "instances": sets, "solve": {"use": "auto", "time_limit": 600}}
    for record in run(write("e.yaml", json.dumps(content)), "--json", timeout=None).records:
        yield proof_row("selby-c16, auto", record)


def hardest_files() -> Rows:
    """`auto` on the hardest public Chimera files."""
    for start in ("paper/selby-c16", "selby/w10"):
        yield from prove_files(start, "auto", 600)


def lagrange_scaling() -> Rows:
    """`lagrange` with blocks alone, on C16 and on C51."""
    for size in (16, 51):
        files = generated({"use": "mgw", "size": size}, 3)
        for record in solve(*files, solver="lagrange", cycles="blocks", branch=False, time_limit=5):
            counts = record["statistics"]
            yield proof_row(f"mgw on C{size}", record) | {
                "µs_for_a_block_and_sweep": 1e6 * counts["sweep_seconds"] / counts["cycle_visits"],
                "gap_percent": 100 * abs(1 - record["bound"] / record["objective"]),
            }


def peer_exact_seconds(binary: Path, file: Published) -> float:
    command = [str(binary), "-N8", "-m5", str(peer.prepare(binary, file, Path.cwd()).file)]
    started = time.perf_counter()
    try:
        subprocess.run(command, check=True, capture_output=True, timeout=PEER_LIMIT)
    except subprocess.TimeoutExpired:
        return PEER_LIMIT
    return time.perf_counter() - started


def exact_row(name: str, record: Record) -> Row:
    return proof_row(name, record) | {"GiB": record["statistics"]["memory_bytes"] / 2**30}


def selby_exact() -> Rows:
    """`selby-exact`, with the state recovered, beside the exact mode of Selby's program."""
    (whole,) = generated({"use": "mgw", "size": 8})
    (record,) = solve(whole, solver="selby-exact", heuristic="false", memory_limit="12G")
    yield exact_row("mgw without faults", record)
    for file in chimera_files("selby/w5-502")[:2]:
        (record,) = solve(file.path, solver="selby-exact", heuristic="false")
        assert (record["status"], record["objective"]) == ("optimal", file.objective)
        row = exact_row("selby/w5-502", record)
        if binary := os.environ.get("SELBY_QUBO"):
            other = peer_exact_seconds(Path(binary), file)
            row |= {"peer_seconds": other, "cut_off": other == PEER_LIMIT}
            row["ratio"] = other / record["seconds"]
        yield row
