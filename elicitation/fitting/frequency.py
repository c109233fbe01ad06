"""Poisson and negative binomial by maximum likelihood, each with a chi-square test on complete periods."""

import math

import numpy as np
from scipy import special

from elicitation.distributions import Frequency, NegativeBinomial, Poisson
from elicitation.errors import InputError
from elicitation.fitting.fit import FitTest, FrequencyFit
from elicitation.language import Message, Plural
from elicitation.units import Rate

CHI_SQUARE = "chi_square"
_LEAST_EXPECTED = 5
_LARGEST_SIZE = 1e7


def fit_frequency(law: str, rate: Rate, counts: np.ndarray) -> FrequencyFit:
    """Fit and test a law of the number of events in a period.

    Its mean is `rate`, which is the whole window's. A negative binomial's size, the likelihood and the test rest on
    `counts`, which are those of the window's complete periods.
    """
    fitted: Frequency = Poisson(rate.events, period=rate.period)
    if law == NegativeBinomial.name:
        fitted = NegativeBinomial(rate.events, _size(rate.events, counts), period=rate.period)
    loglik = float(fitted.logpmf(counts).sum()) if len(counts) else None
    return FrequencyFit(fitted, loglik, len(counts), {CHI_SQUARE: chi_square(fitted, counts)})


def _size(mean: float, counts: np.ndarray) -> float:
    """The root of the likelihood's derivative by the size, at the given mean."""
    from scipy.optimize import brentq  # slow to import, and capital alone does not need it

    if len(counts) < 3:
        raise InputError(Message("too-few-periods-to-fit", "It needs dated losses over at least 3 complete periods."))

    def score(log_size: float) -> float:
        size = math.exp(log_size)
        terms = special.digamma(counts + size) - special.digamma(size) + (mean - counts) / (size + mean)
        return float(terms.mean() - math.log1p(mean / size))

    excess = float(np.mean((counts - mean) ** 2 - counts))
    if excess > 0 and counts.any():
        start = math.log(mean**2 / excess)  # by moments
        for high in np.arange(start, math.log(_LARGEST_SIZE)):
            if score(high) < 0:
                return math.exp(brentq(score, min(-20, start - 5), high, xtol=1e-12))
    raise InputError(
        Message("counts-not-overdispersed", "The counts vary no more than Poisson's, to which it then reduces.")
    )


def chi_square(law: Frequency, counts: np.ndarray) -> FitTest:
    """Test whether the counts by period could come from a law that was fitted to them.

    χ² = Σ (observed − expected)²/expected (Pearson, 1900). Neighbouring counts are merged, from 0 up, until each bin
    expects 5 periods.
    """
    periods = len(counts)
    below = periods * law.cdf(np.arange(int(law.mean + 12 * math.sqrt(law.variance)) + 12))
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
