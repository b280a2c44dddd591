"""sdp on hard constraints, and its certificates, against enumeration."""

import copy
import gzip
import itertools
import random
from collections import Counter
from fractions import Fraction as F

import pytest

from tests.support import common_problems
from tests.support.agreement import case_count, is_installed
from tests.support.certificates import certificate_of, verdicts
from tests.support.formulated import HARD, Formulation, Row, draw_formulation, solve_all
from tests.support.problems import FIXTURES, without_timings, write
from tests.support.program import run, solve, supported_simd
from tests.support.tight_rows import draw_close_call, draw_conflicts, draw_knapsacks

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

# Without the heuristic, no good first state hides a false bound.
CERTIFIED = {"use": "sdp", "certificate": True, "heuristic": False}


def draw_structured(rng):
    """Large enough for products of rows, and for equations that depend on each other."""
    problem = rng.choice(
        [
            lambda: common_problems.quadratic_assignment(3, rng),
            lambda: common_problems.cluster(11, rng.randint(3, 8), rng),
            lambda: common_problems.portfolio(10, rng),
            lambda: common_problems.generalised_assignment(5, 2, rng),
            lambda: common_problems.knapsack(11, 3, rng),
            lambda: common_problems.bin_packing(4, 2, rng),
            lambda: common_problems.facility_location(4, 2, rng),
        ]
    )()
    weight = rng.choice([lambda: F(rng.randint(-30, 30)), lambda: F(repr(rng.gauss(0, 9)))])
    problem.terms += [(tuple(rng.sample(range(problem.size), 2)), weight()) for _ in range(20)]
    return problem


def draw_subset_sums(rng):
    """Mostly infeasible, though no single row shows it."""
    rows = [
        Row(f"r{k}", {v: F(rng.randint(1, 9)) for v in range(9)}, side, side)
        for k in range(rng.randint(2, 4))
        for side in [F(rng.randint(15, 30))]
    ]
    terms = [(tuple(rng.sample(range(9), 2)), F(rng.randint(-9, 9))) for _ in range(12)]
    return Formulation(9, terms[: rng.choice((0, 12))], rows)


def certifiable(problem):
    problem.terms = [(variables[:2], weight) for variables, weight in problem.terms]
    for row in problem.rows:
        row.softness, row.weight = HARD, F(0)
    return problem


DRAWS = [
    draw_formulation,
    draw_close_call,
    draw_knapsacks,
    draw_conflicts,
    draw_structured,
    draw_subset_sums,
]


@pytest.mark.parametrize("draw", DRAWS)
def test_each_problem_is_settled_with_a_certificate_that_holds(draw):
    rng = random.Random(draw.__name__)
    count = case_count(6 if draw is draw_structured else 15, 600)
    problems = [certifiable(draw(rng)) for _ in range(count)]
    statuses = Counter()
    for problem, record in solve_all(problems, CERTIFIED):
        problem.check(record)
        statuses[record["status"]] += 1
    assert statuses["optimal"] + statuses["infeasible"] >= 0.85 * count, statuses
    files = [f"rows/{k}.rows" for k in range(count)]
    counts = verdicts({"instances": {"files": files}, "solve": CERTIFIED})["sdp"]
    assert counts[:4] == [statuses["optimal"], statuses["optimal"], 0, 0]
    assert not statuses["infeasible"] or counts[-2:] == [statuses["infeasible"]] * 2


@pytest.mark.threaded
def test_threads_and_windows_settle_them_too():
    rng, step = random.Random(4), CERTIFIED | {"threads": 2, "window": 5}
    problems = [draw_structured(rng) for _ in range(case_count(3, 100))]
    for problem, record in solve_all(problems, step):
        problem.check(record)
        assert problem.is_settled_by(record) and holds(certificate_of(record), problem)


def loosened(problem, rng):
    """The problem with one number of one row changed, or a row gone."""
    changed = Formulation(problem.size, problem.terms, copy.deepcopy(problem.rows))
    changed.sense = problem.sense
    row, change = rng.choice(changed.rows), F(rng.choice((1, 1, 2, 5, 40)))
    kind = rng.randrange(4)
    if kind == 0:
        row.factors[rng.choice(list(row.factors))] += rng.choice((-1, 1)) * change
    elif kind == 1:
        row.lower = None if row.lower is None else row.lower - change
    elif kind == 2:
        row.upper = None if row.upper is None else row.upper + change
    else:
        changed.rows.remove(row)
    return changed


