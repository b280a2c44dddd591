"""LP and MPS files pass to and from SCIP, Gurobi, HiGHS and PuLP."""

import itertools
import json
import random
import re

import pytest

from tests.support.problems import all_states, experiment, objective, write
from tests.support.program import FAULTS, run, solve

WORDS = (
    "name NAME objsense qsection qcmatrix csection rhs bound BOUNDS objective obj max st end sos "
    "free int ints gens pwl scenario subject to inf infinity nan e e1 ee E1x quadobjvar qmatrixvar "
    "Constant xConstant constant 7 x7 x7_1 -3 2nd .a $a *a \\a a-b a_b a:b a+b x[1,2] x(1,2) é %41"
)
LABELS = [*WORDS.split(), "a b", "a\nEnd", "", "y" * 200, "z" * 255, "é " * 400]
GROUP = 8


def awkward_problem(labels, seed):
    rng = random.Random(seed)
    pairs = [pair for pair in itertools.combinations(range(len(labels)), 2) if rng.random() < 0.4]
    content = {
        "type": "BinaryQuadraticModel",
        "variable_type": "BINARY",
        "num_variables": len(labels),
        "num_interactions": len(pairs),
        "variable_labels": labels,
        "offset": rng.choice([-12.5, 40]),
        "linear_biases": [rng.choice([-5, -2.5, 3]) for _ in labels],
        "quadratic_head": [u for u, _ in pairs],
        "quadratic_tail": [v for _, v in pairs],
        "quadratic_biases": [rng.choice([-4, -1.5, 6]) for _ in pairs],
    }
    write(f"p{seed}.json", json.dumps(content))
    terms = [(u, v, w) for (u, v), w in zip(pairs, content["quadratic_biases"], strict=True)]
    return terms + [(u, u, w) for u, w in enumerate(content["linear_biases"])], content["offset"]


@pytest.fixture(params=itertools.product(["lp", "mps"], ["min", "max"]), ids="-".join)
def written(request):
    """Each file with its labels, its terms by position, its constant and its optimum."""
    name, sense = request.param
    groups = [LABELS[first : first + GROUP] for first in range(0, len(LABELS), GROUP)]
    problems = [awkward_problem(labels, seed) for seed, labels in enumerate(groups)]
    instances = {"files": "p*.json", "sense": sense}
    experiment({"instances": instances, "compare": {"use": "export", "format": name}})
    files = []
    for seed, (labels, (terms, constant)) in enumerate(zip(groups, problems, strict=True)):
        values = [objective(terms, state, "qubo") for state in all_states(terms, "qubo")]
        best = float((min if sense == "min" else max)(values)) + constant
        files.append((f"results/e/instances/files/p{seed}.{name}", labels, terms, constant, best))
    return files


def test_the_labels_and_the_constant_come_back(written):
    records = solve(*(path for path, *_ in written), solver="auto")
    for record, (_, labels, _, _, best) in zip(records, written, strict=True):
        assert (list(record["state"]), record["objective"]) == (labels, best)


def test_scip_finds_the_same_optimum(written):
    pyscipopt = pytest.importorskip("pyscipopt")
    model = pyscipopt.Model()
    model.hideOutput()
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    for path, *_, best in written:
        model.readProblem(path)
        model.optimize()
        assert model.getObjVal() == pytest.approx(best, abs=1e-4), path


def test_gurobi_finds_the_same_optimum(written):
    gurobipy = pytest.importorskip("gurobipy")
    try:
        environment = gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        pytest.skip(f"the trial licence has run out: {error}")
    for path, labels, *_, best in written:
        model = gurobipy.read(path, environment)
        model.optimize()
        assert (model.NumBinVars, model.ObjVal) == (len(labels), pytest.approx(best)), path


def test_highs_reads_the_same_model(written):
    highspy = pytest.importorskip("highspy")
    for path, labels, terms, constant, _ in written:
        highs = highspy.Highs()
        highs.silent()
        assert highs.readModel(path) == highspy.HighsStatus.kOk
        program, hessian = highs.getLp(), highs.getModel().hessian_
        fixed = program.num_col_ - len(labels)  # Constant comes first
        assert list(program.col_lower_) == [1] * fixed + [0] * len(labels)
        assert list(program.col_upper_) == [1] * program.num_col_
        assert program.offset_ + sum(program.col_cost_[:fixed]) == constant
        held = [(u, u, w) for u, w in enumerate(program.col_cost_[fixed:])]
        for column, (start, end) in enumerate(itertools.pairwise(hessian.start_)):
            entries = zip(hessian.index_[start:end], hessian.value_[start:end], strict=True)
            held += [(column - fixed, row - fixed, w) for row, w in entries if w]
        assert sorted(held) == sorted(terms), path


def test_a_variable_named_constant_is_one_like_any_other():
    path = write("p.lp", "min\n 2 Constant - x\nbin\n Constant x\nend\n")
    assert solve(path, solver="auto")[0]["state"] == {"Constant": 0, "x": 1}


def test_the_sense_in_a_comment_counts():
    (record,) = solve(FAULTS / "sense-comment.mps", solver="auto")
    assert (record["sense"], record["objective"]) == ("max", 3)


@pytest.mark.parametrize("keys", [{}, {"with_objsense": True}, {"rename": True}], ids=str)
def test_pulp_files_keep_their_sense(keys):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    a, b = (problem.add_variable(name, cat="Binary") for name in "ab")
    problem += 3 * a - b
    problem.writeMPS("p.mps", **keys)
    problem.writeLP("q.lp")
    assert [record["objective"] for record in solve("p.mps", "q.lp", solver="auto")] == [3, 3]


TWO_ROWS = """NAME
ROWS
 N  cost
 N  other
COLUMNS
    a  cost  -1  other  5
    b  other  -7
RHS
    R  cost  -2  other  100
BOUNDS
 BV B  a
 BV B  b
ENDATA
"""


@pytest.mark.parametrize(
    ("start", "best"), [("", 1), ("OBJNAME other\n", -107), ("OBJNAME\n    other\n", -107)]
)
def test_only_one_n_row_is_the_objective(start, best):
    path = write("p.mps", TWO_ROWS.replace("ROWS", start + "ROWS"))
    assert solve(path, solver="auto")[0]["objective"] == best


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            TWO_ROWS.replace("N  cost", "N  cost 2 1 0 0"),
            ":3:10: this is one of several objectives",
        ),
        (TWO_ROWS.replace("ROWS", "OBJNAME none\nROWS"), ":2:9: ROWS lists no N row"),
        (TWO_ROWS.replace("other  100", "cost 1"), ":9:23: this is a second right side"),
        ("*SENSE:Maximize\n" + TWO_ROWS.replace("ROWS", "OBJSENSE MIN\nROWS"), "the other sense"),
        ("* we maximize the profit\n" + TWO_ROWS, "give --sense min or --sense max"),
        ("\\* constant term = 5 *\\\nmin\n a\nbin\n a\nend\n", ":1:.*may or may not be part"),
        ("\\ chimera-label a b\nmin\n a + b\nbin\n a b\nend\n", "the label 'b' is used twice"),
    ],
)
def test_a_file_in_doubt_is_refused(content, message):
    assert re.search(message, run(write("p", content), status=2).err)
