"""Flat lattices by perfect matchings, against enumeration, other solvers and published cuts."""

import itertools
import random

import pytest

from tests.support.agreement import (
    assert_brackets,
    case_count,
    check_against_enumeration,
    dense_problem,
    is_installed,
    random_problem,
    runs_by_instance,
    weight_source,
)
from tests.support.problems import lattice, probe, steps, write_coo
from tests.support.program import DATA, FAULTS, solve

needs_cbc = pytest.mark.skipif(not is_installed("cbc"), reason="built without COIN-OR")


def sign(rng):
    return rng.choice([-1, 1])


def open_lattice(rng, rows, columns, kind, weight, is_kept=lambda *_: True):
    """Its spins are numbered at random."""
    sites = [site for site in itertools.product(range(rows), range(columns)) if is_kept(*site)]
    number = dict(zip(sites, rng.sample(range(len(sites)), len(sites)), strict=True))
    terms = []
    for row, column in sites:
        moves = [(0, 1)]
        moves += [(1, 0)] if kind != "honeycomb" or (row + column) % 2 else []
        moves += [(1, 1)] if kind == "triangular" else []
        others = [(row + down, column + right) for down, right in moves]
        terms += [(number[row, column], number[at], weight()) for at in others if at in number]
    return terms


@pytest.mark.parametrize("kind", ["square", "triangular", "honeycomb"])
@pytest.mark.lengthy
def test_it_proves_small_planar_lattices(kind):
    rng = random.Random(kind)
    sizes = [(rng.randint(2, 4), rng.randint(2, 5)) for _ in range(case_count(25, 1000))]
    problems = [open_lattice(rng, *size, kind, weight_source(rng)) for size in sizes]
    check_against_enumeration(problems, [{"use": "matching"}])


@pytest.mark.parametrize("exponents", [(-320, -310), (-300, -290), (290, 300), (-12, 12), (15, 15)])
def test_extreme_weights_give_no_false_proof_or_bound(exponents):
    rng = random.Random(1)

    def weight():
        return f"{rng.randint(-9, 9) or 1}e{rng.randint(*exponents)}"

    problems = [open_lattice(rng, 3, 4, "triangular", weight) for _ in range(10)]
    for records in check_against_enumeration(problems, [], [{"use": "matching"}]):
        found = records["bracketing-0"]
        assert found["bound"] == pytest.approx(found["objective"], rel=1e-9, abs=0)


@pytest.mark.lengthy
def test_it_is_never_wrong_on_graphs_whose_cycles_are_no_faces():
    rng = random.Random(1)
    drawn = [random_problem(rng, 12) for _ in range(case_count(150, 5000))]
    problems = [[(u, v, weight if u != v else 0) for u, v, weight in terms] for terms in drawn]
    problems += [lattice(4, seed, sign, dimensions=2) for seed in range(20)]
    handles = 0
    for records in runs_by_instance(problems, [probe("exact"), {"use": "matching"}]):
        if records["matching"]["status"] != "skipped":
            assert_brackets(records["matching"], records["probe"]["objective"])
            handles += records["matching"]["statistics"]["missing_cycles"] > 0
    assert handles > 20


@needs_cbc
@pytest.mark.parametrize(
    ("weight", "least_share"), [(sign, 0.7), (lambda rng: rng.gauss(0, 1), 0.1)], ids=["±1", "real"]
)
def test_it_agrees_with_cbc_on_tori(weight, least_share):
    seeds = range(case_count(30, 1000))
    problems = [lattice(7 + seed % 4, seed, weight, dimensions=2) for seed in seeds]
    solvers = [{"use": "cbc"}, {"use": "matching"}]
    proofs = 0
    for records in runs_by_instance(problems, solvers):
        assert records["cbc"]["status"] == "optimal"
        assert_brackets(records["matching"], records["cbc"]["objective"])
        assert records["matching"]["statistics"]["missing_cycles"] == 2
        proofs += records["matching"]["status"] == "optimal"
    assert proofs >= least_share * len(problems)


@pytest.mark.parametrize("kind", ["square", "triangular", "honeycomb"])
def test_one_matching_proves_a_large_lattice_with_missing_bonds(kind):
    rng = random.Random(1)
    terms = open_lattice(rng, 40, 40, kind, lambda: rng.gauss(0, 1) * (rng.random() < 0.95))
    (record,) = solve(write_coo(terms), solver="auto")
    assert (record["status"], record["statistics"]["chose"]) == ("optimal", "matching")
    assert record["statistics"]["matching"]["matchings"] == 1


