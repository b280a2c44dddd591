"""Large penalties beside small costs, against exact rationals."""

import gzip
import random
import shutil
from decimal import Decimal
from fractions import Fraction
from math import lcm
from pathlib import Path

import pytest

from tests.support.agreement import case_count, is_installed
from tests.support.penalties import (
    Qubo,
    assignment,
    independent_set,
    knapsack,
    random_penalty_problem,
)
from tests.support.plugins import compile_file
from tests.support.problems import experiment, objective, optimum, write, write_coo
from tests.support.program import FAULTS, run, solve

SOLVERS = ["auto", "lagrange", "selby-exact", "sdp", "clp", "cbc", "stdlin", "eliminate"]
needs_cbc = pytest.mark.skipif(not is_installed("cbc"), reason="no COIN-OR")


def assert_true_record(record, qubo, best):
    shown = {key: record.get(key) for key in ("instance", "solver", "status", "message", "bound")}
    assert record["status"] in ("optimal", "feasible"), shown
    value = qubo.objective(record["state"])
    assert float(record["objective"]) == float(value), shown
    assert float(record["trace"][-1]["objective"]) == float(value), shown
    assert all(float(point["bound"] or "-inf") <= float(best) for point in record["trace"]), shown
    assert float(record["bound"]) <= float(best), (shown, float(best))
    assert record.get("tolerance", 0) <= 1.000001e-9 * abs(value), shown
    if record["status"] == "optimal":
        assert value - best <= record.get("tolerance", 0), (shown, float(value), float(best))
    elif not record["solver"].startswith("clp"):
        assert "too many digits" in record["message"], shown


def solve_all(problems, steps, check=assert_true_record, **top):
    files = {f"p{i}": qubo for i, qubo in enumerate(problems)}
    paths = [str(qubo.write(f"{name}.coo")) for name, qubo in files.items()]
    content = {"instances": {"files": paths}, "solve": steps, **top}
    records = experiment(content, "--json", "--quiet", status=None).records
    assert len(records) == len(problems) * len(steps)
    optima = {name: qubo.optimum() for name, qubo in files.items()}
    solved = [record for record in records if record["status"] != "skipped"]
    for record in solved:
        check(record, files[record["instance"]], optima[record["instance"]])
    shutil.rmtree("results")
    return solved


@pytest.mark.parametrize("batch", range(case_count(2, 200)))
def test_no_exact_solver_gives_a_false_proof_or_bound(batch):
    rng = random.Random(batch)
    most = 12 if batch % 100 == 19 else 8 if batch < 40 else 7  # lagrange takes long on these
    problems = [random_penalty_problem(rng, most=most) for _ in range(case_count(20, 50))]
    steps = [
        {"use": solver, "as": f"{solver}-{len(transform)}", "transform": transform}
        for solver in filter(is_installed, SOLVERS)
        for transform in ([], ["reduce"])
    ]
    for record in solve_all(problems, steps):
        is_past_33_digits = abs(record["objective"]) < 1e-22 * abs(record["energy"])
        if record["solver"].startswith("auto") and not is_past_33_digits:
            assert record["status"] == "optimal"


@pytest.mark.parametrize(
    "transform", ["reduce", "gauge", "convert", {"use": "convert", "to": "qubo"}], ids=str
)
def test_a_transform_of_the_whole_problem_keeps_every_digit(transform):
    rng = random.Random(5)
    problems = [random_penalty_problem(rng, most=9) for _ in range(case_count(40, 1000))]

    def check(record, qubo, best):
        value = qubo.objective(record["original"]["state"])
        past_33_digits = sum(abs(weight) for *_, weight in qubo.terms) / 10**31
        assert record["status"] == "optimal" and value - best <= past_33_digits
        assert float(record["original"]["objective"]) == float(value)
        last_places = past_33_digits * 10**31 * lcm(*(w.denominator for *_, w in qubo.terms))
        if transform != "reduce" or not 2**42 < last_places < 2**80:  # or it may count in units
            assert record["objective"] == pytest.approx(
                float(value), rel=1e-15, abs=float(past_33_digits)
            )

    assert len(solve_all(problems, ["auto"], check, transform=transform)) == len(problems)


