"""Lists of models, as a set and for --stream, and reports on printed records."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, experiment, write, write_coo
from tests.support.program import GNU_TIME, PROGRAM, environment, run


def entry(content, keys="{problem: ising}"):
    return f"{len(content.encode())} {keys}\n{content}"


def stream(text, *flags, program=(PROGRAM,)):
    words = [*program, "--stream", "--quiet", *flags]
    done = subprocess.run(words, input=text, capture_output=True, text=True, env=environment())
    parts = done.stdout.split("\n\n")
    assert parts[-1] == ""
    return done, [[json.loads(line) for line in part.splitlines()] for part in parts[:-1]]


def test_each_problem_gets_its_records_and_a_blank_line():
    text = entry("0 1 2\n") + entry("0 0 3\n", "{name: é, problem: qubo, sense: max}")
    text += (
        entry("", f"{{file: {write_coo(SQUARE)}}}") + entry("0 1 x\n") + entry("", "{fomat: coo}")
    )
    done, parts = stream(text + entry("0 1 5\n", ""), "--problem=ising", "-o", "repeat=2")
    assert [len(part) for part in parts] == [2] * 6 and done.returncode == 1
    assert [part[0]["instance"] for part in parts] == ["0", "é", "2", "3", "4", "5"]
    assert [part[1]["objective"] for part in parts] == [-2, 3, -4.5, None, None, -5]
    assert "/dev/stdin#4:1:" in parts[3][0]["message"] and "'format'" in parts[4][0]["message"]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("0 1 2", "ends within this problem"),
        ("99 {}\n0 1 2\n", "ends within this problem"),
        ("no length\n" + entry("0 1 2\n"), "length in bytes"),
        ("9999999999 {}\n", "at most"),
        ("x" * 70_000, "length in bytes"),
    ],
    ids=lambda text: text[:12],
)
def test_a_broken_list_keeps_the_results_before_the_break(rest, cause):
    done, ((first,), (second,)) = stream(entry("0 1 2\n") + rest)
    assert first["objective"] == -2 and cause in second["message"] and done.returncode == 1


def test_a_long_run_in_a_batch_leaves_the_rest_to_others_and_a_store_resumes():
    rows = "".join(f"{u} {v} {(u * v + u) % 7 - 3}\n" for u in range(300) for v in range(u))
    text = 40 * entry("0 1 2\n") + entry(rows) + 40 * entry("0 1 3\n")
    flags = ("-o", "time_limit=0.1", "--jobs=2", "--out=store")
    _, parts = stream(text, *flags)
    assert [record["objective"] for (record,) in parts[:40] + parts[41:]] == [-2] * 40 + [-3] * 40
    assert parts[40][0]["stopped_by"] == "time_limit" and stream(text, *flags)[1] == parts


@pytest.mark.lengthy
@pytest.mark.skipif(not GNU_TIME.exists(), reason="needs GNU time")
def test_a_stream_takes_constant_memory():
    timed = (GNU_TIME, "--format=%M", PROGRAM)
    few, many = (
        int(stream(count * entry("0 1 2\n"), program=timed)[0].stderr) for count in (1500, 9000)
    )
    assert many < few + 500


def test_a_set_reads_again_the_models_that_it_cannot_keep():
    chains = ["".join(f"{v} {v + 1} {k}\n" for v in range(60_000)) for k in range(1, 6)]
    write("list", "".join(entry(chain, f"{{name: m{k}}}") for k, chain in enumerate(chains)))
    write("known.tsv", "file\tobjective\nm4\t-300000\n")
    content = {
        "instances": {"models": "list", "problem": "ising", "known": "known.tsv"},
        "solve": "eliminate",
        "compare": "csv",
    }
    assert [r["objective"] for r in experiment(content, "--json").records] == [
        -60_000 * k for k in range(1, 6)
    ]
    assert Path("results/e/results.csv").read_text().count("-300000,solver") == 1
    write("list", 2 * entry("0 1 1\n", "{name: m4}"))
    assert "two problems have the name 'm4'" in experiment(content, status=2).err


def test_printed_records_give_the_reports_of_their_experiment():
    content = {
        "instances": {"generate": "planted", "grid": {"size": [2, 3]}, "count": 2},
        "solve": {"use": "anneal", "reads": 9, "grid": {"sweeps": [1, 20]}},
        "compare": ["summary", "tts", "scaling"],
    }
    printed = experiment(content).out
    lines = run("--records", "results/e", "--outline").out.splitlines(keepends=True)
    reports = [f"--report={name}" for name in content["compare"]]
    assert run("--report-on", write("all", "".join(lines)), *reports).out == printed
    for kept, cause in (
        (lines[:-1], f":{len(lines)}:1: expected the outline's next"),
        (lines[1:], "an outline"),
    ):
        assert cause in run("--report-on", write("some", "".join(kept)), *reports, status=2).err
    next(Path("results/e/records").iterdir()).write_text("damaged")
    assert len(run("--records", "results/e", "--outline").records) == len(lines) - 2
