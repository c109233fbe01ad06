"""The ends of a window that the losses cover only in part. Counted as whole, they lower every frequency."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from elicitation.language import Message, Plural, long_day
from elicitation.losses.finding import QualityFinding
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.units import Period


def without_partial_ends(losses: Losses, window: Window, period: Period) -> Window | None:
    """The window less the periods that look partial; None if there are none, or nothing would be left."""
    silences = [finding.during for finding in partial_ends(losses, window, period) if finding.during]
    return window_without(silences, window, period) if silences else None


def window_without(stretches: Sequence[Window], window: Window, period: Period) -> Window | None:
    """The window less the periods at its ends of which a stretch covers over a fifth. None if nothing is left."""

    def covered(part: Window, stretch: Window) -> bool:
        return (min(part.end, stretch.end) - max(part.start, stretch.start)).days > period.months * 30 / 5

    whole = [part for part in window.split(period) if not any(covered(part, one) for one in stretches)]
    return Window(max(whole[0].start, window.start), min(whole[-1].end, window.end)) if whole else None


def partial_ends(losses: Losses, window: Window, period: Period) -> list[QualityFinding]:
    """End periods that the file seems to cover in part: the silence in them is too long to be chance."""
    inside = losses.within(window)
    if losses.span is None or inside.span is None:
        return []
    first, last = losses.span
    if (inside.dates == inside.dates.astype("datetime64[M]")).all():  # dated by month only
        last = Window.around(last, last, Period.MONTH).end
    daily = len(inside) / ((inside.span[1] - inside.span[0]).days + 1)
    findings = stray_dates(inside, window, period)
    for said, edge, silence in (
        (_partial_start, first, (window.start, first)),
        (_partial_end, last, (last, window.end)),
    ):
        days = (silence[1] - silence[0]).days
        if days > period.months * 30 / 5 and days * daily > 4.6:  # by chance: under 1%
            text = said(period, edge, days)
            findings.append(QualityFinding(Message("quality-partial-period", "Partial period"), text, Window(*silence)))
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


def stray_dates(losses: Losses, window: Window, period: Period) -> list[QualityFinding]:
    """A few first or last losses, years from the rest: mistyped dates, or events from before the register began."""
    dates, findings = np.sort(losses.dates), []
    rows, kind = losses.table["row"], Message("quality-stray-dates", "Stray dates")
    if early := _strays(dates):
        start = Window.around(dates[early].item(), dates[early].item(), period).start
        text = Plural(
            "stray-early-losses",
            "{count:,} loss lies years before the rest, the first in row {row}. "
            "The empty years lower every frequency; start the window in {year}.",
            "{count:,} losses lie years before the rest, the first in row {row}. "
            "The empty years lower every frequency; start the window in {year}.",
            count=early,
            row=rows.iloc[int(losses.dates.argmin())],
            year=start.year,
        )
        findings += (
            [QualityFinding(kind, text, Window(window.start, start - dt.timedelta(1)))] if start > window.start else []
        )
    if late := _strays(dates[::-1]):
        end = Window.around(dates[-late - 1].item(), dates[-late - 1].item(), period).end
        text = Plural(
            "stray-late-losses",
            "{count:,} loss lies years after the rest, the last in row {row}. "
            "The empty years lower every frequency; end the window in {year}.",
            "{count:,} losses lie years after the rest, the last in row {row}. "
            "The empty years lower every frequency; end the window in {year}.",
            count=late,
            row=rows.iloc[int(losses.dates.argmax())],
            year=end.year,
        )
        findings += [QualityFinding(kind, text, Window(end + dt.timedelta(1), window.end))] if end < window.end else []
    return findings


def _strays(dates: np.ndarray) -> int:
    """How many of the first dates a long silence parts from the rest, at whose pace it could not be chance."""
    few = len(dates) // 10
    gaps, rest = np.abs(np.diff(dates[: few + 1]).astype(int)), abs(int((dates[-1] - dates[few]).astype(int)))
    # Among n even dates, a gap is over the share s of their span with probability (1 − s)^(n − 2). Both ends are tried.
    span = abs(int((dates[-1] - dates[0]).astype(int)))
    by_chance = span * (1 - (400 * max(few, 1)) ** (-1 / max(len(dates) - 2, 1)))
    long = np.flatnonzero(gaps >= max(730, rest / 5, by_chance))
    return int(long[-1]) + 1 if len(long) else 0
