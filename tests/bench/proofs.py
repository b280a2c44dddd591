"""The time to a proof, on one thread and with no known value given to the solver."""

from tests.bench.instances import family_runs
from tests.bench.tables import Row, Rows
from tests.support.program import DATA, Record, solve


def proof_row(name: str, record: Record) -> Row:
    return {
        "set": name,
        "instance": record["instance"],
        "found": str(record["objective"]),
        "bound": str(record["bound"]),
        "proved": record["status"] == "optimal",
        "seconds": float(record["seconds"]),
    }


def prove_family(name: str, count: int, solver: str, limit: float, **keys: object) -> Rows:
    label = " after ".join([solver, *map(str, keys.values())])
    for record in family_runs(name, count, {"use": solver, "time_limit": limit, **keys}):
        yield proof_row(f"{name}, {label}", record)


def cbc_small() -> Rows:
    """`cbc` on the quick families."""
    yield from prove_family("mgw-c8-439", 100, "cbc", 300)
    for name, count in {"mis": 20, "k64ising": 80, "pga": 1035}.items():
        yield from prove_family(name, count, "cbc", 60, transform="reduce")
    if DATA.exists():
        path = DATA / "paper/k64maxcut-01.coo"
        (record,) = solve(path, solver="cbc", transform="reduce", time_limit=120)
        yield proof_row("paper/k64maxcut, cbc after reduce", record)


def cbc_c8() -> Rows:
    """`cbc` on mgw-c8-507."""
    return prove_family("mgw-c8-507", 20, "cbc", 600)


def cbc_c16() -> Rows:
    """`cbc` on rfr."""
    return prove_family("rfr", 4, "cbc", 600)


def beside_stdlin() -> Rows:
    """`cbc` beside `stdlin`."""
    for solver in ("cbc", "stdlin"):
        yield from prove_family("mgw-c8-439", 8, solver, 20)


def time_limits() -> Rows:
    """How far past its limit each solver returns."""
    limits = (0.05, 0.3, 1, 3)
    for solver in ("anneal", "clp", "cbc", "stdlin", "lagrange"):
        steps = [{"use": solver, "time_limit": limit} for limit in limits]
        for name in ("mgw-c8-507", "selby-c16", "k64maxcut"):
            for record, limit in zip(family_runs(name, 1, *steps), limits, strict=True):
                late = float(max(record["seconds"] - limit, 0))
                yield {"set": solver, "instance": name, "limit": str(limit), "late_seconds": late}
