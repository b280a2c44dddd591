"""A real Slurm of one node, with its own munge, that listens on loopback alone."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tests.support.processes import wait_until

SEARCH_PATH = os.environ.get("PATH", "") + ":/usr/sbin"
DAEMONS = {name: shutil.which(name, path=SEARCH_PATH) for name in ("munged", "slurmctld", "slurmd")}


def address() -> str:
    """Slurm listens either on every address, or on that of the machine's name."""
    return socket.gethostbyname(socket.gethostname())


def is_possible() -> bool:
    is_installed = all(DAEMONS.values()) and bool(shutil.which("sbatch"))
    return is_installed and address().startswith("127.")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((address(), 0))
        return int(probe.getsockname()[1])


def configuration(folder: Path) -> str:
    user = getpass.getuser()
    return f"""ClusterName=test
SlurmctldHost=localhost({address()})
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname=localhost NodeAddr={address()} CPUs=4 RealMemory=4096
PartitionName=short Nodes=node Default=YES
PartitionName=long Nodes=node
"""


def ask(env: dict[str, str], *words: str) -> str:
    return subprocess.run(words, env={**os.environ, **env}, capture_output=True, text=True).stdout


@contextlib.contextmanager
def daemon(folder: Path, name: str, *flags: str) -> Iterator[None]:
    with open(folder / f"{name}.log", "w") as log:
        env = {**os.environ, "SLURM_CONF": str(folder / "slurm.conf")}
        process = subprocess.Popen([str(DAEMONS[name]), *flags], stdout=log, stderr=log, env=env)
    try:
        yield
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def cluster() -> Iterator[dict[str, str]]:
    """Yields the variables that lead Slurm's commands to it."""
    with contextlib.ExitStack() as stack:
        folder = Path(
            stack.enter_context(tempfile.TemporaryDirectory())
        )  # sockets need short paths
        (folder / "spool").mkdir()
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        (folder / "slurm.conf").write_text(configuration(folder))
        env = {"SLURM_CONF": str(folder / "slurm.conf")}
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        stack.enter_context(
            daemon(folder, "munged", "-Ff", f"--socket={folder}/munge.socket", *files)
        )
        wait_until((folder / "munge.socket").exists)
        stack.enter_context(daemon(folder, "slurmctld", "-D"))
        stack.enter_context(daemon(folder, "slurmd", "-D", "-N", "node"))
        wait_until(lambda: ask(env, "sinfo", "-ho", "%t").strip() == "idle", 60, pause=0.2)
        yield env
