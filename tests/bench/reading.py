"""How fast files become models, and how cheaply those past a limit are refused."""

import gzip
import math
import random
import statistics
from collections.abc import Callable, Iterator
from pathlib import Path

from tests.bench.tables import Rows
from tests.support.problems import chimera_edges
from tests.support.program import measure

TURNS = 7
LINE_COUNTS = (250_000, 1_000_000, 4_000_000)


def chimera_coo(lines: int, rng: random.Random) -> Iterator[str]:
    size = math.isqrt(lines // 32)
    yield "# vartype=SPIN\n"
    yield from (f"{q} {q} {rng.randint(-10, 10) / 10}\n" for q in range(8 * size * size))
    yield from (f"{u} {v} {rng.randint(-10, 10) / 10}\n" for u, v in chimera_edges(size, size))


def dense_rudy(lines: int, rng: random.Random) -> Iterator[str]:
    nodes = math.isqrt(2 * lines)
    yield f"{nodes} {nodes * (nodes - 1) // 2}\n"
    for u in range(1, nodes):
        yield from (f"{u} {v} {rng.choice((-1, 1))}\n" for v in range(u + 1, nodes + 1))


def torus_rudy(lines: int, rng: random.Random) -> Iterator[str]:
    side = math.isqrt(lines // 2)
    yield f"{side * side} {2 * side * side}\n"
    for u in range(side * side):
        ends = (u - u % side + (u + 1) % side, (u + side) % (side * side))
        yield from (f"{u + 1} {v + 1} {rng.randint(-(10**5), 10**5)}\n" for v in ends)


def random_pairs(lines: int, rng: random.Random) -> Iterator[str]:
    """In no order, with ten edges at a node."""
    nodes = lines // 5
    for _ in range(lines):
        u, v = sorted(rng.sample(range(nodes), 2))
        yield f"{u + 1} {v + 1}"


def shuffled_rudy(lines: int, rng: random.Random) -> Iterator[str]:
    yield f"{lines // 5} {lines}\n"
    yield from (f"{pair} {rng.randint(-100, 100)}\n" for pair in random_pairs(lines, rng))


def real_coo(lines: int, rng: random.Random) -> Iterator[str]:
    yield "# vartype=BINARY\n"
    yield from (f"{pair} {rng.gauss(0, 1)}\n" for pair in random_pairs(lines, rng))


FILES: dict[str, Callable[[int, random.Random], Iterator[str]]] = {
    "coo, Chimera, tenths": chimera_coo,
    "rudy, complete graph, ±1": dense_rudy,
    "rudy, square torus": torus_rudy,
    "rudy, random graph, unsorted": shuffled_rudy,
    "coo, random graph, unsorted, 17 digits": real_coo,
}


def cost(path: Path, status: int = 0) -> tuple[float, float]:
    """The median seconds and peak megabytes of a command that reads the file once."""
    plan = path.with_name("plan.yaml")
    plan.write_text(f"instances: {{files: {path.name}}}")
    turns = [measure(plan, "--dry-run", status=status) for _ in range(TURNS)]
    return statistics.median(t.seconds for t in turns), max(t.peak_megabytes for t in turns)


def reading() -> Rows:
    """The whole command, from its start to the finished model, with detection."""
    path = Path("instance")
    for name, lines_of in FILES.items():
        for lines in LINE_COUNTS:
            with path.open("w") as stream:
                stream.writelines(lines_of(lines, random.Random(lines)))
            size, (seconds, peak) = path.stat().st_size / 1e6, cost(path)
            rate = size / seconds
            yield {"set": name, "file_MB": size, "seconds": seconds, "MB/s": rate, "peak_MB": peak}
    for name, content in {
        "refused: a header that claims 10^12 nodes": b"1000000000000 1\n1 2 1\n",
        "refused: 10 MB of gzip that expand to 10 GB": gzip.compress(bytes(10**7)) * 1000,
    }.items():
        path.write_bytes(content)
        seconds, peak = cost(path, status=2)
        yield {"set": name, "seconds": seconds, "peak_MB": peak}
