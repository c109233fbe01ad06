"""What an expert strikes as implausible, and the law of the years that are left. No seed enters here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions import Array, Frequency, NegativeBinomial, Poisson, Severity
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import Lattice
from elicitation.distributions.resizing import factor_for_mean, resized
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate, percent

# A strike that leaves less than this share of a sample rejects the answer itself.
LEAST_KEPT = 0.05
_POINTS = 2**15
_MOST_COUNTS = 2_000


class SampleKind(StrEnum):
    COUNTS = "counts"
    SINGLE_LOSSES = "single-losses"
    ANNUAL_LOSSES = "annual-losses"


@dataclass(frozen=True)
class Strike:
    """Values of one sample above `above` or below `below` are implausible. A bound itself is kept."""

    sample: SampleKind
    above: float | None = None
    below: float | None = None


class Kept(NamedTuple):
    """The values that are kept, both ends included."""

    low: float = 0.0
    high: float = math.inf

    @classmethod
    def of(cls, strikes: Iterable[Strike], sample: SampleKind) -> Self:
        own = [one for one in strikes if one.sample is sample]
        highs = [one.above for one in own if one.above is not None]
        return cls(max([0.0, *(one.below or 0.0 for one in own)]), min(highs, default=math.inf))

    @property
    def strikes_any(self) -> bool:
        return self != Kept()

    def keep(self, values: Array) -> np.ndarray:
        return (self.low <= values) & (values <= self.high)


def largest_kept(strikes: Sequence[Strike]) -> float:
    """The largest single loss that the strikes allow. No loss is larger than its year."""
    return min(Kept.of(strikes, kind).high for kind in (SampleKind.SINGLE_LOSSES, SampleKind.ANNUAL_LOSSES))


def _require_some(kept: float, mean: float) -> None:
    if not (kept >= LEAST_KEPT and mean > 0):
        raise InputError(
            Message(
                "strike-leaves-nothing",
                "That strikes every value above 0, or all but {least} of them. Strike less, or change your figures.",
                least=percent(LEAST_KEPT, 0),
            )
        )


@dataclass(frozen=True)
class _Sizes:
    """A single loss, given that it lies within the bounds."""

    law: Severity
    bounds: Kept

    @cached_property
    def _levels(self) -> tuple[float, float]:
        """P(X ≥ low) and P(X > high)."""
        low, high = self.bounds
        from_low = float(self.law.sf(low * (1 - 1e-12))) if low else 1.0
        above_high = float(self.law.sf(high)) if high < math.inf else 0.0
        return from_low, above_high

    @property
    def kept(self) -> float:
        return self._levels[0] - self._levels[1]

    def limited_mean(self, x: ArrayLike) -> Array:
        low, high = self.bounds
        inside = np.clip(x, low, high)
        under = self.law.limited_mean(inside) - (self.law.limited_mean(low) if low else 0.0)
        return np.minimum(x, low) + (under - self._levels[1] * (inside - low)) / self.kept

    @property
    def mean(self) -> float:
        low, high = self.bounds
        if high < math.inf:
            return float(self.limited_mean(high))
        return low + (self.law.mean - (float(self.law.limited_mean(low)) if low else 0.0)) / self.kept

    def isf(self, p: ArrayLike) -> Array:
        return np.clip(self.law.isf(self._levels[1] + np.multiply(p, self.kept)), *self.bounds)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        drawn = self.law.sample(rng, size)
        struck = ~self.bounds.keep(drawn)
        drawn[struck] = self.isf(1 - rng.random(int(struck.sum()))) if struck.any() else []
        return drawn


@dataclass(frozen=True)
class _Counts:
    """The events in a period, given that they lie within the bounds."""

    law: Frequency
    bounds: Kept

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Equally spaced counts and their chances. Very many counts are taken in groups, at each group's middle."""
        mean, variance = self.law.mean, self.law.variance
        reach = 12 * math.sqrt(variance) + 40 * variance / mean
        first = max(math.ceil(self.bounds.low), math.floor(mean - reach))
        last = math.floor(min(self.bounds.high, mean + reach))
        step = max(1, math.ceil((last - first + 1) / _MOST_COUNTS))
        starts = np.arange(first, last + 1, step, dtype=float)
        reached = self.law.cdf(np.minimum(starts + step - 1, last))
        chances = np.diff(reached, prepend=float(self.law.cdf(first - 1)) if first else 0.0)
        return starts + (step - 1) // 2, np.maximum(chances, 0)

    @property
    def kept(self) -> float:
        return float(self._table[1].sum()) if self.bounds.strikes_any else 1.0

    @property
    def mean(self) -> float:
        return float(self._table[0] @ self._table[1]) / self.kept if self.bounds.strikes_any else self.law.mean

    def pgf(self, gap: Transform) -> Transform:
        """E[z^N] at z = 1 − gap."""
        if not self.bounds.strikes_any:
            return np.exp(self.law.log_pgf(gap))
        (counts, chances), log_z = self._table, special.log1p(-gap * (1 - 1e-15))
        step = counts[1] - counts[0] if len(counts) > 1 else 1
        return np.exp(counts[0] * log_z) * np.polyval(chances[::-1] / self.kept, np.exp(step * log_z))

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        if not self.bounds.strikes_any:
            return self.law.sample(rng, size)
        counts, chances = self._table
        return np.minimum(rng.choice(counts, size, p=chances / self.kept), self.bounds.high).astype(np.int64)


