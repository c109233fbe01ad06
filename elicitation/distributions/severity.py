"""What every severity law offers, and the cap and the threshold that any of them may take."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from elicitation.distributions.variates import RandomState, Size, variates
from elicitation.errors import InputError
from elicitation.language import Message

Array = NDArray[np.float64]


def require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if not 0 < value < math.inf:
            raise InputError(
                Message(
                    "parameter-not-positive", "{name} must be a number above 0, not {value:g}.", name=name, value=value
                )
            )


def too_small(name: str, value: float, least: float) -> InputError:
    """The refusal of a parameter below the least value that its law can be computed with."""
    return InputError(
        Message(
            "parameter-too-small",
            "{name} must be at least {least:g}, not {value:g}.",
            name=name,
            least=least,
            value=value,
        )
    )


def not_finite(name: str, value: float) -> InputError:
    return InputError(
        Message("parameter-not-finite", "{name} must be a number, not {value:g}.", name=name, value=value)
    )


class Severity(ABC):
    """The law of a single loss.

    `scaled`, `recorded`, `capped` and `with_law` apply to any severity, in any order, and give another. A caller
    therefore never needs to know what has already been done to one.
    """

    @property
    @abstractmethod
    def mean(self) -> float:
        """E[X]; infinite where the law has none."""

    @abstractmethod
    def _sf(self, x: ArrayLike) -> Array:
        """P(X > x), for finite x above 0."""

    @abstractmethod
    def isf(self, p: ArrayLike) -> Array:
        """The loss exceeded with probability p."""

    @abstractmethod
    def limited_mean(self, x: ArrayLike) -> Array:
        """E[min(X, x)], for x above 0."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The law of factor × X. A cap stays where it is."""

    @property
    @abstractmethod
    def law(self) -> "SeverityLaw":
        """The named law that a threshold and a cap were applied to: what was fitted, and what a model file states."""

    @property
    def cap(self) -> float | None:
        """The amount that any larger loss counts as."""
        return None

    @property
    def atoms(self) -> list[float]:
        """The amounts above 0 at which losses pile up."""
        return []

    @property
    def threshold(self) -> float:
        """The amount from which the law is taken, if it is that of recorded losses."""
        return 0.0

    @property
    def above_zero(self) -> float:
        """P(X > 0), which is below 1 for a law that is floored at 0."""
        return 1.0

    @property
    def log_sd(self) -> float:
        """The spread of the law's logarithms. A scale leaves it alone, and a threshold or a cap is not counted."""
        return self.law.log_sd

    @property
    def median(self) -> float:
        """Of the law's losses above 0, before any threshold or cap."""
        return self.law.median

    def sf(self, x: ArrayLike) -> Array:
        """P(X > x), for any x. This, `cdf`, `ppf` and `rvs` behave as those of SciPy's frozen laws do."""
        amounts = np.asarray(x, float)
        if amounts.size and amounts.min() > 0 and amounts.max() < math.inf:
            return self._sf(amounts)[()]
        found = np.select([amounts < 0, amounts == 0, amounts > 0], [1.0, self.above_zero, 0.0], math.nan)
        if (inside := (amounts > 0) & (amounts < math.inf)).any():
            found[inside] = self._sf(amounts[inside])
        return found[()]

    def cdf(self, x: ArrayLike) -> Array:
        """P(X ≤ x)."""
        return 1 - self.sf(x)

    def ppf(self, q: ArrayLike) -> Array:
        """The least loss x with P(X ≤ x) ≥ q. For a q outside 0 to 1 it is NaN."""
        levels = np.asarray(q, float)
        found = np.full(levels.shape, math.nan)
        with np.errstate(all="ignore"):
            if (inside := (levels >= 0) & (levels < 1)).any():
                found[inside] = self.isf(1 - levels[inside])
            if (levels == 1).any():
                far, farther = self.isf(np.array([1e-30, 1e-40])).tolist()
                found[levels == 1] = farther if math.isclose(far, farther, rel_tol=1e-6) else math.inf
        return found[()]

    def rvs(self, size: Size = None, random_state: RandomState = None) -> Array:
        """Random losses: one, or an array of this size."""
        return variates(self.sample, size, random_state)

    def share_from(self, threshold: float) -> float:
        """The share of all the law's losses that a collection threshold records: P(X ≥ threshold)."""
        return self.law.share_from(threshold)

    def recorded(self, threshold: float) -> "Severity":
        """The losses at or above a collection threshold. Of two thresholds the higher holds."""
        return _composed(self.law, max(threshold, self.threshold), self.cap) if threshold else self

    def capped(self, cap: float | None) -> "Severity":
        """min(X, cap), or X itself for None. Of two caps the lower holds."""
        return self if cap is None else _composed(self.law, self.threshold, min(cap, self.cap or math.inf))

    def with_law(self, law: "SeverityLaw") -> "Severity":
        """Another law under the same threshold and cap."""
        return _composed(law, self.threshold, self.cap)

    def sample_scaled(self, rng: np.random.Generator, factors: Array) -> Array:
        """One loss from `scaled(factor)` for each factor."""
        return self.sample(rng, len(factors)) * factors

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.isf(1 - rng.random(size))


