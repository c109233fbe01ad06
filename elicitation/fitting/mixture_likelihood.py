"""Mixtures by maximum likelihood, and the number of components by BIC.

Sources share the components. Each has its own threshold, and its own weights, which are those of all its losses,
recorded or not.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.distributions.mixtures import Mixture
from elicitation.fitting.mixture_families import Family, mixture_law
from elicitation.fitting.sample import FEWEST_LOSSES, Sample
from elicitation.language import Message

MOST_COMPONENTS = 5
# A component narrower than this share of the spread of all the logarithms is a spike on a few equal amounts.
_NARROWEST = 0.02


@dataclass(frozen=True, eq=False)
class PooledSamples:
    """The firm's own losses first, then each external source. All but `samples` is in units of the firm's median."""

    samples: tuple[Sample, ...]

    @property
    def unit(self) -> float:
        return self.samples[0].median

    @cached_property
    def amounts(self) -> Array:
        return np.concatenate([sample.amounts for sample in self.samples]) / self.unit

    @cached_property
    def thresholds(self) -> Array:
        return np.array([sample.threshold for sample in self.samples]) / self.unit

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.array([len(sample) for sample in self.samples])

    @cached_property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.sizes) - self.sizes


@dataclass(frozen=True, eq=False)
class Candidate:
    """The best fit with one number of components. `weights` has a row for each source; `law` is the firm's."""

    location: Array
    log_spread: Array
    weights: Array
    law: Mixture
    bic: float
    flaw: str


def choose_components(
    family: Family, pool: PooledSamples, most: int = MOST_COMPONENTS
) -> tuple[Candidate, list[Candidate]]:
    """Choose a mixture's number of components: the sound candidate of least BIC, and the best for each number.

    BIC = k·ln n − 2·ln L, for k free parameters and n losses (Schwarz, 1978).
    """
    ordered, candidates = np.sort(pool.amounts), list[Candidate]()
    for count in range(1, max(1, min(most, len(ordered) // 15)) + 1):
        cuts = [np.linspace(0, len(ordered), count + 1)[1:-1].astype(int)]
        cuts += [np.searchsorted(ordered, np.geomspace(ordered[0], ordered[-1], count + 1)[1:-1])] if count > 1 else []
        starts = [
            np.array([family.start(group) for group in groups]).T
            for groups in (np.split(ordered, cut) for cut in cuts)
            if min(map(len, groups)) > 1
        ]
        if candidates:  # the last fit, with its widest component cut in two
            last = candidates[-1]
            widest = int(np.argmax(last.log_spread))
            location, spread = (
                np.append(last.location, last.location[widest]),
                last.log_spread[[*range(count - 1), widest]],
            )
            location[[widest, -1]] += np.array([-0.7, 0.7]) * math.exp(spread[-1])
            starts.append(np.array([location, spread]))
        candidates.append(min((_maximise(family, pool, start) for start in starts), key=_rank))
    return min(candidates, key=_rank), candidates


def refit_mixture(family: Family, law: Mixture, sample: Sample) -> Mixture:
    """The likeliest mixture with as many components as `law`, searched from those."""
    pool, levels = PooledSamples((sample,)), (np.arange(100) + 0.5) / 100
    start = np.array([family.start(component.isf(levels) / pool.unit) for component in law.components]).T
    return _maximise(family, pool, start).law


def _rank(candidate: Candidate) -> tuple[bool, float]:
    return bool(candidate.flaw), candidate.bic


def _maximise(family: Family, pool: PooledSamples, start: Array) -> Candidate:
    from scipy.optimize import minimize  # slow to import, and capital alone does not need it

    count, logs, features = start.shape[1], np.log(pool.amounts), family.features(pool.amounts)
    size, narrowest = len(logs), math.log(_NARROWEST * logs.std())

    def unpack(point: Array) -> tuple[Array, Array]:
        return point[: 2 * count].reshape(2, count), special.softmax(point[2 * count :].reshape(-1, count), axis=1)

    def evaluate(point: Array) -> tuple[float, Array, Array]:
        """The cost per loss, its gradient, and the expected size of each group."""
        components, weights = unpack(point)
        joint = family.coefficients(*components) @ features + np.repeat(np.log(weights).T, pool.sizes, axis=1)
        top = joint.max(axis=0)
        shares = np.exp(joint - top)
        totals = shares.sum(axis=0)
        shares /= totals
        kept = weights * family.shares_from(components[0], components[1], pool.thresholds)
        recorded = np.maximum(kept.sum(axis=1), 1e-200)
        # A steep penalty holds each source at about 99% below its threshold.
        short = np.maximum(np.log(LEAST_RECORDED / recorded), 0)
        loglik = (top + np.log(totals)).sum() - pool.sizes @ (np.log(recorded) + 20 * short**2)
        pull = (pool.sizes * (1 - 40 * short) / recorded)[:, None]
        sums = shares @ features.T

        def expected(at: Array) -> Array:
            """For each component, a function that has the likelihood's slope here."""
            losses = (pull * weights * family.shares_from(at[0], at[1], pool.thresholds)).sum(axis=0)
            return (family.coefficients(*at) * sums).sum(axis=1) - losses

        slopes = [
            (expected(components + step) - expected(components - step)) / 2e-6 for step in 1e-6 * np.eye(2)[..., None]
        ]
        by_weight = np.add.reduceat(shares, pool.starts, axis=1).T - pull * kept
        by_weight -= weights * by_weight.sum(axis=1, keepdims=True)
        return -loglik / size, -np.concatenate([*slopes, by_weight.ravel()]) / size, sums[:, 0]

    span = logs.max() - logs.min()
    bounds = [(logs.min() - 3 * span, logs.max() + 1)] * count + [(narrowest, math.log(15))] * count
    bounds += [(-15, 15)] * (count * len(pool.samples))
    point = np.clip(np.append(start, np.zeros(count * len(pool.samples))), *np.transpose(bounds))
    with np.errstate(all="ignore"):
        options = {"maxiter": 400, "ftol": 1e-10, "gtol": 1e-6, "maxcor": 25}
        point = minimize(
            lambda at: evaluate(at)[:2], point, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        ).x
        cost, _, members = evaluate(point)
    components, weights = unpack(point)
    order = np.argsort(components[0])
    (location, log_spread), weights = components[:, order], weights[:, order]
    law = mixture_law(family, weights[0], *family.parameters(location, log_spread, pool.unit))
    flaw = ""
    if members.min() < FEWEST_LOSSES - 0.5:
        flaw = Message(
            "component-all-but-empty",
            "A component is all but empty: fewer than {fewest} losses belong to it.",
            fewest=FEWEST_LOSSES,
        )
    elif log_spread.min() < narrowest + 1e-3:
        flaw = Message("component-is-spike", "A component has shrunk to a spike on a few equal amounts.")
    elif law.share_from(pool.samples[0].threshold) < LEAST_RECORDED * 1.001:
        flaw = Message("mixture-runs-away", "It runs away, with 99% of the law below the threshold.")
    loglik = -cost * size - logs.sum() - size * math.log(pool.unit)
    free = 2 * count + (count - 1) * len(pool.samples)
    return Candidate(location, log_spread, weights, law, free * math.log(size) - 2 * loglik, flaw)
