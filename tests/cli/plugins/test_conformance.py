"""--check-plugin passes what is right, and finds each kind of fault."""

import sys

import pytest

from tests.support.plugins import compile_plugin, compile_solver
from tests.support.problems import write
from tests.support.program import BUILD, run

BUNDLED = BUILD / "plugins/.libs"
NEED_KEYS = ("solver-dwave", "solver-exec", "solver-python", "solver-replay")
# Many of the checks' problems are too large for these solvers, or not of their kind. Their own
# tests make up for that.
SPECIALISED = tuple(
    f"solver-{name}"
    for name in ("matching", "harden", "enumeration", "independent-set", "blocks", "stages")
)
REPORTS = "double energy = host->report_state(host, state);"
DESCENDS = """for (int spin = 0, calm = 0; calm < n; spin = (spin + 1) % n, calm++) {
    double before = host->report_state(host, state);
    state[spin] *= -1;
    if (host->report_state(host, state) < before) calm = -1; else state[spin] *= -1; }"""
ONLY_SMALL = 'if (n > 32) return host->skip(host, "too large");'


def check(plugin, *flags, status=0, env=None):
    done = run("--check-plugin", plugin, "--json", *flags, status=status, env=env)
    return {row["check"]: (row["verdict"], row["detail"]) for row in done.records}


def verdicts(checks):
    return {verdict for verdict, _ in checks.values()}


@pytest.mark.lengthy
@pytest.mark.parametrize(
    "plugin",
    [path for path in sorted(BUNDLED.glob("*.so")) if path.stem not in NEED_KEYS],
    ids=lambda path: path.stem,
)
def test_the_bundled_plugins_conform(plugin):
    checks = check(plugin)
    assert "warning" not in verdicts(checks)
    expected = {"passed", "skipped"} if plugin.stem in SPECIALISED else {"passed"}
    assert not plugin.stem.startswith("solver") or verdicts(checks) == expected


@pytest.mark.lengthy
def test_python_conforms_with_a_dimod_sampler():
    pytest.importorskip("dwave.samplers")
    keys = (f"interpreter={sys.executable}", "sampler=dwave.samplers:SteepestDescentSolver")
    checks = check(BUNDLED / "solver-python.so", *(f"-o{key}" for key in keys))
    assert verdicts(checks) == {"passed"}


def test_replay_conforms_with_a_recording():
    write("ups.csv", ",".join(map(str, range(2048))) + "\n" + ",".join(["1"] * 2048) + "\n")
    assert check(BUNDLED / "solver-replay.so")["all that runs it"][1] == "it needs -o file=..."
    checks = check(BUNDLED / "solver-replay.so", "-o", "file=ups.csv", "-o", "lenient=true")
    assert checks.pop("beside a descent")[0] == "warning" and verdicts(checks) == {"passed"}


@pytest.mark.skipif(not (BUNDLED / "solver-dwave.so").exists(), reason="built without libcurl")
def test_a_remote_solver_is_run_only_against_a_named_endpoint():
    plugin = BUNDLED / "solver-dwave.so"
    annealer = pytest.importorskip("tests.support.annealer")
    with annealer.stand_in("chimera:4") as server:
        for flags in ([], ["-o", "endpoint=''"], ["-o", "reads=5"]):
            assert check(plugin, *flags, env=annealer.CONFIG)["all that runs it"][0] == "skipped"
        assert not server.calls
        checks = check(
            plugin, "-o", f"endpoint={server.endpoint}", "-o", "reads=5", env=annealer.CONFIG
        )
        assert checks["tiny problems"] == ("passed", "7 of 7 problems") and server.calls


def test_a_remote_solver_without_an_endpoint_is_never_run():
    plugin = compile_solver(body="abort()", members=".flags = CHIMERA_REMOTE")
    assert "only if it has the option endpoint" in check(plugin)["all that runs it"][1]


@pytest.mark.parametrize(
    ("body", "members", "failing", "detail"),
    [
        (REPORTS, ".flags = CHIMERA_EXACT", "tiny problems", "claims to be exact"),
        (REPORTS, ".flags = CHIMERA_SAMPLER", "tiny problems", "reported no sample"),
        (
            ONLY_SMALL + DESCENDS + REPORTS + "host->report_bound(host, energy)",
            "",
            "tiny problems",
            "its bound is the energy",
        ),
        (REPORTS + "if (!task->model->edge_count) _exit(3)", "", "trivial problems", "status 3"),
        (REPORTS + "while (n > 100) usleep(1000)", "", "time limit", "did not stop"),
        (REPORTS + "if (task->threads > 1) _exit(4)", "", "two threads", "status 4"),
        (
            "srand(time(0)); for (int i = 0; i < n; i++) state[i] = rand() % 2 ? 1 : -1;" + REPORTS,
            "",
            "seed",
            "different states",
        ),
    ],
)
def test_each_fault_of_a_solver_is_found(body, members, failing, detail):
    verdict, text = check(compile_solver(body=body, members=members), status=1)[failing]
    assert verdict == "failed" and detail in text


