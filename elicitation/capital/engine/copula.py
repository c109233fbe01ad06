"""The total under a Gaussian or t copula, sampled over exact marginals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from elicitation.capital.engine.copula_draws import REPLICATES, CopulaYears, Sampler
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.quantiles import TAILS, at_scores
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Array

# Student's t for 15 degrees of freedom at 99.9%, two-sided; and what the tabulated marginals may add.
_CONFIDENCE_FACTOR = 4.07
_MARGINAL_ERROR = 2e-4
# Of each replicate, the cells' losses are kept for the worst years, up to so many times the level's own share.
_KEPT = 1.3


@dataclass(frozen=True)
class SampledTotal:
    measured: Measures
    euler: Array
    quantiles: Array


class _Drawn(NamedTuple):
    """A replicate's years. `worst` has the cells' shares of the total, in those that cost `least` or more."""

    totals: Array
    weights: Array
    var: float
    least: float
    worst: np.ndarray

    @classmethod
    def of(cls, years: CopulaYears, tables: Array, tail: float, least: float = math.inf) -> Self:
        losses, weights = years.losses(tables)
        totals = losses.sum(axis=0)
        var, own_least = _exceeded(totals, weights, np.array([tail, _KEPT * tail])).tolist()
        least = max(min(least, own_least), math.ulp(0))
        kept = np.flatnonzero(totals >= least)
        return cls(totals, weights, var, least, (losses.take(kept, axis=1) / totals[kept]).astype(np.float32))

    def bounded(self, var: float, beta: float) -> Array:
        """Each cell's weighted losses in the years beyond the VaR, with none counting for more than the VaR."""
        totals, weights = (each[self.totals >= self.least] for each in (self.totals, self.weights))
        return np.minimum(self.worst * totals, var) @ (weights * ((totals > var) + beta * (totals == var)))


def sample_total(
    tables: Array, measures: Sequence[Measures], dependence: Dependence, level: float, seed: int
) -> SampledTotal:
    """`tables` holds each cell's quantiles. The error is a 99.9% confidence bound, from independent replicates."""
    tail = 1 - level
    sampler = Sampler.of(tables, dependence, tail, seed)
    drawn = [_Drawn.of(years, tables, tail) for years in sampler.replicates()]
    totals, weights = np.concatenate([one.totals for one in drawn]), np.concatenate([one.weights for one in drawn])
    found = _exceeded(totals, weights, np.append(tail, TAILS))
    var = float(found[0])
    spread = _CONFIDENCE_FACTOR * float(np.std([one.var for one in drawn], ddof=1)) / math.sqrt(REPLICATES)
    least = max(var - spread, *(measured.var for measured in measures))  # no total is below its largest cell
    error = spread / (least or var) + _MARGINAL_ERROR if var else float(spread > 0)

    # Whatever a cell loses beyond the total's VaR is in the tail for certain, and known exactly. Only the bounded
    # rest is sampled, so a heavy tail adds no noise.
    if 0 < var < max(one.least for one in drawn):
        drawn = [_Drawn.of(years, tables, tail, var) for years in sampler.replicates()]
    beta = (tail * len(totals) - weights[totals > var].sum()) / weights[totals == var].sum()
    euler = sum(one.bounded(var, beta) for one in drawn) / (tail * len(totals)) + _excess(tables, measures, var, tail)
    return SampledTotal(Measures(var, float(euler.sum()), error), euler, found[1:])


@dataclass(frozen=True)
class Replicate:
    """A sixteenth of the draws, kept so that the totals of similar cells can be read off the same years."""

    years: CopulaYears
    tail: float

    @classmethod
    def of(cls, tables: Array, dependence: Dependence, level: float, seed: int) -> Self:
        return cls(next(Sampler.of(tables, dependence, 1 - level, seed).replicates()), 1 - level)

    def var(self, tables: Array) -> float:
        return float(self.rescaled_vars(tables, np.ones((1, len(tables))))[0])

    def rescaled_vars(self, tables: Array, factors: Array) -> Array:
        """The total's VaR with the cells' losses multiplied by each row of `factors`."""
        losses, weights = self.years.losses(tables)
        return np.array([_exceeded(row, weights, np.array([self.tail]))[0] for row in factors @ losses])


def _excess(tables: Array, measures: Sequence[Measures], bound: float, tail: float) -> Array:
    """E[(Sᵢ − bound)⁺] / tail: a cell's ES, less the mean of its quantiles above the level held at the bound."""
    tails = np.geomspace(tail, TAILS[-1], 4000)
    held = np.minimum(at_scores(tables, np.tile(-special.ndtri(tails)[:, None], len(tables))), bound)
    means = (held[-1] * tails[-1] - np.trapezoid(held, tails, axis=0)) / tail
    return np.maximum([measured.es for measured in measures] - means, 0)


def _exceeded(totals: Array, weights: Array, tails: Array) -> Array:
    order = np.argsort(totals)[::-1]
    beyond = np.cumsum(weights[order]) / len(totals)
    return totals[order[np.minimum(np.searchsorted(beyond, tails), len(totals) - 1)]]
