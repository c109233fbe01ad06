"""The gate, with a stand-in behind it, and the addresses that links carry."""

import asyncio
import logging

import pytest

from elicitation.ui.server import gate, logs, sign_on, site


@pytest.fixture(autouse=True)
def fresh_site(owner, monkeypatch):
    monkeypatch.setitem(vars(site.site), "database", owner.database)
    monkeypatch.setattr(gate, "bad_links", gate.BadLinks())


def through_gate(kind, path, client="127.0.0.1", **headers):
    """Whether the stand-in's answer comes back."""
    heard = []

    async def app(scope, receive, send):
        await send({"type": "http.response.body", "body": b"A file"})

    async def listen(message):
        heard.append(message.get("body"))

    listed = [(name.encode(), value.encode()) for name, value in headers.items()]
    asyncio.run(gate.Gate(app)({"type": kind, "path": path, "headers": listed, "client": (client, 1)}, None, listen))
    return b"A file" in heard


@pytest.mark.parametrize(
    ("origin", "passes"), [("http://127.0.0.1:8501", True), ("http://127.0.0.1:9000", False), ("null", False)]
)
def test_only_the_apps_own_pages_open_a_socket(origin, passes):
    assert through_gate("websocket", "/_stcore/stream", host="127.0.0.1:8501", origin=origin) == passes


def test_a_file_goes_only_to_the_link_that_asked_for_it(workshop):
    evaluator, viewer = (f"{site.COOKIE}={workshop.tokens[i]}" for i in (3, 4))
    gate.downloads.grant(workshop.tokens[4], b"A file")
    assert [through_gate("http", "/media/a.xlsx", cookie=x) for x in ("", evaluator, viewer)] == [False, False, True]
    assert not through_gate("http", "/_stcore/upload_file/a/b", cookie=viewer)
    assert through_gate("http", "/static/media/font.woff2")


@pytest.mark.parametrize(
    ("address", "public", "url", "local"),
    [
        ("127.0.0.1", None, "http://127.0.0.1:8501", True),
        ("0.0.0.0", None, "http://192.0.2.7:8501", False),
        ("127.0.0.1", "http://risk.example:8501", "http://risk.example:8501", True),
        ("127.0.0.1", "https://risk.example", "https://risk.example", False),
    ],
)
def test_where_invitations_point(monkeypatch, address, public, url, local):
    monkeypatch.setattr(site.st, "get_option", {"server.address": address, "server.port": 8501}.get)
    monkeypatch.setattr(site, "own_addresses", lambda: ["192.0.2.7"])
    place = site.Site(public_url=public)
    assert (place.link("t"), place.only_this_machine) == (f"{url}/join/t", local)


def test_repeated_bad_links_are_slowed_but_one_stale_cookie_is_not(monkeypatch):
    waits = []

    async def note(seconds):
        waits.append(seconds)

    monkeypatch.setattr(gate.asyncio, "sleep", note)
    for guess in range(10):
        through_gate("websocket", "/_stcore/stream", "127.0.0.2", cookie=f"{site.COOKIE}={guess}")
        through_gate("websocket", "/_stcore/stream", "127.0.0.3", cookie=f"{site.COOKIE}=stale")
    assert (waits[::2], waits[1::2]) == ([0] * 5 + [0.5, 1, 2, 4, 5], [0] * 10)


def test_the_log_holds_no_token_and_no_exceptions_message(caplog, monkeypatch):
    monkeypatch.setattr(logging, "_logRecordFactory", logging.getLogRecordFactory())
    logs.keep_private()
    try:
        float("An answer")
    except ValueError:
        logging.getLogger("library").exception("Failed on %s", "/join/secret")
    assert "Failed on /join/(hidden) (ValueError < test_server.py" in caplog.text
    assert "An answer" not in caplog.text


@pytest.mark.parametrize(
    ("claims", "trusting", "admitted"),
    [
        ({"email_verified": True}, False, True),
        ({}, False, False),
        ({}, True, True),
        ({"email_verified": "false"}, True, False),
    ],
)
def test_only_a_verified_address_counts(claims, trusting, admitted):
    assert bool(sign_on.verified_email(claims | {"email": "a@example.test"}, trusting)) == admitted
