"""Maximum likelihood, quantile distance, and the inter-quantile regression of g-and-h."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import special

from elicitation.distributions import Array, Fittable
from elicitation.distributions.fittable import Bounds
from elicitation.distributions.g_and_h import GAndH
from elicitation.errors import InputError
from elicitation.fitting import turning
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.sample import Sample
from elicitation.fitting.search import Search
from elicitation.language import Message

_MOST_LEVELS = 200
# On more losses than this, the search finds its way on a thinned sample first.
_SKETCH = 2_000
_FEWEST_FOR_INTERQUANTILE = 20


def search_for(family: type[Fittable], sample: Sample, method: FitMethod) -> Search:
    if method is FitMethod.LIKELIHOOD:
        return Search(family, lambda law: -sample.loglik(law) / len(sample), sample.threshold)
    count = min(len(sample), _MOST_LEVELS)
    levels = (np.arange(count) + 0.5) / count
    observed = _quantiles(sample, levels)
    tails, observed = 1 - levels[observed > 0], observed[observed > 0]

    def distance(law: Fittable) -> float:
        """Relative and squared, at the levels p + (1 − p)·F(H). Its logarithm is as easy to search as a likelihood."""
        fitted = law.isf(tails * law.share_from(sample.threshold))
        return math.log(float(np.mean((fitted / observed - 1) ** 2)) + 1e-12) / 2

    return Search(family, distance, sample.threshold)


def _quantiles(sample: Sample, levels: Array) -> Array:
    return np.interp(levels * len(sample) - 0.5, np.arange(len(sample)), sample.amounts)


def estimate(family: type[Fittable], sample: Sample, method: FitMethod, near: Fittable | None = None) -> Fittable:
    """The law of a family that suits a sample best, by the given method.

    `sample` is in units of about its median. A bootstrap's refit starts `near` the law that it was drawn from.
    """
    if method is FitMethod.INTERQUANTILE:
        return interquantile(sample)
    if method is FitMethod.LIKELIHOOD and (exact := family.exact_fit(sample.amounts, sample.threshold)):
        return exact
    starts = [near] if near else family.starts(sample.amounts)
    if len(sample) > 3 * _SKETCH and not near:
        sketch = Sample(_quantiles(sample, (np.arange(_SKETCH) + 0.5) / _SKETCH), sample.threshold)
        sketch.amounts[[0, -1]] = sample.amounts[[0, -1]]
        starts = [estimate(family, sketch, method)]
    elif method is FitMethod.QUANTILE_DISTANCE and not near:
        with suppress(InputError):
            starts = [estimate(family, sample, FitMethod.LIKELIHOOD)]
    search = search_for(family, sample, method)
    if family is GAndH:
        return _g_and_h(search, starts, sample, method, thorough=not near)
    return search.best(starts, thorough=not near)


def _g_and_h(search: Search, starts: list[Fittable], sample: Sample, method: FitMethod, thorough: bool) -> Fittable:
    """The best law with h from 0 up. If that stops at 0, the search goes on below."""
    found = replace(search, narrowed={"h": Bounds(0, GAndH.ranges["h"].high)}).best(starts, thorough)
    assert isinstance(found, GAndH)
    if found.h:
        return found
    with suppress(InputError):
        starts = [*starts, interquantile(sample)] if thorough else starts
    cost = turning.grouped_cost(sample) if method is FitMethod.LIKELIHOOD else search.cost
    return turning.below_zero(found, starts, cost, sample, thorough)


def interquantile(sample: Sample) -> GAndH:
    """Fit a g-and-h law from the sample's quantiles, with no search (Hoaglin, 1985).

    Above a threshold, the levels are shifted by the share below it that gives the greatest likelihood.
    """
    if len(sample) < _FEWEST_FOR_INTERQUANTILE:
        raise InputError(
            Message(
                "too-few-for-interquantile",
                "Inter-quantile regression needs {fewest} losses. Use the likelihood.",
                fewest=_FEWEST_FOR_INTERQUANTILE,
            )
        )
    if not sample.threshold:
        return _regress(sample, 0.0)
    laws = [_regress(sample, below) for below in np.linspace(0, 0.4, 41)]
    best = max(laws, key=lambda law: turning.loglik(law, sample) if law.h < 0 else sample.loglik(law))
    if best is laws[-1]:
        raise InputError(
            Message(
                "lower-half-unrecorded",
                "Inter-quantile regression needs the lower half of the law, which lies below the threshold.",
            )
        )
    return best


def _regress(sample: Sample, below: float) -> GAndH:
    """a is the median and g the median of its values by level; b and h come from the upper half-spreads."""

    def spreads(farthest: float, side: int) -> tuple[Array, Array]:
        z = np.linspace(min(0.5, farthest / 2), farthest, 15)
        return z, side * (_quantiles(sample, (special.ndtr(side * z) - below) / (1 - below)) - a)

    a = float(_quantiles(sample, np.array((0.5 - below) / (1 - below))))
    end = max(2 / len(sample), 0.005) * (1 - below)
    (z, lower), (_, upper) = (spreads(-special.ndtri(below + end), side) for side in (-1, 1))
    if min(lower.min(), upper.min()) <= 0:
        raise InputError(
            Message(
                "quantiles-coincide", "So many amounts are equal that their quantiles coincide. Use the likelihood."
            )
        )
    g = float(np.median(np.log(upper / lower) / z))
    z, upper = spreads(-special.ndtri(end), 1)
    logs = np.log(upper / (z * special.exprel(g * z)))

    def with_h(h: float) -> GAndH:
        return GAndH(a, math.exp(float(np.mean(logs - h * z * z / 2))), g, h)

    return turning.lowest(with_h, float(np.polyfit(z * z / 2, logs, 1)[0]), sample)
