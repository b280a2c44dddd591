"""`eliminate` beside toulbar2 and dwave-samplers, and counts and lists of the lowest states."""

import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

from tests.bench.instances import generated, glass, name_of, package, published_values
from tests.bench.penalty_forms import DAMAGED
from tests.bench.proofs import proof_row
from tests.bench.races import is_chosen
from tests.bench.tables import Rows
from tests.support.problems import read_coo
from tests.support.program import solve

PATIENCE = 20.0  # a peer is cut off after so many times our time, or after a second
PLACES = 6  # toulbar2 takes decimals
COUNTING_LIMIT, PLANE_LIMIT = 120.0, 600.0
# Of widths from 16 to 25.
GRAPHS = [
    ("square", 16),
    ("square", 20),
    ("square", 24),
    ("chimera", 4),
    ("chimera", 5),
    ("chimera", 6),
    ("cubic", 4),
    ("regular", 120),
    ("complete", 22),
    ("complete", 26),
]
Terms = list[tuple[str, str, float]]
# It sets up a call that gives the least energy.
Peer = Callable[[Terms], Callable[[], float] | None]


def tree_decomposition(terms: Terms) -> Callable[[], float] | None:
    """With its own order or the numbering, whichever is narrower. Finding it is not counted."""
    dimod, trees = package("dimod"), package("dwave.samplers.tree")
    model = dimod.BQM("SPIN")
    model.add_linear_from((u, weight) for u, v, weight in terms if u == v)
    model.add_quadratic_from((u, v, weight) for u, v, weight in terms if u != v)
    graph = package("networkx").Graph(list(model.quadratic))
    graph.add_nodes_from(model.variables)
    orders = [trees.utilities.min_fill_heuristic(model)[1], sorted(model.variables)]
    width_of = package("dwave_networkx").elimination_order_width
    order = min(orders, key=lambda order: width_of(graph, order))
    if width_of(graph, order) > trees.TreeDecompositionSolver.properties["max_treewidth"]:
        return None
    solver = trees.TreeDecompositionSolver()
    return lambda: solver.sample(model, elimination_order=order).first.energy


def toulbar2(terms: Terms, follows_tree: bool = False) -> Callable[[], float]:
    network = package("pytoulbar2").CFN(resolution=PLACES)
    network.Option.btdMode, network.Option.varOrder = (1, -3) if follows_tree else (0, 0)
    for spin in sorted({spin for term in terms for spin in term[:2]}):
        network.AddVariable(f"s{spin}", ["down", "up"])
    for u, v, weight in terms:
        signs = (-1, 1) if u == v else (1, -1, -1, 1)
        network.AddFunction(sorted({f"s{u}", f"s{v}"}), [sign * weight for sign in signs])
    return lambda: network.Solve()[1]


def toulbar2_on_tree(terms: Terms) -> Callable[[], float]:
    return toulbar2(terms, follows_tree=True)


def time_peer(peer: Peer, terms: Terms, pipe: Connection) -> None:
    call = peer(terms)
    pipe.send(call is not None)
    if call:
        started = time.perf_counter()
        pipe.send((call(), time.perf_counter() - started))


def peer_seconds(peer: Peer, terms: Terms, energy: float, limit: float) -> float:
    """Without its set-up. One that cannot take the problem counts as cut off."""
    own_end, other_end = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=time_peer, args=(peer, terms, other_end)
    )
    child.start()
    other_end.close()
    found, seconds = own_end.recv() if own_end.recv() and own_end.poll(limit) else (energy, limit)
    child.kill()
    child.join()
    assert abs(found - energy) <= len(terms) * 10**-PLACES, peer.__name__
    return min(seconds, limit)


def beside_peers() -> Rows:
    """At widths of 16 to 25, with weights of ±1 and Gaussian ones. The aim: a ratio of 10."""
    for name in ("dwave.samplers.tree", "dwave_networkx", "pytoulbar2"):
        package(name)
    for kind in ("ran1", "gaussian"):
        for topology, size in GRAPHS:
            if not is_chosen(f"{kind}-{topology}-{size}"):
                continue
            (path,) = generated(glass(kind, topology, size))
            (record,) = solve(path, solver="eliminate")
            limit = max(PATIENCE * record["seconds"], 1.0)
            terms = [(str(u), str(v), float(str(weight))) for u, v, weight in read_coo(path)]
            dwave, plain, on_tree = (
                peer_seconds(peer, terms, record["energy"], limit)
                for peer in (tree_decomposition, toulbar2, toulbar2_on_tree)
            )
            other = min(dwave, plain, on_tree)
            row = proof_row(kind, record) | {"total": "all", "instance": f"{topology} {size}"}
            row |= {"width": record["statistics"]["width"], "dwave_seconds": dwave}
            row |= {"toulbar2_seconds": min(plain, on_tree), "cut_off": other == limit}
            yield row | {"ratio": other / record["seconds"]}


def wide() -> Rows:
    """A width of 30 within 8 GiB, and two threads."""
    for topology, size, threads in (
        ("square", 30, 1),
        ("complete", 31, 1),
        ("square", 27, 1),
        ("square", 27, 2),
    ):
        (path,) = generated(glass("ran1", topology, size))
        (record,) = solve(path, solver="eliminate", memory_limit="8G", threads=threads)
        figures = record["statistics"]
        row = proof_row(f"{topology} {size}, width {figures['width']}, {threads} threads", record)
        yield row | {"conditions": figures["conditions"], "GiB": figures["memory_bytes"] / 2**30}


def autocorrelation() -> Rows:
    """`auto` on the problems of low autocorrelation with a range of up to 25. The aim: a minute."""
    for path, value in published_values("polynomial/autocorr", "").items():
        if int(name_of(path).split("-")[2]) <= 25 and name_of(path) != DAMAGED:
            (record,) = solve(path, solver="auto", time_limit=60)
            assert record["bound"] <= value, path.name
            yield proof_row("autocorr", record) | {"beaten": record["objective"] < value}


def census() -> Rows:
    """`auto` counts ground states, and lists the 10,000 lowest states at a width of 12."""
    sets: dict[str, list[Path]] = {
        "cubic 8": list(published_values("cubic", "l08")),
        "P5 and P6": list(published_values("pegasus", "p05", "p06")),
        "plane 50": generated(glass("ran1", "square", 50), 10),
        "cubic 10": list(published_values("cubic", "l10")),
        "P8": list(published_values("pegasus", "p08")),
    }
    for name, paths in sets.items():
        for path in paths if is_chosen(name.replace(" ", "-")) else ():
            limit = PLANE_LIMIT if "plane" in name else COUNTING_LIMIT
            (record,) = solve(path, solver="auto", degeneracy="true", time_limit=limit)
            row = proof_row(name, record) | {"counted": "degeneracy" in record}
            yield row | {"degeneracy": record.get("degeneracy", "")}
    for kind in ("ran1", "gaussian"):
        (path,) = generated(glass(kind, "square", 12))
        started = time.perf_counter()
        (record,) = solve(path, solver="auto", lowest=10_000)
        assert len(record["lowest"]) == 10_000
        yield proof_row("lowest", record) | {"command_seconds": time.perf_counter() - started}
