"""The law that passes through every figure of an expert's range: a lognormal between each two."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions.severity import Array, SeverityLaw
from elicitation.errors import InputError
from elicitation.language import Message, Phrase


@dataclass(frozen=True)
class PiecewiseLognormal(SeverityLaw):
    """P(X ≤ x) is `levels` at `amounts`. ln(X − start) is linear in the normal score between them.

    The two outer pieces go on without end, so the highest two figures decide the tail.
    """

    name = "piecewise-lognormal"
    title = Phrase("Piecewise lognormal")

    amounts: tuple[float, ...]
    levels: tuple[float, ...]
    start: float

    def __post_init__(self) -> None:
        rising = min(np.diff([self.start, *self.amounts]), default=0) > 0 < min(np.diff([0, *self.levels, 1]))
        if not (rising and self.start >= 0 and 2 <= len(self.amounts) == len(self.levels)):
            raise InputError(
                Message(
                    "pieces-malformed",
                    "amounts must list two figures or more that rise from above start, "
                    "and levels as many that rise between 0 and 1.",
                )
            )

    @cached_property
    def _pieces(self) -> tuple[Array, Array, Array]:
        """The scores at which pieces meet, and each piece's μ and σ."""
        scores, logs = special.ndtri(self.levels), np.log(np.subtract(self.amounts, self.start))
        sigmas = np.diff(logs) / np.diff(scores)
        return scores[1:-1], logs[:-1] - sigmas * scores[:-1], sigmas

    @property
    def upper_sigma(self) -> float:
        """The σ of the highest piece."""
        return float(self._pieces[2][-1])

    def _score(self, x: ArrayLike) -> tuple[Array, Array]:
        """The normal score of each amount, and the σ of its piece."""
        _, mus, sigmas = self._pieces
        piece = np.searchsorted(self.amounts[1:-1], x)
        return (np.log(np.maximum(np.subtract(x, self.start), 1e-300)) - mus[piece]) / sigmas[piece], sigmas[piece]

    def _excess_below(self, scores: ArrayLike) -> Array:
        """E[X − start; its score is at most this one]."""
        joints, mus, sigmas = self._pieces
        low, high = np.append(-np.inf, joints), np.append(joints, np.inf)
        reached = np.clip(np.asarray(scores)[..., None], low, high)
        top, bottom = (np.exp(mus + sigmas**2 / 2 + special.log_ndtr(z - sigmas)) for z in (reached, low))
        return (top - bottom).sum(axis=-1)

    @property
    def mean(self) -> float:
        return self.start + float(self._excess_below(math.inf))

    def _sf(self, x: ArrayLike) -> Array:
        return special.ndtr(-self._score(x)[0])

    def isf(self, p: ArrayLike) -> Array:
        joints, mus, sigmas = self._pieces
        piece = np.searchsorted(joints, scores := -special.ndtri(p))
        return self.start + np.exp(mus[piece] + sigmas[piece] * scores)

    def limited_mean(self, x: ArrayLike) -> Array:
        scores, excess = self._score(x)[0], np.maximum(np.subtract(x, self.start), 0)
        return np.minimum(x, self.start) + self._excess_below(scores) + excess * special.ndtr(-scores)

    def logpdf(self, x: Array) -> Array:
        scores, sigmas = self._score(x)
        return -(scores**2) / 2 - np.log(sigmas * np.maximum(x - self.start, 1e-300) * math.sqrt(2 * math.pi))

    def scaled(self, factor: float) -> Self:
        return replace(self, amounts=tuple(amount * factor for amount in self.amounts), start=self.start * factor)
