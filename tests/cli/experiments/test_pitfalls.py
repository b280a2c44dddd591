"""Kinds of fault that users have met in other optimisation software."""

import random
import signal
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.problems import (
    FIXTURES,
    SQUARE,
    experiment,
    objective,
    optimum,
    random_terms,
    steps,
    write,
    write_coo,
)
from tests.support.program import PROGRAM, environment, run, solve, supported_simd

VARIANTS = [("paper", "")] + [("fast", simd) for simd in supported_simd()]
each_variant = pytest.mark.parametrize(("variant", "simd"), VARIANTS)


def solve_with(variant, simd, path, *flags, **keys):
    rounds = 4 if variant == "paper" else 40
    (record,) = solve(
        path, *flags, variant=variant, rounds=rounds, env={"CHIMERA_SIMD": simd}, **keys
    )
    return record


def test_reversed_and_repeated_edges_add_up():
    assert solve(write_coo([(4, 0, 1.5)]))[0]["objective"] == -1.5
    assert solve(write_coo([(0, 4, 1), (4, 0, 2), (0, 4, 0.5)]))[0]["objective"] == -3.5
    assert solve(write_coo([(0, 4, 1), (4, 0, -1)]))[0]["objective"] == 0
    selby = write("s.txt", "1 1\n0 0 0 0 0 0 1 0 -2\n0 0 1 0 0 0 0 0 -3\n")
    assert solve(selby)[0]["objective"] == -5


def test_the_offset_survives_reading_transforms_and_writing():
    write("p.coo", "# vartype=BINARY\n# chimera-offset=100.1\n0 4 -4\n0 0 2\n")
    (record,) = solve("p.coo", transform="quantize")
    assert (record["objective"], record["energy"]) == (98.1, -2)
    quantized = {"instances": {"files": "p.coo"}, "transform": "quantize", "solve": "selby"}
    (record,) = experiment(quantized, "--json").records
    assert record["objective"] == record["original"]["objective"] == 98.1
    for name in ("coo", "selby"):
        experiment({"instances": {"files": "p.coo"}, "compare": {"use": "export", "format": name}})
        assert solve(f"results/e/instances/files/p.{name}")[0]["objective"] == 98.1


@pytest.mark.parametrize("content", ["", "\n \n", "\ufeff"])
def test_an_empty_file_is_an_error(content):
    assert (
        "p.coo:1:1: the file is empty"
        in run("--solver", "selby", write("p.coo", content), status=2).err
    )


@each_variant
def test_trivial_problems_solve_at_once(variant, simd):
    """Without the proof, the target that cannot be reached would keep them running for ever."""
    cases = {
        "# chimera-offset=2.5\n": 2.5,
        "3 3 -2\n": -2,
        "0 0 0\n": 0,
        "a a 1\n99999999 99999999 -1\n7000000 7000000 2\n": -4,
    }
    for content, value in cases.items():
        path = write("p.coo", "# vartype=SPIN\n" + content)
        (record,) = solve(path, variant=variant, target=-99, env={"CHIMERA_SIMD": simd})
        assert (record["status"], record["objective"], record["bound"]) == ("optimal", value, value)


def test_isolated_variables_stay():
    terms = [*SQUARE, (77, 77, 0), ("spare", "spare", 0.001)]
    for record in steps(
        "selby", {"use": "selby", "transform": "quantize"}, terms=terms, transform="quantize"
    ):
        assert (
            set(record["state"])
            == set(record["original"]["state"])
            == {"0", "1", "4", "5", "77", "spare"}
        )
    experiment(
        {"instances": {"files": "problem.coo"}, "transform": "quantize", "compare": "export"}
    )
    assert len(solve("results/e/instances/files/problem.coo")[0]["state"]) == 6


@pytest.mark.parametrize(("problem", "vartype"), [("ising", "SPIN"), ("qubo", "BINARY")])
def test_labels_with_gaps_and_missing_fields(problem, vartype):
    terms = [(1000, 1004, -1.5), (1004, 1012, 2), (1012, 1012, -0.25)]
    (record,) = solve(write_coo(terms, vartype=vartype))
    assert list(record["state"]) == ["1000", "1004", "1012"]
    assert (
        record["objective"] == objective(terms, record["state"], problem) == optimum(terms, problem)
    )


