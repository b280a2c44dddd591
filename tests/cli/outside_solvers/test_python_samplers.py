"""The solver python with real samplers: what they cost, and what their reads say."""

import json
import os
import re
import socket
import time
import zlib
from pathlib import Path

import pytest

from tests.support.agreement import dense_problem
from tests.support.problems import SQUARE, experiment, steps, write, write_coo
from tests.support.program import FAULTS, run, solve

pytest.importorskip("dimod")

# Ocean's own stand-ins. No client is ever made.
PAID = """import time, unittest.mock, dimod
from dwave.system import EmbeddingComposite, LeapHybridSampler
from dwave.system.testing import MockDWaveSampler, MockLeapHybridSolver

def bill(what):
    with open("jobs", "a") as file:
        print(what, file=file)

class Service(MockLeapHybridSolver):
    def sample_bqm(self, problem, time_limit):
        bill(time_limit)
        time.sleep(self.pause)
        return super().sample_bqm(problem, time_limit)

def leap(pause=0):
    Service.pause = pause
    with unittest.mock.patch("dwave.system.samplers.leap_hybrid_sampler.Client") as client:
        client.from_config.return_value.get_solver.return_value = Service()
        return LeapHybridSampler()

class Machine(MockDWaveSampler):
    def sample(self, bqm, **parameters):
        bill(parameters["num_reads"])
        return super().sample(bqm, **parameters)

class Wrapper:
    def __init__(self):
        self.inner = EmbeddingComposite(Machine())
    def sample(self, bqm, num_reads):
        return self.inner.sample(bqm, num_reads=num_reads)
"""
# Only the network tells that this one may be paid for.
REMOTE = """import socket, dimod
class Remote:
    def __init__(self, port, good_from=99, breaks_at=99):
        self.port, self.good_from, self.breaks_at, self.calls = port, good_from, breaks_at, 0
    def sample(self, bqm):
        self.calls += 1
        assert self.calls < self.breaks_at
        socket.create_connection(("127.0.0.1", self.port)).close()
        with open("jobs", "a") as file:
            print("job", file=file)
        good, poor = dimod.ExactSolver().sample(bqm).first.sample, dict.fromkeys(bqm.variables, 1)
        return dimod.SampleSet.from_samples_bqm(good if self.calls >= self.good_from else poor, bqm)
"""
LOCAL = """
class Free(Remote):
    def sample(self, bqm):
        with open("jobs", "a") as file:
            print("job", file=file)
        return dimod.ExactSolver().sample(bqm)
class Timed(Free):
    def sample(self, bqm, time_limit=None):
        return super().sample(bqm)
"""


def python(sampler, **keys):
    return {"use": "python", "sampler": sampler, **keys}


def jobs():
    return Path("jobs").read_text().split()


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("sampler", "keys", "billed"),
    [
        ("leap", {"target": -99}, ["1.0"]),
        ("leap", {"time_limit": 1, "arguments": {"pause": 1.7}}, ["1"]),
        ("Wrapper", {"time_limit": 5, "parameters": {"num_reads": 7}}, ["7"]),
    ],
)
def test_a_paid_sampler_is_called_once_and_waited_for(sampler, keys, billed):
    pytest.importorskip("dwave.system")
    write("paid.py", PAID)
    (record,) = steps(python(f"paid:{sampler}", **keys))
    assert jobs() == billed and record["statistics"]["may_cost_money"] is True
    assert record["status"] == "feasible" and record["reads"] >= 1


@pytest.mark.parametrize(
    ("keys", "arguments", "count"),
    [
        ({}, {}, 1),
        ({"max_calls": 3}, {}, 3),
        ({"max_calls": 9}, {"good_from": 2}, 2),
        ({"max_calls": 9}, {"breaks_at": 3}, 2),
    ],
)
def test_further_paid_calls_need_leave_and_none_is_wasted(keys, arguments, count):
    write("remote.py", REMOTE)
    with socket.create_server(("127.0.0.1", 0)) as server:
        arguments = {"port": server.getsockname()[1], **arguments}
        (record,) = steps(python("remote:Remote", target=-4.5, arguments=arguments, **keys))
    assert len(jobs()) == record["reads"] == count and record["statistics"]["may_cost_money"]


