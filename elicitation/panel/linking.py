"""Tables from which a form works out, as the expert types, how events, an ordinary year and the means go together.

They are for the eye alone. What counts is computed from what was typed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from elicitation.distributions import Severity
from elicitation.distributions.resizing import resized
from elicitation.panel.typical import fewest_events, median_years

_POINTS = 2_048
_BEYOND_FEWEST = np.geomspace(0.004, 4_000, 37)
_LEVELS = special.ndtr(np.linspace(3, -7, 201))


@dataclass(frozen=True)
class Linking:
    """A loss is `threshold` + c·E, held to `cap`. E exceeds each of `excesses` with the chance in `levels`.

    At each of `factors` for c, a loss exceeds the threshold by `mean_excesses` on average. `year_shares` is the median
    year over the mean year: a row for each of `year_factors`, and a column for each yearly rate `fewest` + `rates`.
    """

    threshold: float
    cap: float | None
    levels: list[float]
    excesses: list[float]
    factors: list[float]
    mean_excesses: list[float]
    fewest: float
    rates: list[float]
    year_factors: list[float]
    year_shares: list[list[float]]


@lru_cache(maxsize=1_000)
def linking(recorded: Severity, hidden: bool) -> Linking:
    """History's losses have c = 1. Where history is `hidden`, the tables have its shape and nothing of its size."""
    threshold, cap = recorded.threshold, recorded.cap
    if hidden:
        middle = float(recorded.law.recorded(threshold).isf(recorded.above_zero / 4)) - threshold
        recorded = resized(recorded, (threshold or (cap or 1_000) / 1_000) / max(middle, 1e-9 * threshold))
    # With no threshold and no cap, everything is proportional to c.
    factors, year_factors = (
        (np.geomspace(1e-6, 1e6, 97), np.geomspace(1e-3, 1e3, 19)) if threshold or cap else ([1.0, 2.0], [1.0])
    )
    fewest, shares = fewest_events(recorded), []
    for factor in year_factors:
        law, rates = resized(recorded, float(factor)), fewest + _BEYOND_FEWEST
        shares.append(_short(median_years(law, rates, _POINTS) / (rates * law.mean)))
    return Linking(
        threshold,
        cap,
        _short(_LEVELS),
        _short(recorded.law.recorded(threshold).isf(_LEVELS) - threshold),
        _short(factors),
        _short([resized(recorded, float(factor)).mean - threshold for factor in factors]),
        fewest,
        _short(_BEYOND_FEWEST),
        _short(year_factors),
        shares,
    )


def _short(values: Iterable[float]) -> list[float]:
    """Above 0, since they are read on log scales, and of few digits, since they go to a phone."""
    return [float(f"{max(value, 1e-30):.6g}") for value in values]
