"""Amounts in millions, for a chart or a slide that has no room for their digits."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, Self

from elicitation.language import Figure, Message, Phrase
from elicitation.reports.table import Column, Table, with_unit

_NAMES = {
    6: Message("unit-million", "million"),
    9: Message("unit-billion", "billion"),
    12: Message("unit-trillion", "trillion"),
}
_MONEY = ("money", "signed-money")


def _sizes(values: Iterable[object]) -> list[float]:
    return [abs(value) for value in values if isinstance(value, int | float) and 0 < abs(value) < math.inf]


class Scale(NamedTuple):
    """Amounts are shown in units of 10 to this `power`, with so many `decimals`."""

    power: int
    decimals: int

    @classmethod
    def of(cls, values: Iterable[object], power: int | None = None) -> Self:
        """The largest gets three digits, or four where the smallest is far smaller."""
        if not (sizes := _sizes(values)):
            return cls(power or 0, 0)
        top = math.floor(math.log10(max(sizes)))
        if power is None:
            power = 0 if top < 6 else 6 if top < 10 else 9 if top < 13 else 12
        return cls(power, min(max(0, 2 + (min(sizes) < 10**top / 5) - top + power), 2 + (top < power - 1)))

    def unit(self, currency: str) -> str:
        if not self.power:
            return currency
        return (
            Phrase("{size} {currency}", size=_NAMES[self.power], currency=currency) if currency else _NAMES[self.power]
        )

    def title(self, title: str, currency: str) -> str:
        return with_unit(title, self.unit(currency))

    def down(self, amount: float) -> float:
        return amount / 10**self.power

    def label(self, amount: float, signed: bool = False) -> str:
        shown = round(self.down(amount), self.decimals) + 0.0
        return Figure(f"{shown:{'+' if signed and shown else ''},.{self.decimals}f}".replace("-", "−"))

    @property
    def number_format(self) -> str:
        """The same for PowerPoint, in which each comma at the end divides by a thousand."""
        return "#,##0" + ("." + "0" * self.decimals) * bool(self.decimals) + "," * (self.power // 3)


def in_round_figures(table: Table, currency: str) -> Table:
    """With all its amounts in one unit, to three or four digits. They are text from then on."""
    places = [place for place, column in enumerate(table.columns) if column.kind in _MONEY]
    power = Scale.of(row[place] for row in table.rows for place in places).power
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    for place in places:
        scale, column = Scale.of((row[place] for row in rows), power), columns[place]
        if table.shades:  # a heat map's figures are all of one kind, and its unit is said above it
            scale = Scale.of((row[place] for row in table.rows for place in places), power)
        else:
            columns[place] = replace(column, title=scale.title(_without_unit(column), currency))
        for row in rows:
            if isinstance(value := row[place], int | float) and math.isfinite(value):
                row[place] = scale.label(value, column.kind == "signed-money")
    return replace(table, columns=columns, rows=rows)


def _without_unit(column: Column) -> str:
    title = column.title
    bare = title.values["title"] if isinstance(title, Message) and title.code == "title-with-unit" else title
    assert isinstance(bare, str)
    return bare
