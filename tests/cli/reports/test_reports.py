import csv
import re
import shutil
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, TRAP, experiment, probe, write, write_coo
from tests.support.reports import csv_rows, scripted, text_tables

ODD_NAMES = ["<script>", "=1+1", "a_b%", "[x]*|\\input{y}", '~^$#&"--é']


def summary(content, status=0, **options):
    step = {"use": "summary", "format": "csv", **options}
    return csv_rows(experiment({**content, "compare": step}, status=status).out)


def cells(row, names):
    return " ".join(row[name] or "-" for name in names.split("|"))


def test_the_summary_counts_every_run():
    write_coo(SQUARE, "a.coo")
    write_coo([(0, 1, 2), (0, 4, 2), (1, 4, 2)], "b.coo")
    content = {
        "instances": {"files": "*.coo"},
        "solve": [
            probe("exact", repeat=2),
            "selby",
            probe("echo", **{"as": "up"}),
            probe("fail", **{"as": "bad"}),
        ],
        "compare": {"use": "summary", "runs": False},
    }
    (whole,), solvers = text_tables(experiment(content, status=1).out)
    assert whole == {"set": "files", "instances": "2", "proved": "2", "open": "0"}
    columns = "solver|runs|proofs|optimum|skipped|failed|mean dev %|max dev %"
    assert [cells(row, columns) for row in solvers] == [
        "probe 4 4 4 0 0 0.000 0.000",
        "selby 2 0 1 1 0 0.000 0.000",
        "up 2 0 0 0 0 300.000 400.000",
        "bad 2 0 0 0 2 - -",
    ]


def expected_summary(records, limit):
    """From the records alone. Ising problems, in which the energy is the objective."""
    by_instance, by_row = defaultdict(list), defaultdict(list)
    for record in records:
        by_instance[record["set"], record["instance"]].append(record)
        by_row[record["set"], record["solver"]].append(record)
    best = {key: min(r["energy"] for r in runs if r["state"]) for key, runs in by_instance.items()}
    proved = {
        key for key, runs in by_instance.items() if any(r["status"] == "optimal" for r in runs)
    }
    gaps = {
        key: 100 * (max(bounds) - best[key]) / best[key]
        for key, runs in by_instance.items()
        if key not in proved and (bounds := [r["bound"] for r in runs if r["bound"] is not None])
    }
    for (name, _), runs in by_row.items():
        keyed = [((name, r["instance"]), r) for r in runs if r["state"]]
        hits = [(key, r) for key, r in keyed if r["energy"] == best[key]]
        deviations = [100 * (best[key] - r["energy"]) / best[key] for key, r in keyed]
        own_gaps = [gap for key, gap in gaps.items() if key[0] == name]
        row = {
            "instances": sum(key[0] == name for key in best),
            "proved": sum(key[0] == name for key in proved),
            "with bound": len(own_gaps),
            "runs": len(runs),
            "proofs": sum(r["status"] == "optimal" for r in runs),
            "optimum": sum(key in proved for key, _ in hits),
            "best known": sum(key not in proved for key, _ in hits),
            "in 2 ms": sum(r["seconds_to_best"] <= limit for _, r in hits),
            "skipped": sum(r["status"] == "skipped" for r in runs),
        }
        if own_gaps:
            row |= {"mean gap %": statistics.mean(own_gaps), "max gap %": max(own_gaps)}
        if keyed:
            row |= {
                "mean dev %": statistics.mean(deviations),
                "max dev %": max(deviations),
                "to best": statistics.mean(r["seconds_to_best"] for _, r in keyed),
                "time": statistics.mean(r["seconds"] for _, r in keyed),
                "max time": max(r["seconds"] for _, r in keyed),
            }
        yield row


