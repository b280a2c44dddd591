"""The transforms gauge and convert, against enumeration."""

import random

import pytest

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

KINDS = ("ising", "qubo", "maxcut")
KEEPING = ["gauge", *({"use": "convert", "to": kind} for kind in KINDS)]
PLAIN = [{"use": "convert", "to": kind, "keep_objective": False} for kind in KINDS]


def run_on(terms, problem, sense, **top):
    files = {"files": str(write_coo(terms, vartype="")), "problem": problem, "sense": sense}
    return experiment({"instances": files, **top}, "--json").records


@pytest.fixture(params=[(kind, sense) for kind in KINDS for sense in ("min", "max")], ids=str)
def case(request):
    rng = random.Random(str(request.param))
    labels = ["field", *"abcde"]
    terms = [(rng.choice(labels), rng.choice(labels), rng.randint(-30, 30) / 10) for _ in range(16)]
    return (terms, *request.param)


def test_a_private_transform_keeps_the_optimum_and_its_proof(case):
    chains = [*KEEPING, *PLAIN, [PLAIN[2], "gauge", KEEPING[2], KEEPING[3]]]
    for record in run_on(*case, solve=[probe("exact", transform=chain) for chain in chains]):
        assert objective(case[0], record["state"], case[1]) == optimum(*case)
        assert (record["status"], record["bound"]) == ("optimal", float(optimum(*case)))


@pytest.mark.parametrize("transform", KEEPING, ids=str)
def test_every_objective_is_kept(case, transform):
    (before,) = run_on(*case, solve=probe("sample"))
    (after,) = run_on(*case, solve=probe("sample"), transform=transform)
    copies = after["reads"] // before["reads"]  # a field node mirrors every state
    assert after["histogram"] == [[value, copies * count] for value, count in before["histogram"]]
    assert after["original"]["objective"] == after["objective"] and after["sense"] == case[2]


@pytest.mark.parametrize("transform", KEEPING + PLAIN, ids=str)
@pytest.mark.parametrize("small", [(-1, -1.0000001), (-1.0000001, -1)])
def test_derived_weights_keep_digits_that_look_like_noise(transform, small):
    terms = [(0, 1, 1000000), (0, 0, small[0]), (1, 1, small[1])]
    (record,) = run_on(terms, "qubo", "min", solve=probe("exact", transform=transform))
    assert (record["status"], record["objective"]) == ("optimal", -1.0000001)


def test_the_plain_maxcut_form_is_the_studys():
    rng = random.Random(1)
    terms = random_terms(rng, (3, 3), lambda: rng.choice([-1, 1]))
    (record,) = steps("selby", terms=terms, transform=PLAIN[2])
    assert (record["problem"], record["sense"], list(record["state"])[-1]) == (
        "maxcut",
        "max",
        "field",
    )
    assert record["original"]["objective"] == sum(w for _, _, w in terms) - 2 * record["objective"]


@pytest.mark.parametrize("transform", ["gauge", PLAIN[2]], ids=str)
def test_a_start_state_is_carried_forward(transform):
    rng = random.Random(2)
    terms = random_terms(rng, (12, 12), lambda: rng.randint(-9, 9))
    (good,) = steps({"use": "selby", "rounds": 1}, terms=terms)
    write("start", " ".join(map(str, good["state"].values())))
    (record,) = steps(probe("echo", start="start", transform=transform), terms=terms)
    assert record["statistics"]["start_energy"] == good["energy"]


def test_gauges_differ_by_seed_and_keep_a_fractional_unit():
    files = {"files": str(write_coo([(q, q, 0.013333) for q in range(40)])), "unit": "1/75"}
    records = experiment(
        {"instances": files, "solve": probe("echo", transform="gauge", repeat=2)}, "--json"
    ).records
    assert records[0]["state"] != records[1]["state"]
    assert records[0]["statistics"]["unit"] == pytest.approx(1 / 75, rel=1e-14)
