"""Writes terms as a file for the program, with all their digits and the caller's labels."""

import json
import os
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from functools import cached_property
from json.encoder import encode_basestring
from numbers import Integral, Real
from typing import Any

from ._program import Error

STANDARD_INPUT = "/dev/stdin"
Term = tuple[Hashable, Hashable, Any]
Product = tuple[tuple[Hashable, ...], Any]
Names = Mapping[Hashable, str]

SINGLE_NOISE = 2e-6  # relative, of some operations in single precision
EXACT_SUMS = Context(prec=1000)  # it spans the exponents of doubles
QUOTIENTS = Context(prec=50)  # more digits than the program computes with
ENTRY_KEYS = ("name", "file", "format", "problem", "pairs")
COLON_TO_COMMA = bytes.maketrans(b":", b",")
COORDINATE_LENGTHS = (4, 5)
WHOLE_NUMBER = re.compile("[-+]?[0-9]+")
UNWRITABLE = re.compile(r"""^$|^\s|\s$|['\\]|""|^"|^(variable|constraint) \d+$|^.{1000}""")


@dataclass(frozen=True)
class Reading:
    """What the caller has said about the source."""

    problem: str | None
    format: str | None
    pairs: str | None
    names_matter: bool  # a file may refer to the variables by their labels
    sense: str | None = None


class Numbering(Mapping[Hashable, str]):
    """Names that are numbers: the labels themselves, or their positions. Most calls need no dict of
    them, which for a million variables takes longer than the program does."""

    def __init__(self, labels: list[Any], are_own: bool) -> None:
        self.labels, self.are_own = labels, are_own

    @cached_property
    def names(self) -> dict[Hashable, str]:
        numbers = map(int, self.labels) if self.are_own else range(len(self.labels))
        return dict(zip(self.labels, map(str, numbers), strict=True))

    def __getitem__(self, label: Hashable) -> str:
        return self.names[label]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.labels)

    def state_of(self, numbers: list[int], values: list[int]) -> dict[Any, int]:
        """In the order of the labels."""
        if numbers == (self.labels if self.are_own else list(range(len(self.labels)))):
            return dict(zip(self.labels, values, strict=True))
        state = dict.fromkeys(self.labels, 0)
        labels = numbers if self.are_own else map(self.labels.__getitem__, numbers)
        state.update(zip(labels, values, strict=True))
        return state


def as_dict(names: Names) -> dict[Hashable, str]:
    return names.names if isinstance(names, Numbering) else dict(names)


