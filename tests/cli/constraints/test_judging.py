"""The host judges any solver on the true problem, with its constraints and products."""

import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.formulated import QUADRATIC, Formulation, Row, draw_formulation, solve_all
from tests.support.plugins import compile_solver
from tests.support.problems import experiment, probe
from tests.support.program import IS_THOROUGH

# Take one of three. All would be best, and 2 is the best one.
CHOICE = Formulation(
    3,
    [((0,), F(-1)), ((1,), F(-2)), ((2,), F(-3))],
    [Row("one", {0: F(1), 1: F(1), 2: F(1)}, F(1), F(1))],
)
IMPOSSIBLE = Formulation(
    2,
    [((0, 1), F(1))],
    [Row("both", {0: F(1), 1: F(1)}, F(2)), Row("apart", {0: F(1), 1: F(1)}, None, F(1))],
)


def records(problem, *solve, **top):
    return [record for _, record in solve_all([problem], *solve, **top)]


def penalized(solver, weight):
    return {**solver, "transform": {"use": "penalize", "weight": weight}}


def test_samplers_are_judged_rightly_on_random_problems():
    rng = random.Random(1)
    problems = [draw_formulation(rng) for _ in range(2000 if IS_THOROUGH else 60)]
    sampler = {"use": "anneal", "reads": 20, "sweeps": 30, "samples": 5}
    for problem, record in solve_all(problems, sampler, penalized(sampler, 0.001)):
        problem.check(record)
        counted = sum(count for _, count in record["histogram"])
        assert counted == record.get("feasible_reads", 20) <= record["reads"] == 20
        assert (counted == 0) == (record["status"] == "unknown")
        assert sum(record.get("violation_counts", {}).values()) >= 20 - counted


def test_a_solver_that_knows_no_constraints_proves_the_optimum_or_that_there_is_none():
    solved, refuted = records(CHOICE, probe("exact")) + records(IMPOSSIBLE, probe("exact"))
    assert (solved["status"], solved["objective"], solved["bound"]) == ("optimal", -3, -3)
    assert [step["use"] for step in solved["transforms"]] == ["penalize"]
    assert solved["size"]["constraints"] == 1 and "transform/penalize" in solved["inner_plugins"]
    assert solved["graph"] is None
    assert (refuted["status"], refuted["state"], refuted["bound"]) == ("infeasible", None, None)


def test_a_weak_penalty_gives_a_bound_and_no_false_proof():
    (record,) = records(CHOICE, penalized({"use": "anneal", "reads": 1}, 0.1))
    assert (record["status"], record["objective"]) == ("unknown", None)
    assert record["violations"] == CHOICE.violations(CHOICE.state_of(record["state"])) != {}
    (record,) = records(CHOICE, penalized(probe("exact"), 0.5))
    assert (record["status"], record["objective"], record["bound"]) == ("feasible", -3, -4)


def test_only_feasible_reads_count():
    (record,) = records(CHOICE, probe("sample", samples=8))
    assert (record["reads"], record["feasible_reads"]) == (16, 6)
    assert record["histogram"] == [[-3, 2], [-2, 2], [-1, 2]]
    assert record["violation_counts"] == {"one": 10}
    assert [read["objective"] for read in record["samples"]] == [-3, -2, -1, *[None] * 5]
    assert record["samples"][-1]["violations"] == {"one": 2}


def test_feasibility_goes_by_the_decimals_as_written():
    terms = [((0,), F(1)), ((1,), F(1))]
    met = Formulation(2, terms, [Row("r", {0: F("0.1"), 1: F("0.2")}, F("0.3"), F("0.3"))])
    missed = Formulation(
        2, terms, [Row("r", {0: F(10**15), 1: F("1e-9")}, None, F(10**15))], sense="max"
    )
    assert records(met, probe("exact"))[0]["objective"] == 2
    assert records(missed, probe("exact"))[0]["objective"] == 1


def test_soft_constraints_are_part_of_the_objective():
    row = Row("few", {0: F(1), 1: F(1), 2: F(1)}, None, F(1), QUADRATIC, F("0.75"))
    (record,) = records(Formulation(3, CHOICE.terms, [row]), probe("exact"))
    assert (record["status"], record["objective"]) == ("optimal", -4.25)
    assert record["soft_violations"] == {"few": 1} and "violations" not in record


@pytest.mark.parametrize(
    ("body", "alone", "beside_another"),
    [
        ("host->report_bound(host, INFINITY)", "infeasible", "failed"),
        ("host->report_state(host, state); host->report_bound(host, 1)", "unknown", "failed"),
        ("host->report_state(host, state); host->report_bound(host, -9)", "unknown", "unknown"),
        (
            "state[0] = state[1] = -1; host->report_state(host, state);"
            "host->report_bound(host, INFINITY)",
            "failed",
            "failed",
        ),
        ("host->report_state(host, state); host->report_gap(host, 0)", "failed", "failed"),
    ],
)
def test_a_false_claim_falls_to_any_feasible_state(body, alone, beside_another):
    compile_solver(body=body, members=".flags = CHIMERA_TAKES_CONSTRAINTS")
    assert records(CHOICE, "mine", plugin_path="p")[0]["status"] == alone
    claimed, right = records(CHOICE, "mine", probe("exact"), plugin_path="p")
    assert (claimed["status"], right["status"]) == (beside_another, "optimal")


def test_runs_without_a_feasible_state_are_stored_and_served():
    records(IMPOSSIBLE, probe("exact"), probe("random"))
    again = experiment(Path("e.yaml").read_text(), "--json")
    assert [record["status"] for record in again.records] == ["infeasible", "unknown"]
    assert "2 already stored" in again.err


def test_a_top_level_penalty_says_what_its_optimum_breaks():
    (record,) = records(CHOICE, probe("exact"), transform={"use": "penalize", "weight": 0.1})
    assert (record["status"], record["objective"]) == ("optimal", -5.6)
    assert record["original"]["objective"] is None
    assert record["original"]["violations"] == {"one": 2} and "breaks 1" in record["message"]


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        ({"transform": "mirror", "solve": "probe"}, "the transform mirror does not take"),
        ({"compare": {"use": "export", "format": "rudy"}}, "does not take"),
    ],
)
def test_a_plugin_that_would_ignore_the_constraints_never_gets_them(top, cause):
    content = {"instances": {"files": str(CHOICE.write_rows())}, **top}
    error = experiment(content, status=1).err
    assert cause in error and "penalize" in error


def test_a_private_transform_without_the_flags_gets_the_penalty_form():
    cubic = Formulation(3, [*CHOICE.terms, ((0, 1, 2), F(-9))], CHOICE.rows)
    (record,) = records(cubic, probe("exact", transform="mirror"))
    assert [step["use"] for step in record["transforms"]] == ["penalize", "quadratize", "mirror"]
    assert record["objective"] == -3
