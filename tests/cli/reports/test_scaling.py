"""tests/plugins/scaling has the coverage of the intervals."""

import math
import statistics
from collections import defaultdict
from pathlib import Path

import pytest

from tests.support.problems import experiment, write, write_coo
from tests.support.program import FAULTS, run
from tests.support.reports import csv_rows, text_tables

# The problems have n equal fields, whose size is their hardness. With reads of t microseconds, T99
# is 10 hardness (t^2 + best^2) / 2t, where best = 2^sqrt(n). Past `reach` there is no hit.
SAMPLER = r"""!/^#/ { n++; hardness = -$3; up = up " 1"; down = down " -1" }
END { best = 2 ^ sqrt(n); t99 = 10 * hardness * (t * t + best * best) / (2 * t)
      hits = n * hardness > reach ? 0 : int(1e6 * (1 - 0.01 ^ (t / t99)))
      if (hits) print "sample", hits, up
      print "sample", 1e6 - hits, down; print "read_time", t / 1e6
      print "statistic access_seconds_per_read", t / 1e3 }"""
SIDES, HARDNESSES = (2, 3, 4, 5), (0.5, 0.75, 1, 1.5, 2)
FIGURE = Path("results/e/plots/scaling.svg")


def made_up(lengths, sides=SIDES, hardnesses=HARDNESSES, reach=1000):
    for side in sides:
        for hardness in hardnesses:
            fields = [(i, i, -hardness) for i in range(side * side)]
            write_coo(fields, f"in/{side}-{hardness}.coo")
    command = ["awk", "-v", "t={time_limit}", "-v", f"reach={reach}", SAMPLER]
    step = {"use": "exec", "as": "made", "command": command, "grid": {"time_limit": lengths}}
    names = "".join(
        f"{path} {-(int(path.name[0]) ** 2) * float(path.stem[2:])} proved\n"
        for path in Path("in").iterdir()
    )
    write("known.txt", f"file objective status\n{names}")
    return {"instances": {"files": "in/*.coo", "known": "known.txt"}, "solve": step}


def scaling(content, **options):
    done = experiment({**content, "compare": {"use": "scaling", "format": "csv", **options}})
    return csv_rows(done.out), done.err


def column(rows, name):
    return [row[name] for row in rows]


def numbers(rows, name):
    return [float(row[name]) for row in rows]


@pytest.mark.lengthy
def test_it_finds_the_best_settings_and_the_exponent():
    content = made_up([2, 4, 8, 16, 32, 64])
    rows, err = scaling(content, model="sqrt-n")
    assert column(rows, "best setting") == [f"time_limit={2**side}" for side in SIDES]
    assert numbers(rows, "median T99") == pytest.approx([1e-5 * 2**side for side in SIDES], 1e-4)
    for end, hardness in (("low", 0.5), ("high", 2)):
        assert numbers(rows, end) == pytest.approx([hardness * 1e-5 * 2**s for s in SIDES], 1e-4)
    fit = rows[0]
    assert [float(fit["a"]), float(fit["exponent b"])] == pytest.approx([-5, math.log10(2)], 1e-4)
    assert float(fit["b low"]) < math.log10(2) < float(fit["b high"])
    assert [fit[key] for key in ("goal", "time", "caveats", "edge")] == ["optimum", "reads", "", ""]
    assert "warning" not in err and scaling(content, model="sqrt-n")[0] == rows

    drawn = csv_rows(FIGURE.with_suffix(".csv").read_text())
    for series in ("fit", "best setting"):
        times = numbers([row for row in drawn if row["series"] == series], "T99")
        assert times == pytest.approx(numbers(rows, "median T99"), 1e-4)

    for options, model, x, sides in (
        ({"model": "n"}, "10^(a + b n)", float, SIDES),
        ({"model": "n", "fit_from": 9}, "10^(a + b n)", float, SIDES[1:]),
        ({"within_percent": 1}, "10^a n^b", math.log10, SIDES),
    ):
        fit = scaling(content, **options)[0][0]
        line = statistics.linear_regression(
            [x(s * s) for s in sides], [math.log10(2**s) for s in sides]
        )
        assert (fit["model"], float(fit["exponent b"])) == (model, pytest.approx(line.slope, 1e-4))
    fit = scaling(content, model="sqrt-n", time="access")[0][0]
    assert (fit["time"], float(fit["a"])) == ("access", pytest.approx(-2, 1e-4))


