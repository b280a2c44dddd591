"""How far proofs reach on the annealers' graphs, and what threads and kills do to a long one."""

import itertools
import json
import subprocess
import tempfile
import time
from pathlib import Path

from tests.bench.instances import generated, glass, on_all_jobs, published_values, setting
from tests.bench.large_proofs import CERTIFIED, prove
from tests.bench.races import is_chosen
from tests.bench.tables import Row, Rows
from tests.support.problems import write
from tests.support.processes import start
from tests.support.program import run

NEW_SEED = 2027  # no draw from it has been in view during tuning
DRAWS_FOR_REACH, KILLS = 3, 10
SIZES = {
    "chimera": [8, 12, 16, 20, 24, 32, 48, 64],
    "pegasus": list(range(4, 17)),
    "zephyr": list(range(2, 13)),
    "cubic": list(range(8, 25, 2)),
}


def tasseff_file(size: int, number: int) -> Path:
    folder = Path(setting("TASSEFF", "a copy of github.com/lanl-ansi/arXiv-2210.04291"))
    name = f"Pegasus-Lattice_Size-{size}"
    return folder / "data/instances" / name / f"{name}_{number:05}.json"


def published_sample() -> Rows:
    """The instances 11 to 14 of Tasseff et al., from P12 to P16. The aim: 16 of 20."""
    cases = itertools.product(range(12, 17), range(11, 15))
    paths = [(f"P{size}", tasseff_file(size, k)) for size, k in cases if is_chosen(f"P{size}")]
    for row in on_all_jobs(lambda case: prove(*case, 600), paths):
        yield row | {"total": "all"}


def without_fields() -> Rows:
    """New draws of the hard classes. The aims: four proofs in five, and on P8 a small gap."""
    cases = [
        (name, path, limit)
        for name, generator, count, limit in [
            ("ran1-P6", glass("ran1", "pegasus", 6), 5, 600),
            ("ran1-Z4", glass("ran1", "zephyr", 4), 5, 600),
            ("ran1-P8", glass("ran1", "pegasus", 8), 1, 120),
            ("rau-P8", glass("rau", "pegasus", 8), 1, 120),
        ]
        if is_chosen(name)
        for path in generated(generator, count, seed=NEW_SEED)
    ]
    yield from on_all_jobs(lambda case: prove(*case), cases)


def is_mostly_proved(paths: list[Path]) -> bool:
    """It stops as soon as that is settled."""
    outcomes: list[bool] = []
    while max(outcomes.count(True), outcomes.count(False)) <= len(paths) // 2:
        outcomes.append(prove("", paths[len(outcomes)], 60, {"use": "auto"})["proved"])
    return outcomes[-1]


def reach() -> Rows:
    """The largest size at which `auto` proves two of three draws within a minute each."""
    draws = {
        name: {
            size: generated(glass(kind, topology, size), DRAWS_FOR_REACH, seed=NEW_SEED)
            for size in sizes
        }
        for kind in ("ran1", "gaussian", "cbfm-p")
        for topology, sizes in SIZES.items()
        if is_chosen(name := f"{kind}-{topology}")
    }

    def largest_size(name: str) -> Row:
        sizes = itertools.takewhile(lambda size: is_mostly_proved(draws[name][size]), draws[name])
        return {"set": name, "size": float(max(sizes, default=0))}

    yield from on_all_jobs(largest_size, draws)


def two_threads() -> Rows:
    """Proofs on P14. The aim: a ratio of 1.6."""
    for number in (2, 3):
        path = tasseff_file(14, number)
        one, two = (prove("P14", path, 600, CERTIFIED | {"threads": count}) for count in (1, 2))
        ratio = one["seconds"] / two["seconds"]
        yield two | {"alone_seconds": one["seconds"], "ratio": ratio, "reached": two["proved"]}


def seconds_with_kills(path: Path, kill_after: float | None) -> float:
    """Of all commands together. It fails unless `verify` accepts the proof."""
    content = {"instances": {"files": str(path)}, "solve": CERTIFIED}
    words = [write("e.yaml", json.dumps(content)), "--out", tempfile.mkdtemp(dir="."), "--json"]
    started = time.perf_counter()
    for _ in range(KILLS if kill_after else 0):
        with start(*words) as command:
            try:
                command.communicate(timeout=kill_after)
            except subprocess.TimeoutExpired:
                command.kill()
    (record,) = run(*words, timeout=None).records
    seconds = time.perf_counter() - started
    write("e.yaml", json.dumps(content | {"compare": "verify"}))
    run(*words, "--reports-only")
    assert record["status"] == "optimal" and ("resumed_at" in record) == bool(kill_after)
    return seconds


def kills() -> Rows:
    """A proof that is killed after each tenth of its usual time. The aim: at most 1.5 times."""
    for path in published_values("pegasus", "p10-02", "p12-01"):
        usual = seconds_with_kills(path, None)
        killed = seconds_with_kills(path, usual / KILLS)
        yield {"set": path.name, "seconds": killed, "usual_seconds": usual, "ratio": killed / usual}
