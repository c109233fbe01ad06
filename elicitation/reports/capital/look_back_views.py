"""Last year's forecasts against what happened: sentences, tables and charts."""

import plotly.graph_objects as go

from elicitation.language import Message, Phrase, sentences, tr, tr_plural
from elicitation.reports import figures
from elicitation.reports.figures import BLEND, Series, figure, line, titled
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.study.results.next_year import LookBack
from elicitation.taxonomy import short_names
from elicitation.units import percent

_VIEWS = {"historical": Series.HISTORY, "panel": Series.EXPERTS, "blended": Series.BLEND}
# With fewer outcomes than this, the best weight is mostly luck.
_FEW_OUTCOMES = 20


def waiting_sentence(looked: LookBack) -> str:
    """Why there is nothing to look back at yet, and what to do. It also serves as a refusal."""
    return Message(
        "look-back-waiting",
        "The forecasts of {source} start on {since}. Under Loss history, upload the losses since then, "
        "and let the window reach past that day.",
        source=looked.source,
        since=looked.since,
    )


def verdict(looked: LookBack) -> str:
    """How many forecasts held, and which weight would have done best."""
    found = tr_plural(
        "From {window}, {held} of {count:,} risk ended inside the 90% forecast.",
        "From {window}, {held} of {count:,} risks ended inside the 90% forecast.",
        count=len(looked.outcomes),
        window=looked.window,
        held=sum(one.inside for one in looked.outcomes),
    )
    if not (scores := looked.by_weight):
        return found
    best = percent(min(scores, key=scores.__getitem__), 0)
    return sentences(
        found,
        tr("A weight of {weight} on the experts would have forecast best.", weight=best),
        tr("With so few outcomes, that is a hint and no proof.") if len(looked.outcomes) < _FEW_OUTCOMES else None,
    )


def _names(looked: LookBack) -> list[str]:
    return short_names(one.cell.key for one in looked.outcomes)


def outcomes_table(looked: LookBack, currency: str) -> Table:
    rows = []
    for name, outcome in zip(_names(looked), looked.outcomes, strict=True):
        for i, (view, one) in enumerate(outcome.forecasts.items()):
            happened = ("", "") if i else (name, outcome.total)
            spread = map(four_digits, (one.low, one.median, one.high))
            rows.append((*happened, _VIEWS[view].label, *spread, one.percentile, one.score))
    columns = [
        Column(Phrase("Risk")),
        amount(Message("realised-loss-column", "Outcome"), currency),
        Column(Phrase("Forecast")),
    ]
    columns += [amount(title, currency) for title in (percent(0.05, 0), Phrase("Median"), percent(0.95, 0))]
    note = Phrase(
        "The score is the CRPS of the logarithm of the total: lower is better, and hedging does not improve it."
    )
    return Table(
        Phrase("Forecasts and outcomes"),
        [*columns, Column(Phrase("Outcome fell at"), "percent"), Column(Phrase("Score"), "score")],
        rows,
        note=note,
    )


def large_losses_table(looked: LookBack, currency: str) -> Table:
    """It has no rows unless a panel had judged a tail."""
    rows = [
        (
            name,
            four_digits(one.loss),
            *(float(f"{x:.2g}") for x in (one.historical, one.panel, one.blended)),
            one.happened,
        )
        for name, outcome in zip(_names(looked), looked.outcomes, strict=True)
        for one in outcome.large_losses
    ]
    columns = [Column(Phrase("Risk")), amount(Phrase("Single losses above"), currency)]
    columns += [*(Column(series.label, "number") for series in Series), Column(Phrase("Happened"), "count")]
    note = Phrase("How many such losses each forecast expected. A few years can refute a tail, and cannot confirm it.")
    return Table(Phrase("Large losses, expected and seen"), columns, rows, note=note)


def records_table(looked: LookBack) -> Table:
    rows = [
        (
            looked.names[one.expert_id],
            one.period,
            Phrase("{inside} of {forecasts}", inside=one.inside, forecasts=one.forecasts),
            one.score,
            one.historical,
        )
        for one in sorted(looked.records, key=lambda one: one.expert_id)
    ]
    columns = [
        *map(Column, (Phrase("Expert"), Phrase("Period"), Phrase("Inside the 90% forecast"))),
        Column(Phrase("Mean score"), "score"),
    ]
    return Table(
        Phrase("Each expert's record"), [*columns, Column(Phrase("History's, on the same risks"), "score")], rows
    )


def percentile_chart(looked: LookBack) -> go.Figure:
    order = figures.largest([one.total for one in looked.outcomes])
    names, traces = _names(looked), []
    for k, (view, series) in enumerate(_VIEWS.items()):
        found = [looked.outcomes[i].forecasts.get(view) for i in order]
        x = [one.percentile if one else None for one in found]
        traces.append(figures.dot_series(series, x, k - 1) | {"hovertemplate": "%{x:.0%}", "cliponaxis": False})
    axis = titled(Phrase("Where the outcome fell in the forecast"), range=[-0.02, 1.02], tickformat=".0%")
    rows = figures.named_rows([names[i] for i in order]) | {"showgrid": True}
    return figure(
        traces, axis, rows, figures.rows_height(len(order)), shapes=[figures.rule("x", x) for x in (0.05, 0.95)]
    )


def weight_chart(looked: LookBack) -> go.Figure:
    trace = line(looked.by_weight, looked.by_weight.values(), BLEND, mode="lines+markers")
    return figure(
        [trace],
        titled(Phrase("Experts' weight"), tickformat=".0%"),
        titled(Phrase("Mean score (lower is better)")),
        300,
    )
