"""`auto` on the classic constrained problems, against optima from their own algorithms."""

import csv
import itertools
import random
import shutil
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest

from tests.support.agreement import case_count, is_installed
from tests.support.formulated import Formulation, Row, draw_formulation, solve_all
from tests.support.problems import FIXTURES
from tests.support.program import DATA, run

needs_cbc = pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")


def count_row(variables, lower, upper):
    factors = dict.fromkeys(variables, F(1))
    return Row("-".join(map(str, factors)), factors, lower, upper)


def linear(values):
    return [((v,), F(value)) for v, value in enumerate(values)]


def permutation_rows(n):
    lines = [range(n * i, n * i + n) for i in range(n)] + [range(i, n * n, n) for i in range(n)]
    return [count_row(line, F(1), F(1)) for line in lines]


def knapsack(rng, n=50):
    weights = [rng.randint(10, 99) for _ in range(n)]
    values, room = [w + rng.randint(-9, 20) for w in weights], sum(weights) // 2
    best = [0] * (room + 1)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = map(max, best[weight:], [b + value for b in best[:-weight]])
    row = Row("room", dict(enumerate(map(F, weights))), None, F(room))
    return Formulation(n, linear(values), [row], sense="max"), best[room]


def independent_set(rng, n=50):
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < 0.2]
    later = [{v for u, v in edges if u == node} | {node} for node in range(n)]

    @cache
    def largest(free):
        if not free:
            return 0
        return max(largest(free - {min(free)}), 1 + largest(free - later[min(free)]))

    rows = [count_row(edge, None, F(1)) for edge in edges]
    return Formulation(n, linear([1] * n), rows, sense="max"), largest(frozenset(range(n)))


def assignment(rng, n=12):
    costs = [rng.randint(1, 99) for _ in range(n * n)]

    @cache
    def least(free):
        row = n * (n - len(free))
        return min((costs[row + k] + least(free - {k}) for k in free), default=0)

    return Formulation(n * n, linear(costs), permutation_rows(n)), least(frozenset(range(n)))


def tour(rng, n=8):
    """Variable n * t + c says that city c comes at time t."""
    length = {pair: rng.randint(1, 99) for pair in itertools.permutations(range(n), 2)}
    terms = [
        ((n * t + a, n * ((t + 1) % n) + b), F(d)) for t in range(n) for (a, b), d in length.items()
    ]
    trips = (itertools.pairwise((0, *rest, 0)) for rest in itertools.permutations(range(1, n)))
    shortest = min(sum(length[leg] for leg in trip) for trip in trips)
    return Formulation(n * n, terms, permutation_rows(n)), shortest


def colouring(_, colours=5):
    """Grötzsch's graph needs four colours. The last variables say which are used."""
    edges = [
        (k + copy, (k + side) % 5) for k in range(5) for copy, side in ((0, 1), (5, 1), (5, 4))
    ]
    edges += [(k, 10) for k in range(5, 10)]
    used = 11 * colours
    rows = [count_row(range(v, v + colours), F(1), F(1)) for v in range(0, used, colours)]
    for (u, v), c in itertools.product(edges, range(colours)):
        factors = {u * colours + c: F(1), v * colours + c: F(1), used + c: F(-1)}
        rows.append(Row(f"{u}-{v}:{c}", factors, None, F(0)))
    terms = [((used + c,), F(1)) for c in range(colours)]
    return Formulation(used + colours, terms, rows), 4 if colours >= 4 else None


def three_colouring(rng):
    return colouring(rng, 3)


@needs_cbc
@pytest.mark.parametrize(
    "make", [knapsack, independent_set, assignment, tour, colouring, three_colouring]
)
def test_auto_proves_the_classic_problems(make):
    problem, optimum = make(random.Random(1))
    problem.optimum = optimum
    ((_, record),) = solve_all([problem], "auto")
    problem.check(record)
    assert problem.is_settled_by(record)


@needs_cbc
def test_problems_too_large_for_fractions_are_proved():
    """Small problems side by side have the sum of their optima."""
    rng, problems = random.Random(2), []
    for _ in range(case_count(8, 500)):
        whole = Formulation(0, [], problem=rng.choice(("qubo", "ising")))
        whole.optimum = F(0)
        while whole.size <= 20:
            part = draw_formulation(rng, [whole.problem])
            part.sense, part.constant = "min", F(0)
            is_coarse = all(w.denominator == 1 and abs(w) < 100 for _, w in part.terms)
            if not is_coarse or any(row.softness for row in part.rows) or part.optimum is None:
                continue
            start = whole.size
            whole.terms += [(tuple(start + v for v in vs), w) for vs, w in part.terms]
            for row in part.rows:
                factors = {start + v: f for v, f in row.factors.items()}
                whole.rows.append(Row(f"{start}{row.name}", factors, row.lower, row.upper))
            whole.size, whole.optimum = start + part.size, whole.optimum + part.optimum
        problems.append(whole)
    unreduced = {"use": "auto", "as": "unreduced", "reduce": False}
    for problem, record in solve_all(problems, "auto", unreduced, "cbc"):
        problem.check(record)
        assert problem.is_settled_by(record)


def test_no_certificate_ignores_a_constraint_or_a_product():
    terms = [((0, 1), F(1)), ((1, 2), F(1)), ((0,), F(-2)), ((2,), F(-3))]
    plain = Formulation(3, terms)
    solvers = [name for name in ("auto", "sdp", "lagrange") if is_installed(name)]
    ((_, proved),) = solve_all([plain], {"use": "auto", "certificate": True})
    certificate = Path("plain.txt.gz")
    shutil.copy(Path("results/e", proved["files"]["certificate.txt.gz"]), certificate)
    run(*FIXTURES, "--verify", certificate, plain.write_rows())
    for problem in (
        Formulation(3, terms, [count_row((0, 2), None, F(1))]),
        Formulation(3, [*terms, ((0, 1, 2), F(-9))]),
    ):
        steps = [{"use": name, "certificate": True} for name in solvers]
        for _, record in solve_all([problem], *steps):
            if record["status"] != "skipped":
                problem.check(record)
                is_covered = problem.rows and record["solver"] != "lagrange"
                assert bool(is_covered) == ("certificate.txt.gz" in record.get("files", {}))
        refused = run(*FIXTURES, "--verify", certificate, problem.write_rows(), status=None)
        assert refused.status == 1 and "constraints" in refused.err


HEAVY_HEX = DATA / "polynomial/heavy-hex"


@pytest.mark.skipif(not HEAVY_HEX.exists(), reason="no public instances")
def test_the_heavy_hex_problems_are_proved_at_their_published_values():
    with (HEAVY_HEX / "values.tsv").open() as table:
        values = {
            row["file"]: int(row["objective"]) for row in csv.DictReader(table, delimiter="\t")
        }
    assert len(values) == 6
    for name, value in values.items():
        (record,) = run("--json", "--problem", "ising", HEAVY_HEX / name).records
        assert (record["status"], record["objective"]) == ("optimal", value)
