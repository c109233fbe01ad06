"""What every severity law offers, and the cap and the threshold that any of them may take."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from elicitation.errors import InputError

Array = NDArray[np.float64]


def require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} must be a number above 0, not {value:g}.")


class Severity(ABC):
    """The law of a single loss."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """E[X]; infinite where the law has none."""

    @abstractmethod
    def sf(self, x: ArrayLike) -> Array:
        """P(X > x)."""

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
    def uncapped(self) -> "SeverityLaw":
        """The law beneath any cap or threshold."""

    @property
    def ceiling(self) -> float | None:
        """The cap, if there is one."""
        return None

    @property
    def threshold(self) -> float:
        """The amount from which the law is taken, if it is that of recorded losses."""
        return 0.0

    @property
    def above_zero(self) -> float:
        """P(X > 0), which is below 1 for a law that is floored at 0."""
        return 1.0

    def recorded(self, threshold: float) -> "Severity":
        """The law of the losses at or above a collection threshold."""
        return Truncated(self.uncapped, threshold) if threshold else self

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.isf(1 - rng.random(size))


@dataclass(frozen=True)
class SeverityLaw(Severity):
    """A named family. Its fields are its parameters, under the names that model files use."""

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
    def uncapped(self) -> "SeverityLaw":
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

    def share_from(self, threshold: float) -> float:
        """P(X ≥ threshold): the share of all losses that is recorded."""
        return float(self.sf(threshold)) if threshold else 1.0


@dataclass(frozen=True)
class Truncated(Severity):
    """X given that X ≥ `start`. Scaling moves `start` with the losses, so the same share of them is kept."""

    law: SeverityLaw
    start: float

    @cached_property
    def _share(self) -> float:
        return self.law.share_from(self.start)

    @property
    def threshold(self) -> float:
        return self.start

    @property
    def uncapped(self) -> SeverityLaw:
        return self.law

    @property
    def mean(self) -> float:
        return self.start + (self.law.mean - float(self.law.limited_mean(self.start))) / self._share

    def sf(self, x: ArrayLike) -> Array:
        return np.minimum(self.law.sf(np.maximum(x, self.start)) / self._share, 1.0)

    def isf(self, p: ArrayLike) -> Array:
        return np.maximum(self.law.isf(np.multiply(p, self._share)), self.start)

    def limited_mean(self, x: ArrayLike) -> Array:
        beyond = self.law.limited_mean(np.maximum(x, self.start)) - self.law.limited_mean(self.start)
        return np.minimum(x, self.start) + beyond / self._share

    def scaled(self, factor: float) -> Self:
        return replace(self, law=self.law.scaled(factor), start=self.start * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        if self._share < 0.1:
            return super().sample(rng, size)
        kept = np.zeros(0)
        while len(kept) < size:  # most laws draw far faster than they invert
            drawn = self.law.sample(rng, int(1.05 * (size - len(kept)) / self._share) + 10)
            kept = np.concatenate([kept, drawn[drawn >= self.start]])
        return kept[:size]


@dataclass(frozen=True)
class Capped(Severity):
    """min(X, cap): a loss above the cap counts as the cap."""

    law: Severity
    cap: float

    def __post_init__(self) -> None:
        require_positive(cap=self.cap)

    @property
    def mean(self) -> float:
        return float(self.law.limited_mean(self.cap))

    @property
    def uncapped(self) -> SeverityLaw:
        return self.law.uncapped

    @property
    def ceiling(self) -> float:
        return self.cap

    @property
    def threshold(self) -> float:
        return self.law.threshold

    @property
    def above_zero(self) -> float:
        return self.law.above_zero

    def recorded(self, threshold: float) -> Self:
        return replace(self, law=self.law.recorded(threshold))

    def sf(self, x: ArrayLike) -> Array:
        return np.where(np.asarray(x) < self.cap, self.law.sf(x), 0.0)

    def isf(self, p: ArrayLike) -> Array:
        return np.minimum(self.law.isf(p), self.cap)

    def limited_mean(self, x: ArrayLike) -> Array:
        return self.law.limited_mean(np.minimum(x, self.cap))

    def scaled(self, factor: float) -> Self:
        return replace(self, law=self.law.scaled(factor))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.minimum(self.law.sample(rng, size), self.cap)


def with_cap(law: SeverityLaw, cap: float | None) -> Severity:
    return law if cap is None else Capped(law, cap)
