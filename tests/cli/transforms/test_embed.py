"""The transform embed: its embeddings, its chain strengths and its way back."""

import itertools
import json
import math
import random
import signal
import time
from collections import Counter
from pathlib import Path

import pytest

from tests.support.embeddings import contract, described_edges, nasa_edges
from tests.support.problems import (
    SQUARE,
    chimera_edges,
    experiment,
    objective,
    optimum,
    probe,
    read_coo,
    steps,
    write,
    write_coo,
)
from tests.support.processes import start, wait_until
from tests.support.program import DATA, FAULTS, solve

TRIANGLE = [("a", "b", 1), ("b", "c", 1), ("a", "c", 1)]
RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
# Its degrees are low, so that few variables need long and branched chains.
LADDER = [(q, q + 1) for q in range(11) if q != 5] + [(q, q + 6) for q in range(6)]
CROSSED_LADDER = [*LADDER, (0, 11), (5, 6)]


def on(edges, **options):
    write("target.txt", "".join(f"{u} {v}\n" for u, v in edges))
    return {"use": "embed", "target": "target.txt", **options}


def complete(count):
    return [(f"v{u}", f"v{v}", 1) for u, v in itertools.combinations(range(count), 2)]


def embedded(terms, step, **top):
    files = {"files": str(write_coo(terms))}
    experiment({"instances": files, "transform": step, "compare": "export", **top})
    return read_coo("results/e/instances/files/problem.coo")


def failure(terms, step):
    (record,) = steps(probe("random", transform=step), terms=terms, status=1)
    return record["message"]


def check_embedding(pairs, couplers, **options):
    """Each variable's field is its own, which tells whose chain is whose. Returns the qubits."""
    variables = sorted({variable for pair in pairs for variable in pair})
    fields = [(f"v{v}", f"v{v}", v + 1) for v in variables]
    couplings = {(u, v): 100 + index for index, (u, v) in enumerate(pairs) if u != v}
    terms = fields + [(f"v{u}", f"v{v}", weight) for (u, v), weight in couplings.items()]
    result = embedded(terms, {"use": "embed", "chain_strength": 0.5, **options})
    chains, weights = contract(result, 0.5, couplers)
    names = {chain: int(weights[chain, chain]) - 1 for chain in chains.values()}
    assert sorted(names.values()) == variables
    assert couplings == {
        tuple(sorted((names[u], names[v]))): weight for (u, v), weight in weights.items() if u != v
    }
    return len(chains)


def random_pairs(count, density):
    rng = random.Random(count)
    return [pair for pair in itertools.combinations(range(count), 2) if rng.random() < density]


WEIGHTS = {
    "whole": lambda rng: rng.choice([-3, -2, -1, 1, 2, 3]),
    "decimal": lambda rng: rng.randint(-999, 999) / 100,
    "real": lambda rng: rng.uniform(-1, 1) * 10 ** rng.randint(-2, 2),
}


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("problem", ["ising", "qubo", "maxcut"])
def test_the_safe_strength_keeps_the_optimum_and_its_proof(problem, weights):
    rng = random.Random(problem + weights)
    cases, sets = {}, []
    for name in map(str, range(8)):
        pairs = [pair for pair in itertools.combinations("abcd", 2) if rng.random() < 0.9]
        pairs += [(label, label) for label in "abcd" if rng.random() < 0.6] + [("alone", "alone")]
        terms = [(u, v, WEIGHTS[weights](rng)) for u, v in pairs]
        sense = rng.choice(["min", "max"])
        cases[name] = terms, float(optimum(terms, problem, sense))
        files = str(write_coo(terms, f"{name}.coo", vartype=""))
        sets.append({"set": name, "files": files, "problem": problem, "sense": sense})
    step = on(CROSSED_LADDER)
    private = {"instances": sets, "solve": probe("exact", transform=step)}
    common = {"instances": sets, "solve": probe("exact"), "transform": step}
    for record in experiment(private, "--json").records + experiment(common, "--json").records:
        terms, best = cases[record["set"]]
        state = record.get("original", record)["state"]
        can_be_proved = weights != "real" or best != 0  # no gap is small beside an objective of 0
        assert "alone" in state and (record["status"] == "optimal" or not can_be_proved)
        assert float(objective(terms, state, problem)) == pytest.approx(best, rel=1e-12)
        assert record["objective"] == (pytest.approx(best) if weights == "real" else best)
        assert record["transforms"][0]["statistics"]["broken_chains"] == 0


