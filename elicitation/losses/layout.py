"""Which rows under the header are layout, not losses: blanks, notes, totals and repeated headers."""

import numpy as np
import pandas as pd

from elicitation.distributions import Array
from elicitation.losses.columns import Columns, Table

_TOTAL = r"(?:(?:grand|sub|sous)[- ]?)?tota(?:l|ls|ux)|sum|somme|cumul"
_ONLY_TOTAL = rf"(?i)^\W*(?:{_TOTAL})(?: g[ée]n[ée]ral| losses| des pertes)?\W*$"
_SAYS_TOTAL = rf"(?i)\b(?:{_TOTAL}|average|mean|moyenne|count)\b"


def find_layout(table: Table, columns: Columns, amounts: Array, dated: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """A mask of the layout rows, and the numbers of those taken for totals on their amount alone."""
    rows = table.rows
    layout = np.zeros(len(rows), dtype=bool)
    # A row with a date and an amount is a loss, whatever its description says, unless it also sums the rows above.
    summing = np.isclose(2 * amounts, np.nancumsum(amounts), rtol=1e-9, atol=0)
    if columns.category is not None:
        summing |= _matches(rows[columns.category], _SAYS_TOTAL)
    doubtful = np.flatnonzero(~dated | np.isnan(amounts) | summing)
    some = rows.iloc[doubtful]
    has_amount = ~np.isnan(amounts[doubtful])
    filled = (some.drop(columns=columns.row_numbers) != "").sum(axis=1).to_numpy()
    amount_texts = some[columns.amount]
    repeated = (amount_texts.str.casefold() == table.names[columns.amount].casefold()).to_numpy()
    lone_word = (amount_texts != "").to_numpy() & (table.header_width == 1) & ~_matches(amount_texts, r"\S+\s+\S+\s|:")
    note = ~has_amount & ~dated[doubtful] & (filled <= 1) & ~lone_word
    if columns.date is not None:
        no_date = ~_matches(some[columns.date], r"^[0-9]")
        note |= ~has_amount & ~dated[doubtful] & (amount_texts == "").to_numpy() & no_date
    says_total, only_total = _any_column(some, _SAYS_TOTAL), _any_column(some, _ONLY_TOTAL)
    # "Total loss of a vehicle" may describe a real loss, but then its row has other details too.
    labelled = only_total & ~dated[doubtful]
    if columns.category is not None:
        labelled |= _matches(some[columns.category], _ONLY_TOTAL)
    if columns.date is not None:
        labelled |= (says_total & (filled <= 2) & ~dated[doubtful]) | _matches(some[columns.date], _SAYS_TOTAL)
    layout[doubtful] |= repeated | note | labelled
    bare = (filled == 1) & (table.header_width - len(columns.row_numbers) > 1)
    suspects = doubtful[has_amount & ~layout[doubtful] & (says_total | bare)]
    if len(rows.columns) - len(columns.row_numbers) == 1 and (last := np.flatnonzero(~np.isnan(amounts))).size > 3:
        suspects = last[-1:]
    sums = _sums_of_rows_above(suspects, amounts, layout)
    layout[sums] = True
    unlabelled = set(sums) - set(doubtful[says_total])
    return layout, [int(rows.index[i]) for i in sorted(unlabelled)]


def _matches(texts: pd.Series, pattern: str) -> np.ndarray:
    codes, distinct = pd.factorize(texts)
    return np.asarray(distinct.str.contains(pattern, regex=True), dtype=bool)[codes]


def _any_column(rows: pd.DataFrame, pattern: str) -> np.ndarray:
    return np.logical_or.reduce([_matches(rows[column], pattern) for column in rows])


def _sums_of_rows_above(suspects: np.ndarray, amounts: Array, layout: np.ndarray) -> list[int]:
    """The suspects whose amount is the sum of all rows above, or of those since the last total."""
    values = np.nan_to_num(amounts)
    running = np.concatenate([[0.0], np.cumsum(np.where(layout, 0.0, values))])
    totals = np.flatnonzero(layout & (values != 0))
    found: list[int] = []
    counted_twice = 0.0
    for row in suspects:
        earlier = totals[: np.searchsorted(totals, row)]
        start = max(earlier[-1] if earlier.size else -1, found[-1] if found else -1) + 1
        for above in (running[row] - running[start], running[row] - counted_twice):
            if row > 0 and abs(values[row] - above) <= 1e-9 * abs(above) + 0.005 * (abs(above) > 10):
                found.append(int(row))
                counted_twice += float(values[row])
                break
    return found
