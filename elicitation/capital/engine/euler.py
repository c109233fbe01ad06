"""Each cell's Euler contribution to the ES of a total that is known exactly."""

import math
from functools import cached_property

import numpy as np

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.joint import Joint
from elicitation.capital.engine.measuring import Measures
from elicitation.distributions import Array
from elicitation.distributions.lattice import Lattice

_TOLERANCE = 5e-5
_FEWEST_POINTS = 2**13
# A lattice that misses the VaR by more than this share is too coarse to compare another with.
_NEAR = 0.01
# Lattice points over all cells that one refinement may take.
_BUDGET = 2**22
# More amounts among the first steps. A loss far below one step would else count as a rare loss of a whole one.
_BETWEEN = 2 ** (np.arange(-320, 192) / 32)


def euler_contributions(total: Joint, measured: Measures, level: float) -> Array:
    """Each cell's part of the total's ES: what it loses, on average, in the total's worst years.

    (E[Sᵢ; S > VaR] + β·E[Sᵢ; S = VaR]) / (1 − level), where β takes as much of an atom at the VaR as fills the tail
    (Cossette, Mailhot and Marceau, 2012). The lattice is refined until it agrees with one of twice its step. The parts
    are scaled by its last error, so as to add up to ES.
    """
    if not measured.var:
        return np.array([cell.mean / (1 - level) for cell in total.cells])
    most = max(2**14, measured.points, _BUDGET // len(total.distinct))
    # Pooled cells need no fine step for their small losses, so a coarser lattice than the total's own often serves.
    points = max(_FEWEST_POINTS, 0 if len(total.pooled) == len(total.cells) else measured.points)
    lattice, before = Lattice(measured.lattice.span / points, points), None
    while True:
        worst, last = _WorstYears(total, lattice, 1 - level), 2 * lattice.points > most
        if last or math.isclose(worst.at * lattice.step, measured.var, rel_tol=_NEAR):
            shares = worst.shares()
            if last or (before is not None and np.all(abs(shares - before) <= _TOLERANCE * np.maximum(shares, 1e-4))):
                return shares * measured.es
            before = shares
        lattice = lattice.halved()


class _WorstYears:
    """The years that cost more than `at` steps, and the share `beta` of those that cost just that."""

    def __init__(self, total: Joint, lattice: Lattice, tail: float) -> None:
        self.total, self.lattice, self.gap = total, lattice, total.gap(lattice)
        self.survival = survival = lattice.tail(self.gap)
        self.at = at = max(1, int(np.argmax(survival <= tail)))
        self.beta = (tail - survival[at]) / ((survival[at - 1] - survival[at]) or 1)

    def shares(self) -> Array:
        total, at = self.total, self.at
        amounts = np.zeros(len(total.cells))
        for cell in set(total.pooled):
            amounts[total.positions[cell]] = self._of_pooled(cell)
        for positions, weighted in total.weighted(self.lattice, self.gap):
            beyond = self.lattice.tail(total.cells[positions[0]].mean - weighted)
            amounts[positions] = beyond[at] + self.beta * (beyond[at - 1] - beyond[at])
        amounts = np.maximum(amounts, 0)
        return amounts / amounts.sum()

    def _of_pooled(self, cell: Compound) -> float:
        """λ·E[X·P(S + X is among the worst)], by Mecke's formula for Poisson counts. It needs no FFT."""
        if not cell.frequency.mean:
            return 0.0
        amounts, slopes = self._slopes
        limited = cell.severity.limited_mean(amounts)
        return cell.frequency.mean * (np.diff(limited, prepend=0) @ slopes + cell.severity.mean - limited[-1])

    @cached_property
    def _slopes(self) -> tuple[Array, Array]:
        """Amounts x, and the slope of x·P(S + x is among the worst) on the way up to each. Beyond the last it is 1."""
        beyond = np.append(self.survival[self.at :: -1], [1.0, 1.0])
        whole = np.arange(self.at + 2.0)
        steps = np.union1d(whole, _BETWEEN[whole[-1] > _BETWEEN])
        chances = np.interp(steps, whole, beyond[:-1] + self.beta * np.diff(beyond))
        return steps[1:] * self.lattice.step, np.diff(steps * chances) / np.diff(steps)
