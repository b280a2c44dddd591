"""Every format keeps the digits that a list of terms keeps."""

import itertools
import json
import random
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.problems import all_states, experiment, objective, write, write_coo
from tests.support.program import FAULTS, run, solve
from tests.support.readers import read_problem

LABELS = [1, 2, 3, 4]
# A large part, and the step of the small one.
SCALES = [(2**53, 1), (10**17, 1), (7 * 10**27, 1), (10**12, Fraction(1, 10**7)), (10**6, 0)]


def text(number):
    """Zeros at the end say that a number with decimals is no rounded double."""
    with localcontext(prec=60):
        number = Fraction(number)
        digits = f"{Decimal(number.numerator) / number.denominator:f}"
    return digits + "0000000" * ("." in digits)


def random_problem(rng, scale, has_linear_terms=True):
    large, step = scale
    pairs = itertools.combinations_with_replacement(LABELS, 2)
    return [
        (u, v, rng.choice([-2, -1, 1, 3]) * large + rng.randint(-9, 9) * step)
        for u, v in pairs
        if u != v or has_linear_terms
    ]


def values(terms, problem):
    return [objective(terms, state, problem) for state in all_states(terms, problem)]


def as_json(content):
    marked = json.dumps(content, default=lambda number: f"<{text(number)}>")
    return marked.replace('"<', "").replace('>"', "")


def qubo_files(terms, constant):
    """By hand, in each format that is read."""
    linear = [w for u, v, w in terms if u == v]
    pairs = [term for term in terms if term[0] != term[1]]
    names = " ".join(f"x{u}" for u in LABELS)
    sums = "".join(f" + {text(w)} x{u}" for u, w in zip(LABELS, linear, strict=True))
    products = "".join(f" + {text(2 * w)} x{u} * x{v}" for u, v, w in pairs)
    yield "bare.lp", f"min\n{sums} + [{products}]/2 + {text(constant)}\nbin\n{names}\nend\n"
    fixed = "".join(f" + {text(w / 2)} x{u} * k" for u, w in zip(LABELS, linear, strict=True))
    yield (
        "fixed.lp",
        f"min\n[{fixed}{products} + {text(constant / 8)} k^2]/2\n"
        f"bounds\nk = 4\nbin\n{names}\nend\n",
    )
    head = (
        "NAME\nROWS\n N o\nCOLUMNS\n"
        + "".join(f" x{u} o {text(w)}\n" for u, w in zip(LABELS, linear, strict=True))
        + f"RHS\n R o {text(-constant)}\nBOUNDS\n"
        + "".join(f" BV B x{u}\n" for u in LABELS)
    )
    upper = "".join(f" x{u} x{v} {text(w)}\n" for u, v, w in pairs)
    lower = "".join(f" x{v} x{u} {text(w)}\n" for u, v, w in pairs)
    yield "triangle.mps", f"{head}QUADOBJ\n{upper}ENDATA\n"
    yield "full.mps", f"{head}QMATRIX\n{upper}{lower}ENDATA\n"
    yield (
        "q.qplib",
        f"p\nQBB\nminimize\n4\n{len(pairs)}\n"
        + "".join(f"{v} {u} {text(2 * w)}\n" for u, v, w in pairs)
        + f"{text(linear[0])}\n3\n"
        + "".join(f"{u} {text(w)}\n" for u, w in zip(LABELS[1:], linear[1:], strict=True))
        + f"{text(constant)}\n1e308\n0\n0\n0\n0\n0\n0\n",
    )
    items = ", ".join(f"({u}, {v}): {text(w)}" for u, v, w in terms)
    yield "key.dict", f"{{{items}, (): {text(constant)}}}"
    yield "tuple.dict", f"({{{items}}}, {text(constant)})"
    content = {
        "metadata": {'a": 1': [[], {}, Fraction(10**30 + 1)]},
        "variable_domain": "boolean",
        "variable_ids": LABELS,
        "scale": 0.4,
        "offset": constant * Fraction(5, 2),
        "linear_terms": [{"id": u, "coeff": w * Fraction(5, 2)} for u, v, w in terms if u == v],
        "quadratic_terms": [
            {"id_tail": u, "id_head": v, "coeff": w * Fraction(5, 2)} for u, v, w in pairs
        ],
    }
    yield "bqp.json", as_json(content)
    content = {
        "type": "BinaryQuadraticModel",
        "variable_type": "BINARY",
        "num_variables": 4,
        "num_interactions": len(pairs),
        "variable_labels": LABELS,
        "offset": constant,
        "linear_biases": linear,
        "quadratic_head": [u - 1 for u, _, _ in pairs],
        "quadratic_tail": [v - 1 for _, v, _ in pairs],
        "quadratic_biases": [w for *_, w in pairs],
    }
    yield "dimod.json", as_json(content)


