"""The manual's examples run, and its links and option tables are whole."""

import os
import re
import subprocess

import pytest

from tests.support.problems import SQUARE, experiment, write, write_coo
from tests.support.program import BUILD, SOURCE, environment, run, solve

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "doc").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (SOURCE / page).read_text(), re.S)


@pytest.mark.parametrize(
    "content", [block for page in PAGES for block in blocks(page, "yaml")], ids=lambda _: ""
)
def test_the_experiments_run(content):
    assert "mean dev" in experiment(content).out


def test_the_instance_files_are_read():
    assert [
        solve(write("p", block))[0]["objective"] for block in blocks("doc/formats.md", "text")
    ] == [-1.75, -3]
    (lp,) = blocks("doc/formats.md", "lp")
    assert solve(write("p", lp))[0]["objective"] == 3.5


def test_the_plugin_example_builds_and_solves():
    write_coo(SQUARE)
    for name, target in {"core": SOURCE / "core", "doc": SOURCE / "doc", "build": BUILD}.items():
        os.symlink(target, name)
    (commands,) = blocks("doc/plugins.md", "sh")
    out = subprocess.check_output(["sh", "-ec", commands], text=True, env=environment())
    assert re.search(r"descent +feasible +-4.5", out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text()):
        headings = re.findall(r"^#+ (.*)", (page.parent / path).read_text(), re.M)
        assert not anchor or anchor in [
            heading.lower().replace(" ", "-").strip("`") for heading in headings
        ]


def test_every_option_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    plugins = ["/".join(line.split()[:2]) for line in run("--list-plugins").out.splitlines()[1:]]
    described = "".join(run("--describe", plugin).out for plugin in plugins)
    names = re.findall(r"^  (\w+): ", described, re.M) + re.findall(
        r"^  (--[\w-]+)", run("--help").out, re.M
    )
    assert len(names) > 30
    assert [name for name in names if f"`{name}" not in manual] == []
