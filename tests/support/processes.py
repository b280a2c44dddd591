"""Starting chimera-run in the background, and watching processes."""

import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from tests.support.program import PROGRAM, environment


def start(*words: object, env: Mapping[str, str] | None = None) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [PROGRAM, *map(str, words)],
        env=environment(env),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_until(condition: Callable[[], object], seconds: float = 30, pause: float = 0.005) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)


def has_ended(process: int) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().split(") ")[1][0] == "Z"
    except OSError:
        return True


def assert_ends(process: int) -> None:
    wait_until(lambda: has_ended(process))
