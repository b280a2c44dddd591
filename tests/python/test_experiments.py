"""chimera_run.run and load, and the lines of doc/python.md."""

import html
import re
from pathlib import Path

import chimera_run
import pytest

from tests.support.problems import FIXTURES, SQUARE, probe, write, write_coo
from tests.support.program import SOURCE

EXPERIMENT = {
    "instances": {"files": Path("data/<b>.coo")},
    "solve": ["auto", {"use": "anneal", "reads": 8, "grid": {"sweeps": range(1, 3)}}],
}


@pytest.fixture(autouse=True)
def instance_file():
    write_coo(SQUARE, "data/<b>.coo")


def test_a_dict_and_a_file_give_the_records_that_load_finds():
    results = chimera_run.run(EXPERIMENT)
    assert results.folder == Path("results/experiment").absolute()
    assert [record["solver"] for record in results.records][::2] == ["auto", "anneal[sweeps=2]"]
    assert chimera_run.run(EXPERIMENT).records == results.records
    loaded = chimera_run.load(results.folder).records
    assert loaded == sorted(results.records, key=lambda record: record["solver"])
    path = write("data/e.yaml", "instances: {files: '<b>.coo'}\nsolve: auto\n")
    assert chimera_run.run(path, out="elsewhere", jobs=2).records[0]["objective"] == -4.5
    with pytest.raises(chimera_run.Error, match="data: there are no stored results"):
        chimera_run.load("data")


def test_the_table_has_a_row_for_each_run():
    pytest.importorskip("pandas")
    table = chimera_run.run(EXPERIMENT).to_pandas()
    assert list(table["step.options.sweeps"][1:]) == [1, 2] and table["objective"][0] == -4.5
    assert not [name for name in table.columns if name.startswith(("state", "trace"))]


def test_a_notebook_gets_the_report_or_a_table():
    results = chimera_run.run(EXPERIMENT)
    assert "<td>&lt;b&gt;</td>" in chimera_run.load(results.folder)._repr_html_()
    page = html.unescape(re.search('srcdoc="([^"]*)"', results._repr_html_())[1])
    assert page == (results.folder / "report.html").read_text() and "anneal[sweeps=2]" in page
    assert chimera_run.load(results.folder)._repr_html_() == results._repr_html_()


def test_a_failed_run_is_an_error_that_keeps_the_others():
    with pytest.raises(chimera_run.Error, match="probe: failed") as failure:
        chimera_run.run({**EXPERIMENT, "solve": ["auto", probe("crash")]}, plugin_path=FIXTURES[1])
    assert [record["status"] for record in failure.value.results.records] == ["optimal", "failed"]
    with pytest.raises(chimera_run.Error, match="did you mean 'solve'"):
        chimera_run.run({**EXPERIMENT, "solv": "auto"})


@pytest.mark.lengthy
def test_the_lines_of_the_manual_run(capsys):
    pytest.importorskip("dimod"), pytest.importorskip("pandas")
    text = (SOURCE / "doc/python.md").read_text()
    proof, comparison, many, _, sampling = re.findall("```python\n(.*?)```", text, re.S)
    assert len(proof.splitlines()) + 1 <= 5
    assert len([line for line in comparison.splitlines() if line]) <= 15
    exec(proof, {})
    assert capsys.readouterr().out == proof.partition("# ")[2]
    exec(many, {})
    exec(comparison, names := {"__name__": "__main__"})
    table = names["results"].to_pandas().pivot(index="instance", columns="solver", values="energy")
    assert len(table) == 3 and (table["auto"] <= table["graft"]).all()
    assert (table["graft"] < table["mine"]).all()
    exec(sampling, names)
    assert names["proof"].info["bound"] <= names["sampleset"].first.energy
    (study,) = re.findall("```python\n(.*?)```", (SOURCE / "doc/notebooks.md").read_text(), re.S)
    exec(study, {})
    assert "replay" in Path("t99.svg").read_text()
