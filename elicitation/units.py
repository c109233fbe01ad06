"""Periods, rates and money. Amounts are whole currency units; "million" exists only in display."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Period(StrEnum):
    YEAR = "year"
    HALF_YEAR = "half-year"
    QUARTER = "quarter"
    MONTH = "month"

    @property
    def months(self) -> int:
        return {"year": 12, "half-year": 6, "quarter": 3, "month": 1}[self.value]

    @property
    def per_year(self) -> int:
        return 12 // self.months


@dataclass(frozen=True)
class Rate:
    """Events per period."""

    events: float
    period: Period

    def per(self, period: Period) -> float:
        return self.events * self.period.per_year / period.per_year

    @property
    def yearly(self) -> float:
        return self.per(Period.YEAR)

    def __str__(self) -> str:
        return f"{number(self.events)} {'event' if self.events == 1 else 'events'} per {self.period}"


def number(value: float, digits: int = 4) -> str:
    """Grouped, with at least `digits` significant digits and no exponent or trailing zeros."""
    if not math.isfinite(value):
        return "infinite"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def money(amount: float, currency: str = "") -> str:
    """In full: 1,768,581,203 MAD."""
    return f"{number(amount)} {currency}".strip() if math.isfinite(amount) else "infinite"


def round_money(amount: float, currency: str = "") -> str:
    """For a sentence, to three digits: 1.77 billion MAD."""
    rounded = float(f"{amount:.3g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(rounded) < math.inf:
            return f"{number(rounded / size, 3)} {word} {currency}".strip()
    return money(rounded, currency)


def percent(share: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{round(share, decimals + 2) + 0.0:{'+' if signed else ''},.{decimals}%}".replace("-", "−")


def level_percent(level: float) -> str:
    return f"{level * 100:.10g}%"


def return_period(level: float) -> str:
    return f"one year in {number(1 / (1 - level))}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
