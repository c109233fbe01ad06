"""A body up to `split` and a Pareto tail of index `alpha`, joined with a continuous density and slope.

With d = ln(x/split), the density is t·alpha/x·e^k(d), where t is the tail's mass. In the tail k(d) = −alpha·d. The
joint fixes the body's k(d) from its one parameter and alpha, and t = 1/(1 + alpha·∫ e^k(d) dd over the body).
The static methods take arrays of parameters, so that the sampler uses the same formulas as the laws.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import Bounds, Fittable, log_moments, tail_index
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.lognormal import Lognormal
from elicitation.distributions.pareto import Pareto
from elicitation.distributions.severity import Array, SeverityLaw, require_positive, too_small
from elicitation.distributions.weibull import Weibull
from elicitation.errors import InputError
from elicitation.language import Message, Phrase

_TAIL = {"alpha": Bounds(0.1, 200), "split": Bounds(1e-12, 1e12)}


@dataclass(frozen=True)
class Spliced(Fittable):
    # A body's parameter goes about as this power of the spread of its logarithms.
    _spread_power: ClassVar[int]
    # The body's law alone, where there is no room for the whole title.
    body_title: ClassVar[str]

    @staticmethod
    @abstractmethod
    def kernel(body: Any, alpha: Any, d: Any) -> Array:
        """k(d), for d ≤ 0."""

    @staticmethod
    @abstractmethod
    def log_area(body: Any, alpha: Any, d: Any) -> Array:
        """ln ∫ e^k up to d, for d ≤ 0."""

    @property
    @abstractmethod
    def _body(self) -> SeverityLaw:
        """The body's own law, for a split of 1."""

    @classmethod
    def log_tail_mass(cls, body: Any, alpha: Any) -> Array:
        return -np.logaddexp(0, np.log(alpha) + cls.log_area(body, alpha, 0.0))

    @classmethod
    def survival(cls, body: Any, alpha: Any, d: Any) -> Array:
        log_tail = cls.log_tail_mass(body, alpha)
        below = np.exp(np.minimum(log_tail + np.log(alpha) + cls.log_area(body, alpha, np.minimum(d, 0)), 0))
        return np.where(d > 0, np.exp(log_tail - alpha * np.maximum(d, 0)), np.maximum(1 - below, np.exp(log_tail)))

    @classmethod
    def log_density(cls, body: Any, alpha: Any, d: Any) -> Array:
        """The density of ln X."""
        kernel = np.where(d > 0, -alpha * d, cls.kernel(body, alpha, np.minimum(d, 0)))
        return cls.log_tail_mass(body, alpha) + np.log(alpha) + kernel

    def __post_init__(self) -> None:
        require_positive(**self.parameters)
        body, alpha, _ = self.coordinates
        if alpha < 0.1:
            raise too_small("alpha", alpha, 0.1)
        if not 1e-4 <= body <= 1e8:
            raise InputError(
                Message(
                    "body-out-of-range",
                    "{name} must lie between 0.0001 and 100 million, not {value:g}.",
                    name=next(iter(self.parameters)),
                    value=body,
                )
            )

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        found = []
        for split in np.unique(np.quantile(losses, [0.2, 0.6, 0.95])).tolist():
            spread = log_moments(losses[losses <= split])[1] or log_moments(losses)[1]
            body = min(max((1.3 * spread) ** cls._spread_power, 0.05), 1e4)
            found.append(cls.from_coordinates([body, tail_index(losses), split]))
        return found

    @cached_property
    def tail_mass(self) -> float:
        return float(np.exp(self.log_tail_mass(*self.coordinates[:2])))

    @cached_property
    def _body_weight(self) -> float:
        """What the body's own distribution function is multiplied by."""
        return (1 - self.tail_mass) / (1 - float(self._body.sf(1.0)))

    @property
    def mean(self) -> float:
        _, alpha, split = self.coordinates
        return float(self.limited_mean(split)) + self.tail_mass * split / (alpha - 1) if alpha > 1 else math.inf

    def logpdf(self, x: Array) -> Array:
        body, alpha, split = self.coordinates
        return self.log_density(body, alpha, np.log(x / split)) - np.log(x)

    def _sf(self, x: ArrayLike) -> Array:
        body, alpha, split = self.coordinates
        return self.survival(body, alpha, np.log(np.divide(x, split)))

    def isf(self, p: ArrayLike) -> Array:
        _, alpha, split = self.coordinates
        mass = max(self.tail_mass, 1e-300)
        in_body = self._body.isf(np.clip(self._body.sf(1.0) + np.subtract(p, mass) / self._body_weight, 1e-300, 1))
        in_tail = np.exp(np.clip(np.log(np.divide(mass, p)) / alpha, 0, 600))
        return split * np.where(np.less(p, mass), in_tail, np.minimum(in_body, 1))

    def limited_mean(self, x: ArrayLike) -> Array:
        _, alpha, split = self.coordinates
        ratio = np.divide(x, split)
        within = np.minimum(ratio, 1)
        edge = self.tail_mass - self._body_weight * float(self._body.sf(1.0))
        body = self._body_weight * self._body.limited_mean(within) + edge * within
        return split * (body + self.tail_mass * (Pareto(alpha, 1).limited_mean(ratio) - within))

    def scaled(self, factor: float) -> Self:
        return replace(self, **{"split": self.coordinates[2] * factor})


