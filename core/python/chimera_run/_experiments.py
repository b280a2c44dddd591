"""Runs whole experiments, and loads their results."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._inputs import inputs_of
from ._program import Error, call, flags_for
from ._records import Lines
from ._results import Results

PathName = str | os.PathLike[str]


def run(
    experiment: PathName | Mapping[str, Any],
    *,
    out: PathName | None = None,
    jobs: int | None = None,
    force: bool = False,
    plugin_path: Any = None,
    progress: bool = True,
) -> Results:
    """Carries out an experiment, from a file or a dict, and resumes it if it was begun before.

    A dict may hold `models`, a `sampler` that is an object, and `sample_sets`. Its paths start from
    the present folder. If a run or a report fails, it raises an Error whose `results` has all the
    records.
    """
    inputs, flags = inputs_of(experiment), flags_for(out=out, plugin_path=plugin_path)
    words = flags_for(json=True, outline=True, jobs=jobs, force=force)
    finished = inputs.call([*words, *flags], progress)
    folder = Path(out or finished.folder or "results").absolute()
    with finished.output as file:
        results = Results(folder, Lines.read(file), inputs, flags)
    if finished.status != 0:
        error = Error(finished.message)
        error.results = results
        raise error
    return results


def load(folder: PathName) -> Results:
    """All records in a folder of results, also those of earlier versions of its experiment."""
    with call(flags_for(records=os.fspath(folder), outline=True)).output as file:
        return Results(Path(folder).absolute(), Lines.read(file))
