"""eliminate against enumeration and other solvers, with each size of entry and each build."""

import random
from fractions import Fraction as F

import pytest

from tests.support import common_problems
from tests.support.agreement import case_count, dense_problem
from tests.support.formulated import Formulation, draw_formulation, solve_all
from tests.support.problems import generate, lattice, steps, write_coo
from tests.support.program import solve, supported_simd


def test_problems_with_constraints_and_products_are_settled():
    rng = random.Random(29)
    problems = [draw_formulation(rng) for _ in range(case_count(40, 3000))]
    small = {"use": "eliminate", "as": "small", "table_memory": "1K", "heuristic": False}
    results = solve_all(problems, "eliminate", small)
    for problem, record in results:
        problem.check(record)
    assert sum(problem.is_settled_by(record) for problem, record in results) > 0.9 * len(results)


@pytest.mark.parametrize(
    ("entry_bytes", "weight"),
    [
        (1, lambda rng: rng.choice((-1, 1))),
        (2, lambda rng: rng.randint(-999, 999)),
        (4, lambda rng: rng.randint(-(10**7), 10**7)),
        (8, lambda rng: rng.gauss(0, 1)),
        (16, lambda rng: rng.gauss(0, 1) * 10 ** rng.randint(-3, 3)),
    ],
)
def test_each_build_and_width_of_entry_gives_the_optimum_of_another_solver(entry_bytes, weight):
    rng = random.Random(entry_bytes)
    path = write_coo([*lattice(6, 1, weight, 2), *((u, u, weight(rng)) for u in range(0, 36, 5))])
    keys = {"degeneracy": "true"} if entry_bytes == 16 else {}
    (truth,) = solve(path, solver="enumeration")
    for build in supported_simd():
        (record,) = solve(path, solver="eliminate", env={"CHIMERA_SIMD": build}, **keys)
        assert (record["status"], record["objective"]) == ("optimal", truth["objective"])
        assert record["statistics"]["entry_bytes"] == entry_bytes


def test_a_strip_whose_signs_do_not_fit_is_settled_in_several_passes():
    (terms,) = generate({"use": "glass", "class": "gaussian", "topology": "square", "size": 12})
    truth, record = steps(
        "eliminate", {"use": "eliminate", "table_memory": "64K", "heuristic": False}, terms=terms
    )
    assert (record["status"], record["objective"]) == ("optimal", truth["objective"])
    assert record["statistics"]["memory_bytes"] <= 64 << 10


@pytest.mark.threaded
def test_threads_agree_with_selbys_program_on_chimera():
    (terms,) = generate({"use": "selby", "size": 5})
    truth, record = steps("selby-exact", {"use": "eliminate", "threads": 2}, terms=terms)
    assert (record["status"], record["objective"]) == ("optimal", truth["objective"])
    assert record["statistics"]["width"] <= 21


def test_a_long_constraint_is_conditioned_on():
    rng = random.Random(3)
    problem = common_problems.knapsack(24, 1, rng)
    (_, truth), (_, record) = solve_all(
        [problem], "enumeration", {"use": "eliminate", "table_memory": "64K"}
    )
    assert (record["status"], record["objective"]) == ("optimal", truth["objective"])
    assert record["statistics"]["conditions"] > 10


def test_a_wide_problem_is_skipped_and_a_limit_leaves_a_good_state():
    (wide,) = steps("eliminate", terms=dense_problem(60))
    assert wide["status"] == "skipped" and "width is at most 48" in wide["message"]
    (late,) = steps({"use": "eliminate", "time_limit": 0.2}, terms=dense_problem(44))
    assert late["status"] == "feasible" and late["objective"] < -150


def test_auto_gives_it_a_narrow_polynomial():
    rng = random.Random(4)
    terms = [((v, v + 2, v + 3, v + 5), F(rng.randint(-9, 9))) for v in range(195)]
    problem = Formulation(200, [*terms, *(((v,), F(rng.randint(-3, 3))) for v in range(200))])
    ((_, record),) = solve_all([problem], "auto")
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", "eliminate")
