"""Readers of well-formed files that share nothing with the product, in exact fractions."""

import ast
import csv
import itertools
import json
import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from tests.support.problems import Terms, objective

# The problem, and how often a pair counts.
INDEX_LISTS = {
    "rudy": ("maxcut", 1),
    "biqmac-sparse": ("qubo", 2),
    "qubist": ("ising", 1),
    "orlib": ("qubo", 2),
    "qbsolv": ("qubo", 1),
    "dimacs": ("maxcut", 1),
    "matrixmarket": ("maxcut", 1),
}
VARTYPES = {"SPIN": "ising", "spin": "ising", "BINARY": "qubo", "boolean": "qubo"}


@dataclass
class Problem:
    kind: str
    terms: Terms
    constant: Fraction = Fraction(0)

    def value(self, state: Mapping[str, int]) -> float:
        return float(self.constant + objective(self.terms, state, self.kind))


def rows_of(path: Path) -> list[list[str]]:
    rows = (line.split("#")[0].split() for line in path.read_text().splitlines())
    return [row for row in rows if row and row[0][0] not in "%c"]


def read_index_list(path: Path, name: str, number: int) -> Problem:
    rows, (kind, times) = rows_of(path), INDEX_LISTS[name]
    if name == "orlib":
        starts = [i for i, row in enumerate(rows) if len(row) == 2] + [len(rows)]
        rows = rows[starts[number - 1] : starts[number]]
    rows = [[*(row[1:] if name == "dimacs" else row), "1"][:3] for row in rows[1:]]
    terms: Terms = [(u, v, w) for u, v, w in rows for _ in range(times if u != v else 1)]
    offset = setting(path, "(?:ObjectiveOffset|offset :) ", 0)
    if (scale := setting(path, "scale : ", 1)) != 1:
        terms = [(u, v, scale * Fraction(str(w))) for u, v, w in terms]
    return Problem(kind, terms, scale * offset)


def setting(path: Path, start: str, default: int) -> Fraction:
    found = re.search(rf"^[#c] {start}(\S+)", path.read_text(), re.M)
    return Fraction(found[1] if found else default)


def with_comments(path: Path, terms: Terms) -> Problem:
    kind = "ising" if "SPIN" in path.read_text() else "qubo"
    return Problem(kind, terms, setting(path, "chimera-offset=", 0))


def read_matrix(path: Path) -> Problem:
    header, *rows = csv.reader(line for line in path.read_text().splitlines() if line[0] != "#")
    cells = ((row[0], *cell) for row in rows for cell in zip(header[1:], row[1:], strict=True))
    return with_comments(path, list(cells))


def read_dict(path: Path) -> Problem:
    items = ast.literal_eval(re.sub(r": (\S+),$", r': "\1",', path.read_text(), flags=re.M)).items()
    return with_comments(path, [(u, v, w) for (u, v), w in items])


def with_labels(path: Path, problem: Problem) -> Problem:
    labels = dict(re.findall(r"chimera-label (\S+) (\S+)", path.read_text()))
    problem.terms = [(labels.get(u, u), labels.get(v, v), w) for u, v, w in problem.terms]
    return problem


def read_mps(path: Path) -> Problem:
    problem, section = Problem("qubo", []), ""
    for words in map(str.split, path.read_text().splitlines()):
        if len(words) == 1:
            section = words[0]
        elif section == "RHS":
            problem.constant = -Fraction(words[2])
        elif section in ("COLUMNS", "QUADOBJ"):
            problem.terms.append((words[0], words[section == "QUADOBJ"], words[2]))
    return with_labels(path, problem)


def read_dimod_coo(path: Path) -> Problem:
    return with_comments(path, [(row[0], row[1], row[2]) for row in rows_of(path) if len(row) == 3])


