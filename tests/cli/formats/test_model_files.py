"""lp, mps, qplib, bqpjson and dimod: the formats that hold a constant, and more than a QUBO."""

import gzip
import json
import random
import struct
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, experiment, probe, write, write_coo
from tests.support.program import run, solve
from tests.support.readers import read_problem

# Each file holds 2.5 - a + 3 b - 4.5 a b, whose least value is 0.
LP = "Minimize\n obj: - a + 3 b + [ -9 a * b ]/2 + 2.5\nSubject To\nBinaries\n a b\nEnd\n"
MPS = """NAME
ROWS
 N  o
COLUMNS
    a  o  -1
    b  o  3
RHS
    R  o  -2.5
BOUNDS
 BV B  a
 BV B  b
QUADOBJ
    a  b  -4.5
ENDATA
"""
QPLIB = "p\nQBB\nminimize\n2\n1\n2 1 -9\n3\n1\n1 -1\n2.5\n1.8e308\n0\n0\n0\n0\n2\n1 a\n2 b\n0\n"
BQPJSON = {
    "version": "1.0.0",
    "variable_domain": "boolean",
    "variable_ids": [7, 3],
    "scale": 0.1,
    "offset": 25,
    "linear_terms": [{"id": 7, "coeff": -10}, {"id": 3, "coeff": 30}],
    "quadratic_terms": [
        {"id_tail": 7, "id_head": 3, "coeff": -40},
        {"id_tail": 3, "id_head": 7, "coeff": -5},
    ],
}
DIMOD = {
    "type": "BinaryQuadraticModel",
    "variable_type": "BINARY",
    "num_variables": 2,
    "num_interactions": 1,
    "variable_labels": ["a", "b"],
    "offset": 2.5,
    "linear_biases": [-1, 3],
    "quadratic_head": [1],
    "quadratic_tail": [0],
    "quadratic_biases": [-4.5],
}


def as_json(content, **changes):
    """With one key on each line."""
    members = (f'"{key}": {json.dumps(value)}' for key, value in (content | changes).items())
    return "{" + ",\n".join(members) + "}"


def bqm(twin=-4.5, tail=b"", version=1, **changes):
    types = {"dtype": "float32", "itype": "uint16", "ntype": "uint64", "vartype": "BINARY"}
    header = json.dumps(types | {"shape": [2, 1], "variables": ["a", "b"]} | changes).encode()
    body = struct.pack("<fQfQfHfHf", 2.5, 0, -1, 1, 3, 1, -4.5, 0, twin)
    return b"DIMODBQM" + struct.pack("<BBI", version, 0, len(header)) + header + body + tail


