"""Rewords the program's messages about a handed-over file, which the caller never sees."""

import ast
import json
import re
from decimal import Decimal
from typing import Any

from ._terms import STANDARD_INPUT, Handover

READING_FLAG = re.compile("--(format|problem|sense|unit|pairs|encoding) ")
# FILE:LINE:COLUMN, or FILE:MEMBER:LINE:COLUMN in the archive of a CQM.
PLACE = re.compile(
    rf'{STANDARD_INPUT}(?::(?P<objective>objective)|:constraints/(?P<constraint>".*")/\w+|:\w+)??'
    r":(?P<line>\d+):(?P<column>\d+): (?P<fault>.*)"
)
NAME = re.compile(r"\b(variable|constraint|in|and) '([^']*)'")
EDGE = re.compile(r"\bedge \((\d+), (\d+)\)")
INSTANCE = " (for the instance stdin)"


def term_at(place: re.Match[str], handover: Handover) -> tuple[list[str], str] | None:
    """Its names and its weight. What concerns the whole file is said of the very first place."""
    line, column = int(place["line"]), int(place["column"])
    if handover.format not in ("dict", "dimod-coo") or (line, column) == (1, 1):
        return None
    text = handover.content.split(b"\n", line)[line - 1].decode()
    key, _, weight = text.rstrip(",}").rpartition(" ")
    if not key:
        return None
    names = ast.literal_eval(key.rstrip(":")) if handover.format == "dict" else key.split()
    return list(map(str, names)), weight


def with_own_labels(message: str, handover: Handover) -> str:
    variables = {name: label for label, name in handover.names.items()}

    def label_for(match: re.Match[str]) -> str:
        labels: dict[str, Any] = handover.constraints if match[1] == "constraint" else variables
        return f"{match[1]} {labels[match[2]]!r}" if match[2] in labels else match[0]

    def edge_for(match: re.Match[str]) -> str:
        labels = tuple(variables.get(name, int(name)) for name in match.groups())
        return f"edge {labels!r}"

    def fault_at(place: re.Match[str]) -> str:
        subject, fault = "the problem", place["fault"]
        if place["objective"]:
            subject = "the objective"
        elif place["constraint"]:
            subject = f"the constraint {handover.constraints[json.loads(place['constraint'])]!r}"
        elif term := term_at(place, handover):
            names, weight = term
            subject = f"the term {tuple(variables[name] for name in names)!r}"
            if not Decimal(weight).is_finite():  # to a reader, that is a fault of syntax
                fault = f"its weight is {weight}"
        return f"{subject}: {fault}"

    if handover.path != STANDARD_INPUT:
        return message
    message = PLACE.sub(fault_at, EDGE.sub(edge_for, NAME.sub(label_for, message)))
    return message.replace(INSTANCE, "").replace(STANDARD_INPUT, "the problem")


def reworded(message: str, handover: Handover, start_file: str | None) -> str:
    if start_file:
        message = re.sub(rf"{re.escape(start_file)}(:\d+)*", "start", message)
    hint = ' (in Python these flags are keywords, as in problem="qubo")'
    return with_own_labels(message, handover) + hint * bool(READING_FLAG.search(message))
