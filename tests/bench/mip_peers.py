"""`cbc` beside SCIP and HiGHS, which get the standard linearisation and one thread."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tests.bench.instances import index_list, package, published_values
from tests.bench.tables import Row, Rows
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
    module = package("pyscipopt")
    model, rows = module.Model(), list[Any]()
    model.hideOutput()
    terms = linearise(
        size, edges, lambda is_binary: model.addVar(vtype="B" if is_binary else "C", ub=1), rows
    )
    model.setObjective(module.quicksum(terms), "maximize")
    model.addConss(rows)
    model.setParam("limits/time", LIMIT)
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    return seconds, model.getObjVal() if model.getStatus() == "optimal" else None


def highs(size: int, edges: Edges) -> tuple[float, float | None]:
    module = package("highspy")
    model, rows = module.Highs(), list[Any]()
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
    model.setObjective(model.qsum(terms), module.ObjSense.kMaximize)
    for row in rows:
        model.addConstr(row)
    started = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - started
    is_proved = model.getModelStatus() == module.HighsModelStatus.kOptimal
    return seconds, model.getObjectiveValue() if is_proved else None


def cbc(path: Path, transform: str) -> tuple[float, float | None]:
    (record,) = solve(path, "--format", "rudy", solver="cbc", time_limit=LIMIT, transform=transform)
    return record["seconds"], record["objective"] if record["status"] == "optimal" else None


def beside_mip_solvers() -> Rows:
    """`cbc` beside SCIP and HiGHS. The ratios are to the faster of the two."""
    for start in ("t2g", "t3g", "ising"):
        for path, optimum in published_values("maxcut", start).items():
            results = {"SCIP": scip(*index_list(path)), "HiGHS": highs(*index_list(path))}
            results |= {"cbc": cbc(path, "[]"), "reduced": cbc(path, "reduce")}
            row: Row = {"set": start, "instance": path.name}
            for name, (seconds, value) in results.items():
                assert value is None or abs(value - optimum) < 1e-6 * optimum
                row[f"{name}_seconds"] = float(LIMIT if value is None else seconds)
            other = min(row["SCIP_seconds"], row["HiGHS_seconds"])
            row |= {f"{name}_ratio": other / row[f"{name}_seconds"] for name in ("cbc", "reduced")}
            yield row | {"cut_off": other == LIMIT}
