"""The solver dwave: what it sends, and what it makes of the answers."""

import itertools
import json
import random
import re
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.agreement import dense_problem, is_installed
from tests.support.problems import objective, random_terms, write, write_coo
from tests.support.program import DATA, SOURCE, environment, run

np = pytest.importorskip("numpy")
from tests.standin.machine import packed  # noqa: E402
from tests.standin.server import TOKEN, Mishap  # noqa: E402
from tests.support.annealer import (  # noqa: E402
    CONFIG,
    RECORDED,
    carry_out,
    description_of,
    description_path,
    stand_in,
    write_plan,
)

pytestmark = pytest.mark.skipif(not is_installed("dwave"), reason="built without libcurl")
needs_data = pytest.mark.skipif(not DATA.exists(), reason="no recordings")


def jobs_of(server):
    return list(server.service.jobs.values())


def sample(instances, **keys):
    steps = ["auto", {"use": "dwave", "reads": 20, **keys}]
    write("e.yaml", json.dumps({"instances": instances, "solve": steps}))
    proof, record = carry_out().records
    assert proof["status"] == "optimal"
    assert record["histogram"][0][0] == record["objective"] >= proof["objective"]
    assert record["statistics"]["energy_mismatches"] == 0
    return proof, record


@needs_data
@pytest.mark.parametrize(
    "job", sorted(DATA.glob("sapi/*/*/decoded.json")), ids=lambda p: p.parent.name
)
def test_recorded_jobs_are_encoded_and_decoded_alike(job):
    """A QUBO's numbers are encoded as an Ising problem's are."""
    decoded, submitted, answered = (
        json.loads((job.parent / f"{name}.json").read_text())
        for name in ("decoded", "1-submit", "3-answer")
    )
    terms = [(q, q, h) for q, h in decoded["linear"]] + decoded["quadratic"]
    with stand_in(decoded["solver"]) as server:
        answer = answered["response"]["body"]["answer"]
        server.mishaps["fetch"] = [Mishap(edit=lambda status: status | {"answer": answer})]
        write_plan(terms, reads=sum(decoded["num_occurrences"]))
        (record,) = carry_out().records
    sent, recorded = jobs_of(server)[0].request["data"], submitted["request"]["body"][0]["data"]
    assert (sent["lin"], sent["quad"]) == (recorded["lin"], recorded["quad"])
    expected = Counter()
    for row, count in zip(decoded["samples"], decoded["num_occurrences"], strict=True):
        spins = zip(decoded["active_variables"], row, strict=True)
        expected[objective(terms, {str(q): 1 if s > 0 else -1 for q, s in spins})] += count
    assert dict(record["histogram"]) == expected
    assert (record["statistics"]["energy_mismatches"] > 0) == (decoded["type"] == "qubo")


@pytest.mark.parametrize("machine", ["pegasus:8", pytest.param(RECORDED[3], marks=needs_data)])
def test_large_problems_are_coded_as_by_dwaves_client(machine):
    coders = pytest.importorskip("dwave.cloud.coders")
    rng, lists = random.Random(machine), description_of(machine)["properties"]
    linear = {q: round(rng.uniform(-1, 1), 9) for q in rng.sample(lists["qubits"], 1101)}
    pairs = [(u, v) for u, v in lists["couplers"] if u in linear and v in linear]
    quadratic = {pair: rng.uniform(-1, 1) for pair in pairs if rng.random() < 0.8}
    terms = [(q, q, h) for q, h in linear.items()] + [(*pair, j) for pair, j in quadratic.items()]
    with stand_in(machine, sweeps=1) as server:
        write_plan(terms, scale=1, reads=6)
        (record,) = carry_out().records
    (job,) = jobs_of(server)
    solver = SimpleNamespace(_encoding_qubits=lists["qubits"], _encoding_couplers=lists["couplers"])
    assert job.request["data"] == coders.encode_problem_as_qp(solver, linear, quadratic)
    theirs = coders.decode_qp({"type": "ising", "answer": job.answer})
    assert record["state"] == {str(q): theirs["solutions"][0][q] for q in linear}
    assert [value for value, _ in record["histogram"]] == pytest.approx(theirs["energies"])
    assert record["statistics"]["placement"]["method"] == "as labelled"