def test_every_ground_state_at_the_safe_strength_is_whole_and_none_less_would_do():
    def ground_states(terms, **options):
        (record,) = steps(probe("sample"), terms=terms, **options)
        return record["histogram"][0], record["transforms"]

    best, (step,) = ground_states(TRIANGLE, transform=on(RING))
    assert best == ground_states(TRIANGLE)[0] and step["statistics"]["chain_strength"] == 2
    assert ground_states(TRIANGLE, transform=on(RING, chain_strength=1))[0][1] > best[1]
    rng = random.Random(1)
    for _ in range(6):
        pairs = itertools.combinations_with_replacement("abcd", 2)
        terms = [(u, v, rng.choice([-1, 1] if u != v else [-2, -1, 0, 1, 2])) for u, v in pairs]
        assert ground_states(terms, transform=on(CROSSED_LADDER))[0] == ground_states(terms)[0]


def test_a_fractional_unit_is_kept():
    terms = [(u, v, 0.013333) for u, v, _ in TRIANGLE] + [("a", "a", 0.04)]
    files = {"files": str(write_coo(terms)), "unit": "1/75"}
    solve = [probe(mode, transform=on(RING)) for mode in ("echo", "exact")]
    echo, exact = experiment({"instances": files, "solve": solve}, "--json").records
    assert echo["statistics"]["unit"] == pytest.approx(1 / 75, rel=1e-14)
    assert (exact["status"], exact["objective"]) == ("optimal", pytest.approx(-4 / 75))


@pytest.mark.parametrize("strength", ["torque", 100])
def test_no_proof_passes_another_strength(strength):
    step = probe("exact", transform=on(RING, chain_strength=strength))
    (record,) = steps(step, terms=TRIANGLE)
    assert (record["status"], record["bound"], record["objective"]) == ("feasible", None, -1)


def test_no_proof_passes_where_the_chains_cost_digits():
    terms = [(u, v, 2e12 + 0.1 * index) for index, (u, v, _) in enumerate(TRIANGLE)]
    direct, private = steps(probe("exact"), probe("exact", transform=on(RING)), terms=terms)
    assert (direct["status"], private["status"]) == ("optimal", "feasible")


def test_torque_is_oceans_rule():
    terms = [("a", "b", 3), ("b", "c", -0.5), ("a", "c", 2), ("d", "d", 7)]
    step = {"use": "embed", "size": 1, "chain_strength": "torque"}
    (record,) = steps(probe("random", transform=step), terms=terms)
    expected = 1.414 * math.sqrt((9 + 0.25 + 4) / 3) * math.sqrt(2 * 3 / 4)
    assert record["transforms"][0]["statistics"]["chain_strength"] == pytest.approx(expected)
    assert min(float(weight) for _, _, weight in embedded(terms, step)) == pytest.approx(-expected)


def test_the_majority_decides_and_broken_chains_are_counted():
    step = {"use": "embed", "size": 3, "method": "clique", "chain_strength": 7}
    terms = complete(9) + [(f"v{v}", f"v{v}", v + 1) for v in range(9)]
    chains, weights = contract(embedded(terms, step), 7, chimera_edges(3, 3))
    for record in steps(probe("random", repeat=4), terms=terms, transform=step):
        votes = {chain: [] for chain in chains.values()}
        for qubit, spin in record["state"].items():
            votes[chains[int(qubit)]].append(spin)
        assert record["original"]["state"] == {
            f"v{weights[chain, chain] - 1:.0f}": 1 if sum(spins) >= 0 else -1
            for chain, spins in votes.items()
        }
        assert record["transforms"][0]["statistics"] == {
            "variables": 9,
            "qubits": len(chains),
            "max_chain_length": max(Counter(chains.values()).values()),
            "mean_chain_length": len(chains) / 9,
            "chain_strength": 7,
            "broken_chains": sum(len(set(spins)) > 1 for spins in votes.values()) / 9,
        }


