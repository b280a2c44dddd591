"""Hands SampleSets, arrays and DataFrames to the solver `replay`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ._program import Error, Record, to_json
from ._terms import Handover, spelling_of

WORD_BITS = 32
# By a DataFrame's column: the vector that it is, if any.
VECTORS = {
    "energy": "energy",
    "num_occurrences": "num_occurrences",
    "count": "num_occurrences",
    "is_feasible": "is_feasible",
    "is_satisfied": None,
    "chain_break_fraction": None,
}


@dataclass
class Reads:
    rows: Any
    labels: list[Any] | None  # None for a bare array
    vectors: dict[str, Any] = field(default_factory=dict)
    timing: Any = None


def of_states(states: list[Any], vectors: dict[str, Any]) -> Reads:
    labels = list(states[0]) if states else []
    if any(state.keys() != states[0].keys() for state in states):
        raise Error("the states do not all have the same variables")
    return Reads([[state[label] for label in labels] for state in states], labels, vectors)


def of_frame(frame: Any, handover: Handover) -> Reads:
    """pandas pads the other headings if those of the variables are tuples."""
    headings = [c[0] if isinstance(c, tuple) and set(c[1:]) == {""} else c for c in frame.columns]
    others = {i: c for i, c in enumerate(headings) if c in VECTORS and c not in handover.names}
    vectors = {name: frame.iloc[:, i].to_numpy() for i, c in others.items() if (name := VECTORS[c])}
    columns = [i for i in range(len(headings)) if i not in others]
    labels = [headings[i] for i in columns]
    if labels == ["sample"] and "sample" not in handover.names:
        return of_states(list(frame.iloc[:, columns[0]]), vectors)
    return Reads(frame.iloc[:, columns].to_numpy(), labels, vectors)


def reads_of(samples: Any, handover: Handover) -> Reads:
    if hasattr(samples, "record"):
        vectors = {name: v for name, v in samples.data_vectors.items() if VECTORS.get(name) == name}
        timing = samples.info.get("timing")
        return Reads(samples.record.sample, list(samples.variables), vectors, timing)
    if hasattr(samples, "columns"):
        return of_frame(samples, handover)
    if isinstance(samples, Mapping):
        return of_states([samples], {})
    if isinstance(samples, list) and samples and isinstance(samples[0], Mapping):
        return of_states(samples, {})
    if isinstance(samples, tuple) and len(samples) == 2 and hasattr(samples[0], "shape"):
        return Reads(samples[0], list(samples[1]))
    return Reads(samples, None)


def labels_of(reads: Reads, width: int, handover: Handover) -> list[Any]:
    """A bare array has the variable i in column i, or else the variables in the model's order."""
    positions, names = list(range(width)), handover.names
    is_bare = reads.labels is None or (
        reads.labels == positions and names.keys().isdisjoint(positions)
    )
    if not is_bare:
        assert reads.labels is not None
        return reads.labels
    if names and width != len(names):
        raise Error(f"a read has {width} values, and the model {len(names)} variables")
    return positions if not names or names.keys() == set(positions) else list(names)


def name_of(label: Any, handover: Handover) -> str:
    """One that the model lacks must not pass for the name or the position of another."""
    if not handover.names:
        return spelling_of(label) or str(label)
    if label in handover.names and (not handover.has_own_values or label in handover.values):
        return handover.names[label]
    is_auxiliary = str(label).startswith(("slack_", "product_"))
    return f"slack_{label}" if is_auxiliary or label in handover.names else f" {label!r}"


def sample_set_of(samples: Any, handover: Handover) -> Record:
    """As `SampleSet.to_serializable` gives it."""
    numpy = import_module("numpy")
    reads = reads_of(samples, handover)
    try:
        rows = numpy.atleast_2d(reads.rows)
    except ValueError:
        raise Error("the reads differ in their lengths") from None
    rows = rows.astype(float) if rows.dtype.kind == "O" and reads.labels else rows
    if rows.ndim != 2 or rows.dtype.kind not in "biuf" or rows.size == 0:
        raise Error("expected a SampleSet, a DataFrame, or an array with a row for each read")
    labels = labels_of(reads, rows.shape[1], handover)
    if len(labels) != rows.shape[1]:
        raise Error(f"there are {len(labels)} labels for {rows.shape[1]} columns")
    own = handover.values if handover.has_own_values else handover.names or labels
    is_own = [True] * len(labels) if own is labels else [label in own for label in labels]
    is_wrong = (rows != 0) & (rows != 1) & (rows != -1) & is_own
    if is_wrong.any():
        row, column = numpy.argwhere(is_wrong)[0]
        raise Error(f"in read {row}, the variable {labels[column]!r} is {rows[row, column]}")
    highs = [handover.values.get(label, (0, 1))[1] for label in labels]
    bits = numpy.pad(rows == highs, ((0, 0), (0, -len(labels) % WORD_BITS)))
    vectors = {"num_occurrences": numpy.ones(len(rows), int)} | reads.vectors
    if not all(numpy.isfinite(numpy.asarray(vector, float)).all() for vector in vectors.values()):
        raise Error("an energy or a count is not a finite number")
    words = numpy.packbits(numpy.ascontiguousarray(bits), axis=1, bitorder="little").view("<u4")
    return {
        "variable_labels": [name_of(label, handover) for label in labels],
        "sample_data": {"data": words},
        "vectors": {name: {"data": vector} for name, vector in vectors.items()},
        "info": {"timing": reads.timing if isinstance(reads.timing, Mapping) else {}},
    }


def line_for(instance: str, samples: Any, handover: Handover) -> bytes:
    """The reads of a list of SampleSets or DataFrames add up."""
    is_several = isinstance(samples, list) and any(
        hasattr(samples[0] if samples else None, mark) for mark in ("record", "columns")
    )
    try:
        sets = [sample_set_of(part, handover) for part in (samples if is_several else [samples])]
    except Error as error:
        raise Error(f"the samples of {instance!r}: {error}") from None
    return f"{instance.encode().hex()} {to_json(sets)}\n".encode()
