"""The gamma law, and the exponential, which is the gamma of shape 1."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.severity import Array, SeverityLaw, require_positive


@dataclass(frozen=True)
class Gamma(SeverityLaw):
    name = "gamma"
    title = "Gamma"

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    @property
    def log_sd(self) -> float:
        return float(np.sqrt(special.polygamma(1, self.shape)))

    def sf(self, x: ArrayLike) -> Array:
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
class Exponential(SeverityLaw):
    name = "exponential"
    title = "Exponential"

    scale: float

    def __post_init__(self) -> None:
        require_positive(scale=self.scale)

    @property
    def mean(self) -> float:
        return self.scale

    def sf(self, x: ArrayLike) -> Array:
        return np.exp(-np.divide(x, self.scale))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * np.abs(np.log(p))

    def limited_mean(self, x: ArrayLike) -> Array:
        return -self.scale * np.expm1(-np.divide(x, self.scale))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
