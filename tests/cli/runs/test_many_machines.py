"""However the runs are divided, the results are the same."""

import json
import os
import shlex
import time
from pathlib import Path

import pytest

from tests.support import slurm
from tests.support.problems import experiment, probe, without_timings, write
from tests.support.processes import wait_until
from tests.support.program import run

PLAN = {
    "instances": [
        {"set": "chained", "generate": {"use": "mgw", "size": 3}, "count": 4},
        {"set": "free", "generate": {"use": "rfr", "size": 2}},
    ],
    "solve": [
        {"use": "anneal", "reads": 8, "sweeps": 20, "repeat": 4},
        {"use": "selby", "target": "best-known", "sets": "chained"},
    ],
    "compare": ["summary", "csv"],
}


def results(content, *flags, status=0):
    return without_timings(experiment(content, "--json", *flags, status=status).records)


def test_jobs_and_shards_give_the_same_records():
    alone = results(PLAN, "--out", "alone")
    assert results(PLAN, "--out", "two", "--jobs", 2) == alone
    shards = [results(PLAN, "--shard", f"{i}/3") for i in (3, 1, 2)]
    assert sorted(map(json.dumps, sum(shards, []))) == sorted(map(json.dumps, alone))
    assert all(any(r["set"] == "free" for r in shard) for shard in shards)
    assert not Path("results/e/results.csv").exists()
    assert results(PLAN, "--reports-only") == alone and Path("results/e/results.csv").exists()
    assert "0 runs in" in experiment(PLAN).err


def test_a_shard_may_be_empty_and_is_counted_in_a_dry_run():
    assert experiment(PLAN, "--json", "--shard", "90/100").out == ""
    assert "6 of 6 runs to do" in experiment(PLAN, "--shard", "2/4", "--dry-run").out


def test_reports_alone_count_missing_runs_and_repeat_no_failed_one():
    content = {**PLAN, "solve": [{"use": "selby", "rounds": 1}, probe("fail")]}
    done = results(content, "--shard", "1/2", status=1)
    stored = sorted(Path("results/e/records").iterdir())
    records = results(content, "--reports-only", status=1)
    missing = [r for r in records if r.get("message") == "the store has no record of this run"]
    assert [r for r in records if r not in missing] == done and len(missing) == 5
    assert sorted(Path("results/e/records").iterdir()) == stored


@pytest.mark.parametrize(
    ("block", "flags", "message"),
    [
        (None, ["--shard", "0/3"], "--shard must be I/N"),
        (None, ["--shard", "4/3"], "--shard must be I/N"),
        (None, ["--shard", "3"], "--shard must be I/N"),
        (None, ["--shard", "1/3", "--slurm"], "only one of"),
        (None, ["--reports-only", "--force"], "does not go with --force"),
        (None, ["--repeat-older-than", "none"], "--repeat-older-than none: No such file"),
        (None, ["--repeat-older-than", "e.yaml", "--force"], "does not go with --force"),
        ({"partion": "x"}, [], "did you mean 'partition'?"),
        ({"time": "soon"}, [], "time must be a time"),
        ("short", [], "slurm must be a map"),
    ],
)
def test_a_wrong_division_is_refused(block, flags, message):
    assert message in experiment({**PLAN, "slurm": block}, *flags, status=2).err


def test_a_dry_run_shows_the_submission():
    block = {"time": "2h", "memory": "1.5G", "max_parallel": 2, "options": ["--comment=a b"]}
    out = experiment({**PLAN, "slurm": block}, "--slurm", "--dry-run", "--jobs", 3).out
    array, reports = (shlex.split(line) for line in out.splitlines() if line.startswith("sbatch"))
    common = {"--time=120", "--mem=1536M", "--comment=a b"}
    assert common | {"--array=1-8%2", "--cpus-per-task=3"} <= set(array)
    assert common | {"--dependency=afterany:ARRAY"} <= set(reports)
    assert not Path("results").exists()


