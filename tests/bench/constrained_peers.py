"""`search` on QPLIB's problems with constraints, beside LS-IQCQP and OR-Tools' CP-SAT."""

import itertools
import lzma
import math
import re
import subprocess
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from pathlib import Path
from statistics import median_high
from typing import Any

from tests.bench.instances import name_of, on_all_jobs, package, published, setting
from tests.bench.races import (
    SLOW_SEEDS,
    is_chosen,
    least_cost,
    median_time,
    own_limit,
    peer_limit,
    search_histories,
)
from tests.bench.tables import Row, Rows

LIMIT = 10.0
ROUNDING = 1e-6  # relative for a published value that has decimals, and else absolute
LS_IQCQP_SEED = 8  # its default
GRACE = 60  # seconds in which LS-IQCQP has to read its file and to stop


def ls_iqcqp_cost(path: Path, sign: int, seed: int) -> float:
    """With tabu search, and without the block moves of later versions. The value is its word."""
    binary, limit = setting("LS_IQCQP", "the binary of LS-IQCQP"), peer_limit(LIMIT)
    command = [binary, str(limit), "1", str(path), "0", "0", "0", str(LS_IQCQP_SEED + seed)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=limit + GRACE)
    done.check_returncode()
    values = re.findall(r"best obj m\w+= *(-?[\d.]+)", done.stdout)
    return sign * float(values[-1]) if values else math.inf


def cp_sat_model(cqm: Any) -> tuple[Any, dict[str, Any]]:
    """A product is a further variable. Rows are scaled to whole numbers."""
    model = package("ortools.sat.python.cp_model").CpModel()
    bits = {label: model.new_bool_var(label) for label in cqm.variables}
    for row in cqm.constraints.values():
        numbers = [Decimal(str(n)) for n in (row.rhs - row.lhs.offset, *row.lhs.linear.values())]
        scale = next(10**k for k in itertools.count() if not any(n * 10**k % 1 for n in numbers))
        side, *factors = (int(number * scale) for number in numbers)
        total = sum(f * bits[label] for f, label in zip(factors, row.lhs.linear, strict=True))
        model.add({"<=": total <= side, ">=": total >= side, "==": total == side}[row.sense.value])
    terms = [float(weight) * bits[label] for label, weight in cqm.objective.linear.items()]
    for u, v, weight in cqm.objective.iter_quadratic():
        both = model.new_bool_var("")
        model.add_bool_or(~bits[u], ~bits[v], both)
        model.add_bool_and(bits[u], bits[v]).only_enforce_if(both)
        terms.append(float(weight) * both)
    model.minimize(sum(terms) + float(cqm.objective.offset))
    return model, bits


def cp_sat_costs(path: Path, goal: float) -> list[float]:
    """One for each seed. dimod reads the file, negates a maximum, and scores the states."""
    sat, cqm = package("ortools.sat.python.cp_model"), package("dimod").lp.loads(path.read_text())
    model, bits = cp_sat_model(cqm)

    class StopAtGoal(sat.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
        def on_solution_callback(self) -> None:
            if self.objective_value <= goal:
                self.stop_search()

    def cost(seed: int) -> float:
        solver = sat.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
        solver.parameters.interleave_search = True  # or one worker leaves out its heuristics
        solver.parameters.max_time_in_seconds = peer_limit(LIMIT)
        status = solver.solve(model, StopAtGoal())
        assert status in (sat.OPTIMAL, sat.FEASIBLE, sat.UNKNOWN), (path, status)
        if status == sat.UNKNOWN:
            return math.inf
        state = {label: solver.value(bit) for label, bit in bits.items()}
        assert cqm.check_feasible(state), path
        return float(cqm.objective.energy(state))

    return [cost(seed) for seed in range(SLOW_SEEDS)]


def qplib_row(entry: tuple[Path, dict[str, str]]) -> Row:
    path, values = entry
    value, sign = float(values["objective"]), 1 if values["sense"] == "min" else -1
    tolerance = ROUNDING * (1 if value.is_integer() else abs(value))
    goal, limit = sign * value + tolerance, own_limit(LIMIT)
    histories = search_histories(path, limit, goal, target=value, tolerance=f"{tolerance:.12f}")
    seconds, found = median_time(histories, goal, limit), min(map(least_cost, histories))
    row = {
        "set": "QPLIB",
        "instance": name_of(path),
        "best_known": values["objective"],
        "best_found": f"{sign * found:.15g}",
        "reached": seconds < limit,
        "beaten": found < sign * value - tolerance,
        "search_seconds": seconds,
    }
    if peer_limit(LIMIT):
        row["reached_in_the_peers'_time"] = seconds < min(limit, peer_limit(LIMIT))
        plain = Path(path.stem)
        plain.write_bytes(lzma.decompress(path.read_bytes()))
        peers = {
            "LS-IQCQP": [ls_iqcqp_cost(plain, sign, seed) for seed in range(SLOW_SEEDS)],
            "CP-SAT": cp_sat_costs(plain, goal),
        }
        for name, costs in peers.items():
            cost = median_high(costs)
            row |= {name: f"{sign * cost:.15g}", f"{name}_reached": cost <= goal}
    return row


def qplib() -> Rows:
    """The best known values within 10 s. The aim: 55 of 64."""
    entries = [entry for entry in published("constrained/qplib", "") if is_chosen(entry[0].name)]
    yield from on_all_jobs(qplib_row, entries, ProcessPoolExecutor)
