"""Any number of problems through one program."""

import io
import json
import os
import re
import select
import signal
import subprocess
import time
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from ._messages import reworded
from ._problems import hand_over
from ._program import Error, Record, StatusLine, message_of, start, status_line, wait_for
from ._solving import FAULTS, Result, command_for, rank_of, reading_for, result_of
from ._terms import STANDARD_INPUT, Handover, Reading

# So much is handed over ahead of the results, but always two problems for each job.
PROBLEMS_AHEAD = 256
BYTES_AHEAD = 1 << 22
READ_BYTES = 1 << 16
BAR_WIDTH = 20
EXIT_WRONG_INPUT = 2
END_OF_RECORDS = b"\n\n"
PLACE_IN_STREAM = re.compile(rf"{STANDARD_INPUT}#\d+")


@dataclass
class Pending:
    """A problem whose result has not been given yet."""

    position: int
    handover: Handover | None
    failure: str = ""  # why it has no handover
    is_suspect: bool = False  # the program has died while it had this one


class Program:
    """`chimera-run --stream`. Neither side may block, since each waits for the other to read."""

    def __init__(self, words: list[str]) -> None:
        self.progress, far_end = os.pipe()
        self.progress_pipe = io.FileIO(self.progress)
        pipe = subprocess.PIPE
        # Ctrl-C is for the caller alone, who may catch it and go on.
        self.process = start(words, far_end, stdin=pipe, stdout=pipe, stderr=pipe, is_apart=True)
        assert self.process.stdin and self.process.stdout and self.process.stderr
        self.input, self.output = self.process.stdin.fileno(), self.process.stdout.fileno()
        self.errors = self.process.stderr.fileno()
        os.set_blocking(self.input, False)
        self.unsent = bytearray()
        self.received = {fd: bytearray() for fd in (self.output, self.errors, self.progress)}
        self.poll = select.poll()
        for descriptor in self.received:
            self.poll.register(descriptor, select.POLLIN)
        self.open_count = len(self.received)

    def send(self, data: bytes = b"") -> None:
        was_waiting = bool(self.unsent)
        self.unsent += data
        try:
            del self.unsent[: os.write(self.input, self.unsent)]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self.unsent.clear()
        if self.unsent:
            self.poll.register(self.input, select.POLLOUT)
        elif was_waiting:
            self.poll.unregister(self.input)

    def exchange(self, waits: bool) -> None:
        for descriptor, _ in self.poll.poll(None if waits else 0):
            if descriptor == self.input:
                self.send()
            elif data := os.read(descriptor, READ_BYTES):
                self.received[descriptor] += data
            else:
                self.poll.unregister(descriptor)
                self.open_count -= 1

    def take(self, descriptor: int, end: bytes) -> list[bytearray]:
        """The parts that have come whole."""
        buffer = self.received[descriptor]
        if buffer.find(end, -READ_BYTES - len(end)) < 0:
            return []
        *parts, self.received[descriptor] = buffer.split(end)
        return parts

    def close(self) -> None:
        self.process.send_signal(signal.SIGPIPE)
        for pipe in (self.process.stdin, self.process.stdout, self.process.stderr):
            assert pipe
            pipe.close()
        self.progress_pipe.close()
        wait_for(self.process)


def failure(message: str) -> Result:
    return Result("failed", None, None, None, [], {"status": "failed", "message": message})


def result_from(lines: bytearray, handover: Handover) -> Result:
    results = [result_of(line, handover) for line in bytes(lines).split(b"\n")]
    for result in results:
        if result.status in FAULTS:
            message = PLACE_IN_STREAM.sub(STANDARD_INPUT, result.message or "")
            result._summary["message"] = reworded(message, handover, None)
            return result
    return min(results, key=rank_of) if len(results) > 1 else results[0]


