"""Certificates from sdp, and certificates of a bound that leaves a gap."""

import gzip
import random
import re

import pytest

from tests.support.agreement import (
    assert_brackets,
    case_count,
    dense_problem,
    is_installed,
    random_problem,
    runs_by_instance,
)
from tests.support.certificates import certificate_of, files_of, hard_problem, verdicts
from tests.support.problems import experiment, lattice, optimum, write
from tests.support.program import run

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

CERTIFIED = {"use": "sdp", "certificate": True}


def text_of(record):
    return gzip.decompress(certificate_of(record).read_bytes()).decode()


def test_certificates_of_every_kind_of_problem_hold():
    rng, count = random.Random(18), case_count(25, 1000)
    solvers = [
        {**CERTIFIED, "as": "windows", "window": 6, "heuristic": False},
        {**CERTIFIED, "as": "tree", "cuts": [], "threads": 2},
        {**CERTIFIED, "as": "rough", "tolerance": 3},
        {"use": "auto", "certificate": True},
    ]
    problems = [random_problem(rng, 16) for _ in range(count)]
    counts = verdicts({"instances": files_of(*problems), "solve": solvers})
    assert list(counts.values()) == [[count, count, 0, 0]] * 4


@pytest.mark.parametrize("scale", [10**13, 1e-300, 1e290])
def test_certificates_hold_for_extreme_weights(scale):
    rng = random.Random(19)
    noise = (lambda: rng.randint(-3, 3)) if isinstance(scale, int) else lambda: scale * rng.random()
    problems = [[(u, v, w * scale + noise()) for u, v, w in dense_problem(8, i)] for i in range(3)]
    # Weights near 1e290 are whole, so `optimal` would need a gap of 0.
    expected = [0, 0, 0, 0, 3, 0] if scale == 1e290 else [3, 3, 0, 0]
    assert verdicts({"instances": files_of(*problems), "solve": CERTIFIED}) == {"sdp": expected}


def test_real_weights_are_proved_by_fixing():
    problems = [lattice(5, seed, lambda rng: rng.gauss(0, 1)) for seed in range(2)]
    content = {"instances": files_of(*problems), "solve": CERTIFIED}
    for record in experiment(content, "--json").records:
        assert record["statistics"]["fixed"] > 60 and "fix " in text_of(record)
    assert verdicts(content) == {"sdp": [2, 2, 0, 0]}


@pytest.mark.lengthy
def test_an_exact_relaxation_of_a_large_graph_needs_hardly_a_branch():
    """Without the heuristic, the first state that the factor settles on is often not the best."""
    glass = {"use": "glass", "class": "gaussian", "topology": "cubic", "size": 8}
    instances = {"set": "a", "generate": glass, "count": 5}
    content = {"seed": 6, "instances": instances, "solve": {**CERTIFIED, "heuristic": False}}
    assert sum(r["statistics"]["nodes"] for r in experiment(content, "--json").records) <= 7
    assert verdicts(content) == {"sdp": [5, 5, 0, 0]}


def near_twins(seed):
    """Two lattices with one weak edge between them, so that flipping one costs next to nothing."""
    first, second = (lattice(4, 2 * seed + k, lambda rng: rng.gauss(0, 1), 2) for k in (0, 1))
    return [*first, *((u + 16, v + 16, weight) for u, v, weight in second), (0, 16, 1e-5)]


def test_nodes_whose_states_nearly_tie_with_the_best_are_closed_rightly():
    problems = [near_twins(seed) for seed in range(case_count(6, 300))]
    step = {**CERTIFIED, "window": 8, "cuts": [], "heuristic": False}
    for records in runs_by_instance(problems, [{"use": "eliminate"}, step]):
        assert records["sdp"]["status"] == "optimal"
        assert_brackets(records["sdp"], records["eliminate"]["objective"])
    content = {"instances": files_of(*problems), "solve": step}
    assert verdicts(content) == {"sdp": [len(problems), len(problems), 0, 0]}


def test_a_run_that_leaves_a_gap_certifies_its_bound():
    solvers = [
        {**CERTIFIED, "as": "root", "cuts": [], "branch": False},
        {**CERTIFIED, "as": "tree", "cuts": [], "time_limit": "0.3s"},
        {**CERTIFIED, "as": "at-once", "time_limit": "1ms"},
        {"use": "lagrange", "certificate": True, "cycles": "blocks", "branch": False},
        {"use": "lagrange", "certificate": True, "as": "short", "time_limit": "1ms"},
    ]
    content = {"instances": files_of(hard_problem(3, 7)), "solve": solvers}
    records = experiment(content, "--json").records
    assert list(verdicts(content).values()) == [[0, 0, 0, 0, 1, 0]] * len(solvers)
    for record in records:
        text, gap = text_of(record), record["energy"] - record["bound"]
        assert f"tolerance {gap}\n" in text
        for stated, cause in ((gap + 2, "the record allows"), (gap - 40, "proves too little")):
            changed = text.replace(f"tolerance {gap}\n", f"tolerance {max(stated, 0)}\n")
            certificate_of(record).write_text(changed)
            assert cause in verdicts(content, status=1)
        certificate_of(record).write_text(text)


