"""The firm's mail server. Nothing is said to it but over TLS, and only once its certificate is verified."""

import os
import re
import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from email.utils import parseaddr
from pathlib import Path

from elicitation.characters import legible
from elicitation.errors import InputError, naming
from elicitation.language import Message, sentences
from elicitation.study.remote.headers import e_mail, wire_address
from elicitation.study.remote.letters import Letter

PASSWORD = "ELICITATION_SMTP_PASSWORD"
_STARTTLS_PORT, _TLS_PORT = 587, 465
_MOST_QUOTED = 200
# A filter's refusal may quote the link, whole or in pieces.
_TOKEN = re.compile(r"(?<=/join/)\S+|[0-9a-f]{12,}")


class Undelivered(Exception):
    """The server has certainly not taken the message."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Unreachable(Undelivered):
    """Nor is it likely to take the next."""


class Misconfigured(Unreachable):
    """Nor will it take any, until the operator has acted. To try a login again could lock the account."""


class Unconfirmed(Exception):
    """The message went out, and the server never said whether it took it."""


UNCONFIRMED = Message("mail-unconfirmed", "The mail server was given the message, and did not confirm it.")
_TELL_OPERATOR = Message("mail-tell-operator", "Tell whoever runs the app.")


@dataclass(frozen=True)
class MailServer:
    """`sender` is a name and an address. `seconds` is how long each reply is waited for."""

    host: str
    port: int
    implicit_tls: bool
    sender: tuple[str, str]
    login: str
    password: str = field(repr=False)
    context: ssl.SSLContext
    seconds: float

    @contextmanager
    def ready_for(self, address: str) -> Iterator[Callable[[Letter], None]]:
        """Get as far as the server accepting this address, and give the function that hands the letter over.

        Each letter has a connection of its own, so that one that breaks takes no other with it.
        """
        try:
            address = wire_address(address)
        except InputError as error:
            raise Undelivered(error.message) from None
        with closing(self._connect()) as client:
            with self._explained():
                self._admit(client)
                self._require(client.mail(self.sender[1]), _sender_refused, Unreachable)
            with self._explained(Undelivered):  # trouble with one address must not hold up those after it
                self._require(client.rcpt(address), _address_refused)
            yield lambda letter: self._hand_over(
                client, e_mail(self.sender, (letter.name, address), letter.subject, letter.body)
            )
            with suppress(OSError):
                client.quit()

    def _connect(self) -> smtplib.SMTP:
        with self._explained():
            if self.implicit_tls:
                return smtplib.SMTP_SSL(self.host, self.port, timeout=self.seconds, context=self.context)
            return smtplib.SMTP(self.host, self.port, timeout=self.seconds)

    def _admit(self, client: smtplib.SMTP) -> None:
        client.ehlo_or_helo_if_needed()
        if not self.implicit_tls:
            if not client.has_extn("starttls"):
                refusal = Message("mail-without-tls", "The mail server offers no encryption, so nothing was sent.")
                raise Misconfigured(sentences(refusal, _TELL_OPERATOR))
            client.starttls(context=self.context)
            client.ehlo_or_helo_if_needed()
        try:
            if self.login:
                client.login(self.login, self.password)
        except smtplib.SMTPServerDisconnected:
            raise
        except smtplib.SMTPException:  # its reply is not quoted, since it may repeat the password
            refusal = Message("mail-login-refused", "The mail server refused the app's login.")
            raise Misconfigured(sentences(refusal, _TELL_OPERATOR)) from None

    def _hand_over(self, client: smtplib.SMTP, content: bytes) -> None:
        try:
            reply = client.data(content)
        except smtplib.SMTPDataError as error:  # it would not even listen
            raise Undelivered(_message_refused(self._quoted(error.smtp_code, error.smtp_error))) from None
        except OSError:
            raise Unconfirmed from None
        if reply[0] // 100 not in (2, 4, 5):
            raise Unconfirmed
        self._require(reply, _message_refused)

    def _require(
        self, reply: tuple[int, bytes], refusal: Callable[[str], str], kind: type[Undelivered] = Undelivered
    ) -> None:
        if reply[0] // 100 != 2:
            raise kind(refusal(self._quoted(*reply)))

    def _quoted(self, code: int, reply: bytes | str) -> str:
        text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        text = _TOKEN.sub("…", text.replace(self.password, "…") if self.password else text)
        return " ".join([str(code), *legible(text).split()])[:_MOST_QUOTED]

    @contextmanager
    def _explained(self, kind: type[Undelivered] = Unreachable) -> Iterator[None]:
        """For all that comes before the message itself. Every error of smtplib and of ssl is an `OSError`."""
        try:
            yield
        except ssl.SSLCertVerificationError as error:
            refusal = Message(
                "mail-certificate",
                "The mail server's certificate is not trusted ({reason}), so nothing was sent.",
                reason=error.verify_message,
            )
            raise Misconfigured(sentences(refusal, _TELL_OPERATOR)) from None
        except OSError as error:
            raise kind(self._trouble(error)) from None

    def _trouble(self, error: OSError) -> str:
        if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
            return Message("mail-server-slow", "The mail server did not answer in time. Try again later.")
        if isinstance(error, smtplib.SMTPResponseException):
            return Message(
                "mail-server-busy",
                'The mail server turned the app away: "{reply}". Try again later.',
                reply=self._quoted(error.smtp_code, error.smtp_error),
            )
        if isinstance(error, smtplib.SMTPServerDisconnected | ConnectionResetError | ssl.SSLEOFError):
            return Message("mail-server-hung-up", "The mail server hung up before it had the message. Try again.")
        if isinstance(error, ssl.SSLError):
            refusal = Message("mail-tls-failed", "No encrypted connection to the mail server could be made.")
            return sentences(refusal, _TELL_OPERATOR)
        return Message(
            "mail-server-down", "The mail server cannot be reached. Try again later, or tell whoever runs the app."
        )


def _sender_refused(reply: str) -> str:
    refusal = Message("mail-sender-refused", 'The mail server refused the app as a sender: "{reply}".', reply=reply)
    return sentences(refusal, _TELL_OPERATOR)


def _address_refused(reply: str) -> str:
    return Message(
        "mail-address-refused", 'The mail server refused the address: "{reply}". Check it, and try again.', reply=reply
    )


def _message_refused(reply: str) -> str:
    return Message(
        "mail-message-refused",
        'The mail server refused the message: "{reply}". Try again, or send it from your own mail program.',
        reply=reply,
    )


def _context(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError:
        raise InputError(
            Message(
                "smtp-ca-unreadable",
                "--smtp-ca-file {path} cannot be read as certificates. Give a PEM file of the firm's authority.",
                path=ca_file,
            )
        ) from None


def _is_host(host: str) -> bool:
    return bool(re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*", host, re.ASCII))


def mail_server(
    host: str,
    sender: str | None,
    port: int | None = None,
    implicit_tls: bool | None = None,
    login: str | None = None,
    ca_file: Path | None = None,
    seconds: float = 20,
) -> MailServer:
    """Check the operator's settings, without contacting the server. The password comes from the environment alone."""
    if not _is_host(host):
        raise InputError(
            Message(
                "smtp-host-bad",
                "--smtp-host must be a host's name or address alone, such as mail.example.com. "
                "Give the port with --smtp-port.",
            )
        )
    name, address = parseaddr(sender or "")
    if not address:
        raise InputError(
            Message(
                "smtp-sender-missing", "Give --smtp-from: the address that messages come from, as risk@example.com."
            )
        )
    with naming("--smtp-from"):
        address = wire_address(address)
    login, password = login or "", os.environ.get(PASSWORD, "")
    if bool(login) != bool(password):
        raise InputError(
            Message(
                "smtp-login-incomplete",
                "A login needs both --smtp-user and the environment variable {variable}. Give both, or neither.",
                variable=PASSWORD,
            )
        )
    if not (login + password).isascii():
        raise InputError(
            Message("smtp-login-not-ascii", "The mail server's user and password must be in ASCII. Choose others.")
        )
    implicit_tls = port == _TLS_PORT if implicit_tls is None else implicit_tls
    port = port or (_TLS_PORT if implicit_tls else _STARTTLS_PORT)
    return MailServer(host, port, implicit_tls, (name, address), login, password, _context(ca_file), seconds)
