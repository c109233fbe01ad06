"""The history as it was recorded, beside what prices and exposure make of it."""

from collections.abc import Sequence

from elicitation.language import Phrase, sentences
from elicitation.losses.restating import RestatedYear, Restatement
from elicitation.losses.window import Window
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
            Column(Phrase("Number of losses, at next year's exposure"), "tenths"),
        ]
        rows = [[*row, year.exposure, year.losses / year.exposure] for row, year in zip(rows, years, strict=True)]
    return Table(Phrase("Restated history"), columns, rows)
