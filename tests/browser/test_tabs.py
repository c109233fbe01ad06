"""A tab stays with its person and its study, through sleep and beside other links; a signer signs what they saw."""

import pytest
from playwright.sync_api import expect

from elicitation.study import studies
from elicitation.study.access.work import User
from elicitation.study.delphi import boards, briefing, rounds
from elicitation.study.results import blending, versions
from elicitation.study.storage.database import Database
from elicitation.units import round_money
from tests.browser import steps
from tests.browser.driver import LONG_WAIT, PHONE, ROOT, Server, script
from tests.workshop import Workshop


@pytest.fixture
def server(browser, tmp_path):
    """Streamlit keeps the session of a tab that is away for a second, and not for two minutes."""
    command = [script("streamlit"), "run", "app.py", "--server.disconnectedSessionTTL", "1", "--server.port"]
    server = Server(tmp_path, command, cwd=ROOT)
    yield server
    server.stop()


@pytest.fixture
def workshop(server):
    return Workshop(User(Database(str(server.database))))


def link(server, workshop, place):
    return f"{server.url}/join/{workshop.tokens[place]}"


def stop_polling(person):
    """Streamlit redraws a page after a sleep if its last run was a poll, and one may trail the finished interval."""
    expect(person.main.get_by_text("Working out the 90% interval")).to_have_count(0, timeout=LONG_WAIT)
    person.reload()


def contexts(owner):
    return {one.name: briefing.get_briefing(owner, one.id).texts["context"] for one in studies.list_studies(owner)}


def test_a_tab_that_has_slept_writes_to_its_own_study(server, workshop, arrive):
    Workshop(workshop.owner, "Another study")
    first = arrive(server.link)
    first.button("Open").last.click()
    first.settle()
    first.go("Briefing")
    first.fill("What has changed", "Meant for the first")
    second = first.new_tab(server.url)
    second.button("Open").first.click()
    second.sees("Another study ·")
    first.sleep()
    first.click("Save the briefing")
    assert contexts(workshop.owner) == {"Synthetic study": "Meant for the first", "Another study": ""}
    first.sleep(wakes=False)
    first.go("Panel")
    first.sees("Synthetic study ·")
    first.reload()
    first.sees("Synthetic study ·")


def test_two_links_in_one_browser_stay_apart(server, workshop, arrive, tmp_path):
    workshop.open()
    first = arrive(link(server, workshop, 0), PHONE)
    first.click("Go to my estimates")
    steps.simulate(first, "Internal fraud", 7, 314_159)
    second = first.new_tab(link(server, workshop, 1))
    second.sees("You are Expert 2 in this tab")
    first.sleep()
    steps.accept(first)
    given = [one for one in boards.named_answers(workshop.owner, workshop.id, workshop.round_id) if one.estimate]
    assert [(one.expert, one.estimate.mean_annual_loss) for one in given] == [("Expert 1", 314_159)]

    evaluator = first.new_tab(link(server, workshop, 3), wide=True)
    evaluator.go("Capital")
    unnamed = first.new_tab(server.url, wide=True)
    unnamed.sees("Who are you in this tab?")
    unnamed.click("Go on as Expert 2, expert in Synthetic study")
    stop_polling(evaluator)
    evaluator.sleep()
    assert b"Internal fraud" in evaluator.download("Model file", tmp_path).read_bytes()
    evaluator.sleep(wakes=False)  # which shows that this sleep is long enough to end a session
    evaluator.click("Model file")
    expect(evaluator.main.get_by_test_id("stDownloadButtonError")).to_be_visible()

    unnamed.button("Sign out").click()
    second.sees("a link that this browser does not hold")
    expect(second.button("Go on as Expert 1, expert in Synthetic study")).to_be_visible()
    expect(second.button("Go on as Expert 2, expert in Synthetic study")).to_have_count(0)
    second.button("Sign them all out of this browser").click()
    for tab in (first, second, evaluator):
        tab.sees("You need your personal link")


def test_a_seat_outlasts_sleep(server, workshop, arrive):
    workshop.open()
    facilitator = arrive(server.link)
    tie = f"{facilitator.page.url.partition('tab=')[2]}.{workshop.id}.{workshop.experts[1].participant_id}"
    facilitator.open(f"{server.url}/estimates?tab={tie}")
    steps.simulate(facilitator, "Internal fraud", 7, 314_159)
    facilitator.sleep()
    steps.accept(facilitator)
    given = [one for one in boards.named_answers(workshop.owner, workshop.id, workshop.round_id) if one.estimate]
    assert [(one.expert, one.in_room) for one in given] == [("Expert 2", True)]


@pytest.mark.parametrize("meanwhile", ["types", "clicks at once", "sleeps", "sleeps elsewhere"])
def test_an_evaluator_signs_only_what_they_were_shown(meanwhile, server, workshop, arrive):
    w = workshop
    w.play()
    w.validate_weights()
    rounds.conclude_rounds(w.owner, w.id, w.round_id)

    def capital():
        return round_money(versions.get_result(w.owner, w.id).capital.final.var, "EUR")

    evaluator, seen = arrive(server.link).new_tab(link(server, w, 3)), capital()
    evaluator.sees(f"You are signing a capital of {seen}")
    stop_polling(evaluator)
    if meanwhile == "sleeps elsewhere":
        evaluator.go("Capital")
    blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0.05, 0.05), "Less trust")
    assert capital() != seen
    if meanwhile == "types":
        evaluator.fill("Comment", "Read and agreed")
    elif meanwhile == "sleeps elsewhere":
        evaluator.sleep()
        evaluator.go("Blend and validation")
    else:
        if meanwhile == "sleeps":
            evaluator.sleep(wakes=False)
        evaluator.click("Validate and freeze this result")
    evaluator.sees(f"You saw a capital of {seen}. It is now {capital()}.")
    assert [row[0] for row in evaluator.table("What moved")] == ["Internal fraud", "Total"]
    assert evaluator.table("What was changed")[0][1:] == ["Set a risk's weights", "Less trust"]
    expect(evaluator.button("Validate and freeze this result")).to_be_disabled()
    assert versions.list_versions(w.owner, w.id) == []

    evaluator.click("I have read what changed")
    evaluator.click("Validate and freeze this result")
    evaluator.sees("in a browser that also held a facilitator's link")
    (signed,) = versions.list_versions(w.owner, w.id)
    assert (round_money(signed.var, "EUR"), signed.comment) == (capital(), "Read and agreed" * (meanwhile == "types"))
