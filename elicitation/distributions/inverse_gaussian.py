"""The inverse Gaussian law, whose variance is mean³/shape."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import Bounds, Fittable
from elicitation.distributions.severity import Array, require_positive
from elicitation.distributions.tabulated import solve_quantile
from elicitation.language import Phrase


@dataclass(frozen=True)
class InverseGaussian(Fittable):
    name = "inverse-gaussian"
    title = Phrase("Inverse Gaussian")
    ranges = {"mean": Bounds(1e-8, 1e8), "shape": Bounds(1e-12, 1e9)}

    # The defaults are there only so that the field takes the place of the inherited property `mean`.
    mean: float = 1.0
    shape: float = 1.0

    def __post_init__(self) -> None:
        require_positive(mean=self.mean, shape=self.shape)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        mean = float(losses.mean())
        return [cls(mean, 1 / float(((losses - mean) ** 2 / losses).mean() / mean**2))]

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self | None:
        return None if threshold else cls.starts(losses)[0]

    def logpdf(self, x: Array) -> Array:
        return (np.log(self.shape / (2 * math.pi)) - 3 * np.log(x) - self.shape / x * (x / self.mean - 1) ** 2) / 2

    def _terms(self, x: ArrayLike) -> tuple[Array, Array]:
        """a = √(shape/x)·(x/mean − 1), and e^(2·shape/mean)·Φ(−√(shape/x)·(x/mean + 1)) without its overflow."""
        root, ratio = np.sqrt(np.divide(self.shape, x)), np.divide(x, self.mean)
        a = np.clip(root * (ratio - 1), -1e3, 1e3)
        return a, np.exp(-a * a / 2) * special.erfcx(root * (ratio + 1) / math.sqrt(2)) / 2

    def _sf(self, x: ArrayLike) -> Array:
        a, reflected = self._terms(x)
        return np.maximum(special.ndtr(-a) - reflected, 0.0)

    def isf(self, p: ArrayLike) -> Array:
        return solve_quantile(self, p, min(self.mean, self.shape) / 1e3, 1e3 * self.mean * (1 + self.mean / self.shape))

    def limited_mean(self, x: ArrayLike) -> Array:
        a, reflected = self._terms(x)
        return self.mean * (special.ndtr(a) - reflected) + np.multiply(x, self.sf(x))

    def scaled(self, factor: float) -> Self:
        return replace(self, mean=self.mean * factor, shape=self.shape * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.wald(self.mean, self.shape, size)
