"""A long proof goes on where it was stopped."""

import json
import random
import signal
from pathlib import Path

import pytest

from tests.support.agreement import case_count, dense_problem, is_installed
from tests.support.problems import experiment, lattice, without_timings, write, write_coo
from tests.support.processes import start, wait_until

pytestmark = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")

SAVES = Path("results/e/saves")
WEAK = {"use": "sdp", "cuts": ["triangles"], "heuristic": False}


def signs(rng):
    return rng.choice((-1, 1))


def cluster(size, chosen):
    rng = random.Random(size)
    pairs = [(u, v) for u in range(size) for v in range(u) if rng.random() < 0.5]
    names = [f"x{v}" for v in range(size)]
    return write(
        "cluster.lp",
        f"Maximize\n [ {' + '.join(f'2 x{u} * x{v}' for u, v in pairs)} ] / 2\n"
        f"Subject To\n {' + '.join(names)} = {chosen}\nBinary\n {' '.join(names)}\nEnd\n",
    )


def plan(path, step, **keys):
    solve = {"certificate": True, "save_every": 0, **step, **keys}
    return {"instances": {"files": str(path)}, "solve": solve, "compare": "verify"}


def endless(**keys):
    return plan(write_coo(dense_problem(180)), WEAK, **keys) | {"compare": "summary"}


def saves():
    return sorted(SAVES.glob("*/[0-9a-f]*"))


def stamp():
    try:
        return [path.stat().st_mtime_ns for path in saves()]
    except FileNotFoundError:
        return []


def stop_after_saves(content, count, signal_number=signal.SIGKILL):
    """Returns whether the command was still running."""
    write("e.yaml", json.dumps(content))
    with start("e.yaml", "--quiet") as command:
        for _ in range(count):
            before = stamp()
            wait_until(lambda: stamp() != before or command.poll() is not None, 120, 0.001)  # noqa: B023
        command.send_signal(signal_number)
        assert "damaged" not in command.communicate()[1]
    return command.returncode != 0


def record_of(content, *flags):
    """With the report verify, it fails unless that accepts the certificate."""
    (record,) = experiment(content, "--json", *flags).records
    return record


PROOFS = {
    "tree": lambda: plan(write_coo(dense_problem(64)), WEAK),
    "threads": lambda: plan(write_coo(dense_problem(64)), WEAK, threads=2),
    "rows": lambda: plan(cluster(44, 12), {"use": "sdp", "cuts": []}),
    "fixing": lambda: plan(write_coo(lattice(6, 3, lambda rng: rng.gauss(0, 1))), WEAK, window=8),
    "windows": lambda: plan(write_coo(lattice(6, 2, signs)), WEAK, window=6),
    "auto": lambda: plan(
        write_coo([*dense_problem(100), *((v - 1, v, 1) for v in range(100, 250))]), {"use": "auto"}
    ),
    "uncertified": lambda: plan(write_coo(dense_problem(64)), WEAK, certificate=False),
}
MARKS = {"tree": (), "threads": pytest.mark.threaded, "rows": ()}


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=MARKS.get(kind, pytest.mark.lengthy)) for kind in PROOFS]
)
def test_a_proof_that_is_killed_again_and_again_ends_with_a_valid_certificate(kind):
    content, rng = PROOFS[kind](), random.Random(1)
    if not content["solve"]["certificate"]:
        content["compare"] = "summary"
    whole = record_of(content | {"solve": content["solve"] | {"save_every": "never"}}, "--out", "o")
    most_saves = max(2, int(whole["statistics"].get("rounds", 0)) // 20)
    kills = 0
    while kills < case_count(4, 10) and stop_after_saves(content, rng.randint(1, most_saves)):
        kills += 1
    record = record_of(content)
    assert kills > 0 and 0 < record["resumed_at"] < record["seconds"]
    assert (record["status"], record["objective"]) == ("optimal", whole["objective"])
    assert not saves()


def test_saves_change_nothing_in_a_proof():
    content = plan(write_coo(dense_problem(64)), WEAK)
    never = content | {"solve": content["solve"] | {"save_every": "never"}}
    records = [record_of(content), record_of(never, "--out", "other")]
    for record in records:
        del record["statistics"]["round_seconds"]
    first, second = without_timings(records)
    assert first["statistics"] == second["statistics"] and first["statistics"]["nodes"] > 1
    certificates = [
        Path(folder, first["files"]["certificate.txt.gz"]).read_bytes()
        for folder in ("results/e", "other")
    ]
    assert certificates[0] == certificates[1]


@pytest.mark.lengthy
def test_a_longer_limit_goes_on_and_counts_the_earlier_time():
    first = record_of(endless(time_limit=1) | {"compare": "verify"})
    second = record_of(endless(time_limit=2) | {"compare": "verify"})
    assert "resumed_at" not in first and 0 < second["resumed_at"] <= first["seconds"]
    assert second["seconds"] > 1.5 and second["cpu_seconds"] > 0
    assert second["statistics"]["rounds"] > first["statistics"]["rounds"]
    assert second["bound"] >= first["trace"][1]["bound"]


def test_a_shorter_limit_neither_takes_nor_spoils_the_save():
    assert stop_after_saves(endless(), 3, signal.SIGTERM)
    before = stamp()
    assert "resumed_at" not in record_of(endless(time_limit="1ms")) and stamp() == before


def test_force_drops_the_saves_and_never_makes_no_new_ones():
    assert stop_after_saves(endless(), 1)
    record = record_of(endless(time_limit=0.1, save_every="never"), "--force")
    assert "resumed_at" not in record and not saves()


def test_another_seed_does_not_take_the_save():
    assert stop_after_saves(endless(), 1)
    assert "resumed_at" not in record_of(endless(time_limit=0.1, seed=5))


DAMAGES = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "first bit": lambda content: bytes([content[0] ^ 1]) + content[1:],
    "one byte": lambda content: content[:-99] + bytes([content[-99] ^ 64]) + content[-98:],
    "longer": lambda content: content + b"\0",
}


@pytest.mark.parametrize("damage", [*DAMAGES, "another run's"])
def test_a_damaged_save_is_noticed_and_not_used(damage):
    assert stop_after_saves(endless(), 1)
    (save,) = saves()
    if damage in DAMAGES:
        save.write_bytes(DAMAGES[damage](save.read_bytes()))
    else:
        assert stop_after_saves(endless(seed=5), 1)
        save.write_bytes(next(path for path in saves() if path != save).read_bytes())
    done = experiment(endless(time_limit=0.1), "--json")
    assert f"the save {save} is damaged" in done.err and "resumed_at" not in done.records[0]


def test_a_save_that_cannot_be_written_costs_only_a_warning():
    SAVES.parent.mkdir(parents=True)
    SAVES.touch()
    done = experiment(plan(write_coo(dense_problem(30)), WEAK), "--json")
    assert done.err.count("goes on without a save") == 1
    assert done.records[0]["status"] == "optimal"
