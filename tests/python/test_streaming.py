"""chimera_run.solve_many."""

import itertools
import os
import random
import signal
import time
from pathlib import Path

import chimera_run
import pytest

from tests.support.problems import FIXTURES, SQUARE, write, write_coo
from tests.support.program import PROGRAM

PAIR = {(0, 1): 1, (0, 0): -2}
VARYING = {"set", "instance", "seconds", "seconds_to_best", "cpu_seconds", "seconds_per_read"}
VARYING |= {"trace", "statistics"}


def random_qubo(rng):
    labels = rng.sample([0, 1, 5, "a", "b", ("c", 2), -3], rng.randint(1, 7))
    keys = [tuple(rng.sample(labels, rng.randint(1, min(3, len(labels))))) for _ in range(9)]
    return {key: rng.randint(-9, 9) / 4 for key in keys}


def value_of(qubo, state):
    return sum(weight * all(state[label] for label in key) for key, weight in qubo.items())


def minimum_of(qubo):
    labels = list({label for key in qubo for label in key})
    states = itertools.product((0, 1), repeat=len(labels))
    return min(value_of(qubo, dict(zip(labels, state, strict=True))) for state in states)


def children_of(process):
    tasks = Path(f"/proc/{process}/task").iterdir()
    return [int(child) for task in tasks for child in (task / "children").read_text().split()]


def programs():
    return [p for p in children_of(os.getpid()) if Path(f"/proc/{p}/exe").resolve() == PROGRAM]


@pytest.mark.parametrize("jobs", [1, 3])
def test_results_come_in_order_and_are_those_of_enumeration(jobs):
    rng = random.Random(jobs)
    problems = [random_qubo(rng) for _ in range(1100)]
    for qubo, result in zip(
        problems, chimera_run.solve_many(iter(problems), jobs=jobs), strict=True
    ):
        assert result.status == "optimal"
        assert result.objective == value_of(qubo, result.state) == minimum_of(qubo)
    assert programs() == []


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("auto", {"degeneracy": True}),
        ("anneal", {"reads": 3, "sweeps": 2, "samples": 2}),
        ("sdp", {}),
    ],
)
def test_a_run_that_shares_its_worker_gives_the_record_of_solve(solver, options):
    rng = random.Random(5)
    pairs = list(itertools.combinations(range(12), 2))
    problems = [{pair: rng.choice((-1, 1)) for pair in pairs} for _ in range(24)]
    options = options | {"problem": "ising"}
    streamed = list(chimera_run.solve_many(problems, solver, **options))
    for problem, result in list(zip(problems, streamed, strict=True))[-6:]:
        alone = chimera_run.solve(problem, solver, **options).record
        assert [key for key in alone.keys() - VARYING if alone[key] != result.record[key]] == []


def test_a_bad_problem_costs_only_its_own_result():
    several = write("two.txt", "2\n1 1\n1 1 5\n1 1\n1 1 7\n")
    sources = [PAIR, 7, {("a", "b"): float("nan")}, "absent.coo", PAIR, write_coo(SQUARE), several]
    results = list(chimera_run.solve_many(sources))
    assert [result.objective for result in results] == [-2, None, None, None, -2, -4.5, None]
    causes = ["cannot solve a int", "the term ('a', 'b')", "absent.coo", "two.txt"]
    failed = [result for result in results if result.status == "failed"]
    assert all(cause in result.message for cause, result in zip(causes, failed, strict=True))
    skipped, solved = chimera_run.solve_many(
        [dict.fromkeys(itertools.combinations(range(60), 2), 1), PAIR], "eliminate"
    )
    assert (skipped.status, solved.status) == ("skipped", "optimal") and "width" in repr(skipped)


def test_a_crash_of_a_solver_costs_only_its_own_result():
    results = chimera_run.solve_many([PAIR] * 3, "probe", mode="crash", plugin_path=FIXTURES[1])
    assert ["crashed" in result.message for result in results] == [True] * 3


