"""On the same dwave.conf, dwave and Ocean choose the same endpoint and machine."""

import json
import os
import re
from pathlib import Path

import pytest

from tests.support.agreement import is_installed
from tests.support.problems import write

cloud = pytest.importorskip("dwave.cloud")
from tests.standin.machine import Machine  # noqa: E402
from tests.standin.server import TOKEN, StandIn  # noqa: E402
from tests.support.annealer import CONFIG, carry_out, description_of, write_plan  # noqa: E402

pytestmark = pytest.mark.skipif(not is_installed("dwave"), reason="built without libcurl")


def machine(name, graph, load=0.0, status="ONLINE", lacks="", **properties):
    properties = description_of(graph)["properties"] | properties
    properties["parameters"] = {k: v for k, v in properties["parameters"].items() if k != lacks}
    made = Machine({"properties": properties}, name, sweeps=1)
    made.load, made.status = load, status
    return made


@pytest.fixture(scope="module")
def servers():
    """The first also lists the regions, and is the only one in them."""
    with (
        StandIn(machine("Old_2000Q", "chimera:2", 0.5, tags=["lower_noise"])) as first,
        StandIn(machine("Elsewhere", "chimera:2")) as second,
    ):
        first.service.other_machines = [
            machine("Advantage_system4.1", "pegasus:3", 0.8, h_range=[-4.0, 4.0]),
            machine("Advantage_system6.4", "pegasus:3", 0.9, tags=["fast", "big"]),
            machine("Advantage2-a b", "zephyr:1", 0.2, lacks="annealing_time"),
            machine("Resting", "pegasus:4", status="OFFLINE"),
        ]
        yield first, second


def oceans_choice(servers):
    """As DWaveSampler makes it."""
    defaults = {"solver": {"order_by": "-num_active_qubits"}}
    with cloud.Client.from_config(client="qpu", defaults=defaults) as client:
        # Ocean falls back on the real service, which must not be asked.
        assert client.config.endpoint in [server.endpoint for server in servers]
        try:
            return client.get_solver().name
        except cloud.exceptions.SolverNotFoundError:
            return None


@pytest.fixture
def choice(servers, monkeypatch):
    """The machine that both take. Its name tells the endpoint too."""

    def choose(text, **variables):
        for name in [name for name in os.environ if name.startswith("DWAVE_")]:
            monkeypatch.delenv(name)
        variables |= {**CONFIG, "DWAVE_METADATA_API_ENDPOINT": f"{servers[0].origin}/metadata/"}
        own = {"NO_PROXY": "127.0.0.1", "XDG_CACHE_HOME": str(Path("cache").resolve())}
        for name, value in (variables | own).items():
            monkeypatch.setenv(name, value)
        write("stand-in.conf", f"[defaults]\ntoken = {TOKEN}\n{text}\n")
        write_plan([(0, 1, 1)], reads=1)
        (record,) = carry_out(status=None, env=variables).records
        name = record["statistics"]["machine"] if record["status"] == "feasible" else None
        assert name or re.search("no annealer fits|is offline", record["message"])
        assert name == oceans_choice(servers)
        return name

    return choose


LARGEST = "Advantage_system6.4"


