"""The papers' Monte Carlo, as a cross-check. It shares the laws with the engine, and nothing else."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.copula_draws import Copula
from elicitation.capital.engine.joint import FrankCounts
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Model
from elicitation.capital.model.views import View
from elicitation.distributions import Array, Poisson
from elicitation.errors import InputError
from elicitation.language import Message

YEARS = 100_000
CONFIDENCE = 0.95
_MOST_YEARS = 2_000_000
_MOST_LOSSES = 5e9
_MOST_COPULA_VALUES = 50_000_000
_BLOCK = 2**20


@dataclass(frozen=True)
class SimulatedVar:
    """A simulated VaR, between two order statistics that hold the true one with 95% confidence."""

    var: float
    low: float
    high: float

    def holds(self, var: float) -> bool:
        """Whether a computed VaR lies inside, allowing for its own error."""
        return self.low * (1 - 1e-5) <= var <= self.high * (1 + 1e-5)


@dataclass(frozen=True)
class CrossCheck:
    years: int
    seed: int
    cells: dict[str, SimulatedVar]
    total: SimulatedVar

    def to_dict(self) -> dict[str, object]:
        cells = [{"name": name, **vars(interval)} for name, interval in self.cells.items()]
        return {
            "years": self.years,
            "seed": self.seed,
            "confidence": CONFIDENCE,
            "cells": cells,
            "total": vars(self.total),
        }


def cross_check(
    model: Model, view: View, years: int = YEARS, progress: Callable[[float], object] | None = None
) -> CrossCheck:
    """Simulate each cell's VaR and the total's, to check the engine's figures by another route.

    `progress` is told the share that is done. Memory grows with the years, never with the number of losses.
    """
    portfolio = Portfolio.of(model, view)
    _require_feasible(portfolio, years)
    rng = np.random.default_rng(model.seed)
    ranks = _copula_draws(portfolio, years, rng) if model.dependence.sampled else None
    total, cells, together = np.zeros(years), {}, model.taken_together
    for i, counts in enumerate(_counts(portfolio, years, rng)):
        losses = portfolio.repeats[i] * _yearly_losses(portfolio.losses[i], counts, rng)
        cells[model.cells[i].key.name] = _interval(losses, model.level)
        if ranks is not None:
            total[np.argsort(ranks[:, i])] += np.sort(losses)
        elif i in together or not together:
            total += losses
        if progress:
            progress((i + 1) / len(model.cells))
    if not portfolio.added:
        return CrossCheck(years, model.seed, cells, _interval(total, model.level))
    # The cells are simulated apart, so their margins add in squares.
    parts = [cells[model.cells[i].key.name] for i in portfolio.apart]
    parts += [_interval(total, model.level)] if together else []
    var = sum(part.var for part in parts)
    below = math.hypot(*(part.var - part.low for part in parts))
    above = math.hypot(*(part.high - part.var for part in parts))
    return CrossCheck(years, model.seed, cells, SimulatedVar(var, var - below, var + above))


def _require_feasible(portfolio: Portfolio, years: int) -> None:
    fewest = math.ceil(round(5 / (1 - portfolio.model.level), 6))
    most = min(_MOST_YEARS, int(_MOST_LOSSES / max(1, sum(loss.frequency.mean for loss in portfolio.losses))))
    if portfolio.model.dependence.sampled:
        most = min(most, _MOST_COPULA_VALUES // len(portfolio.losses))
    if most < fewest:
        raise InputError(
            Message(
                "too-many-losses-to-simulate", "This model has too many losses a year to simulate as far as its level."
            )
        )
    if not fewest <= years <= most:
        raise InputError(
            Message(
                "simulated-years-out-of-range",
                "Simulate between {fewest:,} and {most:,} years of this model, not {years:,}.",
                fewest=fewest,
                most=most,
                years=years,
            )
        )


def _counts(portfolio: Portfolio, years: int, rng: np.random.Generator) -> Iterator[np.ndarray]:
    dependence = portfolio.model.dependence
    if dependence.theta is not None:
        first, second, chances = FrankCounts(portfolio.losses, dependence.theta).counts
        chances = np.maximum(chances, 0).ravel()
        rows, columns = np.divmod(rng.choice(len(chances), years, p=chances / chances.sum()), len(second))
        yield from (first[rows], second[columns])
        return
    rate = (dependence.rate or 0) / portfolio.repeats[0]
    shocks = rng.poisson(rate, years)
    for loss in portfolio.losses:
        means = np.full(years, max(0, loss.frequency.mean - rate), dtype=float)
        if loss.rate_variance:
            means *= rng.gamma(1 / loss.rate_variance, loss.rate_variance, years)
        if not isinstance(loss.frequency, Poisson):
            size = loss.frequency.parameters["size"]
            means *= rng.gamma(size, 1 / size, years)
        yield shocks * (loss.frequency.mean > 0) + rng.poisson(means)


def _yearly_losses(loss: Compound, counts: np.ndarray, rng: np.random.Generator) -> Array:
    scales = np.exp(loss.log_scale_sd * rng.standard_normal(len(counts)))
    ends = np.cumsum(counts)
    totals = np.zeros(len(counts))
    for start in range(0, int(ends[-1]), _BLOCK):
        stop = min(start + _BLOCK, int(ends[-1]))
        year = np.repeat(np.arange(len(counts)), np.diff(np.clip(ends, start, stop), prepend=start))
        totals += np.bincount(year, loss.severity.sample_scaled(rng, scales[year]), len(counts))
    return totals


def _copula_draws(portfolio: Portfolio, years: int, rng: np.random.Generator) -> np.ndarray:
    cells = len(portfolio.losses)
    copula = Copula(portfolio.model.dependence, cells)
    draws = np.empty((years, cells), dtype=np.float32)
    for block in np.array_split(draws, 1 + draws.size // _BLOCK):
        block[:] = copula.correlate(rng.standard_normal(block.shape).T).T
        if copula.df:
            block /= np.sqrt(rng.chisquare(copula.df, (len(block), 1)))
    return draws


def _interval(losses: Array, level: float) -> SimulatedVar:
    years = len(losses)
    low, high = (math.ceil(special.bdtrik(p, years, level)) for p in ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2))
    ranks = [math.ceil(round(level * years, 6)) - 1, low - 1, min(high, years - 1)]
    return SimulatedVar(*map(float, np.partition(losses, ranks)[ranks]))
