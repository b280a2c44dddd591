"""Finding and loading other people's plugins, and surviving those that run inside the host."""

from pathlib import Path

import pytest

from tests.support.plugins import compile_file, compile_plugin, compile_solver
from tests.support.problems import SQUARE, experiment, write, write_coo
from tests.support.program import run, solve

REPORTS = "host->report_state(host, state)"
CRASH = "signal(SIGSEGV, SIG_DFL); raise(SIGSEGV);"
ONE_INSTANCE = {"plugin_path": "p", "instances": {"generate": {"use": "mgw", "size": 1}}}


def test_the_search_path_has_its_order_and_warns():
    folders = ["flag", "file", "variable", "home/.local/lib/chimera"]
    for folder in folders:
        compile_solver(f"{folder}/solver-mine.so", f'return host->skip(host, "{folder}")')
    write_coo(SQUARE)
    write("e.yaml", "plugin_path: file\ninstances: {files: problem.coo}\nsolve: mine\n")
    env = {"CHIMERA_PLUGIN_PATH": "none:variable", "HOME": "home"}
    for folder in folders:
        done = run("e.yaml", "--json", "--plugin-path", "flag", env=env)
        assert done.records[0]["message"] == folder
        assert (f"{folder}/solver-mine.so hides" in done.err) == (folder != folders[-1])
        Path(folder, "solver-mine.so").unlink()


@pytest.mark.parametrize("name", ["my.so", "libmy.so"])
def test_a_plugins_file_may_have_any_name(name):
    compile_solver(f"p/{name}", REPORTS)
    compile_file(write("helper.c", "int helper;"), "p/libhelper.so")
    done = run("--plugin-path", "p", "--solver", "mine", "--json", "-q", write_coo(SQUARE))
    assert (done.records[0]["objective"], done.err) == (4.5, "")


def test_a_plugins_option_wins_over_the_hosts_key():
    compile_solver(
        body='return host->skip(host, "%s %d", host->option(host, "threads")->text, task->threads)',
        code='static const chimera_option options[] = {{"threads", CHIMERA_OPTION_INTEGER}, {0}};',
        members=".options = options",
    )
    (record,) = solve(write_coo(SQUARE), "--plugin-path", "p", solver="mine", threads=5000)
    assert record["message"] == "5000 1"


def without_its_library(target):
    compile_file(write("gone.c", "void gone(void) {}"), "libgone.so")
    compile_solver(target, "extern void gone(void); gone()", "-L.", "-lgone")
    Path("libgone.so").unlink()


def on_loading(code):
    return f"__attribute__((constructor)) static void start(void) {{ {code} }}"


@pytest.mark.parametrize("target", ["p/solver-mine.so", "p/mine.so"])
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda t: compile_solver(t, start=".abi_version = 99"), "it needs plugin ABI 99"),
        (lambda t: compile_solver(t, start=".version = 0"), "does not start with CHIMERA_ABI"),
        (lambda t: compile_solver(t, "void absent(void); absent()"), "undefined symbol: absent"),
        (without_its_library, "libgone.so: cannot open shared object file"),
        (lambda t: compile_file(write("x.c", "int x;"), t), "no symbol chimera_plugin_descriptor"),
        (lambda t: compile_solver(t, code=on_loading(CRASH)), "it crashed: Segmentation fault"),
        (lambda t: write(t, "text\n" * 100), "invalid ELF header"),
    ],
)
def test_a_broken_plugin_is_explained_and_stops_only_its_users(make, cause, target):
    make(target)
    write_coo(SQUARE)
    refusal = run("--plugin-path", "p", "--solver", "mine", "problem.coo", status=2)
    assert cause in refusal.err.splitlines()[-1]
    assert cause in run("--plugin-path", "p", "--list-plugins").err
    assert cause in run("--check-plugin", target, status=2).err
    assert solve("problem.coo", "--plugin-path", "p")[0]["objective"] == -4.5


def test_a_file_that_is_named_after_a_plugin_must_hold_that_one():
    compile_solver("p/solver-other.so")
    done = run("--plugin-path", "p", "--solver", "other", write_coo(SQUARE), status=2)
    assert "differ from the file's name" in done.err


def test_a_changed_third_party_plugin_repeats_its_runs():
    for spin, already_stored in ((1, 0), (1, 1), (-1, 0)):
        compile_solver(body=f"*state = {spin}; {REPORTS}", members=".results_revision = 1")
        assert f"{already_stored} already" in experiment({**ONE_INSTANCE, "solve": "mine"}).err


def test_a_changed_inner_plugin_repeats_the_runs_that_used_it():
    content = {**ONE_INSTANCE, "solve": {"use": "probe", "mode": "inner", "step": "mine"}}
    for spin, already_stored in ((1, 0), (1, 1), (-1, 0)):
        compile_solver(body=f"*state = {spin}; {REPORTS}")
        assert f"{already_stored} already stored" in experiment(content).err


def test_what_a_plugin_prints_inside_the_host_stays_off_standard_output():
    compile_solver(body=REPORTS, code=on_loading('puts("loaded");'))
    done = experiment({**ONE_INSTANCE, "solve": "mine"}, "--json")
    assert len(done.records) == 1 and "loaded" in done.err


def test_a_generator_that_crashes_fails_that_instance_alone():
    code = f"""static chimera_result make(chimera_host *host, const chimera_draw *draw) {{
        if (draw->index == 1) {{ {CRASH} }}
        chimera_draft draft = {{sizeof draft, CHIMERA_ISING, 0, 1}};
        return host->emit(host, &draft); }}"""
    compile_plugin("p/my.so", "GENERATOR", ".generate = make", code)
    content = {"plugin_path": "p", "instances": {"generate": "mine", "count": 3}, "solve": "auto"}
    records = experiment(content, "--json", status=1).records
    assert [r["status"] for r in records] == ["optimal", "failed", "optimal"]
    assert "the generator crashed" in records[1]["message"]


