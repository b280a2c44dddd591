"""Generators that know their optimum, held against exact solvers and their definitions."""

import csv
import itertools
import math
import statistics
from collections import Counter

import pytest

from tests.support.agreement import case_count
from tests.support.problems import experiment, generate, probe

ENUMERATION = probe("exact")
LOOPS = {"use": "planted", "shortest_loop": 3, "loop_density": 0.5}
CUBES = {"use": "tiles", "topology": "cubic", "size": 4}

FAMILIES = {
    "chimera": ({**LOOPS, "size": 2}, "auto"),
    "pegasus": ({**LOOPS, "topology": "pegasus", "size": 2}, "auto"),
    "zephyr": ({**LOOPS, "topology": "zephyr", "size": 1}, "auto"),
    "squares": ({"use": "tiles", "size": 4, "shares": [1, 1, 1, 1]}, ENUMERATION),
    "more squares": ({"use": "tiles", "size": 6}, "auto"),
    "cubes": ({**CUBES, "shares": [1, 1, 1]}, "auto"),
    "wishart": ({"use": "wishart", "size": 18}, ENUMERATION),
    "wishart of one vector": ({"use": "wishart", "size": 17, "alpha": 0}, ENUMERATION),
    "xorsat": ({"use": "xorsat", "size": 9}, ENUMERATION),
    "xorsat of equal equations": ({"use": "xorsat", "size": 3}, ENUMERATION),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_an_exact_solver_confirms_the_planted_optimum(family):
    """No target is set, so the solver does not learn the planted value."""
    (step, solver), count = FAMILIES[family], case_count(8, 200)
    experiment({"instances": {"generate": step, "count": count}, "solve": solver, "compare": "csv"})
    with open("results/e/results.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == count
    assert all((row["status"], row["objective"]) == ("optimal", row["known"]) for row in rows)


def couplings_of(terms):
    return {frozenset((int(u), int(v))): int(float(weight)) for u, v, weight in terms if u != v}


def tiles_of(terms, side, dimensions):
    """Each tile's couplings, between the numbers of its corners."""
    couplings = couplings_of(terms)
    corners = list(itertools.product((0, 1), repeat=dimensions))
    for origin in itertools.product(range(side), repeat=dimensions):
        if len({x % 2 for x in origin}) == 1:
            spins = [
                sum((origin[axis] + step) % side * side**axis for axis, step in enumerate(corner))
                for corner in corners
            ]
            yield {
                (i, j): couplings.pop(frozenset((spins[i], spins[j])))
                for i, j in itertools.combinations(range(len(corners)), 2)
                if (i ^ j).bit_count() == 1
            }
    assert not couplings


def ground_state_count(tile):
    """A state and its negation count as one."""
    states = itertools.product((-1, 1), repeat=1 + max(max(edge) for edge in tile))
    energies = [sum(w * state[i] * state[j] for (i, j), w in tile.items()) for state in states]
    return energies.count(min(energies)) // 2


def frustrated_faces(cube):
    return tuple(
        math.prod(w for (i, j), w in cube.items() if i & bit == j & bit == level) < 0
        for bit in (1, 2, 4)
        for level in (0, bit)
    )


def test_squares_come_in_their_shares():
    (terms,) = generate({"use": "tiles", "size": 40, "shares": [1, 0, 2, 5]})
    tiles = list(tiles_of(terms, 40, 2))
    classes = [ground_state_count(tile) for tile in tiles]
    assert Counter(classes) == pytest.approx({1: 100, 3: 200, 4: 500}, abs=50)
    for tile, weak_count in zip(tiles, classes, strict=True):
        assert sorted(map(abs, tile.values())) == [1] * weak_count + [2] * (4 - weak_count)
    (usual,) = generate({"use": "tiles", "size": 6})
    assert set(map(ground_state_count, tiles_of(usual, 6, 2))) == {2}


@pytest.mark.parametrize(
    ("options", "faces", "ground_states", "orientations"),
    [({"shares": [1, 0, 0]}, 2, 4, 3), ({"shares": [0, 1, 0]}, 4, 2, 3), ({}, 6, 8, 1)],
)
def test_cubes_have_their_frustrated_faces(options, faces, ground_states, orientations):
    cubes = list(tiles_of(generate({**CUBES, "size": 6, **options})[0], 6, 3))
    patterns = set(map(frustrated_faces, cubes))
    assert (set(map(sum, patterns)), len(patterns)) == ({faces}, orientations)
    assert set(map(ground_state_count, cubes)) == {ground_states}


def test_wishart_couplings_have_the_ensembles_variance_and_rank():
    numpy = pytest.importorskip("numpy")
    couplings = couplings_of(*generate({"use": "wishart", "size": 200, "alpha": 0.25}))
    assert statistics.pstdev(couplings.values()) == pytest.approx(1e6 * math.sqrt(50), rel=0.05)
    block = [[couplings.get(frozenset((u, v)), 0) for v in range(100, 200)] for u in range(100)]
    assert numpy.linalg.matrix_rank(numpy.array(block, dtype=float)) == 50


def test_xorsat_has_each_variable_in_three_equations_of_three():
    (terms,) = generate({"use": "xorsat", "size": 300})
    members = [sorted(edge) for edge in couplings_of(terms) if max(edge) >= 300]
    assert all(variable < 300 for variable, _ in members)
    assert Counter(itertools.chain(*members)) == dict.fromkeys(range(600), 3)
    # A field of size 3 needs three equal parities. If all had it, they would show the solution.
    sizes = Counter(abs(float(weight)) for u, v, weight in terms if u == v and int(u) < 300)
    assert sizes == pytest.approx({1: 225, 3: 75}, abs=30)


@pytest.mark.parametrize("family", ["squares", "cubes", "wishart", "xorsat"])
def test_the_planted_state_is_hidden(family):
    """Without a gauge, equal spins would be optimal, or all couplings positive."""
    sums = [sum(couplings_of(terms).values()) for terms in generate(FAMILIES[family][0], 20)]
    assert min(sums) < 0 < max(sums)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"use": "tiles", "size": 5}, "size must be even"),
        ({**CUBES, "size": 4096}, "at most 16777216 spins"),
        ({**CUBES, "shares": [1, 1, 1, 1]}, "shares needs 3 numbers"),
        ({"use": "tiles", "shares": []}, "shares needs 4 numbers"),
        ({"use": "tiles", "shares": [0, 0, 0, 0]}, "one of the shares must be above 0"),
    ],
)
def test_tiles_that_cannot_be_are_refused(step, message):
    assert message in experiment({"instances": {"generate": step}}, status=2).err
