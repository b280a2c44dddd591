"""Solvers keep to the threads and the memory that they are given."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.agreement import dense_problem, is_installed
from tests.support.problems import chimera_edges, steps, write, write_coo
from tests.support.processes import start
from tests.support.program import PROGRAM, run

needs_sdp = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")
# Debian's libopenblas0-openmp, installed beside the usual build or unpacked below this folder.
OPENMP_BLAS = list(Path(os.environ.get("CHIMERA_BLAS_ROOT", "/")).glob("usr/lib/*/openblas-openmp"))
NAMESPACE = ["unshare", "--user", "--map-root-user", "--mount"]


def most_threads(command):
    """Of any of its workers, until it ends."""
    counts = [0]
    while command.poll() is None:
        try:
            workers = Path(f"/proc/{command.pid}/task/{command.pid}/children").read_text().split()
            counts += [len(os.listdir(f"/proc/{worker}/task")) for worker in workers]
            command.wait(0.005)
        except (OSError, subprocess.TimeoutExpired):
            continue
    return max(counts)


@needs_sdp
@pytest.mark.skipif(not OPENMP_BLAS, reason="needs libopenblas0-openmp")
@pytest.mark.parametrize("threads", [1, 2])
def test_an_openblas_built_with_openmp_adds_no_threads(threads):
    env = {"LD_LIBRARY_PATH": str(OPENMP_BLAS[0]), "OMP_NUM_THREADS": "4"}
    options = ["-o", "time_limit=1.5", "-o", "heuristic=false", "-o", f"threads={threads}"]
    problem = write_coo(dense_problem(150))
    with start("--json", "--solver", "sdp", *options, problem, env=env) as command:
        assert 1 <= most_threads(command) <= threads
        assert "USE_OPENMP" in command.stdout.read()


@pytest.mark.parametrize("value", [None, "3"])
def test_programs_get_the_users_own_thread_variables(value, monkeypatch):
    names = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
    for name in names:
        monkeypatch.setenv(name, value) if value else monkeypatch.delenv(name, raising=False)
    steps({"use": "exec", "command": ["sh", "-c", "env > variables; echo state 1 1 1 1"]})
    lines = Path("variables").read_text().splitlines()
    assert {line for line in lines if line.startswith(names)} == {
        f"{name}={value}" for name in names if value
    }


def has_namespaces():
    return shutil.which("unshare") and subprocess.run([*NAMESPACE, "true"]).returncode == 0


@pytest.mark.skipif(not has_namespaces(), reason="needs user namespaces")
@pytest.mark.parametrize("solver", ["selby-exact", pytest.param("sdp", marks=needs_sdp)])
@pytest.mark.parametrize("flags", [[], ["-o", "memory_limit=8G"]])
def test_a_solver_plans_with_the_limit_of_its_cgroup(solver, flags):
    """Plain files stand for the cgroups, in a mount namespace of the command's own."""
    for name in ("memory.max", "unified/memory.max", "memory/memory.limit_in_bytes"):
        write(f"cgroups/{name}", f"{10 << 20}\n")
    problem = write_coo([(u, v, 1) for u, v in chimera_edges(6, 6)])
    script = 'mount --bind cgroups /sys/fs/cgroup && exec "$@"'
    words = [*NAMESPACE[1:], "sh", "-c", script, "sh", PROGRAM, "--json", "--solver", solver]
    (record,) = run(*words, *flags, problem, program=Path(NAMESPACE[0])).records
    assert record["status"] == "skipped"
    assert "this job's cgroup can spare 8" in record["message"]
