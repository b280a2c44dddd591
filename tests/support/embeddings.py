"""Working graphs, and embeddings read back from embedded problems."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from tests.support.problems import Terms, chimera_edges

Edge = tuple[int, int]

NASA_QUBITS = {15, 59, 329, 335, 363, 367, 706, 783, 810, 815, 834, 970, 975, 992, 999, 1833, 1881}
NASA_COUPLERS = {(705, 709), (705, 711)}


def nasa_edges() -> list[Edge]:
    edges = chimera_edges(16, 16)
    return [edge for edge in edges if NASA_QUBITS.isdisjoint(edge) and edge not in NASA_COUPLERS]


def described_edges(path: Path) -> list[Edge]:
    return [(u, v) for u, v in json.loads(path.read_text())["properties"]["couplers"]]


def components(nodes: Iterable[int], edges: Iterable[Edge]) -> dict[int, int]:
    """Names each node's component after its lowest node."""
    neighbours = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    names: dict[int, int] = {}
    for first in sorted(nodes):
        waiting = [first]
        while waiting:
            node = waiting.pop()
            if node not in names:
                names[node] = first
                waiting += neighbours[node]
    return names


def contract(
    terms: Terms, strength: float, couplers: Iterable[Edge]
) -> tuple[dict[int, int], dict[Edge, float]]:
    """Each qubit's chain, and the weights on and between chains. Checks the couplers."""
    weights = {(int(str(u)), int(str(v))): float(str(weight)) for u, v, weight in terms}
    allowed = {frozenset(coupler) for coupler in couplers}
    assert all(u == v or frozenset((u, v)) in allowed for u, v in weights)
    ties = {(u, v) for (u, v), weight in weights.items() if u != v and weight == -strength}
    chains = components({qubit for pair in weights for qubit in pair}, ties)
    contracted: dict[Edge, float] = defaultdict(float)
    for (u, v), weight in weights.items():
        if (u, v) not in ties:
            assert u == v or chains[u] != chains[v]
            contracted[min(chains[u], chains[v]), max(chains[u], chains[v])] += weight
    return chains, {pair: round(total, 9) for pair, total in contracted.items() if round(total, 9)}
