"""`search` on penalty forms beside dwave-samplers, and on products beside OpenJij."""

import lzma
import math
import random
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median_high
from typing import Any

from tests.bench.instances import name_of, on_all_jobs, package, published_values
from tests.bench.races import (
    SLOW_SEEDS,
    History,
    beside_fastest,
    is_chosen,
    least_cost,
    median_of_seeds,
    median_time,
    own_limit,
    peer_limit,
    search_histories,
    seconds_to,
)
from tests.bench.tables import Row, Rows
from tests.support import common_problems
from tests.support.formulated import Formulation
from tests.support.problems import write

LIMIT = 10.0
# The lengths of a read. Each has the peer's default among them.
ANNEALING_SWEEPS = (100, 1000, 10_000)
TABU_MILLISECONDS = (2, 20, 200)
HUBO_SWEEPS = (10, 100, 1000)
DAMAGED = "autocorr-35-35"  # its terms are not those of the published value
# How to draw a problem, and its sizes.
KINDS: dict[str, tuple[Callable[..., Formulation], list[tuple[int, ...]]]] = {
    "tour": (common_problems.tour, [(6,), (15,), (31,)]),
    "assignment": (common_problems.quadratic_assignment, [(6,), (12,), (25,)]),
    "knapsack": (common_problems.knapsack, [(30, 1), (200, 1), (900, 1)]),
    "colouring": (common_problems.colouring, [(8, 3), (14, 5), (25, 7)]),
    "portfolio": (common_problems.portfolio, [(30,), (200,), (900,)]),
}
# From the number of reads and a seed to their energies, in order, and the seconds that they took.
Sampler = Callable[[int, int], tuple[list[float], float]]


def peer_history(sample: Sampler, seed: int, limit: float, goal: float = -math.inf) -> History:
    """Reads come in growing batches, which share the cost of a call."""
    history: History = []
    rng, spent, reads = random.Random(seed), 0.0, 1
    while reads and least_cost(history) > goal:
        energies, seconds = sample(reads, rng.randrange(2**31))
        history += [(spent + seconds * k / reads, e) for k, e in enumerate(energies, 1)]
        spent += seconds
        reads = min(4 * reads, max(0, int((limit - spent) * reads / seconds)))
    return [point for point in history if point[0] < limit]


def penalty_form(problem: Formulation) -> Any:
    """With dimod's default weight."""
    dimod = package("dimod")
    cqm, objective = dimod.ConstrainedQuadraticModel(), dimod.BQM(problem.size, "BINARY")
    for variables, weight in problem.terms:
        add = objective.add_linear if len(set(variables)) == 1 else objective.add_quadratic
        add(*set(variables), problem.sign * float(weight))
    cqm.set_objective(objective)
    for row in problem.rows:
        sense = "==" if row.lower == row.upper else "<=" if row.lower is None else ">="
        side = float(row.lower or row.upper or 0)
        cqm.add_constraint([(v, float(f)) for v, f in row.factors.items()], sense, side)
    return dimod.cqm_to_bqm(cqm)[0].relabel_variables_as_integers()[0]


def dwave_samplers(bqm: Any) -> dict[str, Sampler]:
    samplers = package("dwave.samplers")
    annealer = samplers.SimulatedAnnealingSampler()
    betas = annealer.sample(bqm, num_sweeps=1).info["beta_range"]

    def anneal(sweeps: int, reads: int, seed: int) -> tuple[list[float], float]:
        found = annealer.sample(
            bqm, num_reads=reads, num_sweeps=sweeps, beta_range=betas, seed=seed
        )
        return found.record.energy.tolist(), 1e-9 * found.info["timing"]["sampling_ns"]

    def tabu(milliseconds: int, reads: int, seed: int) -> tuple[list[float], float]:
        started = time.perf_counter()
        found = samplers.TabuSampler().sample(bqm, num_reads=reads, timeout=milliseconds, seed=seed)
        return found.record.energy.tolist(), time.perf_counter() - started

    return {f"annealing, {n} sweeps": partial(anneal, n) for n in ANNEALING_SWEEPS} | {
        f"tabu, {n} ms": partial(tabu, n) for n in TABU_MILLISECONDS
    }


