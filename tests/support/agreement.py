"""Small random problems of every kind, and solvers held against enumeration on them."""

import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from tests.support.problems import Terms, experiment, probe, random_terms, write_coo
from tests.support.program import IS_THOROUGH, Record, run

Step = Mapping[str, object]


def case_count(quick: int, thorough: int) -> int:
    """CHIMERA_THOROUGH=1 asks for the numbers that doc/benchmarks.md reports."""
    return thorough if IS_THOROUGH else quick


def weight_source(rng: random.Random) -> Callable[[], object]:
    return rng.choice(
        [
            lambda: rng.choice([-1, 1]),
            lambda: rng.choice([-1, 1]),
            lambda: 1,
            lambda: rng.randint(-2, 2),
            lambda: rng.randint(-10, 10) / 10,
            lambda: rng.randint(-100_000, 100_000),
            lambda: rng.choice([-1, 1]) * 10 ** rng.randint(0, 6),
            lambda: rng.gauss(0, 1),
            lambda: rng.gauss(0, 1e-9),
        ]
    )


def random_problem(rng: random.Random, most_spins: int = 20) -> Terms:
    """Sparse, dense, in several parts or on Chimera cells; with all, some or no fields."""
    spins = rng.choice([rng.randint(1, most_spins), rng.randint(most_spins // 2, most_spins)])
    weight = weight_source(rng)
    if rng.random() < 0.2:
        shape = rng.choice([(1, 2), (2, 2)])
        spins = min(max(spins, 2), 8 * shape[0] * shape[1])
        return random_terms(rng, shape, weight, spins, rng.random() < 0.5)
    density = rng.choice([0.15, 0.3, 0.5, 0.8, 1])
    parts = rng.choice([1, 1, 1, 2, 3])
    pairs = itertools.combinations(range(spins), 2)
    terms: Terms = [
        (u, v, weight()) for u, v in pairs if u % parts == v % parts and rng.random() < density
    ]
    field_share = rng.choice([0, 0, 0.3, 1])
    return terms + [(u, u, weight() if rng.random() < field_share else 0) for u in range(spins)]


def dense_problem(spins: int, seed: int = 1) -> Terms:
    rng = random.Random(seed)
    return [(u, v, rng.choice([-1, 1])) for u, v in itertools.combinations(range(spins), 2)]


def runs_by_instance(
    problems: Sequence[Terms], steps: Sequence[Step], vartype: str = "SPIN"
) -> list[dict[str, Record]]:
    """For each problem, its records by label."""
    files = [str(write_coo(terms, f"p{i}.coo", vartype)) for i, terms in enumerate(problems)]
    content = {"instances": {"files": files}, "solve": steps}
    runs: dict[str, dict[str, Record]] = defaultdict(dict)
    for record in experiment(content, "--json", "--quiet", "--force", status=None).records:
        runs[record["instance"]][record["solver"]] = record
    assert [len(records) for records in runs.values()] == [len(steps)] * len(problems)
    return list(runs.values())


def assert_brackets(record: Record, optimum: float) -> None:
    """For a problem that is minimised."""
    summary = {key: value for key, value in record.items() if key not in ("state", "trace")}
    slack = record.get("tolerance") or 0
    assert record["status"] in ("optimal", "feasible"), summary
    assert record["objective"] >= optimum - slack / 100, (optimum, summary)
    assert record["bound"] is None or record["bound"] <= optimum + slack / 100, (optimum, summary)
    assert record["status"] != "optimal" or record["objective"] <= optimum + slack, summary


def check_against_enumeration(
    problems: Sequence[Terms],
    proving: Sequence[Step],
    bracketing: Sequence[Step] = (),
    vartype: str = "SPIN",
) -> list[dict[str, Record]]:
    """The first kind of step must end with a proof. No step may be on the wrong side."""
    labelled = [{**step, "as": f"proving-{i}"} for i, step in enumerate(proving)]
    labelled += [{**step, "as": f"bracketing-{i}"} for i, step in enumerate(bracketing)]
    instances = runs_by_instance(problems, [probe("exact"), *labelled], vartype)
    for records in instances:
        truth = records.pop("probe")
        assert truth["status"] == "optimal"
        for label, record in records.items():
            assert_brackets(record, truth["objective"])
            must_prove = label.startswith("proving")
            assert record["status"] == "optimal" or not must_prove, (label, record["instance"])
    return instances


def random_chimera_problem(rng: random.Random, most_cells_across: int) -> Terms:
    """With few or many faults, and with or without fields."""
    shape = rng.randint(1, most_cells_across), rng.randint(1, most_cells_across)
    terms = random_terms(rng, shape, weight_source(rng), fields=rng.random() < 0.5)
    fault_share = rng.choice([0, 0.05, 0.3])
    faults = {qubit for qubit in range(8 * shape[0] * shape[1]) if rng.random() < fault_share}
    return [term for term in terms if not faults.intersection(term[:2])] or terms


def is_installed(solver: str) -> bool:
    return run("--describe", f"solver/{solver}", status=None).status == 0
