"""replay on samples of a problem with constraints or products, or of a penalty form of it."""

import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.formulated import Formulation, Row
from tests.support.problems import experiment, write
from tests.support.program import solve

SIZES = {0: F(3), 1: F(4), 2: F(2), 3: F(5), 4: F(1), 5: F(2)}
GAINS = [((v,), F(gain)) for v, gain in enumerate((-3, -17, -5, -29, -11, -41))]
KNAPSACK = Formulation(6, [*GAINS, ((0, 1), F(2))], [Row("room", SIZES, None, F(9))])
CUBIC = replace(KNAPSACK, terms=[*GAINS, ((2, 4, 5), F(7))])
OTHER = replace(KNAPSACK, terms=[(vs, w * F("1.37")) for vs, w in KNAPSACK.terms])
FORM = [{"use": "penalize", "weight": 50}, "quadratize"]


def table(labels, rows, name="run.csv"):
    return write(name, "".join(",".join(map(str, row)) + "\n" for row in [labels, *rows]))


def replay(path, recording, status=0, **keys):
    step = {"use": "replay", "file": str(recording), **keys}
    done = experiment(
        {"instances": {"files": str(path)}, "solve": step}, "--json", "--force", status=status
    )
    return done.records[0], done.err


def all_states(problem, shift=0):
    rows = [(*state, float(problem.objective(state) + shift)) for state in problem.states()]
    return table([*range(problem.size), "energy"], rows)


def feasible_count(problem):
    return sum(not problem.violations(state) for state in problem.states())


@pytest.mark.parametrize("shift", [0, 100])
def test_samples_of_the_problem_itself_are_confirmed(shift):
    record, log = replay(CUBIC.write_rows(), all_states(CUBIC, shift))
    CUBIC.check(record)
    assert (record["reads"], record["feasible_reads"]) == (64, feasible_count(CUBIC))
    assert record["objective"] == CUBIC.optimum and not record["transforms"]
    assert record["statistics"]["unconfirmed_reads"] == 0 and "do not prove" not in log


def test_samples_of_another_problem_are_refused_unless_lenient():
    path, recording = KNAPSACK.write_rows(), all_states(OTHER)
    assert "of another problem" in replay(path, recording, status=1)[0]["message"]
    assert replay(path, recording, lenient=True)[0]["statistics"]["energy_mismatches"] > 0


def test_one_read_with_another_energy_gets_a_warning():
    recording = table([*range(6), "energy"], [(1, 0, 0, 0, 0, 0, 12)])
    record, log = replay(KNAPSACK.write_rows(), recording)
    assert record["statistics"]["unconfirmed_reads"] == 1 and "do not prove" in log


def test_a_variable_that_stands_only_in_a_constraint_must_be_there():
    problem = replace(KNAPSACK, terms=GAINS[:5])
    record, _ = replay(problem.write_rows(), table([*range(5), "count"], [[1] * 6]), status=1)
    assert "lack the variable '5'" in record["message"]


def test_a_slack_bit_is_not_taken_for_a_count():
    recording = write("run.csv", "1,0,0,0,0,0,1\n0,1,0,0,0,0,0\n")
    assert "a count or a slack bit" in replay(KNAPSACK.write_rows(), recording, 1)[0]["message"]


def sampled_export(path, format, transforms=FORM):
    """The labels of the exported file, and states of it with their objectives and counts."""
    export = {"use": "export", "format": format}
    sets = {"set": "s", "files": str(path)}
    experiment({"instances": sets, "transform": transforms, "compare": export}, "--force")
    (file,) = Path("results/e/instances/s").iterdir()
    (record,) = solve(file, solver="anneal", reads=300, sweeps=30, samples=300, hot=30, cold=10)
    file.unlink()
    reads = [(*r["state"].values(), r["objective"], r["count"]) for r in record["samples"]]
    return [*record["state"], "energy", "count"], reads


