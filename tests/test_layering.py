"""Includes point one way, and no folder grows into a heap."""

import graphlib
import os
import re
from collections import Counter
from pathlib import Path

from tests.support.program import SOURCE

LIB = [f"core/lib/{name}" for name in ("base", "text", "layout", "model")]
HOST = "base process loader options engine plan store campaign cli"
COMMON = (
    "formats programs penalties hardware embedding families sapi parallel annealing search"
    " elimination cuts coin report plot scaling"
)
# In each of these lists, a folder includes only itself and those before it.
LAYERS = [
    ["core/include", *LIB, *(f"{parent}/{name}" for name in names.split())]
    for parent, names in (("core/host", HOST), ("plugins/common", COMMON))
]
MOST_MODULES = 21

FILES = {
    path.relative_to(SOURCE)
    for top in ("core", "plugins")
    for path in (SOURCE / top).rglob("*.[ch]*")
    if path.suffix in (".c", ".h", ".cpp", ".hpp")
}


def included_by(file):
    for name in re.findall(r'#\s*include "(.*)"', (SOURCE / file).read_text()):
        places = (
            Path(os.path.normpath(Path(top, name))) for top in (file.parent, "core", "plugins")
        )
        yield next(place for place in places if place in FILES)


INCLUDES = [(file, header) for file in FILES for header in included_by(file)]


def folders_open_to(file):
    for layers in LAYERS:
        for count, folder in enumerate(layers, 1):
            if file.is_relative_to(folder):
                return layers[:count]
    assert file.parts[0] == "plugins" and file.parts[1] != "common", f"{file} is in no layer"
    return [*LAYERS[1], Path(*file.parts[:3])]  # a plugin also has its own folder


def test_a_folder_includes_only_those_before_it():
    assert len(INCLUDES) > len(FILES) > 0
    assert [
        f"{file} includes {header}"
        for file, header in INCLUDES
        if not any(map(header.is_relative_to, folders_open_to(file)))
    ] == []


def test_no_modules_include_each_other_in_a_circle():
    """A module is a source file with the header of its name."""
    modules = graphlib.TopologicalSorter()
    for file, header in INCLUDES:
        if file.with_suffix("") != header.with_suffix(""):
            modules.add(str(file.with_suffix("")), str(header.with_suffix("")))
    # A circle raises CycleError, which names it.
    assert "core/lib/model/model" in modules.static_order()


def test_no_folder_of_the_host_or_the_shared_code_is_a_heap():
    sizes = Counter(module.parent for module in {file.with_suffix("") for file in FILES})
    for top in ("core/lib", "core/host", "plugins/common"):
        size, folder = max((size, f) for f, size in sizes.items() if f.is_relative_to(top))
        assert size <= MOST_MODULES, folder
