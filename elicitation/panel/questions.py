"""Questions whose answers are known: a fixed few for practice, and those drawn from a firm's own losses."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from elicitation.errors import InputError
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.cooke import Item
from elicitation.taxonomy import short_names

PRACTICE = tuple(
    Item(name, False, truth, text)
    for name, truth, text in (
        ("suez", 193, "How long is the Suez Canal, in kilometres?"),
        ("bank", 1694, "In which year was the Bank of England founded?"),
        ("moon", 384_400, "How far away is the Moon on average, in kilometres?"),
        ("bones", 206, "How many bones does an adult have?"),
        ("kilimanjaro", 5_895, "How high is Kilimanjaro, in metres?"),
        ("barings", 827, "How much did one trader lose Barings Bank in 1995, in millions of pounds?"),
    )
)
_FEWEST_LOSSES = 10


def practice_verdict(hits: int) -> str:
    """Six honest 90% ranges miss twice one time in ten, and three times or more one time in sixty."""
    found = f"{hits} of your {len(PRACTICE)} ranges hold the true value. Being 90% sure, you would expect five or six."
    if hits >= len(PRACTICE) - 1:
        return f"{found} They are wide enough. Keep them as narrow as you honestly can."
    if hits == len(PRACTICE) - 2:
        return f"{found} That may be bad luck, or your ranges may be a little narrow."
    return f"{found} Your ranges are too narrow, as most people's are. Think first of how you could be far out."


def draw_questions(losses: Losses, window: Window, currency: str, count: int, taken: set[str], seed: int) -> list[Item]:
    """One question on each cell before a second on any, so that their errors are as independent as can be."""
    rng, inside = np.random.default_rng(seed), losses.within(window)
    named = list(zip(short_names(inside.cells), inside.cells.values(), strict=True))
    groups = [(f'under "{name}"', cell) for name, cell in named if len(cell) >= _FEWEST_LOSSES]
    groups += [("over all risks", inside)] if len(inside) and (len(named) > 1 or not groups) else []
    ranked = []
    for where, cell in groups:
        items = [item for item in _questions(where, cell, window, currency) if item.text not in taken]
        ranked += [(turn + rng.random(), item) for turn, item in zip(rng.permutation(len(items)), items, strict=True)]
    if not ranked:
        raise InputError("The loss history gives no further question. Write your own.")
    return [item for _, item in sorted(ranked, key=lambda pair: pair[0])[:count]]


def _questions(where: str, losses: Losses, window: Window, currency: str) -> Iterator[Item]:
    years = [year for year in range(window.start.year, window.end.year + 1) if _whole(year, window)][-2:]
    during = f"from {window}"
    asked = [
        (f"What was the median loss {where} {during}, in {currency}?", np.median(losses.sizes)),
        (f"What was the largest loss {where} {during}, in {currency}?", losses.sizes.max()),
        (f"Which amount did one loss in ten {where} exceed {during}, in {currency}?", np.quantile(losses.sizes, 0.9)),
    ]
    for year in years if losses.span else ():
        some = losses.within(Window(dt.date(year, 1, 1), dt.date(year, 12, 31)))
        asked.append((f"How many losses were recorded {where} in {year}?", some.events.sum()))
        asked.append((f"What did the losses {where} cost in all in {year}, in {currency}?", some.total))
    return (Item("", True, float(f"{truth:.6g}"), text) for text, truth in asked if truth > 0)


def _whole(year: int, window: Window) -> bool:
    return window.start <= dt.date(year, 1, 1) and dt.date(year, 12, 31) <= window.end
