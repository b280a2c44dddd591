import random

import pytest

from tests.support.problems import (
    FIXTURES,
    SQUARE,
    chimera_edges,
    experiment,
    objective,
    optimum,
    random_terms,
    read_coo,
    without_timings,
    write_coo,
)
from tests.support.program import published_instances, run, solve

WEIGHTS = {
    "integer": lambda rng: rng.randint(-300, 300),
    "nearly-equal": lambda rng: rng.choice([-1, 1]) * rng.randint(500, 503),
    "decimal": lambda rng: rng.randint(-10, 10) / 10,
    "real": lambda rng: rng.gauss(0, 1),
    "two-scales": lambda rng: rng.choice([-1, 1]) * rng.choice([1, 1, 100]),
    "many-scales": lambda rng: rng.choice([-1, 1]) * 10 ** rng.uniform(0, 7),
}
SETTINGS = [{"variant": "fast"}] + [
    {"variant": "paper", "width": w, "rounds": 30} for w in (1, 2, 3)
]


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("fields", [True, False])
def test_small_problems_equal_enumeration(kind, fields):
    rng = random.Random(f"{kind}{fields}")
    for size in ((1, 1), (1, 4), (4, 1), (5, 5)):
        terms = random_terms(rng, size, lambda: WEIGHTS[kind](rng), spins=8, fields=fields)
        best = optimum(terms)
        for settings in SETTINGS:
            (record,) = solve(write_coo(terms), **settings)
            assert objective(terms, record["state"]) == best
            assert record["objective"] == pytest.approx(float(best), rel=1e-14)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_dense_problems_equal_an_exact_solver(kind):
    samplers = pytest.importorskip("dwave.samplers")
    rng = random.Random(kind)
    terms = random_terms(rng, (6, 3), lambda: WEIGHTS[kind](rng))
    fields = {u: w for u, v, w in terms if u == v}
    couplings = {(u, v): w for u, v, w in terms if u != v}
    exact = samplers.TreeDecompositionSolver()
    best = exact.sample_ising(fields, couplings, elimination_order=sorted(fields)).first.energy
    for variant in ("fast", "paper"):
        assert solve(write_coo(terms), variant=variant)[0]["objective"] == pytest.approx(
            best, rel=1e-12
        )


@pytest.mark.parametrize("kind", WEIGHTS)
def test_fast_is_no_worse_than_paper_at_any_spread_of_weights(kind):
    rng = random.Random(kind)
    path = write_coo(random_terms(rng, (7, 7), lambda: WEIGHTS[kind](rng)))
    mark = solve(path, variant="paper", width=2, rounds=10)[0]["objective"]
    assert solve(path, target=mark, rounds=2000)[0]["stopped_by"] == "target"


@pytest.mark.lengthy
def test_rounded_sweeps_do_not_hide_the_optimum():
    """In all of these, weights that round to the same byte decide."""
    rng = random.Random(1)
    for number in range(40):
        terms = random_terms(rng, (1 + number % 2, 2), lambda: WEIGHTS["nearly-equal"](rng))
        write_coo(terms, f"{number}.coo")
    content = {
        "instances": [
            {"files": "*.coo"},
            {"generate": {"use": "gates", "size": 4, "max_variables": 8}, "count": 60},
        ],
        "solve": ["selby-exact", {"use": "selby", "target": "best-known", "rounds": 2000}],
    }
    objectives = [record["objective"] for record in experiment(content, "--json").records]
    assert objectives[1::2] == objectives[::2]


def test_an_unknown_instruction_set_is_refused():
    done = run("--solver", "selby", write_coo([(0, 4, 1)]), env={"CHIMERA_SIMD": "sse"}, status=2)
    assert "expected avx512, avx2, sse4, neon or portable" in done.err


@pytest.mark.parametrize("variant", ["fast", "paper"])
def test_thread_t_takes_the_seed_plus_t(variant):
    rng = random.Random(2)
    path = write_coo(random_terms(rng, (14, 14), lambda: rng.randint(-99, 99), fields=False))
    keys = {"variant": variant, "rounds": 1, "width": 1}
    alone = [solve(path, seed=seed, **keys)[0]["objective"] for seed in range(10, 16)]
    assert len(set(alone)) > 2
    for first in range(4):
        (record,) = solve(path, seed=10 + first, threads=3, **keys)
        assert record["objective"] == min(alone[first : first + 3])
        assert record["statistics"]["rounds"] == 3