def test_a_transform_that_crashes_fails_its_runs():
    code = f"""static chimera_result apply(chimera_host *host, const chimera_model *input,
        chimera_mapping *mapping) {{ {CRASH} return CHIMERA_OK; }}"""
    compile_plugin("p/my.so", "TRANSFORM", ".apply = apply", code)
    content = {**ONE_INSTANCE, "transform": "mine", "solve": "auto"}
    assert "transform crashed" in experiment(content, "--json", status=1).records[0]["message"]


def test_a_format_that_crashes_stops_only_its_users():
    code = f"""static int detect(const chimera_source *source) {{ {CRASH} return 0; }}
        static chimera_result take(chimera_host *h, const chimera_source *s)
        {{ return detect(s); }}"""
    compile_plugin("p/my.so", "FORMAT", ".detect = detect, .read = take", code)
    done = run("--plugin-path", "p", write_coo(SQUARE))
    assert "-4.5" in done.out and "my.so is passed over: its detect crashed" in done.err
    done = run("--plugin-path", "p", "--format", "mine", "problem.coo", status=2)
    assert "problem.coo: the format mine crashed" in done.err


def test_a_report_that_crashes_leaves_the_others_and_no_file():
    code = f"""static chimera_result report(chimera_host *host, chimera_results *results) {{
        fputs("half", results->create_file(results, "half.txt")); {CRASH} return CHIMERA_OK; }}"""
    compile_plugin("p/my.so", "REPORT", ".report = report", code)
    done = experiment({**ONE_INSTANCE, "solve": "auto", "compare": ["mine", "summary"]}, status=1)
    assert "report mine: it crashed" in done.err and "mean dev" in done.out
    assert not Path("results/e/half.txt").exists()


@pytest.mark.parametrize(
    ("size", "labels", "cause"),
    [
        ("0", '"a", "b"', "must set its draft's struct_size"),
        ("sizeof draft", '"a", "a"', "have the label 'a'"),
    ],
)
def test_a_faulty_draft_is_refused(size, labels, cause):
    code = f"""static chimera_result make(chimera_host *host, const chimera_draw *draw) {{
        const char *labels[] = {{{labels}}};
        chimera_draft draft = {{{size}, CHIMERA_ISING, .variable_count = 2, .labels = labels}};
        return host->emit(host, &draft); }}"""
    compile_plugin("p/my.so", "GENERATOR", ".generate = make", code)
    assert (
        cause in experiment({"plugin_path": "p", "instances": {"generate": "mine"}}, status=2).err
    )


def test_an_instance_that_a_transform_skips_costs_no_report():
    code = """static chimera_result apply(chimera_host *host, const chimera_model *input,
        chimera_mapping *mapping) { return host->skip(host, "not this one"); }"""
    compile_plugin("p/my.so", "TRANSFORM", ".apply = apply", code)
    content = {**ONE_INSTANCE, "transform": "mine", "solve": "auto"}
    done = experiment({**content, "compare": ["sizes", "html", "export"]})
    assert "is not exported: " in done.err and Path("results/e/report.html").exists()


def test_a_writer_that_crashes_fails_only_the_export():
    code = f"""static chimera_result put(chimera_host *host, const chimera_model *model, FILE *file)
        {{ {CRASH} return CHIMERA_OK; }}"""
    compile_plugin("p/my.so", "FORMAT", ".write = put", code)
    reports = [{"use": "export", "format": "mine"}, "summary"]
    done = experiment({**ONE_INSTANCE, "solve": "auto", "compare": reports}, status=1)
    assert "report export: it crashed" in done.err and "mean dev" in done.out


def test_an_option_without_limits_is_described():
    code = """static const chimera_option options[] = {
        {"any", CHIMERA_OPTION_REAL, "0", "a value", -INFINITY, INFINITY}, {0}};"""
    compile_solver(members=".options = options", code=code)
    assert (
        "inf" not in run("--plugin-path", "p", "--describe", "mine", timeout=20).out.split("any")[1]
    )


@pytest.mark.parametrize("key", ["repeat: 2", "memory_limit: 1G", "target: best-known"])
def test_run_solver_refuses_what_it_would_ignore(key):
    call = f'host->run_solver(host, "{{use: auto, {key}}}", task->model, NULL)'
    compile_solver(body=f'return host->fail(host, "%s", {call}->message)')
    (record,) = experiment({**ONE_INSTANCE, "solve": "mine"}, "--json", status=1).records
    assert "run_solver" in record["message"]


def test_a_path_names_a_plugin():
    body = (
        'host->statistic(host, "k", host->option(host, "k")->real); host->report_state(host, state)'
    )
    code = 'static const chimera_option o[] = {{"k", CHIMERA_OPTION_INTEGER, "1", ""}, {0}};'
    compile_solver("own/any name.so", body, code=code, members=".options = o")
    (record,) = run(
        "--solver", "own/any name.so", "-o", "mine.k=3", "--json", write_coo(SQUARE)
    ).records
    assert (record["solver"], record["statistics"]["k"]) == ("mine", 3)

    head = "instances: {files: ../problem.coo}\n"
    plan = write("own/e.yaml", head + "solve: {use: any name.so, grid: {k: [4, 5]}}")
    assert [r["statistics"]["k"] for r in run(plan, "--json").records] == [4, 5]
    wrong_kind = write("own/e.yaml", head + "transform: any name.so")
    assert "is a solver, not a transform" in run(wrong_kind, status=2).err
