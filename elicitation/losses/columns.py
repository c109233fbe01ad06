"""Where a sheet's header is, and which of its columns holds what."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import pandas as pd

from elicitation import taxonomy
from elicitation.errors import Doubt
from elicitation.losses.amounts import is_amount
from elicitation.losses.currencies import currency_code
from elicitation.losses.dates import is_date
from elicitation.losses.options import NO_COLUMN, ReadOptions
from elicitation.losses.sheets import Sheet, shown

_EVENT = "(events?|incidents?|loss|losses|evenements?|evt|sinistres?|perte)"
_IDENTIFIER = "(id|identifier|identifiant|ref|reference|no|n|num|number|numero|code)"
_NAMES = {
    "amount": r"\b(amounts?|amt|loss|losses|costs?|claims?|montants?|pertes?|couts?|value|valeur|impact|severity"
    r"|gross|net|nette|brut|brute)\b",
    "date": r"\b(dates?|day|jour|when|occurred|timestamp|datetime|survenance)\b",
    "category": r"\b(category|categories|categorie|type|typologie|nature|cause|class|classe|basel|bale|risk|risque)\b",
    "business_line": r"\b(business (lines?|unit)|lines? of business|lob|bl|lignes?( de)? metiers?|metiers?"
    r"|lignes? d activites?)\b|^(line|ligne)$",
    "event_id": rf"^({_EVENT} )?{_EVENT} {_IDENTIFIER}$|^{_IDENTIFIER}( de l| de la| d| de| du)? {_EVENT}$",
    "currency": r"\b(currency|ccy|devise|monnaie)\b",
}
_NO_AMOUNT = (
    rf"\b({_IDENTIFIER}|row|rows|index|year|annee|month|mois|count|nombre|nb|date|recovery|recoveries|recovered"
    r"|recuperation|recouvrement|rate|taux)\b"
)
_OCCURRENCE = r"\b(occurrence|occurred|survenance|event|incident|accident|acc|loss|evenement|perte)\b"
_BEST_CATEGORY = r"\b(category|categorie|basel|bale)\b|\b(event|risk|loss) type\b|\btype (de risque|d evenement)"
_SAMPLE = 200


@dataclass(frozen=True)
class Table:
    """The rows under a header. `notes` are the texts above it."""

    sheet: Sheet
    names: list[str]
    rows: pd.DataFrame
    notes: list[str]
    header_width: int

    def sample(self, column: int) -> list[str]:
        return self._samples[column]

    @cached_property
    def _samples(self) -> list[list[str]]:
        """The filled cells among rows spread over the whole table."""
        rows = self.rows.iloc[:: max(1, len(self.rows) // _SAMPLE)]
        return [[text for text in rows[column].tolist() if text] for column in rows]

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """The share of a column's filled cells that pass the test."""
        counts = Counter(text for text in self.sample(column) if text != self.names[column])
        return sum(count for text, count in counts.items() if test(text)) / max(1, counts.total())

    def named(self, pattern: str) -> list[int]:
        return [i for i, name in enumerate(self.names) if re.search(pattern, _words(name))]


@dataclass(frozen=True)
class Columns:
    amount: int
    date: int | None
    category: int | None
    business_line: int | None
    event_id: int | None
    currency: int | None
    row_numbers: list[int]
    warnings: list[str]


def _words(name: str) -> str:
    return taxonomy.fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", name.replace("#", " no ")))


def _is_value(text: str) -> bool:
    return is_date(text) or (is_amount(text) and not re.fullmatch(r"\D*000", text))


def header_score(row: list[str], options: ReadOptions) -> int:
    """How many of a loss table's columns this row names."""
    wanted = {taxonomy.fold(name) for name in (options.amount, options.date, options.category) if name}
    short = [_words(text) for text in row if len(text) < 60]
    known = sum(any(re.search(pattern, text) for text in short) for pattern in _NAMES.values())
    return known + 3 * sum(taxonomy.fold(shown(text)) in wanted for text in row if text)


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """The header is the row of labels, above the first rows of values, that names most columns."""
    top = sheet.cells.head(200).to_numpy().tolist()
    widths = [sum(map(bool, row)) for row in top]
    valued = [i for i, row in enumerate(top) if any(_is_value(text) for text in row if text)]
    usual = Counter(widths[i] for i in valued).most_common(1)[0][0] if valued else 1
    data = [i for i in valued if widths[i] >= usual]
    # A title may hold a date, so one or two rows of values above a header do not rule it out.
    end = data[min(2, len(data) - 1)] if data else len(top)
    candidates = [
        (min(widths[i], usual, 2), header_score(top[i], options), min(widths[i], usual), i if usual == 1 else -i, i)
        for i in range(end)
        if widths[i] and sum(_is_value(text) for text in top[i] if text) < widths[i] / 3
        if i not in valued or header_score(top[i], options) > 1
    ]
    best = max(candidates, default=None)
    if best is None or (best[0] < min(usual, 2) and not best[1] and widths[best[-1]] < usual - 1):
        start, header = (data[0] if data else 0), [""] * sheet.cells.shape[1]
        start = next((i for i in valued if widths[i] > 1), start)
        notes = top[:start]
    else:
        start, header, notes = best[-1] + 1, top[best[-1]], top[: best[-1]]
    names: list[str] = []
    for i, text in enumerate(header):
        name = " ".join(shown(text).split()) or f"Column {i + 1}"
        names.append(name if name not in names else f"{name} ({i + 1})")
    width = max((i + 1 for i, text in enumerate(header) if text), default=len(header))
    texts = [" ".join(shown(text) for text in row if text) for row in notes]
    return Table(sheet, names, sheet.cells.iloc[start:], [text for text in texts if text], width)


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    warnings: list[str] = []
    given = {
        role: _given(table, role, name) for role in _NAMES if role != "currency" and (name := getattr(options, role))
    }
    taken = {column for column in given.values() if column is not None}
    row_numbers = [i for i in range(len(table.names)) if i not in taken and _counts_rows(table, i)]

    def pick(role: str, find: Callable[[Table], list[int]]) -> int | None:
        if role in given:
            return given[role]
        found = [i for i in find(table) if i not in taken and (role == "event_id" or i not in row_numbers)]
        if len(found) > 1 and role == "amount":
            choices = [table.names[i] for i in found]
            raise Doubt("Several columns could hold the loss. Which one is it?", role, choices)
        if len(found) > 1 and role != "currency":
            others = ", ".join(f'"{table.names[i]}"' for i in found[1:])
            warnings.append(
                f'The {role.replace("_", " ")} was taken from "{table.names[found[0]]}", not from {others}. '
                f"Choose the column (--{role.replace('_', '-')}) if that is wrong."
            )
        taken.update(found[:1])
        return found[0] if found else None

    event_id = pick("event_id", lambda table: table.named(_NAMES["event_id"]))
    date = pick("date", _date_columns)
    amount = pick("amount", _amount_columns)
    if amount is None:
        question = "No column holds amounts, so the file has no losses. Is it the right file?"
        raise Doubt(question, "amount", table.names, "If it is, name the column with --amount.")
    currency = pick("currency", _currency_columns)
    line = pick("business_line", _line_columns)
    return Columns(amount, date, pick("category", _category_columns), line, event_id, currency, row_numbers, warnings)


