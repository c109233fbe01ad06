"""The one reader of loss files, for the page, the command line and model files."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from elicitation import limits, taxonomy
from elicitation.distributions import Array
from elicitation.errors import InputError, naming
from elicitation.losses import amounts, dates
from elicitation.losses.columns import Columns, choose_columns, date_texts
from elicitation.losses.conversion import declared_unit, exchange_rates, row_units
from elicitation.losses.events import event_ids, event_numbers, sum_events
from elicitation.losses.labels import relabel, tidy_labels
from elicitation.losses.layout import find_layout, other_tables
from elicitation.losses.loss_table import COLUMNS, EVENTS, Losses
from elicitation.losses.options import ReadOptions
from elicitation.losses.register import Register, choose_table
from elicitation.losses.sheets import NUMBER, Sheet, read_sheets, require_size
from elicitation.units import counted

UNCATEGORISED = "Uncategorised"
_NO_LOSS = r"(?i)(insurance )?recover(y|ies)|r[ée]cup[ée]rations?|near[- ]?miss(es)?|quasi[- ]pertes?|gains?"
ROLES = ("amount", "date", "category", "business_line", "event_id", "events")


@dataclass(frozen=True, eq=False)
class LossFile:
    """What was understood. Every row is in `rows`, as read, merged, set aside or layout."""

    losses: Losses
    set_aside: pd.DataFrame  # row, reason, content
    rows: dict[str, int]
    sheet: str
    headers: list[str]
    columns: dict[str, str | None]
    dates: str | None
    decimal: str
    unit: float
    currency: str | None
    warnings: list[str]

    def relabelled(self, options: ReadOptions) -> Self:
        """Under the user's mapping and merges, which need no second reading."""
        table, unused = relabel(self.losses.table, options.categories, options.business_lines, options.merge)
        return replace(self, losses=Losses(table), warnings=self.warnings + unused)

    def to_dict(self) -> dict[str, Any]:
        span = self.losses.span
        return {
            "count": len(self.losses),
            "total": self.losses.total,
            "first_date": span[0].isoformat() if span else None,
            "last_date": span[1].isoformat() if span else None,
            "currency": self.currency,
            "unit": self.unit,
            "columns": self.columns,
            "rows": self.rows,
            "categories": [
                {"name": key.category, "count": len(losses), "total": losses.total}
                for key, losses in self.losses.without_lines().cells.items()
            ],
            "set_aside": self.set_aside[["row", "reason"]].to_dict("records"),
            "warnings": list(self.warnings),
        }


def read_file(path: Path) -> bytes:
    try:
        require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The file cannot be opened ({error.strerror}). Check its name and folder.") from None


def read_loss_file(path: Path, options: ReadOptions, progress: Callable[[str], None] | None = None) -> LossFile:
    with naming(str(path)):
        return read_losses(read_sheets(read_file(path), options.encoding), options, progress)


def read_losses(sheets: list[Sheet], options: ReadOptions, progress: Callable[[str], None] | None = None) -> LossFile:
    report = progress or (lambda stage: None)
    report("Finding the columns")
    table = choose_table(sheets, options)
    columns = choose_columns(table, options)
    rows = table.rows
    warnings = [*table.warnings, *columns.warnings]

    report("Reading amounts and dates")
    # Arrow works outside the interpreter's lock, so the columns are done side by side.
    with ThreadPoolExecutor(2) as pool:
        days = pool.submit(_dates, table, columns, options)
        shared = pool.submit(event_numbers, rows, columns)
        texts = pool.submit(_text_columns, rows, columns)
        amount = amounts.parse_column(rows[columns.amount], options.decimal, table.sheet.separator)
        date = days.result()
        layout, bare_totals = find_layout(table, columns, amount.values, ~np.isnat(date.values))
    events, labels = shared.result(), texts.result()
    warnings += [*amount.warnings, *date.warnings]
    warnings += [f"Row {row} equals the sum of the rows above it, and was skipped as a total." for row in bare_totals]

    report("Checking each row")
    values = np.where(layout, np.nan, amount.values)
    if (values < 0).any() and not (values > 0).any():
        values = -values
        warnings.append("Every amount is negative. That was taken for a ledger's sign, and they were read as losses.")
    summed = _events_summed(table, columns, options)
    reasons = _reasons(table, columns, values, date.values, layout, events, summed)
    kept = ~layout & ~np.logical_or.reduce(list(reasons.values()))
    set_aside = _set_aside(rows, reasons)
    if not kept.any():
        why = f" {_describe(set_aside)}" if len(set_aside) else ""
        raise InputError(f'There are no losses in column "{table.names[columns.amount]}".{why} Check file and columns.')
    if len(set_aside):
        warnings.append(_describe(set_aside))

    unit, declared = declared_unit(table, columns, rows[layout], options, warnings)
    units, marks = row_units(table, columns, amount, unit, warnings)
    rates, currency = exchange_rates(marks if kept.all() else marks[kept], declared, options, warnings)
    values = (values * units)[kept] * rates
    losses = (labels if kept.all() else labels[kept]).assign(
        date=date.values[kept].astype("datetime64[s]"), amount=values
    )
    losses = losses[list(COLUMNS)].reset_index(drop=True)
    if summed is not None and (several := int((summed[kept] > 1).sum())):
        losses[EVENTS] = summed[kept].astype(int)
        warnings.append(
            f'{counted(several, "row sums", "rows sum")} several events, by column "{table.name(columns.events)}". '
            "Each counts as that many events, of its average size."
        )
    losses = sum_events(losses, events[kept], None if options.event_id else table.name(columns.event_id), warnings)
    warnings += _content_warnings(table, columns, losses)
    account = {"read": len(losses), "merged": int(kept.sum()) - len(losses), "set_aside": len(set_aside)}
    last_row = int(table.sheet.cells.index[-1])
    return LossFile(
        losses=Losses(losses),
        set_aside=set_aside,
        rows=account | {"layout": last_row - len(rows) + int(layout.sum())},
        sheet=table.sheet.name,
        headers=table.names,
        columns={role: table.name(getattr(columns, role)) for role in ROLES},
        dates=date.order,
        decimal=amount.decimal,
        unit=unit,
        currency=currency,
        warnings=warnings,
    ).relabelled(options)


