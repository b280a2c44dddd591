"""The transform reduce."""

import itertools
import random

import pytest

from tests.support.agreement import case_count, check_against_enumeration, random_problem
from tests.support.problems import (
    experiment,
    objective,
    optimum,
    probe,
    random_terms,
    steps,
    write,
    write_coo,
)

RULES = ["degree", "dominating", "triangle", "similar", "roof"]
K5 = [(u, v, 1) for u, v in itertools.combinations(range(5), 2)]


def reduced(**options):
    return probe("exact", transform={"use": "reduce", **options})


def removed(record):
    return record["transforms"][0]["statistics"]


def with_twin(rng, terms):
    """Random problems hardly ever have two nodes with weights in one ratio."""
    factor = rng.choice([-2, -1, 1, 2])
    copies = [(98, 98 if u == v else u + v, factor * w) for u, v, w in terms if 0 in (u, v)]
    return [*terms, *copies, (0, 98, rng.choice([-1, 0, 1]) * terms[0][2])]


@pytest.mark.parametrize("vartype", ["SPIN", pytest.param("BINARY", marks=pytest.mark.lengthy)])
def test_each_rule_keeps_the_optimum_and_finds_work(vartype):
    rng = random.Random(vartype)
    problems = [random_problem(rng, 11) for _ in range(case_count(40, 1000))]
    problems = [with_twin(rng, terms) if rng.random() < 0.4 else terms for terms in problems]
    variants = [reduced(rules=rule) for rule in RULES] + [reduced(), reduced(keep_graph=True)]
    instances = check_against_enumeration(problems, variants, vartype=vartype)
    for index, rule in enumerate(RULES):
        assert sum(removed(runs[f"proving-{index}"]).get(rule, 0) > 0 for runs in instances) > 3


@pytest.mark.parametrize(
    ("problem", "sense"), [("maxcut", "max"), ("maxcut", "min"), ("qubo", "max")]
)
def test_at_the_top_level_states_keep_their_objectives(problem, sense):
    rng = random.Random(problem + sense)
    terms = [(u, v, rng.randint(1, 9) / 10 + 1) for u, v in itertools.combinations(range(7), 2)]
    terms += [(7, 0, 0.3), (7, 1, 0.4), (7, 2, -0.4), (8, 7, 0.1)]
    files = {"files": str(write_coo(terms, vartype="")), "problem": problem, "sense": sense}
    content = {"instances": files, "transform": "reduce", "solve": probe("exact")}
    (record,) = experiment(content, "--json").records
    original = record["original"]
    assert len(record["state"]) < 9
    assert record["objective"] == original["objective"] == float(optimum(terms, problem, sense))
    assert float(objective(terms, original["state"], problem)) == original["objective"]


def test_keep_graph_leaves_a_chimera_graph():
    rng = random.Random(1)
    terms = random_terms(rng, (4, 4), lambda: rng.randint(-9, 9), spins=100)
    kept, whole = steps(
        {"use": "selby", "rounds": 20, "transform": {"use": "reduce", "keep_graph": True}},
        {"use": "selby-exact"},
        terms=terms,
    )
    assert 20 < removed(kept)["spins_after"] < 100
    assert kept["objective"] == whole["objective"]


def test_components_are_solved_one_by_one():
    terms = [
        (u + 10 * part, v + 10 * part, 3 + (u * v + part) % 2)
        for part in range(8)
        for u, v in itertools.combinations(range(8), 2)
    ]
    (record,) = steps(reduced(rules="degree"), terms=terms)
    assert (record["status"], len(record["statistics"]["components"])) == ("optimal", 8)


def test_roof_duality_solves_an_independent_set_on_a_bipartite_graph():
    solve = [reduced(rules="roof"), {"use": "selby-exact"}]
    content = {"instances": {"generate": {"use": "mis", "size": 4}, "count": 3}, "solve": solve}
    records = experiment(content, "--json").records
    for roof, exact in zip(records[::2], records[1::2], strict=True):
        assert (roof["objective"], removed(roof)["spins_after"]) == (exact["objective"], 0)


@pytest.mark.parametrize(
    "weight", [10**15, 2**52 // 11, 7.186626457925709e-10, 1e300 / 3, 1e-300 / 3]
)
def test_weights_with_many_digits_keep_their_proof(weight):
    terms = [(0, 1, weight), (1, 2, weight), (0, 2, weight), (2, 3, -weight), (3, 3, weight)]
    check_against_enumeration([terms], [reduced()])


def test_a_proof_passes_where_the_step_is_finer_than_rounding():
    terms = [(0, 1, 4.221325450776638e-10), (0, 0, -9.53586654621468e-10)]
    check_against_enumeration([terms], [reduced()])


def test_a_start_state_passes():
    write("start", "1 1 -1 -1 1 1")
    (record,) = steps(
        {"use": "anneal", "hot": 1e-9, "start": "start", "transform": "reduce"},
        terms=[*K5, (4, 5, -1)],
    )
    assert record["objective"] == -3
