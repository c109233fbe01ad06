"""The lognormal law: ln X is normal with mean `mu` and standard deviation `sigma`."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import LEAST_RECORDED, Bounds, Fittable, log_moments
from elicitation.distributions.severity import Array, require_positive
from elicitation.errors import InputError
from elicitation.language import Message, Phrase


@dataclass(frozen=True)
class Lognormal(Fittable):
    name = "lognormal"
    title = Phrase("Lognormal")
    ranges = {"mu": Bounds(-100, 100), "sigma": Bounds(1e-9, 20)}

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        require_positive(sigma=self.sigma)
        if not abs(self.mu) <= 200:
            raise InputError(
                Message(
                    "mu-out-of-range",
                    "mu must lie between -200 and 200, not {value:g}. It is the mean of the logarithms.",
                    value=self.mu,
                )
            )
        if self.sigma > 20:
            raise InputError(
                Message(
                    "lognormal-sigma-too-wide",
                    "sigma must be 20 at most, not {value:g}. It is the spread of the logarithms.",
                    value=self.sigma,
                )
            )

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        return [cls(*log_moments(losses))]

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self:
        """Above a threshold, the logarithms' variance over their squared mean excess fixes t = (ln H − μ)/σ."""
        mean, sd = log_moments(losses)
        excess = mean - math.log(threshold) if threshold else math.inf
        if excess > 9 * sd:
            return cls(mean, sd)
        from scipy.optimize import brentq  # slow to import, and capital alone does not need it

        def gap(t: float) -> float:
            hazard = math.sqrt(2 / math.pi) / special.erfcx(t / math.sqrt(2))
            return (1 + t * hazard - hazard**2) / (hazard - t) ** 2 - (sd / excess) ** 2

        held = -float(special.ndtri(LEAST_RECORDED))
        t = brentq(gap, -10, held, xtol=1e-13) if gap(held) > 0 else held
        sigma = (t * excess + math.sqrt((t * excess) ** 2 + 4 * (sd**2 + excess**2))) / 2
        return cls(math.log(threshold) - t * sigma, sigma)

    @classmethod
    def with_mean(cls, mean: float, sigma: float) -> Self:
        return cls(math.log(mean) - sigma**2 / 2, sigma)

    @property
    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    @property
    def log_sd(self) -> float:
        return self.sigma

    def _z(self, x: ArrayLike) -> Array:
        return (np.log(x) - self.mu) / self.sigma

    def logpdf(self, x: Array) -> Array:
        return -(self._z(x) ** 2) / 2 - np.log(x * self.sigma * math.sqrt(2 * math.pi))

    def _sf(self, x: ArrayLike) -> Array:
        return special.ndtr(-self._z(x))

    def isf(self, p: ArrayLike) -> Array:
        return np.exp(self.mu - self.sigma * special.ndtri(p))

    def limited_mean(self, x: ArrayLike) -> Array:
        """E[X]·Φ(z − σ) + x·Φ(−z)."""
        z = self._z(x)
        return self.mean * special.ndtr(z - self.sigma) + x * special.ndtr(-z)

    def scaled(self, factor: float) -> Self:
        return replace(self, mu=self.mu + math.log(factor))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.lognormal(self.mu, self.sigma, size)
