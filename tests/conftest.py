"""Runs the cmocka programs along with the Python tests, and prints one total."""

import os
import re
import subprocess

import pytest

from tests.support.program import BUILD, SOURCE


class UnitTest(pytest.Item):
    def __init__(self, *, verdict, log, **arguments):
        super().__init__(**arguments)
        self.verdict, self.log = verdict, log

    def runtest(self):
        if self.verdict == "SKIPPED":
            pytest.skip("this processor lacks the instructions")
        if self.verdict != "OK":
            pytest.fail(self.log, pytrace=False)


class UnitProgram(pytest.File):
    """cmocka cannot list its tests, so the program runs when it is collected."""

    def collect(self):
        program = BUILD / self.path.relative_to(SOURCE).with_suffix("")
        done = subprocess.run(
            [program],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "STDOUT"},
        )
        verdicts = {
            name: verdict
            for verdict, name in re.findall(
                r"^\[ *(RUN|OK|FAILED|SKIPPED) *\] (\w+)$", done.stdout, re.M
            )
        }
        if done.returncode != 0 or not verdicts:
            verdicts["exit_status"] = "FAILED"
        for name, verdict in verdicts.items():
            yield UnitTest.from_parent(self, name=name, verdict=verdict, log=done.stdout)


def pytest_collect_file(file_path, parent):
    if file_path.suffix == ".c" and file_path.name.startswith("test_"):
        return UnitProgram.from_parent(parent, path=file_path)
    return None


def pytest_unconfigure(config):
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    passed, failed, errors, skipped = (
        len(stats.get(kind, [])) for kind in ("passed", "failed", "error", "skipped")
    )
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")


@pytest.fixture(autouse=True)
def in_scratch_folder(request, monkeypatch):
    if isinstance(request.node, pytest.Function):
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
