"""The time to the published values, alone and beside Selby's program."""

import os
import statistics
from pathlib import Path

from tests.bench import peer
from tests.bench.instances import chimera_files, setting
from tests.bench.tables import Rows
from tests.support.program import Published, Record, solve

SEEDS = 20


def runs_to_value(instance: Published, time_limit: str, **keys: object) -> list[Record]:
    return solve(
        instance.path,
        *instance.flags,
        target=instance.objective,
        tolerance=instance.tolerance,
        time_limit=time_limit,
        **keys,  # type: ignore[arg-type]
    )


def mean_seconds(records: list[Record]) -> float:
    """Until the solver returned, so that a run that was cut off counts as its limit."""
    return statistics.mean(float(record["seconds"]) for record in records)


def values() -> Rows:
    """Every published value, for both variants."""
    small = [file for file in chimera_files("paper") if file.size == 8]
    for variant, limit, files, seeds in (
        ("fast", "10s", chimera_files(), SEEDS),
        ("paper", "30s", small, 5),
    ):
        for file in files:
            for record in runs_to_value(file, limit, variant=variant, repeat=seeds):
                yield {
                    "set": variant,
                    "instance": file.name,
                    "reached": record["stopped_by"] == "target",
                    "seconds": record["seconds"],
                }


def beside_peer() -> Rows:
    """Time to the published value, beside Selby's program."""
    binary = Path(setting("SELBY_QUBO", "the `qubo` binary of alex1770/QUBO-Chimera"))
    budget = float(os.environ.get("SELBY_QUBO_BUDGET", "100"))
    for file in (file for file in chimera_files() if file.size in (8, 16)):
        own = mean_seconds(runs_to_value(file, "30s", repeat=5 * SEEDS))
        timing = peer.measure(peer.prepare(binary, file, Path.cwd()), SEEDS, budget)
        yield {
            "set": f"C{file.size}",
            "instance": file.name,
            "selby_seconds": own,
            "peer_seconds": timing.mean,
            "strategy": timing.strategy,
            "finished_seeds": timing.finished_seeds,
            "cut_off": timing.is_lower_bound,
            "ratio": timing.mean / own,
        }
