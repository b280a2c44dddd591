"""The keys that the host owns, and what passes through transforms."""

import json
import random
from pathlib import Path

import pytest

from tests.support.problems import (
    SQUARE,
    TRAP,
    all_states,
    experiment,
    objective,
    optimum,
    probe,
    random_terms,
    steps,
    write,
    write_coo,
)


def test_the_record_has_the_documented_fields():
    (record,) = steps("selby")
    expected = {
        "set": "files",
        "instance": "problem",
        "solver": "selby",
        "repeat": 0,
        "seed": 4711,
        "problem": "ising",
        "sense": "min",
        "status": "feasible",
        "objective": -4.5,
        "bound": None,
        "energy": -4.5,
        "store_format": 1,
    }
    assert expected.items() <= record.items()
    assert 0 < record["seconds_to_best"] <= record["seconds"] and record["cpu_seconds"] > 0
    assert record["trace"][-1] == {
        "seconds": record["seconds_to_best"],
        "objective": -4.5,
        "bound": None,
    }
    assert record["environment"]["cpu"] and record["step"]["version"]


def test_decimal_weights_print_as_decimals():
    write_coo([(0, 0, 0.1), (8, 8, 0.2), (16, 16, 2367.9)])
    assert (
        '"objective": -2368.2,'
        in experiment("{instances: {files: problem.coo}, solve: selby}", "--json").out
    )


def test_the_solver_gets_its_keys():
    keys = {
        "threads": 3,
        "time_limit": "2m",
        "memory_limit": "1G",
        "seed": 0,
        "target": -9,
        "tolerance": 0.25,
    }
    (record,) = steps(probe("echo", **keys))
    assert 100 < record["statistics"].pop("time_limit") <= 120
    expected = {
        "threads": 3,
        "memory_limit": 1 << 30,
        "seed": 0,
        "target": -9,
        "tolerance": 0.25,
        "nested": {"list": [0.1, True]},
    }
    assert expected.items() <= record["statistics"].items()


def test_labels_sets_grids_and_repeats():
    content = {
        "seed": 7,
        "instances": [{"set": name, "generate": {"use": "mgw", "size": 1}} for name in "ab"],
        "solve": [
            probe("echo", sets="b", repeat=3),
            probe("echo", sets=["b"]),
            {
                "use": "selby",
                "as": "s",
                "sets": ["a"],
                "grid": {"variant": ["fast", "paper"], "rounds": [1, 2]},
            },
        ],
    }
    records = experiment(content, "--json").records
    grid = [
        f"s[variant={variant},rounds={rounds}]"
        for variant in ("fast", "paper")
        for rounds in (1, 2)
    ]
    assert [(r["set"], r["solver"]) for r in records] == [("a", label) for label in grid] + [
        ("b", "probe")
    ] * 3 + [("b", "probe#2")]
    assert [r["statistics"]["rounds"] for r in records[:4]] == [1, 2, 1, 2]
    seeds = [r["statistics"]["seed"] for r in records[4:7]]
    assert seeds == [r["seed"] for r in records[4:7]] and seeds[0] == 7 and len(set(seeds)) == 3


@pytest.mark.parametrize(
    ("keys", "stopped_by"),
    [
        ({"target": 4.5}, "target"),
        ({"target": 4.49}, "time_limit"),
        ({"target": 4.4, "tolerance": 0.1}, "target"),
    ],
)
def test_a_target_stops_the_run(keys, stopped_by):
    (record,) = steps(probe("wait", time_limit=0.2, **keys))
    assert (record["stopped_by"], record["target"]) == (stopped_by, keys["target"])


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize(
    ("sense", "known", "target"),
    [("min", -1, -4.5), ("min", -9, -9), ("max", 1, 4.5), ("max", 9, 9)],
)
def test_best_known_is_the_best_of_earlier_steps_and_the_table(jobs, sense, known, target):
    write_coo(SQUARE, "data/p.coo")
    write(
        "data/values.tsv",
        f"file\tobjective\tstatus\tsource\np.coo\t{known}\tbest-known\tsome words, here\n",
    )
    content = {
        "instances": {"files": "data/*.coo", "known": "data/values.tsv", "sense": sense},
        "solve": [{"use": "selby", "time_limit": 0.1}, probe("echo", target="best-known")],
    }
    done = experiment(content, "--json", "--jobs", jobs)
    assert done.records[1]["target"] == target
    assert ("beats the known value" in done.err) == (known != target)