def pass_off_as_earlier():
    """Gives the one record another key and release, as a raised revision would."""
    (path,) = Path("results/e/records").glob("*.jsonl")
    key = "0" * len(path.stem)
    header, *lines = path.read_text().replace(path.stem, key).splitlines()
    lines = [re.sub('"chimera": "[^"]*"', '"chimera": "0.2.0"', line) for line in lines]
    checksums = [f"{zlib.crc32(line.encode()):08x}" for line in lines]
    header = json.dumps({**json.loads(header), "checksums": checksums})
    path.with_stem(key).write_text("\n".join([header, *lines, ""]))
    path.unlink()


@pytest.mark.lengthy
@pytest.mark.parametrize("name", ["Remote", "Timed", "Free"])
def test_an_earlier_releases_run_is_repeated_unasked_only_if_it_is_free(name):
    def record(*flags, stored=0):
        content = {"instances": {"files": str(write_coo(SQUARE))}, "solve": step}
        done = experiment(content, "--json", *flags)
        assert f" {stored} already stored" in done.err
        return done.records[0]

    write("remote.py", REMOTE + LOCAL)
    with socket.create_server(("127.0.0.1", 0)) as server:
        step = python(f"remote:{name}", arguments={"port": server.getsockname()[1]})
        first = record()
        pass_off_as_earlier()
        second = record(stored=int(name != "Free"))
        assert second["state"] == first["state"]
        assert len(jobs()) == (2 if name == "Free" else 1)
        assert (second["environment"]["chimera"] == "0.2.0") == (name != "Free")
        if name == "Remote":
            os.utime("remote.py", (time.time() + 1,) * 2)
            assert "--force" in record()["message"] and len(jobs()) == 1
            assert record("--force")["status"] == "feasible" and len(jobs()) == 2


@pytest.mark.lengthy
@pytest.mark.parametrize("name", ["SQASampler", "SASampler"])
def test_a_seed_does_not_make_one_read_of_many(name):
    pytest.importorskip("openjij")
    step = python(f"openjij:{name}", parameters={"num_reads": 200, "num_sweeps": 3})
    (record,) = steps(step, terms=dense_problem(12))
    assert record["reads"] == 200 and len(record["histogram"]) > 3
    assert record["statistics"]["may_cost_money"] is False


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("sampler", "cold"),
    [
        ("dwave.samplers:SteepestDescentSolver", ""),
        ("openjij:SASampler", "beta_min: 50, beta_max: 51"),
    ],
)
def test_every_read_begins_at_the_start(sampler, cold):
    pytest.importorskip(sampler.partition(":")[0])
    keys = {"parameters": f"{{num_reads: 50, {cold}}}", "start": FAULTS / "valley-start.txt"}
    (record,) = solve(FAULTS / "valley.coo", solver="python", sampler=sampler, **keys)
    assert record["histogram"] == [[-7.5, 50]]


def test_a_selection_gives_no_rate_of_success():
    pytest.importorskip("dwave.samplers")
    write(
        "best.py",
        "import dimod\nclass Few(dimod.RandomSampler):\n  def sample(self, bqm, **others):\n"
        "    return super().sample(bqm, **others).truncate(3)\n",
    )
    timed = python("dwave.samplers:RandomSampler", time_limit=0.05)
    few = python("best:Few", parameters={"num_reads": 100})
    for record in steps(timed, few):
        assert record["status"] == "feasible" and not {"reads", "histogram"} & set(record)


@pytest.mark.parametrize(
    ("statement", "path"),
    [
        ("import os, helper as h", "helper.py"),
        ("from .tools import (\n    first,  # )\n    second,\n)", "own/tools/second.py"),
        ("def late():\n    from own import middle", "helper.py"),
        ("importlib.import_module('far.away')", "elsewhere/far/__init__.py"),
        ("sys.path.append('lib'); import extra", "lib/extra.py"),
    ],
)
def test_a_run_is_stored_under_the_modules_that_its_sampler_imports(statement, path):
    def call_count():
        flags = ("--solver", "python", "-o", "sampler=own.sampler:Mine", "--out", "store")
        flags += ("-o", "interpreter=[sh, -c, 'echo state 1 1; echo >> calls']")
        run(write_coo([(0, 1, 1)]), *flags, env={"PYTHONPATH": "elsewhere"})
        return Path("calls").read_text().count("\n")

    write("own/sampler.py", f"# import unrelated\n{statement}\nunrelated = 1\n")
    write("own/middle.py", "from helper import x\nfrom . import sampler\n")
    write(path, "x = 1")
    assert call_count() == 1
    write("unrelated.py", "x = 1")
    assert call_count() == 1
    write(path, "x = 2")
    assert call_count() == 2