def _given(table: Table, role: str, name: str) -> int | None:
    if name in table.names:
        return table.names.index(name)
    if matches := [i for i, other in enumerate(table.names) if taxonomy.fold(other) == taxonomy.fold(name)]:
        return matches[0]
    if name.lower() == NO_COLUMN and role != "amount":
        return None
    raise Doubt(f'There is no column "{name}". Which one holds the {role.replace("_", " ")}?', role, table.names)


def _counts_rows(table: Table, column: int) -> bool:
    """1, 2, 3 …: a column of row numbers, which is never the amount."""
    name = _words(table.names[column])
    if re.search(_NAMES["amount"], name) and not re.search(_NO_AMOUNT, name):
        return False
    texts = [shown(text) for text in table.rows[column].head(200) if text]
    numbers = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 12]
    if not numbers or len(numbers) < 0.6 * len(texts):
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    if name.startswith(("column", "unnamed")) and column == 0 and len(table.names) > 1 and numbers[0] in (0, 1):
        return all(step > 0 for step in steps)
    return bool(steps) and steps.count(1) >= 0.8 * len(steps)


def _date_columns(table: Table) -> list[int]:
    """Columns of dates; of several, those that say when the event occurred."""
    named = table.named(_NAMES["date"])
    found = [
        i
        for i in range(len(table.names))
        if (table.share(i, is_date) > 0.2 if i in named else table.share(i, _is_written_date) > 0.5)
    ]
    found.sort(key=lambda i: -len(table.sample(i)))
    fullest = [i for i in found if len(table.sample(i)) >= 0.8 * len(table.sample(found[0]))]
    occurrence = [i for i in table.named(_OCCURRENCE) if i in fullest]
    years = [i for i in table.named(r"^(date|year|annee|exercice|(accident|loss|event) year)$") if table.sample(i)]
    return occurrence or sorted(fullest) or years


def _is_written_date(text: str) -> bool:
    return is_date(text) and not is_amount(text)


def _amount_columns(table: Table) -> list[int]:
    barred = table.named(_NO_AMOUNT)
    numeric = {i: table.share(i, is_amount) for i in range(len(table.names))}
    named = [i for i in table.named(_NAMES["amount"]) if numeric[i] > 0.05]
    # "Loss net of recoveries" is an amount; "Recovery amount" and "Loss year" are not.
    named = [i for i in named if i not in barred or re.search(r"\b(net|nette|after|before)\b", _words(table.names[i]))]
    return named or [i for i, share in numeric.items() if share > 0.5 and i not in barred]


def _text_columns(table: Table, pattern: str) -> list[int]:
    return [i for i in table.named(pattern) if table.sample(i) and table.share(i, _is_written_date) < 0.5]


def _currency_columns(table: Table) -> list[int]:
    named = [i for i in _text_columns(table, _NAMES["currency"]) if table.share(i, is_amount) < 0.5]
    return named or [i for i in range(len(table.names)) if table.share(i, currency_code) > 0.9]


def _line_columns(table: Table) -> list[int]:
    basel = [
        i for i in range(len(table.names)) if table.share(i, lambda x: taxonomy.line_name(x) in taxonomy.BETAS) > 0.5
    ]
    return basel or _text_columns(table, _NAMES["business_line"])


def _category_columns(table: Table) -> list[int]:
    basel = [
        i
        for i in range(len(table.names))
        if table.share(i, lambda text: taxonomy.category_name(text) in taxonomy.CATEGORIES) > 0.5
    ]
    named = [i for i in _text_columns(table, _NAMES["category"]) if i not in table.named(r"\b(sub|sous|owner|id)\b")]
    best = [i for i in named if i in table.named(_BEST_CATEGORY)]
    plain = [i for i in named if len(_words(table.names[i]).split()) == 1 and not re.search(r"\d", table.names[i])]
    return basel or best or plain or [i for i in named if table.share(i, is_amount) < 0.5]
