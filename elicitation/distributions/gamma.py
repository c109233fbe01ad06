"""The gamma law, and the exponential, which is the gamma of shape 1."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import LEAST_RECORDED, SCALE, Bounds, Fittable
from elicitation.distributions.severity import Array, require_positive
from elicitation.language import Phrase


@dataclass(frozen=True)
class Gamma(Fittable):
    name = "gamma"
    title = Phrase("Gamma")
    ranges = {"shape": Bounds(1e-5, 1e8), "scale": SCALE}

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        """The shape solves ln k − ψ(k) = ln(mean x) − mean(ln x), and lies between 1/(2·gap) and 1/gap."""
        from scipy.optimize import brentq  # slow to import, and capital alone does not need it

        mean = float(losses.mean())
        gap = max(-float(np.log(losses / mean).mean()), 1e-8)
        shape = brentq(lambda k: math.log(k) - special.digamma(k) - gap, 0.4 / gap, 1 / gap, rtol=1e-13)
        return [cls(shape, mean / shape)]

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self | None:
        return None if threshold else cls.starts(losses)[0]

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    def logpdf(self, x: Array) -> Array:
        return self.shape * np.log(x / self.scale) - x / self.scale - np.log(x) - special.gammaln(self.shape)

    @property
    def log_sd(self) -> float:
        return float(np.sqrt(special.polygamma(1, self.shape)))

    def _sf(self, x: ArrayLike) -> Array:
        return special.gammaincc(self.shape, np.divide(x, self.scale))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * special.gammainccinv(self.shape, p)

    def limited_mean(self, x: ArrayLike) -> Array:
        """E[X]·P(shape + 1, x/scale) + x·P(X > x), with P the regularised gamma function."""
        return self.mean * special.gammainc(self.shape + 1, np.divide(x, self.scale)) + np.multiply(x, self.sf(x))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.gamma(self.shape, self.scale, size)


@dataclass(frozen=True)
class Exponential(Fittable):
    name = "exponential"
    title = Phrase("Exponential")
    ranges = {"scale": SCALE}

    scale: float

    def __post_init__(self) -> None:
        require_positive(scale=self.scale)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        return [cls(float(losses.mean()))]

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self:
        return cls(max(float(losses.mean()) - threshold, -threshold / math.log(LEAST_RECORDED)))

    @property
    def mean(self) -> float:
        return self.scale

    def logpdf(self, x: Array) -> Array:
        return -x / self.scale - math.log(self.scale)

    def _sf(self, x: ArrayLike) -> Array:
        return np.exp(-np.divide(x, self.scale))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * np.abs(np.log(p))

    def limited_mean(self, x: ArrayLike) -> Array:
        return -self.scale * np.expm1(-np.divide(x, self.scale))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
