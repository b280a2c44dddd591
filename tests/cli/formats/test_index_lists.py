"""rudy, biqmac, qubist, orlib, qbsolv, dimacs and mtx, and gzipped files."""

import gzip
import random
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, SQUARE, experiment, probe, write, write_coo
from tests.support.program import run, solve
from tests.support.readers import INDEX_LISTS, read_problem


def value_of(content, *flags, name="p"):
    done = run(write(name, content), *FIXTURES, "--solver", "probe", "--json", *flags)
    return done.records[0]["objective"], done.err


def test_the_user_then_the_extension_decides():
    content = "3 2\n1 2 -1\n2 2 -4\n"
    for flags, name, expected in (
        ((), "p.qh", -5),
        ((), "p.mc.gz", 0),
        (("--problem", "qubo", "--pairs", "once"), "p.qh", -5),
        (("--format", "qubist"), "p.mc", -5),
    ):
        assert value_of(gzip.compress(content.encode()), *flags, name=name)[0] == expected


def test_what_is_passed_over_is_pointed_out():
    assert "p:1:1: this line holds no term" in value_of("My graph\n2 1\n1 2 1\n")[1]


def test_graphs_that_list_both_directions_count_each_edge_once():
    assert (
        value_of("c x\np edge 2 2\ne 1 2\ne 2 1\n")[0]
        == value_of("p col 2 1\ne 1 2\ne 2 1\n")[0]
        == 1
    )
    general = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 3\n2 1 3\n1 1 -9\n"
    assert value_of(general, "--problem", "maxcut")[0] == 3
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
        ("2\n2 1\n1 2 1\n", "fewer instances than the first line announces"),
        ("p qubo 0 4 1 1\n0 0 1\n", "p:1:1: the header announces 2 lines, but there are 1"),
        ("p edge 2 1\nn 1 5\n", "p:2:1: expected an edge"),
        ("p edge 2 2\ne 1 2\ne 1 2\n", "listed twice in the same direction"),
        ("p edge 2 3\ne 1 2\ne 2 1\ne 2 1\n", "listed twice in the same direction"),
        (MTX + "array complex general\n", "p:1:1: expected '%%MatrixMarket matrix', then"),
        (
            MTX + "array real symmetric\n2 2\n0\n2\n",
            "p:2:1: the file ends before row 2 of column 2",
        ),
        (MTX + "coordinate real general\n2 3 0\n", "p:2:3: the matrix must be square"),
        (MTX + "coordinate real general\n2 2 2\n1 2 1\n2 1 5\n", "two different weights"),
        pytest.param(
            gzip.compress(b"3 1\n1 2 1\n")[:-3], "p: the compressed file is damaged", id="cut"
        ),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(content, message):
    assert message in run("--solver", "selby", write("p", content), status=2).err


@pytest.mark.parametrize("name", INDEX_LISTS)
@pytest.mark.parametrize("compressed", [False, True])
def test_a_written_file_has_the_same_objectives(name, compressed):
    rng, problem = random.Random(name), INDEX_LISTS[name][0]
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
    assert read_problem(plain, name).value(after["state"]) == after["objective"]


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
