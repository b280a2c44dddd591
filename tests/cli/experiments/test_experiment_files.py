"""Experiments are checked whole before anything runs."""

import re
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, experiment, write, write_coo
from tests.support.program import run

HEAD = "instances:\n  - {set: small, generate: {use: mgw, size: 2}}\n"
BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join(['*' + old] * 9)}]\n"
    for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            HEAD + "solv: selby\n",
            "3:1: unknown key 'solv' for an experiment; did you mean 'solve'?",
        ),
        (HEAD + "solve: selbi\n", "3:8: unknown solver 'selbi'; did you mean 'selby'?"),
        (
            HEAD + "solve: {use: selby, time_limt: 1}\n",
            "3:21: unknown key 'time_limt' for the solver selby; did you mean 'time_limit'?",
        ),
        (
            HEAD + "solve: {use: selby, colour: 1}\n",
            "3:21: unknown key 'colour' for the solver selby; the nearest is",
        ),
        (
            HEAD + "solve: {use: selby, variant: papre}\n",
            "3:30: unknown variant 'papre'; did you mean 'paper'?",
        ),
        (HEAD + "solve: {ues: selby}\n", "3:9: unknown key 'ues'; did you mean 'use'?"),
        (HEAD + "solve: {use: selby, width:2}\n", "3:21: 'width:2' needs a space after the colon"),
        (
            HEAD + "solve: {use: selby, width: 4}\n",
            "3:28: width must be a whole number from 1 to 3, not '4'",
        ),
        (
            HEAD + "solve: {use: selby, width: [1]}\n",
            "3:28: width must be a whole number from 1 to 3, not a list",
        ),
        (
            HEAD + "solve: {use: selby, time_limit: 3 weeks}\n",
            "3:33: time_limit must be a time (such as 250ms",
        ),
        (HEAD + "solve: {use: selby, time_limit: }\n", "time_limit has no value"),
        (
            HEAD + "solve: {use: selby, sets: [smal]}\n",
            "3:28: unknown set 'smal'; did you mean 'small'?",
        ),
        (HEAD + "solve: {use: anneal, timeout: 1}", "did you mean 'time_limit'?"),
        (HEAD + "solve: {use: anneal, num_reads: 1}", "did you mean 'reads'?"),
        (HEAD + "reports: html", "did you mean 'compare'?"),
        (HEAD + "time_limit: 1", "3:1: 'time_limit' belongs in a step of 'solve'"),
        (HEAD + "count: 2", "3:1: 'count' belongs in a set of 'instances'"),
        ("instances: {generate: {use: mgw, count: 2}}", "1:34: 'count' belongs one level up"),
        ("instances: {generate: {use: mgw, grid: {}}}", "1:34: 'grid' belongs one level up"),
        ("instances: {generate: mgw, size: 2}", "1:28: 'size' belongs one level down"),
        ("instances: {generate: {use: mgw, size: [2, 3]}}", "write grid: {size: [...]}"),
        (HEAD + "solve: {use: anneal, sweeps: [1, 2]}", "write grid: {sweeps: [...]}"),
        (HEAD + "solve: {use: anneal, time_limit: [1, 2]}", "write grid: {time_limit: [...]}"),
        (
            HEAD + "solve: {use: anneal, transform: {use: quantize, gamma: [1, 2]}}",
            "write grid: {transform.gamma: [...]}",
        ),
        (HEAD + "transform: {use: quantize, gamma: [1, 2]}", "not a list\n"),
        (
            HEAD + "solve: [selby, {use: anneal, hot: 1, cold: 2}]",
            "3:16: hot (1) must not be below cold (2)",
        ),
        (HEAD + "solve: mine.so", "3:8: cannot load"),
        ("instances: {generate: mgw, grid: {sise: [1]}}", "1:35: unknown key 'sise' for the gen"),
        ("instances: {generate: mgw, grid: {size: [1, 0]}}", "1:45: size must be"),
        (
            "instances: {generate: mgw, grid: {size: [1, 1]}}",
            "earlier set has the name 'mgw[size=1]'",
        ),
        (
            "instances: {generate: {use: mgw, size: 1}, grid: {size: [2]}}",
            "1:51: 'size' cannot be both",
        ),
        ("instances: {generate: mgw, grid: [1]}", "1:34: grid must be a map"),
        (
            "instances: {files: a, grid: {unit: [1]}}",
            "1:29: 'grid' belongs to a set with 'generate'",
        ),
        (HEAD + "solve: {use: selby, grid: {widht: [1]}}\n", "3:28: unknown key 'widht'"),
        (HEAD + "solve: {use: selby, grid: {rounds: [1, 0]}}\n", "3:40: rounds must be"),
        (HEAD + "solve: {use: selby, grid: {width: []}}\n", "3:28: the grid lists no value"),
        (
            HEAD + "solve: {use: selby, target: best-known}\n",
            "3:29: best-known needs an earlier solve step",
        ),
        (
            HEAD + "solve: {use: selby, start: missing.txt}\n",
            "3:28: missing.txt: cannot read the file",
        ),
        (
            HEAD + "solve: {use: selby, transform: quantise}\n",
            "3:32: unknown transform 'quantise'; did you mean 'quantize'?",
        ),
        (
            HEAD + "solve: [{use: selby, as: x}, {use: selby, as: x}]\n",
            "3:47: an earlier solver has the label 'x'",
        ),
        (
            HEAD + "solve: selby\ncompare: {use: export, format: co}\n",
            "4:32: unknown format 'co'; did you mean 'coo'?",
        ),
        (
            HEAD + "solve: selby\ncompare: {use: csv, file: ../x}\n",
            "4:27: file must be a path below the output folder",
        ),
        (HEAD + "seed: 1\nseed: 2\n", "4:1: the key 'seed' is given twice"),
        (HEAD + "seed: -1\n", "3:7: seed must be a whole number of at least 0"),
        (HEAD + "  - {files: nothing-*.coo}\n", "3:13: no such file: nothing-*.coo"),
        (
            HEAD + "  - {files: e.yaml, count: 2}\n",
            "3:28: 'count' belongs to a set with 'generate'",
        ),
        (HEAD + "  - {set: small, generate: mgw}\n", "3:11: an earlier set has the name 'small'"),
        (HEAD + "  - {set: other}\n", "3:5: a set is a map with either"),
        (HEAD + "  - {generate: {use: mgw, faults: nasa-2000}}\n", "did you mean 'nasa-2000q'?"),
        (
            HEAD + "  - {generate: {use: mgw, size: 1, extra_faults: 9}}\n",
            "3:16: extra_faults is 9, but only 8 qubits work",
        ),
        (HEAD + "  - files: *.coo\n", "put quotes round a value that starts with *"),
        (
            "instances:\n\t- x\n",
            "2:1: not valid YAML: found character that cannot start any token "
            "while scanning for the next token; indent with spaces",
        ),
        ("seed:\u00a07\n" + HEAD, "the text has no-break spaces"),
        (HEAD + "---\nseed: 1\n", "4:1: a second YAML document"),
        ("", "1:1: an experiment is a map"),
        ("seed: 1\n", "1:1: an experiment needs at least one set"),
        ("a: &a [*a]\n", "1:8: this alias has no finished anchor"),
        pytest.param("[" * 100_000, "nested more than 32 deep", id="deep"),
        pytest.param(BOMB, "more than 200000 values", id="aliases"),
        pytest.param("#" * (5 << 20), "larger than the limit of 4 MiB", id="large"),
    ],
)
def test_a_mistake_gets_its_place_and_nothing_runs(content, message):
    done = experiment(content, status=2)
    assert message in done.err and done.err.startswith("e.yaml:")
    assert not done.out and not Path("results").exists()


