"""Whatever stops a command, the same command carries on to the same results."""

import json
import random
import signal
import time
from pathlib import Path

import pytest

from tests.support.problems import experiment, without_timings, write
from tests.support.processes import start, wait_until
from tests.support.program import PROGRAM, run

RECORDS = Path("results/e/records")


def plan(count):
    return {
        "instances": {"generate": {"use": "mgw", "size": 3}, "count": count},
        "solve": [
            {"use": "anneal", "reads": 32, "sweeps": 300, "repeat": 2},
            {"use": "selby", "target": "best-known"},
            {"use": "lagrange", "certificate": True},
        ],
        "compare": ["csv", "verify"],
    }


def results(content, *flags):
    return without_timings(experiment(content, "--json", "--jobs", 2, *flags).records)


def stored_count():
    return len(list(RECORDS.glob("*.jsonl")))


@pytest.mark.parametrize(
    ("signal_number", "stops"),
    [pytest.param(signal.SIGKILL, 50, marks=pytest.mark.lengthy), (signal.SIGINT, 4)],
)
def test_an_experiment_that_is_stopped_at_random_ends_with_the_same_records(signal_number, stops):
    content, rng = plan(10 + 2 * stops), random.Random(1)
    expected = results(content, "--out", "alone")
    landed = 0
    for _ in range(stops):
        # A background job starts with SIGINT ignored, so that must wait for a first record.
        least = 1 if signal_number == signal.SIGINT else 0
        goal = min(stored_count() + rng.randint(least, 2), len(expected))
        with start("e.yaml", "--quiet", "--jobs", rng.choice([1, 2])) as command:
            wait_until(lambda: stored_count() >= goal, pause=0.0005)  # noqa: B023
            time.sleep(rng.uniform(0, 0.005))
            command.send_signal(signal_number)
            assert "damaged" not in command.communicate()[1]
        landed += command.returncode != 0
    assert landed >= int(0.9 * stops) and stored_count() > 0
    assert results(content) == expected
    assert {p.name for p in RECORDS.glob("*.jsonl")} == {
        p.name for p in Path("alone").rglob("*.jsonl")
    }


@pytest.mark.parametrize("blocks", [0, 8])
def test_after_a_full_disk_the_same_command_resumes(blocks):
    """A limit on file sizes stands for the disk. The second has room for records alone."""
    content = plan(3)
    expected = results(content, "--out", "alone")
    limited = f'ulimit -f {blocks}; exec "$@"'
    done = run("-c", limited, "sh", PROGRAM, "e.yaml", program=Path("/bin/sh"), status=1)
    assert "cannot write the file: File too large" in done.err
    assert ("the same command resumes" in done.err) == (blocks == 0)
    assert not list(Path("results").rglob(".partial*"))
    assert results(content) == expected


def test_two_commands_on_one_store_agree():
    content = plan(6)
    content["solve"][0] = {"use": "anneal", "time_limit": "5ms", "sweeps": 5}
    write("e.yaml", json.dumps(content))
    commands = [start("e.yaml", "--quiet") for _ in range(2)]
    assert [(c.communicate()[1], c.returncode) for c in commands] == [("", 0), ("", 0)]
    assert "0 runs" in experiment(content).err


def test_a_failure_does_not_replace_what_another_command_has_stored():
    script = (
        "if mkdir first; then while [ ! -e go ]; do sleep 0.01; done; exit 1; fi; echo state $*"
    )
    step = {"use": "exec", "command": ["sh", "-c", script, "sh", *"11111111"]}
    content = {"instances": {"generate": {"use": "mgw", "size": 1}}, "solve": step}
    write("e.yaml", json.dumps(content))
    with start("e.yaml", "--json") as slow:
        wait_until(Path("first").exists)
        stored = run("e.yaml", "--json").out
        write("go", "")
        assert slow.communicate()[0] == stored
    assert run("e.yaml", "--json").out == stored
