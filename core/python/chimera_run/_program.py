"""Finds and runs the program, shows its progress, and turns its messages into exceptions."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import IO, Any

Record = dict[str, Any]

BUNDLED_PROGRAM = Path(__file__).parent / "_installed" / "bin" / "chimera-run"
QUIET_SECONDS = 1.0
WARNING = "warning: "


class Error(Exception):
    """The program's own message. If an experiment got that far, `results` has its records."""

    results: Any = None


def program_path() -> str:
    named = os.environ.get("CHIMERA_RUN")
    found = named or (str(BUNDLED_PROGRAM) if BUNDLED_PROGRAM.exists() else None)
    found = found or shutil.which("chimera-run")
    if not found:
        raise Error("cannot find the program chimera-run; give its path in CHIMERA_RUN")
    return found


def environment() -> dict[str, str]:
    """The solver `python` is to use this very Python."""
    search_path = os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)])
    return {"CHIMERA_PYTHON": sys.executable, **os.environ, "PATH": search_path}


def to_json(value: object) -> str:
    """The program reads JSON as the YAML that it is."""

    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, Mapping):
            return dict(other)
        if hasattr(other, "tolist"):
            return other.tolist()
        if isinstance(other, Iterable):
            return list(other)
        raise Error(
            f"cannot pass {other!r} to chimera-run; it takes numbers, text, lists and dicts"
        )

    return json.dumps(value, default=plain, ensure_ascii=False)


def flags_for(**values: object) -> list[str]:
    """None and False give no flag, and a list gives several."""
    words = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        for item in value if isinstance(value, list | tuple) else [value]:
            if item is not None and item is not False:
                words.append(flag if item is True else f"{flag}={item}")
    return words


def status_line(progress: Record) -> str:
    line = f"{progress['ended']}/{progress['total']}  {progress['seconds']:.1f} s"
    for run in progress["running"]:
        line += f"  {run['instance']}, {run['solver']}"
        line += "" if run["objective"] is None else f": {run['objective']:.10g}"
        line += "" if run["bound"] is None else f" (bound {run['bound']:.10g})"
    return line


class StatusLine:
    """Notebooks know the carriage return, but not the code that clears a line."""

    def __init__(self, is_shown: bool) -> None:
        self.is_shown, self.width = is_shown, 0

    def show(self, text: str, seconds: float) -> None:
        if self.is_shown and seconds >= QUIET_SECONDS:
            line = text[: shutil.get_terminal_size().columns - 1].ljust(self.width)
            self.width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


def follow(pipe: IO[bytes], is_shown: bool) -> Record:
    """Returns the last line of progress. The pipe ends when the program and its workers have."""
    progress, line = {}, StatusLine(is_shown)
    try:
        for progress in map(json.loads, pipe):
            if "running" in progress:
                line.show(status_line(progress), progress["seconds"])
    finally:
        line.clear()
    return progress


def start(
    words: list[str], progress: int, is_apart: bool = False, **details: Any
) -> "subprocess.Popen[bytes]":
    """It takes over the descriptor for its progress. The details are for Popen."""
    details.setdefault("env", environment())
    try:
        return subprocess.Popen(
            [program_path(), f"--progress-fd={progress}", *words],
            pass_fds=[progress],
            start_new_session=is_apart,
            **details,
        )
    except OSError as error:
        raise Error(f"cannot start chimera-run: {error}") from None
    finally:
        os.close(progress)


@dataclass
class Finished:
    status: int
    output: IO[bytes]  # for the caller to close
    message: str
    folder: str | None

    def records(self) -> list[Record]:
        with self.output as file:
            return [json.loads(line) for line in file]


def call(
    words: list[str],
    given: bytes | Iterable[bytes] = b"",
    progress: bool = False,
    reword: Callable[[str], str] = str,
    **details: Any,
) -> Finished:
    """The program finds `given` on its standard input. Its messages go through `reword`. Only the
    status 1, for a failed run, is left to the caller. The details are for Popen."""
    near_end, far_end = os.pipe()
    with (
        open(near_end, "rb") as pipe,
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        source.writelines([given] if isinstance(given, bytes) else given)
        source.seek(0)
        process = start(words, far_end, stdin=source, stdout=output, stderr=errors, **details)
        try:
            folder = follow(pipe, progress).get("folder")
        except BaseException:
            # Unlike SIGINT, this does not add to a Ctrl-C that the program has got as well.
            process.send_signal(signal.SIGPIPE)
            raise
        finally:
            pipe.close()
            wait_for(process)
        os.lseek(output.fileno(), 0, os.SEEK_SET)
        errors.seek(0)
        message = message_of(process.returncode, errors.read().decode(errors="replace"), reword)
        return Finished(process.returncode, open(os.dup(output.fileno()), "rb"), message, folder)


def wait_for(process: "subprocess.Popen[bytes]") -> None:
    """A second Ctrl-C does not wait."""
    try:
        process.wait()
    finally:
        process.kill()


def level_of_caller() -> int:
    """Of the first frame outside this package, for a warning."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return 1 + sum(
        1 for _ in takewhile(lambda f: f.f_globals.get("__package__") == __package__, frames)
    )


def message_of(status: int, errors: str, reword: Callable[[str], str]) -> str:
    """Raises the program's warnings and errors as Python's."""
    lines = [reword(line) for line in errors.splitlines() if line]
    for line in lines:
        if line.startswith(WARNING):
            warnings.warn(line.removeprefix(WARNING), stacklevel=level_of_caller())
    message = "\n".join(line for line in lines if not line.startswith(WARNING))
    if status == 128 + signal.SIGINT:
        raise KeyboardInterrupt
    if status not in (0, 1):
        raise Error(message or f"chimera-run ended with the status {status}")
    return message