@dataclass(frozen=True)
class SeverityLaw(Severity):
    """A named family. Its fields are its parameters, under the names that model files use.

    `name` is its key in files and options, and `title` is the `Phrase` that people read.
    """

    name: ClassVar[str]
    title: ClassVar[str]

    @abstractmethod
    def logpdf(self, x: Array) -> Array:
        """ln f(x). At 0, for a floored law, the logarithm of the mass there."""

    @property
    def parameters(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def free_parameters(self) -> int:
        return sum(np.size(value) for value in self.parameters.values())

    @property
    def law(self) -> "SeverityLaw":
        return self

    @property
    def median(self) -> float:
        """Of the losses above 0."""
        return float(self.isf(self.above_zero / 2))

    @cached_property
    def log_sd(self) -> float:
        """The standard deviation of ln X, over the losses above 0: a lognormal's σ, for any law."""
        z = np.linspace(-5, 7, 241)
        weights = np.exp(-z * z / 2)
        logs = np.log(np.maximum(self.isf(self.above_zero * special.ndtr(-z)), 1e-300))
        return math.sqrt(np.average((logs - np.average(logs, weights=weights)) ** 2, weights=weights))

    @property
    def caveat(self) -> str:
        """A sentence on what its parameters would not lead a reader to expect. Most laws have none."""
        return ""

    def share_from(self, threshold: float) -> float:
        """P(X ≥ threshold): the share of all losses that is recorded."""
        return float(self.sf(threshold)) if threshold else 1.0


@dataclass(frozen=True)
class _Truncated(Severity):
    """X given that X ≥ `start`. Scaling moves `start` with the losses, so the same share of them is kept."""

    whole: SeverityLaw
    start: float

    @cached_property
    def _share(self) -> float:
        return self.whole.share_from(self.start)

    @cached_property
    def _up_to_start(self) -> float:
        return float(self.whole.limited_mean(self.start))

    @property
    def threshold(self) -> float:
        return self.start

    @property
    def law(self) -> SeverityLaw:
        return self.whole

    @property
    def atoms(self) -> list[float]:
        return [amount for amount in self.whole.atoms if amount >= self.start]

    @property
    def mean(self) -> float:
        return self.start + (self.whole.mean - self._up_to_start) / self._share

    def _sf(self, x: ArrayLike) -> Array:
        above = np.minimum(self.whole.sf(np.maximum(x, self.start)) / self._share, 1.0)
        return np.where(np.asarray(x) < self.start, 1.0, above)

    def isf(self, p: ArrayLike) -> Array:
        return np.maximum(self.whole.isf(np.multiply(p, self._share)), self.start)

    def limited_mean(self, x: ArrayLike) -> Array:
        beyond = self.whole.limited_mean(np.maximum(x, self.start)) - self._up_to_start
        return np.minimum(x, self.start) + beyond / self._share

    def scaled(self, factor: float) -> Self:
        return replace(self, whole=self.whole.scaled(factor), start=self.start * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        if self._share < 0.1:
            return super().sample(rng, size)
        kept = np.zeros(0)
        while len(kept) < size:  # most laws draw far faster than they invert
            drawn = self.whole.sample(rng, int(1.05 * (size - len(kept)) / self._share) + 10)
            kept = np.concatenate([kept, drawn[drawn >= self.start]])
        return kept[:size]


@dataclass(frozen=True)
class _Capped(Severity):
    """min(X, `limit`), where X is `uncapped`."""

    uncapped: Severity
    limit: float

    def __post_init__(self) -> None:
        require_positive(cap=self.limit)

    @property
    def mean(self) -> float:
        return float(self.uncapped.limited_mean(self.limit))

    @property
    def law(self) -> SeverityLaw:
        return self.uncapped.law

    @property
    def cap(self) -> float:
        return self.limit

    @property
    def atoms(self) -> list[float]:
        return [*(amount for amount in self.uncapped.atoms if amount < self.limit), self.limit]

    @property
    def threshold(self) -> float:
        return self.uncapped.threshold

    @property
    def above_zero(self) -> float:
        return self.uncapped.above_zero

    def _sf(self, x: ArrayLike) -> Array:
        return np.where(np.asarray(x) < self.limit, self.uncapped.sf(x), 0.0)

    def isf(self, p: ArrayLike) -> Array:
        return np.minimum(self.uncapped.isf(p), self.limit)

    def limited_mean(self, x: ArrayLike) -> Array:
        return self.uncapped.limited_mean(np.minimum(x, self.limit))

    def scaled(self, factor: float) -> Self:
        return replace(self, uncapped=self.uncapped.scaled(factor))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.minimum(self.uncapped.sample(rng, size), self.limit)

    def sample_scaled(self, rng: np.random.Generator, factors: Array) -> Array:
        return np.minimum(self.uncapped.sample_scaled(rng, factors), self.limit)


def _composed(law: SeverityLaw, threshold: float, cap: float | None) -> Severity:
    """Every severity has this one form, so two that are alike are equal, and share the engine's cache."""
    recorded = _Truncated(law, threshold) if threshold else law
    return recorded if cap is None else _Capped(recorded, cap)