@dataclass
class Handover:
    content: bytes = b""
    format: str | None = None
    problem: str | None = None
    # By the caller's label: the program's. Without any, labels stay as they are in the file.
    names: Names = field(default_factory=dict)
    pairs: str | None = None
    path: str = STANDARD_INPUT
    constraints: dict[str, Hashable] = field(default_factory=dict)  # the caller's labels, by name
    # With `has_own_values`, `values` has the caller's values for the program's low and high, and
    # `fixed` the variables that are constants. Any other is a slack, of which the program has none.
    has_own_values: bool = False
    values: dict[Hashable, tuple[int, int]] = field(default_factory=dict)
    fixed: dict[Hashable, Any] = field(default_factory=dict)

    def as_entry(self, name: str) -> bytes:
        """In a list of models."""
        file = None if self.path == STANDARD_INPUT else os.path.abspath(self.path)
        values = (name, file, self.format, self.problem, self.pairs)
        keys = ", ".join(
            [
                f"{key}: {encode_basestring(value)}"
                for key, value in zip(ENTRY_KEYS, values, strict=True)
                if value
            ]
        )
        return f"{len(self.content)} {{{keys}}}\n".encode() + self.content

    def by_constraint(self, read: Mapping[str, Any], key: str) -> dict[Any, Any]:
        return {self.constraints.get(name, name): by for name, by in read.get(key, {}).items()}

    def state_of(self, state: Mapping[str, int]) -> dict[Any, int]:
        if self.has_own_values:
            names = as_dict(self.names)
            free = {v: pair[state[names[v]] > 0] for v, pair in self.values.items()}
            return free | self.fixed
        if self.names:
            return {label: state[name] for label, name in as_dict(self.names).items()}
        is_numbered = all(
            name.isascii() and name.isdigit() and str(int(name)) == name for name in state
        )
        return {int(name): value for name, value in state.items()} if is_numbered else dict(state)

    def numbered_state_of(self, text: bytes, size: int) -> dict[Any, int] | None:
        """From `"0": 1, "1": -1`, which is read several times as fast as a list of numbers. None if
        the names are not such."""
        names = self.names
        marks = text.translate(None, b"0123456789").replace(b": -", b": ")
        if (
            self.has_own_values
            or not (isinstance(names, Numbering) or not names)
            or marks + b", " != b'"": , ' * size
        ):
            return None
        try:
            numbers = json.loads(b"[%s]" % text.translate(COLON_TO_COMMA, b'" '))
        except ValueError:  # such as 007
            return None
        if isinstance(names, Numbering):
            return names.state_of(numbers[::2], numbers[1::2])
        return dict(zip(numbers[::2], numbers[1::2], strict=True))

    def start_of(self, state: Mapping[Hashable, int]) -> dict[str, int]:
        if unknown := [label for label in state if self.names and label not in self.names]:
            raise Error(f"start: the problem has no variable {unknown[0]!r}")
        if self.has_own_values:
            for label, pair in self.values.items():
                if state.get(label) not in pair:
                    raise Error(f"start: the variable {label!r} must be {min(pair)} or {max(pair)}")
            low = -1 if self.problem == "ising" else 0
            highs = ((label, state[label] == high) for label, (_, high) in self.values.items())
            return {self.names[label]: 1 if is_high else low for label, is_high in highs}
        for label, value in state.items():
            if value not in (-1, 0, 1):
                raise Error(f"start: the variable {label!r} cannot be {value!r}")
        return {self.names.get(label, str(label)): int(value) for label, value in state.items()}


def are_numbers(labels: list[Any]) -> bool:
    kinds = set(map(type, labels))
    is_whole = bool not in kinds and all(issubclass(kind, Integral) for kind in kinds)
    return is_whole and min(labels, default=0) >= 0 and max(labels, default=0) < 2**31


def needs_spelling(labels: list[Any], reading: Reading) -> bool:
    """Coordinates tell the machine's graph. Other labels are replaced if nothing refers to them,
    since the program reads numbers faster."""
    return reading.names_matter or all(
        isinstance(label, tuple) and len(label) in COORDINATE_LENGTHS and are_numbers(list(label))
        for label in labels
    )


def spelling_of(label: Any, is_inside: bool = False) -> str:
    """As the program spells the labels in dimod's files. Empty if there is no such spelling."""
    if isinstance(label, tuple):
        parts = [spelling_of(part, True) for part in label]
        return f"[{', '.join(parts)}]" if all(parts) else ""
    if not isinstance(label, str):
        return str(int(label)) if isinstance(label, Integral) else ""
    if is_inside:
        return f'"{label}"'
    return str(int(label)) if WHOLE_NUMBER.fullmatch(label) else label


def names_for(labels: list[Any], reading: Reading, kind: str = "variable") -> Names:
    """Numbers stay, since those of qubits tell the machine's graph too. Where a file may refer to
    the variables, none gets a name that could stand for another."""
    if are_numbers(labels):
        return Numbering(labels, are_own=True)
    if not needs_spelling(labels, reading):
        return Numbering(labels, are_own=False)
    spellings = [spelling_of(label) for label in labels]
    uses = Counter(spellings)
    return {
        label: name
        if uses[name] == 1 and name.isprintable() and not UNWRITABLE.search(name)
        else f"{kind} {position}"
        for position, (label, name) in enumerate(zip(labels, spellings, strict=True))
    }


