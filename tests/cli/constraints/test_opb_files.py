"""The format opb, against enumeration and SCIP."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.formulated import Formulation, Row
from tests.support.problems import experiment, write
from tests.support.program import run, solve

PLAIN = "min: -2 x1 -3 x2 +1 x1 x2 ~x3 ;\n+1 x1 +1 x2 +1 x3 >= 2 ;\n-1 x1 -1 x3 >= -1 ;\n"
SPELLINGS = [
    PLAIN,
    "* #variable= 3 #constraint= 2\n* a comment\n" + PLAIN + "* another",
    "\ufeff\r\n" + PLAIN.replace("\n", "\r\n").replace(" ", "\t"),
    "MIN : - 2 x1 - 3x2\n + x2 ~x3 x1;x1 + x2 - ~x3 >= 1; * why\n1 x1 + 1 x3 <= +1;",
    "min: -2*x1 -3*x2 +1*x1*x2*~x3;\n+1*x1 +1*x2 +1*x3 ≥ 2;\n−1*x1 −1*x3 >= −1;\n",
]


def test_each_spelling_gives_the_same_problem():
    files = [write(f"p{k}.opb" if k > 2 else f"p{k}", t) for k, t in enumerate(SPELLINGS)]
    records = solve(*files, solver="auto")
    assert [(r["objective"], list(r["state"].items())) for r in records] == len(files) * [
        (-4, [("x1", 1), ("x2", 1), ("x3", 0)])
    ]


def test_the_header_counts_variables_that_no_term_has():
    (record,) = solve(write("p", "* #variable= 3 #constraint= 1\n1 x2 = 1;\n"), solver="auto")
    assert list(record["state"]) == ["x1", "x2", "x3"] and record["state"]["x2"] == 1


def test_long_coefficients_keep_all_their_digits():
    large = 10**30 + 12345678901234567
    text = f"max: +2 x1 +1 x2;\n+{large + 1} x1 +{large} x2 <= {large};\n"
    text = [text, f"min: +{large} x1 x2 ~x3 -{large + 1} x1 x2;\n+1 ~x3 +1 x1 +1 x2 = 3;"]
    records = solve(*(write(f"p{k}", t) for k, t in enumerate(text)), solver="auto")
    assert [(r["status"], r["objective"]) for r in records] == [("optimal", 1), ("optimal", -1)]


def draw_text(rng, is_wbo):
    """With the same problem as a formulation, on x1 to x5."""

    def literals(count):
        return [(v, rng.random() < 0.4) for v in rng.sample(range(5), count)]

    def spelled(weight, factors):
        return f"{weight:+} " + " ".join(f"{'~' * negated}x{v + 1}" for v, negated in factors)

    problem = Formulation(5, [], sense="min" if is_wbo else rng.choice(("min", "max")))
    terms = [(rng.randint(-9, 9), literals(rng.randint(1, 4))) for _ in range(0 if is_wbo else 6)]
    for weight, factors in terms:
        parts = [((), Fraction(weight))]
        for v, negated in factors:
            parts = [((*vs, v), -w if negated else w) for vs, w in parts] + negated * parts
        problem.terms += parts
    objective = " ".join(spelled(*term) for term in terms)
    lines = ["soft: 99 ;" if is_wbo else f"{problem.sense}: {objective} ;"]
    for k in range(9 if is_wbo else 3):
        cost = rng.randint(1, 9) * (is_wbo and k > 0)
        entries = [(1 if cost else rng.randint(1, 4), f) for f in literals(2 if cost else 4)]
        relation, limit = (">=", 1) if cost else (rng.choice((">=", "<=", "=")), rng.randint(2, 6))
        left = " ".join(spelled(weight, [literal]) for weight, literal in entries)
        lines.append(f"[{cost}] " * (cost > 0) + f"{left} {relation} {limit} ;")
        side = Fraction(limit - sum(w for w, (_, negated) in entries if negated))
        sides = (None if relation == "<=" else side, None if relation == ">=" else side)
        factors = {v: Fraction(-w if negated else w) for w, (v, negated) in entries}
        problem.rows.append(Row(f"c{k + 1}", factors, *sides, int(cost > 0), Fraction(cost)))
    return f"* #variable= 5 #constraint= {len(lines) - 1}\n" + "\n".join(lines) + "\n", problem


def drawn_files(count):
    rng = random.Random(1)
    drawn = [draw_text(rng, k % 4 == 3) for k in range(count)]
    names = [f"p{k:02}.{'wbo' if k % 4 == 3 else 'opb'}" for k in range(count)]
    return [
        (write(name, text), problem) for name, (text, problem) in zip(names, drawn, strict=True)
    ]


def test_random_files_agree_with_enumeration():
    drawn = drawn_files(24)
    records = solve(*(path for path, _ in drawn), solver="auto")
    for (_, problem), record in zip(drawn, records, strict=True):
        problem.check(record, lambda v: f"x{v + 1}")
        assert problem.is_settled_by(record)


def read_by_scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def optimum_by_scip(path):
    model = read_by_scip(path)
    model.optimize()
    return None if model.getStatus() == "infeasible" else round(model.getObjVal(), 6)


def test_scip_gives_random_files_and_their_written_copies_the_same_optimum():
    drawn = drawn_files(12)
    files = [str(path) for path, _ in drawn if path.suffix == ".opb"]
    experiment({"instances": {"files": files}, "compare": {"use": "export", "format": "opb"}})
    for path, problem in drawn:
        copies = list(Path().glob(f"results/e/instances/*/{path.stem}.opb"))
        assert len(copies) == (path.suffix == ".opb")
        for file in (path, *copies):
            assert optimum_by_scip(file) == problem.optimum


def test_the_scale_and_offset_of_scips_files_count():
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    x, y, z = (model.addVar(name, vtype="B") for name in "xyz")
    model.setObjective(1.5 * x - 2 * y + z + 3.25, "maximize")
    model.addCons(x + 0.5 * y + 0.2 * z <= 1)
    model.writeProblem("p.opb", verbose=False)
    (record,) = solve("p.opb", solver="auto")
    assert (record["sense"], record["objective"]) == ("max", 4.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "min: 1 x1;\n1 x1 >= 0;\n1 x1 +2 x1 x2 >= 1;",
            "3:7: this product makes its constraint non",
        ),
        ("min: 1 x1\n1 x1 >= 0;", "2:6: expected a term such as +2 x1, or the ; that ends"),
        ("1 x1 >= 0\n1 x2 >= 0;", "2:1: expected the ; that ends the constraint"),
        ("1 x1 > 0;", "1:6: expected a term such as +2 x1, or one of >=, = and <="),
        ("min: 1 000 x1;", "1:8: expected a variable"),
        ("min: 1 x1 * its cost\n+2 x2;", "1:11: expected a term"),
        ("min: 1,5 x1;", "1:7: expected a term"),
        ("1 x1 >= 0;\nmin: 1 x1;", "2:1: there is one objective"),
        ("* #variable= 1 #constraint= 2\n1 x1 >= 0;", "1:1: this line announces 2 constraints"),
        ("* offset = 5\nmin: 1 x1;", "1:12: this offset may or may not be part"),
        ("min: 1e999 x1;", "1:6: '1e999' is too large"),
        ("min: 1 " + "~x1 " * 17 + ";", "1:6: a product can have at most 16 negated"),
        ("[2] 1 x1 >= 1;", "1:1: a soft constraint needs a line 'soft: ;'"),
        ("soft: ;\n[2] 1 x1 +1 x2 >= 2;", "2:1: this soft constraint costs the same however far"),
        ("soft: 4;\n[2] 1 x1 >= 1;\n[2] 1 x2 >= 1;", "1:7: this top cost forbids states"),
        ("* nothing\n", "2:1: expected an objective or a constraint"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    assert f"p.opb:{message}" in run(write("p.opb", text), status=2).err
