"""Arrays, sparse matrices, DataFrames and nested lists.

The program reads a matrix of doubles itself, which is fastest. Any other goes as its terms.
"""

import io
import json
import math
import re
import sys
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from importlib import import_module
from itertools import chain
from numbers import Integral, Number
from typing import Any

from ._program import Error
from ._terms import (
    SINGLE_NOISE,
    Handover,
    Numbering,
    Reading,
    Term,
    differ_by_rounding,
    names_for,
    needs_spelling,
    of_terms,
    settle_pairs,
    summed,
    text_of,
)

EXACT_INTEGERS = 2**53
# Q_ij and Q_ji are one edge if they differ by no more than the rounding of some operations.
DOUBLE_NOISE = 16 * sys.float_info.epsilon
TERM_LENGTH = 3


def check_square(shape: tuple[int, ...], advice: str = "") -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise Error(f"a matrix must be square, and this one has the shape {shape}{advice}")


def one_edge(first: Any, second: Any, noise: float) -> str | None:
    """Of two roundings of one weight, the shorter. None if they are two weights."""
    texts = text_of(first), text_of(second)
    one, other = map(Decimal, texts)
    if not one or not other or one == other:
        return texts[not one]
    return min(texts, key=len) if differ_by_rounding(one, other, noise) else None


def edges_of(entries: Iterable[Term], noise: float) -> Iterator[Term]:
    weights = summed(entries)
    while weights:
        (u, v), weight = weights.popitem()
        mirrored = weights.pop((v, u), 0)
        if (edge := one_edge(weight, mirrored, noise)) is None:
            raise Error(
                f"the entry [{u!r}, {v!r}] is {weight}, and the other way round {mirrored}; "
                "the matrix of a graph must be symmetric or triangular"
            )
        yield u, v, edge


def of_entries(
    labels: list[Any], entries: Iterable[Term], reading: Reading, noise: float = DOUBLE_NOISE
) -> Handover:
    problem = reading.problem or "qubo"
    terms = edges_of(entries, noise) if problem == "maxcut" else entries
    if reading.pairs or problem == "ising":
        terms = settle_pairs(list(terms), reading)
    every_variable = ((label, label, 0) for label in labels)
    return of_terms(names_for(labels, reading), chain(every_variable, terms), 0, problem)


def noise_of(matrix: Any) -> float:
    return SINGLE_NOISE if matrix.dtype.kind == "f" and matrix.dtype.itemsize < 8 else DOUBLE_NOISE


def fits_doubles(values: Any) -> bool:
    if values.dtype.kind in "iu" and values.size > 0:
        return max(-int(values.min()), int(values.max())) <= EXACT_INTEGERS
    return values.dtype.kind in "bf" and values.dtype.itemsize <= 8


def is_finite(values: Any) -> bool:
    """Any other weight goes as a term, so that the error can name it."""
    return bool(import_module("numpy").isfinite(values).all())


def is_plain_graph(matrix: Any) -> bool:
    """It is symmetric, or has each edge once."""
    differences = (matrix != matrix.T).sum()
    return differences in (0, 2 * ((matrix != 0).sum() - (matrix.diagonal() != 0).sum()))


def of_sparse_matrix(matrix: Any, reading: Reading) -> Handover:
    check_square(matrix.shape)
    size = matrix.shape[0]
    # Matrix Market counts from 1.
    is_graph = reading.problem == "maxcut" and not reading.pairs
    if (
        is_graph
        and not reading.names_matter
        and fits_doubles(matrix.data)
        and is_finite(matrix.data)
    ):
        graph = matrix.astype(float).tocsr()
        graph.eliminate_zeros()
        if is_plain_graph(graph):
            file = io.BytesIO()
            import_module("scipy.io").mmwrite(file, graph, precision=17)
            return Handover(file.getvalue(), "mtx", "maxcut", {i: str(i + 1) for i in range(size)})
    entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    return of_entries(list(range(size)), entries, reading, noise_of(matrix))


def of_array(source: Any, reading: Reading, labels: list[Any] | None = None) -> Handover:
    numpy = import_module("numpy")
    if hasattr(source, "mask") and numpy.ma.is_masked(source):
        raise Error("the matrix has masked entries; fill them first")
    matrix = numpy.asarray(source)
    check_square(matrix.shape)
    has_names = labels is not None and needs_spelling(labels, reading)
    labels = labels or list(range(len(matrix)))
    is_plain = fits_doubles(matrix) and (reading.problem != "maxcut" or is_plain_graph(matrix))
    if labels and is_plain and not has_names:
        file = io.BytesIO()
        numpy.save(file, matrix)
        names = Numbering(labels, are_own=False)
        return Handover(file.getvalue(), "matrix", reading.problem or "qubo", names, reading.pairs)
    places = numpy.nonzero(matrix != 0)
    rows, columns = ([labels[i] for i in axis.tolist()] for axis in places)
    entries = zip(rows, columns, matrix[places].tolist(), strict=True)
    return of_entries(labels, entries, reading, noise_of(matrix))


