"""The transform `embed` beside minorminer, both with their defaults and on one thread."""

import itertools
import json
import random
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tests.bench.instances import package
from tests.bench.tables import Row, Rows
from tests.support.embeddings import Edge, components, described_edges, nasa_edges
from tests.support.problems import read_coo, write_coo
from tests.support.program import DATA, SOURCE, run

SEEDS = (1, 2, 3)
PEGASUS = DATA / "sapi/solvers/Advantage_system4.1.json"
# A search that minorminer has not finished by then counts with this time.
PEER_TIME_LIMIT = 30


@dataclass
class Attempt:
    seconds: float
    qubits: int  # 0 if nothing was found
    longest_chain: int


def random_graph(nodes: int, density: float, rng: random.Random) -> list[Edge]:
    return [pair for pair in itertools.combinations(range(nodes), 2) if rng.random() < density]


def regular_graph(nodes: int, degree: int, rng: random.Random) -> list[Edge]:
    while True:
        ends = rng.sample(list(range(nodes)) * degree, nodes * degree)
        edges = {(min(u, v), max(u, v)) for u, v in zip(ends[::2], ends[1::2], strict=True)}
        if len(edges) == len(ends) // 2 and all(u != v for u, v in edges):
            return sorted(edges)


def lga_graphs(folder: Path) -> Iterator[list[Edge]]:
    config = (SOURCE / "configs/families/lga.yaml").read_text().split("    count:")[0]
    (folder / "lga.yaml").write_text(
        f"{config}      embedded: false\n    count: {len(SEEDS)}\ncompare: export\n"
    )
    run(folder / "lga.yaml", "--out", folder)
    for path in sorted((folder / "instances/lga").iterdir()):
        pairs = [(str(u), str(v)) for u, v, _ in read_coo(path) if u != v]
        labels = sorted({label for pair in pairs for label in pair})
        yield [(labels.index(u), labels.index(v)) for u, v in pairs]


def source_graphs(folder: Path) -> dict[str, list[list[Edge]]]:
    """One of each kind for each seed."""
    rng = random.Random(0)
    return {
        "3-regular, 90": [regular_graph(90, 3, rng) for _ in SEEDS],
        "4-regular, 50": [regular_graph(50, 4, rng) for _ in SEEDS],
        "random, 80, density 0.06": [random_graph(80, 0.06, rng) for _ in SEEDS],
        "random, 70, density 0.15": [random_graph(70, 0.15, rng) for _ in SEEDS],
        "lga, 50 to 90": list(lga_graphs(folder)),
        "random, 50, density 0.7": [random_graph(50, 0.7, rng) for _ in SEEDS],
    }


def experiment_for(edges: list[Edge], target: dict[str, str], seed: int, folder: Path) -> Path:
    problem = write_coo([(f"v{u}", f"v{v}", 1) for u, v in edges], str(folder / "graph.coo"))
    content = {
        "seed": seed,
        "instances": {"files": str(problem)},
        "transform": {"use": "embed", **target},
        "compare": {"use": "export", "folder": "embedded"},
    }
    (folder / "embed.yaml").write_text(json.dumps(content))
    return folder / "embed.yaml"


def run_embed(edges: list[Edge], target: dict[str, str], seed: int, folder: Path) -> Attempt:
    experiment = experiment_for(edges, target, seed, folder)
    started = time.perf_counter()
    status = run(experiment, "--out", folder, status=None).status
    seconds = time.perf_counter() - started
    if status != 0:
        return Attempt(seconds, 0, 0)
    terms = read_coo(folder / "embedded/files/graph.coo")
    ties = [(int(str(u)), int(str(v))) for u, v, weight in terms if float(str(weight)) < 0]
    chains = components({int(str(qubit)) for term in terms for qubit in term[:2]}, ties)
    return Attempt(seconds, len(chains), max(Counter(chains.values()).values()))


def run_minorminer(edges: list[Edge], couplers: list[Edge], seed: int) -> Attempt:
    find_embedding = package("minorminer").find_embedding
    started = time.perf_counter()
    chains = find_embedding(edges, couplers, random_seed=seed, timeout=PEER_TIME_LIMIT)
    seconds = time.perf_counter() - started
    lengths = [len(chain) for chain in chains.values()]
    return Attempt(seconds, sum(lengths), max(lengths, default=0))


def beside_minorminer() -> Rows:
    """The whole command with `embed`, beside minorminer."""
    targets = {"C16": ({"faults": "nasa-2000q"}, nasa_edges())}
    if PEGASUS.exists():
        targets[PEGASUS.stem] = ({"target": str(PEGASUS)}, described_edges(PEGASUS))
    graphs = source_graphs(Path.cwd())
    for (label, (target, couplers)), kind in itertools.product(targets.items(), graphs):
        for seed, edges in zip(SEEDS, graphs[kind], strict=True):
            row: Row = {"set": f"{kind}, on {label}", "seed": seed}
            for name, attempt in {
                "embed": run_embed(edges, target, seed, Path.cwd()),
                "minorminer": run_minorminer(edges, couplers, seed),
            }.items():
                row[f"{name}_succeeded"] = attempt.qubits > 0
                row |= {f"{name}_{key}": float(value) for key, value in vars(attempt).items()}
            yield row
