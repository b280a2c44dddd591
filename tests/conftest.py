import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_unconfigure(config):
    if hasattr(config, "workerinput"):  # one of pytest-xdist's processes
        return
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    kinds = ("passed", "failed", "error", "skipped")
    passed, failed, errors, skipped = (len(stats.get(kind, [])) for kind in kinds)
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")
