"""The plain answer: how many events in a period, and what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from elicitation.distributions.frequency import require_bearable
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.panel import typical
from elicitation.panel.answers.answer import Answer, Asked
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate, money


@dataclass(frozen=True)
class Figures(Answer):
    """Counts are Poisson, and losses keep the shape of the risk's own law.

    The cost is given in one of three ways. What is not given is as in history, so `Figures()` says "as before".
    """

    kind = "figures"

    events: float | None = None
    annual_loss: float | None = None
    typical_year: float | None = None
    typical_loss: float | None = None

    @classmethod
    def suits(cls, asked: Asked) -> bool:
        return not (asked.is_scenario or asked.top_down)

    @classmethod
    def beside(cls, given: Mapping[str, float], usual: Mapping[str, float]) -> Self:
        """The answer of these figures. Those that only repeat the `usual` ones are left to follow history."""
        if all(usual.get(name) == value for name, value in given.items()):
            return cls()
        return cls(**{name: value for name, value in given.items() if (name, value) != ("events", usual.get(name))})

    @property
    def _costs(self) -> list[float]:
        return [cost for cost in (self.annual_loss, self.typical_year, self.typical_loss) if cost is not None]

    @property
    def as_before(self) -> bool:
        return self == Figures()

    def follows(self, asked: Asked) -> bool:
        return self.events is None or self.annual_loss is None

    def check(self, asked: Asked) -> None:
        if not (self.as_before and asked.history):
            super().check(asked)
        if len(self._costs) > 1:
            raise InputError(Message("costs-several", "Give one of the three costs. The other two follow from it."))

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def estimate(self, asked: Asked) -> Estimate:
        past = asked.history
        if past and self.as_before:
            return past
        if past is None and self.events is None:
            raise InputError(Message("events-missing", "Say how many events you expect."))
        rate = past.frequency if past and self.events is None else Rate(self.events or 0.0, asked.period)
        if self.annual_loss is not None or not rate.events > 0:
            return Estimate(rate, next(iter(self._costs), 0.0))
        require_bearable(rate)
        if self.typical_year is not None:
            return Estimate(rate, typical.mean_from_typical_year(asked.shape, rate.yearly, self.typical_year))
        if self.typical_loss is not None:
            return Estimate(rate, typical.mean_from_typical_loss(asked.shape, rate.yearly, self.typical_loss))
        if past is None:
            raise InputError(Message("cost-missing", "Say what they cost. One of the amounts is enough."))
        return Estimate(rate, rate.yearly * past.mean_single_loss)

    @property
    def remark(self) -> str:
        if self.as_before:
            return Phrase("As before.")
        if self.typical_year is not None:
            return Phrase("Given as an ordinary year of {amount}.", amount=money(self.typical_year))
        if self.typical_loss is not None:
            return Phrase("Given as a typical loss of {amount}.", amount=money(self.typical_loss))
        return Phrase("Each loss as before.") if self.annual_loss is None and self.events else ""


def usual_figures(asked: Asked) -> dict[str, float]:
    """History's, by the fields of `Figures`. There are none where it is not shown."""
    if (history := asked.history) is None:
        return {}
    return {
        "events": history.frequency.events,
        "typical_year": typical.typical_year(asked.shape, history.frequency.yearly),
        "annual_loss": history.mean_annual_loss,
        "typical_loss": typical.typical_loss(asked.shape),
    }