def test_the_summary_equals_an_independent_calculation():
    weak = {"use": "lagrange", "as": "weak", "cycles": "blocks", "branch": False}
    content = {
        "instances": [
            {"set": "easy", "generate": {"use": "rfr", "size": 2}, "count": 5},
            {"set": "hard", "generate": {"use": "selby", "size": 6}, "count": 4},
            {"set": "other", "generate": {"use": "mgw", "topology": "pegasus", "size": 2}},
        ],
        "solve": [
            {**weak, "time_limit": "100ms"},
            {"use": "selby", "rounds": 1, "repeat": 3},
            {"use": "anneal", "reads": 2, "sweeps": 10, "repeat": 2},
        ],
    }
    records = experiment(content, "--json").records
    rows = summary(content, within="2ms")
    for row, expected in zip(rows, expected_summary(records, 0.002), strict=True):
        assert {name: float(row[name] or 0) for name in expected} == pytest.approx(expected)
    for name in ("proved", "open", "max gap %", "max dev %", "best known", "skipped"):
        assert any(float(row[name] or 0) > 0 for row in rows), name


@pytest.mark.parametrize(
    ("known", "step", "expected"),
    [
        ("", {"use": "selby"}, "0 - 1 0"),
        ("-4.5 best-known", {"use": "selby"}, "0 - 1 0"),
        ("-4.5 proved", {"use": "selby"}, "1 1 - 0"),
        ("-4.500000000000001 proved", {"use": "selby"}, "1 1 - 0"),
        ("-5 best-known", {"use": "selby"}, "0 - 0 10"),
        ("-3.5 proved", {"use": "selby"}, "0 - 1 0"),  # beaten, so it was no optimum
        ("-5 proved", probe("exact"), "0 - 0 10"),  # disputed
        ("-4.500001 proved", probe("exact"), "1 1 - 0"),  # rounded
    ],
)
def test_only_a_proof_makes_an_optimum(known, step, expected):
    content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": step}
    if known:
        write("known.txt", f"file objective status\nproblem.coo {known}\n")
        content["instances"]["known"] = "known.txt"
    (row,) = summary(content)
    assert cells(row, "proved|optimum|best known|max dev %") == expected


def test_a_wide_tolerance_makes_no_proof_in_the_summary():
    step = scripted("loose", ["state 1 1 1 1", "bound -5.5"], tolerance=20)
    content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": [step, "selby"]}
    assert experiment(content, "--json").records[0]["status"] == "optimal"
    assert cells(summary(content)[0], "proved|proofs|best known|max dev %") == "0 0 0 200"
    assert text_tables(experiment(content).out)[0][0]["status"] == "within tolerance"


def test_a_proof_against_a_known_value_is_disputed():
    write("known.txt", "file objective\nproblem.coo -4.5\n")
    instances = {"files": str(write_coo(TRAP)), "known": "known.txt"}
    runs, sets, solvers = text_tables(
        experiment({"instances": instances, "solve": probe("claim")}).out
    )
    assert (
        cells(runs[0] | sets[0] | solvers[0], "status|proved|disputed|proofs") == "disputed 0 1 0"
    )


def test_a_known_value_for_the_other_sense_is_not_used():
    write("known.txt", "file objective status sense\nproblem.coo -4.5 proved min\n")
    instances = {"files": str(write_coo(SQUARE)), "known": "known.txt", "sense": "max"}
    assert summary({"instances": instances})[0]["proved"] == "0"
    assert summary({"instances": {**instances, "sense": "min"}})[0]["proved"] == "1"


def test_the_summary_says_that_a_transform_changed_the_problem():
    content = {"instances": {"generate": {"use": "planted", "size": 2}}, "transform": "quantize"}
    assert "after the transform: quantize" in experiment(content).out
    assert summary(content)[0]["proved"] == "0"


def test_two_reports_cannot_share_a_file():
    content = {
        "instances": {"generate": "mgw"},
        "compare": ["csv", {"use": "tts", "file": "results.csv"}],
    }
    assert "an earlier report writes results.csv" in experiment(content, status=2).err


