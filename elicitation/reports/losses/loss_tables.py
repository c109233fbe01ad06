"""Tables of a loss history."""

from collections.abc import Mapping

import pandas as pd

from elicitation.losses.loss_table import EVENTS, Losses
from elicitation.losses.reader import LossFile
from elicitation.losses.update import HistoryUpdate
from elicitation.reports.table import Column, Table, amount
from elicitation.taxonomy import short_names
from elicitation.units import counted, number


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
        EVENTS: "Number of events",
    }
    table = table.assign(**{EVENTS: Losses(table).events}) if EVENTS in table else table
    shown = [name for name in titles if name in table and (table[name] != "").any()]
    columns = [*(Column(titles[name]) for name in shown), amount("Loss", currency)]
    return Table("Losses", columns, table[[*shown, "amount"]].to_numpy().tolist())


def set_aside_table(set_aside: pd.DataFrame, content: bool = True) -> Table:
    columns = [Column("Row"), Column("Reason"), Column("What the row holds")][: 3 if content else 2]
    return Table("Rows set aside", columns, set_aside.iloc[:, : len(columns)].to_numpy().tolist())


def update_table(update: HistoryUpdate, currency: str) -> Table:
    keys = sorted({*update.before.cells, *update.losses.cells}, key=lambda key: key.order)
    pairs = [(update.before.of(key), update.losses.of(key)) for key in keys] + [(update.before, update.losses)]
    rows = [
        (name, len(before), len(after), before.total, after.total - before.total)
        for name, (before, after) in zip([*short_names(keys), "Total"], pairs, strict=True)
    ]
    counts = [Column("Losses now", "count"), Column("Losses after", "count")]
    columns = [Column("Risk"), *counts, amount("Total now", currency), amount("Change", currency, signed=True)]
    return Table("What changes", columns, rows, total=True)


def template_table() -> Table:
    columns = [Column(title) for title in ("Event ID", "Date", "Business line", "Category", "Amount", "Description")]
    note = "Synthetic example: replace this row"
    rows = [
        ("E-001", "2024-03-15", "Retail banking", "External fraud", 1250.5, note),
        ("E-002", "2024-07-22", "Retail banking", "Execution, delivery and process management", 48000, note),
    ]
    return Table("Losses", columns, rows)
