import json
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, experiment, probe, write, write_coo

RECORDS = Path("results/e/records")


def base():
    write_coo(SQUARE)
    write("start", "1 1 1 1\n")
    return {
        "instances": [
            {"files": "problem.coo"},
            {"generate": {"use": "mgw", "size": 1}, "count": 2},
        ],
        "solve": [
            {"use": "selby", "rounds": 2},
            {"use": "selby", "as": "started", "start": "start", "sets": "files"},
        ],
    }


def stored_count(content):
    return sum(row["stored"] for row in experiment(content, "--dry-run", "--json").records)


def test_stored_runs_are_printed_again_but_not_repeated():
    first = experiment(base(), "--json")
    second = experiment(base(), "--json")
    assert second.out == first.out and "0 runs" in second.err and "4 already stored" in second.err
    assert experiment(base(), "--json", "--force").out != first.out
    assert len(list(RECORDS.iterdir())) == 4


@pytest.mark.parametrize(
    ("change", "still_stored"),
    [
        (lambda e: e["instances"][1].update(count=9), 4),
        (lambda e: e["solve"][0].update(repeat=3, variant="fast", rounds="2e0", threads=1), 4),
        (lambda e: e["solve"].reverse(), 4),
        (lambda e: e.update(compare="csv"), 4),
        (lambda e: write_coo([*SQUARE, (0, 0, 1)]), 2),
        (lambda e: e["instances"][0].update(sense="max"), 2),
        (lambda e: e["instances"][0].update(unit=0.5), 2),
        (lambda e: e["instances"][1]["generate"].update(field=False), 2),
        (lambda e: write("start", "1 1 1 -1\n"), 3),
        (lambda e: e["solve"][0].update(rounds=3), 1),
        (lambda e: e["solve"][0].update(time_limit=1), 1),
        (lambda e: e["solve"][0].update(target=0), 1),
        (lambda e: e["solve"][0].update(threads=2), 1),
        (lambda e: e["solve"][0].update(transform="quantize"), 1),
        (lambda e: e.update(seed=1), 0),
        (lambda e: e.update(transform="quantize"), 0),
    ],
)
def test_a_run_is_named_by_what_determines_it(change, still_stored):
    content = base()
    experiment(content)
    change(content)
    assert stored_count(content) == still_stored


def test_failed_and_skipped_runs_are_repeated():
    content = {
        "instances": {"files": str(write_coo([(0, 1, 1), (0, 4, 1), (1, 4, 1)]))},
        "solve": ["selby", probe("fail")],
    }
    experiment(content, status=1)
    assert len(list(RECORDS.iterdir())) == 2
    assert "2 runs" in experiment(content, status=1).err


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "",
        lambda text: text.replace('"objective": -', '"objective": -1', 1),
        lambda text: text.replace('"0": ', '"00": '),
    ],
)
def test_a_damaged_record_is_named_and_run_again(damage):
    before = experiment(base(), "--json").records
    path = next(RECORDS.iterdir())
    path.write_text(damage(path.read_text()))
    done = experiment(base(), "--json")
    assert f"{path} is not used: it is damaged" in done.err and "3 already stored" in done.err
    assert [r["state"] for r in done.records] == [r["state"] for r in before]


def test_a_record_file_is_three_lines_of_json():
    (record,) = experiment({**base(), "solve": base()["solve"][1]}, "--json").records
    header, summary, states = map(json.loads, next(RECORDS.iterdir()).read_text().splitlines())
    assert (
        header["store_format"] == 1 and {**summary, **states} == record and "state" not in summary
    )


def test_a_record_of_a_later_store_format_is_named():
    experiment(base())
    path = next(RECORDS.iterdir())
    path.write_text(path.read_text().replace('"store_format": 1', '"store_format": 2', 1))
    assert f"{path} is not used: it is from a later release" in experiment(base()).err


@pytest.mark.parametrize(
    "weight", ["2368.2", "1.4142135623730951", "1e-100", "1.5e+100", "39000000000000019"]
)
def test_numbers_have_their_shortest_digits_and_texts_stay_as_they_are(weight):
    name = 'a\\"0.10000000000000001, 1e3\\'
    content = {
        "instances": {"files": str(write_coo([(0, 1, weight)]))},
        "solve": {"use": "anneal", "as": name, "samples": 1},
    }
    done = experiment(content, "--json")
    assert f'"objective": -{weight}, "bound"' in done.out
    assert f'"objective": -{weight}, "count"' in done.out and done.records[0]["solver"] == name


def test_a_record_that_cannot_be_stored_is_still_printed():
    experiment(base())
    path = next(RECORDS.iterdir())
    path.unlink()
    path.mkdir()
    done = experiment(base(), "--json", status=1)
    assert "cannot write the file" in done.err and len(done.records) == 4
    assert not list(RECORDS.glob(".partial*"))
