"""The lines that the program prints for many runs. As dicts they would take 50 times the memory."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import IO, Any

from ._program import Record

CHUNK_BYTES = 1 << 22
OUTLINE_START = b'{"outline": '
# In a record, all from this on is large, and has no column.
STATES = b', "state": '
ENVIRONMENT = b', "environment": {"chimera": '
NO_COLUMNS = {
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
}
# Most records have the same as many others.
SHARED_PARTS = ("environment", "step", "generator", "size", "inner_plugins")
# A table has these only as doubles, or as text.
EXACT_COLUMNS = ("objective", "bound", "seed")
TRUTH_COLUMNS = ("best_is_proved", "is_infeasible")


def parsed(lines: list[bytes]) -> Any:
    """In one call, so that equal keys are one string."""
    return json.loads(b"[%s]" % b",".join(lines))


def split_states(line: bytes) -> tuple[bytes, bytes]:
    """A record as two objects."""
    middle = line.index(STATES, line.index(ENVIRONMENT))
    return line[:middle] + b"}", b"{" + line[middle + len(", ") :]


def flattened(record: Record, row: Record, prefix: str = "") -> Record:
    for key, value in record.items():
        if key in NO_COLUMNS and prefix in ("", "original."):
            continue
        if type(value) is dict:
            flattened(value, row, f"{prefix}{key}.")
        else:
            row[prefix + key] = value
    return row


def joined(frames: Iterator[Any]) -> Any:
    """A part with nothing in a column must not decide its type."""
    pandas, parts = import_module("pandas"), list(frames)
    return pandas.concat(parts, ignore_index=True).infer_objects() if parts else pandas.DataFrame()


def shared(value: Any, texts: dict[str, str]) -> Any:
    return texts.setdefault(value, value) if type(value) is str else value


def frame_of_table(file: IO[bytes]) -> Any:
    """From a report's format `json`: a line with the headings, and one for each row."""
    pandas, headings, texts = import_module("pandas"), json.loads(file.readline() or "[]"), {}  # type: ignore[var-annotated]
    chunks = iter(lambda: file.readlines(CHUNK_BYTES // 4), [])
    rows = ([[shared(cell, texts) for cell in row] for row in parsed(lines)] for lines in chunks)
    frame = joined(pandas.DataFrame(part, columns=headings) for part in rows)
    frame = frame.reindex(columns=headings) if frame.empty else frame
    for column in frame.columns:
        if column in TRUTH_COLUMNS:
            frame[column] = frame[column].map({"true": True, "false": False})
        elif frame[column].dtype == object and frame[column].isna().all():
            frame[column] = float("nan")
        elif frame[column].dtype == object:
            frame[column] = frame[column].fillna(float("nan")).infer_objects()
    return frame


@dataclass
class Lines:
    outline: bytes = b""  # the first records are those of its experiment
    chunks: list[bytes] = field(default_factory=list)
    count: int = 0

    @classmethod
    def read(cls, file: IO[bytes]) -> "Lines":
        own = cls()
        while lines := file.readlines(CHUNK_BYTES):
            for end in (0, -1):
                if lines and lines[end].startswith(OUTLINE_START):
                    own.outline = lines.pop(end)
            own.count += len(lines)
            own.chunks += [zlib.compress(b"".join(lines), 1)] if lines else []
        return own

    def texts(self) -> Iterator[bytes]:
        return map(zlib.decompress, self.chunks)

    def records(self) -> Iterator[Record]:
        texts: dict[str, str] = {}
        parts: dict[str, Any] = {}
        for text in self.texts():
            for record in parsed(text.splitlines()):
                for key, value in record.items():
                    is_shared = key in SHARED_PARTS
                    record[key] = (
                        parts.setdefault(repr(value), value) if is_shared else shared(value, texts)
                    )
                yield record

    def frame(self, table: Any) -> Any:
        """The columns of the table, which has the first records, and then all other fields."""
        pandas, texts = import_module("pandas"), {}  # type: ignore[var-annotated]
        chunks = (
            parsed([split_states(line)[0] for line in text.splitlines()]) for text in self.texts()
        )
        rows = (
            [{k: shared(v, texts) for k, v in flattened(r, {}).items()} for r in part]
            for part in chunks
        )
        own = joined(map(pandas.DataFrame, rows))
        if table is None:
            return own
        rest = own.iloc[len(table) :][[column for column in table.columns if column in own]]
        table = joined(iter([table, rest])) if len(rest) else table
        exact = {column: own[column] for column in EXACT_COLUMNS}
        return table.assign(**exact).join(own[[c for c in own.columns if c not in table]])
