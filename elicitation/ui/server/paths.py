"""Every address that the server answers, and what a browser must hold for it. Any other is closed."""

import re
from enum import Enum, auto

from elicitation.ui.server.site import ROOT, site

SOCKET = "WEBSOCKET"  # untranslated: it stands for the method


class Needed(Enum):
    NOTHING = auto()
    FACILITATOR = auto()
    # The link for which the file was made.
    OWN_LINK = auto()


PAGE_PATHS = sorted({file.stem for file in (ROOT / "pages").glob("*/*.py")})
_READING, _NAME = ("GET", "HEAD"), r"[\w@-][\w@.-]*"
# untranslated: addresses
_RULES: list[tuple[tuple[str, ...], str, Needed]] = [
    # Every page is the same empty shell until the socket has signed its link in.
    (_READING, f"(?:/(?:home|{'|'.join(PAGE_PATHS)}))?/?", Needed.NOTHING),
    (_READING, rf"/static(?:/{_NAME})+|/favicon\.png|/manifest\.json", Needed.NOTHING),
    (_READING, "/_stcore/(?:health|host-config)|/health|/leave|/join/.*", Needed.NOTHING),
    # A sitting's routes check their own key, code or link.
    (_READING, r"/beat|/screen/\w+(?:/scene)?", Needed.NOTHING),
    ((*_READING, "POST"), r"/sit/[\w-]+", Needed.NOTHING),
    ((SOCKET,), "/_stcore/stream", Needed.NOTHING),
    (_READING, f"/media/{_NAME}", Needed.OWN_LINK),
    (("PUT", "DELETE"), f"/_stcore/upload_file/{_NAME}/{_NAME}", Needed.FACILITATOR),
]
_SIGN_ON = (_READING, "/auth/log(?:in|out)|/oauth2callback", Needed.NOTHING)


def needed_for(method: str, path: str) -> Needed | None:
    """None where the address is closed."""
    if not path.startswith(site.base_path):
        return None
    path, rules = path.removeprefix(site.base_path), [*_RULES, _SIGN_ON] if site.provider else _RULES
    return next(
        (needed for methods, form, needed in rules if method in methods and re.fullmatch(form, path, re.S)), None
    )
