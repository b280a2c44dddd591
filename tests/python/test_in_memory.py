"""Experiments with models, samplers and samples in memory, and their tables and figures."""

import os
import pickle
import random
import shutil
import threading
from pathlib import Path

import chimera_run
import pytest

from tests.support.problems import write

dimod, numpy, pandas = map(pytest.importorskip, ("dimod", "numpy", "pandas"))
pytest.importorskip("cloudpickle")

CELL = """
import dimod, os
class Mine:
    def __init__(self, spin):
        self.spin = spin
    def sample(self, bqm):
        with open("calls", "a") as file:
            print(os.getpid(), file=file)
        return dimod.SampleSet.from_samples_bqm({v: chosen(self.spin) for v in bqm.variables}, bqm)
def chosen(spin):
    return SIGN * spin
"""


def glass(labels, seed=1, vartype="SPIN"):
    model = dimod.generators.gnp_random_bqm(labels, 0.8, vartype, random_state=seed)
    model.scale(64)
    for label in labels:
        model.set_linear(label, round(model.linear[label]) - 30)
    for u, v, weight in list(model.iter_quadratic()):
        model.set_quadratic(u, v, round(weight) - 30)
    model.offset = 3
    return model


def choice():
    x = {label: dimod.Binary(label) for label in [("x", 1), ("x", 2), "y", 0]}
    cqm = dimod.CQM()
    cqm.set_objective(
        sum(weight * v for weight, v in zip((-1, -2, -4, -8), x.values(), strict=True))
    )
    cqm.add_constraint(sum(x.values()) <= 2, label=("most", 2))
    return cqm


def run(models, *steps, **keys):
    return chimera_run.run({"instances": {"models": models}, "solve": steps, **keys})


def from_cell(source=CELL, **names):
    """As a notebook defines it: in a module that cannot be imported."""
    space = {"__name__": "__main__", **names}
    exec(compile(source, f"<cell {random.random()}>", "exec"), space)
    return space["Mine"]


def calls():
    return Path("calls").read_text().split()


def test_models_keep_their_names_and_labels():
    models = {"a/b": glass(["u", (1, 2), 5]), ("t", 1): choice(), 3: {("p", "q"): -1, ("p",): 0.5}}
    results = run(models, {"use": "auto", "lowest": 2})
    assert [record["instance"] for record in results.records] == ["a/b", "('t', 1)", "3"]
    bqm, cqm, terms = results.records
    assert bqm["objective"] == dimod.ExactSolver().sample(models["a/b"]).first.energy
    assert [models["a/b"].energy(e["state"]) for e in bqm["lowest"]] == [
        e["objective"] for e in bqm["lowest"]
    ]
    assert cqm["state"] == {("x", 1): 0, ("x", 2): 0, "y": 1, 0: 1} and cqm["set"] == "models"
    assert terms["state"] == {"p": 1, "q": 1}
    assert pickle.loads(pickle.dumps(results)) == results


def test_only_a_changed_model_is_solved_again():
    models = [glass(range(5), seed) for seed in range(3)]
    first = run(models, "auto").records
    models[1].add_linear(2, 1000)
    second = run(iter(models), "auto").records
    assert [one == other for one, other in zip(first, second, strict=True)] == [True, False, True]
    assert second[1]["objective"] == dimod.ExactSolver().sample(models[1]).first.energy


def test_errors_name_the_model():
    with pytest.raises(chimera_run.Error, match=r"the model 'b': the term \('u', 'v'\)"):
        run({"a": {(0, 1): 1}, "b": {("u", "v"): float("inf")}}, "auto")
    with pytest.raises(chimera_run.Error, match="the model '1': cannot solve a int"):
        run([{(0, 1): 1}, 4], "auto")


