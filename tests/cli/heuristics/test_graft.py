"""The heuristic for any graph, against enumeration, proofs and published values."""

import json
import random

import pytest

from tests.support.agreement import case_count, random_problem, runs_by_instance
from tests.support.penalties import random_penalty_problem
from tests.support.problems import probe, random_terms, steps, without_timings, write, write_coo
from tests.support.program import DATA, solve


def glass(size=8, seed=1):
    rng = random.Random(seed)
    return random_terms(rng, (size, size), lambda: rng.randint(-7, 7), fields=seed % 2 == 0)


@pytest.mark.lengthy
def test_it_finds_the_optimum_of_small_problems_of_every_kind():
    rng = random.Random(1)
    problems = [random_problem(rng, 16) for _ in range(case_count(60, 2000))]
    for records in runs_by_instance(problems, [probe("exact"), {"use": "graft", "sweeps": 500}]):
        best = records["probe"]["objective"]
        assert records["graft"]["objective"] == pytest.approx(best, rel=1e-12, abs=0)


def test_it_keeps_the_constraints_of_penalty_problems():
    rng = random.Random(1)
    problems = [random_penalty_problem(rng) for _ in range(20)]
    paths = [qubo.write(f"p{i:02}.coo") for i, qubo in enumerate(problems)]
    for record, qubo in zip(solve(*paths, solver="graft", sweeps=1000), problems, strict=True):
        assert record["objective"] - qubo.optimum() < 500


@pytest.mark.parametrize("seed", [1, 2])
def test_it_reaches_a_proved_optimum_by_contractions(seed):
    proof, found = steps("lagrange", {"use": "graft", "sweeps": 4000}, terms=glass(seed=seed))
    assert (proof["status"], found["objective"]) == ("optimal", proof["objective"])
    assert found["statistics"]["contractions"] > found["statistics"]["rounds"] > 5


def test_it_streams_its_improvements():
    (record,) = solve(write_coo(glass(24)), solver="graft", sweeps=500)
    values = [point["objective"] for point in record["trace"]]
    assert values == sorted(set(values), reverse=True) and len(values) > 1


def test_a_seed_gives_the_same_run_and_another_seed_another():
    path = write_coo(glass())
    first, again, other = (solve(path, solver="graft", sweeps=70, seed=s) for s in (1, 1, 2))
    assert without_timings(first) == without_timings(again)
    assert first[0]["state"] != other[0]["state"]


def test_the_scale_of_the_weights_changes_nothing():
    tiny = [(u, v, f"{weight}e-200") for u, v, weight in glass()]
    found = [solve(write_coo(terms), solver="graft", sweeps=100)[0] for terms in (glass(), tiny)]
    assert found[0]["state"] == found[1]["state"]


def test_it_stops_at_its_limits():
    terms = glass(12)
    short, timed, aimed = steps(
        {"use": "graft", "sweeps": 200},
        {"use": "graft", "time_limit": "50ms", "threads": 2},
        {"use": "graft", "target": "best-known"},
        terms=terms,
    )
    assert 200 <= short["statistics"]["sweeps"] < 400
    assert [r["stopped_by"] for r in (short, timed, aimed)] == ["solver", "time_limit", "target"]
    (hurried,) = steps({"use": "graft", "time_limit": 1e-6}, terms=terms)
    assert hurried["status"] == "feasible"


def test_a_start_state_is_improved():
    path = write_coo(glass())
    (first,) = solve(path, solver="graft", sweeps=5)
    start = write("start.json", json.dumps(first["state"]))
    (record,) = solve(path, solver="graft", sweeps=20, start=start)
    assert record["trace"][0]["objective"] == first["objective"] > record["objective"]
    assert record["statistics"]["rounds"] == 1


@pytest.mark.skipif(not (DATA / "pegasus").exists(), reason="no public data")
@pytest.mark.parametrize(("name", "best"), [("pegasus/p06-01", -1344), ("cubic/l08-000", -858)])
def test_it_reaches_published_energies(name, best):
    (record,) = solve(DATA / f"{name}.coo.gz", solver="graft", target=best, sweeps=20_000)
    assert (record["objective"], record["stopped_by"]) == (best, "target")
