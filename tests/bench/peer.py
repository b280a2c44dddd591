"""Times Selby's own program (github.com/alex1770/QUBO-Chimera) by its own clock, which leaves out
its start-up and the reading of the file."""

import json
import math
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.support.program import Published, run

STRATEGIES = (13, 14, 15)
PILOT_HITS = 5
PILOT_SHARE = 0.12  # of the budget, for each strategy
# Single searches are timed to 10 ms. Faster ones are timed in batches of half a second.
SHORTEST_SINGLE_SEARCH = 0.03


@dataclass
class Timing:
    strategy: int
    mean: float
    finished_seeds: int
    is_lower_bound: bool


@dataclass
class Task:
    binary: Path
    file: Path
    size: int
    target: int

    def output(self, strategy: int, seed: int, limit: float, *mode: str) -> list[str]:
        words = [f"-N{self.size}", f"-S{strategy}", f"-s{seed}", f"-T{limit}", f"-e{self.target}"]
        command = [str(self.binary), *words, *mode, str(self.file)]
        return subprocess.check_output(command, text=True).splitlines()

    def batch(self, strategy: int, seed: int, limit: float, hits: int) -> float:
        """The mean over independent searches; infinite if none ended."""
        last_line = self.output(strategy, seed, limit, "-m1", f"-p{hits}")[-1]
        return float(last_line.split()[3].removesuffix("s,"))

    def single(self, strategy: int, seed: int, limit: float) -> float:
        return float(self.output(strategy, seed, limit, "-m0", "-t0")[-1].split()[2])


def prepare(binary: Path, instance: Published, folder: Path) -> Task:
    """Exports the instance as the integer QUBO that the peer reads."""
    files: dict[str, str] = {"files": str(instance.path)}
    if instance.flags:
        files["problem"] = "ising"
    if instance.tolerance:
        files["unit"] = "1/75"
    experiment = folder / "export.yaml"
    export = {"use": "export", "format": "selby"}
    experiment.write_text(json.dumps({"instances": files, "compare": export}))
    run(experiment, "--out", folder)
    file = folder / "instances" / "files" / f"{instance.path.stem}.selby"
    comments = dict(re.findall(r"# chimera-(\w+)=(\S+)", file.read_text()))
    offset, scale = float(comments.get("offset", 0)), float(comments.get("scale", 1))
    return Task(binary, file, instance.size, round((instance.objective - offset) / scale))


def measure(task: Task, seeds: int, budget: float) -> Timing:
    """Seeds share the budget. If it runs out, budget / seeds is a lower bound on their mean."""
    pilots = {s: task.batch(s, 0, PILOT_SHARE * budget, PILOT_HITS) for s in STRATEGIES}
    strategy = min(STRATEGIES, key=lambda candidate: pilots[candidate])
    total = 0.0
    for seed in range(1, seeds + 1):
        left = budget - total
        if pilots[strategy] < SHORTEST_SINGLE_SEARCH:
            seconds = task.batch(strategy, seed, left, 1)
        else:
            seconds = task.single(strategy, seed, left)
        if seconds >= left - 0.01 or math.isinf(seconds):
            return Timing(strategy, budget / seeds, seed - 1, True)
        total += seconds
    return Timing(strategy, total / seeds, seeds, False)
