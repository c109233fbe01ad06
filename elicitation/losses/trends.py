"""Whether the rate or the size of a risk's losses drifts over the years, beyond chance."""

import math
from typing import NamedTuple

import numpy as np

from elicitation.distributions import Array
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.units import Period

_FEWEST_LOSSES, _FEWEST_MONTHS = 20, 36
# A score that chance exceeds, either way, once in 200 times. A study tests dozens of risks.
_BEYOND_CHANCE = 2.81
# A smaller ratio between the window's two halves is not worth a finding, however sure it is.
_WORTH_TELLING = 1.1


class Drift(NamedTuple):
    """A figure in the first half of the window, and in the second."""

    early: float
    late: float


def _told(score: float, early: float, late: float) -> Drift | None:
    rising = late > early
    large = max(early, late) >= _WORTH_TELLING * min(early, late)
    return Drift(early, late) if large and (score if rising else -score) > _BEYOND_CHANCE else None


def _testable(losses: Losses, window: Window) -> bool:
    return losses.span is not None and len(losses) >= _FEWEST_LOSSES and window.months >= _FEWEST_MONTHS


def rate_drift(losses: Losses, window: Window, exposure: Array) -> Drift | None:
    """Events a year, at next year's size, where they drift. `exposure` is the firm's size in each month.

    It is the score test of a Poisson regression on time, by quarters, widened by the counts' own scatter about the
    trend (Wedderburn, 1974).
    """
    if not _testable(losses, window):
        return None
    # Losses that are dated by their year alone can only be counted by it.
    period = (
        Period.QUARTER if len(np.unique(losses.dates.astype("datetime64[M]").astype(int) % 12)) > 1 else Period.YEAR
    )
    counts = window.tally(losses.dates, period, losses.events)
    sizes = np.bincount(np.arange(window.months) // period.months, exposure)
    expected = counts.sum() * sizes / sizes.sum()
    time = np.arange(len(counts)) - np.average(np.arange(len(counts)), weights=sizes)
    slope = float((counts - expected) @ time / (expected @ time**2))
    scatter = max(1.0, float(((counts - expected * (1 + slope * time)) ** 2 / expected).sum()) / (len(counts) - 2))
    half = len(counts) // 2
    early, late = (12 * float(counts[part].sum() / sizes[part].sum()) for part in (slice(half), slice(half, None)))
    return _told(slope * math.sqrt(float(expected @ time**2) / scatter), early, late)


def size_drift(losses: Losses, window: Window) -> Drift | None:
    """The median loss, where sizes drift. It tests the rank correlation of date and size (Spearman, 1904)."""
    if not _testable(losses, window):
        return None
    late = losses.dates > np.datetime64(window.start + (window.end - window.start) / 2)
    when, size = _ranks(losses.dates), _ranks(losses.sizes)
    if late.all() or not late.any() or not size.any():
        return None
    score = float(when @ size) / math.sqrt(float(when @ when) * float(size @ size) / (len(losses) - 1))
    return _told(score, float(np.median(losses.sizes[~late])), float(np.median(losses.sizes[late])))


def _ranks(values: np.ndarray) -> Array:
    """About their mean. Equal values share theirs."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - counts / 2 - len(values) / 2)[places]
