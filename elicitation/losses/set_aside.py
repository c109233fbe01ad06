"""The rows that are neither losses nor layout: why each was set aside, and how they are stored."""

import gzip
import io
from collections.abc import Iterable
from enum import Enum
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elicitation import limits
from elicitation.characters import legible
from elicitation.distributions import Array
from elicitation.language import Figure, Message, Plural, joined
from elicitation.losses.columns import Columns
from elicitation.losses.layout import other_tables
from elicitation.losses.register import Register
from elicitation.losses.sheets import NUMBER

# Its columns are row, reason and content. A reason is a message, which all the rows that have it share.
SetAside: TypeAlias = pd.DataFrame


class SetAsideReason(Enum):
    EXTRA_FIELDS = Message(
        "row-extra-fields", "more fields than the header has; a separator inside a value needs quotation marks"
    )
    OTHER_TABLE = Message("row-in-other-table", "it is in another table, further down the sheet")
    NO_AMOUNT = Message("row-no-amount", "no amount")
    UNREADABLE_AMOUNT = Message("row-amount-unreadable", "the amount cannot be read")
    ZERO = Message("row-amount-zero", "the amount is zero")
    NEGATIVE = Message("row-amount-negative", "the amount is negative")
    NO_DATE = Message("row-no-date", "no date")
    UNREADABLE_DATE = Message("row-date-unreadable", "the date cannot be read")
    EVENTS_NOT_WHOLE = Message("row-events-not-whole", "the number of events is no whole number of 1 or more")
    REPEAT = Message("row-repeated", "an exact repeat of an earlier row of the same event")


_BY_CODE = {reason.value.code: reason.value for reason in SetAsideReason}
# untranslated: what release 0.1.0 stored in place of a code, which stays when a reason is reworded
_RELEASED = {
    "more fields than the header has; a separator inside a value needs quotation marks": "row-extra-fields",
    "it is in another table, further down the sheet": "row-in-other-table",
    "no amount": "row-no-amount",
    "the amount cannot be read": "row-amount-unreadable",
    "the amount is zero": "row-amount-zero",
    "the amount is negative": "row-amount-negative",
    "no date": "row-no-date",
    "the date cannot be read": "row-date-unreadable",
    "the number of events is no whole number of 1 or more": "row-events-not-whole",
    "an exact repeat of an earlier row of the same event": "row-repeated",
}


def find_reasons(
    table: Register,
    columns: Columns,
    values: Array,
    days: np.ndarray,
    layout: np.ndarray,
    events: np.ndarray,
    summed: Array | None,
) -> dict[SetAsideReason, np.ndarray]:
    """For each reason to set a row aside, the rows that have it. A row has only the first that applies."""
    rows = table.rows
    tests = {}
    if table.sheet.separator and len(rows.columns) > table.header_width:
        beyond = (rows.iloc[:, table.header_width :] != "").any(axis=1).to_numpy()
        # In a comma-separated file, 1,250.00 without quotation marks splits in two and would read as 1.
        spilt = beyond if beyond.mean() < 0.5 or table.sheet.separator == "," else np.zeros(len(rows), dtype=bool)
        tests[SetAsideReason.EXTRA_FIELDS] = spilt
    tests[SetAsideReason.OTHER_TABLE] = other_tables(table, columns, values)
    tests[SetAsideReason.NO_AMOUNT] = (rows[columns.amount] == "").to_numpy()
    tests[SetAsideReason.UNREADABLE_AMOUNT] = ~np.isfinite(values)
    tests[SetAsideReason.ZERO] = values == 0
    tests[SetAsideReason.NEGATIVE] = values < 0
    if columns.date is not None:
        tests[SetAsideReason.NO_DATE] = (rows[columns.date] == "").to_numpy()
        tests[SetAsideReason.UNREADABLE_DATE] = np.isnat(days)
    if summed is not None:
        whole = (summed >= 1) & (summed <= limits.EVENTS_PER_YEAR) & (summed == summed.round())
        tests[SetAsideReason.EVENTS_NOT_WHOLE] = ~whole
    if columns.event_id is not None:
        shared = events >= 0
        repeats = np.zeros(len(rows), dtype=bool)
        repeats[shared] = rows[shared].drop(columns=set(columns.row_numbers) - {columns.event_id}).duplicated()
        tests[SetAsideReason.REPEAT] = repeats
    taken = layout.copy()
    for reason, mask in tests.items():
        tests[reason] = mask & ~taken
        taken |= mask
    return tests


