"""An expert's ranges in words and as curves, and a panel's curves with their pool."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.distributions import FREQUENCIES, Array
from elicitation.panel.curves import MISFIT, Curve, Ranges
from elicitation.reports.figures import EXPERTS, NEUTRAL, figure, line, log_axis, titled
from elicitation.units import Period, number, percent, round_money


def rate_sentence(curve: Curve, period: Period) -> str:
    low, high = (number(x, 2) for x in curve.severity.isf([0.95, 0.05]))
    return (
        f"Your curve averages {number(curve.severity.mean, 3)} events per {period}; nine times in ten, {low} to {high}."
    )


def loss_sentence(curve: Curve, currency: str) -> str:
    middle, high, extreme = (round_money(x, currency) for x in curve.severity.isf([0.5, 0.1, 0.001]))
    return (
        f"Half of the losses are below {middle}, one in ten is above {high}, and one in a thousand above {extreme}. "
        f"The average is {round_money(curve.severity.mean, currency)}."
    )


def misfit_warnings(curve: Curve) -> list[str]:
    if curve.misfit <= MISFIT:
        return []
    return [
        f"No smooth curve of this form goes through all these figures: it misses one by {percent(curve.misfit, 0)}. "
        "Check that it still says what you mean, or change a figure or the form."
    ]


def ranges_remark(ranges: Ranges | None) -> str:
    """What an expert stated, with their own forms of law."""

    def stated(curve: Curve) -> str:
        given = curve.stated
        values = " / ".join(map(number, given.values))
        if given.chips:
            return f"chips {' / '.join(map(str, given.chips))} between {values}"
        return f"{values} at {' / '.join(percent(level, 0) for level in given.levels)}"

    parts = []
    if ranges and ranges.rate:
        parts.append(f"Events: {stated(ranges.rate)}, {FREQUENCIES[ranges.count_law].title}.")
    if ranges and ranges.loss:
        parts.append(f"Single loss: {stated(ranges.loss)}, {ranges.loss.severity.law.title}.")
    return " ".join(parts)


def curves_chart(curves: Sequence[Curve], title: str, currency: str = "") -> go.Figure:
    """One curve, or several with their equal-weight linear pool."""
    ends = np.array([curve.severity.isf([0.99, 0.005]) for curve in curves])
    high = ends.max()
    low = max(ends.min(), high * 1e-8)
    log = high > 30 * low
    edges = (np.geomspace if log else np.linspace)(low, high, 161)
    x = (edges[1:] + edges[:-1]) / 2
    heights: Array = np.array(
        [
            -np.diff(curve.severity.law.sf(edges)) / curve.severity.share_from(curve.severity.threshold)
            for curve in curves
        ]
    )
    heights *= [(x >= curve.severity.threshold) & (x <= (curve.severity.cap or high)) for curve in curves]
    thin = {"line": {"color": NEUTRAL, "width": 1}, "hoverinfo": "skip"}
    several = len(curves) > 1
    traces = [line(x, y, NEUTRAL, None if i else "Each expert", **thin) for i, y in enumerate(heights) if several]
    traces.append(line(x, heights.mean(axis=0), EXPERTS, "Their pool", fill="tozeroy", hoverinfo="skip"))
    axis = log_axis(title, currency, (low, high)) if log else titled(title, currency)
    return figure(traces, axis, {"visible": False}, 260 if several else 170)