@pytest.mark.parametrize("is_private", [True, False])
def test_a_samplers_broken_chains_are_averaged_over_its_reads(is_private):
    private, common = (on(RING), []) if is_private else ([], on(RING))
    (record,) = steps(probe("sample", transform=private), terms=TRIANGLE, transform=common)
    statistics = record["transforms"][0]["statistics"]
    # One chain of three has two qubits, which differ in half of all states.
    assert statistics["mean_broken_chains"] == pytest.approx(1 / 6)
    assert (statistics["broken_chains"], record["reads"]) == (0, 32)


@pytest.mark.parametrize("count", [4000, 10**9])
def test_each_read_of_a_tied_chain_is_drawn_anew_from_the_seed(count):
    def histogram(seed=1, **options):
        step = {"use": "exec", "command": ["sh", "-c", f"echo sample {count} 1 -1 1 -1"]}
        (record,) = steps({**step, "seed": seed, "transform": on(RING, **options)}, terms=terms)
        return dict(record["histogram"])

    # Any chain of two is tied, and the other two variables differ. The fields tell the values.
    terms = [*complete(3), ("v0", "v0", 1), ("v1", "v1", 2), ("v2", "v2", 4)]
    drawn = histogram()
    assert sum(drawn.values()) == count
    assert list(drawn.values()) == pytest.approx([count / 2] * 2, rel=0.06)
    assert histogram() == drawn == histogram(ties="random") != histogram(seed=2)
    assert histogram(ties="up") == {max(drawn): count}


@pytest.mark.parametrize(
    ("line", "ties", "is_drawn"),
    [
        ("sample 1", "auto", True),
        ("sample 1", "up", False),
        ("state", "auto", False),
        ("state", "random", True),
    ],
)
def test_ties_in_the_original_state_are_drawn_for_samplers_or_on_request(line, ties, is_drawn):
    rings = [(4 * ring + u, 4 * ring + v) for ring in range(30) for u, v in RING]
    terms = [(f"{u}{ring}", f"{v}{ring}", 1) for ring in range(30) for u, v, _ in TRIANGLE]
    step = {"use": "exec", "command": ["echo", line + " 1 -1" * 60]}
    (record,) = steps(step, terms=terms, transform=on(rings, ties=ties))
    tied_up = sum(spin > 0 for spin in record["original"]["state"].values()) - 30
    assert 6 <= tied_up <= 24 if is_drawn else tied_up == 30


def endless_search():
    """For K5, which no planar graph holds."""
    return on(LADDER, method="paths", tries=10**6)


@pytest.mark.parametrize("method", ["paths", "clique"])
def test_a_private_search_ends_at_the_time_limit(method):
    too_faulty = {"use": "embed", "method": "clique", "size": 4, "extra_faults": 30, "tries": 10**6}
    step, terms = (
        (too_faulty, complete(16)) if method == "clique" else (endless_search(), complete(5))
    )
    (record,) = steps(probe("random", transform=step, time_limit=0.2), terms=terms, status=1)
    assert "stopped before an embedding was found" in record["message"]
    assert record["stopped_by"] == "time_limit"


def test_what_there_is_at_the_time_limit_is_kept():
    write("start.json", json.dumps({f"v{v}": 1 for v in range(5)}))
    (started,) = steps(
        probe("random", transform=endless_search(), time_limit=0.2, start="start.json"),
        terms=complete(5),
    )
    thorough = {"use": "embed", "size": 4, "effort": 10**6}
    (cut,) = steps(probe("random", transform=thorough, time_limit=0.5), terms=complete(8))
    for record in (started, cut):
        assert (record["status"], record["stopped_by"]) == ("feasible", "time_limit")
        assert "killed" not in record.get("message", "")


