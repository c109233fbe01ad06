"""The history as it was recorded, beside what prices and exposure make of it."""

from collections.abc import Sequence

import plotly.graph_objects as go

from elicitation.language import Phrase, sentences
from elicitation.losses.restating import RestatedYear, Restatement
from elicitation.losses.window import Window
from elicitation.reports.figures import HISTORY, NEUTRAL, figure, titled
from elicitation.reports.table import Column, Table, amount
from elicitation.units import percent


def restated_sentence(years: Sequence[RestatedYear], restatement: Restatement, window: Window) -> str:
    """What restating does to the losses and to their rate."""
    recorded = sum(year.recorded for year in years)
    return sentences(
        Phrase(
            "At the prices of {year}, the losses change by {change}.",
            year=str(years[-1].year),
            change=percent(sum(year.restated for year in years) / recorded - 1, signed=True),
        )
        if restatement.prices and recorded
        else None,
        Phrase(
            "At next year's exposure, every frequency changes by {change}.",
            change=percent(1 / float(restatement.monthly_exposure(window).mean()) - 1, signed=True),
        )
        if restatement.exposure
        else None,
    )


def restated_table(years: Sequence[RestatedYear], restatement: Restatement, currency: str) -> Table:
    columns = [Column(Phrase("Year")), Column(Phrase("Losses"), "count"), amount(Phrase("As recorded"), currency)]
    rows: list[list[object]] = [[str(year.year), year.losses, year.recorded] for year in years]
    if restatement.prices:
        columns += [Column(Phrase("Price factor"), "score"), amount(Phrase("Restated"), currency)]
        rows = [[*row, year.prices, year.restated] for row, year in zip(rows, years, strict=True)]
    if restatement.exposure:
        columns += [
            Column(Phrase("Exposure, against next year's"), "percent"),
            Column(Phrase("Losses at next year's"), "tenths"),
        ]
        rows = [[*row, year.exposure, year.losses / year.exposure] for row, year in zip(rows, years, strict=True)]
    return Table(Phrase("Restated history"), columns, rows)


def restated_chart(years: Sequence[RestatedYear], currency: str) -> go.Figure:
    """Each year's cost, and what it would be at today's prices and next year's size."""
    series = (
        (Phrase("As recorded"), [year.recorded for year in years], NEUTRAL),
        (Phrase("Restated"), [year.restated / year.exposure for year in years], HISTORY),
    )
    traces = [
        {"type": "bar", "x": [year.year for year in years], "y": values, "name": name, "marker": {"color": colour}}
        for name, values, colour in series
    ]
    return figure(traces, {"tickformat": "d", "separatethousands": False}, titled(Phrase("Yearly loss"), currency), 260)
