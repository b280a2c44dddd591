"""The solver replay."""

import csv
import json
import math
import random
from collections import Counter
from pathlib import Path

import pytest

from tests.support.problems import experiment, objective, write, write_coo
from tests.support.program import DATA, run, solve
from tests.support.reports import csv_rows

needs_data = pytest.mark.skipif(not DATA.exists(), reason="no recordings")
TRIANGLE = [("a", "b", 1), ("b", "c", 2), ("a", "c", -1), ("a", "a", 0.5)]
HISTOGRAM = [[-3.5, 7], [2.5, 3]]


def replay(content, terms=TRIANGLE, status=0, flags=()):
    words = ["--json", "--solver", "replay", "-o", f"file={write('run', content)}", *flags]
    return run(*words, write_coo(terms), status=status)


@needs_data
def test_the_2000q_runs_have_their_published_hits():
    folder = DATA / "annealer-runs"
    table = csv.DictReader((folder / "t99.tsv").read_text().splitlines(), delimiter="\t")
    rows = [row for row in table if row["run"].startswith("2000q")]
    assert len(rows) == 4
    for row in rows:
        (record,) = solve(folder / row["instance"], solver="replay", file=folder / row["run"])
        assert (record["reads"], record["histogram"][0]) == (
            int(row["reads"]),
            [-52, int(row["hits"])],
        )
        assert record["seconds_per_read"] == pytest.approx(1e-6 * float(row["anneal_us"]))
        access = record["statistics"]["access_seconds_per_read"]
        assert access == pytest.approx(1e-6 * float(row["t99_access_us"]), rel=1e-5)
        assert record["statistics"]["energy_mismatches"] == 0


@needs_data
@pytest.mark.parametrize(
    "job", sorted(DATA.glob("sapi/*/*/decoded.json")), ids=lambda p: p.parent.name
)
def test_recorded_answers_have_their_energies(job):
    decoded = json.loads(job.read_text())
    terms = [(q, q, h) for q, h in decoded["linear"]] + decoded["quadratic"]
    path = write_coo(terms, vartype="SPIN" if decoded["type"] == "ising" else "BINARY")
    (record,) = solve(path, solver="replay", file=job.parent / "3-answer.json")
    expected = Counter()
    for energy, count in zip(decoded["energies"], decoded["num_occurrences"], strict=True):
        expected[energy] += count
    assert (dict(record["histogram"]), record["statistics"]["energy_mismatches"]) == (expected, 0)


def wide_problem():
    rng, labels = random.Random(1), [f"v{i}" for i in range(35)] + list(range(35))
    terms = [(*rng.sample(labels, 2), rng.randint(1, 9)) for _ in range(150)]
    states = [{label: rng.choice([-1, 1]) for label in labels} for _ in range(5)]
    terms += [(label, label, 1) for label in labels]
    energies = [int(objective(terms, {str(k): v for k, v in s.items()})) for s in states]
    return terms, states, energies


@pytest.mark.parametrize("is_packed", [True, False])
def test_dimods_sample_sets_are_read(is_packed):
    dimod = pytest.importorskip("dimod")
    terms, states, energies = wide_problem()
    samples = dimod.SampleSet.from_samples(states, "SPIN", energies, num_occurrences=[4] * 5)
    done = replay(json.dumps(samples.to_serializable(pack_samples=is_packed)), terms)
    assert done.records[0]["histogram"] == [[energy, 4] for energy in sorted(energies)]
    assert "warning" not in done.err


@pytest.mark.parametrize("separator", [",", ";", "\t", ", "])
def test_a_wide_table_with_an_index_is_read(separator):
    terms, states, energies = wide_problem()
    rows = [["index", *states[0], "energy", "num_occurrences"]]
    rows += [[i, *states[i].values(), energies[i], 2] for i in range(5)]
    done = replay("".join(separator.join(map(str, row)) + "\n" for row in rows), terms)
    assert done.records[0]["histogram"] == [[energy, 2] for energy in sorted(energies)]
    assert "warning" not in done.err


