"""Each solver, transform, reader and report, through the command line, an experiment and Python.

A case has a small input, a large one, and one that is about ten times the work of that. No clock
ends a run, and the exact solvers get problems that are easy for their size.
"""

import itertools
import json
import os
import random
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from tests.bench.formulated import FILE_FORMATS, packing_file
from tests.bench.instances import generated, glass, package
from tests.bench.python_overhead import own_package
from tests.bench.quick import FORMATS, LESSER_PROBLEMS
from tests.bench.races import is_chosen
from tests.bench.tables import Row, Rows
from tests.support.agreement import is_installed
from tests.support.annealer import CONFIG, stand_in
from tests.support.problems import write, write_coo
from tests.support.program import GNU_TIME, PROGRAM

SIZES = ("small", "large", "tenfold")
# The least time counts. Another turn begins for as long as all so far have taken less than this.
SECONDS_BEFORE_TURN = (20, 10, 1, 1, 1, 1)
Keys = Mapping[str, Any]
Sizes = tuple[int, int, int]
BRIEF = {"use": "anneal", "reads": 1, "sweeps": 1}
SPINS = (100, 30_000, 300_000)
CELLS = (2, 16, 51)  # on a side of Chimera
RUNS = (100, 10_000, 100_000)


@dataclass
class Problem:
    """As a file, and as what Python's users would have in memory."""

    path: Path
    source: Any
    keys: Keys = field(default_factory=dict)  # for reading it


def of_bqm(model: Any) -> Problem:
    terms = [*((v, v, w) for v, w in model.iter_linear() if w), *model.iter_quadratic()]
    path = write_coo(terms, f"{time.monotonic_ns()}.coo", vartype=model.vartype.name)
    return Problem(path, model)


def of_cqm(model: Any) -> Problem:
    with model.to_file() as file:
        return Problem(write(f"{time.monotonic_ns()}.cqm", file.read()), model)


@cache
def strip(spins: int, width: int = 4) -> Problem:
    rng = random.Random(spins)
    edges = [(v, v + width) for v in range(spins - width)]
    edges += [(v, v + 1) for v in range(spins - 1) if (v + 1) % width]
    couplings = {edge: rng.choice((-1, 1)) * rng.randint(1, 20) for edge in edges}
    return of_bqm(package("dimod").BQM.from_ising(dict.fromkeys(range(spins), 0), couplings))


@cache
def of_generator(text: str) -> Problem:
    (path,) = generated(json.loads(text), 1, "dimod-bqm")
    return of_bqm(package("dimod").BQM.from_file(path.read_bytes()))


def chimera(cells: int) -> Problem:
    return of_generator(json.dumps({"use": "rfr", "size": cells}))


def complete(spins: int) -> Problem:
    return of_generator(json.dumps(glass("ran7", "complete", spins)))


def dense_array(size: int) -> Problem:
    numpy = package("numpy")
    matrix = numpy.triu(numpy.random.default_rng(size).integers(-99, 100, (size, size))) * 1.0
    numpy.save("dense.npy", matrix)
    return Problem(Path("dense.npy"), matrix, {"problem": "qubo"})


def plan(periods: int, weight: float | None = None) -> Any:
    """One of six assets in each period, and a cost for each change."""
    rng, cqm, assets = random.Random(periods), package("dimod").CQM(), 6
    terms: list[tuple[int, ...]] = [(v, rng.randint(1, 30)) for v in range(periods * assets)]
    terms += [(v, v + assets, -rng.randint(1, 9)) for v in range((periods - 1) * assets)]
    cqm.add_variables("BINARY", periods * assets)
    cqm.set_objective(terms)
    for period in range(periods):
        row = [(period * assets + k, 1) for k in range(assets)]
        cqm.add_constraint_from_iterable(row, "==", 1, label=f"p{period}", weight=weight)
    return cqm


def hard_plan(periods: int) -> Problem:
    return of_cqm(plan(periods))


