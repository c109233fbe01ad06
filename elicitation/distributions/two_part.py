"""The two-part law: losses as they were up to a split, and a fitted tail above it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.severity import Array, SeverityLaw, require_positive
from elicitation.errors import InputError
from elicitation.language import Message, Phrase

MOST_IN_TABLE = 200
_RANGES = {"tail_share": (1e-9, 1 - 1e-9), "pareto_weight": (0, 1), "xi": (-1, 0.99), "score": (-10, 10)}
_WIDEST = 20


@lru_cache(maxsize=2_000)
def body_levels(amounts: int, tail_share: float) -> Array:
    """The share of losses above each of the body's amounts. It falls by equal factors, from 1 to the tail's share."""
    return tail_share ** (np.arange(amounts) / (amounts - 1))


@dataclass(frozen=True)
class TwoPart(SeverityLaw):
    """`body` lists amounts from the smallest loss to the split u, at `body_levels`, with losses even between them.

    Above u lies the `tail_share` of the losses. With probability `pareto_weight` such a loss is generalised Pareto,
    P(X > x) = (1 + ξ·(x − u)/β)^(−1/ξ) (Pickands, 1975). Otherwise it is a lognormal's upper part,
    P(X > x) = Φ(−score − ln(x/u)/σ)/Φ(−score).

    `tail` sums up the `tail_losses` that were fitted, the largest first. It gives the posterior again, and no figure
    of the law itself depends on it.
    """

    name = "two-part"
    title = Phrase("Two-part")

    tail_share: float
    pareto_weight: float
    xi: float
    beta: float
    score: float
    sigma: float
    tail_losses: float
    body: tuple[float, ...]
    tail: tuple[float, ...]

    def __post_init__(self) -> None:
        require_positive(beta=self.beta, sigma=self.sigma)
        for name, (low, high) in (*_RANGES.items(), ("sigma", (0, _WIDEST))):
            if not low <= getattr(self, name) <= high:
                raise InputError(
                    Message(
                        "parameter-out-of-range",
                        "{name} must lie between {low:g} and {high:g}, not {value:g}.",
                        name=name,
                        low=low,
                        high=high,
                        value=getattr(self, name),
                    )
                )
        body, tail = self.body, self.tail
        if not (2 <= len(body) <= MOST_IN_TABLE and body[0] > 0 and list(body) == sorted(body)):
            raise InputError(
                Message(
                    "body-malformed", "body must list 2 to {most} amounts above 0, in rising order.", most=MOST_IN_TABLE
                )
            )
        if tail and not (len(tail) <= min(self.tail_losses, MOST_IN_TABLE) and min(tail) > self.split):
            raise InputError(
                Message(
                    "tail-malformed",
                    "tail must list amounts above the body's last, and no more of them than tail_losses or {most}.",
                    most=MOST_IN_TABLE,
                )
            )

    @property
    def split(self) -> float:
        return self.body[-1]

    @property
    def free_parameters(self) -> int:
        """The body's amounts, the tail's share, and the two parameters of a form."""
        return len(self.body) + 3

    @cached_property
    def _table(self) -> tuple[Array, Array, Array]:
        """The body's amounts, P(X > x) at each, and E[min(X, x)] at each."""
        amounts, levels = np.array(self.body), body_levels(len(self.body), self.tail_share)
        areas = np.empty(len(amounts))
        areas[0], areas[1:] = amounts[0], (amounts[1:] - amounts[:-1]) * (levels[1:] + levels[:-1]) / 2
        return amounts, levels, areas.cumsum()

    @cached_property
    def _forms(self) -> "list[tuple[float, _Pareto | _Lognormal]]":
        forms: list[tuple[float, _Pareto | _Lognormal]] = [
            (self.pareto_weight, _Pareto(self.split, self.xi or 1e-12, self.beta)),
            (1 - self.pareto_weight, _Lognormal(self.split, self.score, self.sigma)),
        ]
        return [(weight * self.tail_share, form) for weight, form in forms if weight]

    @cached_property
    def mean(self) -> float:
        return float(self._table[2][-1]) + sum(share * form.mean_excess for share, form in self._forms)

    def share_from(self, threshold: float) -> float:
        """Losses may pile up on the smallest amount, and those count as recorded."""
        return 1.0 if threshold <= self.body[0] else float(self.sf(threshold))

    def _sf(self, x: ArrayLike) -> Array:
        amounts, levels, _ = self._table
        above = sum(share * form.sf(np.maximum(x, self.split)) for share, form in self._forms)
        return np.where(np.asarray(x) >= self.split, above, np.interp(np.asarray(x, float), amounts, levels, left=1.0))

    def isf(self, p: ArrayLike) -> Array:
        amounts, levels, _ = self._table
        within = np.minimum(np.divide(p, self.tail_share), 1)
        first, *other = (form.isf(within) for _, form in self._forms)
        if other:
            first = self._between(within * self.tail_share, np.minimum(first, other[0]), np.maximum(first, other[0]))
        return np.where(within < 1, first, np.interp(np.asarray(p, float), levels[::-1], amounts[::-1]))

    def _between(self, p: Array, low: Array, high: Array) -> Array:
        """The mixed tail's quantile, which lies between its two forms'. Newton's method on logarithms, kept inside."""
        x = np.sqrt(low * high)
        with np.errstate(all="ignore"):
            for _ in range(60):
                above = sum(share * form.sf(x) for share, form in self._forms)
                miss = np.log(above / p)
                if not (np.abs(miss) > 1e-12).any() or not (high > low * (1 + 1e-14)).any():
                    break
                low, high = np.where(miss > 0, x, low), np.where(miss > 0, high, x)
                step = x * np.exp(miss * above / (x * sum(share * form.pdf(x) for share, form in self._forms)))
                x = np.where((low <= step) & (step <= high), step, np.sqrt(low * high))
        return x

    def limited_mean(self, x: ArrayLike) -> Array:
        amounts, levels, areas = self._table
        inside, beyond = np.minimum(x, self.split), np.maximum(x, self.split)
        last = np.maximum(np.searchsorted(amounts, inside, "right") - 1, 0)
        body = areas[last] + (inside - amounts[last]) * (levels[last] + np.interp(inside, amounts, levels, left=1)) / 2
        return body + sum(share * form.limited_excess(beyond) for share, form in self._forms)

    def logpdf(self, x: Array) -> Array:
        """Losses that pile up on one amount have no density, so they are spread over the steps beside it."""
        amounts, levels, _ = self._table
        distinct, first = np.unique(amounts, return_index=True)
        if len(distinct) == 1:
            distinct, first = np.array([0, self.split]), np.array([0, 0])
        heights = -np.diff(np.append(levels[first[:-1]], levels[-1])) / np.diff(distinct)
        body = heights[np.clip(np.searchsorted(distinct, x) - 1, 0, len(heights) - 1)] * (x >= amounts[0])
        tail = sum(share * form.pdf(np.maximum(x, self.split)) for share, form in self._forms)
        return np.log(np.where(x > self.split, tail, body))

    def scaled(self, factor: float) -> Self:
        body, tail = (tuple([amount * factor for amount in table]) for table in (self.body, self.tail))
        return replace(self, beta=self.beta * factor, body=body, tail=tail)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """Each loss takes one form, which is far quicker than inverting their mixture."""
        amounts, levels, _ = self._table
        chances, start = 1 - rng.random(size), 0.0
        drawn = np.interp(chances, levels[::-1], amounts[::-1])
        for share, form in self._forms:
            own = (start < chances) & (chances <= start + share)
            drawn[own], start = form.isf((chances[own] - start) / share), start + share
        return drawn


