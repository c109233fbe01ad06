"""What an answer or a panel comes to for one cell: how often, and how much a year."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from elicitation.distributions.frequency import require_bearable
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.units import Rate, number, round_money

# Further than this many times from history, a figure is probably a slip of units.
SLIP_FACTOR = 50


@dataclass(frozen=True)
class Estimate:
    frequency: Rate
    mean_annual_loss: float

    def __post_init__(self) -> None:
        if not 0 <= self.frequency.events < math.inf:
            raise InputError(
                Message(
                    "frequency-impossible",
                    "The frequency cannot be {value}. Give a number of 0 or more.",
                    value=number(self.frequency.events),
                )
            )
        if not 0 <= self.mean_annual_loss < math.inf:
            raise InputError(
                Message(
                    "annual-loss-impossible",
                    "The mean annual loss cannot be {value}. Give a number of 0 or more.",
                    value=number(self.mean_annual_loss),
                )
            )
        if (self.frequency.events == 0) != (self.mean_annual_loss == 0):
            raise InputError(
                Message(
                    "loss-without-events",
                    "No events means no loss: the frequency and the mean annual loss are both 0, or neither.",
                )
            )
        if 0 < self.frequency.yearly < 1e-6:
            raise InputError(
                Message(
                    "frequency-too-low",
                    "That frequency is less than once in a million years. Give 0 if it cannot happen.",
                )
            )
        require_bearable(self.frequency)

    @property
    def mean_single_loss(self) -> float:
        """The average cost of one event: M / (k·λ), for k periods a year. It is 0 where no events are expected."""
        return self.mean_annual_loss / self.frequency.yearly if self.frequency.events else 0.0

    def in_words(self, currency: str) -> str:
        """As the object of a sentence such as "You expect …"."""
        if not self.frequency.events:
            return Message("estimate-of-nothing", "no events, and no loss")
        return Message(
            "estimate",
            "{rate}, and {annual} a year in the long run",
            rate=Rate(float(f"{self.frequency.events:.3g}"), self.frequency.period),
            annual=round_money(self.mean_annual_loss, currency),
        )


class Slip(Enum):
    HIGH = auto()
    LOW = auto()


def unit_slip(mean_annual_loss: float, historical: float) -> Slip | None:
    """On which side of history's mean annual loss an answer lies, if so far off that it is probably a slip of units."""
    if not (mean_annual_loss > 0 and 0 < historical < math.inf):
        return None
    if mean_annual_loss > SLIP_FACTOR * historical:
        return Slip.HIGH
    return Slip.LOW if mean_annual_loss < historical / SLIP_FACTOR else None