@pytest.mark.parametrize("is_private", [True, False])
def test_ctrl_c_ends_the_search(is_private):
    private, common = (endless_search(), []) if is_private else ([], endless_search())
    files = [str(write_coo([(0, 1, 1)], "a.coo")), str(write_coo(complete(5), "b.coo"))]
    step = {"use": "anneal", "reads": 1, "transform": private}
    write("e.yaml", json.dumps({"instances": {"files": files}, "transform": common, "solve": step}))
    with start("e.yaml") as command:
        try:
            wait_until(lambda: list(Path().glob("results/e/records/*.jsonl")))
            time.sleep(0.3)
            command.send_signal(signal.SIGINT)
            assert command.wait(20) == 130
        finally:
            command.kill()
        assert "transform embed: it was interrupted" in command.stderr.read()


def test_a_start_state_is_spread_over_the_chains():
    write("start", "a 1\nb -1\nc 1\n")
    step = {"use": "embed", "size": 5, "chain_strength": 9}
    (record,) = steps(probe("echo", start="start", transform=step), terms=TRIANGLE)
    ties = record["transforms"][0]["statistics"]["qubits"] - 3
    assert record["statistics"]["start_energy"] == -1 - 9 * ties
    assert (record["statistics"]["rows"], record["statistics"]["columns"]) == (5, 5)


@pytest.mark.parametrize("method", ["auto", "clique", "paths"])
@pytest.mark.parametrize(("count", "density"), [(30, 0.08), (16, 0.6)])
def test_embeddings_avoid_faults(method, count, density):
    pairs = [*random_pairs(count, density), (98, 99), (100, 100)]
    check_embedding(pairs, nasa_edges(), faults="nasa-2000q", method=method)


def test_the_template_is_the_usual_triangle_and_holds_k64_despite_the_faults():
    pairs = random_pairs(64, 1)
    assert check_embedding(pairs, chimera_edges(16, 16), method="clique") <= 64 * 17
    check_embedding(pairs, nasa_edges(), faults="nasa-2000q")


def test_auto_is_as_good_as_the_better_method():
    def qubits(pairs, method):
        return check_embedding(pairs, chimera_edges(6, 6), size=6, method=method)

    ring, dense = [(v, v + 1) for v in range(19)] + [(0, 19)], random_pairs(24, 0.95)
    assert qubits(ring, "auto") <= 22 < qubits(ring, "clique")
    assert qubits(dense, "auto") <= qubits(dense, "clique")


@pytest.mark.parametrize("machine", ["Advantage_system6.4", "Advantage2_system1.5", "DW_2000Q_5"])
def test_a_solver_description_is_a_target(machine):
    path = DATA / f"sapi/solvers/{machine}.json"
    if not path.exists():
        pytest.skip("the solver descriptions are absent")
    couplers, size = described_edges(path), 60 if machine == "DW_2000Q_5" else 100
    check_embedding(random_pairs(size, 1), couplers, target=str(path), method="clique")
    check_embedding(random_pairs(20, 0.2), couplers, target=str(path), method="paths", effort=0)


@pytest.mark.parametrize("numbers", [range(1, 97), random.Random(0).sample(range(999), 96)])
def test_an_edge_list_is_recognised_as_chimera(numbers):
    couplers = [(numbers[u], numbers[v]) for u, v in chimera_edges(3, 4)]
    step = on(couplers, method="clique")
    check_embedding(random_pairs(12, 1), couplers, **step)
    (record,) = steps(probe("echo", transform=step), terms=TRIANGLE)
    assert {record["statistics"]["rows"], record["statistics"]["columns"]} == {3, 4}


def test_a_target_may_have_gaps_and_several_parts():
    couplers = [(10 * u + part, 10 * v + part) for u, v in RING for part in (0, 7)]
    triangles = [(u + first, v + first) for u, v in random_pairs(3, 1) for first in (0, 3)]
    assert check_embedding(triangles, couplers, **on(couplers, tries=20)) == 8


