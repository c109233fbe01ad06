"""A whole sitting: a room screen, a facilitator, three phones that join by the code, and an expert by Excel."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
import segno
from playwright.sync_api import expect
from pypdf import PdfReader

from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.audit.verification import verify_study
from elicitation.study.delphi import boards
from tests.browser import steps
from tests.browser.axe import serious_findings
from tests.browser.driver import PHONE
from tests.browser.room import Projector, knock, pick
from tests.sheets import filled

pytestmark = pytest.mark.slow

# Placeholders that no word of the app contains.
NAMES = ["Zeq Vrang", "Qwv Xolt", "Jix Plumq", "Wub Kzarn"]
# Each phone's events and long-run average, by risk and round.
SAID = {
    ("Internal fraud", 1): [(4, 200_000), (8, 400_000), (12, 900_000)],
    ("Internal fraud", 2): [(7, 380_000), (8, 400_000), (8, 420_000)],
    ("External fraud", 1): [(15, 80_000), (20, 100_000), (30, 200_000)],
    ("External fraud", 2): [(22, 120_000), (24, 130_000), (26, 140_000)],
}
SHEETS = {
    ("Internal fraud", 1): (6, 300_000),
    ("Internal fraud", 2): (9, 440_000, "By sheet"),
    ("External fraud", 1): (25, 150_000),
    ("External fraud", 2): (24, 130_000, "By sheet"),
}


def by_excel(paper, folder, answers):
    paper.reload()
    with zipfile.ZipFile(paper.download("All sheets (zip)", folder)) as sheets:
        (name,) = [name for name in sheets.namelist() if "kzarn" in name.lower()]
        (folder / "filled.xlsx").write_bytes(filled(sheets.read(name), answers))
    paper.upload(folder / "filled.xlsx")
    paper.click("Save 1 answer" if len(answers) == 1 else "Save 2 answers")


def rename_the_panel(w):
    experts = [one for one in people.list_people(w.owner, w.id) if one.profile.role is Role.EXPERT]
    for person, name in zip(experts, NAMES, strict=False):
        people.update_person(w.owner, w.id, person.id, person.revision, replace(person.profile, name=name))
    people.add_people(w.owner, w.id, [replace(experts[0].profile, name=NAMES[3])])
    w.validate_weights()


def test_a_whole_sitting(server, arrive, browser, tmp_path):
    w, host = steps.prepared(server, arrive)
    rename_the_panel(w)

    def look(name, *pages):
        for i, page in enumerate((screen.page, host.page, *pages)):
            page.screenshot(path=tmp_path / f"{name}-{i}.png")
        assert screen.illegible() == []
        if "External" not in name:  # the second risk's screens are the first's again
            assert [found for page in (screen.page, *pages) for found in serious_findings(page)] == []

    host.go("Rounds")
    host.main.get_by_role("link", name="Or hold it in a room").click()
    host.click("Start the sitting")
    link = host.main.get_by_role("link", name="Open the room screen").get_attribute("href")
    screen = Projector(browser, server.url + link)
    screen.sees("Nobody has joined yet")
    code = screen.code_address
    drawn = screen.page.get_by_role("img", name="QR code").get_attribute("src")
    assert drawn == segno.make(code, error="l").svg_data_uri(border=3, light="#fff")

    first = arrive(code, PHONE)
    look("names", first.page)
    pick(first, NAMES[1])
    first.page.get_by_role("button", name="That is not my name").click()
    pick(first, NAMES[0])
    phones = [first, *(knock(arrive, code, name) for name in NAMES[1:3])]
    host.sees(f"{NAMES[0]}, number {first.page.locator('.number').inner_text()}")
    host.sees("Admit 3 phones")
    look("knocking", first.page)
    host.click("Admit 3 phones")
    screen.sees("3 experts have joined")
    for phone in phones:
        phone.sees("You are in")
    look("joined", first.page)

    paper = host.new_tab(host.page.url.replace("/room", "/paper"))
    by_excel(paper, tmp_path, {risk: SHEETS[risk, 1] for risk, _ in SHEETS})
    host.page.set_viewport_size(PHONE)
    host.click("Put Internal fraud on the screen")
    for (risk, number), answers in SAID.items():
        screen.sees(f"Round {number}{risk}")
        if number == 2:
            by_excel(paper, tmp_path, {risk: SHEETS[risk, 2]})
        screen.sees("1of 4 have answered")
        for done, (phone, (events, cost)) in enumerate(zip(phones, answers, strict=True), 1):
            phone.sees(f"round {number}")
            steps.simulate(phone, risk, events, cost)
            steps.accept(phone, f"{NAMES[done - 1]} here: reason {events}")
            phone.sees("Thank you")
            if done == 1:
                host.click("2 min")
                expect(screen.page.get_by_role("timer")).to_contain_text("1:")
                look(f"{risk}-{number}-voting", phones[0].page, phones[1].page)
        screen.sees("4of 4 have answered")
        host.click("Reveal")
        screen.sees("The arguments")
        for phone in phones:
            phone.sees("The answers are on the screen")
        host.fill(f"What was said after round {number}", f"{NAMES[1]} spoke on {risk}, {number}")
        look(f"{risk}-{number}-revealed", first.page)
        if number == 1:
            host.click("Vote again")
            continue
        screen.sees("The panel drew closer")
        host.click("Show capital")
        screen.sees("After round 2")
        look(f"{risk}-capital")
        host.main.get_by_role("textbox", name="What was agreed").fill(f"Review {risk} in June")
        host.click("Next risk" if risk == "Internal fraud" else "End the sitting…")
    host.click("End it now")
    screen.sees("The sitting is over")
    for phone in phones:
        phone.sees("The sitting is over")
    look("over", first.page)
    arrive(code, PHONE).page.get_by_text("This code does not work").wait_for()

    traffic = " ".join(screen.traffic)
    assert "[a colleague] here: reason 12" in traffic
    everyone = [*" ".join(NAMES).split(), "Facilitator 2", "Evaluator 1", "Viewer 1", "a socket"]
    assert [word for word in everyone if word.casefold() in traffic.casefold()] == []
    screen.context.close()

    pages = PdfReader(host.download("Minutes (PDF)", tmp_path)).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    expected = [f"{name} In the room" for name in NAMES[:3]] + [f"{NAMES[3]} By an Excel sheet"]
    expected += [f"[a colleague] spoke on {risk}, {number}" for risk, number in SAID]
    expected += ["Review Internal fraud in June", "Review External fraud in June", "Facilitator 2"]
    assert [one for one in expected if one not in text] == []
    board = boards.get_board(w.owner, w.id)
    assert [(one.number, bool(one.closed_at)) for one in board.rounds] == [(1, True), (2, True)]
    for (risk, number), answers in SAID.items():
        feedback = next(one for one in board.cells if one.cell.name == risk).outcome(number).feedback
        medians = np.median([*answers, SHEETS[risk, number][:2]], axis=0)
        assert (feedback.answers, feedback.frequency.median, feedback.annual_loss.median) == (4, *medians)
        assert f"{medians[1]:,.0f} (" in text
    assert verify_study(w.owner, w.id).faults == []
