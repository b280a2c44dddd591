"""Any program as a solver."""

import sys
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, experiment, optimum, read_coo, steps, write, write_coo
from tests.support.processes import assert_ends
from tests.support.program import run

# The variables of SQUARE are 0, 1, 4 and 5.
GROUND = "-1 1 -1 -1"


def shell(script, **keys):
    return {"use": "exec", "command": ["sh", "-c", script], **keys}


def test_states_bounds_and_statistics_come_through():
    script = f"""echo hello; echo state 1 1 1 1; echo bound -9.5; printf 'state {GROUND}\\r\\n'
        echo 'statistic nodes 17'; printf optimal"""
    (record,) = steps(shell(script))
    assert (record["status"], record["objective"]) == ("optimal", optimum(SQUARE))
    assert [(p["objective"], p["bound"]) for p in record["trace"]][:2] == [(4.5, None), (4.5, -9.5)]
    assert record["statistics"] == {"nodes": 17}


def test_samples_make_a_histogram():
    (record,) = steps(shell(f"echo sample 3 1 1 1 1; echo sample 2 {GROUND}; echo read_time 2e-5"))
    assert (record["histogram"], record["seconds_per_read"]) == ([[-4.5, 2], [4.5, 3]], 2e-5)


def test_the_program_gets_the_problem_and_the_runs_keys_and_no_shell():
    write(
        "in here/show.py",
        "import json, os, sys\n"
        "seen = [sys.argv[1:], open(sys.argv[1]).read(), sys.stdin.read()]\n"
        "seen.append(os.environ['CHIMERA_START'])\n"
        "print('statistic seen', json.dumps(seen)); print('state 1 1 1 1')\n",
    )
    write_coo(SQUARE, "in here/p.coo")
    write("in here/start", "1 1 -1 1\n")
    command = (
        f"[{sys.executable}, show.py, {{file}}, '--seed={{seed}}', {{target}}, '$(touch x); *']"
    )
    step = f"{{use: exec, command: {command}, seed: 7, target: -99, start: start}}"
    write("in here/e.yaml", f"instances: {{files: p.coo}}\nsolve: {step}\n")
    (record,) = run("in here/e.yaml", "--json").records
    (path, *words), named, piped, start = record["statistics"]["seen"]
    assert words == ["--seed=7", "-99", "$(touch x); *"] and start == "1 1 -1 1"
    assert named == piped and "0 4 1\n" in named
    assert path.endswith(".coo") and not Path(path).exists()


@pytest.mark.parametrize(
    ("keys", "first_line", "bound"), [({}, "# vartype=SPIN", -5), ({"format": "rudy"}, "3 3", 5)]
)
def test_a_bound_is_in_the_terms_of_the_programs_file(keys, first_line, bound):
    write("cut.txt", "3 3\n1 2 1\n2 3 1\n1 3 3\n")
    script = (
        f'read -r line; echo "statistic line \\"$line\\""; echo state 1 0 0; echo bound {bound}'
    )
    content = {"instances": {"files": "cut.txt", "format": "rudy"}, "solve": shell(script, **keys)}
    (record,) = experiment(content, "--json").records
    assert (record["objective"], record["statistics"]["line"]) == (4, first_line)
    assert record["bound"] == (5 if record["status"] == "feasible" else 4)


