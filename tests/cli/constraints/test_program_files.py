"""Constraints and products in the formats lp, pip, mps and qplib."""

import itertools
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.agreement import case_count
from tests.support.formulated import LINEAR, Formulation, Row, draw_formulation, text_of
from tests.support.problems import experiment, write
from tests.support.program import run, solve

FORMATS = ("lp", "pip", "mps", "qplib")


def all_reads(paths, size):
    """For each file with this many variables: its sense, and the read of each state."""
    states = ("".join(state) for state in itertools.product("01", repeat=size))
    write("states.csv", "state\n" + "\n".join(states) + "\n")
    step = {"use": "replay", "file": "states.csv", "samples": 2**size}
    content = {"instances": {"files": list(map(str, paths))}, "solve": step}
    records = experiment(content, "--json", "--force", status=None).records
    assert len(records) == len(paths)
    return {
        Path(record["instance"]).stem: (
            record["sense"],
            {tuple(read["state"].values()): read for read in record["samples"]},
        )
        for record in records
    }


def violations_of(path, size=3):
    ((_, reads),) = all_reads([path], size).values()
    assert len(reads) == 2**size
    return {state: read.get("violations", {}) for state, read in reads.items()}


def feasible_states(path, size=3):
    return {state for state, broken in violations_of(path, size).items() if not broken}


def states_with(holds):
    return {state for state in itertools.product((0, 1), repeat=3) if holds(*state)}


def export(problems, name, status=0):
    files = [str(problem.write_rows(f"rows/{k}.rows")) for k, problem in enumerate(problems)]
    content = {"instances": {"files": files}, "compare": {"use": "export", "format": name}}
    done = experiment(content, status=status)
    return done, [Path(f"results/e/instances/files/{k}.{name}") for k in range(len(problems))]


def draw_problems(name, count, seed):
    rng = random.Random(f"{name} {seed}")
    degree = 5 if name == "pip" else 2
    return [draw_formulation(rng, most_degree=degree, soft_share=0) for _ in range(count)]


def check_copy(problem, sense, reads):
    assert sense == problem.sense and len(reads) == 2**problem.size
    # A sum of real weights is written as a double. Sums come from repeats, and from spins.
    is_summed = problem.problem != "qubo" or len({frozenset(v) for v, _ in problem.terms}) < len(
        problem.terms
    )
    weights = [problem.constant, *(weight for _, weight in problem.terms)]
    is_rounded = is_summed and any(len(text_of(weight).strip("-0.")) > 14 for weight in weights)
    for state in problem.states():
        read = reads[tuple(int(value > 0) for value in state)]
        broken = {name.removesuffix("_upper"): v for name, v in read.get("violations", {}).items()}
        assert broken == problem.violations(state)
        if not broken:
            truth = float(problem.objective(state))
            assert abs(float(read["objective"]) - truth) <= (1e-13 if is_rounded else 0)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("seed", range(case_count(1, 10)))
def test_each_state_keeps_its_objective_and_its_violations(name, seed):
    problems = draw_problems(name, case_count(20, 1000), seed)
    _, paths = export(problems, name)
    for size in {problem.size for problem in problems}:
        chosen = [path for path, p in zip(paths, problems, strict=True) if p.size == size]
        for number, (sense, reads) in all_reads(chosen, size).items():
            try:
                check_copy(problems[int(number)], sense, reads)
            except AssertionError as error:
                raise AssertionError(problems[int(number)]) from error


LONG = 10**20 + 1
AWKWARD_ROWS = [
    Row("long", {0: F(10**20), 1: F(2), 2: F(-1)}, upper=F(10**20)),
    Row("real", {0: F("0.1"), 1: F("0.2")}, F("0.10000000000000002"), F("0.3")),
    Row("crossed", {0: F(1), 1: F(1)}, F(2), F(1)),
    Row("empty", {}, F(1), F(2)),
    Row("open", {0: F(1), 1: F(-1)}),
    Row("0", {0: F(1)}, F(1), F(1)),
    Row("end", {0: F(1), 1: F(1)}, F(1), F(1)),
]


@pytest.mark.parametrize("name", FORMATS)
def test_awkward_rows_are_kept(name):
    truth = Formulation(3, [((0,), F(1))], AWKWARD_ROWS)
    _, (path,) = export([truth], name)
    for state, broken in violations_of(path).items():
        assert {n.removesuffix("_upper") for n in broken} == set(truth.violations(state))