@pytest.mark.parametrize("format", ["coo", "qs", "lp"])
def test_samples_of_the_exported_form_are_judged_on_the_true_problem(format):
    path = CUBIC.write_rows()
    labels, reads = sampled_export(path, format)
    recording = table(labels, reads)
    feasible = sum(read[-1] for read in reads if not CUBIC.violations(read[:6]))
    loose, log = replay(path, recording)
    strict, silence = replay(path, recording, transform=FORM)
    for record in (loose, strict):
        CUBIC.check(record)
        assert (record["reads"], record["feasible_reads"]) == (300, feasible)
    assert "carry a penalty" in log and "do not prove" not in silence
    other = replace(OTHER, terms=[*OTHER.terms[:6], CUBIC.terms[6]]).write_rows("other.rows")
    for keys in ({}, {"transform": FORM}):
        assert "of another problem" in replay(other, recording, 1, **keys)[0]["message"]


def test_states_as_strings_may_go_on_with_slack_bits():
    path = KNAPSACK.write_rows()
    _, reads = sampled_export(path, "coo")
    rows = [("".join(map(str, read[:-2])), *read[-2:]) for read in reads]
    record, _ = replay(path, table(["state", "energy", "count"], rows))
    assert record["feasible_reads"] == sum(r[-1] for r in reads if not KNAPSACK.violations(r[:6]))
    unchecked = table(["state", "count"], [(row[0], row[2]) for row in rows])
    assert "lenient" in replay(path, unchecked, status=1)[0]["message"]


def test_an_embedded_run_is_mapped_back():
    path = CUBIC.write_rows()
    transforms = [*FORM, {"use": "embed", "size": 4, "method": "clique"}]
    recording = table(*sampled_export(path, "coo", transforms))
    plan = {"instances": {"set": "s", "files": str(path)}, "transform": transforms}
    step = {"use": "replay", "file": str(recording)}
    (record,) = experiment({**plan, "solve": step}, "--json").records
    assert record["reads"] == 300 and record["statistics"]["energy_mismatches"] == 0
    assert record["original"]["state"].keys() == set("012345")


def knapsack_cqm(dimod, room=9):
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.add_variables("BINARY", range(6))
    cqm.set_objective([(*vs, float(weight)) for vs, weight in KNAPSACK.terms])
    cqm.add_constraint([(v, float(size)) for v, size in SIZES.items()], "<=", room)
    return cqm


def test_dimods_sample_set_of_a_cqm_is_held_against_the_constraints():
    dimod = pytest.importorskip("dimod")
    path = KNAPSACK.write_rows()
    sets = [dimod.ExactCQMSolver().sample_cqm(knapsack_cqm(dimod, room)) for room in (9, 10)]
    right, wrong = (write(f"{k}.json", json.dumps(s.to_serializable())) for k, s in enumerate(sets))
    record, _ = replay(path, right)
    assert record["feasible_reads"] == sets[0].record.is_feasible.sum()
    assert record["statistics"]["unconfirmed_reads"] == 0
    assert "of other constraints" in replay(path, wrong, status=1)[0]["message"]


@pytest.mark.parametrize("has_energies", [True, False])
def test_dimods_own_penalty_form_is_taken(has_energies):
    dimod = pytest.importorskip("dimod")
    bqm, _ = dimod.cqm_to_bqm(knapsack_cqm(dimod))
    samples = dimod.ExactSolver().sample(bqm).truncate(30)
    recording = write("run.json", json.dumps(samples.to_serializable()))
    if not has_energies:
        recording = table(samples.variables, samples.record.sample)
    record, log = replay(KNAPSACK.write_rows(), recording)
    states = [tuple(sample[v] for v in range(6)) for sample in samples.samples()]
    assert record["feasible_reads"] == sum(not KNAPSACK.violations(state) for state in states)
    assert record["objective"] == KNAPSACK.optimum and "do not prove" not in log
