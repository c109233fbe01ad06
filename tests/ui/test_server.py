"""The gate, with a stand-in behind it, and the addresses that links carry."""

import asyncio

import pytest

from elicitation.ui import server, site


def through_gate(kind, path, **headers):
    reached = []

    async def app(scope, receive, send):
        reached.append(True)

    async def ignore(*message):
        return None

    scope = {
        "type": kind,
        "path": path,
        "headers": [(name.encode(), value.encode()) for name, value in headers.items()],
    }
    asyncio.run(server.Gate(app)(scope, ignore, ignore))
    return bool(reached)


@pytest.mark.parametrize(
    ("origin", "passes"), [("http://127.0.0.1:8501", True), ("http://127.0.0.1:9000", False), ("null", False)]
)
def test_only_the_apps_own_pages_open_a_socket(origin, passes):
    assert through_gate("websocket", "/_stcore/stream", host="127.0.0.1:8501", origin=origin) == passes


def test_files_need_the_role(workshop, monkeypatch):
    monkeypatch.setitem(vars(site.site), "database", workshop.owner.database)
    expert, viewer = (f"{site.COOKIE}={workshop.tokens[i]}" for i in (0, 4))
    assert [through_gate("http", "/media/a.xlsx", cookie=cookie) for cookie in ("", expert, viewer)] == [
        False,
        False,
        True,
    ]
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