@pytest.mark.parametrize("name", FORMATS)
def test_rows_keep_all_their_digits(name):
    rows = f" {LONG + 1} <= {LONG} a + b + 2 c <= {LONG + 2}"
    content = {"instances": {"files": str(write("p.lp", lp(rows)))}}
    experiment(content | {"compare": {"use": "export", "format": name}})
    assert feasible_states(f"results/e/instances/files/p.{name}") == {(1, 1, 0), (1, 0, 1)}


@pytest.mark.parametrize("name", FORMATS)
def test_a_writer_refuses_what_it_cannot_hold(name):
    soft = Formulation(3, [], [Row("wish", {0: F(1), 1: F(1)}, None, F(1), LINEAR, F(2))])
    assert "has no soft constraints, such as 'wish'" in export([soft], name, None)[0].err
    if name != "pip":
        assert "quadratize" in export([Formulation(3, [((0, 1, 2), F(1))])], name, None)[0].err


def scip_optimum(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return None if model.getStatus() == "infeasible" else model.getObjVal()


def highs_optimum(path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    is_infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    return None if is_infeasible else highs.getObjectiveValue()


def gurobi_environment():
    gurobipy = pytest.importorskip("gurobipy")
    try:
        return gurobipy, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        pytest.skip(f"the trial licence has run out: {error}")


def gurobi_optimum(path):
    gurobipy, environment = gurobi_environment()
    model = gurobipy.read(str(path), environment)
    model.optimize()
    return model.ObjVal if model.SolCount else None


def is_well_scaled(problem):
    """The other solvers work with tolerances."""
    numbers = [weight for _, weight in problem.terms] + [problem.constant]
    numbers += [factor for row in problem.rows for factor in row.factors.values()]
    return problem.rows and all(n == 0 or 0.01 <= abs(n) <= 100 for n in numbers)


@pytest.mark.parametrize(
    ("optimum_of", "name"),
    [
        *itertools.product((scip_optimum, highs_optimum, gurobi_optimum), ("lp", "mps")),
        (scip_optimum, "pip"),
    ],
)
def test_other_solvers_find_our_optimum(optimum_of, name):
    problems = list(filter(is_well_scaled, draw_problems(name, case_count(25, 1000), "peers")))
    if optimum_of is highs_optimum:  # It takes no quadratic objective in integers.
        for problem in problems:
            problem.problem = problem.problem.replace("maxcut", "qubo")
            problem.terms = [(variables[:1], weight) for variables, weight in problem.terms]
    assert problems
    for problem, path in zip(problems, export(problems, name)[1], strict=True):
        best = problem.optimum
        assert optimum_of(path) == (
            None if best is None else pytest.approx(float(best), abs=2e-3)
        ), problem


def lp(rows, rest="", objective="a + b + c"):
    return f"Minimize\n obj: {objective}\nSubject To\n{rows}\n{rest}\nBinaries\n a b c\nEnd\n"


def mps(kind, side, rest="", column=""):
    columns = "".join(f" {name} o 1 r 1\n" for name in "abc") + column
    bounds = "".join(f" BV B {name}\n" for name in "abc")
    start = f"NAME\nROWS\n N o\n {kind} r\nCOLUMNS\n{columns}"
    return f"{start}RHS\n R r {side}\nBOUNDS\n{bounds}{rest}\nENDATA\n"


def qplib(kind="QGL", quadratic="", bounds="0\n0\n1\n0\n", types="2\n1\n4 0\n"):
    """a + b + c + s = 2"""
    entries = "4\n" + "".join(f"1 {k} 1\n" for k in range(1, 5))
    return (
        f"p\n{kind}\nminimize\n4\n1\n0\n1\n1\n4 0\n0\n{quadratic}{entries}"
        f"1e30\n-1e30\n1\n1 2\n2\n0\n{bounds}{types}0\n0\n0\n0\n0\n0\n1\n4 s\n1\n1 r\n"
    )


ONE_OR_TWO = {
    "range": lp(" r: 1 <= a + b + c <= 2"),
    "range-downwards": lp(" 2 >= a + b + c >= 1"),
    "range-broken": lp("r:\n-2 <=\n-1 a\n-1 b\n-1 c\n<= -1"),
    "constants": lp(" 3 <= 1 + a + b + c + 1 <= 4"),
    "no-names": lp(" a + b + c >= 1\n - a - b - c >= -2"),
    "one-line": lp(" p: a + b + c > 0.5 q: a + b + c =< 2"),
    "odd-names": lp(" max: a + b + c >= 1\n 2nd-row : a + b + c <= 2\n x[1,2]: a <= +inf"),
    "repeats": lp(" 2 a + b - a + c + 0 b >= 1\n a + b + c + t - t <= 2", "Bounds\n t = 5"),
    "lazy": lp(" a + b + c >= 1", "Lazy Constraints\n a + b + c <= 2"),
    "fixed": lp(" 4 <= a + b + c + 2 k + y <= 5", "Bounds\n k = 1\n y >= 1\nBinaries\n y"),
    "slack": lp(" a + b + c + s = 2", "Bounds\n s <= 1", "a + b + c + 0 s"),
    "slack-by-row": lp(" a + b + c - 0.1 s = 1\n 0.3 s <= 3"),
    "slack-open": lp(" a + b + c - s = 1\n a + b + c + t = 2", "Bounds\n s <= 1e30\nGenerals\n t"),
    "slack-integer": lp(" 2 a + 2 b + 2 c + 2 s = 6", "Bounds\n 0.5 <= s <= 2.5\nGenerals\n s"),
    "slack-width": lp(
        " .1 a + .1 b + .1 c + s = .3\n a + b + c <= 2", "Bounds\n s <= 0.19999999999999998"
    ),
    "long": lp(f" {LONG} a + {LONG} b + {LONG} c >= {LONG}\n a + b + c <= 2"),
    "mps-L": mps("L", 2, "RANGES\n R r -1"),
    "mps-G": mps("G", 1, "RANGES\n r 1"),
    "mps-E-up": mps("E", 1, "RANGES\n R r 1"),
    "mps-E-down": mps("E", 2, "RANGES\n R r -1"),
    "mps-slack": mps("E", 0, " LI B s 1\n UI B s 2", " s r -1\n"),
    "qplib-slack": qplib(),
}


@pytest.mark.parametrize("name", ONE_OR_TWO)
def test_ways_to_write_a_range(name):
    assert feasible_states(write("p", ONE_OR_TWO[name])) == states_with(lambda *x: 1 <= sum(x) <= 2)


def test_rows_get_distinct_names():
    path = write("p", lp(" a + b >= 1\n r: a + c >= 1\n r: b + c >= 1\n c1: a >= 1\n b + c >= 2"))
    assert list(violations_of(path)[0, 0, 0]) == ["c1#1", "r", "r#3", "c1", "c5"]


def draw_slack_row(rng):
    """Its text, and the states for which some values of the slacks meet it."""
    scale = rng.choice((1, 1, F(1, 10), 3))
    a, b, c = (rng.choice((-2, -1, 1, 2, 4, F(1, 2))) * scale for _ in range(3))
    lower = rng.randint(-4, 8) * F(scale) / 2
    upper = lower + rng.choice((0, 0, F(1, 2), 1, 2)) * scale
    terms, bounds, integers, added = [(a, "a"), (b, "b"), (c, "c")], "", "", [(0, 0)]
    for name in rng.choice(("s", "s", "su")):
        factor, least = rng.choice((-2, -1, 1, 2, 3, F(1, 2))) * scale, rng.randint(-2, 1)
        most = least + rng.randint(2, 4)
        terms.append((factor, name))
        bounds += f" {least} <= {name} <= {most}\n"
        values = [factor * value for value in range(least, most + 1)]
        is_integer = rng.random() < 0.75
        integers += f" {name}" * is_integer
        spans = [(v, v) for v in values] if is_integer else [(min(values), max(values))]
        added = [(p + q, r + s) for p, r in added for q, s in spans]
    row = " + ".join(f"{text_of(F(factor))} {name}" for factor, name in terms)
    text = lp(
        f"{text_of(lower)} <= {row} <= {text_of(upper)}", f"Bounds\n{bounds}Generals\n{integers}"
    )
    return text, states_with(
        lambda x, y, z: any(
            lower - most <= a * x + b * y + c * z <= upper - least for least, most in added
        )
    )


def test_a_slack_gives_just_the_states_that_it_can_complete():
    rng, truths = random.Random(1), {}
    for k in range(case_count(30, 3000)):
        text, states = draw_slack_row(rng)
        done = run(write(f"{k}.lp", text), "--dry-run", status=None)
        if done.status == 0:
            truths[str(k)] = states
        else:
            assert "is an integer slack whose steps leave gaps" in done.err, text
    assert len(truths) > case_count(30, 3000) / 2
    for k, (_, reads) in all_reads([f"{k}.lp" for k in truths], 3).items():
        found = {state for state, read in reads.items() if "violations" not in read}
        assert found == truths[k], Path(f"{k}.lp").read_text()


POLYNOMIALS = {
    "plain.pip": lp("", objective="4 + 2 a b c - 3 a^2 * b^1 c^0 + c"),
    "fixed.pip": lp("", "Bounds\n k = 2", "k^2 + a k b c - 1.5 k a b + c"),
    "below.pip": lp(" z - 2 a b c + 3 a b - c >= 4", "Bounds\n z free", "z"),
    "above.pip": lp(" 4 z + 4 a b c - 6 a b + 2 c + 1 <= -1", "Bounds\n z free", "3 - 2 z"),
    "equal.pip": lp(" - z + 2 a b c + [ - 3 a * b ] = -4", "Bounds\n -inf <= z <= inf", "z + c"),
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_ways_to_write_a_polynomial(name):
    ((_, reads),) = all_reads([write(name, POLYNOMIALS[name])], 3).values()
    for a, b, c in itertools.product((0, 1), repeat=3):
        assert reads[a, b, c]["objective"] == 4 + 2 * a * b * c - 3 * a * b + c


def test_a_quadratic_objective_in_a_row():
    files = [
        write("p.lp", lp(" e1: - z + c + [ - 3 a * b ] = -4", "Bounds\n z Free", "z")),
        write("q.mps", mps("E", 1, " FR B z\nQCMATRIX r\n a b -2.5\n b a -2.5", " z o 1 r -1\n")),
    ]
    assert [record["objective"] for record in solve(*files, solver="auto")] == [1, -2]


def write_with_scip(names):
    pyscipopt = pytest.importorskip("pyscipopt")
    model = pyscipopt.Model()
    a, b, c = (model.addVar(name, vtype="B") for name in "abc")
    model.addCons(pyscipopt.ExprCons(0.1 * a + 0.2 * b + 0.4 * c, 0.1, 0.3))
    model.setObjective(a + b + c)
    for name in names:
        model.writeProblem(name, verbose=False)


def write_with_gurobi(names):
    gurobipy, environment = gurobi_environment()
    model = gurobipy.Model(env=environment)
    a, b, c = (model.addVar(vtype="B", name=name, obj=1) for name in "abc")
    model.addRange(0.1 * a + 0.2 * b + 0.4 * c, 0.1, 0.3)
    model.addConstr(gurobipy.LinExpr() <= 1)
    for name in names:
        model.write(name)


def write_with_highs(names):
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    for name in "abc":
        highs.addBinary(obj=1, name=name)
    highs.addRow(0.1, 0.3, 3, [0, 1, 2], [0.1, 0.2, 0.4])
    for name in names:
        highs.writeModel(name)


def write_with_pulp(names):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem()
    a, b, c = (problem.add_variable(name, cat="Binary") for name in "abc")
    problem += 0.1 * a + 0.2 * b + 0.4 * c + problem.add_variable("s", 0, 0.2) == 0.3
    problem.writeLP(names[0])
    problem.writeMPS(names[1])


def write_with_pyomo(names):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = x = pyomo.Var(range(3), domain=pyomo.Binary)
    model.cost = pyomo.Objective(expr=x[0] + x[1] + x[2] + 5)
    model.row = pyomo.Constraint(expr=(0.1, 0.1 * x[0] + 0.2 * x[1] + 0.4 * x[2], 0.3))
    for name in names:
        model.write(name)


def write_with_cplex(names):
    model = pytest.importorskip("cplex").Cplex()
    model.variables.add(obj=[1, 1, 1], names=list("abc"), types="BBB")
    model.linear_constraints.add([[list("abc"), [0.1, 0.2, 0.4]]], "R", [0.1], [0.2])
    for name in names:
        model.write(name)


def write_with_dimod(names):
    dimod = pytest.importorskip("dimod")
    model = dimod.CQM()
    a, b, c = dimod.Binaries("abc")
    model.set_objective(a + b + c)
    model.add_constraint(a + 2 * b + 4 * c + dimod.Integer("s", upper_bound=2) + 1 == 4, "r")
    write(names[0], dimod.lp.dumps(model))


@pytest.mark.parametrize(
    ("write_with", "names"),
    [
        (write_with_scip, "p.lp p.mps p.pip"),
        (write_with_gurobi, "p.lp p.mps"),
        (write_with_highs, "p.lp p.mps"),
        (write_with_pulp, "p.lp p.mps"),
        (write_with_pyomo, "p.lp p.mps"),
        (write_with_cplex, "p.lp p.mps"),
        (write_with_dimod, "p.lp"),
    ],
)
def test_ranges_as_other_programs_write_them(write_with, names):
    write_with(names.split())
    for name in names.split():
        expected = states_with(lambda a, b, c: (a or b) and not c)
        assert feasible_states(name) == expected, Path(name).read_text()


FREE = "Bounds\n z free"
FAULTS = [
    (lp(" r: a + s <= 1\n b + s >= 1"), "4:9: the variable 's' is continuous, and no slack"),
    (lp(" r: a + s <= 3", "Generals\n s", "s"), "2:7: the variable 's' is an integer with more"),
    (lp(" r: a + b + c + 2 s = 3", "Generals\n s"), "4:19: the variable 's' is an integer slack"),
    (lp(" r: 0.5 a + b + s = 2", "Generals\n s"), "4:17: the variable 's' is an integer slack"),
    (lp(" z - a >= 1", objective="z"), "2:7: the variable 'z' is continuous and has a cost;"),
    (lp(" z - a <= 1", FREE, "z"), "6:2: the variable 'z' is continuous and has a cost, but"),
    (lp(" 3 z - a = 1", FREE, "z"), "6:2: the variable 'z' is continuous and has a cost, but"),
    (lp(" z - a - s = 1", FREE, "z"), "4:10: the variable 's' is not binary, but is part"),
    (lp(" q: [ a * b ] + c <= 1"), "4:2: the constraint 'q' has a product of variables"),
    (lp(" a <= 1\n [ a^2 ]/2 <= 1"), "5:2: constraint number 2 has a product of variables"),
    (lp(" i: a = 1 -> b + c <= 1"), "4:2: the constraint 'i' is an indicator constraint"),
    (lp("", "SOS\n s: S1:: a:1 b:2"), "6:2: the constraint 's' is a special ordered set"),
    (lp("", "General Constraints\n g: a = MAX ( b , c )"), "6:2: the constraint 'g' is not linear"),
    (lp("", "Semi-Continuous\n a"), "6:2: the variable 'a' is semi-continuous"),
    (lp(" a <= 1 - b >= 0"), "4:9: a constraint ends with one number on its right side"),
    (lp(" a <= b"), "4:7: expected a number, as all variables belong on the left, not 'b'"),
    (lp(" r: 1 <= a + b >= 0"), "4:2: the constraint 'r' starts with a number"),
    (lp(" r: 2 >= a + b"), "4:2: the constraint 'r' starts with a number"),
    (lp(" 0 <= 1\n - a + b <= 0"), "4:2: constraint number 1 has no variable on its first line"),
    (lp(" r: a + b"), "6:1: expected <=, >= or =, not 'Binaries'"),
    (lp(" r: a + b >= inf"), "4:2: the constraint 'r' has a side that is infinite the wrong way"),
    (lp(f" r: a + b >= {10**50 + 1}"), "4:2: the constraint 'r' has numbers that span more than"),
    (lp(f" r: {LONG} <= a + b <= {2 * LONG}"), "'r' has numbers with more digits than"),
    (lp(" r: a b <= 1"), "4:7: expected + or -, not 'b'"),
    ("min\n a\n - a + b <= 1\nend\n", "3:10: this is a constraint, so the line Subject To"),
    (mps("L", 2, "QCMATRIX r\n a b 1\n b a 1"), "4:4: the constraint 'r' has a product"),
    (mps("L", 2, "SOS\n S1 s\n a 1"), "16:2: the constraint 's' is a special ordered set"),
    (mps("L", 2, "INDICATORS\n IF r a 1"), "16:2: the constraint 'r' is an indicator"),
    (mps("L", 2, " SC B a 4"), "15:2: the variable 'a' is semi-continuous"),
    (mps("L", "2\n R r 3"), "11:6: this is a second right side of the row"),
    (qplib("QGQ", "1\n1 2 1 2\n"), "the constraint 'r' has a product of variables"),
    (qplib("QCL", types=""), "the variable '1' is continuous"),
    (qplib(types="3\n0\n"), "26:1: a variable's type must be 0, 1 or 2"),
]


@pytest.mark.parametrize(("content", "message"), FAULTS, ids=range(len(FAULTS)))
def test_what_cannot_be_read_is_named(content, message):
    said = run(write("p", content), status=2).err
    assert said.startswith("p:") and message in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lp(" r: a b c <= 1"), "p.pip:4:2: the constraint 'r' has a product of variables"),
        (lp("", objective="a^0.5"), "p.pip:2:9: a power must be a whole number from 0 to 100"),
    ],
)
def test_faults_of_pip_files(content, message):
    assert message in run(write("p.pip", content), status=2).err
