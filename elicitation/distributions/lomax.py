"""The Lomax law: P(X > x) = (1 + x/scale)^−shape. It has a mean only for a shape above 1."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import SCALE, Bounds, Fittable, tail_index
from elicitation.distributions.severity import Array, require_positive, too_small
from elicitation.language import Phrase


@dataclass(frozen=True)
class Lomax(Fittable):
    name = "lomax"
    title = Phrase("Lomax")
    ranges = {"shape": Bounds(0.1, 500), "scale": SCALE}

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)
        if self.shape < 0.1:
            raise too_small("shape", self.shape, 0.1)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        shape = tail_index(losses)
        return [cls(shape, 1 / (2 ** (1 / shape) - 1))]

    def logpdf(self, x: Array) -> Array:
        return math.log(self.shape / self.scale) - (self.shape + 1) * np.log1p(x / self.scale)

    @property
    def mean(self) -> float:
        return self.scale / (self.shape - 1) if self.shape > 1 else math.inf

    def _sf(self, x: ArrayLike) -> Array:
        return np.exp(-self.shape * np.log1p(np.divide(x, self.scale)))

    def isf(self, p: ArrayLike) -> Array:
        return self.scale * np.expm1(np.abs(np.log(p)) / self.shape)

    def limited_mean(self, x: ArrayLike) -> Array:
        """scale·((1 + x/scale)^(1 − shape) − 1)/(1 − shape), in a form that also holds at shape 1."""
        logs = np.log1p(np.divide(x, self.scale))
        return self.scale * logs * special.exprel((1 - self.shape) * logs)

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)
