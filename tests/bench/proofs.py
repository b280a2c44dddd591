"""The time to a proof, on one thread and with no known value given to the solver."""

from collections.abc import Sequence
from statistics import mean, median

from tests.bench.instances import family_runs
from tests.bench.tables import duration, print_header, print_row
from tests.support.program import DATA, Record, solve


def print_proofs_header() -> None:
    print_header("instances", "solver", "limit", "proved", "median", "mean", "longest")


def print_proofs(name: str, solver: str, limit: float, records: Sequence[Record]) -> None:
    """A run that is cut off counts as its limit."""
    seconds = [r["seconds"] if r["status"] == "optimal" else limit for r in records]
    proved = sum(record["status"] == "optimal" for record in records)
    times = map(duration, (median(seconds), mean(seconds), max(seconds)))
    print_row(name, solver, duration(limit), f"{proved} of {len(records)}", *times)


def prove_family(name: str, count: int, solver: str, limit: float, **keys: object) -> list[Record]:
    records = family_runs(name, count, {"use": solver, "time_limit": limit, **keys})
    print_proofs(name, " after ".join([solver, *map(str, keys.values())]), limit, records)
    return records


def cbc_small() -> None:
    """`cbc` on the quick families."""
    print_proofs_header()
    prove_family("mgw-c8-439", 100, "cbc", 300)
    for name, count in {"mis": 20, "k64ising": 80, "pga": 1035}.items():
        prove_family(name, count, "cbc", 60, transform="reduce")
    if DATA.exists():
        path = DATA / "paper/k64maxcut-01.coo"
        records = solve(path, solver="cbc", transform="reduce", time_limit=120)
        print_proofs("paper/k64maxcut-01", "cbc after reduce", 120, records)


def cbc_c8() -> None:
    """`cbc` on mgw-c8-507."""
    print_proofs_header()
    prove_family("mgw-c8-507", 20, "cbc", 600)


def cbc_c16() -> None:
    """`cbc` on rfr."""
    print_proofs_header()
    prove_family("rfr", 4, "cbc", 600)


def beside_stdlin() -> None:
    """`cbc` beside `stdlin`."""
    print_proofs_header()
    for solver in ("cbc", "stdlin"):
        prove_family("mgw-c8-439", 8, solver, 20)


def time_limits() -> None:
    """How far past its limit each solver returns, at worst."""
    limits = (0.05, 0.3, 1, 3)
    print_header("solver", "mgw-c8-507", "selby-c16", "k64maxcut")
    for solver in ("anneal", "clp", "cbc", "stdlin", "lagrange"):
        steps = [{"use": solver, "time_limit": limit} for limit in limits]
        overruns = (
            max(
                r["seconds"] - limit
                for r, limit in zip(family_runs(name, 1, *steps), limits, strict=True)
            )
            for name in ("mgw-c8-507", "selby-c16", "k64maxcut")
        )
        print_row(solver, *(duration(max(overrun, 0)) for overrun in overruns))
