"""The notebooks of doc/examples. test_wheel.py runs them from an installed wheel."""

import sys
from pathlib import Path

import chimera_run
import pytest

from tests.support.notebooks import NOTEBOOKS, outputs_of
from tests.support.program import SOURCE, environment

pytestmark = pytest.mark.lengthy


def run_notebook(name):
    for package in ("nbclient", "ipykernel", "dimod", "pandas", "cloudpickle"):
        pytest.importorskip(package)
    outputs = outputs_of(
        name, sys.executable, environment({"PYTHONPATH": str(SOURCE / "core/python")})
    )
    warnings = [str(output) for output in outputs if "Warning" in str(output)]
    assert all("too few reads are feasible" in warning for warning in warnings)
    return chimera_run.load(Path(name, "results", name))


def test_a_sampler_from_a_cell_is_measured_and_resumed_by_a_new_kernel():
    results = run_notebook("own-sampler")
    runs = results.to_pandas()
    assert runs["best_is_proved"].all() and runs["deviation_percent"].min() == 0
    hits = runs[runs["solver_stem"] == "mine"].groupby("solver.parameters.sweeps")["hits"].mean()
    assert hits.is_monotonic_increasing and len(hits) == 4
    assert "mine (b" in Path("own-sampler", NOTEBOOKS["own-sampler"]).read_text()
    assert run_notebook("own-sampler").records == results.records


def test_the_best_weight_of_the_annealers_samples_lies_inside_the_grid():
    table = run_notebook("annealer-samples").table("summary")
    weights = table[table["solver"] != "auto"]
    assert weights["feasible %"].iloc[0] < 50 < weights["feasible %"].iloc[-1]
    assert weights["hits %"].max() > max(weights["hits %"].iloc[[0, -1]])
