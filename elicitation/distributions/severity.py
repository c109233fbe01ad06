"""What every severity law offers, and the cap that any of them may take."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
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
        """The law beneath any cap."""

    @property
    def ceiling(self) -> float | None:
        """The cap, if there is one."""
        return None

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.isf(1 - rng.random(size))


@dataclass(frozen=True)
class SeverityLaw(Severity):
    """A named family. Its fields are its parameters, under the names that model files use."""

    name: ClassVar[str]
    title: ClassVar[str]

    @property
    def parameters(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def uncapped(self) -> "SeverityLaw":
        return self

    @property
    def log_sd(self) -> float:
        """The standard deviation of ln X: a lognormal's σ, for any law."""
        z = np.linspace(-7, 7, 281)
        weights = np.exp(-z * z / 2)
        logs = np.log(np.maximum(self.isf(special.ndtr(z)), np.finfo(float).tiny))
        return math.sqrt(np.average((logs - np.average(logs, weights=weights)) ** 2, weights=weights))


@dataclass(frozen=True)
class Fittable(SeverityLaw):
    """A law that can be fitted to losses."""

    @classmethod
    @abstractmethod
    def fit(cls, losses: Array) -> Self:
        """By maximum likelihood."""

    @abstractmethod
    def logpdf(self, x: Array) -> Array:
        """ln f(x)."""


@dataclass(frozen=True)
class Capped(Severity):
    """min(X, cap): a loss above the cap counts as the cap."""

    law: SeverityLaw
    cap: float

    def __post_init__(self) -> None:
        require_positive(cap=self.cap)

    @property
    def mean(self) -> float:
        return float(self.law.limited_mean(self.cap))

    @property
    def uncapped(self) -> SeverityLaw:
        return self.law

    @property
    def ceiling(self) -> float:
        return self.cap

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
