"""A part's rows go to a CSV file, and their summary to the screen, as Markdown."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

# The summary has a line for each value of the column `set`. It counts truth values, condenses
# floats, and leaves whole numbers and text to the CSV file. A row is `cut_off` if the time of the
# slower side is only its limit, which makes lower bounds of the columns that end in `ratio`. A
# ratio says nothing sure if our own side has not `reached` its goal, so the summary counts those
# rows. A row also counts in the line that its `total` names, and may lack some columns.
Row = dict[str, Any]
Rows = Iterator[Row]


class NotMeasuredError(Exception):
    """It says what the part lacks."""


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list({column: None for row in rows for column in row}))
        writer.writeheader()
        writer.writerows(rows)


def figure(column: str, value: float) -> str:
    is_short_time = column.endswith("seconds") and value < 0.9995
    digits = float(f"{1000 * value if is_short_time else value:.3g}")
    return f"{digits:g}" + (" ms" if is_short_time else " s" if column.endswith("seconds") else "")


def condensed(column: str, rows: Sequence[Row]) -> str:
    rows = [row for row in rows if column in row]
    values = [row[column] for row in rows]
    if isinstance(values[0], bool):
        return f"{sum(values)} of {len(values)}"
    if "ratio" in column.split("_"):
        is_bound = column.endswith("ratio") and any(row.get("cut_off") for row in rows)
        over = "over " if is_bound else ""
        missed = sum(not row.get("reached", True) for row in rows)
        doubt = f" ({missed} of {len(rows)} missed)" if missed else ""
        return over + figure(column, geometric_mean(values)) + doubt
    largest = f" (up to {figure(column, max(values))})" if len(values) > 1 else ""
    return figure(column, median(values)) + largest


def print_summary(rows: Sequence[Row]) -> None:
    sets = defaultdict(list)
    for row in rows:
        sets[row["set"]].append(row)
    for row in rows:
        if "total" in row:
            sets[row["total"]].append(row)
    header: list[str] = []
    for name, members in sets.items():
        cells = {key: value for row in members for key, value in row.items()}
        columns = [key for key, value in cells.items() if isinstance(value, bool | float)]
        if columns != header:
            header = columns
            titles = (column.removesuffix("_seconds").replace("_", " ") for column in columns)
            print(f"\n| set | {' | '.join(titles)} |\n|{' --- |' * (1 + len(columns))}")
        print(f"| {name} | {' | '.join(condensed(column, members) for column in columns)} |")
