"""One spliced law's posterior and evidence, by sequential Monte Carlo."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from elicitation.distributions import SPLICED, Array
from elicitation.distributions.spliced import Spliced
from elicitation.errors import InputError
from elicitation.fitting.fit import StoredArray
from elicitation.fitting.runner import random_stream
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import smc
from elicitation.fitting.samplers.spliced_likelihood import SplicedLikelihood
from elicitation.language import Message


@dataclass(frozen=True)
class Prior:
    """Independent gamma priors on the body's parameter, on alpha, and on the split divided by `unit`."""

    unit: float
    shapes: tuple[float, float, float] = (0.1, 0.1, 0.1)
    scales: tuple[float, float, float] = (10.0, 10.0, 10.0)

    def __post_init__(self) -> None:
        if not 0 < self.unit < math.inf:
            raise InputError(
                Message(
                    "prior-unit-not-positive", "The prior unit must be an amount above 0, not {unit:g}.", unit=self.unit
                )
            )

    def with_tail(self, index: float, worth: float) -> Self:
        """An expert's view: a tail index, held as firmly as `worth` losses in the tail would hold it."""
        if not (0.2 <= index <= 20 and 0.1 <= worth <= 10_000):
            raise InputError(
                Message(
                    "tail-view-out-of-range",
                    "Give a tail index between 0.2 and 20, worth between 0.1 and 10,000 large losses.",
                )
            )
        (first, _, last), (body, _, split) = self.shapes, self.scales
        return replace(self, shapes=(first, worth, last), scales=(body, index / worth, split))

    def log_density(self, particles: Array) -> Array:
        """Of the parameters' logarithms, up to a constant."""
        return (np.multiply(self.shapes, particles) - np.exp(np.minimum(particles, 600)) / self.scales).sum(axis=1)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Logarithms, drawn without the underflow that a small shape brings."""
        boosted = rng.gamma(np.add(self.shapes, 1), self.scales, (count, 3))
        return np.log(boosted) - rng.standard_exponential((count, 3)) / self.shapes


def tail_index_from(share_doubling: float) -> float:
    """Turn an expert's view of the tail into a Pareto index: alpha = −log₂(share).

    The share is that of the large losses which are more than twice as large again.
    """
    return -math.log2(share_doubling)


@dataclass(frozen=True, eq=False)
class Run:
    """`draws` are the three parameters, a row for each particle, and `log_evidence` is for the original amounts."""

    law: str
    draws: StoredArray
    log_evidence: float
    temperatures: list[float]

    def __post_init__(self) -> None:
        if self.log_evidence == np.inf:  # a stored number of too many digits reads as that
            raise ValueError(self.log_evidence)

    @property
    def family(self) -> type[Spliced]:
        return SPLICED[self.law]


def sample_posterior(
    law: str, sample: Sample, prior: Prior, seed: int, run: int = 0, particles: int = smc.PARTICLES
) -> Run:
    """Draw one spliced law's posterior, from the prior up. Runs with different numbers are independent."""
    rng = random_stream(seed, law, run)
    likelihood = SplicedLikelihood(SPLICED[law], sample.in_units_of(prior.unit))
    found = smc.temper(prior.draw(rng, particles), prior.log_density, likelihood, rng)
    return _run(law, found, prior, -len(sample) * math.log(prior.unit))


def add_losses(stored: Run, seen: Sample, new: Sample, prior: Prior, seed: int, run: int = 0) -> Run:
    """The posterior after `new`, from the one that has `seen` the earlier losses. Only the new ones are tempered."""
    old, added = (SplicedLikelihood(stored.family, part.in_units_of(prior.unit)) for part in (seen, new))
    rng = random_stream(seed, stored.law, run, len(seen))
    found = smc.temper(
        np.log(stored.draws / [1, 1, prior.unit]), lambda at: prior.log_density(at) + old(at), added, rng
    )
    return _run(stored.law, found, prior, stored.log_evidence - len(new) * math.log(prior.unit))


def _run(law: str, found: smc.Tempered, prior: Prior, offset: float) -> Run:
    draws = np.exp(np.maximum(found.particles, -600)) * [1, 1, prior.unit]
    return Run(law, draws, found.log_evidence + offset, found.temperatures)


def dic(run: Run, sample: Sample) -> float:
    """The deviance information criterion, by which laws are compared: lower is better.

    It is twice the mean deviance, less the deviance at the posterior mean (Spiegelhalter et al., 2002).
    """
    likelihood = SplicedLikelihood(run.family, sample)
    at_mean = likelihood(np.log(run.draws.mean(axis=0, keepdims=True)))[0]
    return float(2 * at_mean - 4 * likelihood(np.log(run.draws)).mean())


def waic(run: Run, sample: Sample) -> float:
    """The widely applicable information criterion, by which laws are compared: lower is better.

    It is −2·Σ over the losses of (ln of the mean density, less the variance of the log-density) (Watanabe, 2010).
    """
    body, alpha, split = run.draws.T[:, :, None]
    amounts, copies = np.unique(sample.amounts, return_counts=True)
    total = 0.0
    with np.errstate(all="ignore"):
        recorded = np.log(run.family.survival(body, alpha, np.log(sample.threshold / split))) if sample.threshold else 0
        for start in range(0, len(amounts), 500):
            logs = np.log(amounts[start : start + 500])
            pointwise = run.family.log_density(body, alpha, logs - np.log(split)) - logs - recorded
            predictive = special.logsumexp(pointwise, axis=0) - math.log(len(run.draws))
            total += float(copies[start : start + 500] @ (predictive - pointwise.var(axis=0, ddof=1)))
    return -2 * total
