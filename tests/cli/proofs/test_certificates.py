"""Certificates from lagrange, and the report verify."""

import gzip
import random
import re
import shutil
from pathlib import Path

import pytest

from tests.support.agreement import case_count, is_installed, random_chimera_problem
from tests.support.certificates import certificate_of, files_of, hard_problem, verdicts
from tests.support.problems import experiment
from tests.support.program import SOURCE, run

CERTIFIED = {"use": "lagrange", "certificate": True}


def test_certificates_of_every_kind_of_problem_hold():
    rng, count = random.Random(14), case_count(12, 300)
    problems = [random_chimera_problem(rng, 3) for _ in range(count - 2)]
    problems += [[(0, 4, -1), (0, 0, 1)], [(u, 999, 7) for u in range(32)] + hard_problem(1, 2)]
    solvers = [
        CERTIFIED,
        {**CERTIFIED, "as": "rough", "tolerance": 3},
        {"use": "auto", "certificate": True},
    ]
    counts = verdicts({"instances": files_of(*problems), "solve": solvers})
    assert list(counts.values()) == [[count, count, 0, 0]] * 3


def test_a_certificate_with_groups_holds():
    weights = {"weights": [-37, -29, 23, 41], "cell_weights": [-13, -11, 12, 17]}
    content = {
        "instances": {
            "generate": {"use": "selby", "size": 5, "extra_faults": 3, **weights},
            "count": 3,
        },
        "solve": CERTIFIED,
    }
    assert any(r["statistics"]["groups"] > 0 for r in experiment(content, "--json").records)
    assert verdicts(content) == {"lagrange": [3, 3, 0, 0]}


@pytest.mark.skipif(not is_installed("sdp"), reason="built without sdp")
def test_the_certificate_after_a_hand_over_is_that_of_the_better_bound():
    blocks = {**CERTIFIED, "cycles": "blocks"}
    content = {"instances": files_of(hard_problem(0)), "solve": blocks}
    (record,) = experiment(content, "--json").records
    assert record["statistics"]["certificate"] == "that of sdp"
    assert verdicts(content) == {"lagrange": [1, 1, 0, 0]}

    # Without a heuristic, the target stops sdp with its first better state, and a weak bound.
    unaided = {**blocks, "heuristic": False}
    content["solve"] = {**unaided, "branch": False}
    (hasty,) = experiment(content, "--json").records
    content["solve"] = {**unaided, "target": hasty["objective"] - 1}
    (record,) = experiment(content, "--json").records
    assert "sdp" in record["statistics"] and record["objective"] < hasty["objective"]
    assert (record["statistics"]["certificate"], record["bound"]) == ("stored", hasty["bound"])
    assert verdicts(content) == {"lagrange": [0, 0, 0, 0, 1, 0]}


def test_a_proof_that_cannot_be_replayed_says_so():
    solvers = [{**CERTIFIED, "transform": "gauge"}, "selby-exact"]
    content = {"instances": files_of(hard_problem(1, 2)), "solve": solvers}
    assert (
        "rests on a transform"
        in experiment(content, "--json").records[0]["statistics"]["certificate"]
    )
    assert verdicts(content) == {"lagrange": [1, 0, 1, 0], "selby-exact": [1, 0, 1, 0]}
    done = run("--json", "--solver", "lagrange", "-o", "certificate=true", "p0.coo")
    assert "--out" in done.err
    assert done.records[0]["statistics"]["certificate"].startswith("none")


def zero_a_table(text):
    return re.sub(r"(?m)^(to \d+)(.*)", lambda m: m[1] + " 0" * len(m[2].split()), text, count=1)


def swap_the_subtrees_spins(text):
    return re.sub(
        r"branch (\d+) (\d+)", lambda m: f"branch {m[1]} {(int(m[2]) + 20) % 36}", text, count=1
    )


def flip_a_spin(text):
    return re.sub(r"state (\d)", lambda m: f"state {1 - int(m[1])}", text)


CHANGES = {
    "a table": (zero_a_table, "proves too little"),
    "a branch": (swap_the_subtrees_spins, "proves too little|decided this already"),
    "a lost leaf": (lambda text: text[: text.rindex("leaf")] + "end\n", "expected 'leaf'"),
    "the energy": (lambda text: re.sub(r"energy -(\d)", r"energy -1\1", text), "claims the energy"),
    "the state": (flip_a_spin, "its state has the energy"),
    "the scale": (lambda text: re.sub(r"scale \d+", "scale 0", text), "larger than"),
    "a spin twice": (lambda text: text.replace("cell  2 0 1", "cell  2 0 0", 1), "in two places"),
    "an open cycle": (
        lambda text: re.sub(r"cycle 8 \d+", "cycle 8 0", text, count=1),
        "expected a number",
    ),
    "a cut-off file": (lambda text: text[: len(text) // 2], "expected"),
}


def test_a_stored_certificate_with_groups_and_branches_holds_until_it_is_changed():
    def verify(status):
        return run("trees.yaml", "--out", "store", "--reports-only", status=status)

    shutil.unpack_archive(SOURCE / "tests/compatibility/6889024-trees.tar.gz")
    assert verify(0).out.split()[-4:] == ["2", "2", "0", "0"]
    path = max(Path("store").glob("**/certificate.txt.gz"), key=lambda path: path.stat().st_size)
    text = gzip.decompress(path.read_bytes()).decode()
    assert "branch" in text and "groups 8" in text
    for name, (change, cause) in CHANGES.items():
        path.write_text(change(text))
        assert re.search(rf"line \d+: .*({cause})", verify(1).err), name
    path.unlink()
    assert "cannot be opened" in verify(1).err


@pytest.mark.parametrize("seed", range(2))
def test_a_certificate_does_not_hold_for_a_changed_instance(seed):
    """Two weights change so that the old state keeps its energy, and is no longer optimal."""
    terms = hard_problem(seed, 2)
    (old,) = experiment({"instances": files_of(terms), "solve": CERTIFIED}, "--json").records
    products = [old["state"][str(u)] * old["state"][str(v)] for u, v, _ in terms]
    for index, shift in ((0, 12), (1, 12), (2, 12), (-1, -12), (-2, -12), (-3, -12)):
        terms[index] = (*terms[index][:2], terms[index][2] + shift * products[index])
    content = {"instances": files_of(terms), "solve": CERTIFIED}
    (new,) = experiment(content, "--json").records
    text = gzip.decompress(certificate_of(old).read_bytes()).decode()
    head = (
        gzip.decompress(certificate_of(new).read_bytes())
        .decode()
        .split("leaf")[0]
        .split("branch")[0]
    )
    certificate_of(new).write_text(head + text[re.search("leaf|branch", text).start() :])
    assert "proves too little" in verdicts(content, status=1)


@pytest.mark.lengthy
def test_a_late_state_does_not_end_the_run_before_its_certificate():
    content = {
        "instances": {"generate": {"use": "rfr", "size": 5}, "count": 50},
        "solve": {"use": "lagrange", "certificate": True, "heuristic": False},
        "compare": "verify",
    }
    assert experiment(content).out.split()[-4:] == ["50", "50", "0", "0"]
