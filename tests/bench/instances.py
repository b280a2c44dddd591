"""The study's families and the public MaxCut and QUBO files, for any solver."""

import csv
import json
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from tests.support.program import DATA, SOURCE, Record, run


def family_experiment(name: str, count: int, rest: str) -> str:
    """The first instances of a family in configs/, with other steps."""
    text = (SOURCE / "configs/families" / f"{name}.yaml").read_text()
    return re.sub(r"count: \d+", f"count: {count}", text[: text.index("solve:")]) + rest


def family_runs(
    name: str, count: int, *steps: Mapping[str, object], seed: int = 4711
) -> list[Record]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "family.yaml"
        path.write_text(
            family_experiment(name, count, f"solve: {json.dumps(steps)}\nseed: {seed}\n")
        )
        return run(path, "--json", "--out", folder, timeout=None).records


def published_values(folder: str, pattern: str) -> dict[Path, float]:
    rows = csv.DictReader((DATA / folder / "values.tsv").read_text().splitlines(), delimiter="\t")
    return {
        DATA / folder / row["file"]: float(row["objective"])
        for row in rows
        if re.match(pattern, row["file"])
    }


def index_list(path: Path) -> tuple[int, list[tuple[int, int, float]]]:
    """The size and the entries of a rudy or Biq Mac file, counted from 0."""
    head, *rows = (line.split() for line in path.read_text().splitlines() if line.strip())
    return int(head[0]), [(int(u) - 1, int(v) - 1, float(weight)) for u, v, weight in rows]
