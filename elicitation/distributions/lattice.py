"""A loss law on equally spaced points, and the FFTs that carry it to its generating function and back.

The generating function is taken on a circle of radius e^(−DAMPING/points). That damps the mass which an FFT would
wrap around from beyond the last point by e^−DAMPING, and magnifies rounding error by up to its inverse.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from elicitation.distributions.frequency import Transform
from elicitation.distributions.severity import Array, Severity

DAMPING = 17.0
_CACHED_POINTS = 2**15


def _circle(points: int) -> tuple[Array, Array, Transform]:
    """The numbers 1 to n, the damping of each point, and 1 − z at each frequency."""
    steps = np.arange(points + 1.0)
    one_minus_z = -np.expm1(-(DAMPING + 2j * math.pi * steps[: points // 2 + 1]) / points)
    return steps[1:], np.exp(-DAMPING / points * steps[:-1]), one_minus_z


_small_circle = lru_cache(_circle)


@dataclass(frozen=True)
class Lattice:
    """The total's points begin `start` steps above 0, where no year costs less. A single loss's always begin at 0."""

    step: float
    points: int
    start: int = 0

    @property
    def span(self) -> float:
        return self.step * self.points

    @cached_property
    def _constants(self) -> tuple[Array, Array, Transform]:
        return (_small_circle if self.points <= _CACHED_POINTS else _circle)(self.points)

    @property
    def amounts(self) -> Array:
        """A single loss's points, from the first above 0."""
        return self._constants[0] * self.step

    def halved(self) -> "Lattice":
        return Lattice(self.step / 2, self.points * 2, self.start * 2)

    @property
    def log_shift(self) -> Transform | float:
        """ln z^−start, which moves a total down to the first point."""
        if not self.start:
            return 0.0
        turns = self.start % self.points * np.arange(self.points // 2 + 1) % self.points
        return np.asarray((DAMPING * self.start + 2j * math.pi * turns) / self.points, dtype=complex)

    def survival(self, severity: Severity) -> Array:
        """P(X > k·step) once each loss is shared between its two nearest points so as to keep its mean."""
        limited = severity.limited_mean(self.amounts)
        limited[1:] -= limited[:-1].copy()
        return limited / self.step

    def gap(self, survival: Array) -> Transform:
        """1 − E[z^X] = (1 − z)·Σ P(X > k)·z^k, which subtracts no two near numbers."""
        _, damping, one_minus_z = self._constants
        return one_minus_z * np.fft.rfft(survival * damping)

    def size_biased(self, survival: Array) -> Transform:
        """E[X·z^X], over the losses within the span."""
        steps, damping, _ = self._constants
        amounts = np.zeros(self.points)
        amounts[1:] = (survival[:-1] - survival[1:]) * steps[:-1] * self.step
        return np.fft.rfft(amounts * damping)

    def tail(self, gap: Transform) -> Array:
        """The inverse of `gap`: P(S > (start + k)·step) from 1 − E[z^(S − start)]."""
        _, damping, one_minus_z = self._constants
        return np.fft.irfft(gap / one_minus_z, self.points) / damping