def test_exponents():
    forms = ["1e2", "1E+1", "2.5e-1", "5.E-2", ".5e1", "+1e0", "1e-999"]
    path = write_coo([(8 * i, 8 * i, form) for i, form in enumerate(forms)])
    assert solve(path)[0]["objective"] == -116.3
    overflowing = write_coo([(0, 4, 1), (1, 4, "1e999")])
    assert (
        "problem.coo:3:5: '1e999' is too large"
        in run("--solver", "selby", overflowing, status=2).err
    )


@each_variant
@pytest.mark.parametrize("huge", [40_000, 2**33 + 1, 10**14 + 1])
def test_huge_weights_mixed_with_small_ones(variant, simd, huge):
    rng = random.Random(huge)
    for _ in range(4):
        terms = random_terms(
            rng,
            (2, 2),
            lambda: rng.choice([-1, 1]) * (rng.choice([0, 0, huge]) + rng.randint(1, 3)),
            spins=9,
        )
        record = solve_with(variant, simd, write_coo(terms))
        assert record["objective"] == objective(terms, record["state"]) == optimum(terms)


@pytest.mark.parametrize("variant", ["fast", "paper"])
def test_tiny_weights_give_the_same_state(variant):
    rng = random.Random(9)
    terms = random_terms(rng, (5, 5), lambda: rng.randint(-9, 9))
    plain = solve_with(variant, "", write_coo(terms))
    for exponent in (-7, -200):
        tiny = solve_with(variant, "", write_coo([(u, v, f"{w}e{exponent}") for u, v, w in terms]))
        assert tiny["state"] == plain["state"]
        assert tiny["objective"] == float(Fraction(plain["objective"]) * Fraction(10) ** exponent)


def test_tiny_real_weights_reach_the_same_energy():
    rng = random.Random(10)
    terms = random_terms(rng, (4, 4), lambda: rng.gauss(0, 1))
    plain = solve(write_coo(terms))[0]["objective"]
    for factor in (3e-9, 7e-290, 3e250):
        scaled = solve(write_coo([(u, v, w * factor) for u, v, w in terms]))[0]["objective"]
        assert scaled / factor == pytest.approx(plain, rel=1e-12)


@pytest.mark.parametrize("variant", ["fast", "paper"])
def test_the_time_limit_stops_a_long_round(variant):
    """One round on this graph takes longer than the limit and its grace, and so it has to poll."""
    content = {
        "instances": {"generate": {"use": "mgw", "size": 60}},
        "solve": {"use": "selby", "variant": variant, "time_limit": "400ms"},
    }
    (record,) = experiment(content, "--json").records
    assert (record["status"], record["stopped_by"]) == ("feasible", "time_limit")
    assert "message" not in record, "it had to be killed"
    assert record["seconds"] >= 0.4


@pytest.mark.parametrize("mode", ["wait", "hang", "nap"])
def test_one_interrupt_ends_everything(mode):
    write_coo(SQUARE)
    write(
        "e.yaml",
        f"instances: {{files: problem.coo}}\n"
        f"solve: [selby, {{use: probe, mode: {mode}, repeat: 9}}]\ncompare: csv\n",
    )
    command = [PROGRAM, "e.yaml", "--quiet", "--json", *FIXTURES]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment()
    ) as host:
        assert "waiting" in host.stderr.readline()
        host.send_signal(signal.SIGINT)
        out, err = host.communicate(timeout=60)
    assert host.returncode == 130
    assert "interrupted" in err
    assert len(out.splitlines()) == 2 and '"stopped_by": "interrupt"' in out
    assert [path.name for path in Path("results/e").iterdir()] == ["records"]
    plan = run("e.yaml", "--dry-run", "--json", *FIXTURES).records
    assert [row["stored"] for row in plan] == [1, 0]
