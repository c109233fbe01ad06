"""The web server around Streamlit: start-up, the route that signs a link in, and the gate before Streamlit's own."""

import logging
import os
import runpy
import socket
import sys
import threading
import tomllib
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from elicitation.errors import AccessDenied, InputError
from elicitation.reports.escaping import markdown
from elicitation.study import links
from elicitation.study.access import DEAD_LINK, Role
from elicitation.ui.site import COOKIE, EVERY_ADDRESS, ROOT, checked_url, own_addresses, site

SHELL = Path(__file__).with_name("shell.py")
_COOKIE_SECONDS = 90 * 24 * 3600
_PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
# Streamlit checks no cookie on its downloads and uploads.
_GUARDED = {"/media/": set(Role) - {Role.EXPERT}, "/_stcore/upload_file/": {Role.FACILITATOR}}
_DEAD_LINK_PAGE = f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>Elicitation</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="font-family: sans-serif; max-width: 32rem; margin: 4rem auto; padding: 0 1rem; color: #1d2733">
<h1>Elicitation</h1><p>{DEAD_LINK}</p><p>If you copied the link, check that you have all of it.</p></body></html>"""


def serve(host: str, port: int | None, public_url: str | None, database: str | None, open_browser: bool) -> None:
    site.location, site.public_url, site.open_browser = database, public_url and checked_url(public_url), open_browser
    _require_free(host, port)
    _ = site.database  # a bad database is refused here, in one line, and not by the starting server
    sections = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    config = {f"{section}.{key}": value for section, values in sections.items() for key, value in values.items()}
    names = [socket.gethostname(), *own_addresses()] if host in EVERY_ADDRESS else [host]
    config["server.allowedHosts"] += [*names, *filter(None, [urlsplit(site.public_url or "").hostname])]
    config |= {"server.address": host} | ({"server.port": port} if port else {})
    config |= {"server.corsAllowedOrigins": [site.public_url]} if site.public_url else {}
    with suppress(KeyboardInterrupt):
        runpy.run_path(str(ROOT / "app.py"))["app"].run(config=config)


def _require_free(host: str, port: int | None) -> None:
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown address"
        raise InputError(
            f"Cannot listen on {host}{f':{port}' if port else ''} ({cause}). Check --host and --port."
        ) from None


@asynccontextmanager
async def lifespan(app: Any) -> AsyncIterator[None]:
    token = links.issue_start_link(site.database)
    link = f"{site.public_url or site.local_url}/join/{token}"
    print(f"\nElicitation is running. Your link as facilitator; keep it to yourself:\n\n    {link}\n")
    print(f"Studies are kept in {site.database.name}")
    if site.only_this_machine:
        print("Only this computer can reach the app. To let phones in, start it with: elicitation serve --host 0.0.0.0")
    else:
        print(f"Invitations will point to {site.url}")
    print("Press Ctrl+C to stop.", flush=True)
    # Without a screen, Python would start a text browser in this terminal.
    if site.open_browser and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)):
        threading.Timer(0.5, webbrowser.open, [link]).start()
    yield


def _role(token: str) -> Role | None:
    try:
        return links.sign_in(site.database, token).role
    except AccessDenied:
        return None


def join(request: Request) -> Response:
    """Move the token from the address into a cookie that scripts cannot read and a refresh does not lose."""
    token = request.path_params["token"].strip(" /.,;)>")
    if _role(token) is None:
        return HTMLResponse(_DEAD_LINK_PAGE, 403, _PRIVATE)
    response = RedirectResponse("/", 303, _PRIVATE)
    response.set_cookie(
        COOKIE, token, _COOKIE_SECONDS, httponly=True, samesite="lax", secure=site.url.startswith("https:")
    )
    return response


class Gate:
    """Refuses files to those without the role, and sockets opened by another site's page.

    Streamlit would answer such a socket by looking up this machine's external address.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            headers = HTTPConnection(scope).headers
            origin = headers.get("origin")
            if origin and origin != site.public_url and origin.partition("://")[2] != headers.get("host"):
                return await send({"type": "websocket.close", "code": 1008})
        elif scope["type"] == "http":
            path = "/" + scope["path"].lstrip("/").removeprefix(st.get_option("server.baseUrlPath").strip("/")).lstrip(
                "/"
            )
            for prefix, roles in _GUARDED.items():
                token = HTTPConnection(scope).cookies.get(COOKIE, "") if path.startswith(prefix) else None
                if token is not None and await run_in_threadpool(_role, token) not in roles:
                    return await PlainTextResponse("Your link does not allow that.", 403)(scope, receive, send)
        return await self.app(scope, receive, send)


def apologise(error: Exception) -> bool:
    """What a user sees in place of a traceback."""
    if isinstance(error, InputError):
        st.error(markdown(str(error)))
    else:
        logging.getLogger(__name__).error("A page failed: %r", error)
        st.error("Something went wrong on this page. Nothing that was saved is lost. Reload it, and try again.")
    return True


ROUTES = [Route("/join/{token:path}", join)]
MIDDLEWARE = [Middleware(Gate)]
