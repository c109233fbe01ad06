"""What a sitting must bear: a phone that sleeps, a server that restarts, and more than a screen holds."""

import pytest
from playwright.sync_api import expect

from elicitation.panel.answers.figures import Figures
from elicitation.panel.tail import ReturnLoss
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.delphi import answers, briefing
from elicitation.study.room import door, sittings
from elicitation.study.storage.database import Database
from tests.browser.axe import serious_findings
from tests.browser.driver import FALL_ASLEEP, PHONE
from tests.browser.room import Projector
from tests.large import AWKWARD
from tests.sitting import Sitting
from tests.workshop import Workshop, synthetic_losses

pytestmark = pytest.mark.slow


def test_phones_rejoin_at_the_current_risk(server, arrive, browser):
    w = Workshop(User(Database(str(server.database))))
    sitting = Sitting(w)
    screen = Projector(browser, f"{server.url}/screen/{sitting.desk.screen_key}")
    phone = arrive(f"{server.url}/sit/{sitting.scene.code}", PHONE)
    phone.page.keyboard.press("Tab")
    phone.page.keyboard.press("Enter")
    phone.page.get_by_text("You are joining as Expert 1").wait_for()
    sitting.do(door.admit, [sitting.desk.knocks[0].id])
    away = arrive(f"{server.url}/join/{w.tokens[1]}", PHONE)
    sitting.put(0)
    for one in (phone, away):
        one.sees("Internal fraud")
    away.click("I am not in the room: answer at my own pace")
    phone.fill("Events per", "7.25")
    phone.pause(600)

    phone.page.evaluate(FALL_ASLEEP)
    phone.context.set_offline(True)
    sitting.put(1)
    screen.sees("External fraud")
    server.stop()  # which drops every session, as two minutes of sleep do
    expect(screen.page.get_by_role("alert")).to_be_visible()
    server.start()
    phone.context.set_offline(False)
    phone.page.evaluate("window.asleep = false")
    expect(phone.main.get_by_role("heading", name="External fraud")).to_be_visible()
    away.sees("Internal fraud")
    sitting.put(0)
    screen.sees("Internal fraud")
    expect(screen.page.get_by_role("alert")).to_have_count(0)
    expect(phone.main.get_by_role("textbox", name="Events per")).to_have_value("7.25")
    sitting.reveal()
    phone.sees("revealed before you had accepted")
    screen.context.close()


def test_the_screen_holds_a_long_name_a_long_story_five_figures_and_many_arguments(server, browser, tmp_path):
    w = Workshop(User(Database(str(server.database))), losses={AWKWARD[4]: synthetic_losses()["Internal fraud"]})
    more = people.add_people(w.owner, w.id, [people.Profile(f"Expert {i}", Role.EXPERT) for i in range(4, 13)])
    w.experts += [links.sign_in(w.owner.database, links.issue_link(w.owner, w.id, i)) for i in more]
    story = [briefing.Situation(*[f"Synthetic story {i}, " * 6] * 3) for i in range(4)]
    briefing.save_situations(w.owner, w.id, w.cells[0], w.cell().revision, story)
    w.validate_weights()
    w.open(return_periods=[10, 25, 100])
    sitting = Sitting(w)
    screen = Projector(browser, f"{server.url}/screen/{sitting.desk.screen_key}")
    screen.page.emulate_media(color_scheme="dark")

    def look(text):
        screen.sees(text)
        screen.page.screenshot(path=tmp_path / f"{text.replace('/', '')}.png")
        assert (screen.illegible(), serious_findings(screen.page)) == ([], [])

    sitting.put(0)
    look("Synthetic story 0")
    for number in (1, 2):
        for i, user in enumerate(w.experts):
            seat = answers.Seat(w.id, user.participant_id, sitting.question(i, 0).round.id, w.cells[0])
            tail = [ReturnLoss(years, 12_345 * years * (1 + i / number) ** 3) for years in (10, 25, 100)]
            shown = answers.propose(user, seat, Figures(6 + i // 4, 250_000 * (1 + i)), tail)
            answers.accept(user, seat, shown, AWKWARD[i] if i < 7 else f"Long {i} " * 99, confirmed=True)
        sitting.reveal()
        if number == 1:
            sitting.again()
    look("round 1")
    expect(screen.page.locator(".folio")).to_contain_text("1 / ")
    sitting.do(sittings.show_capital, True)
    look("After round 2")
    screen.context.close()
