"""blocks against enumeration."""

import itertools
import random
from collections import Counter
from fractions import Fraction as F

from tests.support.agreement import case_count
from tests.support.formulated import HARD, Formulation, Row, draw_row, draw_weights, solve_all


def draw_forest(rng):
    """Blocks with rows of any kind, couplings inside them, and couplings along a forest."""
    size, weight = rng.randint(2, 11), draw_weights(rng)
    order, cuts = rng.sample(range(size), size), sorted(rng.sample(range(1, size), size // 3))
    blocks = [order[start:end] for start, end in itertools.pairwise([0, *cuts, size])]
    problem = Formulation(size, [((v,), weight()) for v in order], sense=rng.choice(("min", "max")))
    for number, block in enumerate(blocks):
        problem.rows.append(Row(f"all{number}", dict.fromkeys(block, F(1)), None, F(3)))
        row = draw_row(rng, f"r{number}", [rng.randint(0, 1) for _ in block])
        row.factors = {block[place]: factor for place, factor in row.factors.items()}
        row.softness, row.weight = HARD, F(0)
        problem.rows.append(row)
        parent = rng.choice([[], *blocks[:number]])
        pairs = [*itertools.combinations(block, 2), *itertools.product(block, parent)]
        problem.terms += [(pair, weight()) for pair in pairs if rng.random() < 0.6]
    return problem


def test_it_settles_each_forest_of_blocks():
    rng, statuses = random.Random(5), Counter()
    for problem, record in solve_all(
        [draw_forest(rng) for _ in range(case_count(60, 3000))], "blocks"
    ):
        problem.check(record)
        statuses[record["status"]] += 1
    assert min(statuses["optimal"], statuses["infeasible"]) > 0, statuses
    assert statuses["optimal"] + statuses["infeasible"] > 0.9 * statuses.total(), statuses


def plan(periods, assets, rng, is_ring=False):
    """Two of the assets in each period, with risks, and a cost for each change."""
    terms, rows = [], []
    for period in range(periods):
        own = range(period * assets, (period + 1) * assets)
        rows.append(Row(f"p{period}", dict.fromkeys(own, F(1)), F(2), F(2)))
        terms += [(pair, F(rng.randint(-50, 50))) for pair in itertools.combinations(own, 2)]
        if period > 0 or is_ring:
            terms += [((v, (v - assets) % (periods * assets)), F(-rng.randint(5, 30))) for v in own]
    return Formulation(periods * assets, terms, rows)


def test_auto_gives_it_a_long_plan_which_it_proves_as_a_plain_dynamic_program_does():
    periods, assets = 40, 12
    problem = plan(periods, assets, random.Random(6))
    weights, best = dict(problem.terms), {(): 0}
    for period in range(periods):
        pairs = itertools.combinations(range(period * assets, (period + 1) * assets), 2)
        best = {
            pair: weights[pair]
            + min(
                cost + sum(weights[v, v - assets] for v in pair if v - assets in earlier)
                for earlier, cost in best.items()
            )
            for pair in pairs
        }
    ((_, record),) = solve_all([problem], {"use": "auto", "reduce": False})
    assert (record["status"], record["objective"]) == ("optimal", min(best.values()))
    assert record["statistics"]["chose"] == "blocks"


def test_a_ring_of_blocks_is_skipped():
    ((_, record),) = solve_all([plan(3, 4, random.Random(7), is_ring=True)], "blocks")
    assert record["status"] == "skipped" and "close a cycle" in record["message"]
