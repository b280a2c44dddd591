import os
import pty
import subprocess

import pytest

from tests.support.problems import FIXTURES, SQUARE, write_coo
from tests.support.program import PROGRAM, environment, run


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give one experiment"),
        (["--jsn", "e.yaml"], "unknown option '--jsn'; did you mean '--json'?"),
        (["e.yaml", "--jobs", "0"], "--jobs must be a whole number from 1"),
        (["e.yaml", "--out"], "--out needs a value"),
        (["e.yaml", "-o", "seed=1"], "go with files to solve"),
        (["e.yaml"], "e.yaml: cannot read the file"),
        (["e.yaml", "problem.coo"], "give one experiment"),
        (["--solver", "selby"], "needs at least one file"),
        (["--solver", "selbi", "problem.coo"], "did you mean 'selby'?"),
        (["--solver", "selby", "missing.coo"], "no such file: missing.coo"),
        (["--solver", "selby", "problem.coo", "-o", "widht=2"], "-o widht=2: unknown key 'widht'"),
        (["--solver", "selby", "problem.coo", "-o", "width"], "expected KEY=VALUE"),
        (["--solver", "selby", "problem.coo", "-o", "selbi.width=2"], "there is no --solver selbi"),
        (["--solver", "selby", "problem.coo", "--problem", "quob"], "did you mean 'qubo'?"),
        (["--solver", "selby", "problem.coo", "--unit", "0"], "unit must be a positive number"),
        (["--solver", "selby", "problem.coo", "--out", "problem.coo"], "cannot make this folder"),
        (["--describe", "quantise"], "did you mean 'quantize'?"),
        (["--list-plugins", "--plugin-path", "nowhere"], "cannot read the plugin folder"),
    ],
)
def test_a_wrong_command_exits_with_2(words, message):
    write_coo(SQUARE)
    done = run(*words, status=2)
    assert message in done.err and not done.out


def test_the_direct_form_prints_each_result_and_stores_only_on_request():
    done = run("--solver", "selby", write_coo(SQUARE))
    assert done.out.splitlines()[1].split()[:4] == ["problem", "selby", "feasible", "-4.5"]
    assert "[1/1] problem, selby: feasible -4.5" in done.err
    assert os.listdir() == ["problem.coo"]
    assert not run("--solver", "selby", "problem.coo", "--out", "kept", "--quiet").err
    assert len(os.listdir("kept/records")) == 1


def test_options_go_to_the_solvers_that_take_them():
    options = ["-o", "selby.seed=2", "-o", "seed=1", "-omode=echo", "-o", "grid={threads: [1, 2]}"]
    records = run(
        *FIXTURES, "--solver=probe", "--solver", "selby", *options, "--json", write_coo(SQUARE)
    ).records
    assert [(r["solver"], r["seed"]) for r in records] == [
        ("probe[threads=1]", 1),
        ("probe[threads=2]", 1),
        ("selby[threads=1]", 2),
        ("selby[threads=2]", 2),
    ]


def test_a_problem_can_come_through_a_pipe():
    content = write_coo(SQUARE).read_text()
    out = subprocess.check_output(
        [PROGRAM, "--solver", "selby", "-q", "-"], input=content, text=True
    )
    assert "-4.5" in out


def test_plugins_are_listed_and_described():
    listed = {tuple(line.split()[:2]) for line in run("--list-plugins").out.splitlines()}
    assert listed >= {
        ("format", "coo"),
        ("generator", "mgw"),
        ("transform", "quantize"),
        ("solver", "selby"),
        ("report", "csv"),
    }
    both = run("--describe", "selby").out
    assert "format/selby" in both and "width: a whole number from 1 to 3; default 3" in both
    assert "format/selby" not in run("--describe", "solver/selby").out
    assert "format/coo" in run("--describe", "dimod-coo").out
    assert "--dry-run" in run("--help").out and "plugin ABI 3" in run("--version").out


def on_terminal(env):
    controller, terminal = pty.openpty()
    command = [
        PROGRAM,
        "--solver",
        "selby",
        "--solver",
        "probe",
        *FIXTURES,
        "-o",
        "mode=fail",
        "-o",
        "time_limit=0.5",
        "problem.coo",
    ]
    subprocess.run(
        command,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=environment({"TERM": "xterm", **env}),
    )
    shown = os.read(controller, 1 << 16).decode()
    os.close(controller)
    os.close(terminal)
    return shown


def test_a_terminal_gets_a_live_bar_and_colour_unless_told_not_to():
    write_coo(SQUARE)
    shown = on_terminal({"NO_COLOR": ""})
    assert "\r[#" in shown and "problem, selby: -4.5" in shown and "\033[31m" in shown
    assert "\033[31m" not in on_terminal({"NO_COLOR": "1"})
    assert "\033" not in run("--solver", "selby", "problem.coo").err


def test_several_reports_can_be_named():
    out = run(write_coo(SQUARE), "--report", "sizes", "--report", "summary").out
    assert out.index("nodes") < out.index("mean dev")
