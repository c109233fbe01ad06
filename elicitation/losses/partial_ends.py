"""The ends of a window that the losses cover only in part. Counted as whole, they lower every frequency."""

import datetime as dt

import numpy as np

from elicitation.language import Message, Plural, long_day
from elicitation.losses.finding import Finding
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.units import Period


def without_partial_ends(losses: Losses, window: Window, period: Period) -> Window | None:
    """The window less the periods that look partial; None if there are none, or nothing would be left."""
    silences = [finding.during for finding in partial_ends(losses, window, period) if finding.during]
    whole = [
        part
        for part in window.split(period)
        if all(part.end < silence.start or silence.end < part.start for silence in silences)
    ]
    return Window(max(whole[0].start, window.start), min(whole[-1].end, window.end)) if silences and whole else None


def partial_ends(losses: Losses, window: Window, period: Period) -> list[Finding]:
    """End periods that the file seems to cover in part: the silence in them is too long to be chance."""
    inside = losses.within(window)
    if losses.span is None or inside.span is None:
        return []
    first, last = losses.span
    if (inside.dates == inside.dates.astype("datetime64[M]")).all():  # dated by month only
        last = Window.around(last, last, Period.MONTH).end
    daily = len(inside) / ((inside.span[1] - inside.span[0]).days + 1)
    findings = _stray_start(inside, window, period)
    for said, edge, silence in (
        (_partial_start, first, (window.start, first)),
        (_partial_end, last, (last, window.end)),
    ):
        days = (silence[1] - silence[0]).days
        if days > period.months * 30 / 5 and days * daily > 4.6:  # by chance: under 1%
            text = said(period, edge, days)
            findings.append(Finding(Message("quality-partial-period", "Partial period"), text, Window(*silence)))
    return findings


def _partial_start(period: Period, first: dt.date, days: int) -> Message:
    why = Plural(
        "first-loss-far-from-edge",
        "the first loss is dated {day}, {count:,} day from the window's edge",
        "the first loss is dated {day}, {count:,} days from the window's edge",
        count=days,
        day=long_day(first),
    )
    return {
        Period.YEAR: Message(
            "first-year-partial",
            "The first year looks partial: {why}. Counted as whole, it lowers every frequency; start the window later.",
            why=why,
        ),
        Period.HALF_YEAR: Message(
            "first-half-year-partial",
            "The first half-year looks partial: {why}. "
            "Counted as whole, it lowers every frequency; start the window later.",
            why=why,
        ),
        Period.QUARTER: Message(
            "first-quarter-partial",
            "The first quarter looks partial: {why}. "
            "Counted as whole, it lowers every frequency; start the window later.",
            why=why,
        ),
        Period.MONTH: Message(
            "first-month-partial",
            "The first month looks partial: {why}. "
            "Counted as whole, it lowers every frequency; start the window later.",
            why=why,
        ),
    }[period]


def _partial_end(period: Period, last: dt.date, days: int) -> Message:
    why = Plural(
        "last-loss-far-from-edge",
        "the last loss is dated {day}, {count:,} day from the window's edge",
        "the last loss is dated {day}, {count:,} days from the window's edge",
        count=days,
        day=long_day(last),
    )
    return {
        Period.YEAR: Message(
            "last-year-partial",
            "The last year looks partial: {why}. Counted as whole, it lowers every frequency; end the window earlier.",
            why=why,
        ),
        Period.HALF_YEAR: Message(
            "last-half-year-partial",
            "The last half-year looks partial: {why}. "
            "Counted as whole, it lowers every frequency; end the window earlier.",
            why=why,
        ),
        Period.QUARTER: Message(
            "last-quarter-partial",
            "The last quarter looks partial: {why}. "
            "Counted as whole, it lowers every frequency; end the window earlier.",
            why=why,
        ),
        Period.MONTH: Message(
            "last-month-partial",
            "The last month looks partial: {why}. Counted as whole, it lowers every frequency; end the window earlier.",
            why=why,
        ),
    }[period]


def _stray_start(losses: Losses, window: Window, period: Period) -> list[Finding]:
    """A few first losses, years before the rest: mistyped dates, or events from before the register began."""
    dates = np.sort(losses.dates)
    few = min(len(dates) // 30, 10)
    gaps = np.diff(dates[: few + 1]).astype(int)
    if not few or gaps.max() < max(730, (dates[-1] - dates[few]).astype(int) / 5):
        return []
    early = int(gaps.argmax()) + 1
    start = Window.around(dates[early].item(), dates[early].item(), period).start
    if start <= window.start:
        return []
    text = Plural(
        "stray-early-losses",
        "{count:,} loss lies years before the rest, the first in row {row}. "
        "The empty years lower every frequency; start the window in {year}.",
        "{count:,} losses lie years before the rest, the first in row {row}. "
        "The empty years lower every frequency; start the window in {year}.",
        count=early,
        row=losses.table["row"].iloc[int(losses.dates.argmin())],
        year=start.year,
    )
    return [Finding(Message("quality-stray-dates", "Stray dates"), text, Window(window.start, start - dt.timedelta(1)))]
