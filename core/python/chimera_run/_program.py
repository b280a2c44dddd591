"""Finds and runs the program, shows its progress, and turns its messages into exceptions."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

Record = dict[str, Any]

BUNDLED_PROGRAM = Path(__file__).parent / "_installed" / "bin" / "chimera-run"
QUIET_SECONDS = 1.0
WARNING = "warning: "
CALLER_LEVEL = 5  # from a warning up to the line that called solve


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
    return line[: shutil.get_terminal_size().columns - 1]


def follow(pipe: IO[bytes], is_shown: bool) -> Record:
    """Returns the last line of progress. The pipe ends when the program and its workers have."""
    progress, width = {}, 0
    try:
        for progress in map(json.loads, pipe):
            if is_shown and "running" in progress and progress["seconds"] >= QUIET_SECONDS:
                # Notebooks know the carriage return, but not the code that clears a line.
                line = status_line(progress).ljust(width)
                width = len(line)
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
    return progress


@dataclass
class Finished:
    status: int
    output: bytes
    message: str
    folder: str | None

    def records(self) -> list[Record]:
        return [json.loads(line) for line in self.output.splitlines()]


def call(
    words: list[str], given: bytes = b"", progress: bool = False, reword: Callable[[str], str] = str
) -> Finished:
    """The program finds `given` on its standard input. Its messages go through `reword`. Only the
    status 1, for a failed run, is left to the caller."""
    near_end, far_end = os.pipe()
    with (
        open(near_end, "rb") as pipe,
        open(far_end, "wb") as handed_over,
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        source.write(given)
        source.seek(0)
        try:
            process = subprocess.Popen(
                [program_path(), f"--progress-fd={far_end}", *words],
                stdin=source,
                stdout=output,
                stderr=errors,
                pass_fds=[far_end],
                env=environment(),
            )
        except OSError as error:
            raise Error(f"cannot start chimera-run: {error}") from None
        handed_over.close()
        try:
            folder = follow(pipe, progress).get("folder")
        except BaseException:
            # Unlike SIGINT, this does not add to a Ctrl-C that the program has got as well.
            process.send_signal(signal.SIGPIPE)
            raise
        finally:
            pipe.close()
            wait_for(process)
        output.seek(0)
        errors.seek(0)
        message = message_of(process.returncode, errors.read().decode(errors="replace"), reword)
        return Finished(process.returncode, output.read(), message, folder)


def wait_for(process: "subprocess.Popen[bytes]") -> None:
    """A second Ctrl-C does not wait."""
    try:
        process.wait()
    finally:
        process.kill()


def message_of(status: int, errors: str, reword: Callable[[str], str]) -> str:
    """Raises the program's warnings and errors as Python's."""
    lines = [reword(line) for line in errors.splitlines() if line]
    for line in lines:
        if line.startswith(WARNING):
            warnings.warn(line.removeprefix(WARNING), stacklevel=CALLER_LEVEL)
    message = "\n".join(line for line in lines if not line.startswith(WARNING))
    if status == 128 + signal.SIGINT:
        raise KeyboardInterrupt
    if status not in (0, 1):
        raise Error(message or f"chimera-run ended with the status {status}")
    return message
