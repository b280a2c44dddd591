"""Reports on problems with constraints and products, against the reads and enumeration."""

import csv
import html
import io
import math
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.formulated import LINEAR, Formulation, Row
from tests.support.problems import FIXTURES, SQUARE, experiment, write_coo
from tests.support.program import run

ONE = Fraction(1)
COSTS = [((v,), Fraction(cost)) for v, cost in enumerate((3, 4, 5, 6, 7, 9))]
MARKUP = '<b>&"two"'
CHOICE = Formulation(
    6,
    COSTS,
    [Row(MARKUP, dict.fromkeys(range(6), ONE), 2, 2), Row("apart", {0: ONE, 1: ONE}, None, 1)],
)
IMPOSSIBLE = Formulation(6, COSTS, [Row("low", {0: ONE}, None, 0), Row("high", {0: ONE}, 1, None)])
CUBIC = Formulation(6, [*COSTS, ((0, 1, 2), Fraction(-20))])


def anneal(weight, **keys):
    """With a weight below 1, all its reads are empty."""
    transform = {"use": "penalize", "weight": weight}
    return {"use": "anneal", "reads": 200, "sweeps": 3, "transform": transform, **keys}


def compare(problems, solve, *reports, **top):
    files = [str(problem.write_rows(f"p/{name}.rows")) for name, problem in problems.items()]
    content = {"instances": {"set": "s", "files": files}, "solve": solve, "compare": reports}
    return experiment({**content, **top})


def rows(name):
    return list(csv.DictReader(io.StringIO(Path("results/e", name).read_text())))


def reads_of(solver):
    (record,) = (r for r in run("--records", "results/e").records if r["solver"] == solver)
    return [CHOICE.state_of(s["state"]) for s in record["samples"] for _ in range(s["count"])]


def measures_of(reads):
    """The percentages of feasible reads and of hits, and the feasible ones' mean deviation."""
    costs = [CHOICE.objective(read) for read in reads if not CHOICE.violations(read)]
    deviations = [100 * (cost / CHOICE.optimum - 1) for cost in costs]
    mean = float(sum(deviations) / len(costs)) if costs else math.inf
    return [100 * len(costs) / len(reads), 100 * deviations.count(0) / len(reads), mean]


def test_shares_are_of_all_reads():
    tts = {"use": "tts", "by": "instance", "file": "t.csv"}
    solve = ["auto", anneal(5, samples=64)]
    compare({"choice": CHOICE}, solve, {"use": "summary", "file": "s.csv"}, tts, "csv")
    feasible, hits, deviation = measures_of(reads_of("anneal"))
    assert 0 < hits < feasible < 100
    summary, times, result = (rows(name)[1] for name in ("s.csv", "t.csv", "results.csv"))
    shown = [float(summary[key]) for key in ("feasible %", "hits %", "dev % if feasible")]
    assert shown == pytest.approx([feasible, hits, deviation])
    assert [100 * float(times["p"]), float(times["feasible %"])] == pytest.approx([hits, feasible])
    assert float(result["feasible_reads"]) == pytest.approx(2 * feasible)


def test_an_unknown_run_is_a_miss_and_an_infeasible_instance_has_no_goal():
    easy = Formulation(6, COSTS, [Row("apart", {0: ONE, 1: ONE}, None, 1)], constant=ONE)
    problems = {"choice": CHOICE, "easy": easy, "impossible": IMPOSSIBLE}
    reports = [{"use": use, "file": f"{use}.csv"} for use in ("summary", "tts", "scaling", "sizes")]
    compare(problems, ["auto", anneal(0.01, sweeps=200, reads=1)], *reports, "csv", "html")
    exact, weak = rows("summary.csv")
    assert [exact[key] for key in ("proved", "infeasible", "open", "proofs")] == list("2103")
    assert [weak[key] for key in ("unknown", "optimum", "never feasible")] == list("211")
    assert [weak[key] for key in ("mean dev %", "feasible %")] == ["inf", "50"]
    for exact, weak in (rows("tts.csv"), rows("scaling.csv")):
        assert math.isfinite(float(exact["median T99"])) and weak["median T99"] == "inf"
        assert (weak["infeasible"], weak["feasible %"]) == ("1", "50")
    assert [rows("sizes.csv")[0][f"{key} constraints"] for key in ("min", "max")] == ["1", "2"]
    runs = [(r["is_infeasible"], r["deviation_percent"]) for r in rows("results.csv")[1::2]]
    assert runs == [("false", "inf"), ("false", "0"), ("true", "")]
    assert "inf" in [row["deviation_percent"] for row in rows("plots/s/deviation.csv")]


