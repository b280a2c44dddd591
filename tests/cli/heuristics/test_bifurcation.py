"""The solver bifurcation."""

import itertools
import random

import pytest

from tests.support.agreement import check_against_enumeration, random_problem
from tests.support.problems import lattice, objective, steps, write, write_coo
from tests.support.program import run, solve, supported_simd

VARIANTS = ["generalised", "discrete", "ballistic"]


def complete(size, weight):
    rng = random.Random(1)
    return [(u, v, weight(rng)) for u, v in itertools.combinations(range(size), 2)]


def sign(rng):
    return rng.choice([-1, 1])


def mean_objective(record):
    return sum(value * count for value, count in record["histogram"]) / record["reads"]


def test_it_finds_the_optimum_of_small_problems():
    rng = random.Random(7)
    problems = [random_problem(rng, 14) for _ in range(40)]
    step = {"use": "bifurcation", "reads": 200, "steps": 20}
    for runs in check_against_enumeration(problems, [], [step, {"use": "auto"}]):
        assert runs["bracketing-0"]["objective"] == runs["bracketing-1"]["objective"]


@pytest.mark.parametrize(
    "weight",
    [sign, lambda rng: rng.randint(0, 99), lambda rng: rng.gauss(0, 1)],
    ids=["signs", "a large mean", "real"],
)
def test_it_is_level_with_annealing_on_dense_problems(weight):
    terms = complete(90, weight) + [(u, u, u % 5 - 2) for u in range(90)]
    annealed, record = steps("anneal", "bifurcation", terms=terms)
    assert record["objective"] <= annealed["objective"]
    assert record["reads"] == sum(count for _, count in record["histogram"]) == 128


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("coupling", [-1, 1])
def test_it_is_stable_where_one_mode_lines_up_all_couplings(variant, coupling):
    """Too long a step would leave all spins jumping from wall to wall, and the reads random."""
    terms = lattice(12, 12, lambda _: coupling, dimensions=2)
    (record,) = steps({"use": "bifurcation", "variant": variant, "reads": 20}, terms=terms)
    assert record["objective"] == -len(terms)
    assert mean_objective(record) < -0.9 * len(terms)


def test_reads_are_local_minima_even_of_rounded_weights():
    terms = complete(12, lambda rng: sign(rng) * 10 ** rng.uniform(-9, 9))
    terms += [(u, u + 1, 1e-9) for u in range(11, 20)] + [(3, 3, 1e30)]
    (record,) = steps({"use": "bifurcation", "reads": 1, "steps": 1}, terms=terms)
    state = record["state"]
    assert record["statistics"]["rounded_weights"] == "rounded"
    for label, spin in state.items():
        assert objective(terms, state | {label: -spin}) >= objective(terms, state)


def test_the_scale_of_the_weights_changes_nothing():
    usual, tiny = (
        steps(
            {"use": "bifurcation", "reads": 3, "steps": 20},
            terms=complete(60, lambda rng, s=scale: s * rng.gauss(0, 1)),
        )[0]
        for scale in (1, 2.0**-200)
    )
    assert tiny["state"] == usual["state"]


def test_a_dense_matrix_of_signs_takes_one_bit_for_an_entry():
    (record,) = steps({"use": "bifurcation", "reads": 1}, terms=complete(500, sign))
    assert record["statistics"]["matrix"] == "dense"
    assert record["statistics"]["matrix_bytes"] < 1.05 * 500**2 / 8


@pytest.mark.parametrize("variant", VARIANTS)
def test_reads_depend_on_the_seed_alone_and_gain_from_length(variant):
    path = write_coo(complete(150, sign))
    keys = {"solver": "bifurcation", "variant": variant, "reads": 30}
    (first,) = solve(path, steps=10, **keys)
    assert first["statistics"]["steps"] == 300
    assert solve(path, steps=10, threads=3, **keys)[0]["histogram"] == first["histogram"]
    assert solve(path, steps=10, seed=0, **keys)[0]["histogram"] != first["histogram"]
    assert mean_objective(solve(path, steps=1000, **keys)[0]) < mean_objective(first)


@pytest.mark.parametrize(("size", "limit"), [(4, "30ms"), (600, "0.01ms")])
def test_a_time_limit_holds_inside_a_read_and_inside_the_set_up(size, limit):
    step = {"use": "bifurcation", "steps": 10**12, "time_limit": limit}
    (record,) = steps(step, terms=complete(size, sign))
    assert (record["status"], record["stopped_by"]) == ("feasible", "time_limit")
    assert "message" not in record and not record.get("reads")


def test_a_target_lengthens_the_reads_until_it_is_reached():
    terms = lattice(16, 16, sign, dimensions=2)
    proof, record = steps("auto", {"use": "bifurcation", "target": "best-known"}, terms=terms)
    assert (record["stopped_by"], record["objective"]) == ("target", proof["objective"])


def test_a_search_with_restarts_is_the_same_in_every_build():
    """At this degree the first read is already a chain of two."""
    path = write_coo(complete(1000, sign))
    (plain,) = solve(path, solver="bifurcation", reads=3)
    keys = {"solver": "bifurcation", "target": plain["objective"]}
    records = [solve(path, env={"CHIMERA_SIMD": simd}, **keys)[0] for simd in supported_simd()]
    assert records[0]["objective"] <= plain["objective"]
    assert all(record["state"] == records[0]["state"] for record in records)


def test_short_reads_stay_by_their_start():
    write("start", "-1 " * 6)
    terms = [(u, v, -2) for u, v in itertools.combinations(range(6), 2)] + [(0, 0, -1)]
    (record,) = steps({"use": "bifurcation", "start": "start", "steps": 2}, terms=terms)
    assert record["histogram"] == [[-29, 128]]


def test_a_dry_run_has_an_estimate():
    path = write_coo(complete(30, sign))
    short, long = (
        run("--solver", "bifurcation", "-o", f"steps={count}", "--dry-run", path).out
        for count in (10**6, 10**8)
    )
    assert short != long
