"""Gaussian and t copulas, sampled over exact marginals.

Plain sampling puts one draw in a thousand beyond the VaR. Here each draw pushes one cell into its tail, draws the
others given it, and is weighted back (importance sampling), on scrambled Sobol points.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np
from scipy import special

from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.quantiles import SCORES, TAILS, at_scores
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Array

_REPLICATES = 16
_DRAWS = 2**13
_BLOCK_VALUES = 2**20
# Student's t for 15 degrees of freedom at 99.9%, two-sided; and what the tabulated marginals may add.
_CONFIDENCE_FACTOR = 4.07
_MARGINAL_ERROR = 2e-4


@dataclass(frozen=True)
class SampledTotal:
    measured: Measures
    euler: Array
    quantiles: Array


class Copula:
    """Correlates standard normal draws, one row a year."""

    def __init__(self, dependence: Dependence, cells: int) -> None:
        self.matrix = dependence.correlation_matrix(cells)
        self.df = dependence.df
        self._common = None if isinstance(dependence.correlation, list) else dependence.correlation
        if self._common is None:
            values, vectors = np.linalg.eigh(self.matrix)
            self._root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T

    def correlate(self, normals: Array) -> Array:
        if self._common is None:
            return normals @ self._root
        # One number for every pair needs no matrix product, so the cost stays in proportion to the cells.
        mean = normals.mean(axis=1, keepdims=True)
        shared = max(0.0, 1 + (normals.shape[1] - 1) * self._common)
        return math.sqrt(1 - self._common) * (normals - mean) + math.sqrt(shared) * mean


def sample_total(
    tables: Array, measures: Sequence[Measures], dependence: Dependence, level: float, seed: int
) -> SampledTotal:
    """`tables` holds each cell's quantiles. The error is a 99.9% confidence bound, from independent replicates."""
    tail = 1 - level
    sampler = _sampler(tables, dependence, tail, seed)
    blocks = [(losses.sum(axis=1), weights) for losses, weights in sampler.blocks()]
    totals, weights = (np.concatenate(part) for part in zip(*blocks, strict=True))
    var = float(_exceeded(totals, weights, np.array([tail]))[0])
    replicates = [
        _exceeded(some, their, np.array([tail]))[0]
        for some, their in zip(np.split(totals, _REPLICATES), np.split(weights, _REPLICATES), strict=True)
    ]
    spread = _CONFIDENCE_FACTOR * float(np.std(replicates, ddof=1)) / math.sqrt(_REPLICATES)
    least = max(var - spread, *(measured.var for measured in measures))  # no total is below its largest cell
    error = spread / (least or var) + _MARGINAL_ERROR if var else float(spread > 0)

    # Whatever a cell loses beyond the total's VaR is in the tail for certain, and known exactly. Only the bounded
    # rest is sampled, so a heavy tail adds no noise.
    beta = (tail * len(totals) - weights[totals > var].sum()) / weights[totals == var].sum()
    bounded = np.zeros(len(tables))
    for losses, block_weights in sampler.blocks():
        total = losses.sum(axis=1)
        bounded += (block_weights * ((total > var) + beta * (total == var))) @ np.minimum(losses, var)
    euler = bounded / (tail * len(totals)) + [_excess(*cell, var, tail) for cell in zip(tables, measures, strict=True)]
    return SampledTotal(Measures(var, float(euler.sum()), error), euler, _exceeded(totals, weights, TAILS))


def _sampler(tables: Array, dependence: Dependence, tail: float, seed: int) -> "_Sampler":
    sizes = at_scores(tables, np.full((1, len(tables)), -special.ndtri(tail / 10)))[0]
    focus = 0.9 * (sizes + 1e-300) / (sizes + 1e-300).sum() + 0.1 / len(tables)
    return _Sampler(Copula(dependence, len(tables)), tables, focus, tail / 5, seed)