def text_of(weight: Any) -> str:
    """With all its digits."""
    if isinstance(weight, float):
        return float.__repr__(weight)
    if isinstance(weight, int | Integral):
        return str(int(weight))
    try:
        if isinstance(weight, Decimal | str):
            return str(Decimal(weight))
        if not isinstance(weight, Real):  # such as NumPy's bool
            return text_of(weight.item() if hasattr(weight, "item") else float(weight))
        numerator, denominator = weight.as_integer_ratio()  # type: ignore[attr-defined]
        if denominator == 1:
            return str(numerator)
        if float(weight) == weight:
            return repr(float(weight))
        return str(QUOTIENTS.divide(numerator, denominator))
    except (TypeError, ValueError, ArithmeticError):
        raise Error(f"a weight must be a number, not {weight!r}") from None


def exact_sum(first: Any, second: Any) -> Decimal:
    """NumPy's narrow integers would wrap round."""
    return EXACT_SUMS.add(Decimal(text_of(first)), Decimal(text_of(second)))


def summed(terms: Iterable[Term]) -> dict[tuple[Hashable, Hashable], Any]:
    sums: dict[tuple[Hashable, Hashable], Any] = {}
    for u, v, weight in terms:
        sums[u, v] = exact_sum(sums[u, v], weight) if (u, v) in sums else weight
    return sums


def differ_by_rounding(first: Any, second: Any, noise: float) -> bool:
    one, other = Decimal(text_of(first)), Decimal(text_of(second))
    is_rounded = any(value != value.to_integral_value() for value in (one, other))
    return is_rounded and float(abs(one - other)) <= noise * abs(float(one))


def settle_pairs(terms: list[Term], reading: Reading) -> list[Term]:
    """As the program does: (u, v) and (v, u) with one weight are one pair, if `pairs` is given."""
    if reading.pairs not in (None, "once", "twice"):
        raise Error(f"pairs must be once or twice, not {reading.pairs!r}")
    weights = summed(terms)
    pairs: dict[tuple[Hashable, Hashable], Any] = {}
    mirrored = 0
    for (u, v), weight in weights.items():
        if u != v and weight != 0:
            if (v, u) in pairs and pairs[v, u] == weight:
                mirrored += 1
            elif (v, u) in pairs and differ_by_rounding(pairs[v, u], weight, SINGLE_NOISE):
                mirrored += 1
                pairs[v, u] = EXACT_SUMS.multiply(exact_sum(pairs[v, u], weight), Decimal("0.5"))
            else:
                pairs[u, v] = weight
    if not reading.pairs:
        if 2 * mirrored > (0 if reading.problem == "maxcut" else len(pairs)):
            raise Error(
                'pairs stand in both directions; give pairs="once" if the two are one coupling '
                'or edge, or pairs="twice" if they add up'
            )
        return terms
    others = [(u, v, weight) for (u, v), weight in weights.items() if u == v or weight == 0]
    count = 2 if reading.pairs == "twice" else 1
    return others + count * [(u, v, weight) for (u, v), weight in pairs.items()]


def of_terms(
    names: Names, terms: Iterable[Term], offset: Any, problem: str, products: Sequence[Product] = ()
) -> Handover:
    """All terms add up. `coo` is read fastest, but only `dict` has names and any degree."""
    plain = as_dict(names)
    is_numbered = "".join(plain.values()).encode().isdigit()
    if is_numbered and not offset and not products:
        lines = [f"{plain[u]} {plain[v]} {text_of(weight)}\n" for u, v, weight in terms]
        return Handover("".join(lines).encode(), "dimod-coo", problem, names)
    quoted = (
        plain
        if is_numbered
        else {
            label: name if name.encode().isdigit() else f"'{name}'" for label, name in plain.items()
        }
    )
    pairs = ((min(quoted[u], quoted[v]), max(quoted[u], quoted[v]), w) for u, v, w in terms)
    lines = [f"({u}, {v}): {text_of(weight)},\n" for (u, v), weight in summed(pairs).items()]
    lines += [f"({', '.join(quoted[v] for v in key)},): {text_of(w)},\n" for key, w in products]
    content = "".join(["{\n", *lines, f"(): {text_of(offset or 0)}}}\n"])
    return Handover(content.encode(), "dict", problem, names)
