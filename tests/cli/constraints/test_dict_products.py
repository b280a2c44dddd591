"""Keys with three or more labels in the format dict."""

import ast
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.problems import experiment, write
from tests.support.program import DATA, run, solve

TERMS = {(2, 0, 1): -3, (0,): 1, (1, 2): 0.5, (): 2, (3, 2, 1, 0): 4}
SPELLINGS = [
    repr(TERMS),
    json.dumps({str(key): weight for key, weight in TERMS.items()}),
    json.dumps({str(key): weight for key, weight in TERMS.items()}, indent=2),
    "".join(f"{key} {weight}\n" for key, weight in TERMS.items()),
    repr(list(TERMS.items())),
    f"BinaryPolynomial({ {frozenset(key): weight for key, weight in TERMS.items()} })",
    "({0: 1}, {(2, 0, 1): -3, (1, 2): 0.5, (3, 2, 1, 0): 4}, 2)",
    "# chimera-scale=0.5\n# chimera-offset=2\n" + repr({k: 2 * w for k, w in TERMS.items() if k}),
]


def value(terms, state):
    return sum(w * math.prod(state[str(v)] for v in key) for key, w in terms.items())


@pytest.mark.parametrize(("problem", "optimum"), [("qubo", 0.5), ("ising", -6.5)])
def test_each_spelling_gives_the_same_polynomial(problem, optimum):
    files = [write(f"p{k}", text) for k, text in enumerate(SPELLINGS)]
    records = solve(*files, "--problem", problem, solver="auto")
    assert len(records) == len(files)
    for record in records:
        assert record["objective"] == optimum == value(TERMS, record["state"])
        assert list(record["state"]) == ["0", "1", "2", "3"]


def test_a_product_keeps_all_its_digits():
    large = 10**25
    write("p", repr({(0, 1, 2): -large - 1, (0, 1, 3): -large, (2, 3): 2 * large}))
    files = {"files": "p", "problem": "qubo"}
    experiment({"instances": files, "compare": {"use": "export", "format": "dict"}})
    (path,) = Path().glob("results/e/instances/*/p.dict")
    terms = ast.literal_eval(path.read_text())
    assert terms[0, 1, 2] == -large - 1 and Fraction(str(terms[0, 1, 3])) == -large


@pytest.mark.parametrize(
    ("text", "problem", "labels"),
    [
        ("({(0, 0, 1): 1}, {((0, 0, 1), (0, 0, 2)): 2})", "ising", ["(0, 0, 1)", "(0, 0, 2)"]),
        ("{((0, 0, 1), (0, 0, 2)): 2, ((0, 0, 1),): 1}", "ising", ["(0, 0, 1)", "(0, 0, 2)"]),
        ("{((0, 0, 1), (0, 1, 0), (1, 0, 0)): 1}", "qubo", ["(0, 0, 1)", "(0, 1, 0)", "(1, 0, 0)"]),
        ("{('a', 'a', 'b'): 1, ('a',): 1}", "qubo", ["a", "b"]),
    ],
)
def test_tuples_are_labels_where_they_can_be_nothing_else(text, problem, labels):
    (record,) = solve(write("p", text), "--problem", problem, solver="auto")
    assert list(record["state"]) == labels


@pytest.mark.parametrize(
    ("text", "problem", "message"),
    [
        ("{(0, 1, 3): 1, ((0, 1, 2), (0, 1, 4)): 2}", "qubo", "p:1:2: this key may be a product"),
        ("{(0, 1, 2, 3): 1, (0, 0, 1, 2): 2}", "qubo", "p:1:19: this key may be a product"),
        ("{(0, 1, 2): 1, (0, 0): 2}", "ising", "p:1:16: this key repeats a spin"),
        ("{(0, 1): 1, (0, 1, 1): 2}", "ising", "p:1:13: this key repeats a spin"),
        ("{(0, 1, 2): 1, (0, 1, 2): 2}", "qubo", "p:1:16: this key is there twice"),
        ('{"(0, 1, 2)": null}', "qubo", "p:1:2: expected an item"),
        ("{(0, 1): 1, (0, 1, 2): 2}", "maxcut", "p:1:13: this key has 3 labels"),
    ],
)
def test_a_doubtful_key_is_refused_with_the_cause(text, problem, message):
    assert message in run(write("p", text), "--problem", problem, status=2).err


def test_the_heavy_hex_files_have_their_own_energies():
    files = sorted((DATA / "polynomial/heavy-hex").glob("*.dict"))
    if not files:
        pytest.skip("the public data is absent")
    records = solve(*files, "--problem", "ising", solver="anneal", sweeps=10, reads=1)
    for path, record in zip(files, records, strict=True):
        assert record["objective"] == value(ast.literal_eval(path.read_text()), record["state"])
