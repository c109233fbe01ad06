"""The laws of the number of losses in a period: Poisson and negative binomial."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from elicitation import limits
from elicitation.distributions.severity import Array, require_positive
from elicitation.distributions.variates import RandomState, Size, variates
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.units import Period, Rate

Transform = NDArray[np.complex128]


@dataclass(frozen=True)
class Frequency(ABC):
    name: ClassVar[str]
    title: ClassVar[str]

    mean: float
    period: Period = field(default=Period.YEAR, kw_only=True)

    def __post_init__(self) -> None:
        if not 0 <= self.mean < math.inf:
            raise InputError(
                Message("mean-count-negative", "mean must be a number of 0 or more, not {value:g}.", value=self.mean)
            )

    @property
    def rate(self) -> Rate:
        return Rate(self.mean, self.period)

    @property
    def parameters(self) -> dict[str, float]:
        return {item.name: getattr(self, item.name) for item in fields(self) if item.name != "period"}

    def with_mean(self, mean: float) -> Self:
        return replace(self, mean=mean)

    def over(self, period: Period) -> Self:
        """The count over another period, the shorter ones being independent: every parameter scales with time."""
        if period is self.period:
            return self
        ratio = period.months / self.period.months
        return replace(self, period=period, **{name: value * ratio for name, value in self.parameters.items()})

    @property
    @abstractmethod
    def variance(self) -> float: ...

    @abstractmethod
    def log_pgf(self, gap: Transform) -> Transform:
        """ln E[z^N] at z = 1 − gap. The gap keeps the digits that z, near 1, would lose."""

    @abstractmethod
    def log_pgf_slope(self, gap: Transform) -> Transform | float:
        """The derivative of ln E[z^N] by z, at z = 1 − gap."""

    @abstractmethod
    def logpmf(self, count: ArrayLike) -> Array: ...

    @abstractmethod
    def _scipy(self) -> Any:
        """The same law in `scipy.stats`."""

    @abstractmethod
    def _cdf(self, count: Array) -> Array:
        """For whole counts from 0 up. Capital takes this one, since `scipy.stats` is slow to import."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]: ...

    def cdf(self, count: ArrayLike) -> Array:
        """P(N ≤ count). This, `sf`, `ppf` and `rvs` behave as those of SciPy's frozen laws do."""
        whole = np.floor(np.asarray(count, float))
        return np.where(whole < 0, 0.0, np.where(whole == math.inf, 1.0, self._cdf(whole)))[()]

    def sf(self, count: ArrayLike) -> Array:
        """P(N > count)."""
        return self._scipy().sf(count)

    def ppf(self, q: ArrayLike) -> Array:
        """The least count n with P(N ≤ n) ≥ q."""
        return self._scipy().ppf(q)

    def rvs(self, size: Size = None, random_state: RandomState = None) -> NDArray[np.int64]:
        """Random counts: one, or an array of this size."""
        return variates(self.sample, size, random_state)


@dataclass(frozen=True)
class Poisson(Frequency):
    name = "poisson"
    title = Phrase("Poisson")

    @property
    def variance(self) -> float:
        return self.mean

    def log_pgf(self, gap: Transform) -> Transform:
        return -self.mean * gap

    def log_pgf_slope(self, gap: Transform) -> float:
        return self.mean

    def logpmf(self, count: ArrayLike) -> Array:
        return special.xlogy(count, self.mean) - self.mean - special.gammaln(np.add(count, 1))

    def _scipy(self) -> Any:
        from scipy import stats

        return stats.poisson(self.mean)

    def _cdf(self, count: Array) -> Array:
        return special.pdtr(count, self.mean)

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.poisson(self.mean, size)


@dataclass(frozen=True)
class NegativeBinomial(Frequency):
    """Its variance is mean + mean²/size."""

    name = "negative-binomial"
    title = Phrase("Negative binomial")

    size: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(size=self.size)

    @property
    def variance(self) -> float:
        return self.mean + self.mean**2 / self.size

    def log_pgf(self, gap: Transform) -> Transform:
        # NumPy's complex log1p loses the digits of a small argument; SciPy's keeps them.
        return -self.size * special.log1p(self.mean / self.size * gap)

    def log_pgf_slope(self, gap: Transform) -> Transform:
        return self.mean / (1 + self.mean / self.size * gap)

    def logpmf(self, count: ArrayLike) -> Array:
        ways = -special.betaln(np.add(count, 1), self.size) - np.log(np.add(count, self.size))
        odds = self.mean / self.size
        return ways - self.size * math.log1p(odds) + special.xlogy(count, odds / (1 + odds))

    def _scipy(self) -> Any:
        from scipy import stats

        return stats.nbinom(self.size, self.size / (self.size + self.mean))

    def _cdf(self, count: Array) -> Array:
        return special.betaincc(np.add(count, 1), self.size, self.mean / (self.size + self.mean))

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.poisson(rng.gamma(self.size, self.mean / self.size, size))


def require_bearable(rate: Rate) -> None:
    """Refuse a frequency with more events a year than capital can be computed for."""
    if rate.yearly > limits.EVENTS_PER_YEAR:
        raise InputError(
            Message(
                "frequency-beyond-limit",
                "A frequency of {rate} is beyond the limit of {limit:,} events a year. "
                "Check the figure and its period.",
                rate=rate,
                limit=limits.EVENTS_PER_YEAR,
            )
        )
