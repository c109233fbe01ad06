"""The web server around Streamlit: start-up, and the routes that sign a link in and out."""

import logging
import os
import runpy
import socket
import sys
import threading
import tomllib
import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from elicitation.errors import InputError
from elicitation.reports.escaping import markdown
from elicitation.study.access import links
from elicitation.study.access.work import DEAD_LINK
from elicitation.ui.server import logs
from elicitation.ui.server.gate import Gate, role_of
from elicitation.ui.server.site import COOKIE, EVERY_ADDRESS, ROOT, own_addresses, site

SHELL = Path(__file__).parents[1] / "shell.py"
_PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
_DEAD_LINK_PAGE = f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>Elicitation</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="font-family: sans-serif; max-width: 32rem; margin: 4rem auto; padding: 0 1rem; color: #1d2733">
<h1>Elicitation</h1><p>{DEAD_LINK}</p><p>If you copied the link, check that you have all of it.</p></body></html>"""


def serve(host: str, port: int | None) -> None:
    _require_free(host, port)
    _ = site.database  # a bad database is refused here, in one line, and not by the starting server
    sections = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    config = {f"{section}.{key}": value for section, values in sections.items() for key, value in values.items()}
    names = [socket.gethostname(), *own_addresses()] if host in EVERY_ADDRESS else [host]
    config["server.allowedHosts"] += [*names, *filter(None, [urlsplit(site.public_url or "").hostname])]
    config |= {"server.address": host} | ({"server.port": port} if port else {})
    config |= (
        {"server.corsAllowedOrigins": [site.public_origin], "server.baseUrlPath": site.base_path.lstrip("/")}
        if site.public_url
        else {}
    )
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
    logs.keep_private()
    if site.prints_link:
        link = f"{site.public_url or site.local_url}/join/{links.issue_start_link(site.database, site.link_days)}"
        print(f"\nElicitation is running. Your link as facilitator; keep it to yourself:\n\n    {link}\n")
        # Without a screen, Python would start a text browser in this terminal.
        if site.open_browser and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)):
            threading.Timer(0.5, webbrowser.open, [link]).start()
    else:
        print("Elicitation is running. For a facilitator's link, run: elicitation link")
    print(f"Studies are kept in {site.database.name}")
    if site.database.backed_up_to:
        print(f"It has been migrated. The database as it was is in {site.database.backed_up_to}")
    if site.only_this_machine:
        print("Only this computer can reach the app. To let phones in, start it with: elicitation serve --host 0.0.0.0")
    else:
        print(f"Invitations will point to {site.url}")
    print("Press Ctrl+C to stop.", flush=True)
    yield


async def join(request: Request) -> Response:
    """Move the token from the address into a cookie that scripts cannot read and a refresh does not lose."""
    token = request.path_params["token"].strip(" /.,;)>")
    if await role_of(request, token) is None:
        return HTMLResponse(_DEAD_LINK_PAGE, 403, _PRIVATE)
    response = RedirectResponse(f"{site.base_path}/", 303, _PRIVATE)
    life = round(max(site.link_days, 1) * 24 * 3600)
    response.set_cookie(COOKIE, token, life, path=site.base_path or "/", httponly=True, samesite="lax")
    return response


def leave(request: Request) -> Response:
    response = RedirectResponse(f"{site.base_path}/", 303, _PRIVATE)
    response.delete_cookie(COOKIE, site.base_path or "/")
    return response


def health(request: Request) -> Response:
    """The gate answers 503 in its place if the database does not."""
    site.database.ping()
    return PlainTextResponse("ok", headers=_PRIVATE)


def apologise(error: Exception) -> bool:
    """What a user sees in place of a traceback."""
    if isinstance(error, InputError):
        st.error(markdown(str(error)))
    else:
        logging.getLogger(__name__).error("A page failed: %s", logs.where(error))
        st.error("Something went wrong on this page. Nothing that was saved is lost. Reload it, and try again.")
    return True


def routes() -> list[Route]:
    paths: dict[str, Callable[..., Any]] = {"join/{token:path}": join, "leave": leave, "health": health}
    return [Route(f"{site.base_path}/{path}", endpoint) for path, endpoint in paths.items()]


MIDDLEWARE = [Middleware(Gate)]
