"""A simulated sample as a small histogram in plain HTML. Plotly would cost a phone megabytes, and seconds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elicitation.distributions import Array
from elicitation.language import Phrase, tr
from elicitation.panel.strikes import SampleKind
from elicitation.reports.escaping import html_text
from elicitation.reports.losses.loss_charts import bin_shares
from elicitation.units import Period, number, round_money

_MOST_TICKS = 4
_EVENTS_IN = {
    Period.YEAR: Phrase("Events in a year"),
    Period.HALF_YEAR: Phrase("Events in a half-year"),
    Period.QUARTER: Phrase("Events in a quarter"),
    Period.MONTH: Phrase("Events in a month"),
}


def round_ticks(low: float, high: float, log: bool, whole: bool) -> list[float]:
    """Powers of ten, with three times each over a short span, or multiples of a round step."""
    if log:
        powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
        found = [digit * 10.0**power for power in powers for digit in ((1,) if high > 150 * low else (1, 3))]
        found = [x for x in found if low <= x <= high]
        return found[:: math.ceil(len(found) / _MOST_TICKS) or 1]
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = max(next(unit * k for k in (1, 2, 5, 10) if unit * k * _MOST_TICKS >= high - low), whole)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Picture(NamedTuple):
    """`stops` are round values on its axis, each after its place from 0 to 1."""

    html: str
    stops: list[tuple[float, float]]


def sample_picture(
    kind: SampleKind, values: Array, real: Sequence[tuple[float, str]], period: Period, currency: str
) -> Picture:
    """`real` has what really happened, each value with its name. The largest is named on the picture.

    Years with no loss are left off a log axis; the sentence beside the picture gives their share.
    """
    counts, every = kind is SampleKind.COUNTS, np.append(values, [value for value, _ in real])
    positive = every[every > 0]
    log = not counts and len(positive) > 0 and positive.max() > 20 * positive.min()
    edges = bin_shares(positive if log else every, log)[0]
    heights = np.histogram(values, edges)[0]
    scale = np.log if log else np.asarray
    low, high = scale(edges[[0, -1]])

    def at(value: float) -> float:
        return float((scale(value) - low) / (high - low))

    shown = number if counts else round_money
    bars = "".join(f'<i style="height: {height / max(heights.max(), 1):.1%}"></i>' for height in heights)
    ticks = "".join(
        f'<span style="left: {at(x):.1%}">{html_text(shown(x))}</span>'
        for x in round_ticks(edges[0], edges[-1], log, counts)
    )
    marked = sorted(one for one in real if one[0] or not log)
    dots = "".join(f'<b style="left: {at(x):.1%}" title="{html_text(name)}"></b>' for x, name in marked)
    dots += "".join(f'<em style="left: {min(at(x), 0.95):.1%}">{html_text(name)}</em>' for x, name in marked[-1:])
    title = _EVENTS_IN[period] if counts else _amounts_title(kind, currency, bool(log))
    label = html_text(tr("Histogram: {title}", title=title))
    return Picture(
        f'<div class="bars" role="img" aria-label="{label}">{bars}{dots}</div><p class="ticks">{ticks}</p>',
        [(at(x), x) for x in _stops(edges[0], edges[-1], bool(log), counts)],
    )


def _stops(low: float, high: float, log: bool, whole: bool) -> list[float]:
    if log:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        found = [float(f"{digits}e{power}") for power in powers for digits in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)]
    else:
        step = max(10.0 ** math.floor(math.log10((high - low) / 12)), whole)
        found = [float(f"{step * i:.12g}") for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [x for x in found if max(low, 0) <= x <= high]


def _amounts_title(kind: SampleKind, currency: str, log: bool) -> str:
    subject = tr("One loss") if kind is SampleKind.SINGLE_LOSSES else tr("A year's total")
    if log:
        return tr("{subject} ({currency}, log scale)", subject=subject, currency=currency)
    return tr("{label} ({currency})", label=subject, currency=currency)
