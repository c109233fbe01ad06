"""Quantiles and limited means for the laws that have no formula for them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.severity import Array, SeverityLaw

_LOWEST_SCORE, _HIGHEST_SCORE = -8.0, 12.0
_KNOTS = 4_001


@dataclass(frozen=True)
class Tabulated(SeverityLaw):
    """E[min(X, x)] = ∫ Q(z)·φ(z) dz + x·P(X > x), with Q the quantile at a normal score, up to the score of x.

    The integral is that of a cubic spline. It is good to about 1e-9, and smooth, which the lattice needs.
    """

    @cached_property
    def _partial_mean(self) -> Callable[[Array], Array]:
        from scipy.interpolate import CubicSpline  # slow to import, and most laws do not need it

        lowest = min(max(-special.ndtri(self.above_zero), _LOWEST_SCORE), _HIGHEST_SCORE - 1)
        scores = np.linspace(lowest, _HIGHEST_SCORE, _KNOTS)
        values = self.isf(special.ndtr(-scores)) * np.exp(-scores * scores / 2) / math.sqrt(2 * math.pi)
        # A spline rings where its values leap, which the wildest tails do far beyond any capital.
        leaps = (scores[1:] > 3) & (values[1:] > 1.5 * values[:-1]) & (values[:-1] > values[0]) | (values[1:] > 1e200)
        end = max(int(np.argmax(leaps[10:])) + 10 if leaps[10:].any() else _KNOTS, 10)
        integral = CubicSpline(scores[:end], values[:end]).antiderivative()
        return lambda z: integral(np.clip(z, lowest, scores[end - 1]))

    def limited_mean(self, x: ArrayLike) -> Array:
        above = self.sf(x)
        return self._partial_mean(-special.ndtri(above)) + np.multiply(x, above)


def solve_quantile(law: SeverityLaw, p: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
    """The loss exceeded with probability p, by bisection on the logarithm between two bounds."""
    low, high = (np.broadcast_to(np.log(np.maximum(end, 1e-300)), np.shape(p)) for end in (low, high))
    for _ in range(56):
        middle = (low + high) / 2
        below = law.sf(np.exp(middle)) > np.asarray(p)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.exp(high)
