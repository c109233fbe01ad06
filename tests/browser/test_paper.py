"""Four experts' paper answers by a paste from Excel, and a sheet by download and upload."""

import zipfile

import pytest
from playwright.sync_api import expect

from elicitation.study.access import people
from elicitation.study.access.work import Role, User
from elicitation.study.delphi import boards
from elicitation.study.storage.database import Database
from tests import sheets
from tests.browser.axe import serious_findings
from tests.browser.driver import PHONE
from tests.workshop import Workshop

# As Excel copies it: each line ends, and a cell with a line break or a quotation mark stands in quotation marks.
COPIED = '4\t\t200,000\t\t\t\t\t"Fewer ""big"" ones\nthan before"\r\n' + "".join(
    f"{events}\t\t{events * 20} 000\t\t\t\t\t\r\n" for events in range(5, 12)
)
COUNT_CLICKS = "window.clicks = 0; addEventListener('click', ({ isTrusted }) => (clicks += isTrusted), true)"


@pytest.fixture
def w(server):
    with Database(str(server.database)) as database:
        workshop = Workshop(User(database))
        people.add_people(workshop.owner, workshop.id, [people.Profile("Expert 4", Role.EXPERT)])
        workshop.open(return_periods=[10, 50])
        yield workshop


@pytest.fixture
def facilitator(w, server, arrive):
    person = arrive(server.link)
    person.context.grant_permissions(["clipboard-read", "clipboard-write"])
    person.sees("Your studies")
    person.click("Open")
    expect(person.page.get_by_test_id("stSidebarNav")).to_contain_text("Rounds")
    person.go("Rounds")
    person.page.evaluate(COUNT_CLICKS)
    to_paper(person)
    return person


def to_paper(person):
    person.main.get_by_role("link", name="Take answers on paper or in Excel").first.click()
    expect(box(person)).to_be_visible()
    person.settle()


def box(person, name="Expert 1, Internal fraud, Events per year"):
    return person.main.get_by_role("textbox", name=name)


def paste(person, text):
    person.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    person.page.keyboard.press("Control+V")
    person.settle()


def answers(w):
    return [one for one in boards.named_answers(w.owner, w.id, w.round_id) if one.estimate]


def test_four_experts_paper_answers_take_three_clicks(w, facilitator):
    box(facilitator).click()
    paste(facilitator, COPIED)
    assert len(facilitator.table("Changes")) == 8
    assert answers(w) == []
    assert serious_findings(facilitator.page) == []
    facilitator.click("Save 8 answers")
    assert facilitator.page.evaluate("clicks") == 3
    expect(box(facilitator)).to_have_value("")
    figures = [(one.estimate.frequency.events, one.estimate.mean_annual_loss) for one in answers(w)]
    assert figures == [(4, 200_000), *((events, events * 20_000) for events in range(5, 12))]
    assert answers(w)[0].argument == 'Fewer "big" ones than before'


def test_a_paste_goes_by_its_names_and_nothing_typed_is_lost(w, facilitator):
    second = box(facilitator, "Expert 2, External fraud, Long-run average")
    second.click()
    paste(facilitator, COPIED)
    facilitator.sees("it would run off the grid")
    paste(facilitator, "Expert 1\tInternal fraud\t4\nExpert 9\tInternal fraud\t5\n")
    facilitator.sees('no single row has "Expert 9"')
    expect(box(facilitator)).to_have_value("")
    named = "Expert\tRisk\tLong-run average (EUR)\tEvents per year\n"
    paste(facilitator, named + "expert 2\tExternal fraud\t9m\t\nExpert 1\tInternal fraud\t\tlots\n")
    expect(second).to_have_value("9m")
    assert len(facilitator.table("Left out")) == 2
    expect(box(facilitator)).to_have_attribute("aria-invalid", "true")

    box(facilitator).click()
    facilitator.page.keyboard.press("ArrowDown")
    facilitator.page.keyboard.type("21")
    facilitator.go("Rounds")  # before the pause at which it would be sent
    to_paper(facilitator)
    expect(box(facilitator, "Expert 1, External fraud, Events per year")).to_have_value("21")
    facilitator.sees("1 answer is ready to save")
    facilitator.page.evaluate("sessionStorage.clear()")
    facilitator.reload()
    facilitator.tick("The far-off answer is meant")
    facilitator.click("Save 2 answers")
    expect(second).to_have_value("")
    expect(box(facilitator)).to_have_value("lots")
    assert [one.expert for one in answers(w)] == ["Expert 1", "Expert 2"]
    facilitator.page.set_viewport_size(PHONE)
    facilitator.settle()
    assert not facilitator.overflows()


def test_the_grid_goes_to_excel_and_comes_back_whole(facilitator, tmp_path):
    rows = sheets.opened(facilitator.download("This grid in Excel", tmp_path).read_bytes()).active.values
    *above, last = ([text or "" for text in row] for row in rows)
    last[2], last[-1] = "21", "Argument"
    box(facilitator).click()
    paste(facilitator, "".join("\t".join(row) + "\r\n" for row in (*above, last)))
    ((expert, risk, answer, _),) = facilitator.table("Changes")
    assert (expert, risk, answer.split(",")[0]) == ("Expert 4", "External fraud", "21 events per year")
    facilitator.click("Undo")
    expect(box(facilitator, "Expert 4, External fraud, Events per year")).to_have_value("")
    expect(facilitator.button("Save 1 answer")).to_have_count(0)


def test_sheets_go_out_and_come_back_by_upload(w, facilitator, tmp_path):
    facilitator.click("One expert's sheet")
    assert (
        len(sheets.boxes(sheets.opened(facilitator.download("Download the sheet", tmp_path / "one").read_bytes()))) == 2
    )
    facilitator.page.keyboard.press("Escape")
    assert facilitator.download("Forms to print (PDF)", tmp_path).read_bytes().startswith(b"%PDF")
    with zipfile.ZipFile(facilitator.download("All sheets (zip)", tmp_path)) as archive:
        for name, answer in zip(archive.namelist()[2:], [(4, "lots"), (7, "0,3m")], strict=True):
            (tmp_path / name).write_bytes(sheets.filled(archive.read(name), {"Internal": answer}))
    facilitator.main.locator("input[type=file]").set_input_files(sorted(tmp_path.glob("*.xlsx")))
    ((place, expert, risk, why),) = facilitator.table("Left out")
    assert (place, expert, risk) == ("round-1-expert-3.xlsx, C12", "Expert 3", "Internal fraud")
    assert 'cannot be read from "lots"' in why
    assert answers(w) == []
    facilitator.click("Save 1 answer")
    assert [(one.expert, one.estimate.mean_annual_loss) for one in answers(w)] == [("Expert 4", 300_000)]
    facilitator.sees("1 answer is already in")
