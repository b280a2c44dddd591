"""Threads, instruction sets, size, memory and start-up. The two sides of a ratio take turns."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from tests.bench.tables import duration, print_header, print_row
from tests.support.program import (
    BUILD,
    PROGRAM,
    environment,
    published_instances,
    run,
    solve,
    supported_simd,
)

TURNS = 9


def medians(*measures: Callable[[], float]) -> list[float]:
    turns = [[measure() for measure in measures] for _ in range(TURNS)]
    return [statistics.median(column) for column in zip(*turns, strict=True)]


def sweeps_per_second(file: Path, threads: int = 1, simd: str = "") -> float:
    (record,) = solve(file, time_limit="1s", threads=threads, env={"CHIMERA_SIMD": simd})
    return float(record["statistics"]["sweeps"] / record["seconds"])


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


def generate_c16(folder: Path) -> Path:
    experiment = folder / "c16.yaml"
    experiment.write_text(json.dumps({"instances": {"generate": "mgw"}, "compare": "export"}))
    run(experiment, "--out", folder)
    return folder / "instances/mgw/mgw-001.coo"


def print_instruction_sets(file: Path) -> None:
    levels = supported_simd()
    for better, worse in zip(levels, levels[1:], strict=False):
        high, low = medians(
            lambda simd=better: sweeps_per_second(file, simd=simd),  # type: ignore[misc]
            lambda simd=worse: sweeps_per_second(file, simd=simd),  # type: ignore[misc]
        )
        print_row(
            f"sweeps a second, {worse} against {better}",
            f"{low:.0f} / {high:.0f}",
            f"{low / high:.0%}",
        )
    if "avx512" not in levels:
        print_row("avx2 against avx512", "not measured: this processor has no AVX-512", "")


def throughput() -> None:
    """Threads, instruction sets, size and memory, on generated instances."""
    print_header("measure", "figures", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        file = generate_c16(Path(folder))
        if len(os.sched_getaffinity(0)) > 1:
            one, two = medians(lambda: sweeps_per_second(file), lambda: sweeps_per_second(file, 2))
            print_row(
                "sweeps a second, two threads against one",
                f"{two:.0f} / {one:.0f}",
                f"{two / one:.2f}",
            )
        print_instruction_sets(file)
        small, large = medians(lambda: sweep_nanoseconds(16), lambda: sweep_nanoseconds(51))
        print_row(
            "a sweep, for each spin and replica, C51 against C16",
            f"{large:.2f} ns / {small:.2f} ns",
            f"{large / small:.2f}",
        )
        print_row("peak memory of a C16 run, host and worker", f"{peak_megabytes(file):.1f} MB", "")


def whole_command() -> None:
    """The whole command on mgw-c16-2031-01, with its target set."""
    instance = next(i for i in published_instances() if i.path.stem == "mgw-c16-2031-01")
    seconds = []
    for seed in range(50):
        started = time.perf_counter()
        done = run(
            "--solver",
            "selby",
            "-o",
            f"target={instance.objective}",
            "-o",
            f"seed={seed}",
            instance.path,
        )
        seconds.append(time.perf_counter() - started)
        assert f"{instance.objective:g}" in done.out
    print_header("seeds", "median", "slowest")
    print_row(len(seconds), duration(statistics.median(seconds)), duration(max(seconds)))
