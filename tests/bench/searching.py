"""`search` on QOBLIB beside ABS2's published runs, and on spin glasses beside our own solvers."""

import os
from functools import partial
from pathlib import Path

from tests.bench.instances import (
    chimera_files,
    gset_files,
    name_of,
    on_all_jobs,
    published,
    published_values,
)
from tests.bench.races import (
    CUT_OFF,
    SEEDS,
    history_of,
    is_chosen,
    least_cost,
    median_seconds,
    median_time,
    one_run,
    own_limit,
    search_histories,
)
from tests.bench.tables import Row, Rows

SLOW_FOR_ABS2 = 1.0  # seconds
FURTHER_SECONDS = 20.0  # of one run towards a best known value that ABS2 has not reached
GSET_CUTS = {"G23": 13344, "G35": 7687, "G51": 3848}  # the best known, beside those of the data
PATIENCE = 2  # a further solver is cut off at this multiple of the least time so far


def qoblib_row(entry: tuple[Path, dict[str, str]]) -> Row:
    path, values = entry
    kind, form = path.parent.name, "LP" if ".lp" in path.suffixes else "QUBO"
    sign = -1 if (kind, form) == ("independent-set", "LP") else 1
    best, abs2 = (sign * float(values[column]) for column in ("objective", "abs2"))
    limit, abs2_seconds = own_limit(CUT_OFF), float(values["abs2_seconds"])
    histories = search_histories(path, limit, abs2, target=values["abs2"])
    seconds = median_time(histories, abs2, limit)
    if best < abs2:
        further = own_limit(FURTHER_SECONDS)
        record = one_run("search", path, 0, time_limit=further, target=values["objective"])
        histories.append(history_of(record))
    found = min(map(least_cost, histories))
    row = {
        "set": f"{kind}, {form}",
        "total": "all",
        "instance": path.name,
        "best_known": values["objective"],
        "abs2": values["abs2"],
        "best_found": f"{sign * found:.15g}",
        "reached": seconds < limit,
        "reached_best_known": found <= best,
        "beaten": found < best,
        "search_seconds": seconds,
        "abs2_seconds": abs2_seconds,
    }
    return row | ({"ratio": abs2_seconds / seconds} if abs2_seconds > SLOW_FOR_ABS2 else {})


def qoblib() -> Rows:
    """To ABS2's values. The aim: all portfolios, 32 independent sets, and a ratio of 10."""
    entries = published("constrained/portfolio", "") + published("constrained/independent-set", "")
    yield from on_all_jobs(qoblib_row, (entry for entry in entries if is_chosen(entry[0].name)))


def glass_row(name: str, values: dict[Path, float], path: Path) -> Row:
    limit = own_limit(CUT_OFF)
    own = median_seconds("search", path, values[path], SEEDS, limit)
    fastest, least = "", limit
    for solver in ["selby"] * (name == "Chimera") + ["graft", "anneal"]:
        seconds = median_seconds(solver, path, values[path], SEEDS, min(limit, PATIENCE * least))
        if seconds < least:
            fastest, least = solver, seconds
    row = {
        "set": name,
        "total": "all",
        "instance": name_of(path),
        "reached": own < limit,
        "others_reached": least < limit,
        "search_seconds": own,
        "fastest": fastest,
        "fastest_seconds": least,
    }
    return row | ({"time_ratio": own / least} if min(own, least) < limit else {})


def glasses() -> Rows:
    """search's time over the least of selby, graft and anneal. The aim: at most 1.2."""
    chimeras = [file for file in chimera_files("paper", "selby") if file.size == 16]
    further = gset_files() if "GSET" in os.environ else []
    sets = {
        "Chimera": {file.path: file.objective for file in chimeras},
        "Pegasus": published_values("pegasus", "p10", "p12", "p16"),
        "cubic": published_values("cubic", "l"),
        "Gset": published_values("maxcut", "G")
        | {path: GSET_CUTS[path.stem] for path in further if path.stem in GSET_CUTS},
    }
    for name, values in sets.items():
        paths = [path for path in values if is_chosen(path.name)]
        yield from on_all_jobs(partial(glass_row, name, values), paths)
