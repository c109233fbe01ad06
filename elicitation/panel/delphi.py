"""What a Delphi round says about a cell: medians, quartiles and consensus."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from elicitation.panel.estimate import Estimate
from elicitation.units import Rate

# With fewer answers, feedback would give the others' away.
FEWEST_FOR_FEEDBACK = 3
CONSENSUS_SPREAD = 0.20
# An answer this near the median needs no argument, even outside the middle half.
_NEAR = 0.10


class Term(StrEnum):
    """What an answer is summarised by."""

    EVENTS = "events"
    ANNUAL_LOSS = "annual-loss"
    SINGLE_LOSS = "single-loss"
    YEARS = "years"
    TYPICAL = "typical"
    SEVERE = "severe"
    TAIL = "tail"


class Quantity(NamedTuple):
    """`years` is the period of a loss in the tail."""

    term: Term
    years: float = 0.0


Quantities = Mapping[Quantity, float]


@dataclass(frozen=True)
class Quartiles:
    lower: float
    median: float
    upper: float

    @classmethod
    def of(cls, values: Sequence[float]) -> Self:
        """By linear interpolation, as NumPy's default. The standard library is far quicker on so few values."""
        return cls(*(statistics.quantiles(values, method="inclusive") if len(values) > 1 else [values[0]] * 3))

    @property
    def spread(self) -> float:
        """The interquartile range as a share of the median."""
        width = self.upper - self.lower
        return width / self.median if self.median else float("inf") if width else 0.0

    def holds(self, value: float) -> bool:
        slack = 1e-9 * self.upper
        return self.lower - slack <= value <= self.upper + slack

    def is_far(self, value: float) -> bool:
        """Outside the middle half, and more than a tenth from the median."""
        return not self.holds(value) and abs(value - self.median) > (_NEAR + 1e-9) * self.median


@dataclass(frozen=True)
class Feedback:
    """`asked` has the quartiles of each figure, in the terms in which the panel was asked.

    Those that are `implied` were stated by nobody, and have no say in a consensus.
    """

    answers: int
    frequency: Quartiles
    annual_loss: Quartiles
    median: Estimate
    asked: Mapping[Quantity, Quartiles]
    implied: frozenset[Quantity] = frozenset()

    @classmethod
    def of(cls, estimates: Sequence[Estimate], figures: Sequence[Quantities] = ()) -> Self:
        """Of `figures`, it takes those that every answer has. By default they are the estimates' own two."""
        period = estimates[0].frequency.period
        frequency = Quartiles.of([one.frequency.per(period) for one in estimates])
        annual_loss = Quartiles.of([one.mean_annual_loss for one in estimates])
        shared = [quantity for quantity in (figures[0] if figures else ()) if all(quantity in one for one in figures)]
        asked = {quantity: Quartiles.of([one[quantity] for one in figures]) for quantity in shared}
        asked = asked or {Quantity(Term.EVENTS): frequency, Quantity(Term.ANNUAL_LOSS): annual_loss}
        median = Estimate(Rate(frequency.median, period), annual_loss.median)
        return cls(len(estimates), frequency, annual_loss, median, asked)

    @property
    def anonymous(self) -> bool:
        return self.answers >= FEWEST_FOR_FEEDBACK

    @property
    def widest(self) -> Quantity:
        """The stated figure on which the panel agrees least."""
        return max((one for one in self.asked if one not in self.implied), key=lambda one: self.asked[one].spread)

    @property
    def spread(self) -> float:
        return self.asked[self.widest].spread

    @property
    def consensus(self) -> bool:
        return self.answers > 1 and self.spread <= CONSENSUS_SPREAD + 1e-12

    def outside(self, figures: Quantities) -> list[Quantity]:
        """Those of an answer's figures that lie outside the middle half."""
        return [one for one, quartiles in self.asked.items() if one in figures and not quartiles.holds(figures[one])]

    def to_argue(self, figures: Quantities) -> list[Quantity]:
        """Those of them that call for an argument."""
        return [one for one in self.outside(figures) if self.asked[one].is_far(figures[one])]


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
