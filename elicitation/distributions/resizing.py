"""Making recorded losses larger or smaller, as an expert's answer does, while the threshold stays where it is."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions.severity import Array, Severity, SeverityLaw
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.units import money

# A mean loss that is exactly the threshold leaves no excess at all, and a law needs some.
_LEAST_EXCESS = 1e-6
NO_MEAN = Message("no-mean-to-scale", "This severity has no mean, so it cannot take an expert's. Give it a cap.")


@dataclass(frozen=True)
class Resized(SeverityLaw):
    """Below `start`, the losses of `below`. A loss from there up is start + factor·(X − X's threshold).

    X follows `above`, which is a law of recorded losses with no cap. The share of losses from `start` up is `below`'s.
    """

    below: SeverityLaw
    start: float
    above: Severity
    factor: float = 1.0

    @cached_property
    def _share(self) -> float:
        return self.below.share_from(self.start)

    @cached_property
    def _up_to_start(self) -> float:
        return float(self.below.limited_mean(self.start))

    def _before(self, x: ArrayLike) -> Array:
        return self.above.threshold + (np.maximum(x, self.start) - self.start) / self.factor

    def _after(self, x: Array) -> Array:
        return self.start + self.factor * (x - self.above.threshold)

    @property
    def mean(self) -> float:
        excess = self.factor * (self.above.mean - self.above.threshold)
        return self._up_to_start + self._share * excess

    @property
    def above_zero(self) -> float:
        return self.below.above_zero

    @property
    def log_sd(self) -> float:
        """That of the law which gives the recorded losses their shape."""
        return self.above.log_sd

    def share_from(self, threshold: float) -> float:
        return self.below.share_from(threshold) if threshold <= self.start else float(self.sf(threshold))

    def _sf(self, x: ArrayLike) -> Array:
        recorded = self._share * self.above.sf(self._before(x))
        if not (unrecorded := np.asarray(x) < self.start).any():
            return recorded
        return np.where(unrecorded, self.below.sf(np.minimum(x, self.start)), recorded)

    def isf(self, p: ArrayLike) -> Array:
        recorded = self._after(self.above.isf(np.minimum(np.divide(p, self._share), 1)))
        if np.all(inside := np.asarray(p) <= self._share):
            return recorded
        return np.where(inside, recorded, self.below.isf(np.maximum(p, self._share)))

    def limited_mean(self, x: ArrayLike) -> Array:
        excess = self.factor * (self.above.limited_mean(self._before(x)) - self.above.threshold)
        all_recorded = np.greater_equal(x, self.start).all()
        below = self._up_to_start if all_recorded else self.below.limited_mean(np.minimum(x, self.start))
        return below + self._share * excess

    def logpdf(self, x: Array) -> Array:
        kept = self._share / self.above.share_from(self.above.threshold) / self.factor
        return np.where(x < self.start, self.below.logpdf(x), self.above.law.logpdf(self._before(x)) + math.log(kept))

    def scaled(self, factor: float) -> Self:
        return replace(
            self, below=self.below.scaled(factor), start=self.start * factor, above=self.above.scaled(factor)
        )

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        drawn = self.below.sample(rng, size)
        recorded = drawn >= self.start
        drawn[recorded] = self._after(self.above.sample(rng, int(recorded.sum())))
        return drawn


def resized(recorded: Severity, factor: float) -> Severity:
    """Each loss's excess over the threshold H times the factor: H + c·(X − H). A cap stays where it is too."""
    law, threshold = recorded.law, recorded.threshold
    if factor == 1:
        return recorded
    if not threshold:
        return recorded.scaled(factor)
    if isinstance(law, Resized) and law.start == threshold:
        return recorded.with_law(replace(law, factor=law.factor * factor))
    return recorded.with_law(Resized(law, threshold, law.recorded(threshold), factor))


def factor_for_mean(recorded: Severity, mean: float, fixed: float | None = None) -> float:
    """The c for which `resized` has this mean: (mean − H)/(E[X] − H), for losses that are recorded from H up.

    Under a cap it solves E[min(H + c·(X − H), cap)] = mean. `fixed` puts another amount in the place of H.
    """
    cap, start = recorded.cap, recorded.threshold if fixed is None else fixed
    if mean < start * (1 - 1e-9):
        raise InputError(
            Message(
                "mean-below-threshold",
                "The mean single loss of {mean} is below the threshold of {threshold}, and experts speak of recorded "
                "losses. Raise the mean annual loss, lower the frequency or lower the threshold.",
                mean=money(mean),
                threshold=money(start),
            )
        )
    if mean != cap and math.isclose(mean, recorded.mean, rel_tol=1e-12):  # repeating history changes no digit
        return 1.0
    wanted = max(mean - start, _LEAST_EXCESS * start)
    if cap is None:
        if math.isinf(recorded.mean):
            raise InputError(NO_MEAN)
        return wanted / (recorded.mean - start)
    if mean >= cap:
        raise InputError(
            Message(
                "mean-above-cap",
                "The mean single loss of {mean} is not below the cap of {cap}. "
                "Lower the mean annual loss, raise the frequency or raise the cap.",
                mean=money(mean),
                cap=money(cap),
            )
        )
    from scipy.optimize import brentq  # slow to import, and seldom needed

    uncapped = recorded.law.recorded(recorded.threshold)

    def gap(log_factor: float) -> float:
        factor = math.exp(log_factor)
        return factor * (float(uncapped.limited_mean(start + (cap - start) / factor)) - start) / wanted - 1

    reach = next((reach for reach in (1, 4, 16, 64, 150) if gap(-reach) < 0 < gap(reach)), None)
    if reach is None:
        raise InputError(
            Message(
                "mean-out-of-reach",
                "No scaling gives a mean single loss of {mean} under a cap of {cap}.",
                mean=money(mean),
                cap=money(cap),
            )
        )
    return math.exp(brentq(gap, -reach, reach, xtol=1e-14))