def test_the_default_rule_counts_rounds():
    rng = random.Random(3)
    path = write_coo(random_terms(rng, (3, 3), lambda: rng.choice([-1, 1])))
    (record,) = solve(path)
    assert (record["stopped_by"], record["statistics"]["rounds"]) == ("solver", 100 + 6 * 9)
    (record,) = solve(path, variant="paper")
    assert (record["statistics"]["rounds"], record["statistics"]["subgraphs"]) == (18, 18 * 8)


def test_empty_rows_and_columns_cost_nothing():
    far = [(u + 8_000_000, v + 8_000_000, weight) for u, v, weight in SQUARE]
    (record,) = solve(write_coo(SQUARE + far), memory_limit="32M")
    assert (record["objective"], record["statistics"]["rounds"]) == (-9, 100 + 6 * 2 * 2)


def test_a_fresh_restart_perturbs_every_cell():
    rng = random.Random(4)
    path = write_coo(random_terms(rng, (9, 9), lambda: rng.randint(-9, 9), fields=False))

    def result(**keys):
        (record,) = without_timings(solve(path, variant="paper", width=1, rounds=20, **keys))
        return record["state"]

    assert result(restart="fresh") == result(perturbation=1) != result()


@pytest.mark.parametrize("variant", ["fast", "paper"])
@pytest.mark.parametrize("fields", [True, False])
@pytest.mark.parametrize("stray", [(9, 10), (3, 77), (28, 36), (12, 44)])
def test_another_graph_is_skipped_with_its_edge(variant, fields, stray):
    rng = random.Random(5)
    terms = [*random_terms(rng, (4, 4), lambda: rng.choice([-1, 1]), fields=fields), (*stray, 1)]
    (record,) = solve(write_coo(terms), variant=variant)
    assert (record["status"], record["objective"], record["state"]) == ("skipped", None, None)
    assert f"the edge {stray}" in record["message"]


@pytest.mark.parametrize("size", [(1, 1), (3, 3), (2, 5), (5, 2), (6, 1)])
@pytest.mark.parametrize("base", [0, 1])
def test_the_size_and_first_label_are_detected(size, base):
    terms = [(u + base, v + base, 1) for u, v in chimera_edges(*size)]
    statistics = solve(write_coo(terms), *FIXTURES, solver="probe", mode="echo")[0]["statistics"]
    assert (statistics["rows"], statistics["columns"]) == size


@pytest.mark.parametrize("variant", ["fast", "paper"])
@pytest.mark.parametrize("node", ["root", 9999, 128])
def test_a_node_that_stands_for_the_field_is_recognised(variant, node):
    rng = random.Random(6)
    terms = random_terms(rng, (4, 4), lambda: rng.randint(1, 9) * rng.choice([-1, 1]))
    energy = solve(write_coo(terms))[0]["objective"]
    graph = [(u, node if u == v else v, weight) for u, v, weight in terms]
    (record,) = solve(write_coo(graph, vartype=""), "--problem", "maxcut", variant=variant)
    assert record["energy"] == energy
    assert record["objective"] == objective(graph, record["state"], "maxcut")


PUBLISHED = published_instances() or [
    pytest.param(None, marks=pytest.mark.skip(reason="the public data is absent"))
]


@pytest.mark.lengthy
@pytest.mark.parametrize("instance", PUBLISHED, ids=lambda instance: instance and instance.name)
def test_published_values_are_reached(instance):
    """Limited by work, not by time."""
    keys = {"target": instance.objective, "tolerance": instance.tolerance, "rounds": 20_000}
    (record,) = solve(instance.path, *instance.flags, **keys)
    assert record["objective"] == pytest.approx(instance.objective, abs=instance.tolerance)
    if instance.path.parent.name != "selby":
        assert record["objective"] == float(objective(read_coo(instance.path), record["state"]))
    if instance.path.parent.name == "paper" and instance.size == 8:
        assert solve(instance.path, variant="paper", **keys)[0]["objective"] == instance.objective
