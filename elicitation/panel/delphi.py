"""What a Delphi round says about a cell: medians, quartiles and consensus."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from elicitation.panel.estimate import Estimate
from elicitation.units import Rate

# With fewer answers, feedback would give the others' away.
FEWEST_FOR_FEEDBACK = 3
CONSENSUS_SPREAD = 0.20


@dataclass(frozen=True)
class Quartiles:
    lower: float
    median: float
    upper: float

    @property
    def spread(self) -> float:
        """The interquartile range as a share of the median."""
        width = self.upper - self.lower
        return width / self.median if self.median else float("inf") if width else 0.0

    def holds(self, value: float) -> bool:
        slack = 1e-9 * self.upper
        return self.lower - slack <= value <= self.upper + slack


@dataclass(frozen=True)
class Feedback:
    answers: int
    frequency: Quartiles
    annual_loss: Quartiles
    median: Estimate

    @classmethod
    def of(cls, estimates: Sequence[Estimate]) -> Self:
        period = estimates[0].frequency.period
        figures = [(estimate.frequency.per(period), estimate.mean_annual_loss) for estimate in estimates]
        frequency, annual_loss = (Quartiles(*one) for one in np.quantile(figures, [0.25, 0.5, 0.75], axis=0).T.tolist())
        return cls(len(estimates), frequency, annual_loss, Estimate(Rate(frequency.median, period), annual_loss.median))

    @property
    def anonymous(self) -> bool:
        return self.answers >= FEWEST_FOR_FEEDBACK

    @property
    def spread(self) -> float:
        return max(self.frequency.spread, self.annual_loss.spread)

    @property
    def consensus(self) -> bool:
        return self.answers > 1 and self.spread <= CONSENSUS_SPREAD + 1e-12

    def holds(self, estimate: Estimate) -> bool:
        frequency = estimate.frequency.per(self.median.frequency.period)
        return self.frequency.holds(frequency) and self.annual_loss.holds(estimate.mean_annual_loss)


def weighted_median(values: Sequence[float], weights: Sequence[float]) -> float:
    """The value with half of the weight on each side.

    Where the weight splits exactly between two values it is their midpoint, so equal weights give the usual median.
    """
    order = np.argsort(values)
    reached = np.cumsum(np.asarray(weights)[order]) / sum(weights)
    middle = np.searchsorted(reached, [0.5 - 1e-12, 0.5 + 1e-12])
    return float(np.asarray(values)[order][middle].mean())


def median_estimate(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """A panel's judgement: the weighted median of its frequencies, and that of its mean annual losses."""
    period = estimates[0].frequency.period
    frequency = weighted_median([one.frequency.per(period) for one in estimates], weights)
    return Estimate(Rate(frequency, period), weighted_median([one.mean_annual_loss for one in estimates], weights))


def panel_weight(validated: Sequence[float | None]) -> float | None:
    """What a panel counts for against history: the mean of its experts' validated weights, if there are any."""
    weights = [weight for weight in validated if weight is not None]
    return sum(weights) / len(weights) if weights else None
