"""The normal-inverse-Gaussian law, floored at 0.

With x = mu + delta·sinh(s) and γ² = alpha² − beta², the density of s is smooth and falls like
exp(−delta·γ·(cosh(s − s₀) − 1)) around s₀ = atanh(beta/alpha). It is integrated there.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import LOCATION, Bounds, Fittable
from elicitation.distributions.severity import Array, not_finite, require_positive
from elicitation.distributions.tabulated import Tabulated
from elicitation.errors import InputError
from elicitation.language import Message, Phrase

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
# The density is followed until it has fallen by e to this power.
_DEPTH = 90
_Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class NormalInverseGaussian(Tabulated, Fittable):
    name = "normal-inverse-gaussian"
    title = Phrase("Normal-inverse-Gaussian")
    ranges = {
        "alpha − beta": Bounds(1e-7, 1e4),
        "alpha + beta": Bounds(1e-7, 1e4),
        "mu": LOCATION,
        "delta": Bounds(1e-6, 1e4),
    }

    alpha: float
    beta: float
    mu: float
    delta: float

    def __post_init__(self) -> None:
        require_positive(alpha=self.alpha, delta=self.delta)
        if not abs(self.beta) < self.alpha:
            raise InputError(
                Message(
                    "beta-beyond-alpha",
                    "beta must lie strictly between -alpha and alpha, not at {value:g}.",
                    value=self.beta,
                )
            )
        if not math.isfinite(self.mu):
            raise not_finite("mu", self.mu)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        low, upper = np.quantile(losses, [0.1, 0.75]).tolist()
        width = upper - low or float(losses.std())
        decay = 1 / float(losses[-1] - losses[0])
        return [cls.from_coordinates([decay, 5 / width, low, width / 2])]

    @classmethod
    def from_coordinates(cls, values: list[float]) -> Self:
        right, left, mu, delta = values
        return cls((left + right) / 2, (left - right) / 2, mu, delta)

    @property
    def coordinates(self) -> list[float]:
        return [self.alpha - self.beta, self.alpha + self.beta, self.mu, self.delta]

    @cached_property
    def _shape(self) -> tuple[float, float, float]:
        """delta·γ, s₀, and how far from s₀ the density reaches."""
        right, left = self.alpha - self.beta, self.alpha + self.beta
        steepness = self.delta * math.sqrt(right) * math.sqrt(left)
        return steepness, math.log(left / right) / 2, math.acosh(1 + _DEPTH / steepness)

    def _s(self, x: ArrayLike) -> Array:
        return np.arcsinh(np.subtract(x, self.mu) / self.delta)

    def _log_density(self, s: Array) -> Array:
        steepness, centre, _ = self._shape
        size = self.alpha * self.delta
        return np.log(size / math.pi * special.k1e(size * np.cosh(s))) - 2 * steepness * np.sinh((s - centre) / 2) ** 2

    def _masses(self, edges: Array) -> Array:
        half = np.diff(edges) / 2
        return np.exp(self._log_density((edges[:-1] + half)[:, None] + half[:, None] * _NODES)) @ _WEIGHTS * half

    @cached_property
    def _table(self) -> tuple[_Curve, _Curve]:
        """s to its normal score, and back."""
        from scipy.interpolate import CubicHermiteSpline  # slow to import, and most laws do not need it

        _, centre, reach = self._shape
        edges = np.linspace(centre - reach, centre + reach, 3_001)
        masses = self._masses(edges)
        below, above = np.cumsum(masses)[:-1], np.cumsum(masses[::-1])[-2::-1]
        scores = np.sign(below - above) * -special.ndtri(np.minimum(below, above) / masses.sum())
        s, scores = edges[1:-1][np.abs(scores) < 12.2], scores[np.abs(scores) < 12.2]
        slopes = np.exp(self._log_density(s) + scores * scores / 2) * math.sqrt(2 * math.pi)
        forth, back = CubicHermiteSpline(s, scores, slopes), CubicHermiteSpline(scores, s, 1 / slopes)
        return (
            lambda at: np.where(at > s[-1], np.inf, forth(np.clip(at, s[0], s[-1]))),
            lambda at: back(np.clip(at, scores[0], scores[-1])),
        )

    @cached_property
    def above_zero(self) -> float:
        return float(self._sf(0.0))

    @property
    def mean(self) -> float:
        return float(self._partial_mean(np.array(np.inf)))

    def share_from(self, threshold: float) -> float:
        """Straight from the density, which spares an optimiser the table."""
        _, centre, reach = self._shape
        start = min(max(float(self._s(threshold)), centre - reach), centre + reach)
        return float(self._masses(np.linspace(start, centre + reach, 101)).sum()) if threshold else 1.0

    def logpdf(self, x: Array) -> Array:
        s = self._s(x)
        logs = self._log_density(s) - np.log(self.delta * np.cosh(s))
        return logs if x.all() else np.where(x > 0, logs, math.log(max(1 - self.share_from(1e-300), 1e-300)))

    def _sf(self, x: ArrayLike) -> Array:
        return special.ndtr(-self._table[0](self._s(x)))

    def isf(self, p: ArrayLike) -> Array:
        return np.maximum(self.mu + self.delta * np.sinh(self._table[1](-special.ndtri(p))), 0.0)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.alpha / factor, self.beta / factor, self.mu * factor, self.delta * factor)
