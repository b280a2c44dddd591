"""Values and proofs where doubles are nearly too short: huge penalties and offsets, last digits."""

import itertools
import random

import pytest

from tests.support.problems import (
    TRAP,
    experiment,
    objective,
    optimum,
    probe,
    steps,
    write,
    write_coo,
)
from tests.support.program import solve
from tests.support.reports import csv_rows, scripted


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
        assert objective(terms, record["state"]) - optimum(terms) <= record["tolerance"]
        assert record["bound"] <= optimum(terms) + record["tolerance"]