@pytest.mark.lengthy
def test_a_graph_without_small_separators_is_cut_into_parts():
    rng, size = random.Random(20), 6000
    pairs = {tuple(sorted(rng.sample(range(size), 2))) for _ in range(3 * size)}
    terms = [(u, v, rng.uniform(-1, 1)) for u, v in sorted(pairs)] + [(0, 0, 0.5)]
    content = {"instances": files_of(terms), "solve": {**CERTIFIED, "cuts": [], "time_limit": 8}}
    (record,) = experiment(content, "--json").records
    assert record["statistics"]["parts"] > 1
    assert re.search(r"dropped [1-9]", text_of(record))
    assert verdicts(content) == {"sdp": [0, 0, 0, 0, 1, 0]}


def changed_at_random(tree, rng):
    """One or a few numbers change, or a line goes or stands twice."""
    lines = [line.split() for line in tree.splitlines()]
    for _ in range(rng.choice([1, 1, 2, 10])):
        index = rng.randrange(len(lines))
        if rng.random() < 0.1:
            lines[index : index + 1] = [list(lines[index])] * rng.choice([0, 2])
        elif places := [i for i, word in enumerate(lines[index]) if word.isdigit()]:
            place = rng.choice(places)
            old = int(lines[index][place])
            lines[index][place] = str(rng.choice([0, old ^ 1, old // 2, 2 * old, old + 2, 2**62]))
    return "".join(" ".join(line) + "\n" for line in lines)


@pytest.mark.parametrize("seed", range(case_count(3, 40)))
def test_no_change_makes_a_false_claim_pass(seed):
    """A poor state, with a tolerance that just reaches the optimum, and then with a smaller one."""
    rng, count = random.Random(seed), 60
    terms = [
        (u, v, w * rng.randint(1, 10 ** (1 + 3 * (seed % 2)))) for u, v, w in dense_problem(11)
    ]
    proving = {**CERTIFIED, "cuts": ["triangles"] if seed % 3 else []}
    (proof,) = experiment({"instances": files_of(terms), "solve": proving}, "--json").records
    tree = text_of(proof).split("tolerance 0\n")[1]
    poor = {**CERTIFIED, "heuristic": False, "tolerance": 1e9}
    (record,) = experiment({"instances": files_of(terms), "solve": poor}, "--json").records
    head, gap = text_of(record).split("tolerance")[0], record["energy"] - optimum(terms)
    assert gap > 0
    run("--verify", write("true", f"{head}tolerance {gap}\n{tree}"), "p0.coo")
    for changed in [tree, *(changed_at_random(tree, rng) for _ in range(count))]:
        run("--verify", write("false", f"{head}tolerance {gap - 1}\n{changed}"), "p0.coo", status=1)


# The least energy is -3, and a bound must exceed -5. The scale is 2, so the triangle's entries of A
# are 1/4.
TRIANGLE = [(0, 1, 2), (1, 2, 2), (0, 2, 2), (3, 4, 1)]
PLAIN = "matrix places 4 dropped 0 cliques 0"
EMPTY = "matrix places 0 dropped 0 cliques 0 rows 0"
TREES = {
    "matrix places 2 dropped 0 cliques 1 1 3 0 2 4 rows 0": None,
    f"{PLAIN} rows 3 0 5 1 5 2 5": None,
    f"branch 0 1 {EMPTY} {EMPTY}": None,
    f"fix 1 0 1 1 multiplier 2 {PLAIN} rows 3 0 4 1 4 2 6 {EMPTY}": None,
    EMPTY: "proves too little",
    f"{PLAIN} rows 3 0 3 1 3 2 3": "not definite",
    "matrix places 4 dropped 1 0 1 cliques 0 rows 3 0 5 1 5 2 9": "proves too little",
    f"{PLAIN} rows 2 0 5 1 5": "proves too little",
    f"{PLAIN} rows 3 0 5 1 5 1 5": "two rows",
    "matrix places 2 dropped 0 cliques 1 1 2 0 2 rows 0": "even number",
    "matrix places 2 dropped 0 cliques 1 -1 3 0 2 4 rows 0": "expected a number",
    "matrix places 0 dropped 0 cliques 1 1073741824 3 0 2 4 rows 0": r"not below 2\^30",
    f"fix 1 0 1 1 multiplier 0 {EMPTY} {EMPTY}": "proves too little",
    f"branch 0 1 fix 1 0 1 0 multiplier 0 {EMPTY} {EMPTY} {EMPTY}": "tied already",
}


def test_certificates_that_follow_the_manual_are_judged_by_it():
    content = {"instances": files_of(TRIANGLE), "solve": CERTIFIED}
    (record,) = experiment(content, "--json").records
    head = text_of(record).split("tolerance")[0]
    for tree, cause in TREES.items():
        certificate_of(record).write_text(f"{head}tolerance 0\n{tree}\nend\n")
        if cause:
            assert re.search(cause, verdicts(content, status=1)), tree
        else:
            assert verdicts(content) == {"sdp": [1, 1, 0, 0]}, tree
