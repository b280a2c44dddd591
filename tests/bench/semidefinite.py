"""`sdp` beside BiqBin and BiqCrunch, and on the study's instances."""

import os
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tests.bench.instances import chimera_files, index_list, published_values, setting
from tests.bench.proofs import proof_row, prove_family
from tests.bench.tables import Rows
from tests.support.program import Record, solve

Edges = list[tuple[int, int, int]]

# A peer is cut off at this many times our own time.
PATIENCE = float(os.environ.get("SDP_PEER_PATIENCE", "10"))
TURNS = 5


def as_maxcut(path: Path) -> tuple[int, Edges]:
    """A QUBO's minimum is minus the best cut, with one more node for the side of the zeros."""
    size, entries = index_list(path)
    edges = [(u, v, int(weight)) for u, v, weight in entries if u != v]
    if path.suffix != ".sparse":
        return size, edges
    row_sums = [0] * size
    for u, v, weight in entries:
        for end in {u, v}:
            row_sums[end] += int(weight)
    return size + 1, edges + [(u, size, -total) for u, total in enumerate(row_sums)]


def biqbin_input(size: int, edges: Edges) -> str:
    return f"{size} {len(edges)}\n" + "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in edges)


def biqcrunch_input(size: int, edges: Edges) -> str:
    """To be maximised, with the last node on side 0. Its column holds half the linear terms."""
    entries: dict[tuple[int, int], float] = defaultdict(float)
    for u, v, weight in edges:
        for end in {u, v} - {size - 1}:
            entries[end, size - 1] += weight / 2
        if size - 1 not in (u, v):
            entries[min(u, v), max(u, v)] -= weight
    lines = "".join(f"0 1 {u + 1} {v + 1} {weight}\n" for (u, v), weight in entries.items())
    return f"1\n0\n1\n{size}\n{lines}"


PEERS = {"BIQBIN": biqbin_input, "BIQCRUNCH": biqcrunch_input}


def peer_seconds(name: str, text: str, record: Record, limit: float) -> float:
    """The whole command. An answer that comes in time must be that of the record."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "instance").write_text(text)
        command = [setting(name, "the binary"), "instance", setting(f"{name}_PARAMS", "its file")]
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        started = time.perf_counter()
        try:
            out = subprocess.check_output(command, cwd=folder, env=environment, timeout=limit)
        except subprocess.TimeoutExpired:
            return limit
        seconds = time.perf_counter() - started
    found = re.search(r"(?:^Solution|Maximum value) = +-?([\d.]+)", out.decode(), re.M)
    assert found and float(found[1]) == abs(record["objective"]), (name, record["instance"])
    return seconds


def beside_sdp_solvers() -> Rows:
    """`sdp` beside BiqBin and BiqCrunch. The ratio is to the faster of the two."""
    files = published_values("maxcut", "g05", "pm1", "w0", "pw")
    files |= published_values("qubo", "be1", "bqp50", "bqp100")
    for path, value in files.items():
        (record,) = solve(path, solver="sdp")
        assert (record["status"], record["objective"]) == ("optimal", value), path.name
        limit = max(PATIENCE * record["seconds"], 1.0)
        times = {
            f"{name}_seconds": peer_seconds(name, text_of(*as_maxcut(path)), record, limit)
            for name, text_of in PEERS.items()
        }
        other = min(times.values())
        row = proof_row(re.split(r"[.-]\d+(.sparse)?$", path.name)[0], record) | times
        yield row | {"cut_off": other == limit, "ratio": other / record["seconds"]}


def sdp_on_the_study() -> Rows:
    """`sdp` and `auto` on the study's hard small and embedded instances."""
    yield from prove_family("k64maxcut", 20, "auto", 120)
    yield from prove_family("lga", 10, "auto", 120)
    for solver, name in [("sdp", "selby-c8"), ("auto", "k64maxcut"), ("auto", "lga")]:
        for file in chimera_files(f"paper/{name}"):
            (record,) = solve(file.path, solver=solver, time_limit=300)
            yield proof_row(f"paper/{name}, {solver}", record)


def sdp_threads() -> Rows:
    """`sdp` on two threads."""
    for path in published_values("maxcut", "g05_100"):
        for seed in range(TURNS):
            one, two = (
                solve(path, solver="sdp", threads=count, seed=seed)[0]["seconds"]
                for count in (1, 2)
            )
            yield {"set": path.name, "one_seconds": one, "two_seconds": two, "ratio": one / two}
