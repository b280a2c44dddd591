"""`sdp` beside BiqBin and BiqCrunch, and on the study's instances."""

import os
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, median

from tests.bench.instances import index_list, published_values
from tests.bench.proofs import print_proofs, print_proofs_header, prove_family
from tests.bench.tables import duration, print_header, print_row
from tests.support.program import DATA, solve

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


PEERS = {
    "BIQBIN": (biqbin_input, r"^Solution = +([\d.]+)|^Maximum value = +([\d.]+)"),
    "BIQCRUNCH": (biqcrunch_input, r"Maximum value = +([\d.]+)"),
}


def peer_seconds(name: str, path: Path, value: float, limit: float) -> float:
    """The whole command. An answer that comes in time must be the published one."""
    text_of, answer = PEERS[name]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "instance").write_text(text_of(*as_maxcut(path)))
        command = [os.environ[name], "instance", os.environ[f"{name}_PARAMS"]]
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        started = time.perf_counter()
        try:
            out = subprocess.check_output(command, cwd=folder, env=environment, timeout=limit)
        except subprocess.TimeoutExpired:
            return limit
        seconds = time.perf_counter() - started
    found = re.search(answer, out.decode(), re.M)
    assert found and float(found[found.lastindex or 0]) == abs(value), (name, path.name)
    return seconds


def beside_sdp_solvers() -> None:
    """`sdp` beside BiqBin and BiqCrunch."""
    if not all(name + suffix in os.environ for name in PEERS for suffix in ("", "_PARAMS")):
        print("Not measured: set BIQBIN, BIQBIN_PARAMS, BIQCRUNCH and BIQCRUNCH_PARAMS.")
        return
    files = published_values("maxcut", "g05|pm1|w0|pw")
    files |= published_values("qubo", "be1|bqp50|bqp100")
    groups = defaultdict(list)
    for path, value in files.items():
        (record,) = solve(path, solver="sdp")
        assert (record["status"], record["objective"]) == ("optimal", value), path.name
        limit = max(PATIENCE * record["seconds"], 1)
        times = [peer_seconds(name, path, value, limit) for name in PEERS]
        ratio, ended = min(times) / record["seconds"], min(times) < limit
        groups[re.split(r"[.-]\d+(.sparse)?$", path.name)[0]].append(
            (record["seconds"], *times, ratio, ended)
        )
    print_header("instances", "sdp", "BiqBin", "BiqCrunch", "ratio to the faster", "a peer ended")
    for name, rows in {**groups, "**all**": sum(groups.values(), [])}.items():
        *columns, ratios, ends = zip(*rows, strict=True)
        means = (duration(geometric_mean(column)) for column in columns)
        print_row(name, *means, f"{geometric_mean(ratios):.1f}", f"{sum(ends)} of {len(rows)}")


def sdp_on_the_study() -> None:
    """`sdp` and `auto` on the study's hard small and embedded instances."""
    print_proofs_header()
    for solver, name in [("sdp", "selby-c8-onc8"), ("auto", "k64maxcut"), ("auto", "lga")]:
        records = solve(DATA / f"paper/{name}-01.coo", solver=solver, time_limit=300)
        print_proofs(f"paper/{name}-01", solver, 300, records)
    prove_family("k64maxcut", 20, "auto", 120)
    prove_family("lga", 10, "auto", 120)


def sdp_threads() -> None:
    """`sdp` on two threads."""
    print_header("instance", "one thread", "two threads", "ratio")
    for path in published_values("maxcut", "g05_100"):
        turns = [
            [solve(path, solver="sdp", threads=count, seed=seed)[0]["seconds"] for count in (1, 2)]
            for seed in range(TURNS)
        ]
        times = (duration(median(column)) for column in zip(*turns, strict=True))
        print_row(path.name, *times, f"{median(one / two for one, two in turns):.2f}")