def test_a_bad_file_in_the_last_set_stops_the_first():
    write("bad.coo", "# vartype=SPIN\n0 4 x\n")
    assert "bad.coo:2:5" in experiment(HEAD + "  - {files: bad.coo}\nsolve: selby\n", status=2).err
    assert not Path("results").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_yaml_as_people_type_it(encoding):
    content = """---
instances: {set: größe, generate: {use: mgw, size: 1, field: no}}
solve:
  - &base {use: selby, rounds: 1e1, time_limit: 10 s, memory_limit: 2 GiB}
  - {<<: *base, rounds: 2_0, as: second}
---
"""
    write("e.yaml", content.replace("\n", "\r\n").encode(encoding))
    first, second = run("e.yaml", "--json").records
    assert (first["set"], first["generator"]["options"]["field"]) == ("größe", False)
    assert [r["step"]["options"]["rounds"] for r in (first, second)] == [10, 20]
    assert (second["step"]["time_limit"], second["step"]["memory_limit"]) == (10, 2 << 30)


def test_paths_are_relative_to_the_experiment_and_names_stay_distinct():
    for name in ("a.coo", "a.txt", "b.coo", "c.1", "sub/d.coo", "other/d.coo"):
        write_coo(SQUARE, f"my [data]/{name}")
    write("my [data]/e.yml", "instances: {files: ['[a-c].*', b.coo, '*/d.coo']}\nsolve: selby\n")
    records = run("my [data]/e.yml", "--json").records
    assert [r["instance"] for r in records] == [
        "a.coo",
        "a.txt",
        "b",
        "c.1",
        "other/d.coo",
        "sub/d.coo",
    ]
    assert Path("results/e/records").is_dir()


def test_a_dry_run_prints_the_plan_and_writes_nothing():
    content = HEAD + "solve: [{use: selby, time_limit: 10m, repeat: 3}, {use: selby, as: plain}]\n"
    out = experiment(content, "--dry-run").out
    assert "at most 30 min" in out and "without an estimate add up to 30 min" in out
    assert re.search(r"4 of 4 runs to do, in about [\d.]+ ms", out)
    assert not Path("results").exists()
    limited, plain = experiment(content, "--dry-run", "--json").records
    assert limited["seconds"] == 1800 and 0 < plain["seconds"] < 1
    assert (limited["seconds_of_limits"], plain["seconds_of_limits"]) == (1800, 0)


@pytest.mark.parametrize(
    ("step", "warnings"),
    [
        ("anneal, temperatures: 16", ["'temperatures' has no effect without 'method: tempering'"]),
        ("anneal, temperatures: 8, method: tempering", []),
        ("anneal", []),
        (
            "selby, restart: fresh, grid: {width: [1, 2]}",
            [f"'{key}' has no effect without 'variant: paper'" for key in ("width", "restart")],
        ),
    ],
)
def test_an_option_without_effect_gets_one_warning(step, warnings):
    done = experiment(f"{HEAD}solve: {{use: {step}}}", "--dry-run")
    assert done.err.splitlines() == [f"warning: e.yaml:3:8: {text}" for text in warnings]
