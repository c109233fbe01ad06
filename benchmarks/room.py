"""A sitting with 25 phones and the room screen: how soon a move or a reveal is on every screen.

The time runs from the facilitator's call of the service until the new text is in the page. The baseline is the same
with one phone. Real phones draw on processors of their own, so most are stand-ins, and each of those is charged the
baseline's whole time for its drawing. With --browsers N, that many are in Chromium, on the server's processors.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.pages import server_memory
from benchmarks.stand_in import StandIn
from benchmarks.tabs import cpu_seconds
from elicitation.panel.answers.figures import Figures
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.delphi import answers, questionnaire
from elicitation.study.room import desk, sittings
from elicitation.study.storage.database import Database
from tests.browser.driver import PHONE, Person, Server, launch
from tests.browser.room import Projector
from tests.large import large_study

PHONES, RISKS, REST = 25, 10, 4
# Notes when the page first has a heading and a text, neither of them left over from the screen before.
AWAIT = """([heading, text]) => {
    window.arrived = null;
    const has = (wanted, where) => [...document.querySelectorAll(where)].some(
        one => one.textContent.includes(wanted) && !one.closest('[data-stale=true]'));
    const look = new MutationObserver(() => {
        if (!(has(heading, 'h1, h3') && has(text, 'p, button, h2'))) return;
        window.arrived = Date.now();
        look.disconnect();
    });
    look.observe(document.body, {subtree: true, childList: true, characterData: true, attributeFilter: ['data-stale']});
}"""


class Bench:
    def __init__(self, server: Server, owner: User, study: int, screen: Page) -> None:
        self.server, self.owner, self.study, self.screen = server, owner, study, screen
        self.experts = [one.id for one in people.list_people(owner, study)[:PHONES]]
        self.phones: list[Page] = []
        self.stand_ins: list[StandIn] = []
        self.drawing: dict[str, float] = {}
        self.seconds: dict[str, list[list[float]]] = defaultdict(list)
        self.spent: list[np.ndarray] = []

    def timed(self, kind: str, act: Callable[[], None], risk: str, on_screen: str, on_phones: str) -> None:
        pages = {self.screen: on_screen} | dict.fromkeys(self.phones, on_phones)
        for page, text in pages.items():
            page.evaluate(AWAIT, [risk, text])
        time.sleep(1)
        before, start = cpu_seconds(self.server), time.time()
        act()
        time.sleep(REST)
        for page in pages:
            page.wait_for_function("arrived", polling=500)
        while not all(one.arrived > start for one in self.stand_ins):
            time.sleep(0.5)
        assert all(risk.encode() in one.page and on_phones.encode() in one.page for one in self.stand_ins)
        self.spent.append(
            (cpu_seconds(self.server) - before) / [len(self.phones) + len(self.stand_ins), len(self.phones)]
        )
        seconds = [page.evaluate("arrived") / 1000 - start for page in pages]
        self.seconds[kind].append(seconds + [one.arrived - start + self.drawing[kind] for one in self.stand_ins])

    def take(self, item: desk.AgendaItem) -> None:
        owner, study, cell, rng = self.owner, self.study, item.cell_id, np.random.default_rng(item.cell_id)
        self.timed("Next risk", lambda: sittings.put_risk(owner, study, cell), item.name, "have answered", "Simulate")
        for expert in self.experts:
            (question,) = questionnaire.get_questionnaire(owner, study, expert, cell).questions
            seat = answers.Seat(study, expert, question.round.id, cell)
            shown = answers.propose(owner, seat, Figures(round(100 * rng.lognormal(0, 0.3))))
            answers.accept(owner, seat, shown, f"Synthetic argument {rng.integers(100)}", confirmed=True)
        self.timed("Reveal", lambda: sittings.reveal(owner, study, cell, 1), item.name, "The arguments", "argument")
        self.timed("Vote again", lambda: sittings.vote_again(owner, study, cell, 2), item.name, "have answered", "Keep")

    def report(self, title: str) -> None:
        server, browser = np.median(self.spent, axis=0)
        print(f"{title}. Processor time for each phone: {server:.3f} s in the server, {browser:.3f} s in the browser")
        for kind, rows in self.seconds.items():
            every = np.array(rows)
            self.drawing.setdefault(kind, float(np.median(every[:, 1])))
            print(
                f"  {kind}: median {np.median(every):.2f} s, 95th percentile {np.quantile(every, 0.95):.2f} s "
                f"(target 2), slowest {every.max():.2f} s; the room screen at most {every[:, 0].max():.2f} s"
            )
        self.seconds.clear()
        self.spent.clear()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--browsers", type=int, default=3, help="how many of the phones are in Chromium")
    browsers = parser.parse_args().browsers
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, browser = Server(Path(folder)), launch(playwright)
        try:
            owner = User(Database(str(server.database)))
            risks = [f"Risk {letter}" for letter in "ABCDEFGHIJ"[:RISKS]]
            study = large_study(owner, "Synthetic", risks, lines=1, experts=10, closed=0)
            more = [people.Profile(f"Expert {i + 1}", Role.EXPERT) for i in range(10, PHONES)]
            people.remove_person(owner, study, people.list_people(owner, study)[-1].id)
            people.add_people(owner, study, more)
            sittings.start_sitting(owner, study)
            sitting = desk.get_desk(owner, study)
            assert sitting
            host = Person(browser, server.link)
            host.click("Open")
            host.go("Room")
            bench = Bench(server, owner, study, Projector(browser, f"{server.url}/screen/{sitting.screen_key}").page)
            for title, experts, items in (
                ("One phone", bench.experts[:1], sitting.agenda[:2]),
                (f"{PHONES} phones", bench.experts[1:], sitting.agenda[2:]),
            ):
                sittings.put_risk(owner, study, None)
                for expert in experts:
                    link = f"{server.url}/join/{links.issue_link(owner, study, expert)}"
                    if len(bench.phones) < browsers:
                        bench.phones.append(Person(browser, link, PHONE).page)
                    else:
                        bench.stand_ins.append(StandIn(server.url, link))
                for process in psutil.Process().children(recursive=True):
                    if process.pid != server.process.pid:
                        process.nice(10)  # real phones take no processor from the server
                for item in items:
                    bench.take(item)
                bench.report(title)
            print(f"Server memory: {server_memory(server):.0f} MB (target 1,000)")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
