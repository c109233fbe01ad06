"""One Gibbs chain for a mixture: the groups, then the components, then each source's weights.

A source's weights are g/Σg, with each g gamma of shape 1, which is Dirichlet(1). A latent u for each source takes the
threshold's 1/Σ g·P(X ≥ H) out of the likelihood, and g then has a gamma posterior. Components are drawn exactly where
they are conjugate, and otherwise by Metropolis steps with g integrated out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from elicitation.distributions import Array
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.fitting.mixture_families import ComponentPrior, Family
from elicitation.fitting.mixture_likelihood import Candidate, PooledSamples

_STEPS = 3
# Row p says which steps path p takes: those of its binary digits.
_PATHS = (np.arange(2**_STEPS)[:, None] >> np.arange(_STEPS) & 1).astype(float)
_TUNED_EVERY = 50


@dataclass(frozen=True, eq=False)
class Chain:
    """A row for each kept sweep, with the components in ascending order. The last two also go by source."""

    location: Array
    log_spread: Array
    weights: Array
    members: Array


def burn_in(sweeps: int) -> int:
    return sweeps // 4


def run_chain(
    family: Family, pool: PooledSamples, start: Candidate, prior: ComponentPrior, sweeps: int, rng: np.random.Generator
) -> Chain:
    """It starts some way from the likelihood's maximum, so that chains which agree have shown something."""
    features, sources, count = family.features(pool.amounts), len(pool.sizes), len(start.location)
    spread = np.exp(start.log_spread)
    state = np.array([start.location, start.log_spread]) + 0.3 * rng.standard_normal((2, count)) * [spread, spread**0]
    weights, shares = start.weights, family.shares_from(state[0], state[1], pool.thresholds)
    walk = _Walk(np.array([spread, spread**0]) / np.sqrt(pool.sizes @ weights + 1))
    by_source = np.repeat(np.arange(sources) * count, pool.sizes)
    states, kept = np.empty((sweeps, 2, count)), np.empty((2, sweeps, sources, count))
    ratios = rng.standard_gamma(pool.sizes, (sweeps, sources)) / rng.standard_gamma(count, (sweeps, sources))
    truncated = pool.thresholds.any()
    with np.errstate(all="ignore"):
        for sweep in range(sweeps):
            groups = _draw_groups(family.coefficients(*state) @ features, weights, pool, rng)
            members = np.bincount(by_source + groups, minlength=sources * count).reshape(sources, count)
            sums = np.array([members.sum(axis=0), *(np.bincount(groups, row, count) for row in features[1:])]).T
            latent = ratios[sweep] / np.vecdot(weights, shares)
            log_target = partial(_log_target, family, prior, pool.thresholds, sums, members, latent)
            exact = None if truncated else family.draw(sums, prior, rng)
            proposed = np.array(exact) if exact else walk.step(state, log_target, rng)
            their_shares = family.shares_from(proposed[0], proposed[1], pool.thresholds) if truncated else shares
            masses = rng.standard_gamma(1.0 + members) / (1 + latent[:, None] * their_shares)
            masses /= masses.sum(axis=1, keepdims=True)
            # The firm's law is held at 99% below its threshold, once the chain has come within that.
            if masses[0] @ their_shares[0] >= min(LEAST_RECORDED, weights[0] @ shares[0]):
                state, weights, shares = proposed, masses, their_shares
            states[sweep], kept[0, sweep], kept[1, sweep] = state, weights, members
            if not exact and sweep < burn_in(sweeps) and sweep % _TUNED_EVERY == _TUNED_EVERY - 1:
                walk.tune(states[sweep // 2 : sweep + 1])
    states, kept = states[burn_in(sweeps) :], kept[:, burn_in(sweeps) :]
    order = np.argsort(states[:, :1], axis=2)
    states, kept = np.take_along_axis(states, order, 2), np.take_along_axis(kept, order[None], 3)
    return Chain(states[:, 0], states[:, 1], kept[0], kept[1])


def _log_target(
    family: Family, prior: ComponentPrior, thresholds: Array, sums: Array, members: np.ndarray, latent: Array, at: Array
) -> Array:
    """Each component's posterior given its group, with a row for each state in `at`."""
    location, log_spread = at.reshape(2, -1)
    value = np.vecdot(family.coefficients(location, log_spread).reshape(-1, *sums.shape), sums)
    value += family.log_prior(at[0], at[1], prior)
    if thresholds.any():
        recorded = np.log1p(latent[:, None] * family.shares_from(location, log_spread, thresholds))
        value -= ((1 + members[:, None]) * recorded.reshape(len(members), *value.shape)).sum(axis=0)
    return value


def _draw_groups(log_densities: Array, weights: Array, pool: PooledSamples, rng: np.random.Generator) -> np.ndarray:
    for first, size, own in zip(pool.starts, pool.sizes, np.log(weights), strict=True):
        log_densities[:, first : first + size] += own[:, None]
    log_densities -= log_densities.max(axis=0)
    # Single precision is ample for a chance, and far smaller ones would be denormal numbers, which are slow.
    reached = np.exp(log_densities.astype(np.float32).clip(-50, 0))
    for row in range(1, len(reached)):
        reached[row] += reached[row - 1]
    return (reached[:-1] < reached[-1] * rng.random(reached.shape[1])).sum(axis=0)


class _Walk:
    """A random walk for each component at once. Its shape and length are tuned during the burn-in only."""

    def __init__(self, scales: Array) -> None:
        self._roots = scales.T[:, :, None] * np.eye(2)
        self._lengths = np.ones(scales.shape[1])
        self._taken = np.zeros(scales.shape[1])

    def step(self, state: Array, log_target: Callable[[Array], Array], rng: np.random.Generator) -> Array:
        """A few Metropolis steps. Every state that they can reach is evaluated in one call, which is the cost."""
        count = state.shape[1]
        jumps = (self._roots @ rng.standard_normal((_STEPS, count, 2, 1)))[..., 0] * self._lengths[:, None]
        reachable = state[:, None] + _PATHS @ jumps.transpose(2, 0, 1)
        slacks, paths = rng.standard_exponential((count, _STEPS)).tolist(), [0] * count
        for i, values in enumerate(log_target(reachable).T.tolist()):
            for step, slack in enumerate(slacks[i]):
                if values[paths[i] + 2**step] > values[paths[i]] - slack:
                    paths[i] += 2**step
            self._taken[i] += paths[i].bit_count()
        return reachable[:, paths, range(count)]

    def tune(self, recent: Array) -> None:
        self._lengths *= np.exp(2 * (self._taken / (_STEPS * _TUNED_EVERY) - 0.35))
        self._taken[:] = 0
        for i in range(recent.shape[2]):
            old = self._roots[i] @ self._roots[i].T
            root = np.linalg.cholesky(np.cov(recent[:, :, i].T) + 0.1 * old)
            self._roots[i] = root * np.sqrt(np.linalg.det(self._roots[i]) / np.linalg.det(root))