def may_be_terms(rows: list[Any]) -> bool:
    """Whether rows such as (0, 1, -2.5) may be terms, or (0, 1) edges."""
    if not rows or not all(len(row) == len(rows[0]) for row in rows):
        return False
    ends = [end for row in rows for end in row[:2]]
    if any(
        isinstance(end, Number) and not (isinstance(end, Integral) and int(end) >= 0)
        for end in ends
    ):
        return False
    if all(isinstance(row, tuple) for row in rows):
        return len(rows[0]) in (TERM_LENGTH - 1, TERM_LENGTH)
    has_repeats = len({frozenset(row[:2]) for row in rows}) < len(rows)
    return len(rows[0]) == TERM_LENGTH and not has_repeats and not is_symmetric(rows)


def is_symmetric(rows: list[Any]) -> bool:
    return list(map(tuple, rows)) == list(zip(*rows, strict=True))


def of_rows(rows: list[Any], reading: Reading) -> Handover:
    size = len(rows)
    for row in rows:
        check_square((size, len(row)), '; for a list of terms, give format="coo"')
    if size <= TERM_LENGTH and reading.format != "matrix" and may_be_terms(rows):
        raise Error(
            f"this may be a {size} x {size} matrix or a list of terms; "
            'give format="matrix" or format="coo"'
        )
    kinds = set(map(type, chain(*rows)))
    is_plain = kinds == {float} or (
        int in kinds and kinds <= {int, float} and max(map(abs, chain(*rows))) <= EXACT_INTEGERS
    )
    is_plain = is_plain and math.isfinite(sum(chain(*rows)))
    if is_plain and (reading.problem != "maxcut" or is_symmetric(rows)):
        content = json.dumps(list(map(list, rows))).encode()
        return Handover(content, "matrix", reading.problem or "qubo", pairs=reading.pairs)
    entries = ((i, j, w) for i, row in enumerate(rows) for j, w in enumerate(row) if w != 0)
    return of_entries(list(range(size)), entries, reading)


def key_of(label: Hashable) -> str:
    """What stays of a label in a CSV file."""
    text = str(label).strip()
    whole = re.fullmatch(r"([-+]?[0-9]+)(\.0*)?", text)
    return str(int(whole[1])) if whole else text


def is_unlabelled(axis: Any) -> bool:
    return axis.name is None and list(axis) == list(range(len(axis)))


def axes_of(frame: Any) -> tuple[list[Any], list[Any]]:
    """The variable of each row, and of each column."""
    rows, columns = list(frame.index), list(frame.columns)
    if set(rows) != set(columns):
        # read_csv leaves the header as text, so the other side has the labels as they were.
        labels = sorted(rows + columns, key=lambda label: not isinstance(label, str))
        by_key = {key_of(label): label for label in labels}
        rows, columns = ([by_key[key_of(label)] for label in axis] for axis in (rows, columns))
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise Error("the DataFrame has a label twice")
    if set(rows) == set(columns):
        return rows, columns
    if is_unlabelled(frame.index) or is_unlabelled(frame.columns):
        labels = columns if is_unlabelled(frame.index) else rows
        has_names = not any(key_of(label).isdigit() for label in labels)
        is_table = len(rows) == TERM_LENGTH and may_be_terms(frame.to_numpy(object).tolist())
        if len(rows) == len(columns) and has_names and not is_table:
            return labels, labels
    elif set(rows) & set(columns) or frame.index.name or len(rows) != len(columns):
        return rows, columns
    raise Error(
        "the rows and columns of this DataFrame have different labels, so it has several readings. "
        "Give frame.stack().to_dict() to go by label, frame.to_numpy() to go by position, or "
        'format="coo" if each row is a term'
    )


def of_frame(frame: Any, reading: Reading) -> Handover:
    """A pivot table lacks the rows and columns that would be empty."""
    numpy = import_module("numpy")
    rows, columns = axes_of(frame)
    if frame.isna().to_numpy().any():
        raise Error("the DataFrame has empty cells; if they mean 0, give frame.fillna(0)")
    values = frame.to_numpy()
    if values.dtype.kind == "f" and float(abs(values).max(initial=0)) >= EXACT_INTEGERS:
        values = frame.astype(object).to_numpy()  # a column of floats would round the integers
    labels = list(dict.fromkeys(columns + rows))
    position = {label: i for i, label in enumerate(labels)}
    matrix = numpy.zeros((len(labels), len(labels)), values.dtype)
    matrix[[position[row] for row in rows], : len(columns)] = values
    return of_array(matrix, reading, labels)
