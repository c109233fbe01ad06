"""What a message says, and that names and titles stay text in it."""

import datetime as dt
from email import message_from_bytes
from email.header import decode_header, make_header
from email.utils import getaddresses
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from elicitation.errors import InputError
from elicitation.study import studies
from elicitation.study.remote import deadlines
from elicitation.study.remote.headers import e_mail, wire_address
from elicitation.study.remote.letters import Letter, letter
from elicitation.study.remote.outbox import LetterKind, get_outbox

PIECES = [
    "\r\n",
    "\n",
    "Bcc: x@example.org",
    ",",
    '"',
    "\\",
    "<",
    ">",
    "é",
    "甲" * 30,
    " ",
    "=?utf-8?q?a=0Ab?=",
    "(",
    "\u2028",
]
TEXTS = st.lists(st.sampled_from([*PIECES, "Expert 1", "&cc=", "%0A", "+", "#", ";"]), max_size=8).map("".join)


def decoded(header):
    return str(make_header(decode_header(header.replace("\r\n", ""))))


@given(TEXTS, TEXTS)
@example("Expert 1, (Payments)", "Reminder: a study")
@example("𝕏" * 200, "x" * 200)
@example("=?utf-8?q?a=0ABcc:_x@example.org?=", "=?utf-8?q?a=0ABcc:_x@example.org?=")
def test_a_name_and_a_title_stay_text_in_their_headers(name, subject):
    name = name.strip() or "Expert 1"
    sent = e_mail((name, "risk@example.com"), (name, "expert@example.com"), subject, f"{name}\n.\n")
    message = message_from_bytes(sent)
    assert sorted(message) == [
        *("Auto-Submitted", "Content-Transfer-Encoding", "Content-Type", "Date", "From"),
        *("MIME-Version", "Message-ID", "Subject", "To"),
    ]
    for header, address in (("From", "risk@example.com"), ("To", "expert@example.com")):
        ((shown, found),) = getaddresses([message[header].replace("\r\n", "")])
        assert (decoded(shown), found) == (" ".join(name.split()), address)
    assert decoded(message["Subject"]) == " ".join(subject.split())
    assert sent.isascii()
    assert max(map(len, sent.split(b"\r\n"))) < 120


@given(TEXTS, TEXTS)
def test_a_mailto_address_holds_the_message_and_nothing_else(subject, line):
    line = " ".join(line.split())
    parts = urlsplit(Letter("Expert 1", "a&b?cc=c@example.com", subject, f"{line}\nEnd").mailto)
    assert (parts.scheme, unquote(parts.path), parts.fragment) == ("mailto", "a&b?cc=c@example.com", "")
    assert parse_qs(parts.query, keep_blank_values=True) == {"subject": [subject], "body": [f"{line}\r\nEnd"]}
    assert "+" not in parts.query


def test_an_address_is_sent_as_it_is_meant_or_refused():
    assert wire_address("o'x+tag@bücher.example") == "o'x+tag@xn--bcher-kva.example"
    for address in ("é@example.com", "a@straße.example", "a(b)@example.com", "a@b\r\nDATA", "a..b@example.com", "a@"):
        with pytest.raises(InputError, match="no address that the app can send to"):
            wire_address(address)


def test_a_reminder_gives_what_is_left_and_the_deadline_and_names_no_colleague(workshop, monkeypatch):
    w, study = workshop, studies.get_study(workshop.owner, workshop.id)
    monkeypatch.setattr(deadlines, "now", lambda: dt.datetime(2030, 7, 1))
    studies.update_study(w.owner, w.id, study.revision, "For Expert 2", study.currency, study.period, study.level)
    w.open()
    w.answer(0, 4, 200_000)
    deadlines.set_deadline(w.owner, w.id, w.round_id, dt.datetime(2030, 7, 5, 17), "Europe/Paris")
    outbox = get_outbox(w.owner, w.id)
    assert letter(outbox, outbox.recipients[0], LetterKind.REMINDER, "LINK").body.split("\n\n")[:4] == [
        "Dear Expert 1,",
        'Round 1 of the risk study "For [a colleague]" is waiting for your answer on 1 risk.',
        "Please answer by 5 July 2030, 17:00 (Europe/Paris, UTC+02:00).",
        "This link is yours alone, so please do not forward this message:\nLINK",
    ]
    evaluator = letter(outbox, outbox.recipients[3], LetterKind.INVITATION, "LINK").body
    assert ("to validate" in evaluator, "Please answer" in evaluator) == (True, False)
