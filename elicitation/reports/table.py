"""A table of real numbers and plain text, and its forms: text, HTML and CSV.

A table keeps its messages as they are, so it can be cached. Each form words them in the reader's language.
"""

import csv
import datetime as dt
import html
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_UP, Context
from typing import Any, Literal

from elicitation.characters import legible
from elicitation.language import Figure, Message, Phrase, Wording, day, word
from elicitation.language.languages import ENGLISH, current
from elicitation.reports.escaping import csv_cell, direction, in_order
from elicitation.units import HUGE, INFINITE, number, percent

ColumnKind = Literal[
    "text",
    "count",
    "number",
    "tenths",
    "money",
    "signed-money",
    "percent",
    "signed-percent",
    "error",
    "score",
    "chance",
]
# The ends of a heat map's scale, and the shade from which white reads better on it than black.
_PALEST, _DEEPEST, _WHITE_FROM = (238, 246, 243), (0, 92, 68), 0.74
_LONG_TEXT = 100
_EXACT = Message("no-numerical-error", "exact")


@dataclass(frozen=True)
class Column:
    """Code finds a column by its `key`, since the title depends on the language."""

    title: str
    kind: ColumnKind = "text"
    key: str = ""


def with_unit(title: str, unit: str) -> str:
    """The title of a column or an axis, with its currency or other unit if it has one."""
    return Message("title-with-unit", "{title} ({unit})", title=title, unit=unit) if unit else title


def amount(title: str, currency: str, signed: bool = False, key: str = "") -> Column:
    """A column of money."""
    return Column(with_unit(title, currency), "signed-money" if signed else "money", key)


def four_digits(value: float | None) -> float | None:
    """For a figure whose further digits mean nothing."""
    return value and float(f"{value:.4g}")


@dataclass(frozen=True)
class Table:
    """A value of None has no meaning, and shows as a dash. With `total`, the last row is one.

    Code finds a table by its `key`, since the title depends on the language. `shades` make a heat map of it: by row and
    column, how dark a figure's ground is, from 0 to 1.
    """

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    total: bool = False
    note: str = ""
    key: str = ""
    shades: Mapping[tuple[int, int], float] = field(default_factory=dict)

    def remarked(self, remarks: Sequence[str]) -> "Table":
        """With a last column of remarks, if there are any."""
        rows = [(*row, remark) for row, remark in zip(self.rows, remarks, strict=True)]
        columns = [*self.columns, Column(Phrase("Remark"), key="remark")]
        return replace(self, columns=columns, rows=rows) if any(remarks) else self

    def place_of(self, key: str) -> int:
        """The position of the column that has this key."""
        return [column.key for column in self.columns].index(key)

    def header(self) -> list[str]:
        """The columns' titles in the reader's language."""
        return [legible(word(column.title)) for column in self.columns]

    def texts(self) -> list[list[str]]:
        """Every cell as the reader sees it."""
        largest = [self.largest(i) for i in range(len(self.columns))]
        say: Callable[[str], str] = str if current() is ENGLISH else word
        return [
            [legible(say(_text(*cell))) for cell in zip(row, self.columns, largest, strict=True)] for row in self.rows
        ]

    def largest(self, column: int) -> float:
        """The size of a column's largest figure, of those that are written out."""
        sizes = (abs(x) for row in self.rows if isinstance(x := row[column], (int, float)))
        return max((size for size in sizes if size < HUGE), default=0.0)

    def colours_at(self, row: int, column: int) -> tuple[str, str] | None:
        """The ground and the ink of a figure that is shaded."""
        if (shade := self.shades.get((row, column))) is None:
            return None
        ground = (round(pale + shade * (deep - pale)) for pale, deep in zip(_PALEST, _DEEPEST, strict=True))
        return "#" + bytes(ground).hex().upper(), "#FFFFFF" if shade > _WHITE_FROM else "#000000"

    def to_html(self) -> str:
        def style(row: int, column: int) -> str:
            colours = self.colours_at(row, column)
            return ' style="background: {}; color: {}"'.format(*colours) if colours else ""  # untranslated: CSS

        def line(tag: str, texts: Sequence[str], row: int = -1) -> str:
            cells = (
                f'<{tag} dir="{direction(text)}" class="{_look(column, text)}"'
                f"{style(row, j)}>{html.escape(in_order(text))}</{tag}>"
                for j, (text, column) in enumerate(zip(texts, self.columns, strict=True))
            )
            return f"<tr>{''.join(cells)}</tr>"

        rows = [line("td", texts, row) for row, texts in enumerate(self.texts())]
        body, foot = (rows[:-1], rows[-1]) if self.total else (rows, "")
        label = f'aria-label="{html.escape(word(self.title))}"'
        return (
            # It may scroll, which the arrow keys do only to what has the focus.
            f'<div class="table" role="group" tabindex="0" {label}><table {label}>'
            f"<thead>{line('th', self.header())}</thead>"
            f"<tbody>{''.join(body)}</tbody><tfoot>{foot}</tfoot></table></div>"
        )

    def to_csv(self) -> bytes:
        """With a byte-order mark, without which Excel misreads accents."""
        out = io.StringIO()
        csv.writer(out).writerows(
            (csv_cell(cell) if isinstance(cell, str) else cell for cell in map(storable, row))
            for row in [self.header(), *self.rows]
        )
        return out.getvalue().encode("utf-8-sig")