def test_a_sampler_is_served_again_only_if_nothing_of_it_has_changed():
    def spins_of(sampler):
        step = {"use": "python", "sampler": sampler, "repeat": 2}
        return {s for record in run([glass("abc")], step).records for s in record["state"].values()}

    assert spins_of(from_cell(SIGN=1)(1)) == {1} and len(calls()) == 2
    assert len(set(calls())) == 1 and str(os.getpid()) not in calls()
    assert spins_of(from_cell("\n\n# moved" + CELL, SIGN=1)(1)) == {1} and len(calls()) == 2
    assert spins_of(from_cell(SIGN=1)(-1)) == {-1}
    assert spins_of(from_cell(SIGN=-1)(1)) == {-1}
    assert spins_of(from_cell(CELL.replace("SIGN *", "-SIGN *"), SIGN=1)(1)) == {-1}
    assert len(calls()) == 8


def test_a_module_that_the_sampler_uses_counts_too(monkeypatch):
    monkeypatch.syspath_prepend(Path("elsewhere").absolute())
    sampler = from_cell(CELL.replace("return SIGN *", "import signs; return signs.SIGN *"))(1)
    for sign in (1, -1):
        write("elsewhere/signs.py", f"SIGN = {sign}\n")
        (record,) = run([glass("ab")], {"use": "python", "sampler": sampler}).records
        assert set(record["state"].values()) == {sign}


def test_repeats_differ_though_each_starts_from_a_copy_of_the_generators():
    source = CELL.replace("SIGN * spin", "SIGN.choice([-1, 1])")
    generators = [numpy.random.default_rng(1), numpy.random.RandomState(1), random.Random(1)]
    step = {
        "use": "python",
        "grid": {"sampler": [from_cell(source, SIGN=g)(1) for g in generators]},
    }
    records = run([glass(range(30))], step | {"repeat": 2}).records
    assert all(records[k]["state"] != records[k + 1]["state"] for k in (0, 2, 4))


def test_a_sampler_that_cannot_be_copied_can_be_made_there():
    mine = from_cell(SIGN=1)
    with pytest.raises(chimera_run.Error, match="give a function that makes it"):
        run([glass("ab")], {"use": "python", "sampler": mine(threading.Lock())})
    steps = [{"use": "python", "sampler": s} for s in (lambda: mine(-1), dimod.ExactSolver())]
    made, exact = run([glass("ab")], *steps).records
    assert made["state"] == {"a": -1, "b": -1} and exact["reads"] == 4


@pytest.mark.filterwarnings("ignore:Setting a new column")
@pytest.mark.parametrize(
    "labels", [[2, 0, 1, 3], [7, 3, 1, 0], ["b", 1, ("a", 2), "1"], [(k, "x") for k in range(40)]]
)
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_samples_in_each_form_give_the_energies_that_dimod_gives(labels, vartype):
    model = glass(labels, vartype=vartype)
    samples = dimod.RandomSampler().sample(model, num_reads=9, seed=3)
    states = [dict(state) for state in samples.samples()]
    order = range(4) if set(labels) == set(range(4)) else model.variables
    array = numpy.array([[state[label] for label in order] for state in states])
    forms = [samples, samples.aggregate().to_pandas_dataframe(), array, array.tolist(), states]
    forms += [numpy.asfortranarray(array), (array[:, ::-1], list(order)[::-1])]
    forms += [
        samples.to_pandas_dataframe(sample_column=True),
        [samples.slice(4), samples.slice(4, 9)],
    ]
    step = {"use": "replay", "sample_sets": dict(enumerate(forms))}
    *records, absent = run([model] * (len(forms) + 1), step).records
    for record in records:
        energies = [energy for energy, count in record["histogram"] for _ in range(count)]
        assert energies == sorted(samples.record.energy)
    assert absent["status"] == "skipped"


