"""axe-core finds nothing serious on an expert's pages: light or dark, on a phone or a desk."""

from elicitation.panel.answers.figures import Figures
from elicitation.study.access.work import User
from elicitation.study.delphi import calibration, rounds
from elicitation.study.storage.database import Database
from tests.browser import steps
from tests.browser.axe import serious_findings
from tests.browser.driver import DESKTOP, PHONE
from tests.workshop import Workshop

PAGE_COLOURS = {"dark": "rgb(16, 21, 28)", "light": "rgb(255, 255, 255)"}


class Inspector:
    def __init__(self, person, folder):
        self.person, self.folder, self.findings = person, folder, []

    def inspect(self, state, sign):
        """`sign` is a text that shows the page to be in that state. It is left light, and as wide as a desk."""
        page = self.person.page
        self.person.sees(sign)
        for size in (PHONE, DESKTOP):
            page.set_viewport_size(size)
            for scheme, colour in PAGE_COLOURS.items():
                page.emulate_media(color_scheme=scheme)
                page.wait_for_function(
                    f"getComputedStyle(document.querySelector('.stApp')).backgroundColor == '{colour}'"
                )
                self.person.settle()
                name = f"{state}-{scheme}-{size['width']}"
                page.screenshot(path=self.folder / f"{name}.png")
                self.findings += [f"{name}: {finding}" for finding in serious_findings(page)]
        if (opener := page.get_by_test_id("stExpandSidebarButton")).is_visible():
            opener.click()


def test_before_the_rounds(server, arrive, tmp_path):
    w = Workshop(User(Database(str(server.database))))
    w.choose_options(practice=True)
    w.set_questions([40])
    expert = arrive(f"{server.url}/join/{w.tokens[0]}")
    axe = Inspector(expert, tmp_path)
    expert.main.locator("summary").first.click()
    axe.inspect("briefing", "Go to my estimates")
    expert.click("Go to my estimates")
    expert.fill("Low 1", "many")
    expert.click("See how I did")
    expert.reload()
    expert.click("See how I did")
    axe.inspect("practice", "Kept as you typed it")
    for place, field in enumerate(expert.main.get_by_role("textbox").all()):
        field.fill(("1", "900")[place % 2])
    expert.click("See how I did")
    axe.inspect("practised", "Continue")
    expert.click("Continue")
    axe.inspect("calibration", "Synthetic question 1")
    expert.click("Pass")
    expert.click("Hand them in")
    calibration.close_questions(w.owner, w.id)
    expert.unfold("Suggest a scenario")
    axe.inspect("waiting", "Round 1 has not opened yet")
    expert.go("Questions")
    expert.fill("Your question", "Do near misses count?")
    expert.click("Send the question")
    axe.inspect("questions", "No reply yet")
    assert not axe.findings, "\n".join(axe.findings)


def test_in_the_rounds(server, arrive, tmp_path):
    w = Workshop(User(Database(str(server.database))), bare=False)
    w.choose_options(ranges=True)
    w.open()
    expert = arrive(f"{server.url}/join/{w.tokens[0]}")
    axe = Inspector(expert, tmp_path)
    expert.click("Go to my estimates")
    expert.fill("Events per year", 900)
    expert.fill("Once in 10 years", "many")
    expert.click("Simulate")
    axe.inspect("form", "Type a number")
    expert.fill("Once in 10 years", "")
    expert.click("Simulate")
    steps.strike(expert, "500m")
    expert.main.get_by_role("slider", name="Strike below").press("ArrowRight")
    axe.inspect("review", "Yes, I mean it")
    steps.accept(expert, "Argument A")
    expert.tick("Give ranges")
    for label, text in (("Low number", 5), ("Middle number", 10), ("High number", 20)):
        expert.fill(label, text)
    expert.choose("How to give the single loss", "Chips")
    axe.inspect("ranges", "Share about")
    expert.click("Pass on this risk")
    axe.inspect("finished", "You have finished this round")
    for other in (1, 2):
        w.say(other, Figures(4 * other, 200_000 * other), argument=f"Argument {other}")
    w.close()
    w.open()
    axe.inspect("keeping", "you are here")
    w.close()
    rounds.conclude_rounds(w.owner, w.id, w.round_id)
    axe.inspect("over", "The rounds are over")
    assert not axe.findings, "\n".join(axe.findings)
