"""dimod's constrained quadratic models."""

import copy
import math
from dataclasses import replace
from typing import Any

from ._terms import Handover, Reading, names_for


def of_cqm(cqm: Any, reading: Reading) -> Handover:
    """The labels are spelled out, so that the program's messages name them."""
    spelled = replace(reading, names_matter=True)
    names = names_for(list(cqm.variables), spelled)
    constraints = {
        label: f"constraint {position}" if name.startswith(("variable ", "constraint ")) else name
        for position, (label, name) in enumerate(names_for(list(cqm.constraints), spelled).items())
    }
    renamed = copy.deepcopy(cqm)
    renamed.relabel_variables(names)
    renamed.relabel_constraints(constraints)
    with renamed.to_file() as file:
        handover = Handover(file.read(), "dimod-cqm", reading.problem, names, reading.pairs)
    handover.constraints = {name: label for label, name in constraints.items()}
    for label in cqm.variables:
        vartype, lower, upper = (
            cqm.vartype(label).name,
            cqm.lower_bound(label),
            cqm.upper_bound(label),
        )
        if vartype != "REAL":
            lower, upper = math.ceil(lower), math.floor(upper)
        if lower == upper:
            handover.fixed[label] = lower
        elif vartype == "SPIN":
            handover.values[label] = (-1, 1)
        elif vartype != "REAL" and (lower, upper) == (0, 1):
            handover.values[label] = (0, 1)
    # Spins alone make an Ising problem. In a QUBO, the program has a bit for each.
    handover.low = -1 if set(handover.values.values()) == {(-1, 1)} else 0
    handover.has_own_values = True
    return handover