def test_samples_of_a_penalty_form_are_judged_under_the_callers_labels():
    cqm = choice()
    form, restore = dimod.cqm_to_bqm(cqm, 20)
    samples = dimod.ExactSolver().sample(form)
    feasible = sum(cqm.check_feasible(restore(state)) for state in samples.samples())
    with pytest.warns(UserWarning, match="some feasible reads carry a penalty"):
        (record,) = run({"c": cqm}, {"use": "replay", "sample_sets": {"c": samples}}).records
    assert (record["feasible_reads"], record["objective"]) == (feasible, -12)
    assert record["violation_counts"] == {("most", 2): len(samples) - feasible}


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ([[1, 1]], "2 values, and the model 3"),
        ([[1, 2, 1]], "in read 0, the variable 'b' is 2"),
        ([[1, 1, 1], [1]], "differ in their lengths"),
        ([{"a": 1, "b": 1, 2: 1}], "lack the variable 'c'"),
        (dimod.ExactSolver().sample(glass("abc", 2)), "another problem"),
    ],
)
def test_samples_that_do_not_fit_are_refused(samples, cause):
    with pytest.raises(chimera_run.Error, match=cause):
        run([glass("abc")], {"use": "replay", "sample_sets": [samples]})


STUDY = {
    "instances": {"set": "=s", "generate": "glass", "grid": {"size": [2, 3]}, "count": 2},
    "solve": [
        {"use": "auto", "certificate": True},
        {"use": "anneal", "as": "007", "reads": 20, "grid": {"sweeps": [1, 30]}},
    ],
}


def test_tables_are_those_of_the_reports():
    tts = {"use": "tts", "file": "tts.csv", "within_percent": 5}
    names = ["summary", "sizes", "verify"]
    reports = [tts, *({"use": name, "file": f"{name}.csv"} for name in names), "csv"]
    results = chimera_run.run(STUDY | {"compare": reports})
    shutil.copytree(results.folder, "moved")
    loaded = chimera_run.load("moved")
    for name, file in [("tts", "tts"), *zip(names, names, strict=True), ("csv", "results")]:
        written = pandas.read_csv(results.folder / f"{file}.csv")
        numbers = [column for column in written.select_dtypes("number") if column != "seed"]
        for own in (results, loaded) if name != "verify" else (results,):
            table = own.table(name)
            assert list(table.columns) == list(written.columns)
            pandas.testing.assert_frame_equal(table[numbers], written[numbers], check_dtype=False)
    runs = results.to_pandas()
    assert list(runs.columns[: len(written.columns)]) == list(written.columns)
    assert runs["set"][0] == "=s[size=2]" and set(runs["solver_stem"]) == {"auto", "007"}
    assert list(runs["hits"]) == list(written["hits"]) and runs["best_is_proved"].dtype == bool
    assert len(results.table("tts", by="instance")) == len(runs)
    with pytest.raises(chimera_run.Error, match="it needs the problems"):
        loaded.table("verify")
    with pytest.raises(chimera_run.Error, match="did you mean 'tts'"):
        results.table("ttss")


def test_results_stay_as_they_were_when_the_folder_changes():
    first = chimera_run.run(STUDY)
    seconds = [record["seconds"] for record in first.records]
    chimera_run.run(STUDY | {"solve": STUDY["solve"][1]}, force=True)
    assert list(first.to_pandas()["seconds"]) == seconds
    runs = chimera_run.load(first.folder).to_pandas()
    assert list(runs["hits"].isna()) == list(runs["solver"] == "auto") and len(runs) == len(seconds)
    next(iter(first.folder.glob("records/*.jsonl"))).unlink()
    (first.folder / ".outline.json").unlink()
    with pytest.raises(chimera_run.Error, match="run that once more"):
        chimera_run.load(first.folder).table("tts")
    assert len(chimera_run.load(first.folder).to_pandas()) == len(seconds) - 1


def test_a_figure_is_saved_for_a_paper():
    results = chimera_run.run(STUDY)
    figure = results.figure("t99", within_percent=2)
    assert ">T99 to within 2%<" in figure._repr_svg_() and not (results.folder / "plots").exists()
    with pytest.raises(chimera_run.Error, match=r"size=2\]/deviation.*size=3\]/deviation"):
        results.figure("deviation")
    if not shutil.which("rsvg-convert"):
        pytest.skip("needs rsvg-convert")
    figure.save("t99.pdf")
    assert Path("t99.pdf").read_bytes().startswith(b"%PDF")
