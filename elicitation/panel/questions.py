"""Questions whose answers are known: a fixed few for practice, and those drawn from a firm's own losses."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural, long_day, sentences
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.cooke import Item
from elicitation.taxonomy import short_names

PRACTICE = tuple(
    Item(name, False, truth, text)
    for name, truth, text in (
        ("suez", 193, Phrase("How long is the Suez Canal, in kilometres?")),
        ("bank", 1694, Phrase("In which year was the Bank of England founded?")),
        ("moon", 384_400, Phrase("How far away is the Moon on average, in kilometres?")),
        ("bones", 206, Phrase("How many bones does an adult have?")),
        ("kilimanjaro", 5_895, Phrase("How high is Kilimanjaro, in metres?")),
        ("barings", 827, Phrase("How much did one trader lose Barings Bank in 1995, in millions of pounds?")),
    )
)
_FEWEST_LOSSES = 10


def practice_verdict(hits: int) -> str:
    """What to tell an expert whose practice ranges held `hits` of the true values.

    Six honest 90% ranges miss twice one time in ten, and three times or more one time in sixty.
    """
    found = Plural(
        "practice-hits",
        "{count} of your {ranges} ranges holds the true value. Being 90% sure, you would expect five or six.",
        "{count} of your {ranges} ranges hold the true value. Being 90% sure, you would expect five or six.",
        count=hits,
        ranges=len(PRACTICE),
    )
    if hits >= len(PRACTICE) - 1:
        advice = Message("practice-wide-enough", "They are wide enough. Keep them as narrow as you honestly can.")
    elif hits == len(PRACTICE) - 2:
        advice = Message("practice-perhaps-narrow", "That may be bad luck, or your ranges may be a little narrow.")
    else:
        advice = Message(
            "practice-too-narrow",
            "Your ranges are too narrow, as most people's are. Think first of how you could be far out.",
        )
    return sentences(found, advice)


def draw_questions(losses: Losses, window: Window, currency: str, count: int, taken: set[str], seed: int) -> list[Item]:
    """Up to `count` calibration questions whose answers are in the loss history, other than those in `taken`.

    Every risk gets one question before any gets a second, so that their errors are as independent as can be.
    A question equals its English in any language, so one that was stored as plain English is taken too.
    """
    rng, inside = np.random.default_rng(seed), losses.within(window)
    named = list(zip(short_names(inside.cells), inside.cells.values(), strict=True))
    groups: list[tuple[str | None, Losses]] = [(name, cell) for name, cell in named if len(cell) >= _FEWEST_LOSSES]
    groups += [(None, inside)] if len(inside) and (len(named) > 1 or not groups) else []
    ranked = []
    for risk, cell in groups:
        items = [item for item in _questions(risk, cell, window, currency) if item.text not in taken]
        ranked += [(turn + rng.random(), item) for turn, item in zip(rng.permutation(len(items)), items, strict=True)]
    if not ranked:
        raise InputError(Message("no-question-left", "The loss history gives no further question. Write your own."))
    return [item for _, item in sorted(ranked, key=lambda pair: pair[0])[:count]]


def _questions(risk: str | None, losses: Losses, window: Window, currency: str) -> Iterator[Item]:
    """About one risk or, with None, about all of them."""
    years = [year for year in range(window.start.year, window.end.year + 1) if _whole(year, window)][-2:]
    truths = np.median(losses.sizes), losses.sizes.max(), np.quantile(losses.sizes, 0.9)
    asked = list(zip(_about_sizes(risk, window, currency), truths, strict=True))
    for year in years if losses.span else ():
        some = losses.within(Window(dt.date(year, 1, 1), dt.date(year, 12, 31)))
        asked += zip(_about_year(risk, year, currency), (some.events.sum(), some.total), strict=True)
    return (Item("", True, float(f"{truth:.6g}"), text) for text, truth in asked if truth > 0)


def _about_sizes(risk: str | None, window: Window, currency: str) -> tuple[str, str, str]:
    """The questions on the median loss, the largest, and the one in ten."""
    start, end = long_day(window.start), long_day(window.end)
    if risk is None:
        return (
            Message(
                "ask-median",
                "What was the median loss over all risks from {start} to {end}, in {currency}?",
                start=start,
                end=end,
                currency=currency,
            ),
            Message(
                "ask-largest",
                "What was the largest loss over all risks from {start} to {end}, in {currency}?",
                start=start,
                end=end,
                currency=currency,
            ),
            Message(
                "ask-decile",
                "Which amount did one loss in ten over all risks exceed from {start} to {end}, in {currency}?",
                start=start,
                end=end,
                currency=currency,
            ),
        )
    return (
        Message(
            "ask-risk-median",
            'What was the median loss under "{risk}" from {start} to {end}, in {currency}?',
            risk=risk,
            start=start,
            end=end,
            currency=currency,
        ),
        Message(
            "ask-risk-largest",
            'What was the largest loss under "{risk}" from {start} to {end}, in {currency}?',
            risk=risk,
            start=start,
            end=end,
            currency=currency,
        ),
        Message(
            "ask-risk-decile",
            'Which amount did one loss in ten under "{risk}" exceed from {start} to {end}, in {currency}?',
            risk=risk,
            start=start,
            end=end,
            currency=currency,
        ),
    )


def _about_year(risk: str | None, year: int, currency: str) -> tuple[str, str]:
    """The questions on a year's number of losses, and on their total."""
    if risk is None:
        return (
            Message("ask-count", "How many losses were recorded over all risks in {year}?", year=year),
            Message(
                "ask-total",
                "What did the losses over all risks cost in all in {year}, in {currency}?",
                year=year,
                currency=currency,
            ),
        )
    return (
        Message("ask-risk-count", 'How many losses were recorded under "{risk}" in {year}?', risk=risk, year=year),
        Message(
            "ask-risk-total",
            'What did the losses under "{risk}" cost in all in {year}, in {currency}?',
            risk=risk,
            year=year,
            currency=currency,
        ),
    )


def _whole(year: int, window: Window) -> bool:
    return window.start <= dt.date(year, 1, 1) and dt.date(year, 12, 31) <= window.end
