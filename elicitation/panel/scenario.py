"""A scenario: a rare event, told as "once in n years", a typical loss and a severe one."""

import math
from dataclasses import dataclass
from typing import Self

from scipy import special

from elicitation.distributions import Frequency, Lognormal, Poisson
from elicitation.errors import InputError
from elicitation.language import Message, Plural
from elicitation.panel.estimate import Estimate
from elicitation.units import Period, Rate, number, round_money

# The severe loss is exceeded by one such event in 20.
_SEVERE_SCORE = float(special.ndtri(0.95))
_MULTIPLES = (1.1, 3_000)


@dataclass(frozen=True)
class Scenario:
    """Lognormal through the `typical` loss, its median, and the `severe` one."""

    once_in_years: float
    typical: float
    severe: float

    def __post_init__(self) -> None:
        if not 0.01 <= self.once_in_years <= 100_000:
            raise InputError(
                Message(
                    "scenario-years", "Say once in how many years it happens, as a number between 0.01 and 100,000."
                )
            )
        if not 0 < self.typical < 1e18:
            raise InputError(Message("scenario-typical", "Give a typical loss above 0."))
        if not _MULTIPLES[0] * (1 - 1e-9) <= self.severe / self.typical <= _MULTIPLES[1] * (1 + 1e-9):
            raise InputError(
                Message(
                    "scenario-severe",
                    "The severe loss must be between {least} and {most:,} times the typical one, "
                    "not {times} times. It is what one such event in 20 exceeds.",
                    least=_MULTIPLES[0],
                    most=_MULTIPLES[1],
                    times=number(self.severe / self.typical, 2),
                )
            )

    @classmethod
    def of(cls, estimate: Estimate, sigma: float) -> Self:
        typical = estimate.mean_single_loss * math.exp(-(sigma**2) / 2)
        years = min(max(1 / estimate.frequency.yearly, 0.01), 100_000)
        return cls(years, typical, typical * severe_ratio(sigma))

    @property
    def sigma(self) -> float:
        return math.log(self.severe / self.typical) / _SEVERE_SCORE

    @property
    def frequency(self) -> Frequency:
        return Poisson(1 / self.once_in_years)

    @property
    def severity(self) -> Lognormal:
        return Lognormal(math.log(self.typical), self.sigma)

    def estimate(self, period: Period) -> Estimate:
        return Estimate(Rate(self.frequency.rate.per(period), period), self.severity.mean / self.once_in_years)

    def sentence(self, currency: str) -> str:
        return Plural(
            "scenario-told",
            "once in {years} year, typically {typical}, and over {severe} in one such event in 20",
            "once in {years} years, typically {typical}, and over {severe} in one such event in 20",
            count=float(f"{self.once_in_years:.3g}"),
            years=number(self.once_in_years, 3),
            typical=round_money(self.typical, currency),
            severe=round_money(self.severe, currency),
        )


def severe_ratio(sigma: float) -> float:
    """How many times the typical loss is exceeded by one loss in twenty."""
    return math.exp(_SEVERE_SCORE * sigma)
