"""What users of a release have keeps working. tests/compatibility/freeze packs it."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.support.plugins import compile_file
from tests.support.problems import SQUARE, probe, write, write_coo
from tests.support.program import SOURCE, run

# For each release, the solve steps whose results have changed since, with a results_revision.
CHANGED_STEPS = {"3ba81e8": set()}


def unpack(release):
    shutil.unpack_archive(SOURCE / f"tests/compatibility/{release}.tar.gz")
    return Path()


@pytest.mark.parametrize(
    "release", [pytest.param("today", marks=pytest.mark.lengthy), *CHANGED_STEPS]
)
def test_plugins_of_all_kinds_conform_and_work_together(release):
    tree = SOURCE if release == "today" else unpack(release)
    for source in [*tree.glob("doc/examples/*.c"), *tree.glob("tests/fixtures/*.c")]:
        flags = ("-Wall", "-Werror", "-D_GNU_SOURCE", "-lm")
        plugin = compile_file(source, f"p/{source.stem}.so", *flags, tree=tree)
        assert source.stem == "probe" or " 0 failed" in run("--check-plugin", plugin).out

    def outcome(*flags, **content):
        return run(write("e.yaml", json.dumps(content)), "--plugin-path", "p", *flags)

    sets = [{"generate": "ring"}, {"files": str(write("a.chain", "chain 1 -2.5\n"))}]
    done = outcome(
        instances=sets, transform="no-fields", solve=["descent", "auto"], compare="proofs"
    )
    assert re.fullmatch(r"ring-001: auto proved -[68]\na: auto proved -3.5\n", done.out)

    solve = [
        probe("inner", step="{use: probe, transform: mirror}"),
        probe("sample"),
        probe("echo", threads=3),
    ]
    inner, sampler, echo = outcome(
        "--json", instances={"files": str(write_coo(SQUARE))}, solve=solve
    ).records
    assert (inner["status"], inner["objective"], sampler["reads"]) == ("optimal", -4.5, 32)
    assert [echo["statistics"][key] for key in ("threads", "rows", "unit")] == [3, 1, 0.5]
    assert Path("results/e", echo["files"]["../note.txt"]).read_text() == "attached"


@pytest.mark.parametrize(("release", "changed"), CHANGED_STEPS.items())
def test_a_store_opens_whole_and_resumes(release, changed):
    def unchanged(records):
        return [record for record in records if record["solver"] not in changed]

    def command(*flags):
        return run("experiment.yaml", "--out", "store", *flags)

    lines = (unpack(release) / "records.jsonl").read_text().splitlines()
    stored = unchanged(map(json.loads, lines))
    resumed = command("--json")
    assert unchanged(resumed.records) == stored
    assert f" {len(stored)} already stored" in resumed.err and "warning" not in resumed.err
    assert re.search(r"^lagrange +3 +3 +0 +0$", command().out, re.M), "the certificates hold"

    for old, new in zip(stored, unchanged(command("--json", "--force").records), strict=True):
        for key in ("status", "objective", "state"):
            assert new[key] == old[key], f"{old['solver']} needs a new results_revision"