def list_set_aside(rows: pd.DataFrame, reasons: dict[SetAsideReason, np.ndarray]) -> SetAside:
    """The rows that have a reason, in the file's order, each with the start of what it holds."""
    which = np.select(list(reasons.values()), np.arange(len(reasons)), -1)
    chosen = rows[which >= 0]
    texts = [pa.array(chosen[column].array).cast(pa.large_string()) for column in chosen]
    content = pd.Series(pc.binary_join_element_wise(*texts, pa.scalar(" | ", pa.large_string())), dtype="str")
    content = content.str.replace(NUMBER, "", regex=False).str.strip(" |").str.slice(0, 500)
    return pd.DataFrame(
        {
            "row": chosen.index,
            "reason": _spread((reason.value for reason in reasons), which[which >= 0]),
            "content": content.map(legible).to_numpy(),
        }
    )


def _spread(reasons: Iterable[str], which: np.ndarray) -> pd.Series:
    """Held as objects, since a column of text would keep only the messages' English."""
    return pd.Series(np.fromiter(reasons, dtype=object)[which], dtype=object)


def describe_set_aside(rows: pd.DataFrame, reasons: dict[SetAsideReason, np.ndarray]) -> Message:
    """One sentence with each reason and the first rows that have it."""
    found = [(reason, rows.index[mask]) for reason, mask in reasons.items() if mask.any()]
    found.sort(key=lambda pair: pair[1][0])
    return Plural(
        "rows-set-aside",
        "{count:,} row was set aside: {reasons}.",
        "{count:,} rows were set aside: {reasons}.",
        count=sum(len(numbers) for _, numbers in found),
        reasons=joined((_with_rows(reason.value, numbers) for reason, numbers in found), "; "),
    )


def _with_rows(reason: str, numbers: pd.Index) -> Message:
    first = joined(Figure(number) for number in numbers[:3])
    if len(numbers) > 3:
        return Plural(
            "reason-in-more-rows",
            "{reason} (rows {rows} and {count:,} more)",
            "{reason} (rows {rows} and {count:,} more)",
            count=len(numbers) - 3,
            reason=reason,
            rows=first,
        )
    return Plural(
        "reason-in-rows",
        "{reason} (row {rows})",
        "{reason} (rows {rows})",
        count=len(numbers),
        reason=reason,
        rows=first,
    )


def pack_set_aside(rows: SetAside) -> bytes:
    """Gzipped CSV. Each reason's code stands beside its English, which any other tool can read."""
    coded = rows.assign(code=[getattr(reason, "code", "") for reason in rows["reason"].tolist()])
    return gzip.compress(coded.to_csv(index=False).encode(), 3, mtime=0)


def unpack_set_aside(packed: bytes) -> SetAside:
    """The inverse, also of what release 0.1.0 stored. A reason that is not known stays as it was written."""
    rows = pd.read_csv(io.BytesIO(gzip.decompress(packed)), dtype={"content": "str", "reason": "str"}, na_filter=False)
    _, first, which = np.unique(pd.factorize(rows["reason"])[0], return_index=True, return_inverse=True)
    reasons = (
        _BY_CODE.get(row.get("code") or _RELEASED.get(row["reason"], ""), row["reason"])
        for row in rows.iloc[first].to_dict("records")
    )
    return rows[["row", "reason", "content"]].assign(reason=_spread(reasons, which))
