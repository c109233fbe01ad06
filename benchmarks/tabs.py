"""25 Chromium tabs, each acting every ten seconds: experts who simulate and accept, and a facilitator who watches.

A redraw runs from the click until the next screen's button is there, so it includes the browser's own work.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.pages import server_memory
from elicitation.study import links, people, rounds
from elicitation.study.access import User
from elicitation.study.database import Database
from tests.browser.driver import PHONE, Person, Server, launch
from tests.large import large_study

TABS, EVERY, ACTIONS = 25, 10, 12
# Each expert's last answers are filled in, so the two buttons are all that they need.
ACT = """([delay, every, actions]) => {
    window.redraws = [];
    const button = text => [...document.querySelectorAll('[data-stale=false] button')].find(x => x.innerText === text);
    const act = () => {
        const [now, next] = button('Accept') ? ['Accept', 'Simulate'] : ['Simulate', 'Accept'], start = performance.now();
        button(now).click();
        const look = setInterval(() => {
            if (!button(next)) return;
            clearInterval(look);
            if (redraws.push(performance.now() - start) < actions) setTimeout(act, start + every - performance.now());
        }, 40);
    };
    setTimeout(act, delay);
}"""


def redraws(experts: list[Person], every: float, actions: int) -> np.ndarray:
    rng = np.random.default_rng(1)
    for expert in experts:
        expert.page.evaluate(ACT, [1000 * rng.uniform(0, every), 1000 * every, actions])
    time.sleep(every * actions)
    for expert in experts:
        expert.page.wait_for_function(f"redraws.length >= {actions}", timeout=180_000, polling=500)
    return np.ravel([expert.page.evaluate("redraws") for expert in experts]) / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, browser = Server(Path(folder)), launch(playwright)
        try:
            owner = User(Database(str(server.database)))
            study = large_study(owner, "Synthetic", [f"Risk {i}" for i in range(1, 11)], 2, TABS, closed=1, arguing=1)
            rounds.open_round(owner, study, 2)
            host = Person(browser, server.link)
            host.click("Open")
            host.go("Rounds")
            tokens = [links.issue_link(owner, study, one.id) for one in people.list_people(owner, study)[:TABS]]
            experts = [Person(browser, f"{server.url}/join/{token}", PHONE) for token in tokens]
            alone, busy = redraws(experts[:1], 2, 6), redraws(experts, EVERY, ACTIONS)
            print(f"One tab acting: median {np.median(alone):.2f} s")
            print(
                f"{TABS} tabs, {len(busy)} redraws: median {np.median(busy):.2f} s, 95th percentile "
                f"{np.quantile(busy, 0.95):.2f} s (target 2)"
            )
            print(f"Server memory: {server_memory(server):.0f} MB (target 1,500)")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
