"""25 Chromium tabs, each acting every ten seconds: experts who simulate and accept, and a facilitator who watches.

A redraw runs from the click until the next screen's button is there, so it includes the browser's own work.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.pages import server_memory
from elicitation.study.access import links, people
from elicitation.study.access.work import User
from elicitation.study.delphi import rounds
from elicitation.study.storage.database import Database
from tests.browser.driver import PHONE, Person, Server, launch
from tests.large import large_study

TABS, EVERY, ACTIONS = 25, 10, 12
# Each expert's last answers are filled in, so the buttons are all that they need.
ACT = """([delay, every, actions]) => {
    window.redraws = [];
    const button = text =>
        [...document.querySelectorAll('[data-stale=false] button')].find(x => x.textContent === text);
    const act = () => {
        const steps = ['Change my answer', 'Simulate', 'Accept'], at = steps.findIndex(button);
        const [now, next] = [steps[at], steps[(at + 1) % 3]];
        const start = performance.now();
        document.querySelector('.confirm input')?.click();
        button(now).click();
        const look = new MutationObserver(() => {
            if (!button(next)) return;
            look.disconnect();
            if (redraws.push(performance.now() - start) < actions) setTimeout(act, start + every - performance.now());
        });
        look.observe(document.body, {subtree: true, childList: true, attributeFilter: ['data-stale']});
    };
    setTimeout(act, delay);
}"""


def cpu_seconds(server: Server) -> np.ndarray:
    """The server's, and that of this process's other children, which are the browser."""
    used = {one.pid: sum(one.cpu_times()[:2]) for one in psutil.Process().children(recursive=True)}
    return np.array([used.pop(server.process.pid), sum(used.values())])


def redraws(experts: list[Person], every: float, actions: int) -> np.ndarray:
    rng = np.random.default_rng(1)
    for expert in experts:
        expert.page.evaluate(ACT, [1000 * rng.uniform(0, every), 1000 * every, actions])
    time.sleep(every * actions)
    for expert in experts:
        expert.page.wait_for_function(f"redraws.length >= {actions}", timeout=180_000, polling=500)
    return np.array([expert.page.evaluate("redraws") for expert in experts]) / 1000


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
            for process in psutil.Process().children(recursive=True):
                if process.pid != server.process.pid:
                    process.nice(10)  # real users' browsers take no processor from the server
            alone, before = redraws(experts[:1], 2, 6), cpu_seconds(server)
            busy = redraws(experts, EVERY, ACTIONS)
            spent = (cpu_seconds(server) - before) / busy.size
            print(f"Processor time for a redraw: {spent[0]:.2f} s in the server, {spent[1]:.2f} s in the browser")
            print(f"One tab acting: median {np.median(alone):.2f} s")
            print(
                f"{TABS} tabs, {busy.size} redraws: median {np.median(busy):.2f} s, 95th percentile "
                f"{np.quantile(busy, 0.95):.2f} s (target 2)"
            )
            print(
                f"95th percentile of each turn, the first of which loads scripts: {np.quantile(busy, 0.95, 0).round(1)}"
            )
            print(f"Server memory: {server_memory(server):.0f} MB (target 1,500)")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
