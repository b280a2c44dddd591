"""Whatever goes wrong, dwave loses no answer, sends no job twice, and does not hang."""

import base64
import json
import signal
from pathlib import Path

import pytest

from tests.support.agreement import is_installed
from tests.support.processes import wait_until

pytest.importorskip("numpy")
from tests.standin.server import TOKEN, Mishap  # noqa: E402
from tests.support.annealer import (  # noqa: E402
    CONFIG,
    carry_out,
    stand_in,
    start_command,
    write_plan,
)

pytestmark = pytest.mark.skipif(not is_installed("dwave"), reason="built without libcurl")


@pytest.fixture
def server():
    with stand_in(more_config="request_timeout = 1\n") as started:
        write_plan(gauges=3, reads=30)
        yield started


def statuses(server):
    return sorted(job.status["status"] for job in server.service.jobs.values())


def assert_succeeds(server, *in_vain):
    (record,) = carry_out().records
    assert record["reads"] == 30
    assert statuses(server) == sorted(["COMPLETED"] * 3 + list(in_vain))
    assert float(Path("results/e/paid-seconds").read_text()) == pytest.approx(0.042, rel=0.2)
    assert [path.suffix for path in Path("results/e/records").iterdir()] == [".jsonl"]


def assert_fails(message, **keys):
    done = carry_out(status=1, **keys)
    assert message in done.records[0]["message"]
    assert TOKEN not in done.out + done.err


def changed_answer(key, change):
    def edit(status):
        content = change(base64.b64decode(status["answer"][key]))
        return status | {"answer": status["answer"] | {key: base64.b64encode(content).decode()}}

    return Mishap(edit=edit)


BAD_ANSWERS = {
    "bytes of solutions": changed_answer("solutions", lambda content: content[:-1]),
    "`energies` is missing or cut short": changed_answer("energies", lambda content: content[:-3]),
    "energies but": changed_answer("num_occurrences", lambda content: content + content[:4]),
    "reads, not 10": changed_answer("num_occurrences", lambda content: b"\x63" + content[1:]),
    "other qubits": changed_answer("active_variables", lambda content: content[:4] * 4),
    "not in the format qp": Mishap(edit=lambda status: status | {"answer": None}),
}
PASSING = {
    "5xx everywhere": {
        call: [Mishap(False, 500), Mishap(False, 502)] for call in ("solvers", "poll", "fetch")
    },
    "503 to the submission": {"submit": [Mishap(False, 503)]},
    "5xx after the submission was taken": {"submit": [Mishap(status=503)]},
    "a lost reply to the submission": {
        "submit": [Mishap(ending="dropped")],
        "search": [Mishap(edit=lambda _: []), Mishap(False, 500)],
    },
    "a truncated reply to the submission": {"submit": [Mishap(ending="truncated")]},
    "a short reply to the submission": {"submit": [Mishap(edit=lambda body: body[1:])]},
    "a stalled submission": {"submit": [Mishap(ending="stalled")]},
    "a passing 404": {call: [Mishap(False, 404)] for call in ("poll", "fetch")},
    "a stalled answer": {"fetch": [Mishap(ending="stalled")]},
    "a truncated answer": {"fetch": [Mishap(ending="truncated"), Mishap(ending="dropped")]},
    "a wrong answer, once": {"fetch": [BAD_ANSWERS["other qubits"]]},
}


@pytest.mark.parametrize("name", PASSING)
def test_a_passing_mishap_costs_nothing(server, name):
    server.mishaps.update({call: list(mishaps) for call, mishaps in PASSING[name].items()})
    assert_succeeds(server)
    assert not any(server.mishaps.values())


def test_a_wrong_token_fails_at_once(server):
    assert_fails("does not accept the token", env={**CONFIG, "DWAVE_API_TOKEN": "wrong"})
    assert len(server.calls) == 1


def test_retry_after_is_honoured(server):
    server.mishaps["submit"] = [Mishap(False, 429, {"Retry-After": "1"})]
    assert_succeeds(server)
    first, second = (moment for call, moment, _ in server.calls if call == "submit")
    assert second - first >= 1


@pytest.mark.parametrize("mishap", [Mishap(False, 502), Mishap(False, ending="dropped")])
def test_a_submission_of_unknown_fate_waits_for_the_next_command(server, mishap):
    server.mishaps["submit"] = [mishap]
    assert_fails("is not repeated now")
    assert server.count("submit") == 1
    assert_succeeds(server)


def test_a_lost_submission_is_not_repeated_while_it_cannot_be_looked_for(server):
    server.mishaps.update(submit=[Mishap(ending="dropped")], search=[Mishap(False, 403)] * 2)
    assert_fails("is not repeated now")
    assert_fails("HTTP 403: Trouble for ***")
    assert_succeeds(server)


@pytest.mark.parametrize(
    ("fate", "message", "in_vain"),
    [
        ("refused", "refused a job: This job is", []),
        ("failed", "failed: It overheated", ["FAILED"]),
    ],
)
def test_after_one_bad_job_only_that_one_is_sent_again(server, fate, message, in_vain):
    server.service.fates = ["", fate]
    assert_fails(message)
    assert statuses(server) == ["COMPLETED"] * 2 + in_vain
    assert_succeeds(server, *in_vain)


@pytest.mark.parametrize("message", BAD_ANSWERS)
def test_an_answer_that_stays_wrong_is_fetched_again_later(server, message):
    server.mishaps["fetch"] = [BAD_ANSWERS[message]] * 9
    assert_fails(message)
    assert_succeeds(server)


