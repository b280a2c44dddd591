"""The solvers clp, cbc and stdlin."""

import itertools
import random

import pytest

from tests.support.agreement import (
    case_count,
    check_against_enumeration,
    dense_problem,
    is_installed,
    random_problem,
    runs_by_instance,
)
from tests.support.problems import chimera_edges, experiment, random_terms, steps, write_coo
from tests.support.program import DATA, run

pytestmark = pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")

# The two kinds of facet of the cut polytope of K4,4 that are no cycles, and their right-hand sides.
FACETS = {
    6: [(1, 1, 1, 1), (1, 1, 1, -1), (1, 1, -2, 0), (1, -1, 0, 0)],
    10: [(2, 1, 1, 2), (1, 1, 2, -2), (1, 2, -2, -1), (2, -2, -1, -1)],
}
CYCLES = ["triangles", "squares", "cycles"]


def takes_seconds(terms):
    """A large clique of equal weights is the LP's worst case, and takes minutes."""
    couplings = [weight for u, v, weight in terms if u != v]
    return len(couplings) < 100 or set(couplings) != {1}


@pytest.mark.lengthy
@pytest.mark.parametrize("batch", range(case_count(1, 4)))
def test_they_agree_with_enumeration(batch):
    rng = random.Random(4 + batch)
    drawn = (random_problem(rng, case_count(14, 20)) for _ in itertools.count())
    problems = list(itertools.islice(filter(takes_seconds, drawn), case_count(50, 500)))
    proving = [
        {"use": "cbc"},
        {"use": "cbc", "heuristic": False},
        {"use": "cbc", "transform": "reduce"},
        {"use": "stdlin"},
        {"use": "stdlin", "transform": "reduce"},
    ]
    bracketing = [
        {"use": "clp", "heuristic": False},
        {"use": "clp", "heuristic": False, "rounds": 1, "transform": "reduce"},
        {"use": "cbc", "heuristic": False, "time_limit": "4ms"},
        {"use": "stdlin", "time_limit": "8ms"},
    ]
    check_against_enumeration(problems, proving, bracketing)


def test_the_tree_alone_is_sound():
    """Without cuts it is deep, and the runs that are cut short end inside it."""
    rng = random.Random(5)
    problems = [random_problem(rng, 13) for _ in range(case_count(15, 300))] + [dense_problem(14)]
    bare = {"use": "cbc", "heuristic": False, "cuts": []}
    limits = [{**bare, "time_limit": f"{limit}ms"} for limit in (6, 15, 40)]
    instances = check_against_enumeration(problems, [bare, {**bare, "general_cuts": True}], limits)
    assert instances[-1]["proving-0"]["statistics"]["nodes"] > 20
    assert instances[-1]["proving-1"]["statistics"]["general_cuts"] > 0


@pytest.mark.parametrize("limit", FACETS)
def test_the_facets_of_a_cell_close_what_the_cycles_leave(limit):
    """Every state gains at most the right-hand side along a facet's own direction."""
    terms = [(i, 4 + j, -3 * FACETS[limit][i][j]) for i in range(4) for j in range(4)]
    terms = [(u, v, weight + (weight < 0 and u == 0 and v == 4)) for u, v, weight in terms]
    cycles, facets = steps({"use": "clp", "cuts": CYCLES}, {"use": "clp"}, terms=terms)
    assert (cycles["status"], facets["status"]) == ("feasible", "optimal")
    assert abs(facets["objective"] + 3 * limit) <= 1
    assert (cycles["statistics"]["cuts"]["k44"], facets["statistics"]["cuts"]["k44"] > 0) == (
        0,
        True,
    )


def test_odd_cycles_solve_a_planar_graph():
    rng, side = random.Random(2), 9
    pairs = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    pairs += [(node, node + side) for node in range(side * side - side)]
    terms = [(u, v, rng.randint(-99, 99)) for u, v in pairs if rng.random() < 0.85]
    short, whole = steps(
        {"use": "clp", "cuts": "squares"}, {"use": "clp", "heuristic": False}, terms=terms
    )
    assert (short["status"], whole["status"]) == ("feasible", "optimal")
    assert whole["statistics"]["cuts"]["cycles"] > 0


