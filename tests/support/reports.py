"""Reads what the reports print, and scripts solvers whose results are known."""

import csv
import io
import re
from collections.abc import Iterable

from tests.support.problems import write

Row = dict[str, str]


def text_tables(text: str) -> list[list[Row]]:
    """Cells are found by their place, since some are empty. None may hold two blanks in a row."""
    tables = []
    for block in text.strip("\n").split("\n\n"):
        heading, *lines = block.splitlines()
        columns = list(re.finditer(r"\S+( \S+)*", heading))
        rows = [dict.fromkeys((column[0] for column in columns), "") for _ in lines]
        for row, line in zip(rows, lines, strict=True):
            for cell in re.finditer(r"\S+( \S+)*", line):
                (name,) = (
                    c[0] for c in columns if c.start() == cell.start() or c.end() == cell.end()
                )
                row[name] = cell[0]
        tables.append(rows)
    return tables


def csv_rows(text: str) -> list[Row]:
    return list(csv.DictReader(io.StringIO(text)))


def scripted(label: str, lines: Iterable[str], **keys: object) -> dict[str, object]:
    """A solve step that says these lines of exec's protocol."""
    script = write(f"scripts/{label.encode().hex()}", "".join(f"{line}\n" for line in lines))
    return {"use": "exec", "as": label, "command": ["cat", str(script)], **keys}
