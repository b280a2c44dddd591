"""`graft` beside `anneal`, an annealer's published runs, and MQLib."""

import os
import random
import subprocess
from functools import partial
from pathlib import Path
from statistics import median

from tests.bench.instances import (
    OPTIMAL_TORI,
    gset_files,
    name_of,
    on_all_jobs,
    published,
    published_values,
    write_real_glass,
)
from tests.bench.races import CUT_OFF, SLOW_SEEDS, history_of, median_seconds, one_run, seconds_to
from tests.bench.tables import Row, Rows
from tests.support.problems import lattice, write_coo
from tests.support.program import measure

SEEDS, FEW_SEEDS, GSET_SECONDS = 9, 3, 10


def race(name: str, path: Path, target: float, seeds: int, anneal_seeds: int = 0) -> Row:
    own = median_seconds("graft", path, target, seeds)
    row = {"set": name, "instance": name_of(path), "target": f"{target:g}"}
    times: Row = {"reached": own < CUT_OFF, "graft_seconds": own}
    if anneal_seeds:
        other = median_seconds("anneal", path, target, anneal_seeds)
        times |= {"anneal_seconds": other, "cut_off": other == CUT_OFF, "ratio": other / own}
    return row | times


def beside_annealer() -> Rows:
    """Time to the annealer's energies on P16."""
    for column in ("qpu10", "qpu2560"):
        for path, values in published("pegasus", "p16"):
            row = race(column, path, float(values[column]), SEEDS, 5)
            yield row | {"annealer_seconds": float(values[f"{column}_seconds"])}


def best_known() -> Rows:
    """Time to the best known energies on Pegasus and cubic lattices."""
    energies = published_values("pegasus", "p") | published_values("cubic", "l")

    def row(path: Path) -> Row:
        size = path.name[:3]
        return race(size, path, energies[path], 5, FEW_SEEDS * (size in ("p12", "p16", "l16")))

    yield from on_all_jobs(row, energies)


def real_weights() -> Rows:
    """One second of graft beside a hundred of anneal, with couplings uniform in [-1, 1]."""
    rng = random.Random(17)
    for name in ("P16", "Z12"):
        path = write_real_glass(name, rng, f"{name}.coo")
        slow = on_all_jobs(partial(one_run, "anneal", path, time_limit=100), range(SLOW_SEEDS))
        other = median(record["objective"] for record in slow)
        for seed in range(SEEDS):
            own = one_run("graft", path, seed, time_limit=1)
            yield {
                "set": name,
                "graft": str(own["objective"]),
                "anneal": str(other),
                "reached": own["objective"] <= other,
                "seconds": seconds_to(history_of(own), other, 1.0),
            }


def tori() -> Rows:
    """Time to the optimal cuts of the large Gset tori."""
    paths = [path for path in gset_files() if path.stem in OPTIMAL_TORI]
    yield from on_all_jobs(lambda path: race("tori", path, OPTIMAL_TORI[path.stem], 5), paths)


def mqlib_cut(binary: str, path: Path) -> int:
    command = [binary, "-h", "BURER2002", "-fM", str(path), "-r", str(GSET_SECONDS), "-s", "1"]
    return round(float(subprocess.check_output(command, text=True).split(",")[3]))


def gset() -> Rows:
    """The cuts of all Gset graphs after ten seconds."""

    def cuts(path: Path) -> Row:
        own, other = (
            one_run(solver, path, 1, time_limit=GSET_SECONDS)["objective"]
            for solver in ("graft", "anneal")
        )
        peers = {"anneal": other}
        if binary := os.environ.get("MQLIB"):
            peers["MQLib"] = mqlib_cut(binary, path)
        row = {"set": "Gset", "instance": path.stem, "graft": own}
        for name, cut in peers.items():
            row |= {name: cut, f"larger_than_{name}": own > cut, f"smaller_than_{name}": own < cut}
        return row

    yield from on_all_jobs(cuts, gset_files())


def sweep_rate(path: Path, threads: int) -> float:
    runs = (one_run("graft", path, seed, time_limit=1, threads=threads) for seed in range(3))
    return float(median(r["statistics"]["sweeps"] / r["seconds"] for r in runs))


def scaling() -> Rows:
    """graft's cost for each spin on tori, and its gain from a second thread on P16."""
    for side in (100, 316, 1000):
        path = write_coo(lattice(side, side, lambda rng: rng.choice([-1, 1]), dimensions=2))
        runs = (one_run("graft", path, seed, sweeps=200) for seed in range(FEW_SEEDS))
        seconds = median(r["seconds"] / r["statistics"]["sweeps"] for r in runs)
        megabytes = measure("--solver", "graft", "-o", "sweeps=200", path).peak_megabytes
        yield {
            "set": f"{side**2} spins",
            "ns_for_a_spin_and_sweep": 1e9 * seconds / side**2,
            "bytes_for_a_spin": 1e6 * megabytes / side**2,
        }
    for path, energy in published_values("pegasus", "p16").items():
        one, two = (median_seconds("graft", path, energy + 4, 21, threads=n) for n in (1, 2))
        yield {
            "set": "two threads on P16",
            "instance": name_of(path),
            "sweep_ratio": sweep_rate(path, 2) / sweep_rate(path, 1),
            "time_to_within_4_ratio": one / two,
        }
