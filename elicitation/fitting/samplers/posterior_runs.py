"""One law's posterior and evidence, by sequential Monte Carlo."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from elicitation.fitting.fit import StoredArray
from elicitation.fitting.runner import random_stream
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import smc
from elicitation.fitting.samplers.contenders import CONTENDERS, Contender
from elicitation.fitting.samplers.prior import Prior


@dataclass(frozen=True, eq=False)
class Run:
    """`draws` are the parameters, a row for each particle, and `log_evidence` is for the original amounts."""

    law: str
    draws: StoredArray
    log_evidence: float
    temperatures: list[float]

    def __post_init__(self) -> None:
        if self.log_evidence == np.inf:  # a stored number of too many digits reads as that
            raise ValueError(self.log_evidence)

    @property
    def contender(self) -> Contender:
        return CONTENDERS[self.law]


def sample_posterior(
    law: str, sample: Sample, prior: Prior, seed: int, run: int = 0, particles: int = smc.PARTICLES
) -> Run:
    """Draw one law's posterior, from the prior up. Runs with different numbers are independent."""
    rng, contender = random_stream(seed, law, run), CONTENDERS[law]
    likelihood = contender.likelihood(sample.in_units_of(prior.unit))
    found = smc.temper(
        contender.from_prior(prior, rng, particles), partial(contender.log_prior, prior), likelihood, rng
    )
    return _run(law, found, prior, -len(sample) * math.log(prior.unit))


def add_losses(stored: Run, seen: Sample, new: Sample, prior: Prior, seed: int, run: int = 0) -> Run:
    """The posterior after `new`, from the one that has `seen` the earlier losses. Only the new ones are tempered."""
    contender = stored.contender
    old, added = (contender.likelihood(part.in_units_of(prior.unit)) for part in (seen, new))
    rng = random_stream(seed, stored.law, run, len(seen))
    found = smc.temper(
        contender.particles(stored.draws, prior.unit), lambda at: contender.log_prior(prior, at) + old(at), added, rng
    )
    return _run(stored.law, found, prior, stored.log_evidence - len(new) * math.log(prior.unit))


def _run(law: str, found: smc.Tempered, prior: Prior, offset: float) -> Run:
    draws = CONTENDERS[law].draws(found.particles, prior.unit)
    return Run(law, draws, found.log_evidence + offset, found.temperatures)


def dic(run: Run, sample: Sample) -> float:
    """The deviance information criterion, by which laws are compared: lower is better.

    It is twice the mean deviance, less the deviance at the posterior mean (Spiegelhalter et al., 2002).
    """
    likelihood, particles = run.contender.likelihood(sample), run.contender.particles
    at_mean = likelihood(particles(run.draws.mean(axis=0, keepdims=True)))[0]
    return float(2 * at_mean - 4 * likelihood(particles(run.draws)).mean())


def waic(run: Run, sample: Sample) -> float:
    """The widely applicable information criterion, by which laws are compared: lower is better.

    It is −2·Σ over the losses of (ln of the mean density, less the variance of the log-density) (Watanabe, 2010).
    """
    amounts, copies = np.unique(sample.amounts, return_counts=True)
    total = 0.0
    with np.errstate(all="ignore"):
        for start in range(0, len(amounts), 500):
            pointwise = run.contender.pointwise(run.draws, np.log(amounts[start : start + 500]), sample.threshold)
            predictive = special.logsumexp(pointwise, axis=0) - math.log(len(run.draws))
            total += float(copies[start : start + 500] @ (predictive - pointwise.var(axis=0, ddof=1)))
    return -2 * total