def soft_plan(periods: int) -> Problem:
    return of_cqm(plan(periods, 1000))


def penalty_plan(periods: int) -> Problem:
    return of_bqm(package("dimod").cqm_to_bqm(plan(periods), 100)[0])


def round_trip(cities: int) -> Problem:
    rng, cqm, places = random.Random(cities), package("dimod").CQM(), range(cities)
    legs = {pair: rng.randint(1, 99) for pair in itertools.permutations(places, 2)}
    cqm.add_variables("BINARY", cities * cities)
    cqm.set_objective(
        (a * cities + t, b * cities + (t + 1) % cities, length)
        for (a, b), length in legs.items()
        for t in places
    )
    for k in places:
        cqm.add_constraint_from_iterable([(k * cities + t, 1) for t in places], "==", 1)
        cqm.add_constraint_from_iterable([(a * cities + k, 1) for a in places], "==", 1)
    return of_cqm(cqm)


def conflicts(size: int) -> Problem:
    rng = random.Random(1)
    pairs = {pair: 2 for pair in itertools.combinations(range(size), 2) if rng.random() < 0.15}
    return of_bqm(package("dimod").BQM(dict.fromkeys(range(size), -1), pairs, 0, "BINARY"))


def cubic_chain(size: int) -> Problem:
    rng = random.Random(size)
    terms = {(v, v + 1, v + 2): rng.choice((-2, -1, 1, 2)) for v in range(size - 2)}
    return Problem(write("cubic.dict", repr(terms)), terms, {"problem": "qubo"})


def with_samples(solver: str, reads: int) -> tuple[Problem, Keys]:
    numpy = package("numpy")
    rows = numpy.random.default_rng(reads).integers(0, 2, (reads, 100), dtype="i1")
    if solver == "replay":
        numpy.save("samples.npy", rows)
        return strip(100), {"file": "samples.npy"}
    numpy.savetxt("samples.txt", rows, fmt="sample 1" + " %d" * 100)
    return strip(100), {"command": ["cat", "samples.txt"]}


def command_seconds(*words: object) -> tuple[float, float]:
    """And its peak in MB."""
    started = time.perf_counter()
    command = [GNU_TIME, "--format=%M", PROGRAM, "--quiet", *map(str, words)]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)  # type: ignore[arg-type]
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - started, int(done.stderr.split()[-1]) * 1024 / 1e6


def call_seconds(call: Callable[[], object]) -> tuple[float, float]:
    started = time.perf_counter()
    result = call()  # freeing it is not the call's time
    seconds = time.perf_counter() - started
    del result
    return seconds, 0


def least_times(ways: Mapping[str, Callable[[], tuple[float, float]]]) -> Row:
    """The ways take turns, so that each meets the same state of the machine."""
    started = time.perf_counter()
    turns = [[way() for way in ways.values()]]
    for seconds in SECONDS_BEFORE_TURN:
        if time.perf_counter() < started + seconds:
            turns.append([way() for way in ways.values()])
    row = {name: min(turn[k][0] for turn in turns) for k, name in enumerate(ways)}
    return row | {"peak_MB": turns[0][0][1]}


def time_solving(problem: Problem, step: Keys) -> Row:
    options = {key: value for key, value in step.items() if key != "use"}
    words = [f"--{key}={value}" for key, value in problem.keys.items()]
    words += [f"--option={key}={json.dumps(value)}" for key, value in options.items()]
    content = {"instances": {"files": str(problem.path), **problem.keys}, "solve": step}
    experiment = write("experiment.yaml", json.dumps(content))
    solve = partial(own_package().solve, problem.source, step["use"], progress=False)
    return least_times(
        {
            "command": partial(
                command_seconds, "--json", "--solver", step["use"], *words, problem.path
            ),
            "experiment": partial(command_seconds, experiment, "--force", "--out=store"),
            "python": partial(call_seconds, partial(solve, **problem.keys, **options)),
        }
    )


