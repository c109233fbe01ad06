"""Laws that the same history might as well have given: draws from a posterior, or refits to simulated losses."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import special

from elicitation.distributions import (
    Array,
    Fittable,
    Frequency,
    Lognormal,
    NegativeBinomial,
    Poisson,
    SeverityLaw,
    TwoPart,
)
from elicitation.distributions.mixtures import Average, MixedErlang, Mixture
from elicitation.distributions.piecewise_lognormal import PiecewiseLognormal
from elicitation.errors import InputError
from elicitation.fitting.estimators import estimate
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.frequency import count_size
from elicitation.fitting.goodness import LARGEST_RESAMPLE
from elicitation.fitting.mixture_families import FAMILIES
from elicitation.fitting.mixture_likelihood import refit_mixture
from elicitation.fitting.sample import Sample
from elicitation.fitting.two_part import fit_two_part, posterior_draws

_EM_STEPS = 30


def mean_draws(law: Frequency, periods: float, levels: Array) -> list[float]:
    """The mean count at each level of a gamma, which has the variance of a mean over so many periods."""
    shape = periods * law.mean**2 / law.variance
    return (law.mean * np.maximum(special.gammaincinv(shape, levels) / shape, 1e-9)).tolist()


def frequency_draws(law: Frequency, periods: float, levels: Array, rng: np.random.Generator) -> list[Frequency]:
    """A law for each level, with the mean of `mean_draws`.

    A negative binomial's size is refitted to simulated counts. Where those show no extra spread, the law is Poisson.
    """
    if not law.mean:
        return [law] * len(levels)
    means = mean_draws(law, periods, levels)
    if not isinstance(law, NegativeBinomial) or periods < 3:
        return [law.with_mean(mean) for mean in means]
    drawn: list[Frequency] = []
    for mean in means:
        counts = law.sample(rng, min(round(periods), LARGEST_RESAMPLE))
        try:
            drawn.append(replace(law, mean=mean, size=count_size(np.full(len(counts), counts.mean()), counts)))
        except InputError:
            drawn.append(Poisson(mean, period=law.period))
    return drawn


def severity_draws(
    law: SeverityLaw, losses: int, threshold: float, method: FitMethod, levels: Array, rng: np.random.Generator
) -> list[SeverityLaw]:
    """A law for each row of three levels, for one that was fitted to so many losses from the threshold up.

    It comes from the posterior where the law holds one. Otherwise it is the refit to a sample of the law. The list is
    empty if most such samples cannot be refitted.
    """
    if isinstance(law, TwoPart) and law.tail:
        return list(posterior_draws(law, losses, levels, rng))
    if isinstance(law, PiecewiseLognormal):  # it passes through stated figures, and is never fitted
        return []
    if isinstance(law, Average):
        recorded = np.cumsum(
            [weight * one.share_from(threshold) for weight, one in zip(law.weights, law.laws, strict=True)]
        )
        return [law.laws[i] for i in np.searchsorted(recorded, levels[:, 0] * recorded[-1])]
    if isinstance(law, Lognormal) and not threshold and method is FitMethod.LIKELIHOOD and losses > 1:
        # The refit's law is known: μ is normal, and n·σ² is chi-square on n − 1 degrees of freedom.
        sigmas = np.minimum(law.sigma * np.sqrt(special.chdtri(losses - 1, levels[:, 0]) / losses), 20)
        mus = law.mu + law.sigma * special.ndtri(levels[:, 1]) / math.sqrt(losses)
        return list(map(Lognormal, mus.tolist(), sigmas.tolist()))
    found = _refits(law, min(losses, LARGEST_RESAMPLE), threshold, method, len(levels), rng)
    return [found[i % len(found)] for i in range(len(levels))] if 2 * len(found) > len(levels) else []


def _refits(
    law: SeverityLaw, losses: int, threshold: float, method: FitMethod, count: int, rng: np.random.Generator
) -> list[SeverityLaw]:
    unit = float(law.recorded(threshold).isf(law.recorded(threshold).above_zero / 2))
    law, threshold, found = law.scaled(1 / unit), threshold / unit, []
    method = FitMethod.LIKELIHOOD if method.bayesian else method
    for _ in range(count):
        sample = Sample(np.sort(law.recorded(threshold).sample(rng, losses)), threshold)
        with suppress(InputError, ArithmeticError, ValueError), np.errstate(all="ignore"):
            sample.require_enough()
            found.append(_refit(law, sample, method).scaled(unit))
    return found


def _refit(law: SeverityLaw, sample: Sample, method: FitMethod) -> SeverityLaw:
    if isinstance(law, Fittable):
        return estimate(type(law), sample, method, near=law)
    if isinstance(law, MixedErlang):
        return _refit_erlangs(law, sample)
    return refit_mixture(FAMILIES[law.name], law, sample) if isinstance(law, Mixture) else fit_two_part(sample)


def _refit_erlangs(law: MixedErlang, sample: Sample) -> MixedErlang:
    """By expectation and maximisation, with the losses below the threshold as missing data (Lee and Lin, 2010)."""
    weights, scale, amounts = np.array(law.weights), law.scale, sample.amounts
    shapes = np.arange(1, len(weights) + 1)
    powers = np.log(amounts)[:, None] * shapes - special.gammaln(shapes)
    for _ in range(_EM_STEPS):
        seen = special.softmax(powers + np.log(weights) - shapes * math.log(scale), axis=1).sum(axis=0)
        every = weights * len(amounts) / (weights @ special.gammaincc(shapes, sample.threshold / scale))
        counts = seen + every * special.gammainc(shapes, sample.threshold / scale)
        unseen = scale * (every * shapes) @ special.gammainc(shapes + 1, sample.threshold / scale)
        weights, scale = counts / counts.sum(), float((amounts.sum() + unseen) / (counts @ shapes))
    return MixedErlang(tuple(weights.tolist()), scale)