@pytest.mark.parametrize(
    "table",
    [
        "file,energy\nproblem.coo,-4.5\n",
        "\ufeffResults\r\nStatus;Note;File;Objective\r\nproved;;./problem.coo;-4,5\r\n",
        'file objective\n"problem.coo" -4.5\nabsent.coo 3\n',
    ],
)
def test_known_tables_as_people_save_them(table):
    write("known.csv", table)
    content = {
        "instances": {"files": str(write_coo(SQUARE)), "known": "known.csv"},
        "solve": probe("echo", target="best-known"),
    }
    assert experiment(content, "--json").records[0]["target"] == -4.5


def test_a_bad_known_table_is_refused():
    write("known.tsv", "file\tobjective\nproblem.coo\tlow\n")
    content = {"instances": {"files": str(write_coo(SQUARE)), "known": "known.tsv"}}
    assert "known.tsv:2:13: 'low' is not a number" in experiment(content, status=2).err


@pytest.mark.parametrize(
    "content",
    [
        '{"0": -1, "1": -1, "4": 1, "5": 1}',
        '{"objective": 0, "state": {"0": -1, "1": -1, "4": 1, "5": 1}}',
        "[-1, -1, 1, 1]",
        "qubit,spin\n5,1\n4,+1\n0,-1\n1,-1\n",
        "spin;note;label\n1;a b;5\n1;;4\n-1;;0\n-1;;1\n",
        "-1 -1 1 1\n",
        "-1\n-1\n1\n1\n",
    ],
)
def test_a_start_state_reaches_the_solver_and_counts(content):
    write("start", content)
    (record,) = steps(probe("echo", start="start"))
    assert (record["statistics"]["start"], record["objective"]) == (-1, -4.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1\n1 1\n4 1\n", "the variable '5' has no value"),
        ("0 1\n9 1\n", "start:2:1: the problem has no variable '9'"),
        ("0 1\n0 1\n", "start:2:1: the variable '0' is given twice"),
        ("1 0 1 1\n", "start:1:3: the variable '1' must be -1 or 1"),
        ("{", "not valid JSON"),
    ],
)
def test_a_start_state_that_does_not_fit_is_refused(content, message):
    write("start", content)
    content = {
        "instances": {"files": str(write_coo(SQUARE))},
        "solve": {"use": "selby", "start": "start"},
    }
    assert message in experiment(content, status=2).err


@pytest.mark.parametrize("variant", ["fast", "paper"])
def test_selby_improves_on_a_long_start_state(variant):
    """One round after another beats either alone."""
    rng = random.Random(1)
    terms = random_terms(rng, (20, 20), lambda: rng.randint(-99, 99), fields=False)
    short = {"use": "selby", "variant": variant, "rounds": 1, "width": 1}
    rough, alone = steps({**short, "seed": 5}, short, terms=terms)
    write("start", " ".join(map(str, rough["state"].values())))
    (started,) = steps({**short, "start": "start"}, terms=terms)
    assert started["trace"][0]["objective"] == rough["objective"]
    assert started["objective"] < min(rough["objective"], alone["objective"])


@pytest.mark.parametrize(
    ("keys", "status", "bound"),
    [
        ({"bound": -2.49}, "optimal", -1.5),  # less than the step of 1 below
        ({"bound": -2.5}, "feasible", -2.5),
        ({"bound": -2.4999999999}, "feasible", -2.5),
        ({"bound": -3.8}, "feasible", -3.5),
        ({"bound": -3.5, "tolerance": 2}, "optimal", -3.5),
    ],
)
def test_optimal_needs_a_bound_within_the_step_or_the_tolerance(keys, status, bound):
    (record,) = steps(probe("claim", **keys), terms=TRAP)
    assert (record["status"], record["bound"], record.get("tolerance")) == (
        status,
        bound,
        keys.get("tolerance"),
    )