def _look(column: Column, text: str) -> str:
    """A cell's classes. A narrow screen would fold a long remark into a column of single words."""
    return "figure" if column.kind != "text" else "text long" if len(text) > _LONG_TEXT else "text"  # untranslated: CSS


def _wording(value: Any) -> str:
    """What is no figure of its column: text, a date, an error, or something that has a label."""
    if type(value) is str or isinstance(value, Wording):
        return value
    if isinstance(value, Exception):
        return word(value)
    if isinstance(value, float):
        return Figure(value)
    if type(value) is dt.date:
        return day(value)
    return value.label if hasattr(value, "label") else str(value)


def drops_decimals(amount: float, largest: float) -> bool:
    """Among thousands, an amount is whole. One under 100 keeps its digits, unless the largest dwarfs it."""
    return largest >= 1000 and not (largest / 1e7 <= abs(amount) < 100 and abs(amount) >= 0.01)


def _text(value: Any, column: Column, largest: float) -> str:
    if type(value) is str:
        return value
    if value is None:
        return "–"
    kind = column.kind
    if kind == "text" or isinstance(value, str):
        return _wording(value)
    if math.isinf(value):
        return INFINITE
    if kind == "error":
        # A bound is rounded up, never down.
        return Figure(f"{Context(2, ROUND_UP).create_decimal(repr(float(value))):.1e}") if value else _EXACT
    if kind in ("score", "chance"):
        return Figure(f"{value:.1e}" if value >= 1e6 or (kind == "chance" and 0 < value < 0.001) else f"{value:.3f}")
    if kind == "tenths" and abs(value) < HUGE:
        return Figure(f"{value:,.1f}".replace("-", "−"))
    if kind in ("percent", "signed-percent"):
        return percent(value, signed=kind == "signed-percent")
    if abs(value) < HUGE and (kind == "count" or (kind != "number" and drops_decimals(value, largest))):
        digits = f"{round(value):,}".replace("-", "−")
    else:
        shown = number(value, 3 if kind != "number" and largest >= 1000 and abs(value) < 100 else 4)
        if kind != "signed-money" or not value > 0:
            return shown
        digits = str(shown)
    return Figure("+" + digits if kind == "signed-money" and value > 0 and digits != "0" else digits)


def storable(value: Any) -> Any:
    """A cell for a file that keeps real numbers. Anything else is worded."""
    if value is None:
        return value
    if isinstance(value, (int, float)):
        return word(INFINITE) if value in (math.inf, -math.inf) else value
    return legible(word(_wording(value)))
