"""Poisson and negative binomial by maximum likelihood, each with a chi-square test on complete periods."""

import math

import numpy as np
from scipy import special

from elicitation.distributions import Array, Frequency, NegativeBinomial, Poisson
from elicitation.errors import InputError
from elicitation.fitting.fit import FitTest, FrequencyFit
from elicitation.language import Message, Plural
from elicitation.units import Rate

CHI_SQUARE = "chi_square"
_LEAST_EXPECTED = 5
_LARGEST_SIZE = 1e7


def fit_frequency(law: str, rate: Rate, counts: np.ndarray, exposures: Array | None = None) -> FrequencyFit:
    """Fit and test a law of the number of events in a period.

    Its mean is `rate`, which is the whole window's. A negative binomial's size, the likelihood and the test rest on
    `counts`, which are those of the window's complete periods. With `exposures`, each of those periods expects that
    share of the mean.
    """
    means = rate.events * (np.ones(len(counts)) if exposures is None else exposures)
    fitted: Frequency = Poisson(rate.events, period=rate.period)
    if law == NegativeBinomial.name:
        fitted = NegativeBinomial(rate.events, count_size(means, counts), period=rate.period)
    loglik = sum(float(fitted.with_mean(mean).logpmf(counts[means == mean]).sum()) for mean in np.unique(means))
    test = chi_square(fitted, counts, exposures)
    return FrequencyFit(fitted, loglik if len(counts) else None, len(counts), {CHI_SQUARE: test})


def count_size(mean: Array, counts: np.ndarray) -> float:
    """A negative binomial's size: the root of the likelihood's derivative by it, at each period's given mean."""
    from scipy.optimize import brentq  # slow to import, and capital alone does not need it

    if len(counts) < 3:
        raise InputError(Message("too-few-periods-to-fit", "It needs dated losses over at least 3 complete periods."))

    def score(log_size: float) -> float:
        size = math.exp(log_size)
        terms = special.digamma(counts + size) - special.digamma(size) + (mean - counts) / (size + mean)
        return float((terms - np.log1p(mean / size)).mean())

    excess = float(np.mean((counts - mean) ** 2 - counts))
    if excess > 0 and counts.any():
        start = math.log(float(np.mean(mean**2)) / excess)  # by moments
        for high in np.arange(start, math.log(_LARGEST_SIZE)):
            if score(high) < 0:
                return math.exp(brentq(score, min(-20, start - 5), high, xtol=1e-12))
    raise InputError(
        Message("counts-not-overdispersed", "The counts vary no more than Poisson's, to which it then reduces.")
    )


def share_of_periods(law: Frequency, counts: np.ndarray, exposures: Array | None) -> Array:
    """The share of the periods that should have at most each of these counts."""
    if exposures is None or not len(exposures):
        return law.cdf(counts)
    sizes, periods = np.unique(exposures, return_counts=True)
    return periods @ np.array([law.with_mean(law.mean * size).cdf(counts) for size in sizes]) / len(exposures)


def chi_square(law: Frequency, counts: np.ndarray, exposures: Array | None = None) -> FitTest:
    """Test whether the counts by period could come from a law that was fitted to them.

    χ² = Σ (observed − expected)²/expected (Pearson, 1900). Neighbouring counts are merged, from 0 up, until each bin
    expects 5 periods.
    """
    periods = len(counts)
    top = law if exposures is None else law.with_mean(law.mean * exposures.max(initial=1))
    below = periods * share_of_periods(law, np.arange(int(top.mean + 12 * math.sqrt(top.variance)) + 12), exposures)
    edges: list[int] = []
    reached = 0.0
    while True:
        edge = int(np.searchsorted(below, reached + _LEAST_EXPECTED))
        if edge == len(below) or periods - below[edge] < _LEAST_EXPECTED:
            break
        edges.append(edge)
        reached = below[edge]
    freedom = len(edges) - len(law.parameters)
    if freedom < 1:
        note = Plural(
            "too-few-periods-to-test",
            "too few periods or losses to test it: {count:,} complete period",
            "too few periods or losses to test it: {count:,} complete periods",
            count=periods,
        )
        return FitTest(None, None, note)
    expected = np.diff([0, *below[edges], periods])
    observed = np.bincount(np.searchsorted(edges, counts), minlength=len(expected))
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return FitTest(statistic, float(special.chdtrc(freedom, statistic)))
