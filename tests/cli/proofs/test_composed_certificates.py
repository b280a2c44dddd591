"""Certificates that pass through `reduce` or `lift`, and forgeries of them."""

import gzip
import itertools
import random
from collections import Counter

import pytest

from tests.support.agreement import case_count, is_installed
from tests.support.certificates import certificate_of, files_of, verdicts
from tests.support.problems import experiment, objective, write, write_coo
from tests.support.program import run

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

CERTIFIED = {"use": "auto", "certificate": True}


def reducible_problem(rng):
    """A few dense cores, with chains and trees on them."""
    weight = rng.choice(
        [lambda: rng.choice((-1, 1)), lambda: rng.randint(-9, 9) / 4, lambda: rng.randint(-99, 99)]
    )
    terms, size = [], 0
    for _ in range(rng.randint(1, 3)):
        core = range(size, size := size + rng.randint(6, 14))
        terms += [(u, v, weight()) for u, v in itertools.combinations(core, 2)]
    for spin in range(size, 130):
        ends = rng.sample(range(max(spin - 5, 0), spin), rng.randint(1, 2))
        terms += [(end, spin, weight() * rng.choice((1, 1, 1, 9))) for end in ends]
    share = rng.choice((0, 0.3))
    return terms + [(u, u, weight()) for u in range(130) if rng.random() < share]


def penalty_form(rng, stiffness):
    """Of up to 23 variables: squares with whole and with half sides, and a few conflicts."""
    size, scale = rng.randint(21, 23), rng.choice((1, 0.25, 100))
    costs = Counter({(u, u): rng.randint(-9, 3) for u in range(size)})
    costs.update({tuple(sorted(rng.sample(range(size), 2))): rng.randint(-3, 3) for _ in range(30)})
    order = rng.sample(range(size), size)
    for group in (sorted(order[:9]), sorted(order[9:19])):
        factors = {v: rng.choice((1, 1, 1, 2)) for v in group} | {group[0]: 1}
        doubled_side = rng.randint(2, 7)
        costs.update({(v, v): stiffness * a * (a - doubled_side) for v, a in factors.items()})
        pairs = itertools.combinations(group, 2)
        costs.update({(u, v): 2 * stiffness * factors[u] * factors[v] for u, v in pairs})
    if rng.random() < 0.5:
        costs[min(order[19:21]), max(order[19:21])] += 3 * stiffness
    return [(u, v, cost * scale) for (u, v), cost in costs.items()]


def penalty_files(problems):
    return {"files": [str(write_coo(p, f"p{i}.coo", "BINARY")) for i, p in enumerate(problems)]}


def words_of(record):
    return gzip.decompress(certificate_of(record).read_bytes()).decode().split()


def check_all(instances, argument, least_share, step=CERTIFIED):
    """Each run agrees with a solver that restates nothing, and verify accepts it."""
    other = {"use": "enumeration" if argument == "penalties" else "sdp", "as": "other"}
    content = {"instances": instances, "solve": [step, other]}
    records, count = experiment(content, "--json").records, len(instances["files"])
    for own, truth in zip(records[::2], records[1::2], strict=True):
        assert truth["status"] == "optimal"
        assert own["bound"] <= truth["objective"] <= own["objective"]
        assert own["status"] == "optimal" or "time_limit" in step
    row = verdicts(content)["auto"]
    assert row[1] + sum(row[4:5]) == count
    assert sum(argument in words_of(record) for record in records[::2]) >= least_share * count
    return records[::2]


def test_proofs_pass_through_reduce():
    rng = random.Random(1)
    problems = [reducible_problem(rng) for _ in range(case_count(12, 600))]
    check_all(files_of(*problems), "reduction", 0.8)


@pytest.mark.lengthy
def test_proofs_pass_through_lift_whether_or_not_the_penalties_suffice():
    rng = random.Random(2)
    problems = [
        penalty_form(rng, rng.choice((2, 8, 100, 5000))) for _ in range(case_count(24, 900))
    ]
    check_all(penalty_files(problems), "penalties", 0.3)


