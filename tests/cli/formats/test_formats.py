import random
from pathlib import Path

import pytest

from tests.support.problems import (
    FIXTURES,
    all_states,
    experiment,
    objective,
    optimum,
    random_terms,
    read_coo,
    write,
    write_coo,
)
from tests.support.program import run, solve

CLEAN = "# vartype=SPIN\n0 4 1.5\n4 1 -0.25\n1 1 1200\n"
SPELLINGS = {
    "bom": "\ufeff" + CLEAN,
    "utf16": CLEAN.encode("utf-16"),
    "utf16-big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no-final-newline": CLEAN.rstrip(),
    "tabs-and-blanks": "\n" + CLEAN.replace(" ", " \t").replace("\n", "  \n\n"),
    "commas": "# vartype=SPIN,,\n0,4,1.5\n4, 1, -0.25\n,,\n1,1,1200,\n",
    "decimal-commas": "sep=;\n# vartype=SPIN\n0;4;1,500\n4 1 -0,25\n1;1;1200\n",
    "quotes": '"# vartype=SPIN"\n"0","4","1,5"\n"4","1","-0,25"\n"1","1","1200"\n',
    "headings": "My problem\n# vartype: spin\ni,j,weight\n0 4 1.5\n4 1 -0.25\n1 1 1200\n",
    "named-columns": "# vartype=SPIN\n,Weight,note,u,v\n0,1.5,a b,0,4\n1,-.25,,4,1\n2,1200,,1,1\n",
    "comments": CLEAN.replace("1.5", "1.5 # strong") + "% the end\n// really\n",
    "pasted": CLEAN.replace(" 1", "\u00a01").replace("-", "\u2212"),
    "numpy": "# vartype=SPIN\n0.0e+00 4.0e+00 1.5e+00\n4.0 1.0 -2.5e-01\n01 1 1.2e+03\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_coo_as_people_save_it(name):
    (record,) = solve(write("p.txt", SPELLINGS[name]))
    assert (record["objective"], record["state"]) == (-1201.75, {"0": 1, "1": -1, "4": -1})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "0 5\n", "p:5:4: this line has 2 fields; expected 3"),
        (CLEAN + "0 5 1 1\n", "p:5:7: this line has 4 fields"),
        (CLEAN + "0,,5,1\n", "p:5:1: this line has an empty field"),
        (CLEAN + "0 5 1.o\n", "p:5:5: '1.o' is not a number"),
        (CLEAN + "0 5 nan\n", "p:5:5: 'nan' is not a number"),
        (CLEAN + "0 0.5 1\n", "p:5:3: a variable is a whole number or a name"),
        (CLEAN + "0 5 1,5\n", "p:5:5: '1,5' has another decimal mark"),
        (CLEAN + "total 1\n", "p:5:8: this line has 2 fields"),
        (CLEAN + "# vartype=BINARY\n", "p:5:11: an earlier line gave another vartype"),
        (
            "# vartype=SPIN\n0 4 1,200\n",
            "p:2:5: the comma in '1,200' may mark decimals or thousands",
        ),
        ("# vartype=INTEGER\n0 4 1\n", "p:1:11: vartype must be SPIN or BINARY"),
        ("# vartype=SPIN\nweight,a,b\n1,0,4\n", "p:2:1: the columns must be"),
        ("weight,i,j\n1,5,0,4\n", "p:2:7: this row has more columns than the header"),
        ("weight,i,j\n1,,4\n", "p:2:4: this row lacks its variable"),
        ("a b 1O\nb c 1\n", "p:1:3: this line names a variable, but is not"),
        ("a 1\na b 1\n", "p:1:1: this line names a variable, but is not"),
        ("J,i,j\n-1,0,4\n", "p:1:1: the columns must be"),
        ("Instance number 5\n" + CLEAN + "0 0 1\n", "p:1:1: this may be a title or a term"),
        (
            "# vartype=SPIN\n0 4 1e308\n0 5 1e308\n",
            "p:1:1: the weights must be numbers whose sizes sum",
        ),
        ("0 4 1\n", "p:1:1: the file does not say what problem it holds; give --problem"),
        ("1 2 3 4\n", "p:1:1: the format is not recognised"),
        (bytes(range(256)), "p:1:1: this is not text in UTF-8"),
        (
            "2 2\n0 0 0 0 0 0 1 0 1\n0 2 0 0 0 0 1 0 1\n",
            "p:3:3: y must be a whole number from 0 to 1, not '2'",
        ),
        ("2 2\n0 0 1 0 1 0 1 0 1\n", "p:2:9: no coupler joins these vertices"),
        (
            "9999 9999\n0 0 0 0 0 0 1 0 1\n",
            "p:1:1: the width must be a whole number from 1 to 1024",
        ),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(content, message):
    assert message in run("--solver", "selby", write("p", content), status=2).err


