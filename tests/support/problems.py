"""Small problems and experiments, with their truth in exact fractions."""

import itertools
import json
import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path

from tests.support.program import BUILD, Finished, Record, run

FIXTURES = ("--plugin-path", BUILD / "tests/fixtures/.libs")

# Equal labels make a linear term.
Terms = list[tuple[object, object, object]]

# A frustrated square with a field. Its minimum is -4.5, and all spins up gives 4.5.
SQUARE: Terms = [(0, 4, 1), (4, 1, 2), (1, 5, 2), (5, 0, -1), (0, 0, 0.5)]
# All spins up gives -1.5, and no flip of one spin helps. The minimum is -4.5 here too.
TRAP: Terms = [(0, 4, -3), (0, 0, 0.5), (4, 4, 1)]


def write(name: str, content: str | bytes) -> Path:
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_coo(terms: Terms, name: str = "problem.coo", vartype: str = "SPIN") -> Path:
    header = f"# vartype={vartype}\n" if vartype else ""
    return write(name, header + "".join(f"{u} {v} {weight}\n" for u, v, weight in terms))


def read_coo(path: Path | str) -> Terms:
    rows = (line.split() for line in Path(path).read_text().splitlines() if line[0] != "#")
    return [(u, v, weight) for u, v, weight in rows]


def chimera_edges(rows: int, columns: int) -> Iterator[tuple[int, int]]:
    for row, column, i in itertools.product(range(rows), range(columns), range(4)):
        cell = 8 * (columns * row + column)
        yield from ((cell + i, cell + 4 + j) for j in range(4))
        if row + 1 < rows:
            yield cell + i, cell + i + 8 * columns
        if column + 1 < columns:
            yield cell + 4 + i, cell + 12 + i


def lattice(
    side: int, seed: int, weight: Callable[[random.Random], object], dimensions: int = 3
) -> Terms:
    """Periodic in every direction."""
    rng, strides = random.Random(seed), [side**axis for axis in range(dimensions)]
    return [
        (spin, spin + stride - side * stride * (spin // stride % side == side - 1), weight(rng))
        for spin, stride in itertools.product(range(side**dimensions), strides)
    ]


def random_terms(
    rng: random.Random,
    size: tuple[int, int],
    weight: Callable[[], object],
    spins: int | None = None,
    fields: bool = True,
) -> Terms:
    """On all of a Chimera graph, or on a connected part of it with this many spins."""
    edges = list(chimera_edges(*size))
    qubits = {qubit for edge in edges for qubit in edge}
    if spins:
        qubits = {rng.choice(sorted(qubits))}
        while len(qubits) < spins:
            qubits.update(rng.choice([e for e in edges if len(qubits.intersection(e)) == 1]))
    pairs = [edge for edge in edges if qubits.issuperset(edge)]
    pairs += [(qubit, qubit) for qubit in sorted(qubits) if fields]
    return [(u, v, weight()) for u, v in pairs]


def objective(terms: Terms, state: Mapping[str, int], problem: str = "ising") -> Fraction:
    counts: Counter[object] = Counter()  # by weight, since fractions are slow
    for u, v, weight in terms:
        first, second = state[str(u)], state[str(v)]
        product = first if u == v else first * second
        counts[weight] += first != second if problem == "maxcut" else product
    return sum((Fraction(str(w)) * count for w, count in counts.items() if count), Fraction(0))


def all_states(terms: Terms, problem: str = "ising") -> Iterator[dict[str, int]]:
    labels = sorted({str(label) for term in terms for label in term[:2]})
    for values in itertools.product((-1 if problem == "ising" else 0, 1), repeat=len(labels)):
        yield dict(zip(labels, values, strict=True))


def optimum(terms: Terms, problem: str = "ising", sense: str = "min") -> Fraction:
    values = (objective(terms, state, problem) for state in all_states(terms, problem))
    return min(values) if sense == "min" else max(values)


def experiment(
    content: str | Mapping[str, object], *flags: object, status: int | None = 0
) -> Finished:
    """Writes e.yaml, and runs it with the tests' plugins."""
    write("e.yaml", content if isinstance(content, str) else json.dumps(content))
    return run("e.yaml", *FIXTURES, *flags, status=status)


def steps(*solve: object, terms: Terms = SQUARE, status: int = 0, **top: object) -> list[Record]:
    """The records of these solve steps on one problem."""
    content = {"instances": {"files": str(write_coo(terms))}, "solve": solve, **top}
    return experiment(content, "--json", status=status).records


def generate(step: Mapping[str, object], count: int = 1) -> list[Terms]:
    experiment({"instances": {"set": "s", "generate": step, "count": count}, "compare": "export"})
    return [read_coo(f"results/e/instances/s/s-{n + 1:03}.coo") for n in range(count)]


def probe(mode: str, **keys: object) -> dict[str, object]:
    return {"use": "probe", "mode": mode, **keys}


def without_timings(records: list[Record]) -> list[Record]:
    def untimed(fields: Record) -> Record:
        return {
            key: untimed(value) if isinstance(value, dict) else value
            for key, value in fields.items()
            if "second" not in key and key != "trace"
        }

    return [untimed(record) for record in records]
