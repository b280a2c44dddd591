"""The default weight of `penalize` beside a sweep, on problems as people formulate them."""

import math
import random
from collections.abc import Iterable, Iterator
from pathlib import Path

from tests.bench.instances import name_of, published
from tests.bench.tables import Row, Rows
from tests.support.common_problems import PROBLEMS
from tests.support.problems import experiment
from tests.support.program import Record

# Of the largest gain. They reach far down, since a number multiplies the square of the violation.
FACTORS = (1 / 1024, 1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 0.35, 0.5, 0.7, 2)
PUBLIC = {
    "constrained/independent-set": ("C125-9.lp", "brock200-1.lp"),
    "constrained/qplib": tuple(f"QPLIB_{n}." for n in ("0633", 2512, 3714, 3762, 5962, 7139)),
}


def files() -> Iterator[tuple[str, Path]]:
    for name, draw in PROBLEMS.items():
        yield name, draw(random.Random(1)).write_rows()
    for folder, starts in PUBLIC.items():
        yield from ((name_of(path), path) for path, _ in published(folder, *starts))


def penalized(path: Path, solver: str, weights: Iterable[object]) -> list[Record]:
    steps = [
        {"use": solver, "as": f"w{k}", "transform": {"use": "penalize", "weight": weight}}
        for k, weight in enumerate(weights)
    ]
    content = {"instances": {"files": str(path)}, "solve": steps}
    return experiment(content, "--json", "--force", "--jobs=1").records


def cost(record: Record) -> float:
    if record["objective"] is None:
        return math.inf
    return float(record["objective"]) * (1 if record["sense"] == "min" else -1)


def feasible_share(record: Record) -> float:
    return float(record["feasible_reads"] / record["reads"])


def penalty_weights() -> Rows:
    """The best feasible objective at the default weight, and at the best of ten fixed ones."""
    for name, path in files():
        row: Row = {"set": name}
        for solver in ("anneal", "graft"):
            (default,) = penalized(path, solver, ["auto"])
            gain = default["transforms"][0]["statistics"]["weight"]
            best = min(penalized(path, solver, [gain * factor for factor in FACTORS]), key=cost)
            for title, record in ((f"{solver}_default", default), (f"{solver}_swept", best)):
                row[title] = math.nan if record["objective"] is None else float(record["objective"])
                if "reads" in record:
                    row[f"{title}_feasible"] = feasible_share(record)
        yield row
