"""A simulated sample as a small histogram in plain HTML. Plotly would cost a phone megabytes, and seconds."""

import html
import math

import numpy as np

from elicitation.distributions import Array
from elicitation.panel.review import SampleKind
from elicitation.reports.losses.loss_charts import bin_shares
from elicitation.units import Period, number, round_money

_MOST_TICKS = 4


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
    low, high = scale(edges[[0, -1]])
    bars = "".join(f'<i style="height: {share / shares.max():.1%}"></i>' for share in shares)
    marks = "".join(
        f'<span style="left: {(scale(x) - low) / (high - low):.1%}">{number(x) if counts else round_money(x)}</span>'
        for x in _ticks(edges[0], edges[-1], log, counts)
    )
    subject = "One loss" if kind is SampleKind.SINGLE_LOSSES else "A year's total"
    title = html.escape(f"Events in a {period}" if counts else f"{subject} ({currency}{', log scale' * bool(log)})")
    return (
        f'<div class="sample" role="img" aria-label="Histogram: {title}"><div>{bars}</div><p>{marks}</p>{title}</div>'
    )
