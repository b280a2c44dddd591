"""Runs the example notebooks in a real Jupyter kernel."""

import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tests.support.program import SOURCE

# By notebook: the figure that it saves.
NOTEBOOKS = {"own-sampler": "scaling.svg", "annealer-samples": "feasibility.svg"}
# The kernel is reached through files, and not through a port.
RUNNER = """import sys, tempfile, nbclient, nbformat
from jupyter_client import AsyncKernelManager
notebook = nbformat.read(sys.argv[1], 4)
with tempfile.TemporaryDirectory() as folder:
    manager = AsyncKernelManager(transport="ipc", ip=f"{folder}/kernel")
    nbclient.NotebookClient(notebook, km=manager).execute(cleanup_kc=True)
nbformat.write(notebook, sys.stdout)
"""


def outputs_of(name: str, python: Path | str, env: Mapping[str, str]) -> list[dict[str, Any]]:
    """It runs in the folder `name`, and must leave only its figure and its store there."""
    folder, home = Path(name), Path("home").absolute()
    for path in (folder, home):
        path.mkdir(exist_ok=True)
    words = [os.path.abspath(python), "-c", RUNNER, str(SOURCE / f"doc/examples/{name}.ipynb")]
    printed = subprocess.check_output(words, cwd=folder, env={**env, "HOME": str(home)})
    assert {path.name for path in folder.iterdir()} == {"results", NOTEBOOKS[name]}
    cells = json.loads(printed)["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    shown = "".join(outputs[-1]["data"]["image/svg+xml"])
    assert shown == (folder / NOTEBOOKS[name]).read_text(encoding="utf-8")
    return outputs
