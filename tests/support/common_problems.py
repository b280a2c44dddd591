"""Random instances of well-known problems with constraints, as people formulate them."""

import itertools
import math
import operator
import random
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial

from tests.support.formulated import Formulation, Row


def formulation(
    terms: Iterable[tuple[tuple[int, ...], int]],
    rows: Iterable[tuple[Mapping[int, int], int | None, int | None]],
    sense: str = "min",
) -> Formulation:
    named = [
        Row(
            f"r{k}",
            {v: Fraction(factor) for v, factor in factors.items()},
            *(None if side is None else Fraction(side) for side in sides),  # type: ignore[arg-type]
        )
        for k, (factors, *sides) in enumerate(rows)
    ]
    size = 1 + max(v for row in named for v in row.factors)
    return Formulation(size, [(vs, Fraction(w)) for vs, w in terms if w], named, sense=sense)


def ones(variables: Iterable[int]) -> dict[int, int]:
    return dict.fromkeys(variables, 1)


def one_each(items: int, places: int) -> list[tuple[dict[int, int], int, int]]:
    """Item i at place p is the variable i * places + p."""
    return [(ones(range(i * places, (i + 1) * places)), 1, 1) for i in range(items)]


def permutation(n: int) -> list[tuple[dict[int, int], int, int]]:
    return one_each(n, n) + [(ones(range(p, n * n, n)), 1, 1) for p in range(n)]


def distances(n: int, rng: random.Random) -> list[list[int]]:
    points = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(n)]
    return [[round(math.dist(p, q)) for q in points] for p in points]


def edges(n: int, density: float, rng: random.Random) -> list[tuple[int, int]]:
    return [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]


def tour(n: int, rng: random.Random) -> Formulation:
    d, pairs = distances(n, rng), itertools.permutations(range(n), 2)
    terms = [((a * n + t, b * n + (t + 1) % n), d[a][b]) for a, b in pairs for t in range(n)]
    return formulation(terms, permutation(n))


def quadratic_assignment(n: int, rng: random.Random) -> Formulation:
    d, flows = distances(n, rng), {pair: rng.randint(1, 9) for pair in edges(n, 0.6, rng)}
    terms = [
        ((a * n + p, b * n + q), flow * d[p][q])
        for (a, b), flow in flows.items()
        for p, q in itertools.permutations(range(n), 2)
    ]
    return formulation(terms, permutation(n))


def knapsack(n: int, dimensions: int, rng: random.Random) -> Formulation:
    sizes = [{v: rng.randint(1, 50) for v in range(n)} for _ in range(dimensions)]
    rows = [(row, None, sum(row.values()) // 3) for row in sizes]
    return formulation([((v,), rng.randint(10, 100)) for v in range(n)], rows, "max")


def bin_packing(n: int, bins: int, rng: random.Random) -> Formulation:
    sizes, used = [rng.randint(3, 12) for _ in range(n)], n * bins
    loads = [{i * bins + b: sizes[i] for i in range(n)} | {used + b: -20} for b in range(bins)]
    rows = [*one_each(n, bins), *((load, None, 0) for load in loads)]
    return formulation([((used + b,), 1) for b in range(bins)], rows)


def generalised_assignment(n: int, agents: int, rng: random.Random) -> Formulation:
    loads = [{i * agents + a: rng.randint(5, 25) for i in range(n)} for a in range(agents)]
    rows = [*one_each(n, agents), *((load, None, sum(load.values()) // agents) for load in loads)]
    return formulation([((v,), rng.randint(10, 50)) for v in range(n * agents)], rows)


def facility_location(n: int, sites: int, rng: random.Random) -> Formulation:
    d, used = distances(n, rng), n * sites
    terms = [((v,), d[v // sites][v % sites]) for v in range(used)]
    terms += [((used + s,), rng.randint(50, 150)) for s in range(sites)]
    links = [({v: 1, used + v % sites: -1}, None, 0) for v in range(used)]
    return formulation(terms, [*one_each(n, sites), *links])


def colouring(n: int, colours: int, rng: random.Random) -> Formulation:
    used, graph = n * colours, edges(n, 0.3, rng)
    clashes = [
        ({u * colours + c: 1, v * colours + c: 1, used + c: -1}, None, 0)
        for u, v in graph
        for c in range(colours)
    ]
    terms = [((used + c,), 1) for c in range(colours)]
    return formulation(terms, [*one_each(n, colours), *clashes])


def independent_set(n: int, rng: random.Random) -> Formulation:
    rows = [(ones(edge), None, 1) for edge in edges(n, 0.1, rng)]
    return formulation([((v,), rng.randint(1, 20)) for v in range(n)], rows, "max")


def set_cover(n: int, elements: int, rng: random.Random) -> Formulation:
    rows = [(ones(rng.sample(range(n), rng.randint(3, 8))), 1, None) for _ in range(elements)]
    chosen = sorted({v for factors, *_ in rows for v in factors})
    return formulation([((v,), rng.randint(1, 20)) for v in chosen], rows)


def bisection(n: int, rng: random.Random) -> Formulation:
    terms = [t for u, v in edges(n, 0.08, rng) for t in (((u,), 1), ((v,), 1), ((u, v), -2))]
    return formulation(terms, [(ones(range(n)), n // 2, n // 2)])


def cluster(n: int, k: int, rng: random.Random) -> Formulation:
    return formulation([(edge, 1) for edge in edges(n, 0.5, rng)], [(ones(range(n)), k, k)], "max")


def portfolio(n: int, rng: random.Random) -> Formulation:
    """Risk from three factors, less the returns, within a budget."""
    loadings = [[rng.gauss(1, 1) for _ in range(3)] for _ in range(n)]
    risks = [
        ((u, v), round((1 + (u != v)) * sum(map(operator.mul, loadings[u], loadings[v]))))
        for u, v in itertools.combinations_with_replacement(range(n), 2)
    ]
    returns = [((v,), -rng.randint(50, 200)) for v in range(n)]
    prices = {v: rng.randint(5, 30) for v in range(n)}
    return formulation([*risks, *returns], [(prices, None, sum(prices.values()) // 5)])


PROBLEMS: dict[str, Callable[[random.Random], Formulation]] = {
    "tour, 10 cities": partial(tour, 10),
    "tour, 15 cities": partial(tour, 15),
    "quadratic assignment, 10": partial(quadratic_assignment, 10),
    "knapsack, 50": partial(knapsack, 50, 1),
    "multi-knapsack, 40 by 5": partial(knapsack, 40, 5),
    "bin packing, 14": partial(bin_packing, 14, 8),
    "generalised assignment, 20": partial(generalised_assignment, 20, 4),
    "facility location, 20": partial(facility_location, 20, 6),
    "colouring, 25": partial(colouring, 25, 7),
    "weighted independent set, 120": partial(independent_set, 120),
    "set cover, 60 by 80": partial(set_cover, 60, 80),
    "bisection, 100": partial(bisection, 100),
    "20-cluster, 80": partial(cluster, 80, 20),
    "portfolio, 50": partial(portfolio, 50),
}
