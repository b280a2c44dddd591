"""Threads, size, memory and start-up. The two sides of a ratio take turns."""

import os
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tests.bench.instances import chimera_files, generated
from tests.bench.tables import Rows
from tests.support.program import BUILD, PROGRAM, environment, run, solve

TURNS = 25


def take_turns(name: str, first: Callable[[], float], second: Callable[[], float]) -> Rows:
    for _ in range(TURNS):
        top, bottom = first(), second()
        yield {"set": name, "first": top, "second": bottom, "ratio": top / bottom}


def kilosweeps(file: Path, threads: int = 1, processes: int = 1) -> float:
    """Thousands of sweeps of one replica a second, with all other moves in the time."""
    jobs = f"--jobs={processes}"
    records = solve(file, jobs, time_limit="500ms", threads=threads, repeat=processes)
    return sum(float(r["statistics"]["sweeps"] / r["seconds"]) for r in records) / 1000


def sweep_nanoseconds(size: int) -> float:
    return float(subprocess.check_output([BUILD / "tests/bench/sweep_time", str(size)]))


def peak_megabytes(file: Path) -> float:
    """The host's and the worker's peaks added, so shared pages count twice."""
    command = [str(PROGRAM), "--quiet", "--solver", "selby", str(file)]
    peaks: dict[str, float] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment()) as host:
        while host.poll() is None:
            try:
                workers = Path(f"/proc/{host.pid}/task/{host.pid}/children").read_text().split()
                for process in (str(host.pid), *workers):
                    status = Path(f"/proc/{process}/status").read_text()
                    peaks[process] = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
            except (OSError, IndexError):  # it has just ended
                pass
            time.sleep(0.01)
    assert len(peaks) == 2, peaks
    return sum(peaks.values())


def throughput() -> Rows:
    """`selby`'s threads in thousand sweeps a second, and its kernel in ns a spin and replica."""
    (file,) = generated({"use": "mgw"})
    rate = partial(kilosweeps, file)
    if len(os.sched_getaffinity(0)) > 1:
        yield from take_turns("two threads / one", partial(rate, threads=2), rate)
        # What the machine gives when nothing is shared.
        yield from take_turns("two processes / one", partial(rate, processes=2), rate)
    sizes = partial(sweep_nanoseconds, 51), partial(sweep_nanoseconds, 16)
    yield from take_turns("a sweep on C51 / on C16", *sizes)
    yield {"set": "host and worker on C16", "MB": peak_megabytes(file)}


def whole_command() -> Rows:
    """The whole command with `selby`, with its target set."""
    (file,) = chimera_files("paper/mgw-c16-2031")
    for seed in range(50):
        options = ("-o", f"target={file.objective}", "-o", f"seed={seed}")
        started = time.perf_counter()
        done = run("--solver", "selby", *options, file.path)
        yield {"set": file.name, "seed": seed, "seconds": time.perf_counter() - started}
        assert f"{file.objective:g}" in done.out
