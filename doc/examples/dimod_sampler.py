"""Runs any dimod sampler for the solver exec.

    dimod_sampler.py MODULE.CLASS [PARAMETER=VALUE]... < problem.coo

Values are JSON, or else text. A sampler that takes a seed gets the run's.
"""

import importlib
import json
import os
import sys
from collections.abc import Iterable
from typing import Any

import dimod


def read_problem(lines: Iterable[str]) -> dimod.BinaryQuadraticModel:
    """dimod's own reader of this format passes over weights with an exponent."""
    model = dimod.BinaryQuadraticModel("SPIN")
    for first, second, weight in (line.split() for line in lines if not line.startswith("#")):
        if first == second:
            model.add_linear(int(first), float(weight))
        else:
            model.add_quadratic(int(first), int(second), float(weight))
    return model


def parse_value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def main(name: str, *settings: str) -> None:
    module, _, class_name = name.rpartition(".")
    sys.path.append(os.getcwd())  # for a sampler that lies beside the experiment
    sampler = getattr(importlib.import_module(module), class_name)()
    parameters = {key: parse_value(text) for key, _, text in (s.partition("=") for s in settings)}
    if "seed" in sampler.parameters:
        parameters.setdefault("seed", int(os.environ.get("CHIMERA_SEED", "0")) % 2**31)
    model = read_problem(sys.stdin)
    samples = sampler.sample(model, **parameters)
    columns = [samples.variables.index(variable) for variable in sorted(model.variables)]
    for row, count in zip(samples.record.sample, samples.record.num_occurrences, strict=True):
        print("sample", count, *row[columns])


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
