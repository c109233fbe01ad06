"""Charts of capital, and of what management asks about it."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.capital.allocation import Grouping, Rule
from elicitation.capital.appetite import Use
from elicitation.capital.dependence import Dependence
from elicitation.capital.engine import Risk
from elicitation.capital.model import Model
from elicitation.capital.regulatory import APPROACHES, Approach
from elicitation.capital.result import CapitalResult
from elicitation.capital.what_if import Bridge, exceedance
from elicitation.reports import figures
from elicitation.reports.capital_tables import cell_names, dependence_name, group_names
from elicitation.reports.figures import BLEND, COLOURS, EXPERTS, HISTORY, NEUTRAL, WARNING, bars, figure, line, titled
from elicitation.study.blending import Influence
from elicitation.units import percent, round_money

_VIEW_NAMES = {"historical": "History", "blended": "Blend"}
_BRIDGE_STEPS = 8


def _final_colour(result: CapitalResult) -> str:
    return BLEND if result.blended else HISTORY


def _signed(value: float) -> str:
    return ("+" if value > 0 else "") + round_money(value)


def var_chart(result: CapitalResult) -> go.Figure:
    series = {_VIEW_NAMES[name]: [cell.var for cell in view.cells] for name, view in result.views.items()}
    return figures.dots(cell_names(result.model), series, "VaR", result.model.currency)


def allocation_chart(result: CapitalResult, grouping: Grouping, rule: Rule) -> go.Figure:
    names, shares = group_names(result, grouping), list(result.final.shares(rule, grouping).values())
    order = figures.largest(shares)
    amounts = [shares[i] * result.final.var for i in order]
    labels = [f"{round_money(amount)} · {percent(shares[i])}" for i, amount in zip(order, amounts, strict=True)]
    x = titled("Allocated capital", result.model.currency)
    return bars([names[i] for i in order], amounts, labels, _final_colour(result), x)


def bridge_chart(bridge: Bridge, model: Model) -> go.Figure:
    changes = [step.frequency + step.severity for step in bridge.steps]
    order, names = figures.largest(changes)[:_BRIDGE_STEPS], cell_names(model)
    steps = [(names[i], changes[i]) for i in order]
    if len(changes) > len(order):
        steps.append((f"{len(changes) - len(order)} others", sum(changes) - sum(value for _, value in steps)))
    if model.dependence.kind != "sum":
        steps.append(("Diversification", bridge.diversification))
    moves = [value for _, value in steps]
    starts = bridge.historical + np.cumsum([0, *moves[:-1]])
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(steps) + 2)),
        "x": [bridge.historical, *moves, bridge.blended],
        "base": [0, *starts, 0],
        "text": [round_money(bridge.historical), *map(_signed, moves), round_money(bridge.blended)],
        "textposition": ["auto", *["outside"] * len(steps), "auto"],
        "marker": {"color": [HISTORY, *[EXPERTS] * len(steps), BLEND]},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    x = titled("VaR", model.currency, range=[0, 1.25 * max(*starts, bridge.blended) or 1])
    rows = figures.named_rows(["History", *(name for name, _ in steps), "Blend"])
    return figure([trace], x, rows, figures.rows_height(len(steps) + 2))


def curve_chart(curve: Mapping[float, float], weight: float, var: float, result: CapitalResult) -> go.Figure:
    traces = [
        line(curve, curve.values(), BLEND, "Blend", hovertemplate="%{x:.0%}: %{y:,.0f}"),
        line((0, 1), [result.historical.var] * 2, HISTORY, "History alone", hoverinfo="skip"),
        line(
            [weight], [var], EXPERTS, "What if", mode="markers", marker={"color": EXPERTS, "size": 16}, cliponaxis=False
        ),
    ]
    x = titled("Experts' weight", tickformat=".0%", range=[0, 1])
    return figure(traces, x, titled("VaR", result.model.currency, rangemode="tozero"), 360)


def exceedance_chart(result: CapitalResult) -> go.Figure:
    model, years = result.model, np.geomspace(2, 10_000, 100)
    traces = []
    for name, title in _VIEW_NAMES.items():
        if name in result.views:
            losses = [loss or None for loss in exceedance(model, name == "blended", years)]
            traces.append(line(years, losses, COLOURS[title], title, hovertemplate="1 in %{x:,.0f}: %{y:,.0f}"))
    y = figures.log_axis("Yearly loss", model.currency, (loss for trace in traces for loss in trace["y"]))
    x = titled("Exceeded once in so many years", type="log", tickvals=[2, 10, 100, 1_000, 10_000], tickformat=",")
    return figure(traces, x, y, 360, shapes=[figures.rule("x", 1 / (1 - model.level))])


def appetite_chart(uses: Sequence[Use], names: Sequence[str]) -> go.Figure:
    order = sorted(figures.largest([one.use for one in uses]))
    shown = [uses[i] for i in order]
    labels = [percent(one.use, 0) + (" · breach" if one.breach else "") for one in shown]
    x = titled("Use of what is allowed", tickformat=".0%", range=[0, 1.15 * max(1, *(one.use for one in shown))])
    colours = [WARNING if one.breach else BLEND for one in shown]
    chart = bars([names[i] for i in order], [one.use for one in shown], labels, colours, x)
    return chart.update_layout(shapes=[figures.rule("x", 1)])


def regulatory_chart(approaches: Mapping[str, Approach], result: CapitalResult) -> go.Figure:
    known = {APPROACHES[name]: one.capital for name, one in approaches.items() if one.capital is not None}
    values = [result.final.var, *known.values()]
    colours = [_final_colour(result), *[NEUTRAL] * len(known)]
    return bars(
        ["This model", *known], values, [*map(round_money, values)], colours, titled("Capital", result.model.currency)
    )


def influence_chart(influences: Sequence[Influence], currency: str) -> go.Figure:
    shown = [influences[i] for i in figures.largest([one.change for one in influences])]
    changes = [one.change for one in shown]
    x = titled("Change in VaR without this expert", currency)
    return bars([one.expert for one in shown], changes, [*map(_signed, changes)], EXPERTS, x)


def diversification_chart(totals: Sequence[tuple[Dependence, Risk]], result: CapitalResult) -> go.Figure:
    values = [capital.var for _, capital in totals]
    colours = [_final_colour(result) if kind == result.model.dependence else NEUTRAL for kind, _ in totals]
    names = [dependence_name(kind) for kind, _ in totals]
    return bars(names, values, [*map(round_money, values)], colours, titled("Total VaR", result.model.currency))
