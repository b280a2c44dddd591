"""Random problems whose rows are hard on the arithmetic of exact solvers."""

import random
from fractions import Fraction as F
from functools import partial

from tests.support.formulated import LINEAR, QUADRATIC, Formulation, Row


def large_or_tiny(rng: random.Random, top: int) -> int:
    return rng.choice((rng.randrange(1, top), rng.randint(1, 3)))


def draw_close_call(rng: random.Random) -> Formulation:
    """Rows of 9 to 17 digits that a state meets or misses by one in the last place. Some of the
    factors may be tiny, and so may some of the weights."""
    size = rng.randint(3, 8)
    witness = [rng.randrange(2) for _ in range(size)]
    rows = []
    for k in range(rng.randint(1, 3)):
        top, place = 10 ** rng.randint(9, 17), F(10) ** rng.choice((0, 0, -9, -17))
        shared = rng.randrange(top // 10, top // 2)
        factor = rng.choice(
            [
                partial(rng.randrange, top // 10, top),
                partial(rng.randint, shared - 2, shared + 2),
                partial(large_or_tiny, rng, top),
            ]
        )
        variables = rng.sample(range(size), rng.randint(2, size))
        factors = {v: rng.choice((1, 1, -1)) * factor() * place for v in variables}
        side = sum((f for v, f in factors.items() if witness[v]), F(0)) + rng.randint(-1, 1) * place
        rows.append(Row(f"r{k}", factors, *rng.choice([(side, side), (side, None), (None, side)])))
    exponents = rng.choice([(0,), (0,), (-6, 10), (0, 8)])
    terms = [
        (
            tuple(rng.sample(range(size), rng.choice((1, 1, 2, 3)))),
            rng.randint(-99, 99) * F(10) ** rng.choice(exponents),
        )
        for _ in range(2 * size)
    ]
    if rng.random() < 0.2:
        rows[0].softness, rows[0].weight = rng.choice((LINEAR, QUADRATIC)), F(rng.randint(1, 9))
    return Formulation(size, terms, rows, rng.choice(("qubo", "ising")), rng.choice(("min", "max")))


def draw_knapsacks(rng: random.Random) -> Formulation:
    """Rows of up to six digits, about as many as Cbc is given. Some are soft."""
    size, top = rng.randint(5, 9), 10 ** rng.randint(1, 6)
    witness = [rng.randrange(2) for _ in range(size)]
    rows = []
    for k in range(rng.randint(1, 4)):
        factors = {v: F(rng.randint(1, rng.choice((3, top, top)))) for v in range(size)}
        side = sum((f for v, f in factors.items() if witness[v]), F(0)) + rng.choice(
            (-1, 0, 0, 0, 1)
        )
        rows.append(Row(f"r{k}", factors, *rng.choice([(side, side), (side, None), (None, side)])))
        if rng.random() < 0.25:
            rows[k].softness, rows[k].weight = rng.choice((LINEAR, QUADRATIC)), F(rng.randint(1, 9))
    terms = [
        (tuple(rng.sample(range(size), rng.choice((1, 1, 1, 2)))), F(rng.randint(-top, top)))
        for _ in range(2 * size)
    ]
    return Formulation(size, terms, rows)


def draw_conflicts(rng: random.Random) -> Formulation:
    """Rows that give cliques, and some that nearly do."""
    size = rng.randint(6, 8)
    rows = [
        Row(
            f"r{k}",
            {v: F(rng.choice((1,) * 12 + (-1, 2))) for v in rng.sample(range(size), 2)},
            None,
            F(1),
        )
        for k in range(2 * size)
    ]
    terms: list[tuple[tuple[int, ...], F]] = [((v,), F(rng.randint(5, 9))) for v in range(size)]
    terms += [
        (tuple(rng.sample(range(size), rng.randint(2, 3))), F(rng.randint(-9, 9))) for _ in range(3)
    ]
    return Formulation(size, terms, rows, sense="max")
