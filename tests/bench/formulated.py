"""Problems with constraints and products: their files, their scoring, and proofs."""

import json
import tempfile
from pathlib import Path

from tests.bench.instances import published_values
from tests.bench.proofs import proof_row
from tests.bench.reading import cost
from tests.bench.tables import Rows
from tests.support.problems import write
from tests.support.program import run, solve

ROW_COUNTS = (10_000, 100_000, 1_000_000)
FILE_FORMATS = ("lp", "mps", "opb", "pip", "dimod-cqm")
SCORED_STATES = 100


def packing_file(rows: int, file_format: str) -> Path:
    """It has half as many variables as rows. A row has three distant ones, and needs no slack."""
    size = rows // 2
    lines = ["Minimize", *(f" - {1 + v % 9} x{v}" for v in range(size)), "Subject To"]
    for row in range(rows):
        u, v, w = ((row + k * (1 + row * row % (size // 3))) % size for k in range(3))
        lines.append(f" r{row}: x{u} + 2 x{v} + 3 x{w} <= 3")
    lines += ["Binary", *(f" x{v}" for v in range(size)), "End\n"]
    content = {
        "instances": {"files": str(write("packing.lp", "\n".join(lines)))},
        "compare": {"use": "export", "format": file_format},
    }
    folder = Path(tempfile.mkdtemp(dir="."))
    run(write("export.yaml", json.dumps(content)), "--out", folder, timeout=None)
    (path,) = folder.glob("instances/*/*")
    return path


def seconds_with_states(path: Path, size: int, count: int) -> float:
    """Of a run in which `replay` hands in feasible states, each with another variable at 1."""
    states = "".join("0" * v + "1" + "0" * (size - v - 1) + "\n" for v in range(count))
    (record,) = solve(path, solver="replay", file=write("samples.csv", f"state\n{states}"))
    assert record["feasible_reads"] == count
    return float(record["seconds"])


def reading_rows() -> Rows:
    """Reading and scoring, for each row of a file, up to a million rows."""
    for name in FILE_FORMATS:
        for rows in ROW_COUNTS:
            path = packing_file(rows, name)
            seconds, peak = cost(path)
            one, more = (seconds_with_states(path, rows // 2, n) for n in (1, 1 + SCORED_STATES))
            yield {
                "set": f"{name}, {rows:,} rows",
                "µs_to_read_a_row": 1e6 * seconds / rows,
                "ns_to_score_a_row": 1e9 * (more - one) / SCORED_STATES / rows,
                "peak_MB": peak,
            }
            path.unlink()


def heavy_hex() -> Rows:
    """`auto` on the six published problems with cubic terms on 127 qubits."""
    for path, value in published_values("polynomial/heavy-hex", "").items():
        (record,) = solve(path, "--problem=ising", solver="auto", time_limit=600)
        assert record["bound"] <= value <= record["objective"], path.name
        yield proof_row("heavy-hex", record) | {"published": str(value)}