@pytest.mark.parametrize(("basis", "expected"), [("energy", "400 200"), ("objective", "100 50")])
def test_percentages_of_a_cut(basis, expected):
    """Two triangles. Cuts of 0 and 4 have the energies 6 and -2, and one of 6 would have -6."""
    write("t.rudy", "6 6\n1 2 1\n2 3 1\n1 3 1\n4 5 1\n5 6 1\n4 6 1\n")
    solve = [
        scripted("none", ["state 1 1 1 1 1 1"]),
        scripted("most", ["state 1 1 0 1 1 0", "bound -6"]),
    ]
    content = {"instances": {"files": "t.rudy"}, "solve": solve}
    assert cells(summary(content, percent_of=basis)[0], "max dev %|max gap %") == expected


@pytest.mark.parametrize(
    ("best", "other", "percent"), [(100, 124, 24), (-4, 2, 150), (0, 1, float("inf"))]
)
def test_percentages_are_of_the_objective_whatever_the_penalties(best, other, percent):
    """A penalty asks for one of two choices. Variable 2 adds its constant, and 3 keeps another."""
    penalty = 10**6
    choices = [(0, 0, best - penalty), (1, 1, other - penalty), (0, 1, 2 * penalty)]
    write_coo([*choices, (2, 2, penalty), (3, 3, penalty)], "p.coo", "BINARY")
    solve = [scripted("best", ["state 1 0 1 0"]), scripted("other", ["state 0 1 1 0"])]
    content = {"instances": {"files": "p.coo"}, "solve": solve}
    assert [float(row["max dev %"]) for row in summary(content)] == [0, pytest.approx(percent)]
    for basis, hits in (({}, "0"), ({"percent_of": "energy"}, "1")):
        step = {"use": "tts", "format": "csv", "within_percent": 1, **basis}
        rows = csv_rows(experiment({**content, "compare": [step, "html"]}).out)
        assert [row["reached"] for row in rows] == ["1", hits]


def test_the_summary_is_the_default_and_yields_to_json():
    content = {"instances": {"generate": {"use": "mgw", "size": 1}, "count": 3}}
    assert text_tables(experiment(content).out)[0][0]["instances"] == "3"
    assert cells(summary(content)[0], "instances|proved|runs") == "3 0 -"
    assert experiment(content, "--json").out == ""


def write_tables_of_odd_names():
    files = ("t.txt", "t.md", "t.tex", "t.csv")
    experiment(
        {
            "instances": [
                {"set": name, "generate": {"use": "mgw", "size": 1}} for name in ODD_NAMES
            ],
            "solve": {"use": "selby", "as": "-1", "rounds": 1},
            "compare": [
                {"use": report, "file": f"{report}/{file}"}
                for report in ("summary", "sizes", "tts")
                for file in files
            ],
        }
    )
    return [Path("results/e", report) for report in ("summary", "sizes", "tts")]


