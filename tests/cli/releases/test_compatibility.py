"""What users of a release have keeps working. tests/compatibility/freeze packs it."""

import json
import random
import re
import shutil
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.agreement import is_installed
from tests.support.formulated import Formulation, Row, draw_formulation
from tests.support.plugins import compile_file
from tests.support.problems import SQUARE, probe, write, write_coo
from tests.support.program import SOURCE, run

# The steps of anneal are run again, but their problems have no penalties, so their states stay.
SAME_STATES = {"anneal", "tempering", "reduce"}
# For each release, the sets and solve steps whose results have changed since, with a
# results_revision.
CHANGED_STEPS = {
    "3ba81e8": {"file", "lagrange", *SAME_STATES},
    "6889024": {"file", "lagrange", *SAME_STATES},
}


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


@pytest.mark.parametrize("release", CHANGED_STEPS)
def test_plugins_that_know_no_constraints_or_products_are_judged_on_them(release):
    tree, flags = unpack(release), ("-D_GNU_SOURCE", "-lm")
    for name in ("doc/examples/descent", "tests/fixtures/probe", "tests/fixtures/mirror"):
        compile_file(tree / f"{name}.c", f"p/{Path(name).name}.so", *flags, tree=tree)
    compile_file(SOURCE / "tests/fixtures/rows.c", "p/rows.so")
    rng = random.Random(4)
    problems = [draw_formulation(rng, most_degree=3, most_rows=2, soft_share=0) for _ in range(12)]
    problems.append(Formulation(2, [], [Row("r", {0: F(2), 1: F(2)}, F(3), F(3))]))
    briefly = {"time_limit": "20ms"}
    content = {
        "instances": {"files": [str(p.write_rows(f"{k}.rows")) for k, p in enumerate(problems)]},
        "solve": [
            "descent",
            probe("exact", **briefly),
            probe("sample", samples=4, **briefly),
            probe("exact", transform="mirror", **briefly),
            probe("inner", step="auto"),
        ],
    }
    records = run(write("e.yaml", json.dumps(content)), "--plugin-path", "p", "--json").records
    assert len(records) == 5 * len(problems)
    for record in records:
        problems[int(record["instance"])].check(record)
    assert {r["status"] for r in records} == {"optimal", "feasible", "unknown", "infeasible"}


def frozen_records(release):
    return list(map(json.loads, (unpack(release) / "records.jsonl").read_text().splitlines()))


def in_any_order(records):
    return sorted(json.dumps(record, sort_keys=True) for record in records)


@pytest.mark.parametrize(("release", "changed"), CHANGED_STEPS.items())
def test_a_store_opens_whole_and_resumes(release, changed):
    def unchanged(records, changed=changed):
        return [record for record in records if not {record["solver"], record["set"]} & changed]

    def command(*flags):
        return run("experiment.yaml", "--out", "store", *flags)

    frozen = frozen_records(release)
    assert in_any_order(run("--records", "store").records) == in_any_order(frozen)
    shown = command("--reports-only", "--json").records
    assert shown == frozen[: len(shown)]
    verified = command("--reports-only").out
    assert re.search(r"^lagrange +3 +3 +0 +0$", verified, re.M), "the certificates hold"

    stored, resumed = unchanged(shown), command("--json")
    assert unchanged(resumed.records) == stored
    assert f" {len(stored)} already stored" in resumed.err and "warning" not in resumed.err
    assert set(in_any_order(frozen)) <= set(in_any_order(run("--records", "store").records))

    differing, forced = changed - SAME_STATES, command("--json", "--force").records
    for old, new in zip(unchanged(shown, differing), unchanged(forced, differing), strict=True):
        for key in ("status", "objective", "state"):
            assert new[key] == old[key], f"{old['solver']} needs a new results_revision"


@pytest.mark.skipif(not is_installed("sdp") or not is_installed("cbc"), reason="not all solvers")
def test_the_stored_proofs_of_the_optional_solvers_hold():
    frozen = frozen_records("6889024")
    command = ("proofs.yaml", "--out", "store")
    shown = run(*command, "--reports-only", "--json").records
    assert len(shown) == 14 and shown == frozen[-14:]
    verified = run(*command, "--reports-only").out
    assert len(re.findall(r"^(certified|sdp) +4 +4 +0 +0$", verified, re.M)) == 2
    for old, new in zip(shown, run(*command, "--json").records, strict=True):
        assert (new["status"], new["objective"]) == ("optimal", old["objective"])


@pytest.mark.skipif(not is_installed("dwave"), reason="built without libcurl")
def test_a_paid_run_is_not_repeated_unasked():
    annealer = pytest.importorskip("tests.support.annealer")
    paid = [record for record in frozen_records("6889024") if record["set"] == "paid"]

    def records(*flags):
        return run("paid.yaml", "--out", "store", "--json", *flags, env=annealer.CONFIG).records

    with annealer.stand_in() as server:
        assert records() == paid and len(paid) == 2
        assert records("--dry-run")[0]["paid_seconds"] == 0
        write("triangle.coo", Path("triangle.coo").read_text().replace("0.5", "0.25"))
        assert all(r["status"] == "skipped" and "--force" in r["message"] for r in records())
        assert not server.service.jobs
        assert [record["status"] for record in records("--force")] == ["feasible"] * 2
        write("paid.yaml", Path("paid.yaml").read_text().replace("reads: 10", "reads: 11"))
        assert [record["reads"] for record in records()] == [11, 11]
        assert len(server.service.jobs) == 4