def test_dwaves_client_works_against_the_stand_in():
    pytest.importorskip("dwave.cloud")
    script = """
from dwave.cloud import Client
with Client.from_config() as client:
    solver = client.get_solver(qpu=True)
    ising = solver.sample_ising({0: 1}, {(0, 4): -1}, num_reads=9, label="mine")
    qubo = solver.sample_qubo({(0, 0): -1, (4, 4): -2, (0, 4): 4}, num_reads=9)
    print(solver.name, *(float(min(f.energies)) for f in (ising, qubo)), sum(ising.num_occurrences))
"""
    with stand_in():
        env = environment({**CONFIG, "HOME": str(Path.cwd()), "NO_PROXY": "127.0.0.1"})
        out = subprocess.check_output(
            [sys.executable, "-c", script], env=env, text=True, timeout=60
        )
    assert out.split() == ["ideal", "-2.0", "-2.0", "9"]


@needs_data
@pytest.mark.parametrize("machine", RECORDED)
def test_a_generated_instance_fits_its_machine_qubit_for_qubit(machine):
    generator = {"use": "mgw", "size": 8, "faults": str(description_path(machine))}
    with stand_in(machine):
        proof, record = sample({"generate": generator})
    facts = record["statistics"]
    assert (facts["machine"], facts["max_chain_length"]) == (machine, 1)
    assert facts["qubits"] == len(record["state"]) > 490
    assert record["objective"] < 0.9 * proof["objective"]


@needs_data
def test_a_flawless_instance_gets_a_few_chains_round_the_faults():
    with stand_in(RECORDED[3]):
        proof, record = sample({"generate": {"use": "mgw", "size": 9}})
    assert record["statistics"]["placement"]["method"] == "chains round faults"
    assert 648 < record["statistics"]["qubits"] < 750
    assert record["objective"] < 0.85 * proof["objective"]


@pytest.mark.parametrize(("machine", "size"), [("chimera:4", 4), ("pegasus:4", 3), ("zephyr:2", 4)])
def test_each_topology_holds_its_largest_chimera_graph_and_a_field_node(machine, size):
    rng = random.Random(size)
    terms = random_terms(rng, (size, size), lambda: rng.choice([-3, 3]))
    with stand_in(machine, sweeps=100):
        files = {"files": str(write_coo([(u, "f" if u == v else v, w) for u, v, w in terms]))}
        proof, record = sample(files, gauges=2)
    assert record["statistics"]["qubits"] == 8 * size * size
    assert record["statistics"]["scale"] == pytest.approx(1 / 3)
    assert record["objective"] <= 0.97 * proof["objective"]


def test_any_other_graph_gets_chains():
    terms = [(f"v{u}", f"v{v}", w) for u, v, w in dense_problem(8)]
    with stand_in(sweeps=100):
        proof, record = sample({"files": str(write_coo(terms))}, reads=200)
        _, weak = sample({"files": "problem.coo"}, chain_strength=0.01)
        write_plan(dense_problem(30))
        assert carry_out().records[0]["status"] == "skipped"
    chains = record["statistics"]["placement"]["chains"]
    assert record["objective"] == proof["objective"]
    assert len(set(itertools.chain(*chains.values()))) == record["statistics"]["qubits"] > 8
    assert (
        weak["statistics"]["mean_broken_chains"] > 0.2 > record["statistics"]["mean_broken_chains"]
    )


@needs_data
def test_the_defaults_are_the_studys_and_reads_are_split_to_fit():
    with stand_in(RECORDED[3], sweeps=1) as server:
        (record,) = run("--json", "--solver", "dwave", write_coo([(0, 1, 1)]), env=CONFIG).records
    parameters = [job.request["params"] for job in jobs_of(server)]
    assert [(p["num_reads"], p["annealing_time"]) for p in parameters] == [(5000, 20)] * 2
    assert (record["reads"], record["seconds_per_read"]) == (10_000, 20e-6)
    assert record["statistics"]["timing"]["qpu_access_time"] == 2 * 10_000 + 10_000 * 140
    assert record["statistics"]["graph_id"] == "018d6fa6d0"


