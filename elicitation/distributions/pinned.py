"""A law whose tail is made to pass through given points, and otherwise keeps its shape."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions.severity import Array, SeverityLaw

# A stretch that is magnified more than this would magnify the rounding of the law's limited means too.
_STEEPEST = 1e4
_TABLE = 1_500


@dataclass(frozen=True)
class _Scaled:
    """Between two amounts, P(X > x) falls from `top` to `bottom` in step with the base law's, from `high` to `low`."""

    base: SeverityLaw
    start: float
    end: float
    top: float
    bottom: float
    high: float
    low: float

    @property
    def _slope(self) -> float:
        return (self.top - self.bottom) / (self.high - self.low)

    @cached_property
    def _before(self) -> float:
        return float(self.base.limited_mean(self.start)) if self.start else 0.0

    def sf(self, x: Array) -> Array:
        return self.bottom + self._slope * (self.base.sf(x) - self.low)

    def isf(self, p: Array) -> Array:
        return np.clip(self.base.isf(self.low + (p - self.bottom) / self._slope), self.start, self.end)

    def area(self, x: Array) -> Array:
        """∫ P(X > t) dt from the start to x."""
        under = self.base.limited_mean(x) - self._before
        return (self.bottom - self._slope * self.low) * (x - self.start) + self._slope * under

    @cached_property
    def whole_area(self) -> float:
        if math.isinf(self.end):
            return self._slope * (self.base.mean - self._before)
        return float(self.area(np.array(self.end)))


@dataclass(frozen=True, eq=False)
class _Tabled:
    """The same as a table, for a stretch that the base law all but rules out. Where it does so wholly, losses are
    spread evenly: up to the next point or, beyond the last, over a further tenth."""

    start: float
    end: float
    amounts: Array
    levels: Array

    @classmethod
    def of(cls, stretch: _Scaled) -> Self:
        start, end, mass = stretch.start, stretch.end, stretch.high - stretch.low
        if mass <= 1e-250 + 1e-9 * stretch.high:
            amounts, shares = np.array([start, end if end < math.inf else 1.1 * start]), np.array([1.0, 0.0])
        else:
            width = end - start if end < math.inf else 1e9 * start
            amounts = start + np.append(0, np.geomspace(1e-6 * min(width, start or width), width, _TABLE))
            inner = np.clip((stretch.base.sf(amounts[1:-1]) - stretch.low) / mass, 0, 1)
            shares = np.minimum.accumulate(np.concatenate([[1], inner, [0]]))
        return cls(start, end, amounts, stretch.bottom + (stretch.top - stretch.bottom) * shares)

    @cached_property
    def _areas(self) -> Array:
        return np.append(0, np.cumsum(np.diff(self.amounts) * (self.levels[1:] + self.levels[:-1]) / 2))

    def sf(self, x: Array) -> Array:
        return np.interp(x, self.amounts, self.levels)

    def isf(self, p: Array) -> Array:
        return np.interp(p, self.levels[::-1], self.amounts[::-1])

    def area(self, x: Array) -> Array:
        x = np.minimum(x, self.amounts[-1])
        last = np.searchsorted(self.amounts, x, "right") - 1
        return self._areas[last] + (x - self.amounts[last]) * (self.levels[last] + self.sf(x)) / 2

    @property
    def whole_area(self) -> float:
        return float(self._areas[-1])


@dataclass(frozen=True)
class Pinned(SeverityLaw):
    """`base`, with P(X > amount) = share at each of `points`, whose amounts rise from above `start`.

    Losses below `start` stay as they are, and so does their share. From there on, P(X > x) is linear in the base
    law's between one point and the next, and proportional to it beyond the last. From the first point up, the law
    `upper` takes the base's place, if there is one.
    """

    base: SeverityLaw
    start: float
    points: tuple[tuple[float, float], ...]
    upper: SeverityLaw | None = None

    @cached_property
    def _share(self) -> float:
        return self.base.share_from(self.start) if self.start else self.base.above_zero

    @cached_property
    def _stretches(self) -> list[_Scaled | _Tabled]:
        amounts = [self.start, *(amount for amount, _ in self.points), math.inf]
        wanted = np.minimum.accumulate([self._share, *(share for _, share in self.points), 0.0]).tolist()
        upper = self.upper or self.base
        own = [*upper.sf(amounts[1:-1]).tolist(), 0.0]
        found = [
            _Scaled(
                self.base, amounts[0], amounts[1], wanted[0], wanted[1], self._share, float(self.base.sf(amounts[1]))
            ),
            *(_Scaled(upper, *amounts[i : i + 2], *wanted[i : i + 2], *own[i - 1 : i + 1]) for i in range(1, len(own))),
        ]
        return [one if one.top - one.bottom < _STEEPEST * (one.high - one.low) else _Tabled.of(one) for one in found]

    @cached_property
    def _areas(self) -> list[float]:
        """E[min(X, x)] where each stretch starts, and then the mean."""
        below = float(self.base.limited_mean(self.start)) if self.start else 0.0
        return np.cumsum([below, *(stretch.whole_area for stretch in self._stretches)]).tolist()

    @property
    def mean(self) -> float:
        return self._areas[-1]

    @property
    def above_zero(self) -> float:
        return self.base.above_zero

    @property
    def log_sd(self) -> float:
        """That of the law which gives the losses their shape."""
        return self.base.log_sd

    def share_from(self, threshold: float) -> float:
        return self.base.share_from(threshold) if threshold <= self.start else float(self.sf(threshold))

    def _sf(self, x: ArrayLike) -> Array:
        x = np.asarray(x, float)
        found = np.array(self.base.sf(np.minimum(x, self.start)) if self.start else np.zeros(x.shape))
        for stretch in self._stretches:
            if (inside := (stretch.start <= x) & (x < stretch.end)).any():
                found[inside] = stretch.sf(x[inside])
        return found

    def isf(self, p: ArrayLike) -> Array:
        p = np.asarray(p, float)
        found, top = np.zeros(p.shape), self._share
        if (below := p > top).any():
            found[below] = self.base.isf(p[below])
        for stretch, bottom in zip(self._stretches, (*(share for _, share in self.points), -1.0), strict=True):
            if (inside := (bottom < p) & (p <= top)).any():
                found[inside] = stretch.isf(p[inside])
            top = min(top, bottom)
        return found

    def limited_mean(self, x: ArrayLike) -> Array:
        x = np.asarray(x, float)
        found = np.zeros(x.shape)
        if (below := x <= self.start).any():
            found[below] = self.base.limited_mean(x[below])
        for stretch, before in zip(self._stretches, self._areas, strict=False):
            if (inside := (stretch.start < x) & (x <= stretch.end)).any():
                found[inside] = before + stretch.area(x[inside])
        return found

    def logpdf(self, x: Array) -> Array:
        """From the fall of P(X > x) around each amount. No such law is ever fitted."""
        return np.log(np.maximum(self.sf(x * (1 - 1e-6)) - self.sf(x * (1 + 1e-6)), 1e-300) / (2e-6 * x))

    def scaled(self, factor: float) -> Self:
        points = tuple((amount * factor, share) for amount, share in self.points)
        upper = self.upper and self.upper.scaled(factor)
        return replace(self, base=self.base.scaled(factor), start=self.start * factor, points=points, upper=upper)
