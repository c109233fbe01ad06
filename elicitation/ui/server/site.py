"""Where this process keeps its studies and its pages, and the address at which it is reached."""

import ipaddress
import re
import socket
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psutil
import streamlit as st

from elicitation.errors import InputError
from elicitation.fitting.runner import process_pool
from elicitation.fitting.standby import standby
from elicitation.language import Message
from elicitation.limits import LINK_DAYS
from elicitation.study.remote.smtp import MailServer
from elicitation.study.storage.database import Database

PRODUCT = "Elicitation"  # untranslated: its name
_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries app.py and pages/ inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
EVERY_ADDRESS = ("0.0.0.0", "::")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses on its networks, read from its interfaces without sending anything."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    interfaces = sorted(psutil.net_if_addrs().items(), key=lambda item: item[0].startswith(("docker", "br-", "v")))
    found = [
        one.address for name, addresses in interfaces if name in up for one in addresses if one.family == socket.AF_INET
    ]
    return [address for address in found if not is_loopback(address) and not address.startswith("169.254.")]


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url.strip().rstrip("/"))
        plain = re.fullmatch(r"(/[\w-]+)*", parts.path, re.ASCII) and not (parts.query or parts.fragment)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and plain:
            return parts.geturl()
    except ValueError:
        pass
    raise InputError(
        Message(
            "bad-public-url",
            '--public-url "{url}" must be a plain address, such as http://192.168.1.20:8501 or https://example.com/risk.',
            url=url,
        )
    )


@dataclass
class Site:
    location: str | None = None
    public_url: str | None = None
    open_browser: bool = False
    prints_link: bool = True
    link_days: float = LINK_DAYS
    provider: dict[str, Any] | None = field(default=None, repr=False)
    mail: MailServer | None = None

    @cached_property
    def database(self) -> Database:
        return Database(self.location)

    @property
    def executor(self) -> Executor:
        """Long work runs in other processes, so that the pages stay quick. They end when they have been idle."""
        return standby.executor or process_pool()

    @property
    def base_path(self) -> str:
        """Empty, or like /risk."""
        return urlsplit(self.public_url or "").path

    @property
    def public_origin(self) -> str | None:
        return self.public_url and self.public_url.removesuffix(self.base_path)

    @property
    def secure(self) -> bool:
        return (self.public_url or "").startswith("https:")

    @property
    def local_url(self) -> str:
        host = st.get_option("server.address") or EVERY_ADDRESS[0]
        return self._url("127.0.0.1" if host in EVERY_ADDRESS else host)

    @property
    def url(self) -> str:
        """The address that invitations carry."""
        if self.public_url is None and (st.get_option("server.address") or EVERY_ADDRESS[0]) in EVERY_ADDRESS:
            return next((self._url(address) for address in own_addresses()), self.local_url)
        return self.public_url or self.local_url

    @property
    def only_this_machine(self) -> bool:
        """True also for a public address with nothing but loopback behind it, unless a proxy serves it by HTTPS."""
        listens_locally = is_loopback(st.get_option("server.address") or "")
        return is_loopback(urlsplit(self.url).hostname or "") or (listens_locally and self.url.startswith("http:"))

    def link(self, token: str) -> str:
        return f"{self.url}/join/{token}"

    def _url(self, host: str) -> str:
        return f"http://{f'[{host}]' if ':' in host else host}:{st.get_option('server.port')}{self.base_path}"


# One process serves one site. `elicitation serve` fills it in before the server starts.
site = Site()
