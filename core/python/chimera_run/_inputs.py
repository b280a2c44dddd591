"""An experiment whose models, samplers and samples are in memory. The program gets files."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from ._messages import reworded
from ._problems import hand_over
from ._program import Error, Finished, Record, call, environment, to_json
from ._samples import line_for
from ._terms import STANDARD_INPUT, Handover, Reading

FOLDER = "chimera-run-inputs"  # it stands for a temporary one
PLACE_IN_LIST = re.compile(rf"{FOLDER}/models-(\d+)#(\d+)")
DIGEST_LENGTH = 16
READING_KEYS = ("problem", "format", "pairs")


@dataclass
class Models:
    """Those of one set."""

    stem: str
    grid_value: str  # KEY=VALUE, or empty
    handovers: dict[str, Handover]

    def is_of(self, set_name: str) -> bool:
        values = set_name.removeprefix(f"{self.stem}[").removesuffix("]").split(",")
        is_in_grid = set_name.startswith(f"{self.stem}[") and self.grid_value in ("", *values)
        return set_name == self.stem or is_in_grid


def named(items: Any, key: str) -> dict[str, Any]:
    """The items of a list are named by their positions."""
    if isinstance(items, str | os.PathLike) or not isinstance(items, Iterable):
        raise Error(f"{key} must be a dict or a list, not a {type(items).__name__}")
    pairs = list(items.items() if isinstance(items, Mapping) else enumerate(items))
    by_name = {str(name): item for name, item in pairs}
    if len(by_name) < len(pairs) or not all(by_name) or not pairs:
        raise Error(f"{key} needs at least one entry, and distinct names that are not empty")
    return by_name


def as_list(steps: Any) -> list[Any]:
    return [steps] if isinstance(steps, str | Mapping) else list(steps)


def with_grid_keys(step: Record, convert: Any) -> Record:
    """Converts the keys that a grid's numbers bring, as in {"size": {4: {"models": [...]}}}."""
    if not isinstance(step.get("grid"), Mapping):
        return step
    grid = dict(step["grid"])
    for key, values in grid.items():
        if isinstance(values, Mapping) and all(isinstance(v, Mapping) for v in values.values()):
            grid[key] = {str(n): convert(dict(keys), f"{key}={n}") for n, keys in values.items()}
    return step | {"grid": grid}


@dataclass
class Inputs:
    path: str
    text: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    models: list[Models] = field(default_factory=list)
    module_folders: list[str] = field(default_factory=list)
    cwd: str = field(default_factory=os.getcwd)

    def take_models(self, entry: Record, keys: Record, grid_value: str) -> Record:
        """`keys` are those of the set's entry itself, or those of a value of its grid."""
        if "models" not in keys or isinstance(keys["models"], str | os.PathLike):
            return keys
        said = entry | keys
        problem, format, pairs = map(said.get, READING_KEYS)
        reading, handovers = Reading(problem, format, pairs, True, said.get("sense")), {}
        for name, source in named(keys["models"], "models").items():
            try:
                handovers[name] = hand_over(source, reading)
            except Error as error:
                raise Error(f"the model {name!r}: {error}") from None
        self.models.append(Models(str(said.get("set")), grid_value, handovers))
        return keys | {"models": f"{FOLDER}/models-{len(self.models) - 1}"}

    def take_set(self, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        count, number = len(self.models), len({models.stem for models in self.models}) + 1
        entry = {"set": "models" if number == 1 else f"models-{number}", **given}
        taken = with_grid_keys(self.take_models(entry, entry, ""), partial(self.take_models, entry))
        # Each model has its own, which may differ from what was said of its source.
        return (
            given
            if len(self.models) == count
            else {k: taken[k] for k in taken if k not in READING_KEYS}
        )

    def handover_for(self, instance: str, sets: Any) -> Handover:
        """An empty one for an instance that is not among the models."""
        wanted = [m for m in self.models if sets is None or any(map(m.is_of, as_list(sets)))]
        found = [models.handovers[instance] for models in wanted if instance in models.handovers]
        if len(found) > 1:
            raise Error(f"several sets have a model {instance!r}; give replay the key 'sets'")
        return found[0] if found else Handover()

    def take_sampler(self, sampler: Any) -> Any:
        if isinstance(sampler, str):
            return sampler
        pickling = import_module("._pickling", __package__)
        self.module_folders = pickling.own_module_folders()
        return pickling.hand_over_sampler(sampler, self.files)

    def take_step_keys(self, step: Record, keys: Record, _: str = "") -> Record:
        if step.get("use") == "python" and "sampler" in keys:
            keys = keys | {"sampler": self.take_sampler(keys["sampler"])}
        if step.get("use") == "replay" and "sample_sets" in keys:
            if "file" in keys:
                raise Error("give replay either file or sample_sets")
            lines = (
                line_for(name, samples, self.handover_for(name, step.get("sets")))
                for name, samples in named(keys["sample_sets"], "sample_sets").items()
            )
            content = b"".join(sorted(lines))
            name = f"{hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]}.sample-sets"
            self.files[name] = content
            keys = {k: keys[k] for k in keys if k != "sample_sets"} | {"file": f"{FOLDER}/{name}"}
        return keys

    def take_step(self, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        take_keys = partial(self.take_step_keys, dict(given))
        step = with_grid_keys(take_keys(dict(given)), take_keys)
        grid = step.get("grid")
        if step.get("use") == "python" and isinstance(grid, Mapping) and "sampler" in grid:
            samplers = grid["sampler"] if isinstance(grid["sampler"], list) else [grid["sampler"]]
            step["grid"] = {**grid, "sampler": list(map(self.take_sampler, samplers))}
        return step

    def handover_of(self, record: Record) -> Handover | None:
        """If its labels are not the program's."""
        sets = (models for models in self.models if models.is_of(record["set"]))
        handover = next((models.handovers.get(record["instance"]) for models in sets), None)
        return handover if handover and handover.path == STANDARD_INPUT else None

    def reword(self, folder: str, message: str) -> str:
        message = message.replace(folder, FOLDER)
        if not (place := PLACE_IN_LIST.search(message)):
            return message
        name, handover = list(self.models[int(place[1])].handovers.items())[int(place[2]) - 1]
        message = reworded(message.replace(place[0], STANDARD_INPUT), handover, None)
        return re.sub("^(warning: )?", lambda lead: f"{lead[0]}the model {name!r}: ", message)

    def call(self, words: list[str], progress: bool = False) -> Finished:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in self.files.items():
                Path(folder, name).write_bytes(content)
            for number, models in enumerate(self.models):
                with open(Path(folder, f"models-{number}"), "wb") as file:
                    file.writelines(h.as_entry(name) for name, h in models.handovers.items())
            env = environment()
            if self.module_folders:
                env["PYTHONPATH"] = os.pathsep.join([folder, *self.module_folders])
            text = self.text.replace(f'"{FOLDER}/', to_json(f"{folder}/")[:-1]).encode()
            reword = partial(self.reword, folder)
            return call([*words, "--", self.path], text, progress, reword, env=env, cwd=self.cwd)


def inputs_of(experiment: "str | os.PathLike[str] | Mapping[str, Any]") -> Inputs:
    if not isinstance(experiment, Mapping):
        return Inputs(os.fspath(experiment))
    inputs, keys = Inputs(STANDARD_INPUT), {"name": "experiment", **experiment}
    for key, take in (("instances", inputs.take_set), ("solve", inputs.take_step)):
        if isinstance(keys.get(key), Iterable):
            keys[key] = [take(entry) for entry in as_list(keys[key])]
    inputs.text = to_json(keys)
    return inputs
