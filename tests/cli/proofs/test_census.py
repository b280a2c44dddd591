"""The keys `lowest` and `degeneracy`, against enumeration in fractions."""

import random
from collections import Counter

import pytest

from tests.support.agreement import case_count, dense_problem, is_installed
from tests.support.census import DRAWS, check_census, levels_of, suits_sdp
from tests.support.formulated import solve_all
from tests.support.plugins import compile_solver
from tests.support.problems import generate, steps, write_coo
from tests.support.program import DATA, run, solve

needs_sdp = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

BOTH = {"lowest": 7, "degeneracy": True}
STEPS = [
    {"use": "auto", **BOTH},
    {"use": "eliminate", "lowest": 40},
    {"use": "eliminate", "as": "conditioned", "table_memory": "1K", **BOTH},
    {"use": "enumeration", **BOTH},
]
# With so small a width, only fixing and branching lead to an end.
THROUGH_FIXING = [
    {"use": "sdp", "width": 1, "degeneracy": True, "heuristic": False},
    {"use": "sdp", "as": "listing", "width": 2, **BOTH},
]


def check_all(problems, steps):
    levels, totals = {id(problem): levels_of(problem) for problem in problems}, Counter()
    for problem, record in solve_all(problems, *steps):
        totals[record["status"]] += 1
        if record["status"] == "skipped" or "lowest" not in record and "degeneracy" not in record:
            assert any(w in record["message"] for w in ("33 digits", "before it had proved")), (
                record
            )
            totals["open"] += 1
            continue
        check_census(problem, levels[id(problem)], record)
        totals.update({key: record["statistics"].get(key, 0) for key in ("fixed", "conditions")})
    assert totals["open"] < 0.1 * len(problems) * len(steps), totals
    return totals


@pytest.mark.parametrize("draw", DRAWS)
def test_counts_and_lists_are_those_of_enumeration(draw):
    rng = random.Random(draw.__name__)
    problems = [draw(rng) for _ in range(case_count(30, 1250))]
    assert check_all(problems, STEPS)["conditions"] > 0
    for_sdp = list(filter(suits_sdp, problems))
    if is_installed("sdp") and len(for_sdp) > 10:
        assert check_all(for_sdp, THROUGH_FIXING)["fixed"] > 0


def glass(topology, size, **keys):
    return {"use": "glass", "class": "ran1", "topology": topology, "size": size, **keys}


def census_of(terms, *solvers, **keys):
    return steps(*({"use": solver, **keys} for solver in solvers), terms=terms)


def test_a_count_has_all_its_digits():
    """Each frustrated triangle has six ground states, and a free spin has two."""
    triangles = [(3 * k + u, 3 * k + (u + 1) % 3, 1) for k in range(400) for u in range(3)]
    (record,) = census_of([*triangles, (2000, 2000, 0)], "auto", degeneracy=True)
    assert record["degeneracy"] == str(2 * 6**400)


def test_an_odd_ring_lists_its_ground_states_and_then_the_next_level():
    ring = [(u, (u + 1) % 101, 1) for u in range(101)]
    (record,) = census_of(ring, "auto", degeneracy=True, lowest=300)
    assert [entry["objective"] for entry in record["lowest"]] == [-99] * 202 + [-95] * 98
    assert record["degeneracy"] == "202"


@needs_sdp
@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.lengthy
def test_the_three_ways_agree_on_flat_lattices(periodic):
    for terms in generate(
        glass("square", 8 if periodic else 14, periodic=periodic), case_count(2, 60)
    ):
        solvers = [{"use": "eliminate"}, {"use": "sdp", "width": 4}, {"use": "matching"}]
        truth, *others = steps(
            *(s | {"degeneracy": True, "lowest": 2} for s in solvers), terms=terms
        )
        assert [record["degeneracy"] for record in others] == [truth["degeneracy"]] * 2


@needs_sdp
@pytest.mark.lengthy
@pytest.mark.threaded
@pytest.mark.parametrize("kind", ["ran1", "gaussian"])
def test_fixing_and_elimination_agree_on_a_cubic_lattice(kind):
    (terms,) = generate(glass("cubic", 4) | {"class": kind})
    keys = {"degeneracy": True, "lowest": 200, "threads": 2}
    truth, other = steps(
        {"use": "eliminate", **keys}, {"use": "sdp", "width": 6, **keys}, terms=terms
    )
    assert other["degeneracy"] == truth["degeneracy"] and other["statistics"]["fixed"] > 0
    assert [e["objective"] for e in other["lowest"]] == [e["objective"] for e in truth["lowest"]]


@needs_sdp
@pytest.mark.lengthy
def test_a_published_lattice_has_its_known_count():
    path = DATA / "cubic/l08-000.coo.gz"
    if not path.exists():
        pytest.skip("needs the public instances")
    assert solve(path, solver="auto", degeneracy="true")[0]["degeneracy"] == "215040"


@needs_sdp
def test_a_run_that_cannot_finish_says_so_and_claims_nothing():
    (record,) = census_of(dense_problem(150), "auto", degeneracy=True, lowest=3, time_limit=0.1)
    assert record["status"] == "feasible" and not {"degeneracy", "lowest"} & set(record)
    assert "before it had proved the degeneracy and the lowest states" in record["message"]


def test_what_cannot_count_is_skipped_with_a_message():
    reduced = {"use": "auto", "transform": "reduce", "lowest": 2}
    sampler, transformed = steps({"use": "anneal", "degeneracy": True}, reduced)
    assert sampler["status"] == transformed["status"] == "skipped"
    assert "anneal can neither count nor list" in sampler["message"]
    assert "through the transform reduce" in transformed["message"]


def test_a_stored_run_is_repeated_once_a_count_is_asked_for():
    assert "degeneracy" not in steps("auto", terms=[(0, 1, 1)])[0]
    assert census_of([(0, 1, 1)], "auto", degeneracy=True)[0]["degeneracy"] == "2"


PROVES = "state[0] = -1; host->report_bound(host, host->report_state(host, state));"
LISTS = "const int8_t *list[] = {%s}; host->report_lowest(host, list, 2);"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('host->report_state(host, state); host->report_degeneracy(host, "2")', "without proving"),
        (PROVES + 'host->report_degeneracy(host, "two")', "no whole number"),
        (PROVES + LISTS % "state, state", "repeats a state"),
        (PROVES + LISTS % "(int8_t[]){1, 1}, state", "does not ascend"),
        (PROVES + LISTS % "state, (int8_t[]){0, 1}", "not valid"),
        (
            PROVES + LISTS % "state, (int8_t[]){1, 1}" + 'host->report_degeneracy(host, "2")',
            "contradicts",
        ),
    ],
)
def test_the_host_holds_a_third_partys_claims_against_each_other(body, cause):
    compile_solver(body=f"{body}; free(state)", members=".flags = CHIMERA_TAKES_CENSUS")
    keys = ("-olowest=2", "-odegeneracy=true", "--plugin-path=p", "--solver=mine", "--json")
    (record,) = run(write_coo([(0, 1, 1)]), *keys, status=1).records
    assert cause in record["message"] and "degeneracy" not in record