def with_holes(rng, size, kind):
    """Rectangles are cut out of it, and then single sites and bonds."""
    holes = [[sorted(rng.sample(range(size), 2)) for _ in "xy"] for _ in range(rng.randint(1, 3))]
    sites, bonds = rng.choices([1, 1, 0.9, 0.7], k=2)

    def is_kept(row, column):
        is_in_hole = any(a < row < b and c < column < d for (a, b), (c, d) in holes)
        return not is_in_hole and rng.random() < sites

    def weight():
        return rng.randint(-99, 99) * (rng.random() < bonds)

    return open_lattice(rng, size, size, kind, weight, is_kept)


def stacked_triangles(rng, count):
    """A planar graph that is no lattice: it has hubs, and short cycles that are no faces."""
    faces, edges = [(0, 1, 2)] * 2, [(0, 1), (1, 2), (0, 2)]
    for new in range(3, count):
        corners = faces.pop(rng.randrange(len(faces)))
        faces += [(*pair, new) for pair in itertools.combinations(corners, 2)]
        edges += [(corner, new) for corner in corners]
    number, share = rng.sample(range(count), count), rng.uniform(0.6, 1.2)
    return [(number[u], number[v], rng.randint(-9, 9)) for u, v in edges if rng.random() < share]


def test_it_proves_any_small_planar_graph():
    rng = random.Random(2)
    problems = [stacked_triangles(rng, rng.randint(6, 14)) for _ in range(case_count(100, 5000))]
    check_against_enumeration(problems, [{"use": "matching"}])


@needs_cbc
def test_one_matching_proves_lattices_with_holes_as_cbc_does():
    rng = random.Random(3)
    kinds = ["square", "triangular", "honeycomb"] * case_count(8, 300)
    problems = [with_holes(rng, rng.randint(8, 16), kind) for kind in kinds]
    for records in runs_by_instance(problems, [{"use": "cbc"}, {"use": "matching"}]):
        found = records["matching"]
        assert (found["status"], found["statistics"]["matchings"]) == ("optimal", 1)
        assert found["objective"] == records["cbc"]["objective"] == records["cbc"]["bound"]


def test_a_face_may_have_any_length():
    (record,) = solve(FAULTS / "open-lattice-with-hole.coo", solver="matching")
    assert (record["status"], record["objective"]) == ("optimal", -574.021)


@pytest.mark.lengthy
@needs_cbc
def test_auto_goes_on_with_cbc_where_a_torus_keeps_a_gap():
    terms = lattice(36, 2, lambda rng: round(rng.gauss(0, 1), 4), dimensions=2)
    alone, chosen = steps("matching", {"use": "auto", "reduce": False}, terms=terms)
    assert alone["status"] == "feasible"
    assert (chosen["status"], chosen["statistics"]["chose"]) == ("optimal", "cbc")
    assert_brackets(alone, chosen["objective"])


def test_it_skips_what_is_not_flat_or_has_fields():
    cases = {
        "without fields": [(0, 1, 1), (0, 0, 1)],
        "too many edges": dense_problem(20),
        "those found here miss": lattice(6, 1, sign),
    }
    for cause, terms in cases.items():
        (record,) = solve(write_coo(terms), solver="matching")
        assert record["status"] == "skipped" and cause in record["message"]


def test_a_time_limit_leaves_a_state_and_a_valid_bound():
    hurried, full = steps(
        {"use": "matching", "as": "hurried", "time_limit": 1e-6},
        {"use": "matching", "patience": 1},
        terms=lattice(40, 1, sign, dimensions=2),
    )
    assert (hurried["status"], hurried["stopped_by"]) == ("feasible", "time_limit")
    assert hurried["bound"] < full["bound"] <= full["objective"] < hurried["objective"]


@pytest.mark.skipif(not (DATA / "maxcut").exists(), reason="no public data")
@pytest.mark.parametrize(("name", "cut"), [("G11", 564), ("G32", 1410)])
def test_it_finds_published_cuts(name, cut):
    (path,) = (DATA / "maxcut").glob(f"{name}*")
    (record,) = solve(path, solver="matching")
    assert record["objective"] == cut <= record["bound"]
