import logging
import os
import signal
import subprocess
import sys

import httpx
import pytest

import strikelog
from strikelog.console.access import is_loopback
from tests.console.days import serving

TOKEN = "s3cret:token"


def get(url, **options):
    return httpx.get(url, trust_env=False, timeout=None, **options)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost", 200),
        ("LOCALHOST:9000", 200),
        ("127.0.0.2:1", 200),
        ("[::1]:8470", 200),
        ("other.example", 403),
        ("localhost.other.example", 403),
        ("127.0.0.1.other.example:8470", 403),
        ("localhost:1@other.example", 403),
        ("", 403),
    ],
)
def test_the_host_header(client, host, status):
    for path in ("/listed", "/static/console.css"):
        answer = client.get(path, headers={"Host": host})
        assert answer.status_code == status
        assert status == 200 or "2026-12-14" not in answer.text


def test_what_is_loopback():
    addresses = ["127.0.0.1", "127.9.9.9", "::1", "0.0.0.0", "::", "192.0.2.1", "127.0.0.1.x"]
    assert [is_loopback(address) for address in addresses] == [True] * 3 + [False] * 4


@pytest.fixture
def _as_if_public(monkeypatch):
    """Loopback stands in for any other address, so that no test listens beyond it."""
    monkeypatch.setattr("strikelog.console.access.is_loopback", lambda address: False)


@pytest.mark.usefixtures("_as_if_public")
def test_another_address_needs_a_token(journal):
    with pytest.raises(strikelog.InputError, match="needs a token"), serving(journal):
        pass


@pytest.mark.usefixtures("_as_if_public")
def test_a_token_is_asked_of_every_request_and_never_told(journal, caplog, capfd):
    caplog.set_level(logging.DEBUG, "uvicorn")
    with (
        serving(journal, token=TOKEN) as url,
        httpx.Client(base_url=url, trust_env=False, timeout=None) as client,
    ):
        for path in ("/", "/audit?format=csv", "/static/plotly.min.js", "/nowhere"):
            refused = client.get(path)
            assert (refused.status_code, "2026-12-14" in refused.text) == (401, False)
            assert refused.headers["www-authenticate"].startswith("Basic")
        for wrong in (f"Bearer {TOKEN}x", "Bearer", "Basic !!", TOKEN, b"Bearer \xff"):
            assert client.get("/", headers={"Authorization": wrong}).status_code == 401
        assert client.get("/", auth=(TOKEN, "")).status_code == 401
        assert client.get("/", auth=("anyone", TOKEN)).status_code == 200
        headers = {"Authorization": f"bearer {TOKEN}", "Host": "desk.example"}
        answer = client.get("/", headers=headers)
        assert answer.status_code == 200
    assert "s3cret" not in answer.text + caplog.text + "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"token": ""}, "a token is one or more"),
        ({"listen": "127.0.0.1:70000"}, "not \\[HOST:\\]PORT"),
    ],
)
def test_bad_options(journal, options, cause):
    with pytest.raises(strikelog.InputError, match=cause), serving(journal, **options):
        pass


def test_a_busy_port(journal, url):
    taken = url.removeprefix("http://")
    cause = f"cannot listen on {taken}: Address already in use. Name another"
    with pytest.raises(strikelog.InputError, match=cause), serving(journal, listen=taken):
        pass


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE"])
def test_it_only_reads(client, method):
    assert client.request(method, "/audit").status_code == 405


@pytest.mark.parametrize("path", ["/", "/nowhere", "/static/plotly.min.js"])
def test_no_other_origin_and_no_inline_script(client, path):
    policy = client.get(path).headers["content-security-policy"]
    sources = {name: rest for name, *rest in map(str.split, policy.split(";"))}
    assert (sources["default-src"], sources["script-src"]) == (["'none'"], ["'self'"])
    every = {source for each in sources.values() for source in each}
    assert every == {"'none'", "'self'", "'unsafe-inline'"}


def test_the_command_prints_its_url_and_ends_on_a_signal(journal):
    logs = {path: path.read_bytes() for path in journal.rglob("*.avro")}
    command = [sys.executable, "-m", "strikelog", "console", journal, "--port", "0"]
    environment = os.environ | {"STRIKELOG_CONSOLE_TOKEN": TOKEN}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        try:
            url = process.stdout.readline().strip()
            assert url.startswith("http://127.0.0.1:")
            assert get(url).status_code == 401
            assert get(url, auth=("", TOKEN)).status_code == 200
            assert get(url, auth=("", TOKEN), headers={"Host": "x.example"}).status_code == 403
        finally:
            process.send_signal(signal.SIGTERM)
        out, err = process.communicate()
    assert (process.returncode, out, len(err.splitlines())) == (0, "", 1)
    assert TOKEN not in err
    assert logs == {path: path.read_bytes() for path in journal.rglob("*.avro")}