@pytest.mark.parametrize(
    "content",
    [
        "c,b,a,count\n1,-1,1,7\n1,1,1,3\n",
        ",a,b,c,chain_break_fraction,energy,num_occurrences\n0,1,-1,1,0.0,-3.5,7\n1,1,1,1,0.1,2.5,3\n",
        "\ufeffMy run\r\n\r\na;b;c;Energy;Count\r\n1;0;1;-3,5;7\r\n1;1;1;2,5;3\r\n",
        "state,count\n101,7\n+++,1\n111,2\n000,0\n",
        'count,sample\n7,"[1, -1, 1]"\n3,"1 1 1"\n',
        "# no header\n1 -1 1 7\n1 1 1 3\n",
        "101,7\n111,3\n",
        ",a,b,c,count\n,1,-1,1,7\n,1,1,1,3\n",
        "a,b,c,free,energy,count\n1,-1,1,1,-3.5,7\n1,1,1,-1,2.5,3\n",
    ],
)
def test_tables_as_people_save_them_are_read(content):
    done = replay(content)
    assert (done.records[0]["histogram"], "warning" in done.err) == (HISTOGRAM, False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "a,b,c,energy,count\n1,-1,1,-99,7\n1,1,1,2.5,3\n",
            "run:2:1: a state has the value -3.5, not the recorded -99",
        ),
        ("a,b,c,d,count\n1,-1,1,1,7\n1,1,1,1,3\n", "run:2:1: 'd' is neither a variable"),
        ("state,count,run\n101,7,0\n111,3,0\n", "run:2:1: 'run' is neither a variable"),
    ],
)
def test_what_may_be_another_problems_run_is_taken_only_on_request(content, message):
    said = replay(content, status=1).records[0]["message"]
    assert message in said and "lenient: true" in said
    (record,) = replay(content, flags=("-o", "lenient=true")).records
    assert record["histogram"] == HISTOGRAM
    assert record["statistics"]["energy_mismatches"] == ("energy" in content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,count\n1,1,7\n", "run:1:1: the states lack the variable 'c'"),
        ("a,b,c\n1,2,1\n", "run:2:3: the value of 'b' must be"),
        ("a,b,c,count\n1,1,1\n", "run:2:1: the row has 3 values, not 4"),
        ("a,b,c,count\n1,1,1,2.5\n", "run:2:1: a count must be a whole number"),
        ("a;b;c;count\n1;1;1;1.000\n", "run:2:7: write a count with its digits alone"),
        ("state\n1011\n", "run:2:1: the state has 4 values"),
        ("a,b,c,energy,times\n1,1,1,2.5,3\n", "run:1:1: 'times' is neither a variable"),
        ("a,b,c\n", "run: the file holds no samples"),
        ('{"other": [1]}', "run: the file holds no samples"),
        ('{"sample_data": [\n', "run:2:"),
    ],
)
def test_a_bad_recording_is_refused(content, message):
    assert message in replay(content, status=1).records[0]["message"]


def test_files_go_to_instances_by_name_and_count_for_the_run():
    for name in ("p1", "p10", "p2"):
        write_coo(TRIANGLE, f"{name}.coo")
    for name, count in {"p1-a": 1, "p1-b": 2, "p10": 4}.items():
        write(f"{name}.csv", f"101,{count}\n")
    plan = {
        "instances": {"files": "*.coo"},
        "solve": {"use": "replay", "file": "*.csv", "by_name": True},
    }
    assert [r.get("reads") for r in experiment(plan, "--json").records] == [3, 4, None]
    write("p10.csv", "101,5\n")
    assert [r.get("reads") for r in experiment(plan, "--json").records] == [3, 5, None]


def test_the_time_to_read_a_file_never_passes_for_the_machines():
    timing = {"qpu_access_time": 1000, "qpu_anneal_time_per_sample": 5}
    solutions = [{"solution": [-1, 1, -1], "num_occurrences": 10}]
    write(
        "timed.json",
        json.dumps({"variable_ids": [0, 1, 2], "solutions": solutions, "timing": timing}),
    )
    write("numbered.csv", "0,1,2,count\n-1,1,-1,30\n")
    numbered = [("abc".index(u), "abc".index(v), weight) for u, v, weight in TRIANGLE]
    given = {"read_time": "20us", "access_time": "1ms"}
    files = [
        {"file": "numbered.csv"},
        {"file": "numbered.csv", **given},
        {"file": ["numbered.csv", "timed.json"], "lenient": True},
    ]
    content = {
        "instances": {"files": str(write_coo(numbered))},
        "solve": [{"use": "replay", **keys} for keys in files],
    }
    for time, expected in (
        ("anneal", ["", "0.00002", "0.000005"]),
        ("access", ["", "0.001", "0.0001"]),
    ):
        step = {"use": "tts", "by": "instance", "time": time, "format": "csv"}
        assert [
            row["T99"] for row in csv_rows(experiment({**content, "compare": step}).out)
        ] == expected
    content["solve"][2]["lenient"] = False
    assert "only 10 of the 40 reads have timing" in experiment(content, status=1).err


@pytest.mark.parametrize(("dtype", "order"), [("i1", "C"), ("<f4", "F"), (">i8", "C"), ("?", "C")])
def test_numpys_arrays_are_read(dtype, order):
    numpy = pytest.importorskip("numpy")
    rows = numpy.random.default_rng(1).integers(0, 2, (12, 3))
    numpy.save("s.npy", (rows if dtype == "?" else 2 * rows - 1).astype(dtype, order=order))
    for labels in (["a", "b", "c"], [0, 1, 2], [1, 2, 3]):
        terms = [(labels["abc".index(u)], labels["abc".index(v)], w) for u, v, w in TRIANGLE]
        states = (dict(zip(map(str, labels), 2 * row - 1, strict=True)) for row in rows)
        (record,) = replay(Path("s.npy").read_bytes(), terms).records
        assert dict(record["histogram"]) == Counter(objective(terms, state) for state in states)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[1, 1]], "2 values, and the problem 3"),
        ([[1, 1, 1, 1]], "4 values, and the problem 3"),
        ([[1, 1, 1], [1, 0.5, 1]], "row 1: the value of 'b'"),
        ([[[1, 1, 1]]], "3 axes"),
    ],
)
def test_an_array_that_does_not_fit_is_refused(rows, cause):
    pytest.importorskip("numpy").save("s.npy", rows)
    assert cause in replay(Path("s.npy").read_bytes(), status=1).err