def read_lp(path: Path) -> Problem:
    text = re.sub(r"\\.*", "", path.read_text()).split("obj:")[1].split("Subject To")[0]
    text = text.replace("Constant", "")
    term = r"([-+]?)\s*([\d.]+(?:e[-+]?\d+)?)?\s*(?:([a-z]\w*)(?:\^2|\s*\*\s*(\w+))?)?"
    problem = Problem("qubo", [])
    for position, part in enumerate(re.split(r"\[|\]/2", text)):
        for sign, number, first, second in re.findall(term, part):
            weight = Fraction(sign + (number or "1")) / (1 + position % 2)
            if first:
                problem.terms.append((first, second or first, weight))
            elif number:
                problem.constant += weight
    return with_labels(path, problem)


def read_qplib(path: Path) -> Problem:
    rows = iter(rows_of(path)[3:])

    def counted() -> list[list[str]]:
        return list(itertools.islice(rows, int(next(rows)[0])))

    def by_index() -> dict[str, str]:
        return {row[0]: row[1] for row in counted()}

    indices = [str(i + 1) for i in range(int(next(rows)[0]))]
    terms = [(u, v, Fraction(w) / 2) for u, v, w in counted()]
    linear = dict.fromkeys(indices, next(rows)[0]) | by_index()
    terms += [(i, i, Fraction(w)) for i, w in linear.items()]
    constant, _infinity = Fraction(next(rows)[0]), next(rows)
    _start_and_duals = next(rows), counted(), next(rows), counted()
    names = {i: i for i in indices} | by_index()
    return Problem("qubo", [(names[u], names[v], w) for u, v, w in terms], constant)


def read_bqpjson(path: Path) -> Problem:
    data = json.loads(path.read_text(), parse_float=Fraction)
    terms = [(t["id"], t["id"], t["coeff"]) for t in data["linear_terms"]]
    terms += [(t["id_tail"], t["id_head"], t["coeff"]) for t in data["quadratic_terms"]]
    scaled: Terms = [(u, v, w * data["scale"]) for u, v, w in terms]
    return Problem(VARTYPES[data["variable_domain"]], scaled, data["scale"] * data["offset"])


def read_dimod_json(path: Path) -> Problem:
    data = json.loads(path.read_text(), parse_float=Fraction)
    labels = data["variable_labels"]
    pairs = zip(*(data[f"quadratic_{key}"] for key in ("head", "tail", "biases")), strict=True)
    terms: Terms = [(labels[u], labels[v], w) for u, v, w in pairs]
    terms += zip(labels, labels, data["linear_biases"], strict=True)
    return Problem(VARTYPES[data["variable_type"]], terms, data["offset"])


def read_dimod_bqm(path: Path) -> Problem:
    content = path.read_bytes()
    start = 14 + int.from_bytes(content[10:14], "little")
    header = json.loads(content[14:start])
    codes = {"float64": "d", "int32": "i", "uint32": "I", "uint64": "Q"}
    bias, index, position = (codes[header[key]] for key in ("dtype", "itype", "ntype"))
    count, pair_count = header["shape"]
    layout = struct.Struct("<" + bias + (position + bias) * count + (index + bias) * 2 * pair_count)
    offset, *numbers = layout.unpack_from(content, start)
    labels = (
        header["variables"] if content[8] == 1 else json.loads(content[start + layout.size + 8 :])
    )
    records = list(zip(numbers[::2], numbers[1::2], strict=True))
    starts = [first for first, _ in records[:count]] + [2 * pair_count]
    terms: Terms = [(labels[u], labels[u], records[u][1]) for u in range(count)]
    for u in range(count):
        neighbours = records[count + starts[u] : count + starts[u + 1]]
        terms += [(labels[u], labels[v], w) for v, w in neighbours if v > u]
    return Problem(VARTYPES[header["vartype"]], terms, Fraction(str(offset)))


def read_problem(path: Path, name: str, number: int = 1) -> Problem:
    """The format is named as in the tables of the public data."""
    name = "biqmac-sparse" if name == "qs" else name
    if name in INDEX_LISTS:
        return read_index_list(path, name, number)
    readers = {
        "dimod-coo": read_dimod_coo,
        "dict": read_dict,
        "matrix": read_matrix,
        "lp": read_lp,
        "mps": read_mps,
        "qplib": read_qplib,
        "bqpjson": read_bqpjson,
        "dimod-json": read_dimod_json,
        "dimod-bqm": read_dimod_bqm,
    }
    return readers[name](path)