def test_names_become_positions():
    (record,) = steps(shell("cat >seen; echo state 1 -1"), terms=[("b", "a", 2), ("b", "b", 1)])
    assert "0 1 2\n" in Path("seen").read_text() and record["state"] == {"b": 1, "a": -1}


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo state 1 1 1 1; exit 3", "sh ended its process with status 3"),
        ("kill -SEGV $$", "sh crashed"),
        ("echo done", "printed no line that starts with 'state'"),
        ("echo; echo state 1 1", "line 2 of the program's output: the state has 2 values"),
        ("echo state 1 1 2 1", "must be -1, 0 or 1, not '2'"),
        ("echo sample 0.5 1 1 1 1", "count must be a whole number"),
        (f"echo state {GROUND}; echo bound -4,9", "expected a number"),
        (f"echo state {GROUND}; echo optimal value not found", "expected the end of the line"),
        ("echo sample 1 1 1 1 1; echo read_time 5 ms", "line 2 of the program's output"),
        ("echo sample 1 1 1 1 1; echo statistic x {bad", "line 2 of the program's output"),
        ("echo optimal", "must follow a state"),
        ("echo state 1 1 1 1; echo optimal", "a bound that a known state contradicts"),
        ("cat /dev/zero", "it is too long"),
    ],
)
def test_a_program_at_fault_fails_its_run(script, message):
    (record,) = steps(shell(script), status=1)
    assert record["status"] == "failed" and message in record["message"]


def test_a_program_may_decline():
    declined, unwritable = steps(shell("echo skip too small"), shell("true", format="rudy"))
    assert (declined["status"], declined["message"]) == ("skipped", "too small")
    assert unwritable["status"] == "skipped" and "rudy holds maxcut" in unwritable["message"]


def test_a_program_is_stopped_at_the_target_with_all_that_it_started():
    script = f"""trap '' TERM; setsid sleep 600 & echo statistic processes [$$, $!]
        echo state {GROUND}; printf 'bound -4'; sleep 600"""
    (record,) = steps(shell(script, target=-4.5))
    assert (record["status"], record["stopped_by"], record["bound"]) == ("feasible", "target", None)
    for process in record["statistics"]["processes"]:
        assert_ends(process)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("no-such-program", "cannot find the program 'no-such-program'"),
        ("sh mine.sh", "write it as a list"),
        ("./problem.coo", "not executable"),
        ([], "must name a program"),
        (["sh", ["x"]], "an argument must be text"),
    ],
)
def test_a_wrong_command_is_found_before_anything_runs(command, message):
    step = {"use": "exec", "command": command}
    content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": step}
    assert message in experiment(content, status=2).err


@pytest.mark.parametrize(
    "command", [["./mine"], ["sh", "mine"], ["sh", "-c", ". ./mine", "--x=mine"]]
)
def test_a_changed_program_is_never_served_an_old_result(command):
    for state, objective in (("1 1 1 1", 4.5), (GROUND, -4.5)):
        write("mine", f"#!/bin/sh\necho state {state}\n").chmod(0o755)
        assert steps({"use": "exec", "command": command})[0]["objective"] == objective


def test_a_file_that_changes_meanwhile_gives_no_result():
    write("editor.sh", "echo state 1 1 1 1; echo state -1 1 1 1 > lines")
    write("lines", "state 1 1 1 1\n")
    editor = {"use": "exec", "command": ["sh", "editor.sh"]}
    _, late = steps(editor, {"use": "exec", "command": ["cat", "lines"]}, status=1)
    assert "lines changed while the experiment was running" in late["message"]


def test_a_forced_repeat_that_fails_keeps_the_stored_result():
    step = {"use": "exec", "command": ["sh", "-c", "test ! -e broken && echo state 1 1 1 1"]}
    (stored,) = steps(step)
    write("broken", "")
    assert run("e.yaml", "--force", "--json", status=1).records[0]["status"] == "failed"
    assert steps(step) == [stored]


@pytest.mark.parametrize("weights", [(0.1234567890123457, 2**0.5 * 1e5), (10**15 + 1, 3)])
def test_weights_with_many_digits_reach_the_program(weights):
    terms = [(0, 1, weights[0]), (1, 2, weights[1])]
    (record,) = steps(shell("cat >seen.coo; echo state 1 -1 1"), terms=terms)
    assert record["objective"] == float(optimum(terms))
    assert [float(weight) for _, _, weight in read_coo("seen.coo")] == list(weights)