@dataclass(frozen=True)
class _Pareto:
    """Of a loss that is above the split. With ξ below 0 it has an end."""

    split: float
    xi: float
    beta: float

    def _log_sf(self, x: Array) -> Array:
        return -np.log1p(np.maximum(self.xi / self.beta * (x - self.split), 1e-15 - 1)) / self.xi

    @property
    def mean_excess(self) -> float:
        return self.beta / (1 - self.xi)

    def sf(self, x: Array) -> Array:
        return np.exp(self._log_sf(x))

    def pdf(self, x: Array) -> Array:
        return np.exp((1 + self.xi) * self._log_sf(x)) / self.beta

    def isf(self, p: Array) -> Array:
        return self.split + self.beta * np.expm1(-self.xi * np.log(p)) / self.xi

    def limited_excess(self, x: Array) -> Array:
        """E[min(X, x)] − split."""
        return -self.mean_excess * np.expm1((1 - self.xi) * self._log_sf(x))


@dataclass(frozen=True)
class _Lognormal:
    """Of a loss that is above the split, where its standard score is `score`."""

    split: float
    score: float
    sigma: float

    def _z(self, x: Array) -> Array:
        return self.score + np.log(x / self.split) / self.sigma

    @property
    def _share(self) -> float:
        return math.erfc(self.score / math.sqrt(2)) / 2

    @property
    def _whole_mean(self) -> float:
        """That of the lognormal of which this is the upper part."""
        return self.split * math.exp(self.sigma * (self.sigma / 2 - self.score))

    @property
    def mean_excess(self) -> float:
        return self._whole_mean * float(special.ndtr(self.sigma - self.score)) / self._share - self.split

    def sf(self, x: Array) -> Array:
        return special.ndtr(-self._z(x)) / self._share

    def pdf(self, x: Array) -> Array:
        return np.exp(-(self._z(x) ** 2) / 2) / (x * self.sigma * math.sqrt(2 * math.pi) * self._share)

    def isf(self, p: Array) -> Array:
        return self.split * np.exp(-self.sigma * (special.ndtri(p * self._share) + self.score))

    def limited_excess(self, x: Array) -> Array:
        """E[min(X, x)] − split."""
        z, sigma = self._z(x), self.sigma
        # Of the two ways to write Φ's rise, the one that subtracts no two numbers near 1.
        if self.score > sigma:
            rise = special.ndtr(sigma - self.score) - special.ndtr(sigma - z)
        else:
            rise = special.ndtr(z - sigma) - special.ndtr(self.score - sigma)
        return (self._whole_mean * rise + x * special.ndtr(-z)) / self._share - self.split
