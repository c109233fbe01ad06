"""Tukey's g-and-h law: X = a + b·(e^(gZ) − 1)/g·e^(hZ²/2) for a standard normal Z, floored at 0.

With h below 0 that formula turns back on itself at either end. The law is held at those turning points: a Z beyond one
gives the loss at it.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.fittable import LOCATION, Bounds, Fittable, log_moments
from elicitation.distributions.severity import Array, not_finite, require_positive
from elicitation.distributions.tabulated import Tabulated
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.units import round_money

# The inverse's first guess comes from a table at these scores, which crowd where the losses are.
_SCORES = 3 * np.sinh(np.linspace(-1, 1, 1_025) * math.asinh(38 / 3))
_LARGEST_EXPONENT, _FARTHEST = 250, 38
# More scores for that table, at these distances from a turning point, where the formula is flat.
_NEAR_TURN = np.geomspace(1e-6, 1, 80)
# A share of losses that is piled on a turning point counts as an atom from here up.
_LEAST_ATOM = 1e-9
_RANGES = {"a": LOCATION, "b": Bounds(1e-12, 1e4), "g": Bounds(-8, 8), "h": Bounds(0, 3)}


def _between(low: float, high: float) -> float:
    """P(low < Z < high), by the side on which no two numbers near 1 are subtracted."""
    return float(special.ndtr(high) - special.ndtr(low) if high < 0 else special.ndtr(-low) - special.ndtr(-high))


@dataclass(frozen=True)
class _Tukey(Tabulated, Fittable):
    a: float
    b: float
    g: float

    @property
    @abstractmethod
    def _h(self) -> tuple[float, ...]:
        """The coefficients of h as a polynomial in Z², the constant first."""

    def __post_init__(self) -> None:
        require_positive(b=self.b)
        if not math.isfinite(self.a):
            raise not_finite("a", self.a)
        if not abs(self.g) <= 10:
            raise InputError(Message("g-out-of-range", "g must lie between -10 and 10, not {value:g}.", value=self.g))
        if not (self._h and abs(self._h[0]) <= 10 and all(map(math.isfinite, self._h))):
            raise InputError(Message("h-out-of-range", "h must lie between -10 and 10."))

    @property
    def turns(self) -> tuple[float, float]:
        """The scores between which the loss rises with Z."""
        return -math.inf, math.inf

    @cached_property
    def _growth(self) -> list[float]:
        """The derivative of z²·h(z²) by z²."""
        return [(power + 1) * value for power, value in enumerate(self._h)]

    def _transform(self, z: Array) -> tuple[Array, Array]:
        """(X − a)/b at the scores z, and its derivative."""
        squares = z * z
        skewed = np.expm1(self.g * z) / self.g if self.g else z
        h, growth = (polynomial.polyval(squares, terms) if terms[1:] else terms[0] for terms in (self._h, self._growth))
        stretch = np.exp(np.minimum(h / 2 * squares, _LARGEST_EXPONENT))
        return skewed * stretch, (np.exp(self.g * z) + growth * z * skewed) * stretch

    @cached_property
    def _table(self) -> Array:
        return np.arcsinh(self._transform(_SCORES)[0])

    def score(self, x: ArrayLike) -> Array:
        """The Z that gives each loss: from the table, then by two of Newton's steps."""
        wanted = np.subtract(x, self.a) / self.b
        z = np.interp(np.arcsinh(wanted), self._table, _SCORES)
        for _ in range(2):
            value, slope = self._transform(z)
            z = z - np.clip(value - wanted, -0.05 * slope, 0.05 * slope) / slope
        return z

    def _amount(self, z: Array) -> Array:
        return np.maximum(
            self.a + self.b * self._transform(np.clip(z, *np.clip(self.turns, -_FARTHEST, _FARTHEST)))[0], 0.0
        )

    @cached_property
    def above_zero(self) -> float:
        return float(self._sf(0.0))

    @property
    def mean(self) -> float:
        """a·P + b·(M(g) − M(0))/g, and what is piled on the turning points.

        P is the chance of a score that gives a loss above 0 and lies between them, and M(t) = E[e^(tZ + hZ²/2)] there.
        """
        if self._h[0] >= 1 or any(self._h[1:]):
            return math.inf
        root, (low, end) = math.sqrt(1 - self._h[0]), self.turns
        start = min(max(float(self.score(0.0)), low), end)
        if (self.g / root) ** 2 / 2 > 600:
            return math.inf
        if abs(self.g) < 1e-8:
            heights = math.exp(-((root * start) ** 2) / 2) - math.exp(-((root * end) ** 2) / 2)
            slope = heights / math.sqrt(2 * math.pi) / root**2
        else:
            shift = self.g / root
            tilted = math.exp(shift**2 / 2) * _between(root * start - shift, root * end - shift)
            slope = (tilted - _between(root * start, root * end)) / (root * self.g)
        piled = special.ndtr([low, -end]) @ self._amount(np.array([low, end])) if self._h[0] < 0 else 0.0
        return float(self.a * _between(start, end) + self.b * slope + piled)

    def logpdf(self, x: Array) -> Array:
        z = self.score(x)
        logs = -z * z / 2 - np.log(self._transform(z)[1]) - math.log(self.b * math.sqrt(2 * math.pi))
        return logs if x.all() else np.where(x > 0, logs, special.log_ndtr(z))

    def _sf(self, x: ArrayLike) -> Array:
        return special.ndtr(-self.score(x))

    def isf(self, p: ArrayLike) -> Array:
        return self._amount(-special.ndtri(p))

    def scaled(self, factor: float) -> Self:
        return replace(self, a=self.a * factor, b=self.b * factor)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._amount(rng.standard_normal(size))


