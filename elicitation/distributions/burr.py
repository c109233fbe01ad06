"""The Burr law, P(X > x) = (1 + (x/scale)^c)^−k, and the log-logistic, which is the Burr of k = 1."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import SCALE, Bounds, Fittable, log_moments, tail_index
from elicitation.distributions.severity import Array, require_positive, too_small
from elicitation.distributions.tabulated import Tabulated
from elicitation.language import Phrase


@dataclass(frozen=True)
class _BurrFamily(Tabulated, Fittable):
    @property
    def _form(self) -> tuple[float, float, float]:
        """c, k and the scale."""
        *shapes, scale = self.parameters.values()
        return shapes[0], shapes[1] if shapes[1:] else 1.0, scale

    def __post_init__(self) -> None:
        require_positive(**self.parameters)
        c, k, _ = self._form
        if c * k < 0.1:
            raise too_small(" × ".join(list(self.parameters)[:-1]), c * k, 0.1)

    @property
    def mean(self) -> float:
        c, k, scale = self._form
        return float(scale * k * special.beta(k - 1 / c, 1 + 1 / c)) if c * k > 1 else math.inf

    def logpdf(self, x: Array) -> Array:
        c, k, scale = self._form
        power = c * np.log(x / scale)
        return np.log(c * k / x) + power - (k + 1) * np.logaddexp(0, power)

    def _sf(self, x: ArrayLike) -> Array:
        c, k, scale = self._form
        return np.exp(-k * np.logaddexp(0, c * np.log(np.divide(x, scale))))

    def isf(self, p: ArrayLike) -> Array:
        c, k, scale = self._form
        hazard = np.maximum(np.abs(np.log(p)) / k, 1e-300)
        return np.exp(np.minimum(math.log(scale) + (hazard + np.log(-np.expm1(-hazard))) / c, 690))


@dataclass(frozen=True)
class Burr(_BurrFamily):
    name = "burr"
    title = Phrase("Burr")
    ranges = {"c": Bounds(0.05, 500), "k": Bounds(0.002, 500), "scale": Bounds(1e-20, 1e20)}

    c: float
    k: float
    scale: float

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        c = LogLogistic.starts(losses)[0].shape
        return [cls(c, 1, 1), cls(3 * c, tail_index(losses) / (3 * c), float(np.quantile(losses, 0.2)))]

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)


@dataclass(frozen=True)
class LogLogistic(_BurrFamily):
    name = "log-logistic"
    title = Phrase("Log-logistic")
    ranges = {"shape": Bounds(0.1, 2e4), "scale": SCALE}

    shape: float
    scale: float

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        return [cls(max(math.pi / math.sqrt(3) / log_moments(losses)[1], 0.15), 1)]

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
