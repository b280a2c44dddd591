"""The files that other people have published, against an independent reading and their values."""

import csv

import pytest

from tests.support.problems import FIXTURES
from tests.support.program import DATA, solve
from tests.support.readers import read_problem

FOLDERS = ("formats", "maxcut", "qubo")
FLAGS = {"qbsolv/bqp50_1.qubo": ("--sense", "max"), "dimod-coo/tmp.qubo": ("--problem", "qubo")}
# The table leaves out the scale and the offset that this file has in comments.
OBJECTIVES = {"qbsolv/001s.qubo": 2.7 * (1.93 - 4.4)}

pytestmark = pytest.mark.skipif(not DATA.exists(), reason="the public data is absent")


def rows_in(*folders):
    tables = [DATA / folder / "values.tsv" for folder in folders]
    return [
        pytest.param(table.parent, row, id=row["file"])
        for table in tables
        if table.exists()
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    ]


def test_the_tables_list_every_file():
    listed = {p.values[0] / p.values[1]["file"].split("#")[0] for p in rows_in(*FOLDERS)}
    present = {path for folder in FOLDERS for path in (DATA / folder).rglob("*") if path.is_file()}
    assert {path.name for path in present - listed} == {"README.md", "values.tsv"}


@pytest.mark.lengthy
@pytest.mark.parametrize(("folder", "row"), rows_in(*FOLDERS))
def test_a_file_equals_an_independent_reading(folder, row):
    file, _, number = row["file"].partition("#")
    words = (folder / file, *FIXTURES, *FLAGS.get(file, ()))
    problem = read_problem(folder / file, row["format"], int(number or 1))
    repeat = 3 if len(problem.terms) < 2000 and not number else 1
    records = solve(*words, solver="probe", mode="random", repeat=repeat)
    records = [record for record in records if record["instance"].partition("#")[2] == number]
    assert len(records) == repeat
    for record in records:
        assert (record["problem"], record["sense"]) == (problem.kind, row["sense"])
        # This file's weights carry noise in their thirteenth digit.
        noise = 1e-11 if file == "lp/random10942_12_2.lp" else 0
        assert record["objective"] == pytest.approx(
            problem.value(record["state"]), rel=noise, abs=0
        )
    if len(records[0]["state"]) <= 25:
        (best,) = solve(*words, solver="probe")
        assert best["objective"] == pytest.approx(
            OBJECTIVES.get(file, float(row["objective"])), abs=1e-6
        )


@pytest.mark.parametrize(("folder", "row"), rows_in("paper"))
def test_selby_solves_the_studys_lp_files(folder, row):
    path = (folder / row["file"]).with_suffix(".lp")
    (record,) = solve(path, target=row["cut"], rounds=20_000)
    assert (record["sense"], record["objective"]) == ("max", float(row["cut"]))
    assert read_problem(path, "lp").value(record["state"]) == pytest.approx(record["objective"])
