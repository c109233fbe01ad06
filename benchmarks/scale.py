"""Each page's redraw in a usual study, and in one ten times its size, with ten times the answers."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.pages import PAGES, redraw, server_memory
from elicitation.study.access import links, people
from elicitation.study.access.work import User
from elicitation.study.delphi import rounds
from elicitation.study.storage.database import Database
from tests.browser.driver import Person, Server, launch
from tests.large import large_study


def measure(times: int) -> dict[str, tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, browser, found = Server(Path(folder)), launch(playwright), {}
        try:
            owner, risks = User(Database(str(server.database))), [f"Risk {i}" for i in range(1, 11)]
            study = large_study(owner, "Synthetic", risks, 5 * times, 10 * times, 10_000 * times)
            host = Person(browser, server.link)
            host.click("Open")
            for title in PAGES:
                host.go(title)
                found[title] = redraw(host)
            rounds.open_round(owner, study, 3)
            token = links.issue_link(owner, study, people.list_people(owner, study)[0].id)
            found["My estimates"] = redraw(Person(browser, f"{server.url}/join/{token}"))
            print(f"{50 * times} cells: the server peaks at {server_memory(server):.0f} MB")
            return found
        finally:
            server.stop()


def main() -> None:
    usual, large = measure(1), measure(10)
    for title, (seconds, first) in large.items():
        print(
            f"{title:22} {usual[title][0]:5.2f} s → {seconds:5.2f} s, "
            f"{seconds / usual[title][0]:4.1f} times   first visit {usual[title][1]:5.2f} s → {first:5.2f} s"
        )


if __name__ == "__main__":
    main()