def test_a_file_past_the_limit_is_refused_unread():
    with open("huge", "wb") as file:
        file.truncate(2**30 + 1)
    assert (
        "huge: the file is larger than the limit of 1024 MiB"
        in run("--solver", "selby", "huge", status=2).err
    )


def test_what_the_file_says_cannot_be_contradicted():
    done = run("--solver", "selby", "--problem", "qubo", write("p", CLEAN), status=2)
    assert "holds a problem of the kind ising, but qubo was asked for" in done.err


@pytest.mark.parametrize("problem", ["ising", "qubo", "maxcut"])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_each_problem_and_sense_equals_enumeration(problem, sense):
    rng = random.Random(problem + sense)
    terms = [
        (rng.choice("abcdeé"), rng.choice("abcdeé"), rng.randint(-30, 30) / 10) for _ in range(16)
    ]
    (record,) = solve(
        write_coo(terms, vartype=""),
        *FIXTURES,
        "--problem",
        problem,
        "--sense",
        sense,
        solver="probe",
    )
    value = optimum(terms, problem, sense)
    assert objective(terms, record["state"], problem) == value
    assert (record["objective"], record["bound"]) == (float(value), float(value))
    assert (record["problem"], record["sense"], record["status"]) == (problem, sense, "optimal")
    # H is the objective less its mean over all states, scaled and signed.
    values = [objective(terms, state, problem) for state in all_states(terms, problem)]
    scale = (2 if problem == "maxcut" else 1) * (1 if sense == "min" else -1)
    assert record["energy"] == float(scale * (value - sum(values) / len(values)))


@pytest.mark.parametrize("huge", ["1e9", "1e17"])
def test_a_qubo_without_a_unit_keeps_its_small_terms(huge):
    terms = [(0, 4, huge), (0, 0, "0.123456789"), (4, 4, "-0.2345678912"), (8, 8, "-1e4")]
    path = write_coo(terms, vartype="BINARY")
    for record in solve(path, *FIXTURES, solver="probe", mode="random", repeat=12, tolerance=0):
        assert record["objective"] == float(objective(terms, record["state"], "qubo"))
        assert "tolerance" not in record
    assert sorted(float(w) for *_, w in read_coo(export("coo")[1])) == sorted(
        float(w) for *_, w in terms
    )


def test_unit_snaps_rounded_weights():
    path = write_coo([(0, 4, 0.013333), (0, 0, 0.026667), (4, 4, -0.946667)])
    assert solve(path)[0]["objective"] == -0.986667
    assert solve(path, "--unit", "1/75")[0]["objective"] == 74 / -75
    assert (
        "the weight 0.013333 is not near"
        in run("--solver", "selby", "--unit", "1/40", path, status=2).err
    )


def test_selby_coordinates_become_qubit_numbers():
    content = (
        "# a comment\n2 2 -9\n0 1 0 2  1 1 0 2  -3\n1 0 1 3  1 1 1 3  -1\n1 1 1 3  1 1 1 3  2\n"
    )
    (record,) = solve(write("s", content))
    assert set(record["state"]) == {"22", "30", "11", "27"}
    assert (record["problem"], record["objective"]) == ("qubo", -3)


def export(name, status=0, **set_keys):
    content = {
        "instances": {"files": "problem.coo", **set_keys},
        "compare": {"use": "export", "format": name},
    }
    return experiment(content, status=status), Path(f"results/e/instances/files/problem.{name}")