def test_an_offline_machine_gets_no_job(server):
    server.service.machine.status = "OFFLINE"
    assert_fails("the machine ideal is offline")
    assert statuses(server) == []


def test_a_service_that_stays_silent_is_given_up(server):
    server.mishaps["solvers"] = [Mishap(ending="stalled")] * 9
    Path("stand-in.conf").write_text(server.config() + "request_timeout = 0.1")
    assert_fails("no reply from 127.0.0.1: Timeout")


def test_without_a_network_the_run_fails(server):
    server.server_close()
    assert_fails("no reply from 127.0.0.1")


@pytest.mark.parametrize("call", ["submit", "poll", "fetch"])
def test_a_killed_run_collects_its_answers_even_from_a_changed_machine(server, call):
    server.mishaps[call] = [Mishap(ending="stalled")]
    with start_command() as command:
        wait_until(lambda: server.count(call) and len(statuses(server)) == 3)
        command.kill()
    machine = server.service.machine
    machine.status, machine.identity = "OFFLINE", {"name": "ideal", "version": {"graph_id": "new"}}
    assert_succeeds(server)


@pytest.mark.parametrize("call", ["submit", "poll"])
def test_an_interrupt_cancels_what_is_pending(server, call):
    server.service.is_running.clear()
    server.mishaps[call] = [Mishap(ending="stalled")]
    with start_command() as command:
        wait_until(lambda: server.count(call) and len(statuses(server)) == 3)
        command.send_signal(signal.SIGINT)
        assert command.wait() == 130
    assert statuses(server) == ["CANCELLED"] * 3
    server.service.is_running.set()
    assert_succeeds(server, *["CANCELLED"] * 3)


def test_a_time_limit_cancels_too(server):
    server.service.is_running.clear()
    write_plan(time_limit=1.5)
    assert_fails("stopped before the machine had answered")
    assert statuses(server) == ["CANCELLED"]


def test_a_polling_timeout_leaves_the_jobs_for_later(server):
    server.service.is_running.clear()
    Path("stand-in.conf").write_text(server.config() + "polling_timeout = 0.5")
    assert_fails("3 jobs are still waiting")
    server.service.is_running.set()
    assert_succeeds(server)


def test_two_commands_on_one_store_pay_once(server):
    server.service.is_running.clear()
    with start_command() as first:
        wait_until(lambda: server.count("poll"))
        with start_command() as second:
            assert "waiting for another command" in second.stderr.readline()
            server.service.is_running.set()
            assert (first.wait(), second.wait()) == (0, 0)
    assert_succeeds(server)


def test_nothing_is_sent_if_the_journal_cannot_be_written(server):
    server.service.machine.status = "OFFLINE"
    assert_fails("offline")
    (stored,) = Path("results/e/records").iterdir()
    assert json.loads(stored.read_text().splitlines()[1])["status"] == "failed"
    stored.with_suffix(".journal").mkdir()
    server.service.machine.status = "ONLINE"
    assert_fails("its id cannot be stored")
    assert server.count("submit") == 0


def kept_answers():
    return list(Path("cache").rglob("answer-*"))


@pytest.mark.lengthy
def test_more_jobs_than_the_service_keeps_are_all_collected():
    """The run also fails once, when the service has forgotten its first answers."""
    with stand_in(sweeps=1) as server:
        server.service.fates = [""] * 1400 + ["refused"]
        write_plan([(0, 4, 1)], gauges=1500, reads=1500)
        assert_fails("refused a job")
        (record,) = carry_out().records
    assert (record["reads"], server.service.submitted, len(server.service.jobs)) == (
        1500,
        1500,
        1000,
    )
    assert (server.count("fetch"), kept_answers()) == (1500, [])


def leave_jobs_waiting(server):
    server.mishaps["poll"] = [Mishap(False, 403)]
    assert_fails("HTTP 403")
    return list(server.service.jobs)


@pytest.mark.parametrize("status", [404, 410])
def test_a_job_that_is_gone_costs_only_its_own_reads(server, status):
    gone = leave_jobs_waiting(server)[1]
    server.service.expired.add(gone) if status == 410 else server.service.jobs.pop(gone)
    done = carry_out()
    (record,) = done.records
    assert (record["reads"], record["statistics"]["expired_jobs"]) == (20, 1)
    assert "1 of 3 jobs have expired" in done.err and server.service.submitted == 3


def test_a_run_whose_jobs_have_all_expired_says_how_to_go_on(server):
    server.service.expired.update(leave_jobs_waiting(server))
    assert_fails("to send the jobs anew, delete the run's file in records/*.journal")
    assert server.service.submitted == 3
    next(Path("results/e/records").glob("*.journal")).unlink()
    assert carry_out().records[0]["reads"] == 30


def test_jobs_from_before_the_extended_range_are_collected_and_not_sent_again(server):
    write_plan([(0, 4, -1)], scale="plain")
    leave_jobs_waiting(server)
    (old,) = Path("results/e/records").glob("*.journal")
    write_plan([(0, 4, -1)])
    leave_jobs_waiting(server)
    (new,) = set(Path("results/e/records").glob("*.journal")) - {old}
    new.write_text(old.read_text().replace("range extended\n", ""))
    assert carry_out().records[0]["statistics"]["scale"] == 1
    assert server.service.submitted == 2
