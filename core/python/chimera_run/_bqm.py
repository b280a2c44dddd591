"""dimod's quadratic models."""

import json
import math
import struct
from importlib import import_module
from itertools import chain
from typing import Any

from ._program import Error
from ._terms import Handover, Numbering, Reading, as_dict, names_for, of_terms

PROBLEMS = {"SPIN": "ising", "BINARY": "qubo"}
# dimod takes as long to write a variable as NumPy takes to sort so many pairs.
PAIRS_PER_VARIABLE = 16
HEADER = (
    '{"dtype": "%s", "itype": "int32", "ntype": "int32", "shape": [%d, %d], '
    '"type": "BinaryQuadraticModel", "variables": %s, "vartype": "%s"}\n'
)


def problem_of(model: Any, said: str | None) -> str:
    """A QuadraticModel has a vartype for each variable."""
    is_binary_model = hasattr(model.vartype, "name")
    vartypes = [model.vartype] if is_binary_model else map(model.vartype, model.variables)
    kinds = {vartype.name for vartype in vartypes} or {"SPIN" if said == "ising" else "BINARY"}
    if len(kinds) > 1 or not kinds <= PROBLEMS.keys():
        raise Error(f"the variables must be all SPIN or all BINARY, and these are {sorted(kinds)}")
    (kind,) = kinds
    if said not in (None, PROBLEMS[kind]):
        raise Error(f"a {kind} model is {PROBLEMS[kind]}, and problem is {said}")
    return PROBLEMS[kind]


def with_length(text: str) -> bytes:
    return struct.pack("<I", len(text)) + text.encode()


def sparse_file(model: Any, numbers: list[int] | None, labels: str | None) -> bytes:
    """In the format of `model.to_file`, which has each pair at both of its variables. `numbers`
    gives the variables other positions."""
    numpy = import_module("numpy")
    linear, (rows, columns, weights), offset = model.to_numpy_vectors(sort_labels=False)
    size, dtype = len(linear), linear.dtype
    if numbers:
        positions = numpy.array(numbers, "i4")
        rows, columns, linear[positions] = positions[rows], positions[columns], linear.copy()
    owners, others = numpy.concatenate((rows, columns)), numpy.concatenate((columns, rows))
    keys = owners.astype("i8")
    keys *= size
    keys += others
    order = keys.argsort(kind="stable")  # which gains from the runs that are in order
    records = numpy.empty(size + len(order), [("index", "<i4"), ("weight", dtype)])
    degrees = numpy.bincount(owners, minlength=size)
    records["index"][:size], records["index"][size:] = degrees.cumsum() - degrees, others[order]
    records["weight"][:size], records["weight"][size:] = linear, weights.take(order, mode="wrap")
    has_labels = "true" if labels else "false"
    header = HEADER % (
        f"float{8 * dtype.itemsize}",
        size,
        len(rows),
        has_labels,
        model.vartype.name,
    )
    parts = [b"DIMODBQM\2\0", with_length(header), dtype.type(offset).tobytes(), records.data]
    return b"".join(parts + [b"VARS", with_length(labels)] if labels else parts)


def of_model(model: Any, reading: Reading) -> Handover:
    problem, labels = problem_of(model, reading.problem), list(model.variables)
    names = names_for(labels, reading)
    has_file = hasattr(model, "to_numpy_vectors") and model.dtype.kind == "f"
    # An error in that file would not name its term.
    if not has_file or not math.isfinite(model.linear.sum() + model.quadratic.sum()):
        linear = ((label, label, weight) for label, weight in model.linear.items())
        return of_terms(names, chain(linear, model.iter_quadratic()), model.offset, problem)
    if hasattr(model.data, "data"):  # nor has a view, such as bqm.spin
        model = model.copy()
    is_numbered = isinstance(names, Numbering) and names.are_own
    is_spelled = not isinstance(names, Numbering)
    if model.num_interactions <= PAIRS_PER_VARIABLE * len(labels):
        is_in_order = not is_spelled and (not is_numbered or labels == list(range(len(labels))))
        # A file of states may go by the model's order.
        is_permuted = (
            is_numbered and not reading.names_matter and max(labels, default=0) < len(labels)
        )
        listed = None if is_in_order or is_permuted else json.dumps(list(as_dict(names).values()))
        content = sparse_file(model, labels if is_permuted and not is_in_order else None, listed)
        return Handover(content, "dimod-bqm", problem, names)
    if is_spelled:
        model = model.relabel_variables(names, inplace=False)
    with model.to_file(ignore_labels=not is_spelled and not is_numbered) as file:
        return Handover(file.read(), "dimod-bqm", problem, names)
