"""Experts who are not in the room: a deadline, messages by hand and by the firm's server, and a question."""

import datetime as dt
import re
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from elicitation.study.access.work import User
from elicitation.study.remote.outbox import get_outbox
from elicitation.study.storage.database import Database
from tests.browser.axe import serious_findings
from tests.browser.driver import PHONE, Server, script
from tests.mail_server import Postbox, give_addresses
from tests.workshop import Workshop

STANDING = "Where everyone stands"


@contextmanager
def round_one(server):
    with Database(str(server.database)) as database:
        workshop = Workshop(User(database))
        workshop.open()
        yield workshop


def open_messages(arrive, server, workshop):
    facilitator = arrive(server.link)
    tab = parse_qs(urlsplit(facilitator.page.url).query)["tab"][0].split(".")[0]
    facilitator.open(f"{server.url}/messages?tab={tab}.{workshop.id}")
    return facilitator


def test_with_no_set_up_a_message_is_copied_and_a_question_answered_to_all(server, arrive):
    with round_one(server) as w:
        w.answer(2, 4, 200_000)
        facilitator = open_messages(arrive, server, w)
        facilitator.choose("Time zone", "Asia/Kolkata")
        facilitator.click("Save the deadline")
        facilitator.sees("(Asia/Kolkata, UTC+05")
        assert get_outbox(w.owner, w.id).deadline.at.time() == dt.time(11, 30)
    assert facilitator.table(STANDING) == [
        ["Expert 1", "Not started"],
        ["Expert 2", "Not started"],
        ["Expert 3", "In the middle (1 of 2)"],
    ]
    facilitator.unfold("E-mail addresses")
    facilitator.fill("Expert 1", "expert1@example.com")
    facilitator.click("Save the addresses")
    facilitator.click("Write 5 messages")
    mailto = urlsplit(facilitator.main.get_by_role("link", name="Open in my mail program").first.get_attribute("href"))
    assert mailto.path == "expert1@example.com"
    link = re.search(r"http\S+", parse_qs(mailto.query)["body"][0])[0]
    facilitator.unfold("Copy the message for Expert 1")
    facilitator.sees(link)

    asker, other = arrive(link, PHONE), arrive(f"{server.url}/join/{w.tokens[1]}", PHONE)
    asker.click("Go to my estimates")
    expect(asker.main.get_by_text("Please answer by")).to_be_in_viewport()
    asker.page.go_back()
    asker.settle()
    for expert in (asker, other):
        expert.open(expert.page.url.replace("/briefing", "/questions"))
    asker.fill("Your question", "Is it *net* of insurance? ![](/x.png) Expert 1")
    asker.click("Send the question")
    asker.sees("No reply yet.")
    facilitator.sees("1 question waits for a reply")
    facilitator.tab("Questions")
    facilitator.fill("Your reply", "Gross, before any recovery.")
    facilitator.tick("Show it to all the experts")
    facilitator.click("Reply to all")
    asker.sees("This reply went to all, without your name.")
    other.sees("Is it *net* of insurance? ![](/x.png) [a colleague]")
    assert "Expert 1" not in other.page.content()
    assert (other.overflows(), serious_findings(other.page)) == (False, [])


def test_the_server_sends_each_once_and_the_page_says_who_has_none(arrive, tmp_path):
    with Postbox(tmp_path) as box:
        server = Server(tmp_path, [script("elicitation"), "serve", "--no-browser", *box.options(), "--port"])
        try:
            with round_one(server) as w:
                first, second, third = give_addresses(w)
            box.at_rcpt[second], box.at_data[third] = "550 5.1.1 No such user", "drop"
            facilitator = open_messages(arrive, server, w)
            second_tab = facilitator.new_tab(facilitator.page.url)
            second_tab.button("Send 3 invitations").dblclick()
            second_tab.sees('Expert 2 did not get it. The mail server refused the address: "550 5.1.1 No such user"')
            facilitator.sees("Expert 3 may or may not have got it.")
            assert box.addresses == [first, third]
            box.at_rcpt.clear()
            box.at_data.clear()
            facilitator.click("Send 1 invitation")
            expect(facilitator.button("Send 1 invitation")).to_have_count(0)
            assert box.addresses == [first, third, second]
            facilitator.click("Send it to Expert 3 again")
            facilitator.sees("It has been sent to everyone who has an address.")
            assert box.addresses == [first, third, second, third]
            arrive(box.link(0), PHONE).sees("Synthetic study")
        finally:
            server.stop()
    assert box.token() not in server.log.read_text()
