"""The losses year by year, the largest ones, and their descriptive statistics."""

import numpy as np

from elicitation.language import Phrase, month
from elicitation.losses.loss_table import Losses
from elicitation.reports.charts import Level, Upright, Uprights
from elicitation.reports.figures import HISTORY, NEUTRAL
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.background import LossRecord
from elicitation.taxonomy import short_names

_RISK = Column(Phrase("Risk"))


def cost_chart(record: LossRecord, currency: str) -> Uprights:
    columns = [Upright(str(one.year), one.total, HISTORY if one.whole else NEUTRAL) for one in record.years]
    return Uprights(Phrase("Losses"), currency, columns, [Level(Phrase("Average year"), record.average, NEUTRAL)])


def count_chart(record: LossRecord) -> Uprights:
    columns = [Upright(str(one.year), one.events, HISTORY if one.whole else NEUTRAL) for one in record.years]
    return Uprights(Phrase("Number of losses"), "", columns)


def years_table(record: LossRecord, currency: str) -> Table:
    columns = [Column(Phrase("Year")), Column(Phrase("Losses"), "count"), amount(Phrase("Total"), currency)]
    rows = [(str(one.year), one.events, one.total) for one in record.years]
    rows.append((Phrase("Total"), sum(one.events for one in record.years), record.total))
    table = Table(Phrase("Losses by year"), columns, rows, total=True, key="loss-years")
    return table.remarked([*("" if one.whole else Phrase("Only partly in the window") for one in record.years), ""])


def largest_table(record: LossRecord, currency: str) -> Table:
    names = short_names(one.key for one in record.largest)
    rows = [(name, month(one.day), one.amount) for name, one in zip(names, record.largest, strict=True)]
    columns = [Column(Phrase("The largest losses")), Column(Phrase("When")), amount(Phrase("Loss"), currency)]
    return Table(Phrase("The largest losses"), columns, rows, key="largest-losses")


def statistics_table(losses: Losses, currency: str) -> Table:
    """Of each risk's single losses."""

    def described(sizes: np.ndarray) -> tuple[float | None, ...]:
        spread = float(sizes.std(ddof=1)) if len(sizes) > 1 else None
        skew = float(np.mean((sizes - sizes.mean()) ** 3) / sizes.std() ** 3) if spread else None
        return len(sizes), float(sizes.mean()), spread, skew, *np.quantile(sizes, [0, 0.5, 0.9, 0.99, 1]).tolist()

    groups = [*zip(short_names(losses.cells), losses.cells.values(), strict=True), (Phrase("All risks"), losses)]
    ranks = (Phrase("Smallest"), Phrase("Median"), Phrase("90% point"), Phrase("99% point"), Phrase("Largest"))
    columns = [
        _RISK,
        Column(Phrase("Losses"), "count"),
        *(Column(title, "money") for title in (Phrase("Mean"), Phrase("Standard deviation"))),
        Column(Phrase("Skewness"), "tenths"),
        *(Column(title, "money") for title in ranks),
    ]
    rows = [(name, *described(part.sizes)) for name, part in groups]
    note = Phrase("Single losses in {currency}, as they were recorded.", currency=currency)
    return Table(Phrase("Descriptive statistics"), columns, rows, total=True, note=note, key="statistics")
