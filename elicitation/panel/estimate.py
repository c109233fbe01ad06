"""One answer for one cell: how often, and how much a year."""

import math
from dataclasses import dataclass

from elicitation.distributions.frequency import require_bearable
from elicitation.errors import InputError
from elicitation.units import Rate, number

# Further than this from history, a figure is probably a slip of units.
_SLIP_FACTOR = 50


@dataclass(frozen=True)
class Estimate:
    frequency: Rate
    mean_annual_loss: float

    def __post_init__(self) -> None:
        for name, value in (("frequency", self.frequency.events), ("mean annual loss", self.mean_annual_loss)):
            if not 0 <= value < math.inf:
                raise InputError(f"The {name} cannot be {number(value)}. Give a number of 0 or more.")
        if (self.frequency.events == 0) != (self.mean_annual_loss == 0):
            raise InputError("No events means no loss: the frequency and the mean annual loss are both 0, or neither.")
        if 0 < self.frequency.yearly < 1e-6:
            raise InputError("That frequency is less than once in a million years. Give 0 if it cannot happen.")
        require_bearable(self.frequency)

    @property
    def mean_single_loss(self) -> float:
        """M / (k·λ); 0 where no events are expected."""
        return self.mean_annual_loss / self.frequency.yearly if self.frequency.events else 0.0


def unit_slip(mean_annual_loss: float, historical: float) -> str | None:
    """How far an answer is from history's mean annual loss, if so far that it is probably a slip of units."""
    if not (mean_annual_loss > 0 and 0 < historical < math.inf):
        return None
    if mean_annual_loss > _SLIP_FACTOR * historical:
        return f"more than {_SLIP_FACTOR} times history's"
    if mean_annual_loss < historical / _SLIP_FACTOR:
        return f"less than a {_SLIP_FACTOR}th of history's"
    return None
