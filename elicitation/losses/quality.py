"""What a careful reader would notice about a loss history, in words."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message, Plural, month
from elicitation.losses.finding import QualityFinding
from elicitation.losses.loss_table import Losses
from elicitation.losses.partial_ends import partial_ends, stray_dates
from elicitation.losses.reader import LossFile
from elicitation.losses.window import Window, choose_window
from elicitation.taxonomy import short_names
from elicitation.units import Period, money, number, percent, round_money

# A silent end that is a smaller share of the window than this moves no frequency much.
_LONG_SILENCE = 0.05


def assess(losses: Losses, window: Window | None, period: Period, currency: str = "") -> list[QualityFinding]:
    """Look for what would mislead a fit: odd dates, gaps, breaks, a collection threshold and dominant losses."""
    findings = []
    inside = losses.within(window)
    if window and losses.span:
        findings += _future(losses) + partial_ends(losses, window, period)
        if inside.span:
            findings += _gaps(inside) + _breaks(inside)
    return findings + _threshold(inside, currency) + _dominance(inside, currency)


def broken_stretches(losses: Losses, window: Window, period: Period, exposure: Array) -> list[QualityFinding]:
    """What makes the window a poor measure of time: stray dates, a silent end, a gap or a break.

    `exposure` is the firm's size in each of its months. Stray dates come alone, since they also look like all the rest.
    """
    inside = losses.within(window)
    if inside.span is None:
        return []
    if strays := stray_dates(inside, window, period):
        return strays
    silent = [one for one in partial_ends(losses, window, period) if one.during and _is_long(one.during, window)]
    first = Window(window.start, inside.span[0]).months - 1
    return _future(inside) + silent + _gaps(inside) + _breaks(inside, exposure[first:])


def _is_long(silence: Window, window: Window) -> bool:
    return (silence.end - silence.start) >= _LONG_SILENCE * (window.end - window.start)


@dataclass(frozen=True)
class AssessedFile:
    """A file as it was read, with what stands out in it over whole calendar years."""

    file: LossFile
    findings: list[QualityFinding]

    @classmethod
    def of(cls, file: LossFile) -> Self:
        window = choose_window(file.losses.span, Period.YEAR)
        return cls(file, assess(file.losses, window, Period.YEAR, file.currency or ""))

    def to_dict(self) -> dict[str, Any]:
        return self.file.to_dict() | {"quality": [{"kind": one.kind, "text": one.text} for one in self.findings]}


def window_warnings(losses: Losses, window: Window | None, period: Period) -> list[str]:
    """What anyone who fits these losses over this window should know."""
    if window is None:
        return [
            Message(
                "undated-no-frequency",
                "The losses have no dates, so no frequency was fitted. Give the window's start and end for one.",
            )
        ]
    outside = len(losses) - len(losses.within(window))
    if outside == len(losses):
        raise InputError(
            Message(
                "window-holds-no-loss", "No loss lies in the window, {window}. Check its start and end.", window=window
            )
        )
    warnings: list[str] = [finding.text for finding in partial_ends(losses, window, period)]
    if outside:
        warnings.append(
            Plural(
                "losses-outside-window",
                "{count:,} loss lies outside the window, {window}.",
                "{count:,} losses lie outside the window, {window}.",
                count=outside,
                window=window,
            )
        )
    return warnings


def _future(losses: Losses) -> list[QualityFinding]:
    today = dt.date.today()
    ahead = losses.table[losses.dates > np.datetime64(today)]
    if ahead.empty:
        return []
    text = Plural(
        "losses-in-future",
        "{count:,} loss is dated in the future, the first in row {row}. "
        "Correct the dates, or end the window before them.",
        "{count:,} losses are dated in the future, the first in row {row}. "
        "Correct the dates, or end the window before them.",
        count=len(ahead),
        row=ahead["row"].iloc[0],
    )
    return [
        QualityFinding(Message("quality-future-dates", "Future dates"), text, Window(today, ahead["date"].max().date()))
    ]


def _by_month(losses: Losses) -> tuple[list[Window], np.ndarray]:
    assert losses.span
    covered = Window.around(*losses.span, Period.MONTH)
    return covered.split(Period.MONTH), covered.tally(losses.dates, Period.MONTH)


def _gaps(losses: Losses) -> list[QualityFinding]:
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
            text = Message(
                "reporting-gap",
                "No loss is recorded from {window}, where about {expected} would be expected. "
                "If reporting lapsed, or a date beside the gap is mistyped, the frequencies are too low.",
                window=gap,
                expected=number(empty * pace, 2),
            )
            findings.append(QualityFinding(Message("quality-gap", "Gap"), text, gap))
    return findings


def _breaks(losses: Losses, exposure: Array | None = None) -> list[QualityFinding]:
    """The likeliest single change in the monthly rate, if it is at least twofold and well beyond the noise."""
    months, counts = _by_month(losses)
    if len(months) < 24:
        return []
    if exposure is not None:  # growth that the exposure explains is no break
        counts = counts / exposure[: len(months)] * exposure[: len(months)].mean()
    cuts = np.arange(6, len(months) - 5)
    before = np.cumsum(counts)[cuts - 1] / cuts
    after = (counts.sum() - before * cuts) / (len(months) - cuts)
    # Month-to-month differences measure the noise without counting the break itself.
    noise = max(counts.mean(), float(np.mean(np.diff(counts) ** 2)) / 2)
    scores = np.abs(after - before) / np.sqrt(noise * (1 / cuts + 1 / (len(months) - cuts)))
    best = int(scores.argmax())
    if scores[best] < 4.5 or max(before[best], after[best]) < 2 * min(before[best], after[best]):
        return []
    turn = months[cuts[best]]
    text = Plural(
        "reporting-break",
        "Reporting changes around {month}, from {before} to {after} losses a month. "
        "If the way of collecting changed, keep the window to the part that reflects today.",
        "Reporting changes around {month}, from {before} to {after} losses a month. "
        "If the way of collecting changed, keep the window to the part that reflects today.",
        count=float(f"{after[best]:.2g}"),
        month=month(turn.start),
        before=number(before[best], 2),
        after=number(after[best], 2),
    )
    return [QualityFinding(Message("quality-break", "Break"), text, turn)]


def _threshold(losses: Losses, currency: str) -> list[QualityFinding]:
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
    text = Message(
        "losses-start-abruptly",
        "The losses start abruptly at about {amount}: probably a collection threshold. "
        "State it when you fit the laws, so that they allow for the smaller losses that were never recorded.",
        amount=money(threshold, currency),
    )
    return [QualityFinding(Message("quality-collection-threshold", "Collection threshold"), text, amount=threshold)]


def _dominance(losses: Losses, currency: str) -> list[QualityFinding]:
    findings = []
    for name, cell in zip(short_names(losses.cells), losses.cells.values(), strict=True):
        shares = np.cumsum(np.sort(cell.amounts)[::-1][:3]) / cell.total
        few = int(np.searchsorted(shares, 0.5)) + 1
        if few <= 3 and len(cell) >= 20 * few:
            text = Plural(
                "few-losses-dominate",
                "{risk}: {count:,} loss makes up {share} of its cost. Check the largest, {largest}, in row {row}.",
                "{risk}: {count:,} losses make up {share} of its cost. Check the largest, {largest}, in row {row}.",
                count=few,
                risk=name,
                share=percent(shares[few - 1], 0),
                largest=round_money(float(cell.amounts.max()), currency),
                row=cell.table["row"].iloc[int(cell.amounts.argmax())],
            )
            findings.append(QualityFinding(Message("quality-dominance", "A few losses dominate"), text))
    return findings
