import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Further draws of a random test reach the same code as its first."""
    firsts = {}
    for item in items:
        parameters = getattr(getattr(item, "callspec", None), "params", {})
        draw = parameters.get("seed", parameters.get("batch"))
        if draw is not None and firsts.setdefault((item.path, item.originalname), draw) != draw:
            item.add_marker(pytest.mark.lengthy)


def pytest_unconfigure(config):
    if hasattr(config, "workerinput"):  # one of pytest-xdist's processes
        return
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    kinds = ("passed", "failed", "error", "skipped")
    passed, failed, errors, skipped = (len(stats.get(kind, [])) for kind in kinds)
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")
