"""Everything in configs/ runs, the long experiments with --dry-run."""

import re
from pathlib import Path

import pytest

from tests.support.annealer import CONFIG, description_path, stand_in
from tests.support.problems import write
from tests.support.program import SOURCE, run

CONFIGS = SOURCE / "configs"
LONG = ("study", "pegasus", "scaling")


def run_if_built(*words, **keys):
    done = run(*words, status=None, **keys)
    if done.status == 2 and "was left out" in done.err:
        pytest.skip("needs a solver that this build lacks")
    assert done.status == 0, done.err
    return done


@pytest.mark.lengthy
@pytest.mark.parametrize("config", sorted(CONFIGS.rglob("*.yaml")), ids=lambda path: path.name)
def test_the_example_experiments_run(config):
    if config.name.startswith(LONG) or config.parent != CONFIGS:
        assert "runs to do" in run_if_built(config, "--dry-run").out
    else:
        assert "mean dev" in run_if_built(config, "--jobs", 2).out


@pytest.mark.lengthy
@pytest.mark.parametrize("name", ["pegasus", "scaling"])
def test_a_small_part_of_a_scaling_study_gives_a_figure(name):
    text = (CONFIGS / f"{name}.yaml").read_text()
    text = re.sub(r"(size: \[\d+, \d+|sweeps: \[\d+, \d+)[\d, ]*", r"\1", text)
    text = re.sub(r"time_limit: \w+", "time_limit: 50ms", re.sub(r"count: \d+", "count: 1", text))
    text = text.replace("# - {use: dwave, reads: 2560", "- {use: dwave, reads: 26")
    write("e.yaml", text.replace("_time: 0}", "_time: 9}"))
    with stand_in("pegasus:3", sweeps=1):
        assert "median T99" in run_if_built("e.yaml", env=CONFIG).out
    assert "tempering" in Path(f"results/{name}/plots/scaling.svg").read_text()


def test_the_studies_have_the_families():
    yaml = pytest.importorskip("yaml")

    def sets_of(*paths):
        sets = [s for path in paths for s in yaml.safe_load(path.read_text())["instances"]]
        return {s["set"]: (s["generate"], s["count"]) for s in sets}

    families = sets_of(*CONFIGS.glob("families/*.yaml"))
    assert sum(count for _, count in families.values()) == 1445
    assert sets_of(CONFIGS / "study.yaml") == sets_of(CONFIGS / "study-solvers.yaml") == families
    small = sets_of(CONFIGS / "study-small.yaml")
    assert {name: small[name][0] for name in small} == {
        name: families[name][0] for name in families
    }


@pytest.mark.lengthy
@pytest.mark.skipif(
    not description_path("Advantage_system4.1").exists(), reason="needs the public data"
)
def test_the_study_with_an_annealer_fits_a_real_working_graph():
    text = (CONFIGS / "study-dwave.yaml").read_text()
    text = text.replace("&graph none", f"&graph {description_path('Advantage_system4.1')}")
    text = re.sub(r"time_limit: \w+", "time_limit: 20ms", re.sub(r"count: \d+", "count: 1", text))
    write("e.yaml", text.replace("reads: 10000", "reads: 2").replace("_time: 0}", "_time: 9}"))
    with stand_in("Advantage_system4.1", sweeps=1):
        records = run_if_built("e.yaml", "--json", env=CONFIG).records
    methods = [r["statistics"]["placement"]["method"] for r in records if r["solver"] == "dwave"]
    assert methods == ["qubit for qubit"] * 11
