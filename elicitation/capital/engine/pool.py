"""Independent Poisson cells as one: their total is compound Poisson too, so one FFT serves them all."""

from functools import lru_cache

import numpy as np

from elicitation.capital.engine.compound import Compound
from elicitation.distributions import Array
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import Lattice

_FEWEST_POINTS = 512
# A cubic serves between two points where the fourth differences around them are under this share of their own rise.
# It then misses by a fortieth of that.
_SMOOTH = 1e-6
_ROUNDING = 1e-14


def pooled_exponent(cells: tuple[Compound, ...], lattice: Lattice) -> Transform:
    """ln E[z^S] = −Σ λᵢ·(1 − E[z^Xᵢ])."""
    return -lattice.gap(np.diff(_pool(cells).limited_means(lattice.step, lattice.points)) / lattice.step)


class _Pool:
    def __init__(self, cells: tuple[Compound, ...]) -> None:
        self._cells = cells
        self._known: tuple[float, Array] = (0.0, np.zeros(1))

    def limited_means(self, step: float, points: int) -> Array:
        """Σ λᵢ·E[min(Xᵢ, x)] at 0 and at each point. The finest lattice is kept, since it holds all coarser ones."""
        known_step, known = self._known
        if known_step * (len(known) - 1) == step * points and (len(known) - 1) % points == 0:
            return known[:: (len(known) - 1) // points]
        if points <= _FEWEST_POINTS:
            means = np.append(0, self._at(step * np.arange(1.0, points + 1)))
        else:
            means = self._halved(self.limited_means(2 * step, points // 2), step)
        self._known = (step, means)
        return means

    def _halved(self, coarse: Array, step: float) -> Array:
        """With the points between. The laws are asked only where their sum bends sharply: near 0, or at a cap."""
        between, rises = np.empty(len(coarse) - 1), np.diff(coarse)
        between[1:-1] = coarse[1:-2] + rises[1:-1] / 2 + (rises[:-2] - rises[2:]) / 16
        bends, smooth = np.abs(np.diff(rises, 3)), np.zeros(len(between), bool)
        smooth[2:-2] = np.maximum(bends[:-1], bends[1:]) <= _SMOOTH * rises[2:-2] + _ROUNDING * coarse[-1]
        between[~smooth] = self._at(step * np.arange(1.0, 2 * len(between), 2)[~smooth])
        means = np.empty(2 * len(coarse) - 1)
        means[::2], means[1::2] = coarse, between
        return means

    def _at(self, amounts: Array) -> Array:
        total = np.zeros(len(amounts))
        for cell in self._cells:
            total += cell.frequency.mean * cell.severity.limited_mean(amounts)
        return total


_pool = lru_cache(maxsize=4)(_Pool)
