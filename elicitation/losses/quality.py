"""What a careful reader would notice about a loss history, in words."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from elicitation.errors import InputError
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.taxonomy import short_names
from elicitation.units import Period, counted, money, number, percent, round_money


@dataclass(frozen=True)
class Finding:
    """`during` places it on the chart of losses by month; `amount` on the chart of their sizes."""

    kind: str
    text: str
    during: Window | None = None
    amount: float | None = None


def assess(losses: Losses, window: Window | None, period: Period, currency: str = "") -> list[Finding]:
    findings = []
    inside = losses.within(window)
    if window and losses.span:
        findings += _future(losses) + _partial_ends(losses, window, period)
        if inside.span:
            findings += _gaps(inside) + _breaks(inside)
    return findings + _threshold(inside, currency) + _dominance(inside, currency)


def window_warnings(losses: Losses, window: Window | None, period: Period) -> list[str]:
    """What anyone who fits these losses over this window should know."""
    if window is None:
        return ["The losses have no dates, so no frequency was fitted. Give the window's start and end for one."]
    outside = len(losses) - len(losses.within(window))
    if outside == len(losses):
        raise InputError(f"No loss lies in the window, {window}. Check its start and end.")
    left_out = [f"{counted(outside, 'loss lies', 'losses lie')} outside the window, {window}."] if outside else []
    return [finding.text for finding in _partial_ends(losses, window, period)] + left_out


def without_partial_ends(losses: Losses, window: Window, period: Period) -> Window | None:
    """The window less the periods that look partial; None if there are none, or nothing would be left."""
    silences = [finding.during for finding in _partial_ends(losses, window, period) if finding.during]
    whole = [
        part
        for part in window.split(period)
        if all(part.end < silence.start or silence.end < part.start for silence in silences)
    ]
    return Window(max(whole[0].start, window.start), min(whole[-1].end, window.end)) if silences and whole else None


def _partial_ends(losses: Losses, window: Window, period: Period) -> list[Finding]:
    """End periods that the file seems to cover in part: the silence in them is too long to be chance."""
    inside = losses.within(window)
    if losses.span is None or inside.span is None:
        return []
    first, last = losses.span
    if (inside.dates == inside.dates.astype("datetime64[M]")).all():  # dated by month only
        last = Window.around(last, last, Period.MONTH).end
    daily = len(inside) / ((inside.span[1] - inside.span[0]).days + 1)
    findings = _stray_start(inside, window, period)
    for which, edge, silence, remedy in (
        ("first", first, (window.start, first), "start the window later"),
        ("last", last, (last, window.end), "end the window earlier"),
    ):
        days = (silence[1] - silence[0]).days
        if days > period.months * 30 / 5 and days * daily > 4.6:  # by chance: under 1%
            text = (
                f"The {which} {period} looks partial: the {which} loss is dated {edge.day} {edge:%B %Y}, "
                f"{days:,} days from the window's edge. Counted as whole, it lowers every frequency; {remedy}."
            )
            findings.append(Finding("Partial period", text, Window(*silence)))
    return findings


def _stray_start(losses: Losses, window: Window, period: Period) -> list[Finding]:
    """A few first losses, years before the rest: mistyped dates, or events from before the register began."""
    dates = np.sort(losses.dates)
    few = min(len(dates) // 30, 10)
    gaps = np.diff(dates[: few + 1]).astype(int)
    if not few or gaps.max() < max(730, (dates[-1] - dates[few]).astype(int) / 5):
        return []
    early = int(gaps.argmax()) + 1
    start = Window.around(dates[early].item(), dates[early].item(), period).start
    text = (
        f"{counted(early, 'loss lies', 'losses lie')} years before the rest, the first in row "
        f"{losses.table['row'].iloc[int(losses.dates.argmin())]}. The empty years lower every frequency; "
        f"start the window in {start.year}."
    )
    return [Finding("Stray dates", text, Window(window.start, start - dt.timedelta(1)))] if start > window.start else []


def _future(losses: Losses) -> list[Finding]:
    today = dt.date.today()
    ahead = losses.table[losses.dates > np.datetime64(today)]
    if ahead.empty:
        return []
    text = (
        f"{counted(len(ahead), 'loss is', 'losses are')} dated in the future, the first in row {ahead['row'].iloc[0]}. "
        "Correct the dates, or end the window before them."
    )
    return [Finding("Future dates", text, Window(today, ahead["date"].max().date()))]


def _by_month(losses: Losses) -> tuple[list[Window], np.ndarray]:
    assert losses.span
    covered = Window.around(*losses.span, Period.MONTH)
    return covered.split(Period.MONTH), covered.tally(losses.dates, Period.MONTH)


def _gaps(losses: Losses) -> list[Finding]:
    """Runs of empty months that a steady flow would leave, anywhere in the history, less than once in a hundred."""
    months, counts = _by_month(losses)
    if len({months[i].start.month for i in np.flatnonzero(counts)}) == 1:  # dated by year only
        return []
    filled = np.flatnonzero(counts)
    findings = []
    for before, after in pairwise(filled):
        empty = int(after - before - 1)
        # The quieter side sets the pace, so that a slow start is not taken for a gap.
        pace = min(counts[max(0, before - 11) : before + 1].mean(), counts[after : after + 12].mean())
        if empty * pace > math.log(100 * len(months)):
            gap = Window(months[before + 1].start, months[after - 1].end)
            text = (
                f"No loss is recorded from {gap}, where about {number(empty * pace, 2)} would be expected. "
                "If reporting lapsed, or a date beside the gap is mistyped, the frequencies are too low."
            )
            findings.append(Finding("Gap", text, gap))
    return findings


def _breaks(losses: Losses) -> list[Finding]:
    """The likeliest single change in the monthly rate, if it is at least twofold and well beyond the noise."""
    months, counts = _by_month(losses)
    if len(months) < 24:
        return []
    cuts = np.arange(6, len(months) - 5)
    before = np.cumsum(counts)[cuts - 1] / cuts
    after = (counts.sum() - before * cuts) / (len(months) - cuts)
    # Month-to-month differences measure the noise without counting the break itself.
    noise = max(counts.mean(), float(np.mean(np.diff(counts) ** 2)) / 2)
    scores = np.abs(after - before) / np.sqrt(noise * (1 / cuts + 1 / (len(months) - cuts)))
    best = int(scores.argmax())
    if scores[best] < 4.5 or max(before[best], after[best]) < 2 * min(before[best], after[best]):
        return []
    month = months[cuts[best]]
    text = (
        f"Reporting changes around {month.start:%B %Y}, from {number(before[best], 2)} to {number(after[best], 2)} "
        "losses a month. If the way of collecting changed, keep the window to the part that reflects today."
    )
    return [Finding("Break", text, month)]


def _threshold(losses: Losses, currency: str) -> list[Finding]:
    """Sizes that start abruptly: a natural law thins out towards its smallest loss, and a truncated one does not."""
    if len(losses) < 30:
        return []
    logs = np.log(losses.amounts)
    lowest, decile, median = np.quantile(logs, [0, 0.1, 0.5])
    if median == lowest or decile - lowest > (0.3 if len(losses) >= 100 else 0.15) * (median - lowest):
        return []
    smallest = float(losses.amounts.min())
    step = 10.0 ** math.floor(math.log10(smallest)) / 2
    threshold = math.floor(smallest / step + 1e-9) * step
    text = (
        f"The losses start abruptly at about {money(threshold, currency)}: probably a collection threshold. "
        "State it when you fit the laws, so that they allow for the smaller losses that were never recorded."
    )
    return [Finding("Collection threshold", text, amount=threshold)]


def _dominance(losses: Losses, currency: str) -> list[Finding]:
    findings = []
    for name, cell in zip(short_names(losses.cells), losses.cells.values(), strict=True):
        shares = np.cumsum(np.sort(cell.amounts)[::-1][:3]) / cell.total
        few = int(np.searchsorted(shares, 0.5)) + 1
        if few <= 3 and len(cell) >= 20 * few:
            largest = round_money(float(cell.amounts.max()), currency)
            text = (
                f"{name}: {counted(few, 'loss makes', 'losses make')} up {percent(shares[few - 1], 0)} of its cost. "
                f"Check the largest, {largest}, in row {cell.table['row'].iloc[int(cell.amounts.argmax())]}."
            )
            findings.append(Finding("A few losses dominate", text))
    return findings
