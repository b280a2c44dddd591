"""Dense problems that are published as recipes: K2000, and Palubeckis' QUBOs."""

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.bench.annealing import mqlib_seconds
from tests.bench.instances import on_all_jobs, setting
from tests.bench.races import (
    SEEDS,
    SLOW_SEEDS,
    beside_fastest,
    is_chosen,
    median_of_seeds,
    median_seconds,
    own_limit,
    peer_limit,
)
from tests.bench.tables import Row, Rows

LIMIT = 120.0
FURTHER_SOLVERS = os.environ.get("CHIMERA_BENCH_DENSE_SOLVERS", "").split()
QUBO_HEURISTICS = ("PALUBECKIS2004bMST2", "PALUBECKIS2006", "GLOVER2010")
MAXCUT_HEURISTICS = ("BURER2002", "PALUBECKIS2004bMST2")
K2000_CUT = 33337
# The size, the density in percent, the seed, and the best known value.
PALUBECKIS = {
    "p3000.1": (3000, 50, 31000, 3931583),
    "p3000.2": (3000, 80, 32000, 5193073),
    "p3000.4": (3000, 100, 34000, 5761822),
    "p4000.1": (4000, 50, 41000, 6181830),
    "p4000.2": (4000, 80, 42000, 7801355),
    "p4000.4": (4000, 100, 44000, 8711822),
    "p5000.1": (5000, 50, 51000, 8559680),
    "p5000.2": (5000, 80, 52000, 10836019),
    "p5000.4": (5000, 100, 54000, 12252318),
    "p6000.1": (6000, 50, 61000, 11384976),
    "p6000.3": (6000, 100, 64000, 16132915),
    "p7000.1": (7000, 50, 71000, 14478676),
    "p7000.3": (7000, 100, 74000, 20446407),
}
BEST_KNOWN = {"K2000": K2000_CUT} | {name: recipe[-1] for name, recipe in PALUBECKIS.items()}


def graph_base_numbers(seed: int) -> Iterator[int]:
    """Knuth's gb_flip: a[n] = a[n - 55] - a[n - 24] modulo 2^31, each 55 in reverse order."""
    length, lag, modulus, unused_rounds = 55, 24, 2**31, 5
    numbers = [0] * (length - 1) + [seed]
    previous, current = seed, 1
    for turn in range(1, length):
        numbers[21 * turn % length - 1] = current
        seed = seed >> 1 | (seed & 1) << 30
        previous, current = current, (previous - current - seed) % modulus
    while True:
        for i in range(length):
            numbers[i] = (numbers[i] - numbers[i - lag]) % modulus
        unused_rounds -= 1
        if unused_rounds == 0:
            yield from reversed(numbers[:-1])
        elif unused_rounds < 0:
            yield from reversed(numbers)


def write_k2000(path: Path) -> Path:
    """MaxCut on the complete graph with weights of -1 and 1, as a rudy file."""
    size, numbers, total = 2000, graph_base_numbers(20001), 0
    with path.open("w") as stream:
        stream.write(f"{size} {size * (size - 1) // 2}\n")
        for i in range(1, size):
            row = {j: 2 * (next(numbers) % 2) - 1 for j in range(size, i, -1)}
            stream.writelines(f"{i} {j} {weight}\n" for j, weight in row.items())
            total += sum(row.values())
    assert total == -1040
    return path


def lehmer_fractions(seed: int) -> Iterator[float]:
    while True:
        seed = 16807 * seed % (2**31 - 1)
        yield seed / 2**31


def write_palubeckis(path: Path, size: int, density: int, seed: int) -> Path:
    """The largest x'Qx for a symmetric Q with entries from -100 to 100, as an OR-Library file."""
    fractions, rows, count = lehmer_fractions(seed), [], 0
    for i in range(1, size + 1):
        entries = [
            f"{i} {j} {int(201 * next(fractions)) - 100}\n"
            for j in range(i, size + 1)
            if j == i or 100 * next(fractions) <= density
        ]
        rows.append("".join(entries))
        count += len(entries)
    with path.open("w") as stream:
        stream.writelines([f"1\n{size} {count}\n", *rows])
    return path


def write_problem(name: str) -> Path:
    """One of BEST_KNOWN, into the working folder."""
    if name == "K2000":
        return write_k2000(Path("K2000.rudy"))
    return write_palubeckis(Path(f"{name}.orlib"), *PALUBECKIS[name][:3])


def mqlib_times(path: Path, value: int) -> dict[str, float]:
    """A heuristic is cut off at the least time so far. The file loses any count of problems."""
    binary, is_qubo = setting("MQLIB", "the `MQLib` binary of MQLib/MQLib"), path.suffix == ".orlib"
    if is_qubo:
        path.write_bytes(path.read_bytes().removeprefix(b"1\n"))

    def seconds(heuristic: str, limit: float) -> float:
        command = [binary, "-h", heuristic, "-fQ" if is_qubo else "-fM", str(path), "-s"]
        return median_of_seeds(
            lambda seed: mqlib_seconds([*command, str(seed)], value, limit), SLOW_SEEDS, limit
        )

    times: dict[str, float] = {}
    for heuristic in QUBO_HEURISTICS if is_qubo else MAXCUT_HEURISTICS:
        times[heuristic] = seconds(heuristic, min(times.values(), default=peer_limit(LIMIT)))
    return times


def dense_row(name: str) -> Row:
    path, value, limit = write_problem(name), BEST_KNOWN[name], own_limit(LIMIT)
    own = median_seconds("search", path, value, SEEDS, limit)
    row: Row = {"set": name, "target": value, "reached": own < limit, "search_seconds": own}
    for solver in FURTHER_SOLVERS:
        row[f"{solver}_seconds"] = median_seconds(solver, path, value, SEEDS, limit)
    if peer_limit(LIMIT):
        row |= beside_fastest(own, mqlib_times(path, value), peer_limit(LIMIT))
    path.unlink()
    return row | ({"total": "Palubeckis"} if name in PALUBECKIS else {})


def best_known() -> Rows:
    """search beside MQLib. The aim: K2000 within 1 s, and a ratio of 20 on Palubeckis' problems."""
    yield from on_all_jobs(dense_row, filter(is_chosen, BEST_KNOWN), ProcessPoolExecutor)
