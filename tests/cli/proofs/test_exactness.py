"""Values and proofs where doubles are nearly too short: huge penalties and offsets, last digits."""

import itertools
import random

import pytest

from tests.support.agreement import is_installed
from tests.support.problems import (
    TRAP,
    chimera_edges,
    experiment,
    objective,
    optimum,
    probe,
    steps,
    write,
    write_coo,
)
from tests.support.program import FAULTS, solve
from tests.support.reports import csv_rows, scripted

EXACT_SOLVERS = ["auto", "lagrange", "selby-exact", "sdp", "clp", "cbc", "stdlin", "eliminate"]


def test_a_huge_offset_hides_no_false_proof_and_makes_no_hit():
    write("p.coo", "# chimera-offset=1e18\n" + write_coo(TRAP).read_text())
    content = {
        "instances": {"files": "p.coo"},
        "solve": [probe("claim"), scripted("reads", ["sample 3 -1 -1", "sample 7 1 1"])],
        "compare": {"use": "tts", "by": "instance", "file": "t.csv"},
    }
    claim, reads = experiment(content, "--json", status=1).records
    assert (claim["status"], reads["objective"], reads["energy"]) == ("failed", 1e18, -4.5)
    with open("results/e/t.csv") as table:
        assert csv_rows(table.read())[1]["hits"] == "3"


def test_the_state_of_a_failed_run_refutes_a_bound():
    failed, claim = steps(
        scripted("sloppy", ["state -1 -1", "state"]), probe("claim"), terms=TRAP, status=1
    )
    assert failed["best_seen"] == {"objective": -4.5, "energy": -4.5}
    assert "sloppy reached -4.5" in claim["message"] and claim["bound_energy"] is None


@pytest.mark.parametrize("transform", ["reduce", "{use: reduce, rules: []}", "gauge"])
def test_a_part_without_a_unit_keeps_its_last_digits(transform):
    """Once the odd edge is split off, the others look like ±1 with printing noise."""
    rng = random.Random(7)
    for _ in range(8):
        pairs = itertools.combinations(range(7), 2)
        terms = [(u, v, rng.choice([-1, 1]) * (1 + rng.randint(0, 9) * 1e-13)) for u, v in pairs]
        terms.append((7, 8, 0.003141592653589793))
        (record,) = solve(write_coo(terms), solver="auto", transform=transform, tolerance=0)
        assert record["status"] == "optimal" and objective(terms, record["state"]) == optimum(terms)


@pytest.mark.parametrize("keys", [{}, {"tolerance": 0}], ids=str)
def test_the_last_digit_of_a_sum_past_53_bits_is_proved(keys):
    (record,) = solve(FAULTS / "within-tolerance.coo", solver="auto", **keys)
    assert (record["status"], record["objective"]) == ("optimal", -39000000000000019)
    assert record["bound"] == record["objective"] and "tolerance" not in record


@pytest.mark.parametrize("transform", [[], "gauge", "reduce", {"use": "convert", "to": "maxcut"}])
@pytest.mark.parametrize("problem", ["ising", "qubo", "maxcut"])
def test_with_whole_weights_optimal_means_no_gap(problem, transform):
    rng, files = random.Random(problem), {}
    for number, size in enumerate([10**14, 2**50, 10**15, 10**17, 3 * 10**25]):
        pairs = [*chimera_edges(1, 1), *((u, u) for u in range(8) if problem != "maxcut")]
        terms = [(u, v, rng.choice([-size, size]) + rng.randint(-3, 3)) for u, v in pairs]
        files[write_coo(terms, f"p{number}.coo", "").stem] = terms
    content = {
        "instances": {"files": "p*.coo", "problem": problem},
        "transform": transform,
        "solve": list(filter(is_installed, EXACT_SOLVERS)),
    }
    sense = "max" if problem == "maxcut" else "min"
    optima = {name: optimum(terms, problem, sense) for name, terms in files.items()}
    for record in experiment(content, "--json").records:
        name, is_proved = record["instance"], record["status"] == "optimal"
        assert "tolerance" not in record and (is_proved or record["solver"] != "auto")
        if is_proved:
            state = record.get("original", record)["state"]
            assert objective(files[name], state, problem) == optima[name]


def test_whole_weights_have_no_noise():
    terms = [(0, 0, -(10**17) - 16), (1, 1, -(10**17)), (0, 1, 3 * 10**17)]
    (record,) = solve(write_coo(terms, vartype="BINARY"), solver="auto")
    assert record["objective"] == -(10**17) - 16


@pytest.mark.parametrize("tolerance", [0, 1e-30])
def test_the_users_tolerance_is_never_raised(tolerance):
    rng = random.Random(1)
    path = write_coo([(u, v, rng.gauss(0, 1)) for u, v in chimera_edges(1, 1)])
    for solver, status in (("auto", "optimal"), ("selby-exact", "feasible")):
        (record,) = solve(path, solver=solver, tolerance=tolerance)
        assert (record["status"], record.get("tolerance", 0)) == (status, tolerance)


@pytest.mark.parametrize("size", [10**15, 10**17 + 1])
def test_a_whole_target_counts_to_its_last_digit(size):
    path, best = write_coo([(u, u, size + u % 3) for u in range(40)]), -40 * size - 39
    for target, cause in ((best, "target"), (best - 1, "time_limit")):
        limit = 60 if cause == "target" else 0.05
        (record,) = solve(path, solver="anneal", target=target, time_limit=limit, sweeps=10)
        assert record["stopped_by"] == cause
