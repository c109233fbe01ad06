"""A spliced law's likelihood for many particles at once, at a cost that does not grow with the number of losses.

The losses are sorted, so the body is a prefix of them, and prefix sums give what each body needs.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.distributions.spliced import GammaPareto, LognormalPareto, Spliced
from elicitation.fitting.sample import Sample

_BLOCKS, _TERMS = 64, 16
# Taylor's series of e^(shape·offset) is good to 1e-9 while the exponent stays below this.
_REACH = 2.0


def _prefix(values: Array) -> Array:
    return np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])


@dataclass(frozen=True, eq=False)
class SplicedLikelihood:
    """A particle holds the logarithms of the body's parameter, of alpha and of the split."""

    family: type[Spliced]
    sample: Sample

    @cached_property
    def _logs(self) -> Array:
        return np.log(self.sample.amounts)

    @cached_property
    def _sums(self) -> Array:
        return _prefix(np.column_stack([self._logs, self._logs**2, self.sample.amounts]))

    def __call__(self, particles: Array) -> Array:
        with np.errstate(all="ignore"):
            body, alpha, split = np.exp(particles.T)
            edge, size, total = particles[:, 2], len(self._logs), self._sums[-1, 0]
            count = np.searchsorted(self._logs, edge, "right")
            logs, squares, amounts = self._sums[count].T
            within = logs - count * edge  # Σ d over the body
            if self.family is LognormalPareto:
                bend = np.maximum(squares - edge * (logs + within), 0) / (2 * body * body)
            elif self.family is GammaPareto:
                bend = (body + alpha) * np.maximum(amounts / split - count - within, 0)
            else:
                bend = (body + alpha) * np.maximum((self._powers(body, edge, count) - count) / body - within, 0)
            # Every body is the Pareto line, bent down by `bend`.
            scale = self.family.log_tail_mass(body, alpha) + particles[:, 1]
            loglik = size * scale - alpha * (total - size * edge) - np.where(count, bend, 0) - total
            if self.sample.threshold:
                recorded = self.family.survival(body, alpha, math.log(self.sample.threshold) - edge)
                loglik = np.where(recorded >= LEAST_RECORDED, loglik - size * np.log(recorded), -np.inf)
        return np.where(np.isfinite(loglik), loglik, -np.inf)

    @cached_property
    def _blocks(self) -> tuple[Array, np.ndarray, Array, float]:
        """Equal blocks in ln x: their centres, their first losses, prefix sums of offset^j/j!, and their radius."""
        edges = np.linspace(self._logs[0], self._logs[-1], _BLOCKS + 1)
        centres = (edges[1:] + edges[:-1]) / 2
        firsts = np.append(np.searchsorted(self._logs, edges[:-1]), len(self._logs))
        offsets, powers = self._logs - np.repeat(centres, np.diff(firsts)), np.arange(_TERMS)
        return centres, firsts, _prefix(offsets[:, None] ** powers / special.factorial(powers)), centres[0] - edges[0]

    def _powers(self, shape: Array, edge: Array, count: np.ndarray) -> Array:
        """Σ (x/split)^shape over the body. No prefix sum gives that, but within a block Taylor's series does."""
        centres, firsts, moments, radius = self._blocks
        last = np.minimum(np.searchsorted(firsts, count, "right") - 1, _BLOCKS - 1)
        terms = np.vander(np.minimum(shape, _REACH / (radius or 1)), _TERMS, increasing=True)
        sums = np.where(np.arange(_BLOCKS) < last[:, None], terms @ np.diff(moments[firsts], axis=0).T, 0)
        sums[np.arange(len(last)), last] = (terms * (moments[count] - moments[firsts[last]])).sum(axis=1)
        found = (sums * np.exp(np.clip(shape[:, None] * (centres - edge[:, None]), -700, _REACH))).sum(axis=1)
        for i in np.flatnonzero(shape * radius > _REACH):  # so steep a body that only losses near the split count
            first = np.searchsorted(self._logs, edge[i] - 40 / shape[i])
            found[i] = np.exp(shape[i] * (self._logs[first : count[i]] - edge[i])).sum()
        return found