@pytest.mark.parametrize(
    "words", [["--dependency=afterok:7"], ["--dep", "afterok:7"], ["-d", "7"], ["-dsingleton"]]
)
def test_the_users_dependency_holds_the_array_and_the_reports_wait_for_that(words):
    block = {"options": [*words, "--deadline=now+1hour"]}
    out = experiment({**PLAN, "slurm": block}, "--slurm", "--dry-run").out
    array, reports = (shlex.split(line) for line in out.splitlines() if line.startswith("sbatch"))
    assert array[-2 - len(words) : -1] == block["options"]
    assert reports[4:-1] == ["--deadline=now+1hour", "--dependency=afterany:ARRAY"]


def test_a_requeued_shard_repeats_only_what_it_has_not_yet_forced():
    def start_shard():
        env = {"SLURM_ARRAY_TASK_ID": "1"}
        run("results/e/slurm/shards.sh", program=Path("/bin/sh"), env=env)
        return {path: path.read_text() for path in Path("results/e/records").iterdir()}

    write("bin/sbatch", "#!/bin/sh\necho 1\n").chmod(0o755)
    write("e.yaml", json.dumps({**PLAN, "slurm": {"shards": 1}}))
    run("e.yaml", "--slurm", env={"PATH": "bin"})
    old = start_shard()
    run("e.yaml", "--slurm", "--force", env={"PATH": "bin"})
    os.utime("results/e/slurm/forced", (time.time() - 60,) * 2)
    unreached = set(sorted(old)[:5])
    for path in unreached:
        os.utime(path, (time.time() - 120,) * 2)
    new = start_shard()
    assert {path for path in old if new[path] != old[path]} == unreached
    assert start_shard() == new
    run("e.yaml", "--slurm", "--force", env={"PATH": "bin"})
    assert all(text != new[path] for path, text in start_shard().items())


def test_a_missing_slurm_is_named():
    write("e.yaml", json.dumps(PLAN))
    assert "cannot run sbatch" in run("e.yaml", "--slurm", status=2, env={"PATH": "/nowhere"}).err


@pytest.mark.skipif(
    not slurm.is_possible(), reason="needs Slurm, munge, and a host name that stands for loopback"
)
def test_slurm_gives_the_same_records():
    folder = Path("it's 100%a $(touch x)")
    block = {"shards": 3, "partition": "long", "time": "0:10:00", "memory": "512M"}
    write(f"{folder}/e.yaml", json.dumps({**PLAN, "name": "a b; `touch y`", "slurm": block}))
    os.chdir(folder)
    with slurm.cluster() as env:
        jobs = run("e.yaml", "--slurm", "--json", "--out", "out %j", env=env).records[0]
        shown = slurm.ask(env, "scontrol", "show", "job", str(jobs["shards"]))
        wait_until(lambda: not slurm.ask(env, "squeue", "-h"), 120, pause=0.2)
        write("wrong.yaml", json.dumps({**PLAN, "slurm": {"partition": "none"}}))
        assert "invalid partition" in run("wrong.yaml", "--slurm", env=env, status=2).err
    assert all(word in shown for word in ("Partition=long", "TimeLimit=00:10:00", "512M"))
    lines = Path("out %j/slurm/reports.out").read_text().splitlines()
    records = [json.loads(line) for line in lines if line.startswith("{")]
    assert without_timings(records) == results(PLAN, "--out", "alone")
    assert Path("out %j/results.csv").exists() and len(list(Path().rglob("shard-*.out"))) == 3
    assert not [path for path in Path("..").rglob("*") if path.name in ("x", "y")]


def test_results_are_neither_lost_nor_made_up():
    assert (
        "give --out or --json" in run("--shard", "1/1", "--solver", "auto", "p.coo", status=2).err
    )
    write("e.yaml", json.dumps(PLAN))
    assert (
        "no results to report on" in run("e.yaml", "--reports-only", "--out", "typo", status=2).err
    )
    assert not Path("typo").exists()