def test_a_best_setting_at_the_edge_is_marked_everywhere():
    rows, err = scaling(made_up([4, 8, 16]))
    assert column(rows, "edge") == ["lowest time_limit", "", *["highest time_limit"] * 2]
    assert rows[0]["caveats"] == "edge"
    assert "3 of 4 sizes" in err and "for 25 variables, try time_limit above 16" in err
    drawn = [row for row in csv_rows(FIGURE.with_suffix(".csv").read_text()) if row["remark"]]
    assert column(drawn, "variables") == ["4", "16", "25"] and "upper bound" in FIGURE.read_text()


def test_a_size_that_is_not_reached_is_shown_and_not_fitted():
    rows, _ = scaling(made_up([4, 8, 16], reach=24), model="sqrt-n")
    last = rows[-1]
    assert column(rows, "reached") == ["5", "5", "4", "2"]
    assert (last["median T99"], last["best setting"], last["sizes"]) == ("inf", "", "3")
    assert float(last["exponent b"]) == pytest.approx(math.log10(2), 1e-4)
    assert last["b high"] == "inf" and "unreached, few hits" in last["caveats"]
    assert 0 < float(last["low"]) < math.inf


@pytest.mark.parametrize(
    ("keys", "caveat", "has_exponent"),
    [({"sides": (2, 3)}, "few sizes", False), ({"hardnesses": (1, 2)}, "few instances", True)],
)
def test_too_little_data_gives_no_interval(keys, caveat, has_exponent):
    content = made_up([8], **keys)
    row = scaling(content)[0][0]
    assert (row["caveats"], row["b low"], row["b high"]) == (f"one setting, {caveat}", "", "")
    assert bool(row["exponent b"]) == has_exponent and bool(row["low"]) != has_exponent
    assert f'"{caveat}": ' in experiment({**content, "compare": "scaling"}).out


def test_it_takes_the_least_of_the_medians_of_tts():
    content = {
        "instances": {"set": "s", "generate": "mgw", "grid": {"size": [1, 2, 3]}, "count": 5},
        "solve": [
            "selby-exact",
            {"use": "selby", "target": "best-known", "time_limit": 1, "repeat": 3},
            {"use": "anneal", "reads": 32, "grid": {"sweeps": [3, 30, 300]}},
        ],
    }
    medians = defaultdict(list)
    for row in csv_rows(experiment({**content, "compare": {"use": "tts", "format": "csv"}}).out):
        medians[row["solver"].split("[")[0], f"C{row['set'][-2]}"].append(float(row["median T99"]))
    rows, _ = scaling(content)
    assert {(row["solver"], row["graph"]): float(row["median T99"]) for row in rows} == {
        key: min(values) for key, values in medians.items()
    }
    assert column(rows[::3], "time") == ["runs", "runs", "reads"]
    assert set(column(rows, "model")) == {"10^(a + b sqrt n)"}

    done = experiment({**content, "compare": ["verify", "scaling", "html"]})
    assert "Every goal is a proved optimum." in done.out
    assert Path("results/e/plots/s/scaling.svg").read_text() == FIGURE.read_text()
    assert FIGURE.read_text() in Path("results/e/report.html").read_text()
    unproved = {**content, "solve": content["solve"][2], "compare": "scaling"}
    out = experiment(unproved).out
    assert text_tables(out.rpartition("\n\n")[0])[1][0]["goal"] == "best known"
    assert "hollow" in FIGURE.read_text() and "filled" not in FIGURE.read_text()


def mgw(name, size=None, **keys):
    options = {"size": size} if size else {}
    return {"set": name, "generate": {"use": "mgw", **options, **keys.pop("options", {})}, **keys}


def files(name, *counts):
    for count in counts:
        write_coo([(f"v{i}", f"v{i}", 1) for i in range(count)], f"{name}/{count}.coo")
    return {"set": name, "files": f"{name}/*.coo"}


