"""Any of the solvers as a dimod sampler."""

import random
import sys
from collections import Counter
from functools import cache
from typing import Any

import dimod
import numpy

from ._program import Error, Record, call, flags_for
from ._solving import VIOLATIONS, rank_of, results_of

ALL_SAMPLES = 10**9  # the most that the program takes
SEED_LIMIT = 2**31
ALIASES = {"num_reads": "reads", "num_sweeps": "sweeps"}
STARTS = ("initial_states", "initial_states_generator")


@cache
def keys_of(solver: str, *flags: str) -> tuple[str, ...]:
    """From the schema of experiments, which has a case for each solver."""
    call(
        ["--describe", f"solver/{solver}", *flags]
    ).output.close()  # for its message on an unknown name
    (schema,) = call(["--schema", *flags]).records()
    for case in schema["definitions"]["solver"]["then"]["allOf"]:
        if solver in case["if"]["properties"]["use"]["enum"]:
            return tuple(key for key in case["then"]["properties"] if key not in ("use", "sets"))
    raise Error(f"the schema has no solver {solver}")


def is_inside_composite(sampler: Any) -> bool:
    """A composite changes the problem or the energies, but hands `info` on as it is."""
    frame: Any = sys._getframe()
    while frame := frame.f_back:
        caller = frame.f_locals.get("self") if "self" in frame.f_code.co_varnames else None
        if caller is not sampler and isinstance(caller, dimod.Composite | dimod.Sampler):
            return True
    return False


def values_of(model: Any, label: Any) -> list[int]:
    vartype = model.vartype if hasattr(model.vartype, "name") else model.vartype(label)
    return [-1 if vartype is dimod.SPIN else 0, 1]


def penalty_of(constraint: Any, violation: float) -> float:
    return float(
        constraint.lhs.weight() * violation ** (1 if constraint.lhs.penalty() == "linear" else 2)
    )


def energy_of(cqm: Any, read: Record, is_maximised: bool) -> float:
    """The program gives no objective to an infeasible state."""
    if read["objective"] is not None:
        return float(read["objective"])
    slacks = dict.fromkeys(cqm.objective.variables, 0)  # these have no cost
    broken = read.get("soft_violations", {}).items()
    penalty = sum(penalty_of(cqm.constraints[label], violation) for label, violation in broken)
    return float(cqm.objective.energy(slacks | read["state"]) + (-1) ** is_maximised * penalty)


def counts_of(reads: list[Record]) -> Any:
    return numpy.array([read["count"] for read in reads], int)


def samples_of(model: Any, reads: list[Record]) -> tuple[Any, list[Any]]:
    """Without the slacks of a CQM, which no state has."""
    labels = list(reads[0]["state"] if reads else model.variables)
    rows = [list(read["state"].values()) for read in reads]
    return rows or numpy.empty((0, len(labels)), int), labels


def starts_of(model: Any, states: Any, generator: str, reads: int | None) -> list[dict[str, Any]]:
    """The `start` and `reads` of each run. The states may be of either vartype."""
    rows, labels = dimod.as_samples(states)
    variables = set(model.variables)
    if unknown := [label for label in labels if label not in variables]:
        raise Error(f"initial_states: the problem has no variable {unknown[0]!r}")
    reads = reads or len(rows)
    if generator not in ("tile", "random") and (generator != "none" or len(rows) < reads):
        raise Error(f"initial_states_generator={generator!r} cannot give {reads} states")
    given = reads if generator == "tile" and len(rows) > 0 else min(len(rows), reads)
    counts = Counter((rows[read % len(rows)] > 0).tobytes() for read in range(given))
    runs = [
        {
            "start": {v: values_of(model, v)[bit] for v, bit in zip(labels, bits, strict=True)},
            "reads": count,
        }
        for bits, count in counts.items()
    ]
    return runs + [{"reads": reads - given}] * (reads > given)


