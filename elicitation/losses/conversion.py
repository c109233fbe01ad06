"""A file's amounts -> whole units of one currency."""

import numpy as np
import pandas as pd

from elicitation.distributions import Array
from elicitation.errors import Doubt
from elicitation.losses import amounts, currencies
from elicitation.losses.columns import Columns, Table
from elicitation.losses.labels import tidy_labels
from elicitation.losses.options import ReadOptions
from elicitation.losses.sheets import shown
from elicitation.units import number


def declared_unit(
    table: Table, columns: Columns, layout: pd.DataFrame, warnings: list[str]
) -> tuple[float, str | None]:
    """The unit and currency in the amount's header or, failing that, in a title or a footnote."""
    unit, currency = currencies.read_header(table.names[columns.amount])
    notes = [" ".join(shown(text) for text in row if text) for row in layout.head(50).to_numpy()]
    notes += [" ".join(shown(text) for text in row if text) for row in layout.tail(20).to_numpy()]
    under_header = [f"in {text}" for text in layout[columns.amount].head(1) if layout.index[0] == table.rows.index[0]]
    for note in [*under_header, *table.notes, *notes]:
        noted_unit, noted_currency = currencies.read_note(note)
        currency = currency or noted_currency
        if unit == 1 and noted_unit != 1:
            unit = noted_unit
            warnings.append(f'Amounts were multiplied by {number(unit)}, because the file says "{note[:80]}".')
    return unit, currency


def row_currencies(rows: pd.DataFrame, columns: Columns, amount: amounts.AmountColumn) -> pd.Series:
    if columns.currency is None:
        return amount.currencies
    stated = tidy_labels(rows[columns.currency], lambda text: currencies.currency_code(text) or text.upper(), "")
    return stated.where(stated != "", amount.currencies)


def exchange_rates(
    marks: pd.Series, declared: str | None, options: ReadOptions, warnings: list[str]
) -> tuple[Array, str | None]:
    """What each row's amount is multiplied by, and the currency that results."""
    codes, distinct = pd.factorize(marks)
    rates = {currencies.currency_code(code) or code.upper(): rate for code, rate in options.rates.items()}
    wanted = options.currency and (currencies.currency_code(options.currency) or options.currency.upper())
    in_use = {*distinct, *rates, declared or "", wanted or ""}
    names = [currencies.resolve_sign(mark or declared or "", in_use) for mark in distinct]
    rates = {currencies.resolve_sign(code, in_use - {code}): rate for code, rate in rates.items()}
    found = sorted({name for name in names if name})
    wanted = wanted and currencies.resolve_sign(wanted, in_use)
    unrated = [name for name in found if name not in rates]
    target = wanted or (unrated[0] if len(unrated) == 1 else None)
    if missing := [name for name in unrated if name != target]:
        question = f"The amounts are in {' and '.join(found)}" + (f", and are wanted in {wanted}." if wanted else ".")
        remedy = (
            f"Give exchange rates, as --rate {missing[0]}=1.1 (in a model file: losses.rates), or convert the file."
        )
        raise Doubt(question, "rates", missing, remedy)
    if "" in names and len(found) > 1:
        warnings.append(f"Some amounts name no currency. They were taken to be in {target or 'the currency wanted'}.")
    own = {name: 1.0 if name in ("", target) else rates[name] for name in names}
    if "" in names and len(found) == 1:
        own[""] = own[found[0]]  # "$1,250" beside "45k": one currency, named on some rows only
    return np.array([own[name] for name in names])[codes], target
