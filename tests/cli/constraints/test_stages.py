"""stages against enumeration."""

import itertools
import random
from collections import Counter
from fractions import Fraction as F

from tests.support.agreement import case_count
from tests.support.common_problems import tour
from tests.support.formulated import HARD, Formulation, Row, draw_row, draw_weights, solve_all


def draw_sequence(rng):
    """Choices of one, with couplings anywhere, and further rows of any kind across them."""
    size, weight = rng.randint(2, 11), draw_weights(rng)
    order, cuts = rng.sample(range(size), size), sorted(rng.sample(range(1, size), size // 3))
    stages = [order[start:end] for start, end in itertools.pairwise([0, *cuts, size])]
    problem = Formulation(size, [((v,), weight()) for v in order], sense=rng.choice(("min", "max")))
    share, state = rng.random() ** 2, [0] * size
    pairs = itertools.combinations(range(size), 2)
    problem.terms += [(pair, weight()) for pair in pairs if rng.random() < share]
    for number, stage in enumerate(stages):
        problem.rows.append(Row(f"one{number}", dict.fromkeys(stage, F(1)), F(1), F(1)))
        state[rng.choice(stage)] = 1
    for number in range(rng.randint(0, 3)):
        is_planted = rng.random() < 0.7
        row = draw_row(rng, f"r{number}", state if is_planted else rng.choices((0, 1), k=size))
        row.softness, row.weight = HARD, F(0)
        problem.rows.append(row)
    for number in range(rng.randint(0, 2)):
        rivals = dict.fromkeys(rng.sample(range(size), 2), F(1))
        problem.rows.append(Row(f"rivals{number}", rivals, None, F(1)))
    return problem


def test_it_settles_each_sequence_of_choices():
    rng, statuses = random.Random(5), Counter()
    for problem, record in solve_all(
        [draw_sequence(rng) for _ in range(case_count(80, 1500))], "stages"
    ):
        if record["status"] != "skipped":  # rows with many digits do not fit into a key
            problem.check(record)
        statuses[record["status"]] += 1
    assert min(statuses["optimal"], statuses["infeasible"]) > 0, statuses
    assert statuses["optimal"] + statuses["infeasible"] > 0.8 * statuses.total(), statuses


def test_auto_gives_it_a_tour_which_it_proves_as_trying_all_orders_does():
    size = 9
    problem = tour(size, random.Random(6))
    weights = Counter()
    for pair, weight in problem.terms:
        weights[frozenset(pair)] += int(weight)
    legs = {
        (a, b): weights[frozenset((a * size, b * size + 1))]
        for a, b in itertools.permutations(range(size), 2)
    }
    best = min(
        sum(legs[leg] for leg in itertools.pairwise((0, *order, 0)))
        for order in itertools.permutations(range(1, size))
    )
    ((_, record),) = solve_all([problem], {"use": "auto", "reduce": False})
    assert (record["status"], record["objective"]) == ("optimal", best)
    assert record["statistics"]["chose"] == "stages"


def test_a_variable_outside_the_stages_makes_it_skip():
    problem = Formulation(3, [((2,), F(1))], [Row("one", {0: F(1), 1: F(1)}, F(1), F(1))])
    ((_, record),) = solve_all([problem], "stages")
    assert record["status"] == "skipped" and "exactly one" in record["message"]
