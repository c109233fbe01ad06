"""Both examples in Chromium: each page's first visit and redraw, a review simulation, and the server's memory.

A redraw is timed in the browser, from its request to the server's last message. The baseline is the lightest page,
Audit with its trail folded, which costs little more than Streamlit's own round trip and the sign-in.

The pages are visited in turn, or with --each-alone each in a server of its own.
"""

import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.timing import timed
from elicitation import example
from elicitation.distributions import Lognormal
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import simulate
from elicitation.panel.strikes import Years
from elicitation.units import Rate
from tests.browser import steps
from tests.browser.driver import Person, Server, launch

PAGES = (
    "Audit",
    "Studies",
    "Loss history",
    "Fit",
    "Panel",
    "Briefing",
    "Rounds",
    "Blend and validation",
    "Capital",
    "Presentation",
    "Decisions",
    "Analysis",
)
EXAMPLES = {
    "The worked example": ("Open the worked example", "Version 1"),
    "The showcase": ("Open the showcase bank", "Version 1"),
}
VIEWS = {
    **dict.fromkeys(
        ("Experts' weight", "Bad years", "Diversification", "Appetite", "Regulatory", "Accuracy"), "Analysis"
    ),
    **dict.fromkeys(("Cover", "What matters most", "Reverse stress"), "Decisions"),
}


def last_exchange(person: Person) -> float:
    return person.page.evaluate("(traffic.heard - traffic.sent) / 1000")


def redraw(person: Person) -> tuple[float, float]:
    """The median redraw of the page on show, and its first visit."""
    first, redraws = last_exchange(person), []
    for _ in range(5):
        before = person.page.evaluate("traffic.sent")
        person.page.evaluate("document.activeElement.blur()")
        person.page.keyboard.press("r")  # Streamlit's key for a rerun
        person.page.wait_for_function(f"traffic.sent > {before}")
        person.settle()
        redraws.append(last_exchange(person))
    return statistics.median(redraws), first


def report(person: Person, name: str) -> None:
    seconds, first = redraw(person)
    print(f"  {name:32} redraw {seconds:5.2f} s   first visit {first:5.2f} s")


def server_memory(server: Server) -> float:
    """In MB: the peak on Linux, and elsewhere what it holds now."""
    status = Path(f"/proc/{server.process.pid}/status")
    peak = re.search(r"VmHWM:\s+(\d+)", status.read_text()) if status.exists() else None
    return (int(peak[1]) * 1024 if peak else psutil.Process(server.process.pid).memory_info().rss) / 2**20


def main() -> None:
    print("Review simulation (target 0.2 s)")
    cases = [
        (Estimate(Rate(cell.expert_frequency, example.PERIOD), cell.expert_annual_loss), Lognormal(cell.mu, cell.sigma))
        for cell in example.CELLS
    ]
    print(
        "  slowest of the example's cells "
        f"{max(timed(lambda case=case: simulate(Years(*case), 1))[0] for case in cases):.3f} s"
    )
    for example_name in EXAMPLES:
        for titles in [[one] for one in (*PAGES, *VIEWS)] if "--each-alone" in sys.argv else [[*PAGES, *VIEWS]]:
            visit(example_name, titles)


def visit(example_name: str, titles: list[str]) -> None:
    """Open an example in a new server, and go to these pages and views in turn."""
    button, shown = EXAMPLES[example_name]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            person = Person(launch(playwright), server.link)
            started = time.perf_counter()
            person.click(button)
            person.sees(shown)
            if titles[1:]:
                print(f"{example_name}: it opens in {time.perf_counter() - started:.1f} s (first visit's target 1 s)")
            for before, title in zip([None, *titles], titles, strict=False):
                if title in VIEWS and VIEWS[title] not in (before, VIEWS.get(before)):
                    person.go(VIEWS[title])
                (person.tab if title in VIEWS else person.go)(title)
                report(person, f"{VIEWS[title]}: {title}" if title in VIEWS else title)
            if titles[1:] and button == "Open the worked example":
                person.go("Studies")
                person.click("Step into an expert's seat")
                report(person, "My estimates")
                steps.simulate(person, "Internal fraud", 4, "30m")
                report(person, "My estimates: review")
            if titles[1:]:
                print(f"Server memory: {server_memory(server):.0f} MB (target 500)")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
