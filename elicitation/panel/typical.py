"""People know an ordinary year and a typical loss, which are medians. This turns them into a mean, and back."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions import Array, Severity
from elicitation.distributions.lattice import Lattice
from elicitation.distributions.resizing import NO_MEAN, resized
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.units import money

_ROUGH_POINTS, _EXACT_POINTS = 256, 2**15
NO_TYPICAL_YEAR = Message(
    "no-typical-year",
    "With so few events, most years cost nothing, so an ordinary year says nothing of their size. "
    "Give the typical loss instead.",
)


def fewest_events(recorded: Severity) -> float:
    """The yearly rate up to which at least half of the years cost nothing."""
    return math.log(2) / recorded.above_zero


def median_years(recorded: Severity, yearly_events: ArrayLike, points: int) -> Array:
    """The median of a year's total, for Poisson counts at each rate above `fewest_events`.

    Coarse lattices close in on each median, and one of so many points reads it.
    """
    rates = np.asarray(yearly_events, float)
    found = (rates + 1) * recorded.limited_mean(recorded.isf(recorded.above_zero * np.minimum(0.2 / rates, 0.25)))
    for _ in range(40):
        before, found = found, _read(recorded, rates, 3 * found, _ROUGH_POINTS)
        if (np.abs(np.log(found / before)) < 0.5).all():
            break
    return _read(recorded, rates, 2.5 * found, points)


def _read(recorded: Severity, rates: Array, spans: Array, points: int) -> Array:
    unit, steps, rows = Lattice(1.0, points), spans[:, None] / points, np.arange(len(rates))
    limited = recorded.limited_mean((steps * np.arange(1.0, points + 1)).ravel()).reshape(len(rates), points)
    survival = unit.tail(1 - np.exp(-rates[:, None] * unit.gap(np.diff(limited, prepend=0) / steps)))
    survival[:, int(0.8 * points) :] = 0  # too far right to be read, so the next span is wider
    after = (survival <= 0.5).argmax(axis=1)
    above, below = np.where(after, survival[rows, after - 1], 1), survival[rows, after]
    # survival[k] stands for P(S > (k + ½)·step).
    return np.maximum(after - 0.5 + (above - 0.5) / (above - below), 0.25) * steps[:, 0]


@lru_cache(maxsize=4_000)
def typical_year(recorded: Severity, yearly_events: float) -> float:
    """What an ordinary year costs: half of the years cost more."""
    if yearly_events <= fewest_events(recorded):
        return 0.0
    return float(median_years(recorded, [yearly_events], _EXACT_POINTS)[0])


def typical_loss(recorded: Severity) -> float:
    """Half of the losses are larger."""
    return float(recorded.isf(recorded.above_zero / 2))


@lru_cache(maxsize=4_000)
def mean_from_typical_year(recorded: Severity, yearly_events: float, year: float) -> float:
    """The mean annual loss once losses are resized so that the median year, at this rate, is the one given."""
    if yearly_events <= fewest_events(recorded):
        raise InputError(NO_TYPICAL_YEAR)
    factor = _solve(recorded, year, lambda law: typical_year(law, yearly_events))
    return yearly_events * _mean(resized(recorded, factor))


def mean_from_typical_loss(recorded: Severity, yearly_events: float, loss: float) -> float:
    """The same for the median of a single loss."""
    return yearly_events * _mean(resized(recorded, _solve(recorded, loss, typical_loss)))


def _mean(recorded: Severity) -> float:
    if math.isinf(recorded.mean):
        raise InputError(NO_MEAN)
    return recorded.mean


def _solve(recorded: Severity, wanted: float, median: Callable[[Severity], float]) -> float:
    """The factor for `resized` that gives a median. With no threshold or cap, the median is proportional to it."""
    if not wanted > 0:
        raise InputError(
            Message(
                "typical-not-positive", "With events, the cost must be above 0. If nothing can happen, give 0 events."
            )
        )
    guess = wanted / median(recorded)
    if math.isclose(guess, 1, rel_tol=1e-12) or not (recorded.threshold or recorded.cap):
        return guess
    from scipy.optimize import brentq  # slow to import, and seldom needed

    def gap(log_factor: float) -> float:
        return math.log(median(resized(recorded, math.exp(log_factor))) / wanted)

    for reach in (1.3, 3, 10):
        far = reach * math.log(guess) + math.copysign(reach - 1, guess - 1)
        if gap(far := min(max(far, -14), 40)) * (guess - 1) > 0:
            return math.exp(brentq(gap, 0, far, xtol=1e-9))
    if guess < 1 and gap(-14) < 0:
        return math.exp(brentq(gap, -14, 0, xtol=1e-9))
    if guess < 1:
        raise InputError(
            Message(
                "typical-below-threshold",
                "That is too little, since only losses of {threshold} or more count. Give more, or fewer events.",
                threshold=money(recorded.threshold),
            )
        )
    raise InputError(
        Message(
            "typical-above-cap",
            "That is too much, since no loss counts for more than {cap}. Give less, or more events.",
            cap=money(recorded.cap or math.inf),
        )
    )
