"""Charts of the rounds' convergence and of the blend."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.capital.model.blend import Belief, BeliefUpdate, blend
from elicitation.capital.model.cells import Model
from elicitation.distributions.gamma import Gamma
from elicitation.language import tr
from elicitation.panel.delphi import Quartiles
from elicitation.reports import figures
from elicitation.reports.figures import BLEND, EXPERTS, HISTORY, figure, line, log_axis, titled
from elicitation.study.delphi.boards import CellRounds
from elicitation.taxonomy import short_names
from elicitation.units import Period


def frequency_convergence(rounds: CellRounds, period: Period) -> go.Figure:
    counts = [(one.round_number, one.feedback.frequency) for one in rounds.anonymous]
    return _convergence(counts, rounds.past[0], tr("Events per {period}", period=period))


def loss_convergence(rounds: CellRounds, currency: str) -> go.Figure:
    losses = [(one.round_number, one.feedback.annual_loss) for one in rounds.anonymous]
    return _convergence(losses, rounds.past[1], tr("Mean annual loss"), currency)


def _convergence(
    rounds: Sequence[tuple[int, Quartiles]], history: float | None, title: str, currency: str = ""
) -> go.Figure:
    """The median and the middle half of the answers, round by round."""
    names = [tr("Round {number}", number=number) for number, _ in rounds]
    reach = {
        "array": [quartiles.upper - quartiles.median for _, quartiles in rounds],
        "arrayminus": [quartiles.median - quartiles.lower for _, quartiles in rounds],
    }
    medians = [quartiles.median for _, quartiles in rounds]
    panel = line(names, medians, EXPERTS, tr("Median and middle half"), mode="lines+markers", marker={"size": 10})
    traces = [panel | {"error_y": reach | {"thickness": 2.5, "width": 10}}]
    if history is not None:
        traces.append(line(names, [history] * len(names), HISTORY, tr("History"), mode="lines+markers"))
    return figure(traces, {"type": "category"}, titled(title, currency, rangemode="tozero"), 290)


def blend_chart(model: Model) -> go.Figure:
    series: dict[figures.Series, list[float | None]] = {
        figures.Series.HISTORY: [cell.mean_annual_loss for cell in model.cells],
        figures.Series.EXPERTS: [
            cell.judgement.estimate.mean_annual_loss if cell.judgement else None for cell in model.cells
        ],
        figures.Series.BLEND: [blend(cell).mean_annual_loss for cell in model.cells],
    }
    return figures.dots(short_names(cell.key for cell in model.cells), series, tr("Mean annual loss"), model.currency)


def _beliefs(update: BeliefUpdate) -> list[tuple[Belief, str, str]]:
    named = ((update.prior, EXPERTS, tr("Experts (prior)")), (update.data, HISTORY, tr("History (data)")))
    return [one for one in (*named, (update.posterior, BLEND, tr("Blend (posterior)"))) if math.isfinite(one[0].sd)]


def belief_curves(update: BeliefUpdate, gamma: bool) -> list[tuple[str, str, list[float], list[float]]]:
    """Each density with its name and colour, scaled to a peak of 1. A certain value is a spike."""
    curves = []
    for belief, colour, name in _beliefs(update):
        if belief.sd == 0:
            x, y = np.full(2, belief.mean), np.array([0.0, 1.0])
        elif gamma:
            law = Gamma((belief.mean / belief.sd) ** 2, belief.sd**2 / belief.mean)
            edges = np.linspace(float(law.isf(1 - 1e-4)), float(law.isf(1e-4)), 121)
            x, y = (edges[1:] + edges[:-1]) / 2, -np.diff(law.sf(edges))
        else:
            z = np.linspace(-3.8, 3.8, 121)
            x, y = belief.mean + belief.sd * z, np.exp(-z * z / 2)
        curves.append((name, colour, (x if gamma else np.exp(np.clip(x, -600, 600))).tolist(), (y / y.max()).tolist()))
    return curves


def _curves(update: BeliefUpdate, gamma: bool) -> list[figures.Trace]:
    curves = belief_curves(update, gamma)
    return [line(x, y, colour, name, fill="tozeroy", hoverinfo="skip") for name, colour, x, y in curves]


def frequency_beliefs(update: BeliefUpdate, period: Period) -> go.Figure:
    return figure(
        _curves(update, gamma=True), titled(tr("Mean events per {period}", period=period)), {"visible": False}, 270
    )


def severity_beliefs(update: BeliefUpdate, currency: str, threshold: float = 0.0) -> go.Figure:
    traces = _curves(update, gamma=False)
    title = tr("Median excess over the threshold") if threshold else tr("Median single loss")
    x = log_axis(title, currency, (value for trace in traces for value in trace["x"]))
    return figure(traces, x, {"visible": False}, 270)
