"""Whole experiments, and their records."""

import html
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from ._program import Error, Record, call, flags_for, to_json
from ._terms import STANDARD_INPUT

PathName = str | os.PathLike[str]

NO_COLUMNS = (
    "state",
    "samples",
    "lowest",
    "multiplicities",
    "trace",
    "histogram",
    "transforms",
    "environment",
    "violations",
    "soft_violations",
    "violation_counts",
)
SHOWN_COLUMNS = ("set", "instance", "solver", "repeat", "status", "objective", "bound", "seconds")
FRAME_STYLE = "width: 100%; height: 80vh; border: 0"


@dataclass
class Results:
    """`records` has a dict for each run, with the fields of doc/records.md."""

    records: list[Record]
    folder: Path
    # The command and the input that give this experiment's page, if it is known.
    _page_call: tuple[list[str], bytes, str] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Results: {len(self.records)} runs in {self.folder}>"

    def to_pandas(self) -> Any:
        """A row for each run. Nested fields have dotted names, such as `step.options.sweeps`."""

        def cells(record: Record) -> Record:
            row = {key: value for key, value in record.items() if key not in NO_COLUMNS}
            return {**row, "original": cells(row["original"])} if row.get("original") else row

        return import_module("pandas").json_normalize([cells(record) for record in self.records])

    def _repr_html_(self) -> str:
        """The HTML report, in a frame so that its styles stay there; or else a plain table."""
        page = self.folder / "report.html"
        if self._page_call and self._page_call[2] == os.getcwd():
            call(self._page_call[0], self._page_call[1])
            self._page_call = None
        if page.exists():
            content = html.escape(page.read_text(encoding="utf-8"))
            return f'<iframe srcdoc="{content}" style="{FRAME_STYLE}"></iframe>'
        has_shares = any("feasible_reads" in record for record in self.records)
        columns = SHOWN_COLUMNS + ("feasible_reads", "reads") * has_shares
        rows = [columns, *([record.get(key) for key in columns] for record in self.records)]
        lines = ("".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) for row in rows)
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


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

    Paths in a dict start from the present folder. If a run or a report fails, it raises an Error
    whose `results` has all the records.
    """
    if isinstance(experiment, Mapping):
        path, given = STANDARD_INPUT, to_json({"name": "experiment", **experiment}).encode()
    else:
        path, given = os.fspath(experiment), b""
    common = [*flags_for(out=out, plugin_path=plugin_path), "--", path]
    started = time.time()
    finished = call([*flags_for(json=True, jobs=jobs, force=force), *common], given, progress)
    folder = Path(out or finished.folder or "results")
    results = Results(finished.records(), folder.absolute())
    page = folder / "report.html"
    if not page.exists() or page.stat().st_mtime < started:
        results._page_call = (["--reports-only", "--report=html", *common], given, os.getcwd())
    if finished.status != 0:
        error = Error(finished.message)
        error.results = results
        raise error
    return results


def load(folder: PathName) -> Results:
    """All records in a folder of results, also those of earlier versions of its experiment."""
    records = call(flags_for(records=os.fspath(folder))).records()
    records.sort(key=lambda record: [record[key] for key in SHOWN_COLUMNS[:4]])
    return Results(records, Path(folder).absolute())
