"""Hands a sampler that is an object to the solver `python`, as a module that loads a copy of it."""

import dis
import hashlib
import io
import os
import pickle
import random
import site
import sys
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ._program import Error

# The program follows a module's imports, and repeats a stored run if one of their files changes.
MODULE = """import pickle


def uses():
    import {modules}


def __getattr__(name):
    if name != {name!r}:
        raise AttributeError(name)
    with open(__file__.removesuffix("py") + "pickle", "rb") as file:
        return pickle.load(file)
"""
DIGEST_LENGTH = 32


def seeded_for_run() -> Callable[[bytes], Any]:
    """As a local function it is pickled whole, so the other Python needs no chimera_run."""

    def load(pickled: bytes) -> Any:
        generator = pickle.loads(pickled)
        seed = random.Random(f"{generator.random()} {os.environ['CHIMERA_SEED']}").getrandbits(32)
        if hasattr(generator, "bit_generator"):
            return type(generator)(type(generator.bit_generator)(seed))
        return type(generator)(seed)

    return load


def is_generator(value: Any) -> bool:
    kind = type(value)
    is_numpys = str(kind.__module__).startswith("numpy.random")
    return kind is random.Random or (is_numpys and kind.__name__ in ("Generator", "RandomState"))


class Copier(cloudpickle.Pickler):  # type: ignore[misc]
    """Each run starts from a copy, so all would draw the same numbers from a random generator."""

    def reducer_override(self, value: Any) -> Any:
        if is_generator(value):
            return seeded_for_run(), (pickle.dumps(value),)
        return super().reducer_override(value)


class Fingerprint(cloudpickle.Pickler):  # type: ignore[misc]
    """Leaves out what differs from one kernel to the next, such as the file name of a cell."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()

    def persistent_id(self, value: Any) -> Any:
        if type(value) is str:
            return sys.intern(value)
        if type(value) in (set, frozenset) and all(type(item) is str for item in value):
            return type(value).__name__, sorted(value)
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            steps = dis.get_instructions(value)
            self.modules |= {step.argval for step in steps if step.opname == "IMPORT_NAME"}
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags
            names = value.co_names, value.co_varnames, value.co_freevars
            handlers = getattr(value, "co_exceptiontable", b"")
            return tuple, ((value.co_code, value.co_consts, counts, names, handlers),)
        is_module = isinstance(value, ModuleType)
        self.modules.add(value.__name__ if is_module else str(getattr(value, "__module__", "")))
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented and len(reduced) > 2:
            members = repr(getattr(value, "__members__", ""))
            # In place of arguments that have a random number for the class.
            return reduced[0], (value.__qualname__, value.__bases__, members), *reduced[2:]
        return reduced


def versions_of(modules: list[str]) -> list[str]:
    paths = [module.split(".") for module in modules]
    packages = sorted({".".join(path[:length]) for path in paths for length in (1, 2)})
    found = (getattr(sys.modules.get(name), "__dict__", {}).get("__version__") for name in packages)
    return [str(version) for version in found if version]


def hand_over_sampler(sampler: Any, files: dict[str, bytes]) -> str:
    """Adds its files, and returns MODULE:NAME, which differs whenever the sampler does."""
    copy, description = io.BytesIO(), io.BytesIO()
    fingerprint = Fingerprint(description)
    name = getattr(sampler, "__name__", type(sampler).__name__)
    if not (hasattr(sampler, "sample") or callable(sampler)):
        raise Error(f"a sampler needs the method sample, which this {name} lacks")
    try:
        Copier(copy).dump(sampler)
        fingerprint.dump(sampler)
    except Exception as error:
        raise Error(
            f"the sampler {name} cannot be copied to a process of its own ({error}); "
            "give a function that makes it, such as `lambda: DWaveSampler()`"
        ) from None
    modules = sorted(m for m in fingerprint.modules if m.replace(".", "_").isidentifier())
    description.write(repr(versions_of(modules)).encode())
    module = f"sampler_{hashlib.sha256(description.getvalue()).hexdigest()[:DIGEST_LENGTH]}"
    name = name if name.isidentifier() else "sampler"
    files[f"{module}.py"] = MODULE.format(modules=", ".join(modules), name=name).encode()
    files[f"{module}.pickle"] = copy.getvalue()
    return f"{module}:{name}"


def own_module_folders() -> list[str]:
    """Where this Python finds modules that are not installed."""
    installed = (os.path.dirname(os.__file__), *site.getsitepackages(), site.getusersitepackages())
    folders = map(os.path.abspath, sys.path)
    return [
        folder for folder in folders if os.path.isdir(folder) and not folder.startswith(installed)
    ]