@pytest.mark.parametrize("solver", ["clp", "cbc", "stdlin"])
def test_a_time_limit_leaves_a_state_and_a_bound_and_no_output(solver):
    rng = random.Random(3)
    terms = random_terms(rng, (8, 8), lambda: rng.choice([-1, 1]))
    done = run(
        "--json",
        "--quiet",
        "--solver",
        solver,
        "--solver",
        "lagrange",
        "-o",
        f"{solver}.time_limit=0.3",
        write_coo(terms),
    )
    record, proof = done.records
    assert (done.err, record["status"], record["stopped_by"]) == ("", "feasible", "time_limit")
    assert "message" not in record
    assert -len(terms) <= record["bound"] <= proof["objective"] <= record["objective"]


def test_general_cuts_do_not_outlast_the_limit_on_a_large_problem():
    instances = {"generate": {"use": "selby", "size": 16}}
    content = {"instances": instances, "solve": {"use": "stdlin", "time_limit": 0.6}}
    (record,) = experiment(content, "--json").records
    assert (record["status"], record.get("message")) == ("feasible", None)


def test_a_dense_graph_with_a_few_heavy_edges_is_closed_by_its_cycles():
    rng = random.Random(7)
    terms = [(u, v, w * rng.randint(1, 10**6) // (v - u) ** 3) for u, v, w in dense_problem(40)]
    loop, proof = steps({"use": "clp", "rounds": 10, "heuristic": False}, "auto", terms=terms)
    assert (loop["status"], loop["objective"]) == ("optimal", proof["objective"])


def test_the_record_counts_the_work():
    (record,) = steps("cbc", terms=dense_problem(18))
    counts = record["statistics"]
    assert min(counts["nodes"], counts["rounds"], counts["pivots"], counts["cuts"]["triangles"]) > 0
    assert list(counts["cuts"]) == [*CYCLES, "k44", "pairs"]


def test_a_tolerance_ends_the_tree_sooner():
    exact, rough = steps("cbc", {"use": "cbc", "tolerance": 9}, terms=dense_problem(18))
    assert rough["status"] == "optimal"
    assert rough["objective"] - 9 <= rough["bound"] <= exact["objective"]
    assert rough["statistics"]["pivots"] < exact["statistics"]["pivots"]


@pytest.mark.parametrize("huge", [10**9, 10**12, 10**14])
def test_huge_weights_beside_small_ones_give_no_false_proof(huge):
    rng = random.Random(huge)
    problems = [
        [(u, v, w * huge + rng.randint(-3, 3)) for u, v, w in dense_problem(8, seed)]
        for seed in range(6)
    ]
    check_against_enumeration(problems, [], [{"use": "cbc", "heuristic": False}, {"use": "stdlin"}])


def test_pairs_of_cells_tighten_the_bound():
    rng = random.Random(6)
    problems = [
        [(u, v, rng.randint(-20, 20) * (1 + (abs(u - v) > 7))) for u, v in chimera_edges(3, 4)]
        for _ in range(3)
    ]
    cells = {"use": "clp", "as": "cells", "cuts": [*CYCLES, "k44"]}
    instances = runs_by_instance(problems, [cells, {"use": "clp"}, {"use": "selby-exact"}])
    assert all(
        r["cells"]["bound"] <= r["clp"]["bound"] <= r["selby-exact"]["bound"] for r in instances
    )
    assert any(r["clp"]["statistics"]["cuts"]["pairs"] > 0 for r in instances)


@pytest.mark.skipif(not DATA.exists(), reason="no public instances")
@pytest.mark.parametrize(
    ("file", "value"),
    [
        ("maxcut/t2g10_5555", 6049461),
        ("maxcut/t3g5_5555", 10933215),
        ("paper/k64ising-01.coo", -1173),
        ("qubo/bqp50-1.sparse", -2098),
    ],
)
def test_published_optima(file, value):
    solvers = ["cbc", {"use": "cbc", "transform": "reduce"}]
    records = experiment(
        {"instances": {"files": str(DATA / file)}, "solve": solvers}, "--json"
    ).records
    assert [(r["status"], r["objective"]) for r in records] == [("optimal", value)] * 2
