"""Sequential Monte Carlo by adaptive tempering. It knows nothing of losses."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message

PARTICLES = 1_000
_FEWEST_MOVES, _MOST_MOVES, _MOVED = 2, 25, 0.99
_MOST_STAGES = 300
_PROPOSAL_DF = 5

LogDensity = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Tempered:
    """Equally weighted particles, a row each. `log_evidence` is ln E[likelihood] under the law that they came from."""

    particles: Array
    log_evidence: float
    temperatures: list[float]


def temper(particles: Array, log_base: LogDensity, loglik: LogDensity, rng: np.random.Generator) -> Tempered:
    """Carry draws from `base` to base × likelihood, through base × likelihood^t for t from 0 to 1.

    The base is the prior, or the prior times the likelihood of the losses that the particles have already seen.
    """
    densities = np.array([log_base(particles), loglik(particles)])
    log_evidence, temperatures = 0.0, [0.0]
    while temperatures[-1] < 1:
        if not np.isfinite(densities[1]).any() or len(temperatures) > _MOST_STAGES:
            raise InputError(
                Message(
                    "no-likely-parameters",
                    "The sampler found no parameters under which these losses are likely. Check the prior.",
                )
            )
        step = _next_step(densities[1], 1 - temperatures[-1])
        temperatures.append(1.0 if step == 1 - temperatures[-1] else temperatures[-1] + step)
        log_evidence += float(special.logsumexp(step * densities[1])) - math.log(len(particles))
        levels = (np.arange(len(particles)) + rng.random()) / len(particles)
        reached = np.cumsum(special.softmax(step * densities[1]))
        chosen = np.searchsorted(reached, levels * reached[-1])
        particles, densities = particles[chosen], densities[:, chosen]
        _move(particles, densities, log_base, loglik, temperatures[-1], rng)
    return Tempered(particles, log_evidence, temperatures)


def _next_step(logliks: Array, most: float) -> float:
    """The rise in temperature that leaves an effective sample of half the particles that are possible."""
    logliks = logliks[np.isfinite(logliks)]
    logliks = logliks - logliks.max()

    def enough(step: float) -> bool:
        weights = np.exp(step * logliks)
        return bool(weights.sum() ** 2 / (weights * weights).sum() >= len(logliks) / 2)

    if enough(most):
        return most
    low, high = -690.0, math.log(most)
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if enough(math.exp(middle)) else (low, middle)
    return math.exp(low)


def _move(
    particles: Array, densities: Array, log_base: LogDensity, loglik: LogDensity, heat: float, rng: np.random.Generator
) -> None:
    """Metropolis moves, in place, until a particle has moved with probability 0.99.

    Half the proposals are random-walk steps. The others come from a t law fitted to the particles, and cross
    the long ridges that a vague prior leaves.
    """
    count, size = particles.shape
    centre = particles.mean(axis=0)
    root = np.linalg.cholesky(np.atleast_2d(np.cov(particles.T)) + 1e-14 * np.eye(size))
    whiten = np.linalg.inv(root).T

    def log_t(points: Array) -> Array:
        return -(_PROPOSAL_DF + size) / 2 * np.log1p((((points - centre) @ whiten) ** 2).sum(axis=1) / _PROPOSAL_DF)

    moves, made = _MOST_MOVES, 0
    while made < moves:
        steps, leaps = rng.standard_normal((count, size)) @ root.T, np.asarray(rng.random(count) < 0.5)
        walked = particles + steps * 2.38 / math.sqrt(size) * rng.choice([1, 0.25], (count, 1))
        leapt = centre + steps * np.sqrt(_PROPOSAL_DF / rng.chisquare(_PROPOSAL_DF, (count, 1)))
        proposed: Array = np.where(leaps[:, None], leapt, walked)
        theirs = np.array([log_base(proposed), loglik(proposed)])
        gain = (
            theirs[0] - densities[0] + heat * (theirs[1] - densities[1]) + leaps * (log_t(particles) - log_t(proposed))
        )
        taken = -rng.standard_exponential(count) < gain
        particles[taken], densities[:, taken] = proposed[taken], theirs[:, taken]
        if not made:
            needed = math.log(1 - _MOVED) / math.log1p(-min(max(float(taken.mean()), 1e-3), 0.999))
            moves = min(max(math.ceil(needed), _FEWEST_MOVES), _MOST_MOVES)
        made += 1
