"""dimod's constrained quadratic models.

dimod's own file holds any of them and is fastest for long sums, but each constraint takes it as
long as dozens of terms take as text. So a plain model with many short constraints goes as PIP.
"""

import copy
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ._program import Error
from ._terms import Handover, Names, Reading, as_dict, names_for

TERMS_PER_CONSTRAINT = 30  # with more, text gains little
RELATIONS = {"<=": "<=", ">=": ">=", "==": "="}
NOT_FINITE = re.compile("inf|nan")


def label_comments(prefix: str, names: Iterable[str]) -> list[str]:
    escaped = "\n".join(names).replace("%", "%25").replace(" ", "%20").splitlines()
    return [f"\\ chimera-label {prefix}{k} {name}\n" for k, name in enumerate(escaped)]


def as_pip(cqm: Any, names: Names, constraints: Names, sense: str | None) -> bytes | None:
    """For binary variables. None unless the constraints are hard and linear, and all is finite."""
    if cqm.num_soft_constraints():
        return None
    short = {label: f"x{position}" for position, label in enumerate(names)}

    def linear_part(model: Any) -> str:
        terms = [f"{weight:+} {short[v]} " for v, weight in model.iter_linear()]
        return f"{''.join(terms)}{model.offset:+}"

    pairs = [f" {w:+} {short[u]} {short[v]}" for u, v, w in cqm.objective.iter_quadratic()]
    lines = [f"{linear_part(cqm.objective)}{''.join(pairs)}\nSubject To\n"]
    for position, row in enumerate(cqm.constraints.values()):
        if not row.lhs.is_linear():
            return None
        lines.append(
            f"c{position}: {linear_part(row.lhs)} {RELATIONS[row.sense.value]} {row.rhs}\n"
        )
    sums = "".join(lines)
    if NOT_FINITE.search(sums):
        return None
    comments = label_comments("x", as_dict(names).values())
    comments += label_comments("c", as_dict(constraints).values())
    binaries = " ".join(short.values())
    heading = "Maximize" if sense == "max" else "Minimize"
    return f"{''.join(comments)}{heading}\nobj: {sums}Binaries\n{binaries}\nEnd\n".encode()


def as_dimod_file(cqm: Any, names: Names, constraints: Names) -> bytes:
    renamed = copy.deepcopy(cqm)
    renamed.relabel_variables(as_dict(names))
    renamed.relabel_constraints(as_dict(constraints))
    with renamed.to_file() as file:
        return bytes(file.read())


def of_cqm(cqm: Any, reading: Reading) -> Handover:
    """The labels are spelled out, so that the program's messages and records name them."""
    spelled = replace(reading, names_matter=True)
    names = names_for(list(cqm.variables), spelled)
    constraints = names_for(list(cqm.constraints), spelled, "constraint")
    handover = Handover(names=names, has_own_values=True)
    handover.constraints = {name: label for label, name in constraints.items()}
    is_binary = {vartype.name for vartype in set(map(cqm.vartype, names))} == {"BINARY"}
    handover.values = dict.fromkeys(names, (0, 1)) if is_binary else {}
    for label in () if is_binary else names:
        vartype = cqm.vartype(label).name
        lower, upper = cqm.lower_bound(label), cqm.upper_bound(label)
        if vartype != "REAL":
            lower, upper = math.ceil(lower), math.floor(upper)
        if lower == upper:
            handover.fixed[label] = lower
        elif vartype == "SPIN":
            handover.values[label] = (-1, 1)
        elif vartype != "REAL" and (lower, upper) == (0, 1):
            handover.values[label] = (0, 1)
    # Spins alone make an Ising problem. In a QUBO, the program has a bit for each.
    handover.problem = "ising" if set(handover.values.values()) == {(-1, 1)} else "qubo"
    if reading.problem not in (None, handover.problem):
        raise Error(f"this CQM is {handover.problem}, and problem is {reading.problem}")
    has_short_rows = cqm.num_biases() < TERMS_PER_CONSTRAINT * len(constraints)
    if is_binary and has_short_rows and (text := as_pip(cqm, names, constraints, reading.sense)):
        return replace(handover, content=text, format="pip")
    return replace(handover, content=as_dimod_file(cqm, names, constraints), format="dimod-cqm")
