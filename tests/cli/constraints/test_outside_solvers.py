"""dwave, python and exec are judged on the true problem, and are called once for a run."""

import json
import signal
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.agreement import is_installed
from tests.support.formulated import Formulation, Row, solve_all
from tests.support.problems import FIXTURES, write
from tests.support.processes import start, wait_until
from tests.support.program import run

SIZES = {0: F(3), 1: F(4), 2: F(2), 3: F(5), 4: F(1)}
GAINS = [((v,), F(gain)) for v, gain in enumerate((-3, -7, -5, -9, -2))]
PROBLEM = Formulation(5, [*GAINS, ((1, 2, 4), F(-4))], [Row("room", SIZES, None, F(7))])
CHEAP = {"use": "penalize", "weight": 0.01}
BEST = {"0": 0, "1": 1, "2": 1, "3": 0, "4": 1}

ENUMERATES = """import itertools, os, sys, time
terms = [line.split() for line in sys.stdin if line[0] != "#"]
terms = [(int(u), int(v), float(w)) for u, v, w in terms]
energy = lambda s: sum(w * s[u] * (s[v] if u != v else 1) for u, v, w in terms)
best = min(itertools.product((-1, 1), repeat=1 + max(max(t[:2]) for t in terms)), key=energy)
print(os.environ["CHIMERA_START"], file=open("calls", "a"), flush=True)
print("state", *best)
print({"bound": f"bound {energy(best)}", "optimal": "optimal"}.get(sys.argv[1], ""), flush=True)
if sys.argv[1] == "waits":
    open("waiting", "w")
    time.sleep(60)
"""


def program(claim, **keys):
    command = [sys.executable, "-S", str(write("mine.py", ENUMERATES)), claim]
    return {"use": "exec", "command": command, **keys}


def records(*solve, **top):
    found = [record for _, record in solve_all([PROBLEM], *solve, **top)]
    for record in found:
        PROBLEM.check(record)
    return found


def plan(*solve, **set_keys):
    files = {"files": str(PROBLEM.write_rows()), **set_keys}
    return write("e.yaml", json.dumps({"instances": files, "solve": solve}))


@pytest.mark.parametrize("claim", ["bound", "optimal"])
def test_a_programs_proof_is_one_of_the_penalty_form(claim):
    safe = {"use": "penalize", "weight": "safe"}
    (proved,) = records(program(claim, transform=safe))
    assert (proved["status"], proved["objective"]) == ("optimal", PROBLEM.optimum)
    (cheated,) = records(program(claim, transform=CHEAP))
    assert cheated["status"] == "unknown" and -30 < cheated["bound"] < PROBLEM.optimum


def test_a_program_is_not_called_again_with_a_safe_weight():
    # The proved optimum of the penalty form is infeasible, which sends an exact solver round again.
    rows = [Row("both", {0: F(1), 1: F(1)}, F(2)), Row("apart", {0: F(1), 1: F(1)}, None, F(1))]
    problem = Formulation(2, [((0,), F(-5)), ((1,), F(5))], rows)
    ((_, record),) = solve_all([problem], program("optimal"))
    assert record["status"] == "unknown" and len(Path("calls").read_text().splitlines()) == 1


def test_a_program_gets_a_start_state_with_its_slack():
    write("start.json", json.dumps(BEST))
    (record,) = records(program("none", start="start.json", transform=CHEAP))
    given = Path("calls").read_text().split()
    assert given[:5] == ["-1", "1", "1", "-1", "1"] and len(given) > 5
    assert record["state"] == BEST


def test_only_a_feasible_state_reaches_a_target():
    step = program("waits", target=float(PROBLEM.optimum), time_limit="20s")
    (reached,) = records({**step, "transform": {"use": "penalize", "weight": "safe"}})
    (missed,) = records({**step, "transform": CHEAP, "time_limit": "700ms"})
    assert (reached["stopped_by"], missed["stopped_by"]) == ("target", "time_limit")


def test_an_interrupted_program_leaves_its_infeasible_state():
    process = start(plan(program("waits", transform=CHEAP)), "--json", *FIXTURES)
    wait_until(Path("waiting").exists)
    process.send_signal(signal.SIGINT)
    record = json.loads(process.communicate()[0])
    PROBLEM.check(record)
    assert (record["status"], record["stopped_by"]) == ("unknown", "interrupt")


def test_a_dimod_sampler_stops_at_the_best_known_objective():
    pytest.importorskip("dimod")
    step = {"use": "python", "interpreter": sys.executable, "sampler": "dimod:ExactSolver"}
    proof, record = records("auto", {**step, "target": "best-known"})
    assert record["objective"] == proof["objective"] == PROBLEM.optimum
    assert record["stopped_by"] == "target"
    share = sum(not PROBLEM.violations(state) for state in PROBLEM.states()) / 32
    assert record["feasible_reads"] == share * record["reads"]


@pytest.fixture
def server():
    annealer = pytest.importorskip("tests.support.annealer")
    if not is_installed("dwave"):
        pytest.skip("built without libcurl")
    with annealer.stand_in("chimera:4", sweeps=30) as stand_in:
        yield stand_in


def on_the_stand_in(*flags):
    config = {"DWAVE_CONFIG_FILE": "stand-in.conf"}
    return run("e.yaml", "--json", *FIXTURES, *flags, env=config).records


def test_dwaves_reads_are_judged_and_paid_for_once(server):
    step = {"use": "dwave", "reads": 40, "samples": 40, "gauges": 2}
    plan(step, {**step, "as": "cheap", "transform": CHEAP, "start": "start.json"})
    write("start.json", json.dumps(BEST))
    usual, cheap = on_the_stand_in()
    for record in (usual, cheap):
        PROBLEM.check(record)
        feasible = sum(read["count"] for read in record["samples"] if "violations" not in read)
        assert (record["reads"], record["feasible_reads"]) == (40, feasible)
        assert [t["use"] for t in record["transforms"]][:2] == ["penalize", "quadratize"]
    assert usual["feasible_reads"] > cheap["feasible_reads"]
    on_the_stand_in()
    plan({**step, "reads": 80})
    (forecast,) = on_the_stand_in("--dry-run")
    assert forecast["paid_seconds"] > 0 and len(server.service.jobs) == 4


def test_dwave_takes_repeats_in_shards_and_a_known_value(server):
    write("known.csv", f"file,objective\nproblem.rows,{PROBLEM.optimum}\n")
    plan({"use": "dwave", "reads": 30, "repeat": 4, "target": "best-known"}, known="known.csv")
    for shard in ("1/2", "2/2"):
        on_the_stand_in("--shard", shard)
    found = on_the_stand_in()
    assert len(found) == len(server.service.jobs) == 4
    for record in found:
        PROBLEM.check(record)
        assert (record["stopped_by"] == "target") == (record["objective"] == PROBLEM.optimum)