@dataclass(frozen=True)
class LognormalPareto(Spliced):
    name = "lognormal-pareto"
    title = Phrase("Lognormal with a Pareto tail")
    body_title = Lognormal.title
    ranges = {"sigma": Bounds(1e-3, 20)} | _TAIL
    _spread_power = 1

    sigma: float
    alpha: float
    split: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sigma > 20 or self.alpha * self.sigma**2 > 200:
            raise InputError(
                Message(
                    "sigma-too-wide-for-alpha",
                    "sigma of {value:g} is too wide for this alpha. It is the spread of the logarithms.",
                    value=self.sigma,
                )
            )

    @staticmethod
    def kernel(body: Any, alpha: Any, d: Any) -> Array:
        return -alpha * d - (d / body) ** 2 / 2

    @staticmethod
    def log_area(body: Any, alpha: Any, d: Any) -> Array:
        return (
            np.log(body * math.sqrt(2 * math.pi)) + (alpha * body) ** 2 / 2 + special.log_ndtr(d / body + alpha * body)
        )

    @property
    def _body(self) -> SeverityLaw:
        return Lognormal(-self.alpha * self.sigma**2, self.sigma)


@dataclass(frozen=True)
class GammaPareto(Spliced):
    name = "gamma-pareto"
    title = Phrase("Gamma with a Pareto tail")
    body_title = Gamma.title
    ranges = {"shape": Bounds(0.02, 1e6)} | _TAIL
    _spread_power = -2

    shape: float
    alpha: float
    split: float

    @staticmethod
    def kernel(body: Any, alpha: Any, d: Any) -> Array:
        return body * d - (body + alpha) * np.expm1(d)

    @staticmethod
    def log_area(body: Any, alpha: Any, d: Any) -> Array:
        rate = body + alpha
        share = np.maximum(special.gammainc(body, rate * np.exp(d)), 1e-300)
        return rate - body * np.log(rate) + special.gammaln(body) + np.log(share)

    @property
    def _body(self) -> SeverityLaw:
        return Gamma(self.shape, 1 / (self.shape + self.alpha))


@dataclass(frozen=True)
class WeibullPareto(Spliced):
    name = "weibull-pareto"
    title = Phrase("Weibull with a Pareto tail")
    body_title = Weibull.title
    ranges = {"shape": Bounds(0.05, 2e3)} | _TAIL
    _spread_power = -1

    shape: float
    alpha: float
    split: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shape < 0.05:
            raise too_small("shape", self.shape, 0.05)

    @staticmethod
    def kernel(body: Any, alpha: Any, d: Any) -> Array:
        return body * d - (1 + alpha / body) * np.expm1(body * d)

    @staticmethod
    def log_area(body: Any, alpha: Any, d: Any) -> Array:
        hazard = 1 + alpha / body
        return hazard - np.log(body + alpha) + np.log(np.maximum(-np.expm1(-hazard * np.exp(body * d)), 1e-300))

    @property
    def _body(self) -> SeverityLaw:
        return Weibull(self.shape, (self.shape / (self.shape + self.alpha)) ** (1 / self.shape))
