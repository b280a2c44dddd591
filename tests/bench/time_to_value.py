"""The time to the published values, alone and beside Selby's program."""

import os
import statistics
import tempfile
from pathlib import Path

from tests.bench import peer
from tests.bench.tables import duration, print_header, print_row
from tests.support.program import Published, Record, published_instances, solve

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


def values() -> None:
    """Every published value, for both variants."""
    instances = published_instances()
    small = [i for i in instances if i.size == 8 and i.path.parent.name == "paper"]
    print_header("variant", "files", "runs", "reached the value", "slowest run", "on")
    for variant, limit, chosen, seeds in (
        ("fast", "10s", instances, SEEDS),
        ("paper", "30s", small, 5),
    ):
        runs = [r for i in chosen for r in runs_to_value(i, limit, variant=variant, repeat=seeds)]
        slowest = max(runs, key=lambda record: float(record["seconds"]))
        reached = sum(record["stopped_by"] == "target" for record in runs)
        print_row(
            variant,
            len(chosen),
            len(runs),
            reached,
            duration(slowest["seconds"]),
            slowest["instance"],
        )


def compare_size(binary: Path, size: int, budget: float) -> None:
    print_header(f"C{size} instance", "selby", "peer", "strategy", "peer's seeds done", "ratio")
    ratios, is_lower_bound = [], False
    for instance in (i for i in published_instances() if i.size == size):
        own = mean_seconds(runs_to_value(instance, "30s", repeat=5 * SEEDS))
        with tempfile.TemporaryDirectory() as folder:
            timing = peer.measure(peer.prepare(binary, instance, Path(folder)), SEEDS, budget)
        ratios.append(timing.mean / own)
        is_lower_bound |= timing.is_lower_bound
        sign = "> " if timing.is_lower_bound else ""
        print_row(
            instance.name,
            duration(own),
            sign + duration(timing.mean),
            f"-S{timing.strategy}",
            timing.finished_seeds,
            f"{sign}{ratios[-1]:.1f}",
        )
    sign = "> " if is_lower_bound else ""
    print_row(
        "**geometric mean**", "", "", "", "", f"**{sign}{statistics.geometric_mean(ratios):.1f}**"
    )


def beside_peer() -> None:
    """Time to the published value, beside Selby's program."""
    binary = os.environ.get("SELBY_QUBO")
    if not binary:
        print("Not measured: set SELBY_QUBO to the `qubo` binary of alex1770/QUBO-Chimera.")
        return
    for size in (8, 16):
        compare_size(Path(binary), size, float(os.environ.get("SELBY_QUBO_BUDGET", "100")))
