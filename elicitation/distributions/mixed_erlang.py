"""A mixture of gamma laws of shapes 1, 2, 3 … that share one scale."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions.gamma import Gamma
from elicitation.distributions.severity import Array, SeverityLaw, require_positive
from elicitation.errors import InputError


@dataclass(frozen=True)
class MixedErlang(SeverityLaw):
    name = "mixed-erlang"
    title = "Mixed Erlang"

    weights: tuple[float, ...]
    scale: float

    def __post_init__(self) -> None:
        require_positive(scale=self.scale)
        if not self.weights or min(self.weights) < 0 or not abs(sum(self.weights) - 1) <= 1e-6:
            raise InputError(f"weights must be 0 or more and add up to 1; these add up to {sum(self.weights):g}.")

    @property
    def _components(self) -> list[tuple[float, Gamma]]:
        total = sum(self.weights)
        return [(weight / total, Gamma(shape, self.scale)) for shape, weight in enumerate(self.weights, 1) if weight]

    @property
    def mean(self) -> float:
        return sum(weight * law.mean for weight, law in self._components)

    def sf(self, x: ArrayLike) -> Array:
        return sum((weight * law.sf(x) for weight, law in self._components), np.zeros(np.shape(x)))

    def isf(self, p: ArrayLike) -> Array:
        """By bisection between the quantiles of the first and the last component."""
        low, high = self._components[0][1].isf(p), self._components[-1][1].isf(p)
        for _ in range(60):
            middle = np.sqrt(low) * np.sqrt(high)
            below = self.sf(middle) > np.asarray(p)
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return high

    def limited_mean(self, x: ArrayLike) -> Array:
        return sum((weight * law.limited_mean(x) for weight, law in self._components), np.zeros(np.shape(x)))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        shapes = 1 + rng.choice(len(self.weights), size, p=np.divide(self.weights, sum(self.weights)))
        return rng.gamma(shapes, self.scale)