@pytest.mark.parametrize("batch", range(case_count(1, 10)))
def test_auto_proves_larger_ones(batch):
    rng = random.Random(batch)
    problems = [random_penalty_problem(rng, 15, 16) for _ in range(case_count(10, 50))]
    assert {record["status"] for record in solve_all(problems, ["auto"])} == {"optimal"}


def test_auto_proves_an_assignment_with_49_variables():
    rng = random.Random(1)
    costs = [Fraction(rng.randint(1, 20_000), 1000) for _ in range(49)]
    qubo = assignment(rng, 10**12, iter(costs).__next__, 49)
    least = {0: Fraction(0)}  # by the set of columns that the first rows take
    for taken in range(1, 128):
        row = taken.bit_count() - 1
        columns = [column for column in range(7) if taken >> column & 1]
        least[taken] = min(least[taken ^ 1 << c] + costs[7 * row + c] for c in columns)
    (record,) = solve(qubo.write("p.coo"), solver="auto")
    assert (record["status"], record["objective"]) == ("optimal", float(least[127]))


def test_auto_enumerates_where_other_solvers_leave_a_gap():
    """Two rings, in each of which huge penalties make all variables equal but for small costs."""
    rng, qubo, best = random.Random(3), Qubo(), Fraction(0)
    for first in (0, 100):
        ring = list(range(first, first + 22))
        for step in (1, 2, 5):
            for u, v in zip(ring, ring[step:] + ring[:step], strict=True):
                qubo.add_square(10**12, {u: 1, v: -1}, 0)
        costs = [Fraction(rng.randint(-999, 500), 10**6) for _ in ring]
        qubo.add_costs(zip(ring, costs, strict=True))
        best += min(sum(costs), 0)
    for keys in ({"reduce": "false", "transform": "{use: reduce, rules: []}"}, {}):
        (record,) = solve(qubo.write("p.coo"), solver="auto", **keys)
        assert (record["status"], record["objective"]) == ("optimal", float(best))


def test_auto_proves_what_reduce_takes_apart():
    rng, whole, best = random.Random(2), Qubo(), Fraction(0)
    for part in range(12):
        qubo = independent_set(rng, 10**12, lambda: Fraction(rng.randint(1, 999), 10**6), 12)
        whole.terms += [(100 * part + u, 100 * part + v, w) for u, v, w in qubo.terms]
        best += qubo.optimum()
    (record,) = solve(whole.write("p.coo"), solver="auto")
    assert (record["status"], record["objective"], record["bound"]) == (
        "optimal",
        *[float(best)] * 2,
    )


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_whole_weights_stay_exact_past_53_bits(vartype):
    rng, problem = random.Random(3), "ising" if vartype == "SPIN" else "qubo"
    for _ in range(5):
        pairs = [(u, v) for u in range(7) for v in range(u, 7)]
        terms = [(u, v, rng.choice([-1, 1]) * 2**52 + rng.randint(-3, 3)) for u, v in pairs]
        (record,) = solve(write_coo(terms, vartype=vartype), solver="auto")
        best = optimum(terms, problem)
        assert (record["status"], record["objective"], record["bound"]) == ("optimal", best, best)
        assert objective(terms, record["state"], problem) == best


@pytest.mark.parametrize(
    ("weight", "objective"),
    [
        ("-1.7999999999999998", -1.8),
        ("-0.30000000000000004", -0.3),
        ("-1234.5000000000002", -1234.5),
        ("-10000001.000000002", -10000001.000000002),
        ("-1.00000000000001", -1.00000000000001),
        ("-999999.999999999", -999999.999999999),
        ("-1000000000.0005", -1000000000.0005),
        ("-1000000000000.0001", -1000000000000.0001),
    ],
)
def test_only_the_last_places_of_a_double_are_noise(weight, objective):
    (record,) = solve(write_coo([(0, 0, weight), (0, 1, 2)], vartype="BINARY"), solver="auto")
    assert (record["status"], record["objective"]) == ("optimal", objective)


def test_a_tiny_cost_is_no_residue():
    terms = [(0, 1, 5000), (0, 2, -5000), (0, 0, "-3e-13"), (2, 2, 6000)]
    assert solve(write_coo(terms, vartype="BINARY"), solver="auto")[0]["objective"] == -3e-13


