"""What `make install` and `make dist` give, with the source and the build out of reach."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.problems import SQUARE, write_coo
from tests.support.program import BUILD, IS_THOROUGH, SOURCE, environment, run

DESCENT = "share/doc/chimera/examples/descent.c"
STRICT = "-Wall -Werror"


def shell(script, **variables):
    env = {
        key: value for key, value in environment(variables).items() if not key.startswith("MAKE")
    }
    done = subprocess.run(["bash", "-ec", script], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def user_of(prefix):
    return {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "HOME": str(Path.cwd()),
        "PREFIX": str(prefix),
    }


def follow_the_manual(prefix, **variables):
    write_coo(SQUARE)
    shutil.copy(prefix / DESCENT, ".")
    page = (prefix / "share/doc/chimera/plugins.md").read_text()
    commands = "".join(re.findall(r"```sh\n(.*?)```", page, re.S))
    out = shell(commands, **user_of(prefix), **variables)
    assert " 0 failed" in out and re.search(r"descent +feasible +-4.5", out)


@pytest.fixture(scope="module")
def staged(tmp_path_factory):
    """Installed under DESTDIR, and then moved."""
    folder = tmp_path_factory.mktemp("installation")
    shell('make -s -C "$B" install DESTDIR="$D/staged"', B=str(BUILD), D=str(folder))
    (folder / "staged").rename(folder / "moved")
    (program,) = (folder / "moved").rglob("bin/chimera-run")
    return folder / "moved", program.parents[1]


def test_an_installation_works_wherever_it_is_moved(staged):
    root, prefix = staged
    Path("link").symlink_to(prefix / "bin/chimera-run")
    assert f"file: {prefix}/" in run("--describe", "mgw", program=Path("link").absolute()).out
    assert not list(root.rglob("*.la"))
    configs = {path.name for path in (prefix / "share/chimera/configs").rglob("*.yaml")}
    assert configs == {path.name for path in (SOURCE / "configs").rglob("*.yaml")}

    variables = {"PKG_CONFIG_SYSROOT_DIR": str(root), "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS": "1"}
    follow_the_manual(prefix, **variables)
    assert len((prefix / DESCENT).read_text().splitlines()) < 60
    flags = f"-shared -fPIC {STRICT} $(pkg-config --cflags chimera) descent.c"
    shell(f"cc -std=c99 -pedantic {flags} -o c.so", **user_of(prefix), **variables)
    if shutil.which("c++"):
        shell(f"c++ -x c++ -std=c++20 {flags} -o cpp.so", **user_of(prefix), **variables)
        assert " 0 failed" in run("--check-plugin", "cpp.so", program=Path("link").absolute()).out

    page = (prefix / "share/man/man1/chimera-run.1").read_text().replace("\\-", "-")
    flags = re.findall(r"--[a-z-]+", run("--help").out)
    assert "--json" in flags and [flag for flag in flags if flag not in page] == []
    assert (prefix / "share/bash-completion/completions/chimera-run").exists()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("--sh", ["--shard"]),
        ("--solver sel", ["selby", "selby-exact"]),
        ("--format = qu", ["qubist"]),
        ("--solver selby -o t", ["time_limit=", "target=", "tolerance=", "threads="]),
        ("my-fi", []),
    ],
)
def test_bash_completes(line, expected):
    script = f""". "$SCRIPT"; COMP_WORDS=("$PROGRAM" {line})
        COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        set +e; _chimera_run "$PROGRAM" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}" """
    paths = {
        "SCRIPT": str(SOURCE / "scripts/completion.bash"),
        "PROGRAM": str(BUILD / "chimera-run"),
    }
    assert shell(script, **paths).split() == expected


def test_the_schema_takes_the_examples_and_refuses_mistakes():
    jsonschema, yaml = pytest.importorskip("jsonschema"), pytest.importorskip("yaml")
    schema = json.loads(run("--schema").out)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in [*(SOURCE / "configs").rglob("*.yaml"), SOURCE / "doc/examples/dimod.yaml"]:
        content = yaml.safe_load(path.read_text())
        assert validator.is_valid(content) or "left out" in run(path, "--dry-run", status=2).err
    head = "instances: {generate: mgw}\n"
    validator.validate(yaml.safe_load(head + "solve: {use: selby, rounds: 1e4, time_limit: 10 s}"))
    for mistake in (
        "solve: selbi",
        "solve: [{use: selby, widht: 1}]",
        "solve: {use: selby, width: 4}",
        "solve: {use: selby, time_limit: soon}",
        "solve: {use: selby, grid: {colour: [1]}}",
        "solve: {use: selby, transform: quantise}",
        "compare: {use: export, format: co}",
        "slurm: {shards: 0}",
    ):
        assert not validator.is_valid(yaml.safe_load(head + mistake)), mistake


@pytest.mark.skipif(not (SOURCE / ".git").exists(), reason="needs the repository")
def test_the_tarball_has_every_file(tmp_path):
    shell('make -s -C "$B" distdir distdir="$D"', B=str(BUILD), D=str(tmp_path / "dist"))
    tracked = shell('git -C "$S" ls-files', S=str(SOURCE)).splitlines()
    assert [name for name in tracked if name[0] != "." and not Path("dist", name).exists()] == []
    assert not list(Path("dist").rglob("__pycache__"))


@pytest.mark.skipif(not IS_THOROUGH, reason="builds everything again; set CHIMERA_THOROUGH")
def test_a_fresh_build_outlives_its_source():
    shell('git clone -q "file://$S" source && cd source && autoreconf --install', S=str(SOURCE))
    prefix = Path("prefix").resolve()
    build = './configure --quiet --prefix="$PREFIX" && make -s -j"$(nproc)" && make -s install'
    shell(f"cd source && {build} && cd .. && rm -rf source", PREFIX=str(prefix))
    quick_start = 'chimera-run "$PREFIX/share/chimera/configs/quickstart.yaml"'
    assert "mean dev" in shell(quick_start, **user_of(prefix))
    follow_the_manual(prefix)
