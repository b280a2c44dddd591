"""How auto chooses, shares its time, and treats a third party's solver."""

import itertools
import random

import pytest

from tests.support.agreement import dense_problem, is_installed
from tests.support.plugins import compile_solver
from tests.support.problems import without_timings, write_coo
from tests.support.program import solve

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

EXACT = ".flags = CHIMERA_EXACT, .estimate = estimate"
# On a complete antiferromagnet with an even number of spins, any half up is optimal.
BALANCES = """memset(state, -1, n / 2);
host->report_bound(host, host->report_state(host, state))"""
IDLES = "while (!host->should_stop(host)) usleep(100)"


def third_party(body, figures, members=EXACT):
    estimate = f"""
static chimera_result estimate(chimera_host *host, const chimera_task *task, chimera_estimate *own)
{{
    {figures};
    return CHIMERA_OK;
}}"""
    compile_solver(body=f"{body}; free(state)", code=estimate, members=members)


def antiferromagnet(spins=300):
    return write_coo([(u, v, 1) for u, v in itertools.combinations(range(spins), 2)])


def choice_on(path, **keys):
    (record,) = solve(path, "--plugin-path", "p", solver="auto", reduce="false", **keys)
    assert record["status"] == "optimal"
    return record["statistics"]["chose"], record


@pytest.mark.parametrize("figure", ["seconds", "first_bound_seconds"])
def test_it_chooses_a_third_partys_solver_that_is_the_cheapest(figure):
    third_party(BALANCES, f"own->{figure} = 1e-4")
    choice, record = choice_on(antiferromagnet())
    assert (choice, record["objective"]) == ("mine", -150)
    assert "solver/mine" in record["inner_plugins"]
    assert choice_on(antiferromagnet(30), solvers="[sdp, cbc]")[0] == "sdp"


@pytest.mark.parametrize(
    ("figures", "members"),
    [
        ("own->seconds = 1e-4", ".flags = CHIMERA_EXACT"),
        ("own->seconds = 1e-4", ".estimate = estimate"),
        ("own->memory_bytes = 1", EXACT),
        ("own->seconds = 1e-4; own->memory_bytes = 1e18", EXACT),
        ('own->seconds = 1e-4; return host->skip(host, "no")', EXACT),
    ],
)
def test_it_leaves_a_solver_alone_that_does_not_offer_a_proof(figures, members):
    third_party("abort()", figures, members)
    assert choice_on(write_coo(dense_problem(40)))[0] == "sdp"


@pytest.mark.parametrize(
    "body",
    [
        IDLES,
        f"host->report_bound(host, 1 - task->model->total_weight); {IDLES}",
        'free(state); return host->fail(host, "broken")',
        "host->report_state(host, state)",
    ],
)
def test_a_solver_that_does_not_keep_its_promise_loses_the_lead(body):
    third_party(body, "own->first_bound_seconds = 1e-4")
    choice, record = choice_on(write_coo(dense_problem(40)))
    assert choice == "sdp" and "solver/mine" in record["inner_plugins"]


def test_a_dear_solver_gets_its_turn_while_the_leader_is_far_from_a_proof():
    """The leader cannot close a gap at this size, and the rival claims its state as the bound."""
    third_party(
        "host->report_bound(host, host->report_state(host, task->start))", "own->seconds = 0.5"
    )
    choice, record = choice_on(write_coo(dense_problem(180)), time_limit=120, search_share=0)
    assert choice == "mine" and "solver/sdp" in record["inner_plugins"]


def test_search_gets_its_share_of_a_limit_and_the_leader_goes_on():
    path = write_coo(dense_problem(138))
    (own,) = solve(path, solver="auto", time_limit=1, reduce="false")
    (without,) = solve(path, solver="auto", time_limit=1, reduce="false", search_share=0)
    assert own["statistics"]["search"]["turns"] > 0 and own["statistics"]["chose"] == "sdp"
    assert "search" not in without["statistics"]


def test_budgets_are_of_work_so_that_a_proof_can_be_repeated():
    rng = random.Random(3)
    terms = [(u, v, rng.choice((-1, 1))) for u, v in itertools.combinations(range(64), 2)]
    first, second = (solve(write_coo(terms), solver="auto", reduce="false") for _ in range(2))
    assert first[0]["statistics"]["work"] > 0
    assert without_timings(first) == without_timings(second)