def _dates(table: Register, columns: Columns, options: ReadOptions) -> dates.DateColumn:
    if columns.date is None:
        return dates.DateColumn(np.full(len(table.rows), "NaT", dtype="datetime64[D]"), None)
    return dates.parse_column(date_texts(table, columns), options.dates)


def _events_summed(table: Register, columns: Columns, options: ReadOptions) -> Array | None:
    """How many events each row sums. A blank is one."""
    if columns.events is None:
        return None
    texts = table.rows[columns.events]
    return np.where(texts == "", 1.0, amounts.parse_column(texts, options.decimal, table.sheet.separator).values)


def _content_warnings(table: Register, columns: Columns, losses: pd.DataFrame) -> list[str]:
    warnings = []
    if columns.category is not None and (blank := int((losses["category"] == UNCATEGORISED).sum())):
        warnings.append(
            f'{counted(blank, "loss has", "losses have")} no category, and went to "{UNCATEGORISED}". '
            "If merged cells left them blank, fill them in."
        )
    for i, name in enumerate(table.names):
        if kind := next(
            (text for text in set(table.sample(i)) if len(text) < 25 and re.fullmatch(_NO_LOSS, text)), None
        ):
            warnings.append(
                f'Column "{name}" marks some rows as "{kind}". They count as losses unless you remove them.'
            )
    return warnings


def _reasons(
    table: Register,
    columns: Columns,
    values: Array,
    days: np.ndarray,
    layout: np.ndarray,
    events: np.ndarray,
    summed: Array | None,
) -> dict[str, Any]:
    """For each reason to set a row aside, the rows that have it. A row has only the first that applies."""
    rows = table.rows
    tests = {}
    if table.sheet.separator and len(rows.columns) > table.header_width:
        beyond = (rows.iloc[:, table.header_width :] != "").any(axis=1).to_numpy()
        # In a comma-separated file, 1,250.00 without quotation marks splits in two and would read as 1.
        spilt = beyond if beyond.mean() < 0.5 or table.sheet.separator == "," else np.zeros(len(rows), dtype=bool)
        tests["more fields than the header has; a separator inside a value needs quotation marks"] = spilt
    tests["it is in another table, further down the sheet"] = other_tables(table, columns, values)
    tests["no amount"] = (rows[columns.amount] == "").to_numpy()
    tests["the amount cannot be read"] = ~np.isfinite(values)
    tests["the amount is zero"] = values == 0
    tests["the amount is negative"] = values < 0
    if columns.date is not None:
        tests["no date"] = (rows[columns.date] == "").to_numpy()
        tests["the date cannot be read"] = np.isnat(days)
    if summed is not None:
        whole = (summed >= 1) & (summed <= limits.EVENTS_PER_YEAR) & (summed == summed.round())
        tests["the number of events is no whole number of 1 or more"] = ~whole
    if columns.event_id is not None:
        shared = events >= 0
        repeats = np.zeros(len(rows), dtype=bool)
        repeats[shared] = rows[shared].drop(columns=set(columns.row_numbers) - {columns.event_id}).duplicated()
        tests["an exact repeat of an earlier row of the same event"] = repeats
    taken = layout.copy()
    for reason, mask in tests.items():
        tests[reason] = mask & ~taken
        taken |= mask
    return tests


def _set_aside(rows: pd.DataFrame, reasons: dict[str, np.ndarray]) -> pd.DataFrame:
    which = np.select(list(reasons.values()), np.arange(len(reasons)), -1)
    chosen = rows[which >= 0]
    content = (
        chosen[0].str.cat([chosen[column] for column in chosen.columns[1:]], sep=" | ")
        if rows.shape[1] > 1
        else chosen[0]
    )
    return pd.DataFrame(
        {
            "row": chosen.index,
            "reason": np.array(list(reasons), dtype=object)[which[which >= 0]],
            "content": content.str.replace(NUMBER, "", regex=False).str.strip(" |").str.slice(0, 500).to_numpy(),
        }
    )


def _describe(set_aside: pd.DataFrame) -> str:
    parts = [
        f"{reason} ({'row' if len(rows) == 1 else 'rows'} {', '.join(map(str, rows[:3]))}"
        + (f" and {len(rows) - 3:,} more)" if len(rows) > 3 else ")")
        for reason, rows in set_aside.groupby("reason", sort=False)["row"].agg(list).items()
    ]
    return f"{counted(len(set_aside), 'row was', 'rows were')} set aside: {'; '.join(parts)}."


def _text_columns(rows: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    def texts(column: int | None) -> pd.Series:
        return pd.Series("", index=rows.index, dtype="str") if column is None else rows[column]

    no_category = taxonomy.ALL_LOSSES if columns.category is None else UNCATEGORISED
    table = {
        "row": rows.index,
        "event_id": event_ids(texts(columns.event_id)),
        "category": tidy_labels(texts(columns.category), taxonomy.category_name, no_category),
        "business_line": tidy_labels(texts(columns.business_line), taxonomy.line_name, ""),
    }
    return pd.DataFrame(table, copy=False)