def test_costs_on_lines_of_their_own_are_no_noise_of_a_cut():
    terms = [(0, 0, -(10**11)), (1, 1, -(10**11)), (0, 1, 2 * 10**11), (0, 0, 2e-6), (1, 1, 1e-6)]
    for order in (terms, [(1 - u, 1 - v, weight) for u, v, weight in terms]):
        (record,) = solve(write_coo(order, vartype="BINARY"), solver="auto")
        assert objective(order, record["state"], "qubo") == optimum(order, "qubo")


def test_the_proofs_of_components_add_up_near_53_bits():
    terms = [
        (1, 3, 10**10),
        *((u, u, f"-0.000{cost}") for u, cost in enumerate([17, 18, 2, 8, 17])),
    ]
    (record,) = solve(write_coo(terms, vartype="BINARY"), solver="auto", transform="reduce")
    assert (record["status"], record["objective"]) == ("optimal", float(optimum(terms, "qubo")))


@needs_cbc
def test_costs_near_the_tolerance_of_clp_give_no_false_bound():
    for penalty in range(1, 10):
        terms = [(0, v, penalty * 10**10) for v in (1, 2, 3)]
        terms += [(u, u, -cost) for u, cost in enumerate([0.01, 0.12, 0.04, 0.16])]
        assert solve(write_coo(terms, vartype="BINARY"), solver="stdlin")[0]["bound"] <= -0.32


def delicate_knapsack():
    rng = random.Random(4)
    return knapsack(rng, 10**12, lambda: Fraction(rng.randint(1, 999), 1000), 9)


@needs_cbc
def test_only_the_users_tolerance_closes_a_wide_gap():
    path = delicate_knapsack().write("p.coo")
    for keys in ({}, {"tolerance": 0}):
        (record,) = solve(path, solver="cbc", **keys)
        assert record["status"] == "feasible" and "try the solver auto" in record["message"]
    (record,) = solve(path, solver="cbc", tolerance=1e6)
    assert (record["status"], record["tolerance"]) == ("optimal", 1e6)
    assert "too many digits" in run("--solver", "cbc", path).out


def test_a_target_and_a_histogram_go_by_the_exact_objective():
    qubo = delicate_knapsack()
    best, path = float(qubo.optimum()), qubo.write("p.coo")
    (record,) = solve(path, solver="anneal", target=best, time_limit=60, sweeps=10)
    assert (record["objective"], record["stopped_by"]) == (best, "target")
    values = [value for value, _ in record["histogram"]]
    assert values[0] == best and values == sorted(set(values)) and len(values) > 5
    assert all(value == round(value, 3) for value in values)


def test_a_certificate_keeps_every_digit_and_states_its_tolerance():
    real = [(0, 4, 0.7234567890123456), (4, 1, 0.0031415926535897933), (1, 1, 1)]
    files = [str(FAULTS / "noise2-certified.coo"), str(write_coo(real, "real.coo"))]
    content = {
        "instances": {"files": files},
        "solve": {"use": "lagrange", "certificate": True},
        "compare": "verify",
    }
    exact, rounded = experiment(content, "--json").records
    assert exact["objective"] == -1000000000.0005
    paths = [Path("results/e", r["files"]["certificate.txt.gz"]) for r in (exact, rounded)]
    texts = [gzip.decompress(path.read_bytes()).decode() for path in paths]
    stated = [text.split("tolerance ")[1].split()[0] for text in texts]
    assert stated[0] == "0" and 0 < float(stated[1]) <= rounded["tolerance"]
    paths[1].write_bytes(gzip.compress(texts[1].replace(stated[1], "1").encode()))
    assert "its tolerance is 1, and the record allows" in experiment(content, status=1).err


@pytest.mark.parametrize("size", ["5e-324", "1e-320", "1e-310", "1e-300"])
@pytest.mark.parametrize("solver", ["auto", "anneal"])
def test_reduce_takes_subnormal_weights(size, solver):
    rng = random.Random(6)
    pairs = [(u, v) for u in range(7) for v in range(u, 7) if u < 5 or u == v]
    terms = [(u, v, repr(rng.randint(-3, 3) * float(size))) for u, v in pairs]
    (record,) = solve(write_coo(terms), solver=solver, transform="reduce")
    assert record["objective"] == float(optimum(terms))
    assert record["status"] == "optimal" or solver == "anneal"


