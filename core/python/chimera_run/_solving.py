"""One problem, one solver."""

import re
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from ._problems import hand_over
from ._program import Error, Record, call, flags_for, to_json
from ._terms import STANDARD_INPUT, Handover, Reading

FLAGS = ("sense", "unit", "encoding", "out", "plugin_path")
KEYS_WITH_FILES = {"file", "transform"}
READING_FLAG = re.compile("--(format|problem|sense|unit|pairs|encoding) ")


@dataclass(frozen=True)
class Result:
    """`status` is "optimal" or "feasible". No state is better than `bound`, if there is one.

    `state` and `samples` have the caller's labels, and `record` those of the program. Each sample
    is a dict with `objective`, `count` and `state`.
    """

    status: str
    objective: float
    bound: float | None
    state: dict[Any, int] = field(repr=False)
    samples: list[Record] = field(repr=False)
    record: Record = field(repr=False)


def result_of(record: Record, handover: Handover) -> Result:
    if record["status"] in ("failed", "skipped"):
        raise Error(f"{record['solver']} {record['status']}: {record.get('message', '')}")
    samples = [{**s, "state": handover.state_of(s["state"])} for s in record.get("samples", [])]
    state = handover.state_of(record["state"])
    return Result(record["status"], record["objective"], record["bound"], state, samples, record)


def in_terms_of_python(message: str) -> str:
    hint = ' (in Python these flags are keywords, as in problem="qubo")'
    return message.replace(STANDARD_INPUT, "the problem") + hint * bool(
        READING_FLAG.search(message)
    )


def results_of(source: Any, solver: str, options: dict[str, Any]) -> list[Result]:
    """One for each run."""
    keys = {key: value for key, value in options.items() if value is not None}
    progress, start = keys.pop("progress", True), keys.get("start", {})
    names_matter = not isinstance(start, Mapping) or not KEYS_WITH_FILES.isdisjoint(keys)
    said = [keys.pop(key, None) for key in ("problem", "format", "pairs")]
    handover = hand_over(source, Reading(said[0], said[1], said[2], names_matter))
    words = flags_for(json=True, solver=solver, **{flag: keys.pop(flag, None) for flag in FLAGS})
    words += flags_for(problem=handover.problem, format=handover.format, pairs=handover.pairs)
    with ExitStack() as files:
        if isinstance(keys.get("start"), Mapping):
            file = files.enter_context(tempfile.NamedTemporaryFile(suffix=".json", buffering=0))
            file.write(to_json(handover.start_of(start)).encode())
            keys["start"] = file.name
        words += [f"--option={key}={to_json(value)}" for key, value in keys.items()]
        try:
            finished = call([*words, "--", handover.path], handover.content, progress)
        except Error as error:
            raise Error(in_terms_of_python(str(error))) from None
    results = [result_of(record, handover) for record in finished.records()]
    if finished.status != 0 or not results:
        raise Error(finished.message)
    return results


def rank_of(result: Result) -> tuple[float, float, bool]:
    """A whole objective has more digits than the energy, and one with a large constant fewer."""
    cost = -result.objective if result.record["sense"] == "max" else result.objective
    return cost, result.record["energy"], result.status != "optimal"


def solve(source: Any, /, solver: str = "auto", **options: Any) -> Result:
    """Solves a dimod model, a dict of terms, a matrix, a NetworkX graph or a file.

    A dict or matrix is a QUBO and a graph is MaxCut, unless `problem` says "ising", "qubo" or
    "maxcut". `sense`, `format`, `unit`, `pairs`, `encoding`, `out` and `plugin_path` are as on the
    command line, and progress=False hides the progress. Other options are the keys of a solve step,
    such as time_limit=10. Of several runs, as from `repeat`, it returns the best.
    """
    results = results_of(source, solver, options)
    if (count := len({result.record["instance"] for result in results})) > 1:
        raise Error(f"the file holds {count} problems; chimera_run.run gives a record for each")
    return min(results, key=rank_of)