Case = tuple[str, Sizes, Callable[[int], Row]]


def solving(make: Callable[[int], Problem], step: Keys, size: int) -> Row:
    return time_solving(make(size), step)


def solvers() -> Iterator[Case]:
    cases: list[tuple[Keys, Callable[[int], Problem], Sizes]] = [
        ({"use": "anneal", "reads": 1, "sweeps": 10}, strip, (100, 100_000, 1_000_000)),
        ({"use": "graft", "sweeps": 10}, strip, SPINS),
        ({"use": "tabu", "sweeps": 10}, strip, SPINS),
        ({"use": "bifurcation", "reads": 1, "steps": 20}, strip, SPINS),
        ({"use": "search"}, strip, (100, 1000, 10_000)),
        ({"use": "selby", "rounds": 10}, chimera, CELLS),
        ({"use": "auto"}, strip, SPINS),
        ({"use": "eliminate"}, strip, SPINS),
        ({"use": "matching"}, strip, (100, 10_000, 100_000)),
        ({"use": "sdp"}, strip, (100, 500, 5000)),
        ({"use": "clp"}, strip, (100, 1000, 10_000)),
        ({"use": "cbc"}, strip, (100, 1000, 10_000)),
        ({"use": "stdlin"}, partial(strip, width=1), (100, 1000, 10_000)),
        ({"use": "lagrange"}, chimera, CELLS),
        ({"use": "selby-exact"}, chimera, (2, 6, 7)),
        ({"use": "enumeration"}, complete, (10, 32, 36)),
        ({"use": "independent-set"}, conflicts, (20, 125, 170)),
        ({"use": "blocks"}, hard_plan, (5, 1000, 10_000)),
        ({"use": "stages"}, round_trip, (6, 13, 15)),
        ({"use": "harden"}, soft_plan, (5, 20, 200)),
        ({"use": "python", "sampler": "dimod:RandomSampler"}, strip, SPINS),
    ]
    for step, make, sizes in cases:
        if is_installed(step["use"]):
            yield step["use"], sizes, partial(solving, make, step)

    def playing(solver: str, reads: int) -> Row:
        problem, options = with_samples(solver, reads)
        return time_solving(problem, {"use": solver, **options})

    def annealing(reads: int) -> Row:
        os.environ.update(CONFIG, XDG_CACHE_HOME=str(Path("cache").absolute()))
        with stand_in("chimera:2", sweeps=1):
            return time_solving(chimera(2), {"use": "dwave", "reads": reads})

    for solver in ("replay", "exec"):
        yield solver, (10, 20_000, 200_000), partial(playing, solver)
    if is_installed("dwave") and not any(name.startswith("DWAVE_") for name in os.environ):
        yield "dwave", (10, 1000, 10_000), annealing


def transforms() -> Iterator[Case]:
    cases: list[tuple[Keys, Callable[[int], Problem], Sizes]] = [
        ({"use": "quantize", "gamma": 5}, strip, SPINS),
        ({"use": "reduce"}, strip, SPINS),
        ({"use": "gauge"}, strip, SPINS),
        ({"use": "convert", "to": "qubo"}, strip, SPINS),
        ({"use": "embed", "topology": "pegasus", "size": 16}, strip, (20, 100, 1000)),
        ({"use": "penalize"}, hard_plan, (5, 3000, 30_000)),
        ({"use": "quadratize"}, cubic_chain, SPINS),
        ({"use": "lift"}, penalty_plan, (5, 3000, 30_000)),
    ]
    for transform, make, sizes in cases:
        yield transform["use"], sizes, partial(solving, make, BRIEF | {"transform": transform})


def exported(name: str, problem: str, cells: int) -> Problem:
    generator = {"use": "rfr", **LESSER_PROBLEMS.get(name, {}), "size": cells}
    convert = [{"use": "convert", "to": problem, "keep_objective": False}]
    if name == "orlib":  # it holds only what is maximised
        convert = [convert[0] | {"to": "maxcut"}, {"use": "convert", "to": problem}]
    (path,) = generated(generator, 1, name, transform=convert)
    return Problem(path, path, {"format": name, "problem": problem})