def sizes_by_family(sets, **options):
    rows, err = scaling({"instances": sets, "solve": {"use": "anneal", "reads": 1}}, **options)
    families = defaultdict(list)
    for row in rows:
        families[row["family"]].append(f"{row['instances']}x{row['variables']}")
    return {name: " ".join(sizes) for name, sizes in families.items()}, err


def test_generated_sets_make_families():
    sets = [
        mgw("a", grid={"extra_faults": [0, 1], "size": [2, 1]}),
        mgw("b", grid={"size": [1, 2], "seed": [1, 2]}),
        mgw("b", 3),
        mgw("small", 1, count=2),
        mgw("faulty", 3, options={"extra_faults": 1}),
        mgw("large", 2),
    ]
    assert sizes_by_family(sets)[0] == {
        "a[extra_faults=0]": "1x8 1x32",
        "a[extra_faults=1]": "1x7 1x31",
        "b": "2x8 2x32 1x72",
        "small to large": "2x8 1x32",
        "faulty": "1x71",
    }


def test_sets_of_files_make_families():
    sets = [files("mixed", 9, 100, 102, 200), files("n10", 10), files("n20", 20)]
    assert sizes_by_family([*sets, files("ran1", 30), files("ran7", 30)])[0] == {
        "mixed": "1x9 2x101 1x200",
        "n10 to n20": "1x10 1x20",
        "ran1": "1x30",
        "ran7": "1x30",
    }


def test_dense_problems_are_fitted_against_n():
    for count in (20, 30):
        write_coo([(u, v, 1) for u in range(count) for v in range(u)], f"{count}.coo")
    rows, _ = scaling({"instances": {"files": "*.coo"}, "solve": {"use": "anneal", "reads": 1}})
    assert column(rows, "model") == ["10^(a + b n)"] * 2


def test_the_user_can_say_what_a_family_is():
    sets = [files("small", 10), files("large", 20)]
    assert "no family has several sizes" in sizes_by_family(sets)[1]
    assert sizes_by_family(sets, one_family=True)[0] == {"all sets": "1x10 1x20"}
    faults = mgw("a", 2, grid={"extra_faults": [0, 10]})
    assert sizes_by_family(faults, size_key="extra_faults")[0] == {"a": "1x22 1x32"}


def test_a_solver_without_a_curve_gets_a_warning_unless_it_is_left_out():
    cliques = {"generate": {"use": "glass", "topology": "complete"}, "grid": {"size": [5, 6]}}
    content = {"instances": cliques, "solve": ["auto", "selby", {"use": "anneal", "reads": 1}]}
    rows, err = scaling(content, leave_out="auto")
    assert set(column(rows, "solver")) == {"anneal"}
    assert "selby has no timed attempt" in err and "auto has no" not in err


def test_it_copes_without_runs_or_a_folder_and_keeps_its_files_apart():
    rows, err = scaling({"instances": mgw("a", 1)})
    assert rows == [] and "there is no curve" in err and not FIGURE.exists()
    assert "few sizes" in run(write_coo([(0, 1, 1)]), "--solver=anneal", "--report=scaling").out
    step = {"use": "scaling", "file": "plots/scaling.csv"}
    done = experiment({"instances": mgw("a", 1), "compare": step}, status=1)
    assert "would replace plots/scaling.csv" in done.err


def test_a_solver_is_not_fitted_against_its_own_results():
    done = run(FAULTS / "scaling-own-goal.yaml", "--out", "out", "--jobs", 2)
    assert '"own goal": at some size' in done.out and "exponent b" not in done.out
    assert "fit" not in column(csv_rows(Path("out/plots/scaling.csv").read_text()), "series")


def test_a_goal_counts_once_something_else_speaks_for_it():
    content = made_up([8, 16], sides=(2, 3, 4), hardnesses=(1,))
    assert scaling(content)[0][0]["exponent b"]
    del content["instances"]["known"]
    rows, _ = scaling(content)
    assert column(rows, "own goal") == ["1"] * 3 and not rows[0]["exponent b"]
    content["solve"] = [content["solve"], {"use": "anneal", "reads": 4}]
    rows, _ = scaling(content, leave_out="anneal")
    assert column(rows, "own goal") == [""] * 3 and rows[0]["exponent b"]
