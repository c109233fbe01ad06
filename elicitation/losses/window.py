"""The observation window that all cells share. Both ends are in it, and time is counted in calendar months."""

import calendar
import datetime as dt
from dataclasses import dataclass
from typing import Self

import numpy as np

from elicitation.errors import InputError
from elicitation.language import Message, long_day
from elicitation.units import Period


def _month(date: dt.date) -> int:
    return date.year * 12 + date.month - 1


def _first_day(month: int) -> dt.date:
    return dt.date(month // 12, month % 12 + 1, 1)


def _last_day(month: int) -> dt.date:
    return dt.date(month // 12, month % 12 + 1, calendar.monthrange(month // 12, month % 12 + 1)[1])


@dataclass(frozen=True)
class Window:
    start: dt.date
    end: dt.date

    def __post_init__(self) -> None:
        if self.end < self.start:
            raise InputError(
                Message(
                    "window-reversed",
                    "The window's end ({end}) is before its start ({start}). Swap or correct them.",
                    start=self.start,
                    end=self.end,
                )
            )
        if self.start.year < 1900 or self.end.year > 2200:
            raise InputError(
                Message(
                    "window-years-implausible",
                    "The window's start and end ({window}) must lie between 1900 and 2200. Check the years.",
                    window=self,
                )
            )

    @property
    def label(self) -> str:
        return Message("window", "{start} to {end}", start=long_day(self.start), end=long_day(self.end))

    @classmethod
    def around(cls, first: dt.date, last: dt.date, period: Period) -> Self:
        """Whole calendar periods from the first loss to the last."""
        size = period.months
        return cls(_first_day(_month(first) // size * size), _last_day(_month(last) // size * size + size - 1))

    @property
    def months(self) -> int:
        return _month(self.end) - _month(self.start) + 1

    @property
    def years(self) -> float:
        return self.months / 12

    @property
    def calendar_years(self) -> range:
        return range(self.start.year, self.end.year + 1)

    def periods(self, period: Period) -> float:
        return self.months / period.months

    def holds(self, dates: np.ndarray) -> np.ndarray:
        return (dates >= np.datetime64(self.start)) & (dates <= np.datetime64(self.end))

    def split(self, period: Period) -> list["Window"]:
        """Consecutive periods from the window's first month. The last may reach beyond its end."""
        months = range(_month(self.start), _month(self.end) + 1, period.months)
        return [Window(_first_day(month), _last_day(month + period.months - 1)) for month in months]

    def tally(self, dates: np.ndarray, period: Period, weights: np.ndarray | None = None) -> np.ndarray:
        """The number of losses, or the sum of their weights, in each period of `split`."""
        inside = self.holds(dates)
        months = (dates[inside].astype("datetime64[M]") - np.datetime64(self.start, "M")).astype(int)
        periods = -(-self.months // period.months)
        return np.bincount(months // period.months, None if weights is None else weights[inside], minlength=periods)

    def complete_counts(self, dates: np.ndarray, period: Period, events: np.ndarray | None = None) -> np.ndarray:
        """The number of events in each period that lies wholly in the window."""
        return self.tally(dates, period, events)[self.whole(period)].astype(int)

    def whole(self, period: Period) -> list[bool]:
        """For each period of `split`, whether it lies wholly in the window."""
        return [self.start <= part.start and part.end <= self.end for part in self.split(period)]

    def suggested_period(self) -> Period:
        """The longest period that gives more than 30 observations; failing that, the month."""
        return next((period for period in Period if self.months // period.months > 30), Period.MONTH)


def choose_window(
    span: tuple[dt.date, dt.date] | None, period: Period, start: dt.date | None = None, end: dt.date | None = None
) -> Window | None:
    """The window given, with an end left open taken from the losses. None if nothing says when they happened."""
    if start and end:
        return Window(start, end)
    if span is None:
        if start or end:
            raise InputError(
                Message(
                    "window-needs-both-ends",
                    "The losses have no dates, so the window needs both its start and its end.",
                )
            )
        return None
    default = Window.around(*span, period)
    return Window(start or default.start, end or default.end)
