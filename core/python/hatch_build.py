"""Puts the C program into the wheel, by way of the one Autotools build."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOURCES = "core plugins tests m4 configs doc scripts Makefile.am configure.ac chimera.pc.in"
# Left by a build within the source folder.
PRODUCTS = ("*.o", "*.lo", "*.la", ".libs", ".deps", ".dirstamp")
# The program finds its plugins from where it lies, so any prefix will do.
PREFIX = "/chimera"


def build(source: Path, work: Path) -> Path:
    """In a copy, so that the checkout stays as it is. Returns the folder of the installation."""
    for name in SOURCES.split():
        if (source / name).is_dir():
            shutil.copytree(source / name, work / name, ignore=shutil.ignore_patterns(*PRODUCTS))
        else:
            shutil.copy(source / name, work / name)
    if not shutil.which("autoreconf"):
        raise RuntimeError("building needs Autotools and a C compiler; see doc/python.md")
    for command in (
        ["autoreconf", "--install"],
        ["./configure", f"--prefix={PREFIX}", f"--libdir={PREFIX}/lib"],
        ["make", f"--jobs={len(os.sched_getaffinity(0))}"],
        ["make", "install-strip", f"DESTDIR={work}/staged"],
    ):
        subprocess.run(command, cwd=work, check=True, env={"CFLAGS": "-O3", **os.environ})
    return Path(f"{work}/staged{PREFIX}")


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.work = tempfile.TemporaryDirectory()
        installed = build(Path(self.root), Path(self.work.name))
        # An editable install runs the package from the checkout, so the program has to lie there.
        if version == "editable":
            target = Path(self.root, "core/python/chimera_run/_installed")
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree(installed, target)
            return
        for pattern in ("bin/*", "lib/chimera/*", "include/chimera/*.h"):
            for path in installed.glob(pattern):
                place = f"chimera_run/_installed/{path.relative_to(installed)}"
                build_data["force_include"][str(path)] = place
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()
