"""Charts of capital, and of what management asks about it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.capital.analysis.allocation import Grouping
from elicitation.capital.analysis.cascade import AppetiteUse
from elicitation.capital.analysis.dissent import AnswerVars
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.what_if import Bridge, exceedance
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.capital.regulatory import APPROACHES, Approach
from elicitation.language import Phrase, joined, tr
from elicitation.reports import figures
from elicitation.reports.bars import Bar, Bars, leading
from elicitation.reports.capital.capital_tables import (
    TOTAL,
    cell_names,
    dependence_name,
    diversification_name,
    group_names,
)
from elicitation.reports.capital.panel_views import answered_names
from elicitation.reports.figures import (
    BLEND,
    EXPERTS,
    HISTORY,
    MOST_ROWS,
    NEUTRAL,
    WARNING,
    Series,
    figure,
    line,
    titled,
)
from elicitation.study.results.blending import Influence
from elicitation.units import percent, round_money

_SERIES = {View.HISTORICAL: Series.HISTORY, View.BLENDED: Series.BLEND}
_BRIDGE_STEPS = 9


def final_colour(result: CapitalResult) -> str:
    return BLEND if result.blended else HISTORY


def _signed(value: float) -> str:
    return joined(["+", round_money(value)], "") if value > 0 else round_money(value)


def var_chart(result: CapitalResult) -> go.Figure:
    series = {_SERIES[capital.view]: [cell.var for cell in capital.cells] for capital in result.capitals}
    return figures.dots(cell_names(result.model), series, Phrase("VaR"), result.model.currency)


def allocation_chart(result: CapitalResult, grouping: Grouping, rule: Rule, most: int = MOST_ROWS) -> Bars:
    shares, var = list(result.final.shares(rule, grouping).values()), result.final.var
    bars = [
        Bar(name, share * var, joined([round_money(share * var), percent(share)], " · "), final_colour(result))
        for name, share in leading(group_names(result, grouping), shares, most)
    ]
    return Bars(Phrase("Allocated capital"), result.model.currency, bars)


def bridge_chart(bridge: Bridge, model: Model, most: int = _BRIDGE_STEPS) -> Bars:
    steps = leading(cell_names(model), [step.change for step in bridge.steps], most)
    steps.sort(key=lambda step: step[1] < 0)  # rises first, so that no bar dips below 0
    if not model.adds_up:
        steps.append((diversification_name(model), bridge.diversification))
    bars = [Bar(Phrase("History"), bridge.historical, round_money(bridge.historical), HISTORY)]
    for name, move in steps:
        bars.append(Bar(name, move, _signed(move), EXPERTS, bars[-1].start + bars[-1].value))
    return Bars(
        Phrase("VaR"), model.currency, [*bars, Bar(Phrase("Blend"), bridge.blended, round_money(bridge.blended), BLEND)]
    )


def curve_chart(curve: Mapping[float, float], weight: float, var: float, result: CapitalResult) -> go.Figure:
    traces = [
        line(curve, curve.values(), BLEND, Phrase("Blend"), hovertemplate="%{x:.0%}: %{y:,.0f}"),
        line((0, 1), [result.historical.var] * 2, HISTORY, Phrase("History alone"), hoverinfo="skip"),
        line(
            [weight],
            [var],
            EXPERTS,
            Phrase("What if"),
            mode="markers",
            marker={"color": EXPERTS, "size": 16},
            cliponaxis=False,
        ),
    ]
    x = titled(Phrase("Experts' weight"), tickformat=".0%", range=[0, 1])
    return figure(traces, x, titled(Phrase("VaR"), result.model.currency, rangemode="tozero"), 360)


def exceedance_chart(result: CapitalResult) -> go.Figure:
    model, years = result.model, np.geomspace(2, 10_000, 100)
    traces = []
    hover = tr("1 in {years}: {loss}", years="%{x:,.0f}", loss="%{y:,.0f}")
    for view in result.views:
        losses = [loss or None for loss in exceedance(model, view, years)]
        traces.append(line(years, losses, _SERIES[view].colour, _SERIES[view].label, hovertemplate=hover))
    y = figures.log_axis(Phrase("Yearly loss"), model.currency, (loss for trace in traces for loss in trace["y"]))
    x = titled(
        Phrase("Exceeded once in so many years"), type="log", tickvals=[2, 10, 100, 1_000, 10_000], tickformat=","
    )
    return figure(traces, x, y, 360, shapes=[figures.rule("x", 1 / (1 - model.level))])


def appetite_chart(use: AppetiteUse, model: Model, most: int = MOST_ROWS) -> Bars:
    """The use of what is allowed: the total, then the lines and risks that use most."""
    lines = [(one.name, one) for one in use.business_lines if len(use.business_lines) > 1]
    named = [*lines, *zip(cell_names(model), use.cells, strict=False)]
    shown = [named[i] for i in sorted(figures.largest([round(one.use, 9) for _, one in named], most - 1))]
    bars = [
        Bar(name, one.use, Phrase("{use} · breach", use=percent(one.use, 0)), WARNING)
        if one.breach
        else Bar(name, one.use, percent(one.use, 0), BLEND)
        for name, one in [(TOTAL, use.total), *shown]
    ]
    return Bars(Phrase("Use of what is allowed"), "", bars, shares=True, mark=1.0)


def regulatory_chart(approaches: Mapping[str, Approach], result: CapitalResult) -> Bars:
    rows: list[tuple[str, float, str]] = [(Phrase("This model"), result.final.var, final_colour(result))]
    rows += [(APPROACHES[name], one.capital, NEUTRAL) for name, one in approaches.items() if one.capital is not None]
    return amounts_chart(Phrase("Capital"), result, rows)


def amounts_chart(title: str, result: CapitalResult, rows: Sequence[tuple[str, float, str]]) -> Bars:
    """A bar for each name, amount and colour. An infinite amount has none."""
    bars = [Bar(name, value, round_money(value), colour) for name, value, colour in rows if math.isfinite(value)]
    return Bars(title, result.model.currency, bars)


def influence_chart(influences: Sequence[Influence], currency: str) -> Bars:
    shown = [influences[i] for i in figures.largest([one.change for one in influences])]
    bars = [Bar(one.expert, one.change, _signed(one.change), EXPERTS) for one in shown]
    return Bars(Phrase("Change in VaR without this expert"), currency, bars)


def diversification_chart(totals: Sequence[tuple[Dependence, Measures]], result: CapitalResult) -> Bars:
    rows = [
        (dependence_name(kind), total.var, final_colour(result) if kind == result.model.dependence else NEUTRAL)
        for kind, total in totals
    ]
    return amounts_chart(Phrase("Total VaR"), result, rows)


def width_chart(result: CapitalResult, most: int = 8) -> Bars:
    """The risks that make the total's interval wide."""
    shares = result.final.width_shares
    bars = [
        Bar(name, share, percent(share, 0), NEUTRAL) for name, share in leading(cell_names(result.model), shares, most)
    ]
    return Bars(Phrase("Share of the total's width"), "", bars, shares=True)


def dissent_chart(found: Sequence[AnswerVars], model: Model) -> go.Figure:
    """Equal answers lie a little apart, so that each shows."""
    x = [var or None for one in found for var in one.vars]
    y = [row + 0.5 * ((k + 0.5) / len(one.vars) - 0.5) for row, one in enumerate(found) for k in range(len(one.vars))]
    marker = {"color": EXPERTS, "size": 9, "symbol": "diamond"}
    traces = [
        figures.dot_series(Series.BLEND, [one.var or None for one in found], 0),
        figures.line(
            x, y, EXPERTS, Phrase("One expert's view"), mode="markers", marker=marker, hovertemplate="%{x:,.0f}"
        ),
    ]
    rows = figures.named_rows(answered_names(found, model)) | {"showgrid": True}
    return figures.figure(
        traces, figures.log_axis(Phrase("VaR"), model.currency, x), rows, figures.rows_height(len(found))
    )
