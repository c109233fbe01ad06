"""The Messages page in the states that a browser would have to wait for."""

import pytest

from elicitation.language import languages
from elicitation.study.access import links
from elicitation.study.remote import queries
from elicitation.ui.server.site import site
from elicitation.ui.visits import Page
from tests.language.pseudo import pseudo_language
from tests.language.test_pseudo import escapes
from tests.mail_server import Postbox, give_addresses, pass_hours, set_deadline_in
from tests.ui.touring import Site, field, press, says, sound, table, texts

pytestmark = pytest.mark.slow


@pytest.fixture
def w(workshop):
    give_addresses(workshop)
    workshop.open()
    return workshop


@pytest.fixture
def draw(owner, monkeypatch):
    return Site(owner, monkeypatch).draw


def test_reminders_after_an_outage_and_who_is_late(w, draw, tmp_path, monkeypatch):
    box = Postbox(tmp_path)
    monkeypatch.setattr(site, "mail", box.settings())
    set_deadline_in(w, 5)
    for cell in range(2):
        w.answer(0, 4, 123_456, cell=cell)
    app = press(draw(None, w.id, Page.MESSAGES, letter="reminder"), "Send 2 reminders")
    assert says(app, "Expert 2 and Expert 3 did not get it. The mail server cannot be reached.")
    with box:
        press(app, "Send 2 reminders")
    assert box.addresses == ["expert2@example.com", "expert3@example.com"]
    pass_hours(monkeypatch, 6)
    rows = table(sound(app.run()), "Where everyone stands")
    assert [rows[f"Expert {i}"][0] for i in (1, 2, 3)] == ["Done", "Late · Not started", "Late · Not started"]
    assert rows["Expert 2"][2].startswith("An earlier one on")
    assert (says(app, "1 of 3 experts finished. 2 are late."), says(app, "123")) == (True, False)

    monkeypatch.setattr(languages, "DEFAULT", pseudo_language())
    translated = draw(None, w.id, Page.MESSAGES, letter="reminder")
    zones = set(translated.selectbox[0].options)
    assert escapes(text for text in texts(translated) if text not in zones) == []


def test_a_message_never_shows_a_link_that_has_been_revoked(w, draw):
    app = press(draw(None, w.id, Page.MESSAGES), "Write 5 messages")
    assert len(app.code) == 10
    links.revoke_link(w.owner, w.id, w.experts[0].participant_id)
    assert [one.value for one in sound(app.run()).code if "Dear Expert 1" in one.value] == []
    assert "Dear Expert 1" in press(app, "Write one for Expert 1").code[1].value


def test_an_experts_page_has_the_deadline_and_the_replies(w, draw):
    app = draw(w.tokens[0], w.id, Page.ESTIMATES)
    assert (says(app, "Ask the facilitator a question"), says(app, "Please answer by")) == (True, False)
    app = draw(w.tokens[0], w.id, Page.QUESTIONS)
    field(app.text_area, "Your question").set_value("Gross or net?")
    press(app, "Send the question")
    deadline = set_deadline_in(w, 5)
    (query,) = queries.list_queries(w.owner, w.id)
    queries.reply_to_query(w.owner, w.id, query.id, query.revision, "Gross.")
    app = draw(w.tokens[0], w.id, Page.ESTIMATES)
    assert says(app, f"Please answer by {deadline.day} {deadline:%B %Y}")
    assert says(app, "Read 1 reply from the facilitator")