@dataclass(frozen=True)
class Years:
    """The years that an answer implies, less what its author has struck.

    Counts are Poisson or, with a `count_size`, negative binomial. Losses have `shape`, resized to the mean single loss
    of `unstruck`, and then held to any `cap`.
    """

    unstruck: Estimate
    shape: Severity
    count_size: float | None = None
    cap: float | None = None
    strikes: tuple[Strike, ...] = ()

    def bounds(self, sample: SampleKind) -> Kept:
        return Kept.of(self.strikes, sample)

    @cached_property
    def counts(self) -> _Counts:
        events = self.unstruck.frequency.events
        law = NegativeBinomial(events, self.count_size) if self.count_size else Poisson(events)
        return _Counts(law, self.bounds(SampleKind.COUNTS))

    @cached_property
    def sizes(self) -> _Sizes:
        law = resized(self.shape, factor_for_mean(self.shape, self.unstruck.mean_single_loss)).capped(self.cap)
        return _Sizes(law, self.bounds(SampleKind.SINGLE_LOSSES))

    @property
    def _mean_year(self) -> float:
        return self.unstruck.frequency.period.per_year * self.counts.mean * self.sizes.mean

    def _up_to(self, amount: float) -> tuple[float, float]:
        """P(S ≤ amount) and E[S; S ≤ amount], for a year's total S of the counts and the losses that are kept."""
        if amount > 1e7 * self._mean_year:  # at most one year in ten million, which a lattice cannot tell from none
            return 1.0, self._mean_year
        # The lattice's k-th survival stands for P(S > (k + ½)·step), and the amount lies at a third of its span.
        k = _POINTS // 3
        lattice = Lattice(amount / (k + 0.5), _POINTS)
        single = np.diff(self.sizes.limited_mean(np.arange(1, _POINTS + 1) * lattice.step), prepend=0) / lattice.step
        year = self.counts.pgf(lattice.gap(single)) ** self.unstruck.frequency.period.per_year
        survival = lattice.tail(1 - year)[: k + 1]
        return 1 - float(survival[k]), lattice.step * float((survival[:k] - survival[k]).sum())

    @cached_property
    def _kept_years(self) -> tuple[float, float]:
        """The share of years that lie within their bounds, and their part of the mean."""
        low, high = self.bounds(SampleKind.ANNUAL_LOSSES)
        if high <= low:
            return 0.0, 0.0
        upper, lower = self._up_to(high), self._up_to(low) if low else (0.0, 0.0)
        return upper[0] - lower[0], upper[1] - lower[1]

    @cached_property
    def estimate(self) -> Estimate:
        """What counts: each strike multiplies the estimate by E[Y | within the bounds] / E[Y].

        Struck counts move λ and M together, and struck losses or years move M alone. Years are those of the counts and
        losses that are kept, so the order of the strikes does not matter.
        """
        if not self.strikes:
            return self.unstruck
        rate = self.unstruck.frequency
        _require_some(1, rate.events)
        for part in (self.counts, self.sizes):
            _require_some(part.kept, part.kept > 0 and part.mean)
        _require_some(*self._kept_years)
        kept, part_of_mean = self._kept_years
        factor = part_of_mean / kept / (rate.yearly * self.sizes.law.mean)
        return Estimate(Rate(self.counts.mean, rate.period), self.unstruck.mean_annual_loss * factor)

    def struck(self, strike: Strike) -> Self:
        """With one more strike. It is the same if that strikes nothing which is left."""
        bounds = [one for one in (strike.above, strike.below) if one is not None]
        if not bounds or not all(0 <= one < math.inf for one in bounds):
            raise InputError(
                Message("strike-without-bound", "Give a bound above which, or below which, values are implausible.")
            )
        more = replace(self, strikes=(*self.strikes, strike))
        return self if more.bounds(strike.sample) == self.bounds(strike.sample) else more
