"""The records of an experiment, and its tables and figures."""

import html
import json
import tempfile
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from ._figures import Figure
from ._inputs import Inputs
from ._messages import with_own_labels
from ._program import Error, Finished, Record, call, to_json
from ._records import Lines, frame_of_table
from ._solving import relabelled
from ._terms import STANDARD_INPUT, Handover

ORDER = ["set", "instance", "solver", "repeat"]
SHOWN_COLUMNS = (*ORDER, "status", "objective", "bound", "seconds")
FRAME_STYLE = "width: 100%; height: 80vh; border: 0"
# These need only the records. The others go through the experiment again.
REPORTS_ON_RECORDS = ("summary", "tts", "scaling", "entropy", "csv")
OUTPUT_OPTIONS = ("file", "format", "figure", "plots")
NO_OUTLINE = (
    "{} does not say which of its runs make up an experiment; "
    "run that once more, which repeats no stored run"
)


def with_callers_labels(record: Record, handover: Handover) -> Record:
    """After a transform of the experiment, only the original problem has them."""
    if "original" in record:
        return record | {"original": record["original"] | relabelled(record["original"], handover)}
    lists = record.keys() & {"samples", "lowest"}
    reads = {key: [read | relabelled(read, handover) for read in record[key]] for key in lists}
    if "message" in record:
        record["message"] = with_own_labels(record["message"], handover)
    return record | relabelled(record, handover) | reads


@dataclass(eq=False)
class Results:
    """What `run` and `load` give. Later runs in the same folder change none of its records."""

    folder: Path
    _lines: Lines
    _inputs: Inputs | None = None  # of the experiment, unless the folder was loaded
    _flags: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Results: {self._lines.count} runs in {self.folder}>"

    def __eq__(self, other: object) -> bool:
        is_like = isinstance(other, Results)
        return is_like and (self.records, self.folder) == (other.records, other.folder)  # type: ignore[attr-defined]

    @cached_property
    def records(self) -> list[Record]:
        """A dict for each run, with the fields of doc/records.md."""
        if not self._inputs:
            return sorted(self._lines.records(), key=lambda record: [record[k] for k in ORDER])
        pairs = ((record, self._inputs.handover_of(record)) for record in self._lines.records())
        return [with_callers_labels(r, handover) if handover else r for r, handover in pairs]

    def _options_of(self, report: str) -> Record:
        return dict(json.loads(self._lines.outline or "{}").get("reports", {}).get(report, {}))

    def _step(self, report: str, options: Record) -> str:
        """With the options that the experiment has for that report."""
        if not self._lines.outline:
            raise Error(NO_OUTLINE.format(self.folder))
        keys = {
            key: value
            for key, value in self._options_of(report).items()
            if key not in OUTPUT_OPTIONS
        }
        return f"--report={to_json(keys | options | {'use': report})}"

    def _report_on_records(self, *words: str) -> Finished:
        given = chain([self._lines.outline], self._lines.texts())
        return call([*words, f"--report-on={STANDARD_INPUT}"], given)

    def table(self, name: str, **options: Any) -> Any:
        """A report's table as a DataFrame, with times in seconds. The options are the report's."""
        if name in ("html", "export"):
            raise Error(f"the report {name} has no table")
        step = self._step(name, options | {"format": "json"})
        if self._inputs and name not in REPORTS_ON_RECORDS:
            finished = self._inputs.call(["--reports-only", step, *self._flags])
        else:
            finished = self._report_on_records(step)
        with finished.output as file:
            frame = frame_of_table(file)
        # A run that has failed is no fault of the table.
        if finished.status != 0 and (len(frame.columns) == 0 or name in REPORTS_ON_RECORDS):
            raise Error(finished.message)
        return frame

    def to_pandas(self) -> Any:
        """A row for each run: the columns of the report `csv`, and then the other fields, which
        have dotted names if they are nested, such as `step.options.sweeps`."""
        frame = self._lines.frame(self.table("csv") if self._lines.outline else None)
        is_sorted = self._inputs or frame.empty
        return frame if is_sorted else frame.sort_values(ORDER, kind="stable", ignore_index=True)

    def figure(self, name: str, **options: Any) -> Figure:
        """By the name of its file in `plots`, such as "t99". The options are the report's."""
        report = name if name in ("scaling", "entropy") else "html"
        with tempfile.TemporaryDirectory() as folder:
            finished = self._report_on_records(self._step(report, options), f"--out={folder}")
            finished.output.close()
            plots = Path(folder, "plots")
            paths = {str(p.relative_to(plots).with_suffix("")): p for p in plots.rglob("*.svg")}
            # The set need not be named if only one has such a figure.
            found = [name] if name in paths else [n for n in paths if n.endswith(f"/{name}")]
            if finished.status != 0:
                raise Error(finished.message)
            if len(found) != 1:
                raise Error(f"name one of the figures {sorted(found or paths)}, not {name!r}")
            return Figure(found[0], paths[found[0]].read_text(encoding="utf-8"))

    @cached_property
    def _page(self) -> str | None:
        own = self._options_of("html") if self._inputs else {}
        page = self.folder / str(own.get("file", "report.html"))
        if self._inputs and self._lines.outline and not own:
            self._inputs.call(["--reports-only", "--report=html", *self._flags]).output.close()
        return page.read_text(encoding="utf-8") if page.exists() else None

    def _repr_html_(self) -> str:
        """The HTML report, in a frame so that its styles stay there; or else a plain table."""
        if self._page:
            return f'<iframe srcdoc="{html.escape(self._page)}" style="{FRAME_STYLE}"></iframe>'
        has_shares = any("feasible_reads" in record for record in self.records)
        columns = SHOWN_COLUMNS + ("feasible_reads", "reads") * has_shares
        rows = [columns, *([record.get(key) for key in columns] for record in self.records)]
        lines = ("".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) for row in rows)
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
