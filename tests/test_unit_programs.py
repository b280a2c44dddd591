"""Makes each test of the cmocka programs one of pytest's, so that there is one total."""

import os
import re
import subprocess

import pytest

from tests.support.agreement import is_installed
from tests.support.program import BUILD, SOURCE


def verdicts(source):
    """cmocka cannot list its tests, so the program runs while they are collected."""
    done = subprocess.run(
        [BUILD / source.relative_to(SOURCE).with_suffix("")],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "STDOUT"},
    )
    lines = re.findall(r"^\[ *(RUN|OK|FAILED|SKIPPED) *\] (\w+)$", done.stdout, re.M)
    last = {name: verdict for verdict, name in lines}
    if done.returncode != 0 or not last:
        last["exit_status"] = "FAILED"
    return [pytest.param(last[name], done.stdout, id=f"{source.stem}:{name}") for name in last]


def is_built(source):
    return source.parent.name != "sdp" or is_installed("sdp")


SOURCES = filter(is_built, sorted(SOURCE.glob("tests/**/test_*.c")))
CASES = [case for path in SOURCES for case in verdicts(path)]


@pytest.mark.parametrize(("verdict", "log"), CASES)
def test_unit(verdict, log):
    if verdict == "SKIPPED":
        pytest.skip("this processor lacks the instructions")
    assert verdict == "OK", log