@pytest.mark.parametrize(
    ("text", "variables", "expected"),
    [
        ("endpoint = {second}/sapi/\n[mine]\nregion = loopback", {}, "Elsewhere"),
        ("region = loopback\n[mine]\nendpoint = {second}/sapi/", {}, "Elsewhere"),
        ("endpoint = {second}/sapi/\n[mine]\nendpoint =\nregion = loopback", {}, LARGEST),
        ("endpoint = {second}/sapi/", {"DWAVE_API_REGION": "loopback"}, LARGEST),
        ("profile =\nregion = loopback\n[mine]\nendpoint = {second}/sapi/", {}, LARGEST),
        (
            "endpoint = %(Site)s/sapi/\n[mine]\nsite = {second}\nsolver = Els%%65where",
            {},
            "Elsewhere",
        ),
        ("leap_api_endpoint = {second}/leap/api/", {}, "Elsewhere"),
        ("leap_api_endpoint = {second}\n[mine]\nregion = loopback", {}, "Elsewhere"),
        ("leap_api_endpoint = {second}/leap/api/", {"DWAVE_API_REGION": "loopback"}, "Elsewhere"),
        ("region = loopback", {"DWAVE_LEAP_API_ENDPOINT": "{second}/leap/api/"}, "Elsewhere"),
        ("endpoint = {first}/sapi/", {"DWAVE_LEAP_API_ENDPOINT": "{second}/leap/api/"}, LARGEST),
    ],
)
def test_the_endpoint(servers, choice, text, variables, expected):
    origins = {"first": servers[0].origin, "second": servers[1].origin}
    variables = {name: value.format(**origins) for name, value in variables.items()}
    assert choice(text.format(**origins), **variables) == expected


@pytest.mark.parametrize(
    ("solver", "expected"),
    [
        ("Advantage2-a%20b", "Advantage2-a b"),
        ("Old_2000Q;graph_id=old", None),
        ({"qpu": True}, "Advantage2-a b"),
        ({"num_reads": True, "topology__type": "chimera"}, "Old_2000Q"),
        ({"annealing_time__available": True}, "Old_2000Q"),
        ({"annealing_time__available": False}, "Advantage2-a b"),
        ({"flux_biases": True}, None),
        ({"avg_load__lt": 0.85, "order_by": "-avg_load"}, "Advantage_system4.1"),
        ({"avg_load__lt": 0.1}, None),
        ({"lower_noise": True}, "Old_2000Q"),
        ({"lower_noise": False, "num_qubits__gte": 100}, "Advantage_system4.1"),
        ({"order_by": "properties.num_qubits"}, "Old_2000Q"),
        ({"order_by": "-name"}, "Old_2000Q"),
        ({"order_by": "properties.tags"}, LARGEST),
        ({"order_by": "-properties.topology.shape[0]"}, LARGEST),
        ({"topology__type__in": ["pegasus", "chimera"], "vfyc__available": False}, "Old_2000Q"),
        ({"topology__shape": [3.0], "qubits__contains": 7}, "Advantage_system4.1"),
        ({"h_range__covers": [3, -3]}, "Advantage_system4.1"),
        ({"num_active_qubits__within": [1, 40], "h_range__covers": 2}, "Old_2000Q"),
        ({"tags__issuperset": ["big"], "tags__issubset": ["big", "fast", "new"]}, LARGEST),
        ({"couplers__issuperset": [[0, 4]], "identity__name__contains": "Q"}, "Old_2000Q"),
        ({"name__regex": r"Advantage_system\d\.[^\D1]"}, LARGEST),
        ({"name__regex": r"\w+?_\d{4}\S"}, "Old_2000Q"),
        ({"name__regex": r"(?:Adv|New)(?P<rest>[\w\-]*)\s\bb\Z"}, "Advantage2-a b"),
        ({"name__regex": r"[]A-Z^][^]\W]+[.-]4"}, LARGEST),
        ({"name__regex": r"(?!Adv).*(?<=Q)"}, "Old_2000Q"),
        ({"name__regex": r"(?i:OLD)_2(?P<zero>0)(?P=zero)\1q?Q"}, "Old_2000Q"),
        ({"name__regex": "Old|none"}, "Old_2000Q"),
        ({"name__regex": "none|2000Q"}, None),
        ({"name__regex": "Advantage"}, None),
    ],
    ids=str,
)
def test_the_machine(servers, choice, solver, expected):
    text = solver if isinstance(solver, str) else json.dumps(solver)
    assert choice(f"endpoint = {servers[0].endpoint}\nsolver = {text}") == expected
