"""`anneal` beside dwave-samplers' annealer and two of MQLib's heuristics."""

import re
import subprocess
from pathlib import Path
from statistics import mean, median

from tests.bench.instances import chimera_files, index_list, package, published_values, setting
from tests.bench.tables import Rows
from tests.support.problems import read_coo
from tests.support.program import solve

SWEEPS, TURNS = 1000, 3
HEURISTICS = ("BURER2002", "PALUBECKIS2004bMST2")
SEEDS, LIMIT = 3, 4.0
LIMITS = (0.02, 0.3, LIMIT)


def peer_updates(path: Path) -> float:
    """Spin updates a second, with the peer's own schedule."""
    model = package("dimod").BinaryQuadraticModel("SPIN")
    for u, v, weight in read_coo(path) if path.suffix == ".coo" else index_list(path)[1]:
        if u == v:
            model.add_linear(u, float(str(weight)))
        else:
            model.add_quadratic(u, v, float(str(weight)))
    sampler = package("dwave.samplers").SimulatedAnnealingSampler()
    samples = sampler.sample(model, num_reads=8, num_sweeps=SWEEPS, seed=1)
    return float(8 * SWEEPS * len(model.variables) / (1e-9 * samples.info["timing"]["sampling_ns"]))


def own_updates(path: Path) -> float:
    (record,) = solve(path, solver="anneal", reads=256, sweeps=SWEEPS)
    return float(record["reads"] * SWEEPS * len(record["state"]) / record["seconds"])


def spin_updates() -> Rows:
    """Spin updates a second, beside dwave-samplers."""
    chimeras = chimera_files("paper/mgw-c16-2031", "paper/rfr", "paper/selby-c16")
    for path in [*(file.path for file in chimeras), *published_values("maxcut", "G")]:
        turns = [(own_updates(path), peer_updates(path)) for _ in range(TURNS)]
        own, other = (median(column) / 1e6 for column in zip(*turns, strict=True))
        yield {
            "set": "C16" if path.suffix == ".coo" else "Gset",
            "instance": path.stem,
            "anneal_millions": own,
            "peer_millions": other,
            "ratio": median(own / other for own, other in turns),
        }


def mqlib_seconds(command: list[str], value: float, *limits: float) -> float:
    """By its own clock. It cannot stop at a value, so it is given each limit in turn."""
    for limit in limits:
        history = subprocess.check_output([*command, "-r", str(limit)], text=True).split("[")[-1]
        for found, seconds in re.findall(r"([-\d.e+]+):([\d.e-]+)", history):
            if float(found) >= value:
                return min(float(seconds), limits[-1])
    return limits[-1]


def mean_times(
    binary: str,
    path: Path,
    value: float,
) -> list[float]:
    """Ours, then the peer's. MQLib maximises, so it gets a QUBO negated."""
    is_qubo = path.suffix == ".sparse"
    sign, (size, entries) = -1 if is_qubo else 1, index_list(path)
    lines = "".join(f"{u + 1} {v + 1} {sign * weight:g}\n" for u, v, weight in entries)
    Path("instance").write_text(f"{size} {len(entries)}\n{lines}")
    records = solve(path, solver="anneal", target=value, time_limit=LIMIT, repeat=SEEDS)
    times = [mean(r["seconds_to_best"] if r["stopped_by"] == "target" else LIMIT for r in records)]
    for name in HEURISTICS:
        command = [binary, "-h", name, "-fQ" if is_qubo else "-fM", "instance", "-s"]
        times.append(
            mean(
                mqlib_seconds([*command, str(seed)], sign * value, *LIMITS) for seed in range(SEEDS)
            )
        )
    return times


def beside_mqlib() -> Rows:
    """Time to the published value, beside MQLib."""
    binary = setting("MQLIB", "the `MQLib` binary of MQLib/MQLib")
    for name, folder, start in (("Gset", "maxcut", "G"), ("QUBO", "qubo", "")):
        for path, value in published_values(folder, start).items():
            own, *others = mean_times(binary, path, value)
            row = {"set": name, "instance": path.name, "anneal_seconds": own}
            for heuristic, seconds in zip(HEURISTICS, others, strict=True):
                row |= {f"{heuristic}_seconds": seconds, f"{heuristic}_ratio": seconds / own}
            yield row | {"cut_off": LIMIT in others}
