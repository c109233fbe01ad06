"""What is left of a loss once insurance has paid its part of one layer."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions.severity import Array, Severity, SeverityLaw


@dataclass(frozen=True)
class Retained(Severity):
    """X − `pays` × min((X − `deductible`)⁺, `limit`), where X is `gross`. It never falls as X rises.

    Cover applies last, so this is for the engine alone. `scaled` scales the gross loss, and the terms stay.
    """

    gross: Severity
    deductible: float
    limit: float
    pays: float

    def paid(self, x: ArrayLike) -> Array:
        """What is recovered of a gross loss."""
        return self.pays * np.clip(np.subtract(x, self.deductible), 0, self.limit)

    def kept(self, x: ArrayLike) -> Array:
        """The rest of it, summed by layer so that a loss far inside the cover keeps its digits."""
        x = np.minimum(x, 1e300)
        inside = np.clip(x - self.deductible, 0, self.limit)
        return np.minimum(x, self.deductible) + (1 - self.pays) * inside + np.maximum(x - self._top, 0)

    def before(self, y: ArrayLike) -> Array:
        """The largest gross loss of which so much is kept."""
        y = np.asarray(y, dtype=float)
        if self.pays == 1:
            return np.where(y < self.deductible, y, y + self.limit)
        inside = np.clip((y - self.deductible) / (1 - self.pays), 0, self.limit)
        return y + self.pays * inside

    @property
    def _top(self) -> float:
        return self.deductible + self.limit

    def _gross_mean_to(self, x: ArrayLike) -> Array:
        """E[min(X, x)], from 0 to infinity."""
        x = np.asarray(x, dtype=float)
        inside = (x > 0) & (x < math.inf)
        if inside.all():
            return self.gross.limited_mean(x)
        return np.where(inside, self.gross.limited_mean(np.where(inside, x, 1.0)), np.where(x > 0, self.gross.mean, 0))

    def paid_mean_to(self, paid: ArrayLike) -> Array:
        """E[min(recovery, paid)]."""
        reach = self.deductible + np.minimum(np.divide(paid, self.pays), self.limit)
        return self.pays * (self._gross_mean_to(reach) - self._gross_mean_to(self.deductible))

    @property
    def mean(self) -> float:
        if self.pays == 1 and math.isinf(self.limit):
            return float(self._gross_mean_to(self.deductible))
        return math.inf if math.isinf(self.gross.mean) else self.gross.mean - float(self.paid_mean_to(math.inf))

    def _sf(self, x: ArrayLike) -> Array:
        gross = self.before(x)
        return np.where(gross < math.inf, self.gross.sf(np.where(gross < math.inf, gross, 1.0)), 0.0)

    def isf(self, p: ArrayLike) -> Array:
        return self.kept(self.gross.isf(p))

    def limited_mean(self, x: ArrayLike) -> Array:
        if self.pays == 1 and math.isinf(self.limit):
            return self._gross_mean_to(np.minimum(x, self.deductible))
        gross = self.before(x)
        whole = self._gross_mean_to(gross)
        start, top = (self._gross_mean_to(end) for end in (self.deductible, self._top))
        return whole - self.pays * (np.clip(whole, start, top) - start)

    def scaled(self, factor: float) -> Self:
        return replace(self, gross=self.gross.scaled(factor))

    @property
    def law(self) -> SeverityLaw:
        return self.gross.law

    @property
    def above_zero(self) -> float:
        if self.deductible or self.pays < 1:
            return self.gross.above_zero
        return float(self._sf(0.0))

    @property
    def atoms(self) -> list[float]:
        piled = [*self.kept(self.gross.atoms).tolist(), *([self.deductible] if self.pays == 1 else [])]
        return [amount for amount in piled if amount]
