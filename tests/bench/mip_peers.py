"""`cbc` beside SCIP and HiGHS, which get the standard linearisation and one thread."""

import importlib
import importlib.util
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from tests.bench.instances import index_list, published_values
from tests.bench.tables import duration, print_header, print_row
from tests.support.program import solve

LIMIT = 10
Edges = list[tuple[int, int, float]]


def linearise(
    size: int, edges: Edges, variable: Callable[[bool], Any], rows: list[Any]
) -> Iterator[Any]:
    """Yields the objective's terms. Each product gets only the rows that its sign makes binding."""
    sides = [variable(True) for _ in range(size)]
    rows.append(sides[0] <= 0)
    for u, v, weight in edges:
        both = variable(False)
        rows += (
            [both >= sides[u] + sides[v] - 1]
            if weight > 0
            else [both <= sides[u], both <= sides[v]]
        )
        yield weight * (sides[u] + sides[v] - 2 * both)


def scip(size: int, edges: Edges) -> tuple[float, float | None]:
    """The seconds that solving took, and the value if it was proved."""
    package = importlib.import_module("pyscipopt")
    model, rows = package.Model(), list[Any]()
    model.hideOutput()
    terms = linearise(
        size, edges, lambda is_binary: model.addVar(vtype="B" if is_binary else "C", ub=1), rows
    )
    model.setObjective(package.quicksum(terms), "maximize")
    model.addConss(rows)
    model.setParam("limits/time", LIMIT)
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    return seconds, model.getObjVal() if model.getStatus() == "optimal" else None


def highs(size: int, edges: Edges) -> tuple[float, float | None]:
    package = importlib.import_module("highspy")
    model, rows = package.Highs(), list[Any]()
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": float(LIMIT),
    }.items():
        model.setOptionValue(name, value)
    terms = linearise(
        size,
        edges,
        lambda is_binary: model.addBinary() if is_binary else model.addVariable(ub=1),
        rows,
    )
    model.setObjective(model.qsum(terms), package.ObjSense.kMaximize)
    for row in rows:
        model.addConstr(row)
    started = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - started
    is_proved = model.getModelStatus() == package.HighsModelStatus.kOptimal
    return seconds, model.getObjectiveValue() if is_proved else None


def cbc(path: Path, transform: str) -> tuple[float, float | None]:
    (record,) = solve(path, "--format", "rudy", solver="cbc", time_limit=LIMIT, transform=transform)
    return record["seconds"], record["objective"] if record["status"] == "optimal" else None


def beside_mip_solvers() -> None:
    """`cbc` beside SCIP and HiGHS."""
    if not all(map(importlib.util.find_spec, ("pyscipopt", "highspy"))):
        print("Not measured: pip install pyscipopt highspy.")
        return
    print_header("instance", "cbc", "after reduce", "SCIP", "HiGHS", "ratio", "after reduce")
    rows = []
    for path, optimum in published_values("maxcut", "t2g|t3g|ising").items():
        results = [cbc(path, "[]"), cbc(path, "reduce")]
        results += [scip(*index_list(path)), highs(*index_list(path))]
        assert all(value is None or abs(value - optimum) < 1e-6 * optimum for _, value in results)
        times = [LIMIT if value is None else seconds for seconds, value in results]
        rows.append([min(times[2:]) / own for own in times[:2]])
        cells = [("> " if seconds == LIMIT else "") + duration(seconds) for seconds in times]
        print_row(path.name, *cells, *(f"{ratio:.1f}" for ratio in rows[-1]))
    means = (f"**{geometric_mean(column):.1f}**" for column in zip(*rows, strict=True))
    print_row("**geometric mean**", "", "", "", "", *means)