@pytest.mark.parametrize(
    ("machine", "neighbours", "keys", "scale"),
    [
        ("chimera:3", 1, {}, 2),
        ("chimera:3", 1, {"scale": 1.5}, 1.5),
        ("chimera:3", 1, {"scale": "plain"}, 1),
        ("chimera:3", 1, {"gauges": 8}, 1),
        ("chimera:3", 6, {}, 9 / 6),
        ("pegasus:4", 15, {}, 18 / 15),
        ("zephyr:3", 20, {}, 13 / 10),
    ],
)
def test_the_extended_range_is_filled_within_the_limit_for_each_qubit(
    machine, neighbours, keys, scale
):
    couplers = description_of(machine)["properties"]["couplers"]
    ((centre, _),) = Counter(itertools.chain(*couplers)).most_common(1)
    star = [(u, v, -1) for u, v in couplers if centre in (u, v)][:neighbours]
    star.append((centre, centre, 0.1))  # or the centre would pass for the field
    with stand_in(machine):
        write_plan(star, **keys)
        facts = carry_out().records[0]["statistics"]
        assert (facts["scale"], facts["energy_mismatches"]) == (pytest.approx(scale), 0)
        if not keys:
            write_plan(star, scale=1.01 * scale)
            assert f"at most {scale:g}" in carry_out(status=1).records[0]["message"]


@pytest.mark.parametrize("machine", ["pegasus:3", "zephyr:3"])
def test_the_scale_is_the_largest_that_the_machine_accepts(machine):
    rng, couplers = random.Random(machine), description_of(machine)["properties"]["couplers"]
    with stand_in(machine, sweeps=1) as server:
        write_plan([(u, v, rng.uniform(-1, -0.6)) for u, v in couplers], reads=1)
        scale = carry_out().records[0]["statistics"]["scale"]
    (job,), simulated = jobs_of(server), server.service.machine
    sums = simulated.coupling_sums(simulated.decode(job.request)[1], machine == "zephyr:3")
    assert 1 < scale < 2 and min(sums) == pytest.approx(-13 if machine == "zephyr:3" else -18)


@pytest.mark.parametrize("keys", [{}, {"ties": "up"}])
def test_tied_chains_are_drawn_for_each_read(keys):
    """Each read has just one side of the cell up, which ties the one long chain."""
    terms = [
        ("a", "b", 1),
        ("b", "c", 1),
        ("a", "c", 1),
        ("a", "a", 1),
        ("b", "b", 2),
        ("c", "c", 4),
    ]

    def tie(status):
        one_row = {
            "solutions": packed(np.array([0b1100_0000]), "u1"),
            "energies": packed(np.zeros(1), "<f8"),
        }
        counts = {"num_occurrences": packed(np.array([2000]), "<i4")}
        return status | {"answer": status["answer"] | one_row | counts}

    with stand_in("chimera:1", sweeps=1) as server:
        server.mishaps["fetch"] = [Mishap(edit=tie)]
        write_plan(terms, reads=2000, **keys)
        (record,) = carry_out().records
    counts = [count for _, count in record["histogram"]]
    assert counts == ([2000] if keys else pytest.approx([1000, 1000], rel=0.08))
    assert record["statistics"]["mean_broken_chains"] == pytest.approx(1 / 3)


def test_the_search_for_chains_ends_at_the_time_limit():
    with stand_in("pegasus:16") as server:
        pairs = random.Random(1).sample(list(itertools.combinations(range(400), 2)), 4000)
        write_plan([(f"v{u}", f"v{v}", 1) for u, v in pairs], time_limit=1.5)
        assert (
            "stopped before the problem was on the machine"
            in carry_out(status=1).records[0]["message"]
        )
    assert server.count("submit") == 0