SPELLINGS = {
    "lp": LP,
    "lp-utf16-crlf": LP.replace("\n", "\r\n").encode("utf-16"),
    "lp-pasted": "\ufeff# mine\n"
    + LP.replace(" ", "\u00a0").replace("-", "\u2212").replace("Subject\u00a0To", "st"),
    "lp-dense": "MIN 1.25-a+3b-[9a*b-2b^2+2b*b]/2+125e-2\ns.t.\nbin b a\nend",
    "lp-broken": "\\ c\nminimum\nobj :\n-\na + 3\nb + [ \\ c\n- 9 a\n* b\n]\n/\n2 + 2.5\n"
    "binary\na\nb\nEnd",
    "lp-subscripts": LP.replace(" a", " x[0,1]").replace(" b", " x[1]"),
    "lp-generals": LP.replace(
        "Binaries\n a b", "Bounds\n0 <= a <= 1 b =< 1.5\nGenerals\na b\nSemi-Continuous"
    ),
    "lp-wide-bounds": LP.replace("Binaries", "Bounds\n a free\n +inf >= b >= -Infinity\nBinaries"),
    "lp-fixed": "min\n - a + 1.25 k + [ 3 k * b - 9 a * b + 8 a * z ]/2\n"
    "bounds\n k = 2\n z <= 0.5\nbin\n a z b\nend\n",
    "lp-trivial-rows": LP.replace("2.5", "5 k").replace(
        "To\n", "To\n c1:\n +4 k\n = 2\n 0 a + 0 b >= -1\n c3: - a + 1 >= 0\n"
    ),
    "mps": MPS,
    "mps-markers": MPS.replace(" BV B  a\n", "")
    .replace("    a  o", "* c\n M 'MARKER' 'INTORG'\n a o")
    .replace("RHS\n", " M 'MARKER' 'INTEND'\nRHS\n"),
    "mps-qmatrix": MPS.replace("QUADOBJ", "QMATRIX\n b a -4.5\n a a 2").replace("-1", "-2"),
    "mps-fixed": MPS.replace("RHS\n    R  o  -2.5", " k o 5").replace(
        "BOUNDS", "BOUNDS\n FX k 0.5"
    ),
    "qplib": QPLIB,
    "qplib-comments": "! title\n" + QPLIB.replace("\n", "  words, and more\r\n"),
    "qplib-decimal-commas": QPLIB.replace("-9", "-9,0").replace("2.5", '"2,5"'),
    "bqpjson": as_json(BQPJSON, metadata={"variable_type": "x"}),
    "bqpjson-utf16": as_json(BQPJSON).encode("utf-16"),
    "dimod": as_json(DIMOD),
    "dimod-bom": "\ufeff\n" + as_json(DIMOD, variable_labels=[["é", 1], 0.5]),
    "bqm-1": bqm(),
    "bqm-2": bqm(version=2, variables=False),
    "bqm-2-labels": gzip.compress(
        bqm(version=2, variables=True, tail=b'VARS\x09\0\0\0["\xc3\xa9", 1]')
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_files_as_people_save_them(name):
    path = write("p", SPELLINGS[name])
    done = run(path, *FIXTURES, "--json", "--quiet", "--solver", "probe", "-o", "mode=sample")
    (record,) = done.records
    assert [value for value, _ in record["histogram"]] == [0, 1.5, 2.5, 5.5]
    assert (record["problem"], record["sense"], done.err) == ("qubo", "min", "")


def bounded(bounds):
    return LP.replace("Binaries", f"Bounds\n {bounds}\nBinaries")


FAULTS = [
    (LP.replace(" a b\n", " a\n"), "p:2:15: the variable 'b' is continuous"),
    (LP.replace("Binaries", "Generals"), "p:2:9: the variable 'a' is an integer"),
    (MPS.replace(" BV B  b", " UP B  b 1"), "p:11:2: the variable 'b' is continuous"),
    (MPS.replace(" BV B  b", " UI B  b 2"), "p:11:2: the variable 'b' is an integer"),
    (MPS.replace("ENDATA", " b a -4.5\nENDATA"), "p:14:2: this pair is listed twice"),
    (MPS.replace("ENDATA\n", ""), "p:14:1: the file ends; expected ENDATA"),
    (bounded("a >= 2"), "has bounds that allow neither 0 nor 1"),
    (LP.replace("]/2", "]"), "p:2:32: expected /2 after the bracket"),
    (LP.replace("a * b", "a * b * a"), "p:2:30: a product must have two variables"),
    (LP.replace("a * b", "a^3"), "p:2:26: expected the power 2, not '3'"),
    (LP.replace("3 b", "3 b * a"), "p:2:17: a product must have two variables"),
    (LP.replace("+ 3 b", "3 b"), "p:2:11: expected + or -, not '3'"),
    (LP.replace("3 b", "3,5 b"), "p:2:14: numbers in LP files have a decimal point"),
    (LP.replace("3 b", "3e999 b"), "p:2:13: '3e999' is too large"),
    (LP.replace("End\n", ""), "p:6:1: the file ends; expected End"),
    (LP.replace("3 b", "3 gen"), "p:2:15: 'gen' is a keyword"),
    ("// mine\n" + as_json(BQPJSON), "p:1:1: this is not valid JSON"),
    (LP + LP, "p:7:1: expected nothing after End"),
    ("max: 3x + 2y;\nbin x, y;\n", "p:1:4: this looks like lp_solve's format"),
    (QPLIB.replace("QBB", "QXB"), "p:2:1: expected the type"),
    (QPLIB.replace("2.5", "2,5"), "p:10:3: this line has 2 fields; expected 1: the constant"),
    (QPLIB.replace("1\n1 -1", "2\n1 -1\n1 4"), "p:10:1: this index is listed twice"),
    (QPLIB.replace("2 b", "2 a"), "p:18:3: the label 'a' is used twice"),
    (QPLIB[: QPLIB.index("2.5")], "p:9:5: the file ends; expected the constant"),
    (as_json(BQPJSON, variable_domain="integer"), 'p:2:1: "variable_domain" must be spin or'),
    (as_json(BQPJSON, variable_ids=[7, 3, 7]), "p:3:24: the label '7' is used twice"),
    (as_json(BQPJSON, variable_ids=[7]), 'p:6:44: the id 3 is not in "variable_ids"'),
    (as_json(BQPJSON, scale=-1), 'p:4:1: "scale" must not be negative'),
    (as_json(BQPJSON, offset="1"), 'p:5:1: "offset" must be a number'),
    (as_json(BQPJSON, constraints=[{}]), "p:8:1: the problem has constraints"),
    (as_json(BQPJSON, offset=float("nan")), "p:5:13: this is not valid JSON"),
    (as_json(BQPJSON).replace('"scale"', '"offset"'), "p:5:8: this is not valid JSON: duplicate"),
    (as_json(DIMOD, type="QuadraticModel"), "p:1:2: this is a QuadraticModel"),
    (as_json(DIMOD, variable_type="INTEGER"), 'p:2:1: "variable_type" must be SPIN or BINARY'),
    (as_json(DIMOD, variable_labels=[1, "1"]), "p:5:24: the label '1' is used twice"),
    (as_json(DIMOD, variable_labels=[1, 2**60]), "p:5:24: a label must be a string, a number"),
    (as_json(DIMOD, linear_biases=[1]), 'p:7:1: "linear_biases" has 1 items; expected 2'),
    (as_json(DIMOD, quadratic_head=[2]), "p:8:20: a position must be a whole number from 0 to 1"),
    (as_json(DIMOD, quadratic_head=[0]), "p:9:20: head and tail must differ"),
    (as_json(DIMOD, version={"bqm_schema": "1.0.0"}), "p:11:13: this is schema 1.0.0"),
    (b"DIMODQM\1\0\0\0\0\0", "p:1:1: this is another of dimod's models"),
    (bqm(version=3), "p:1:9: this is version 3"),
    (bqm()[:-1], "the file is cut short"),
    (bqm()[:20], "p:1:11: the file is cut short"),
    (bqm(tail=b"x"), "the file goes on after the model"),
    (bqm(twin=1), "the pair (0, 1) is not stored alike at both ends"),
    (bqm(dtype="object"), 'p:1:16: "dtype" must be one of'),
    (bqm(variables=["a"]), "expected a label for each variable"),
]


@pytest.mark.parametrize(("content", "message"), FAULTS, ids=range(len(FAULTS)))
def test_a_bad_file_gets_its_place_and_cause(content, message):
    assert message in run("--solver", "selby", write("p", content), status=2).err


def test_a_title_is_not_taken_for_an_lp_file():
    (record,) = solve(write("p", "Max cut of a pair\n2 1\n1 2 3\n"))
    assert (record["problem"], record["objective"]) == ("maxcut", 3)


def test_only_a_cut_has_its_linear_terms_summed_again():
    def least(linear, last):
        pairs = f"0 4 0.2\n0 5 -0.2\n4 4 -0.1\n5 5 {last}\n4 5 0\n"
        path = write("p", f"# vartype=BINARY\n0 0 {linear}\n{pairs}")
        return solve(path, *FIXTURES, solver="probe")[0]["objective"]

    assert least(-5e-17, "0.09999999999999998") == -0.1
    assert least(-5e-17, 0.09) == -0.11000000000000005
    assert least(-5e-14, 0.1) == -0.10000000000005


def export(name, files="problem.coo", status=0, **keys):
    content = {
        "instances": {"files": files, **keys},
        "solve": probe("sample"),
        "compare": {"use": "export", "format": name},
    }
    done = experiment(content, "--json", status=status)
    return done, next(Path("results/e/instances/files").iterdir(), None)


def write_random(labels, weight):
    rng = random.Random(1)
    terms = [(rng.choice(labels[1:]), rng.choice(labels[1:]), weight(rng)) for _ in range(20)]
    path = write_coo([(labels[0], labels[0], 0), *terms], vartype="")
    path.write_text("# chimera-offset=-7.3\n" + path.read_text())


KINDS = [(p, s) for p in ("ising", "qubo", "maxcut") for s in ("min", "max")]
HELD = [(name, *kind) for name in ("lp", "mps", "qplib") for kind in KINDS] + [
    (name, problem, "min")
    for name in ("bqpjson", "dimod-json", "dimod-bqm", "matrix", "dict")
    for problem in ("ising", "qubo")
]
HELD += [("qs", "qubo", "min")]


@pytest.mark.parametrize(("name", "problem", "sense"), HELD)
def test_a_written_file_has_the_same_objectives(name, problem, sense):
    numbers = {"bqpjson": [0, 2, 3, 5, 8, 13], "qs": [1, 2, 3, 4, 5, 6]}
    labels = numbers.get(name, ["u", "v", "w", "x1", "x2", "y_"])
    write_random(labels, lambda rng: rng.randint(-99, 99) / 10)
    done, path = export(name, problem=problem, sense=sense)
    (before,), (after,) = done.records, solve(path, *FIXTURES, solver="probe", mode="sample")
    keys = ("instance", "sense", "histogram")
    assert [after[key] for key in keys] == [before[key] for key in keys]
    assert {k: v > 0 for k, v in after["state"].items()} == {
        k: v > 0 for k, v in before["state"].items()
    }
    assert read_problem(path, name).value(after["state"]) == after["objective"]
    assert ("has no spins" in done.err) == (problem == "ising" and after["problem"] == "qubo")


@pytest.mark.parametrize("name", ["bqpjson", "dimod", "dimod-bqm"])
def test_a_writer_names_what_it_would_lose(name):
    write_coo([(0, 4, 1)])
    done, path = export(name, status=1, sense="max")
    assert "would lose that this is ising with the sense max" in done.err and path is None


@pytest.mark.parametrize(
    ("name", "labels", "written", "warning"),
    [
        ("lp", [0, 4], ["0", "4"], "no safe names"),
        ("mps", ["a", "b"], ["a", "b"], None),
        ("qplib", [0, 4], ["0", "4"], None),
        ("qplib", ["a b", "c"], ["1", "2"], "numbered in order from 1"),
        ("bqpjson", ["a", "b"], ["0", "1"], "numbered in order from 0"),
        ("dimod", ['é"\n', "007"], ['é"\n', "007"], None),
    ],
)
def test_labels_are_kept_or_the_user_is_told(name, labels, written, warning):
    done, path = export(name, str(write("p", as_json(DIMOD, variable_labels=labels))))
    assert list(solve(path, *FIXTURES, solver="probe")[0]["state"]) == written
    assert warning in done.err if warning else "warning" not in done.err


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("name", ["dimod", "dimod-bqm"])
def test_a_model_passes_to_and_from_dimod(name, vartype):
    dimod = pytest.importorskip("dimod")
    model = dimod.generators.gnp_random_bqm(["é", 3, (1, "é"), -2, 0.5], 0.8, vartype, 1)
    is_json = name == "dimod"
    write("p", json.dumps(model.to_serializable()) if is_json else model.to_file().read())
    done, path = export(name, "p")
    energies = sorted(dimod.ExactSolver().sample(model).record.energy)
    assert [value for value, _ in done.records[0]["histogram"]] == pytest.approx(energies)
    if is_json:
        copy = dimod.BQM.from_serializable(json.loads(path.read_text()))
    else:
        copy = dimod.BQM.from_file(path.read_bytes())
    assert copy.is_almost_equal(model, places=12)


def test_dimod_reads_the_lp_files():
    dimod = pytest.importorskip("dimod")
    write_random(list("uvwxyz"), lambda rng: rng.gauss(0, 1e-9))
    done, path = export("lp", problem="qubo")
    (record,) = done.records
    energy = dimod.lp.loads(path.read_text()).objective.energy(record["state"] | {"Constant": 1})
    assert energy == pytest.approx(record["objective"], rel=1e-15)
