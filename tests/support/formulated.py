"""Problems with constraints and products, and their truth by enumeration in fractions."""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from tests.support.problems import experiment, write
from tests.support.program import Record

PROBLEMS = ("ising", "qubo", "maxcut")
HARD, LINEAR, QUADRATIC = range(3)

# One value for each variable: -1 or 1 in an Ising problem, and otherwise 0 or 1.
State = tuple[int, ...]


def text_of(number: Fraction) -> str:
    """Of a decimal, in full and without an exponent."""
    places = next(k for k in itertools.count() if 10**k % number.denominator == 0)
    return format(Decimal(f"{int(number * 10**places)}e-{places}"), "f")


def parts_of(number: Fraction) -> list[Fraction]:
    """Of a decimal: they sum to it, and have up to 15 digits, which any double holds."""
    first = Fraction(f"{float(number):.14e}")
    return [first] if first == number else [first, *parts_of(number - first)]


@dataclass
class Row:
    """On the 0/1 values of its variables. None is an open side."""

    name: str
    factors: dict[int, Fraction]
    lower: Fraction | None = None
    upper: Fraction | None = None
    softness: int = HARD
    weight: Fraction = Fraction(0)

    def violation(self, state: State) -> Fraction:
        total = sum((f for v, f in self.factors.items() if state[v] > 0), Fraction(0))
        if self.lower is not None and total < self.lower:
            return self.lower - total
        return total - self.upper if self.upper is not None and total > self.upper else Fraction(0)


@dataclass
class Formulation:
    """Its variables are numbered from 0."""

    size: int
    terms: list[tuple[tuple[int, ...], Fraction]]
    rows: list[Row] = field(default_factory=list)
    problem: str = "qubo"
    sense: str = "min"
    constant: Fraction = Fraction(0)

    @property
    def sign(self) -> int:
        return 1 if self.sense == "min" else -1

    def objective(self, state: State) -> Fraction:
        total = self.constant
        for variables, weight in self.terms:
            values = [state[v] for v in variables]
            value = values[0] != values[1] if self.problem == "maxcut" else math.prod(values)
            total += weight * value if value else 0
        for row in self.rows:
            if row.softness != HARD:
                total += self.sign * row.weight * row.violation(state) ** row.softness
        return total

    def violations(self, state: State, soft: bool = False) -> dict[str, float]:
        rows = (row for row in self.rows if (row.softness != HARD) == soft)
        return {row.name: float(v) for row in rows if (v := row.violation(state))}

    def states(self) -> Iterator[State]:
        return itertools.product((-1 if self.problem == "ising" else 0, 1), repeat=self.size)

    @cached_property
    def optimum(self) -> Fraction | None:
        """None if no state is feasible."""
        costs = [self.sign * self.objective(s) for s in self.states() if not self.violations(s)]
        return self.sign * min(costs) if costs else None

    def write_rows(self, name: str = "problem.rows") -> Path:
        """In the format of tests/fixtures/rows.c."""
        kind, sense = PROBLEMS.index(self.problem) + 1, 1 if self.sense == "min" else 2
        lines: list[Sequence[object]] = [("rows", kind, sense, self.size, text_of(self.constant))]
        lines += [("term", text_of(w), len(vs), *vs) for vs, w in self.terms]
        for row in self.rows:
            lower = "-inf" if row.lower is None else text_of(row.lower)
            upper = "inf" if row.upper is None else text_of(row.upper)
            entries = [f"{v} {text_of(p)}" for v, f in row.factors.items() for p in parts_of(f)]
            if len(sides := {row.lower, row.upper} - {None}) == 1:
                # The variable -1 is the constant, which can have more digits than a side.
                first, *rest = parts_of(sides.pop() or Fraction(0))
                lower, upper = (s if "inf" in s else text_of(first) for s in (lower, upper))
                entries += [f"-1 {text_of(-part)}" for part in rest]
            heading = ("row", row.name, lower, upper, row.softness, text_of(row.weight))
            lines.append((*heading, len(entries), *entries))
        return write(name, "".join(" ".join(map(str, line)) + "\n" for line in lines))

    def state_of(self, values: Mapping[str, int], label: Callable[[int], str] = str) -> State:
        return tuple(values[label(v)] for v in range(self.size))

    def check(self, record: Record, label: Callable[[int], str] = str) -> None:
        """Fails unless all that the record claims is true."""
        status, optimum = record["status"], self.optimum
        assert status in ("optimal", "feasible", "unknown", "infeasible"), record.get("message")
        if status == "infeasible":
            assert optimum is None and record["state"] is None and record["objective"] is None
            return
        for read in [record, *record.get("samples", [])]:
            state = self.state_of(read["state"], label)
            assert read.get("violations", {}) == self.violations(state)
            assert read.get("soft_violations", {}) == self.violations(state, soft=True)
            if "violations" in read:
                assert read["objective"] is None
            else:
                assert float(read["objective"]) == float(self.objective(state))
        assert (status == "unknown") == ("violations" in record)
        if record["bound"] is not None and optimum is not None:
            assert self.sign * float(record["bound"]) <= float(self.sign * optimum)
        if status == "optimal":
            assert optimum is not None
            tolerance = record.get("tolerance", 0)
            found = self.objective(self.state_of(record["state"], label))
            assert abs(found - optimum) <= tolerance <= 1.000001e-9 * abs(found)

    def is_settled_by(self, record: Record) -> bool:
        return bool(record["status"] == ("infeasible" if self.optimum is None else "optimal"))