def test_a_killed_worker_costs_at_most_the_run_in_hand():
    results = chimera_run.solve_many([PAIR] * 600)
    statuses, kills = [], 0
    for result in results:
        statuses.append(result.status)
        for worker in children_of(programs()[0]) if 100 < len(statuses) < 300 and kills < 3 else ():
            try:
                os.kill(worker, signal.SIGKILL)
                kills += 1
            except ProcessLookupError:
                pass
    assert len(statuses) == 600 and statuses.count("optimal") >= 600 - kills


def test_a_killed_program_is_started_again():
    results = chimera_run.solve_many({(0, 0): -k} for k in range(1, 20))
    objectives = [next(results).objective]
    os.kill(programs()[0], signal.SIGKILL)
    assert objectives + [result.objective for result in results] == list(range(-1, -20, -1))


def test_a_problem_that_kills_the_program_is_singled_out(monkeypatch):
    script = write("program", f'#!/bin/sh\nexec python3 "$0.py" {PROGRAM} "$@"\n')
    write(
        "program.py",
        """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, close_fds=False, bufsize=0)
while (data := os.read(0, 1 << 20)) and b"-666" not in data:
    child.stdin.write(data)
os._exit(9)
""",
    )
    script.chmod(0o755)
    monkeypatch.setenv("CHIMERA_RUN", str(script.absolute()))
    results = list(chimera_run.solve_many({(0, 0): weight} for weight in (-1, -666, -3, -4)))
    assert [result.objective for result in results] == [-1, None, -3, -4]
    assert "status 9" in results[1].message


def test_it_takes_few_problems_ahead_and_ends_with_its_caller():
    counter = itertools.count()
    results = chimera_run.solve_many(PAIR for _ in counter)
    assert len(list(itertools.islice(results, 500))) == 500 and next(counter) < 800
    results.close()
    assert programs() == []


def test_a_slow_source_gets_its_results_as_it_goes_and_its_exception_last():
    given = []

    def sources():
        for _ in range(200):
            if given:
                break
            time.sleep(0.02)
            yield PAIR
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        for result in chimera_run.solve_many(sources()):
            given.append(result)
    assert 0 < len(given) < 200


def test_large_problems_and_records_do_not_block_the_pipes():
    chain = {(i, i + 1): 1 for i in range(20_000)}
    results = chimera_run.solve_many([chain] * 3, "anneal", problem="ising", reads=1, sweeps=1)
    assert [len(result.state) for result in results] == [20_001] * 3


def test_wrong_options_raise_and_an_empty_list_gives_nothing():
    assert list(chimera_run.solve_many([])) == []
    with pytest.raises(chimera_run.Error, match="did you mean 'time_limit'"):
        list(chimera_run.solve_many([PAIR], time_limt=1))
    with pytest.raises(chimera_run.Error, match="a list or an iterator"):
        chimera_run.solve_many(PAIR)


def test_the_bar_counts_results(capsys, monkeypatch):
    monkeypatch.setattr("chimera_run._program.QUIET_SECONDS", 0)
    list(chimera_run.solve_many([PAIR] * 3, "search", time_limit=0.15, repeat=2))
    assert "/3 " in capsys.readouterr().err
    list(chimera_run.solve_many([PAIR] * 3, progress=False))
    assert capsys.readouterr().err == ""


def test_dimods_models_keep_their_energies_in_any_order_of_labels():
    dimod, rng = pytest.importorskip("dimod"), random.Random(2)
    models = []
    for labels in (
        [0, 1, 2, 3],
        [3, 0, 9, 1],
        ["a", (1, 2), 7, "7"],
        [(0, 0, 0, k) for k in range(4)],
    ):
        for vartype, dtype in itertools.product(("SPIN", "BINARY"), ("float32", "float64")):
            model = dimod.BQM(vartype, dtype=dtype)
            model.add_linear_from((label, rng.randint(-8, 8) / 8) for label in labels)
            pairs = rng.sample(list(itertools.permutations(labels, 2)), rng.randint(0, 6))
            model.add_quadratic_from((u, v, rng.randint(-8, 8) / 8) for u, v in pairs)
            model.offset = rng.randint(-2, 2)
            models.append(model)
    for model, result in zip(models, chimera_run.solve_many(models), strict=True):
        least = dimod.ExactSolver().sample(model).first.energy
        assert result.objective == model.energy(result.state) == least
