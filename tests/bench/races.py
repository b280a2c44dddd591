"""The time to a value, and the variables that shorten the parts on `search`."""

import math
import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from statistics import median

from tests.bench.tables import Row
from tests.support.program import Record, solve

CUT_OFF = 60.0
SEEDS = int(os.environ.get("CHIMERA_BENCH_SEEDS", 5))
SLOW_SEEDS = int(os.environ.get("CHIMERA_BENCH_SLOW_SEEDS", 3))  # for peers, and runs of 100 s
# The seconds and the cost of each improvement. A cost is the objective, negated if it is maximised.
History = list[tuple[float, float]]


def own_limit(seconds: float) -> float:
    return min(seconds, float(os.environ.get("CHIMERA_BENCH_MOST_SECONDS", math.inf)))


def peer_limit(seconds: float) -> float:
    """0 leaves the peers out."""
    return min(seconds, float(os.environ.get("CHIMERA_BENCH_PEER_SECONDS", math.inf)))


def is_chosen(name: str) -> bool:
    patterns = os.environ.get("CHIMERA_BENCH_PROBLEMS", "").split() or ["*"]
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def one_run(solver: str, path: Path, seed: int, **keys: object) -> Record:
    return solve(path, solver=solver, seed=seed, **keys)[0]  # type: ignore[arg-type]


def history_of(record: Record) -> History:
    assert record["status"] in ("optimal", "feasible", "unknown"), record.get("message")
    sign = 1 if record["sense"] == "min" else -1
    points = (point for point in record["trace"] if point["objective"] is not None)
    return [(float(point["seconds"]), sign * float(point["objective"])) for point in points]


def least_cost(history: History) -> float:
    return min((cost for _, cost in history), default=math.inf)


def seconds_to(history: History, goal: float, limit: float) -> float:
    return min([limit, *(seconds for seconds, cost in history if cost <= goal)])


def median_of_seeds(seconds_of: Callable[[int], float], seeds: int, limit: float) -> float:
    """Seeds are left out once most have been cut off, since they cannot change the median."""
    times: list[float] = []
    while len(times) < seeds and times.count(limit) <= seeds // 2:
        times.append(min(float(seconds_of(len(times))), limit))
    return median(times + [limit] * (seeds - len(times)))


def median_seconds(
    solver: str, path: Path, target: float, seeds: int, limit: float = CUT_OFF, **keys: object
) -> float:
    def seconds_of(seed: int) -> float:
        record = one_run(solver, path, seed, target=target, time_limit=limit, **keys)
        return float(record["seconds_to_best"] if record["stopped_by"] == "target" else limit)

    return median_of_seeds(seconds_of, seeds, limit)


def median_time(histories: list[History], goal: float, limit: float) -> float:
    return median(seconds_to(history, goal, limit) for history in histories)


def search_histories(
    path: Path, limit: float, goal: float = -math.inf, **keys: object
) -> list[History]:
    """One for each seed, but none once most have missed a finite goal."""
    histories: list[History] = []

    def seconds_of(seed: int) -> float:
        histories.append(history_of(one_run("search", path, seed, time_limit=limit, **keys)))
        return seconds_to(histories[-1], goal, limit) if math.isfinite(goal) else 0

    median_of_seeds(seconds_of, SEEDS, limit)
    return histories + [[]] * (SEEDS - len(histories))


def beside_fastest(own: float, peers: dict[str, float], limit: float) -> Row:
    """The columns that set our time beside the least of the peers' times, which end at `limit`."""
    if not peers:
        return {}
    name = min(peers, key=peers.__getitem__)
    is_cut_off = peers[name] >= limit
    row: Row = {"peer": "" if is_cut_off else name, "peer_seconds": peers[name]}
    return row | {"cut_off": is_cut_off, "ratio": peers[name] / own}
