"""pip install, as a user does it. It builds the program twice, so it needs CHIMERA_THOROUGH=1."""

import lzma
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.notebooks import NOTEBOOKS, outputs_of
from tests.support.program import IS_THOROUGH, SOURCE

pytestmark = pytest.mark.skipif(not IS_THOROUGH, reason="it takes several minutes")

PROOFS = """import chimera_run
square = {(0, 4): 1, (4, 1): 2, (1, 5): 2, (5, 0): -1, (0, 0): 0.5}
for solver in "auto lagrange selby-exact sdp clp cbc stdlin".split():
    result = chimera_run.solve(square, solver, problem="ising")
    assert (result.status, result.objective) == ("optimal", -4.5), solver
"""


def users_environment():
    return {k: value for k, value in os.environ.items() if k not in ("CHIMERA_RUN", "PYTHONPATH")}


def output_of(*words):
    settings = users_environment()
    settings["PATH"] = f"{Path('tools/bin').absolute()}:{settings['PATH']}"
    return subprocess.check_output(list(map(str, words)), text=True, env=settings)


def environment_with(folder, *packages):
    output_of(sys.executable, "-m", "venv", folder)
    output_of(f"{folder}/bin/pip", "install", *packages)
    return Path(folder)


def check_installation(folder):
    output_of(folder / "bin/python", "-c", PROOFS)
    assert output_of(folder / "bin/chimera-run", "--version").startswith("chimera-run")
    Path("packed.coo.xz").write_bytes(lzma.compress(b"# vartype=SPIN\n0 1 7\n"))
    assert '"objective": -7' in output_of(folder / "bin/chimera-run", "--json", "packed.coo.xz")


def test_a_repaired_wheel_carries_its_libraries():
    environment_with("tools", "auditwheel", "patchelf")
    output_of("tools/bin/pip", "wheel", "--no-deps", "--wheel-dir", "dist", SOURCE)
    output_of("tools/bin/auditwheel", "repair", *Path("dist").glob("*.whl"))
    folder = environment_with("user", *Path("wheelhouse").glob("*.whl"))
    check_installation(folder)
    output_of(folder / "bin/pip", "install", "dimod", "pandas", "ipykernel", "nbclient")
    for name in NOTEBOOKS:
        outputs_of(name, folder / "bin/python", users_environment())
    (installed,) = folder.glob("lib/*/site-packages/chimera_run/_installed")
    lines = output_of("ldd", *installed.glob("bin/*"), *installed.glob("lib/*/*")).splitlines()
    for name in ("Cbc", "Clp", "CoinUtils", "openblas", "lapack", "yaml", "archive"):
        places = [line for line in lines if f"lib{name}" in line]
        assert places and all("chimera_run.libs" in line for line in places), name


@pytest.mark.skipif(not (SOURCE / ".git").exists(), reason="not a clone")
def test_it_installs_from_a_git_url():
    check_installation(environment_with("user", f"git+file://{SOURCE}"))
