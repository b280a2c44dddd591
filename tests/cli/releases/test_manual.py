"""The manual's examples run, and its links and option tables are whole."""

import csv
import itertools
import os
import re
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, experiment, write, write_coo
from tests.support.program import BUILD, SOURCE, run, solve

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "doc").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (SOURCE / page).read_text(), re.S)


def shell(script):
    path = {"PATH": f"{BUILD}:{os.environ['PATH']}"}
    return run("-ec", script, program=Path("/bin/sh"), env=path).out


@pytest.mark.parametrize(
    "content", [block for page in PAGES for block in blocks(page, "yaml")], ids=lambda _: ""
)
@pytest.mark.lengthy
def test_the_experiments_run(content):
    if "use: python" in content:
        pytest.importorskip("dimod")
    write("knapsack.lp", *blocks("doc/constraints.md", "lp"))
    assert "mean dev" in experiment(content).out


@pytest.mark.lengthy
def test_the_tutorial_goes_as_it_says():
    first, second, third = (shell(block) for block in blocks("doc/tutorial.md", "sh"))
    assert re.search(r"optimal +-4.5", first) and '"state": {' in first
    assert re.search(r"all sets +20 +20", second) and "median T99" in third
    assert all(
        Path("results/sweeps", name).exists() for name in ("report.html", "table.tex", "plots")
    )


def test_the_penalty_tutorial_goes_as_it_says():
    page, configs = "doc/penalty-tutorial.md", SOURCE / "configs"
    Path("configs").symlink_to(configs)
    problem = (configs / "assignment.lp").read_text()
    assert all(line in problem for line in blocks(page, "lp")[0].splitlines())
    assert blocks(page, "text")[0] in (configs / "penalties.yaml").read_text()
    minutes = [int(factor) for factor in re.findall(r"(\d+) \w+_[a-f]\b", problem)]
    orders = itertools.permutations(range(6))
    assert min(sum(minutes[6 * job + at] for job, at in enumerate(o)) for o in orders) == 94
    proof, too_weak, _ = (shell(block) for block in blocks(page, "sh"))
    assert re.search(r"optimal +94 ", proof) and re.search("unknown .*job_drill", too_weak)
    data = Path("results/penalties/plots/assignment/feasibility-transform.weight.csv").read_text()
    points = [p for p in csv.DictReader(data.splitlines()) if p["solver"] == "anneal"]
    feasible, hits, deviation = (
        {int(p["value"]): float(p["percent"]) for p in points if p["series"] == series}
        for series in ("feasible", "hits", "deviation if feasible")
    )
    assert feasible[25] == 0 and feasible[35] < 95 < feasible[50]
    assert max(hits, key=hits.get) in (30, 35) and deviation[35] < deviation[100] < deviation[300]


# The other pages' commands build or install, which test_installation.py does.
COMMANDS = {
    page.name: commands
    for page in PAGES
    if page.name not in ("tutorial.md", "penalty-tutorial.md", "plugins.md")
    and (commands := re.findall(r"^(?:build/)?(chimera-run .*)", "".join(blocks(page, "sh")), re.M))
}


# What a command must print, by the first of these words that it has.
SHOWN = {
    "problem.coo": r"(optimal|feasible) +-4.5 ",
    "--solver tabu": r"feasible +14 ",
    "knapsack.lp": r"optimal +14 ",
    "configs/": r"[1-9]\d* runs to do",
    "--shard": r"[1-9]\d* runs in ",
    "--reports-only": "mean dev",
}


@pytest.mark.parametrize("page", COMMANDS)
@pytest.mark.lengthy
def test_the_commands_run(page):
    write_coo(SQUARE)
    write("knapsack.lp", *blocks("doc/constraints.md", "lp"))
    write("experiment.yaml", blocks("README.md", "yaml")[0])
    Path("configs").symlink_to(SOURCE / "configs")
    for command in COMMANDS[page]:
        printed = shell(
            "exec 2>&1; "
            + re.sub(r"configs/(study|pegasus|scaling)\S*", r"\g<0> --dry-run", command)
        )
        assert re.search(next(shown for word, shown in SHOWN.items() if word in command), printed)


def test_the_instance_files_are_read():
    assert [
        solve(write("p", block))[0]["objective"] for block in blocks("doc/formats.md", "text")
    ] == [-1.75, -3]
    (matrix,) = blocks("doc/formats.md", "csv")
    assert solve(write("p", matrix), "--problem", "qubo")[0]["objective"] == -1
    for name, best in (("lp", 4.5), ("pip", -3)):
        (block,) = blocks("doc/model-files.md", name)
        assert solve(write(f"p.{name}", block), solver="auto")[0]["objective"] == best


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text()):
        headings = re.findall(r"^#+ (.*)", (page.parent / path).read_text(errors="ignore"), re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
        ]


def test_the_pieces_of_c_are_from_the_examples():
    pieces = blocks("doc/plugins.md", "c")
    examples = "".join(path.read_text() for path in SOURCE.glob("doc/examples/*.c"))
    assert pieces and all(piece in examples for piece in pieces)


def test_every_flag_is_in_the_manual():
    page = (SOURCE / "doc/command-line.md").read_text()
    flags = re.findall(r"--[a-z-]+", run("--help").out)
    assert "--json" in flags and [flag for flag in flags if f"`{flag}" not in page] == []


def test_the_reference_is_the_programs_own():
    """A build may lack some solvers."""
    stored = re.split(r"\n(?=#)", (SOURCE / "doc/reference.md").read_text())
    printed = re.split(r"\n(?=#)", run("--reference").out)
    assert [part for part in stored if part in printed] == printed
    for part in set(stored) - set(printed):
        assert "was left out" in run("--describe", part.split()[1], status=2).err
