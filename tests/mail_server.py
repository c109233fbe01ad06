"""A mail server on loopback, with a certificate of its own, that can be told to misbehave."""

import asyncio
import datetime as dt
import ipaddress
import re
import ssl
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from elicitation.study.remote import deadlines, outbox, sending
from elicitation.study.remote.smtp import mail_server
from tests.postgres import free_port

HOST, LOGIN, SECRET = "127.0.0.1", "app", "synthetic-s3cret"


def write_certificate(path, address=HOST):
    """Self-signed, with its key in the same file."""
    key, today = ec.generate_private_key(ec.SECP256R1()), dt.datetime.now(dt.UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Synthetic")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, today - dt.timedelta(1), today + dt.timedelta(1))
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))]), False)
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)
    return path


class Postbox:
    """`at_rcpt` and `at_data` give, by address, a reply, "drop", "stall", or a function to call first.

    A message that is dropped or stalled at DATA has arrived all the same.
    """

    def __init__(self, folder, tls="starttls", login=False, certified=HOST):
        self.port, self.tls, self.login = free_port(), tls, login
        self.certificate = write_certificate(folder / f"mail-{self.port}.pem", certified)
        self.at_rcpt, self.at_data, self.arrived, self.logins, self.controller = {}, {}, [], 0, None

    def start(self):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(self.certificate)
        options = {
            "starttls": {"tls_context": context, "require_starttls": True, "auth_required": self.login},
            "implicit": {"ssl_context": context, "auth_require_tls": False},
            "none": {},
        }[self.tls]
        self.controller = Controller(self, HOST, self.port, server_hostname=HOST, authenticator=self._check, **options)
        self.controller.start()
        return self

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    def settings(self, **changes):
        usual = {"port": self.port, "implicit_tls": self.tls == "implicit", "ca_file": self.certificate}
        return mail_server(HOST, '"Risk, Group" <risk@example.com>', **usual | changes)

    def options(self):
        named = {"host": HOST, "port": self.port, "from": "risk@example.com", "ca-file": self.certificate}
        return [f"--smtp-{name}={value}" for name, value in named.items()]

    @property
    def addresses(self):
        return [address for envelope in self.arrived for address in envelope.rcpt_tos]

    def message(self, place=-1):
        return message_from_bytes(self.arrived[place].content, policy=policy.default)

    def link(self, place=-1):
        return re.search(r"http\S+/join/\w+", self.message(place).get_content())[0]

    def token(self, place=-1):
        return self.link(place).rpartition("/")[2]

    def _check(self, server, session, envelope, mechanism, given):
        self.logins += mechanism == "PLAIN"
        if (given.login.decode(), given.password.decode()) == (LOGIN, SECRET):
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 5.7.8 {given.password.decode()} is wrong")

    async def _act(self, server, act, envelope):
        if callable(act):
            return await asyncio.to_thread(act, envelope)
        if act == "drop":
            server.transport.abort()
        if act in ("drop", "stall"):
            await asyncio.sleep(60)
        return act

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return await self._act(server, self.at_rcpt.get(address), envelope) or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.arrived.append(envelope)
        if refusal := await self._act(server, self.at_data.get(envelope.rcpt_tos[0]), envelope):
            self.arrived.remove(envelope)
        return refusal or "250 OK"


def give_addresses(w):
    """expert1@example.com and so on, in the experts' order."""
    addresses = {one.participant_id: f"expert{i}@example.com" for i, one in enumerate(w.experts, 1)}
    outbox.set_addresses(w.owner, w.id, addresses)
    return list(addresses.values())


def set_deadline_in(w, hours):
    """By the clock that the deadlines' module has."""
    at = (deadlines.now() + dt.timedelta(hours=hours)).replace(second=0, microsecond=0)
    deadlines.set_deadline(w.owner, w.id, w.round_id, at)
    return at


def pass_hours(monkeypatch, hours):
    later = deadlines.now() + dt.timedelta(hours=hours)
    for module in (deadlines, outbox, sending):
        monkeypatch.setattr(module, "now", lambda: later)
