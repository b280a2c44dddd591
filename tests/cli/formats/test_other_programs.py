"""Files as the real NumPy, SciPy, pandas, NetworkX, dimod, Pyomo and highspy write them."""

import itertools
import re
from pathlib import Path

import pytest

from tests.support import writers
from tests.support.problems import FIXTURES
from tests.support.program import IS_THOROUGH, run

numpy = pytest.importorskip("numpy")

# With the packages that each needs, and whether it writes graphs.
WRITERS = {
    "numpy": ("numpy", True),
    "scipy": ("scipy", True),
    "pandas": ("pandas", True),
    "networkx": ("networkx pandas", True),
    "dimod": ("dimod", False),
    "pyomo": ("pyomo", False),
    "highspy": ("highspy scipy", False),
}
# Small tables are the ones that can be mistaken.
SIZES = [*range(1, 13)] + [2, 3, 3, 4] * (40 if IS_THOROUGH else 1)


def random_matrix(rng, size, problem):
    values = rng.choice(
        [[1], [1, 2, 3], [-3, -1, 1, 2], [-1.5, 0.25, 2.0]][rng.integers(4)], (size, size)
    )
    matrix = values * (rng.random((size, size)) < rng.choice([0.4, 0.7, 1]))
    form = rng.choice(["upper", "lower", "symmetric"] + ["any"] * (problem == "qubo"))
    upper = numpy.triu(matrix, problem == "maxcut")
    forms = {"upper": upper, "lower": upper.T, "symmetric": upper + numpy.triu(upper, 1).T}
    return forms.get(form, matrix)


def best_of(matrix, problem):
    x = numpy.array(list(itertools.product((0, 1), repeat=len(matrix))))
    if problem == "qubo":
        return ((x @ matrix) * x).sum(axis=1).min()
    weights = numpy.where(matrix != 0, matrix, matrix.T)
    return ((x @ weights) * (1 - x)).sum(axis=1).max()


def attempt(problem, *words):
    return run(
        *words, *FIXTURES, "--solver=probe", "--json", "-q", "--problem", problem, status=None
    )


def values_of(done):
    return [record["objective"] for record in done.records] if done.out else []


def leads_to(expected, problem, *words):
    """By the flags that the messages name, since one doubt may hide another."""
    done = attempt(problem, *words)
    if done.out:
        return values_of(done) == [expected]
    flags = set(re.findall(r"(--format|--pairs) ([a-z-]+)", done.err))
    return any(leads_to(expected, problem, *words, *flag) for flag in flags if flag[0] not in words)


def check_alone(name, problem, expected):
    if not leads_to(expected, problem, name):
        done = attempt(problem, name)
        pytest.fail(
            f"{name} is not {expected}: {done}\n{Path(name).read_bytes().decode('latin-1')}"
        )


@pytest.mark.lengthy
@pytest.mark.parametrize("package", WRITERS)
def test_a_file_gives_the_optimum_or_names_the_flag_that_does(package, monkeypatch, tmp_path):
    needed, has_graphs = WRITERS[package]
    for module in needed.split():
        pytest.importorskip(module)
    rng = numpy.random.default_rng(len(package))
    for number, size in enumerate(SIZES):
        problem = "maxcut" if has_graphs and rng.random() < 0.5 else "qubo"
        matrix = random_matrix(rng, size, problem)
        (tmp_path / str(number)).mkdir()
        monkeypatch.chdir(tmp_path / str(number))
        best = best_of(matrix, problem)
        files = getattr(writers, f"by_{package}")(matrix, problem)
        expected = {name: best + constant for name, constant in files}
        values = values_of(attempt(problem, *expected))
        for (name, right), value in itertools.zip_longest(expected.items(), values):
            if value != right:
                check_alone(name, problem, right)
