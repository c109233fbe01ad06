"""A simulated sample as a small histogram in plain HTML. Plotly would cost a phone megabytes, and seconds."""

import html
import math

import numpy as np

from elicitation.distributions import Array
from elicitation.language import Phrase, tr, word
from elicitation.panel.review import SampleKind
from elicitation.reports.losses.loss_charts import bin_shares
from elicitation.units import Period, number, round_money

_MOST_TICKS = 4
_EVENTS_IN = {
    Period.YEAR: Phrase("Events in a year"),
    Period.HALF_YEAR: Phrase("Events in a half-year"),
    Period.QUARTER: Phrase("Events in a quarter"),
    Period.MONTH: Phrase("Events in a month"),
}


def _ticks(low: float, high: float, log: bool, whole: bool) -> list[float]:
    """Powers of ten, or multiples of a round step."""
    if log:
        powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
        return [10.0**power for power in powers[:: math.ceil(len(powers) / _MOST_TICKS) or 1]]
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = max(next(unit * k for k in (1, 2, 5, 10) if unit * k * _MOST_TICKS >= high - low), whole)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def sample_picture(kind: SampleKind, values: Array, period: Period, currency: str) -> str:
    """Years with no loss are left off a log axis; the sentence beside the picture gives their share."""
    positive, counts = values[values > 0], kind is SampleKind.COUNTS
    log = not counts and len(positive) > 0 and positive.max() > 20 * positive.min()
    edges, shares = bin_shares(positive if log else values, log)
    scale = np.log if log else np.asarray
    shown = number if counts else round_money
    low, high = scale(edges[[0, -1]])
    bars = "".join(f'<i style="height: {share / shares.max():.1%}"></i>' for share in shares)
    marks = "".join(
        f'<span style="left: {(scale(x) - low) / (high - low):.1%}">{word(shown(x))}</span>'
        for x in _ticks(edges[0], edges[-1], log, counts)
    )
    title = _EVENTS_IN[period] if counts else _amounts_title(kind, currency, bool(log))
    label = html.escape(tr("Histogram: {title}", title=title))
    body = f"<div>{bars}</div><p>{marks}</p>{html.escape(word(title))}"
    return f'<div class="sample" role="img" aria-label="{label}">{body}</div>'


def _amounts_title(kind: SampleKind, currency: str, log: bool) -> str:
    subject = tr("One loss") if kind is SampleKind.SINGLE_LOSSES else tr("A year's total")
    if log:
        return tr("{subject} ({currency}, log scale)", subject=subject, currency=currency)
    return tr("{label} ({currency})", label=subject, currency=currency)
