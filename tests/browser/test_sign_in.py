import pytest
from playwright.sync_api import expect

from elicitation.study import studies
from elicitation.study.access import links
from elicitation.study.access.work import User
from elicitation.study.storage.database import Database
from tests.browser.driver import ROOT, Server, script
from tests.workshop import Workshop


@pytest.fixture
def streamlit_server(browser, tmp_path):
    server = Server(tmp_path, [script("streamlit"), "run", "app.py", "--server.port"], cwd=ROOT)
    yield server
    server.stop()


@pytest.mark.parametrize("started_by", ["server", "streamlit_server"])
def test_nobody_gets_in_without_a_link(started_by, request, arrive):
    server = request.getfixturevalue(started_by)
    stranger = arrive(server.url)
    for path in ("", "studies", "capital"):
        stranger.open(f"{server.url}/{path}")
        stranger.sees("You need your personal link")
    stranger.page.goto(f"{server.url}/join/{'0' * 40}")
    expect(stranger.page.get_by_text("This link no longer works")).to_be_visible()

    facilitator = arrive(server.link)
    facilitator.reload()
    facilitator.sees("Start a study")
    assert "join" not in facilitator.page.url
    assert "elicitation_link" not in facilitator.page.evaluate("document.cookie")


def test_a_revoked_link_ends_an_open_session(server, arrive):
    workshop = Workshop(User(Database(str(server.database))))
    expert = arrive(f"{server.url}/join/{workshop.tokens[0]}")
    expert.sees("Objective")
    links.revoke_link(workshop.owner, workshop.id, workshop.experts[0].participant_id)
    expert.click("Go to my estimates")
    expert.sees("This link no longer works")


def test_a_double_click_starts_one_study(server, arrive):
    facilitator = arrive(server.link)
    facilitator.fill("Name", "Clicked twice")
    facilitator.button("Start the study").dblclick()
    facilitator.settle()
    assert [study.name for study in studies.list_studies(User(Database(str(server.database))))] == ["Clicked twice"]


def test_two_people_editing_at_once_lose_nothing(server, arrive):
    Workshop(User(Database(str(server.database))))
    first, second = arrive(server.link), arrive(server.link)
    for person, text in ((first, "A new branch network"), (second, "A new payments system")):
        person.click("Open")
        person.go("Briefing")
        person.fill("What has changed", text)
    first.click("Save the briefing")
    second.click("Save the briefing")
    second.sees("Someone else changed this while you were editing")
    field = second.main.get_by_role("textbox", name="What has changed")
    expect(field).to_have_value("A new payments system")
    second.click("Load their version")
    expect(field).to_have_value("A new branch network")
