import csv
import itertools
import math
import statistics
from collections import defaultdict

import pytest

from tests.support.problems import experiment, probe, write_coo
from tests.support.program import DATA
from tests.support.reports import csv_rows, scripted, text_tables

PUBLISHED = DATA / "annealer-runs/t99.tsv"
# Its states have the energies -100, -98 (2% off), 98 and 100.
FIELDS = [(0, 0, -99), (4, 4, -1)]
BEST, NEAR, WORST = "1 1", "1 -1", "-1 -1"


def r99(p):
    return math.inf if p == 0 else 1 if p == 1 else max(1, math.log(0.01) / math.log(1 - p))


def sampler(label, counts, anneal=1e-5, access=1e-4):
    lines = [f"sample {count} {state}" for state, count in counts.items() if count]
    times = [f"read_time {anneal}", f"statistic access_seconds_per_read {access}"]
    return scripted(label, lines + times)


def on_fields(*solve):
    return {"instances": {"files": str(write_coo(FIELDS))}, "solve": [*solve, probe("exact")]}


def tts(content, status=0, **options):
    step = {"use": "tts", "by": "instance", "format": "csv", **options}
    return csv_rows(experiment({**content, "compare": step}, status=status).out)


def numbers(row, names):
    return [float(row[name]) for name in names.split("|")]


@pytest.mark.skipif(not PUBLISHED.exists(), reason="needs the public data")
@pytest.mark.parametrize("time", ["anneal", "access"])
def test_it_reproduces_the_figures_of_real_annealer_runs(time):
    runs = list(csv.DictReader(PUBLISHED.read_text().splitlines(), delimiter="\t"))
    steps = []
    for run in runs:
        reads, hits, anneal, access = numbers(run, "reads|hits|anneal_us|qpu_access_us")
        counts = {BEST: int(hits), WORST: int(reads - hits)}
        steps.append(sampler(run["run"], counts, anneal / 1e6, access / 1e6 / reads))
    *rows, _ = tts(on_fields(*steps), time=time)
    assert len(rows) == len(runs) > 20
    for row, run in zip(rows, runs, strict=True):
        found = [*numbers(row, "attempts|hits|r99"), 1e6 * float(row["T99"])]
        assert found == pytest.approx(numbers(run, f"reads|hits|r99|t99_{time}_us"), rel=1e-5)


@pytest.mark.parametrize(("percent", "hits"), [(0, 10), (1.99, 10), (2, 40), (200, 100)])
def test_a_relaxed_goal_takes_more_reads(percent, hits):
    content = on_fields(sampler("s", {BEST: 10, NEAR: 30, WORST: 60}))
    row = tts(content, within_percent=percent)[0]
    assert numbers(row, "hits|T99") == pytest.approx([hits, 1e-5 * r99(hits / 100)])
    assert row["goal"] == "optimum"


def binomial_quantile(count, p, level):
    def chance(k):
        ways = math.lgamma(count + 1) - math.lgamma(k + 1) - math.lgamma(count - k + 1)
        return math.exp(ways + k * math.log(p) + (count - k) * math.log(1 - p))

    totals = itertools.accumulate(map(chance, range(count + 1)))
    return next(k for k, total in enumerate(totals) if total >= level)


@pytest.mark.parametrize(("reads", "hits"), [(1000, 20), (1000, 950), (10000, 3000), (1000, 2)])
def test_the_interval_is_that_of_the_binomial_distribution(reads, hits):
    content = on_fields(sampler("s", {BEST: hits, WORST: reads - hits}, anneal=1))
    expected = [r99(binomial_quantile(reads, hits / reads, q) / reads) for q in (0.975, 0.025)]
    assert numbers(tts(content, resamples=100000)[0], "low|high") == pytest.approx(expected, 0.005)


def test_no_hit_and_no_miss_still_have_intervals():
    content = on_fields(sampler("never", {WORST: 100}, 1), sampler("always", {BEST: 100}, 1))
    never, always, _ = (numbers(row, "T99|low|high") for row in tts(content))
    sure = 0.025 ** (1 / 100)
    assert never == pytest.approx([math.inf, r99(1 - sure), math.inf])
    assert always == pytest.approx([1, 1, r99(sure)])


def test_failed_runs_are_misses_and_skipped_ones_are_counted():
    content = on_fields(probe("fail", repeat=2, **{"as": "bad"}), scripted("shy", ["skip no"]))
    bad, shy, _ = tts(content, status=1)
    assert [bad[name] for name in ("failed", "attempts", "T99")] == ["2", "2", "inf"]
    assert [shy[name] for name in ("skipped", "attempts", "T99")] == ["1", "0", ""]
    (rows,) = text_tables(experiment({**content, "compare": "tts"}, status=1).out)
    assert [(row["failed"], row["skipped"], row["median T99"]) for row in rows[:2]] == [
        ("2", "0", "inf"),
        ("0", "1", ""),
    ]


def expected_t99(runs, goal):
    if "reads" in runs[0]:
        reads = sum(r["reads"] for r in runs)
        hits = sum(count for r in runs for value, count in r["histogram"] if value <= goal)
        return r99(hits / reads) * sum(r["reads"] * r["seconds_per_read"] for r in runs) / reads
    hits = [
        min(
            p["seconds"]
            for p in r["trace"]
            if p["objective"] is not None and p["objective"] <= goal
        )
        for r in runs
        if r["objective"] <= goal
    ]
    misses = [r["seconds"] for r in runs if r["objective"] > goal]
    return r99(len(hits) / len(runs)) * max(*hits, 0, statistics.mean(misses or [0]))


@pytest.mark.parametrize("percent", [0, 1.5])
def test_it_equals_an_independent_calculation(percent):
    content = {
        "instances": {"generate": {"use": "selby", "size": 3}, "count": 6},
        "solve": [
            "selby-exact",
            {
                "use": "selby",
                "variant": "paper",
                "width": 1,
                "rounds": 2,
                "repeat": 8,
                "target": "best-known",
            },
            {"use": "anneal", "reads": 50, "sweeps": 100, "repeat": 2},
        ],
    }
    runs = defaultdict(list)
    for record in experiment(content, "--json").records:
        runs[record["solver"], record["instance"]].append(record)
    rows, by_solver = tts(content, within_percent=percent), defaultdict(list)
    for row in rows:
        goal = runs["selby-exact", row["instance"]][0]["objective"] * (1 - percent / 100)
        expected = expected_t99(runs[row["solver"], row["instance"]], goal)
        low, found, high = numbers(row, "low|T99|high")
        assert found == pytest.approx(expected) and low <= found <= high
        by_solver[row["solver"]].append(expected)
    assert {row["solver"] for row in rows if 0 < float(row["p"]) < 1} == {"selby", "anneal"}
    for row in tts(content, within_percent=percent, by="set"):
        values = by_solver[row["solver"]]
        low, median, high, most = numbers(row, "low|median T99|high|max T99")
        assert [median, most] == pytest.approx([statistics.median(values), max(values)])
        assert low < median <= high