def median_cost(histories: list[History]) -> float:
    return median_high(map(least_cost, histories))


def penalty_row(problem: tuple[str, str, tuple[int, ...]]) -> Row:
    name, kind, sizes = problem
    bqm = penalty_form(KINDS[kind][0](*sizes, random.Random(1)))
    limit, others_limit = own_limit(LIMIT), peer_limit(LIMIT)
    own = search_histories(write(f"{name}.bqm", bqm.to_file().read()), limit)
    peers = {
        title: [peer_history(sample, seed, others_limit) for seed in range(SLOW_SEEDS)]
        for title, sample in (dwave_samplers(bqm) if others_limit else {}).items()
    }
    peers_cost = min(map(median_cost, peers.values()), default=math.inf)

    def race(goal: float) -> Row:
        seconds = median_time(own, goal, limit)
        times = {title: median_time(runs, goal, others_limit) for title, runs in peers.items()}
        row = {"reached": seconds < limit, "search_seconds": seconds}
        return row | beside_fastest(seconds, times, others_limit)

    row = {
        "set": kind,
        "total": "all penalty forms",
        "instance": name,
        "variables": bqm.num_variables,
        "search_energy": f"{median_cost(own):.15g}",
        "peers'_energy": f"{peers_cost:.15g}",
    }
    row |= race(min(median_cost(own), peers_cost))
    return row | ({"ratio_at_peers'_energy": race(peers_cost)["ratio"]} if peers else {})


def autocorr_row(entry: tuple[Path, float]) -> Row:
    path, value = entry
    limit, others_limit = own_limit(LIMIT), peer_limit(LIMIT)
    histories = search_histories(path, limit, value, target=value)
    seconds = median_time(histories, value, limit)
    text = lzma.decompress(path.read_bytes()).decode()
    terms = {
        tuple(map(int, re.findall(r"\d+", variables))): float(sign + weight)
        for sign, weight, variables in re.findall(r"([-+]) (\d+)((?: x\d+)+)", text)
    }

    def sample(sweeps: int, reads: int, seed: int) -> tuple[list[float], float]:
        sampler = package("openjij").SASampler()
        found = sampler.sample_hubo(terms, "BINARY", num_sweeps=sweeps, num_reads=reads, seed=seed)
        return found.record.energy.tolist(), found.info["time"]["sample"]

    def peer_seconds(sweeps: int, seed: int) -> float:
        histories.append(peer_history(partial(sample, sweeps), seed, others_limit, value))
        return seconds_to(histories[-1], value, others_limit)

    times = {
        f"{sweeps} sweeps": median_of_seeds(partial(peer_seconds, sweeps), SLOW_SEEDS, others_limit)
        for sweeps in (HUBO_SWEEPS if others_limit else ())
    }
    found = min(map(least_cost, histories))
    return {
        "set": "autocorr",
        "instance": name_of(path),
        "best_known": f"{value:.15g}",
        "best_found": f"{found:.15g}",
        "beaten": found < value,
        "reached": seconds < limit,
        "search_seconds": seconds,
    } | beside_fastest(seconds, times, others_limit)


def beside_samplers() -> Rows:
    """Penalty forms beside dwave-samplers, and autocorr beside OpenJij. The aim: ratios of 10."""
    problems = [(f"{kind}-{s[0]}", kind, s) for kind, (_, sizes) in KINDS.items() for s in sizes]
    chosen = [problem for problem in problems if is_chosen(problem[0])]
    yield from on_all_jobs(penalty_row, chosen, ProcessPoolExecutor)
    values = published_values("polynomial/autocorr", "")
    files = [e for e in values.items() if is_chosen(e[0].name) and name_of(e[0]) != DAMAGED]
    yield from on_all_jobs(autocorr_row, files, ProcessPoolExecutor)
