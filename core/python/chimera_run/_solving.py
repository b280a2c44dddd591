"""One problem, one solver."""

import json
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from ._messages import reworded, with_own_labels
from ._problems import hand_over
from ._program import Error, Record, call, flags_for, to_json
from ._records import split_states
from ._terms import Handover, Reading

FLAGS = ("sense", "unit", "encoding", "out", "plugin_path")
FAULTS = ("failed", "skipped")
VIOLATIONS = ("violations", "soft_violations")
KEYS_WITH_FILES = {"file", "transform"}


@dataclass(frozen=True)
class Result:
    """`status` is "optimal" or "feasible". No state is better than `bound`, if there is one.

    With constraints it may be "infeasible", which has no state, or "unknown", whose state has
    `violations`. Neither has an objective. From solve_many it may be "failed" or "skipped", with
    only a `message`.

    Only `record` has the program's labels in place of the caller's. Each sample
    is a dict with `objective`, `count` and `state`. Each of `lowest` has `objective` and `state`.
    That and `degeneracy` are None unless they were asked for and proved.
    """

    status: str
    objective: float | None
    bound: float | None
    state: dict[Any, int] | None = field(repr=False)
    samples: list[Record] = field(repr=False)
    _summary: Record = field(repr=False)  # the record, perhaps without its states
    violations: dict[Any, float] = field(default_factory=dict, repr=False)
    soft_violations: dict[Any, float] = field(default_factory=dict, repr=False)
    violation_counts: dict[Any, int] = field(default_factory=dict, repr=False)
    lowest: list[Record] | None = field(default=None, repr=False)
    degeneracy: int | None = field(default=None, repr=False)
    _states: bytes = field(default=b"{}", repr=False)  # those that it lacks, as JSON

    @cached_property
    def record(self) -> Record:
        return self._summary | dict(json.loads(self._states))

    @property
    def message(self) -> str | None:
        return self._summary.get("message")

    def __repr__(self) -> str:
        if self.status in FAULTS:
            return f"Result(status={self.status!r}, message={self.message!r})"
        text = f"status={self.status!r}, objective={self.objective!r}, bound={self.bound!r}"
        if self.violations:
            text += f", violations=<{len(self.violations)} broken>"
        if "feasible_reads" in (record := self._summary):
            text += f", feasible_reads=<{record['feasible_reads']} of {record['reads']}>"
        return f"Result({text})"


def relabelled(read: Record, handover: Handover) -> Record:
    """The state and the violations of a record or a sample."""
    state = None if read["state"] is None else handover.state_of(read["state"])
    keys = read.keys() & {*VIOLATIONS, "violation_counts"}
    return {"state": state} | {k: handover.by_constraint(read, k) for k in keys}


def result_of(line: bytes, handover: Handover) -> Result:
    summary, states = split_states(line)
    record = json.loads(summary)
    if record["status"] in FAULTS:
        return Result(record["status"], None, None, None, [], record | {"state": None})
    verdict = {key: record[key] for key in ("status", "objective", "bound")}
    if "degeneracy" in record:  # int() refuses a text of very many digits
        verdict["degeneracy"] = int(Decimal(record["degeneracy"]))
    text = states.removeprefix(b'{"state": {').removesuffix(b"}}")
    if "violation_counts" not in record and (
        state := handover.numbered_state_of(text, record["size"]["variables"])
    ):
        return Result(**verdict, state=state, samples=[], _summary=record, _states=states)
    record |= json.loads(states)
    samples = [sample | relabelled(sample, handover) for sample in record.get("samples", [])]
    if "lowest" in record:
        verdict["lowest"] = [entry | relabelled(entry, handover) for entry in record["lowest"]]
    return Result(**verdict, **relabelled(record, handover), samples=samples, _summary=record)


def reading_for(keys: dict[str, Any]) -> Reading:
    """It takes the keys that are only for reading."""
    has_start_file = not isinstance(keys.get("start", {}), Mapping)
    names_matter = has_start_file or not KEYS_WITH_FILES.isdisjoint(keys)
    said = [keys.pop(key, None) for key in ("problem", "format", "pairs")]
    return Reading(said[0], said[1], said[2], names_matter, keys.get("sense"))


def command_for(solver: str, keys: dict[str, Any]) -> list[str]:
    words = flags_for(json=True, solver=solver, **{flag: keys.get(flag) for flag in FLAGS})
    return words + [f"--option={k}={to_json(value)}" for k, value in keys.items() if k not in FLAGS]


def results_of(source: Any, solver: str, options: dict[str, Any]) -> list[Result]:
    """One for each run."""
    keys = {key: value for key, value in options.items() if value is not None}
    progress = keys.pop("progress", True)
    handover = hand_over(source, reading_for(keys))
    words = flags_for(problem=handover.problem, format=handover.format, pairs=handover.pairs)
    start_file = None
    with ExitStack() as files:
        if isinstance(keys.get("start"), Mapping):
            file = files.enter_context(tempfile.NamedTemporaryFile(suffix=".json", buffering=0))
            file.write(to_json(handover.start_of(keys["start"])).encode())
            keys["start"] = start_file = file.name
        words += command_for(solver, keys)
        reword = partial(reworded, handover=handover, start_file=start_file)
        finished = call([*words, "--", handover.path], handover.content, progress, reword)
    with finished.output as lines:
        results = [result_of(line.rstrip(), handover) for line in lines]
    for result in results:
        if result.status in FAULTS:
            message = with_own_labels(result.message or "", handover)
            raise Error(f"{result.record['solver']} {result.status}: {message}")
    if finished.status != 0 or not results:
        raise Error(finished.message)
    return results


def rank_of(result: Result) -> tuple[float, ...]:
    """A whole objective has more digits than the energy, and one with a large constant fewer."""
    if result.objective is None:
        return 1, len(result.violations), sum(result.violations.values())
    cost = -result.objective if result._summary["sense"] == "max" else result.objective
    return 0, cost, result._summary["energy"], result.status != "optimal"


def solve(source: Any, /, solver: str = "auto", **options: Any) -> Result:
    """Solves a dimod model, a dict of terms, a matrix, a graph, a SparsePauliOp or a file.

    A dict or matrix is a QUBO and a graph is MaxCut, unless `problem` says "ising", "qubo" or
    "maxcut". `sense`, `format`, `unit`, `pairs`, `encoding`, `out` and `plugin_path` are as on the
    command line, and progress=False hides the progress. Other options are the keys of a solve step,
    such as time_limit=10. Of several runs, as from `repeat`, it returns the best.
    """
    results = results_of(source, solver, options)
    if (count := len({result._summary["instance"] for result in results})) > 1:
        raise Error(f"the file holds {count} problems; chimera_run.run gives a record for each")
    return min(results, key=rank_of)
