"""Runs chimera-run, and finds the public instances."""

import csv
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CHIMERA_BUILD", SOURCE / "build")).resolve()
DATA = Path(os.environ.get("CHIMERA_DATA", SOURCE.parent / "shared" / "data")).resolve()
PROGRAM = BUILD / "chimera-run"
FAULTS = SOURCE / "tests" / "faults"  # small inputs that each stand for a kind of mistake
IS_THOROUGH = bool(os.environ.get("CHIMERA_THOROUGH"))
# scripts/check-aarch64 makes this folder: a build whose programs start themselves under qemu.
AARCH64_BUILD = SOURCE / "build-aarch64/emulated"
IS_EMULATED = AARCH64_BUILD.resolve() == BUILD
USUAL_TIMEOUT = None if IS_THOROUGH else 300
GNU_TIME = Path("/usr/bin/time")

Record = dict[str, Any]


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def records(self) -> list[Record]:
        assert self.out, "a check of each record would pass on none"
        return [json.loads(line) for line in self.out.splitlines()]


def environment(extra: Mapping[str, str] | None = None) -> dict[str, str]:
    """Keeps the user's own plugins out, and their D-Wave account."""
    kept = {
        key: value for key, value in os.environ.items() if not key.startswith(("DWAVE_", "XDG_"))
    }
    own = {"HOME": "/nonexistent", "CHIMERA_PLUGIN_PATH": "", "DWAVE_CONFIG_FILE": "/nonexistent"}
    own["CHIMERA_PYTHON"] = sys.executable
    # GCC 12's ASan can misjudge a loaded library's thread-local block, and crash in its leak check.
    # Its search for globals that are defined twice slows each start.
    asan = "intercept_tls_get_addr=0:detect_odr_violation=0:"
    own["ASAN_OPTIONS"] = asan + kept.get("ASAN_OPTIONS", "")
    own["TSAN_OPTIONS"] = "halt_on_error=1"  # a worker's race fails its run
    return {**kept, **own, "XDG_CACHE_HOME": str(Path("cache").resolve()), **(extra or {})}


def run(
    *words: object,
    status: int | None = 0,
    env: Mapping[str, str] | None = None,
    program: Path = PROGRAM,
    timeout: float | None = USUAL_TIMEOUT,
) -> Finished:
    done = subprocess.run(
        [program, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=environment(env),
        timeout=timeout,
    )
    assert status is None or done.returncode == status, (done.returncode, done.stderr)
    return Finished(done.returncode, done.stdout, done.stderr)


@dataclass
class Cost:
    seconds: float
    peak_megabytes: float


def measure(*words: object, status: int = 0, timeout: float | None = USUAL_TIMEOUT) -> Cost:
    """GNU time takes the peak, because a child of Python would start with Python's own."""
    started = time.perf_counter()
    done = run("--format=%M", PROGRAM, *words, status=status, program=GNU_TIME, timeout=timeout)
    return Cost(time.perf_counter() - started, int(done.err.split()[-1]) * 1024 / 1e6)


def solve(
    *words: object,
    solver: str = "selby",
    env: Mapping[str, str] | None = None,
    program: Path = PROGRAM,
    **keys: object,
) -> list[Record]:
    """The direct form. Keyword arguments become -o KEY=VALUE."""
    options = [word for key, value in keys.items() for word in ("-o", f"{key}={value}")]
    return run(
        "--json", "--solver", solver, *options, *words, env=env, program=program, timeout=None
    ).records


@dataclass
class Published:
    path: Path
    objective: float

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.path.stem}"

    @property
    def size(self) -> int:
        """k in C_k, from the collections' naming."""
        stem = self.path.stem
        if self.path.parent.name == "droplet":
            return math.isqrt(int(stem.split("-")[1]) // 8)
        return 8 if "-c8-" in stem or stem.startswith(("w5-", "w7-")) else 16

    @property
    def flags(self) -> list[str]:
        return ["--problem", "ising"] if self.path.parent.name == "droplet" else []

    @property
    def tolerance(self) -> float:
        """The droplet files print rounded weights."""
        return 0.001 if self.path.stem.startswith("droplet") else 0


def published_instances() -> list[Published]:
    """Empty where the data is absent."""
    instances = []
    for folder in ("paper", "selby", "droplet"):
        table = DATA / folder / "values.tsv"
        if table.exists():
            for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
                instances.append(Published(DATA / folder / row["file"], float(row["objective"])))
    return instances


def supported_simd() -> list[str]:
    """The best comes first."""
    flags = ["asimd"] if IS_EMULATED else Path("/proc/cpuinfo").read_text().split()
    needs = {
        "avx512": ["avx512bw", "avx512vl"],
        "avx2": ["avx2"],
        "sse4": ["sse4_2"],
        "neon": ["asimd"],
        "portable": [],
    }
    return [name for name, wanted in needs.items() if all(flag in flags for flag in wanted)]
