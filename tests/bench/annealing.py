"""`anneal` beside dwave-samplers' annealer and two of MQLib's heuristics."""

import importlib
import importlib.util
import os
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, mean, median

from tests.bench.instances import index_list, published_values
from tests.bench.tables import duration, print_header, print_row
from tests.support.problems import read_coo
from tests.support.program import DATA, solve

SWEEPS, TURNS = 1000, 3
HEURISTICS = ("BURER2002", "PALUBECKIS2004bMST2")
SEEDS, LIMIT = 3, 4.0


def peer_updates(path: Path) -> float:
    """Spin updates a second, with the peer's own schedule."""
    model = importlib.import_module("dimod").BinaryQuadraticModel("SPIN")
    for u, v, weight in read_coo(path) if path.suffix == ".coo" else index_list(path)[1]:
        if u == v:
            model.add_linear(u, float(str(weight)))
        else:
            model.add_quadratic(u, v, float(str(weight)))
    sampler = importlib.import_module("dwave.samplers").SimulatedAnnealingSampler()
    samples = sampler.sample(model, num_reads=8, num_sweeps=SWEEPS, seed=1)
    return float(8 * SWEEPS * len(model.variables) / (1e-9 * samples.info["timing"]["sampling_ns"]))


def own_updates(path: Path) -> float:
    (record,) = solve(path, solver="anneal", reads=256, sweeps=SWEEPS)
    return float(record["reads"] * SWEEPS * len(record["state"]) / record["seconds"])


def spin_updates() -> None:
    """Spin updates a second, beside dwave-samplers."""
    if not importlib.util.find_spec("dimod"):
        print("Not measured: pip install dwave-samplers.")
        return
    print_header("instance", "anneal", "dwave-samplers", "ratio")
    chimeras = [DATA / f"paper/{name}-01.coo" for name in ("mgw-c16-2031", "rfr", "selby-c16")]
    ratios = []
    for path in [*chimeras, *published_values("maxcut", "G")]:
        turns = [(own_updates(path), peer_updates(path)) for _ in range(TURNS)]
        ratios.append(median(own / other for own, other in turns))
        rates = (f"{median(column) / 1e6:.0f} M" for column in zip(*turns, strict=True))
        print_row(path.stem, *rates, f"{ratios[-1]:.1f}")
    print_row("**geometric mean**", "", "", f"**{geometric_mean(ratios):.1f}**")


def mqlib_seconds(command: list[str], value: float) -> float:
    """By its own clock. It cannot stop at a value, so it is given ever longer."""
    for limit in (0.02, 0.3, LIMIT):
        history = subprocess.check_output([*command, "-r", str(limit)], text=True).split("[")[-1]
        for found, seconds in re.findall(r"([-\d.e+]+):([\d.e-]+)", history):
            if float(found) >= value:
                return min(float(seconds), LIMIT)
    return LIMIT


def mean_times(binary: str, path: Path, value: float, folder: Path) -> list[float]:
    """Ours, then the peer's. MQLib maximises, so it gets a QUBO negated."""
    is_qubo = path.suffix == ".sparse"
    sign, (size, entries) = -1 if is_qubo else 1, index_list(path)
    lines = "".join(f"{u + 1} {v + 1} {sign * weight:g}\n" for u, v, weight in entries)
    (folder / "instance").write_text(f"{size} {len(entries)}\n{lines}")
    records = solve(path, solver="anneal", target=value, time_limit=LIMIT, repeat=SEEDS)
    times = [mean(r["seconds_to_best"] if r["stopped_by"] == "target" else LIMIT for r in records)]
    for name in HEURISTICS:
        command = [binary, "-h", name, "-fQ" if is_qubo else "-fM", str(folder / "instance"), "-s"]
        times.append(
            mean(mqlib_seconds([*command, str(seed)], sign * value) for seed in range(SEEDS))
        )
    return times


def beside_mqlib() -> None:
    """Time to the published value, beside MQLib."""
    binary = os.environ.get("MQLIB")
    if not binary:
        print("Not measured: set MQLIB to the `MQLib` binary of MQLib/MQLib.")
        return
    groups = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for path, value in {
            **published_values("maxcut", "G"),
            **published_values("qubo", ""),
        }.items():
            times = mean_times(binary, path, value, Path(folder))
            groups[path.name if path.name[0] == "G" else re.split(r"\d", path.name)[0]].append(
                times
            )
    gset = [times for name in groups if name[0] == "G" for times in groups[name]]
    qubo = [times for name in groups if name[0] != "G" for times in groups[name]]
    print_header("instances", "files", "anneal", *HEURISTICS)
    for name, rows in {
        **groups,
        "**Gset**": gset,
        "**QUBO**": qubo,
        "**all**": gset + qubo,
    }.items():
        means = (duration(geometric_mean(column)) for column in zip(*rows, strict=True))
        print_row(name, len(rows), *means)
