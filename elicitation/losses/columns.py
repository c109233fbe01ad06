"""Which of a table's columns holds what."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from elicitation import taxonomy
from elicitation.errors import Doubt
from elicitation.language import Message, Phrase, joined, quoted
from elicitation.losses.amounts import is_amount
from elicitation.losses.currencies import currency_code, read_header
from elicitation.losses.dates import is_date
from elicitation.losses.flags import flag_hint
from elicitation.losses.headers import BEST_CATEGORY, EVENT_DATE, NAMES, NO_AMOUNT, OCCURRENCE, QUALIFIER, words
from elicitation.losses.options import NO_COLUMN, ReadOptions
from elicitation.losses.register import Register, is_written_date
from elicitation.losses.sheets import NUMBER, shown

_YEAR = r"^(year|annee|exercice|(accident|loss|event) year)$"
_WHICH_COLUMN = {
    "amount": Phrase("Which one holds the amount?"),
    "date": Phrase("Which one holds the date?"),
    "category": Phrase("Which one holds the category?"),
    "business_line": Phrase("Which one holds the business line?"),
    "event_id": Phrase("Which one holds the event id?"),
    "events": Phrase("Which one holds the events?"),
}


@dataclass(frozen=True)
class Columns:
    amount: int
    date: int | None
    category: int | None
    business_line: int | None
    event_id: int | None
    events: int | None
    currency: int | None
    row_numbers: list[int]
    other_amounts: list[int]
    warnings: list[str]


def choose_columns(table: Register, options: ReadOptions) -> Columns:
    """Find the column for each role: the one that the user named, or else the likeliest by its header and values."""
    warnings: list[str] = []
    given = {
        role: _given(table, role, name) for role in NAMES if role != "currency" and (name := getattr(options, role))
    }
    taken = {column for column in given.values() if column is not None}
    row_numbers = [i for i in range(len(table.names)) if i not in taken and _counts_rows(table, i)]

    def pick(role: str, find: Callable[[Register], list[int]]) -> int | None:
        if role in given:
            return given[role]
        found = [i for i in find(table) if i not in taken and (role in ("event_id", "events") or i not in row_numbers)]
        if len(found) > 1 and role == "amount":
            choices = [table.names[i] for i in found]
            question = Message("several-amount-columns", "Several columns could hold the loss. Which one is it?")
            raise Doubt(question, role, choices)
        if len(found) > 1 and role != "currency":
            warnings.append(_first_taken(role, [table.label(i) for i in found]))
        taken.update(found[:1])
        return found[0] if found else None

    events = pick("events", lambda table: [i for i in table.named(NAMES["events"]) if table.share(i, is_amount) > 0.5])
    event_id = pick("event_id", lambda table: table.named(NAMES["event_id"]))
    date = pick("date", _date_columns)
    amount = pick("amount", _amount_columns)
    if amount is None:
        question = Message(
            "no-amount-column", "No column holds amounts, so the file has no losses. Is it the right file?"
        )
        remedy = Message("name-amount-column", "If it is, name the column with {flag}.", flag="--amount")
        raise Doubt(question, "amount", table.names, remedy)
    currency = pick("currency", _currency_columns)
    line = pick("business_line", _line_columns)
    category = pick("category", _category_columns)
    if date is None and "date" not in given and (unread := [i for i in table.named(NAMES["date"]) if i not in taken]):
        warnings.append(
            Message(
                "date-column-unreadable",
                '"{column}" holds no dates that can be read. Write them as 2024-12-31.',
                column=table.label(unread[0]),
            )
        )
    others = [i for i in _amount_columns(table) if i not in taken]
    return Columns(amount, date, category, line, event_id, events, currency, row_numbers, others, warnings)


def _first_taken(role: str, names: list[str]) -> Message:
    name, others = names[0], joined(map(quoted, names[1:]))
    taken = {
        "date": Phrase('The date was taken from "{name}", not from {others}.', name=name, others=others),
        "category": Phrase('The category was taken from "{name}", not from {others}.', name=name, others=others),
        "business_line": Phrase(
            'The business line was taken from "{name}", not from {others}.', name=name, others=others
        ),
        "event_id": Phrase('The event id was taken from "{name}", not from {others}.', name=name, others=others),
        "events": Phrase('The events was taken from "{name}", not from {others}.', name=name, others=others),
    }
    flag = flag_hint("--" + role.replace("_", "-"))
    return Message("column-chosen", "{taken} Choose the column{flag} if that is wrong.", taken=taken[role], flag=flag)


def date_texts(table: Register, columns: Columns) -> pd.Series:
    """The column of dates; or year, month and day joined, where each has a column of its own."""
    texts = table.rows[columns.date]
    if columns.date not in table.named(_YEAR) or not (months := table.named("^(month|mois)$")):
        return texts
    days = [table.rows[i] for i in table.named("^(day|jour)$")]
    parts = [part.str.removeprefix(NUMBER) for part in (texts, table.rows[months[0]], *days[:1])]
    return parts[0] + "-" + parts[1] + "-" + (parts[2] if days else "1")


def _given(table: Register, role: str, name: str) -> int | None:
    if name in table.names:
        return table.names.index(name)
    if matches := [i for i, other in enumerate(table.names) if taxonomy.fold(other) == taxonomy.fold(name)]:
        return matches[0]
    if name.lower() == NO_COLUMN and role != "amount":
        return None
    question = Message(
        "no-such-column", 'There is no column "{name}". {question}', name=name, question=_WHICH_COLUMN[role]
    )
    raise Doubt(question, role, table.names)


def _counts_rows(table: Register, column: int) -> bool:
    """1, 2, 3 …: a column of row numbers, which is never the amount."""
    name = words(table.names[column])
    if re.search(_YEAR, name) or (re.search(NAMES["amount"], name) and not re.search(NO_AMOUNT, name)):
        return False
    texts = [shown(text) for text in table.rows[column].head(200) if text]
    numbers = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 12]
    if not numbers or len(numbers) < 0.6 * len(texts):
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    if name.startswith(("column", "unnamed")) and column == 0 and len(table.names) > 1 and numbers[0] in (0, 1):
        return all(step > 0 for step in steps)
    return bool(steps) and steps.count(1) >= 0.8 * len(steps)


def _date_columns(table: Register) -> list[int]:
    """Columns of dates; of several, those that say when the event occurred."""
    named = set(table.named(NAMES["date"])) - set(table.named(r"\b(to|a) date\b"))
    found = [
        i
        for i in range(len(table.names))
        if (table.share(i, is_date) > 0.2 if i in named else table.share(i, is_written_date) > 0.5)
    ]
    found.sort(key=lambda i: -len(table.sample(i)))
    fullest = [i for i in found if len(table.sample(i)) >= 0.8 * len(table.sample(found[0]))]
    preferred = ([i for i in table.named(pattern) if i in fullest] for pattern in (OCCURRENCE, EVENT_DATE))
    years = [i for i in table.named(f"{_YEAR}|^date$") if table.sample(i)]
    return next(filter(None, preferred), None) or sorted(fullest) or years


def _amount_columns(table: Register) -> list[int]:
    """Columns of figures named as amounts or by a currency; failing those, any that is not plainly something else."""
    numeric = {
        i: table.share(i, is_amount)
        for i, name in enumerate(table.names)
        if not re.search(NO_AMOUNT, re.sub(QUALIFIER, "", words(name)))
    }
    as_amounts = set(table.named(NAMES["amount"]))
    named = [i for i in numeric if i in as_amounts or read_header(table.names[i])[1]]
    return [i for i in named if numeric[i] > 0.05] or [i for i, share in numeric.items() if share > 0.5]


def _text_columns(table: Register, pattern: str) -> list[int]:
    return [i for i in table.named(pattern) if table.sample(i) and table.share(i, is_written_date) < 0.5]


def _currency_columns(table: Register) -> list[int]:
    named = [i for i in _text_columns(table, NAMES["currency"]) if table.share(i, is_amount) < 0.5]
    return named or [i for i in range(len(table.names)) if table.share(i, currency_code) > 0.9]


def _line_columns(table: Register) -> list[int]:
    basel = [
        i for i in range(len(table.names)) if table.share(i, lambda x: taxonomy.line_name(x) in taxonomy.BETAS) > 0.5
    ]
    return basel or _text_columns(table, NAMES["business_line"])


def _category_columns(table: Register) -> list[int]:
    basel = [
        i
        for i in range(len(table.names))
        if table.share(i, lambda text: taxonomy.category_name(text) in taxonomy.CATEGORIES) > 0.5
    ]
    named = sorted(set(_text_columns(table, NAMES["category"])) - set(table.named(r"\b(sub|sous|owner|id)\b")))
    best = sorted(set(named) & set(table.named(BEST_CATEGORY)))
    plain = [i for i in named if len(words(table.names[i]).split()) == 1 and not re.search(r"\d", table.names[i])]
    return basel or best or plain or [i for i in named if table.share(i, is_amount) < 0.5]
