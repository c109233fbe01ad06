"""The Weibull law: P(X > x) = exp(−(x/scale)^shape)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import SCALE, SHAPE, Fittable
from elicitation.distributions.severity import Array, require_positive, too_small
from elicitation.language import Phrase


@dataclass(frozen=True)
class Weibull(Fittable):
    name = "weibull"
    title = Phrase("Weibull")
    ranges = {"shape": SHAPE, "scale": SCALE}

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        if self.shape < 0.02:
            raise too_small("shape", self.shape, 0.02)

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self | None:
        return None if threshold else cls.starts(losses)[0]

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        """The shape solves Σ xᵏ·ln x / Σ xᵏ − 1/k = mean(ln x); the scale follows from it."""
        from scipy.optimize import brentq  # slow to import, and capital alone does not need it

        logs = np.log(losses)
        top = logs.max()
        logs = logs - top  # powers of x/max never overflow, in any unit of money
        spread = -logs.mean()

        def score(shape: float) -> float:
            powers = np.exp(shape * logs)
            return float(powers @ logs / powers.sum() - 1 / shape + spread)

        low = high = 1 / spread
        while score(high) < 0:
            low, high = high, 2 * high
        shape = brentq(score, low / 2, high, rtol=1e-12)
        return [cls(float(shape), float(np.exp(top + np.log(np.exp(shape * logs).mean()) / shape)))]

    @property
    def mean(self) -> float:
        return float(self.scale * special.gamma(1 + 1 / self.shape))

    def _hazard(self, x: ArrayLike) -> Array:
        return np.exp(np.minimum(self.shape * np.log(np.divide(x, self.scale)), 700))

    def logpdf(self, x: Array) -> Array:
        return np.log(self.shape / x) + self.shape * np.log(x / self.scale) - self._hazard(x)

    def _sf(self, x: ArrayLike) -> Array:
        return np.exp(-self._hazard(x))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * np.abs(np.log(p)) ** (1 / self.shape)

    def limited_mean(self, x: ArrayLike) -> Array:
        """E[X]·P(1 + 1/shape, t) + x·e⁻ᵗ, with t = (x/scale)^shape and P the regularised gamma function."""
        t = self._hazard(x)
        return self.mean * special.gammainc(1 + 1 / self.shape, t) + x * np.exp(-t)

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
