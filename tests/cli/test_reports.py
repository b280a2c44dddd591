import csv
import re
from pathlib import Path

from tests.support.problems import SQUARE, experiment, probe, write, write_coo


def table_rows(text):
    header, *rows = (re.split(r"  +", line) for line in text.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_summary_counts_every_run():
    write_coo(SQUARE, "a.coo")
    write_coo([(0, 1, 2), (0, 4, 2), (1, 4, 2)], "b.coo")
    write("known.tsv", "file\tobjective\nb.coo\t-4\n")
    content = {
        "instances": {"files": "*.coo", "known": "known.tsv"},
        "solve": [
            probe("exact", repeat=2),
            "selby",
            probe("echo", **{"as": "up"}),
            probe("fail", **{"as": "bad"}),
        ],
        "compare": {"use": "summary", "runs": False},
    }
    columns = (
        "solver",
        "instances",
        "runs",
        "proved",
        "best",
        "skipped",
        "failed",
        "mean dev %",
        "max dev %",
    )
    assert [
        " ".join(row[c] for c in columns) for row in table_rows(experiment(content, status=1).out)
    ] == [
        "probe 2 4 4 2 0 0 25.000 50.000",
        "selby 2 2 0 1 1 0 0.000 0.000",
        "up 2 2 0 0 0 0 225.000 250.000",
        "bad 2 2 0 0 0 2 - -",
    ]


def test_the_summary_is_the_default_and_yields_to_json():
    content = {"instances": {"generate": {"use": "mgw", "size": 1}, "count": 3}}
    assert table_rows(experiment(content).out)[0]["instances"] == "3"
    assert experiment(content, "--json").out == ""


def test_csv_equals_the_records_and_keeps_names_as_text():
    content = {
        "instances": {"set": '=1+1,"x"\n', "files": str(write_coo(SQUARE))},
        "solve": [{"use": "selby", "as": "@me"}, probe("fail")],
        "compare": {"use": "csv", "file": "tables/all.csv"},
    }
    records = experiment(content, "--json", status=1).records
    with open("results/e/tables/all.csv", newline="") as file:
        solved, failed = csv.DictReader(file)
    assert (solved["set"], solved["solver"]) == ('\'=1+1,"x"\n', "'@me")
    for key in ("objective", "energy", "seconds", "seconds_to_best", "cpu_seconds", "seed"):
        assert float(solved[key]) == records[0][key]
    assert (failed["status"], failed["objective"], failed["message"]) == ("failed", "", "as asked")


def test_names_cannot_lead_a_write_outside_the_output_folder():
    sets = [
        {"set": name, "generate": {"use": "mgw", "size": 1}}
        for name in ("../../up", "a/b", "a_b", "..")
    ]
    experiment({"name": "../escape", "instances": sets, "compare": "export"})
    written = [path for path in Path().rglob("*") if path.is_file() and path.name != "e.yaml"]
    assert len(written) == 4
    assert {path.parent.parent for path in written} == {Path("results/_._escape/instances")}