def matrix_files(terms, constant, share):
    """Off the diagonal, an entry has this share of its pair's weight."""
    entries = {(u, v): w * (1 if u == v else share) for u, v, w in terms}
    entries |= {(v, u): w for (u, v), w in entries.items()}
    lower = [(u, v) for v in LABELS for u in LABELS if u >= v]
    every = [(u, v) for v in LABELS for u in LABELS]
    offset = f"% chimera-offset={text(constant)}\n"
    for symmetry, places in (("symmetric", lower), ("general", every)):
        lines = [f"{u} {v} {text(entries[u, v])}\n" for u, v in places if (u, v) in entries]
        banner = f"%%MatrixMarket matrix {{}} real {symmetry}\n{offset}"
        yield (
            f"c-{symmetry}.mtx",
            f"{banner.format('coordinate')}4 4 {len(lines)}\n{''.join(lines)}",
        )
        lines = [f"{text(entries.get(place, 0))}\n" for place in places]
        yield f"a-{symmetry}.mtx", f"{banner.format('array')}4 4\n{''.join(lines)}"


@pytest.mark.parametrize("problem", ["qubo", "maxcut"])
@pytest.mark.parametrize("scale", SCALES, ids=str)
def test_every_digit_is_read(scale, problem):
    rng, is_qubo = random.Random(str(scale)), problem == "qubo"
    terms = [(u, v, Fraction(w)) for u, v, w in random_problem(rng, scale, is_qubo)]
    # The constant cancels most of the optimum, so that its last digits show.
    constant = 7 - (min if is_qubo else max)(values(terms, problem))
    files = dict(matrix_files(terms, constant, Fraction(1, 2) if is_qubo else 1))
    files |= dict(qubo_files(terms, constant)) if is_qubo else {}
    records = solve(*itertools.starmap(write, files.items()), "--problem", problem, solver="auto")
    found = {record["instance"]: (record["status"], record["objective"]) for record in records}
    assert found == {Path(name).stem: ("optimal", 7) for name in files}


def export(path, problem, formats, status=0):
    content = {
        "instances": {"files": str(path), "problem": problem},
        "compare": [{"use": "export", "format": name, "folder": name} for name in formats],
    }
    return experiment(content, status=status)


WRITTEN = {
    "ising": "lp mps qplib coo dict matrix bqpjson dimod-json",
    "qubo": "lp mps qplib coo dict matrix bqpjson dimod-json qs",
    "maxcut": "lp mps qplib",
}
# These hold no constant.
LISTS = {"ising": "qubist", "qubo": "biqmac-sparse qbsolv", "maxcut": "rudy matrixmarket"}


@pytest.mark.parametrize("has_constant", [True, False])
@pytest.mark.parametrize("problem", WRITTEN)
@pytest.mark.parametrize("scale", SCALES[:4], ids=str)
def test_every_digit_is_written(scale, problem, has_constant):
    rng, best_of = random.Random(str(scale)), max if problem == "maxcut" else min
    terms = random_problem(rng, scale, problem != "maxcut")
    terms += random_problem(rng, scale, problem != "maxcut")[:3]
    expected = values(terms, problem)
    constant = 7 - best_of(expected) if has_constant else 0
    path = write_coo([(u, v, text(w)) for u, v, w in terms], vartype="")
    path.write_text(f"# chimera-offset={text(constant)}\n{path.read_text()}")
    formats = (WRITTEN if has_constant else LISTS)[problem].split()
    export(path, problem, formats)
    paths = [next(Path("results/e", name).glob("*/*")) for name in formats]
    for name, path in zip(formats, paths, strict=True):
        held = read_problem(path, "dimod-coo" if name == "coo" else name)
        found = [held.constant + value for value in values(held.terms, held.kind)]
        assert found == [constant + value for value in expected], name
    if has_constant:
        copies = [
            path.rename(f"{name}{path.suffix}") for name, path in zip(formats, paths, strict=True)
        ]
        assert [r["objective"] for r in solve(*copies, solver="auto")] == [7] * len(formats)


def test_the_last_digit_of_an_lp_file_counts():
    (record,) = solve(FAULTS / "rounded.lp", solver="auto")
    assert (record["status"], record["objective"]) == ("optimal", -1)


@pytest.mark.parametrize(
    ("name", "weights"),
    [("dimod-bqm", [10**17 + 1]), ("selby", ["1.000000000000000000001"]), ("lp", [10**50 + 1])],
)
def test_a_writer_refuses_to_lose_digits(name, weights):
    path = write_coo([(0, 4, weight) for weight in weights], vartype="BINARY")
    assert "lose digits" in export(path, "qubo", [name], status=1).err


@pytest.mark.parametrize(
    ("objective", "bound", "message"),
    [
        (f"x + {10**50 + 1}", "k = 1", "p.lp:2:5: a constant can have at most 36"),
        (f"x + {10**50 + 1} k", "k = 1", "a constant can have at most 36"),
        ("x + k", f"k = {10**17 + 1}", "p.lp:4:5: a variable's bound can have only"),
    ],
)
def test_a_reader_refuses_to_lose_digits(objective, bound, message):
    path = write("p.lp", f"min\n{objective}\nbounds\n{bound}\nbin\nx\nend\n")
    assert message in run(path, status=2).err