def draw_weights(rng: random.Random) -> Callable[[], Fraction]:
    """Small whole numbers, decimals, one size from 1e-6 to 1e12, all of these sizes, or reals."""
    exponent = rng.randint(-6, 10)
    return rng.choice(
        [
            lambda: Fraction(rng.randint(-9, 9)),
            lambda: Fraction(rng.randint(-999, 999), 100),
            lambda: rng.randint(-99, 99) * Fraction(10) ** exponent,
            lambda: rng.randint(-99, 99) * Fraction(10) ** rng.randint(-6, 10),
            lambda: Fraction(repr(rng.uniform(-1, 1))),
        ]
    )


def draw_row(rng: random.Random, name: str, witness: State) -> Row:
    """Mostly one that the witness meets."""
    factor: Callable[[], Fraction] = rng.choice(
        [
            lambda: Fraction(1),
            lambda: Fraction(rng.choice((-1, 1))),
            lambda: Fraction(rng.choice((-3, -2, -1, 1, 2, 3, 4, 6))),
            lambda: Fraction(rng.randint(1, 30), 10),
        ]
    )
    scale = Fraction(10) ** rng.choice((0, 0, 0, rng.randint(-6, 12)))
    variables = rng.sample(range(len(witness)), rng.randint(1, min(len(witness), 5)))
    factors = {v: factor() * scale for v in variables}
    middle = sum((f for v, f in factors.items() if witness[v] > 0), Fraction(0))
    middle += rng.choice((-2, -1, Fraction(1, 2), 1)) * scale * (rng.random() < 0.15)
    lower, upper = (middle + side * rng.choice((0, 0, 1, 2)) * scale for side in (-1, 1))
    sides: list[tuple[Fraction | None, Fraction | None]]
    sides = [(middle, middle), (lower, None), (None, upper), (lower, upper)]
    return Row(name, factors, *rng.choice(sides))


def draw_formulation(
    rng: random.Random,
    problems: Sequence[str] = PROBLEMS,
    most_degree: int = 5,
    most_rows: int = 4,
    soft_share: float = 0.2,
) -> Formulation:
    size, problem, weight = rng.randint(2, 7), rng.choice(problems), draw_weights(rng)
    most_degree = min(size, rng.choice((2, most_degree)), most_degree)
    degrees = [
        2 if problem == "maxcut" else rng.randint(1, most_degree)
        for _ in range(rng.randint(0, 2 * size))
    ]
    terms = [(tuple(rng.sample(range(size), degree)), weight()) for degree in degrees]
    witness = tuple(rng.randrange(2) for _ in range(size))
    rows = [draw_row(rng, f"r{k}", witness) for k in range(rng.randint(0, most_rows))]
    for row in rows:
        if rng.random() < soft_share:
            row.softness, row.weight = rng.choice((LINEAR, QUADRATIC)), abs(weight()) or Fraction(1)
    return Formulation(size, terms, rows, problem, rng.choice(("min", "max")), weight())


def solve_all(
    problems: Sequence[Formulation], *solve: object, **top: object
) -> list[tuple[Formulation, Record]]:
    """Each record of one experiment on these problems, with its problem."""
    files = [str(problem.write_rows(f"rows/{k}.rows")) for k, problem in enumerate(problems)]
    content = {"instances": {"files": files}, "solve": solve, **top}
    records = experiment(content, "--json", "--force", status=None).records
    return [(problems[int(record["instance"])], record) for record in records]
