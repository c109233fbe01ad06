"""One cell's total loss over the horizon: a count of independent losses."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from elicitation.distributions import Array, Frequency, NegativeBinomial, Poisson, Severity
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import Lattice


class Floor(NamedTuple):
    """An amount that the total all but surely exceeds, on any lattice whose step is at most `step`."""

    amount: float = 0.0
    step: float = math.inf


class Aggregate(Protocol):
    """A total loss S whose generating function is known: all that the engine needs."""

    @property
    def mean(self) -> float: ...

    @property
    def chance_of_loss(self) -> float:
        """P(S > 0)."""

    @property
    def caps(self) -> list[float]:
        """The amounts at which single losses pile up."""

    def guess(self, tail: float) -> float:
        """A rough figure for the loss that is exceeded with this probability."""

    def floor(self, tail: float) -> Floor:
        """Where a lattice may start."""

    def hidden_ripple(self, var: float, step: float) -> float:
        """How far the VaR may be moved by detail that a lattice of this step smooths away altogether."""

    def gap(self, lattice: Lattice) -> Transform:
        """1 − E[z^(S − start)]."""


@dataclass(frozen=True)
class Compound:
    """With parameter uncertainty, the count's mean and the losses' scale are drawn once per horizon.

    The mean is multiplied by a gamma of mean 1 and variance `rate_variance`, and each loss by e^(`log_scale_sd`·Z).
    Both are integrated by Gauss–Hermite quadrature on `nodes` points.
    """

    frequency: Frequency
    severity: Severity
    rate_variance: float = 0.0
    log_scale_sd: float = 0.0
    nodes: int = 8

    def _quadrature(self) -> list[tuple[float, float]]:
        scores, weights = special.roots_hermitenorm(self.nodes)
        return [(w, z) for w, z in zip(weights / weights.sum(), scores, strict=True) if w > 1e-30]

    @cached_property
    def frequencies(self) -> list[tuple[float, Frequency]]:
        if not self.rate_variance:
            return [(1.0, self.frequency)]
        mean, shape = self.frequency.mean, 1 / self.rate_variance
        if isinstance(self.frequency, Poisson):
            return [(1.0, NegativeBinomial(mean, shape))]
        return [
            (weight, self.frequency.with_mean(mean * special.gammainccinv(shape, special.ndtr(-z)) / shape))
            for weight, z in self._quadrature()
        ]

    @cached_property
    def severities(self) -> list[tuple[float, Severity]]:
        if not self.log_scale_sd:
            return [(1.0, self.severity)]
        return [(weight, self.severity.scaled(math.exp(self.log_scale_sd * z))) for weight, z in self._quadrature()]

    @property
    def is_plain(self) -> bool:
        """Whether it has one law of counts and one of sizes, with no cap."""
        return not (self.rate_variance or self.log_scale_sd or self.caps)

    @property
    def is_poisson(self) -> bool:
        """Whether it is a Poisson count of independent losses, with no parameter uncertain."""
        return isinstance(self.frequency, Poisson) and not (self.rate_variance or self.log_scale_sd)

    @property
    def uses_quadrature(self) -> bool:
        return len(self.frequencies) * len(self.severities) > 1

    @cached_property
    def mean(self) -> float:
        if not self.frequency.mean:
            return 0.0
        return float(self.frequency.mean * sum(weight * law.mean for weight, law in self.severities))

    @cached_property
    def chance_of_loss(self) -> float:
        gap = np.array([self.severity.above_zero], complex)
        return float(-sum(weight * math.expm1(law.log_pgf(gap)[0].real) for weight, law in self.frequencies))

    @property
    def caps(self) -> list[float]:
        return self.severity.atoms

    def guess(self, tail: float) -> float:
        """The one large loss that such a year holds, and a bad year's worth of the others."""
        mean = self.frequency.mean
        if not mean:
            return 0.0
        largest = float(self.severity.isf(min(tail / mean, self.severity.above_zero / 2)))
        others = mean + 2 * math.sqrt(self.frequency.variance) * min(mean, 1)
        return largest + others * float(self.severity.limited_mean(largest))

    def floor(self, tail: float) -> Floor:
        """Frequent losses add up to a narrow band far from 0, and the points are better spent on the band.

        For Poisson counts, P(S ≤ E[S] − t) ≤ exp(−t²/(2λ·E[X²])). That holds with the losses capped anywhere.
        """
        rate = self.frequency.mean
        if rate < 500 or not self.is_poisson:
            return Floor()
        tails = np.geomspace(1 / rate, 1, 200)
        sizes = self.severity.isf(tails[:-1])
        if not sizes[0]:  # cover leaves nothing of nearly every loss
            return Floor()
        root_mean_square = sizes[0] * math.sqrt(tails[0] + np.diff(tails) @ (sizes / sizes[0]) ** 2)
        amount = rate * float(self.severity.limited_mean(sizes[0])) - 11 * math.sqrt(rate) * root_mean_square
        return Floor(amount, root_mean_square) if amount > self.guess(tail) / 2 else Floor()

    @cached_property
    def _comb(self) -> tuple[float, float] | None:
        """Where losses are nearly all alike: their size, and how much each one blurs the total's comb."""
        lower, size, upper = self.severity.isf([0.75, 0.5, 0.25]).tolist()
        if upper - lower >= 0.3 * size or self.log_scale_sd or not self.frequency.mean:
            return None
        sizes = self.severity.isf((np.arange(512) + 0.5) / 512)
        return size, float(1 - abs(np.exp(2j * math.pi * sizes / size).mean()))

    def hidden_ripple(self, var: float, step: float) -> float:
        """Such a total climbs in stairs, one loss wide. Two lattices that both blur the stairs agree, wrongly."""
        if self._comb is None:
            return 0.0
        size, blur = self._comb
        count = min(var / size, self.frequency.mean + 10 * math.sqrt(self.frequency.variance) + 10)
        if size in self.caps:  # a point of the lattice, so the losses on it are not blurred
            smoothed = float(step >= size / 8)
        else:  # rounding adds a variance of at most step²/4 to each loss
            smoothed = -math.expm1(-(math.pi**2) / 2 * count * (step / size) ** 2)
        # Once the stairs show, the change between lattices measures what is left of them.
        return size / 2 * math.exp(-count * blur) * smoothed if smoothed > 0.05 else 0.0

    def gap(self, lattice: Lattice) -> Transform:
        total = np.zeros(lattice.points // 2 + 1, complex)
        for weight, severity in self.severities:
            single = lattice.gap(lattice.survival(severity))
            for share, frequency in self.frequencies:
                exponent = frequency.log_pgf(single) + lattice.log_shift
                # expm1 is twice as slow, and its digits are needed only where losses are rare.
                total += weight * share * (1 - np.exp(exponent) if frequency.mean > 2 else -special.expm1(exponent))
        return total

    def weighted(self, lattice: Lattice) -> tuple[Transform, Transform]:
        """E[z^S] and E[S·z^S]."""
        plain, weighted = np.zeros((2, lattice.points // 2 + 1), complex)
        for weight, severity in self.severities:
            survival = lattice.survival(severity)
            single, biased = lattice.gap(survival), lattice.size_biased(survival)
            for share, frequency in self.frequencies:
                term = weight * share * np.exp(frequency.log_pgf(single))
                plain += term
                weighted += term * frequency.log_pgf_slope(single) * biased
        return plain, weighted

    def count_cdf(self, counts: np.ndarray) -> Array:
        return sum((weight * law.cdf(counts) for weight, law in self.frequencies), np.zeros(len(counts)))