@pytest.mark.parametrize(("problem", "vartype"), [("ising", "SPIN"), ("qubo", "BINARY")])
@pytest.mark.parametrize("divisor", [1, 20])
def test_writers_keep_the_objective_of_every_state(problem, vartype, divisor):
    rng = random.Random(divisor)
    terms = random_terms(rng, (2, 2), lambda: rng.randint(-9, 9) / divisor, spins=8)
    write_coo(terms, vartype=vartype)
    written = read_coo(export("coo")[1])
    assert all(
        objective(written, s, problem) == objective(terms, s, problem)
        for s in all_states(terms, problem)
    )
    selby = export("selby")[1]
    weights = [line.split()[-1] for line in selby.read_text().splitlines() if line[0] != "#"]
    assert len(weights) > 1 and all(weight.lstrip("-").isdigit() for weight in weights)
    before, after = (
        solve(path, *FIXTURES, solver="probe", mode="sample")[0] for path in ("problem.coo", selby)
    )
    assert before["histogram"] == after["histogram"]


def test_the_first_line_that_is_written_is_no_title():
    write_coo([("a", "b", 1), (1, 2, 1), ("a", "b", 1)])
    assert solve(export("coo")[1])[0]["objective"] == -3


def test_coo_keeps_awkward_labels_and_digits():
    write("problem.coo", '# vartype=SPIN\n"a b" "c,""d""" 1e-12\né é 0.1234567890123456\n')
    (record,) = solve(export("coo")[1], *FIXTURES, solver="probe")
    assert set(record["state"]) == {"a b", 'c,"d"', "é"}
    assert record["objective"] == -0.1234567890133456


@pytest.mark.parametrize(("name", "extension"), [("coo", "coo"), ("matrix", "csv")])
def test_a_written_label_keeps_a_byte_order_mark(name, extension):
    write("problem.coo", '# vartype=SPIN\n"\ufeffa" a 1\n')
    (record,) = solve(export(name)[1].with_suffix(f".{extension}"))
    assert (set(record["state"]), record["objective"]) == ({"\ufeffa", "a"}, -1)


@pytest.mark.parametrize(
    ("name", "terms", "keys", "lost"),
    [
        ("coo", [(0, 4, 1)], {"sense": "max"}, "sense max"),
        ("selby", [(0, 4, 1)], {"sense": "max"}, "maximised"),
        ("selby", [(0, 1, 1), (0, 4, 1), (1, 4, 1)], {}, "the edge (0, 1)"),
        ("selby", [(0, 4, 2**40), (0, 5, 1)], {}, "32-bit"),
    ],
)
def test_a_writer_names_what_it_would_lose(name, terms, keys, lost):
    write_coo(terms)
    done, path = export(name, status=1, **keys)
    assert lost in done.err
    assert list(path.parent.iterdir()) == []


def test_dimod_reads_what_is_written():
    coo = pytest.importorskip("dimod.serialization.coo")
    rng = random.Random(1)
    write_coo(random_terms(rng, (2, 2), lambda: rng.gauss(0, 1e-6)))
    path = export("coo")[1]
    (record,) = solve(path)
    energy = coo.loads(path.read_text()).energy({int(k): v for k, v in record["state"].items()})
    assert energy == pytest.approx(record["objective"], rel=1e-12)


@pytest.mark.parametrize("problem", ["ising", "maxcut"])
def test_a_chimera_graph_is_found_under_any_labels(problem):
    rng = random.Random(problem)
    terms = random_terms(rng, (3, 4), lambda: rng.randint(-9, 9))
    if problem == "maxcut":
        terms = [(u, v if u != v else 96, w) for u, v, w in terms]
    names = [f"spin-{number}" for number in rng.sample(range(1000), 97)]
    renamed = [(names[u], names[v], w) for u, v, w in rng.sample(terms, len(terms))]
    paths = write_coo(terms, "numbered", ""), write_coo(renamed, "named", "")
    numbered, named = solve(*paths, "--problem", problem)
    assert (
        numbered["objective"] == named["objective"] == objective(renamed, named["state"], problem)
    )
