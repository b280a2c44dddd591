"""How dwave finds the user's account. Every endpoint here leads to the stand-in."""

import codecs
import json
import shutil
import socket
import ssl
import subprocess
from pathlib import Path

import pytest

from tests.support.agreement import is_installed
from tests.support.problems import write

pytest.importorskip("numpy")
from tests.standin.machine import Machine  # noqa: E402
from tests.standin.server import TOKEN, Mishap, StandIn  # noqa: E402
from tests.support.annealer import (  # noqa: E402
    CONFIG,
    carry_out,
    description_of,
    stand_in,
    write_plan,
)

pytestmark = pytest.mark.skipif(not is_installed("dwave"), reason="built without libcurl")


@pytest.fixture
def server():
    with stand_in() as started:
        write_plan()
        yield started


def message_of(**variables):
    return carry_out(status=1, env={**CONFIG, **variables}).records[0]["message"]


def marks(server):
    return server.calls[-1][2].get("Mark")


def test_files_are_merged_and_profiles_chosen_as_in_ocean(server):
    files = {
        "system/dwave/dwave.conf": server.config() + "[one]\nheaders = Mark: system\n",
        "own/dwave/dwave.conf": "; mine\n[two]\nHEADERS:\n  Other: x\n  Mark: 100%%\n[one]\n",
        "dwave.conf": "[three]\nheaders = Mark: here\n",
    }
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write(name, content)
    search = {"DWAVE_CONFIG_FILE": "", "XDG_CONFIG_DIRS": "none:system", "XDG_CONFIG_HOME": "own"}
    # Should the files go unread, this still keeps the requests here.
    search["DWAVE_API_ENDPOINT"] = server.endpoint.rstrip("/")
    for variables, keys, mark in [
        ({}, {}, "system"),
        ({"DWAVE_PROFILE": "two"}, {}, "100%"),
        ({"DWAVE_PROFILE": "two"}, {"profile": "three"}, "here"),
        ({"DWAVE_API_HEADERS": "Mark: variable"}, {}, "variable"),
    ]:
        write_plan(**keys)
        carry_out("--force", env={**search, **variables})
        assert marks(server) == mark
    assert "no dwave.conf has the profile 'four'" in message_of(DWAVE_PROFILE="four")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
        lambda text: text.replace(" ", "\xa0"),
    ],
    ids=["on Windows", "with pasted no-break spaces"],
)
def test_a_file_is_read_however_it_was_saved(server, save):
    write("stand-in.conf", save(server.config() + "headers = Mark: read\n"))
    # Should the endpoint go unread, this still keeps the requests here.
    env = {**CONFIG, "DWAVE_METADATA_API_ENDPOINT": f"{server.origin}/metadata"}
    (record,) = carry_out(env=env).records
    assert (record["reads"], server.count("submit"), server.count("regions")) == (20, 1, 0)
    assert (server.calls[-1][2]["X-Auth-Token"], marks(server)) == (TOKEN, "read")


def test_a_value_that_refers_to_itself_does_no_harm(server):
    write("stand-in.conf", server.config() + "[mine]\nheaders = Mark: 5%\nloop = %(loop)s%(loop)s")
    assert carry_out().records[0]["reads"] == 20 and marks(server) == "5%"


def test_a_fault_in_the_file_is_placed_and_not_quoted(server):
    write("stand-in.conf", f"[defaults]\n\n {TOKEN}\n")
    message = message_of()
    assert message.startswith("stand-in.conf:3:2: expected") and TOKEN not in message


def test_without_a_token_nothing_is_asked(server):
    write("stand-in.conf", f"[defaults]\nendpoint = {server.endpoint}\n")
    assert "there is no API token" in message_of()
    assert server.calls == []


def test_a_region_replaces_an_endpoint_and_is_looked_up_without_the_token(server):
    write("stand-in.conf", server.config().replace("/sapi/", "/stale/"))
    metadata = {"DWAVE_METADATA_API_ENDPOINT": f"{server.origin}/metadata"}
    assert "no such region: mars" in message_of(DWAVE_API_REGION="mars", **metadata)
    carry_out(env={**CONFIG, **metadata, "DWAVE_API_REGION": "loopback"})
    assert "X-Auth-Token" not in server.calls[0][2]


@pytest.mark.parametrize("pattern", ["[a", "[z-a]", "a(", 5])
def test_a_regular_expression_that_cannot_be_used_is_named(server, pattern):
    assert "the regular expression" in message_of(
        DWAVE_API_SOLVER=json.dumps({"name__regex": pattern})
    )


@pytest.mark.parametrize("value", ["0.4", "(30, 0.4)", "[30,0.4]", "30, 0.4"])
def test_the_request_timeout_limits_silence_and_not_the_whole_transfer(server, value):
    write("stand-in.conf", f"{server.config()}request_timeout = {value}\n")
    server.mishaps["fetch"] = [Mishap(ending="stalled"), Mishap(trickle_seconds=0.8)]
    assert carry_out().records[0]["reads"] == 20
    first, second = (moment for call, moment, _ in server.calls if call == "fetch")
    assert 0.4 <= second - first < 20


def test_the_first_of_a_pair_limits_the_connection(server):
    """This listener never answers the TLS handshake."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        write("stand-in.conf", f"{server.config()}request_timeout = (0.1, 600)\n")
        endpoint = f"https://127.0.0.1:{listener.getsockname()[1]}/"
        assert "Timeout" in message_of(DWAVE_API_ENDPOINT=endpoint)


@pytest.mark.parametrize("value", ["soon", "5s", "0", "(1, 2, 3)", "(1, -2)"])
def test_a_wrong_request_timeout_is_refused(server, value):
    write("stand-in.conf", f"{server.config()}request_timeout = {value}\n")
    assert "request_timeout in dwave.conf must be" in message_of()


def test_the_list_of_machines_is_fetched_again_only_if_it_changed(server):
    carry_out()
    carry_out("--force")
    tags = ["If-None-Match" in headers for call, _, headers in server.calls if call == "solvers"]
    assert tags == [False, False, True, False]


def test_plain_http_is_for_loopback_only(server):
    """0.0.0.0 would lead to the stand-in too, but is no loopback address."""
    endpoint = server.endpoint.replace("127.0.0.1", "0.0.0.0")
    assert "must be an https:// address" in message_of(DWAVE_API_ENDPOINT=endpoint)
    assert server.calls == []


@pytest.mark.skipif(not shutil.which("openssl"), reason="no openssl")
def test_tls_is_verified():
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    command += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem"
    subprocess.run(command.split(), check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("certificate.pem", "key.pem")
    with StandIn(Machine(description_of("chimera:2")), tls) as server:
        write("stand-in.conf", server.config() + "permissive_ssl = true\n")
        write_plan()
        assert "certificate" in message_of()
        assert server.calls == []
        carry_out(env={**CONFIG, "REQUESTS_CA_BUNDLE": "certificate.pem"})


def test_an_experiment_cannot_lead_the_token_to_another_host(server):
    write_plan(endpoint=server.endpoint.replace("http://127.0.0.1", "https://0.0.0.0"))
    assert "is not the account's" in carry_out(status=1).records[0]["message"]
    assert not server.calls
