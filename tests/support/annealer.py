"""Runs the solver dwave against a stand-in server."""

import contextlib
import functools
import json
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from tests.standin.machine import Json, Machine, ideal_description
from tests.standin.server import StandIn
from tests.support.problems import SQUARE, Terms, write, write_coo
from tests.support.processes import start
from tests.support.program import DATA, Finished, run

CONFIG = {"DWAVE_CONFIG_FILE": "stand-in.conf"}
RECORDED = ["DW_2000Q_5", "Advantage_system4.1", "Advantage_system6.4", "Advantage2_system1.5"]


def description_path(name: str) -> Path:
    return DATA / f"sapi/solvers/{name}.json"


@functools.cache
def description_of(name: str) -> Json:
    """Of a recorded machine, or of one such as chimera:2."""
    topology, _, size = name.partition(":")
    if size:
        return ideal_description(topology, int(size))
    return dict(json.loads(description_path(name).read_text()))


@contextlib.contextmanager
def stand_in(name: str = "chimera:2", more_config: str = "", sweeps: int = 10) -> Iterator[StandIn]:
    with StandIn(Machine(description_of(name), sweeps=sweeps)) as server:
        write("stand-in.conf", server.config() + more_config)
        yield server


def write_plan(terms: Terms = SQUARE, **keys: object) -> None:
    step = {"use": "dwave", "reads": 20, **keys}
    write("e.yaml", json.dumps({"instances": {"files": str(write_coo(terms))}, "solve": step}))


def carry_out(*flags: object, status: int = 0, env: Mapping[str, str] = CONFIG) -> Finished:
    return run("e.yaml", "--json", *flags, status=status, env=env, timeout=60)


def start_command() -> "subprocess.Popen[str]":
    return start("e.yaml", env=CONFIG)
