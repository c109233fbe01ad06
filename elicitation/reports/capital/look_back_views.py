"""Last year's forecasts against what happened: sentences, tables and charts."""

import plotly.graph_objects as go

from elicitation.reports import figures
from elicitation.reports.figures import BLEND, figure, line, titled
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.study.results.next_year import LookBack
from elicitation.taxonomy import short_names
from elicitation.units import counted, percent

_VIEWS = {"historical": "History", "panel": "Experts", "blended": "Blend"}
# With fewer outcomes than this, the best weight is mostly luck.
_FEW_OUTCOMES = 20


def waiting_sentence(looked: LookBack) -> str:
    return (
        f"The forecasts of {looked.source} start on {looked.since}. Under Loss history, upload the losses since then, "
        "and let the window reach past that day."
    )


def verdict(looked: LookBack) -> str:
    held = sum([*one.forecasts.values()][-1].inside for one in looked.outcomes)
    found = f"From {looked.window}, {held} of {counted(len(looked.outcomes), 'risk')} ended inside the 90% forecast."
    if not (scores := looked.by_weight):
        return found
    best = min(scores, key=scores.__getitem__)
    few = " With so few outcomes, that is a hint and no proof." if len(looked.outcomes) < _FEW_OUTCOMES else ""
    return f"{found} A weight of {percent(best, 0)} on the experts would have forecast best.{few}"


def _names(looked: LookBack) -> list[str]:
    return short_names(one.cell.key for one in looked.outcomes)


def outcomes_table(looked: LookBack, currency: str) -> Table:
    rows = []
    for name, outcome in zip(_names(looked), looked.outcomes, strict=True):
        for i, (view, one) in enumerate(outcome.forecasts.items()):
            happened = ("", "") if i else (name, outcome.total)
            spread = map(four_digits, (one.low, one.median, one.high))
            rows.append((*happened, _VIEWS[view], *spread, one.percentile, one.score))
    columns = [Column("Risk"), amount("Outcome", currency), Column("Forecast")]
    columns += [amount(title, currency) for title in ("5%", "Median", "95%")]
    note = "The score is the CRPS of the logarithm of the total: lower is better, and hedging does not improve it."
    return Table(
        "Forecasts and outcomes",
        [*columns, Column("Outcome fell at", "percent"), Column("Score", "score")],
        rows,
        note=note,
    )


def records_table(looked: LookBack) -> Table:
    rows = [
        (looked.names[one.expert_id], one.period, f"{one.inside} of {one.forecasts}", one.score, one.historical)
        for one in sorted(looked.records, key=lambda one: one.expert_id)
    ]
    columns = [*map(Column, ("Expert", "Period", "Inside the 90% forecast")), Column("Mean score", "score")]
    return Table("Each expert's record", [*columns, Column("History's, on the same risks", "score")], rows)


def percentile_chart(looked: LookBack) -> go.Figure:
    order = figures.largest([one.total for one in looked.outcomes])
    names, traces = _names(looked), []
    for k, (view, title) in enumerate(_VIEWS.items()):
        found = [looked.outcomes[i].forecasts.get(view) for i in order]
        x = [one.percentile if one else None for one in found]
        traces.append(figures.dot_series(title, x, k - 1) | {"hovertemplate": "%{x:.0%}", "cliponaxis": False})
    axis = titled("Where the outcome fell in the forecast", range=[-0.02, 1.02], tickformat=".0%")
    rows = figures.named_rows([names[i] for i in order]) | {"showgrid": True}
    return figure(
        traces, axis, rows, figures.rows_height(len(order)), shapes=[figures.rule("x", x) for x in (0.05, 0.95)]
    )


def weight_chart(looked: LookBack) -> go.Figure:
    trace = line(looked.by_weight, looked.by_weight.values(), BLEND, mode="lines+markers")
    return figure([trace], titled("Experts' weight", tickformat=".0%"), titled("Mean score (lower is better)"), 300)
