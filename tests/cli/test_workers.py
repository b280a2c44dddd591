"""A solver that misbehaves costs its own run alone."""

import subprocess
import time
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, SQUARE, experiment, probe, steps, write_coo
from tests.support.program import PROGRAM, environment


def assert_ends(process):
    for _ in range(1000):
        try:
            if Path(f"/proc/{process}/stat").read_text().split(") ")[1][0] == "Z":
                return
        except OSError:
            return
        time.sleep(0.01)
    pytest.fail(f"the process {process} lives on")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (probe("crash"), "crashed: Segmentation fault"),
        (probe("exit"), "ended its process with status 0"),
        (probe("hog", memory_limit="64M"), "memory_limit is 64M"),
        (probe("bad-state"), "not all -1 or 1"),
        (probe("silent"), "without reporting a state"),
        (probe("fail"), "as asked"),
        (probe("claim", bound=5), "a bound that a known state contradicts"),
        (probe("claim", bound=99, transform="mirror"), "a bound that a known state contradicts"),
    ],
)
def test_a_fault_fails_one_run(step, message):
    failed, other = steps(step, "selby", status=1)
    assert (failed["status"], failed["objective"], failed["state"]) == ("failed", None, None)
    assert message in failed["message"]
    assert other["objective"] == -4.5


def test_the_same_appetite_is_fine_without_a_limit():
    assert steps(probe("hog"))[0]["status"] == "feasible"


@pytest.mark.parametrize("order", [1, -1])
def test_a_false_optimal_falls_to_another_runs_state(order):
    records = steps(*[probe("claim"), {"use": "selby"}][::order], status=1)[::order]
    assert [r["status"] for r in records] == ["failed", "feasible"]
    assert "its bound was 4.5, and selby reached -4.5" in records[0]["message"]
    assert not any('"optimal"' in path.read_text() for path in Path("results/e/records").iterdir())


def test_a_wide_tolerance_excuses_no_false_bound():
    assert steps(probe("claim", tolerance=20), "selby", status=1)[0]["status"] == "failed"


def test_a_stored_false_optimal_falls_too():
    assert steps(probe("claim"))[0]["status"] == "optimal"
    assert steps(probe("claim"), "selby", status=1)[0]["status"] == "failed"


def test_a_solver_that_hangs_is_killed_and_keeps_its_state_and_bound():
    (record,) = steps(probe("hang", time_limit="200ms", bound=-6.5))
    assert (record["status"], record["objective"], record["bound"]) == ("feasible", 4.5, -6.5)
    assert record["stopped_by"] == "time_limit" and "killed" in record["message"]


def test_standard_output_carries_results_alone():
    done = experiment(
        {
            "instances": {"files": str(write_coo(SQUARE))},
            "solve": [probe("chatter"), probe("echo")],
        },
        "--json",
    )
    assert len(done.records) == 2
    assert "chatter\n" in done.err and "warning: from the worker" in done.err


def test_a_solvers_children_end_with_it():
    assert_ends(steps(probe("fork"))[0]["statistics"]["child"])


def test_workers_die_with_the_host():
    command = [PROGRAM, *FIXTURES, "--solver", "probe", "-o", "mode=hang", write_coo(SQUARE)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment()) as host:
        worker = int(host.stderr.readline().split()[-1])
        host.kill()
    assert_ends(worker)


def test_the_journal_survives_a_kill():
    assert steps(probe("journal"), status=1)[0]["status"] == "failed"
    assert steps(probe("journal"))[0]["statistics"]["journal_length"] == len("job 17\n")
    assert not list(Path("results").rglob("*.journal"))
