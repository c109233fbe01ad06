"""The links that one browser holds. Each has a cookie of its own, and a tab's address says which of them is its."""

import hashlib
import secrets
from collections.abc import Collection, Mapping

from starlette.responses import Response

from elicitation.ui.server.site import site

# A proxy sends a browser to the same process by this cookie, so it never changes. Before release 0.5.0 it held the
# browser's one link, and still counts as a link where it does.
COOKIE = "elicitation_link"
_ROUTING = "route-"
# The parameter of an address that ties a tab to its link.
TAB = "tab"
# More would outgrow the headers that a proxy takes.
MOST_LINKS = 30
# The headers of a response whose address has a key in it.
PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}


def handle_of(token: str) -> str:
    """What a tab's address has of its link. It opens nothing without the cookie."""
    return hashlib.sha256(f"{TAB} {token}".encode(errors="replace")).hexdigest()[:8]


def _of_links(cookies: Mapping[str, str]) -> dict[str, str]:
    ours = {name: value for name, value in cookies.items() if name.startswith(COOKIE)}
    return {name: value for name, value in ours.items() if value and not value.startswith(_ROUTING)}


def held_links(cookies: Mapping[str, str]) -> dict[str, str]:
    """The tokens by their handles, the oldest first."""
    return {handle_of(token): token for token in list(_of_links(cookies).values())[-MOST_LINKS:]}


def keep_link(response: Response, cookies: Mapping[str, str], token: str) -> None:
    """In a cookie that scripts cannot read and a refresh does not lose."""
    life, routing = round(max(site.link_days, 1) * 24 * 3600), cookies.get(COOKIE) or _ROUTING + secrets.token_hex(8)
    for name, value in ((COOKIE, routing), (f"{COOKIE}_{handle_of(token)}", token)):
        response.set_cookie(name, value, life, path=site.base_path or "/", httponly=True, samesite="lax")


def drop_links(response: Response, cookies: Mapping[str, str], kept: Collection[str]) -> None:
    """All but the tokens that are `kept`."""
    for name, token in _of_links(cookies).items():
        if token not in kept:
            response.delete_cookie(name, site.base_path or "/")
