"""A letter as the bytes of an e-mail. A name or a title stays text in its header, whatever it holds."""

import re
from contextlib import suppress
from email import policy, utils
from email.header import Header
from email.message import EmailMessage

from elicitation.errors import InputError
from elicitation.language import Message

_ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
_PLAIN = re.compile(r"[\w .,:()'-]{0,60}", re.ASCII)
# The library would decode what looks like an encoded word in a name, line breaks included, so it refolds nothing.
_POLICY = policy.SMTP.clone(refold_source="none", cte_type="7bit")


def wire_address(address: str) -> str:
    """As every server takes it: in ASCII, with the domain in Punycode."""
    local, _, domain = address.rpartition("@")
    with suppress(UnicodeError):
        coded = domain.encode("idna")
        # Python's codec turns ß into ss, and that is somebody else's domain.
        same = domain.isascii() or coded.decode("idna") == domain.lower()
        if same and "=?" not in local and _ADDRESS.fullmatch(plain := f"{local}@{coded.decode()}"):
            return plain
    raise InputError(
        Message(
            "address-unsendable",
            '"{address}" is no address that the app can send to. Give one like name@example.com, without accents.',
            address=address,
        )
    )


def _text(header: str, text: str, quote: str = "") -> str:
    text = " ".join(text.split())
    if _PLAIN.fullmatch(text):
        return f"{quote}{text}{quote}"
    return Header(text, "utf-8", header_name=header).encode(maxlinelen=76)  # RFC 2047, 1996


def _mailbox(header: str, name: str, address: str) -> str:
    shown = _text(header, name, '"')
    return f"{shown}\n <{address}>" if name else address


def e_mail(sender: tuple[str, str], receiver: tuple[str, str], subject: str, body: str) -> bytes:
    """The sender and the receiver are each a name and a `wire_address`."""
    # untranslated: the names of headers
    headers = {
        "From": _mailbox("From", *sender),
        "To": _mailbox("To", *receiver),
        "Subject": _text("Subject", subject),
        "Date": utils.formatdate(usegmt=True),
        "Message-ID": utils.make_msgid(domain=sender[1].rpartition("@")[2]),
        "Auto-Submitted": "auto-generated",
    }
    message = EmailMessage(_POLICY)
    message.set_content(body)
    for name, value in headers.items():
        message.set_raw(name, value)
    return message.as_bytes()