@dataclass(frozen=True)
class GAndH(_Tukey):
    """It has a mean only for h below 1."""

    name = "g-and-h"
    title = Phrase("g-and-h")
    ranges = _RANGES | {"h": Bounds(-5, 3)}

    h: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.a <= 0 and self.ends[1] <= 0:
            raise InputError(
                Message("g-and-h-never-a-loss", "With this h the law turns back before it reaches 0. Raise a, or h.")
            )

    @property
    def _h(self) -> tuple[float, ...]:
        return (self.h,)

    @cached_property
    def turns(self) -> tuple[float, float]:
        """The roots of 1 + h·z·(1 − e^(−gz))/g, where the formula's slope is 0. One that no Z reaches is infinite."""
        if self.h >= 0:
            return -math.inf, math.inf
        from scipy.optimize import brentq  # slow to import, and most laws do not need it

        def fall(z: float) -> float:
            return math.log(-self.h * z * z * special.exprel(-self.g * z) + 1e-300)

        low, high = (
            side * math.inf if fall(side * _FARTHEST) < 0 else brentq(fall, side * 1e-3, side * _FARTHEST, xtol=1e-14)
            for side in (-1, 1)
        )
        return low, high

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The losses at the turning points, before the floor at 0."""
        low, high = (
            z if math.isinf(z) else self.a + self.b * float(self._transform(np.array(z))[0]) for z in self.turns
        )
        return low, high

    @property
    def atoms(self) -> list[float]:
        piles = zip(self.ends, self.turns, strict=True)
        return [end for end, z in piles if end > 0 and special.ndtr(-abs(z)) >= _LEAST_ATOM]

    @property
    def caveat(self) -> str:
        if self.ends[1] < math.inf:
            return Message(
                "held-at-turning-point",
                "Its h is below 0, so g-and-h is held at its turning point: it allows no loss above {largest}.",
                largest=round_money(max(self.ends[1], 0)),
            )
        if self.ends[0] > 0:
            return Message(
                "held-at-lower-turning-point",
                "Its h is below 0, so g-and-h is held at its turning point: it allows no loss below {smallest}.",
                smallest=round_money(self.ends[0]),
            )
        return ""

    @cached_property
    def _rising(self) -> tuple[Array, Array]:
        low, high = np.clip(self.turns, -_FARTHEST, _FARTHEST)
        scores = np.unique(np.clip(np.hstack([_SCORES, low + _NEAR_TURN, high - _NEAR_TURN]), low, high))
        return np.maximum.accumulate(np.arcsinh(self._transform(scores)[0])), scores

    def score(self, x: ArrayLike) -> Array:
        """Below the lower turning point it is −∞, and from the upper one +∞."""
        if self.h >= 0:
            return super().score(x)
        wanted, (table, scores) = np.subtract(x, self.a) / self.b, self._rising
        z = np.interp(np.arcsinh(wanted), table, scores)
        for _ in range(3):
            value, slope = self._transform(z)
            slope, reach = np.maximum(slope, 1e-300), np.minimum(0.1, np.minimum(z - scores[0], scores[-1] - z)) / 2
            z = z - np.clip(value - wanted, -reach * slope, reach * slope) / slope
        return np.where(np.less(x, self.ends[0]), -math.inf, np.where(np.less(x, self.ends[1]), z, math.inf))

    def logpdf(self, x: Array) -> Array:
        """At a turning point, the logarithm of the mass there."""
        if self.h >= 0:
            return super().logpdf(x)
        (low, high), piled = self.ends, special.log_ndtr(-np.abs(self.turns))
        with np.errstate(all="ignore"):
            inside = np.nan_to_num(super().logpdf(x), nan=-math.inf, posinf=-math.inf, neginf=-math.inf)
        return np.select([x == low, x == high, (low < x) & (x < high)], [*piled, inside], -math.inf)

    def share_from(self, threshold: float) -> float:
        """The losses that are piled on the lower turning point count, if that is recorded."""
        return 1.0 if threshold <= self.ends[0] else super().share_from(threshold)

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        """A lognormal is the g-and-h of g = σ and h = 0. One starts at 0, and one at the smallest loss."""
        shifted = losses - losses[0] + 0.01 * (float(np.median(losses) - losses[0]) or float(losses.std()))
        found = []
        for origin, amounts in ((0.0, losses), (float(losses[0] - shifted[0]), shifted)):
            mu, sigma = log_moments(amounts)
            found.append(cls(origin + math.exp(mu), min(sigma, 7) * math.exp(mu), min(sigma, 7), 0.05))
        return found


@dataclass(frozen=True)
class PolynomialGAndH(_Tukey):
    """h = h[0] + h[1]·Z² + …, such that the loss rises with Z. Any term past the first takes its mean away."""

    name = "g-and-h-polynomial"
    title = Phrase("g-and-h with polynomial h")
    ranges = _RANGES | {"h[1]": Bounds(0, 0.5)}

    h: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        growth = np.trim_zeros(np.array(self._growth), "b")
        if (growth < 0).any():
            turns = polynomial.polyroots(polynomial.polyder(growth)).real if len(growth) > 2 else np.zeros(0)
            if min(growth[0], growth[-1]) < 0 or (polynomial.polyval(turns[turns > 0], growth) < 0).any():
                raise InputError(
                    Message(
                        "h-folds-law",
                        "h must keep the law rising: h[0] + 2·h[1]·Z² + 3·h[2]·Z⁴ … may never be below 0.",
                    )
                )

    @property
    def _h(self) -> tuple[float, ...]:
        return self.h

    @classmethod
    def starts(cls, losses: Array) -> list[Self]:
        return [cls(law.a, law.b, law.g, (law.h, 0.001)) for law in GAndH.starts(losses)]

    @classmethod
    def from_coordinates(cls, values: list[float]) -> Self:
        return cls(values[0], values[1], values[2], tuple(values[3:]))

    @property
    def coordinates(self) -> list[float]:
        return [self.a, self.b, self.g, *self.h]
