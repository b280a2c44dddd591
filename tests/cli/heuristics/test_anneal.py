"""The solver anneal."""

import itertools
import random

import pytest

from tests.support.agreement import check_against_enumeration, random_problem
from tests.support.problems import random_terms, steps, write, write_coo
from tests.support.program import solve

METHODS = ["annealing", "tempering"]


def glass(weight, seed=1):
    rng = random.Random(seed)
    return random_terms(rng, (3, 3), lambda: weight(rng))


@pytest.mark.parametrize("method", METHODS)
def test_it_finds_the_optimum_of_small_problems(method):
    rng = random.Random(7)
    problems = [random_problem(rng, 14) for _ in range(40)]
    step = {"use": "anneal", "method": method, "reads": 64, "sweeps": 200, "temperatures": 6}
    instances = check_against_enumeration(problems, [], [step, {"use": "auto"}])
    assert all(
        runs["bracketing-0"]["objective"] == runs["bracketing-1"]["objective"] for runs in instances
    )


@pytest.mark.parametrize(
    ("largest", "lanes"), [(9, 64), (900, 32), (9_000_000, 16), (9 * 10**12, 16)]
)
def test_every_width_of_lane_anneals_alike(largest, lanes):
    terms = glass(lambda rng: rng.randint(-largest, largest))
    record, proof = steps({"use": "anneal", "reads": 70, "sweeps": 500}, "selby-exact", terms=terms)
    assert (record["objective"], record["statistics"]["lanes"]) == (proof["objective"], lanes)
    assert record["reads"] == sum(count for _, count in record["histogram"]) == 70
    assert record["statistics"]["rounded_weights"] == ("rounded" if largest > 2**32 else "exact")


def test_temperatures_follow_the_scale_of_the_weights():
    usual, tiny = (
        steps(
            {"use": "anneal", "sweeps": 50}, terms=glass(lambda rng, s=scale: s * rng.gauss(0, 1))
        )[0]
        for scale in (1, 2.0**-200)
    )
    assert tiny["state"] == usual["state"]
    assert tiny["statistics"]["hot"] == pytest.approx(usual["statistics"]["hot"] * 2.0**-200, abs=0)


@pytest.mark.parametrize("method", METHODS)
def test_reads_depend_on_the_seed_alone(method):
    path = write_coo(glass(lambda rng: rng.gauss(0, 1)))
    keys = {"solver": "anneal", "method": method, "reads": 50, "sweeps": 10}
    (first,) = solve(path, **keys)
    assert solve(path, threads=3, **keys)[0]["histogram"] == first["histogram"]
    assert solve(path, seed=0, **keys)[0]["histogram"] != first["histogram"]


def test_longer_reads_are_better():
    records = steps(
        {"use": "anneal", "grid": {"sweeps": [2, 20, 2000]}},
        terms=glass(lambda rng: rng.randint(-9, 9)),
    )
    means = [sum(value * count for value, count in r["histogram"]) for r in records]
    assert means[0] > means[1] > means[2]


def test_a_time_limit_holds_inside_one_long_read():
    (record,) = steps({"use": "anneal", "sweeps": 10**12, "time_limit": "30ms"})
    assert (record["status"], record["stopped_by"], record.get("message")) == (
        "feasible",
        "time_limit",
        None,
    )


def test_a_target_lengthens_the_reads_until_it_is_reached():
    terms = glass(lambda rng: rng.choice([-1, 1]))
    proof, record = steps("selby-exact", {"use": "anneal", "target": "best-known"}, terms=terms)
    assert (record["stopped_by"], record["objective"]) == ("target", proof["objective"])


def test_a_cold_run_stays_by_its_start():
    write("start", "-1 " * 6)
    terms = [(u, v, -2) for u, v in itertools.combinations(range(6), 2)] + [(0, 0, -1)]
    (record,) = steps({"use": "anneal", "start": "start", "hot": 0.01}, terms=terms)
    assert record["histogram"] == [[-29, 128]]