def holds(certificate, problem):
    done = run("--verify", certificate, problem.write_rows("other.rows"), *FIXTURES, status=None)
    assert done.status in (0, 1), done.err
    return done.status == 0


@pytest.mark.parametrize("draw", [draw_structured, draw_subset_sums, draw_conflicts])
def test_a_changed_row_that_makes_the_claim_false_is_noticed(draw):
    rng, false_count = random.Random(draw.__name__), 0
    problems = [certifiable(draw(rng)) for _ in range(case_count(3, 60))]
    for problem, record in solve_all(problems, CERTIFIED):
        assert problem.is_settled_by(record) and holds(certificate_of(record), problem)
        for changed in (loosened(problem, rng) for _ in range(6)):
            if changed.optimum != problem.optimum:
                false_count += 1
                assert not holds(certificate_of(record), changed), (problem, changed)
    assert false_count > 0


def test_a_second_best_state_gets_no_certificate_however_its_numbers_are_changed():
    rng = random.Random(1)
    problems = [draw_structured(rng) for _ in range(case_count(2, 40))]
    for problem, record in solve_all(problems, CERTIFIED):
        if problem.optimum is None:
            continue
        feasible = [state for state in problem.states() if not problem.violations(state)]
        worse = [state for state in feasible if problem.objective(state) != problem.optimum]
        if not worse:
            continue
        state = min(worse, key=lambda state: problem.sign * problem.objective(state))
        write("start.csv", "state\n" + "".join(map(str, state)) + "\n")
        (scored,) = solve(problem.write_rows(), *FIXTURES, solver="replay", file="start.csv")
        words = gzip.decompress(certificate_of(record).read_bytes()).decode().split()
        first, tree = words.index("state") + 1, words.index("ranges")
        words[first : first + problem.size] = [str(1 - x) for x in state]
        words[words.index("energy") + 1] = repr(float(scored["energy"]))
        numbers = [k for k in range(tree, len(words)) if words[k].lstrip("-").isdigit()]
        for place in [None, *rng.choices(numbers, k=case_count(15, 100))]:
            forged = list(words)
            if place:
                own = int(words[place])
                forged[place] = str(rng.choice((own ^ 1, 2 * own, own // 2, 0, -own, own << 20)))
            assert not holds(write("forged.txt", " ".join(forged)), problem)


ONE_OF_THREE = Formulation(
    3, [((v,), F(-1 - v)) for v in range(3)], [Row("r", dict.fromkeys(range(3), F(1)), None, F(2))]
)
HEAD = "chimera-certificate 4 spins 3 held 3 scale 2 "
EMPTY = "matrix places 0 dropped 0 cliques 0 products 0 rows 0"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("infeasible ranges 0 products 0 broken 0", "could still be met"),
        ("infeasible ranges 1 1 0 1 0 products 0 broken 1", "could still be met"),
        (f"infeasible ranges 0 products 0 {EMPTY}", "leaves room for a state"),
        (f"infeasible ranges 0 products 1 9 0 1 6 6 {EMPTY}", "negative amount"),
        (f"infeasible ranges 1 1 0 1 0 products 1 9 0 1 8 9 {EMPTY}", "negative amount"),
        (f"infeasible ranges 0 products 1 {2**62} 0 0 6 6 {EMPTY}", "not below"),
        (f"infeasible ranges 1 1 0 0 0 products 0 {EMPTY}", "divisor"),
        (f"state 0 0 0 energy -3 tolerance 0 ranges 0 products 0 {EMPTY}", "breaks a constraint"),
    ],
)
def test_each_false_step_is_named(text, cause):
    path = write("forged.txt", f"{HEAD}{text} end")
    assert cause in run("--verify", path, ONE_OF_THREE.write_rows(), *FIXTURES, status=1).err


def test_an_assignment_of_seven_is_proved_alike_on_every_instruction_set():
    problem = common_problems.quadratic_assignment(7, random.Random(2))
    weights = dict(problem.terms)
    least = min(
        sum(weights.get((7 * a + p[a], 7 * b + p[b]), 0) for a in range(7) for b in range(a + 1, 7))
        for p in itertools.permutations(range(7))
    )
    records = []
    for simd in supported_simd():
        path, env = problem.write_rows(), {"CHIMERA_SIMD": simd}
        (record,) = solve(path, *FIXTURES, solver="sdp", heuristic="false", env=env)
        assert (record["status"], record["objective"]) == ("optimal", least)
        del record["environment"], record["statistics"]["round_seconds"]
        records.append(without_timings([record]))
    assert records == records[:1] * len(records)