class Sampler(dimod.Sampler, dimod.PolySampler):  # type: ignore[misc]
    """Keyword options are the keys of a solve step. Those given here hold for every call.

    A solver with reads gives all of them, and any other gives its best state. `info` has the `seed`
    and the `seconds`, and outside a composite the `status` and the `bound`.
    """

    def __init__(self, solver: str = "auto", **options: Any) -> None:
        self.solver, self.options = solver, options
        self._keys = keys_of(solver, *flags_for(plugin_path=options.get("plugin_path")))
        if unknown := sorted(options.keys() - self.parameters.keys() - ALIASES.keys()):
            raise Error(f"{solver} has no option {unknown[0]!r}, only {', '.join(self.parameters)}")

    @property
    def parameters(self) -> dict[str, list[str]]:
        aliases = [alias for alias, key in ALIASES.items() if key in self._keys]
        others = ("progress", "out", "problem", "unit", "sense", "plugin_path")
        return {key: [] for key in (*self._keys, *aliases, *STARTS, *others)}

    @property
    def properties(self) -> dict[str, Any]:
        return {"solver": self.solver}

    def _keys_for(self, given: dict[str, Any]) -> dict[str, Any]:
        known = self.remove_unknown_kwargs(**given)
        return {ALIASES.get(key, key): value for key, value in known.items() if value is not None}

    def _runs_for(self, bqm: Any, keys: dict[str, Any]) -> list[dict[str, Any]]:
        states, generator = (keys.pop(key, None) for key in STARTS)
        if states is None:
            return [keys]
        runs = starts_of(bqm, states, generator or "tile", keys.get("reads")) or [{}]
        if "reads" not in self._keys or ("time_limit" in keys and "reads" not in keys):
            runs = [{"start": run.get("start")} for run in runs]
        return [keys | run | {"seed": keys["seed"] + i} for i, run in enumerate(runs)]

    def _sample(
        self, model: Any, options: Record, constant: Any = None
    ) -> tuple[list[Record], Record]:
        """The reads and the `info`. A `constant` is the objective of a model without variables."""
        keys = {"samples": ALL_SAMPLES, "seed": random.SystemRandom().randrange(SEED_LIMIT)}
        keys |= self._keys_for(self.options) | self._keys_for(options)
        info, proof = {"seed": keys["seed"], "seconds": 0}, {"status": "optimal", "bound": constant}
        reads: list[Record] = []
        if constant is None:
            runs = self._runs_for(model, keys)
            results = [result for run in runs for result in results_of(model, self.solver, run)]
            for result in results:
                if result.state is not None:
                    reads += result.samples or [vars(result) | {"count": 1}]
                info["seconds"] += result._summary["seconds"]
            best = min(results, key=rank_of)
            proof = {"status": best.status, "bound": best.bound}
        return reads, info if is_inside_composite(self) else info | proof

    def sample(self, bqm: Any, **options: Any) -> Any:
        reads, info = self._sample(bqm, options, None if bqm.num_variables else bqm.offset)
        counts = counts_of(reads)
        samples = samples_of(bqm, reads) if reads else []
        return dimod.SampleSet.from_samples_bqm(samples, bqm, num_occurrences=counts, info=info)

    def sample_poly(self, polynomial: Any, **options: Any) -> Any:
        constant = None if polynomial.variables else sum(polynomial.values())
        reads, info = self._sample(polynomial, options, constant)
        return dimod.SampleSet.from_samples(
            samples_of(polynomial, reads),
            polynomial.vartype,
            energy=[float(read["objective"]) for read in reads],
            num_occurrences=counts_of(reads),
            info=info,
        )

    def sample_cqm(self, cqm: Any, **options: Any) -> Any:
        """A problem that is proved infeasible has no samples."""
        reads, info = self._sample(cqm, options)
        columns = {label: column for column, label in enumerate(cqm.constraints)}
        is_satisfied = numpy.ones((len(reads), len(columns)), bool)
        is_maximised = (self.options | options).get("sense") == "max"
        for row, read in enumerate(reads):
            is_satisfied[row, [columns[c] for key in VIOLATIONS for c in read.get(key, {})]] = False
        return dimod.SampleSet.from_samples(
            samples_of(cqm, reads),
            dimod.INTEGER,
            energy=[energy_of(cqm, read, is_maximised) for read in reads],
            num_occurrences=counts_of(reads),
            is_satisfied=is_satisfied,
            is_feasible=numpy.array([not read.get("violations") for read in reads], bool),
            info=info | {"constraint_labels": list(columns)},
        )
