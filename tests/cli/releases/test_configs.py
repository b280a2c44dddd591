"""Everything in configs/ runs, the long experiments with --dry-run."""

import csv
import json
import random
import re
from pathlib import Path

import pytest

from tests.support.annealer import CONFIG, description_path, stand_in
from tests.support.problems import objective, optimum, write
from tests.support.program import SOURCE, run

CONFIGS = SOURCE / "configs"
LONG = ("study", "pegasus", "scaling")
SELF_CONTAINED = sorted(path for path in CONFIGS.rglob("*.yaml") if path.stem != "tasseff")


def run_if_built(*words, **keys):
    done = run(*words, status=None, **keys)
    if done.status == 2 and "was left out" in done.err:
        pytest.skip("needs a solver that this build lacks")
    assert done.status == 0, done.err
    return done


@pytest.mark.lengthy
@pytest.mark.parametrize("config", SELF_CONTAINED, ids=lambda path: path.name)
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


def publish_like_tasseff(size):
    """One small instance, and a log with a random state. Returns that state's deviation in %."""
    rng, ids = random.Random(size), [15 * v + 60 for v in range(size + 3)]
    terms = [(u, v, rng.choice((-1, 1))) for u in ids for v in ids if u <= v]
    state = {str(v): rng.choice((-1, 1)) for v in ids}
    energy, best, name = objective(terms, state), optimum(terms), f"Pegasus-Lattice_Size-{size}"
    content = {"variable_domain": "spin", "variable_ids": ids, "scale": 1.0, "offset": 0.0}
    content["linear_terms"] = [{"id": u, "coeff": w} for u, v, w in terms if u == v]
    content["quadratic_terms"] = [
        {"id_tail": u, "id_head": v, "coeff": w} for u, v, w in terms if u != v
    ]
    values = ", ".join(map(str, state.values()))
    for path, text in {
        f"instances/{name}/{name}_00001.json": json.dumps(content),
        f"results/{name}/qa0625_dwave_0002560/{name}/{name}_00001.stdout": "d-wave parameters:\n"
        f"-3.000000 - 5\n\nBQP_SOLUTION, {len(ids)}, 9, {energy}, 0.8, {values}\nBQP_DATA, 1, 2\n",
    }.items():
        Path("download/data", path).parent.mkdir(parents=True)
        write(f"download/data/{path}", text)
    return float(100 * (energy - best) / -best)


@pytest.mark.lengthy
def test_the_published_states_are_held_against_proofs_from_two_shards():
    expected = [publish_like_tasseff(size) for size in range(2, 10)]
    Path("arXiv-2210.04291").symlink_to("download")
    write("tasseff.yaml", re.sub(r" +1\d: .*\n", "", (CONFIGS / "tasseff.yaml").read_text()))
    for flags in (["--shard", "1/2"], ["--shard", "2/2"], ["--reports-only"]):
        run_if_built("tasseff.yaml", *flags)
    data = Path("results/tasseff/plots/deviation-by-size.csv").read_text().splitlines()
    rows = [row for row in csv.DictReader(data) if row["solver"] == "annealer"]
    assert [float(row["deviation_percent"]) for row in rows] == pytest.approx(expected, rel=1e-4)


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