def test_the_page_ranks_constraints_and_plots_the_weights():
    grid = {"transform.weight": [8, "safe", 0.01, 4]}
    step = {**anneal(1, samples=64, grid=grid), "transform": {"use": "penalize"}}
    compare({"choice": CHOICE}, ["auto", step], "html")
    page = Path("results/e/report.html").read_text()
    assert "<b>" not in page and "would leave out its constraints" in page
    records = {r["solver"]: r for r in run("--records", "results/e").records}
    reads = {label: reads_of(label) for label in records if label != "auto"}
    broken = Counter(name for some in reads.values() for s in some for name in CHOICE.violations(s))
    table = page.split("break most often")[1].split("</table>")[0]
    listed = re.findall(r"choice</td><td>(.*?)</td><td[^>]*>(.*?)<", table)
    assert [(html.unescape(name), share) for name, share in listed] == [
        (name, f"{100 * count / 801:.2f}") for name, count in broken.most_common()
    ]
    points = rows("plots/s/feasibility-transform.weight.csv")
    for label, some in reads.items():
        own = [point for point in points if point["setting"] == label]
        assert [float(point["percent"]) for point in own] == pytest.approx(measures_of(some))
        assert float(own[0]["value"]) == records[label]["transforms"][0]["statistics"]["weight"]
    curve = [p["value"] for p in points if (p["solver"], p["series"]) == ("anneal", "hits")]
    assert curve == ["0.01", "4", "8"]


def test_the_direct_form_says_what_is_broken():
    def printed(problem, *words):
        return run(*FIXTURES, problem.write_rows(), *words).out

    assert re.search("infeasible .* no state meets all hard constraints", printed(IMPOSSIBLE))
    unknown = printed(IMPOSSIBLE, "--solver", "anneal")
    assert re.search("unknown .* the nearest breaks 1 constraint: (low|high)", unknown)
    soft = Formulation(6, COSTS, [Row("wish", {0: ONE}, 1, None, LINEAR, ONE)])
    assert re.search("optimal .* breaks 1 soft constraint: wish", printed(soft))


@pytest.mark.parametrize("problem", [CHOICE, CUBIC], ids=["constraints", "products"])
def test_a_certificate_of_the_pairwise_part_is_not_accepted(problem):
    run(*FIXTURES, Formulation(6, COSTS).write_rows(), "-o", "certificate=true", "--out", "proof")
    (certificate,) = Path("proof").glob("records/*/certificate.txt.gz")
    assert "holds" in run(*FIXTURES, "--verify", certificate, "problem.rows").out
    refused = run(*FIXTURES, "--verify", certificate, problem.write_rows(), status=1)
    assert ("without constraints" if problem.rows else "do not cover") in refused.err
    printed = compare({"p": problem}, {"use": "auto", "certificate": True}, "verify").out
    assert re.search(r"auto +1 +1 +0 +0" if problem.rows else r"auto +1 +0 +1 +0", printed)


def test_export_chooses_a_format_that_holds_the_problem():
    problems = {"rows": Formulation(6, COSTS, [Row("two", CHOICE.rows[0].factors, 2, 2)])}
    problems |= {
        "spins": Formulation(6, CUBIC.terms, problem="ising"),
    }
    problems |= {"cubic": CUBIC, "both": Formulation(6, CUBIC.terms, CHOICE.rows[1:])}
    problems["soft"] = Formulation(6, COSTS, [Row("wish", {0: ONE}, ONE, None, LINEAR, ONE)])
    compare(problems, "auto", "export")
    for name, problem in problems.items():
        (path,) = Path("results/e/instances/s").glob(f"{name}.*")
        assert run(path, "--json").records[0]["objective"] == problem.optimum


def test_export_writes_the_penalty_form():
    compare({"choice": CHOICE}, "auto", "export", transform={"use": "penalize", "weight": "safe"})
    (record,) = run("results/e/instances/s/choice.coo", "--json").records
    assert record["objective"] == CHOICE.optimum


def test_plain_problems_get_no_columns_for_constraints():
    reports = [{"use": use, "file": f"{use}.csv"} for use in ("summary", "tts", "sizes", "csv")]
    content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": "anneal"}
    experiment({**content, "compare": reports})
    headings = " ".join(key for report in reports for key in rows(report["file"])[0])
    assert "T99" in headings and not re.search("feasible|constraints|products|unknown", headings)
