"""The priors of sequential Monte Carlo, and an expert's view of the tail as one of them."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message


@dataclass(frozen=True)
class Prior:
    """Independent gamma priors on the body's parameter, on alpha, and on the split divided by `unit`."""

    unit: float
    shapes: tuple[float, float, float] = (0.1, 0.1, 0.1)
    scales: tuple[float, float, float] = (10.0, 10.0, 10.0)

    def __post_init__(self) -> None:
        if not 0 < self.unit < math.inf:
            raise InputError(
                Message(
                    "prior-unit-not-positive", "The prior unit must be an amount above 0, not {unit:g}.", unit=self.unit
                )
            )

    def with_tail(self, index: float, worth: float) -> Self:
        """An expert's view: a tail index, held as firmly as `worth` losses in the tail would hold it."""
        if not (0.2 <= index <= 20 and 0.1 <= worth <= 10_000):
            raise InputError(
                Message(
                    "tail-view-out-of-range",
                    "Give a tail index between 0.2 and 20, worth between 0.1 and 10,000 large losses.",
                )
            )
        (first, _, last), (body, _, split) = self.shapes, self.scales
        return replace(self, shapes=(first, worth, last), scales=(body, index / worth, split))

    def log_density(self, particles: Array) -> Array:
        """Of the parameters' logarithms, up to a constant."""
        return (np.multiply(self.shapes, particles) - np.exp(np.minimum(particles, 600)) / self.scales).sum(axis=1)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Logarithms, drawn without the underflow that a small shape brings."""
        boosted = rng.gamma(np.add(self.shapes, 1), self.scales, (count, 3))
        return np.log(boosted) - rng.standard_exponential((count, 3)) / self.shapes


def tail_index_from(share_doubling: float) -> float:
    """Turn an expert's view of the tail into a Pareto index: alpha = −log₂(share).

    The share is that of the large losses which are more than twice as large again.
    """
    return -math.log2(share_doubling)