@needs_cbc
def test_an_abandoned_lp_is_no_proof():
    """The library stands in for Clp's interface, and gives up on every LP."""
    source = "".join(
        f"int _ZNK21OsiClpSolverInterface{len(name)}{name}Ev(void) {{ return {answer}; }}\n"
        for name, answer in (("isProvenOptimal", 0), ("isAbandoned", 1))
    )
    library = compile_file(write("abandon.c", source), "abandon.so")
    env = {"LD_PRELOAD": str(library.resolve()), "ASAN_OPTIONS": "verify_asan_link_order=0"}
    trap = write_coo([(0, 4, -3), (0, 0, -0.5), (4, 4, 1), (4, 5, 1), (5, 5, -0.25)])
    done = run("--json", "--solver", "stdlin", trap, env=env, status=1)
    assert "Cbc gave up" in done.records[0]["message"]


@pytest.mark.parametrize(
    ("name", "best"),
    [("noise2", -1000000000.0005), ("knap18-integer", -183), ("knap9-tolerance", -1.40053)],
)
@pytest.mark.parametrize("solver", ["auto", "cbc", "stdlin"])
def test_files_that_once_had_false_proofs(name, best, solver):
    if not is_installed(solver):
        pytest.skip("no COIN-OR")
    (record,) = solve(FAULTS / f"{name}.coo", solver=solver)
    assert record["bound"] <= best <= record["objective"]
    assert record["objective"] == best or (record["status"] == "feasible" and solver != "auto")


@pytest.mark.parametrize("flags", [[], ["--format", "biqmac", "--sense", "min"]])
def test_a_number_keeps_more_digits_than_a_double(flags):
    """A one-hot constraint, whose costs show only in the last digits of its linear weights."""
    rng = random.Random(7)
    for _ in range(12):
        places = rng.choice([0, 6, 9])
        penalty = rng.randint(1, 9) * 10 ** rng.randint(17, 24)
        lines = [(u, u, -penalty + rng.randint(-99, 99)) for u in range(1, 5)]
        lines += [(u, v, penalty + rng.randint(-9, 9)) for u in range(1, 5) for v in range(1, u)]
        lines += [(5, 5, penalty), (5, 6, -2 * penalty - 1), (6, 6, penalty - 1)]
        text = "".join(f"{u} {v} {Decimal(w).scaleb(-places):f}\n" for u, v, w in lines)
        head = f"6 {len(lines)}\n" if flags else "# vartype=BINARY\n"
        pair_factor = 2 if flags else 1
        qubo = Qubo(
            [(u, v, Fraction(w * (1 if u == v else pair_factor), 10**places)) for u, v, w in lines]
        )
        (record,) = solve(write("p.txt", head + text), *flags, solver="auto")
        assert record["status"] == "optimal"
        assert qubo.objective(record["state"]) == qubo.optimum()


@pytest.mark.parametrize(
    ("number", "rest"),
    [
        ("10000000000000001", "1"),
        ("1152921504606847000", "7000"),
        ("1000000000000.000001", "0.000001"),
        ("1234567890123.456789", "0.006789"),
        ("1.000000000000000000001E+3", "1e-18"),
        ("0.10000000000000001", "0"),
        ("1.000000000000000056e-01", "0"),
        ("0.10000000000000000555", "0"),
        ("0.33333333333333333333", "0"),
    ],
)
def test_which_digits_of_a_long_number_count(number, rest):
    """A short number takes the large part away again, and leaves the rest."""
    large = Decimal(number) - Decimal(rest) if rest != "0" else float(number)
    lines = [(1, 1, 0), (0, 0, f"-{number}"), (0, 0, large), (1, 1, 0), (1, 1, 0)]
    (record,) = solve(write_coo(lines, "p.coo", "BINARY"), solver="auto")
    assert (record["status"], record["objective"]) == ("optimal", -float(rest))
