"""`auto` on problems with constraints or penalties, beside SCIP and BiqCrunch."""

import itertools
import lzma
import random
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from tests.bench.instances import generated, glass, on_all_jobs, package, published
from tests.bench.penalty_forms import penalty_form
from tests.bench.proofs import proof_row
from tests.bench.races import is_chosen, own_limit, peer_limit
from tests.bench.semidefinite import PATIENCE, peer_seconds
from tests.bench.tables import Row, Rows
from tests.support import common_problems
from tests.support.formulated import Formulation
from tests.support.problems import FIXTURES, write
from tests.support.program import solve

QPLIB_LIMIT, SET_LIMIT, PORTFOLIO_LIMIT, PENALTY_LIMIT = 120.0, 60.0, 300.0, 10.0
QUICK_FOR_GUROBI = 10.0  # seconds
TOLERANCE = 1e-6  # for real weights: of the objective, or of 1 if that is more
CLUSTER_SIZES = (80, 100, 120, 140)
PENALTY_SEEDS = 5
STATE_LIMITS = (0.1, 0.5, 3.0)


def scip_proves(path: Path, tolerance: float) -> bool:
    plain = write(path.stem, lzma.decompress(path.read_bytes()))
    model = package("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(plain))
    model.setParams({"limits/time": peer_limit(QPLIB_LIMIT), "limits/absgap": tolerance})
    model.optimize()
    return model.getStatus() in ("optimal", "gaplimit")


def qplib_row(entry: tuple[Path, dict[str, str]]) -> Row:
    path, values = entry
    value = float(values["objective"])
    keys: dict[str, str] = {"time_limit": str(own_limit(QPLIB_LIMIT))}
    tolerance = TOLERANCE * max(abs(value), 1)
    if tolerance < 0.5 and b"." in lzma.decompress(path.read_bytes()):
        keys["tolerance"] = f"{tolerance:.12f}"
    (record,) = solve(path, solver="auto", **keys)  # type: ignore[arg-type]
    row = proof_row("QPLIB", record) | {"published": values["objective"]}
    assert not row["proved"] or abs(record["objective"] - value) <= 2 * tolerance, path.name
    if limit := peer_limit(QPLIB_LIMIT):
        row["proved_in_SCIP's_time"] = row["proved"] and record["seconds"] <= limit
        row["SCIP_proved"] = scip_proves(path, tolerance)
    return row


def qplib() -> Rows:
    """The QPLIB files of Mittelmann's comparison. The aim: 35 of 50, and twice as many as SCIP."""
    entries = published("constrained/qplib", "")
    chosen = [
        (p, values) for p, values in entries if values["gurobi_seconds"] and is_chosen(p.name)
    ]
    yield from on_all_jobs(qplib_row, chosen, ProcessPoolExecutor)


def biqcrunch_input(problem: Formulation) -> str:
    """For its k-cluster binary: the row, and its product with each variable. The last column holds
    half the linear terms."""
    size, chosen = problem.size, int(problem.rows[0].lower or 0)
    entries: dict[tuple[int, int], float] = defaultdict(float)
    for variables, weight in problem.terms:
        u, v = sorted(variables) if len(variables) == 2 else (variables[0], size)
        entries[u + 1, v + 1] -= problem.sign * float(weight) / 2
    lines = [f"1\n{size + 1}\n1\n{size + 1}\n{2 * chosen}{' 0' * size}"]
    lines += [f"0 1 {u} {v} {weight}" for (u, v), weight in sorted(entries.items())]
    lines += [f"1 1 {u} {size + 1} 1" for u in range(1, size + 1)]
    for u in range(1, size + 1):
        lines += [f"{u + 1} 1 {min(u, v)} {max(u, v)} {1 + (u == v)}" for v in range(1, size + 1)]
        lines.append(f"{u + 1} 1 {u} {size + 1} {-chosen}")
    return "\n".join(lines) + "\n"


def clusters() -> Rows:
    """k-cluster and bisection problems beside BiqCrunch. The aim: a ratio of 5."""
    for size in CLUSTER_SIZES:
        draws: dict[str, Callable[[random.Random], Formulation]] = {
            f"k-cluster, {k}/4": partial(common_problems.cluster, size, size * k // 4)
            for k in (1, 2, 3)
        }
        for name, draw in (draws | {"bisection": partial(common_problems.bisection, size)}).items():
            problem = draw(random.Random(size))
            (record,) = solve(problem.write_rows(), *FIXTURES, solver="auto")
            assert record["status"] == "optimal"
            limit = max(PATIENCE * record["seconds"], 1.0)
            other = peer_seconds("BIQCRUNCH_CLUSTER", biqcrunch_input(problem), record, limit)
            row = proof_row(name, record) | {"total": "all", "instance": f"{size} nodes"}
            row |= {"BiqCrunch_seconds": other, "cut_off": other == limit}
            yield row | {"ratio": other / record["seconds"]}


def qoblib() -> Rows:
    """The independent sets that Gurobi proves within 10 s, and the small portfolios."""
    sets = published("constrained/independent-set", "")
    runs = [(p, v, SET_LIMIT) for p, v in sets if float(v["gurobi_seconds"]) < QUICK_FOR_GUROBI]
    portfolios = published("constrained/portfolio", "a010")
    runs += [(p, v, PORTFOLIO_LIMIT) for p, v in portfolios if ".lp" in p.suffixes]
    for path, values, limit in runs:
        if is_chosen(path.name):
            (record,) = solve(path, solver="auto", time_limit=own_limit(limit))
            form = "LP" if ".lp" in path.suffixes else "QUBO"
            row = proof_row(f"{path.parent.name}, {form}", record) | {"instance": path.name}
            assert not row["proved"] or record["objective"] == int(values["objective"]), path.name
            yield row


def choice(size: int, count: int, rng: random.Random) -> Formulation:
    problem = common_problems.portfolio(size, rng)
    problem.rows = common_problems.cluster(size, count, rng).rows
    return problem


def penalty_forms() -> Rows:
    """From dimod's cqm_to_bqm, with its default weight. The aim: each within 10 s."""
    draws: dict[str, Callable[[random.Random], Formulation]] = {
        "knapsack of 50": partial(common_problems.knapsack, 50, 1),
        "tour of 12": partial(common_problems.tour, 12),
        "10 of 60 assets": partial(choice, 60, 10),
    }
    for name, draw in draws.items():
        for seed in range(PENALTY_SEEDS):
            path = write("form.bqm", penalty_form(draw(random.Random(100 + seed))).to_file().read())
            yield proof_row(name, solve(path, solver="auto", time_limit=PENALTY_LIMIT)[0])


def states() -> Rows:
    """auto's state at a time limit, beside that of search with a fifth of it. The aim: no worse."""
    rng = random.Random(7)
    problems = {
        "dense": generated(glass("gaussian", "complete", 1000), 1)[0],
        "Pegasus": generated(glass("ran1", "pegasus", 16), 1)[0],
        "lattice": generated(glass("gaussian", "cubic", 40), 1)[0],
        "Chimera": generated({"use": "selby", "size": 32}, 1)[0],
        "assignment": common_problems.quadratic_assignment(25, rng).write_rows("assignment.rows"),
        "knapsacks": common_problems.knapsack(500, 30, rng).write_rows("knapsacks.rows"),
        "tour": write("tour.bqm", penalty_form(common_problems.tour(25, rng)).to_file().read()),
    }
    for (name, path), limit in itertools.product(problems.items(), STATE_LIMITS):
        (own,) = solve(path, *FIXTURES, solver="auto", time_limit=limit)
        (other,) = solve(path, *FIXTURES, solver="search", time_limit=limit / 5)
        row: Row = {
            "set": name,
            "total": "all",
            "instance": f"{limit} s",
            "seconds": own["seconds"],
        }
        yield row | {"no_worse": own["energy"] <= other["energy"]}
