"""The solver python, and the key samples."""

import json
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.support.agreement import dense_problem
from tests.support.problems import (
    SQUARE,
    all_states,
    experiment,
    objective,
    optimum,
    steps,
    write,
    write_coo,
)
from tests.support.program import SOURCE, run

pytest.importorskip("dimod")

# Each read takes 10 ms, and all that is not sampling takes far longer.
SAMPLERS = """import json, time, dimod
time.sleep(0.7)
print("state 1 1 1 1")

class Slow:
    parameters = {"num_reads": [], "seed": [], "initial_states": []}
    def __init__(self, pause=0.01, good_from=10**9):
        self.pause, self.good_from, self.calls = pause, good_from, 0
    def sample(self, bqm, num_reads=1, **others):
        with open("calls", "a") as file:
            print(json.dumps({"num_reads": num_reads, **others}), file=file)
        self.calls += 1
        time.sleep(self.pause * num_reads)
        good = dimod.ExactSolver().sample(bqm).first.sample
        poor = dict.fromkeys(reversed(list(bqm.variables)), 1)
        first = good if self.calls >= self.good_from else poor
        return dimod.SampleSet.from_samples_bqm([first] + [poor] * (num_reads - 1), bqm)

class Timed(Slow):
    parameters = {"time_limit": []}

class Broken:
    def sample(self, bqm):
        return 1 / 0
"""


def python(sampler, **keys):
    write("mine.py", SAMPLERS)
    return {"use": "python", "interpreter": sys.executable, "sampler": sampler, **keys}


def calls():
    return [json.loads(line) for line in Path("calls").read_text().splitlines()]


def test_the_clock_leaves_out_the_start_and_batches_fill_the_limit():
    (record,) = steps(python("mine:Slow", time_limit=0.3, parameters={"num_reads": 4}))
    sizes = [call["num_reads"] for call in calls()]
    assert sizes[0] == 1 and max(sizes) <= 4 and record["reads"] == sum(sizes) > 1
    assert len({call["seed"] for call in calls()}) == len(sizes) and calls()[0]["seed"] == 4711
    assert (record["stopped_by"], record["objective"]) == ("time_limit", 4.5)
    assert record["seconds"] >= 0.3 and record["seconds_to_best"] < 0.7
    assert record["seconds_per_read"] * record["reads"] == pytest.approx(record["seconds"], abs=0.2)


def test_it_stops_at_the_target_after_a_whole_batch():
    keys = {"arguments": {"good_from": 3, "pause": 0}, "parameters": {"num_reads": 5000}}
    (record,) = steps(python("mine:Slow", target=-4.5, **keys))
    assert (record["stopped_by"], record["histogram"]) == ("target", [[-4.5, 1], [4.5, 14999]])


def test_parameters_the_limit_and_the_start_reach_the_sampler():
    given = {"a": [1, 2.0, "3", None], "b": {"c": True}, "text": "{seed} $HOME"}
    steps(python("mine.Timed", time_limit=5, parameters=given, grid={"parameters.b.d": [1e-7]}))
    given["b"]["d"] = 1e-7
    assert calls() == [{"num_reads": 1, "time_limit": pytest.approx(5, abs=0.5), **given}]
    steps(python("mine:Slow", start=str(write("start", "1 -1 -1 1"))))
    assert calls()[1]["initial_states"] == {"0": 1, "1": -1, "4": -1, "5": 1}


def test_failures_name_their_cause():
    stuck = python("mine:Slow", arguments={"pause": 100}, time_limit=0.1)
    solvers = python("mine:Broken"), python("mine:Missing"), python("nowhere:Sampler"), stuck
    messages = [record["message"] for record in steps(*solvers, status=1)]
    assert "ZeroDivisionError" in messages[0] and "mine.py:" in messages[0]
    assert "no attribute 'Missing'" in messages[1] and "No module named 'nowhere'" in messages[2]
    assert "name another 'interpreter'" in messages[2]
    assert "no state when it was stopped (time_limit)" in messages[3]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sampler": "Slow"}, "must name a module"),
        ({"num_reads": 1}, "inside 'parameters', and in a grid as parameters.num_reads"),
        ({"parameters": [1]}, "must be a map"),
        (
            {"parameters": {"a": 1}, "grid": {"parameters.a": [2]}},
            "both in the grid and outside it",
        ),
    ],
)
def test_wrong_keys_are_refused(keys, message):
    content = {"instances": {"generate": "mgw"}, "solve": {**python("mine:Slow"), **keys}}
    assert message in experiment(content, status=2).err