@pytest.mark.filterwarnings("ignore:Setting a new column")
@pytest.mark.parametrize(
    "labels",
    [
        [(row, column) for row in range(6) for column in range(7)],
        [("x", 1), ("it's", -2), ("y", 2, 3), ("z",)],
        [("x", 1), ("y", (2, "é")), "z", 4],
    ],
)
def test_dimods_tables_with_tuple_labels_are_read(labels):
    dimod, _ = pytest.importorskip("dimod"), pytest.importorskip("pandas")
    model = dimod.BQM({label: 1 + k for k, label in enumerate(labels)}, {}, 0, "SPIN")
    samples = dimod.RandomSampler().sample(model, num_reads=6, seed=1)
    problem = write("p.json", json.dumps(model.to_serializable()))
    frame = samples.to_pandas_dataframe()
    tables = [
        frame.to_csv(),
        frame.to_csv(index=False),
        frame.to_csv(sep=";", lineterminator="\r\n"),
    ]
    for table in [*tables, samples.to_pandas_dataframe(sample_column=True).to_csv()]:
        (record,) = solve(problem, solver="replay", file=write("s.csv", table))
        assert dict(record["histogram"]) == Counter(samples.record.energy.tolist())


@pytest.mark.parametrize(
    "table",
    [
        "\ta\tb\tc\tcount\n0\t-1\t1\t-1\t3\n",
        '"","a","b","c","count"\n"0","-1","1","-1","3"\n',
        "\ta\tb\tc\tcount\n\t-1\t1\t-1\t3\n",
    ],
)
def test_an_index_without_a_heading_is_told_from_an_indentation(table):
    assert replay(table).records[0]["histogram"] == [[-4.5, 3]]


def test_a_grid_over_files_carries_a_number():
    sets, files = {}, {}
    for size in (3, 4, 5):
        path = write_coo([(v, v, 1) for v in range(size)], f"l{size}/p{size}.coo")
        sets[size] = {"files": str(path)}
        for time, hits in (("1us", 1), ("10us", 60), ("1ms", 90)):
            write(
                f"{time}/p{size}.csv",
                f"state,count\n{'-' * size},{hits}\n{'+' * size},{100 - hits}\n",
            )
            files[time] = {"file": f"{time}/*.csv"}
    content = {
        "instances": {"set": "l", "grid": {"size": sets}},
        "solve": ["auto", {"use": "replay", "by_name": True, "grid": {"read_time": files}}],
        "compare": {"use": "scaling", "format": "csv", "leave_out": "auto"},
    }
    rows = csv_rows(experiment(content).out)
    assert [(row["variables"], row["best setting"], row["edge"]) for row in rows] == [
        (size, "read_time=10us", "") for size in "345"
    ]
    assert float(rows[0]["median T99"]) == pytest.approx(1e-5 * math.log(0.01) / math.log(0.4))
    content["solve"][1]["grid"] = {"chains": {"0.5": files["1us"]}}
    assert experiment(content, "--json").records[1]["solver"] == "replay[chains=0.5]"


LOG = "parameters:\n  reads - 9\n\nBQP_SOLUTION, 3, 3, {}\nBQP_DATA, 3, 3, -4.5\n"


def test_a_solver_log_gives_its_best_state_and_its_time():
    (record,) = replay(LOG.format("-4.500000, 0.25, -1, 1, -1")).records
    assert (record["histogram"], record["state"]) == ([[-4.5, 1]], {"a": -1, "b": 1, "c": -1})
    assert record["statistics"]["access_seconds_per_read"] == 0.25


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-4.5, 0.25, -1, 1", "the state has 2 values, and the problem 3"),
        ("-4.5, 0.25, -1, 1, -1, 1", "the state has 4 values"),
        ("-4.5, 0.25, -1, 1, 2", "must be -1, 0 or 1"),
        ("-4.5, 0.25, -1, up, -1", "'up' is no value"),
        ("-3.5, 0.25, -1, 1, -1", "not the recorded -3.5"),
        ("-4.5, soon, -1, 1, -1", "soon"),
    ],
)
def test_a_faulty_solver_log_is_refused_with_its_line(line, cause):
    message = replay(LOG.format(line), status=1).records[0]["message"]
    assert message.startswith("run:4:") and cause in message
