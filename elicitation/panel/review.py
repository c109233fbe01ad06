"""Review by simulation: an expert sees what their answer implies, and may strike what is implausible."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from elicitation.distributions import Array, Frequency, NegativeBinomial, Poisson, Severity
from elicitation.distributions.resizing import factor_for_mean, resized
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate

YEARS = 1_000
# Beyond this many losses in all, each year's largest are drawn and the rest are summed by their normal limit.
_MOST_LOSSES = 1_000_000
_FEWEST_SINGLES = 1_000
_MOST_SINGLES = 100_000


class SampleKind(StrEnum):
    COUNTS = "counts"
    SINGLE_LOSSES = "single-losses"
    ANNUAL_LOSSES = "annual-losses"


@dataclass(frozen=True)
class Strike:
    """Values of one sample above `above` or below `below` are implausible. A bound itself is kept."""

    sample: SampleKind
    above: float | None = None
    below: float | None = None


Samples = dict[SampleKind, Array]


def simulate(estimate: Estimate, shape: Severity, seed: int, size: float | None = None) -> Samples:
    """The 1,000 years that an expert is shown, to judge their own answer by.

    Losses have `shape`, resized to the estimate's mean single loss, so none lies below its threshold. Counts are
    Poisson or, with a `size`, negative binomial.
    """
    rng = np.random.default_rng(seed)
    periods = estimate.frequency.period.per_year
    events = estimate.frequency.events
    frequency: Frequency = NegativeBinomial(events, size) if size else Poisson(events)
    counts = frequency.sample(rng, YEARS * periods)
    yearly = counts.reshape(YEARS, periods).sum(axis=1)
    if not estimate.frequency.events:
        singles, annual = np.zeros(0), np.zeros(YEARS)
    else:
        severity = resized(shape, factor_for_mean(shape, estimate.mean_single_loss))
        if yearly.sum() > _MOST_LOSSES:
            singles, annual = severity.sample(rng, _MOST_SINGLES), _crowded_years(severity, yearly, rng)
        else:
            # A rare risk has few losses in 1,000 years, so more are drawn to show their sizes.
            singles = severity.sample(rng, max(int(yearly.sum()), _FEWEST_SINGLES))
            annual = sum_by_year(singles[: yearly.sum()], yearly)
    return dict(zip(SampleKind, (counts.astype(float), singles[:_MOST_SINGLES], annual), strict=True))


def sum_by_year(losses: Array, counts: np.ndarray) -> Array:
    return np.bincount(np.repeat(np.arange(len(counts)), counts), losses, len(counts)).astype(float)


def _crowded_years(severity: Severity, counts: np.ndarray, rng: np.random.Generator) -> Array:
    tail = min(0.5, _MOST_LOSSES / 2 / counts.sum())
    large = rng.binomial(counts, tail)
    totals = sum_by_year(severity.isf(tail * (1 - rng.random(large.sum()))), large)
    edge = float(severity.isf(tail))
    mean = (float(severity.limited_mean(edge)) - edge * tail) / (1 - tail)
    levels = np.geomspace(tail, 1, 4001)
    variance = np.average((severity.isf(np.sqrt(levels[1:] * levels[:-1])) - mean) ** 2, weights=np.diff(levels))
    return totals + np.maximum(rng.normal((counts - large) * mean, np.sqrt((counts - large) * variance)), 0)


def apply_strike(estimate: Estimate, samples: Samples, strike: Strike) -> Estimate:
    """The estimate that is left once an expert has struck the values that they cannot believe.

    It is scaled by mean(kept) / mean(all). Struck counts move λ and M together, and struck losses move M alone.
    """
    values = samples[strike.sample]
    keep = np.ones(len(values), dtype=bool)
    if strike.above is not None:
        keep &= values <= strike.above
    if strike.below is not None:
        keep &= values >= strike.below
    if keep.all():
        return estimate
    if not values[keep].any():
        raise InputError(
            Message(
                "strike-leaves-nothing",
                "Those bounds strike every value above 0. Widen them, or change your figures instead.",
            )
        )
    factor = float(values[keep].mean() / values.mean())
    events = estimate.frequency.events * (factor if strike.sample is SampleKind.COUNTS else 1)
    return Estimate(Rate(events, estimate.frequency.period), estimate.mean_annual_loss * factor)