def test_without_a_unit_the_record_states_its_tolerance():
    (record,) = steps(probe("exact"), terms=[(0, 4, 1e20), (0, 0, 1e-20)])
    assert (record["status"], record["tolerance"]) == ("optimal", pytest.approx(1e9))


def test_a_samplers_record_has_a_histogram():
    (record,) = steps(probe("sample"))
    values = [objective(SQUARE, state) for state in all_states(SQUARE)]
    assert record["histogram"] == [
        [value, 2 * values.count(value)] for value in sorted(set(values))
    ]
    assert record["reads"] == 32 and record["seconds_per_read"] == pytest.approx(
        record["seconds"] / 32, abs=1e-6
    )


@pytest.mark.parametrize("split", [False, True])
def test_states_and_bounds_pass_a_transform_that_keeps_the_optimum(split):
    rng = random.Random(1)
    mirror = {"use": "mirror", "split": split}
    for _ in range(25):
        terms = [
            (rng.randrange(8), rng.randrange(8), rng.randint(-9, 9) / 10)
            for _ in range(rng.randint(1, 7))
        ]
        records = steps(
            probe("exact", transform=mirror),
            probe("exact", transform=[mirror, mirror]),
            terms=terms,
        )
        for record in records:
            assert objective(terms, record["state"]) == optimum(terms)
            assert (record["status"], record["bound"]) == ("optimal", float(optimum(terms)))


def test_targets_and_starts_are_carried_into_a_private_transform():
    write("start", json.dumps([1, 1, 1, 1, -1]))
    terms = [*SQUARE, (9, 9, 2)]
    exact, lossy = steps(
        *(
            probe("echo", transform=name, target=-6.5, start="start")
            for name in ("mirror", "quantize")
        ),
        terms=terms,
    )
    assert (exact["statistics"]["target"], exact["statistics"]["start"]) == (-13.5, -1)
    assert (lossy["statistics"]["target"], lossy["statistics"]["start"]) == (None, 1)


def test_no_bound_passes_a_private_quantize():
    (record,) = steps(probe("exact", transform={"use": "quantize", "gamma": 1}))
    assert (record["status"], record["bound"]) == ("feasible", None)
    assert record["objective"] == objective(SQUARE, record["state"])
    assert "original" not in record and record["transforms"][0]["private"]


@pytest.mark.parametrize(("transform", "target"), [("mirror", -13.5), ("quantize", None)])
def test_known_values_pass_only_a_transform_that_keeps_the_optimum(transform, target):
    write("known.tsv", "file\tobjective\nproblem.coo\t-4.5\n")
    content = {
        "instances": {"files": str(write_coo(SQUARE)), "known": "known.tsv"},
        "transform": transform,
        "solve": probe("exact", target="best-known"),
    }
    (record,) = experiment(content, "--json").records
    assert record.get("target") == target
    assert record["original"]["objective"] == objective(SQUARE, record["original"]["state"]) == -4.5


def test_a_solver_can_run_another():
    exact, heuristic = steps(
        probe("inner", step="{use: probe, transform: mirror}"),
        probe("inner", step="{use: selby, rounds: 3}"),
    )
    assert (exact["status"], exact["statistics"]["is_optimal"], exact["statistics"]["energy"]) == (
        "optimal",
        1,
        -4.5,
    )
    assert (heuristic["objective"], heuristic["statistics"]["selby"]["rounds"]) == (-4.5, 3)
    (record,) = steps(probe("inner", step="selbi"), status=1)
    assert "did you mean 'selby'?" in record["message"]


def test_an_attached_file_stays_in_the_store():
    (record,) = steps(probe("echo"))
    path = Path("results/e", record["files"]["../note.txt"]).resolve()
    assert (
        path.read_text() == "attached" and path.parent.parent == Path("results/e/records").resolve()
    )