def with_rows(name: str, rows: int) -> Problem:
    path = packing_file(rows, name)
    return Problem(path, path)


def readers() -> Iterator[Case]:
    for problem, names in FORMATS.items():
        for name in names.split():
            sizes = (2, 11, 20) if name == "matrix" else (2, 50, 158)
            if name not in FILE_FORMATS:
                yield name, sizes, partial(solving, partial(exported, name, problem), BRIEF)
    for name in FILE_FORMATS:
        yield name, (100, 20_000, 200_000), partial(solving, partial(with_rows, name), BRIEF)
    yield "matrix, .npy", (20, 1580, 5000), partial(solving, dense_array, BRIEF)


@cache
def stored_runs(runs: int) -> tuple[Keys, Any]:
    """Of four steps on lattices of five sizes."""
    sets = {"generate": {"use": "glass", "topology": "square"}, "grid": {"size": [3, 4, 5, 6, 7]}}
    steps = [
        {"use": "auto", "degeneracy": True},
        {"use": "anneal", "reads": 8, "grid": {"sweeps": [2, 10, 50]}},
    ]
    content = {"name": f"runs-{runs}", "instances": sets | {"count": runs // 20}, "solve": steps}
    return content, own_package().run(content, progress=False)


@cache
def stored_proofs(runs: int) -> tuple[Keys, Any]:
    sets = {"generate": glass("ran1", "square", 6), "count": runs}
    content = {
        "name": f"proofs-{runs}",
        "instances": sets,
        "solve": {"use": "auto", "certificate": True},
    }
    return content, own_package().run(content, progress=False)


def reporting(name: str, runs: int) -> Row:
    """The command makes only the report, and the experiment resumes."""
    content, results = (stored_proofs if name == "verify" else stored_runs)(runs)
    content = {**content, "compare": name}
    experiment = write("experiment.yaml", json.dumps(content))
    again = partial(own_package().run, content, progress=False)
    call = again if name in ("html", "export") else partial(results.table, name)
    row = least_times(
        {
            "command": partial(command_seconds, experiment, "--reports-only"),
            "experiment": partial(command_seconds, experiment),
            "python": partial(call_seconds, call),
        }
    )
    page = results.folder / "report.html"
    return row | ({"page_MB": page.stat().st_size / 1e6} if name == "html" else {})


def reports() -> Iterator[Case]:
    for name in ("summary", "sizes", "tts", "scaling", "entropy", "csv", "html"):
        yield name, RUNS, partial(reporting, name)
    yield "export", (100, 2000, 20_000), partial(reporting, "export")
    yield "verify", (10, 300, 3000), partial(reporting, "verify")


def interfaces() -> Rows:
    """Seconds by interface and size. The aims: a growth of about 10, and a spread of at most 2."""
    warnings.simplefilter("ignore", UserWarning)
    os.environ["CHIMERA_PYTHON"] = sys.executable
    for kind in (solvers, transforms, readers, reports):
        for name, sizes, measure in kind():
            if not is_chosen(f"{kind.__name__}/{name}"):
                continue
            rows = dict(zip(SIZES, map(measure, sizes), strict=True))
            ways, largest = ("command", "experiment", "python"), rows["tenfold"]
            row = {"set": f"{kind.__name__[:-1]} {name}", "sizes": " ".join(map(str, sizes))}
            row |= {f"{way}_{size}_seconds": rows[size][way] for way in ways for size in SIZES}
            times = [largest[way] for way in ways]
            growth = max(largest[way] / rows["large"][way] for way in ways)
            yield (
                row
                | {"growth": growth, "spread": max(times) / min(times)}
                | {key: value for key, value in largest.items() if key.endswith("MB")}
            )
