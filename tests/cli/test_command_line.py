import os
import pty
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.problems import FIXTURES, SQUARE, experiment, write, write_coo
from tests.support.program import BUILD, PROGRAM, SOURCE, environment, run, solve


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
    assert "--dry-run" in run("--help").out and "plugin ABI 1" in run("--version").out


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


def compile_solver(folder, name="mine", fields="CHIMERA_ABI", body="", options="0"):
    source = f"""#include <chimera/plugin.h>
static const chimera_option options[] = {{{{{options}}}, {{0}}}};
static chimera_result solve(chimera_host *host, const chimera_task *task)
{{
    {body};
    int threads = (int)host->option(host, "threads")->integer + task->threads;
    return host->skip(host, "{folder} %d", threads);
}}
CHIMERA_PLUGIN = {{{fields}, .kind = CHIMERA_SOLVER, .name = "{name}",
                  .options = options, .solve = solve}};
"""
    target = write(f"{folder}/solver-mine.c", source).with_suffix(".so")
    compiler = os.environ.get("CC", "cc").split()
    subprocess.run(
        [
            *compiler,
            "-shared",
            "-fPIC",
            f"-I{SOURCE}/core/include",
            target.with_suffix(".c"),
            "-o",
            target,
        ],
        check=True,
    )


def test_the_search_path_has_its_order_and_warns():
    folders = ["flag", "file", "variable", "home/.local/lib/chimera"]
    for folder in folders:
        compile_solver(folder)
    write_coo(SQUARE)
    write("e.yaml", "plugin_path: file\ninstances: {files: problem.coo}\nsolve: mine\n")
    for folder in folders:
        done = run(
            "e.yaml",
            "--json",
            "--plugin-path",
            "flag",
            env={"CHIMERA_PLUGIN_PATH": "none:variable", "HOME": "home"},
        )
        assert done.records[0]["message"] == f"{folder} 1"
        assert (f"{folder}/solver-mine.so hides" in done.err) == (folder != folders[-1])
        Path(folder, "solver-mine.so").unlink()


def test_a_plugins_option_wins_over_the_hosts_key():
    compile_solver("p", options='"threads", CHIMERA_OPTION_INTEGER')
    (record,) = solve(write_coo(SQUARE), "--plugin-path", "p", solver="mine", threads=5000)
    assert record["message"] == "p 5001"


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ({"fields": ".abi_version = 99"}, "it needs plugin ABI 99"),
        ({"fields": ".version = 0"}, "does not start with CHIMERA_ABI"),
        ({"name": "other"}, "differ from the file's name"),
        ({"body": "extern void absent(void); absent()"}, "undefined symbol: absent"),
    ],
)
def test_a_broken_plugin_is_explained_and_stops_only_its_users(flaw, cause):
    compile_solver("p", **flaw)
    write_coo(SQUARE)
    assert cause in run("--plugin-path", "p", "--solver", "mine", "problem.coo", status=2).err
    assert cause in run("--plugin-path", "p", "--list-plugins").err
    assert solve("problem.coo", "--plugin-path", "p")[0]["objective"] == -4.5


def test_a_changed_third_party_plugin_repeats_its_runs():
    content = {
        "plugin_path": "p",
        "instances": {"generate": {"use": "mgw", "size": 1}},
        "solve": "mine",
    }
    for spin, already_stored in ((1, 0), (1, 1), (-1, 0)):
        body = (
            f"int8_t s[8] = {{{spin}, 1, 1, 1, 1, 1, 1, 1}}; host->report_state(host, s); return 0"
        )
        compile_solver("p", fields="CHIMERA_ABI, .results_revision = 1", body=body)
        assert f"{already_stored} already stored" in experiment(content).err


def test_a_changed_inner_plugin_repeats_the_runs_that_used_it():
    content = {
        "plugin_path": "p",
        "instances": {"files": str(write_coo(SQUARE))},
        "solve": {"use": "probe", "mode": "inner", "step": "mine"},
    }
    for spin, already_stored in ((1, 0), (1, 1), (-1, 0)):
        compile_solver(
            "p", body=f"host->report_state(host, (int8_t[]){{{spin}, 1, 1, 1}}); return 0"
        )
        assert f"{already_stored} already stored" in experiment(content).err


def test_an_installation_finds_its_plugins_wherever_it_is_moved():
    env = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    subprocess.run(
        ["make", "-s", "-C", BUILD, "install", f"DESTDIR={Path.cwd()}/staged"],
        check=True,
        env=env,
        capture_output=True,
    )
    shutil.move("staged", "moved")
    (program,) = Path("moved").resolve().rglob("chimera-run")
    Path("link").symlink_to(program)
    assert (
        f"file: {Path.cwd()}/moved/"
        in run("--describe", "mgw", program=Path("link").absolute()).out
    )
    assert "-4.5" in run("--solver", "selby", write_coo(SQUARE), program=program).out
    assert list(Path("moved").rglob("plugin.h")) and not list(Path("moved").rglob("*.la"))