def test_a_solver_with_the_wrong_sign_gets_a_warning():
    right = ONLY_SMALL + DESCENDS
    assert check(compile_solver(body=right))["beside a descent"][0] == "passed"
    verdict, text = check(compile_solver(body=right.replace("< before", "> before")))[
        "beside a descent"
    ]
    assert verdict == "warning" and "check its signs" in text


def test_an_undeclared_option_gets_a_warning():
    code = 'static const chimera_option o[] = {{"sweeps", CHIMERA_OPTION_INTEGER, "9", ""}, {0}};'
    body = f'{ONLY_SMALL} host->option(host, "sweeps"); host->option(host, "sweps"); {REPORTS}'
    verdict, text = check(compile_solver(body=body, code=code, members=".options = o"))["options"]
    assert verdict == "warning" and "'sweps'" in text


def test_a_wrong_default_is_found():
    code = 'static const chimera_option o[] = {{"k", CHIMERA_OPTION_INTEGER, "9", "", 1, 3}, {0}};'
    checks = check(compile_solver(code=code, members=".options = o"), status=1)
    assert "the option 'k'" in checks["descriptor"][1]


def test_a_transform_that_loses_the_optimum_is_found():
    code = """static chimera_result apply(chimera_host *host, const chimera_model *input,
                                          chimera_mapping *mapping) {
        mapping->keeps_optimum = mapping->energy_scale = 1;
        chimera_draft draft = {sizeof draft, CHIMERA_ISING, 0, input->spin_count};
        return host->emit(host, &draft); }"""
    checks = check(compile_plugin("my.so", "TRANSFORM", ".apply = apply", code), status=1)
    assert "claims to keep the optimum" in checks["tiny problems"][1]


def test_a_false_relaxation_is_found():
    code = """static chimera_result apply(chimera_host *host, const chimera_model *input,
                                          chimera_mapping *mapping) {
        mapping->is_relaxation = true;
        chimera_draft draft = {sizeof draft, CHIMERA_ISING, input->sense, input->spin_count};
        return host->emit(host, &draft); }"""
    members = ".apply = apply, .flags = CHIMERA_TAKES_CONSTRAINTS"
    checks = check(compile_plugin("my.so", "TRANSFORM", members, code), status=1)
    assert "claims to be a relaxation" in checks["constraints"][1] and "products" not in checks


def test_a_solver_that_ignores_what_it_claims_to_take_is_found():
    enumerates = """if (n > 16) return host->skip(host, "too large");
        const chimera_model *model = task->model;
        double least = INFINITY;
        int8_t best[16];
        for (int bits = 0; bits < 1 << n; bits++) {
            double energy = 0;
            for (int i = 0; i < n; i++)
                energy += model->fields[i] * (state[i] = bits >> i & 1 ? 1 : -1);
            for (int i = 0; i < model->edge_count; i++)
                energy += model->edges[i].coupling * state[model->edges[i].u]
                          * state[model->edges[i].v];
            if (energy < least) least = energy, memcpy(best, state, n); }
        host->report_state(host, best);
        host->report_bound(host, least)"""
    flags = ".flags = CHIMERA_EXACT | CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS"
    plugin = compile_solver(body=enumerates, members=flags)
    checks = check(plugin, status=1)
    found = [checks[name][0] for name in ("tiny problems", "constraints", "products")]
    assert found == ["passed", "failed", "failed"]
    assert (
        "it takes: constraints and products" in run("--describe", "mine", "--plugin-path", "p").out
    )


def test_a_writer_that_takes_constraints_is_checked_on_them():
    code = """static chimera_result save(chimera_host *host, const chimera_model *model, FILE *to) {
        return fprintf(to, "%d", model->spin_count) < 0; }
    static chimera_result load(chimera_host *host, const chimera_source *source) {
        chimera_draft draft = {sizeof draft, CHIMERA_ISING, 0, atoi(source->text)};
        return host->emit(host, &draft); }"""
    members = ".read = load, .write = save, .flags = CHIMERA_TAKES_CONSTRAINTS"
    checks = check(compile_plugin("my.so", "FORMAT", members, code), status=1)
    assert "after writing and reading" in checks["constraints"][1]


def test_a_generator_that_does_not_repeat_is_found():
    code = """static chimera_result make(chimera_host *host, const chimera_draw *draw) {
        chimera_draft draft = {sizeof draft, CHIMERA_ISING, .constant = rand()};
        return host->emit(host, &draft); }"""
    checks = check(compile_plugin("my.so", "GENERATOR", ".generate = make", code), status=1)
    assert "two different problems" in checks["draws"][1]


def test_a_wrong_key_is_refused():
    done = run("--check-plugin", BUNDLED / "solver-selby.so", "-o", "widht=1", status=2)
    assert "did you mean 'width'" in done.err
