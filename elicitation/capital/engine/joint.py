"""Totals over cells whose generating function is known exactly."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Compound, Floor
from elicitation.capital.engine.pool import pooled_exponent
from elicitation.capital.model.dependence import frank_cdf
from elicitation.distributions import Array
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import Lattice
from elicitation.errors import InputError
from elicitation.language import Message

_MOST_COUNTS = 3_000


@dataclass(frozen=True)
class Joint(ABC):
    cells: tuple[Compound, ...]

    @cached_property
    def distinct(self) -> Counter[Compound]:
        return Counter(self.cells)

    @cached_property
    def positions(self) -> dict[Compound, list[int]]:
        found: dict[Compound, list[int]] = {}
        for position, cell in enumerate(self.cells):
            found.setdefault(cell, []).append(position)
        return found

    @cached_property
    def pooled(self) -> tuple[Compound, ...]:
        """The compound Poisson cells that are independent of all the others."""
        return ()

    @property
    def mean(self) -> float:
        return sum(cell.mean for cell in self.cells)

    @property
    def caps(self) -> list[float]:
        return [cap for cell in self.cells for cap in cell.caps]

    def guess(self, tail: float) -> float:
        guesses = [cell.guess(tail) for cell in self.cells]
        return math.sqrt(max(guesses)) * math.sqrt(sum(guesses))

    def floor(self, tail: float) -> Floor:
        return Floor()

    def hidden_ripple(self, var: float, step: float) -> float:
        return max(cell.hidden_ripple(var, step) for cell in self.distinct)

    @property
    @abstractmethod
    def chance_of_loss(self) -> float: ...

    @abstractmethod
    def gap(self, lattice: Lattice) -> Transform: ...

    @abstractmethod
    def weighted(self, lattice: Lattice, gap: Transform) -> Iterator[tuple[list[int], Transform]]:
        """E[Sᵢ·z^S], each with the positions of the cells that have it. The `pooled` are left out."""


@dataclass(frozen=True)
class Independent(Joint):
    @property
    def chance_of_loss(self) -> float:
        return 1 - math.prod(1 - cell.chance_of_loss for cell in self.cells)

    @cached_property
    def pooled(self) -> tuple[Compound, ...]:
        return tuple(cell for cell in self.cells if cell.is_poisson)

    @cached_property
    def _others(self) -> Counter[Compound]:
        return Counter(cell for cell in self.cells if not cell.is_poisson)

    def gap(self, lattice: Lattice) -> Transform:
        total = -special.expm1(pooled_exponent(self.pooled, lattice))
        for cell, copies in self._others.items():
            gap = cell.gap(lattice)
            for _ in range(copies):
                total += gap * (1 - total)
        return total

    def weighted(self, lattice: Lattice, gap: Transform) -> Iterator[tuple[list[int], Transform]]:
        if not self._others:
            return
        # The product is formed anew, since 1 − gap has lost the digits that dividing by one factor needs.
        product = np.exp(pooled_exponent(self.pooled, lattice))
        for cell, copies in self._others.items():
            product *= cell.weighted(lattice)[0] ** copies
        for cell in self._others:
            plain, weighted = cell.weighted(lattice)
            yield self.positions[cell], weighted * _without(product, plain)


@dataclass(frozen=True)
class CommonShock(Joint):
    """Shocks at `rate` bring every cell one loss. Each cell keeps its own Poisson rate in all."""

    rate: float

    @property
    def chance_of_loss(self) -> float:
        cells = list(self.distinct.elements())
        own = sum((cell.frequency.mean - self.rate) * cell.severity.above_zero for cell in cells)
        return -math.expm1(-own - self.rate * (1 - math.prod(1 - cell.severity.above_zero for cell in cells)))

    @cached_property
    def distinct(self) -> Counter[Compound]:
        return Counter(cell for cell in self.cells if cell.frequency.mean)

    def _parts(self, lattice: Lattice) -> tuple[Transform, Transform]:
        """ln E[z^S], and the generating function of one shock's losses."""
        own, shock_gap = np.zeros((2, lattice.points // 2 + 1), complex)
        shock = np.ones_like(own)
        for cell, copies in self.distinct.items():
            single = lattice.gap(lattice.survival(cell.severity))
            own += copies * (cell.frequency.mean - self.rate) * single
            for _ in range(copies):
                shock_gap += single * (1 - shock_gap)
                shock *= 1 - single
        return np.asarray(-own - self.rate * shock_gap), shock

    def gap(self, lattice: Lattice) -> Transform:
        return -special.expm1(self._parts(lattice)[0])

    def weighted(self, lattice: Lattice, gap: Transform) -> Iterator[tuple[list[int], Transform]]:
        shock = self._parts(lattice)[1]
        for cell in self.distinct:
            survival = lattice.survival(cell.severity)
            intensity = cell.frequency.mean - self.rate + self.rate * _without(shock, 1 - lattice.gap(survival))
            yield self.positions[cell], lattice.size_biased(survival) * intensity * (1 - gap)


@dataclass(frozen=True)
class FrankCounts(Joint):
    """Two cells whose counts are joined by a Frank copula."""

    theta: float

    @cached_property
    def counts(self) -> tuple[np.ndarray, np.ndarray, Array]:
        """The counts that each cell may have, and the probability of each pair."""
        first, second = (_likely_counts(cell) for cell in self.cells)
        u, v = (
            np.concatenate([[0.0], cell.count_cdf(counts[:-1]), [1.0]])
            for cell, counts in zip(self.cells, (first, second), strict=True)
        )
        return first, second, np.diff(np.diff(frank_cdf(u[:, None], v[None, :], self.theta), axis=0), axis=1)

    @property
    def chance_of_loss(self) -> float:
        first, second, chances = self.counts
        floors = [1 - cell.severity.above_zero for cell in self.cells]
        return float(1 - floors[0] ** first @ chances @ floors[1] ** second)

    def gap(self, lattice: Lattice) -> Transform:
        return 1 - self._expectation(lattice, None)

    def weighted(self, lattice: Lattice, gap: Transform) -> Iterator[tuple[list[int], Transform]]:
        for position in (0, 1):
            yield [position], self._expectation(lattice, position)

    def _expectation(self, lattice: Lattice, weighted: int | None) -> Transform:
        """Σ P(n, m)·φ₁ⁿ·φ₂ᵐ, or the same with one cell's loss as a factor."""
        *counts, chances = self.counts
        singles = []
        for cell in self.cells:
            survivals = [(weight, lattice.survival(law)) for weight, law in cell.severities]
            singles.append([(weight, 1 - lattice.gap(s), lattice.size_biased(s)) for weight, s in survivals])
        # With many losses, the terms vanish at all but the lowest frequencies.
        sizes = [np.max([np.abs(phi) for _, phi, _ in singles[i]], axis=0) ** max(counts[i][0] - 1, 0) for i in (0, 1)]
        active = np.flatnonzero(sizes[0] * sizes[1] > 1e-20)
        result = np.zeros(lattice.points // 2 + 1, complex)
        for block in np.array_split(active, 1 + len(active) * max(chances.shape) // 500_000):
            first, second = (
                sum(
                    w * _powers(phi[block], counts[i], psi[block] if i == weighted else None)
                    for w, phi, psi in singles[i]
                )
                for i in (0, 1)
            )
            result[block] = ((chances.T @ np.asarray(first)) * second).sum(axis=0)
        return result


def _powers(phi: Transform, counts: np.ndarray, biased: Transform | None) -> Transform:
    """φⁿ for each count n, a row each; with `biased`, n·φⁿ⁻¹·ψ."""
    exponents = counts if biased is None else np.maximum(counts - 1, 0)
    factors = np.where(np.diff(exponents, prepend=exponents[0])[:, None] > 0, phi, 1)
    factors[0] = phi ** exponents[0]
    powers: np.ndarray = np.cumprod(factors, axis=0)
    return powers if biased is None else powers * counts[:, None] * biased


def _likely_counts(cell: Compound) -> np.ndarray:
    mean = cell.frequency.mean
    start = max(0, int(mean - 10 * math.sqrt(max(law.variance for _, law in cell.frequencies))))
    counts = np.arange(start, start + 3 * _MOST_COUNTS)
    cdf = cell.count_cdf(counts)
    first, last = int(np.searchsorted(cdf, 1e-14)), int(np.searchsorted(cdf, 1 - 1e-14))
    if last - first >= _MOST_COUNTS or last == len(counts):
        raise InputError(
            Message(
                "frank-counts-too-wide",
                "Frank counts are computed over at most {most:,} values of each count, and these counts "
                "vary more widely. Use a Gaussian or t copula instead.",
                most=_MOST_COUNTS,
            )
        )
    return counts[first : last + 1]


def _without(product: Transform, factor: Transform) -> Transform:
    """The product of the other factors. Where one has all but vanished, so has every term that it enters."""
    return np.divide(product, factor, out=np.zeros_like(product), where=np.abs(factor) > 1e-150)
