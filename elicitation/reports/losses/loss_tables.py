"""Tables of a loss history."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from elicitation.language import Message, Phrase, Plural, day
from elicitation.losses.loss_table import EVENTS, SOURCE, SUBCATEGORY, Losses
from elicitation.losses.postings import MONEY, Postings
from elicitation.losses.set_aside import SetAside, by_reason
from elicitation.losses.update import HistoryUpdate
from elicitation.reports.table import Column, Table, amount
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES, label_of, short_names

_RISK, _TOTAL, _LOSSES = Phrase("Risk"), Phrase("Total"), Phrase("Losses")
_REASON = Phrase("Reason")
_TITLES = {
    SOURCE: Phrase("Sheet or file"),
    "row": Phrase("Row"),
    "event_id": Phrase("Event ID"),
    "date": Phrase("Date"),
    "category": Phrase("Category"),
    SUBCATEGORY: Phrase("Finer category"),
    "business_line": Phrase("Business line"),
    EVENTS: Phrase("Number of events"),
}


def account(rows: Mapping[str, int]) -> str:
    """What became of each of a file's rows."""
    return Plural(
        "rows-accounted-for",
        "Of {count:,} row: {read:,} read as losses, {merged:,} merged into their event, {set_aside:,} set aside, "
        "and {layout:,} layout (header, titles, totals, blanks).",
        "Of {count:,} rows: {read:,} read as losses, {merged:,} merged into their event, {set_aside:,} set aside, "
        "and {layout:,} layout (header, titles, totals, blanks).",
        count=sum(rows.values()),
        read=rows["read"],
        merged=rows["merged"],
        set_aside=rows["set_aside"],
        layout=rows["layout"],
    )


def cells_table(losses: Losses, currency: str) -> Table:
    groups = [*zip(short_names(losses.cells), losses.cells.values(), strict=True), (_TOTAL, losses)]
    rows = [(name, len(part), part.total, part.table["amount"].median(), part.amounts.max()) for name, part in groups]
    amounts = (amount(title, currency) for title in (_TOTAL, Phrase("Median"), Phrase("Largest")))
    return Table(Phrase("Losses by risk"), [Column(_RISK), Column(_LOSSES, "count"), *amounts], rows, total=True)


def losses_table(losses: Losses, currency: str, most: int | None = None) -> Table:
    """The first `most` losses, for a page; or all of them, for a download, whose dates any program can read."""
    table = losses.table.head(most or len(losses))
    table = table.assign(**{EVENTS: Losses(table).events}) if EVENTS in table else table
    table = table.assign(
        date=_each(table["date"].dt.date, day) if most else table["date"].dt.strftime("%Y-%m-%d").fillna(""),
        category=_each(table["category"], label_of),
        business_line=_each(table["business_line"], label_of),
    )
    shown = [name for name in _TITLES if name in table and (table[name] != "").any()]
    columns = [*(Column(_TITLES[name]) for name in shown), amount(Phrase("Loss"), currency)]
    return Table(_LOSSES, columns, table[[*shown, "amount"]].to_numpy().tolist())


def _each(values: pd.Series, said: Callable[[Any], str]) -> pd.Series:
    """A wording for each distinct value, and nothing for a missing one. A column of text would keep only English."""
    codes, distinct = pd.factorize(values)
    return pd.Series(np.fromiter([*map(said, distinct), ""], dtype=object)[codes], values.index, dtype=object)


def postings_table(postings: Postings, currency: str) -> Table:
    """Every entry as it was read, for a download."""
    table = postings.table
    table = table.assign(date=table["date"].dt.strftime("%Y-%m-%d").fillna(""))
    table["booked"] = table["date"].where(table["booked"], "")
    table["date"] = table["date"].where(table["booked"] == "", "")
    titles = {name: _TITLES[name] for name in (SOURCE, "row", "event_id")}
    titles |= {"booked": Phrase("Accounting date"), "date": Phrase("Other date")}
    shown = [name for name in titles if (table[name] != "").any()]
    money = (Phrase("Gross loss"), Phrase("Other recoveries"), Phrase("Insurance recoveries"))
    columns = [*(Column(titles[name]) for name in shown), *(amount(title, currency) for title in money)]
    return Table(Phrase("Postings"), columns, table[[*shown, *MONEY]].to_numpy().tolist())


def set_aside_table(set_aside: SetAside, currency: str = "", content: bool = True, most: int | None = None) -> Table:
    """A history that a release before 0.6.0 stored has no amounts."""
    columns = {name: Column(_TITLES[name]) for name in (SOURCE, "row")} | {"reason": Column(_REASON)}
    columns["amount"] = amount(Phrase("Amount"), currency)
    columns |= {"content": Column(Phrase("What the row holds"))} if content else {}
    rows = set_aside.iloc[:most].filter(columns)
    if "amount" in rows:
        rows["amount"] = rows["amount"].astype(object).where(rows["amount"] > 0, None)
    return Table(Phrase("Rows set aside"), [columns[name] for name in rows], rows.to_numpy().tolist())


def reasons_table(set_aside: SetAside, currency: str) -> Table | None:
    """How many rows and how much money each reason sets aside, where the amounts are known."""
    if "amount" not in set_aside or not set_aside["amount"].any():
        return None
    groups = sorted(by_reason(set_aside), key=lambda group: -group[1]["amount"].sum())
    several = len(groups) > 1
    rows = [(name, len(part), part["amount"].sum()) for name, part in groups + [(_TOTAL, set_aside)] * several]
    columns = [Column(_REASON), Column(Phrase("Rows"), "count"), amount(Phrase("Amount"), currency)]
    return Table(Phrase("Set aside, by reason"), columns, rows, total=several)


def update_table(update: HistoryUpdate, currency: str) -> Table:
    keys = sorted({*update.before.cells, *update.losses.cells}, key=lambda key: key.order)
    pairs = [(update.before.of(key), update.losses.of(key)) for key in keys] + [(update.before, update.losses)]
    rows = [
        (name, len(before), len(after), before.total, after.total - before.total)
        for name, (before, after) in zip([*short_names(keys), _TOTAL], pairs, strict=True)
    ]
    columns = [
        Column(_RISK),
        Column(Phrase("Losses now"), "count"),
        Column(Phrase("Losses after"), "count"),
        amount(Phrase("Total now"), currency),
        amount(Message("change-in-total-loss", "Change"), currency, signed=True),
    ]
    return Table(Phrase("What changes"), columns, rows, total=True)


def template_table() -> Table:
    """A loss file to fill in. It is read back, so a translation's headers must be ones that the reader knows."""
    titles = [_TITLES[name] for name in ("event_id", "date", "business_line", "category")]
    columns = [Column(title) for title in (*titles, Phrase("Amount"), Phrase("Description"))]
    retail, fraud, execution = map(label_of, (BUSINESS_LINES[2], CATEGORIES[1], CATEGORIES[6]))
    note = Phrase("Synthetic example: replace this row")
    rows = [
        ("E-001", "2024-03-15", retail, fraud, 1250.5, note),
        ("E-002", "2024-07-22", retail, execution, 48000, note),
    ]
    return Table(_LOSSES, columns, rows)