@pytest.mark.parametrize(("name", "warns"), [("reads", True), ("num_reads", False)])
def test_a_parameter_that_the_sampler_does_not_list_gets_a_warning(name, warns):
    step = python("mine:Slow", parameters={name: 2})
    done = experiment({"instances": {"files": write_coo(SQUARE).name}, "solve": step})
    assert (f"lists no parameter '{name}'" in done.err) == warns


def test_a_changed_sampler_is_never_served_an_old_result():
    step = python("mine:made")
    for value, energy in ((1, 4.5), (-1, 3.5)):
        write(
            "mine.py",
            "import dimod\nclass Mine:\n  def sample(self, bqm):\n"
            f"    state = dict.fromkeys(bqm.variables, {value})\n"
            "    return dimod.SampleSet.from_samples_bqm(state, bqm)\n"
            "made = Mine()\n",
        )
        assert steps(step)[0]["objective"] == energy


@pytest.mark.parametrize("most", [3, 100])
def test_samples_are_the_best_distinct_reads(most):
    terms = [("x", "y", "1e-7"), ("y", "z", "-3e-7"), ("z", "z", "2e-7"), ("w", "w", "5e-8")]
    (record,) = steps(python("dimod:ExactSolver", samples=most), terms=terms)
    values = sorted(float(objective(terms, state)) for state in all_states(terms))
    assert [sample["objective"] for sample in record["samples"]] == values[:most]
    assert all(float(objective(terms, s["state"])) == s["objective"] for s in record["samples"])


def test_few_samples_keep_the_counts_of_many():
    annealer = {"use": "anneal", "reads": 3000, "sweeps": 2}
    plain, few, many = steps(
        annealer, {**annealer, "grid": {"samples": [5, 3000]}}, terms=dense_problem(12)
    )
    assert "samples" not in plain and few["samples"] == many["samples"][:5]
    counts = Counter()
    for sample in many["samples"]:
        counts[sample["objective"]] += sample["count"]
    assert counts == dict(plain["histogram"])
    assert len({json.dumps(sample["state"]) for sample in many["samples"]}) == len(many["samples"])


def test_a_dotted_key_reaches_a_private_transform():
    step = {"use": "anneal", "transform": "convert", "grid": {"transform.to": ["qubo", "maxcut"]}}
    records = steps(step)
    assert [record["transforms"][0]["options"]["to"] for record in records] == ["qubo", "maxcut"]
    assert records[0]["solver"] == "anneal[transform.to=qubo]"
    assert records[0]["objective"] == optimum(SQUARE)


@pytest.mark.lengthy
def test_the_example_runs():
    pytest.importorskip("dwave.samplers")
    shutil.copytree(SOURCE / "doc/examples", "examples")
    done = run("examples/dimod.yaml", "--json")
    proof, _, samples, *_ = done.records
    assert samples["reads"] == 20
    assert proof["objective"] <= samples["objective"] < 0.97 * proof["objective"]


STAYING = """import os, socket, time, dimod
class Staying:
    def __init__(self):
        self.calls = 0
    def sample(self, bqm, act="", seed=0):
        self.calls += 1
        with open("processes", "a") as file:
            print(os.getpid(), self.calls, file=file)
        if act == "crash":
            os.abort()
        if act == "hang":
            time.sleep(60)
        if act == "connect":
            with socket.create_server(("127.0.0.1", 0)) as server:
                socket.create_connection(server.getsockname()).close()
        return dimod.RandomSampler().sample(bqm, num_reads=2, seed=seed)
"""


def staying(*steps_keys, status=0):
    """The records, and for each call its process and its place among its sampler's calls."""
    write("staying.py", STAYING)
    Path("processes").unlink(missing_ok=True)
    records = steps(*(python("staying:Staying", **keys) for keys in steps_keys), status=status)
    return records, [line.split() for line in Path("processes").read_text().splitlines()]


def test_one_interpreter_serves_many_runs_each_with_a_new_sampler_and_its_own_seed():
    records, calls = staying({"repeat": 3}, {"grid": {"parameters.act": ["a", "b"]}})
    assert len(calls) == 5 and len({tuple(call) for call in calls}) == 1
    assert len({json.dumps(record["histogram"]) for record in records[:3]}) > 1
    assert not Path("/proc", calls[0][0]).exists()


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({"parameters": {"act": "crash"}}, "failed"),
        ({"parameters": {"act": "hang"}, "time_limit": 0.05}, "failed"),
        ({"parameters": {"act": "connect"}}, "feasible"),
    ],
)
def test_an_interpreter_that_a_run_has_spoilt_is_replaced(keys, status):
    records, calls = staying(keys, {"repeat": 2}, status=int(status == "failed"))
    assert [record["status"] for record in records] == [status, "feasible", "feasible"]
    assert calls[0] != calls[1] == calls[2] and not Path("/proc", calls[0][0]).exists()
    assert not records[1]["statistics"]["may_cost_money"]