class Stream:
    def __init__(self, words: list[str], reading: Reading, jobs: int, line: StatusLine) -> None:
        self.words, self.reading, self.jobs, self.line = words, reading, jobs, line
        self.program = Program(words)
        self.pending: deque[Pending] = deque()
        self.unsent: deque[Pending] = deque()  # those of them that the program is yet to get
        self.answers: deque[bytearray] = deque()
        self.held_bytes = self.ended = 0
        self.total: int | None = None
        self.started, self.last_error = time.monotonic(), ""

    def has_room(self) -> bool:
        is_short = len(self.pending) < PROBLEMS_AHEAD and self.held_bytes < BYTES_AHEAD
        return is_short or len(self.pending) < 2 * self.jobs

    def add(self, source: Any) -> None:
        problem = Pending(self.ended + len(self.pending), None)
        try:
            problem.handover = hand_over(source, self.reading)
            self.held_bytes += len(problem.handover.content)
            self.unsent.append(problem)
        except Exception as error:  # whatever is wrong with it must not cost the others
            problem.failure = str(error) if isinstance(error, Error) else repr(error)
        self.pending.append(problem)

    def send(self) -> None:
        """A suspect goes alone, so that it is known which one the program dies of."""
        while self.unsent:
            first, problem = self.pending[0], self.unsent[0]
            if problem is not first and (first.is_suspect or problem.is_suspect):
                return
            assert problem.handover
            self.program.send(problem.handover.as_entry(str(self.unsent.popleft().position)))

    def restart(self) -> None:
        status = self.program.process.wait()
        self.program.close()
        if status == EXIT_WRONG_INPUT:
            raise Error(self.last_error)
        first = self.pending[0]
        if first.is_suspect and first.handover:
            self.held_bytes -= len(first.handover.content)
            first.handover = None
            first.failure = f"chimera-run ended with the status {status}. {self.last_error}".strip()
        self.unsent = deque(problem for problem in self.pending if problem.handover)
        for problem in self.unsent:
            problem.is_suspect = True
        self.program, self.last_error = Program(self.words), ""

    def show(self, progress: Record) -> None:
        done = BAR_WIDTH * self.ended // (self.total or 1)
        bar = f"[{'#' * done:.<{BAR_WIDTH}}] " if self.total else ""
        own: Record = {"ended": self.ended, "total": self.total or "?"}
        if "running" in progress:
            own["seconds"] = seconds = time.monotonic() - self.started
            self.line.show(bar + status_line(progress | own), seconds)

    def exchange(self, waits: bool) -> None:
        program = self.program
        self.send()
        program.exchange(waits)
        self.answers += program.take(program.output, END_OF_RECORDS)
        for line in program.take(program.errors, b"\n"):
            self.last_error = message_of(0, line.decode(errors="replace"), str) or self.last_error
        for line in program.take(program.progress, b"\n")[-1:]:
            self.show(json.loads(line))

    def take_result(self) -> Result | None:
        """That of the first pending problem, if it has come."""
        handover = self.pending[0].handover
        if handover and not self.answers:
            if self.program.open_count == 0:
                self.restart()
            return None
        problem = self.pending.popleft()
        self.ended += 1
        self.held_bytes -= len(handover.content) if handover else 0
        return (
            result_from(self.answers.popleft(), handover) if handover else failure(problem.failure)
        )

    def close(self) -> None:
        self.line.clear()
        self.program.close()


def stream_results(
    sources: Iterable[Any], words: list[str], reading: Reading, jobs: int, progress: bool
) -> Iterator[Result]:
    iterator, fault = iter(sources), None
    with closing(Stream(words, reading, jobs, StatusLine(progress))) as stream:
        stream.total = len(sources) if isinstance(sources, Sized) else None
        while fault is None or stream.pending:
            takes_one = fault is None and stream.has_room()
            if takes_one:
                try:
                    source = next(iterator)
                except Exception as error:  # the problems before it still get their results
                    fault = error
                    continue
                stream.add(source)
            stream.exchange(waits=not takes_one and bool(stream.pending[0].handover))
            while stream.pending and (result := stream.take_result()):
                yield result
    if not isinstance(fault, StopIteration):
        raise fault


def solve_many(
    sources: Iterable[Any], /, solver: str = "auto", *, jobs: int = 1, **options: Any
) -> Iterator[Result]:
    """Solves each source as `solve` does, up to `jobs` at once, and gives the results in order.

    It takes only a few hundred sources ahead of its results. One that is wrong, or whose run fails
    or is skipped, gives a result with that status and a `message`.
    """
    if isinstance(sources, str | bytes | os.PathLike | Mapping):
        raise Error(f"solve_many takes a list or an iterator, not a {type(sources).__name__}")
    keys = {key: value for key, value in options.items() if value is not None}
    if isinstance(keys.get("start"), Mapping):
        raise Error("a start with labels is that of one problem, so it goes with solve")
    progress, reading = keys.pop("progress", True), reading_for(keys)
    words = ["--stream", f"--jobs={jobs}", *command_for(solver, keys)]
    return stream_results(sources, words, reading, jobs, progress)
