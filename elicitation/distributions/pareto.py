"""The Pareto law: P(X > x) = (scale/x)^shape from `scale` up. It has a mean only for a shape above 1."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import SCALE, Bounds, Fittable
from elicitation.distributions.severity import Array, require_positive, too_small
from elicitation.language import Phrase


@dataclass(frozen=True)
class Pareto(Fittable):
    name = "pareto"
    title = Phrase("Pareto")
    ranges = {"shape": Bounds(0.1, 2e4), "scale": SCALE}

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        if self.shape < 0.1:
            raise too_small("shape", self.shape, 0.1)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        return [cls(max(1 / float(np.log(losses / losses[0]).mean()), 0.1), float(losses[0]))]

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self:
        """The law starts at the smallest loss, so none of it lies below a threshold."""
        return cls(1 / float(np.log(losses / losses[0]).mean()), float(losses[0]))

    @property
    def mean(self) -> float:
        return self.scale * self.shape / (self.shape - 1) if self.shape > 1 else math.inf

    def _logs(self, x: ArrayLike) -> Array:
        return np.log(np.maximum(np.divide(x, self.scale), 1))

    def logpdf(self, x: Array) -> Array:
        return np.where(x < self.scale * (1 - 1e-12), -np.inf, np.log(self.shape / x) - self.shape * self._logs(x))

    def _sf(self, x: ArrayLike) -> Array:
        return np.exp(-self.shape * self._logs(x))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * np.exp(np.abs(np.log(p)) / self.shape)

    def limited_mean(self, x: ArrayLike) -> Array:
        logs = self._logs(x)
        return np.minimum(x, self.scale) + self.scale * logs * special.exprel((1 - self.shape) * logs)

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
