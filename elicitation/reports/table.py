"""A table of real numbers and plain text, and its forms: text, HTML and CSV."""

import csv
import html
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_UP, Context
from typing import Any, Literal

from elicitation.reports.escaping import csv_cell, direction, in_order
from elicitation.units import number, percent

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


@dataclass(frozen=True)
class Column:
    title: str
    kind: ColumnKind = "text"


def amount(title: str, currency: str, signed: bool = False) -> Column:
    return Column(f"{title} ({currency})" if currency else title, "signed-money" if signed else "money")


def four_digits(value: float | None) -> float | None:
    """For a figure whose further digits mean nothing."""
    return value and float(f"{value:.4g}")


@dataclass(frozen=True)
class Table:
    """A value of None has no meaning, and shows as a dash. With `total`, the last row is one."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    total: bool = False
    note: str = ""

    def remarked(self, remarks: Sequence[str]) -> "Table":
        """With a last column of remarks, if there are any."""
        rows = [(*row, remark) for row, remark in zip(self.rows, remarks, strict=True)]
        return replace(self, columns=[*self.columns, Column("Remark")], rows=rows) if any(remarks) else self

    def texts(self) -> list[list[str]]:
        whole = [self.is_large(i) for i in range(len(self.columns))]
        return [[_text(*cell) for cell in zip(row, self.columns, whole, strict=True)] for row in self.rows]

    def is_large(self, column: int) -> bool:
        """Amounts drop their decimals, unless the whole column is small."""
        return any(isinstance(row[column], int | float) and 1000 <= abs(row[column]) < math.inf for row in self.rows)

    def to_html(self) -> str:
        def line(tag: str, texts: Sequence[str]) -> str:
            cells = (
                f'<{tag} dir="{direction(text)}" class="{"text" if column.kind == "text" else "figure"}">'
                f"{html.escape(in_order(text))}</{tag}>"
                for text, column in zip(texts, self.columns, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>"

        rows = [line("td", texts) for texts in self.texts()]
        body, foot = (rows[:-1], rows[-1]) if self.total else (rows, "")
        return (
            f'<div class="table"><table aria-label="{html.escape(self.title)}">'
            f"<thead>{line('th', [column.title for column in self.columns])}</thead>"
            f"<tbody>{''.join(body)}</tbody><tfoot>{foot}</tfoot></table></div>"
        )

    def to_csv(self) -> bytes:
        """With a byte-order mark, without which Excel misreads accents."""
        out = io.StringIO()
        for row in [[column.title for column in self.columns], *self.rows]:
            csv.writer(out).writerow(csv_cell(cell) if isinstance(cell, str) else cell for cell in map(storable, row))
        return out.getvalue().encode("utf-8-sig")


def _text(value: Any, column: Column, whole: bool) -> str:
    if value is None:
        return "–"
    if isinstance(value, str) or column.kind == "text":
        return str(value)
    if math.isinf(value):
        return "infinite"
    if column.kind == "error":
        # A bound is rounded up, never down.
        return f"{Context(2, ROUND_UP).create_decimal(repr(float(value))):.1e}" if value else "exact"
    if column.kind in ("score", "chance"):
        return f"{value:.1e}" if column.kind == "chance" and 0 < value < 0.001 else f"{value:.3f}"
    if column.kind == "tenths":
        return f"{value:,.1f}".replace("-", "−")
    if column.kind.endswith("percent"):
        return percent(value, signed=column.kind == "signed-percent")
    text = number(round(value)) if column.kind == "count" or (whole and column.kind != "number") else number(value)
    return "+" + text if column.kind == "signed-money" and value > 0 and text != "0" else text


def storable(value: Any) -> Any:
    if isinstance(value, float) and math.isinf(value):
        return "infinite"
    return value if value is None or isinstance(value, int | float) else str(value)
