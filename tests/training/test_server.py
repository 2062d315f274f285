"""The requests that the server must refuse, and how pages find it again after a restart."""

import hmac
import http.client
import json
import socket
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from geobci._training.web.server import serving
from support.pages import Client


class Echo:
    def answer(self, screen, message):
        return {"stage": {}, "role": screen.role}

    def leave(self, screen):
        pass


@pytest.fixture(scope="module")
def address():
    with serving(Echo(), 0, documents={"": (b"<p>", "text/html")}.get) as served:
        yield served


def fetch(address, path, method="GET", **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=30)
    connection.request(method, path.replace("/TOKEN/", parts.path), headers=headers)
    response = connection.getresponse()
    response.content = b"" if response.status == 101 else response.read()
    connection.close()
    return response


UPGRADE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_the_printed_address_opens_the_page_and_the_socket(address):
    page = fetch(address, "/TOKEN/")
    assert page.status == 200
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    report = fetch(address, "/TOKEN/report/")
    assert (report.content, report.headers["Referrer-Policy"]) == (b"<p>", "no-referrer")
    assert report.headers["Content-Security-Policy"].startswith("default-src 'none'")
    with Client(address, "user") as screen:
        assert screen.ask()["role"] == "user"


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 403),
        ("/guess/", {}, 403),
        ("/%C3%A9%FF/main.js", {}, 403),
        ("/TOKEN/", {"Host": "elsewhere.invalid"}, 403),
        ("/TOKEN/", {"Origin": "http://elsewhere.invalid"}, 403),
        ("/TOKEN/socket", UPGRADE, 403),
        ("/TOKEN/socket", UPGRADE | {"Origin": "http://127.0.0.1:1"}, 403),
        ("/guess/report/", {}, 403),
        ("/TOKEN/report/", {"Host": "elsewhere.invalid"}, 403),
        ("/TOKEN/report/", {"Origin": "http://elsewhere.invalid"}, 403),
        ("/TOKEN/report/absent.csv", {}, 404),
        ("/TOKEN/../_server.py", {}, 404),
        ("/TOKEN/..%2F_server.py", {}, 404),
    ],
)
def test_other_requests_are_refused(address, path, headers, status):
    assert fetch(address, path, **headers).status == status


def test_the_server_listens_on_loopback_only(monkeypatch):
    listeners, create = [], socket.create_server
    monkeypatch.setattr(
        socket, "create_server", lambda a: listeners.append(create(a)) or listeners[0]
    )
    with serving(Echo(), 0):
        host, port = listeners[0].getsockname()
        with pytest.raises(OSError, match="Choose another with --port"), serving(Echo(), port):
            pass
    assert host == "127.0.0.1"


def token_of(address):
    return urlsplit(address).path.strip("/")


def hand_over(address, **headers):
    return fetch(
        address, "/TOKEN/handover", "POST", **{"Origin": address.rsplit("/", 2)[0]} | headers
    )


def unsealed(answer, key):
    salt, sealed = map(bytes.fromhex, json.loads(answer).values())
    pad = hmac.digest(key, salt, "sha256")[: len(sealed)]
    return bytes(a ^ b for a, b in zip(sealed, pad, strict=True)).hex()


def test_a_stored_handover_of_version_2_knows_both_its_tokens(tmp_path):
    stored = (Path(__file__).parents[1] / "stored" / "handover-v2").read_text()
    (file := tmp_path / "handover").write_text(stored)
    file.chmod(0o600)
    with serving(Echo(), 0, file) as address:
        origin, content = address.rsplit("/", 2)[0], json.loads(stored)
        for token, key in [(content["token"], content["key"]), *content["earlier"]]:
            answer = hand_over(f"{origin}/{token}/").content
            assert unsealed(answer, bytes.fromhex(key)) == token_of(address)


def test_after_a_restart_only_a_page_that_was_open_can_learn_the_new_token(tmp_path):
    with serving(Echo(), 0, tmp_path / "handover") as old, Client(old) as page:
        key = bytes.fromhex(page.ask()["handoverKey"])
    with serving(Echo(), 0, tmp_path / "handover") as new:
        assert urlsplit(new).port == urlsplit(old).port and token_of(new) != token_of(old)
        answer = hand_over(old).content
        assert unsealed(answer, key) == token_of(new)
        assert token_of(new).encode() not in answer and hand_over(old).content != answer

        origin = new.rsplit("/", 2)[0]
        refused = [
            *(fetch(old, f"/TOKEN/{route}") for route in ("", "main.js", "report/")),
            fetch(old, "/TOKEN/socket", **UPGRADE, Origin=origin),
            fetch(old, "/TOKEN/handover", "POST"),
            hand_over(old, Origin="http://elsewhere.invalid"),
            hand_over(old, Host="elsewhere.invalid"),
            hand_over(f"{origin}/guess/"),
        ]
        assert {response.status for response in refused} == {403}
    with serving(Echo(), 0, tmp_path / "handover") as third:  # for a page that missed the second
        assert unsealed(hand_over(old).content, key) == token_of(third)
        assert fetch(old, "/TOKEN/").status == 403


@pytest.mark.skipif(sys.platform == "win32", reason="has no such permissions")
@pytest.mark.parametrize(
    "spoil", [lambda file: file.chmod(0o644), lambda file: file.write_text("[")]
)
def test_a_handover_file_that_others_can_read_or_is_damaged_is_not_trusted(tmp_path, spoil):
    with serving(Echo(), 0, file := tmp_path / "handover") as old:
        assert file.stat().st_mode & 0o777 == 0o600
    spoil(file)
    with serving(Echo(), urlsplit(old).port, file):
        assert hand_over(old).status == 403