@pytest.mark.parametrize("limit", ["1ms", "3ms", "6ms", "12ms"])
def test_a_time_limit_leaves_a_certificate_of_the_bound(limit):
    rng, step = random.Random(limit), CERTIFIED | {"time_limit": limit}
    count = case_count(5, 200)
    check_all(files_of(*(reducible_problem(rng) for _ in range(count))), "reduction", 0, step)
    check_all(penalty_files([penalty_form(rng, 100) for _ in range(count)]), "penalties", 0, step)


def with_worse_state(words, record, terms, problem):
    """It claims that a state is optimal which is not."""
    labels, start = list(record["state"]), words.index("state") + 1
    low = -1 if problem == "ising" else 0
    for place, label in enumerate(labels):
        state = record["state"] | {label: low + 1 - record["state"][label]}
        if loss := objective(terms, state, problem) - objective(terms, record["state"], problem):
            words[start + place] = str(1 - int(words[start + place]))
            words[words.index("energy") + 1] = repr(record["energy"] + float(loss))
            return words
    raise AssertionError("no flip changes the objective")


@pytest.mark.parametrize("argument", ["reduction", "penalties"])
def test_no_change_makes_a_false_claim_hold(argument):
    rng, is_lifted = random.Random(5), argument == "penalties"
    problems = [penalty_form(rng, 100) if is_lifted else reducible_problem(rng) for _ in range(4)]
    records = check_all(
        penalty_files(problems) if is_lifted else files_of(*problems), argument, 0.2
    )
    number, record = next(pair for pair in enumerate(records) if argument in words_of(pair[1]))
    path, kind = f"p{number}.coo", "qubo" if is_lifted else "ising"
    false = with_worse_state(words_of(record), record, problems[number], kind)
    assert "too little" in run("--verify", write("c", " ".join(false)), path, status=1).err
    first = false.index(argument) + 1
    last = false.index("held", first) if "held" in false else len(false)
    for _ in range(case_count(40, 3000)):
        forged = list(false)
        for place in rng.sample(range(first, last), rng.randint(1, 2)):
            if forged[place].lstrip("-").isdigit():
                old = int(forged[place])
                forged[place] = str(rng.choice((old + 1, old - 1, 0, -old, 2 * old, 10**9 * old)))
        run("--verify", write("c", " ".join(forged)), path, status=1)


def composed(argument, spins=3):
    """It claims the energy 3 of all spins up as optimal, where the least is below 0."""
    head = f"chimera-certificate 5 spins {spins} state {'0 ' * spins}"
    return f"{head} energy 3 tolerance 0 {argument} end"


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("reduction root 3 tie 0 0 0 1", "does not dominate"),
        ("reduction root 3 tie 0 1 1 1", "does not dominate"),
        ("reduction root 3 drop 0 drop 1 drop 2", "too little"),
        ("reduction root 3 part total 7 spins 3", "total does not fit"),
        ("penalties 1 exponent 0 9 9 3 3 3 0 1 1 1 2 1", "too little"),
        ("penalties 1 exponent 0 1 1 0 2 1 0 1", "from 0 to 1"),
        ("penalties 1 exponent 99 1 1 0 0 1 0 1", "does not suit"),
        ("leaf", "expected 'reduction' or 'penalties'"),
    ],
)
def test_a_false_step_is_named(argument, cause):
    problem = write_coo([(0, 1, 1), (0, 2, 1), (1, 2, 1)])
    assert cause in run("--verify", write("c", composed(argument)), problem, status=1).err


def test_a_node_with_four_neighbours_cannot_be_dropped():
    problem = write_coo([(0, 1, 1), (0, 2, 1), (0, 3, 2), (0, 4, -1)])
    forged = write("c", composed("reduction root 5 drop 0", 5))
    assert "more than three" in run("--verify", forged, problem, status=1).err
