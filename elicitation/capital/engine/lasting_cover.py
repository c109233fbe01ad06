"""The tail of a year's total in the years whose cover does not run out, by an FFT over the total and the payout."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Compound
from elicitation.distributions import Array
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import DAMPING, Lattice
from elicitation.distributions.retained import Retained

# From a gross loss to its part in a total, or back.
LossPart = Callable[[Array], Array]

_PAID_DAMPING = 12.0
# Sharing each loss between two points blurs the total. Past this variance, in squared steps, losses keep their places.
_MOST_BLUR = 2.0
_BULK = special.ndtr(np.linspace(-4, 4, 161))


class TotalAxis(NamedTuple):
    """The total whose tail is wanted."""

    part: LossPart
    before: LossPart
    lattice: Lattice


class _Groups(NamedTuple):
    """Losses of about one size: their chance, and their places on the total's axis and the payout's, in steps."""

    chances: Array
    rows: Array
    columns: Array

    @property
    def blur(self) -> float:
        return max(float(self.chances @ (x % 1 * (1 - x % 1))) for x in (self.rows, self.columns))


def lasting_tails(
    gross: Compound, terms: Retained, axis: TotalAxis, most_paid: float, steps: int
) -> tuple[Array, Array]:
    """P(total > x, V ≤ most_paid) and P(total > x) at the lattice's points, where V is the unlimited payout."""
    points = axis.lattice.points
    laws = [(weight, _groups(replace(terms, gross=law), axis, most_paid, steps)) for weight, law in gross.severities]
    frequent = gross.frequency.mean * sum(weight * groups.blur for weight, groups in laws) > _MOST_BLUR
    down = np.asarray(DAMPING / points + 2j * np.pi * np.fft.rfftfreq(points), complex)
    across = np.asarray(_PAID_DAMPING / (2 * steps) + 2j * np.pi * np.fft.fftfreq(2 * steps), complex)
    # Summing the inverse FFT over the years with V ≤ a is one weight on each frequency. Smoothing spills below 0.
    places = np.arange(-(steps // 2) if frequent else 0, steps + 1)
    weights = np.where(places < steps, 1, 0.5) @ np.exp(np.outer(places, across)) / (2 * steps)
    weights *= _smoothing(across) if frequent else 1
    lasting, every = np.zeros((2, points // 2 + 1), complex)
    for weight, groups in laws:
        both, paid, inside = _in_place(groups, down, across) if frequent else _shared(groups, points, steps)
        for share, counts in gross.frequencies:
            years = np.exp(counts.log_pgf(1 - paid)) - np.exp(counts.log_pgf(1 - both))
            lasting += weight * share * (years @ weights)
            every -= weight * share * special.expm1(counts.log_pgf(1 - inside))
    smoothing = _smoothing(down) if frequent else 1
    return axis.lattice.tail(smoothing * lasting), axis.lattice.tail(smoothing * every)


def _groups(terms: Retained, axis: TotalAxis, most_paid: float, steps: int) -> _Groups:
    """They lie between the amounts at which either axis reaches a point, and each stands at its mean. The last point
    of an axis is for all beyond."""
    lattice, step = axis.lattice, most_paid / steps
    paying = terms.deductible + np.minimum(step * np.arange(steps + 2) / terms.pays, terms.limit)
    edges = np.concatenate([axis.before(lattice.step * np.arange(lattice.points + 1.0)), paying])
    edges = edges[edges < math.inf]
    edges = np.concatenate([edges, np.minimum(terms.gross.isf(_BULK), edges.max())])
    edges = np.unique(edges[edges > 0])
    survival = np.append(terms.gross.above_zero, terms.gross.sf(edges))
    starts, chances = np.append(0, edges[:-1]), -np.diff(survival)
    beyond_start = np.diff(terms.gross.limited_mean(edges), prepend=0) - (edges - starts) * survival[1:]
    means = np.clip(starts + beyond_start / np.maximum(chances, 1e-300), starts, edges)
    sizes = np.array([0, *means, edges[-1]])
    return _Groups(
        np.array([1 - survival[0], *chances, survival[-1]]),
        np.minimum(axis.part(sizes) / lattice.step, lattice.points),
        np.minimum(terms.paid(sizes) / step, steps + 1),
    )


def _shared(groups: _Groups, points: int, steps: int) -> tuple[Transform, Transform, Transform]:
    """One loss's transform over both axes, over the payout alone, and over the total alone. Both means are kept."""
    chances, rows, columns = groups
    masses = np.zeros((points + 2, steps + 3))
    for row, row_share in ((np.floor(rows), 1 - rows % 1), (np.floor(rows) + 1, rows % 1)):
        for column, share in ((np.floor(columns), 1 - columns % 1), (np.floor(columns) + 1, columns % 1)):
            np.add.at(masses, (row.astype(int), column.astype(int)), chances * row_share * share)
    inside = np.fft.rfft(masses[:points] * np.exp(-DAMPING * np.arange(points) / points)[:, None], axis=0)
    damping = np.exp(-_PAID_DAMPING * np.arange(steps + 1) / (2 * steps))
    both, paid = (np.fft.fft(one[..., : steps + 1] * damping, 2 * steps) for one in (inside, masses.sum(axis=0)))
    return both, paid, inside.sum(axis=1)


def _in_place(groups: _Groups, down: Transform, across: Transform) -> tuple[Transform, Transform, Transform]:
    """The same, with no loss moved to a point."""
    chances, rows, columns = groups
    totals = np.exp(-np.outer(down, rows)) * (rows < 2 * (len(down) - 1) - 1e-6)
    payouts = (chances * (columns < len(across) // 2 + 1 - 1e-6))[:, None] * np.exp(-np.outer(columns, across))
    return totals @ payouts, payouts.sum(axis=0), totals @ chances


def _smoothing(exponents: Transform) -> Transform:
    """It stops the ringing of amounts that lie between points, and leaves the first three moments alone."""
    return np.exp(-30 * (exponents / np.pi) ** 4)
