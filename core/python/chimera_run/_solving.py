"""One problem, one solver."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from ._messages import reworded, with_own_labels
from ._problems import hand_over
from ._program import Error, Record, call, flags_for, to_json
from ._terms import Handover, Reading

FLAGS = ("sense", "unit", "encoding", "out", "plugin_path")
VIOLATIONS = ("violations", "soft_violations")
KEYS_WITH_FILES = {"file", "transform"}


@dataclass(frozen=True)
class Result:
    """`status` is "optimal" or "feasible". No state is better than `bound`, if there is one.

    With constraints it may be "infeasible", which has no state, or "unknown", whose state has
    `violations`. Neither has an objective.

    Only `record` has the program's labels in place of the caller's. Each sample
    is a dict with `objective`, `count` and `state`. Each of `lowest` has `objective` and `state`.
    That and `degeneracy` are None unless they were asked for and proved.
    """

    status: str
    objective: float | None
    bound: float | None
    state: dict[Any, int] | None = field(repr=False)
    samples: list[Record] = field(repr=False)
    record: Record = field(repr=False)
    violations: dict[Any, float] = field(default_factory=dict, repr=False)
    soft_violations: dict[Any, float] = field(default_factory=dict, repr=False)
    violation_counts: dict[Any, int] = field(default_factory=dict, repr=False)
    lowest: list[Record] | None = field(default=None, repr=False)
    degeneracy: int | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        text = f"status={self.status!r}, objective={self.objective!r}, bound={self.bound!r}"
        if self.violations:
            text += f", violations=<{len(self.violations)} broken>"
        if "feasible_reads" in self.record:
            text += f", feasible_reads=<{self.record['feasible_reads']} of {self.record['reads']}>"
        return f"Result({text})"


def relabelled(read: Record, handover: Handover) -> Record:
    """The state and the violations of a record or a sample."""
    state = None if read["state"] is None else handover.state_of(read["state"])
    keys = read.keys() & {*VIOLATIONS, "violation_counts"}
    return {"state": state} | {k: handover.by_constraint(read, k) for k in keys}


def result_of(record: Record, handover: Handover) -> Result:
    if record["status"] in ("failed", "skipped"):
        message = with_own_labels(record.get("message", ""), handover)
        raise Error(f"{record['solver']} {record['status']}: {message}")
    samples = [sample | relabelled(sample, handover) for sample in record.get("samples", [])]
    verdict = {key: record[key] for key in ("status", "objective", "bound")}
    if "lowest" in record:
        verdict["lowest"] = [entry | relabelled(entry, handover) for entry in record["lowest"]]
    if "degeneracy" in record:  # int() refuses a text of very many digits
        verdict["degeneracy"] = int(Decimal(record["degeneracy"]))
    return Result(**verdict, **relabelled(record, handover), samples=samples, record=record)


def results_of(source: Any, solver: str, options: dict[str, Any]) -> list[Result]:
    """One for each run."""
    keys = {key: value for key, value in options.items() if value is not None}
    progress, start = keys.pop("progress", True), keys.get("start", {})
    names_matter = not isinstance(start, Mapping) or not KEYS_WITH_FILES.isdisjoint(keys)
    said = [keys.pop(key, None) for key in ("problem", "format", "pairs")]
    handover = hand_over(
        source, Reading(said[0], said[1], said[2], names_matter, keys.get("sense"))
    )
    words = flags_for(json=True, solver=solver, **{flag: keys.pop(flag, None) for flag in FLAGS})
    words += flags_for(problem=handover.problem, format=handover.format, pairs=handover.pairs)
    start_file = None
    with ExitStack() as files:
        if isinstance(keys.get("start"), Mapping):
            file = files.enter_context(tempfile.NamedTemporaryFile(suffix=".json", buffering=0))
            file.write(to_json(handover.start_of(start)).encode())
            keys["start"] = start_file = file.name
        words += [f"--option={key}={to_json(value)}" for key, value in keys.items()]
        reword = partial(reworded, handover=handover, start_file=start_file)
        finished = call([*words, "--", handover.path], handover.content, progress, reword)
    results = [result_of(record, handover) for record in finished.records()]
    if finished.status != 0 or not results:
        raise Error(finished.message)
    return results


def rank_of(result: Result) -> tuple[float, ...]:
    """A whole objective has more digits than the energy, and one with a large constant fewer."""
    if result.objective is None:
        return 1, len(result.violations), sum(result.violations.values())
    cost = -result.objective if result.record["sense"] == "max" else result.objective
    return 0, cost, result.record["energy"], result.status != "optimal"


def solve(source: Any, /, solver: str = "auto", **options: Any) -> Result:
    """Solves a dimod model, a dict of terms, a matrix, a graph, a SparsePauliOp or a file.

    A dict or matrix is a QUBO and a graph is MaxCut, unless `problem` says "ising", "qubo" or
    "maxcut". `sense`, `format`, `unit`, `pairs`, `encoding`, `out` and `plugin_path` are as on the
    command line, and progress=False hides the progress. Other options are the keys of a solve step,
    such as time_limit=10. Of several runs, as from `repeat`, it returns the best.
    """
    results = results_of(source, solver, options)
    if (count := len({result.record["instance"] for result in results})) > 1:
        raise Error(f"the file holds {count} problems; chimera_run.run gives a record for each")
    return min(results, key=rank_of)
