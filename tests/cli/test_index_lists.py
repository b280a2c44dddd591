"""rudy, biqmac, qubist, orlib, qbsolv, dimacs and mtx, and gzipped files."""

import csv
import gzip
import random
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, SQUARE, experiment, objective, probe, write, write_coo
from tests.support.program import DATA, run, solve

# The problem, and how often a pair counts.
DIALECTS = {
    "rudy": ("maxcut", 1),
    "biqmac-sparse": ("qubo", 2),
    "qubist": ("ising", 1),
    "orlib": ("qubo", 2),
    "qbsolv": ("qubo", 1),
    "dimacs": ("maxcut", 1),
    "matrixmarket": ("maxcut", 1),
}


def published_rows():
    tables = [DATA / folder / "values.tsv" for folder in ("formats", "maxcut", "qubo")]
    return [
        pytest.param(table.parent, row, id=row["file"])
        for table in tables
        if table.exists()
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        if row["format"] in DIALECTS
    ] or [pytest.param(None, None, marks=pytest.mark.skip(reason="the public data is absent"))]


def independent_terms(path, name, number):
    rows = [line.split() for line in path.read_text().splitlines()]
    rows = [row for row in rows if row and row[0][0] not in "#%c"]
    if name == "orlib":
        starts = [i for i, row in enumerate(rows) if len(row) == 2] + [len(rows)]
        rows = rows[starts[number - 1] : starts[number]]
    rows = [[*(row[1:] if name == "dimacs" else row), "1"][:3] for row in rows[1:]]
    return [(u, v, w) for u, v, w in rows for _ in range(DIALECTS[name][1] if u != v else 1)]


@pytest.mark.parametrize(("folder", "row"), published_rows())
def test_public_files_equal_an_independent_reading(folder, row):
    file, _, number = row["file"].partition("#")
    flags = ["--sense", "max"] if file.endswith("bqp50_1.qubo") else []
    record = solve(folder / file, *FIXTURES, *flags, solver="probe", mode="random")[
        int(number or 1) - 1
    ]
    problem = DIALECTS[row["format"]][0]
    terms = independent_terms(folder / file, row["format"], int(number or 1))
    assert (record["problem"], record["sense"]) == (problem, row["sense"])
    assert record["objective"] == float(objective(terms, record["state"], problem))
    assert record["instance"].partition("#")[2] == number
    if len(record["state"]) <= 20:
        assert solve(folder / file, *FIXTURES, solver="probe")[0]["objective"] == float(
            row["objective"]
        )


def value_of(content, *flags, name="p"):
    done = run(write(name, content), *FIXTURES, "--solver", "probe", "--json", *flags)
    return done.records[0]["objective"], done.err


def test_the_user_then_the_extension_then_a_guess_decides():
    content = "3 2\n1 2 -1\n2 2 -4\n"
    value, err = value_of(content)
    assert value == -6 and "read as biqmac, which is a guess" in err
    for flags, name, expected in (
        ((), "p.qh", -5),
        ((), "p.mc.gz", 0),
        (("--problem", "qubo"), "p.qh", -6),
        (("--format", "qubist"), "p.mc", -5),
    ):
        value, err = value_of(gzip.compress(content.encode()), *flags, name=name)
        assert value == expected and "guess" not in err


def test_graphs_that_list_both_directions_count_each_edge_once():
    assert (
        value_of("c x\np edge 2 2\ne 1 2\ne 2 1\n")[0]
        == value_of("p col 2 1\ne 1 2\ne 2 1\n")[0]
        == 1
    )
    general = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 3\n2 1 3\n1 1 -9\n"
    assert value_of(general)[0] == 3
    assert value_of(general, "--problem", "qubo", "--sense", "max")[0] == 0
    symmetric = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n2 1 -3\n1 1 1\n"
    assert value_of(symmetric, "--problem", "qubo")[0] == -5


MTX = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 2\n1 2 1\n", "p:1:1: the header announces 2 lines, but there are 1"),
        ("3 1\n1 2 1\n2 3 1\n", "p:3:1: there are more lines than the header announces"),
        ("3 1\n1 4 1\n", "p:2:3: an index must be a whole number from 1 to 3, not '4'"),
        (
            "1000000000000 1\n1 2 1\n",
            "p:1:1: the number of variables must be a whole number from 0 to 16777216",
        ),
        ("2\n2 1\n1 2 1\n", "fewer instances than the first line announces"),
        ("p qubo 0 4 1 1\n0 0 1\n", "p:1:1: the header announces 2 lines, but there are 1"),
        ("p edge 2 1\nn 1 5\n", "p:2:1: expected an edge"),
        ("p edge 2 2\ne 1 2\ne 1 2\n", "listed twice in the same direction"),
        (MTX + "array real general\n", "p:1:1: expected '%%MatrixMarket matrix coordinate'"),
        (MTX + "coordinate real general\n2 3 0\n", "p:2:3: the matrix must be square"),
        (MTX + "coordinate real general\n2 2 2\n1 2 1\n2 1 5\n", "two different weights"),
        pytest.param(
            gzip.compress(b"3 1\n1 2 1\n")[:-3], "p: the compressed file is damaged", id="cut"
        ),
        pytest.param(gzip.compress(bytes(1 << 20)) * 200, "expands past its limit", id="bomb"),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(content, message):
    assert message in run("--solver", "selby", write("p", content), status=2).err


@pytest.mark.parametrize("name", DIALECTS)
@pytest.mark.parametrize("compressed", [False, True])
def test_a_written_file_has_the_same_objectives(name, compressed):
    rng, problem = random.Random(name), DIALECTS[name][0]
    pairs = rng.sample([(u, v) for v in range(1, 8) for u in range(1, v + 1)], 16) + [(8, 8)]
    terms = [(u, v, 1 if name == "dimacs" else rng.randint(-99, 99) / 10) for u, v in pairs]
    files = {
        "files": str(write_coo(terms, vartype="")),
        "problem": problem,
        **({"sense": "max"} if name == "orlib" else {}),
    }
    content = {
        "instances": files,
        "solve": probe("sample"),
        "compare": {"use": "export", "format": name, "gzip": compressed},
    }
    (before,) = experiment(content, "--json").records
    (path,) = Path("results/e/instances/files").iterdir()
    (after,) = solve(path, *FIXTURES, solver="probe", mode="sample")
    keys = ("instance", "problem", "sense", "histogram", "state")
    assert [after[key] for key in keys] == [before[key] for key in keys]
    plain = write("plain", gzip.decompress(path.read_bytes())) if compressed else path
    assert (
        float(objective(independent_terms(plain, name, 1), after["state"], problem))
        == after["objective"]
    )


@pytest.mark.parametrize(
    ("name", "transform", "status", "message"),
    [
        ("rudy", [], 1, "would lose that this is ising"),
        ("qbsolv", {"use": "convert", "to": "qubo"}, 1, "would lose the constant 3.5"),
        (
            "dimacs",
            {"use": "convert", "to": "maxcut", "keep_objective": False},
            1,
            "would lose the weights",
        ),
        (
            "rudy",
            {"use": "convert", "to": "maxcut", "keep_objective": False},
            0,
            "numbered in order from 1",
        ),
    ],
)
def test_a_writer_names_what_it_would_lose(name, transform, status, message):
    content = {
        "instances": {"files": str(write_coo(SQUARE))},
        "transform": transform,
        "compare": {"use": "export", "format": name},
    }
    assert message in experiment(content, status=status).err
