"""Tells what kind of problem the caller has, and hands it over as a file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from ._bqm import of_model, problem_of
from ._constrained import of_cqm
from ._matrices import of_array, of_frame, of_rows, of_sparse_matrix
from ._program import Error
from ._terms import (
    Handover,
    Reading,
    Term,
    exact_sum,
    names_for,
    of_terms,
    settle_pairs,
)


def of_list(terms: list[Term], reading: Reading, offset: Any = 0) -> Handover:
    labels = list(dict.fromkeys(label for u, v, _ in terms for label in (u, v)))
    names = names_for(labels, reading)
    # In a dict of a QUBO or an Ising problem the two directions add up, as they do in dimod.
    if reading.pairs or reading.problem == "maxcut" or reading.format == "coo":
        terms = settle_pairs(terms, reading)
    return of_terms(names, terms, offset, reading.problem or "qubo")


def of_dict(weights: Mapping[Any, Any], reading: Reading, is_polynomial: bool = False) -> Handover:
    """A key has the labels of a term's variables: one for a linear term, none for the constant."""
    for key in weights:
        if not isinstance(key, tuple):
            raise Error(
                f"a key must be a pair of labels, such as (0, 1), or a longer tuple, not {key!r}"
            )
    if max(map(len, weights), default=0) <= 2:
        terms = [(key[0], key[-1], weight) for key, weight in weights.items() if key]
        return of_list(terms, reading, weights.get(()))
    names = names_for(list(dict.fromkeys(chain.from_iterable(weights))), reading)
    for key in weights:
        if len(key) > 2 and key in names and not is_polynomial:
            raise Error(f"the key {key!r} is also a label; write its linear term as {(key,)!r}")
    products = [(key, weight) for key, weight in weights.items() if key]
    handover = of_terms(names, [], weights.get(()), reading.problem or "qubo", products)
    return replace(handover, pairs=reading.pairs)


def of_polynomial(polynomial: Any, reading: Reading) -> Handover:
    """Its keys are sets, whose order would differ from one Python process to the next."""
    weights = {tuple(sorted(key, key=repr)): weight for key, weight in polynomial.items()}
    problem = problem_of(polynomial, reading.problem)
    return of_dict(weights, replace(reading, problem=problem), is_polynomial=True)


def of_pauli_operator(operator: Any, reading: Reading) -> Handover:
    """An Ising problem in the eigenvalues of Z. The caller gets the bits (1 - Z)/2."""
    if reading.problem not in (None, "ising"):
        raise Error(f"a Pauli operator is ising, and problem is {reading.problem}")
    qubits = range(operator.num_qubits)
    weights: dict[tuple[int, ...], Any] = {(qubit,): 0 for qubit in qubits}
    for pauli, coefficient in zip(operator.paulis, operator.coeffs, strict=True):
        try:
            weight = complex(coefficient) * (-1j) ** int(pauli.phase)
        except TypeError:
            raise Error(f"the term {pauli} has the unbound coefficient {coefficient}") from None
        if pauli.x.any():
            raise Error(f"the term {pauli} is not diagonal; only I and Z are taken")
        if weight.imag:
            raise Error(f"the term {pauli} has the coefficient {weight}, which is not real")
        key = tuple(pauli.z.nonzero()[0].tolist())
        weights[key] = exact_sum(weights[key], weight.real) if key in weights else weight.real
    handover = of_dict(weights, replace(reading, problem="ising"))
    return replace(handover, has_own_values=True, values=dict.fromkeys(qubits, (1, 0)))


def rows_of(source: Iterable[Any]) -> list[Any]:
    rows = [row.tolist() if hasattr(row, "tolist") else row for row in source]
    if strays := [row for row in rows if not isinstance(row, list | tuple)]:
        raise Error(f"a list must hold rows or terms, not {strays[0]!r}")
    return rows


def of_terms_in_rows(rows: list[Any], reading: Reading) -> Handover:
    if {len(row) for row in rows} not in (set(), {2}, {3}):
        raise Error("the terms must all be (u, v, weight), or all (u, v) for the weight 1")
    return of_list([(u, v, rest[0] if rest else 1) for u, v, *rest in rows], reading)


def of_graph(graph: Any, reading: Reading) -> Handover:
    edges = graph.edges(data="weight", default=1)
    reading = replace(reading, problem=reading.problem or "maxcut")
    may_differ = graph.is_directed() or reading.pairs == "twice"
    terms = settle_pairs(list(edges), reading) if may_differ else edges
    loops = ((node, node, 0) for node in graph if reading.names_matter or graph.degree[node] == 0)
    names = names_for(list(graph), reading)
    return of_terms(names, chain(loops, terms), 0, reading.problem or "maxcut")


def hand_over(source: Any, reading: Reading) -> Handover:
    """It goes by what the source can do, so that none of these packages has to be installed."""
    if isinstance(source, str | os.PathLike):
        return Handover(b"", reading.format, reading.problem, {}, reading.pairs, os.fspath(source))
    if hasattr(source, "is_multigraph"):
        return of_graph(source, reading)
    if reading.pairs and any(hasattr(source, mark) for mark in ("constraints", "iter_quadratic")):
        raise Error("a model says itself how pairs count; leave out pairs")
    if hasattr(source, "constraints"):
        return of_cqm(source, reading)
    if hasattr(source, "paulis"):
        return of_pauli_operator(source, reading)
    if hasattr(source, "to_hubo"):
        return of_polynomial(source, reading)
    if isinstance(source, Mapping) and not hasattr(source, "tocoo"):
        return of_dict(source, reading)
    if reading.format == "coo" and hasattr(source, "columns"):
        source = list(source.itertuples(index=False))
    if reading.format == "coo" and (hasattr(source, "tolist") or isinstance(source, list | tuple)):
        return of_terms_in_rows(rows_of(source), reading)
    if hasattr(source, "iter_quadratic"):
        return of_model(source, reading)
    if hasattr(source, "tocoo"):
        return of_sparse_matrix(source.tocoo(), reading)
    if hasattr(source, "columns"):
        return of_frame(source, reading)
    if isinstance(source, list | tuple):
        return of_rows(rows_of(source), reading)
    if hasattr(source, "shape"):
        return of_array(source, reading)
    raise Error(
        f"cannot solve a {type(source).__name__}; "
        "give a dimod model, a dict, a matrix, a graph, a SparsePauliOp or a path"
    )
