"""Review by simulation: an expert sees the years that their answer implies, less what they have struck."""

import numpy as np

from elicitation.distributions import Array
from elicitation.panel.strikes import LEAST_KEPT, SampleKind, Years

YEARS = 1_000
# Beyond this many losses in all, each year's largest are drawn and the rest are summed by their normal limit.
_MOST_LOSSES = 1_000_000
_FEWEST_SINGLES = 1_000
_MOST_SINGLES = 100_000

Samples = dict[SampleKind, Array]


def simulate(years: Years, seed: int) -> Samples:
    """The 1,000 years that an expert is shown, to judge their own answer by.

    A year that they have struck is drawn again. No single loss is shown that alone would make such a year.
    """
    rng, periods = np.random.default_rng(seed), years.unstruck.frequency.period.per_year
    counts = years.counts.sample(rng, YEARS * periods)
    if not years.unstruck.frequency.events:
        return dict(zip(SampleKind, (counts.astype(float), np.zeros(0), np.zeros(YEARS)), strict=True))
    bounds = years.bounds(SampleKind.ANNUAL_LOSSES)
    singles, annual = _losses(years, counts, rng)
    annual = annual[bounds.keep(annual)]
    for _ in range(round(2 / LEAST_KEPT)):
        if len(annual) < YEARS:
            more = _losses(years, years.counts.sample(rng, YEARS * periods), rng)[1]
            annual = np.append(annual, more[bounds.keep(more)])
    singles = np.minimum(singles, bounds.high)[singles <= max(bounds.high, singles.min())]
    return dict(zip(SampleKind, (counts.astype(float), singles[:_MOST_SINGLES], annual[:YEARS]), strict=True))


def _losses(years: Years, counts: np.ndarray, rng: np.random.Generator) -> tuple[Array, Array]:
    """Single losses, and the totals of the years with these counts in their periods."""
    yearly = counts.reshape(YEARS, -1).sum(axis=1)
    if yearly.sum() > _MOST_LOSSES:
        return years.sizes.sample(rng, _MOST_SINGLES), _crowded_years(years, yearly, rng)
    # A rare risk has few losses in 1,000 years, so more are drawn to show their sizes.
    singles = years.sizes.sample(rng, max(int(yearly.sum()), _FEWEST_SINGLES))
    return singles, _sum_by_year(singles[: yearly.sum()], yearly)


def _sum_by_year(losses: Array, counts: np.ndarray) -> Array:
    return np.bincount(np.repeat(np.arange(len(counts)), counts), losses, len(counts)).astype(float)


def _crowded_years(years: Years, counts: np.ndarray, rng: np.random.Generator) -> Array:
    severity, tail = years.sizes, min(0.5, _MOST_LOSSES / 2 / counts.sum())
    large = rng.binomial(counts, tail)
    totals = _sum_by_year(severity.isf(tail * (1 - rng.random(large.sum()))), large)
    edge = float(severity.isf(tail))
    mean = (float(severity.limited_mean(edge)) - edge * tail) / (1 - tail)
    levels = np.geomspace(tail, 1, 4001)
    variance = np.average((severity.isf(np.sqrt(levels[1:] * levels[:-1])) - mean) ** 2, weights=np.diff(levels))
    return totals + np.maximum(rng.normal((counts - large) * mean, np.sqrt((counts - large) * variance)), 0)
