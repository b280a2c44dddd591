"""A solver that misbehaves costs its own run alone."""

import signal
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, SQUARE, TRAP, experiment, probe, steps, write_coo
from tests.support.processes import assert_ends, start, wait_until


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (probe("crash"), "crashed: Segmentation fault"),
        (probe("exit"), "ended its process with status 0"),
        (probe("hog", memory_limit="64M"), "memory_limit is 64M"),
        (probe("bad-state"), "not all -1 or 1"),
        (probe("silent"), "without reporting a state"),
        (probe("fail"), "as asked"),
        (probe("scribble"), "damaged message"),
        (probe("claim"), "flips of single spins lead below it"),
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
    records = steps(*[probe("claim"), {"use": "selby"}][::order], terms=TRAP, status=1)[::order]
    assert [r["status"] for r in records] == ["failed", "optimal"]
    assert "its bound was -1.5, and selby reached -4.5" in records[0]["message"]
    assert sum('"optimal"' in p.read_text() for p in Path("results/e/records").iterdir()) == 1


def test_a_wide_tolerance_excuses_no_false_bound():
    assert (
        steps(probe("claim", tolerance=20), "selby", terms=TRAP, status=1)[0]["status"] == "failed"
    )


def test_a_stored_false_optimal_falls_too():
    assert steps(probe("claim"), terms=TRAP)[0]["status"] == "optimal"
    assert steps(probe("claim"), "selby", terms=TRAP, status=1)[0]["status"] == "failed"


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


@pytest.mark.parametrize("mode", ["fork", "daemon", "twin"])
def test_a_solvers_children_end_with_it(mode):
    (record,) = steps(probe(mode))
    assert record["objective"] == 4.5
    assert_ends(record["statistics"]["child"])


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGINT])
def test_a_deaf_solver_and_its_daemon_die_with_the_host(signal_number):
    with start(*FIXTURES, "--solver", "probe", "-o", "mode=deaf", write_coo(SQUARE)) as host:
        processes = host.stderr.readline().split()[-2:]
        host.send_signal(signal_number)
    assert len(processes) == 2
    for process in processes:
        assert_ends(int(process))


def test_a_bundled_solver_dies_with_the_host():
    with start("--solver", "selby", "-o", "target=-99", write_coo(SQUARE)) as host:
        children = Path(f"/proc/{host.pid}/task/{host.pid}/children")
        wait_until(children.read_text)
        worker = int(children.read_text())
        host.kill()
    assert_ends(worker)


def test_the_end_of_one_run_spares_the_children_of_another():
    script = "(setsid sh -c 'sleep 0.5; echo state 1 1 1 1' &) | cat"
    solve = [{"use": "exec", "command": ["sh", "-c", script]}, probe("daemon", repeat=3)]
    content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": solve}
    assert experiment(content, "--json", "--jobs", 2).records[0]["objective"] == 4.5


def test_the_journal_survives_a_kill():
    assert steps(probe("journal"), status=1)[0]["status"] == "failed"
    assert steps(probe("journal"))[0]["statistics"]["journal_length"] == len("job 17\n")
    assert not list(Path("results").rglob("*.journal"))
