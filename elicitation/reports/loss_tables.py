"""Tables of a loss history and of its fits."""

from collections.abc import Mapping, Sequence

import pandas as pd

from elicitation.fitting.cells import CellFit
from elicitation.fitting.fit import FitTest
from elicitation.fitting.frequency import CHI_SQUARE
from elicitation.losses.history import Losses
from elicitation.losses.reader import LossFile
from elicitation.losses.update import Update
from elicitation.reports.table import Column, Table, amount
from elicitation.study.cells import Basis, StudyCell
from elicitation.taxonomy import short_names
from elicitation.units import Period, counted, number


def account(rows: Mapping[str, int]) -> str:
    return (
        f"Of {counted(sum(rows.values()), 'row')}: {rows['read']:,} read as losses, {rows['merged']:,} merged into "
        f"their event, {rows['set_aside']:,} set aside, and {rows['layout']:,} layout (header, titles, totals, blanks)."
    )


def understood(file: LossFile) -> str:
    parts = [f'sheet "{file.sheet}"'] if file.sheet else []
    parts += [f'{role.replace("_", " ")} from "{name}"' for role, name in file.columns.items() if name]
    parts += (
        [{"dmy": "day before month", "mdy": "month before day", "ymd": "year first"}[file.dates]] if file.dates else []
    )
    parts += ["decimal comma"] if file.decimal == "," else []
    parts += [f"amounts multiplied by {number(file.unit)}"] if file.unit != 1 else []
    return f"Read with {'; '.join(parts)}."


def cells_table(losses: Losses, currency: str) -> Table:
    groups = [*zip(short_names(losses.cells), losses.cells.values(), strict=True), ("Total", losses)]
    rows = [(name, len(part), part.total, part.table["amount"].median(), part.amounts.max()) for name, part in groups]
    columns = [
        Column("Risk"),
        Column("Losses", "count"),
        *(amount(t, currency) for t in ("Total", "Median", "Largest")),
    ]
    return Table("Losses by cell", columns, rows, total=True)


def losses_table(losses: Losses, currency: str, most: int | None = None) -> Table:
    table = losses.table.head(most or len(losses))
    table = table.assign(date=table["date"].dt.strftime("%Y-%m-%d").fillna(""))
    titles = {
        "row": "Row",
        "event_id": "Event ID",
        "date": "Date",
        "category": "Category",
        "business_line": "Business line",
    }
    shown = [name for name in titles if (table[name] != "").any()]
    columns = [*(Column(titles[name]) for name in shown), amount("Loss", currency)]
    return Table("Losses", columns, table[[*shown, "amount"]].to_numpy().tolist())


def set_aside_table(set_aside: pd.DataFrame, content: bool = True) -> Table:
    columns = [Column("Row"), Column("Reason"), Column("What the row holds")][: 3 if content else 2]
    return Table("Rows set aside", columns, set_aside.iloc[:, : len(columns)].to_numpy().tolist())


def update_table(update: Update, currency: str) -> Table:
    keys = sorted({*update.before.cells, *update.losses.cells}, key=lambda key: key.order)
    pairs = [(update.before.of(key), update.losses.of(key)) for key in keys] + [(update.before, update.losses)]
    rows = [
        (name, len(before), len(after), before.total, after.total - before.total)
        for name, (before, after) in zip([*short_names(keys), "Total"], pairs, strict=True)
    ]
    counts = [Column("Losses now", "count"), Column("Losses after", "count")]
    columns = [Column("Risk"), *counts, amount("Total now", currency), amount("Change", currency, signed=True)]
    return Table("What changes", columns, rows, total=True)


def models_table(cells: Sequence[StudyCell], period: Period, currency: str) -> Table:
    def basis(cell: StudyCell) -> str:
        if cell.model and cell.basis is Basis.HISTORY:
            return f"{cell.model.frequency.title},\u00a0{cell.model.severity.uncapped.title}"
        return {Basis.JUDGEMENT: "Judgement only", Basis.LEFT_OUT: "Left out"}.get(cell.basis, "Cannot be fitted")

    rows = []
    for cell in cells:
        fitted = cell.model if cell.basis is Basis.HISTORY else None
        figures = (fitted.frequency.mean, fitted.mean_annual_loss) if fitted else (None, None)
        seen = (cell.fit.count, cell.fit.observed_annual_loss) if cell.fit else (0, None)
        rows.append((cell.name, basis(cell), seen[0], *figures, seen[1]))
    columns = [Column("Risk"), Column("Rests on"), Column("Losses", "count"), Column(f"Events per {period}", "number")]
    columns += [amount("Mean annual loss, fitted", currency), amount("Mean annual loss, observed", currency)]
    return Table("Models by cell", columns, rows)


def laws_table(fit: CellFit, name: str, currency: str) -> Table:
    """Every fitted law with its parameters and test: chi-square for counts, Kolmogorov–Smirnov for sizes."""

    def parameters(values: Mapping[str, float]) -> str:
        return ", ".join(f"{name} {number(value)}" for name, value in values.items())

    rows: list[tuple[object, ...]] = [
        (one.law.title, parameters(one.law.parameters), one.aic, *_test(one.tests[CHI_SQUARE]), None)
        for one in fit.frequency.values()
    ]
    rows += [
        (one.law.title, parameters(one.law.parameters), one.aic, *_test(one.tests["ks"]), fit.fitted_annual_loss(law))
        for law, one in fit.severity.items()
    ]
    figures = [Column(title, "number") for title in ("AIC", "Test statistic")] + [Column("p-value", "number")]
    note = "Counts are tested by chi-square; sizes by Kolmogorov–Smirnov, with a bootstrap that refits each sample."
    return Table(
        name, [Column("Law"), Column("Parameters"), *figures, amount("Mean annual loss", currency)], rows, note=note
    )


def _test(test: FitTest) -> tuple[float | None, float | str | None]:
    return test.statistic, "< 0.001" if test.p_value is not None and test.p_value < 0.001 else test.p_value


def template_table() -> Table:
    columns = [Column(title) for title in ("Event ID", "Date", "Business line", "Category", "Amount", "Description")]
    note = "Synthetic example: replace this row"
    rows = [
        ("E-001", "2024-03-15", "Retail banking", "External fraud", 1250.5, note),
        ("E-002", "2024-07-22", "Retail banking", "Execution, delivery and process management", 48000, note),
    ]
    return Table("Losses", columns, rows)