@dataclass(frozen=True)
class Replicate:
    """A sixteenth of the draws, kept so that the totals of similar cells can be read off the same years."""

    scores: Array
    weights: Array
    tail: float

    @classmethod
    def of(cls, tables: Array, dependence: Dependence, level: float, seed: int) -> Self:
        sampler = _sampler(tables, dependence, 1 - level, seed)
        scores, weights = zip(*islice(sampler.scores(), _DRAWS // sampler.rows), strict=True)
        return cls(np.concatenate(scores), np.concatenate(weights), 1 - level)

    def var(self, tables: Array) -> float:
        return float(self.rescaled_vars(tables, np.ones((1, len(tables))))[0])

    def rescaled_vars(self, tables: Array, factors: Array) -> Array:
        """The total's VaR with the cells' losses multiplied by each row of `factors`."""
        totals = factors @ at_scores(tables, self.scores).T
        return np.array([_exceeded(row, self.weights, np.array([self.tail]))[0] for row in totals])


def _excess(table: Array, measured: Measures, bound: float, tail: float) -> float:
    """E[(Sᵢ − bound)⁺] / tail: the cell's ES, less the mean of its quantiles above the level held at the bound."""
    tails = np.geomspace(tail, TAILS[-1], 4000)
    held = np.minimum(at_scores(table, -special.ndtri(tails)), bound)
    return max(0.0, measured.es - float(-np.trapezoid(held, tails) + held[-1] * tails[-1]) / tail)


def _exceeded(totals: Array, weights: Array, tails: Array) -> Array:
    order = np.argsort(totals)[::-1]
    beyond = np.cumsum(weights[order]) / len(totals)
    return totals[order][np.minimum(np.searchsorted(beyond, tails), len(totals) - 1)]


@dataclass(frozen=True)
class _Sampler:
    """One cell, chosen by `focus`, draws its tail probability p from a density proportional to 1/(p + `floor`)."""

    copula: Copula
    tables: Array
    focus: Array
    floor: float
    seed: int

    @property
    def rows(self) -> int:
        return min(_DRAWS, 2 ** int(math.log2(_BLOCK_VALUES / len(self.tables))))

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        """The cells' losses and each draw's weight, in bounded memory. Every call gives the same draws."""
        return ((at_scores(self.tables, scores), weights) for scores, weights in self.scores())

    def scores(self) -> Iterator[tuple[Array, Array]]:
        """The same, with each loss as its normal score."""
        from scipy.stats import qmc  # slow to import, and only copulas need it

        for rng in np.random.default_rng(self.seed).spawn(_REPLICATES):
            sobol = qmc.Sobol(len(self.tables) + 3, rng=rng)
            for _ in range(_DRAWS // self.rows):
                yield self._draw(sobol.random(self.rows) + 2.0**-31)

    def _draw(self, uniforms: Array) -> tuple[Array, Array]:
        reach = math.log1p(1 / self.floor)
        pushed_tail = self.floor * np.expm1(reach * uniforms[:, 0])
        pushed = np.minimum(np.searchsorted(np.cumsum(self.focus), uniforms[:, 1]), len(self.focus) - 1)
        scores = self.copula.correlate(special.ndtri(uniforms[:, 3:]))
        df = self.copula.df
        if df is None:
            target = -special.ndtri(pushed_tail)
        else:
            # Given one t value, the shared chi-square has one more degree of freedom and a smaller scale.
            t = -special.stdtrit(df, pushed_tail)
            shared = np.sqrt(special.chdtri(df + 1, uniforms[:, 2]) / (df + t * t))
            target = t * shared
        scores += self.copula.matrix[pushed] * (target - scores[np.arange(len(pushed)), pushed])[:, None]
        if df is not None:
            scores = np.interp(scores / shared[:, None], -special.stdtrit(df, TAILS), SCORES)
        density = at_scores(1 / ((TAILS + self.floor) * reach), scores) @ self.focus
        return scores, 1 / density