def test_gauges_differ_and_are_undone():
    terms = [(u, v, -1) for u in range(4) for v in range(4, 8)] + [(q, q, -1) for q in range(8)]
    with stand_in(sweeps=40) as server:
        write_plan(terms, gauges=45, reads=100)
        (record,) = carry_out().records
    assert len({job.request["data"]["lin"] for job in jobs_of(server)}) > 35
    assert (server.count("submit"), len(record["statistics"]["jobs"]), record["reads"]) == (
        3,
        45,
        100,
    )
    assert record["histogram"][0][0] == -24 and record["histogram"][0][1] > 70


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"anneal_time": "3ms"}, "from 1us to 2000us"),
        ({"scale": 100}, "scale can be at most"),
        ({"gauges": 21}, "more gauges than reads"),
        ({"machine": "other"}, "no annealer fits 'other'; the account has: ideal"),
    ],
)
def test_what_the_machine_cannot_do_is_not_sent(keys, message):
    with stand_in() as server:
        write_plan(**keys)
        assert message in carry_out(status=1).records[0]["message"]
    assert server.count("submit") == 0


@pytest.mark.parametrize("flags", [["--out", "o"], []])
def test_the_cap_holds_for_all_runs_together(flags):
    def statuses(cap):
        options = ["-o", "reads=100", "-o", "repeat=6", "-o", f"max_qpu_time={cap}", "--jobs", 2]
        words = ["--json", "--solver", "dwave", *options, *flags, write_coo([(0, 4, 1)])]
        return Counter(r["status"] for r in run(*words, env=CONFIG, status=None).records)

    with stand_in() as server:
        assert statuses("0") == {"failed": 6}
        assert 1 <= statuses("100ms")["feasible"] == len(jobs_of(server)) <= 100 // 24
        if flags:
            assert statuses("1s") == {"feasible": 6}
            assert len(jobs_of(server)) == 6
            assert float(Path("o/paid-seconds").read_text()) == pytest.approx(6 * 0.024)


@needs_data
def test_a_dry_run_estimates_from_a_named_or_cached_description_and_asks_nobody():
    with stand_in(RECORDED[1]) as server:
        write_plan(reads=10_000, repeat=2)
        assert "no machine's description is cached" in carry_out("--dry-run").err
        write_plan(reads=10_000, repeat=2, description=str(description_path(RECORDED[1])))
        (named,) = carry_out("--dry-run").records
        assert server.calls == []
        write_plan(reads=10_000, repeat=2, max_qpu_time=0)
        kept = re.search(r"is kept in (.*)", carry_out(status=1).err)[1]
        calls = len(server.calls)
        (cached,) = carry_out("--dry-run").records
        assert "of paid machine time" in run("e.yaml", "--dry-run", env=CONFIG).out
    assert len(server.calls) == calls
    assert named["paid_seconds"] == cached["paid_seconds"] == pytest.approx(2 * 1.04, rel=0.1)
    assert json.loads(Path(kept).read_text())["identity"]["name"] == RECORDED[1]


def test_simulated_results_are_labelled_and_kept_apart_and_hold_no_token():
    with stand_in():
        write_plan()
        (record,) = carry_out().records
        write("e.yaml", Path("e.yaml").read_text()[:-1] + ', "compare": ["summary", "csv"]}')
        done = run("e.yaml", "--force", env=CONFIG)
    assert (record["solver"], record["simulated"]) == ("dwave", True)
    for text in (done.out, done.err, Path("results/e/results.csv").read_text()):
        assert "dwave (simulated)" in text
    assert carry_out("--dry-run").records[0]["stored"] == 1
    assert carry_out("--dry-run", env={}).records[0]["stored"] == 0
    written = [path for folder in ("results", "cache") for path in Path(folder).rglob("*")]
    assert written and not any(TOKEN in path.read_text() for path in written if path.is_file())


def test_the_example_runs_against_the_stand_in():
    command = [sys.executable, "-m", "tests.standin", Path("stand-in.conf").resolve()]
    command += ["--machine", "pegasus:5", "--sweeps", "5"]
    example = (SOURCE / "configs/stand-in/annealer.yaml").read_text().replace("20s", "50ms")
    with subprocess.Popen(command, cwd=SOURCE, stdout=subprocess.PIPE, env=environment()) as server:
        try:
            assert b"Ready" in server.stdout.readline()
            assert run(write("e.yaml", example), env=CONFIG).out.count("dwave (simulated)") == 5
        finally:
            server.send_signal(signal.SIGINT)
    assert not Path("stand-in.conf").exists()
