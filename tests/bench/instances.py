"""What the parts need: generated instances, the public files, and peers."""

import csv
import importlib
import json
import os
import random
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from tests.bench.tables import NotMeasuredError
from tests.support.problems import write, write_coo
from tests.support.program import DATA, SOURCE, Published, Record, published_instances, run

OPTIMAL_TORI = {"G65": 5562, "G67": 6950, "G72": 7008, "G77": 9940, "G81": 14060}
NO_DATA = "set CHIMERA_DATA to the public instances; see doc/benchmarks.md"
Item = TypeVar("Item")
Result = TypeVar("Result")


def setting(variable: str, meaning: str) -> str:
    if variable not in os.environ:
        raise NotMeasuredError(f"set {variable} to {meaning}")
    return os.environ[variable]


def package(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        raise NotMeasuredError(f"install the Python package that has {name}") from None


def generated(
    generator: Mapping[str, object], count: int = 1, file_format: str = "coo", **top: object
) -> list[Path]:
    """As files, in a new folder below the working one."""
    folder = Path(tempfile.mkdtemp(dir="."))
    content = {
        "instances": {"generate": generator, "count": count},
        "compare": {"use": "export", "format": file_format},
    }
    run(write("generate.yaml", json.dumps(content | top)), "--out", folder)
    return sorted(folder.glob("instances/*/*"))


def glass(kind: str, topology: str, size: int, **keys: object) -> dict[str, object]:
    return {"use": "glass", "class": kind, "topology": topology, "size": size, **keys}


def family_runs(name: str, count: int, *steps: Mapping[str, object]) -> list[Record]:
    """On the first instances of a family in configs/."""
    text = (SOURCE / "configs/families" / f"{name}.yaml").read_text()
    sets = re.sub(r"count: \d+", f"count: {count}", text[: text.index("solve:")])
    plan = write("family.yaml", f"{sets}solve: {json.dumps(steps)}\n")
    return run(plan, "--json", "--out", tempfile.mkdtemp(dir="."), timeout=None).records


def published(folder: str, *starts: str) -> list[tuple[Path, dict[str, str]]]:
    """The files whose names start so, with their rows of the table of values."""
    table = DATA / folder / "values.tsv"
    if not table.exists():
        raise NotMeasuredError(NO_DATA)
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    return [(DATA / folder / row["file"], row) for row in rows if row["file"].startswith(starts)]


def published_values(folder: str, *starts: str) -> dict[Path, float]:
    return {
        path: float(row.get("objective") or row["energy"])
        for path, row in published(folder, *starts)
    }


def chimera_files(*starts: str) -> list[Published]:
    if not published_instances():
        raise NotMeasuredError(NO_DATA)
    return [file for file in published_instances() if file.name.startswith(starts or "")]


def gset_files() -> list[Path]:
    folder = Path(setting("GSET", "a folder with the files G1 to G81"))
    return sorted(folder.glob("G*"), key=lambda path: int(path.stem[1:]))


def name_of(path: Path) -> str:
    return path.name.split(".")[0]


def index_list(path: Path) -> tuple[int, list[tuple[int, int, float]]]:
    """The size and the entries of a rudy or Biq Mac file, counted from 0."""
    head, *rows = (line.split() for line in path.read_text().splitlines() if line.strip())
    return int(head[0]), [(int(u) - 1, int(v) - 1, float(weight)) for u, v, weight in rows]


def on_all_jobs(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Callable[[int], Executor] = ThreadPoolExecutor,
) -> Iterable[Result]:
    """One at a time, unless CHIMERA_BENCH_JOBS says otherwise. Peers in Python need processes."""
    with executor(int(os.environ.get("CHIMERA_BENCH_JOBS", 1))) as pool:
        yield from pool.map(work, items)


def machine_edges(name: str) -> list[tuple[int, int]]:
    """Of a graph such as P16 or Z12."""
    warnings.simplefilter("ignore", DeprecationWarning)
    graphs = package("dwave_networkx")
    make = graphs.pegasus_graph if name[0] == "P" else graphs.zephyr_graph
    return list(make(int(name[1:])).edges)


def write_real_glass(graph: str, rng: random.Random, path: str) -> Path:
    return write_coo([(u, v, rng.uniform(-1, 1)) for u, v in machine_edges(graph)], path)