def test_a_smaller_component_of_the_target_may_be_the_one_that_fits():
    couplers = [(0, 1), (1, 2), (2, 3), (10, 11), (11, 12), (10, 12)]
    assert check_embedding([(0, 1), (1, 2), (0, 2)], couplers, **on(couplers)) == 3
    transform = json.dumps({"use": "embed", "target": str(FAULTS / "two-parts.txt")})
    (record,) = solve(FAULTS / "triangle.coo", solver="auto", transform=transform)
    assert (record["status"], record["objective"]) == ("optimal", -1)


@pytest.mark.parametrize("seed", range(12))
def test_components_find_their_places_among_those_of_the_target(seed):
    """The target has each of them with one edge made a path, and a long path that fits few."""
    rng, pairs = random.Random(seed), []
    couplers = [(q, q + 1) for q in range(1000, 1020)]
    for first in range(0, 10 * rng.randint(1, 6), 10):
        nodes = range(first, first + rng.randint(3, 6))
        edges = [
            e for e in itertools.combinations(nodes, 2) if e[1] - e[0] == 1 or rng.random() < 0.7
        ]
        pairs += edges
        couplers += [*edges[1:], (first, first + 9), (first + 1, first + 9)]
    check_embedding(pairs, couplers, **on(couplers))


def test_a_problem_on_the_target_stays_where_it_is():
    terms = [(u, v, 1) for u, v in chimera_edges(4, 4)]
    assert sorted(embedded(terms, {"use": "embed", "size": 4})) == sorted(read_coo("problem.coo"))


def test_a_problem_without_couplings_is_embedded():
    step = {"use": "embed", "size": 1}
    (record,) = steps(probe("exact", transform=step), terms=[("a", "a", 2), ("b", "b", 0)])
    assert (record["status"], record["objective"], len(record["state"])) == ("optimal", -2, 2)


def test_the_seed_decides_the_embedding():
    first, again, other = (
        embedded(complete(7), {"use": "embed", "size": 4}, seed=seed) for seed in (0, 0, 1)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (66, {}, "so many variables can have at most 2144 couplings"),
        (200, {}, "into 2048 qubits: it needs at least 10000 qubits"),
        (9, {"size": 2, "method": "clique"}, "holds at most 8 variables"),
        (16, {"size": 4, "extra_faults": 40, "method": "clique"}, "no way round the faults"),
        (4, {"size": 1, "extra_faults": 8}, "into 0 qubits"),
    ],
)
def test_what_does_not_fit_is_refused(count, options, message):
    assert message in failure(complete(count), {"use": "embed", **options})


def test_a_search_that_cannot_succeed_ends():
    assert "the path search found none in 6 tries" in failure(complete(5), on(LADDER))
    step = on([*RING, (0, 2)], method="clique")
    assert "needs a Chimera, Pegasus or Zephyr" in failure(TRIANGLE, step)
    assert "no qubits are left" in failure([*TRIANGLE, ("d", "d", 1)], on(RING))


def describe(qubits, couplers, kind="chimera", shape=(1, 1, 4)):
    topology = {"type": kind, "shape": shape}
    return {"properties": {"qubits": qubits, "couplers": couplers, "topology": topology}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1\n1 x\n", "target.txt:2:3: a qubit must be a whole number"),
        ("0 1 0.5\n", "target.txt:1:5:"),
        ("# nothing\n", "the file has no qubits"),
        ('{"qubits": [0,', "target.txt:1:14:"),
        ({"id": "hybrid"}, "expected a D-Wave solver description"),
        ([describe([0], []), describe([1], [])], "it describes 2 machines"),
        (describe([0, 8], []), "entry 2 of `qubits` must be a whole number from 0 to 7"),
        (describe([0, 4], [[0, 5]]), "entry 1 of `couplers` must be a pair of the listed qubits"),
        (describe([0, 1], [[0, 1]]), "no coupler joins the qubits 0 and 1"),
    ],
)
def test_a_wrong_target_is_refused(content, message):
    write("target.txt", content if isinstance(content, str) else json.dumps(content))
    assert message in failure(SQUARE, {"use": "embed", "target": "target.txt"})


def test_a_target_takes_no_faults():
    assert "takes no faults" in failure(SQUARE, on(RING, faults="nasa-2000q"))
