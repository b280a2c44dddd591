"""The generator mgw and the transform quantize."""

import hashlib
import math
import random
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.problems import (
    chimera_edges,
    experiment,
    objective,
    probe,
    random_terms,
    read_coo,
    steps,
    write,
    write_coo,
)
from tests.support.program import DATA


def generate(count=1, set_keys=(), status=0, **options):
    instances = {
        "set": "s",
        "generate": {"use": "mgw", **options},
        "count": count,
        **dict(set_keys),
    }
    done = experiment({"instances": instances, "compare": "export"}, status=status)
    return (
        done.err
        if status
        else [read_coo(f"results/e/instances/s/s-{n + 1:03}.coo") for n in range(count)]
    )


def pairs(terms):
    return {(int(u), int(v)) for u, v, _ in terms}


def test_a_whole_graph_has_random_signs_on_every_qubit_and_coupler():
    (terms,) = generate(size=7)
    assert pairs(terms) == {*chimera_edges(7, 7), *((qubit, qubit) for qubit in range(8 * 49))}
    weights = [weight for _, _, weight in terms]
    assert set(weights) == {"-1", "1"} and 0.45 < weights.count("1") / len(weights) < 0.55


def test_the_graph_is_d_waves():
    graphs = pytest.importorskip("dwave_networkx")
    assert pairs(generate(size=5, field=False)[0]) == {
        tuple(sorted(e)) for e in graphs.chimera_graph(5).edges
    }


@pytest.mark.skipif(not DATA.exists(), reason="the public data is absent")
@pytest.mark.parametrize(("size", "name"), [(16, "mgw-c16-2031-01"), (8, "mgw-c8-507-onc8-01")])
def test_the_studys_machine_has_the_studys_graph(size, name):
    (named,) = generate(size=size, faults="nasa-2000q")
    assert pairs(named) == pairs(read_coo(DATA / f"paper/{name}.coo"))
    assert generate(size=size, faults=str(DATA / "paper/faults.txt"), faults_size=16) == [named]


def test_extra_faults_are_drawn_for_each_instance():
    drawn = generate(20, size=8, faults="nasa-2000q", extra_faults=68)
    working = [frozenset(u for u, v, _ in terms if u == v) for terms in drawn]
    assert {len(qubits) for qubits in working} == {439} and len(set(working)) == 20
    assert sum(map(len, drawn)) / 20 == pytest.approx(1521.7, rel=0.01)  # the study's mean


def test_a_fault_file():
    write("faults.txt", "qubit\r\n3 # dead\r\n0,4\r\n")
    assert pairs(generate(size=1, faults="faults.txt", field=False)[0]) == {
        (u, v) for u, v in chimera_edges(1, 1) if u != 3
    } - {(0, 4)}
    write("faults.txt", "3\n0 1\n")
    assert "faults.txt:2:3: no coupler joins" in generate(size=1, faults="faults.txt", status=2)
    write("faults.txt", "8\n")
    assert "faults.txt:1:1: a qubit must be a whole number from 0 to 7" in generate(
        size=1, faults="faults.txt", status=2
    )


def test_an_instance_depends_on_its_number_but_not_on_the_count():
    few, many = generate(2, size=2), generate(5, size=2)
    assert few == many[:2] and few[0] != few[1]
    assert generate(1, {"seed": 5}, size=2) != few[:1]


def test_generated_instances_do_not_change_between_releases_or_machines():
    """A pinned value, not an independent truth. If it must change, raise mgw's results revision."""
    generate(size=4, extra_faults=5)
    digest = hashlib.sha256(Path("results/e/instances/s/s-001.coo").read_bytes()).hexdigest()
    assert digest[:16] == "2daae3c591992e7b"


def quantized(terms, **options):
    (record,) = steps(
        probe("echo"), terms=terms, transform={"use": "quantize", **options}, compare="export"
    )
    weights = {(u, v): float(w) for u, v, w in read_coo("results/e/instances/files/problem.coo")}
    return record, weights


@pytest.mark.parametrize("gamma", [1, 7, 10, 30, 1000])
def test_quantize_rounds_to_the_nearest_level_and_says_how_far(gamma):
    rng = random.Random(gamma)
    terms = random_terms(rng, (2, 2), lambda: rng.randint(1, 400) * rng.choice([-1, 1]) / 100)
    record, weights = quantized(terms, gamma=gamma)
    largest = max(abs(Fraction(str(weight))) for _, _, weight in terms)
    changes = []
    for u, v, weight in terms:
        scaled = Fraction(str(weight)) / largest
        level = Fraction(math.floor(abs(scaled) * gamma + Fraction(1, 2)), gamma) * (
            1 if scaled > 0 else -1
        )
        assert weights.get((str(u), str(v)), 0) == float(level)
        changes.append(abs(level - scaled))
    statistics = record["transforms"][0]["statistics"]
    assert statistics["scale"] == pytest.approx(float(1 / largest))
    assert statistics["max_change"] == pytest.approx(float(max(changes)))
    assert statistics["mean_change"] == pytest.approx(float(sum(changes) / len(changes)))
    assert (statistics["moved"], statistics["zeroed"]) == (
        sum(c > 0 for c in changes),
        len(terms) - sum(w != 0 for w in weights.values()),
    )
    assert record["objective"] == pytest.approx(sum(weights.values()))
    assert record["original"]["objective"] == float(objective(terms, record["original"]["state"]))


def test_quantize_with_a_given_scale_clips_and_breaks_ties_away_from_zero():
    record, weights = quantized([(0, 4, 0.35), (0, 5, -0.15), (0, 6, 7)], scale=1)
    assert list(weights.values()) == [0.4, -0.2, 1]
    assert record["transforms"][0]["statistics"]["clipped"] == 1


def test_quantize_answers_a_qubo_in_its_own_terms():
    terms = [(0, 4, -8), (0, 0, 3), (4, 4, 1)]
    content = {
        "instances": {"files": str(write_coo(terms, vartype="BINARY"))},
        "transform": "quantize",
        "solve": "selby",
    }
    (record,) = experiment(content, "--json").records
    assert (record["problem"], record["state"]) == ("ising", {"0": 1, "4": 1})
    assert record["original"] == {
        "problem": "qubo",
        "sense": "min",
        "objective": -4,
        "state": {"0": 1, "4": 1},
    }