def test_names_stay_text_in_every_format():
    in_latex = [
        r"\textless{}script\textgreater{}",
        "=1+1",
        r"a\_b\%",
        r"{[}x]{*}\textbar{}\textbackslash{}input\{y\}",
        r"\textasciitilde{}\textasciicircum{}\$\#\&\texttt{\char34}-{}-{}é",
    ]
    for folder in write_tables_of_odd_names():
        rows = text_tables((folder / "t.txt").read_text())[-1]
        assert [row["set"] for row in rows] == ODD_NAMES

        heading, _, *lines = (folder / "t.md").read_text().split("\n\n")[-1].splitlines()
        assert heading.strip("| ").split(" | ") == list(rows[0])
        for line, row in zip(lines, rows, strict=True):
            assert not re.search(r"[<*_[]", re.sub(r"\\.", "", line))
            assert re.sub(r"\\(.)", r"\1", line[2:-2]).split(" | ") == list(row.values())

        assert all(f"\n{name} & " in (folder / "t.tex").read_text() for name in in_latex)
        in_csv = csv_rows((folder / "t.csv").read_text())
        assert [row["set"] for row in in_csv] == [name.replace("=", "'=") for name in ODD_NAMES]
        assert in_csv[0].get("solver", "'-1") == "'-1"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_without_packages():
    inputs = "".join(f"\\input{{{folder}/t.tex}}\n\n" for folder in write_tables_of_odd_names())
    write(
        "paper.tex", f"\\documentclass{{article}}\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], capture_output=True)
    assert done.returncode == 0, done.stdout[-2000:]


def test_csv_equals_the_records_and_keeps_names_as_text():
    content = {
        "instances": {"set": '=1+1,"x"\n', "files": str(write_coo(SQUARE))},
        "solve": [{"use": "selby", "as": "@me"}, probe("fail")],
        "compare": {"use": "csv", "file": "tables/all.csv"},
    }
    records = experiment(content, "--json", status=1).records
    with open("results/e/tables/all.csv", newline="") as file:
        solved, failed = csv.DictReader(file)
    assert (solved["set"], solved["solver"]) == ('\'=1+1,"x"\n', "'@me")
    for key in ("objective", "energy", "seconds", "seconds_to_best", "cpu_seconds", "seed"):
        assert float(solved[key]) == records[0][key]
    assert (failed["status"], failed["objective"], failed["message"]) == ("failed", "", "as asked")


def test_names_cannot_lead_a_write_outside_the_output_folder():
    sets = [
        {"set": name, "generate": {"use": "mgw", "size": 1}}
        for name in ("../../up", "a/b", "a_b", "..")
    ]
    experiment({"name": "../escape", "instances": sets, "compare": "export"})
    written = [path for path in Path().rglob("[!.]*") if path.is_file() and path.name != "e.yaml"]
    assert len(written) == 4
    assert {path.parent.parent for path in written} == {Path("results/_._escape/instances")}


def test_csv_ends_with_what_an_analysis_needs():
    content = {
        "instances": {"set": "s", "generate": "rfr", "grid": {"size": [1, 2]}},
        "solve": [
            {"use": "selby-exact", "grid": {"time_limit": ["1m"]}},
            {"use": "anneal", "reads": 50, "grid": {"sweeps": [1, 100]}},
            scripted("shy", ["skip no"]),
        ],
        "compare": "csv",
    }
    records = experiment(content, "--json").records
    text = Path("results/e/results.csv").read_text()
    assert text.startswith(
        "set,instance,solver,repeat,seed,problem,sense,status,objective,bound,energy,seconds,"
        "seconds_to_best,cpu_seconds,tolerance,original_objective,known,stopped_by,message,"
        "variables,couplings,fields,graph,set_stem,set.size,solver_stem,solver.time_limit,"
        "solver.sweeps,reads,seconds_per_read,hits,best,best_is_proved,deviation_percent\n"
    )
    rows = csv_rows(text)
    columns = "variables|graph|set_stem|set.size|solver_stem|solver.time_limit|solver.sweeps|reads"
    assert [cells(row, columns) for row in rows[4:]] == [
        "32 C2 s 2 selby-exact 60 - -",
        "32 C2 s 2 anneal - 1 50",
        "32 C2 s 2 anneal - 100 50",
        "32 C2 s 2 shy - - -",
    ]
    optima = {r["set"]: r["objective"] for r in records if r["status"] == "optimal"}
    for row, record in zip(rows, records, strict=True):
        best, found = optima[row["set"]], record["objective"]
        assert (float(row["best"]), row["best_is_proved"]) == (best, "true")
        if found is None:
            assert cells(row, "hits|deviation_percent") == "- -"
            continue
        assert int(row["hits"]) == dict(record.get("histogram", [(found, 1)])).get(best, 0)
        assert float(row["deviation_percent"]) == pytest.approx(100 * (found - best) / -best)


@pytest.mark.parametrize("report", ["summary", "sizes", "tts", "scaling"])
def test_booktabs_changes_only_the_rules(report):
    content = {"instances": {"generate": "mgw", "grid": {"size": [1, 2]}}, "solve": "auto"}
    plain, ruled = (
        experiment({**content, "compare": {"use": report, "format": "latex", "booktabs": on}}).out
        for on in (False, True)
    )
    assert re.sub(r"\\(top|mid|bottom)rule", r"\\hline", ruled) == plain
    tables = re.findall(r"}\n\\toprule\n.*\n\\midrule\n(?s:.*?)\\bottomrule\n\\end", ruled)
    assert len(tables) == plain.count("\\begin") > 0 and "hline" not in ruled
