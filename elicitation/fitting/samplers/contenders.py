"""The laws that sequential Monte Carlo compares: the three spliced laws, and the plain lognormal.

A particle has a law's parameters on the scale that the sampler moves in, for amounts divided by the prior unit. A
draw has them as the law states them.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from elicitation.distributions import SPLICED, Array, Fittable, Lognormal, SeverityLaw
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.distributions.spliced import Spliced
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers.prior import Prior
from elicitation.fitting.samplers.smc import LogDensity
from elicitation.fitting.samplers.spliced_likelihood import SplicedLikelihood
from elicitation.language import Phrase

# The lognormal's μ has a normal prior about the prior unit, with this standard deviation (Goffard's).
_MU_SD = 10.0


class Contender(ABC):
    family: type[Fittable]

    @property
    @abstractmethod
    def short_title(self) -> str: ...

    @abstractmethod
    def from_prior(self, prior: Prior, rng: np.random.Generator, count: int) -> Array: ...

    @abstractmethod
    def log_prior(self, prior: Prior, particles: Array) -> Array:
        """Up to a constant."""

    @abstractmethod
    def likelihood(self, sample: Sample) -> LogDensity: ...

    @abstractmethod
    def draws(self, particles: Array, unit: float) -> Array: ...

    @abstractmethod
    def particles(self, draws: Array, unit: float = 1.0) -> Array: ...

    @abstractmethod
    def pointwise(self, draws: Array, logs: Array, threshold: float) -> Array:
        """The log-density of each recorded loss, given as its logarithm, in a row for each draw."""

    @abstractmethod
    def log_rare_loss(self, draws: Array) -> Array:
        """The logarithm of each draw's loss of 1 in 10,000."""


@dataclass(frozen=True)
class _SplicedContender(Contender):
    family: type[Spliced]

    @property
    def short_title(self) -> str:
        return self.family.body_title

    def from_prior(self, prior: Prior, rng: np.random.Generator, count: int) -> Array:
        return prior.draw(rng, count)

    def log_prior(self, prior: Prior, particles: Array) -> Array:
        return prior.log_density(particles)

    def likelihood(self, sample: Sample) -> LogDensity:
        return SplicedLikelihood(self.family, sample)

    def draws(self, particles: Array, unit: float) -> Array:
        return np.exp(np.maximum(particles, -600)) * [1, 1, unit]

    def particles(self, draws: Array, unit: float = 1.0) -> Array:
        return np.log(draws / [1, 1, unit])

    def pointwise(self, draws: Array, logs: Array, threshold: float) -> Array:
        body, alpha, split = draws.T[:, :, None]
        recorded = np.log(self.family.survival(body, alpha, np.log(threshold / split))) if threshold else 0
        return self.family.log_density(body, alpha, logs - np.log(split)) - logs - recorded

    def log_rare_loss(self, draws: Array) -> Array:
        body, alpha, split = draws.T
        return np.log(split) + (self.family.log_tail_mass(body, alpha) + np.log(1e4)) / alpha


class _LognormalContender(Contender):
    """A particle is μ and ln σ. σ has the prior of a spliced law's body."""

    family = Lognormal

    @property
    def short_title(self) -> str:
        return Phrase("Lognormal, no Pareto tail")

    def from_prior(self, prior: Prior, rng: np.random.Generator, count: int) -> Array:
        return np.column_stack([rng.normal(0, _MU_SD, count), prior.draw(rng, count)[:, 0]])

    def log_prior(self, prior: Prior, particles: Array) -> Array:
        mu, log_sigma = particles.T
        of_sigma = prior.shapes[0] * log_sigma - np.exp(np.minimum(log_sigma, 600)) / prior.scales[0]
        return of_sigma - (mu / _MU_SD) ** 2 / 2

    def likelihood(self, sample: Sample) -> LogDensity:
        logs = np.log(sample.amounts)
        return partial(_lognormal_loglik, len(logs), logs.mean(), logs.var(), sample.threshold)

    def draws(self, particles: Array, unit: float) -> Array:
        return np.column_stack([particles[:, 0] + math.log(unit), np.exp(np.maximum(particles[:, 1], -600))])

    def particles(self, draws: Array, unit: float = 1.0) -> Array:
        return np.column_stack([draws[:, 0] - math.log(unit), np.log(draws[:, 1])])

    def pointwise(self, draws: Array, logs: Array, threshold: float) -> Array:
        mu, sigma = draws.T[:, :, None]
        recorded = special.log_ndtr((mu - math.log(threshold)) / sigma) if threshold else 0
        return -(((logs - mu) / sigma) ** 2) / 2 - np.log(sigma * math.sqrt(2 * math.pi)) - logs - recorded

    def log_rare_loss(self, draws: Array) -> Array:
        return draws[:, 0] - special.ndtri(1e-4) * draws[:, 1]


def _lognormal_loglik(count: int, mean: float, variance: float, threshold: float, particles: Array) -> Array:
    """From the mean and the variance of the losses' logarithms."""
    with np.errstate(all="ignore"):
        mu, sigma = particles[:, 0], np.exp(particles[:, 1])
        each = -(variance + (mean - mu) ** 2) / (2 * sigma**2) - np.log(sigma * math.sqrt(2 * math.pi)) - mean
        if threshold:
            recorded = special.log_ndtr((mu - math.log(threshold)) / sigma)
            each = np.where(recorded >= math.log(LEAST_RECORDED), each - recorded, -np.inf)
        return np.where(np.isfinite(count * each), count * each, -np.inf)


CONTENDERS: dict[str, Contender] = {
    **{name: _SplicedContender(family) for name, family in SPLICED.items()},
    Lognormal.name: _LognormalContender(),
}


def tail_index(law: SeverityLaw, severe: float) -> float:
    """A spliced law's alpha. The lognormal has none, and gives its slope on log-log axes at a severe loss."""
    if isinstance(law, Spliced):
        return law.coordinates[1]
    return severe * math.exp(law.logpdf(np.array([severe]))[0]) / float(law.sf(severe))
