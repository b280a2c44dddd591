"""The tables and the figure that rest on degeneracies."""

import csv
import math
import statistics
from pathlib import Path

import pytest

from tests.support.problems import experiment, write, write_coo

COUNTING = {"use": "auto", "degeneracy": True}
LATTICES = {
    "set": "square",
    "generate": {"use": "glass", "class": "ran1", "topology": "square"},
    "grid": {"size": [4, 6]},
    "count": 5,
}


def test_entropy_has_the_means_and_errors_of_the_records():
    reports = [{"use": "entropy", "file": "entropy.csv"}, "csv", "html"]
    records = experiment(
        {"instances": LATTICES, "solve": COUNTING, "compare": reports}, "--json"
    ).records
    rows = list(csv.DictReader(Path("results/e/entropy.csv").read_text().splitlines()))
    for row, own in zip(rows, (records[:5], records[5:]), strict=True):
        values = [math.log(int(r["degeneracy"])) / r["size"]["variables"] for r in own]
        assert float(row["entropy"]) == pytest.approx(statistics.mean(values))
        assert float(row["entropy error"]) == pytest.approx(statistics.stdev(values) / 5**0.5)
    assert "entropy / n" in Path("results/e/plots/entropy.svg").read_text()
    assert "Ground states" in Path("results/e/report.html").read_text()
    runs = csv.DictReader(Path("results/e/results.csv").read_text().splitlines())
    assert [run["degeneracy"] for run in runs] == [record["degeneracy"] for record in records]


def test_entropy_says_what_it_needs():
    done = experiment({"instances": LATTICES, "solve": "auto", "compare": "entropy"})
    assert "give a step 'degeneracy: true'" in done.err


def test_the_summary_shows_how_fairly_a_sampler_draws():
    """A frustrated triangle has six ground states. Of 10 reads, 9 are three of those."""
    reads = ["100"] * 5 + ["010"] * 3 + ["011", "111"]
    write("reads.csv", "state\n" + "".join(f"{read}\n" for read in reads))
    content = {
        "instances": {"files": str(write_coo([(0, 1, 1), (1, 2, 1), (0, 2, 1)]))},
        "solve": [COUNTING, {"use": "replay", "file": "reads.csv"}],
    }
    assert experiment(content, "--json").records[1]["multiplicities"] == [[1, 1], [3, 1], [5, 1]]
    *_, row = experiment(content).out.splitlines()
    fair_distinct, evenness = 6 * (1 - (5 / 6) ** 9), (36 / 6) / (10 + 3)
    assert row.split()[2:] == [
        "1",
        "9.0",
        "3.0",
        f"{fair_distinct:.1f}",
        "50.000",
        f"{evenness:.3f}",
    ]
